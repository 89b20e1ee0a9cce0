// Package latejobstest holds what the tests of the methods for late jobs share.
package latejobstest

import (
	"context"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/seeds"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// Never is the done of a run without an end.
func Never() bool { return false }

// Table makes a one-machine instance; nil releases are 0 and nil weights 1.
func Table(r, p, d, w []int64) *model.Instance {
	inst := &model.Instance{Objective: model.WeightedLateJobs}
	for j := range p {
		given := model.Job{Processing: p[j], Due: d[j], Weight: 1}
		if r != nil {
			given.Release = r[j]
		}
		if w != nil {
			given.Weight = w[j]
		}
		inst.Jobs = append(inst.Jobs, given)
	}
	return inst
}

// Tiny returns count random instances that meet the requirement, as a method gets them.
func Tiny(count, machines int, requirement model.Requirement) []*model.Instance {
	shape := modeltest.Shape{Objectives: []model.Objective{model.LateJobs, model.WeightedLateJobs}, MaxMachines: machines, MinJobs: 3, MaxJobs: 8}
	var instances []*model.Instance
	for seed := uint64(0); uint64(len(instances)) < seeds.Count(uint64(count)); seed++ {
		inst := modeltest.Random(seed, shape)
		for j := range inst.Jobs {
			given := &inst.Jobs[j]
			given.Processing = max(1, given.Processing)
			if seed%2 == 0 { // or most jobs would be late even alone
				given.Due = given.Release + given.Processing + max(0, given.Due)/2
			}
		}
		if (!inst.NoIdle || !inst.HasReleases()) && requirement(inst) == nil && inst.AloneBound() < model.Infinity {
			instances = append(instances, inst)
		}
	}
	return instances
}

// Perform runs a method and returns its run, stopped.
func Perform(ctx context.Context, tb testing.TB, inst *model.Instance, threads int, method func(*search.Run) error) *search.Run {
	tb.Helper()
	run := search.NewRun(ctx, inst, search.Limits{Threads: threads, Memory: 1 << 30}, nil)
	err := method(run)
	run.Stop()
	if _, _, failure := run.Outcome(); err != nil || failure != nil {
		tb.Fatalf("%v, %v\n%s", err, failure, modeltest.Describe(inst))
	}
	return run
}

// Proves fails the test unless the method proves the given optimum.
func Proves(t *testing.T, inst *model.Instance, optimum int64, threads int, method func(*search.Run) error) {
	t.Helper()
	run := Perform(t.Context(), t, inst, threads, method)
	if run.Bound() != optimum || run.Cutoff() != optimum {
		t.Fatalf("got %d to %d, want %d\n%s", run.Bound(), run.Cutoff(), optimum, modeltest.Describe(inst))
	}
}
