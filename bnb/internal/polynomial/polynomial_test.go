package polynomial

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

const memory = 1 << 30

// drawn is like what presolve leaves: every job takes time.
func drawn(seed uint64, shape modeltest.Shape) *model.Instance {
	inst := modeltest.Random(seed, shape)
	for j := range inst.Jobs {
		inst.Jobs[j].Processing = max(1, inst.Jobs[j].Processing)
	}
	return inst
}

func TestEachRuleGivesTheOptimumWhereItAnswers(t *testing.T) {
	answered := map[string]int{}
	for seed := range uint64(3000) {
		shape := modeltest.Shape{MinJobs: 3, MaxJobs: 5, MaxMachines: 1 + int(seed%3), MaxProcessing: 1 + int64(seed%5), NoReleases: seed%8 > 0}
		if seed%7 == 0 {
			shape.Features, shape.Objectives = model.MinMaxObjectives, []model.Objective{model.ParallelMakespan, model.MaxLateness}
		}
		inst := drawn(seed, shape)
		for j := 0; seed%8 == 1 && j < len(inst.Jobs); j++ {
			inst.Jobs[j].Release = 2
		}
		if seed%4 == 0 {
			for j := range inst.Jobs {
				inst.Jobs[j].Due = inst.Jobs[0].Due / 2
			}
		}
		p := problem.Compile(inst)
		schedule := byRule(p)
		if schedule == nil {
			continue
		}
		if cost, err := model.Check(inst, schedule); err != nil || cost != modeltest.Optimum(inst) {
			t.Fatalf("seed %d: got %d, %v; want %d\n%s", seed, cost, err, modeltest.Optimum(inst), modeltest.Describe(inst))
		}
		name := string(inst.Objective)
		if !p.Has(problem.OneMachine) {
			name += " in parallel"
		} else if !p.Has(problem.NoDeadlines) {
			name += " with deadlines"
		}
		if answered[name]++; !p.Has(problem.NoReleases) {
			answered[name+", released later"]++
		}
	}
	for _, name := range []string{
		"wC", "T", "wT", "ET", "U", "C with deadlines", "C in parallel", "wC in parallel", "T in parallel",
		"Lmax", "Lmax, released later", "makespan, released later", "C in parallel, released later", "U, released later",
	} {
		if answered[name] < 3 {
			t.Errorf("%s was answered %d times", name, answered[name])
		}
	}
}

func TestRatiosThatFloatsCannotTellApartAreOrdered(t *testing.T) {
	const long = 1 << 55
	a, b := problem.Job{Length: long + 1, Curve: problem.Curve{Late: 3}}, problem.Job{Length: long, Curve: problem.Curve{Late: 3}}
	if classic.CompareRatios(&a, &b) <= 0 || classic.CompareRatios(&b, &a) >= 0 {
		t.Error("the longer job does not come later")
	}
}

func TestTheTableOfKindsGivesTheOptimum(t *testing.T) {
	seen := map[string]int{}
	for seed := range uint64(600) {
		inst, random := drawn(seed, modeltest.Shape{MinJobs: 3, MaxJobs: 6, MaxMachines: 1}), rand.New(rand.NewPCG(seed, 0))
		for j := range inst.Jobs {
			name := inst.Jobs[j].Name
			inst.Jobs[j] = inst.Jobs[random.IntN(3)]
			inst.Jobs[j].Name = name
		}
		p := problem.Compile(inst)
		table := newKindTable(p, memory)
		if table == nil {
			continue
		}
		last := table.fill(func() bool { return false })
		least := slices.Min(last)
		if optimum := modeltest.Optimum(inst); least != optimum {
			t.Fatalf("seed %d: got %d, want %d\n%s", seed, least, optimum, modeltest.Describe(inst))
		}
		if least == model.Infinity {
			seen["infeasible"]++
			continue
		}
		schedule := table.schedule(slices.Index(last, least))
		if cost, err := model.Check(inst, schedule); err != nil || cost != least {
			t.Fatalf("seed %d: the schedule costs %d, %v; want %d", seed, cost, err, least)
		}
		for name, holds := range map[string]bool{"rejection": len(schedule.Rejected) > 0, "no idling": inst.NoIdle, "a coarse grid": p.Step > 1} {
			if holds {
				seen[name]++
			}
		}
	}
	if len(seen) != 4 {
		t.Errorf("reached only %v", seen)
	}
}

func TestManyEqualJobsAreProvenUnlessMemoryIsShort(t *testing.T) {
	inst := &model.Instance{Objective: model.EarlinessTardiness, Machines: 1}
	for range 20 {
		inst.Jobs = append(inst.Jobs,
			model.Job{Processing: 2, Due: 50, Weight: 1, EarlinessWeight: 1}, model.Job{Processing: 3, Due: 200, Weight: 1, EarlinessWeight: 1})
	}
	// The kinds do not meet, and 20 ends around a due date are 2·(1 + … + 9) + 10 = 100 lengths from it.
	for limit, want := range map[int64]int64{memory: 100 * (2 + 3), 1 << 10: 0} {
		run := search.NewRun(t.Context(), inst, search.Limits{Threads: 1, Memory: limit}, nil)
		Solve(run)
		run.Stop()
		if run.Bound() != want {
			t.Errorf("within %d bytes the bound is %d, want %d", limit, run.Bound(), want)
		}
	}
}
