package bnb_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// precedes is the mistake of stating a precedence as a rule.
func precedes(first, second int) bnb.Rule {
	return bnb.Rule{Name: "precedes", Prune: func(node *bnb.Node) bool {
		return node.Placed[len(node.Placed)-1].Job == second && slices.Contains(node.Origin, first)
	}}
}

// Such a rule is sound just if some optimum happens to keep the precedence.
func TestARuleThatStatesAPrecedenceFailsUnlessItSparesAnOptimum(t *testing.T) {
	shape := modeltest.Shape{Objectives: []model.Objective{model.WeightedCompletion, model.WeightedTardiness}, MinJobs: 4, MaxJobs: 5, MaxMachines: 1, Plain: true}
	failed, claimed := 0, 0
	for seed := range uint64(40) {
		inst := modeltest.Random(seed, shape)
		ordered := *inst
		ordered.Constraints = []model.Constraint{{Name: "precedes", Check: firstBeforeSecond}}
		optimum := modeltest.Optimum(inst)
		sound := modeltest.Optimum(&ordered) == optimum

		method := treeMethod(t, bnb.TreeConfig{Rules: []bnb.Rule{precedes(0, 1)}, NoStart: seed%2 == 0})
		result, err := bnb.Solve(t.Context(), inst, bnb.Settings{Method: method, Threads: 1})
		if sound != (err == nil) || (sound && result.Objective != optimum) || (!sound && !strings.Contains(err.Error(), "rule precedes")) {
			t.Fatalf("got %d and the error %v; the optimum is %d, and the rule's soundness %v\n%s", result.Objective, err, optimum, sound, modeltest.Describe(inst))
		}
		if (result.Pruned["precedes"] > 0) != (result.Claimant == "tree with rule precedes") {
			t.Errorf("the rule pruned %d nodes, and the claimant is %q", result.Pruned["precedes"], result.Claimant)
		}
		if !sound {
			failed++
		} else if result.Claimant != "" {
			claimed++
		}
	}
	if failed < 5 || claimed == 0 {
		t.Errorf("only %d runs failed, and %d rested on the rule", failed, claimed)
	}
}
