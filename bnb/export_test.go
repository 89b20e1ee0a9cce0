package bnb

import (
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/formulations"
)

func noHeuristic(*search.Run, int) error { return nil }

// BranchCutAlone is [BranchCut] without its heuristic.
func BranchCutAlone(f formulations.Formulation) Method {
	return onFormulations("branch-cut", "", programSearch{linearEngine, noHeuristic}.solve, f)
}

// BranchPriceAlone is [BranchPrice] without its heuristic.
func BranchPriceAlone(f formulations.Formulation) Method {
	return onFormulations("branch-price", "", programSearch{pricingEngine, noHeuristic}.solve, f)
}
