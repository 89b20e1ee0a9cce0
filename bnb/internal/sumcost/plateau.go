package sumcost

import (
	"sync/atomic"

	"github.com/takt-solver/takt/internal/timeindexed"
)

// A plateauPace limits the beam searches at nodes where no branching raises the bound, as when
// many early jobs may run in any order; the dominance table merges those orders. The width
// doubles after each failure, and failures take about as long in all as such nodes take anyway.
type plateauPace struct {
	doublings atomic.Int64
	credit    atomic.Int64 // the states that failures may still take
}

// A node takes about as long as a state for every arcsPerCredit arcs, and creditPerNode more.
const (
	arcsPerCredit = 8
	creditPerNode = 5000
)

// A stall counts the nodes on plateaus since the run's bound last rose. Whether a tree comes
// to a plateau that it cannot leave is decided by a few early branchings, so its time has a heavy
// tail, which restarts cut off (Gomes, Selman and Kautz 1998).
type stall struct{ bound, plateaus atomic.Int64 }

// restartGrowth is how much longer each tree may stall than the last, so that the search is complete.
const restartGrowth = 1.5

func (s *stall) count(bound int64) {
	if s.bound.Swap(bound) != bound {
		s.plateaus.Store(0)
	}
	s.plateaus.Add(1)
}

func (b *brancher) searchPlateau(arcs *timeindexed.Arcs) {
	pace := &b.tree.plateaus
	if pace.credit.Add(int64(arcs.Size())/arcsPerCredit+creditPerNode) < 0 {
		return
	}
	b.enter(PlateauBeam)
	doublings := pace.doublings.Load()
	b.threads = b.tree.threadsPerNode()
	result := b.beamSearch(arcs, b.tree.direction, b.tuning.PlateauWidth<<doublings)
	if arcs.Closed() {
		return
	}
	pace.credit.Add(-result.States)
	if !result.MemoryLimited {
		pace.doublings.CompareAndSwap(doublings, doublings+1)
	}
}
