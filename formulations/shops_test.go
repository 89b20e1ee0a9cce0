package formulations_test

import (
	"context"
	"errors"
	"flag"
	"strings"
	"testing"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/formulations/formulationtest"
	"github.com/takt-solver/takt/internal/hooks"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var (
	shopCount = flag.Int("shops", 0, "the `number` of random shops on which to check each formulation")
	shopSeed  = flag.Uint64("shop-seed", 0, "the `seed` of the first")
)

// shopShapes has each feature alone, the pairs that meet in the models, and all together.
func shopShapes(handles model.Features) (shapes []modeltest.Shape) {
	for i, mix := range []model.Features{
		model.UnlikeMachines, model.Setups, model.Calendars, model.Precedence, model.Resources, model.PinnedStarts,
		model.Setups | model.Calendars, model.Setups | model.Resources, model.Setups | model.Resources | model.Calendars,
		model.Precedence | model.Calendars | model.PinnedStarts, handles &^ (model.Precedence | model.Resources), handles,
	} {
		shape := modeltest.Shape{MaxJobs: 4 + i%2, MaxProcessing: 3, Features: mix | handles&(model.SetupObjective|model.MinMaxObjectives)}
		shapes = append(shapes, shape)
	}
	return shapes
}

func TestShopsAgreeWithEnumeration(t *testing.T) {
	count := 48
	if testing.Short() {
		count = 6
	}
	for name, c := range map[string]struct {
		f       formulations.Formulation
		pricing bool
	}{"arc-flow": {f: formulations.ArcFlow}, "arc-flow, separated": {formulations.ArcFlow, true}, "disjunctive": {f: formulations.Disjunctive}} {
		t.Run(name, func(t *testing.T) {
			ctx, settings := t.Context(), formulationtest.Settings{Count: max(count, *shopCount), Seed: *shopSeed, Shapes: shopShapes(c.f.Handles)}
			if c.pricing {
				ctx, settings.Count = hooks.ForPricing(ctx), settings.Count/3
				settings.Shapes = []modeltest.Shape{{MaxJobs: 4, MaxProcessing: 3, Features: c.f.Handles}, {MaxJobs: 4, MaxProcessing: 3, Features: model.Precedence | model.Resources}}
			}
			report, err := formulationtest.Check(ctx, c.f, settings)
			if err != nil {
				t.Fatal(err)
			}
			t.Log(report)
		})
	}
}

func chain(n int, length int64) *model.Instance {
	inst := &model.Instance{Objective: model.Completion, Machines: 2, Resources: []model.Resource{{Capacity: 1}}}
	for j := range n {
		inst.Jobs = append(inst.Jobs, model.Job{Processing: length, Needs: []model.Need{{Amount: 1}}})
		if j%2 == 1 {
			inst.Jobs[j].After = []model.Predecessor{{Job: j - 1}}
		}
	}
	return inst
}

func TestManyLinkingRowsAreSeparated(t *testing.T) {
	for length, want := range map[int64]int{3: 0, 250: 2} {
		compiled, err := formulations.ArcFlow.Compile(t.Context(), chain(6, length), 0)
		if err != nil || len(compiled.Lazy) != want {
			t.Errorf("jobs of length %d: %v, and %d kinds of lazy rows, want %d", length, err, len(compiled.Lazy), want)
		}
	}
}

func TestAHugeShopIsRefusedBeforeBuilding(t *testing.T) {
	inst := chain(4, 1e12)
	inst.MachineDetails = []model.Machine{{}, {Shifts: model.Shifts{Period: 10, Working: []model.Interval{{End: 9}}}}}
	for _, f := range []formulations.Formulation{formulations.ArcFlow, formulations.Disjunctive} {
		var tooLarge *formulations.TooLargeError
		if _, err := f.Compile(t.Context(), inst, 0); !errors.As(err, &tooLarge) {
			t.Errorf("%s gives %v", f.Name, err)
		}
	}
}

func TestBuildingAShopStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, f := range []formulations.Formulation{formulations.ArcFlow, formulations.Disjunctive} {
		for seed := range uint64(30) {
			inst := modeltest.Random(seed, modeltest.Shape{Objectives: []model.Objective{model.Tardiness}, Features: f.Handles})
			if _, err := f.Compile(ctx, inst, 0); !errors.Is(err, context.Canceled) {
				t.Fatalf("%s gives %v", f.Name, err)
			}
		}
	}
}

func TestWhatAProgramDerivesDoesNotInheritShops(t *testing.T) {
	rebuilt, renamed := formulations.ArcFlow, formulations.ArcFlow
	rebuilt.Build, renamed.Name = formulations.TimeIndexed.Build, "renamed"
	extended := formulations.ArcFlow.Extend("extended", func(context.Context, *model.Instance, *formulations.Program) error { return nil })
	for _, f := range []formulations.Formulation{rebuilt, extended, formulations.TimeIndexed, formulations.Assignment} {
		if err := f.Supports(chain(2, 1)); err == nil || !strings.Contains(err.Error(), "precedence or resources") {
			t.Errorf("%s answers %v", f.Name, err)
		}
	}
	extended.Handles = formulations.ArcFlow.Handles
	for _, f := range []formulations.Formulation{renamed, extended} {
		if _, err := f.Compile(t.Context(), chain(2, 1), 0); err != nil {
			t.Errorf("%s: %v", f.Name, err)
		}
	}
}
