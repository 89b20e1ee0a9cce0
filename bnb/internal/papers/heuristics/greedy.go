// Package heuristics holds the papers' simple heuristics for sums of job costs.
// Each offers its schedule to the run, with the best timing for its sequences.
package heuristics

import (
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/timing"
	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// Fits requires that a schedule is a sequence of jobs for each of some like machines.
var Fits = (problem.SumOfCosts | problem.InterchangeableMachines | problem.IndependentJobs | problem.SwapKeepsEnd).Check

// Greedy gives the machine that is free first the released job that costs least
// there (Abdul-Razaq 1987, section 5.3.4), or rejects that job if this is cheaper.
// It takes O(n²) time, and if the run ends takes the remaining jobs by release.
func Greedy(run *search.Run) {
	p := run.Problem
	waiting := container.OrderBy(len(p.Jobs), func(j int) int64 { return p.Jobs[j].Release })
	sequences, machines := make([][]int, len(p.Ready)), classic.NewMachines(p.Ready)
	for len(waiting) > 0 {
		machine, free := machines.First()
		choice := 0
		if !run.Done() {
			choice = cheapest(p, waiting, p.Jobs[waiting[0]].StartFrom(free))
		}
		j := waiting[choice]
		copy(waiting[1:], waiting[:choice])
		waiting = waiting[1:]
		job := &p.Jobs[j]
		end := job.EndFrom(free)
		if !job.MustRun() && ((p.Instance.NoIdle && job.Release > free) || job.Reject < costAt(p, j, end)) {
			continue
		}
		sequences[machine] = append(sequences[machine], j)
		machines.Occupy(end)
	}
	offer(run, timing.New(p), sequences)
}

// cheapest returns the place in waiting, which is sorted by release, of the job to
// start at the given time. Ties go to the earlier deadline, then the earlier due date.
func cheapest(p *problem.Problem, waiting []int, start int64) int {
	choice, least := 0, [3]int64{model.Infinity + 1}
	for i, j := range waiting {
		job := &p.Jobs[j]
		if job.Release > start {
			break
		}
		key := [3]int64{costAt(p, j, start+job.Length), job.Deadline, job.Due}
		if slices.Compare(key[:], least[:]) < 0 {
			choice, least = i, key
		}
	}
	return choice
}

func costAt(p *problem.Problem, j int, end int64) int64 {
	if end > p.Jobs[j].Deadline {
		return model.Infinity
	}
	return p.Cost(j, end)
}

// WilkersonIrwin runs [tardiness.WilkersonIrwin] on an instance with one machine.
func WilkersonIrwin(run *search.Run) {
	offer(run, timing.New(run.Problem), [][]int{tardiness.WilkersonIrwin(run.Context(), run.Instance)})
}

// offer passes over sequences that have no feasible timing.
func offer(run *search.Run, timer *timing.Timer, sequences [][]int) {
	if schedule := timer.Schedule(sequences); schedule != nil {
		run.Offer(schedule)
	}
}
