package bnb

import (
	"strings"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/seeds"
	"github.com/takt-solver/takt/bnb/internal/sumcost"
	"github.com/takt-solver/takt/internal/dominance/dominancetest"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// solveWithoutHeuristics wants auto to prove the optimum from a schedule a little dearer, and
// no step to lose the canonical schedule. It returns the result and the phases that ran.
func solveWithoutHeuristics(t *testing.T, seed uint64, tuning sumcost.Tuning, memory int64) (Result, map[sumcost.Phase]bool) {
	t.Helper()
	inst := modeltest.Random(seed, modeltest.Shape{MinJobs: 4, MaxJobs: 6, MaxProcessing: 9})
	ran := map[sumcost.Phase]bool{}
	options := sumcost.Options{Tuning: tuning, Observe: func(phase sumcost.Phase) { ran[phase] = true }}
	options.Tuning.LocalSearch = false
	method := Auto
	method.run = func(run *search.Run) error {
		if optimum := modeltest.Optimum(run.Instance); optimum < model.Infinity {
			options.Known = &timeindexed.KnownOptimum{Schedule: dominancetest.First(run.Instance, optimum), Cost: optimum, Lost: run.Fail}
			run.Offer(dominancetest.First(run.Instance, optimum+int64(1+seed%9)))
		}
		run.Memory = memory
		return solveSumOfCosts(options)(run)
	}
	result, err := Solve(t.Context(), inst, Settings{Method: method, Threads: 1})
	want := modeltest.Optimum(inst)
	gaveUp := ran[sumcost.LeafBeam] && strings.Contains(result.Reason, "memory") // a leaf's beam did not fit
	if err != nil || result.LowerBound > want || result.Objective < want || (result.LowerBound < result.Objective && !gaveUp) {
		t.Fatalf("got %d..%d, %v after %v; want %d\n%s", result.LowerBound, result.Objective, err, ran, want, modeltest.Describe(inst))
	}
	return result, ran
}

func TestAutoFallsBackOnTheTreeIfTheStartsAreTooMany(t *testing.T) {
	count, tuning := seeds.Count(500), sumcost.DefaultTuning()
	tuning.MaxSize = -1
	var searched, narrowed uint64
	for seed := range count {
		result, ran := solveWithoutHeuristics(t, seed, tuning, 1<<30)
		if ran[sumcost.StartsNetwork] {
			t.Fatal("the starts were listed")
		}
		if result.Nodes > 0 { // without the starts, only the tree counts nodes
			searched++
			if ran[sumcost.Narrowing] && ran[sumcost.Refinement] {
				narrowed++
			}
		}
	}
	if searched < count/4 || narrowed < count/10 {
		t.Errorf("the tree searched %d of %d instances, %d of them within refined windows", searched, count, narrowed)
	}
}

func TestAutoFallsBackOnTheTreeIfMemoryRunsOut(t *testing.T) {
	count, tuning := seeds.Count(500), sumcost.DefaultTuning()
	few := timeindexed.DualOptions{MaxIterations: 2}
	tuning.IntervalsDual, tuning.StartsDual, tuning.RootDual, tuning.NodeDual, tuning.ProbeIterations = few, few, few, few, 2
	var withoutArcs, afterBranching uint64
	for seed := range count {
		_, ran := solveWithoutHeuristics(t, seed, tuning, int64(5000+1000*(seed%11)))
		switch {
		case !ran[sumcost.Narrowing]:
		case ran[sumcost.Branching]:
			afterBranching++
		case ran[sumcost.StartsNetwork]:
			withoutArcs++
		}
	}
	if withoutArcs == 0 || afterBranching == 0 {
		t.Errorf("of %d instances, %d fell back for want of arcs, and %d after branching", count, withoutArcs, afterBranching)
	}
}
