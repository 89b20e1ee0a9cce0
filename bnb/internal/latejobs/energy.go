package latejobs

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// energy is the relaxation in which jobs may be interrupted and may run on
// several machines at once. Time is measured by the work that the machines can
// have done, so they act as one: a set of jobs can be on time if no interval
// from a release to a due date is shorter than the jobs whose windows it holds.
// Nothing in it depends on the size of the times.
type energy struct {
	jobs     []job // by due date
	from, to []int64
}

func newEnergy(jobs []job, ready []int64) *energy {
	n := len(jobs)
	e := &energy{jobs: jobs, from: make([]int64, n), to: make([]int64, n)}
	var total int64
	times := make([]int64, 2*n, 2*n+len(ready)) // releases, due dates, ready times
	for i := range jobs {
		times[i], times[n+i] = jobs[i].Release, jobs[i].Due
		total += jobs[i].Length
	}
	times = append(times, ready...)
	var now, work, windows, machines int64
	for _, event := range container.OrderBy(len(times), func(i int) int64 { return times[i] }) {
		// No more machines work than there are open windows, nor do they do more than all the work.
		if busy := min(windows, machines); busy > 0 {
			work += busy * min(times[event]-now, total/busy+1)
		}
		now = times[event]
		if work > model.Infinity {
			return &energy{} // a relaxation with no jobs
		}
		switch {
		case event < n:
			e.from[event] = work
			windows++
		case event < 2*n:
			e.to[event-n] = work
			windows--
		default:
			machines++
		}
	}
	return e
}

// A fractional is the optimum of the relaxation when a job may be on time in part.
type fractional struct {
	bound   int64
	dropped []bool  // the jobs that are not wholly on time; nil for none
	price   float64 // what a unit of lost work costs on average
}

// relax adds the jobs by due date and, whenever an interval overflows, takes the
// cheapest work out of the shortest such interval. The feasible loads form a
// polymatroid, so this exchange is optimal; a step takes O(log n) time. The work
// lost so far bounds the cost also if done cuts it short.
func (e *energy) relax(done func() bool) fractional {
	tree := newLoadTree(e)
	lost := make([]int64, len(e.jobs))
	for i := 0; i < len(e.jobs) && !done(); i++ {
		tree.set(i, e.jobs[i].Length)
		for tree.nodes[1].end > e.to[i] {
			cheapest, excess := tree.overflow(e.to[i])
			lost[cheapest] = min(e.jobs[cheapest].Length, lost[cheapest]+excess)
			tree.set(cheapest, e.jobs[cheapest].Length-lost[cheapest])
		}
	}
	var result fractional
	var fractions, work float64
	for i, amount := range lost {
		j := &e.jobs[i]
		if amount == 0 {
			continue
		}
		if j.MissCost() == model.Infinity {
			return fractional{bound: model.Infinity}
		}
		if result.dropped == nil {
			result.dropped = make([]bool, len(lost))
		}
		high, low := bits.Mul64(uint64(j.MissCost()), uint64(amount))
		whole, rest := bits.Div64(high, low, uint64(j.Length))
		result.dropped[i] = true
		result.bound += int64(whole)
		fractions += float64(rest) / float64(j.Length)
		work += float64(amount)
	}
	result.price = (float64(result.bound) + fractions) / max(1, work)
	result.bound += max(0, relax.Rounded(relax.Converged, fractions, 16*fractions).Safe) // 16 allows for a million terms
	return result
}

// byDensity orders jobs by the cost of missing the due date for each unit of
// length, exactly. Those that may not miss it come last.
func byDensity(a, b *job) int {
	if max(a.MissCost(), b.MissCost()) == model.Infinity {
		return cmp.Compare(a.MissCost(), b.MissCost())
	}
	aHigh, aLow := bits.Mul64(uint64(a.MissCost()), uint64(b.Length))
	bHigh, bLow := bits.Mul64(uint64(b.MissCost()), uint64(a.Length))
	return cmp.Or(cmp.Compare(aHigh, bHigh), cmp.Compare(aLow, bLow))
}

// A loadTree holds the loads of jobs in order of release, as Vilím's Θ-tree does.
type loadTree struct {
	*energy
	nodes     []loadNode
	leaf      []int // of each job
	rank      []int // of each job, by density
	byDensity []int
}

type loadNode struct {
	load, end int64 // of the jobs below: their sum, and when they can be done
	cheapest  int   // the least rank among them
}

var emptyLoad = loadNode{end: -model.Infinity, cheapest: math.MaxInt}

func newLoadTree(e *energy) *loadTree {
	n := len(e.jobs)
	leaves := 1 << bits.Len(uint(n))
	t := &loadTree{energy: e, nodes: slices.Repeat([]loadNode{emptyLoad}, 2*leaves), leaf: make([]int, n), rank: make([]int, n)}
	t.byDensity = container.OrderBy(n, func(i int) int64 { return e.from[i] })
	for position, i := range t.byDensity {
		t.leaf[i] = leaves + position
	}
	slices.SortFunc(t.byDensity, func(a, b int) int { return cmp.Or(byDensity(&e.jobs[a], &e.jobs[b]), cmp.Compare(a, b)) })
	for rank, i := range t.byDensity {
		t.rank[i] = rank
	}
	return t
}

func (t *loadTree) set(i int, load int64) {
	at := t.leaf[i]
	t.nodes[at] = emptyLoad
	if load > 0 {
		t.nodes[at] = loadNode{load, t.from[i] + load, t.rank[i]}
	}
	for at /= 2; at > 0; at /= 2 {
		left, right := &t.nodes[2*at], &t.nodes[2*at+1]
		t.nodes[at] = loadNode{left.load + right.load, max(left.end+right.load, right.end), min(left.cheapest, right.cheapest)}
	}
}

// overflow finds the last release from which the load passes the limit, and
// returns the cheapest job released from then on and by how much it passes.
func (t *loadTree) overflow(limit int64) (cheapest int, excess int64) {
	at, rank := 1, math.MaxInt
	for 2*at < len(t.nodes) {
		if right := &t.nodes[2*at+1]; right.end > limit {
			at = 2*at + 1
		} else {
			at, limit, rank = 2*at, limit-right.load, min(rank, right.cheapest)
		}
	}
	return t.byDensity[min(rank, t.nodes[at].cheapest)], t.nodes[at].end - limit
}

// busyFrom returns the release that decides when all the load can be done.
func (t *loadTree) busyFrom() int64 {
	at := 1
	for 2*at < len(t.nodes) {
		right := t.nodes[2*at+1].end == t.nodes[at].end
		at *= 2
		if right {
			at++
		}
	}
	return t.nodes[at].end - t.nodes[at].load
}
