package bnb

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model"
)

// An Algorithm is a method written outside takt. [NewMethod] makes it one that [Solve] runs.
type Algorithm struct {
	Name, Doc, Source string
	// Exact says that, given the time, it ends with a proof.
	Exact bool
	// Handles lists the features that it knows; it is refused any other.
	Handles model.Features
	// Fits returns nil, or why the algorithm does not fit an instance; nil accepts all.
	Fits func(*model.Instance) error
	// Search reports schedules and bounds through the run, and returns once it has
	// finished or ctx has ended. An error or a panic fails the run.
	Search func(ctx context.Context, run *Run) error
}

// A Run is where an [Algorithm] finds its task and reports. It is safe for concurrent use.
type Run struct {
	// Instance is the one to solve, not to be changed: the caller's, less any jobs
	// of length zero and spare machines. Jobs keep their names.
	Instance *model.Instance
	// Threads, Seed and MemoryLimit are those of [Settings], with their defaults applied.
	Threads     int
	Seed        uint64
	MemoryLimit int64

	name string
	run  *search.Run
}

// NewMethod returns the method that runs an algorithm.
//
// Its schedules pass [model.Check]. Its lower bounds cannot be checked, so a
// result that rests on one says so in [Result.Claimant], and [Solve] then lets
// [Auto] look briefly for a cheaper schedule, outside the time that it reports.
// A claim that any schedule refutes is an error.
func NewMethod(a Algorithm) Method {
	return Method{Name: a.Name, Doc: a.Doc, Source: a.Source, Exact: a.Exact, handles: a.Handles, supports: a.Fits, run: a.search}
}

func (a Algorithm) search(run *search.Run) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
		if err != nil {
			err = fmt.Errorf("method %s: %w", a.Name, err)
		}
	}()
	if a.Search == nil {
		return errors.New("there is no Search function")
	}
	ctx := run.Context()
	err = a.Search(ctx, &Run{Instance: run.Instance, Threads: run.Threads, Seed: run.Seed, MemoryLimit: run.Memory, name: a.Name, run: run})
	if errors.Is(err, ctx.Err()) { // the end of the time is no failure
		return nil
	}
	return err
}

// Offer keeps a copy of a schedule if it is the best so far. One that is
// infeasible, or that costs less than a claimed bound, fails the run.
func (r *Run) Offer(s *model.Schedule) (improved bool) {
	if s == nil {
		return false
	}
	switch cost, err := model.Check(r.Instance, s); {
	case err != nil:
		r.fail(err)
	case cost < r.run.Bound():
		r.fail(fmt.Errorf("it offered a schedule of cost %d, below its bound of %d", cost, r.run.Bound()))
	default:
		return r.run.Offer(s)
	}
	return false
}

// Best returns the best schedule so far, not to be changed, which may be [Settings.Start]; or nil.
func (r *Run) Best() *model.Schedule { return r.run.Best() }

// Cutoff returns the cost of the best schedule, or [model.Infinity].
func (r *Run) Cutoff() int64 { return r.run.Cutoff() }

// Claim says that no schedule costs less than the bound. Claiming [Run.Cutoff]
// ends the run: as optimal, or without a schedule as infeasible. Claiming more
// fails it.
func (r *Run) Claim(bound int64) {
	if cutoff := r.Cutoff(); min(bound, model.Infinity) > cutoff {
		r.fail(fmt.Errorf("it claimed a bound of %d, but a schedule costs %d", bound, cutoff))
	} else if bound > r.run.Bound() {
		r.run.Claimant.Store(&r.name)
		r.run.Raise(min(bound, model.Infinity))
	}
}

// AddNodes adds to the count of search nodes that [Progress] reports.
func (r *Run) AddNodes(n int64) { r.run.AddNodes(n) }

func (r *Run) fail(err error) { r.run.Fail(fmt.Errorf("method %s: %w", r.name, err)) }

// A challenge takes a tenth of the run's own time, within these limits. The least
// is enough to solve the small instances on which an algorithm is first tried.
const (
	shortestChallenge = 500 * time.Millisecond
	longestChallenge  = 3 * time.Second
)

func challengeTime(claimed Result) time.Duration {
	return min(max(claimed.Elapsed/10, shortestChallenge), longestChallenge)
}

// challenge returns an error if [Auto] soon finds a schedule below a claimed bound.
func challenge(ctx context.Context, inst *model.Instance, settings Settings, claimed Result) error {
	if claimed.Claimant == "" || ctx.Err() != nil || Auto.Supports(inst) != nil {
		return nil //nolint:nilerr // a claim that cannot be tested stands
	}
	found, err := Solve(ctx, inst, Settings{
		TimeLimit: challengeTime(claimed),
		Threads:   settings.Threads, MemoryLimit: settings.MemoryLimit, Solver: settings.Solver, Start: claimed.Schedule,
	})
	switch {
	case err != nil:
		return fmt.Errorf("testing the claim of method %s: %w", claimed.Claimant, err)
	case found.Objective >= claimed.LowerBound:
		return nil
	case claimed.Status == Infeasible:
		return fmt.Errorf("method %s claimed that there is no schedule, but auto found one of cost %d", claimed.Claimant, found.Objective)
	}
	return fmt.Errorf("method %s claimed a bound of %d, but auto found a schedule of cost %d", claimed.Claimant, claimed.LowerBound, found.Objective)
}
