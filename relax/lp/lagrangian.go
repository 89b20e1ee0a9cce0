package lp

import (
	"context"
	"fmt"
	"strings"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/dantzigwolfe"
	"github.com/takt-solver/takt/internal/hooks"
	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
)

// solverSteps bounds the subproblems of one Lagrangian bound if each is a MIP.
const solverSteps = 300

// Lagrangian returns the bound that moves the groups of rows named in f.Relaxed
// into the objective and minimises over the rest, in integers. It goes by the
// formulation's name and "-lagrangian".
//
// With a pricer it needs no HiGHS, and prices the lazy rows that a mix of the
// pricer's solutions breaks. Without one the
// solver takes up to 300 subproblems, and what they gain rests on its search, less
// [mip.Problem.Margin]. The multipliers then start from the LP's duals, so the bound
// is never below [Linear], and exceeds it only if the rest has fractional vertices.
func Lagrangian(f formulations.Formulation) relax.Func { return lagrangian(f, nil) }

func lagrangian(f formulations.Formulation, optimiser dual.Optimiser) relax.Func {
	doc := fmt.Sprintf("%s with its rows %s relaxed", f.Name, strings.Join(f.Relaxed, ", "))
	r := compiling(f, "-lagrangian", doc, func(ctx context.Context, p *hooks.Program, hint relax.Hint) (relax.Bound, error) {
		d, err := dantzigwolfe.New(p, f.Relaxed, solverOf(hint))
		if err != nil {
			return nothing, err
		}
		node := rowgen.Node{Lower: p.Problem.Lower, Upper: p.Problem.Upper}
		ascent, known := dantzigwolfe.Ascent{Optimiser: dual.Bundle{}, Target: hint.Cutoff.Or(model.Infinity)}, rowgen.Nothing
		if !d.HasPricer() {
			ascent.Optimiser, ascent.MaxIterations = dual.Bundle{Tolerance: 1e-5}, solverSteps
			if known, ascent.Start, err = startFromLP(ctx, p, d, &node, f.Algorithm, hint); err != nil || !known.Converged || known.Safe == model.Infinity {
				return boundOf(known), err
			}
		}
		if optimiser != nil {
			ascent.Optimiser = optimiser
		}
		if d.HasPricer() && len(p.Hooks.Lazy) > 0 {
			bound, _, err := generateRows(ctx, p, dantzigwolfe.Ascender{Decomposition: d, Optimiser: ascent.Optimiser, Target: ascent.Target}, hint, rowgen.Patience{})
			return bound, err
		}
		return ascend(ctx, d.At(node, nil), ascent, known, hint)
	})
	r.WithOptimiser = func(optimiser dual.Optimiser) relax.Relaxation { return lagrangian(f, optimiser) }
	return pricing(r)
}

// startFromLP gives the node the lazy rows that bind in the LP, and returns the
// LP's bound with the duals of the linking rows and of those.
func startFromLP(ctx context.Context, p *hooks.Program, d *dantzigwolfe.Decomposition, node *rowgen.Node, algorithm mip.Algorithm, hint relax.Hint) (bound rowgen.Bound, prices []float64, err error) {
	rows := p.Problem.Rows()
	if len(p.Hooks.Lazy) > 0 {
		if _, node.Rows, err = generateRows(ctx, p, rowgen.NewLP(p.Problem, algorithm), relax.Hint{}, rowgen.Patience{}); err != nil {
			return rowgen.Nothing, nil, err
		}
		for _, row := range node.Rows {
			rows = append(rows, *row)
		}
	}
	bound, duals, err := rowgen.SolveWhole(ctx, solverOf(hint), p.Problem.WithRows(rows), algorithm)
	if len(duals) == 0 {
		return bound, nil, err
	}
	for _, i := range d.Linking {
		prices = append(prices, duals[i])
	}
	return bound, append(prices, duals[len(p.Problem.RowLower):]...), err
}

// ascend raises a known bound by the optimiser, until it converges or meets the cutoff.
func ascend(ctx context.Context, l *dantzigwolfe.Lagrangian, ascent dantzigwolfe.Ascent, known rowgen.Bound, hint relax.Hint) (relax.Bound, error) {
	closed := func() bool {
		cutoff := hint.Cutoff
		return cutoff.Set && known.Safe >= cutoff.Value && (hint.Prune || known.Value >= float64(cutoff.Value)-1e-6)
	}
	if ascent.Start == nil {
		ascent.Start = l.Guess()
	}
	ascent.Observe = func(best rowgen.Bound, improved bool) bool {
		if known.Raise(best); improved && hint.Trace != nil && best.Safe < model.Infinity {
			hint.Trace(best.Iterations, known.Value)
		}
		return !closed()
	}
	best, _, err := l.Ascend(ctx, ascent)
	known.Iterations, known.Converged = best.Iterations, best.Converged || closed()
	return boundOf(known), err
}

// ColumnGeneration returns the Dantzig-Wolfe bound of a formulation that marks
// rows as relaxed, under its name and "-colgen". Those rows and any lazy ones are
// the master's, and its columns are solutions of the rest. Without lazy rows it
// equals the maximum of [Lagrangian]. It reports the best Lagrangian bound met in
// pricing, so it is valid when cut short. With a pricer, a dual optimiser finds the first prices.
func ColumnGeneration(f formulations.Formulation) relax.Func { return columnGeneration(f, nil) }

func columnGeneration(f formulations.Formulation, optimiser dual.Optimiser) relax.Func {
	doc := fmt.Sprintf("%s by column generation, with its rows %s in the master", f.Name, strings.Join(f.Relaxed, ", "))
	r := compiling(f, "-colgen", doc, func(ctx context.Context, p *hooks.Program, hint relax.Hint) (relax.Bound, error) {
		d, err := dantzigwolfe.New(p, f.Relaxed, solverOf(hint))
		if err != nil {
			return nothing, err
		}
		bound, _, err := generateRows(ctx, p, dantzigwolfe.NewEngine(d, optimiser, budget.ColumnMaster.Of(hint.Memory())), hint, rowgen.Patience{})
		return bound, err
	})
	r.WithOptimiser = func(optimiser dual.Optimiser) relax.Relaxation { return columnGeneration(f, optimiser) }
	return pricing(r)
}

// pricing has a bound build its model under [hooks.ForPricing].
func pricing(r relax.Func) relax.Func {
	compute := r.Compute
	r.Compute = func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
		return compute(hooks.ForPricing(ctx), inst, hint)
	}
	return r
}
