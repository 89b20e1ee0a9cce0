package bnb_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/modeltest"
)

// contended draws six jobs of very unequal lengths for one machine. Their time-indexed LP often has a gap.
func contended(seed uint64) *model.Instance {
	random := rand.New(rand.NewPCG(seed, 1))
	inst := &model.Instance{Objective: model.EarlinessTardiness}
	for range 6 {
		inst.Jobs = append(inst.Jobs, model.Job{
			Processing: []int64{1, 2, 5, 7}[random.IntN(4)], Release: random.Int64N(6), Due: 6 + random.Int64N(8),
			Weight: 1 + random.Int64N(6), EarlinessWeight: random.Int64N(5),
		})
	}
	return inst
}

func changed(f formulations.Formulation, change func(*formulations.Program)) formulations.Formulation {
	return f.Extend("own", func(_ context.Context, _ *model.Instance, p *formulations.Program) error {
		change(p)
		return nil
	})
}

func seedCount(count int) uint64 {
	if testing.Short() {
		count /= 3
	}
	return uint64(count * *formulationRounds)
}

// The proposals count the jobs that have started by some time, which no change of bounds can impose.
func TestBothSearchesBranchAsTheFormulationProposes(t *testing.T) {
	var asked, proposed int
	f := changed(formulations.ArcFlow, func(p *formulations.Program) {
		x := p.Model.FindVars("x")
		p.Cuts, p.Branch = nil, func(_ context.Context, values mip.Values) (proposals []*mip.Expr, _ error) {
			asked++
			for _, time := range []int{6, 12} {
				sum, count := mip.Sum(), 0.0
				for index, v := range x.All() {
					if index[1] <= time {
						sum, count = sum.Add(1, v), count+values.Of(v)
					}
				}
				if proposals = append(proposals, sum); math.Abs(count-math.Round(count)) > 0.1 {
					proposed++
				}
			}
			return proposals, nil
		}
	})
	for _, method := range []bnb.Method{bnb.BranchCutAlone(f), bnb.BranchPriceAlone(f)} {
		asked, proposed = 0, 0
		var branched uint64
		for seed := range seedCount(25) {
			if solveExactly(t, contended(seed), method).Nodes > 2 {
				branched++
			}
		}
		if branched < seedCount(25)/5 || asked < int(branched) || proposed == 0 {
			t.Errorf("%s branched on %d instances, and asked %d times for %d fractional proposals", method.Name, branched, asked, proposed)
		}
	}
}

func TestBothSearchesLoseNoOptimumWhereTheyMustBranch(t *testing.T) {
	windows := changed(formulations.ArcFlow, func(p *formulations.Program) { p.Cuts = nil })
	variables := withoutBranching(formulations.ArcFlow)
	for name, method := range map[string]bnb.Method{
		"cut on windows": bnb.BranchCutAlone(windows), "cut on variables": bnb.BranchCutAlone(variables),
		"price on windows": bnb.BranchPriceAlone(windows), "price on variables": bnb.BranchPriceAlone(variables),
	} {
		var branched uint64
		for seed := range seedCount(25) {
			if solveExactly(t, contended(seed), method).Nodes > 2 {
				branched++
			}
		}
		if branched < seedCount(25)/5 {
			t.Errorf("%s branched on only %d instances", name, branched)
		}
	}
}

func firstBeforeSecond(_ *model.Instance, s *model.Schedule) error {
	var end, start int64 = math.MinInt64, math.MaxInt64
	for _, task := range s.Tasks {
		switch task.Job {
		case 0:
			end = task.End
		case 1:
			start = task.Start
		}
	}
	if start < end {
		return errors.New("the second job starts before the first has ended")
	}
	return nil
}

// inOrder states [firstBeforeSecond] by a row for each time: if the first job ends
// after it, the second has not started by then. The rows are listed, or lazy.
func inOrder(lazy bool, separated *int) formulations.Formulation {
	f := formulations.TimeIndexed.Extend("in-order", func(_ context.Context, inst *model.Instance, p *formulations.Program) error {
		x := p.Model.FindVars("x")
		var rows []mip.Constraint
		for t := range int(inst.Horizon()) {
			sum := mip.Sum()
			for index, v := range x.All() {
				if j, start := index[0], index[1]; (j == 0 && start+int(inst.Jobs[0].Processing) > t) || (j == 1 && start <= t) {
					sum.Add(1, v)
				}
			}
			rows = append(rows, sum.AtMost(1))
		}
		if lazy {
			p.Lazy = []mip.Separator{{Name: "order", Separate: func(context.Context, mip.Values) ([]mip.Constraint, error) {
				*separated++
				return rows, nil
			}}}
			return nil
		}
		order := p.Model.Rows("order", nil)
		for t, row := range rows {
			order.Add(row, t)
		}
		return nil
	})
	f.Handles = model.SideConstraints
	return f
}

func TestEveryScheduleKeepsASideConstraint(t *testing.T) {
	var separated, binding int
	listed, lazy := inOrder(false, nil), inOrder(true, &separated)
	methods := []bnb.Method{bnb.MIP(lazy), bnb.BranchCut(listed), bnb.BranchCut(lazy), bnb.BranchPrice(listed), bnb.BranchPrice(lazy)}
	for seed := range seedCount(30) {
		inst := modeltest.Random(seed, modeltest.Shape{MinJobs: 3, MaxJobs: 4, MaxMachines: 2, MaxProcessing: 3})
		free := modeltest.Optimum(inst)
		inst.Constraints = []model.Constraint{{Name: "in-order", Check: firstBeforeSecond}}
		for _, method := range methods {
			// Each incumbent passes the checker or fails the run.
			if solveExactly(t, inst, method).Objective > free {
				binding++
			}
		}
	}
	if binding == 0 || separated == 0 {
		t.Errorf("the constraint mattered in %d runs, and was separated %d times", binding, separated)
	}
}

func TestMethodsKeepASideConstraintOrRefuseItByName(t *testing.T) {
	inst := &model.Instance{
		Objective: model.Completion, Jobs: []model.Job{{Processing: 3}, {Processing: 1}, {Processing: 2}},
		Constraints: []model.Constraint{{Name: "in-order", Check: firstBeforeSecond}},
	}
	for _, method := range bnb.Methods() {
		result, err := bnb.Solve(t.Context(), inst, bnb.Settings{Method: method, Threads: 1})
		var refusal *bnb.UnsupportedError
		switch {
		case errors.As(err, &refusal) && refusal.Method == method.Name && strings.Contains(err.Error(), "side constraints"):
		case err != nil || result.LowerBound > modeltest.Optimum(inst) || (result.Schedule != nil && firstBeforeSecond(inst, result.Schedule) != nil):
			t.Errorf("%s: bound %d, schedule %v, error %v", method.Name, result.LowerBound, result.Schedule, err)
		}
	}
}

// The heuristic's optimum may break the rows, and the root's bound need not show that.
func TestRowsThatForbidEveryOptimumNeedAConstraintInTheInstance(t *testing.T) {
	listed, lazy := inOrder(false, nil), inOrder(true, new(int))
	methods := []bnb.Method{bnb.BranchCut(listed), bnb.BranchCut(lazy), bnb.BranchPrice(listed)}
	failed := 0
	for seed := range seedCount(18) {
		inst := contended(seed)
		if inst.Jobs = inst.Jobs[:3]; seed%2 == 0 { // often closed before any model is built
			inst.Objective = model.Tardiness
		}
		ordered := *inst
		ordered.Constraints = []model.Constraint{{Name: "in-order", Check: firstBeforeSecond}}
		sound := modeltest.Optimum(&ordered) == modeltest.Optimum(inst)
		result, err := bnb.Solve(t.Context(), inst, bnb.Settings{Method: methods[seed%3], Threads: 1})
		if sound != (err == nil) || (!sound && !strings.Contains(err.Error(), "among its Constraints")) {
			t.Errorf("seed %d ended %s, with the error %v; an optimum keeps the rows: %v", seed, result.Status, err, sound)
		}
		if err != nil {
			failed++
		}
	}
	if failed == 0 {
		t.Error("the rows never mattered")
	}
}

// The separator answers only at whole points, so the rows that bind in the LP do not suffice.
func TestMIPSolvesAgainUntilNoLazyRowIsBroken(t *testing.T) {
	var atWholePoints int
	f := changed(formulations.LinearOrdering, func(p *formulations.Program) {
		before, triangles := p.Model.FindVars("before"), p.Lazy[0].Separate
		p.Lazy[0].Separate = func(ctx context.Context, values mip.Values) ([]mip.Constraint, error) {
			for _, v := range before.All() {
				if values.Of(v) != math.Round(values.Of(v)) {
					return nil, nil
				}
			}
			rows, err := triangles(ctx, values)
			atWholePoints += len(rows)
			return rows, err
		}
	})
	for seed := range seedCount(15) {
		inst := contended(seed)
		inst.Objective, inst.Jobs = model.WeightedTardiness, inst.Jobs[:5]
		for j := range inst.Jobs {
			inst.Jobs[j].Release = 0
		}
		solveExactly(t, inst, bnb.MIP(f))
	}
	if atWholePoints == 0 {
		t.Error("no whole solution broke a lazy row")
	}
}

func TestAFaultyHookEndsTheRunByName(t *testing.T) {
	stranger := mip.NewModel("other").Binary("y", nil).Add(0)
	// Each fault gives a hook the term to answer with.
	faults := map[string]func(p *formulations.Program) mip.Term{
		"panic: first draft": func(*formulations.Program) mip.Term { panic("first draft") },
		"NaN": func(p *formulations.Program) mip.Term {
			return mip.Term{Var: p.Model.FindVars("x").At(0, 10), Value: math.NaN()}
		},
		"does not have": func(*formulations.Program) mip.Term { return mip.Term{Var: stranger, Value: 1} },
		`no variables named "z"`: func(p *formulations.Program) mip.Term {
			return mip.Term{Var: p.Model.FindVars("z").At(0), Value: 1}
		},
	}
	separator := func(term func() mip.Term) []mip.Separator {
		return []mip.Separator{{Name: "mine", Separate: func(context.Context, mip.Values) ([]mip.Constraint, error) {
			return []mip.Constraint{mip.Sum().Add(term().Value, term().Var).AtMost(0)}, nil
		}}}
	}
	type search = func(formulations.Formulation) bnb.Method
	both, all := []search{bnb.BranchCutAlone, bnb.BranchPriceAlone}, []search{bnb.BranchCutAlone, bnb.BranchPriceAlone, bnb.MIP}
	for _, hook := range []struct {
		name     string
		searches []search
		install  func(p *formulations.Program, term func() mip.Term)
	}{
		{"Separate (mine)", all, func(p *formulations.Program, term func() mip.Term) { p.Lazy = separator(term) }},
		{"Separate (mine)", both, func(p *formulations.Program, term func() mip.Term) { p.Cuts = separator(term) }},
		{"Branch", both, func(p *formulations.Program, term func() mip.Term) {
			p.Cuts, p.Branch = nil, func(context.Context, mip.Values) ([]*mip.Expr, error) {
				return []*mip.Expr{mip.Sum().Add(term().Value, term().Var)}, nil
			}
		}},
		{"Pricer.Solve", both[1:], func(p *formulations.Program, term func() mip.Term) {
			p.Pricer.Solve = func(context.Context, mip.Values) ([]mip.Term, error) { return []mip.Term{term()}, nil }
		}},
	} {
		for cause, fault := range faults {
			f := changed(formulations.ArcFlow, func(p *formulations.Program) { hook.install(p, func() mip.Term { return fault(p) }) })
			for _, search := range hook.searches {
				wantFailure(t, search(f), "formulation own: hook "+hook.name, cause)
			}
		}
	}
	for hook, change := range map[string]func(*formulations.Program){
		"Build":           func(*formulations.Program) { panic("first draft") },
		"Decode":          func(p *formulations.Program) { p.Decode = func(mip.Values) *model.Schedule { panic("first draft") } },
		"Pricer.Forbid":   func(p *formulations.Program) { p.Pricer.Forbid = func(mip.Values) { panic("first draft") } },
		"Pricer.Penalise": func(p *formulations.Program) { p.Cuts, p.Pricer.Penalise = nil, panickingPenalties },
	} {
		wantFailure(t, bnb.BranchPriceAlone(changed(formulations.ArcFlow, change)), "formulation own: hook "+hook, "first draft")
	}
}

func panickingPenalties(context.Context, mip.Values, mip.Values) error { panic("first draft") }

// wantFailure solves instances until one reaches the faulty hook.
func wantFailure(t *testing.T, method bnb.Method, where, cause string) {
	t.Helper()
	var err error
	for seed := uint64(0); seed < 20 && err == nil; seed++ {
		_, err = bnb.Solve(t.Context(), contended(seed), bnb.Settings{Method: method, Threads: 1})
	}
	if err == nil || !strings.Contains(err.Error(), where) || !strings.Contains(err.Error(), cause) {
		t.Errorf("%s: got the error %v; want %q and %q", method.Name, err, where, cause)
	}
}

func TestBranchPriceCatchesAPricerThatContradictsItself(t *testing.T) {
	f := changed(formulations.ArcFlow, func(p *formulations.Program) {
		exact, calls := p.Pricer.Solve, 0
		p.Pricer.Solve = func(ctx context.Context, costs mip.Values) ([]mip.Term, error) {
			if calls++; calls > 10 {
				costs = make(mip.Values, len(costs))
			}
			return exact(ctx, costs)
		}
	})
	wantFailure(t, bnb.BranchPriceAlone(f), "formulation own: hook Pricer.Solve", "not exact")
}
