package flowshop

import (
	"context"
	"math/rand/v2"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/seeds"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	"github.com/takt-solver/takt/relax"
	bounds "github.com/takt-solver/takt/relax/flowshop"
)

// correlated draws the hard family of Abdul-Razaq 1987: a job's two times are close together.
func correlated(seed uint64, n int, longestTransport int64) *model.Instance {
	random := rand.New(rand.NewPCG(seed, 7))
	inst := instance()
	for range n {
		band := 21 + 20*random.Int64N(5)
		inst.Jobs = append(inst.Jobs, model.Job{Processing: band + random.Int64N(20), Transport: 1 + random.Int64N(longestTransport), ProcessingB: band + random.Int64N(20)})
	}
	return inst
}

// wantDecisions checks the exact search alone, on either side of the optimum.
func wantDecisions(t *testing.T, inst *model.Instance, threads int, optimum int64) {
	t.Helper()
	for plan := range inHalves + 1 {
		wantProof(t, execute(t, inst, threads, func(run *search.Run) {
			p := &prover{shop: newShop(run)}
			p.due.Store(model.Infinity)
			p.decide(optimum-1, plan, model.Infinity)
			p.decide(optimum, plan, model.Infinity)
		}), optimum)
	}
}

func TestSolveMatchesEnumeration(t *testing.T) {
	for seed := range seeds.Count(2000) {
		inst := tiny(seed)
		optimum := modeltest.Optimum(inst)
		wantDecisions(t, inst, 1, optimum)
		if seed%4 == 0 {
			wantProof(t, execute(t, inst, 1, Solve), optimum)
		}
	}
}

// Tiny instances leave the dominance table and the Lagrangian bound little to do.
func TestSolveAgreesWithThePrefixSearch(t *testing.T) {
	reference := Tree{Bounds: []relax.Relaxation{bounds.MachineB, bounds.Lagrange}, Interchange: true}
	pruned := map[string]int64{}
	for seed := range seeds.Count(60) {
		inst := correlated(seed, 8+int(seed%2), 100<<(seed%4))
		if seed%3 == 0 {
			inst = modeltest.Random(seed, modeltest.Shape{Objectives: []model.Objective{model.Makespan}, MinJobs: 10})
		}
		optimum := execute(t, inst, 1, reference.Search).Cutoff()
		wantDecisions(t, inst, 1+int(seed%2), optimum)
		run := execute(t, inst, 1+int(seed%3), Solve)
		wantProof(t, run, optimum)
		counts, _, _ := run.Outcome()
		for rule, count := range counts {
			pruned[rule] += count
		}
	}
	for _, rule := range []string{"shop-memory", "shop-windows", "bound"} {
		if pruned[rule] == 0 {
			t.Errorf("%s pruned nothing", rule)
		}
	}
}

func TestSolveIsIndifferentToScaleAndDirection(t *testing.T) {
	const scale = 100_000_000_003
	for seed := range uint64(12) {
		inst, inverse := correlated(seed, 9, 500), instance()
		for _, job := range inst.Jobs {
			inverse.Jobs = append(inverse.Jobs, model.Job{Processing: scale * job.ProcessingB, Transport: scale * job.Transport, ProcessingB: scale * job.Processing})
		}
		wantProof(t, execute(t, inverse, 1, Solve), scale*execute(t, inst, 1, Solve).Cutoff())
	}
}

func TestImproveFindsOptima(t *testing.T) {
	for seed := range uint64(3) {
		inst := correlated(seed, 11, 600)
		if got, want := execute(t, inst, 1, Improve).Cutoff(), execute(t, inst, 1, Solve).Cutoff(); got != want {
			t.Errorf("makespan %d, but the optimum is %d\n%s", got, want, modeltest.Describe(inst))
		}
	}
}

func TestSolveSchedulesEvenWhenStopped(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	run := search.NewRun(ended, correlated(1, 10_000, 3000), search.Limits{Threads: 2, Memory: 1 << 20}, nil)
	if Solve(run); run.Best() == nil {
		t.Error("no schedule")
	}
}

func TestTimelineMakesRoomForSettledJobs(t *testing.T) {
	var first, second, third timeline
	first.settle(&timeline{work: 20, steps: []step{{}}}, 4, 10) // runs from 6 to 10
	second.settle(&first, 3, 11)                                // runs from 4 to 6 and 10 to 11, which joins the two
	for amount, want := range map[int64]int64{4: 4, 5: 12, 13: 20} {
		if got := second.end(amount); got != want {
			t.Errorf("%d units end at %d, want %d", amount, got, want)
		}
	}
	if third.settle(&second, 5, 11) || !third.settle(&second, 5, 12) {
		t.Error("five more units should fit by 12, and not by 11")
	}
}

func TestSumsNeverPassAnEnd(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 300 {
		ends, reached, total := noSubsetSums, map[int64]bool{0: true}, int64(0)
		for range 1 + random.IntN(5) {
			length := 1 + random.Int64N(260)
			ends.add(length)
			for sum := total; sum >= 0; sum-- {
				reached[sum+length] = reached[sum+length] || reached[sum]
			}
			total += length
		}
		var below int64
		for amount := range total {
			if reached[amount] {
				below = amount
			}
			if got := ends.floor(amount, total); got < below || got > amount || (amount < sumBits && got != below) {
				t.Fatalf("%d of %d goes down to %d, and the sum below it is %d", amount, total, got, below)
			}
		}
	}
}
