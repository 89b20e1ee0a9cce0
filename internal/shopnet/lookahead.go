package shopnet

import (
	"math"
	"math/bits"

	"github.com/takt-solver/takt/internal/container"
)

// A lookahead estimates what a partial schedule will pay for the jobs that it has left
// behind. The shortest ways on do not see that, since they may take other jobs in their
// place. It only ranks the states of a beam, and is no bound.
type lookahead struct {
	jobs, words int
	weight      float64
	// period is the time that one row covers.
	period int64
	// slack caps the costs, and length is the mean processing time.
	slack, length float64
	// costs holds, by row and job, the least reduced cost of the job's starts then. penalty holds
	// the least from then on, smoothed over the time to come, and urgent the jobs for which that counts.
	costs, penalty []float32
	urgent         []uint64
}

const (
	lookaheadRows = 512
	// leastPenalty is the share of the slack below which a penalty is left out.
	leastPenalty = 0.002
)

// A Foresight says how a beam weighs the jobs that a partial schedule has left behind.
type Foresight struct {
	// Weight is the share of their penalty that counts.
	Weight float64
	// Reach is how long before it falls due a penalty begins to count, in mean processing times.
	Reach float64
}

// newLookahead needs the labels of a settled graph.
func newLookahead(n *Network, w *workspace, slack float64) *lookahead {
	g := n.graph
	g.labelAhead(w, slack)
	var last int64
	for c := range n.classes {
		last = max(last, n.classes[c].clock[len(n.classes[c].clock)-1])
	}
	l := &lookahead{jobs: n.n, words: len(container.NewBitSet(n.n)), slack: slack, period: last/lookaheadRows + 1}
	l.costs, l.penalty, l.urgent = make([]float32, (lookaheadRows+1)*n.n), make([]float32, (lookaheadRows+1)*n.n), make([]uint64, (lookaheadRows+1)*l.words)
	for j := range n.n {
		l.length += n.meanLength(j) / float64(n.n)
		for row := range lookaheadRows + 1 {
			l.costs[row*n.n+j] = float32(min(slack, max(0, n.leave[j]-n.multipliers[j])))
		}
	}
	for v, i := range g.start {
		if i != 0 {
			a := &n.lanes[n.starts.lane[i]]
			least := &l.costs[int(n.classes[a.class].clock[n.starts.slot[i]]/l.period)*n.n+int(a.job)]
			if cost := w.ahead[v] + w.back[v] - w.price[i]; cost < float64(*least) {
				*least = float32(cost)
			}
		}
	}
	return l
}

func (l *lookahead) adopt(foresight Foresight) {
	clear(l.urgent)
	l.weight = foresight.Weight
	decay := float32(math.Exp(-float64(l.period) / (foresight.Reach * l.length)))
	for j := 0; j < l.jobs && l.weight > 0; j++ {
		least := l.costs[lookaheadRows*l.jobs+j]
		for row, smoothed := lookaheadRows, least; row >= 0; row-- {
			least = min(least, l.costs[row*l.jobs+j])
			smoothed = (1-decay)*least + decay*smoothed
			l.penalty[row*l.jobs+j] = smoothed
		}
		for row := lookaheadRows; row >= 0; row-- {
			if l.penalty[row*l.jobs+j] -= l.penalty[j]; float64(l.penalty[row*l.jobs+j]) > leastPenalty*l.slack {
				container.BitSet(l.urgent[row*l.words:]).Add(j)
			}
		}
	}
}

// estimate returns the penalty of the jobs outside a set, if none of them starts before t.
func (l *lookahead) estimate(set container.BitSet, t int64) float64 {
	row := int(min(t/l.period, lookaheadRows))
	var sum float32
	for i, word := range l.urgent[row*l.words:][:l.words] {
		for word &^= set[i]; word != 0; word &= word - 1 {
			sum += l.penalty[row*l.jobs+64*i+bits.TrailingZeros64(word)]
		}
	}
	return l.weight * float64(sum)
}
