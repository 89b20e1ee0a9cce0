package bnb

import (
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/seeds"
	"github.com/takt-solver/takt/bnb/internal/sumcost"
	"github.com/takt-solver/takt/internal/dominance/dominancetest"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// With no room for the starts, the intervals narrow the windows and the tree must finish the proof.
func TestAutoFallsBackOnTheTree(t *testing.T) {
	count := seeds.Count(500)
	var searched, narrowed uint64
	for seed := range count {
		inst := modeltest.Random(seed, modeltest.Shape{MinJobs: 4, MaxJobs: 6, MaxProcessing: 9})
		ran := map[sumcost.Phase]bool{}
		options := sumcost.Options{Tuning: sumcost.DefaultTuning(), Observe: func(phase sumcost.Phase) { ran[phase] = true }}
		options.Tuning.MaxSize, options.Tuning.LocalSearch = -1, false
		method := Auto
		method.run = func(run *search.Run) error {
			if optimum := modeltest.Optimum(run.Instance); optimum < model.Infinity {
				options.Known = &timeindexed.KnownOptimum{Schedule: dominancetest.First(run.Instance, optimum), Cost: optimum, Lost: run.Fail}
				run.Offer(dominancetest.First(run.Instance, optimum+int64(1+seed%9)))
			}
			return solveSumOfCosts(options)(run)
		}
		result, err := Solve(t.Context(), inst, Settings{Method: method, Threads: 1 + int(seed%2)})
		if want := modeltest.Optimum(inst); err != nil || result.Objective != want || result.LowerBound != want || ran[sumcost.StartsNetwork] {
			t.Fatalf("got %d..%d, %v after %v; want %d\n%s", result.LowerBound, result.Objective, err, ran, want, modeltest.Describe(inst))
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
