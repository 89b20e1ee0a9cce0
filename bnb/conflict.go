package bnb

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/takt-solver/takt/model"
)

// Conflict explains an infeasible instance: it returns, in ascending order, a
// small set of jobs that cannot all meet their deadlines even with the machines
// to themselves. The set is always proven to be such. Given the time, it is also
// minimal: without any one of its jobs the others fit.
//
// Conflict returns nil if it proves no set within the budget or before ctx ends.
// There is none if the instance is feasible, or would be if it could idle.
//
// In a shop the jobs may also conflict through their pins, predecessors and
// resources. Side constraints play no part.
func Conflict(ctx context.Context, inst *model.Instance, budget time.Duration) ([]int, error) {
	if err := inst.Validate(); err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
	if inst.Features() != 0 && inst.Objective != model.Makespan {
		return shopConflict(ctx, inst, budget)
	}
	var bound []int // the jobs that can neither wait nor be rejected
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		if !job.Deadline.Set || job.RejectCost.Set {
			continue
		}
		if first, last := inst.Ends(j, model.Infinity); last < first {
			return []int{j}, nil
		}
		if job.Processing > 0 {
			bound = append(bound, j)
		}
	}
	jobs := overload(ctx, inst, bound)
	if jobs == nil {
		if proven, err := cannotFit(ctx, inst, bound, budget); !proven {
			return nil, err
		}
		jobs = bound
	}
	return shrink(ctx, inst, jobs, func(rest []int) (bool, error) { return cannotFit(ctx, inst, rest, budget/conflictTrials) })
}

// conflictTrials is how many searches may run out of time before the budget has.
const conflictTrials = 8

// shopConflict first drops the set-ups, since without them leaving out a job never
// harms the others. If the jobs then fit, it keeps the set-ups, and lets the jobs
// that it leaves out run where they would shorten one.
func shopConflict(ctx context.Context, inst *model.Instance, budget time.Duration) ([]int, error) {
	if found := findObstacle(inst); found != nil {
		return found.jobs, nil
	}
	costless := *inst
	costless.Objective, costless.SetupWeight, costless.Constraints = model.WeightedCompletion, model.Optional{}, nil
	costless.Jobs, costless.Setups = slices.Clone(inst.Jobs), slices.Clone(inst.Setups)
	for i := range costless.Setups {
		costless.Setups[i].Cost = 0
	}
	jobs := compulsory(inst)
	for _, j := range jobs {
		costless.Jobs[j].RejectCost = model.Optional{}
	}
	plain := costless
	plain.Jobs, plain.Setups = slices.Clone(costless.Jobs), nil
	for j := range plain.Jobs {
		plain.Jobs[j].Setup = 0
	}
	tests := []func([]int, time.Duration) (bool, error){func(rest []int, limit time.Duration) (bool, error) {
		return cannotFit(ctx, &plain, rest, limit)
	}}
	if inst.Features().Has(model.Setups) {
		tests = append(tests, func(rest []int, limit time.Duration) (bool, error) {
			return cannotFit(ctx, withOthersOptional(&costless, rest), inst.TopologicalOrder(), limit)
		})
	}
	for _, test := range tests {
		if proven, err := test(jobs, budget/time.Duration(1+len(tests))); err != nil {
			return nil, err
		} else if proven {
			return shrink(ctx, inst, jobs, func(rest []int) (bool, error) { return test(rest, budget/conflictTrials) })
		}
	}
	return nil, nil
}

// withOthersOptional frees all but the given jobs from their links, and lets them be rejected for nothing.
func withOthersOptional(inst *model.Instance, jobs []int) *model.Instance {
	loose, kept := *inst, make([]bool, len(inst.Jobs))
	loose.Jobs = slices.Clone(inst.Jobs)
	for _, j := range jobs {
		kept[j] = true
	}
	for j := range loose.Jobs {
		job := &loose.Jobs[j]
		job.After = slices.DeleteFunc(slices.Clone(job.After), func(before model.Predecessor) bool { return !kept[j] || !kept[before.Job] })
		if !kept[j] {
			job.RejectCost = model.Some(0)
		}
	}
	return &loose
}

// shrink leaves out runs of the conflicting jobs, then ever shorter ones, as long
// as the rest still conflict: k among n jobs take O(k log n) trials.
func shrink(ctx context.Context, inst *model.Instance, jobs []int, conflict func([]int) (bool, error)) ([]int, error) {
	slices.SortStableFunc(jobs, func(a, b int) int { return cmp.Compare(inst.Jobs[a].Deadline.Value, inst.Jobs[b].Deadline.Value) })
	for run := len(jobs); run > 1 && ctx.Err() == nil; {
		run = (run + 1) / 2
		for end := len(jobs); end > 0 && ctx.Err() == nil; end -= run {
			rest := slices.Concat(jobs[:max(0, end-run)], jobs[end:])
			proven, err := conflict(rest)
			if err != nil {
				return nil, err
			}
			if proven {
				jobs = rest
			}
		}
	}
	slices.Sort(jobs)
	return jobs, nil
}

// cannotFit reports whether the jobs are proven, within the limit, to have no
// schedule. They cost nothing, so that the first schedule found ends the search.
func cannotFit(ctx context.Context, inst *model.Instance, jobs []int, limit time.Duration) (bool, error) {
	sub := inst.Subset(jobs)
	sub.Objective, sub.NoIdle = model.WeightedCompletion, false
	for j := range sub.Jobs {
		sub.Jobs[j].Weight = 0
	}
	result, err := Solve(ctx, sub, Settings{TimeLimit: limit, Threads: 1})
	return result.Status == Infeasible, err
}

// overload looks for a stretch from a release to a deadline in which more work
// must be done than the machines can do, and returns the longest of its jobs
// that suffice. It prefers the stretch with the fewest jobs, and takes O(n²).
func overload(ctx context.Context, inst *model.Instance, jobs []int) []int {
	byDeadline := slices.SortedStableFunc(slices.Values(jobs), func(a, b int) int {
		return cmp.Compare(inst.Jobs[a].Deadline.Value, inst.Jobs[b].Deadline.Value)
	})
	var starts []int64
	for _, j := range jobs {
		starts = append(starts, max(inst.Jobs[j].Release, inst.FirstReady()))
	}
	slices.Sort(starts)
	machines := int64(inst.MachineCount())
	var fewest, inside []int
	var span int64
	for _, from := range slices.Compact(starts) {
		if ctx.Err() != nil {
			break
		}
		var work int64
		inside = inside[:0]
		for _, j := range byDeadline {
			job := &inst.Jobs[j]
			if max(job.Release, inst.FirstReady()) < from {
				continue
			}
			inside = append(inside, j)
			if fewest != nil && len(inside) >= len(fewest) {
				break
			}
			work += job.Processing
			if (work-1)/machines >= job.Deadline.Value-from {
				fewest, span = slices.Clone(inside), job.Deadline.Value-from
				break
			}
		}
	}
	slices.SortStableFunc(fewest, func(a, b int) int { return cmp.Compare(inst.Jobs[b].Processing, inst.Jobs[a].Processing) })
	var work int64
	for i, j := range fewest {
		work += inst.Jobs[j].Processing
		if (work-1)/machines >= span {
			return fewest[:i+1]
		}
	}
	return nil
}
