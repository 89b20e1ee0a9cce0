package rowgen

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/takt-solver/takt/model/mip"
)

var errUnbounded = errors.New("the LP is unbounded")

// SolveWhole bounds a problem by one solve of its LP relaxation, and returns the duals.
func SolveWhole(ctx context.Context, solver mip.Solver, p *mip.Problem, algorithm mip.Algorithm) (Bound, []float64, error) {
	scaled, unit := withModestCosts(p)
	solution, err := solver.Solve(ctx, scaled, mip.Settings{Algorithm: algorithm})
	switch {
	case err != nil:
		return Nothing, nil, err
	case solution.Status == mip.Unbounded:
		return Nothing, nil, errUnbounded
	case solution.Status == mip.Infeasible:
		bound, err := refute(ctx, solver, p, algorithm)
		return bound, nil, err
	}
	floats.Scale(unit, solution.Duals)
	return boundFrom(p, solution, unit), solution.Duals, nil
}

// boundFrom draws the bound from a solution whose duals, unlike its objective, are in the problem's units.
func boundFrom(p *mip.Problem, solution mip.Solution, unit float64) Bound {
	bound := Rounded(p.DualBound(solution.Duals))
	bound.Iterations, bound.Converged = solution.Iterations, solution.Status == mip.Optimal
	if bound.Converged && math.IsInf(bound.Value, -1) {
		bound.Value = unit * solution.Objective
	}
	return bound
}

// CostUnit returns the power of two in which costs of up to the given size suit a solver's absolute tolerances.
func CostUnit(size float64) float64 {
	const modest = 1 << 24
	_, excess := math.Frexp(size / modest)
	return math.Ldexp(1, max(0, excess))
}

// withModestCosts returns the LP with its costs in their [CostUnit].
func withModestCosts(p *mip.Problem) (scaled *mip.Problem, unit float64) {
	scaled, unit = p.Relaxed(), CostUnit(floats.Norm(p.Cost, math.Inf(1)))
	if unit > 1 {
		scaled.Offset, scaled.Cost = p.Offset/unit, floats.ScaleTo(make([]float64, len(p.Cost)), 1/unit, p.Cost)
	}
	return scaled, unit
}

func withoutCosts(p *mip.Problem) *mip.Problem {
	free := p.Relaxed()
	free.Offset, free.Cost = 0, make([]float64, len(p.Cost))
	return free
}

// refutes reports whether the multipliers bound the objective 0 above 0, as in Farkas's lemma.
func refutes(multipliers []float64, p *mip.Problem) bool {
	value, magnitude := withoutCosts(p).DualBound(multipliers)
	return value > 1e-11*magnitude
}

// refute confirms that the LP is infeasible, by the duals of the least total violation of its rows.
func refute(ctx context.Context, solver mip.Solver, p *mip.Problem, algorithm mip.Algorithm) (Bound, error) {
	solution, err := solver.Solve(ctx, elastic(withoutCosts(p)), mip.Settings{Algorithm: algorithm})
	if err != nil {
		return Nothing, fmt.Errorf("confirming that the LP is infeasible: %w", err)
	}
	if refutes(solution.Duals, p) {
		return Infeasible, nil
	}
	return Nothing, nil
}

// elastic returns the LP in which each row may be missed, either way, at a cost of 1 a unit.
func elastic(p *mip.Problem) *mip.Problem {
	e := &mip.Problem{Cost: slices.Clone(p.Cost), Lower: slices.Clone(p.Lower), Upper: slices.Clone(p.Upper)}
	rows := p.Rows()
	for i, row := range rows {
		slack := int32(len(e.Cost))
		e.Cost, e.Lower, e.Upper = append(e.Cost, 1, 1), append(e.Lower, 0, 0), append(e.Upper, math.Inf(1), math.Inf(1))
		rows[i].Index, rows[i].Value = append(slices.Clip(row.Index), slack, slack+1), append(slices.Clip(row.Value), 1, -1)
	}
	return e.WithRows(rows)
}
