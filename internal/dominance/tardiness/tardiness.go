// Package tardiness holds what the papers' bounds and searches for 1‖ΣwT share
// (Abdul-Razaq 1987, chapter 6): Emmons's precedence graph and two sequencing heuristics.
//
// Its graph spares some optimal sequence, which need not be the canonical one of
// package dominance, so the rules of the two packages must not be mixed.
package tardiness

import (
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// Pure requires 1‖ΣwT, for which [Emmons] and Elmaghraby's lemma hold.
// Completion time is tardiness against a due date of zero.
func Pure(inst *model.Instance) error { return problem.WeightedTardiness.Check(inst) }

// A Job counts its due date from the start of its problem.
type Job struct{ Length, Weight, Due int64 }

// Cost is the weighted tardiness of the job if it ends then.
func (j Job) Cost(end int64) int64 { return j.Weight * max(0, end-j.Due) }

// A Problem is a pure weighted tardiness problem whose optimum, plus Fixed, is
// at most that of the instance it came from, and equal to it under [Pure].
type Problem struct {
	// Jobs are numbered as in the instance; those left out are zero.
	Jobs        []Job
	Start, Work int64
	Fixed       int64
}

// Relax drops earliness, deadlines and all releases but the first.
// Jobs that need not use the machine are left out at their least cost.
func Relax(inst *model.Instance) Problem {
	t := Problem{Jobs: make([]Job, len(inst.Jobs)), Start: model.Infinity}
	usesDue := inst.Objective.UsesDue()
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		if job.Processing == 0 || job.RejectCost.Set {
			_, cost := inst.CheapestEnd(j, job.Release+job.Processing, model.Infinity)
			t.Fixed += min(cost, job.RejectCost.Or(model.Infinity))
			continue
		}
		t.Jobs[j] = Job{Length: job.Processing, Weight: inst.Weight(j)}
		if usesDue {
			t.Jobs[j].Due = job.Due
		}
		t.Start = min(t.Start, job.Release)
		t.Work += job.Processing
	}
	if t.Work == 0 {
		t.Start = 0
	}
	t.Start = max(t.Start, inst.FirstReady())
	for j := range t.Jobs {
		t.Jobs[j].Due -= t.Start
	}
	return t
}

// Cost prices a sequence of all the jobs, without Fixed.
func (t *Problem) Cost(sequence []int) int64 {
	var end, total int64
	for _, j := range sequence {
		end += t.Jobs[j].Length
		total += t.Jobs[j].Cost(end)
	}
	return total
}
