package minmax

import (
	"flag"
	"math/rand/v2"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/portfolio"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shoptest"
	"github.com/takt-solver/takt/bnb/internal/shoptree"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var shops = flag.Uint64("shops", 400, "the number of random shops for each test")

var objectives = []model.Objective{model.ParallelMakespan, model.MaxLateness}

const apart = Handles &^ (model.Precedence | model.Resources)

func TestSolveFindsTheOptimum(t *testing.T) {
	for seed := range shoptest.Count(*shops) {
		inst := shoptest.Random(seed, Handles, modeltest.Shape{MinJobs: 2, MaxJobs: 5, Objectives: objectives})
		shoptest.Prove(t, inst, modeltest.Optimum(inst), Solve)
	}
}

func TestBoundsHoldAndBite(t *testing.T) {
	bounds := map[string]func(*search.Run){"counts": raiseByCounts, "weights": shoptest.Alone(raiseByWeights), "overload": shoptree.RaiseBound}
	tight := map[string]int{}
	for seed := range shoptest.Count(*shops) {
		inst := shoptest.Random(seed, Handles, modeltest.Shape{MinJobs: 2, MaxJobs: 5, Objectives: objectives, NoReleases: seed%2 == 0})
		optimum := modeltest.Optimum(inst)
		for name, bound := range bounds {
			if run := shoptest.Run(t, inst, optimum, bound); run.Bound() == optimum && optimum > inst.AloneBound() && optimum < model.Infinity {
				tight[name]++
			}
		}
	}
	if len(tight) < len(bounds) {
		t.Errorf("only these bounds ever met an optimum: %v", tight)
	}
}

// ask puts one target to a new coverer, and returns its answer and the nodes that it solved.
func ask(t *testing.T, inst *model.Instance, optimum, target int64) (result answer, nodes int64) {
	run := shoptest.Run(t, inst, optimum, shoptest.Alone(func(run *search.Run, meter *portfolio.Meter) {
		result = newCoverer(run, meter).ask(target, 1000)
	}))
	return result, run.Nodes()
}

// One machine runs ab or cd without a set-up, and the other ac or bd. Half of each covers
// every job by 20, but a schedule needs one set-up of 5.
func TestBranchingClosesAGapOfTheLinearProgramme(t *testing.T) {
	inst := &model.Instance{Objective: model.ParallelMakespan, Machines: 2}
	for _, from := range "abcd" {
		inst.Jobs = append(inst.Jobs, model.Job{Processing: 10, Family: string(from)})
		for _, to := range "abcd" {
			inst.Setups = append(inst.Setups, model.Setup{From: string(from), To: string(to), Time: 5})
		}
	}
	for i, pair := range []string{"ab", "cd", "ac", "bd"} {
		inst.Setups = append(inst.Setups, model.Setup{From: pair[:1], To: pair[1:], Machine: model.Some(int64(i / 2))})
	}
	if result, nodes := ask(t, inst, 25, 24); result != refuted || nodes < 3 {
		t.Errorf("got the answer %d in %d nodes; want it refuted by branching", result, nodes)
	}
}

// The run fails if a target that can be met is refuted.
func TestCoveringDecidesTargets(t *testing.T) {
	reached := map[string]int{}
	for seed := range shoptest.Count(*shops) {
		shape := modeltest.Shape{MinJobs: 3, MaxJobs: 5, Objectives: objectives, NoReleases: seed%3 == 0}
		optimumOf := modeltest.Optimum
		if seed%2 == 0 {
			shape.MinJobs, shape.MaxJobs, shape.MaxProcessing = 7, 8, 30
			optimumOf = func(inst *model.Instance) int64 { return shoptest.Optimum(t, inst, shoptest.Alone(shoptree.Search)) }
		}
		inst := shoptest.Random(seed, apart, shape)
		optimum := optimumOf(inst)
		if optimum == model.Infinity {
			continue
		}
		if result, nodes := ask(t, inst, optimum, optimum); result == met && nodes > 1 {
			reached["met in a branch"]++
		}
		if result, _ := ask(t, inst, optimum, optimum-1); result == refuted {
			reached["refuted"]++
		}
	}
	if len(reached) < 2 {
		t.Errorf("reached only %v", reached)
	}
}

// bestSequence tries every sequence of the jobs not yet used, as the model places them.
func bestSequence(g *group, target int64, prices []int64, sequence []int, used uint) (best int64) {
	for j, length := range g.kind.Lengths {
		if length <= 0 || used>>j&1 != 0 {
			continue
		}
		job, longer := &g.Instance.Jobs[j], append(sequence, j) //nolint:gocritic // the recursion shares the array
		task := g.place(nil, g.machines[0], longer)[len(sequence)]
		if task.End <= min(g.Horizon, g.Jobs[j].Deadline) && g.Instance.Cost(j, task.End) <= target && task.Start == job.PinnedStart.Or(task.Start) {
			best = max(best, prices[j]+bestSequence(g, target, prices, longer, used|1<<j))
		}
	}
	return best
}

func TestPricingBoundsEverySequence(t *testing.T) {
	reached := map[string]int{}
	for seed := range shoptest.Count(*shops) {
		rng := rand.New(rand.NewPCG(seed, 2))
		inst := shoptest.Random(seed, apart, modeltest.Shape{MinJobs: 6, MaxJobs: 6, Objectives: objectives, NoReleases: seed%3 == 0})
		shoptest.Run(t, inst, model.Infinity, shoptest.Alone(func(run *search.Run, meter *portfolio.Meter) {
			c, target := newCoverer(run, meter), run.Bound()+rng.Int64N(inst.Work()+1)
			for j := range c.prices {
				c.prices[j] = rng.Int64N(5)
			}
			g := c.groups[rng.IntN(len(c.groups))]
			g.aim(target)
			best := bestSequence(g, target, c.prices, nil, 0)
			// Just below the best, the paths must rule out repeats until they find it.
			sequences, bound := c.pricer.price(g, c.prices, []uint64{1<<len(c.prices) - 1}, max(0, best-1), false)
			if bound < best || (best > 0) != (len(sequences) > 0) {
				t.Fatalf("target %d, prices %v: got %v and the bound %d; want %d\n%s", target, c.prices, sequences, bound, best, modeltest.Describe(inst))
			}
			if sequences, bound = c.pricer.price(g, c.prices, []uint64{1<<len(c.prices) - 1}, best, false); bound != best {
				t.Fatalf("target %d, prices %v: got %v and the bound %d above the best, %d\n%s", target, c.prices, sequences, bound, best, modeltest.Describe(inst))
			}
			for name, did := range map[string]bool{"knapsack": g.ordered, "swaps": !g.ordered && !g.setups && !g.unbroken, "unbroken": g.unbroken, "memory": g.memory.used > 0} {
				if did {
					reached[name]++
				}
			}
		}))
	}
	if len(reached) < 4 {
		t.Errorf("reached only %v", reached)
	}
}

// The jobs are cut from machines of equal load, so the mean load is the optimum.
func TestBalancingFindsAPerfectPacking(t *testing.T) {
	const load = 1_000_003
	rng := rand.New(rand.NewPCG(1, 3))
	inst := &model.Instance{Objective: model.ParallelMakespan, Machines: 4, Available: []int64{0, 0, 5, 70}, Jobs: []model.Job{{}}}
	for _, left := range inst.Available {
		for left = load - left; left > 0; left -= inst.Jobs[len(inst.Jobs)-1].Processing {
			inst.Jobs = append(inst.Jobs, model.Job{Processing: min(left, 1+rng.Int64N(load/7))})
		}
	}
	shoptest.Prove(t, inst, load, func(run *search.Run) {
		if !isBinPacking(run.Problem) {
			t.Fatal("not seen as bin packing")
		}
		shoptree.RaiseBound(run)
		shoptest.Alone(balance)(run)
	})
}
