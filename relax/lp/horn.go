package lp

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/combinatorial"
	"github.com/takt-solver/takt/relax/internal/rank"
)

// The Horn bounds solve [formulations.Horn] for each position, round each time
// up, and deal the times out to the jobs at the least cost. They fit every named
// sum of costs, and leave out earliness.
//
// Reference: Baptiste, Jouglet and Savourey 2008, section 4.4.
var (
	// HornLP solves n linear programs with O(n²) entries each.
	HornLP relax.Relaxation = relax.Func{
		Name: "horn-lp", Doc: "each i-th end from the LP of Horn's condition", Source: "Baptiste 2008, 4.4.1",
		Fits: rank.Supports,
		Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
			return horn(ctx, inst, hint, hornByLP)
		},
	}

	// HornMIP solves n mixed-integer programs, after their LPs so that it has a
	// bound when cut short. It is never below [combinatorial.HornResort], which
	// makes better use of machines that are free late.
	HornMIP relax.Relaxation = relax.Func{
		Name: "horn-mip", Doc: "each i-th end from the MIP of Horn's condition", Source: "Baptiste 2008, 4.4",
		Fits: rank.Supports,
		Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
			quick, err := combinatorial.HornResort.Bound(ctx, inst, hint)
			if err != nil || quick.Status == relax.Infeasible {
				return quick, err
			}
			bound, err := horn(ctx, inst, hint, hornByLP, hornByMIP)
			if err == nil && bound.Status != relax.Skipped {
				bound.Value, bound.Safe = max(bound.Value, quick.Value), max(bound.Safe, quick.Safe)
			}
			return bound, err
		},
	}
)

// A hornPass bounds the makespan of a Horn problem, which is known to be at least floor.
type hornPass func(ctx context.Context, solver mip.Solver, p *mip.Problem, floor int64) (relax.Bound, error)

func horn(ctx context.Context, inst *model.Instance, hint relax.Hint, passes ...hornPass) (relax.Bound, error) {
	ranked := inst.Subset(rank.Jobs(inst))
	// Horn needs lengths and releases alone, and these make the subset valid.
	ranked.Objective, ranked.NoIdle = model.LateJobs, false
	ends := make([]int64, len(ranked.Jobs))
	status, iterations := relax.Converged, 0
	raise := func(pass hornPass, i int) error {
		compiled, err := formulations.Horn(i+1).Compile(ctx, ranked, hint.Memory())
		if err != nil {
			return err
		}
		ends[i] = max(ends[i], ends[max(0, i-1)])
		end, err := pass(ctx, solverOf(hint), compiled.Problem, ends[i])
		if end.Status != relax.Converged {
			status = relax.Stopped
		}
		ends[i] = max(ends[i], end.Safe)
		if iterations++; hint.Trace != nil {
			hint.Trace(iterations, float64(rank.Bound(inst, slices.Clone(ends))))
		}
		return err
	}
	var err error
	for _, pass := range passes {
		for i := 0; i < len(ends) && err == nil; i++ {
			err = raise(pass, i)
		}
	}
	bound := relax.Exact(rank.Bound(inst, ends))
	if err != nil {
		status = relax.Stopped
	}
	if bound.Iterations = iterations; bound.Status == relax.Converged {
		bound.Status = status
	}
	return finish(ctx, inst, bound, err)
}

func hornByLP(ctx context.Context, solver mip.Solver, p *mip.Problem, _ int64) (relax.Bound, error) {
	return solveLinear(ctx, solver, p, mip.DualSimplex)
}

// hornByMIP asks for a whole makespan, which lets the solver stop sooner.
func hornByMIP(ctx context.Context, solver mip.Solver, p *mip.Problem, floor int64) (relax.Bound, error) {
	makespan := slices.Index(p.Cost, 1)
	p.Integer[makespan], p.Lower[makespan] = true, max(p.Lower[makespan], float64(floor))
	margin := p.Margin()
	if margin(float64(floor)) >= 1 {
		return nothing, nil
	}
	solution, err := solver.Solve(ctx, p, mip.Settings{})
	if err != nil || math.IsInf(solution.Bound, 0) {
		return nothing, err
	}
	bound := relax.Rounded(relax.Stopped, solution.Bound-margin(solution.Bound), 0)
	if solution.Status == mip.Optimal {
		bound.Status = relax.Converged
	}
	return bound, nil
}
