package sumcost

import (
	"sync/atomic"

	"github.com/takt-solver/takt/internal/timeindexed"
)

// plateaus pace the sweeps of nodes that no split helps, as when many early jobs may
// run in any order; a sweep merges those orders. The width doubles after each failure,
// and failures take about as long in all as such nodes take anyway.
type plateaus struct {
	doublings atomic.Int64
	credit    atomic.Int64 // the states that sweeps may still waste
}

func (s *splitter) sweepPlateau(net *timeindexed.Network) {
	p := &s.plateaus
	if p.credit.Add(int64(net.Size())/8+5000) < 0 {
		return
	}
	doublings := p.doublings.Load()
	s.threads = s.spare()
	if sweep := s.sweep(net, s.direction, 1000<<doublings); !net.Closed() {
		if p.credit.Add(-sweep.States); !sweep.Cramped {
			p.doublings.CompareAndSwap(doublings, doublings+1)
		}
	}
}
