// Package bnb finds schedules and proves them optimal. [Solve] runs a [Method]:
// by default [Auto], or one of the papers' algorithms, a formulation handed to
// HiGHS, or a search assembled from parts.
package bnb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/relax"
)

// Settings configure [Solve]. The zero Settings prove an optimum with [Auto].
type Settings struct {
	// Method defaults to [Auto].
	Method Method
	// TimeLimit of zero leaves the end to the context.
	TimeLimit time.Duration
	// Gap is the relative gap at which to stop, such as 0.01; zero asks for a proof.
	Gap float64
	// Threads of zero uses every core; the most is that or 16. With one thread, a
	// run that ends before its limit repeats exactly, but for large shops under a time limit.
	Threads int
	// Seed drives the heuristics' random choices.
	Seed uint64
	// MemoryLimit is in bytes; zero means [relax.DefaultMemoryLimit].
	MemoryLimit int64
	// Solver takes the programs of [MIP] and of bounds that solve one whole; nil
	// means HiGHS in this process.
	Solver mip.Solver
	// Start is a feasible schedule to improve on, or nil.
	Start *model.Schedule
	// Observe, if set, hears of each better schedule or bound, and otherwise
	// ten times a second. Calls do not overlap, and the search waits for them.
	Observe func(Progress)
}

// A Status says what a run established.
type Status string

// A time limit is not an error: it ends a run as Feasible or Unknown.
const (
	Optimal    Status = "optimal"    // the lower bound equals the objective
	Feasible   Status = "feasible"   // a schedule, not proven optimal
	Infeasible Status = "infeasible" // proven to have no schedule
	Unknown    Status = "unknown"    // stopped with no schedule
)

// A Result is the outcome of [Solve].
type Result struct {
	Status Status
	// Progress holds the final objective, bound, gap, time and node count.
	Progress
	// Schedule has passed [model.Check]; it is nil unless Optimal or Feasible.
	Schedule *model.Schedule
	// Pruned counts the nodes that each rule, and "bound", discarded.
	Pruned map[string]int64
	// Reason says why the method gave up before its limit, if it did. For an
	// infeasible shop it names the jobs and the cause, where that takes no search
	// to see: no machine, no room between breaks, too great a need, pins that
	// collide. [Conflict] searches for the jobs.
	Reason string
	// Claimant is empty unless the lower bound, and so any proof, rests on the
	// word of an [Algorithm], or on a caller's [Rule] that has discarded nodes.
	// Then it is that algorithm's name, or of the form "tree with rule NAME".
	Claimant string
}

// Solve returns the best schedule that the method finds, with a valid lower
// bound, also when ctx or the time limit cuts it short. An error means that the
// input was refused, as a [*model.InvalidError], a [*model.CheckError] for the
// start or an [*UnsupportedError], or that the method failed.
func Solve(ctx context.Context, inst *model.Instance, settings Settings) (Result, error) {
	began := time.Now()
	method := settings.Method
	if method.run == nil {
		method = Auto
	}
	if err := admit(inst, method, settings); err != nil {
		return Result{}, err
	}
	if settings.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, began.Add(settings.TimeLimit))
		defer cancel()
	}
	core := presolve(inst)
	watcher := &watcher{began: began, offset: core.offset, gap: settings.Gap, observe: settings.Observe}
	run := search.NewRun(ctx, core.inst, search.Limits{
		Threads: budget.Threads(settings.Threads),
		Seed:    settings.Seed,
		Memory:  cmp.Or(settings.MemoryLimit, relax.DefaultMemoryLimit),
		Time:    settings.TimeLimit,
		Solver:  settings.Solver,
	}, watcher.notice)
	stopTicking := watcher.tick(run)
	if settings.Start != nil {
		run.Offer(core.reduce(settings.Start))
	}
	if found := findObstacle(inst); found != nil {
		run.Explain(found.reason)
		run.Raise(model.Infinity)
	} else if len(core.inst.Jobs) == 0 {
		run.Offer(&model.Schedule{})
	} else if run.Bound() < run.Cutoff() {
		if err := method.run(run); err != nil {
			run.Fail(err)
		}
	}
	run.Stop()
	stopTicking()
	result, err := conclude(inst, core, run, watcher.progress(run))
	if err == nil {
		err = challenge(ctx, inst, settings, result)
	}
	if err == nil && method.audit != nil && result.Status == Optimal && len(core.inst.Jobs) > 0 {
		ctx, cancel := context.WithTimeout(ctx, challengeTime(result))
		defer cancel()
		err = method.audit(ctx, run)
	}
	if err != nil {
		return Result{}, err
	}
	return result, nil
}

func admit(inst *model.Instance, method Method, settings Settings) error {
	if inst == nil {
		return errors.New("no instance")
	}
	if settings.TimeLimit < 0 || settings.Threads < 0 || settings.MemoryLimit < 0 || !(settings.Gap >= 0) {
		return errors.New("the time limit, gap, threads and memory limit may not be negative")
	}
	if err := inst.Validate(); err != nil {
		return err
	}
	if err := method.Supports(inst); err != nil {
		return &UnsupportedError{Method: method.Name, Err: err}
	}
	if settings.Start != nil {
		if _, err := model.Check(inst, settings.Start); err != nil {
			return fmt.Errorf("start: %w", err)
		}
	}
	return nil
}

func conclude(inst *model.Instance, core *presolved, run *search.Run, progress Progress) (Result, error) {
	result := Result{Status: Unknown, Progress: progress}
	if name := run.Claimant.Load(); name != nil {
		result.Claimant = *name
	}
	var err error
	if result.Pruned, result.Reason, err = run.Outcome(); err != nil {
		return Result{}, err
	}
	if run.Best() == nil {
		if run.Bound() == model.Infinity {
			result.Status = Infeasible
		}
		return result, nil
	}
	result.Schedule = core.restore(run.Best())
	cost, err := model.Check(inst, result.Schedule)
	if err != nil {
		return Result{}, fmt.Errorf("internal error: %w", err)
	}
	if cost != result.Objective {
		return Result{}, fmt.Errorf("internal error: the schedule costs %d, not %d", cost, result.Objective)
	}
	result.Status = Feasible
	if result.LowerBound == cost {
		result.Status = Optimal
	}
	return result, nil
}
