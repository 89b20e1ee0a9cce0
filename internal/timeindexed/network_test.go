package timeindexed_test

import (
	"context"
	"flag"
	"math"
	"runtime"
	"testing"

	"github.com/takt-solver/takt/internal/timeindexed"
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

// eachInstance calls search with a paired network whose cutoff spares the
// optimum, and wants the optimum back. No heuristic helps, so any rule that
// loses every optimal schedule shows.
func eachInstance(t *testing.T, search func(*testing.T, *model.Instance, *timeindexed.Network) int64) {
	t.Helper()
	for _, shape := range shapes {
		count := shape.count * *long
		if testing.Short() {
			count /= 5
		}
		for seed := range uint64(count) {
			inst := modeltest.Random(seed, shape.Shape)
			if seed%7 == 0 {
				stretch(inst, 3)
			}
			optimum := modeltest.Optimum(inst)
			net := timeindexed.New(inst, nil, 1<<30)
			if optimum < model.Infinity && seed%4 > 0 {
				net.Cut(optimum + 1 + int64(seed%4/3*5))
			}
			effort := timeindexed.Effort{MaxIterations: []int{1, 10, 200}[seed%3]}
			net.Tighten(t.Context(), effort)
			if net.Refine() {
				net.Tighten(t.Context(), effort)
			}
			if err := net.Expand(t.Context()); err != nil {
				t.Fatal(err)
			}
			net.Tighten(t.Context(), effort)
			net = net.Pair(t.Context(), model.Infinity, math.MaxInt32, 1+int(seed%2))
			net.Tighten(t.Context(), effort)
			if net.Bound() > optimum {
				t.Fatalf("bound %d above the optimum %d\n%s", net.Bound(), optimum, modeltest.Describe(inst))
			}
			if got := search(t, inst, net); got != optimum {
				t.Fatalf("found %d, want %d\n%s", got, optimum, modeltest.Describe(inst))
			}
		}
	}
}

// sweep returns the cost of what a sweep finds, or Infinity.
func sweep(t *testing.T, inst *model.Instance, net *timeindexed.Network, direction timeindexed.Direction, width int) int64 {
	t.Helper()
	found := net.Sweep(t.Context(), timeindexed.Beam{Direction: direction, Width: width, Cutoff: net.Cutoff(), Threads: 3}).Schedule
	if found == nil {
		return model.Infinity
	}
	cost, err := model.Check(inst, found)
	if err != nil || cost != net.Cutoff() {
		t.Fatalf("a sweep's schedule costs %d, not %d: %v\n%s", cost, net.Cutoff(), err, modeltest.Describe(inst))
	}
	return cost
}

func TestWideningSweepsFindTheOptimum(t *testing.T) {
	for _, direction := range []timeindexed.Direction{timeindexed.Forward, timeindexed.Backward} {
		eachInstance(t, func(t *testing.T, inst *model.Instance, net *timeindexed.Network) int64 {
			best := model.Infinity
			for width := 1; !net.Closed(); width *= 8 {
				best = min(best, sweep(t, inst, net, direction, width))
			}
			return best
		})
	}
}

func TestSplitsKeepTheOptimum(t *testing.T) {
	var search func(t *testing.T, inst *model.Instance, net *timeindexed.Network, depth int) int64
	search = func(t *testing.T, inst *model.Instance, net *timeindexed.Network, depth int) int64 {
		net.Tighten(t.Context(), timeindexed.Effort{MaxIterations: 8})
		if net.Closed() {
			return model.Infinity
		}
		splits, best := net.Splits(), model.Infinity
		if depth == 0 || len(splits) == 0 {
			return sweep(t, inst, net, timeindexed.Direction(len(inst.Jobs)%2), math.MaxInt)
		}
		var last timeindexed.Trial
		for _, trial := range net.Try(t.Context(), splits[:min(2, len(splits))], 5, func() int { return 1 + len(inst.Jobs)%2 }) {
			last = trial
		}
		for _, side := range last.Branch(1 + len(inst.Jobs)%2) {
			side.Cut(best)
			best = min(best, search(t, inst, side, depth-1))
		}
		return best
	}
	eachInstance(t, func(t *testing.T, inst *model.Instance, net *timeindexed.Network) int64 {
		return search(t, inst, net, 4)
	})
}

func TestNarrowedWindowsKeepTheOptimum(t *testing.T) {
	for seed := range uint64(600 * *long) {
		inst := modeltest.Random(seed, modeltest.Shape{})
		net, optimum := timeindexed.New(inst, nil, 1<<30), modeltest.Optimum(inst)
		net.Cut(optimum + 1)
		if net.Tighten(t.Context(), timeindexed.Effort{MaxIterations: 30}); seed%2 == 0 && net.Expand(t.Context()) != nil {
			t.Fatal("the table does not fit")
		}
		if narrowed := net.Narrowed(); narrowed.Validate() != nil || modeltest.Optimum(narrowed) != optimum {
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
	net := timeindexed.New(inst, nil, 1<<30)
	if net.Cut(optimum + 1); net.Expand(t.Context()) != nil {
		t.Fatal("the table does not fit")
	}
	if net.Tighten(t.Context(), timeindexed.Effort{}); net.Bound() != optimum {
		t.Errorf("the bound is %d, want %d", net.Bound(), optimum)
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
	net := timeindexed.New(inst, nil, memory)
	if runtime.ReadMemStats(&after); after.TotalAlloc-before.TotalAlloc > memory {
		t.Errorf("the first form took %d bytes", after.TotalAlloc-before.TotalAlloc)
	}
	if err := net.Expand(t.Context()); err != nil {
		t.Fatal(err)
	}
	if net.Pair(t.Context(), model.Infinity, math.MaxInt32, 1) != nil {
		t.Error("paired a network that no sweep could hold")
	}
}

func TestSizeCountsEmptyTime(t *testing.T) {
	inst := &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 1e7}, {Processing: 1, Deadline: model.Some(1)}}}
	if size := timeindexed.New(inst, nil, 1<<30).Size(); size < 1e7 {
		t.Errorf("the size is %v", size)
	}
}

func TestASweepCutShortProvesNothing(t *testing.T) {
	shape := modeltest.Shape{MinJobs: 40, MaxJobs: 40, MaxProcessing: 20, Plain: true, Objectives: []model.Objective{model.EarlinessTardiness}}
	net := timeindexed.New(modeltest.Random(1, shape), nil, 1<<30)
	if err := net.Expand(t.Context()); err != nil {
		t.Fatal(err)
	}
	net = net.Pair(t.Context(), model.Infinity, math.MaxInt32, 2)
	before := net.Bound()
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if net.Sweep(ended, timeindexed.Beam{Width: 10_000, Cutoff: model.Infinity}); net.Bound() != before {
		t.Errorf("the bound went from %d to %d", before, net.Bound())
	}
}
