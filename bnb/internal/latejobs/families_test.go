package latejobs

import (
	"context"
	"fmt"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/takt-solver/takt/bnb/internal/latejobs/latejobstest"
	"github.com/takt-solver/takt/bnb/internal/papers/ontime"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model"
)

// A family draws one instance for each cell of a grid.
type family func(rng *rand.Rand, n, m int) []*model.Instance

func drawJobs(rng *rand.Rand, name string, n, m int, window func(p, work int64) (release, due int64)) *model.Instance {
	inst := &model.Instance{Name: name, Objective: model.WeightedLateJobs, Machines: m, Jobs: make([]model.Job, n)}
	for j := range inst.Jobs {
		inst.Jobs[j] = model.Job{Processing: 1 + rng.Int64N(100), Weight: 1 + rng.Int64N(10)}
	}
	work := inst.Work() / int64(m)
	for j := range inst.Jobs {
		inst.Jobs[j].Release, inst.Jobs[j].Due = window(inst.Jobs[j].Processing, work)
	}
	return inst
}

// uniformFamily is that of Abdul-Razaq 1987, section 4.6.1, with the middle width of due dates.
func uniformFamily(rng *rand.Rand, n, m int) (instances []*model.Instance) {
	for _, spread := range []int64{2, 5, 8, 11} {
		for _, first := range []int64{3, 6, 9} {
			instances = append(instances, drawJobs(rng, fmt.Sprintf("R%d-D%d", spread, first), n, m, func(_, work int64) (int64, int64) {
				return rng.Int64N(spread*work/10 + 1), first*work/10 + rng.Int64N(6*work/10+1)
			}))
		}
	}
	return instances
}

// crowdedFamily overloads the machines with windows from narrow to wide.
func crowdedFamily(rng *rand.Rand, n, m int) (instances []*model.Instance) {
	for _, spread := range []int64{2, 5, 8} {
		for _, slack := range []int64{50, 200, 500, 1000} {
			instances = append(instances, drawJobs(rng, fmt.Sprintf("R%d-S%d", spread, slack), n, m, func(p, work int64) (int64, int64) {
				release := rng.Int64N(spread*work/10 + 1)
				return release, release + p + rng.Int64N(slack)
			}))
		}
	}
	return instances
}

// BenchmarkSolve solves a fresh grid of twelve instances in each iteration, on
// one thread and for at most ten seconds each. With -v it names the slow ones.
func BenchmarkSolve(b *testing.B) {
	for _, f := range []struct {
		name string
		draw family
	}{{"uniform", uniformFamily}, {"crowded", crowdedFamily}} {
		for _, size := range []struct {
			objective model.Objective
			n, m      int
		}{{"U", 200, 1}, {"wU", 30, 1}, {"wU", 100, 1}, {"wU", 40, 3}} {
			b.Run(fmt.Sprintf("%s/%s-%dx%d", f.name, size.objective, size.n, size.m), func(b *testing.B) {
				measure(b, Solve, size.objective, func(rng *rand.Rand) []*model.Instance { return f.draw(rng, size.n, size.m) })
			})
		}
	}
}

func BenchmarkBranchAndBound(b *testing.B) {
	for objective, n := range map[model.Objective]int{model.LateJobs: 100, model.WeightedLateJobs: 30} {
		b.Run(fmt.Sprintf("%s-%d", objective, n), func(b *testing.B) {
			measure(b, ontime.BranchAndBound, objective, func(rng *rand.Rand) []*model.Instance { return uniformFamily(rng, n, 1) })
		})
	}
}

func measure(b *testing.B, method func(*search.Run) error, objective model.Objective, draw func(*rand.Rand) []*model.Instance) {
	var count, proven float64
	var slowest time.Duration
	for seed := uint64(0); b.Loop(); seed++ {
		for _, inst := range draw(rand.New(rand.NewPCG(seed, 1))) {
			inst.Objective = objective
			ctx, cancel := context.WithTimeout(b.Context(), 10*time.Second)
			began := time.Now()
			run := latejobstest.Perform(ctx, b, inst, 1, method)
			took := time.Since(began)
			cancel()
			if count, slowest = count+1, max(slowest, took); run.Bound() == run.Cutoff() {
				proven++
			}
			if took > time.Second && testing.Verbose() {
				b.Logf("seed %d, %s: %d to %d, %d nodes, %v", seed, inst.Name, run.Bound(), run.Cutoff(), run.Nodes(), took)
			}
		}
	}
	b.ReportMetric(100*proven/count, "%proven")
	b.ReportMetric(slowest.Seconds(), "slowest-s")
}
