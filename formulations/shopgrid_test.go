package formulations

import (
	"slices"
	"testing"

	"github.com/takt-solver/takt/internal/featuremix"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

func TestTheSharedHorizonKeepsAnOptimum(t *testing.T) {
	const unlinked = model.UnlikeMachines | model.Setups | model.Calendars | model.PinnedStarts | model.MinMaxObjectives
	count, shorter := uint64(1500), 0
	if testing.Short() {
		count = 300
	}
	for seed := range count {
		inst := modeltest.Random(seed, modeltest.Shape{MaxJobs: 4, NoReleases: seed%2 == 0, Features: featuremix.Of(unlinked, seed)})
		horizon := newShopGrid(inst).horizon()
		if inst.Features() == 0 || horizon == inst.Horizon() {
			continue
		}
		shorter++
		cut := *inst
		cut.Jobs = slices.Clone(inst.Jobs)
		for j, job := range cut.Jobs {
			cut.Jobs[j].Deadline = model.Some(min(horizon, job.Deadline.Or(horizon)))
		}
		if got, want := modeltest.Optimum(&cut), modeltest.Optimum(inst); got != want {
			t.Fatalf("the optimum is %d, but %d within the horizon %d\n%s", want, got, horizon, modeltest.Describe(inst))
		}
	}
	if shorter < int(count/5) {
		t.Errorf("only %d of %d horizons were shorter than the instance's", shorter, count)
	}
}
