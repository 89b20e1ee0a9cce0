// Package heuristics holds the papers' simple heuristics for sums of job costs.
// Each offers its schedule to the run, with the best timing for its sequences.
package heuristics

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/timing"
	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/model"
)

// Greedy gives the machine that is free first the released job that costs least
// there (Abdul-Razaq 1987, section 5.3.4), or rejects that job if this is cheaper.
// It takes O(n²) time, and if the run ends takes the remaining jobs by release.
func Greedy(run *search.Run) {
	inst := run.Instance
	waiting := make([]int, len(inst.Jobs))
	for j := range waiting {
		waiting[j] = j
	}
	slices.SortStableFunc(waiting, func(i, j int) int { return cmp.Compare(inst.Jobs[i].Release, inst.Jobs[j].Release) })
	sequences, free := make([][]int, inst.MachineCount()), make([]int64, inst.MachineCount())
	copy(free, inst.Available)
	for len(waiting) > 0 {
		machine, choice := len(waiting)%len(free), 0
		if !run.Done() {
			machine = slices.Index(free, slices.Min(free))
			choice = cheapest(inst, waiting, max(free[machine], inst.Jobs[waiting[0]].Release))
		}
		j := waiting[choice]
		copy(waiting[1:], waiting[:choice])
		waiting = waiting[1:]
		job := &inst.Jobs[j]
		end := max(free[machine], job.Release) + job.Processing
		if job.RejectCost.Set && ((inst.NoIdle && job.Release > free[machine]) || job.RejectCost.Value < costAt(inst, j, end)) {
			continue
		}
		sequences[machine], free[machine] = append(sequences[machine], j), end
	}
	offer(run, timing.New(inst), sequences)
}

// cheapest returns the place in waiting, which is sorted by release, of the job to
// start at the given time. Ties go to the earlier deadline, then the earlier due date.
func cheapest(inst *model.Instance, waiting []int, start int64) int {
	choice, least := 0, [3]int64{model.Infinity + 1}
	for i, j := range waiting {
		job := &inst.Jobs[j]
		if job.Release > start {
			break
		}
		key := [3]int64{costAt(inst, j, start+job.Processing), job.Deadline.Or(model.Infinity)}
		if inst.Objective.UsesDue() {
			key[2] = job.Due
		}
		if slices.Compare(key[:], least[:]) < 0 {
			choice, least = i, key
		}
	}
	return choice
}

func costAt(inst *model.Instance, j int, end int64) int64 {
	if end > inst.Jobs[j].Deadline.Or(model.Infinity) {
		return model.Infinity
	}
	return inst.Cost(j, end)
}

// WilkersonIrwin runs [tardiness.WilkersonIrwin] on an instance with one machine.
func WilkersonIrwin(run *search.Run) {
	offer(run, timing.New(run.Instance), [][]int{tardiness.WilkersonIrwin(run.Context(), run.Instance)})
}

// offer passes over sequences that have no feasible timing.
func offer(run *search.Run, timer *timing.Timer, sequences [][]int) {
	if schedule := timer.Schedule(sequences); schedule != nil {
		run.Offer(schedule)
	}
}
