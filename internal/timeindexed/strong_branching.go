package timeindexed

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/relax/dual"
)

// A Probe is what strong branching has learnt about a candidate.
type Probe struct {
	Candidate Candidate
	// Values estimates the dual on each [Side]. It is not a bound.
	Values [2]float64

	parent   *Arcs
	children [2]*Arcs // without graphs of their own
}

// StrongBranch gives the dual of each side of each candidate a few iterations, and yields
// the results in turn. The two sides run at once whenever threads returns more than one.
// The network may not change meanwhile.
func (a *Arcs) StrongBranch(ctx context.Context, candidates []Candidate, iterations int, threads func() int) iter.Seq[Probe] {
	return func(yield func(Probe) bool) {
		var spaces []*workspace // each with the parent's single-precision graph
		defer func() {
			for _, w := range spaces {
				w.giveBack()
			}
		}()
		for _, candidate := range candidates {
			probe, workers := Probe{Candidate: candidate, parent: a}, min(2, threads())
			for len(spaces) < workers {
				w := borrowWorkspace()
				spaces = append(spaces, w)
				(&arcsDual{Arcs: a, w: w}).load(&a.graph)
			}
			budget.Fork(workers, len(probe.children), func(side int) {
				child := a.child(candidate, Side(side))
				probe.children[side], probe.Values[side] = child, child.estimate(ctx, &a.graph, spaces[side%workers], iterations)
			})
			if !yield(probe) {
				return
			}
		}
	}
}

// child returns one side of a branching, as yet without a graph.
func (a *Arcs) child(candidate Candidate, side Side) *Arcs {
	child := &Arcs{subproblem: a.clone(), support: a.support, duals: a.duals.Clone(), windows: slices.Clone(a.windows)}
	child.known = a.knownOn(candidate, side)
	window, later := &child.windows[candidate.Job], int32(a.layout.Slot(candidate.End+1))
	if side == Early {
		window.last, child.duals.Leave[candidate.Job] = min(window.last, later-1), starts.Unreachable
	} else {
		window.first = max(window.first, later)
	}
	child.checkHeld(branching, child.windowsLack)
	child.propagatePrecedence()
	child.checkHeld(propagation, child.windowsLack)
	return child
}

// estimate improves a child's multipliers on its parent's graph, which w holds in single
// precision, and returns the value reached, at most the cutoff.
func (a *Arcs) estimate(ctx context.Context, parent *graph, w *workspace, iterations int) float64 {
	if a.floats {
		defer w.floats.restore(w.floats.confine(parent, a.windows))
	}
	belowCutoff := func(_ int, value float64, _ bool) bool { return value < float64(a.cutoff) }
	problem := a.dualProblem(&arcsDual{Arcs: a, w: w, loaded: parent}, w)
	result := dual.Maximise(ctx, problem, dual.Settings{Optimiser: dual.Bundle{}, MaxIterations: iterations, Observe: belowCutoff})
	if !math.IsInf(result.Value, 0) {
		a.multipliers, a.support = result.Multipliers, w.paths.pick(result.Mix)
	}
	return min(result.Value, float64(a.cutoff))
}

// Branch returns, once, the network of each [Side]. It makes their graphs from the
// parent's by reduced-cost fixing, at the multipliers that the probe reached.
func (p Probe) Branch(threads int) [2]*Arcs {
	budget.Fork(threads, len(p.children), func(side int) {
		w := borrowWorkspace()
		defer w.giveBack()
		p.children[side].fixByReducedCost(&p.parent.graph, w)
	})
	return p.children
}
