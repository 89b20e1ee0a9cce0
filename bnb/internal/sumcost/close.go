package sumcost

import (
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
)

// close searches a paired network until it is closed, memory is full or the run ends: by ever
// wider sweeps while they pay, and then by splitting.
func (s *solver) close(net *timeindexed.Network) {
	direction := s.sweepRoot(net)
	if s.run.Raise(net.Bound()); net.Closed() || s.run.Done() {
		return
	}
	s.scouts.stop()
	shared := &crew{size: int(max(1, min(int64(s.run.Threads), s.run.Memory/4/net.WorkBytes()))), history: newHistory(s.n)}
	spaces := make([]search.Space[*timeindexed.Network], shared.size)
	for i := range spaces {
		worker := newSolver(s.run, i+1)
		worker.rivals = len(spaces) - 1
		spaces[i] = &splitter{solver: worker, crew: shared, direction: direction}
	}
	options := search.Options{BestFirst: true, Memory: s.run.Memory / 4, Ceiling: s.run.Memory / 2, Limit: model.Some(net.Cutoff())}
	search.Explore(s.run, node{State: net, Bound: net.Bound()}, options, spaces...)
}

// Widths of the sweeps at the root.
const (
	firstWidth = 32
	// Up to trialWidth both directions are tried, and local search has the other threads.
	trialWidth = 512
)

// sweepRoot alternates tightening and sweeping, and returns the direction in which sweeps prove more.
func (s *solver) sweepRoot(net *timeindexed.Network) timeindexed.Direction {
	direction, converged := timeindexed.Backward, false
	for width := firstWidth; !net.Closed() && !s.run.Done(); width *= 4 {
		if width > trialWidth {
			s.scouts.stop()
			s.threads = s.run.Threads
		}
		if !converged || s.run.Cutoff() < net.Cutoff() {
			converged = s.tightenRoot(net, timeindexed.Effort{Patience: 40, Gain: 0.03})
		}
		bound, cutoff := net.Bound(), net.Cutoff()
		sweep := s.sweep(net, direction, width)
		if width <= trialWidth && !net.Closed() {
			if other := s.sweep(net, 1-direction, width); other.Bound > sweep.Bound {
				direction = 1 - direction
			}
		}
		s.run.Raise(net.Bound())
		gain := 1 - float64(net.Cutoff()-net.Bound())/float64(max(1, cutoff-bound))
		if width > trialWidth && !worthWidening(net, sweep, gain, 1e6) {
			break
		}
	}
	return direction
}

// worthWidening reports whether a sweep four times as wide is likely to pay, given
// the share of the gap that the last one closed. One that would close the rest at
// that pace may take the given number of states.
func worthWidening(net *timeindexed.Network, last timeindexed.Sweep, gain, states float64) bool {
	return !last.Cramped && float64(last.States) < max(net.Size()/40, states*gain)
}
