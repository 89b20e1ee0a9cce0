package bnb

import (
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shopcost"
	"github.com/takt-solver/takt/bnb/internal/shoplarge"
	"github.com/takt-solver/takt/bnb/internal/shoplocal"
	"github.com/takt-solver/takt/bnb/internal/shopsearch"
)

// solveShop is [Auto] for a shop with a sum objective.
func solveShop(run *search.Run) error {
	if shopsearch.BeatsNetwork(run) {
		shoplarge.Bound(run)
		return searchShop(run)
	}
	if shoplarge.Solve(run); run.Done() {
		return nil
	}
	options := shopcost.Options{Tuning: shopcost.DefaultTuning(), BeforeBranching: func() {
		if work := shopsearch.WorthTrying(run); work > 0 {
			shopsearch.Try(run, work)
		}
	}}
	if shopcost.Solve(run, options); run.Done() {
		return nil
	}
	// The horizon is too long for a network, or memory too short.
	return searchShop(run)
}

// improveShop is [Heuristic] for a shop with a sum objective.
func improveShop(run *search.Run) error {
	shoplarge.Bound(run)
	return shoplocal.Improve(run)
}
