package shopcost_test

import (
	"flag"
	"math/rand/v2"
	"sync"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shopcost"
	"github.com/takt-solver/takt/bnb/internal/shopsearch"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var shops = flag.Uint64("shops", 400, "the number of random shops for each tuning")

// randomShop draws each feature with a chance of one in three, and now and then a pool.
func randomShop(seed uint64) *model.Instance {
	rng := rand.New(rand.NewPCG(seed, 7))
	if seed%8 == 0 {
		return longShop(seed, rng)
	}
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

// longShop has jobs and set-ups both longer and shorter than the blocks in which the table is labelled.
func longShop(seed uint64, rng *rand.Rand) *model.Instance {
	inst := modeltest.Random(seed, modeltest.Shape{
		MinJobs: 4, MaxJobs: 6, Plain: true, NoReleases: rng.IntN(2) == 0, Features: model.Setups,
		Objectives: []model.Objective{model.WeightedCompletion, model.WeightedTardiness},
	})
	shortest := []int64{1, 5, 35}[rng.IntN(3)]
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		job.Processing, job.Release, job.Due = shortest+rng.Int64N(50), 11*job.Release, 11*job.Due
	}
	for i := range inst.Setups {
		inst.Setups[i].Time *= rng.Int64N(30)
	}
	return inst
}

// mostBranchings cuts short the rare run that a weakened tuning makes endless. Its bound must still hold.
const mostBranchings = 1000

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
			var run *search.Run
			branchings := 0
			options := shopcost.Options{Tuning: shopcost.DefaultTuning(), Enter: func(phase shopcost.Phase) {
				mu.Lock()
				defer mu.Unlock()
				reached[[2]string{c.name, string(phase)}]++
				if phase == shopcost.Branching && c.phases != nil {
					if branchings++; branchings > mostBranchings {
						run.Stop()
					}
				}
			}}
			if seed%2 == 1 {
				options.BeforeBranching = func() { shopsearch.Try(run, 100<<(seed%11)) }
			}
			c.tune(&options.Tuning)
			// The run fails at the step that raises its bound above the optimum.
			run = search.NewRun(t.Context(), inst, search.Limits{Threads: 1 + int(seed%5/4), Memory: 1 << 28}, func(run *search.Run) {
				if run.Bound() > optimum {
					run.Stop()
				}
			})
			shopcost.Solve(run, options)
			run.Stop()
			closed := run.Bound() == optimum && run.Cutoff() == optimum
			if _, _, err := run.Outcome(); err != nil || run.Bound() > optimum || (!closed && branchings <= mostBranchings) {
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
