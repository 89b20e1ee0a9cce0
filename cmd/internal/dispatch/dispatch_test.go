package dispatch_test

import (
	"errors"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/takt-solver/takt/cmd/internal/dispatch"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

const shops = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources | model.MinMaxObjectives

// Whatever is wished, only a deadline or a job that fits nowhere may spoil the schedule.
func TestPlaceKeepsTheRulesOfTheShop(t *testing.T) {
	feasible := 0
	for seed := range uint64(3000) {
		inst := modeltest.Random(seed, modeltest.Shape{Features: shops, MaxJobs: 9})
		wishes := make([]dispatch.Wish, len(inst.Jobs))
		for j := range wishes {
			draw := int64(seed*31+uint64(j)*17) % 23
			way := []dispatch.Way{dispatch.Queued, dispatch.InGap, dispatch.InGap, dispatch.Rejected}[draw%4]
			wishes[j] = dispatch.Wish{Way: way, Machine: int(draw)%(inst.MachineCount()+1) - 1, From: draw, Rank: draw % 5}
		}
		_, err := model.Check(inst, dispatch.New(inst).Place(wishes))
		broken, found := errors.AsType[*model.CheckError](err)
		if !found {
			feasible++
			continue
		}
		for _, v := range broken.Violations {
			if v.Rule != model.AfterDeadline && v.Rule != model.MissingJob && v.Rule != model.IdleTime {
				t.Fatalf("seed %d: %v\n%s", seed, err, modeltest.Describe(inst))
			}
		}
	}
	if feasible < 1000 {
		t.Errorf("only %d schedules were feasible", feasible)
	}
}

func TestFollowingAFeasibleScheduleGivesItBack(t *testing.T) {
	same, tried := 0, 0
	for seed := range uint64(300) {
		inst := modeltest.Random(seed, modeltest.Shape{Features: shops | model.PinnedStarts, MaxJobs: 4})
		best, cost := modeltest.OptimalSchedule(inst)
		if best == nil {
			continue
		}
		tried++
		if _, again := dispatch.New(inst).Feasible(dispatch.Follow(inst, best)); again == cost {
			same++
		} else if !inst.Features().Has(model.PinnedStarts) { // a pin is placed before the jobs that shorten its set-up
			t.Errorf("seed %d: cost %d, want %d\n%s", seed, again, cost, modeltest.Describe(inst))
		}
	}
	if tried < 100 || same < tried*9/10 {
		t.Errorf("%d of %d schedules came back", same, tried)
	}
}

func TestRepair(t *testing.T) {
	task := func(job int, start, end int64) model.Task { return model.Task{Job: job, Start: start, End: end} }
	earlier := &model.Schedule{Tasks: []model.Task{task(0, 0, 2), task(1, 2, 4), task(2, 9, 11)}}
	for name, test := range map[string]struct {
		jobs []model.Job
		want []model.Task
	}{
		"a longer job pushes the next, and a new one fills the gap": {
			[]model.Job{{Processing: 3}, {Processing: 2}, {Processing: 2}, {Processing: 4}},
			[]model.Task{task(0, 0, 3), task(1, 3, 5), task(3, 5, 9), task(2, 9, 11)},
		},
		"a new predecessor comes first": {
			[]model.Job{{Processing: 2}, {Processing: 2, After: []model.Predecessor{{Job: 3, Wait: 1}}}, {Processing: 2}, {Processing: 1}},
			[]model.Task{task(0, 0, 2), task(3, 2, 3), task(1, 4, 6), task(2, 9, 11)},
		},
		"a new deadline closes the gap": {
			[]model.Job{{Processing: 2}, {Processing: 2}, {Processing: 2, Deadline: model.Some(7)}},
			[]model.Task{task(0, 0, 2), task(1, 2, 4), task(2, 4, 6)},
		},
		"a tight deadline goes first": {
			[]model.Job{{Processing: 2}, {Processing: 2}, {Processing: 2, Deadline: model.Some(2)}},
			[]model.Task{task(2, 0, 2), task(0, 2, 4), task(1, 4, 6)},
		},
	} {
		got, _ := dispatch.Repair(&model.Instance{Objective: model.Completion, Jobs: test.jobs}, earlier)
		if got == nil {
			t.Fatalf("%s: no schedule", name)
		}
		got.Sort()
		if diff := cmp.Diff(test.want, got.Tasks); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestRepairOfAFlowShopKeepsItsOrder(t *testing.T) {
	inst := &model.Instance{Objective: model.Makespan, Jobs: []model.Job{{Processing: 1, ProcessingB: 1}, {Processing: 2, Transport: 1, ProcessingB: 4}}}
	// The second job leaves A at 2 and B at 7; the new one follows until 8.
	if _, cost := dispatch.Repair(inst, &model.Schedule{Tasks: []model.Task{{Job: 1, End: 2}, {Job: 1, Machine: 1, Start: 3, End: 7}}}); cost != 8 {
		t.Errorf("the makespan is %d", cost)
	}
}

func TestByDueDateLetsAStepInheritItsOrdersDate(t *testing.T) {
	inst := &model.Instance{Objective: model.Tardiness, Jobs: []model.Job{
		{Processing: 3, Due: 4}, {Processing: 1, Due: 1000}, {Processing: 1, Due: 2, After: []model.Predecessor{{Job: 1}}},
	}}
	// The two steps end at 1 and 2, and the first job at 5.
	if _, cost := dispatch.ByDueDate(inst); cost != 1 {
		t.Errorf("the tardiness is %d", cost)
	}
}

func TestByDueDateDoesNotWaitForARelease(t *testing.T) {
	inst := &model.Instance{Objective: model.Tardiness, Jobs: []model.Job{{Processing: 2, Release: 5, Due: 7}, {Processing: 3, Due: 8}}}
	if _, cost := dispatch.ByDueDate(inst); cost != 0 {
		t.Errorf("the tardiness is %d", cost)
	}
}
