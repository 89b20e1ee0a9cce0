package shoplocal

import (
	"context"
	"flag"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var draws = flag.Int("draws", 600, "random shops to compare with enumeration")

func newRun(t testing.TB, inst *model.Instance, seed uint64) *search.Run {
	t.Helper()
	if err := inst.Validate(); err != nil {
		t.Fatal(err)
	}
	run := search.NewRun(context.Background(), inst, search.Limits{Threads: 1, Seed: seed}, nil)
	t.Cleanup(run.Stop)
	return run
}

// randomShop draws a shop with the mix of features that the seed's last bits name.
func randomShop(seed uint64, jobs int) *model.Instance {
	for features := model.Features(seed) & Handles; ; seed += 1 << 32 {
		if inst := modeltest.Random(seed, modeltest.Shape{Features: features, MinJobs: jobs - 2, MaxJobs: jobs}); inst.Features() != 0 {
			return inst
		}
		features |= model.Setups
	}
}

// Run.Offer fails the run on any schedule that the checker refuses.
func TestFindsOptimaOfTinyShops(t *testing.T) {
	count, missed := *draws, 0
	if testing.Short() {
		count /= 5
	}
	for seed := range uint64(count) {
		inst := randomShop(seed*37, 5)
		optimum, run := modeltest.Optimum(inst), newRun(t, inst, seed)
		if optimum < model.Infinity {
			run.Raise(optimum)
		}
		s := New(run, 0)
		s.Construct()
		s.Improve(local.Budget{Stall: 200})
		if _, _, err := run.Outcome(); err != nil {
			t.Fatalf("%v\n%s", err, modeltest.Describe(inst))
		}
		if run.Cutoff() != optimum {
			missed++
			t.Logf("found %d, not %d\n%s", run.Cutoff(), optimum, modeltest.Describe(inst))
		}
	}
	if missed > 1+count/200 {
		t.Errorf("missed %d of %d optima", missed, count)
	}
}
