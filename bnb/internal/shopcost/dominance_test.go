package shopcost_test

import (
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shopcost"
	"github.com/takt-solver/takt/bnb/internal/shoptest"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// On the first machine, the order 1, 0, 2 is cheaper than 0, 2, 1 and ends as soon. Job 0 has
// ended by its last start, yet holds up job 3, which the other order lets start before that.
func TestBeamComparesEndsBeforeTheLastStart(t *testing.T) {
	first, second := model.Some(0), model.Some(1)
	inst := &model.Instance{Objective: model.WeightedTardiness, Machines: 2, Jobs: []model.Job{
		{Processing: 2, Due: 5, Weight: 1, PinnedMachine: first},
		{Processing: 3, Due: 3, Weight: 2, PinnedMachine: first},
		{Processing: 1, Due: 3, Weight: 1, PinnedMachine: first},
		{Processing: 1, Due: 5, Weight: 4, PinnedMachine: second, Release: 4, After: []model.Predecessor{{Job: 0}}},
	}}
	tuning := shopcost.DefaultTuning()
	tuning.LocalSearch = false
	shoptest.Prove(t, inst, modeltest.Optimum(inst), func(run *search.Run) { shopcost.Solve(run, shopcost.Options{Tuning: tuning}) })
}
