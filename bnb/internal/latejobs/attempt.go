package latejobs

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/latejobs/selection"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
)

// An attempt is one round's work on one part.
type attempt struct {
	*search.Run
	jobs   []job // by due date and numbered from 0
	ready  []int64
	effort int64
	round  uint64
	// multipliers are those of the last tree's root, from which the next starts.
	multipliers []float64
}

// perform tries the techniques from the cheapest up. Effort 0 takes O(n log n) time.
func (a *attempt) perform() {
	if a.effort == 0 {
		a.offer(dispatch(a.jobs, a.ready, nil))
	}
	if a.Done() {
		return
	}
	energy := newEnergy(a.jobs, a.ready)
	relaxed := energy.relax(a.Done)
	a.Raise(relaxed.bound)
	start := dispatch(a.jobs, a.ready, relaxed.dropped)
	a.offer(start)
	for _, technique := range []func(){
		func() { a.selectByKnapsack(energy) },
		func() { a.improve(start) },
		a.boundByCore,
		func() { a.branch(relaxed.price) },
	} {
		if a.effort > 0 && !a.Done() {
			technique()
		}
	}
}

// offer reports a plan, unless it lacks a job that must run.
func (a *attempt) offer(p plan) {
	if v := price(a.jobs, a.ready, p); v.missing == 0 && v.cost < a.Cutoff() {
		a.Offer(p.Schedule(a.Problem))
	}
}

// For each unit of effort, annealing makes movesPerPair moves for each pair of jobs in a
// small part, and in a large one a number that grows only in step with the jobs.
const movesPerPair, baseMoves, movesPerMember = 50, 100_000, 200

// improve runs one local search on each thread, from the incumbent if there is one.
func (a *attempt) improve(start plan) {
	if best := a.Best(); best != nil {
		start = planOf(best, len(a.ready))
	}
	n := int64(len(a.jobs))
	moves := a.effort * min(movesPerPair*n*n, baseMoves+movesPerMember*n)
	budget.OnEach(a.Threads, func(thread int) {
		a.anneal(start, moves, rand.New(rand.NewPCG(a.Seed, a.round<<32|uint64(thread))))
	})
}

// minCore is the fewest jobs worth taking apart from the others.
const minCore = 8

// boundByCore bounds the cost by that of the half of the jobs with the tightest
// windows, which in turn tries its own half. Where the machines have time to
// spare, the cost comes from a few jobs that get in each other's way, and a
// search over all would lose itself among the many ways to place the rest.
func (a *attempt) boundByCore() {
	if len(a.jobs) < 2*minCore {
		return
	}
	tightness := func(j job) float64 { return float64(j.Length) / float64(j.Due-j.Release) }
	jobs := slices.Clone(a.jobs)
	slices.SortStableFunc(jobs, func(x, y job) int { return cmp.Compare(tightness(y), tightness(x)) })
	jobs = jobs[:len(jobs)/2]
	slices.SortFunc(jobs, selection.ByDue)
	for i := range jobs {
		jobs[i].ID = i
	}
	// The core is of no more use once it is known to cost no more than the bound.
	run := search.NewRun(a.Context(), selection.Instance(jobs, a.ready), a.Limits, func(core *search.Run) {
		a.Raise(core.Bound())
		if core.Cutoff() <= a.Bound() {
			core.Stop()
		}
	})
	defer run.Stop()
	core := &attempt{Run: run, jobs: jobs, ready: a.ready, effort: max(1, a.effort/effortGrowth), round: a.round}
	core.perform()
	a.AddNodes(run.Nodes())
	if _, _, err := run.Outcome(); err != nil {
		a.Fail(err)
	}
}
