package sumcost

import (
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
)

// close searches a network until it is closed, memory is full or the run ends: by ever
// wider beams while they pay, and then by best-first branch-and-bound. The waiting nodes
// may take the bytes that the starts have left unused, beside their own shares.
func (s *solver) close(arcs *timeindexed.Arcs, unused int64) {
	direction := s.widenRootBeam(arcs)
	s.report(arcs)
	if arcs.Closed() || s.run.Done() {
		return
	}
	s.background.stop()
	memory := s.run.Memory
	threads := int(max(1, min(int64(s.run.Threads), budget.NetworkWorkers.Of(memory)/arcs.WorkBytes())))
	shared := &tree{threads: threads, direction: direction, pseudoCosts: newPseudoCosts(len(s.run.Instance.Jobs))}
	spaces := make([]search.Space[*timeindexed.Arcs], threads)
	for i := range spaces {
		worker := newSolver(s.run, &Options{Tuning: *s.tuning, Observe: s.observe}, i+1)
		worker.solvers = threads
		spaces[i] = &brancher{solver: worker, tree: shared}
	}
	openList, dives := budget.NetworkOpenList.Of(memory)+unused/2, budget.NetworkDives.Of(memory)+unused/2
	options := search.Options{BestFirst: true, Memory: openList, Ceiling: openList + dives, Limit: model.Some(arcs.Cutoff())}
	// A restart keeps the incumbent, the pseudo-costs and the plateaus' beam width, and so branches otherwise.
	for patience := float64(s.tuning.RestartPlateaus); ; patience *= restartGrowth {
		stuck := func() bool { return float64(shared.stall.plateaus.Load()) > patience }
		options.Interrupt = stuck
		shared.stall.plateaus.Store(0)
		if _, exhausted := search.Explore(s.run, node{State: arcs, Bound: arcs.Bound()}, options, spaces...); exhausted || s.run.Done() || !stuck() {
			return
		}
		s.enter(Restart)
	}
}

// widenRootBeam alternates between the dual and beam search, and returns the direction in which that proves more.
func (s *solver) widenRootBeam(arcs *timeindexed.Arcs) timeindexed.Direction {
	direction, converged := timeindexed.Backward, false
	for width := s.tuning.FirstWidth; !arcs.Closed() && !s.run.Done(); width *= widening {
		s.enter(RootBeam)
		wide := width > s.tuning.TwoWayWidth
		if wide {
			s.background.stop()
			s.threads = s.run.Threads
		}
		if !converged || s.run.Cutoff() < arcs.Cutoff() {
			converged = s.solveRootDual(arcs, s.tuning.RootDual)
		}
		gap := arcs.Cutoff() - arcs.Bound()
		result := s.beamSearch(arcs, direction, width)
		if !wide && !arcs.Closed() && s.beamSearch(arcs, direction.Opposite(), width).Bound > result.Bound {
			direction = direction.Opposite()
		}
		s.report(arcs)
		gain := 1 - float64(arcs.Cutoff()-arcs.Bound())/float64(max(1, gap))
		worthStates := max(arcs.Size()/s.tuning.RootArcsPerState, s.tuning.RootStates*gain)
		if wide && (result.MemoryLimited || float64(result.States) >= worthStates) {
			break
		}
	}
	return direction
}
