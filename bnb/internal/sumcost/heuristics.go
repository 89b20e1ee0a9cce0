package sumcost

import (
	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
)

// The work that local search gets, in the steps of [local.Budget]. After a bound it is in
// proportion to the network, so that the two take times of the same order.
const (
	firstWork          = 2e6
	workPerWindowStart = 10 // after the first intervals
	maxIntervalsWork   = 1e8
	workPerJobPair     = 200 // after each refinement
	maxRefinedWork     = 2e8
	workPerStart       = 30 // after the time-indexed network
	workPerNodeArc     = 5  // at each node
	workPerBeamState   = 50 // on a schedule that beam search has found
	// A lone thread gives local search workPerTurn whenever the dual has had workBetweenTurns.
	workBetweenTurns = 3e8
	workPerTurn      = workBetweenTurns / 8
)

// How many kicks for each job may fail in a row: from a rounded solution, and from the incumbent.
const (
	stallAfterRounding = 5
	stallOnIncumbent   = 50
)

// Improve runs the local search alone, on every thread, until it stalls.
func Improve(run *search.Run) error {
	budget.OnEach(run.Threads, func(thread int) {
		searcher := local.New(run, uint64(thread))
		searcher.Construct()
		searcher.Improve(local.Budget{Stall: 200 + 20*len(run.Instance.Jobs)})
	})
	return nil
}

// A heuristic is one thread's local search. Unless it is enabled it does nothing.
type heuristic struct {
	run      *search.Run
	searcher *local.Searcher
	jobs     int
	enabled  bool
}

func newHeuristic(run *search.Run, stream int, enabled bool) *heuristic {
	return &heuristic{run: run, searcher: local.New(run, uint64(stream)), jobs: len(run.Instance.Jobs), enabled: enabled}
}

// findFirst starts from the dispatching rules.
func (h *heuristic) findFirst() {
	if h.enabled {
		h.searcher.Construct()
		h.searcher.Improve(local.Budget{Work: firstWork})
	}
}

// roundAndImprove starts by list scheduling in the order of the jobs' midpoints (α-points, with α = ½).
func (h *heuristic) roundAndImprove(ends []float64, work int64) {
	if h.enabled {
		h.searcher.Follow(ends, 0.5)
		h.searcher.Improve(local.Budget{Work: max(1, work), Stall: stallAfterRounding * h.jobs})
	}
}

// improveIncumbent starts from the incumbent, if there is one.
func (h *heuristic) improveIncumbent(limits local.Budget) {
	if !h.enabled {
		return
	}
	if best := h.run.Best(); best != nil {
		h.searcher.Load(best)
	}
	h.searcher.Improve(limits)
}

func (h *heuristic) improveUntilStalled() {
	h.improveIncumbent(local.Budget{Stall: stallOnIncumbent * h.jobs})
}

func (h *heuristic) takeTurn() {
	h.improveIncumbent(local.Budget{Work: workPerTurn, Stall: stallOnIncumbent * h.jobs})
}

// polish shares among threads the work on an incumbent that a beam search of so many states has found.
func (h *heuristic) polish(states int64, threads int) {
	limits := local.Budget{Work: 1 + workPerBeamState*states/int64(threads), Stall: 1 + h.jobs/threads}
	budget.OnEach(threads, func(thread int) {
		own := h
		if thread > 0 {
			own = newHeuristic(h.run, thread, h.enabled)
		}
		own.improveIncumbent(limits)
	})
}
