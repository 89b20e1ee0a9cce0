package latejobs

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/latejobs/selection"
	"github.com/takt-solver/takt/internal/budget"
)

// selectByKnapsack chooses the on-time jobs in whole numbers under a few of the
// energy relaxation's intervals, and adds one that the choice overfills until
// none is. On one machine it then sequences the choice, or finds a set of jobs
// that conflict and forbids it too: branch-and-check (Sadykov 2008) with a
// dynamic programme for the master. Each choice is a lower bound. Wide windows
// need few rows, and those are the instances on which the tree is slow.
func (a *attempt) selectByKnapsack(e *energy) {
	const stepsPerEffort = 5_000_000 // a tenth of the tree's
	k := knapsack{attempt: a, energy: e, steps: a.effort * stepsPerEffort}
	for len(e.jobs) > 0 && k.spend(len(e.jobs)*(len(k.rows)+20)) {
		cost, dropped, solved := k.solve()
		if !solved {
			return
		}
		a.RaiseBelow(a.Cutoff(), cost)
		if a.Done() {
			return
		}
		if from, overfull := k.overfullFrom(dropped); overfull {
			k.rows = append(k.rows, k.intervalsFrom(from))
			continue
		}
		a.offer(dispatch(a.jobs, a.ready, dropped))
		if len(a.ready) > 1 || !k.sequenceOrForbid(dropped) {
			return
		}
	}
}

type knapsack struct {
	*attempt
	energy *energy
	rows   []row
	steps  int64 // left to spend
}

func (k *knapsack) spend(steps int) bool {
	k.steps -= int64(steps)
	return k.steps > 0 && !k.Done()
}

// A row demands that the sizes of the dropped jobs among the first i+1 add up
// to at least need[i], for each i.
type row struct {
	size, need []int64
}

// intervalsFrom returns the row for all intervals that start at the given point.
func (k *knapsack) intervalsFrom(from int64) row {
	e := k.energy
	r := row{size: make([]int64, len(e.jobs)), need: make([]int64, len(e.jobs))}
	var load int64
	for i := range e.jobs {
		if e.from[i] >= from {
			r.size[i] = e.jobs[i].Length
			load += r.size[i]
			r.need[i] = max(0, from+load-e.to[i])
		}
	}
	return r
}

// overfullFrom returns the start of the interval that the kept jobs overfill most.
func (k *knapsack) overfullFrom(dropped []bool) (from int64, overfull bool) {
	e := k.energy
	tree := newLoadTree(e)
	var worst int64
	for i := range e.jobs {
		if dropped[i] {
			continue
		}
		tree.set(i, e.jobs[i].Length)
		if tree.nodes[1].end-e.to[i] > worst {
			worst, from = tree.nodes[1].end-e.to[i], tree.busyFrom()
		}
	}
	return from, worst > 0
}

// sequenceOrForbid offers the kept jobs in an order that has them all on time,
// or adds a row against a set of them that has none and returns true.
func (k *knapsack) sequenceOrForbid(dropped []bool) (added bool) {
	var kept []job
	for i := range k.jobs {
		if !dropped[i] {
			kept = append(kept, k.jobs[i])
		}
	}
	order, conflict := sequence(kept, k.spend)
	if conflict == nil {
		k.offer(plan{selection.IDs(order)})
		return false
	}
	r := row{size: make([]int64, len(k.jobs)), need: make([]int64, len(k.jobs))}
	conflict = leastConflict(conflict, k.spend)
	for i := range conflict {
		r.size[conflict[i].ID] = 1
	}
	r.need[slices.Max(selection.IDs(conflict))] = 1
	k.rows = append(k.rows, r)
	return true
}

// A choice is a set of dropped jobs, linked from the last.
type choice struct {
	cost   int64
	relief []int64 // for each row, the size dropped, as far as it still matters
	total  int64   // of relief
	job    int
	rest   *choice
}

// solve returns the cheapest jobs to drop under the rows, or the cutoff if none
// are cheaper. It keeps the choices that no other beats in cost and in every row.
func (k *knapsack) solve() (cost int64, dropped []bool, solved bool) {
	useful := k.usefulRelief()
	front, next := []*choice{{relief: make([]int64, len(k.rows))}}, []*choice(nil)
	bytes := budget.LateJobsKnapsack.Of(k.Memory) - int64(24*len(k.rows)*len(k.jobs))
	for i := range k.jobs {
		if !slices.ContainsFunc(k.rows, func(r row) bool { return r.size[i] > 0 }) {
			continue
		}
		next = next[:0]
		for _, c := range front {
			if cost := c.cost + k.jobs[i].MissCost(); cost < k.Cutoff() {
				more := &choice{cost: cost, relief: slices.Clone(c.relief), job: i, rest: c}
				for r := range k.rows {
					more.relief[r] += k.rows[r].size[i]
				}
				next = append(next, more)
			}
		}
		bytes -= int64(len(next) * (96 + 8*len(k.rows)))
		next = slices.DeleteFunc(append(next, front...), func(c *choice) bool { return !k.settle(c, i, useful) })
		front, solved = k.undominated(next, front[:0])
		if !solved || bytes < 0 {
			return 0, nil, false
		}
	}
	if len(front) == 0 {
		return k.Cutoff(), nil, true
	}
	dropped = make([]bool, len(k.jobs))
	for c := front[0]; c.rest != nil; c = c.rest {
		dropped[c.job] = true
	}
	return front[0].cost, dropped, true
}

// usefulRelief returns, for each row and job, the greatest need after that job.
func (k *knapsack) usefulRelief() [][]int64 {
	useful := make([][]int64, len(k.rows))
	for r, row := range k.rows {
		useful[r] = make([]int64, len(k.jobs))
		for i := len(k.jobs) - 2; i >= 0; i-- {
			useful[r][i] = max(useful[r][i+1], row.need[i+1])
		}
	}
	return useful
}

// settle reports whether a choice meets the needs at job i, and forgets the
// relief that it will not need, which makes more choices comparable.
func (k *knapsack) settle(c *choice, i int, useful [][]int64) bool {
	c.total = 0
	for r := range k.rows {
		if c.relief[r] < k.rows[r].need[i] {
			return false
		}
		c.relief[r] = min(c.relief[r], useful[r][i])
		c.total += c.relief[r]
	}
	return true
}

// undominated appends to front, by cost, the choices that no other beats.
func (k *knapsack) undominated(choices, front []*choice) ([]*choice, bool) {
	slices.SortFunc(choices, func(a, b *choice) int { return cmp.Or(cmp.Compare(a.cost, b.cost), cmp.Compare(b.total, a.total)) })
	most := int64(-1)
	for _, c := range choices {
		dominated, steps := false, 20+len(k.rows)
		for f := len(front) - 1; f >= 0 && !dominated && c.total <= most; f-- {
			dominated = atLeast(front[f].relief, c.relief)
			steps += 2
		}
		if !k.spend(steps) {
			return nil, false
		}
		if !dominated {
			front, most = append(front, c), max(most, c.total)
		}
	}
	return front, true
}

// atLeast reports whether a is nowhere less than b.
func atLeast(a, b []int64) bool {
	for i, x := range a {
		if x < b[i] {
			return false
		}
	}
	return true
}
