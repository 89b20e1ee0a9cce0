package timeindexed

import (
	"cmp"
	"context"
	"flag"
	"math"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/dominance/dominancetest"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var long = flag.Int("long", 1, "multiplies the number of random instances")

// shapes range from every feature on a few jobs to the plain problems on which
// most dominance rules act.
var shapes = []struct {
	count int
	modeltest.Shape
}{
	{1200, modeltest.Shape{}},
	{400, modeltest.Shape{MinJobs: 5, MaxJobs: 9, MaxMachines: 1, NoReleases: true, Plain: true}},
	{300, modeltest.Shape{MinJobs: 5, MaxJobs: 9, MaxMachines: 4, NoReleases: true, Plain: true}},
	{200, modeltest.Shape{MinJobs: 7, MaxJobs: 9, MaxMachines: 4}},
	{60, modeltest.Shape{MinJobs: 9, MaxJobs: 11, MaxMachines: 4, MaxProcessing: 20, Plain: true, NoReleases: true, Objectives: []model.Objective{model.WeightedTardiness}}},
}

// stretch multiplies every time of some instances, so that they have a common divisor.
func stretch(inst *model.Instance, factor int64) {
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		job.Processing, job.Release, job.Deadline.Value = factor*job.Processing, factor*job.Release, factor*job.Deadline.Value
		job.Due = factor*job.Due + int64(j%2)*int64(len(inst.Jobs)%2)
	}
	for k := range inst.Available {
		inst.Available[k] *= factor
	}
}

const (
	gigabyte = 1 << 30
	// maxKnownJobs is how many jobs the canonical schedule is quickly enumerated for.
	maxKnownJobs = 7
)

func firstNetwork(inst *model.Instance, known *KnownOptimum) *Intervals {
	return NewIntervals(problem.Compile(inst), Options{Memory: gigabyte, Known: known})
}

func listStarts(t *testing.T, intervals *Intervals) *Starts {
	t.Helper()
	starts, err := NewStarts(t.Context(), intervals)
	if err != nil {
		t.Fatal(err)
	}
	return starts
}

func allArcs(t *testing.T, starts *Starts, threads int) *Arcs {
	return NewArcs(t.Context(), starts, ArcOptions{Cutoff: model.Infinity, MaxArcs: math.MaxInt32, Threads: threads})
}

// An example is an instance with what enumeration knows about it.
type example struct {
	seed      uint64
	inst      *model.Instance
	optimum   int64
	canonical *model.Schedule // nil if there is none, or the jobs are too many
}

var examples = sync.OnceValue(func() (all []example) {
	for _, shape := range shapes {
		count := shape.count * *long
		if testing.Short() {
			count /= 5
		}
		for seed := range uint64(count) {
			e := example{seed: seed, inst: modeltest.Random(seed, shape.Shape)}
			if seed%7 == 0 {
				stretch(e.inst, 3)
			}
			e.optimum = modeltest.Optimum(e.inst)
			if len(e.inst.Jobs) <= maxKnownJobs {
				e.canonical = dominancetest.First(e.inst, e.optimum)
			}
			all = append(all, e)
		}
	}
	return all
})

// eachInstance calls search with arcs whose cutoff spares the optimum, and wants the
// optimum back. No heuristic helps, so any rule that loses every optimal schedule shows.
// On the smaller instances, so does any step that loses the canonical one.
func eachInstance(t *testing.T, search func(*testing.T, *model.Instance, *Arcs) int64) {
	t.Helper()
	for _, e := range examples() {
		var known *KnownOptimum
		if e.canonical != nil {
			known = &KnownOptimum{Schedule: e.canonical, Cost: e.optimum, Lost: func(err error) { t.Error(err) }}
		}
		intervals := firstNetwork(e.inst, known)
		if e.optimum < model.Infinity && e.seed%4 > 0 {
			intervals.SetCutoff(e.optimum + 1 + int64(e.seed%4/3*5))
		}
		options := DualOptions{MaxIterations: []int{1, 10, 200}[e.seed%3]}
		intervals.SolveDual(t.Context(), options)
		if intervals.Refine() {
			intervals.SolveDual(t.Context(), options)
		}
		starts := listStarts(t, intervals)
		starts.SolveDual(t.Context(), options)
		arcs := allArcs(t, starts, 1+int(e.seed%2))
		arcs.SolveDual(t.Context(), options)
		bound := arcs.Bound()
		if got := search(t, e.inst, arcs); got != e.optimum || bound > e.optimum || t.Failed() {
			t.Fatalf("found %d from the bound %d, want %d\n%s", got, bound, e.optimum, modeltest.Describe(e.inst))
		}
	}
}

// beam returns the cost of what a beam search finds, or Infinity. Its threads share even a few states.
func beam(t *testing.T, inst *model.Instance, arcs *Arcs, direction Direction, width int) int64 {
	t.Helper()
	options := BeamOptions{Direction: direction, Width: width, Cutoff: arcs.Cutoff(), Threads: 3, StatesPerThread: 4}
	found := arcs.BeamSearch(t.Context(), options).Schedule
	if found == nil {
		return model.Infinity
	}
	cost, err := model.Check(inst, found)
	if err != nil || cost != arcs.Cutoff() {
		t.Fatalf("a beam's schedule costs %d, not %d: %v\n%s", cost, arcs.Cutoff(), err, modeltest.Describe(inst))
	}
	return cost
}

func TestWideningBeamsFindTheOptimum(t *testing.T) {
	for _, direction := range []Direction{Forward, Backward} {
		eachInstance(t, func(t *testing.T, inst *model.Instance, arcs *Arcs) int64 {
			best := model.Infinity
			for width := 1; !arcs.Closed(); width *= 8 {
				best = min(best, beam(t, inst, arcs, direction, width))
			}
			return best
		})
	}
}

func TestBranchingKeepsTheOptimum(t *testing.T) {
	var search func(t *testing.T, inst *model.Instance, arcs *Arcs, depth int) int64
	search = func(t *testing.T, inst *model.Instance, arcs *Arcs, depth int) int64 {
		arcs.SolveDual(t.Context(), DualOptions{MaxIterations: 8})
		if arcs.Closed() {
			return model.Infinity
		}
		candidates, best, threads := arcs.Candidates(), model.Infinity, 1+len(inst.Jobs)%2
		if depth == 0 || len(candidates) == 0 {
			return beam(t, inst, arcs, Direction(len(inst.Jobs)%2), math.MaxInt)
		}
		var last Probe
		for probe := range arcs.StrongBranch(t.Context(), candidates[:min(2, len(candidates))], 5, func() int { return threads }) {
			last = probe
		}
		children := last.Branch(threads)
		if arcs.known != nil && (children[Early].known == nil) == (children[Late].known == nil) {
			t.Fatal("the known optimum is not on exactly one side")
		}
		for _, child := range children {
			child.SetCutoff(best)
			best = min(best, search(t, inst, child, depth-1))
		}
		return best
	}
	eachInstance(t, func(t *testing.T, inst *model.Instance, arcs *Arcs) int64 { return search(t, inst, arcs, 4) })
}

// A schedule that is passed off as optimal is lost sooner or later, and each step that deletes or bounds must notice.
func TestTheStepThatLosesAKnownScheduleIsNamed(t *testing.T) {
	firstToLose := map[step]int{}
	for seed := range uint64(1500) {
		inst := modeltest.Random(seed, modeltest.Shape{MinJobs: 4, MaxJobs: 6, Plain: true})
		optimum := modeltest.Optimum(inst)
		impostor := dominancetest.First(inst, optimum+1+int64(seed%4))
		if cost, _ := model.Check(inst, impostor); cost == optimum {
			continue
		}
		var first error
		claimed := optimum - int64(seed%2) // below the optimum, a bound must pass it
		intervals := firstNetwork(inst, &KnownOptimum{Schedule: impostor, Cost: claimed, Lost: func(err error) { first = cmp.Or(first, err) }})
		intervals.SetCutoff(optimum + 1)
		options := func(network uint64) DualOptions {
			return DualOptions{MaxIterations: 1 + 50*container.Count(seed%3 == network)}
		}
		intervals.SolveDual(t.Context(), options(0))
		starts := listStarts(t, intervals)
		starts.SolveDual(t.Context(), options(1))
		arcs := allArcs(t, starts, 1)
		arcs.SolveDual(t.Context(), options(2))
		if first != nil {
			name, _, _ := strings.Cut(strings.Replace(first.Error(), " gives ", " lost ", 1), " lost ")
			firstToLose[step(name)]++
		}
	}
	for _, by := range []step{dominanceRules, intervalsBound, intervalsFixing, listingStarts, startsBound, startsFixing, buildingArcs, arcsBound, arcsFixing} {
		if firstToLose[by] == 0 {
			t.Errorf("%s was never the first to lose a schedule: %v", by, firstToLose)
		}
	}
}

func TestNarrowedWindowsKeepTheOptimum(t *testing.T) {
	for seed := range uint64(600 * *long) {
		inst := modeltest.Random(seed, modeltest.Shape{})
		intervals, optimum := firstNetwork(inst, nil), modeltest.Optimum(inst)
		intervals.SetCutoff(optimum + 1)
		intervals.SolveDual(t.Context(), DualOptions{MaxIterations: 30})
		narrowed := intervals.Narrowed()
		if seed%2 == 0 {
			narrowed = listStarts(t, intervals).Narrowed()
		}
		if narrowed.Validate() != nil || modeltest.Optimum(narrowed) != optimum {
			t.Fatalf("%s\nhas lost its optimum as\n%s", modeltest.Describe(inst), modeltest.Describe(narrowed))
		}
	}
}

func TestProhibitiveCostsLeaveTheBoundExact(t *testing.T) {
	inst := &model.Instance{Objective: model.WeightedTardiness, Jobs: []model.Job{
		{Processing: 2, Due: 2, Weight: 1e16},
		{Processing: 3, Due: 3, Weight: 1, RejectCost: model.Some(1e17)},
		{Processing: 4, Due: 4, Weight: 1, RejectCost: model.Some(1e17)},
	}}
	const optimum = 0 + (5 - 3) + (9 - 4)
	intervals := firstNetwork(inst, nil)
	intervals.SetCutoff(optimum + 1)
	starts := listStarts(t, intervals)
	starts.SolveDual(t.Context(), DualOptions{})
	if starts.Bound() != optimum {
		t.Errorf("the bound is %d, want %d", starts.Bound(), optimum)
	}
}

func TestManyJobsTakeNoSetOfJobsEach(t *testing.T) {
	const jobs, memory = 20_000, 16 << 20 // a set for each job would take 50 MB
	inst := &model.Instance{Objective: model.Completion}
	for j := range int64(jobs) {
		inst.Jobs = append(inst.Jobs, model.Job{Processing: 1, Release: j, Deadline: model.Some(j + 2)})
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	intervals := NewIntervals(problem.Compile(inst), Options{Memory: memory})
	runtime.ReadMemStats(&after)
	if after.TotalAlloc-before.TotalAlloc > memory {
		t.Errorf("the intervals took %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
	if allArcs(t, listStarts(t, intervals), 1) != nil {
		t.Error("built a network that no beam search could hold")
	}
}

func TestSizeCountsEmptyTime(t *testing.T) {
	inst := &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 1e7}, {Processing: 1, Deadline: model.Some(1)}}}
	if size := firstNetwork(inst, nil).Size(); size < 1e7 {
		t.Errorf("the size is %v", size)
	}
}

func TestABeamSearchCutShortProvesNothing(t *testing.T) {
	shape := modeltest.Shape{MinJobs: 40, MaxJobs: 40, MaxProcessing: 20, Plain: true, Objectives: []model.Objective{model.EarlinessTardiness}}
	arcs := allArcs(t, listStarts(t, firstNetwork(modeltest.Random(1, shape), nil)), 2)
	before := arcs.Bound()
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	arcs.BeamSearch(ended, BeamOptions{Width: 10_000, Cutoff: model.Infinity})
	if arcs.Bound() != before {
		t.Errorf("the bound went from %d to %d", before, arcs.Bound())
	}
}
