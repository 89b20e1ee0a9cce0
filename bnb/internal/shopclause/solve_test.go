package shopclause_test

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shopclause"
	"github.com/takt-solver/takt/bnb/internal/shoptest"
	"github.com/takt-solver/takt/bnb/internal/shoptree"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var shops = flag.Uint64("shops", 1000, "the number of random shops")

var objectives = []model.Objective{
	model.ParallelMakespan, model.MaxLateness, model.WeightedCompletion, model.WeightedTardiness, model.WeightedLateJobs,
}

// fits makes every job of a shop run, and reports whether the search then takes it.
func fits(t *testing.T, inst *model.Instance) bool {
	for j := range inst.Jobs {
		inst.Jobs[j].RejectCost = model.Optional{}
	}
	probe := search.NewRun(t.Context(), inst, search.Limits{Memory: 1 << 28}, nil)
	defer probe.Stop()
	return shopclause.Fits(probe)
}

// prove searches a shop if it fits, and returns the conflicts that this took, or −1.
func prove(t *testing.T, inst *model.Instance, optimumOf func(*model.Instance) int64) (conflicts int64) {
	if !fits(t, inst) {
		return -1
	}
	shoptest.Prove(t, inst, optimumOf(inst), func(run *search.Run) {
		shoptest.Alone(shopclause.Search)(run)
		conflicts = run.Nodes()
	})
	return conflicts
}

func TestSearchFindsTheOptimum(t *testing.T) {
	var learntWith model.Features
	for seed := range shoptest.Count(*shops) {
		inst := shoptest.Random(seed, shopclause.Handles, modeltest.Shape{MinJobs: 3, MaxJobs: 5, Objectives: objectives})
		if prove(t, inst, modeltest.Optimum) > 1 {
			learntWith |= inst.Features()
		}
	}
	if learntWith != shopclause.Handles {
		t.Errorf("no shop with %v took a conflict", shopclause.Handles&^learntWith)
	}
}

// Restarts, assumptions and forgetting need more conflicts than enumeration's sizes give.
func TestLongSearchesAgreeWithTheTree(t *testing.T) {
	const enoughToForget = 2500
	var most int64
	for seed := range shoptest.Count(*shops) / 25 {
		shape := modeltest.Shape{MinJobs: 8, MaxJobs: 9, MaxProcessing: 20, Plain: seed%2 == 0, Objectives: objectives}
		inst := shoptest.Random(seed, shopclause.Handles, shape)
		if seed%4 == 0 {
			inst = jobShop(seed)
		}
		most = max(most, prove(t, inst, func(inst *model.Instance) int64 { return shoptest.Optimum(t, inst, shoptest.Alone(shoptree.Search)) }))
	}
	if t.Log(most); most < enoughToForget && !testing.Short() {
		t.Errorf("the longest search took only %d conflicts", most)
	}
}

// The bound is given, so the run ends when the repairs have reached it from the first schedule of the tree.
func TestRepairReachesTheOptimum(t *testing.T) {
	improved := 0
	for seed := range shoptest.Count(*shops) / 5 {
		inst := shoptest.Random(seed, shopclause.Handles, modeltest.Shape{MinJobs: 5, MaxJobs: 7, Objectives: objectives})
		if !fits(t, inst) {
			continue
		}
		optimum, first := shoptest.Optimum(t, inst, shoptest.Alone(shoptree.Search)), firstSchedule(t, inst)
		if first == nil {
			continue
		}
		shoptest.Prove(t, inst, optimum, func(run *search.Run) {
			if run.Offer(first); run.Cutoff() > optimum {
				improved++
			}
			run.Raise(optimum)
			shoptest.Alone(shopclause.Repair)(run)
		})
	}
	if improved == 0 {
		t.Error("every first schedule was optimal")
	}
}

func firstSchedule(t *testing.T, inst *model.Instance) *model.Schedule {
	run := search.NewRun(t.Context(), inst, search.Limits{Threads: 1, Memory: 1 << 28}, func(run *search.Run) {
		if run.Best() != nil {
			run.Stop()
		}
	})
	defer run.Stop()
	shoptest.Alone(shoptree.Search)(run)
	return run.Best()
}

// jobShop draws five orders of three steps, each on one or two of three machines.
func jobShop(seed uint64) *model.Instance {
	rng := rand.New(rand.NewPCG(seed, 4))
	inst := &model.Instance{Objective: objectives[rng.IntN(len(objectives))], Machines: 3}
	for j := range 15 {
		job := model.Job{ProcessingOn: make([]model.Optional, 3), Due: 10 + rng.Int64N(30), Weight: int64(j % 3 / 2)}
		for range 1 + rng.IntN(5)/4 {
			job.ProcessingOn[rng.IntN(3)] = model.Some(1 + rng.Int64N(9))
		}
		if j%3 > 0 {
			job.After = []model.Predecessor{{Job: j - 1}}
		}
		inst.Jobs = append(inst.Jobs, job)
	}
	return inst
}
