package bnb

import (
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/sumcost"
	"github.com/takt-solver/takt/model"
)

// Auto is the default method and the fastest. It fits every instance.
var Auto = Method{
	Name:  "auto",
	Doc:   "local search, Lagrangian bounds with reduced-cost fixing, then branch-and-bound",
	Exact: true,
	run:   runAuto,
}

func runAuto(run *search.Run) error {
	solve := sumcost.Solve
	switch run.Instance.Objective {
	case model.Makespan:
		return solveFlowShop(run)
	case model.LateJobs, model.WeightedLateJobs:
		solve = solveLateJobs
	default:
	}
	if err := solve(run); err != nil || run.Done() {
		return err
	}
	// The horizon is too long for a network, but a search over sequences does not depend on it.
	return TreeConfig{NoStart: true}.run(run)
}

// Heuristic is the local search of [Auto] alone. It stops when it stalls.
var Heuristic = Method{
	Name: "heuristic",
	Doc:  "iterated local search alone; stops when it stalls",
	run: func(run *search.Run) error {
		if run.Instance.Objective == model.Makespan {
			return improveFlowShop(run)
		}
		return sumcost.Improve(run)
	},
}
