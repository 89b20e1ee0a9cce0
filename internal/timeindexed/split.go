package timeindexed

import (
	"cmp"
	"context"
	"iter"
	"math"
	"slices"
	"sort"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/relax/dual"
)

// A Split divides schedules into those in which Job ends by End, and those in
// which it ends later or is rejected.
type Split struct {
	Job int
	End int64
	// Moves holds how far each side forces the job from where the relaxed
	// solution has it, in time weighted by share: first the early side, then the late.
	Moves [2]float64
}

// Splits returns, for a paired network that is not closed, the best split of each
// job that the relaxed solution spreads over time, the widest first. If there is
// none it halves the widest window, and it returns nil only if every job is settled.
func (n *Network) Splits() []Split {
	var splits []Split
	for visits := range n.relaxed.byJob {
		if split, ok := n.splitOf(visits); ok {
			splits = append(splits, split)
		}
	}
	slices.SortStableFunc(splits, func(a, b Split) int { return cmp.Compare(b.Moves[0]*b.Moves[1], a.Moves[0]*a.Moves[1]) })
	if len(splits) > 0 {
		return splits
	}
	widest := int32(0)
	for j, s := range n.spans[:n.n] {
		width := s.last - s.first
		if !n.compulsory(int32(j)) {
			width++
		}
		if s.first <= s.last && width > widest {
			widest, splits = width, []Split{{Job: j, End: n.layout.Time(int(s.first + (s.last-s.first)/2)), Moves: [2]float64{1, 1}}}
		}
	}
	return splits
}

// timeWeight is what a unit of time counts for, beside a unit of cost, in the distance that a split moves a job.
const timeWeight = 0.01

// splitOf cuts a job's distribution where both sides move it most. Distance is
// the change in the job's own cost along the way, plus a little for the time: a
// job that moves for free rarely moves the bound. A rejected share counts as one
// more end, past the window.
func (n *Network) splitOf(visits []visit) (best Split, ok bool) {
	job := int(visits[0].job)
	s := n.spans[job]
	if s.last < s.first {
		return Split{}, false
	}
	first, last := n.layout.Time(int(s.first)), n.layout.Time(int(s.last))
	distance := func(from, to int64) float64 {
		if to > last {
			return math.Abs(float64(starts.LeaveCost(n.inst, job)-n.cost(job, from))) + 1
		}
		return math.Abs(float64(n.cost(job, to)-n.cost(job, from))) + timeWeight*float64(to-from)
	}
	visits = slices.DeleteFunc(slices.Clone(visits), func(v visit) bool { return v.end < first || v.end > last })
	total := totalWeight(visits)
	if !n.compulsory(int32(job)) && total < 0.99 {
		visits, total = append(visits, visit{last + 1, int32(job), float32(1 - total)}), 1
	}
	// Cutting between two ends moves each side to the far edge of the gap at best.
	var late, early, before float64 // the moves of the shares after and before the cut
	for i, after := len(visits)-1, 0.0; i > 0; i-- {
		after += float64(visits[i].weight)
		late += after * distance(visits[i-1].end, visits[i].end)
	}
	for i := 1; i < len(visits); i++ {
		from, to := visits[i-1].end, visits[i].end
		before += float64(visits[i-1].weight)
		after, gap := total-before, distance(from, to)
		late -= after * gap
		share := max(0, min(1, (late+after*gap)/(2*after*gap)-early/(2*before*gap)))
		moves := [2]float64{late + after*gap*(1-share), early + before*gap*share}
		if min(before, after) > 0.02 && moves[0]*moves[1] > best.Moves[0]*best.Moves[1] {
			best, ok = Split{Job: job, End: n.partWay(job, from, to, last, share), Moves: moves}, true
		}
		early += before * gap
	}
	return best, ok
}

// partWay returns an end from one up to, but not at, another, by which the given share of the cost between them is reached.
func (n *Network) partWay(job int, from, to, last int64, share float64) int64 {
	if to > last {
		return last
	}
	low, high := n.cost(job, from), n.cost(job, to)
	if high <= low {
		return min(to-1, from+int64(share*float64(to-from)))
	}
	goal := low + int64(share*float64(high-low))
	return from + int64(sort.Search(int(to-1-from), func(k int) bool { return n.cost(job, from+int64(k)+1) > goal }))
}

// side returns a network without a graph for one side of a split.
func (n *Network) side(split Split, side int) *Network {
	child := &Network{
		problem: n.problem, memory: n.memory, cutoff: n.cutoff, bound: n.bound, support: n.support, relaxed: n.relaxed,
		multipliers: slices.Clone(n.multipliers), duals: n.duals.Clone(), spans: slices.Clone(n.spans),
	}
	s, later := &child.spans[split.Job], int32(n.layout.Slot(split.End+1))
	if side == 0 {
		s.last, child.duals.Leave[split.Job] = min(s.last, later-1), starts.Unreachable
	} else {
		s.first = max(s.first, later)
	}
	child.orderSpans()
	return child
}

// A Trial is a guess at what the two sides of a split will prove.
type Trial struct {
	// Values estimates the dual on the early and the late side. It is not a bound.
	Values [2]float64

	parent *Network
	sides  [2]*Network
}

// Try gives each side of each split a few iterations, and yields the trials in
// turn. The sides run at once whenever threads returns more than one. The network
// may not change meanwhile.
func (n *Network) Try(ctx context.Context, splits []Split, iterations int, threads func() int) iter.Seq2[Split, Trial] {
	return func(yield func(Split, Trial) bool) {
		var spaces []*workspace
		defer func() {
			for _, w := range spaces {
				w.giveBack()
			}
		}()
		for _, split := range splits {
			trial, hands := Trial{parent: n}, min(2, threads())
			for len(spaces) < hands {
				spaces = append(spaces, borrowWorkspace())
				(&graphForm{Network: n, w: spaces[len(spaces)-1]}).draw(&n.graph)
			}
			inParts(hands, len(trial.sides), func(side int) {
				child, w := n.side(split, side), spaces[side%hands]
				trial.sides[side], trial.Values[side] = child, child.probe(ctx, &graphForm{child, w, &n.graph}, iterations)
			})
			if !yield(split, trial) {
				return
			}
		}
	}
}

// probe improves the multipliers on a sketch and returns the value reached, at most the cutoff.
func (n *Network) probe(ctx context.Context, f *graphForm, iterations int) float64 {
	defer f.w.sketch.restore(f.w.sketch.confine(f.drawn, n.spans))
	f.w.paths.reset()
	problem := n.dualOf(f, f.w)
	problem.Known = f.known()
	result := dual.Maximise(ctx, problem, dual.Settings{Optimiser: dual.Bundle{}, MaxIterations: iterations, Observe: func(_ int, value float64, _ bool) bool {
		return value < float64(n.cutoff)
	}})
	if !math.IsInf(result.Value, 0) {
		n.multipliers, n.support = result.Multipliers, f.w.paths.pick(result.Mix)
	}
	return min(result.Value, float64(n.cutoff))
}

// Branch returns, once, the networks of the early and the late side.
func (t Trial) Branch(threads int) [2]*Network {
	inParts(threads, len(t.sides), func(side int) {
		w := borrowWorkspace()
		defer w.giveBack()
		t.sides[side].fix(&t.parent.graph, w)
	})
	return t.sides
}
