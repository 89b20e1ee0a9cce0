package bnb

import (
	"slices"

	"github.com/takt-solver/takt/bnb/internal/flowshop"
	"github.com/takt-solver/takt/bnb/internal/papers/dp"
	"github.com/takt-solver/takt/bnb/internal/papers/heuristics"
	"github.com/takt-solver/takt/bnb/internal/papers/ontime"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	shopbounds "github.com/takt-solver/takt/relax/flowshop"
	"github.com/takt-solver/takt/relax/onemachine"
)

// Methods lists the built-in methods, [Auto] first.
func Methods() []Method {
	isFlowShop := problem.FlowShop.Check
	return slices.Concat([]Method{Auto, Heuristic}, formulationMethods(), []Method{
		TreeConfig{}.method("tree", treeDoc, ""),
		jouglet.method("jouglet", "forward search under LOWS, possible machines and both memories", "Jouglet 2011"),
		yalaoui.method("yalaoui", "best-first search under properties 2 to 7, with the SRPT and SPT bounds", "Yalaoui 2006"),
		stateSpaceMethod(onemachine.StateSpace),
		backwardTardiness(onemachine.Linear).method("bb-linear", "backward search with the linear bound", "Abdul-Razaq 1987, 6.7"),
		backwardTardiness(onemachine.Exponential).method("bb-exponential", "backward search with the exponential bound", "Abdul-Razaq 1987, 6.7"),
		backwardTardiness(onemachine.FisherTree).method("bb-fisher", "backward search with Fisher's bound", "Abdul-Razaq 1987, 6.7"),
		dispatching("prtf", "least 2·start + processing time next (HPRTF)", heuristics.PRTF),
		dispatching("spt-available", "shortest released job next (HAL)", heuristics.ShortestAvailable),
		lateJobsMethod(nil),
		{
			Name: "late-jobs", Doc: "dispatches by due date and drops the job that frees most time", Source: "Abdul-Razaq 1987, 4.2",
			supports: countsLateJobs, run: ontime.Heuristic,
		},
		{
			Name: "bb-shop-johnson", Doc: "flow shop search with the machine and Johnson bounds", Source: "Abdul-Razaq 1987, 7.6.1",
			Exact: true, supports: isFlowShop,
			run: func(run *search.Run) error { return searchFlowShopPrefixes(run, shopbounds.Johnson) },
		},
		{
			Name: "bb-shop-lagrange", Doc: "the same with the Lagrangian bound, if that is better at the root", Source: "Abdul-Razaq 1987, 7.6.2",
			Exact: true, supports: isFlowShop,
			run: func(run *search.Run) error {
				return searchFlowShopPrefixes(run, shopbounds.Johnson, shopbounds.Lagrange)
			},
		},
		{
			Name: "johnson", Doc: "the best flow shop schedule in which no job overtakes", Source: "Abdul-Razaq 1987, 7.2.2 (J)",
			supports: isFlowShop, run: infallible(flowshop.Johnson),
		},
		{
			Name: "johnson-iterated", Doc: "Johnson's order, then each machine's best order for the other's", Source: "Abdul-Razaq 1987, 7.2.2 (H)",
			supports: isFlowShop, run: infallible(flowshop.JohnsonIterated),
		},
		{
			Name: "dp-schrage-baker", Doc: "dynamic programme over sets of jobs, stored by label", Source: "Abdul-Razaq 1987, 6.3.2",
			Exact: true, supports: dp.Fits, run: infallible(dp.SchrageBaker),
		},
		{
			Name: "dp-lawler", Doc: "backward dynamic programme over sets of jobs, by size", Source: "Abdul-Razaq 1987, 6.3.3",
			Exact: true, supports: dp.Fits, run: infallible(dp.Lawler),
		},
		{
			Name: "descent", Doc: "swap, reinsert and crossover from ten random starts, with optimal timing", Source: "Kedad-Sidhoum 2008, 4",
			supports: heuristics.Fits, run: infallible(heuristics.Descent),
		},
		{
			Name: "greedy", Doc: "the cheapest job next", Source: "Abdul-Razaq 1987, 5.3.4",
			supports: heuristics.Fits, run: infallible(heuristics.Greedy),
		},
		{
			Name: "wilkerson-irwin", Doc: "jobs by due date, swapped with their neighbours where that gains", Source: "Abdul-Razaq 1987, 6.7",
			supports: model.Require(heuristics.Fits, (problem.OneMachine | problem.NoReleases | problem.NoDeadlines).Check),
			run:      infallible(heuristics.WilkersonIrwin),
		},
	})
}
