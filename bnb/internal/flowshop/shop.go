// Package flowshop solves the two-machine flow shop with transport times.
//
// It treats the machines alike, as two sides: A is packed from the start and B
// from the finish, with its time running backwards. A job's path is its end on
// one side, plus its transport, plus its end on the other, and the makespan is
// the longest path. Given the order on either side, the best order on the other
// is by longest path so far (Abdul-Razaq 1987, lemma 7.1). Exchanging the sides
// gives the inverse problem.
package flowshop

import (
	"cmp"
	"slices"
	"sync/atomic"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model"
)

const sideA, sideB = 0, 1

// A job has an operation on each side, where a [problem.Job] has only one.
type job struct {
	length    [2]int64
	transport int64
}

type shop struct {
	run  *search.Run
	jobs []job
	work [2]int64
	// meanLength is that of an operation, the scale for all that is tuned.
	meanLength float64
	streams    atomic.Uint64 // of random numbers, handed out so far
}

func newShop(run *search.Run) *shop {
	s := &shop{run: run, jobs: make([]job, len(run.Instance.Jobs))}
	for j := range s.jobs {
		from := &run.Instance.Jobs[j]
		s.jobs[j] = job{[2]int64{from.Processing, from.ProcessingB}, from.Transport}
		s.work[sideA] += from.Processing
		s.work[sideB] += from.ProcessingB
	}
	s.meanLength = max(1, float64(s.work[sideA]+s.work[sideB])/float64(2*len(s.jobs)))
	return s
}

// bestResponse returns the best order on the other side for an order on the given one, and their makespan.
func (s *shop) bestResponse(side int, order []int) (other []int, makespan int64) {
	arrivals := make([]int64, len(s.jobs))
	var end int64
	for _, j := range order {
		end += s.jobs[j].length[side]
		arrivals[j] = end + s.jobs[j].transport
	}
	other = slices.Clone(order)
	slices.SortStableFunc(other, func(i, j int) int { return cmp.Compare(arrivals[i], arrivals[j]) })
	for _, j := range other {
		makespan = max(makespan, arrivals[j]) + s.jobs[j].length[1-side]
	}
	slices.Reverse(other)
	return other, makespan
}

// offer hands the run the best schedule with the given order on one side.
func (s *shop) offer(side int, order []int) {
	other, makespan := s.bestResponse(side, order)
	if makespan >= s.run.Cutoff() {
		return
	}
	if side == sideB {
		order, other = other, order
	}
	s.run.Offer(s.schedule(order, other))
}

// incumbent returns the order on one side in the run's best schedule.
func (s *shop) incumbent(side int) []int {
	best := s.run.Best().Clone()
	best.Sort()
	order := make([]int, 0, len(s.jobs))
	for _, task := range best.Tasks[side*len(s.jobs):][:len(s.jobs)] {
		order = append(order, task.Job)
	}
	if side == sideB {
		slices.Reverse(order)
	}
	return order
}

// schedule starts every operation as early as the orders of the two sides allow.
func (s *shop) schedule(orderA, orderB []int) *model.Schedule {
	schedule := &model.Schedule{Tasks: make([]model.Task, 0, 2*len(s.jobs))}
	arrivals := make([]int64, len(s.jobs))
	var free int64
	for _, j := range orderA {
		start := free
		free += s.jobs[j].length[sideA]
		arrivals[j] = free + s.jobs[j].transport
		schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Machine: sideA, Start: start, End: free})
	}
	free = 0
	for _, j := range slices.Backward(orderB) {
		start := max(free, arrivals[j])
		free = start + s.jobs[j].length[sideB]
		schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Machine: sideB, Start: start, End: free})
	}
	return schedule
}
