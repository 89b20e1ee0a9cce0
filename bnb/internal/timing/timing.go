// Package timing finds the cheapest times for jobs in a given order on one machine.
package timing

import (
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A Score ranks sequences: first by how far they are from feasible, then by cost.
type Score struct {
	// Excess is the time by which deadlines are missed, plus that by which a
	// machine that may not idle would start jobs before their release.
	Excess int64
	Cost   int64
}

// maxExcess caps what one job adds to Excess, so that the sum cannot overflow.
const maxExcess = 1 << 40

// Less reports whether s is better than other.
func (s Score) Less(other Score) bool {
	return s.Excess < other.Excess || (s.Excess == other.Excess && s.Cost < other.Cost)
}

// Add returns the sum of two scores.
func (s Score) Add(other Score) Score { return Score{s.Excess + other.Excess, s.Cost + other.Cost} }

// Sub returns the difference of two scores.
func (s Score) Sub(other Score) Score { return Score{s.Excess - other.Excess, s.Cost - other.Cost} }

// A Timer times sequences of one sum-of-costs instance without allocating once
// its buffers have grown. One goroutine uses it at a time.
type Timer struct {
	problem *problem.Problem
	jobs    []problem.Job
	waits   bool // waiting can pay
	convex  bool // each cost is linear on either side of a due date
	noIdle  bool
	kinks   []kink
	table   []int64
}

// New returns a timer for a problem whose machines time their jobs independently.
func New(p *problem.Problem) *Timer { return newTimer(p, p.Horizon+p.Work) } // any order fits

// NewWithinHorizon is [New] for a search that needs only some optimal schedule.
func NewWithinHorizon(p *problem.Problem) *Timer { return newTimer(p, p.Horizon) }

// newTimer takes last as a deadline for a caller's own costs, which are not validated for ever.
func newTimer(p *problem.Problem, last int64) *Timer {
	t := &Timer{
		problem: p, jobs: p.Jobs,
		waits: !p.Has(problem.SemiActive), convex: p.Has(problem.ConvexCosts), noIdle: p.Instance.NoIdle,
	}
	if !p.Has(problem.CurveCosts) {
		t.jobs = slices.Clone(p.Jobs)
		for j := range t.jobs {
			t.jobs[j].Deadline = min(t.jobs[j].Deadline, last)
		}
	}
	return t
}

// Waits reports whether a sequence can gain by leaving the machine idle.
func (t *Timer) Waits() bool { return t.waits }

// Pack runs the jobs as early as it can on a machine free from the given time.
// It returns the score and the last end, and writes each end unless ends is nil.
func (t *Timer) Pack(free int64, sequence []int, ends []int64) (Score, int64) {
	var score Score
	for i, j := range sequence {
		job := &t.jobs[j]
		if job.Release > free {
			if t.noIdle {
				score.Excess += min(job.Release-free, maxExcess)
			} else {
				free = job.Release
			}
		}
		free += job.Length
		score.Excess += min(max(0, free-job.Deadline), maxExcess)
		if t.convex {
			score.Cost += job.ConvexAt(free)
		} else {
			score.Cost += t.problem.Cost(j, free)
		}
		if ends != nil {
			ends[i] = free
		}
	}
	return score, free
}

// Time writes to ends the earliest of the cheapest ends of the jobs, run in
// order on a machine free from ready, and returns their score. If no timing is
// feasible, Excess is positive and the jobs are packed. It takes O(k) time for k
// jobs if waiting never pays, O(k²) at worst and about O(k) for earliness and
// tardiness, and O(k·RegularFrom) for a caller's own costs.
func (t *Timer) Time(ready int64, sequence []int, ends []int64) Score {
	score, _ := t.Pack(ready, sequence, ends)
	if !t.waits || score.Excess > 0 || len(sequence) == 0 {
		return score
	}
	if t.convex {
		t.delayLinear(sequence, ends)
	} else {
		t.delayAny(sequence, ends)
	}
	score.Cost = 0
	for i, j := range sequence {
		score.Cost += t.problem.Cost(j, ends[i])
	}
	return score
}

// Schedule times one sequence for each machine and rejects the jobs in none. It
// returns nil if that is infeasible.
func (t *Timer) Schedule(sequences [][]int) *model.Schedule {
	schedule := &model.Schedule{Tasks: make([]model.Task, 0, len(t.jobs))}
	placed := make([]bool, len(t.jobs))
	for k, sequence := range sequences {
		ends := make([]int64, len(sequence))
		if t.Time(t.problem.Ready[k], sequence, ends).Excess > 0 {
			return nil
		}
		for i, j := range sequence {
			placed[j] = true
			schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Machine: k, Start: ends[i] - t.jobs[j].Length, End: ends[i]})
		}
	}
	for j := range placed {
		if !placed[j] {
			if t.jobs[j].MustRun() {
				return nil
			}
			schedule.Rejected = append(schedule.Rejected, j)
		}
	}
	return schedule
}
