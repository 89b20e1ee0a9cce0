// Package rowgen solves the relaxation of a model whose rows come on demand. An
// [Engine] solves it over the rows that it is given, by LP or by column
// generation; a [Loop] asks the separators for more. Every bound is recomputed
// from multipliers, and owes nothing to a solver's tolerances.
package rowgen

import (
	"context"
	"math"

	"github.com/takt-solver/takt/internal/safe"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// A Bound is what a relaxation proved.
type Bound struct {
	Value float64
	// Safe is an integer that no solution undercuts, and [model.Infinity] if there is none.
	Safe       int64
	Converged  bool
	Iterations int
}

// The bounds of a computation that was stopped before it began, and of an infeasible problem.
var (
	Nothing    = Rounded(math.Inf(-1), 0)
	Infeasible = Bound{Value: math.Inf(1), Safe: model.Infinity, Converged: true}
)

// Rounded returns the bound for a value added up from terms whose absolute values total at most magnitude.
func Rounded(value, magnitude float64) Bound {
	return Bound{Value: value, Safe: safe.Ceil(value, magnitude)}
}

// Raise takes in another bound on the same problem.
func (b *Bound) Raise(other Bound) {
	b.Value, b.Safe = max(b.Value, other.Value), max(b.Safe, other.Safe)
}

// A Node is a part of the model's solutions.
type Node struct {
	// Lower and Upper bound the columns, within the model's own bounds.
	Lower, Upper []float64
	// Rows come on top of the model's. Engines know a row by its address.
	Rows []*mip.Row
	// Warm is [Outcome.Warm] of a similar node, or nil.
	Warm any
}

// An Effort says how far to go. The zero Effort is not useful: set Cutoff.
type Effort struct {
	// Cutoff is the bound beyond which the caller has no interest, or [model.Infinity].
	Cutoff int64
	// SafeOnly allows the engine to stop once [Bound.Safe] can rise no further.
	SafeOnly bool
	// Trial asks for a quick estimate, as in strong branching.
	Trial bool
	// Rough accepts values that miss the rows by up to [Roughness].
	Rough bool
	// Central prefers multipliers from the interior of the optimal face, which fix
	// more variables, to a vertex and a warm start.
	Central bool
	// Trace, if set, hears of each rise of the bound.
	Trace func(iteration int, value float64)
}

// An Outcome is what an [Engine] found at a node.
type Outcome struct {
	Bound
	// Estimate guesses the relaxation's value if the bound has not converged.
	Estimate float64
	// Values solves the relaxation. It is nil if the engine stopped sooner.
	Values mip.Values
	// Rough says that the values may miss the rows by up to [Roughness].
	Rough bool
	Warm  any
}

// Roughness is how far from a row's limits the point of a dual optimiser may be,
// and still guide cuts and branching in place of the LP's.
const Roughness = 0.02

// An Engine solves the relaxation of one model at node after node. If ctx ends,
// its methods return what they know and no error.
type Engine interface {
	Solve(ctx context.Context, node Node, effort Effort) (Outcome, error)
	// Fix narrows the bounds of the node last solved, in place, by reduced costs.
	// It keeps every integer solution that costs less than cutoff.
	Fix(ctx context.Context, node Node, cutoff int64) error
	// Restrict promises that every later node lies within these bounds. It may
	// make earlier warm starts useless.
	Restrict(lower, upper []float64)
	Close()
}

// Slack returns how far a value with the given magnitude, as for [Rounded], may
// rise before it proves that nothing costs less than cutoff.
func Slack(value, magnitude float64, cutoff int64) float64 {
	if cutoff == model.Infinity {
		return math.Inf(1)
	}
	return float64(cutoff-1) - value + 1e-6 + 1e-10*max(magnitude, math.Abs(float64(cutoff)))
}

// Narrow keeps an integer column to the values at which its reduced cost adds no
// more than slack. The terms of the reduced cost total spread in absolute value.
func (n Node) Narrow(column int32, reduced, spread, slack float64) {
	rate := math.Abs(reduced) - 1e-11*spread
	if rate <= 0 || slack < 0 {
		return
	}
	if steps := math.Floor(slack / rate); reduced > 0 {
		n.Upper[column] = min(n.Upper[column], n.Lower[column]+steps)
	} else {
		n.Lower[column] = max(n.Lower[column], n.Upper[column]-steps)
	}
}
