package bnb_test

import (
	"context"
	"strings"
	"testing"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/model"
)

func TestAnAlgorithmsSchedulesAreCheckedAndItsClaimsChallenged(t *testing.T) {
	// The order 1, 0 costs 1 + 4 = 5, and the order 0, 1 costs 3 + 4 = 7.
	inst := &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 3}, {Processing: 1}}}
	best := &model.Schedule{Tasks: []model.Task{{Job: 1, End: 1}, {Job: 0, Start: 1, End: 4}}}
	worse := &model.Schedule{Tasks: []model.Task{{Job: 0, End: 3}, {Job: 1, Start: 3, End: 4}}}
	for _, test := range []struct {
		search          func(*bnb.Run)
		status          bnb.Status
		claimant, fault string
	}{
		{search: func(r *bnb.Run) { r.Offer(worse) }, status: bnb.Feasible},
		{search: func(r *bnb.Run) { r.Offer(best); r.Claim(r.Cutoff()) }, status: bnb.Optimal, claimant: "mine"},
		{search: func(r *bnb.Run) { r.Offer(worse); r.Claim(5) }, status: bnb.Feasible, claimant: "mine"},
		{search: func(r *bnb.Run) { r.Offer(worse); r.Claim(r.Cutoff()) }, fault: "mine claimed a bound of 7, but auto found a schedule of cost 5"},
		{search: func(r *bnb.Run) { r.Claim(r.Cutoff()) }, fault: "mine claimed that there is no schedule"},
		{search: func(r *bnb.Run) { r.Offer(best); r.Claim(6) }, fault: "method mine: it claimed a bound of 6"},
		{search: func(r *bnb.Run) { r.Claim(6); r.Offer(best) }, fault: "method mine: it offered a schedule of cost 5"},
		{search: func(r *bnb.Run) { r.Offer(&model.Schedule{Tasks: best.Tasks[:1]}) }, fault: "method mine: "},
		{search: func(*bnb.Run) { panic("first draft") }, fault: "method mine: panic: first draft"},
	} {
		result, err := bnb.Solve(t.Context(), inst, bnb.Settings{Method: bnb.NewMethod(bnb.Algorithm{
			Name: "mine", Search: func(_ context.Context, run *bnb.Run) error {
				test.search(run)
				return nil
			},
		})})
		if (err == nil) != (test.fault == "") || err != nil && !strings.Contains(err.Error(), test.fault) {
			t.Errorf("got the error %v, want %q", err, test.fault)
		}
		if result.Status != test.status || result.Claimant != test.claimant {
			t.Errorf("got %q by %q, want %q by %q", result.Status, result.Claimant, test.status, test.claimant)
		}
	}
}

func TestAnAlgorithmImprovesOnTheStartAndCountsItsNodes(t *testing.T) {
	// The order 0, 1 costs 3 + 4 = 7, and its reverse 1 + 4 = 5.
	inst := &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 3}, {Processing: 1}}}
	start := &model.Schedule{Tasks: []model.Task{{Job: 0, End: 3}, {Job: 1, Start: 3, End: 4}}}
	reverse := bnb.NewMethod(bnb.Algorithm{Name: "reverse", Search: func(_ context.Context, run *bnb.Run) error {
		run.AddNodes(1)
		if run.Best() == nil {
			return nil
		}
		mirrored, end := run.Best().Clone(), run.Instance.Work()
		for i, task := range mirrored.Tasks {
			mirrored.Tasks[i].Start, mirrored.Tasks[i].End = end-task.End, end-task.Start
		}
		run.AddNodes(2)
		improved := run.Offer(mirrored)
		if cost, err := model.Check(run.Instance, run.Best()); !improved || cost != 5 || err != nil {
			t.Errorf("after the offer, the best costs %d, with the error %v", cost, err)
		}
		return nil
	}})
	for _, test := range []struct {
		start            *model.Schedule
		objective, nodes int64
	}{{nil, model.Infinity, 1}, {start, 5, 3}} {
		result, err := bnb.Solve(t.Context(), inst, bnb.Settings{Method: reverse, Start: test.start})
		if err != nil || result.Objective != test.objective || result.Nodes != test.nodes {
			t.Errorf("got the cost %d in %d nodes and the error %v, want %d in %d", result.Objective, result.Nodes, err, test.objective, test.nodes)
		}
	}
}
