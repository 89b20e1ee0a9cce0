package bnb_test

import (
	"context"
	"slices"
	"strings"
	"testing"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/bnb/internal/seeds"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	"github.com/takt-solver/takt/relax"
)

func TestABoundAboveAKnownScheduleIsAnErrorAndNoProof(t *testing.T) {
	tooHigh := relax.Func{Name: "too-high", Compute: func(context.Context, *model.Instance, relax.Hint) (relax.Bound, error) {
		return relax.Exact(1000), nil
	}}
	for _, c := range []struct {
		inst  model.Instance
		start []model.Task
	}{
		{
			model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 3}, {Processing: 1}}},
			[]model.Task{{Job: 0, End: 3}, {Job: 1, Start: 3, End: 4}},
		},
		{
			model.Instance{Objective: model.Makespan, Jobs: []model.Job{{Processing: 3, ProcessingB: 1}, {Processing: 1, ProcessingB: 3}}},
			[]model.Task{{End: 3}, {Machine: 1, Start: 3, End: 4}, {Job: 1, Start: 3, End: 4}, {Job: 1, Machine: 1, Start: 4, End: 7}},
		},
	} {
		method, err := bnb.Tree(bnb.TreeConfig{Bound: tooHigh, NoStart: true})
		if err != nil {
			t.Fatal(err)
		}
		result, err := bnb.Solve(t.Context(), &c.inst, bnb.Settings{Method: method, Start: &model.Schedule{Tasks: c.start}})
		if err == nil || !strings.Contains(err.Error(), "costs 7, below the bound 1000") {
			t.Errorf("%s: ended %q with the error %v", c.inst.Objective, result.Status, err)
		}
	}
}

// With the optimum known from the start, any bound that holds only below a cutoff
// but is reported as holding for all schedules fails the run.
func TestNoMethodMistakesABoundBelowItsCutoffForOneOfAllSchedules(t *testing.T) {
	methods := slices.DeleteFunc(bnb.Methods(), func(m bnb.Method) bool { return m.Name == "mip" })
	ran := map[string]int{}
	for seed := range seeds.Count(250) {
		shape := modeltest.Shape{MaxJobs: 5, MaxMachines: 1 + int(seed%3), NoReleases: seed%4 == 0, Plain: seed%2 == 0}
		if seed%10 == 1 {
			shape.Objectives = []model.Objective{model.Makespan}
		}
		inst := modeltest.Random(seed, shape)
		solved, err := bnb.Solve(t.Context(), inst, bnb.Settings{Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		start, optimum := solved.Schedule, modeltest.Optimum(inst)
		for _, method := range methods {
			if start == nil || method.Supports(inst) != nil {
				continue
			}
			ran[method.Name]++
			result, err := bnb.Solve(t.Context(), inst, bnb.Settings{Method: method, Start: start, Threads: 1 + int(seed%5/4)})
			if err != nil || result.Objective != optimum || (method.Exact && result.Status != bnb.Optimal) {
				t.Fatalf("%s ended %q at %d, not %d: %v\n%s", method.Name, result.Status, result.Objective, optimum, err, modeltest.Describe(inst))
			}
		}
	}
	for _, method := range methods {
		if ran[method.Name] == 0 {
			t.Errorf("no instance fitted %s", method.Name)
		}
	}
}
