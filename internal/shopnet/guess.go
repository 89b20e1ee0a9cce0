package shopnet

import (
	"math"
	"slices"
)

// sampledStarts is about how many [Network.CutoffFor] follows the arcs of.
const sampledStarts = 4000

// CutoffFor estimates the highest cutoff, up to the network's own, under which
// [Network.Pair] makes no more than so many arcs. It samples the arcs from start to start.
func (n *Network) CutoffFor(arcs int) int64 {
	w := borrowWorkspace()
	defer w.giveBack()
	w.ramps.build(n)
	slack := n.settle(w)
	if n.Closed() {
		return n.cutoff
	}
	var starts int32
	for _, live := range n.live {
		starts += max(0, live.hi-live.lo)
	}
	stride := starts/sampledStarts + 1
	var reduced []float64
	for class := range n.table.classes {
		t := &n.table.classes[class]
		t.labelAhead(n, w, class)
		p := &pairer{Network: n, w: w}
		p.beginClass(int32(class))
		for lane := t.lanes.lo; lane < t.lanes.hi; lane++ {
			a, k, live := &n.lanes[lane], lane-t.lanes.lo, n.live[lane]
			for i := live.lo + lane%stride; i < live.hi; i += stride {
				started := n.starts.slot[i]
				ahead := t.setAhead[t.groupRow[k]][started] + w.price[i]
				for d, setup := range p.setups[t.familyRow[k]] {
					slot, cost := p.directArc(&p.direct[d], started+a.length, setup)
					if ahead+cost <= slack && n.mayFollow(a, started, p.direct[d].lane, slot) {
						reduced = append(reduced, ahead+cost)
					}
				}
			}
		}
	}
	if kept := arcs / int(stride); kept < len(reduced) {
		slices.Sort(reduced)
		return min(n.cutoff, max(n.bound, int64(math.Floor(n.value+reduced[kept])))+1)
	}
	return n.cutoff
}
