package lp_test

import (
	"math"
	"testing"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
	"github.com/takt-solver/takt/relax/internal/boundtest"
	"github.com/takt-solver/takt/relax/lp"
)

func draws(count uint64) uint64 {
	if testing.Short() {
		return count / 3
	}
	return count
}

func TestCutsLieBetweenTheLPAndTheOptimum(t *testing.T) {
	shape := modeltest.Shape{MinJobs: 5, MaxJobs: 6, MaxMachines: 2}
	for _, f := range []formulations.Formulation{formulations.ArcFlow, formulations.CompletionTime} {
		raised := 0
		for seed := range draws(90) {
			inst := modeltest.Random(seed, shape)
			if f.Solves(inst) != nil || modeltest.Optimum(inst) == model.Infinity {
				continue
			}
			plain, cut := boundtest.Compute(t, lp.Linear(f), inst), boundtest.Compute(t, lp.Cuts(f), inst)
			if optimum := modeltest.Optimum(inst); cut.Value < plain.Value-1e-6 || cut.Safe > optimum {
				t.Fatalf("%s: LP %+v, with cuts %+v, optimum %d\n%s", f.Name, plain, cut, optimum, modeltest.Describe(inst))
			}
			if cut.Value > plain.Value+1e-3 {
				raised++
			}
		}
		if raised == 0 {
			t.Errorf("%s: no cut raised a bound", f.Name)
		}
	}
}

func TestLazyRowsAndQueyrannesCutsSolveSmithsProblem(t *testing.T) {
	shape := modeltest.Shape{Objectives: []model.Objective{model.WeightedCompletion}, MaxMachines: 1, NoReleases: true, Plain: true}
	for seed := range draws(15) {
		inst := modeltest.Random(seed, shape)
		for _, r := range []relax.Relaxation{lp.Linear(formulations.LinearOrdering), lp.Cuts(formulations.CompletionTime)} {
			if got, want := boundtest.Compute(t, r, inst), modeltest.Optimum(inst); got.Safe != want {
				t.Errorf("%s = %+v, want %d\n%s", r.Info().Name, got, want, modeltest.Describe(inst))
			}
		}
	}
}

// Paths have the integrality property, so both loops end at the LP's value, or close below it.
func TestAPricerReachesTheLPInBothLoopsUnderEveryOptimiser(t *testing.T) {
	optimisers := []dual.Optimiser{dual.Bundle{}, dual.Shor{}, dual.Volume{}, dual.Subgradient{}}
	for seed := range draws(48) {
		inst := modeltest.Random(seed, modeltest.Shape{MaxJobs: 6})
		if modeltest.Optimum(inst) == model.Infinity {
			continue
		}
		f := []formulations.Formulation{formulations.ArcFlow, formulations.TimeIndexed}[seed/4%2]
		optimiser, want := optimisers[seed%4], boundtest.Compute(t, lp.Linear(f), inst)
		for _, loop := range []struct {
			bound     relax.Func
			shortfall float64
		}{{lp.ColumnGeneration(f), 1e-5}, {lp.Lagrangian(f), 0.02}} {
			got := boundtest.Compute(t, loop.bound.WithOptimiser(optimiser), inst)
			short := got.Value < want.Value-loop.shortfall*max(1, math.Abs(want.Value))
			if short || got.Value > want.Value+1e-6 || got.Safe > modeltest.Optimum(inst) {
				t.Errorf("%s under %T = %+v, but the LP %+v\n%s", loop.bound.Name, optimiser, got, want, modeltest.Describe(inst))
			}
		}
	}
}
