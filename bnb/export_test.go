package bnb

import (
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
)

func noHeuristic(*search.Run, int) error { return nil }

// BranchCutAlone is [BranchCut] without its heuristic.
func BranchCutAlone(f formulations.Formulation) Method {
	return onFormulations("branch-cut", "", programSearch{linearEngine, noHeuristic}.solve, f)
}

// BranchCutAfterPricer is [BranchCut] as it runs on a large model, with and without its heuristic.
func BranchCutAfterPricer(f formulations.Formulation) [2]Method {
	return [2]Method{
		onFormulations("branch-cut", "", programSearch{bothEngines, noHeuristic}.solve, f),
		onFormulations("branch-cut", "", programSearch{bothEngines, offerHeuristic}.solve, f),
	}
}

// BranchPriceAlone is [BranchPrice] without its heuristic.
func BranchPriceAlone(f formulations.Formulation) Method {
	return onFormulations("branch-price", "", programSearch{pricingEngine, noHeuristic}.solve, f)
}

// HasObstacle reports whether a shop is seen to be infeasible without a search.
func HasObstacle(inst *model.Instance) bool { return findObstacle(inst) != nil }
