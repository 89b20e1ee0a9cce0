package flowshop

import (
	"slices"
	"testing"

	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/relaxtest"
)

var (
	all   = []relax.Relaxation{MachineA, MachineB, Johnson, Lagrange}
	shape = modeltest.Shape{Objectives: []model.Objective{model.Makespan}, MaxJobs: 6}
)

// shop takes each job's time on A, in transport and on B.
func shop(jobs ...[3]int64) *model.Instance {
	inst := &model.Instance{Objective: model.Makespan}
	for _, j := range jobs {
		inst.Jobs = append(inst.Jobs, model.Job{Processing: j[0], Transport: j[1], ProcessingB: j[2]})
	}
	return inst
}

func compute(t *testing.T, r relax.Relaxation, inst *model.Instance, hint relax.Hint) relax.Bound {
	t.Helper()
	bound, err := r.Bound(t.Context(), inst, hint)
	if err != nil {
		t.Fatal(err)
	}
	return bound
}

func TestBoundsConform(t *testing.T) {
	for _, r := range all {
		if err := relaxtest.Check(t.Context(), r, relaxtest.Settings{Count: 600, Shape: shape}); err != nil {
			t.Error(err)
		}
	}
}

func TestWorkedValues(t *testing.T) {
	example3 := shop([3]int64{1, 0, 1}, [3]int64{1, 1, 1}, [3]int64{1, 2, 1})
	example4 := shop([3]int64{1, 30, 4}, [3]int64{3, 5, 8}, [3]int64{4, 12, 3}, [3]int64{7, 10, 5}, [3]int64{6, 10, 1}, [3]int64{2, 5, 2}, [3]int64{5, 6, 1})
	for _, c := range []struct {
		name  string
		bound relax.Relaxation
		inst  *model.Instance
		want  int64
	}{
		{"example 7.3", MachineA, example3, 4},
		{"example 7.3", MachineB, example3, 4},
		{"example 7.3", Johnson, example3, 5},
		{"example 7.3, the mean of 1+2+3, 0+1+2 and 1+2+3", Lagrange, example3, 5},
		{"example 7.4", MachineB, example4, 35},
		{"transport counted once, not twice as printed", Johnson, shop([3]int64{1, 1, 1}), 3},
		{"the constant is transport, not the time on A", Lagrange, shop([3]int64{1, 0, 1}), 2},
		{"the last block beats all jobs", Johnson, shop([3]int64{1, 3, 1}, [3]int64{1, 0, 1}), 5},
		{"all jobs beat the grown block", Johnson, shop([3]int64{3, 1, 2}, [3]int64{1, 0, 1}, [3]int64{1, 3, 1}), 8},
	} {
		if got := compute(t, c.bound, c.inst, relax.Hint{}).Safe; got != c.want {
			t.Errorf("%s: %s is %d, want %d", c.name, c.bound.Info().Name, got, c.want)
		}
	}
}

func TestJohnsonIsNeverBelowMachineB(t *testing.T) {
	for seed := range uint64(3000) {
		inst := modeltest.Random(seed, shape)
		if johnson, b := compute(t, Johnson, inst, relax.Hint{}).Safe, compute(t, MachineB, inst, relax.Hint{}).Safe; johnson < b {
			t.Fatalf("%d < %d, against theorem 7.3\n%s", johnson, b, modeltest.Describe(inst))
		}
	}
}

// With the root's set and the sequenced job counted again, the thesis gets 1 + 3 for an optimum of 1 + 2.
func TestJohnsonLeavesOutSequencedJobs(t *testing.T) {
	root := compute(t, Johnson, shop([3]int64{1, 0, 1}, [3]int64{1, 0, 1}), relax.Hint{})
	if got := compute(t, Johnson, shop([3]int64{0, 0, 1}, [3]int64{1, 0, 1}), relax.Hint{Warm: root.Warm, Prune: true}).Safe; got != 2 {
		t.Errorf("got %d, want 2", got)
	}
}

// Taken as they are, these weights give 7 for an optimum of 4.
func TestLagrangeScalesItsWeights(t *testing.T) {
	hint := relax.Hint{Warm: warmLinks{{weight: 4}, {weight: 4}}, Prune: true}
	if got := compute(t, Lagrange, shop([3]int64{1, 1, 1}, [3]int64{1, 0, 1}), hint); got.Value != 3.5 || got.Safe != 4 {
		t.Errorf("got %v, safely %d; want 3.5 and 4", got.Value, got.Safe)
	}
}

func TestJohnsonSequence(t *testing.T) {
	inst := shop([3]int64{5, 0, 2}, [3]int64{1, 6, 4}, [3]int64{3, 0, 3}, [3]int64{4, 5, 1})
	if got, want := classic.Johnson(inst), []int{2, 1, 3, 0}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
