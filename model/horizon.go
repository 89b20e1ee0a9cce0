package model

import "slices"

// Horizon returns a time by which some optimal schedule has ended every job,
// if the instance has a schedule at all.
//
// In the basic problem, let t be the last of the releases, the machines' ready times and the times at
// which a job could start and still gain by waiting. Among the optimal
// schedules take one with the least sum of starts. If job j starts after t in
// it, no machine is idle between t and that start, or moving j or an earlier
// job there would cost no more and keep every deadline. So j starts by
// t + ⌊(Σp − p_j)/m⌋, and that plus p_j is greatest for the longest job.
// With features, it leaves room for the jobs to run one after another.
func (inst *Instance) Horizon() int64 {
	features := inst.Features()
	if features != 0 && inst.Objective != Makespan {
		return inst.shopHorizon(features)
	}
	var settled, longest, work, lastDeadline int64
	if len(inst.Available) > 0 {
		settled = slices.Max(inst.Available)
	}
	if inst.Objective == Makespan {
		for j := range inst.Jobs {
			work += inst.Jobs[j].Processing + inst.Jobs[j].ProcessingB
			longest = max(longest, inst.Jobs[j].Transport)
		}
		for j := 0; features != 0 && j < len(inst.Jobs); j++ { // side constraints may keep the jobs apart
			work = min(work+inst.Jobs[j].Transport, Infinity)
		}
		for _, constraint := range inst.Constraints {
			work = min(work+constraint.Delay, Infinity)
		}
		return settled + work + longest
	}
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		if !inst.NoIdle {
			settled = max(settled, job.Release, min(inst.risesFrom(j), job.Deadline.Or(Infinity))-job.Processing)
		}
		longest = max(longest, job.Processing)
		work += job.Processing
		lastDeadline = max(lastDeadline, job.Deadline.Or(Infinity))
	}
	horizon := settled + (work-longest)/int64(inst.MachineCount()) + longest
	for j := range inst.Jobs {
		if job := &inst.Jobs[j]; job.Processing == 0 { // free of the machine even if that may not idle
			horizon = max(horizon, job.Release, inst.risesFrom(j))
		}
	}
	return min(horizon, lastDeadline)
}

// Ends returns the first and the last time, up to the horizon, at which job j
// may end on parallel machines, by its own times alone. If last < first it cannot run.
func (inst *Instance) Ends(j int, horizon int64) (first, last int64) {
	return inst.firstEnd(j, inst.FirstReady()), min(horizon, inst.Jobs[j].Deadline.Or(Infinity))
}

func (inst *Instance) firstEnd(j int, ready int64) int64 {
	job := &inst.Jobs[j]
	start := max(job.Release, job.PinnedStart.Or(0))
	if shortest, _ := inst.lengths(j); shortest > 0 {
		return max(start, ready) + shortest
	}
	return start
}

// CheapestEnd returns the earliest of the ends from first to last at which job j
// costs least, and that cost; [Infinity] if last < first. It takes constant time
// except under [Custom], where it tries each end up to RegularFrom.
func (inst *Instance) CheapestEnd(j int, first, last int64) (end, cost int64) {
	if last < first {
		return first, Infinity
	}
	last = max(first, min(last, inst.risesFrom(j)))
	if inst.Objective != Custom {
		return last, inst.Cost(j, last)
	}
	cost = Infinity
	for t := first; t <= last; t++ {
		if c := inst.Cost(j, t); c < cost {
			end, cost = t, c
		}
	}
	return end, cost
}

// AloneBound returns what a schedule would cost if no job ever waited for
// another: a lower bound, and [Infinity] if some job fits nowhere.
func (inst *Instance) AloneBound() int64 {
	var bound int64
	ready, horizon := inst.FirstReady(), Infinity
	if inst.Objective == Custom { // RegularFrom may lie far beyond the costs that were validated
		horizon = inst.Horizon()
	}
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		if inst.Objective == Makespan {
			bound = max(bound, job.Processing+job.Transport+job.ProcessingB)
			continue
		}
		_, cost := inst.CheapestEnd(j, inst.firstEnd(j, ready), min(horizon, job.Deadline.Or(Infinity-1)))
		if cost = min(cost, job.RejectCost.Or(Infinity)); cost == Infinity {
			return Infinity
		}
		if !inst.Objective.MinMax() {
			bound += cost
		} else if j == 0 || cost > bound {
			bound = cost
		}
	}
	return bound
}
