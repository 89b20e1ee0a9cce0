package formulations_test

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/formulations/formulationtest"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
	"github.com/takt-solver/takt/model/modeltest"
)

func exact() []formulations.Formulation {
	return []formulations.Formulation{
		formulations.TimeIndexed, formulations.ArcFlow, formulations.Assignment, formulations.Disjunctive,
		formulations.LinearOrdering, formulations.CompletionTime,
	}
}

func TestEveryFormulationAgreesWithEnumeration(t *testing.T) {
	for _, f := range exact() {
		t.Run(f.Name, func(t *testing.T) {
			report, err := formulationtest.Check(t.Context(), f, formulationtest.Settings{Count: 130})
			if err != nil {
				t.Fatal(err)
			}
			if report.Infeasible == 0 || f.HasCuts != (report.Cuts > 0) || (f.Relaxed != nil) != (report.Pricings > 0) {
				t.Errorf("the instances reach too little: %v", report)
			}
		})
	}
}

func TestSizeIsRefusedBeforeBuilding(t *testing.T) {
	inst := &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 1e14}, {Processing: 3e14}}}
	for _, f := range exact()[:3] {
		var tooLarge *formulations.TooLargeError
		if _, err := f.Compile(t.Context(), inst, 0); !errors.As(err, &tooLarge) || tooLarge.Size.Columns < 4e14 {
			t.Errorf("%s gives %v", f.Name, err)
		}
	}
}

func TestALateStartCostsNoMemory(t *testing.T) {
	inst := &model.Instance{Objective: model.Tardiness, Jobs: []model.Job{{Processing: 2, Release: 1e12}, {Processing: 3, Release: 1e12}}}
	for _, f := range formulations.All() {
		if _, err := f.Compile(t.Context(), inst, 1<<20); err != nil {
			t.Error(err)
		}
	}
}

func TestBuildingStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range uint64(100) {
		inst := modeltest.Random(seed, modeltest.Shape{Objectives: model.Objectives()})
		for _, f := range formulations.All() {
			if _, err := f.Compile(ctx, inst, 0); f.Supports(inst) == nil && !errors.Is(err, context.Canceled) {
				t.Fatalf("%s gives %v", f.Name, err)
			}
		}
	}
}

func TestHornOnThePapersExample(t *testing.T) {
	inst := &model.Instance{Objective: model.Completion, Machines: 2, Jobs: []model.Job{
		{Release: 0, Processing: 6}, {Release: 1, Processing: 4}, {Release: 3, Processing: 3}, {Release: 4, Processing: 1}, {Release: 5, Processing: 4},
	}}
	for position, want := range []float64{9.5, 5, 5, 6, 7.5, 9.5} { // 0 is the last
		compiled, err := formulations.Horn(position).Compile(t.Context(), inst, 0)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := (highs.Solver{}).Solve(t.Context(), compiled.Problem, mip.Settings{}); err != nil || math.Abs(got.Objective-want) > 1e-5 {
			t.Errorf("position %d: %v, %v, want %v", position, got.Objective, err, want)
		}
	}
	if err := formulations.Horn(6).Supports(inst); err == nil {
		t.Error("accepted position 6 of 5")
	}
}

func TestAssignmentHasThePricesOfSourdAndKedadSidhoum(t *testing.T) {
	// Length 2, due at 6: earliness 3·⌊(5−t)/2⌋ before period 6, tardiness 5·⌈(t−5)/2⌉ from it.
	inst := &model.Instance{Objective: model.EarlinessTardiness, Jobs: []model.Job{
		{Name: "a", Processing: 2, Due: 6, EarlinessWeight: 3, Weight: 5}, {Name: "b", Processing: 3},
	}}
	compiled, err := formulations.Assignment.Compile(t.Context(), inst, 0)
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := compiled.Model.WriteLP(&text, mip.WriteOptions{}); err != nil {
		t.Fatal(err)
	}
	const want = "objective: + 6 y(a,0) + 6 y(a,1) + 3 y(a,2) + 3 y(a,3) + 5 y(a,6) + 5 y(a,7) + 10 y(a,8) Subject"
	if got := strings.Join(strings.Fields(text.String()), " "); !strings.Contains(got, want) {
		t.Errorf("got %.200s", got)
	}
}
