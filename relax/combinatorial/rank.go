package combinatorial

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/internal/rank"
)

// The rank bounds find, for each i, a whole time before which no schedule ends
// i jobs, and then deal those times out to the jobs at the least cost. They fit
// every named sum of costs, and leave out earliness.
//
// Reference: Baptiste, Jouglet and Savourey 2008, section 4.
var (
	// RankRP takes the i-th least sum of release and processing time. It takes
	// O(n log n) time, and is strong only where jobs seldom wait.
	RankRP = ranking("rank-rp", "i-th end from release plus processing time", "4.2", raiseToFirstEnds)

	// RankSPT takes the time that all machines together need for the i shortest
	// jobs, from the first release. It takes O(n log n) time.
	RankSPT = ranking("rank-spt", "i-th end from the work of the i shortest jobs", "4.2", raiseToShortestWork)

	// RankSplit lets a job be interrupted and run on several machines at once.
	// Serving the shortest remainder first is then best for every i (Yalaoui
	// and Chu 2006, property 8). It takes O(n log n) time.
	RankSplit = ranking("rank-split", "i-th end when jobs may be split, shortest remainder first",
		"4.3; Yalaoui 2006, 3", raiseToSplitEnds)

	// HornResort relaxes Horn's condition for ending i jobs with interruptions:
	// after each release date it counts the i least amounts of work left, be
	// they of different jobs each time. It takes O(n²) time and O(n) memory.
	HornResort = ranking("horn-resort", "i-th end from Horn's condition, with each release's least work", "4.4.2", raiseToHornEnds)

	// RankCombo takes for each i the better of [RankSplit] and [HornResort].
	RankCombo = ranking("rank-combo", "each i-th end from the better of rank-split and horn-resort", "4.5", raiseToSplitEnds, raiseToHornEnds)
)

// A rankRule raises the workspace's ends, keeps them ascending, and reports
// whether it ran to its end.
type rankRule func(context.Context, *workspace) bool

func ranking(name, doc, section string, rules ...rankRule) relax.Relaxation {
	return relax.Func{
		Name: name, Doc: doc, Source: baptiste + section, Fits: rank.Supports,
		Compute: pooled(func(ctx context.Context, w *workspace) (int64, bool) {
			finished := true
			for _, raise := range rules {
				finished = raise(ctx, w) && finished
			}
			return w.costs.Bound(w.ends), finished
		}),
	}
}

func raiseToFirstEnds(_ context.Context, w *workspace) bool {
	w.byFirstEnd = container.Order(w.byFirstEnd, w.firstEnd)
	for i, j := range w.byFirstEnd {
		w.ends[i] = max(w.ends[i], w.firstEnd[j])
	}
	return true
}

func raiseToShortestWork(_ context.Context, w *workspace) bool {
	w.byLength = container.Order(w.byLength, w.length)
	work := w.machines.WorkBy(slices.Min(w.release))
	for i, j := range w.byLength {
		work += w.length[j]
		w.ends[i] = max(w.ends[i], w.machines.TimeFor(work))
	}
	return true
}

// raiseToSplitEnds runs one machine on the clock of package capacity.
func raiseToSplitEnds(_ context.Context, w *workspace) bool {
	w.waiting = w.waiting[:0]
	var now int64
	ended := 0
	runUntil := func(next int64) {
		for len(w.waiting) > 0 && now+w.waiting[0].Key <= next {
			now += w.waiting.Pop().Key
			w.ends[ended] = max(w.ends[ended], w.machines.TimeFor(now))
			ended++
		}
		if len(w.waiting) > 0 {
			w.waiting[0].Key -= next - now
		}
		now = next
	}
	for _, j := range w.releaseOrder() {
		runUntil(w.machines.WorkBy(w.release[j]))
		w.waiting.Push(w.length[j], 0, struct{}{})
	}
	runUntil(2 * model.Infinity)
	return true
}
