package latejobs

import (
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// sequence decides whether all the jobs can be on time on one machine, by the
// branching of Carlier 1982. It returns them in such an order, or some that
// cannot all be on time, or neither if spend refuses the steps.
func sequence(jobs []job, spend func(steps int) bool) (order, conflict []job) {
	c := carlier{jobs: slices.Clone(jobs), involved: make([]bool, len(jobs)), spend: spend}
	found := c.search()
	for _, i := range found {
		order = append(order, jobs[i])
	}
	for i, involved := range c.involved {
		if involved && found == nil && !c.abandoned {
			conflict = append(conflict, jobs[i])
		}
	}
	return order, conflict
}

// leastConflict takes jobs out of a conflict for as long as it remains one,
// trying those with most room first.
func leastConflict(conflict []job, spend func(steps int) bool) []job {
	tried := conflict
	for _, i := range container.OrderBy(len(tried), func(i int) int64 { return tried[i].Release + tried[i].Length - tried[i].Due }) {
		rest := slices.DeleteFunc(slices.Clone(conflict), func(j job) bool { return j.ID == tried[i].ID })
		if !spend(len(rest)) {
			break
		}
		if len(rest) < len(conflict) {
			if _, smaller := sequence(rest, spend); smaller != nil {
				conflict = smaller
			}
		}
	}
	return conflict
}

type carlier struct {
	jobs      []job  // with the windows of the current branch
	involved  []bool // the jobs that the refutation has relied on
	spend     func(steps int) bool
	depth     int
	abandoned bool
}

// maxCarlierDepth bounds the stack, since a branch may move a window by little.
const maxCarlierDepth = 10_000

func (c *carlier) search() []int {
	c.abandoned = c.abandoned || c.depth > maxCarlierDepth || !c.spend(50*len(c.jobs))
	if c.abandoned {
		return nil
	}
	order, block := c.schrage()
	if block == nil {
		return order
	}
	// The block's jobs that are due no later than its last overfill their
	// interval, unless a job that is due later and precedes them moves away.
	due, release, work := c.jobs[block[len(block)-1]].Due, model.Infinity, int64(0)
	for _, i := range slices.Backward(block) {
		j := &c.jobs[i]
		c.involved[i] = true
		if j.Due <= due {
			release, work = min(release, j.Release), work+j.Length
			continue
		}
		if release+work > due {
			return nil
		}
		if order := c.narrowed(j, release+work, j.Due); order != nil {
			return order
		}
		return c.narrowed(j, j.Release, due-work)
	}
	return nil
}

func (c *carlier) narrowed(j *job, release, due int64) []int {
	if release+j.Length > due {
		return nil
	}
	before := *j
	j.Release, j.Due = release, due
	c.depth++
	order := c.search()
	c.depth--
	*j = before
	return order
}

// schrage always runs the released job that is due first. It returns the order
// and, if a job is late, the run without idle time that ends in the latest one.
func (c *carlier) schrage() (order, block []int) {
	order = make([]int, 0, len(c.jobs))
	waiting := container.OrderBy(len(c.jobs), func(i int) int64 { return c.jobs[i].Release })
	var released container.Heap[int64, int]
	var now, worst int64
	for busySince := 0; len(order) < len(c.jobs); {
		if len(released) == 0 && c.jobs[waiting[0]].Release >= now {
			now, busySince = c.jobs[waiting[0]].Release, len(order)
		}
		for ; len(waiting) > 0 && c.jobs[waiting[0]].Release <= now; waiting = waiting[1:] {
			released.Push(c.jobs[waiting[0]].Due, 0, waiting[0])
		}
		i := released.Pop().Value
		order = append(order, i)
		now += c.jobs[i].Length
		if now-c.jobs[i].Due > worst {
			worst, block = now-c.jobs[i].Due, order[busySince:]
		}
	}
	return order, block
}
