package catalogue_test

import (
	"context"
	"strings"
	"testing"

	"github.com/takt-solver/takt/internal/featuremix"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/catalogue"
	"github.com/takt-solver/takt/relax/combinatorial"
	"github.com/takt-solver/takt/relax/dual"
	"github.com/takt-solver/takt/relax/lagrangian"
	"github.com/takt-solver/takt/relax/relaxtest"
)

const shops = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources | model.PinnedStarts | model.SetupObjective

func TestEveryBoundForSumsHoldsOnShops(t *testing.T) {
	count := uint64(60)
	if testing.Short() {
		count = 25
	}
	useful := map[string]bool{}
	for seed := range count {
		inst := modeltest.Random(seed, modeltest.Shape{MaxJobs: 4, MaxProcessing: 4, MaxMachines: 1 + int(seed%2), Features: featuremix.Of(shops, seed)})
		best, optimum := modeltest.OptimalSchedule(inst)
		rows, err := relax.Compare(t.Context(), inst, catalogue.All(), relax.CompareSettings{Incumbent: best})
		if err != nil {
			t.Fatal(err)
		}
		for _, row := range rows {
			if row.Err != nil || (best != nil && row.Bound.Status != relax.Skipped && row.Bound.Value > float64(optimum)+1e-6) {
				t.Fatalf("%s gives %v, %v, and the optimum is %d\n%s", row.Info.Name, row.Bound.Value, row.Err, optimum, modeltest.Describe(inst))
			}
			if inst.Features() != 0 && row.Bound.Status == relax.Converged {
				useful[row.Info.Name] = true
			}
		}
	}
	for _, bound := range catalogue.All() {
		if name := bound.Info().Name; useful[name] == strings.HasPrefix(name, "shop-") {
			t.Errorf("%s gave a bound on a shop: %v", name, useful[name])
		}
	}
}

// One machine takes a in 2 and b in 3, with a set-up of 5 between them either way: 2 + 10 = 12, and 2 + 5 = 7 without it.
func withSetup(objective model.Objective) *model.Instance {
	return &model.Instance{
		Objective: objective, Jobs: []model.Job{{Processing: 2, Family: "a"}, {Processing: 3, Family: "b"}},
		Setups: []model.Setup{{From: "a", To: "b", Time: 5}, {From: "b", To: "a", Time: 5}},
	}
}

func TestOnlyAWrappedBoundServesAShop(t *testing.T) {
	inst := withSetup(model.Completion)
	if err := relax.Supports(combinatorial.NoRelease, inst); err == nil || !strings.Contains(err.Error(), "set-ups") {
		t.Errorf("the bare bound answers %v", err)
	}
	for _, r := range []relax.Relaxation{relax.OnShops(combinatorial.NoRelease), relax.OnShops(lagrangian.Flow(nil)).WithOptimiser(dual.Shor{})} {
		if err := relax.Supports(r, inst); err != nil {
			t.Fatal(err)
		}
		if bound, err := r.Bound(t.Context(), inst, relax.Hint{}); err != nil || bound.Safe != 7 {
			t.Errorf("%s gives %v, %v, want 7", r.Info().Name, bound.Safe, err)
		}
	}
}

func TestNoBoundForSumsServesAMaximum(t *testing.T) {
	for _, objective := range []model.Objective{model.ParallelMakespan, model.MaxLateness} {
		for _, r := range catalogue.All() {
			if err := relax.Supports(r, withSetup(objective)); err == nil || !strings.Contains(err.Error(), "makespan and Lmax") {
				t.Errorf("%s answers %v under %s", r.Info().Name, err, objective)
			}
		}
	}
}

func TestTheSuiteDrawsTheFeaturesThatABoundDeclares(t *testing.T) {
	// The first length that a job lists need not be its shortest.
	careless := relax.Func{Name: "careless", Fits: model.SumObjective, Compute: func(_ context.Context, inst *model.Instance, _ relax.Hint) (relax.Bound, error) {
		alike := *inst
		alike.Jobs = append([]model.Job(nil), inst.Jobs...)
		for j := range alike.Jobs {
			alike.Jobs[j].ProcessingOn = nil
		}
		return relax.Exact(alike.AloneBound()), nil
	}}
	if err := relaxtest.Check(t.Context(), careless, relaxtest.Settings{}); err != nil {
		t.Errorf("on the basic problem: %v", err)
	}
	careless.Handles = model.UnlikeMachines
	if err := relaxtest.Check(t.Context(), careless, relaxtest.Settings{}); err == nil {
		t.Error("a bound that is wrong on unlike machines passed")
	}
}
