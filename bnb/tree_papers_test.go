package bnb_test

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/combinatorial"
	"github.com/takt-solver/takt/relax/lagrangian"
	"github.com/takt-solver/takt/relax/latejobs"
	"github.com/takt-solver/takt/relax/onemachine"
)

func TestThePapersSearchesStayExactUnderAnotherBound(t *testing.T) {
	late := modeltest.Shape{Objectives: []model.Objective{model.LateJobs, model.WeightedLateJobs}, MinJobs: 6, MaxJobs: 8, MaxMachines: 1}
	early := modeltest.Shape{Objectives: []model.Objective{model.EarlinessTardiness, model.WeightedTardiness}, MaxMachines: 1}
	for _, test := range []struct {
		method string
		shape  modeltest.Shape
		bounds []relax.Relaxation
	}{
		{"bb-late-jobs", late, []relax.Relaxation{latejobs.Moore, latejobs.MooreSubsets, latejobs.Kise, latejobs.LP, lagrangian.Occurrence(nil)}},
		{"yalaoui", modeltest.Shape{Objectives: []model.Objective{model.Completion}, Plain: true}, []relax.Relaxation{combinatorial.RankSplit}},
		{"bb-state-space", early, []relax.Relaxation{onemachine.StateSpaceUnit, onemachine.StateSpaceStep, onemachine.ModifiersStep}},
	} {
		methods := bnb.Methods()
		base := methods[slices.IndexFunc(methods, func(m bnb.Method) bool { return m.Name == test.method })]
		for _, bound := range test.bounds {
			var calls atomic.Int64
			method, err := base.WithBound(relax.Func{Fits: bound.Supports, Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
				calls.Add(1)
				return bound.Bound(ctx, inst, hint)
			}})
			if err != nil {
				t.Fatal(err)
			}
			for seed := range uint64(50) {
				inst := modeltest.Random(seed, test.shape)
				if method.Supports(inst) != nil {
					continue
				}
				result, err := bnb.Solve(t.Context(), inst, bnb.Settings{Method: method, Threads: 1})
				if optimum := modeltest.Optimum(inst); err != nil || result.Objective != optimum || result.LowerBound != optimum {
					t.Fatalf("%s with %s, seed %d: got %+v, %v; want %d", test.method, bound.Info().Name, seed, result.Progress, err, optimum)
				}
			}
			if calls.Load() < 5 {
				t.Errorf("%s used %s only %d times", test.method, bound.Info().Name, calls.Load())
			}
		}
	}
	if _, err := bnb.Auto.WithBound(latejobs.Moore); err == nil {
		t.Error("auto took a bound")
	}
}
