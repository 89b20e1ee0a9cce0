// Package shoptest holds what the tests of the exact searches for shops share.
package shoptest

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/portfolio"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// Count returns how many of so many cases to run: a fifth under -short.
func Count(cases uint64) uint64 {
	if testing.Short() {
		return cases / 5
	}
	return cases
}

// Random draws a shop that has each of the features, but for side constraints, with a chance of one in two.
func Random(seed uint64, features model.Features, shape modeltest.Shape) *model.Instance {
	for rng := rand.New(rand.NewPCG(seed, 1)); ; {
		shape.Features = features &^ model.SideConstraints & model.Features(rng.Uint64())
		if shape.Features == 0 && shape.MaxJobs == 0 {
			continue
		}
		if inst := modeltest.Random(rng.Uint64(), shape); inst.Features() != 0 {
			return inst
		}
	}
}

// Alone gives a method all the turns.
func Alone(method func(*search.Run, *portfolio.Meter)) func(*search.Run) {
	return func(run *search.Run) {
		portfolio.Run(run, portfolio.Method{Share: 1, Run: method})
	}
}

// Optimum returns that of a shop too large to enumerate, by a complete method that is itself tested against enumeration.
func Optimum(t *testing.T, inst *model.Instance, method func(*search.Run)) int64 {
	t.Helper()
	run := search.NewRun(t.Context(), inst, limits, nil)
	defer run.Stop()
	if method(run); run.Bound() != run.Cutoff() {
		t.Fatalf("a complete method left a gap\n%s", modeltest.Describe(inst))
	}
	return run.Cutoff()
}

var limits = search.Limits{Threads: 1, Memory: 1 << 28}

// Run lets a method work on one thread, and fails the test if its bound passes the optimum or it offers a wrong schedule.
func Run(t *testing.T, inst *model.Instance, optimum int64, method func(*search.Run)) *search.Run {
	t.Helper()
	run := search.NewRun(t.Context(), inst, limits, func(run *search.Run) {
		if run.Bound() > optimum {
			run.Stop()
		}
	})
	if run.Bound() < run.Cutoff() {
		method(run)
	}
	run.Stop()
	if _, _, err := run.Outcome(); err != nil || run.Bound() > optimum || run.Cutoff() < optimum {
		t.Fatalf("got %d to %d, %v; want %d\n%s", run.Bound(), run.Cutoff(), err, optimum, modeltest.Describe(inst))
	}
	return run
}

// Prove is [Run] for a method that must close the gap. It returns what each rule pruned.
func Prove(t *testing.T, inst *model.Instance, optimum int64, method func(*search.Run)) map[string]int64 {
	t.Helper()
	run := Run(t, inst, optimum, method)
	if run.Bound() != run.Cutoff() {
		t.Fatalf("got %d to %d; want %d\n%s", run.Bound(), run.Cutoff(), optimum, modeltest.Describe(inst))
	}
	pruned, _, _ := run.Outcome()
	return pruned
}

// Scale multiplies the times and fixed costs of a shop without calendars by a unit.
func Scale(inst *model.Instance, unit int64) {
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		job.ProcessingOn, job.After = slices.Clone(job.ProcessingOn), slices.Clone(job.After)
		for _, t := range []*int64{&job.Processing, &job.Release, &job.Due, &job.Setup, &job.Deadline.Value, &job.RejectCost.Value, &job.PinnedStart.Value} {
			*t *= unit
		}
		for k := range job.ProcessingOn {
			job.ProcessingOn[k].Value *= unit
		}
		for i := range job.After {
			job.After[i].Wait *= unit
		}
	}
	for k := range inst.Available {
		inst.Available[k] *= unit
	}
	for i := range inst.Setups {
		inst.Setups[i].Time *= unit
		inst.Setups[i].Cost *= unit
	}
	for _, resource := range inst.Resources {
		for i := range resource.Changes {
			resource.Changes[i].From *= unit
		}
	}
}
