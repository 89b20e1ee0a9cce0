package dantzigwolfe

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/relax/dual"
)

// An Ascender is the [rowgen.Engine] that needs no LP solver: a dual optimiser
// alone maximises the Lagrangian, and the mix of the solutions that it met stands
// in for the LP's point. With a [rowgen.Loop] that is relax-and-cut (Lucena 2005).
type Ascender struct {
	Decomposition *Decomposition
	Optimiser     dual.Optimiser
	// Target is as in [Ascent].
	Target int64
}

// Solve implements [rowgen.Engine].
func (a Ascender) Solve(ctx context.Context, node rowgen.Node, effort rowgen.Effort) (rowgen.Outcome, error) {
	l := a.Decomposition.At(node, nil)
	warm, _ := node.Warm.(*warmStart)
	start, _ := l.resume(warm)
	var points []*solution
	best, prices, err := l.Ascend(ctx, Ascent{Optimiser: a.Optimiser, Start: start, Target: a.Target, Observe: func(best rowgen.Bound, improved bool) bool {
		if best.Safe == model.Infinity {
			return false
		}
		if points = append(points, l.withDirect(l.solution)); improved && effort.Trace != nil {
			effort.Trace(best.Iterations, best.Value)
		}
		return best.Safe < effort.Cutoff && !a.reached(best)
	}})
	outcome := rowgen.Outcome{Bound: best, Estimate: best.Value}
	if outcome.Converged = best.Converged || a.reached(best); err != nil || !best.Converged || a.reached(best) {
		return outcome, err
	}
	outcome.Values, outcome.Warm = l.mixed(points), l.warmStart(prices, nil)
	return outcome, nil
}

// reached reports whether the bound can rise no further, as there is no solution or one costs as much.
func (a Ascender) reached(best rowgen.Bound) bool {
	return best.Safe == model.Infinity || (best.Safe >= a.Target && best.Value >= float64(a.Target)-1e-6)
}

// Fix implements [rowgen.Engine], and narrows nothing.
func (Ascender) Fix(context.Context, rowgen.Node, int64) error { return nil }

// Restrict implements [rowgen.Engine].
func (Ascender) Restrict(_, _ []float64) {}

// Close implements [rowgen.Engine].
func (Ascender) Close() {}

// withDirect returns a solution together with the last evaluation's direct columns.
func (l *Lagrangian) withDirect(inner *solution) *solution {
	s := &solution{slices.Clip(inner.columns), slices.Clip(inner.values)}
	for k, j := range l.direct {
		if value := l.directValue(k); value != 0 {
			s.add(int(j), value)
		}
	}
	return s
}

// mixed returns the last ascent's mix of its points or, from an optimiser that gives none, the mean of their later half.
func (l *Lagrangian) mixed(points []*solution) mip.Values {
	mix := l.mix
	for i := len(points) / 2; l.mix == nil && i < len(points); i++ {
		mix = append(mix, dual.Share{Solution: i, Weight: 1 / float64(len(points)-len(points)/2)})
	}
	values := make(mip.Values, len(l.costs))
	for _, share := range mix {
		s := points[share.Solution]
		for k, j := range s.columns {
			values[j] += share.Weight * s.values[k]
		}
	}
	return values
}
