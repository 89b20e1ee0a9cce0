package bnb

import (
	"github.com/takt-solver/takt/bnb/internal/flowshop"
	"github.com/takt-solver/takt/bnb/internal/latejobs"
	"github.com/takt-solver/takt/bnb/internal/minmax"
	"github.com/takt-solver/takt/bnb/internal/polynomial"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shopcost"
	"github.com/takt-solver/takt/bnb/internal/shoplarge"
	"github.com/takt-solver/takt/bnb/internal/shoplocal"
	"github.com/takt-solver/takt/bnb/internal/shopsearch"
	"github.com/takt-solver/takt/bnb/internal/sumcost"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
)

// An engine is what [Auto] and [Heuristic] run on one class of problems.
type engine struct {
	// handles declares the features that the engine knows; zero means the basic problem.
	handles model.Features
	// fits says which of those instances it is for.
	fits model.Requirement
	// solve works until the gap is closed or the run ends, and improve until it stalls. Both must be set.
	solve, improve func(*search.Run) error
}

// engines leads from an instance to its engine: the first that takes it.
var engines = []engine{
	{fits: problem.FlowShop.Check, solve: infallible(flowshop.Solve), improve: infallible(flowshop.Improve)},
	{fits: latejobs.Fits, solve: latejobs.Solve, improve: sumcost.Improve},
	{fits: timeindexed.Needs.Check, solve: solveSumOfCosts(sumcost.Options{Tuning: sumcost.DefaultTuning()}), improve: sumcost.Improve},
	{handles: shopcost.Handles & shoplarge.Handles, fits: shopcost.Fits, solve: solveShop, improve: improveShop},
	{handles: minmax.Handles, fits: minmax.Fits, solve: infallible(minmax.Solve), improve: shoplocal.Improve},
	{handles: shopsearch.Handles, fits: shopsearch.Fits, solve: searchShop, improve: infallible(shopsearch.Improve)},
}

// engineFor returns the engine for a valid instance, or why there is none.
func engineFor(inst *model.Instance) (*engine, error) {
	var err error
	for i := range engines {
		if err = model.Require(engines[i].handles.Admit, engines[i].fits)(inst); err == nil {
			return &engines[i], nil
		}
	}
	return nil, err
}

// engineFeatures returns those that some engine handles.
func engineFeatures() (all model.Features) {
	for i := range engines {
		all |= engines[i].handles
	}
	return all
}

func hasEngine(inst *model.Instance) error {
	_, err := engineFor(inst)
	return err
}

func solveByEngine(run *search.Run) error {
	e, err := engineFor(run.Instance)
	if err != nil {
		return err
	}
	if polynomial.Solve(run) {
		return nil
	}
	if meetDeadlines(run); run.Bound() == run.Cutoff() {
		return nil
	}
	return e.solve(run)
}

func improveByEngine(run *search.Run) error {
	e, err := engineFor(run.Instance)
	if err != nil {
		return err
	}
	return e.improve(run)
}

func solveSumOfCosts(options sumcost.Options) func(*search.Run) error {
	return func(run *search.Run) error {
		if err := sumcost.Solve(run, options); err != nil || run.Done() {
			return err
		}
		// The horizon is too long for a network, but a search over sequences does not depend on it.
		return TreeConfig{NoStart: true}.run(run)
	}
}

func searchShop(run *search.Run) error {
	shopsearch.Solve(run)
	return nil
}
