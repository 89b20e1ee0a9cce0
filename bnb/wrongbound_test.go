package bnb_test

import (
	"context"
	"strings"
	"testing"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/model"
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
