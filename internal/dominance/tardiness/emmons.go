package tardiness

import (
	"context"
	"iter"
	"math/bits"

	"github.com/takt-solver/takt/model"
)

// maxGraphJobs keeps a graph within 4 MB and its closure within seconds.
const maxGraphJobs = 4096

// A Graph is a transitively closed order on the jobs of an instance that some
// optimal sequence respects. It is read-only and safe for concurrent use.
type Graph struct {
	words         int      // in a row of the bit matrices
	after, before []uint64 // row j holds the successors, or the predecessors, of j
	first, last   []int64  // the window of each job's end, counted from start
	start         int64
}

// Emmons applies the three rules of Emmons (1969), in their weighted form
// (Abdul-Razaq 1987, theorem 6.1), until none adds an arc. The instance must meet
// [Pure]. Arcs are added one at a time and closed at once, as the rules
// would otherwise order tied jobs both ways.
//
// It takes O(n³) time at worst. If ctx ends, it returns the arcs found so far.
// Jobs of length zero get no arcs, nor do instances of more than 4,096 jobs.
func Emmons(ctx context.Context, inst *model.Instance) *Graph {
	t := Relax(inst)
	return t.Graph(ctx)
}

// Graph is [Emmons] for a problem already relaxed.
func (t *Problem) Graph(ctx context.Context) *Graph {
	n := len(t.Jobs)
	g := &Graph{first: make([]int64, n), last: make([]int64, n), start: t.Start}
	for j, job := range t.Jobs {
		g.first[j], g.last[j] = job.Length, t.Work
	}
	if n > maxGraphJobs {
		return g
	}
	g.words = (n + 63) / 64
	g.after, g.before = make([]uint64, n*g.words), make([]uint64, n*g.words)
	for grown := true; grown; {
		grown = false
		for i := range n {
			if i%16 == 0 && ctx.Err() != nil {
				return g
			}
			for j := range n {
				if i != j && !g.Precedes(i, j) && !g.Precedes(j, i) && g.mayPrecede(t.Jobs, i, j) {
					g.Add(t.Jobs, i, j)
					grown = true
				}
			}
		}
	}
	return g
}

func (g *Graph) mayPrecede(jobs []Job, i, j int) bool {
	a, b := jobs[i], jobs[j]
	switch {
	case a.Length == 0 || b.Length == 0:
		return false
	case b.Due >= g.last[i]:
		return true
	case a.Weight < b.Weight:
		return false
	}
	return (a.Length <= b.Length && a.Due <= max(b.Due, g.first[j])) || (a.Due <= b.Due && b.Due >= g.last[i]-b.Length)
}

// Add puts i and its predecessors before j and its successors.
func (g *Graph) Add(jobs []Job, i, j int) {
	link := func(h, k int) {
		g.after[h*g.words+k/64] |= 1 << (k % 64)
		g.before[k*g.words+h/64] |= 1 << (h % 64)
		g.first[k] += jobs[h].Length
		g.last[h] -= jobs[k].Length
	}
	extend := func(h int) {
		link(h, j)
		for k := range g.difference(g.after, j, h) {
			link(h, k)
		}
	}
	for h := range g.difference(g.before, i, j) {
		extend(h)
	}
	extend(i)
}

// difference yields the members of one row of a matrix that another row, if not -1, lacks.
func (g *Graph) difference(matrix []uint64, row, other int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for w := range g.words {
			word := matrix[row*g.words+w]
			if other >= 0 {
				word &^= matrix[other*g.words+w]
			}
			for ; word != 0; word &= word - 1 {
				if !yield(w*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// Precedes reports whether job i comes before job j.
func (g *Graph) Precedes(i, j int) bool {
	return g.words > 0 && g.after[i*g.words+j/64]>>(j%64)&1 != 0
}

// Successors yields all the jobs that come after j, by number.
func (g *Graph) Successors(j int) iter.Seq[int] { return g.difference(g.after, j, -1) }

// Predecessors yields all the jobs that come before j, by number.
func (g *Graph) Predecessors(j int) iter.Seq[int] { return g.difference(g.before, j, -1) }

// Ends returns the first and the last time at which job j can end in a
// sequence that respects the graph and never idles.
func (g *Graph) Ends(j int) (first, last int64) { return g.start + g.first[j], g.start + g.last[j] }

// Window is [Graph.Ends] counted from the start of the problem.
func (g *Graph) Window(j int) (first, last int64) { return g.first[j], g.last[j] }
