// Package lp holds the bounds that come from a formulation and a solver: the
// linear and the Lagrangian relaxation of any formulation, and the bounds from
// Horn's theorem. They need HiGHS, or another solver in [relax.Hint].
package lp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
	"github.com/takt-solver/takt/relax"
)

// TimeIndexed is the whole time-indexed LP at HiGHS's best setting: written as
// a flow, and solved by the interior-point method.
//
// Reference: Baptiste, Jouglet and Savourey 2008, section 5.1.
var TimeIndexed relax.Relaxation = func() relax.Func {
	r := Linear(formulations.ArcFlow)
	r.Name, r.Doc, r.Source = "ti-lp", "the whole time-indexed LP, by HiGHS", "Baptiste 2008, 5.1"
	return r
}()

// Bounds returns the bounds that a formulation gives: [Linear], and
// [Lagrangian] if it marks rows as relaxed. One that is BoundOnly gives none.
func Bounds(f formulations.Formulation) []relax.Relaxation {
	switch {
	case f.BoundOnly:
		return nil
	case len(f.Relaxed) == 0:
		return []relax.Relaxation{Linear(f)}
	}
	return []relax.Relaxation{Linear(f), Lagrangian(f)}
}

// Linear returns the formulation's LP bound, under its name and "-lp".
//
// Safe owes nothing to the solver's tolerances: it is recomputed from the duals,
// and so is a verdict of infeasibility. That takes finite bounds on the
// variables; without them Safe may fall back to [model.Instance.AloneBound].
// A model too large for the memory limit is skipped with its size.
func Linear(f formulations.Formulation) relax.Func {
	return compiling(f, "-lp", "the LP relaxation of "+f.Name, func(ctx context.Context, c *formulations.Compiled, hint relax.Hint) (relax.Bound, error) {
		bound, _, err := solveLinear(ctx, solverOf(hint), c.Problem, f.Algorithm)
		return bound, err
	})
}

// compiling returns the relaxation that applies compute to the formulation's model.
func compiling(f formulations.Formulation, suffix, doc string, compute func(context.Context, *formulations.Compiled, relax.Hint) (relax.Bound, error)) relax.Func {
	return relax.Func{
		Name: f.Name + suffix, Doc: doc, Source: f.Source, Handles: f.Handles, Fits: f.Solves,
		Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
			bound := nothing
			compiled, err := f.Compile(ctx, inst, hint.Memory())
			if err == nil {
				bound, err = compute(ctx, compiled, hint)
			}
			return finish(ctx, inst, bound, err)
		},
	}
}

// nothing is the bound of a computation that was stopped before it began.
var nothing = relax.Rounded(relax.Stopped, math.Inf(-1), 0)

// finish sorts errors into skips, stops and failures, and props an unfinished
// result up with what each job costs alone.
func finish(ctx context.Context, inst *model.Instance, bound relax.Bound, err error) (relax.Bound, error) {
	var tooLarge *formulations.TooLargeError
	switch {
	case errors.As(err, &tooLarge):
		return relax.Skip(err.Error()), nil
	case err != nil && !errors.Is(err, ctx.Err()):
		return relax.Bound{}, err
	}
	alone := relax.Exact(inst.AloneBound())
	if alone.Status == relax.Infeasible {
		return alone, nil
	}
	switch {
	case bound.Status == relax.Stopped:
		bound.Value, bound.Safe = max(bound.Value, alone.Value), max(bound.Safe, alone.Safe)
	case bound.Safe == nothing.Safe:
		bound.Safe = alone.Safe
	}
	return bound, nil
}

// solveLinear bounds the problem by its LP relaxation, and returns the duals if it converged.
func solveLinear(ctx context.Context, solver mip.Solver, p *mip.Problem, algorithm mip.Algorithm) (relax.Bound, []float64, error) {
	scaled, unit := withModestCosts(p)
	solution, err := solver.Solve(ctx, scaled, mip.Settings{Algorithm: algorithm})
	switch {
	case err != nil:
		return nothing, nil, err
	case solution.Status == mip.Unbounded:
		return nothing, nil, errors.New("the LP is unbounded")
	case solution.Status == mip.Infeasible:
		bound, err := refute(ctx, solver, p, algorithm)
		return bound, nil, err
	}
	floats.Scale(unit, solution.Duals)
	value, magnitude := p.DualBound(solution.Duals)
	bound := relax.Rounded(relax.Stopped, value, magnitude)
	bound.Iterations = solution.Iterations
	if solution.Status == mip.Optimal {
		if bound.Status = relax.Converged; math.IsInf(value, -1) {
			bound.Value = unit * solution.Objective
		}
	}
	return bound, solution.Duals, nil
}

// withModestCosts returns the LP with its costs in a unit, a power of two, at
// which they suit a solver's absolute tolerances.
func withModestCosts(p *mip.Problem) (scaled *mip.Problem, unit float64) {
	const modest = 1 << 24
	_, excess := math.Frexp(floats.Norm(p.Cost, math.Inf(1)) / modest)
	scaled, unit = p.Relaxed(), math.Ldexp(1, max(0, excess))
	if unit > 1 {
		scaled.Offset, scaled.Cost = p.Offset/unit, floats.ScaleTo(make([]float64, len(p.Cost)), 1/unit, p.Cost)
	}
	return scaled, unit
}

// refute confirms that the LP is infeasible. The duals of the least total
// violation of its rows must bound the objective 0 above 0, as in Farkas's lemma.
func refute(ctx context.Context, solver mip.Solver, p *mip.Problem, algorithm mip.Algorithm) (relax.Bound, error) {
	free := *p.Relaxed()
	free.Offset, free.Cost = 0, make([]float64, len(p.Cost))
	solution, err := solver.Solve(ctx, elastic(&free), mip.Settings{Algorithm: algorithm})
	if err != nil {
		return nothing, fmt.Errorf("confirming that the LP is infeasible: %w", err)
	}
	if value, magnitude := free.DualBound(solution.Duals); value > 1e-11*magnitude {
		return relax.Exact(model.Infinity), nil
	}
	return nothing, nil
}

// elastic returns the LP in which each row may be missed, either way, at a cost of 1 a unit.
func elastic(p *mip.Problem) *mip.Problem {
	e := &mip.Problem{RowLower: p.RowLower, RowUpper: p.RowUpper, RowStart: []int32{0}}
	e.Cost, e.Lower, e.Upper = append(e.Cost, p.Cost...), append(e.Lower, p.Lower...), append(e.Upper, p.Upper...)
	for i := range p.RowLower {
		columns, coefficients := p.Row(i)
		slack := int32(len(e.Cost))
		e.Cost, e.Lower, e.Upper = append(e.Cost, 1, 1), append(e.Lower, 0, 0), append(e.Upper, math.Inf(1), math.Inf(1))
		e.Column = append(append(e.Column, columns...), slack, slack+1)
		e.Coefficient = append(append(e.Coefficient, coefficients...), 1, -1)
		e.RowStart = append(e.RowStart, int32(len(e.Column)))
	}
	return e
}

func solverOf(hint relax.Hint) mip.Solver { return cmp.Or[mip.Solver](hint.Solver, highs.Solver{}) }
