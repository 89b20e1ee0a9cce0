// Package lp holds the bounds that come from a formulation and a solver: its LP,
// with cuts or without, its Lagrangian relaxation and its column generation, and
// the bounds from Horn's theorem. They need HiGHS. A program that is solved whole
// goes to the solver in [relax.Hint]; one that grows stays warm in this process.
package lp

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/internal/hooks"
	"github.com/takt-solver/takt/internal/rowgen"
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

// TimeIndexedCuts is [TimeIndexed] with the interval cuts of the time-indexed formulations.
//
// Reference: Sousa and Wolsey 1992; van den Akker, van Hoesel and Savelsbergh 1999.
var TimeIndexedCuts relax.Relaxation = func() relax.Func {
	r := Cuts(formulations.ArcFlow)
	r.Name, r.Doc, r.Source = "ti-cuts", "the time-indexed LP with separated cuts", "Sousa 1992; van den Akker 1999"
	return r
}()

// Bounds returns the bounds that a formulation gives: [Linear]; [Lagrangian] and
// [ColumnGeneration] if it marks rows as relaxed; and [Cuts] if it has any. One
// that is BoundOnly gives none.
func Bounds(f formulations.Formulation) []relax.Relaxation {
	if f.BoundOnly {
		return nil
	}
	bounds := []relax.Relaxation{Linear(f)}
	if len(f.Relaxed) > 0 {
		bounds = append(bounds, Lagrangian(f), ColumnGeneration(f))
	}
	if f.HasCuts {
		bounds = append(bounds, Cuts(f))
	}
	return bounds
}

// Linear returns the formulation's LP bound, with all its lazy rows, under its name and "-lp".
//
// Safe owes nothing to the solver's tolerances: it is recomputed from the duals,
// and so is a verdict of infeasibility. That takes finite bounds on the
// variables; without them Safe may fall back to [model.Instance.AloneBound].
// A model too large for the memory limit is skipped with its size.
func Linear(f formulations.Formulation) relax.Func {
	return compiling(f, "-lp", "the LP relaxation of "+f.Name, func(ctx context.Context, p *hooks.Program, hint relax.Hint) (relax.Bound, error) {
		if len(p.Hooks.Lazy) == 0 {
			return solveLinear(ctx, solverOf(hint), p.Problem, f.Algorithm)
		}
		bound, _, err := generateRows(ctx, p, rowgen.NewLP(p.Problem, f.Algorithm), hint, rowgen.Patience{})
		return bound, err
	})
}

// Cuts returns [Linear] with the formulation's cuts, under its name and "-cuts".
// It separates until no cut is broken, or twenty rounds in a row gain next to nothing.
func Cuts(f formulations.Formulation) relax.Func {
	return compiling(f, "-cuts", "the LP relaxation of "+f.Name+", with its cuts", func(ctx context.Context, p *hooks.Program, hint relax.Hint) (relax.Bound, error) {
		bound, _, err := generateRows(ctx, p, rowgen.NewLP(p.Problem, f.Algorithm), hint, rowgen.Patience{Rounds: math.MaxInt, Stalls: 20, Gain: 1e-3})
		return bound, err
	})
}

// generateRows runs an engine with the program's separators, and closes it. It returns the rows that bind.
func generateRows(ctx context.Context, p *hooks.Program, engine rowgen.Engine, hint relax.Hint, patience rowgen.Patience) (relax.Bound, []*mip.Row, error) {
	defer engine.Close()
	effort := rowgen.Effort{Cutoff: model.Infinity, Trace: hint.Trace}
	if hint.Prune {
		effort.Cutoff = hint.Cutoff.Or(model.Infinity)
	}
	node := &rowgen.Node{Lower: p.Problem.Lower, Upper: p.Problem.Upper}
	outcome, err := rowgen.Loop{Engine: engine, Pool: rowgen.NewPool(p)}.Solve(ctx, node, 0, effort, patience)
	if err != nil {
		return nothing, nil, err
	}
	return boundOf(outcome.Bound), node.Rows, nil
}

func boundOf(b rowgen.Bound) relax.Bound {
	bound := relax.Bound{Status: relax.Stopped, Value: b.Value, Safe: b.Safe, Iterations: b.Iterations}
	if b.Safe == model.Infinity {
		bound.Status = relax.Infeasible
	} else if b.Converged {
		bound.Status = relax.Converged
	}
	return bound
}

// compiling returns the relaxation that applies compute to the formulation's model.
func compiling(f formulations.Formulation, suffix, doc string, compute func(context.Context, *hooks.Program, relax.Hint) (relax.Bound, error)) relax.Func {
	return relax.Func{
		Name: f.Name + suffix, Doc: doc, Source: f.Source, Handles: f.Handles, Fits: f.Solves,
		Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
			bound := nothing
			compiled, err := f.Compile(ctx, inst, hint.Memory())
			if err == nil {
				bound, err = compute(ctx, &hooks.Program{Name: f.Name, Model: compiled.Model, Problem: compiled.Problem, Hooks: compiled.Hooks}, hint)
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

// solveLinear bounds the problem by its LP relaxation.
func solveLinear(ctx context.Context, solver mip.Solver, p *mip.Problem, algorithm mip.Algorithm) (relax.Bound, error) {
	bound, _, err := rowgen.SolveWhole(ctx, solver, p, algorithm)
	return boundOf(bound), err
}

func solverOf(hint relax.Hint) mip.Solver { return cmp.Or[mip.Solver](hint.Solver, highs.Solver{}) }
