package colgen_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/colgen"
	"github.com/takt-solver/takt/relax/internal/boundtest"
	"github.com/takt-solver/takt/relax/lp"
	"github.com/takt-solver/takt/relax/relaxtest"
)

func each(t *testing.T, test func(t *testing.T, r relax.Relaxation)) {
	for _, r := range []relax.Relaxation{colgen.TimeIndexed, colgen.Paths} {
		t.Run(r.Info().Name, func(t *testing.T) { test(t, r) })
	}
}

func compute(ctx context.Context, tb testing.TB, r relax.Relaxation, inst *model.Instance, hint relax.Hint) relax.Bound {
	tb.Helper()
	bound, err := r.Bound(ctx, inst, hint)
	if err != nil {
		tb.Fatalf("%v\n%s", err, modeltest.Describe(inst))
	}
	return bound
}

func near(a, b float64) bool { return a == b || math.Abs(a-b) <= 1e-6*max(1, math.Abs(b)) }

func TestStaysBelowTheOptimum(t *testing.T) {
	each(t, func(t *testing.T, r relax.Relaxation) {
		if err := relaxtest.Check(t.Context(), r, relaxtest.Settings{Count: 80}); err != nil {
			t.Error(err)
		}
	})
}

func TestMeetsTheWholeLP(t *testing.T) {
	instances := []*model.Instance{boundtest.Random(1, model.EarlinessTardiness, 10, 2, 0.3)}
	for seed := range uint64(150) {
		instances = append(instances, modeltest.Random(seed, modeltest.Shape{MaxJobs: 10}))
	}
	for _, inst := range instances {
		want := compute(t.Context(), t, lp.TimeIndexed, inst, relax.Hint{})
		for _, r := range []relax.Relaxation{colgen.TimeIndexed, colgen.Paths} {
			if got := compute(t.Context(), t, r, inst, relax.Hint{}); got.Status != want.Status || !near(got.Value, want.Value) {
				t.Fatalf("%s gives %+v, but the LP %+v\n%s", r.Info().Name, got, want, modeltest.Describe(inst))
			}
		}
	}
}

func TestIsValidAndRisingWhenCutShort(t *testing.T) {
	inst := boundtest.Random(2, model.WeightedTardiness, 12, 2, 0.2)
	each(t, func(t *testing.T, r relax.Relaxation) {
		whole := boundtest.Compute(t, r, inst)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		last := math.Inf(-1)
		short := compute(ctx, t, r, inst, relax.Hint{Trace: func(_ int, value float64) {
			if value <= last {
				t.Errorf("the trace goes from %v to %v", last, value)
			}
			if last = value; value > whole.Value/2 {
				cancel()
			}
		}})
		if short.Status != relax.Stopped || short.Value != last || short.Value <= whole.Value/2 || short.Value >= whole.Value {
			t.Errorf("cut short at %v it gives %+v, and in full %v", last, short, whole.Value)
		}
	})
}

func TestAChildStartsFromItsParentsPrices(t *testing.T) {
	root := boundtest.Random(3, model.WeightedTardiness, 12, 2, 0)
	rest := []int{11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1}
	child := root.Subset(rest)
	child.Available = []int64{0, root.Jobs[0].Processing}
	each(t, func(t *testing.T, r relax.Relaxation) {
		cold := boundtest.Compute(t, r, child)
		hint := relax.Hint{Warm: boundtest.Compute(t, r, root).Warm, Origin: rest}
		if warm := compute(t.Context(), t, r, child, hint); !near(warm.Value, cold.Value) {
			t.Errorf("warm %v, cold %v", warm.Value, cold.Value)
		}
		hint.Cutoff, hint.Prune = model.Some(cold.Safe*9/10), true
		warm := compute(t.Context(), t, r, child, hint)
		hint.Warm = nil
		if cold = compute(t.Context(), t, r, child, hint); warm.Safe < hint.Cutoff.Value || 2*warm.Iterations >= cold.Iterations {
			t.Errorf("pruning takes %d rounds warm and %d cold", warm.Iterations, cold.Iterations)
		}
	})
}

func TestNoIncumbentChangesTheValue(t *testing.T) {
	inst := boundtest.Baptiste(model.WeightedCompletion)
	inOrder := func(start int64) *model.Schedule {
		s := &model.Schedule{}
		for j, job := range inst.Jobs {
			s.Tasks = append(s.Tasks, model.Task{Job: j, Start: start, End: start + job.Processing})
			start += job.Processing
		}
		return s
	}
	each(t, func(t *testing.T, r relax.Relaxation) {
		want := boundtest.Compute(t, r, inst).Value
		for name, incumbent := range map[string]*model.Schedule{"feasible": inOrder(0), "beyond the horizon": inOrder(100), "infeasible": inOrder(-9)} {
			if got := compute(t.Context(), t, r, inst, relax.Hint{Incumbent: incumbent}); got.Status != relax.Converged || !near(got.Value, want) {
				t.Errorf("%s: %+v, want %v", name, got, want)
			}
		}
	})
}

func TestHugeCostsScale(t *testing.T) {
	const factor = 1e13
	inst := boundtest.Baptiste(model.WeightedCompletion)
	heavy := boundtest.Baptiste(model.WeightedCompletion)
	for j := range heavy.Jobs {
		heavy.Jobs[j].Weight *= factor
	}
	each(t, func(t *testing.T, r relax.Relaxation) {
		got, want := boundtest.Compute(t, r, heavy), factor*boundtest.Compute(t, r, inst).Value
		if !near(got.Value, want) || got.Safe > 77*factor {
			t.Errorf("got %+v, want %v", got, want)
		}
	})
}

func TestSkipsALongHorizon(t *testing.T) {
	inst := &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 1e12}, {Processing: 1e12 + 1}}}
	each(t, func(t *testing.T, r relax.Relaxation) {
		if got := compute(t.Context(), t, r, inst, relax.Hint{}); got.Status != relax.Skipped || !strings.Contains(got.Reason, "MB") {
			t.Errorf("got %+v", got)
		}
	})
}

// BenchmarkTimeIndexedBound times the three ways to one value, which it reports.
func BenchmarkTimeIndexedBound(b *testing.B) {
	for _, size := range [][2]int{{30, 2}, {60, 2}, {100, 4}} {
		inst := boundtest.Random(1, model.WeightedTardiness, size[0], size[1], 0.5)
		for _, r := range []relax.Relaxation{lp.TimeIndexed, colgen.TimeIndexed, colgen.Paths, lp.ColumnGeneration(formulations.ArcFlow)} {
			b.Run(fmt.Sprintf("%dx%d/%s", size[0], size[1], r.Info().Name), func(b *testing.B) {
				var bound relax.Bound
				for b.Loop() {
					bound = boundtest.Compute(b, r, inst)
				}
				b.ReportMetric(bound.Value, "bound")
				b.ReportMetric(float64(bound.Iterations), "iterations")
			})
		}
	}
}
