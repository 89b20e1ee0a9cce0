package cli

import (
	"bytes"
	"context"
	"io"
	"math"
	"time"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/dispatch"
	"github.com/takt-solver/takt/cmd/internal/plan"
	"github.com/takt-solver/takt/cmd/internal/replan"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// trueTimesPatience is the least time for the search on the true times. Whoever
// rounds them does so for speed, so it gets no more than the first search took.
const trueTimesPatience = 5 * time.Second

// solveRounded lets the method search the times that --resolution has rounded, if
// any, and returns the settings that go on from its plan on the true times. So
// the cost, the bound and the verdict are those of the user's own problem.
func (a *app) solveRounded(ctx context.Context, revision *replan.Revision, settings bnb.Settings) (bnb.Settings, error) {
	if a.rounded == nil {
		return settings, nil
	}
	first := settings
	if settings.Method.Name != bnb.Heuristic.Name {
		settings.Method = bnb.Auto // the others' models grow with the precision of times
	}
	if revision.Request.Earlier != nil || revision.Request.Rush.Set {
		return settings, nil
	}
	first.TimeLimit -= first.TimeLimit / 3
	solved, err := a.solve(ctx, replan.First(a.rounded), first)
	if err != nil {
		return settings, err
	}
	if settings.TimeLimit > 0 {
		settings.TimeLimit = max(settings.TimeLimit-solved.Elapsed, time.Nanosecond)
	}
	if solved.Schedule != nil {
		settings.Start = cheapest(revision.Posed, retime(a.rounded, revision.Problem, solved.Schedule))
	}
	if patience := max(trueTimesPatience, solved.Elapsed); settings.Start != nil && settings.TimeLimit > patience {
		settings.TimeLimit = patience
	}
	return settings, nil
}

// retime returns schedules with the same sequences on the true times: first with
// the same starts, and then closed up. Not all need be feasible.
func retime(rounded, exact *format.Problem, s *model.Schedule) []*model.Schedule {
	const roundingError = 1e-6
	inst, kept := exact.Instance, s.Clone()
	shop, ticks := model.NewShop(inst), rounded.Units.LengthValue(1)/exact.Units.LengthValue(1)
	for i := range kept.Tasks {
		task, job := &kept.Tasks[i], &inst.Jobs[kept.Tasks[i].Job]
		task.Start = job.PinnedStart.Or(int64(math.Floor(float64(task.Start)*ticks + roundingError)))
		if _, task.End = shop.Place(task.Job, task.Machine, task.Start); inst.Objective == model.Makespan && task.Machine == 1 {
			task.End = task.Start + job.ProcessingB
		}
	}
	if inst.Objective == model.Makespan {
		return []*model.Schedule{kept}
	}
	wishes := dispatch.Follow(inst, kept)
	for j := range wishes {
		wishes[j].From = 0
	}
	return []*model.Schedule{kept, dispatch.New(inst).Place(wishes)}
}

// cheapest returns the best of the schedules that are feasible, or nil.
func cheapest(inst *model.Instance, schedules []*model.Schedule) (best *model.Schedule) {
	least := model.Infinity
	for _, s := range schedules {
		if cost, err := model.Check(inst, s); err == nil && cost < least {
			best, least = s, cost
		}
	}
	return best
}

// readChecked reads a schedule to check. One that holds only for the times that
// --resolution has rounded is timed again on the true ones.
func (a *app) readChecked(ctx context.Context, path string, problem *format.Problem) (*format.Plan, error) {
	return a.readSchedule(ctx, path, func(ctx context.Context, r io.Reader, name string) (*format.Plan, error) {
		var seen bytes.Buffer
		read, err := problem.ReadSchedule(ctx, io.TeeReader(r, &seen), name)
		if a.rounded == nil || err == nil && plan.Check(read.Problem, read.Schedule).Plan != nil {
			return read, err
		}
		if coarse, err := a.rounded.ReadSchedule(ctx, &seen, name); err == nil && plan.Check(coarse.Problem, coarse.Schedule).Plan != nil {
			for _, s := range retime(coarse.Problem, problem, coarse.Schedule) {
				if _, err := model.Check(problem.Instance, s); err == nil {
					return &format.Plan{Problem: problem, Schedule: s, Warnings: append(coarse.Warnings, "The schedule is for the rounded times, and was checked with the true ones.")}, nil
				}
			}
		}
		return read, err
	})
}
