package cli

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/dispatch"
	"github.com/takt-solver/takt/cmd/internal/replan"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// replanFlags say how to plan again.
type replanFlags struct {
	start, freeze, rush string
	tolerance           *tolerance
}

// A tolerance is an amount of cost in the user's units, or a share of the least cost.
type tolerance struct {
	value   float64
	isShare bool
}

func addReplanFlags(cmd *cobra.Command) *replanFlags {
	f := &replanFlags{}
	flags := newFlagGroup("Replanning")
	flags.StringVar(&f.start, "start", "", "earlier `SCHEDULE` to repair and improve on: CSV, a workbook or JSON; for tree, also a method to find the first, or none")
	flags.StringVar(&f.freeze, "freeze", "", "keep the plan of --start for this `TIME` from --now, such as 4h")
	flags.Var(parsed(&f.tolerance, "", parseTolerance), "tolerance", "pay up to this `COST`, such as 50 or 2%, to move fewer jobs from --start")
	flags.StringVar(&f.rush, "rush", "", "end the `JOB` or order as early as possible, and say whom that makes late")
	flags.addTo(cmd)
	return f
}

func parseTolerance(text string) (*tolerance, error) {
	number, isShare := strings.CutSuffix(text, "%")
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if err != nil || !(value >= 0) || math.IsInf(value, 0) {
		return nil, errors.New("write a cost such as 50, or a share of the least cost such as 2%")
	}
	return &tolerance{value, isShare}, nil
}

// in counts the tolerance in an instance's integer costs, rounded down.
func (t tolerance) in(units format.Units) replan.Tolerance {
	const roundingError = 1e-9
	step, _ := strconv.ParseFloat(units.PartCost(1), 64) // it is a decimal
	return func(cheapest int64) int64 {
		amount := t.value
		if t.isShare {
			amount *= math.Abs(units.CostValue(float64(cheapest))) / 100
		}
		return int64(min(amount/step+roundingError, float64(model.Infinity/2)))
	}
}

// check refuses flags that lack what they refer to.
func (f *replanFlags) check() error {
	if f.start == "" && (f.freeze != "" || f.tolerance != nil) {
		return usagef("--freeze and --tolerance need the earlier plan: name it after --start")
	}
	return nil
}

// revise reads the earlier plan, if there is one, and holds what must stay.
func (a *app) revise(ctx context.Context, problem *format.Problem, f *replanFlags, method bnb.Method) (_ *replan.Revision, err error) {
	var request replan.Request
	if f.start != "" {
		if request.Earlier, err = a.readEarlier(ctx, problem, f.start); err != nil {
			return nil, err
		}
		// Steadying runs auto, whose schedules must not pass for another method's.
		request.Steady = f.tolerance != nil || method.Name == bnb.Auto.Name || method.Name == bnb.Heuristic.Name
		if !request.Steady && !problem.Now.Set && f.freeze == "" {
			// Finer ticks would only swell that method's model.
			request.Earlier = &format.Plan{Problem: problem, Schedule: request.Earlier.Start(), Former: request.Earlier.Former}
		}
		problem = request.Earlier.Problem
	}
	if f.freeze != "" {
		length, err := problem.Units.ParseDuration(f.freeze)
		if err != nil {
			return nil, usagef("--freeze: %w", err)
		}
		request.Freeze = model.Some(length)
	}
	if f.tolerance != nil {
		request.Tolerance = f.tolerance.in(problem.Units)
	}
	if f.rush != "" {
		if request.Rush, err = findRush(problem, f.rush); err != nil {
			return nil, err
		}
	}
	revision, err := replan.Revise(problem, request)
	if errors.Is(err, replan.ErrCannotHold) {
		err = usageError{err}
	}
	return revision, err
}

// findRush returns the job of that name, or else the last step of the order of that name.
func findRush(problem *format.Problem, name string) (model.Optional, error) {
	inst := problem.Instance
	if inst.Objective == model.Makespan {
		return model.Optional{}, usagef("--rush is not for the flow shop")
	}
	isStep := func(j int) bool {
		step, found := strings.CutPrefix(strings.ToLower(inst.JobName(j)), strings.ToLower(name))
		return found && step != "" && strings.ContainsRune(" /-_.:#", rune(step[0]))
	}
	var alike, steps []int
	awaited := map[int]bool{}
	for j := range inst.Jobs {
		switch {
		case inst.JobName(j) == name:
			return model.Some(int64(j)), nil
		case strings.EqualFold(inst.JobName(j), name):
			alike = append(alike, j)
		case isStep(j):
			steps = append(steps, j)
			for _, before := range inst.Jobs[j].After {
				awaited[before.Job] = true
			}
		}
	}
	if alike == nil {
		alike = slices.DeleteFunc(steps, func(j int) bool { return awaited[j] })
	}
	switch len(alike) {
	case 0:
		return model.Optional{}, usagef("--rush: there is no job or order %q to plan", name)
	case 1:
		return model.Some(int64(alike[0])), nil
	}
	return model.Optional{}, usagef("--rush: %q could be %q or %q; give the job's whole name", name, inst.JobName(alike[0]), inst.JobName(alike[1]))
}

// readEarlier reads a plan that was made before the problem changed.
func (a *app) readEarlier(ctx context.Context, problem *format.Problem, path string) (*format.Plan, error) {
	read, err := a.readSchedule(ctx, path, problem.ReadEarlierSchedule)
	if err == nil && len(read.Former) > 0 && len(read.Schedule.Tasks)+len(read.Schedule.Rejected) == 0 {
		a.warn("none of the jobs in " + path + " is among those to plan")
	}
	return read, err
}

// readStart returns a feasible schedule close to the one that --start names, or nil.
func (a *app) readStart(ctx context.Context, problem *format.Problem, path string) (*model.Schedule, error) {
	if path == "" {
		return nil, nil
	}
	read, err := a.readEarlier(ctx, problem, path)
	if err != nil {
		return nil, err
	}
	start, _ := dispatch.Repair(problem.Instance, read.Start())
	return start, nil
}

// reachBack moves the origin of time back to the first start that a plan keeps, if --now would
// leave that before time 0. It leaves all faults to the readings that follow.
func (a *app) reachBack(ctx context.Context, options *format.Options, jobs, plan string) {
	if options.Now == "" || options.Origin != "" || plan == "" {
		return
	}
	if jobs == standardInput || plan == standardInput {
		var seen bytes.Buffer
		stdin := a.stdin
		a.stdin = io.TeeReader(stdin, &seen)
		defer func() { a.stdin = io.MultiReader(&seen, stdin) }()
	} else if !isRegular(jobs) || !isRegular(plan) { // a pipe can be read only once
		return
	}
	problem, err := readFrom(ctx, a.stdin, jobs, func(ctx context.Context, r io.Reader, name string) (*format.Problem, error) {
		return format.Read(ctx, r, name, *options)
	})
	if err != nil {
		return
	}
	read, err := readFrom(ctx, a.stdin, plan, problem.ReadEarlierSchedule)
	if err != nil {
		return
	}
	// With a status, only a running job takes its start from the plan.
	first := int64(0)
	for _, task := range read.Schedule.Tasks {
		if !problem.HasStatus || task.End > read.Problem.Now.Value && slices.Contains(problem.RunningFromNow, task.Job) {
			first = min(first, task.Start)
		}
	}
	if origin := read.Problem.Units.Point(first); first < 0 && !strings.HasPrefix(origin, "-") {
		options.Origin = origin
	}
}
