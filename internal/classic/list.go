package classic

import (
	"cmp"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
)

// Machines is the machines' side of list scheduling (Graham 1966): a queue by the
// time at which each is free, then by number. It needs [problem.InterchangeableMachines].
type Machines struct {
	free container.Heap[int64, struct{}]
}

// NewMachines takes the time from which each machine is free.
func NewMachines(ready []int64) Machines {
	m := Machines{free: make(container.Heap[int64, struct{}], 0, len(ready))}
	for machine, t := range ready {
		m.free.Push(t, machine, struct{}{})
	}
	return m
}

// First returns the machine that is free first, and when.
func (m Machines) First() (machine int, free int64) { return m.free[0].Tie, m.free[0].Key }

// Occupy keeps that machine busy until the given time.
func (m Machines) Occupy(until int64) { m.free.ReplaceKey(until) }

// A Queue is the jobs' side of list scheduling: it yields the released jobs by
// priority, the least key first and then the least number.
type Queue[K cmp.Ordered] struct {
	jobs       []problem.Job
	key        func(job int) K
	unreleased []int
	released   container.Heap[K, struct{}]
}

// NewQueue holds all the jobs, of which none is released yet.
func NewQueue[K cmp.Ordered](jobs []problem.Job, key func(job int) K) *Queue[K] {
	return &Queue[K]{jobs: jobs, key: key, unreleased: container.OrderBy(len(jobs), func(j int) int64 { return jobs[j].Release })}
}

// Release admits the jobs that are released by the given time.
func (q *Queue[K]) Release(t int64) {
	for ; len(q.unreleased) > 0 && q.jobs[q.unreleased[0]].Release <= t; q.unreleased = q.unreleased[1:] {
		j := q.unreleased[0]
		q.released.Push(q.key(j), j, struct{}{})
	}
}

// Peek returns the released job that is next, if there is one.
func (q *Queue[K]) Peek() (job int, ok bool) {
	if len(q.released) == 0 {
		return 0, false
	}
	return q.released[0].Tie, true
}

// Next removes and returns the job for a machine that is free at t: the best that is
// released, or if none is, the best of those released soonest. A job must be left.
// All n jobs together take O(n log n) time.
func (q *Queue[K]) Next(t int64) int {
	q.Release(t)
	if len(q.released) == 0 {
		q.Release(q.jobs[q.unreleased[0]].Release)
	}
	return q.released.Pop().Tie
}
