package combinatorial

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

var convexCosts = (problem.ConvexCosts | problem.InterchangeableMachines).Check

// NoRelease releases every job with the first, and gives the shortest job left
// to the machine that is free first. That minimises the sum of the first i
// completion times for every i, so the bound extends to weights. Under due
// dates it bounds lateness, and is weak. It takes O(n log n) time.
//
// Reference: Yalaoui and Chu 2006, proposition 1; Baptiste, Jouglet and Savourey
// 2008, sections 2.1 and 2.3.
var NoRelease relax.Relaxation = relax.Func{
	Name:    "no-release",
	Doc:     "all jobs released with the first, then shortest first",
	Source:  baptiste + "2.1; Yalaoui 2006, 3",
	Fits:    convexCosts,
	Compute: pooled(noRelease),
}

// NoReleaseSubsets applies [NoRelease] separately to the jobs released before
// some time and to the rest, and takes the best such time. It takes O(n²) time.
//
// Reference: Baptiste, Jouglet and Savourey 2008, sections 2.2 and 2.3.
var NoReleaseSubsets relax.Relaxation = relax.Func{
	Name:    "no-release-subsets",
	Doc:     "no-release on the early and the late jobs apart, at the best cut",
	Source:  baptiste + "2.2",
	Fits:    convexCosts,
	Compute: pooled(noReleaseSubsets),
}

func noRelease(_ context.Context, w *workspace) (int64, bool) {
	w.byLength = container.Order(w.byLength, w.length)
	w.ends = w.shortestFirst(w.ends[:0], slices.Min(w.release), model.Infinity)
	return w.costs.Linear(w.ends), true
}

func noReleaseSubsets(ctx context.Context, w *workspace) (int64, bool) {
	best, _ := noRelease(ctx, w)
	first := slices.Min(w.release)
	cut := first
	for _, j := range w.releaseOrder() {
		if w.release[j] == cut {
			continue
		}
		if best >= w.enough || w.interrupted(ctx) {
			return best, false
		}
		cut = w.release[j]
		w.scratch = w.shortestFirst(w.scratch[:0], first, cut)
		w.spare = w.shortestFirst(w.spare[:0], cut, model.Infinity)
		merge(w.ends, w.scratch, w.spare)
		best = max(best, w.costs.Linear(w.ends))
	}
	return best, true
}

// shortestFirst schedules the jobs released in [from, until) as if all were
// released at from, and appends their ends to an empty list. The ends ascend,
// so they queue up as the next free times and no heap is needed.
func (w *workspace) shortestFirst(ends []int64, from, until int64) []int64 {
	unused, reused := w.machines.Ready, 0
	for _, j := range w.byLength {
		if w.release[j] < from || w.release[j] >= until {
			continue
		}
		var start int64
		if len(unused) > 0 && (reused == len(ends) || unused[0] <= ends[reused]) {
			start, unused = max(from, unused[0]), unused[1:]
		} else {
			start = ends[reused]
			reused++
		}
		ends = append(ends, start+w.length[j])
	}
	return ends
}

// merge fills merged with the values of two ascending lists, in order.
func merge(merged, a, b []int64) {
	for i := range merged {
		if len(b) == 0 || (len(a) > 0 && a[0] <= b[0]) {
			merged[i], a = a[0], a[1:]
		} else {
			merged[i], b = b[0], b[1:]
		}
	}
}
