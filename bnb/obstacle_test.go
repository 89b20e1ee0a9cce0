package bnb_test

import (
	"slices"
	"testing"
	"time"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

func TestAnInfeasibleShopIsExplained(t *testing.T) {
	at := model.Some
	crew := []model.Need{{Amount: 2}}
	for reason, test := range map[string]struct {
		jobs    []model.Job
		culprit []int
	}{
		`job "J2" has no machine that may run it`:                                 {[]model.Job{{ProcessingOn: make([]model.Optional, 2)}}, []int{1}},
		`job "J2" may not pause, and fits between no two breaks`:                  {[]model.Job{{Processing: 9, NoPause: true}}, []int{1}},
		`job "J2" needs 4 of "crew", of which there is never more than 3`:         {[]model.Job{{Processing: 1, Needs: []model.Need{{Amount: 4}}}}, []int{1}},
		`job "J2" cannot meet its deadline, even alone`:                           {[]model.Job{{Processing: 9, Deadline: at(10)}}, []int{1}},
		`job "J2" is pinned to a time at which none of its machines can start it`: {[]model.Job{{Processing: 1, PinnedStart: at(9)}}, []int{1}},
		`job "J3" cannot start when it is pinned, as it must wait for "J2"`: {[]model.Job{
			{Processing: 3, RejectCost: at(0)}, {Processing: 1, PinnedStart: at(2), After: []model.Predecessor{{Job: 1}}},
		}, []int{1, 2}},
		`jobs "J2" and "J3" are pinned to overlap on machine "Lathe"`: {[]model.Job{
			{Processing: 3, PinnedStart: at(0), PinnedMachine: at(0)}, {Processing: 3, PinnedStart: at(2), PinnedMachine: at(0)},
		}, []int{1, 2}},
		`jobs "J2" and "J3" are pinned too close for the set-up between them on machine "Lathe"`: {[]model.Job{
			{Processing: 3, PinnedStart: at(0), PinnedMachine: at(0)}, {Processing: 3, Setup: 2, PinnedStart: at(4), PinnedMachine: at(0)},
		}, []int{1, 2}},
		`jobs "J2" and "J3" are pinned to need 4 of "crew" at once, when there is 3`: {[]model.Job{
			{Processing: 3, PinnedStart: at(0), Needs: crew}, {Processing: 3, PinnedStart: at(2), Needs: crew},
		}, []int{1, 2}},
		`jobs "J2", "J3" and "J4" are pinned to run at once, on fewer machines than that`: {
			slices.Repeat([]model.Job{{Processing: 3, PinnedStart: at(0)}}, 3), []int{1, 2, 3},
		},
	} {
		shifts := model.Shifts{Period: 24, Working: []model.Interval{{Start: 0, End: 8}}}
		inst := &model.Instance{
			Objective: model.Completion, Machines: 2, Jobs: append([]model.Job{{Processing: 1}}, test.jobs...),
			MachineDetails: []model.Machine{{Name: "Lathe", Shifts: shifts}, {Name: "Mill", Shifts: shifts}},
			Resources:      []model.Resource{{Name: "crew", Capacity: 3}},
		}
		result, err := bnb.Solve(t.Context(), inst, bnb.Settings{Method: bnb.Heuristic, Threads: 1})
		if err != nil || result.Status != bnb.Infeasible || result.Reason != reason {
			t.Errorf("got %s, %q, %v; want %q", result.Status, result.Reason, err, reason)
		}
		if jobs, err := bnb.Conflict(t.Context(), inst, time.Minute); err != nil || !slices.Equal(jobs, test.culprit) {
			t.Errorf("%s: the conflict is %v, %v", reason, jobs, err)
		}
	}
}

func TestOnlyAnInfeasibleShopHasAnObstacle(t *testing.T) {
	const features = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources | model.PinnedStarts
	explained := 0
	for seed := range uint64(1500) {
		inst := modeltest.Random(seed, modeltest.Shape{Features: features, MaxJobs: 4})
		for j := range inst.Jobs {
			if (seed+uint64(j))%3 == 0 {
				inst.Jobs[j].PinnedStart = model.Some(inst.Jobs[j].Release + int64(seed%7))
			}
		}
		if bnb.HasObstacle(inst) {
			if explained++; modeltest.Optimum(inst) < model.Infinity {
				t.Fatalf("seed %d has a schedule: %s", seed, modeltest.Describe(inst))
			}
		}
	}
	if explained < 200 {
		t.Errorf("only %d shops had an obstacle", explained)
	}
}

func TestConflictInAShop(t *testing.T) {
	due := func(family string, needs ...model.Need) model.Job {
		return model.Job{Processing: 3, Deadline: model.Some(5), Family: family, Needs: needs}
	}
	for name, inst := range map[string]*model.Instance{
		"over a resource": {Machines: 3, Jobs: []model.Job{due("", model.Need{Amount: 1}), due(""), due("", model.Need{Amount: 1})}, Resources: []model.Resource{{Capacity: 1}}},
		"through a set-up": {
			Jobs:   []model.Job{{Processing: 1, Deadline: model.Some(5), Family: "a"}, {Processing: 9}, due("b")},
			Setups: []model.Setup{{From: "a", To: "b", Time: 2}, {From: "b", To: "a", Time: 2}},
		},
	} {
		inst.Objective = model.Completion
		if jobs, err := bnb.Conflict(t.Context(), inst, time.Minute); err != nil || !slices.Equal(jobs, []int{0, 2}) {
			t.Errorf("%s: got %v, %v, want jobs 0 and 2", name, jobs, err)
		}
	}
}
