package shopcost

import (
	"sync"
	"sync/atomic"

	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shoplocal"
	"github.com/takt-solver/takt/internal/shopnet"
)

// The work that local search gets, in the steps of [local.Budget]. After a bound it is in
// proportion to the network, so that the two take times of the same order.
const (
	firstWorkPerJobPair = 4000
	maxFirstWork        = 1e8
	workPerTableStep    = 30
	workPerRootArc      = 20
	workPerNodeArc      = 10
	workPerBeamState    = 50
	// leastWork is below what a search needs to gain anything.
	leastWork = 1e5
)

// A heuristic is one thread's local search. Unless it is enabled it does nothing.
type heuristic struct {
	run      *search.Run
	searcher *shoplocal.Searcher // nil unless enabled
	// guide is the latest relaxed solution, for the heuristic's threads.
	guide atomic.Pointer[guide]
}

type guide struct {
	machines []int
	starts   []float64
}

func newHeuristic(run *search.Run, stream int, enabled bool) *heuristic {
	h := &heuristic{run: run}
	if enabled {
		h.searcher = shoplocal.New(run, uint64(stream))
	}
	return h
}

func (h *heuristic) firstWork() int64 {
	n := float64(len(h.run.Problem.Jobs))
	return int64(min(maxFirstWork, firstWorkPerJobPair*n*n))
}

func (h *heuristic) findFirst() {
	if h.searcher != nil {
		h.searcher.Construct()
		h.searcher.Improve(local.Budget{Work: h.firstWork()})
	}
}

// follow searches from a network's relaxed solution.
func (h *heuristic) follow(net *shopnet.Network, work float64) {
	if h.searcher == nil || net.Closed() || h.run.Done() {
		return
	}
	machines, starts := net.Guide()
	h.guide.Store(&guide{machines, starts})
	h.searcher.Follow(machines, starts)
	h.searcher.Improve(local.Budget{Work: int64(max(leastWork, work))})
}

// polish searches from the incumbent.
func (h *heuristic) polish(work float64) {
	if h.searcher != nil {
		h.searcher.Load(h.run.Best())
		h.searcher.Improve(local.Budget{Work: int64(max(leastWork, work))})
	}
}

// heuristicThreads run local search on the threads that the bound leaves free.
type heuristicThreads struct {
	halt  atomic.Bool
	group sync.WaitGroup
}

// startThreads makes each take turns between the incumbent and the latest relaxed solution, for longer each time.
func (h *heuristic) startThreads() *heuristicThreads {
	t, run := &heuristicThreads{}, h.run
	for thread := 1; thread < run.Threads && h.searcher != nil; thread++ {
		t.group.Go(func() {
			searcher, limits := shoplocal.New(run, uint64(-thread)), local.Budget{Work: h.firstWork(), Interrupt: &t.halt}
			searcher.Construct()
			for turn := 0; !t.halt.Load() && !run.Done(); turn++ {
				if guide := h.guide.Load(); guide != nil && turn%2 == 1 {
					searcher.Follow(guide.machines, guide.starts)
				} else if best := run.Best(); best != nil {
					searcher.Load(best)
				}
				searcher.Improve(limits)
				limits.Work = min(limits.Work+limits.Work/4, 10*maxFirstWork)
			}
		})
	}
	return t
}

func (t *heuristicThreads) stop() {
	t.halt.Store(true)
	t.group.Wait()
}
