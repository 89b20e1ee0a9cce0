package sumcost

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/dominance/dominancetest"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var convexObjectives = []model.Objective{model.WeightedCompletion, model.Tardiness, model.WeightedTardiness, model.EarlinessTardiness, model.EarlinessTardiness}

// inFinerUnits draws an instance for the network in continuous time, multiplies its times, and adds up to noise to each.
func inFinerUnits(seed uint64, shape modeltest.Shape, factor, noise int64) *model.Instance {
	if shape.Objectives == nil {
		shape.Objectives = convexObjectives
	}
	inst, rng := modeltest.Random(seed, shape), rand.New(rand.NewPCG(seed, 1))
	finer := func(t int64) int64 {
		if t == 0 {
			return 0
		}
		return t*factor + rng.Int64N(noise+1)
	}
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		job.Processing, job.Release, job.Due = finer(max(1, job.Processing)), finer(job.Release), finer(job.Due)
		job.Deadline.Value, job.RejectCost = finer(job.Deadline.Value), model.Optional{}
	}
	for k, ready := range inst.Available {
		inst.Available[k] = finer(ready)
	}
	return inst
}

// weakInContinuousTime is [weak], with that network for times of any length.
func weakInContinuousTime(iterations int) Tuning {
	t, few := weak(iterations), timeindexed.DualOptions{MaxIterations: iterations}
	t.Continuous = ContinuousTuning{MaxJobs: 100, RootDual: few, NodeDual: few, ProbeDual: few, Probes: 2, StepsPerState: math.Inf(1)}
	return t
}

func TestContinuousTimeKeepsTheOptimum(t *testing.T) {
	count := 400 * *long
	if testing.Short() {
		count /= 5
	}
	reached := map[Phase]int{}
	for seed := range uint64(count) {
		factor := int64(1 + seed%3)
		inst := inFinerUnits(seed, shapes[seed%uint64(len(shapes))], factor, factor-1)
		inst.Jobs = inst.Jobs[:min(len(inst.Jobs), 8-int(factor))]
		e := example{inst: inst, optimum: modeltest.Optimum(inst)}
		if e.canonical = dominancetest.First(inst, e.optimum); seed%4 > 0 {
			e.start = dominancetest.First(inst, e.optimum+int64(1+seed%7))
		}
		wide := weakInContinuousTime(1 + int(seed%4))
		wide.FirstWidth, wide.Continuous.DualWidth = 1<<16, 1
		for _, tuning := range []Tuning{weakInContinuousTime(2 + int(seed%7)), wide} {
			for phase := range e.solve(t, tuning, 1+int(seed%7/6)) {
				reached[phase]++
			}
		}
	}
	t.Log(reached)
	if reached[ContinuousNetwork] < count || reached[Branching] < count/20 || reached[LeafBeam] == 0 {
		t.Errorf("%d instances, solved twice, went through %v", count, reached)
	}
}

func solveTuned(t *testing.T, inst *model.Instance, tuning Tuning, memory int64) (optimum int64, ran []Phase) {
	t.Helper()
	run := search.NewRun(t.Context(), inst, search.Limits{Threads: 1, Memory: memory}, nil)
	defer run.Stop()
	err := Solve(run, Options{Tuning: tuning, Observe: func(phase Phase) { ran = append(ran, phase) }})
	if _, _, failure := run.Outcome(); err != nil || failure != nil || run.Bound() != run.Cutoff() {
		t.Fatalf("got %d..%d, %v, %v\n%s", run.Bound(), run.Cutoff(), err, failure, modeltest.Describe(inst))
	}
	return run.Cutoff(), ran
}

// Beyond enumeration the listed networks are the referee. They see the instance in a unit a million times as long.
func TestTheUnitOfTimeChangesNoOptimum(t *testing.T) {
	const factor = 1_000_000
	count, reached := 40**long, 0
	if testing.Short() {
		count /= 5
	}
	listed, continuous := DefaultTuning(), DefaultTuning()
	listed.Continuous.MaxJobs, continuous.Continuous.LeastLength, continuous.LocalSearch = 0, 0, false
	for seed := range uint64(count) {
		shape := modeltest.Shape{MinJobs: 10, MaxJobs: 16, MaxProcessing: 5 + int64(seed%4)*10, Plain: seed%3 > 0, NoReleases: seed%5 == 0}
		want, _ := solveTuned(t, inFinerUnits(seed, shape, 1, 0), listed, 1<<30)
		if want < model.Infinity {
			want *= factor
		}
		inst := inFinerUnits(seed, shape, factor, 0)
		got, ran := solveTuned(t, inst, continuous, 1<<30)
		if got != want {
			t.Fatalf("got %d, want %d\n%s", got, want, modeltest.Describe(inst))
		}
		if slices.Contains(ran, ContinuousNetwork) {
			reached++
		}
	}
	if reached < count/2 {
		t.Errorf("only %d of %d instances reached the network", reached, count)
	}
}
