package sumcost

import (
	"sync"

	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/relax/dual"
)

// A solver holds what one goroutine needs.
type solver struct {
	run      *search.Run
	local    *local.Searcher
	n        int
	scouts   *scouts
	threads  int // that are its to use
	rivals   int // the other solvers that may sweep meanwhile
	expanded bool
	// owed is the work that the bound has had since local search last had a turn.
	owed float64
}

func newSolver(run *search.Run, stream int) *solver {
	return &solver{run: run, local: local.New(run, uint64(stream)), n: len(run.Instance.Jobs), threads: 1}
}

// onEachThread works on s, and on a new solver for each of its other threads.
func (s *solver) onEachThread(work func(*solver)) {
	var group sync.WaitGroup
	for stream := 1; stream < s.threads; stream++ {
		group.Go(func() { work(newSolver(s.run, stream)) })
	}
	work(s)
	group.Wait()
}

// follow searches from the network's relaxed solution.
func (s *solver) follow(net *timeindexed.Network, work int64) {
	if s.run.Done() || net.Closed() {
		return
	}
	ends := net.Ends()
	s.scouts.guide(ends)
	s.local.Follow(ends, 0.5)
	s.local.Improve(local.Budget{Work: max(1, work), Stall: 5 * s.n})
}

// resume searches from the incumbent, if there is one.
func (s *solver) resume(budget local.Budget) {
	if best := s.run.Best(); best != nil {
		s.local.Load(best)
	}
	s.local.Improve(budget)
}

// tighten keeps the network's cutoff current while it works, and calls step after each iteration.
func (s *solver) tighten(net *timeindexed.Network, effort timeindexed.Effort, step func()) dual.Result {
	effort.Observe = func(int, float64) {
		if step != nil {
			step()
		}
		net.Cut(s.run.Cutoff())
	}
	net.Cut(s.run.Cutoff())
	effort.Threads = s.threads
	return net.Tighten(s.run.Context(), effort)
}

// turn is the work after which a lone thread lets local search have a turn.
const turn = 3e8

// tightenRoot is tighten for a network that holds the whole problem. It reports whether the dual converged.
func (s *solver) tightenRoot(net *timeindexed.Network, effort timeindexed.Effort) bool {
	size := 0.0
	if s.expanded {
		size = net.Size()
	}
	result := s.tighten(net, effort, func() {
		s.run.Raise(net.Bound())
		if s.owed += size; s.run.Threads == 1 && size > largeSize && s.owed > turn {
			s.owed = 0
			s.resume(local.Budget{Work: turn / 8, Stall: 50 * s.n})
		}
	})
	s.run.Raise(net.Bound())
	return result.Converged
}

// sweep offers what a sweep finds, polished by local search.
func (s *solver) sweep(net *timeindexed.Network, direction timeindexed.Direction, width int) timeindexed.Sweep {
	cutoff := s.run.Cutoff() // read once: another thread may lower it
	net.Cut(cutoff)
	sweep := net.Sweep(s.run.Context(), timeindexed.Beam{Direction: direction, Width: width, Cutoff: cutoff, Threads: s.threads, Rivals: s.rivals})
	s.run.AddNodes(sweep.States)
	if sweep.Schedule != nil && s.run.Offer(sweep.Schedule) && !net.Closed() {
		budget := local.Budget{Work: 1 + 50*sweep.States/int64(s.threads), Stall: 1 + s.n/s.threads}
		s.onEachThread(func(s *solver) { s.resume(budget) })
	}
	return sweep
}
