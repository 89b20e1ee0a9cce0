package sumcost

import (
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/bnb/internal/search"
)

// heuristicThreads run local search on the threads that the bound leaves free.
// One goroutine starts, guides and stops them.
type heuristicThreads struct {
	run     *search.Run
	enabled bool
	running bool
	lent    int // of the threads, to the bound
	streams int // of random numbers, used so far
	ends    atomic.Pointer[[]float64]
	halt    atomic.Bool
	group   sync.WaitGroup
}

func (t *heuristicThreads) start() {
	if !t.enabled {
		return
	}
	t.running = true
	t.halt.Store(false)
	for range t.run.Threads - 1 - t.lent {
		t.streams++
		stream := t.streams
		t.group.Go(func() { t.search(stream) })
	}
}

func (t *heuristicThreads) stop() {
	t.running = false
	t.halt.Store(true)
	t.group.Wait()
}

// pause frees the threads until the returned function is called.
func (t *heuristicThreads) pause() (resume func()) {
	if !t.running {
		return func() {}
	}
	t.stop()
	return t.start
}

// spare frees so many of the threads until the returned function is called.
func (t *heuristicThreads) spare(threads int) (resume func()) {
	lend := func(threads int) {
		restart := t.pause()
		t.lent += threads
		restart()
	}
	lend(threads)
	return func() { lend(-threads) }
}

// guide gives the threads a fractional solution to restart from.
func (t *heuristicThreads) guide(ends []float64) { t.ends.Store(&ends) }

// leftToLead returns the part of some local search that the bound's own thread does: half, if there are others.
func (t *heuristicThreads) leftToLead(work float64) int64 {
	return int64(work) / int64(min(2, t.run.Threads))
}

// maxRestartJobs is where a fresh start no longer catches up with the incumbent within its budget.
const maxRestartJobs = 300

// search takes turns between the incumbent and the α-points of the latest fractional solution, for a random α.
func (t *heuristicThreads) search(stream int) {
	h, rng := newHeuristic(t.run, -stream, true), rand.New(rand.NewPCG(t.run.Seed, uint64(stream)))
	limits := local.Budget{Work: 1e6 + 2e4*int64(h.jobs), Stall: 10 * h.jobs, Interrupt: &t.halt}
	h.searcher.Construct()
	for turn := 0; !t.halt.Load() && !t.run.Done(); turn++ {
		if ends := t.ends.Load(); ends != nil && turn%2 == 1 && h.jobs <= maxRestartJobs {
			h.searcher.Follow(*ends, rng.Float64())
			h.searcher.Improve(limits)
		} else {
			h.improveIncumbent(limits)
		}
	}
}
