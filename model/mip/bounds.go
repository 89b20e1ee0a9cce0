package mip

import (
	"math"

	"github.com/takt-solver/takt/internal/duality"
)

// DualBound turns any multipliers of the rows, however inexact, into a lower
// bound on the objective by weak duality (Neumaier and Shcherbina 2004). Nil
// stands for zeros. The bound is −Inf if a reduced cost points to an infinite
// bound. It owes nothing to a solver's tolerances: its only errors are the
// roundings in adding terms whose absolute values total at most magnitude.
func (p *Problem) DualBound(duals []float64) (bound, magnitude float64) {
	priced := duality.NewObjective(p.Offset, p.Cost)
	for i, y := range duals {
		columns, coefficients := p.Row(i)
		priced.Price(y, p.RowLower[i], p.RowUpper[i], columns, coefficients)
	}
	bound, magnitude, spread := priced.Constant, priced.Magnitude, priced.Spread
	for j, cost := range priced.Reduced {
		bound += duality.Least(cost, p.Lower[j], p.Upper[j])
		// Unless rounding may have turned the sign, only one bound is in play.
		doubt := 1e-11 * spread[j]
		if cost > -doubt {
			magnitude += math.Abs(duality.Least(spread[j], p.Lower[j], 0))
		}
		if cost < doubt {
			magnitude += math.Abs(duality.Least(-spread[j], 0, p.Upper[j]))
		}
	}
	return bound, magnitude
}

// maxTrusted is the greatest coefficient, and bound of a variable, at which the
// usual integrality tolerance of 1e-6 is still worth less than one unit.
const maxTrusted = 5e5

// Margin returns a function that says how far to lower a bound that a solver
// reports for the problem before relying on it. A branch-and-bound proof has no
// certificate, so this is a rule of caution, not a theorem: the margin grows
// with the bound and the costs, and reaches one unit at a bound of 1e8 or a cost
// of 1e10. With a coefficient or a finite bound of a variable above 500,000 it
// is infinite, and then a verdict of [Infeasible] is not to be trusted either.
func (p *Problem) Margin() func(bound float64) float64 {
	fixed := 1e-5 + 1e-10*largest(p.Cost)
	if max(largest(p.Coefficient), largest(p.Lower), largest(p.Upper)) > maxTrusted {
		fixed = math.Inf(1)
	}
	offset := p.Offset
	return func(bound float64) float64 { return fixed + 1e-8*max(math.Abs(bound), math.Abs(bound-offset)) }
}

// largest returns the greatest finite absolute value.
func largest(values []float64) float64 {
	var top float64
	for _, value := range values {
		if size := math.Abs(value); size > top && !math.IsInf(size, 1) {
			top = size
		}
	}
	return top
}
