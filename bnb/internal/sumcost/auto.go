// Package sumcost is takt's own exact method for sums of job costs: local search,
// then a Lagrangian network that it tightens, sweeps and splits.
//
// Each step gets effort in proportion to the size of the network, counted in
// steps and not by the clock, so that a run on one thread repeats exactly.
package sumcost

import (
	"math"

	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
)

// Sizes of a network, in starts or arcs.
const (
	// largeSize is where a proof becomes unlikely, so that cheap bounds and local search come first.
	largeSize = 3e6
	// maxSize is where one iteration takes too long to be of use.
	maxSize = 30e6
	// firstArcs is the largest paired network to build before trying a lower cutoff.
	firstArcs = 12_000_000
)

// Improve runs the local search alone, on every thread, until it stalls.
func Improve(run *search.Run) error {
	lead := newSolver(run, 0)
	lead.threads = run.Threads
	lead.onEachThread(func(s *solver) {
		s.local.Construct()
		s.local.Improve(local.Budget{Stall: 200 + 20*s.n})
	})
	return nil
}

// Solve works on any sum-of-costs instance until the gap is closed or the run
// ends. It returns sooner only if the horizon is too long for a network to fit in
// memory, once neither its bound nor its local search makes progress, and may
// then leave the run narrowed to the time windows that it has proved.
func Solve(run *search.Run) error {
	s := newSolver(run, 0)
	s.local.Construct()
	s.local.Improve(local.Budget{Work: 2e6})
	if run.Done() {
		return nil
	}
	net := timeindexed.New(run.Instance, run.Best(), run.Memory)
	// Until the first prices guide it, local search has little to go on.
	s.threads = run.Threads
	s.tightenRoot(net, timeindexed.Effort{Patience: 20, Gain: 0.03})
	s.threads, s.scouts = 1, startScouts(run)
	defer s.scouts.stop()
	s.priceIntervals(net)
	if run.Done() {
		return nil
	}
	if net.Size() <= s.sizeLimit() && net.Expand(run.Context()) == nil {
		s.expanded = true
		s.tightenRoot(net, timeindexed.Effort{Patience: 20, Gain: 0.1})
		s.follow(net, s.withScouts(30*net.Size()))
		s.pairAndClose(net)
	}
	if !run.Done() {
		s.resume(local.Budget{Stall: 50 * s.n})
	}
	s.narrow(net)
	return nil
}

// narrow hands the network's windows to the search that follows, unless that would
// cost it the rules for one machine that never waits.
func (s *solver) narrow(net *timeindexed.Network) {
	s.scouts.stop()
	if inst := s.run.Instance; !s.run.Done() && (inst.MachineCount() > 1 || inst.HasReleases() || !inst.Regular()) {
		s.tightenRoot(net, timeindexed.Effort{MaxIterations: 1})
		s.run.Narrow(net.Narrowed())
	}
}

// sizeLimit is lower for a few jobs, whose sequences are sooner searched than a long horizon.
func (s *solver) sizeLimit() float64 { return min(maxSize, 2000*math.Exp2(0.7*float64(s.n))) }

// priceIntervals works on the network's first form, for longer if it is large.
func (s *solver) priceIntervals(net *timeindexed.Network) {
	s.follow(net, s.withScouts(min(1e8, 10*net.Size())))
	for !s.run.Done() && net.Size() > min(largeSize, s.sizeLimit()) && net.Refine() {
		s.tightenRoot(net, timeindexed.Effort{Patience: 50, Gain: 0.03})
		s.follow(net, min(2e8, 200*int64(s.n*s.n)))
	}
	s.tightenRoot(net, timeindexed.Effort{MaxIterations: 1})
}

// pairAndClose searches paired networks until one of them has covered every
// schedule better than the incumbent. While that one would be too large, it
// guesses a lower cutoff; a search that finds nothing below it proves it a bound.
func (s *solver) pairAndClose(net *timeindexed.Network) {
	for arcs := firstArcs; !s.run.Done(); arcs = min(2*arcs, math.MaxInt32/2) {
		net.Cut(s.run.Cutoff())
		paired := s.pair(net, model.Infinity, arcs)
		s.run.Raise(net.Bound())
		bound := s.run.Bound()
		for gap := min(s.run.Cutoff()-bound, max(bound, -bound)+16) / 2; paired == nil && gap > 0 && !s.run.Done(); gap /= 2 {
			paired = s.pair(net, bound+gap, arcs)
		}
		if paired != nil {
			s.close(paired)
		}
		if s.run.Bound() == bound && (paired != nil || arcs == math.MaxInt32/2) {
			return
		}
	}
}

// sharedPairing is the number of starts from which pairing them is worth the scouts' threads.
const sharedPairing = 2e4

func (s *solver) pair(net *timeindexed.Network, cutoff int64, arcs int) *timeindexed.Network {
	if net.Size() < sharedPairing {
		return net.Pair(s.run.Context(), cutoff, arcs, 1)
	}
	defer s.scouts.pause()()
	return net.Pair(s.run.Context(), cutoff, arcs, s.run.Threads)
}
