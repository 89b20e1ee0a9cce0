package bnb

import (
	"flag"
	"io"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shopcost"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/internal/featuremix"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
	"github.com/takt-solver/takt/model/modeltest"
)

var (
	mipShops     = flag.Uint64("shops", 0, "the `number` of random shops of 8 to 14 jobs on which to compare auto with mip")
	mipShopSeed  = flag.Uint64("shop-seed", 0, "the `seed` of the first")
	mipShopLimit = flag.Duration("shop-limit", 5*time.Second, "the `time` that each method gets on one of them")
	mipShopDir   = flag.String("shop-folder", "", "the `folder` in which to save those on which they differ")
)

// branchingAuto is auto on a shop with a sum objective, with too little else to avoid branching.
func branchingAuto(seed uint64, branched func()) Method {
	options := shopcost.Options{Tuning: shopcost.DefaultTuning(), Enter: func(phase shopcost.Phase) {
		if phase == shopcost.Branching {
			branched()
		}
	}}
	t := &options.Tuning
	if t.LocalSearch, t.LeastWidth = false, 0; seed%2 == 0 {
		t.LeastWidth, t.FirstBeams, t.RootBeams, t.NodeBeams = 1, 0, 0, 0
		t.TableDual.MaxIterations, t.RootDual.MaxIterations, t.NodeDual.MaxIterations = 10, 20, 20
	}
	method := Auto
	method.Name, method.run = "auto with forced branching", infallible(func(run *search.Run) { shopcost.Solve(run, options) })
	return method
}

// Enumeration stops at six jobs in a shop. The formulations share no code with auto, so they are its referee beyond that.
func TestAutoMatchesTheMIPOnShops(t *testing.T) {
	first, count, mostJobs, limit := uint64(0), uint64(8), 8, time.Duration(0)
	if testing.Short() {
		first, count = 3, 5 // the quickest
	}
	if *mipShops > 0 {
		first, count, mostJobs, limit = *mipShopSeed, *mipShops, 14, *mipShopLimit
	}
	var proven, infeasible, branching int
	unsettled := map[string][]uint64{}
	for seed := first; seed < first+count; seed++ {
		shape := modeltest.Shape{MinJobs: 8, MaxJobs: mostJobs, MaxProcessing: 3 + int64(seed%3), Plain: seed%4 != 3}
		shape.Features = featuremix.Of(formulations.Disjunctive.Handles, seed)
		inst := modeltest.Random(seed, shape)
		methods := []Method{MIP(formulations.ArcFlow), Auto}
		if inst.Objective.MinMax() {
			methods[0] = MIP(formulations.Disjunctive)
		} else if presolve(inst).inst.Features() != 0 {
			methods = append(methods, branchingAuto(seed, sync.OnceFunc(func() { branching++ })))
		}
		// Each bound must stay below each schedule, which for two proofs means that they agree.
		bound, cost, proofs := -model.Infinity, model.Infinity, 0
		for _, method := range methods {
			result, err := Solve(t.Context(), inst, Settings{Method: method, Threads: 1, TimeLimit: limit})
			switch {
			case err != nil:
			case result.Status == Infeasible:
				bound = model.Infinity
			case result.Schedule != nil:
				cost = min(cost, result.Objective)
				fallthrough
			default:
				bound = max(bound, result.LowerBound)
			}
			if err != nil || bound > cost {
				t.Errorf("after %s the best bound is %d and the best cost %d: %v\n%s", method.Name, bound, cost, err, modeltest.Describe(inst))
				saveShop(t, inst)
				break
			}
			if result.Status == Optimal || result.Status == Infeasible {
				proofs++
			} else {
				unsettled[method.Name] = append(unsettled[method.Name], seed)
			}
		}
		if proofs == len(methods) {
			if proven++; cost == model.Infinity {
				infeasible++
			}
		}
	}
	t.Logf("every method settled %d of %d shops, %d of them infeasible, and auto branched on %d", proven, count, infeasible, branching)
	t.Log("the seeds left open:", unsettled)
	if proven == infeasible || branching == 0 {
		t.Error("the comparison shows too little")
	}
}

func saveShop(t *testing.T, inst *model.Instance) {
	t.Helper()
	if *mipShopDir == "" {
		return
	}
	write := func(w io.Writer) error { return format.WriteInstanceJSON(w, inst) }
	if err := format.WriteFile(filepath.Join(*mipShopDir, inst.Name+".json"), write); err != nil {
		t.Error(err)
	}
}

// The machine begins in the jobs' family, so no schedule meets the set-up from no family. Five jobs
// of length 2 then end at 2, 4, 8, 10 and 13, around the breaks.
func TestASetupThatNoScheduleMeetsCostsNothing(t *testing.T) {
	inst := &model.Instance{
		Machines: 1, Jobs: slices.Repeat([]model.Job{{Processing: 2, Weight: 1, Family: "red"}}, 5), Setups: []model.Setup{{To: "red", Time: 1}},
		MachineDetails: []model.Machine{{Family: "red", Breaks: []model.Interval{{Start: 4, End: 6}, {Start: 10, End: 11}, {Start: 15, End: 19}}}},
	}
	for objective, want := range map[model.Objective]int64{model.ParallelMakespan: 13, model.Completion: 2 + 4 + 8 + 10 + 13} {
		inst.Objective = objective
		for _, method := range []Method{Auto, MIP(formulations.Disjunctive), MIP(formulations.ArcFlow)} {
			if method.Supports(inst) != nil {
				continue
			}
			if result, err := Solve(t.Context(), inst, Settings{Method: method}); err != nil || result.Status != Optimal || result.Objective != want {
				t.Errorf("%s under %s: got %s at %d, %v; want %d", method.Name, objective, result.Status, result.Objective, err, want)
			}
		}
	}
}
