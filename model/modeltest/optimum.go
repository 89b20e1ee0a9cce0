// Package modeltest draws tiny instances and solves them by enumeration, for
// testing formulations, bounds, rules and methods against the truth.
package modeltest

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/model"
)

// Optimum returns the least cost of a valid instance, or [model.Infinity] if it
// has no schedule. It relies on no dominance rule and not on
// [model.Instance.Horizon]. For n jobs and a span of T it takes O(2ⁿnT + 3ⁿm)
// time, and O(n!) in a flow shop: keep to about a dozen jobs, or nine.
// An instance with features goes to [OptimalSchedule].
func Optimum(inst *model.Instance) int64 {
	if inst.Features() != 0 {
		_, cost := OptimalSchedule(inst)
		return cost
	}
	if inst.Objective == model.Makespan {
		return flowShopOptimum(inst)
	}
	span := inst.RegularFrom
	for k := range inst.MachineCount() {
		span = max(span, inst.Ready(k))
	}
	for j := range inst.Jobs {
		span = max(span, inst.Jobs[j].Release, inst.Jobs[j].Due)
	}
	span += inst.Work()

	best := offMachine(inst, span)
	byReady := map[int64][]int64{}
	for k := range inst.MachineCount() {
		ready := inst.Ready(k)
		if byReady[ready] == nil {
			byReady[ready] = oneMachine(inst, ready, span)
		}
		here := byReady[ready]
		for set := len(best) - 1; set > 0; set-- {
			for part := set; part > 0; part = (part - 1) & set {
				best[set] = min(best[set], add(here[part], best[set^part]))
			}
		}
	}
	return best[len(best)-1]
}

func add(a, b int64) int64 {
	if a == model.Infinity || b == model.Infinity {
		return model.Infinity
	}
	return a + b
}

// offMachine returns, for each set of jobs, its least cost with no machine:
// each job is rejected or has length zero.
func offMachine(inst *model.Instance, span int64) []int64 {
	costs := []int64{0}
	for j, job := range inst.Jobs {
		cost := job.RejectCost.Or(model.Infinity)
		for t := job.Release; job.Processing == 0 && t <= min(span, job.Deadline.Or(span)); t++ {
			cost = min(cost, inst.Cost(j, t))
		}
		for _, without := range costs {
			costs = append(costs, add(without, cost))
		}
	}
	return costs
}

// oneMachine returns, for each set of jobs, its least cost on a machine free from ready.
func oneMachine(inst *model.Instance, ready, span int64) []int64 {
	width := span + 1
	least := make([]int64, 1<<len(inst.Jobs))
	doneBy := slices.Repeat([]int64{model.Infinity}, len(least)*int(width))
	for set := range least {
		row := doneBy[int64(set)*width:][:width]
		if set == 0 {
			row[ready] = 0
		}
		for j, job := range inst.Jobs {
			if set>>j&1 == 0 || job.Processing == 0 {
				continue
			}
			before := doneBy[int64(set^1<<j)*width:][:width]
			for t := job.Release + job.Processing; t <= min(span, job.Deadline.Or(span)); t++ {
				if cost := before[t-job.Processing]; cost < model.Infinity {
					row[t] = min(row[t], cost+inst.Cost(j, t))
				}
			}
		}
		for t := int64(1); t < width && !inst.NoIdle; t++ {
			row[t] = min(row[t], row[t-1])
		}
		least[set] = slices.Min(row)
	}
	return least
}

// flowShopOptimum tries every order on machine A; B then does best in order of arrival.
func flowShopOptimum(inst *model.Instance) int64 {
	type arrival struct{ at, length int64 }
	jobs := slices.Clone(inst.Jobs)
	arrivals := make([]arrival, len(jobs))
	best := model.Infinity
	var permute func(placed int, freeA int64)
	permute = func(placed int, freeA int64) {
		if placed == len(jobs) {
			var freeB int64
			for _, a := range slices.SortedFunc(slices.Values(arrivals), func(a, b arrival) int { return cmp.Compare(a.at, b.at) }) {
				freeB = max(freeB, a.at) + a.length
			}
			best = min(best, freeB)
		}
		for i := placed; i < len(jobs); i++ {
			jobs[placed], jobs[i] = jobs[i], jobs[placed]
			job := &jobs[placed]
			arrivals[placed] = arrival{freeA + job.Processing + job.Transport, job.ProcessingB}
			permute(placed+1, freeA+job.Processing)
			jobs[placed], jobs[i] = jobs[i], jobs[placed]
		}
	}
	permute(0, 0)
	return best
}
