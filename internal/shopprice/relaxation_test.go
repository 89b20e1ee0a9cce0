package shopprice

import (
	"context"
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var draws = flag.Int("draws", 1500, "random shops to compare with enumeration")

const plenty = 1 << 30

// solve returns the relaxation once it has finished, or after so many evaluations.
func solve(t testing.TB, inst *model.Instance, evaluations int) *Relaxation {
	t.Helper()
	if err := inst.Validate(); err != nil {
		t.Fatal(err)
	}
	r := New(problem.Compile(inst), nil, plenty)
	r.Tighten(context.Background(), func() (int64, bool) {
		evaluations--
		return model.Infinity, evaluations > 0
	})
	r.Guide()
	return r
}

func TestBoundIsAtMostTheOptimum(t *testing.T) {
	count := *draws
	if testing.Short() {
		count /= 5
	}
	reached := map[string]int{}
	for seed := range uint64(count) {
		shape := modeltest.Shape{Features: model.Features(seed*37) & Handles, MinJobs: 3, MaxProcessing: []int64{0, 0, 9}[seed%3]}
		if seed%5 == 0 {
			shape.Features &^= model.Precedence
			shape.Features |= model.Setups
		}
		inst := modeltest.Random(seed, shape)
		if inst.Features() == 0 {
			continue
		}
		optimum, r := modeltest.Optimum(inst), solve(t, inst, 100)
		if r.Bound() > optimum {
			t.Fatalf("seed %d: bound %d above the optimum %d\n%s", seed, r.Bound(), optimum, modeltest.Describe(inst))
		}
		for _, c := range r.components {
			if c.family {
				reached["a family"]++
			} else if len(c.jobs) > 2 {
				reached["a tree"]++
			}
		}
		for name, happened := range map[string]bool{
			"a refund": r.refund > 0, "a resource": len(r.resources) > 0, "infeasibility": r.Bound() == model.Infinity,
			"a proof by prices": r.Bound() == optimum && optimum > inst.AloneBound() && optimum < model.Infinity,
		} {
			if happened {
				reached[name]++
			}
		}
	}
	t.Log(reached)
	for _, name := range []string{"a family", "a tree", "a refund", "a resource", "infeasibility", "a proof by prices"} {
		if reached[name] <= count/100 {
			t.Errorf("%d of %d shops reached %s", reached[name], count, name)
		}
	}
}

// randomPool draws jobs that each need the one resource, whose capacity rises and falls.
func randomPool(seed uint64) *model.Instance {
	objectives := []model.Objective{model.Tardiness, model.WeightedTardiness, model.WeightedCompletion}
	inst := modeltest.Random(seed, modeltest.Shape{Objectives: objectives, MinJobs: 4, MaxJobs: 5, Plain: true, NoReleases: true})
	random := rand.New(rand.NewPCG(seed, 0))
	rise := 1 + random.Int64N(4)
	inst.Machines, inst.Resources = 3, []model.Resource{{Capacity: 1, Changes: []model.CapacityChange{
		{From: rise, Capacity: 3}, {From: rise + 1 + random.Int64N(5), Capacity: 1 + random.Int64N(2)},
	}}}
	for j := range inst.Jobs {
		inst.Jobs[j].Needs = []model.Need{{Amount: 1}}
	}
	return inst
}

func TestBeamSchedulesPools(t *testing.T) {
	count, optimal := *draws/15, 0
	if testing.Short() {
		count /= 5
	}
	for seed := range uint64(count) {
		inst := randomPool(seed)
		optimum, r := modeltest.Optimum(inst), solve(t, inst, 100)
		_, guide := r.Guide()
		starts := r.BeamSearch(context.Background(), Beam{Guide: guide, Pull: 0.01, Work: 1e5, Bytes: plenty})
		if starts == nil || r.Bound() > optimum {
			t.Fatalf("starts %v and bound %d, with the optimum %d\n%s", starts, r.Bound(), optimum, modeltest.Describe(inst))
		}
		var schedule model.Schedule
		for j, start := range starts {
			schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Start: int64(start), End: int64(start) + inst.Jobs[j].Processing})
		}
		schedule.AssignMachines(inst)
		cost, err := model.Check(inst, &schedule)
		if err != nil {
			t.Fatalf("%v\n%s", err, modeltest.Describe(inst))
		}
		if cost == optimum {
			optimal++
		}
	}
	if optimal < count*9/10 {
		t.Errorf("%d of %d schedules are optimal", optimal, count)
	}
}

func TestRefusesWithoutMemory(t *testing.T) {
	if New(problem.Compile(randomPool(1)), nil, 1000) != nil {
		t.Error("the relaxation claims to fit in 1000 bytes")
	}
}
