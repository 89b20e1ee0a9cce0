package sumcost

import (
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/relax/dual"
)

// A solver holds what one goroutine needs.
type solver struct {
	run       *search.Run
	tuning    *Tuning
	observe   func(Phase)
	heuristic *heuristic
	// background is started only by the solver of the root.
	background heuristicThreads
	threads    int // that are its to use
	solvers    int // that may run beam searches at once, this one included
	// owed is the work that the bound has had since local search last had a turn.
	owed float64
}

func newSolver(run *search.Run, options *Options, stream int) *solver {
	enabled := options.Tuning.LocalSearch
	return &solver{
		run: run, tuning: &options.Tuning, observe: options.Observe, threads: 1, solvers: 1,
		heuristic: newHeuristic(run, stream, enabled), background: heuristicThreads{run: run, enabled: enabled},
	}
}

func (s *solver) enter(phase Phase) {
	if s.observe != nil {
		s.observe(phase)
	}
}

// report tells the run the bound of a network that holds the whole problem, below its cutoff.
func (s *solver) report(network timeindexed.Network) {
	s.run.RaiseBelow(network.Cutoff(), network.Bound())
}

// roundAndImprove makes a schedule from the network's fractional solution, and gives local search so much work on it.
func (s *solver) roundAndImprove(network timeindexed.Network, work int64) {
	if s.run.Done() || network.Closed() {
		return
	}
	ends := network.FractionalEnds()
	s.background.guide(ends)
	s.heuristic.roundAndImprove(ends, work)
}

// solveDual keeps the network's cutoff current while it works, and calls step, if set, after each iteration.
func (s *solver) solveDual(network timeindexed.Network, options timeindexed.DualOptions, step func()) dual.Result {
	options.Threads = s.threads
	options.Observe = func(int, float64) {
		if step != nil {
			step()
		}
		network.SetCutoff(s.run.Cutoff())
	}
	network.SetCutoff(s.run.Cutoff())
	return network.SolveDual(s.run.Context(), options)
}

// solveRootDual is solveDual for a network that holds the whole problem. It reports whether the
// dual converged. On a large network a lone thread takes turns with local search.
func (s *solver) solveRootDual(network timeindexed.Network, options timeindexed.DualOptions) bool {
	var size float64
	if _, cheap := network.(*timeindexed.Intervals); !cheap {
		size = network.Size()
	}
	if _, arcs := network.(*timeindexed.Arcs); !arcs && size >= s.tuning.SharedDualSize && s.threads < s.run.Threads {
		defer s.borrowThread()()
	}
	result := s.solveDual(network, options, func() {
		s.report(network)
		s.owed += size
		if s.run.Threads == 1 && size > s.tuning.LargeSize && s.owed > workBetweenTurns {
			s.owed = 0
			s.heuristic.takeTurn()
		}
	})
	s.report(network)
	return result.Converged
}

// borrowThread takes a second thread from local search until the returned function is called.
func (s *solver) borrowThread() (giveBack func()) {
	resume := s.background.spare(1)
	s.threads++
	return func() {
		s.threads--
		resume()
	}
}

// beamSearch offers what a beam search finds, and lets local search polish it.
func (s *solver) beamSearch(arcs *timeindexed.Arcs, direction timeindexed.Direction, width int) timeindexed.BeamResult {
	cutoff := s.run.Cutoff() // read once: another thread may lower it
	arcs.SetCutoff(cutoff)
	result := arcs.BeamSearch(s.run.Context(), timeindexed.BeamOptions{
		Direction: direction, Width: width, Cutoff: cutoff,
		Threads: s.threads, StatesPerThread: s.tuning.StatesPerThread, Searches: s.solvers,
	})
	s.run.AddNodes(result.States)
	if result.Schedule != nil && s.run.Offer(result.Schedule) && !arcs.Closed() {
		s.heuristic.polish(result.States, s.threads)
	}
	return result
}
