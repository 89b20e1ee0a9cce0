package search_test

import (
	"slices"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// orders enumerates the sequences of one machine, bounded by their cost so far.
type orders struct{ run *search.Run }

func (o orders) Release([]model.Task)     {}
func (o orders) Bytes([]model.Task) int64 { return 100 }

func (o orders) Expand(node search.Node[[]model.Task], children []search.Node[[]model.Task]) []search.Node[[]model.Task] {
	inst, placed, free := o.run.Instance, 0, int64(0)
	for _, task := range node.State {
		placed, free = placed|1<<task.Job, task.End
	}
	if len(node.State) == len(inst.Jobs) {
		o.run.Offer(&model.Schedule{Tasks: node.State})
	}
	for j, job := range inst.Jobs {
		if placed>>j&1 == 0 {
			task := model.Task{Job: j, Start: max(free, job.Release), End: max(free, job.Release) + job.Processing}
			tasks := append(slices.Clone(node.State), task)
			children = append(children, search.Node[[]model.Task]{State: tasks, Bound: node.Bound + inst.Cost(j, task.End)})
		}
	}
	return children
}

var shape = modeltest.Shape{MinJobs: 3, MaxJobs: 6, MaxMachines: 1, Plain: true, Objectives: []model.Objective{model.WeightedTardiness}}

func explore(t *testing.T, inst *model.Instance, options search.Options, threads int) (run *search.Run, bound int64, exhausted bool) {
	run = search.NewRun(t.Context(), inst, search.Limits{}, nil)
	t.Cleanup(run.Stop)
	spaces := make([]search.Space[[]model.Task], threads)
	for i := range spaces {
		spaces[i] = orders{run}
	}
	bound, exhausted = search.Explore(run, search.Node[[]model.Task]{}, options, spaces...)
	return run, bound, exhausted
}

func TestEveryOrderProvesTheOptimum(t *testing.T) {
	for seed := range uint64(300) {
		inst := modeltest.Random(seed, shape)
		options := []search.Options{{}, {BestFirst: true, Memory: 1 << 30}, {BestFirst: true, Memory: 1000}}[seed%3]
		run, _, _ := explore(t, inst, options, 1+int(seed%4))
		if want := modeltest.Optimum(inst); run.Cutoff() != want || run.Bound() != want {
			t.Fatalf("got %d..%d, want %d\n%s", run.Bound(), run.Cutoff(), want, modeltest.Describe(inst))
		}
	}
}

func TestAnInterruptedSearchKeepsAValidBound(t *testing.T) {
	interrupted := 0
	for seed := range uint64(300) {
		inst, left := modeltest.Random(seed, shape), seed%30
		run, bound, exhausted := explore(t, inst, search.Options{BestFirst: seed%2 == 0, Memory: 2000, Interrupt: func() bool { left--; return left == 0 }}, 1)
		if want := modeltest.Optimum(inst); bound > want || run.Bound() > want {
			t.Fatalf("bounds %d and %d, above the optimum %d\n%s", bound, run.Bound(), want, modeltest.Describe(inst))
		}
		if !exhausted {
			interrupted++
		}
	}
	if interrupted < 100 {
		t.Errorf("only %d searches were cut short", interrupted)
	}
}

func TestSiblingsAlongADiveCountAgainstTheCeiling(t *testing.T) {
	inst := modeltest.Random(1, modeltest.Shape{MinJobs: 6, MaxJobs: 6, MaxMachines: 1, Plain: true, Objectives: shape.Objectives})
	// With no room in the open list, the first dive leaves 5+4+3+2+1 siblings of 100 bytes.
	for ceiling, fits := range map[int64]bool{1000: false, 2000: true} {
		_, bound, exhausted := explore(t, inst, search.Options{BestFirst: true, Ceiling: ceiling}, 1)
		if exhausted != fits || bound > modeltest.Optimum(inst) {
			t.Errorf("within %d bytes: bound %d, exhausted %v", ceiling, bound, exhausted)
		}
	}
}
