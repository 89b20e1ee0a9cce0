package sumcost

import (
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/bnb/internal/search"
)

// scouts run local search on the threads that the bound leaves free. Methods on
// a nil *scouts do nothing.
type scouts struct {
	run     *search.Run
	ends    atomic.Pointer[[]float64]
	stopped atomic.Bool
	streams int // of random numbers, used so far
	group   sync.WaitGroup
}

func startScouts(run *search.Run) *scouts {
	c := &scouts{run: run}
	c.start()
	return c
}

func (c *scouts) start() {
	c.stopped.Store(false)
	for range c.run.Threads - 1 {
		c.streams++
		stream := c.streams
		c.group.Go(func() { c.roam(newSolver(c.run, -stream), rand.New(rand.NewPCG(c.run.Seed, uint64(stream)))) })
	}
}

// pause frees the scouts' threads until the returned function is called.
func (c *scouts) pause() (resume func()) {
	if c == nil || c.stopped.Load() {
		return func() {}
	}
	c.stop()
	return c.start
}

// roam takes turns between the incumbent and the latest relaxed solution.
func (c *scouts) roam(s *solver, rng *rand.Rand) {
	budget := local.Budget{Work: 1e6 + 2e4*int64(s.n), Stall: 10 * s.n, Interrupt: &c.stopped}
	s.local.Construct()
	for turn := 0; !c.stopped.Load() && !s.run.Done(); turn++ {
		if ends := c.ends.Load(); ends != nil && turn%2 == 1 && s.n <= maxRestartJobs {
			s.local.Follow(*ends, rng.Float64())
			s.local.Improve(budget)
		} else {
			s.resume(budget)
		}
	}
}

// maxRestartJobs is where a fresh start no longer catches up with the incumbent within its budget.
const maxRestartJobs = 300

func (c *scouts) guide(ends []float64) {
	if c != nil {
		c.ends.Store(&ends)
	}
}

func (c *scouts) stop() {
	if c != nil {
		c.stopped.Store(true)
		c.group.Wait()
	}
}

// withScouts returns this thread's part of some local search, of which the scouts do half.
func (s *solver) withScouts(work float64) int64 { return int64(work) / int64(min(2, s.run.Threads)) }
