package lagrangian

import (
	"context"
	"math"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
	"github.com/takt-solver/takt/relax/lp"
)

// Occurrence returns lag-occurrence, which relaxes "each job once". What is left
// is one shortest path over time, found in O(nT), that all machines follow. Its
// dual equals the time-indexed LP. In a shop each class of machines has a path over
// time and family, and the rows of precedence and resources are priced once they are broken.
func Occurrence(optimiser dual.Optimiser) relax.Relaxation {
	return relax.Func{
		Name: "lag-occurrence", Doc: "relaxes \"each job once\": a shortest path over time", Source: "Baptiste 2008, 5.3",
		Handles: formulations.ArcFlow.Handles, Fits: model.SumObjective,
		Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
			if inst.Features() != 0 {
				return lp.Lagrangian(formulations.ArcFlow).WithOptimiser(optimiser).Bound(ctx, inst, hint)
			}
			return occurrenceBound(ctx, inst, hint, optimiser, anyPath), nil
		},
		WithOptimiser: Occurrence,
	}
}

// NoRepeat returns lag-no-repeat: [Occurrence] on paths that never run the same
// job twice in a row. It is at least as strong, and also takes O(nT) an iteration.
func NoRepeat(optimiser dual.Optimiser) relax.Relaxation {
	return relax.Func{
		Name: "lag-no-repeat", Doc: "the same path, with no job twice in a row", Source: "Baptiste 2008, 5.3.1; Abdul-Razaq 1987, 5.3",
		Fits: model.SumObjective,
		Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
			return occurrenceBound(ctx, inst, hint, optimiser, pathWithoutRepeats), nil
		},
		WithOptimiser: NoRepeat,
	}
}

// A subproblem is what is left once "each job once" is relaxed.
type subproblem int

const (
	anyPath subproblem = iota
	pathWithoutRepeats
	machineFlow
)

func occurrenceBound(ctx context.Context, inst *model.Instance, hint relax.Hint, optimiser dual.Optimiser, kind subproblem) relax.Bound {
	layout := starts.Whole(inst)
	count, bytes := layout.Size()
	if kind == machineFlow {
		bytes += layout.FlowBytes()
	}
	if bytes > float64(hint.Memory()) {
		return relax.Skip((&starts.TooLargeError{Starts: count, Bytes: bytes}).Error())
	}
	problem, rough := occurrenceDual(ctx, inst, hint)
	table, err := starts.New(ctx, inst, layout, hint.Memory())
	if ctx.Err() != nil && err != nil {
		return abandoned(rough)
	} else if err != nil {
		return relax.Skip(err.Error())
	}
	table.NoRepeat = kind == pathWithoutRepeats
	table.Tame(problem.Start)
	evaluate, proved := table.Evaluate, table.Bound
	if kind == machineFlow {
		flow := starts.NewFlow(table)
		proved = flow.Bound
		evaluate = func(multipliers, subgradient []float64) float64 { return flow.Evaluate(ctx, multipliers, subgradient) }
	}
	if optimiser == nil {
		optimiser = dual.Bundle{}
	}
	safe := -model.Infinity
	problem.Evaluate = func(multipliers, subgradient []float64) float64 {
		value := evaluate(multipliers, subgradient)
		safe = max(safe, proved())
		return value
	}
	pace := newPacer(hint)
	result := dual.Maximise(ctx, problem, dual.Settings{Optimiser: optimiser, Observe: func(iteration int, best float64, _ bool) bool {
		return pace.observe(iteration, best, safe) && safe < model.Infinity
	}})
	return conclude(result, safe, jobMultipliersFor(hint, result.Multipliers))
}

// conclude reports a run of the optimiser whose evaluations proved safe exactly.
func conclude(result dual.Result, safe int64, warm any) relax.Bound {
	bound := relax.Bound{Status: relax.Stopped, Value: result.Value, Safe: safe, Iterations: result.Iterations, Warm: warm}
	switch {
	case safe == model.Infinity:
		bound.Status, bound.Value = relax.Infeasible, math.Inf(1)
	case result.Converged:
		bound.Status = relax.Converged
	}
	return bound
}
