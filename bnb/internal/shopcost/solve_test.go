package shopcost_test

import (
	"flag"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shopcost"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var shops = flag.Uint64("shops", 700, "the number of random shops for each tuning")

// randomShop draws each feature with a chance of one in three, and now and then a pool.
func randomShop(seed uint64) *model.Instance {
	rng := rand.New(rand.NewPCG(seed, 7))
	shape := modeltest.Shape{MinJobs: 3, MaxJobs: 6}
	for feature := model.Features(1); feature <= shopcost.Handles; feature <<= 1 {
		if rng.IntN(3) == 0 {
			shape.Features |= feature & shopcost.Handles
		}
	}
	if shape.Features.Has(model.Resources | model.Precedence) {
		shape.MaxJobs = 5
	}
	if shape.Features != 0 {
		return modeltest.Random(seed, shape)
	}
	shape.NoReleases, shape.Plain = true, true
	shape.Objectives = []model.Objective{model.WeightedCompletion, model.Tardiness, model.WeightedLateJobs}
	inst := modeltest.Random(seed, shape)
	pool := model.Resource{Capacity: rng.Int64N(3)}
	for t := 1 + rng.Int64N(4); t < 12; t += 1 + rng.Int64N(5) {
		pool.Changes = append(pool.Changes, model.CapacityChange{From: t, Capacity: rng.Int64N(4)})
	}
	inst.Resources = []model.Resource{pool}
	for j := range inst.Jobs {
		inst.Jobs[j].Needs = []model.Need{{Amount: 1}}
	}
	return inst
}

func TestEveryPhaseKeepsTheOptimum(t *testing.T) {
	weak := func(t *shopcost.Tuning) {
		t.LocalSearch = false
		t.TableDual.MaxIterations, t.RootDual.MaxIterations, t.NodeDual.MaxIterations, t.ProbeIterations = 3, 6, 6, 3
	}
	cases := []struct {
		name   string
		tune   func(*shopcost.Tuning)
		phases []shopcost.Phase
	}{
		{"as shipped", func(*shopcost.Tuning) {}, nil},
		{"by beams", weak, []shopcost.Phase{shopcost.Separation}},
		{"by guesses", func(t *shopcost.Tuning) { weak(t); t.FirstArcs = 30 }, []shopcost.Phase{shopcost.GuessedCutoff}},
		{"by narrow beams", func(t *shopcost.Tuning) { weak(t); t.LeastWidth, t.FirstBeams, t.RootBeams, t.NodeBeams = 1, 0, 0, 0 }, []shopcost.Phase{shopcost.Branching}},
		{
			"without beams", func(t *shopcost.Tuning) { t.LocalSearch, t.LeastWidth = false, 0 },
			[]shopcost.Phase{shopcost.Separation, shopcost.Refinement, shopcost.Branching, shopcost.LeafBeam},
		},
	}
	var mu sync.Mutex
	reached := map[[2]string]int{}
	count := *shops
	if testing.Short() {
		count /= 5
	}
	for seed := range count {
		inst := randomShop(seed)
		if inst.Features() == 0 {
			continue
		}
		optimum := modeltest.Optimum(inst)
		for _, c := range cases {
			options := shopcost.Options{Tuning: shopcost.DefaultTuning(), Enter: func(phase shopcost.Phase) {
				mu.Lock()
				defer mu.Unlock()
				reached[[2]string{c.name, string(phase)}]++
			}}
			c.tune(&options.Tuning)
			// The run fails at the step that raises its bound above the optimum.
			run := search.NewRun(t.Context(), inst, search.Limits{Threads: 1 + int(seed%5/4), Memory: 1 << 28}, func(run *search.Run) {
				if run.Bound() > optimum {
					run.Stop()
				}
			})
			shopcost.Solve(run, options)
			run.Stop()
			if _, _, err := run.Outcome(); err != nil || run.Bound() != optimum || run.Cutoff() != optimum {
				t.Fatalf("%s: got %d to %d, %v; want %d\n%s", c.name, run.Bound(), run.Cutoff(), err, optimum, modeltest.Describe(inst))
			}
		}
	}
	for _, c := range cases {
		for _, phase := range c.phases {
			if reached[[2]string{c.name, string(phase)}] == 0 {
				t.Errorf("%s: no shop reached %s", c.name, phase)
			}
		}
	}
	t.Log(reached)
}
