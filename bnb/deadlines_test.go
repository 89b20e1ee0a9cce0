package bnb

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

func newTestRun(t *testing.T, inst *model.Instance) *search.Run {
	t.Helper()
	run := search.NewRun(t.Context(), presolve(inst).inst, search.Limits{Threads: 1, Memory: 1 << 28}, nil)
	t.Cleanup(run.Stop)
	return run
}

func TestDeadlinesAreMetOrRefutedAsEnumerationSays(t *testing.T) {
	answers := map[bool]int{}
	for seed := range uint64(300) {
		inst, random := modeltest.Random(seed, modeltest.Shape{MinJobs: 4, MaxJobs: 6}), rand.New(rand.NewPCG(seed, 0))
		inst.NoIdle = false
		for j := range inst.Jobs {
			job := &inst.Jobs[j]
			job.Processing, job.RejectCost = max(1, job.Processing), model.Optional{}
			job.Deadline = model.Some(job.Release + job.Processing + random.Int64N(1+inst.Work()/int64(inst.MachineCount())))
		}
		feasible := modeltest.Optimum(inst) < model.Infinity
		whole, alone := newTestRun(t, inst), newTestRun(t, inst)
		if whole.Bound() == model.Infinity {
			continue
		}
		meetDeadlines(whole)
		onTime := withoutLateness(alone, container.Identity(len(inst.Jobs)))
		if (whole.Best() != nil) != feasible || (whole.Bound() < model.Infinity) != feasible ||
			(onTime != nil) != feasible || (alone.Bound() < model.Infinity) != feasible {
			t.Fatalf("seed %d: feasible is %v, but the bounds are %d and %d\n%s", seed, feasible, whole.Bound(), alone.Bound(), modeltest.Describe(inst))
		}
		answers[feasible]++
	}
	if min(answers[false], answers[true]) < 30 {
		t.Errorf("instances by feasibility: %v", answers)
	}
}

func TestExactlyFullMachinesGetASchedule(t *testing.T) {
	const machines, each, deadline = 10, 4, 400
	random, inst := rand.New(rand.NewPCG(1, 1)), &model.Instance{Objective: model.WeightedLateJobs, Machines: machines}
	for range machines {
		cuts := slices.Concat(random.Perm(deadline - 1)[:each-1], []int{-1, deadline - 1})
		slices.Sort(cuts)
		for i, cut := range cuts[1:] {
			inst.Jobs = append(inst.Jobs, model.Job{Processing: int64(cut - cuts[i]), Due: random.Int64N(deadline), Weight: 1, Deadline: model.Some(deadline)})
		}
	}
	run := newTestRun(t, inst)
	if meetDeadlines(run); run.Best() == nil {
		t.Error("no schedule")
	}
}

func TestJobsThatFitByLoadButNotByPackingAreRefuted(t *testing.T) {
	// Ten machines have 10⁹ each. A third of that and one more fits only twice on each.
	inst := &model.Instance{Objective: model.WeightedTardiness, Machines: 10}
	for j := range int64(21) {
		inst.Jobs = append(inst.Jobs, model.Job{Processing: 333_333_334 + j, Weight: 1, Deadline: model.Some(1e9)})
	}
	if result, err := Solve(t.Context(), inst, Settings{Threads: 1}); err != nil || result.Status != Infeasible {
		t.Errorf("got %s, %v", result.Status, err)
	}
}
