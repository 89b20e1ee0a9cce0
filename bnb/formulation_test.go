package bnb_test

import (
	"context"
	"flag"
	"testing"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var formulationRounds = flag.Int("formulation-rounds", 1, "multiplies the instances on which the searches on formulations meet enumeration")

// withoutHooks leaves a formulation's search to its variables, and its subproblem to HiGHS.
func withoutHooks(f formulations.Formulation) formulations.Formulation {
	return f.Extend(f.Name+"-bare", func(_ context.Context, _ *model.Instance, p *formulations.Program) error {
		p.Cuts, p.Branch, p.Pricer = nil, nil, nil
		return nil
	})
}

func withoutBranching(f formulations.Formulation) formulations.Formulation {
	return f.Extend(f.Name+"-by-variables", func(_ context.Context, _ *model.Instance, p *formulations.Program) error {
		p.Cuts, p.Branch = nil, nil
		return nil
	})
}

func relaxing(f formulations.Formulation, groups ...string) formulations.Formulation {
	f.Relaxed = groups
	return f
}

// cut and price return a search without its heuristic, which would find these
// optima and so hide a search that loses them, and then as it is shipped.
func cut(f formulations.Formulation) [2]bnb.Method {
	return [2]bnb.Method{bnb.BranchCutAlone(f), bnb.BranchCut(f)}
}

func price(f formulations.Formulation) [2]bnb.Method {
	return [2]bnb.Method{bnb.BranchPriceAlone(f), bnb.BranchPrice(f)}
}

func TestSearchesOnFormulationsAgreeWithEnumeration(t *testing.T) {
	wide, one := modeltest.Shape{MinJobs: 5, MaxJobs: 8}, modeltest.Shape{MaxJobs: 6, MaxMachines: 1}
	shop := modeltest.Shape{MaxJobs: 4, Objectives: []model.Objective{model.Makespan}}
	for name, c := range map[string]struct {
		methods [2]bnb.Method
		shape   modeltest.Shape
		count   int
	}{
		"cut arc-flow":             {cut(formulations.ArcFlow), wide, 100},
		"cut after the pricer":     {bnb.BranchCutAfterPricer(formulations.ArcFlow), wide, 60},
		"cut by variables":         {cut(withoutHooks(formulations.TimeIndexed)), wide, 50},
		"cut assignment":           {cut(formulations.Assignment), one, 15},
		"cut disjunctive":          {cut(formulations.Disjunctive), modeltest.Shape{MaxJobs: 4}, 25},
		"cut flow shop":            {cut(formulations.Disjunctive), shop, 10},
		"cut linear-ordering":      {cut(formulations.LinearOrdering), one, 40},
		"cut completion-time":      {cut(formulations.CompletionTime), modeltest.Shape{MaxJobs: 5, MaxMachines: 1}, 15},
		"mip linear-ordering":      {[2]bnb.Method{bnb.MIP(formulations.LinearOrdering), bnb.MIP(formulations.LinearOrdering)}, one, 20},
		"price arc-flow":           {price(formulations.ArcFlow), wide, 100},
		"price by variables":       {price(withoutBranching(formulations.TimeIndexed)), wide, 50},
		"price by HiGHS":           {price(withoutHooks(formulations.ArcFlow)), modeltest.Shape{MaxJobs: 4}, 4},
		"price with lazy rows too": {price(relaxing(formulations.LinearOrdering, "queue", "order")), modeltest.Shape{MaxJobs: 4, MaxMachines: 1}, 4},
	} {
		t.Run(name, func(t *testing.T) {
			count, most := c.count**formulationRounds, int64(0)
			if testing.Short() {
				count = 1 + count/5
			}
			for seed := uint64(0); count > 0; seed++ {
				inst := modeltest.Random(seed, c.shape)
				if c.methods[0].Supports(inst) != nil {
					continue
				}
				count--
				result := solveExactly(t, inst, c.methods[0])
				most = max(most, result.Nodes)
				if seed%4 == 0 {
					solveExactly(t, inst, c.methods[1])
				}
			}
			if most < 2 && c.count > 20 && !testing.Short() {
				t.Errorf("no instance took more than %d nodes", most)
			}
		})
	}
}

// solveExactly fails unless the method proves what enumeration finds.
func solveExactly(t *testing.T, inst *model.Instance, method bnb.Method) bnb.Result {
	t.Helper()
	result, err := bnb.Solve(t.Context(), inst, bnb.Settings{Method: method, Threads: 1})
	optimum := modeltest.Optimum(inst)
	if err != nil || (optimum == model.Infinity && result.Status != bnb.Infeasible) || (optimum < model.Infinity && (result.Status != bnb.Optimal || result.Objective != optimum)) {
		t.Fatalf("%s at %d, bound %d, reason %q, error %v; the optimum is %d\n%s", result.Status, result.Objective, result.LowerBound, result.Reason, err, optimum, modeltest.Describe(inst))
	}
	return result
}
