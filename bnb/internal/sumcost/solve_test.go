package sumcost

import (
	"flag"
	"math"
	"slices"
	"sync"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/dominance/dominancetest"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var long = flag.Int("long", 1, "multiplies the number of random instances")

// weak returns a tuning under which the root settles little: no local search, few
// iterations of each dual, and beams of one state that never widen.
func weak(iterations int) Tuning {
	t, few := DefaultTuning(), timeindexed.DualOptions{MaxIterations: iterations}
	t.LocalSearch = false
	t.IntervalsDual, t.RefinedDual, t.StartsDual, t.RootDual, t.NodeDual = few, few, few, few, few
	t.FirstWidth, t.TwoWayWidth, t.RootArcsPerState, t.RootStates = 1, 0, math.Inf(1), 0
	t.NodeWidth, t.NodeArcsPerState, t.NodeStates = 1, 1<<20, 0
	t.FewestProbes, t.MostProbes, t.ProbeIterations = 2, 3, iterations
	t.PlateauShare, t.PlateauWidth = 0, 1
	t.ChainsDual = few
	t.SharedBuildSize, t.SharedDualSize, t.StatesPerThread = 0, 0, 1
	return t
}

// forcings change a weak tuning so that at least one instance in so many goes through all the phases listed.
var forcings = []struct {
	name    string
	phases  []Phase
	oneIn   int
	maxJobs int // larger instances would take too long
	force   func(*Tuning)
}{
	{"refinement", []Phase{Refinement, StartsNetwork}, 4, 9, func(t *Tuning) { t.LargeSize = 0 }},
	{"chains", []Phase{ChainsNetwork}, 20, 9, func(t *Tuning) { t.ChainsSize = 0 }},
	{"guessed cutoff", []Phase{GuessedCutoff}, 6, 9, func(t *Tuning) { t.FirstArcs = 16 }},
	{"branching below a guess", []Phase{GuessedCutoff, Branching}, 50, 9, func(t *Tuning) { t.FirstArcs = 200 }},
	{"widening at the root", []Phase{RootBeam}, 3, 9, func(t *Tuning) { t.TwoWayWidth, t.RootArcsPerState = 4, 1e-9 }},
	{"branching", []Phase{StrongBranch, Branching}, 10, 9, func(*Tuning) {}},
	{"widening at nodes", []Phase{Branching}, 12, 9, func(t *Tuning) { t.NodeGain, t.NodeStates = 0.5, 50 }},
	{"plateau", []Phase{PlateauBeam, Branching}, 10, 9, func(t *Tuning) { t.PlateauShare = math.Inf(1) }},
	{"restarts", []Phase{Restart}, 30, 9, func(t *Tuning) { t.PlateauShare, t.RestartPlateaus = math.Inf(1), 1 }},
	{"branching until every job is fixed", []Phase{LeafBeam}, 100, 5, func(t *Tuning) { *t = weak(1) }},
	{"everything, with local search", []Phase{RootBeam}, 50, 9, func(t *Tuning) {
		t.LocalSearch, t.LargeSize, t.FirstArcs, t.PlateauShare = true, 0, 200, math.Inf(1)
	}},
}

var shapes = []modeltest.Shape{
	{MinJobs: 6, MaxJobs: 7, MaxProcessing: 9},
	{MinJobs: 5, MaxJobs: 5},
	{MinJobs: 7, MaxJobs: 7, MaxProcessing: 9, NoReleases: true, Plain: true},
	{MinJobs: 7, MaxJobs: 9, MaxProcessing: 12, MaxMachines: 1, NoReleases: true, Plain: true, Objectives: []model.Objective{model.WeightedTardiness}},
	{MinJobs: 6, MaxJobs: 7, MaxProcessing: 9, Plain: true, Objectives: []model.Objective{model.EarlinessTardiness, model.WeightedTardiness}},
}

// An example is an instance as presolve leaves it, with what enumeration knows about it.
type example struct {
	inst      *model.Instance
	optimum   int64
	canonical *model.Schedule
	start     *model.Schedule // nil, or a little dearer than the optimum
}

func newExample(seed uint64) example {
	inst := modeltest.Random(seed, shapes[seed%uint64(len(shapes))])
	for j := range inst.Jobs {
		inst.Jobs[j].Processing = max(1, inst.Jobs[j].Processing)
	}
	e := example{inst: inst, optimum: modeltest.Optimum(inst)}
	e.canonical = dominancetest.First(inst, e.optimum)
	if seed%3 > 0 {
		e.start = dominancetest.First(inst, e.optimum+int64(1+seed%7))
	}
	return e
}

// solve wants the optimum, proved without a step that loses the canonical schedule, and returns the phases that ran.
func (e example) solve(t *testing.T, tuning Tuning, threads int) (ran map[Phase]bool) {
	t.Helper()
	run := search.NewRun(t.Context(), e.inst, search.Limits{Threads: threads, Memory: 1 << 30}, nil)
	defer run.Stop()
	if e.start != nil {
		run.Offer(e.start)
	}
	var mu sync.Mutex
	ran = map[Phase]bool{}
	options := Options{Tuning: tuning, Observe: func(phase Phase) {
		mu.Lock()
		defer mu.Unlock()
		ran[phase] = true
	}}
	if e.canonical != nil {
		options.Known = &timeindexed.KnownOptimum{Schedule: e.canonical, Cost: e.optimum, Lost: run.Fail}
	}
	err := Solve(run, options)
	if _, _, failure := run.Outcome(); err != nil || failure != nil || run.Bound() != e.optimum || run.Cutoff() != e.optimum {
		t.Fatalf("got %d..%d, %v, %v after %v; want %d\n%s", run.Bound(), run.Cutoff(), err, failure, ran, e.optimum, modeltest.Describe(e.inst))
	}
	return ran
}

func TestEachPhaseProvesTheOptimum(t *testing.T) {
	count := 300 * *long
	if testing.Short() {
		count /= 2
	}
	examples := make([]example, count)
	for seed := range examples {
		examples[seed] = newExample(uint64(seed))
	}
	for _, forcing := range forcings {
		t.Run(forcing.name, func(t *testing.T) {
			reached := 0
			for i, e := range examples {
				if len(e.inst.Jobs) > forcing.maxJobs {
					continue
				}
				tuning := weak(4 + i%4)
				forcing.force(&tuning)
				ran := e.solve(t, tuning, 1+i%7/5*2)
				if !slices.ContainsFunc(forcing.phases, func(phase Phase) bool { return !ran[phase] }) {
					reached++
				}
			}
			t.Logf("%d of %d instances went through %q", reached, count, forcing.phases)
			if reached < count/forcing.oneIn {
				t.Errorf("want one in %d", forcing.oneIn)
			}
		})
	}
}
