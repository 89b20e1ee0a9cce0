// Package shopsearch solves shops by the methods whose effort does not depend on the length of
// the horizon. It lets local search and the complete searches take turns on one run.
package shopsearch

import (
	"errors"
	"math"

	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/bnb/internal/portfolio"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shopclause"
	"github.com/takt-solver/takt/bnb/internal/shoplocal"
	"github.com/takt-solver/takt/bnb/internal/shoptree"
	"github.com/takt-solver/takt/model"
)

// Handles declares the features that the method knows.
const Handles = shoptree.Handles

// Fits is the [model.Requirement] of the method: parallel machines with some feature.
func Fits(inst *model.Instance) error {
	if inst.Features() == 0 || inst.Objective == model.Makespan {
		return errors.New("is for shops of parallel machines")
	}
	return nil
}

// Solve works until the gap is closed or the run ends. Further methods take turns with its own.
func Solve(run *search.Run, further ...portfolio.Method) {
	if run.Done() {
		return
	}
	var methods []portfolio.Method
	if shoplocal.Handles.Admit(run.Instance) == nil {
		first := shoplocal.New(run, 0)
		first.Construct()
		methods = append(methods, annealing(func() *shoplocal.Searcher { return first }, 1))
		for thread := 1; thread < run.Threads; thread++ {
			methods = append(methods, annealing(func() *shoplocal.Searcher { return shoplocal.New(run, uint64(thread)) }, spareShare))
		}
	}
	if !run.Done() {
		shoptree.RaiseBound(run)
	}
	if !shoptree.Fits(run) && len(methods) == 0 {
		run.Explain(tooLarge)
	}
	methods = append(methods, completeSearches(run)...)
	if shopclause.Fits(run) {
		methods = append(methods, portfolio.Method{Share: clauseShare(run) / 2, Run: shopclause.Repair})
	}
	portfolio.Run(run, append(methods, further...)...)
}

// completeSearches returns those that fit the shop and the memory.
func completeSearches(run *search.Run) (methods []portfolio.Method) {
	if shoptree.Fits(run) {
		methods = append(methods, portfolio.Method{Share: treeShare(run), Run: shoptree.Search})
	}
	if shopclause.Fits(run) {
		methods = append(methods, portfolio.Method{Share: clauseShare(run), Run: shopclause.Search})
	}
	return methods
}

// Try lets the complete searches work for so many steps of a [portfolio.Meter], in equal shares.
func Try(run *search.Run, work int64) {
	methods := completeSearches(run)
	for i := range methods {
		methods[i].Share = 1
	}
	portfolio.RunFor(run, work, methods...)
}

// WorthTrying returns the work that [Try] deserves on a shop for which a network has given its bound. Prices let jobs
// share a resource in fractions, and so leave a wide gap where few fit at once. That makes the search over sequences short.
func WorthTrying(run *search.Run) int64 {
	// Up to fewJobs get fullWork, a few seconds. The hope of an end falls steeply with each job more, and is none beyond mostJobs.
	const wideGap, fewJobs, mostJobs, fullWork, steepness = 0.03, 16, 40, 1e9, 5
	gap := (float64(run.Cutoff()) - float64(run.Bound())) / max(1, math.Abs(float64(run.Cutoff())))
	if !run.Problem.Shop.Features.Has(model.Resources) || gap < wideGap || len(run.Instance.Jobs) > mostJobs {
		return 0
	}
	return int64(fullWork * math.Pow(min(1, fewJobs/float64(len(run.Instance.Jobs))), steepness))
}

const tooLarge = "the search over sequences does not fit in the memory limit"

// BeatsNetwork reports whether [Solve] does better on a shop with a sum objective than a network over time:
// on a job shop, and on one with few jobs and a long horizon.
func BeatsNetwork(run *search.Run) bool {
	const fewJobs, longHorizon = 30, 200_000
	p := run.Problem
	return (len(p.Jobs) <= fewJobs && (p.Horizon-p.Origin)/p.Step > longHorizon) || isJobShop(run)
}

// isJobShop reports whether a shop's jobs form long routes over single machines. Pricing
// precedence is weak there, and clause learning gives both better schedules and better bounds.
func isJobShop(run *search.Run) bool {
	const leastRoute = 4
	p, routes := run.Problem, 0
	for _, successors := range p.Shop.Successors {
		if len(successors) == 0 {
			routes++
		}
	}
	return len(p.Jobs) >= leastRoute*routes && len(p.Classes) == len(p.Ready) && len(p.Ready) >= leastRoute && shopclause.Fits(run)
}

// spareShare is that of a method which is to run only on a thread that has nothing else to do.
const spareShare = 0.001

// treeShare falls with the number of jobs, as the tree's hope of an end does.
func treeShare(run *search.Run) float64 {
	const fullShareJobs = 25
	ratio := min(1, fullShareJobs/float64(len(run.Instance.Jobs)))
	return 2 * ratio * ratio
}

// clauseShare is large where precedence or resources give propagation something to work on.
func clauseShare(run *search.Run) float64 {
	if run.Problem.Shop.Features.Has(model.Precedence | model.Resources) {
		return 6
	}
	return 0.3
}

// A turn of local search takes firstWorkPerJob steps a job, and each is half as long again as the last, up to longestTurn.
const firstWorkPerJob, longestTurn = 10_000, 1e9

func annealing(start func() *shoplocal.Searcher, share float64) portfolio.Method {
	return portfolio.Method{Share: share, Run: func(run *search.Run, meter *portfolio.Meter) {
		work, known := firstWorkPerJob*int64(len(run.Instance.Jobs)), model.Infinity
		for searcher := start(); meter.Spend(work); work = min(work+work/2, longestTurn) {
			if run.Cutoff() < known {
				searcher.Load(run.Best())
			}
			searcher.Improve(local.Budget{Work: work})
			known = run.Cutoff()
		}
	}}
}

// stallWork is how long [Improve] goes on without a better schedule: about a second.
const stallWork = 3e8

// Improve is the heuristic for side constraints, which local search cannot see: the
// complete search, until it has a schedule and stalls.
func Improve(run *search.Run) {
	if !shoptree.Fits(run) {
		run.Explain(tooLarge)
		return
	}
	tree := portfolio.Method{Share: 1, Run: func(run *search.Run, meter *portfolio.Meter) { shoptree.Search(run, meter); run.Stop() }}
	watch := portfolio.Method{Share: 1, Run: func(run *search.Run, meter *portfolio.Meter) {
		for known := run.Cutoff(); meter.Spend(stallWork) && (known == model.Infinity || run.Cutoff() < known); {
			known = run.Cutoff()
		}
		run.Stop()
	}}
	run.Threads = 1 // the watch must wait for the tree's turns
	portfolio.Run(run, watch, tree)
}
