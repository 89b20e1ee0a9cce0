// Package assignment holds the bounds that let jobs be interrupted, but spread
// each job's cost over the time in which it runs, so that earliness still counts
// (Kedad-Sidhoum, Rios Solis and Sourd 2008, section 3).
//
// They fit every objective whose costs are linear on each side of a due date,
// with releases, ready times and rejection. Machines may idle.
package assignment

import (
	"context"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/internal/pieces"
)

const kedadSidhoum = "Kedad-Sidhoum 2008, "

var twoSlopes = (problem.ConvexCosts | problem.InterchangeableMachines).Check

// The discrete bounds assign the jobs' pieces of unit length to time slots by a
// minimum-cost flow with O(nT) arcs. Slots near the horizon T are generated only
// if pieces spill into them.
//
// Reference: Kedad-Sidhoum, Rios Solis and Sourd 2008, section 3.2.
var (
	// SKS prices slots in steps, as Sourd and Kedad-Sidhoum do: the slots of a
	// job that is not interrupted add up to exactly its cost.
	SKS = discrete("assign-sks", "unit pieces assigned to time slots at stepped prices", slopes.stepped)

	// BKY prices slots linearly, as Bülbül, Kaminsky and Yano do. It is often
	// the stronger, but undercharges a job that straddles its due date, and may
	// be negative.
	BKY = discrete("assign-bky", "unit pieces assigned to time slots at linear prices", slopes.linear)
)

// slopes describe a job that costs early·(due − C) or late·(C − due) if it ends at C.
type slopes struct {
	length, due int64
	early, late float64
}

func slopesOf(inst *model.Instance, j int) slopes {
	job := &inst.Jobs[j]
	s := slopes{length: job.Processing, late: float64(inst.Weight(j))}
	if inst.Objective.UsesDue() {
		s.due = job.Due
	}
	if inst.Objective == model.EarlinessTardiness {
		s.early = float64(job.EarlinessWeight)
	}
	return s
}

// stepped is formula 15, for the slot that begins at t.
func (s slopes) stepped(t int64) float64 {
	if t < s.due {
		return s.early * float64((s.due-t-1)/s.length)
	}
	return s.late * float64((t-s.due)/s.length+1)
}

// linear is formula 16, with the middle of the slot that begins at t.
func (s slopes) linear(t int64) float64 {
	lateness := float64(2*(t-s.due)+1+s.length) / float64(2*s.length)
	if t < s.due {
		return -s.early * lateness
	}
	return s.late * lateness
}

func discrete(name, doc string, price func(slopes, int64) float64) relax.Relaxation {
	return relax.Func{
		Name: name, Doc: doc, Source: kedadSidhoum + "3.2", Fits: twoSlopes,
		Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
			return generateSinks(ctx, inst, price, hint), nil
		},
	}
}

// generateSinks solves with the slots up to some end, and lets a piece run later
// at the price of the first slot left out. So each round yields a bound, and the
// first in which no piece runs later is the last.
func generateSinks(ctx context.Context, inst *model.Instance, price func(slopes, int64) float64, hint relax.Hint) relax.Bound {
	problem, trivial := pieces.New(inst)
	if problem == nil {
		return trivial
	}
	if err := problem.CheckSize(hint.MemoryLimit, func(from, to int64) int64 { return to - from }); err != nil {
		return relax.Skip(err.Error())
	}
	jobs := make([]slopes, len(inst.Jobs))
	for j := range jobs {
		jobs[j] = slopesOf(inst, j)
	}
	transport := problem.Transport(func(j int, t, _ int64) float64 { return price(jobs[j], t) })

	// Prices rise from the last due date on, and the work fits no sooner than this.
	end := problem.Machines.TimeFor(problem.Machines.WorkBy(problem.From) + inst.Work())
	for _, job := range problem.Jobs {
		end = max(end, jobs[job.Number].due, job.From+jobs[job.Number].length)
	}
	best, covered := problem.Abandoned(), problem.From
	for transport.Extend(ctx, slotEnds(covered, min(end, problem.To))) {
		bound := transport.Solve(ctx)
		if bound.Status == relax.Stopped && bound.Value < best.Value {
			best.Iterations = bound.Iterations
			break
		}
		most, all := transport.Overrun()
		if bound.Status == relax.Stopped || all == 0 {
			return bound
		}
		best, covered = bound, end
		best.Status = relax.Stopped
		end += max(most+all/int64(inst.MachineCount()), (end-problem.From)/16)
	}
	return best
}

// slotEnds lists the ends of the unit slots between two times.
func slotEnds(from, to int64) []int64 {
	ends := make([]int64, to-from)
	for i := range ends {
		ends[i] = from + int64(i) + 1
	}
	return ends
}
