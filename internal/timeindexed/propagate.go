package timeindexed

import (
	"math"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
)

// fix deletes what cannot be in a schedule cheaper than the cutoff, by reduced
// cost and by precedence, and writes the rest to n.graph. from may be that graph.
func (n *Network) fix(from *graph, w *workspace) {
	for round := 0; round < 4; round++ {
		constant := n.duals.Settle(n.multipliers)
		w.back = resize(w.back, len(from.nodes))
		from.labelWithin(n.duals.Price, n.spans, w.back)
		total := constant + from.paths(w.back)
		if n.raise(n.duals.Ceil(total)); n.Closed() {
			return
		}
		slack := n.duals.Threshold(n.cutoff) - total
		n.fixedGap = float64(n.cutoff) - n.duals.Float(total)
		n.duals.ForbidLeaving(slack)
		from.prune(&n.graph, w, n.duals.Price, slack)
		from = &n.graph
		n.measureSpans()
		narrowed := n.orderSpans()
		if n.strandsAJob() {
			n.raise(n.cutoff)
			return
		}
		if !narrowed {
			return
		}
	}
}

func (n *Network) measureSpans() {
	for j := range n.spans {
		n.spans[j] = span{math.MaxInt32, -1}
	}
	for _, node := range n.graph.nodes {
		s := &n.spans[node.job]
		s.first, s.last = min(s.first, node.end), max(s.last, node.end)
	}
}

func (n *Network) compulsory(j int32) bool { return n.duals.Leave[j] >= starts.Dead }

func (n *Network) strandsAJob() bool {
	for j := range int32(n.n) {
		if n.compulsory(j) && n.spans[j].last < n.spans[j].first {
			return true
		}
	}
	return false
}

// orderSpans narrows the spans until they agree with the precedence, and reports whether it did.
func (n *Network) orderSpans() (narrowed bool) {
	for changed := true; changed; narrowed = narrowed || changed {
		changed = false
		for _, pair := range n.order.pairs {
			i, j := pair[0], pair[1]
			early, late := &n.spans[i], &n.spans[j]
			if late.last < late.first {
				continue
			}
			var lag int32 // on several machines, ordered jobs have equal lengths
			if n.single {
				lag = n.lengths[j]
			}
			if early.last < early.first {
				late.last, changed = -1, true
				continue
			}
			if late.first < early.first+lag {
				late.first, changed = early.first+lag, true
			}
			if n.compulsory(j) {
				n.duals.Leave[i] = starts.Unreachable
				if early.last > late.last-lag {
					early.last, changed = late.last-lag, true
				}
			}
		}
	}
	return narrowed
}
