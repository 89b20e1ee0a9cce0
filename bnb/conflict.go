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
// Of a shop it considers only [model.Instance.Relaxation], in which leaving out a
// job never harms the others.
func Conflict(ctx context.Context, inst *model.Instance, budget time.Duration) ([]int, error) {
	if err := inst.Validate(); err != nil {
		return nil, err
	}
	if inst.Features() != 0 && inst.Objective != model.Makespan {
		costless := *inst
		costless.Objective = model.Completion // a maximum has no relaxation, and costs do not matter here
		inst = costless.Relaxation()
	}
	ctx, cancel := context.WithTimeout(ctx, budget)
	defer cancel()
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
	// Leave out runs of jobs, then ever shorter ones: a conflict of k among n
	// jobs takes O(k log n) trials. No one trial may use up the budget.
	const trials = 8
	slices.SortStableFunc(jobs, func(a, b int) int { return cmp.Compare(inst.Jobs[a].Deadline.Value, inst.Jobs[b].Deadline.Value) })
	for run := len(jobs); run > 1 && ctx.Err() == nil; {
		run = (run + 1) / 2
		for end := len(jobs); end > 0 && ctx.Err() == nil; end -= run {
			rest := slices.Concat(jobs[:max(0, end-run)], jobs[end:])
			proven, err := cannotFit(ctx, inst, rest, budget/trials)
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
