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
	// penalty holds, by row and job, the least reduced cost of the job's starts from
	// then on, smoothed over the time to come; urgent holds the jobs for which that counts.
	penalty []float32
	urgent  []uint64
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
func newLookahead(n *Network, w *workspace, slack float64, foresight Foresight) *lookahead {
	g := n.graph
	g.labelAhead(w, slack)
	var last int64
	var length float64
	for c := range n.classes {
		last = max(last, n.classes[c].clock[len(n.classes[c].clock)-1])
	}
	l := &lookahead{jobs: n.n, words: len(container.NewBitSet(n.n)), weight: foresight.Weight, period: last/lookaheadRows + 1}
	l.penalty, l.urgent = make([]float32, (lookaheadRows+1)*n.n), make([]uint64, (lookaheadRows+1)*l.words)
	for j := range n.n {
		length += n.meanLength(j) / float64(n.n)
		for row := range lookaheadRows + 1 {
			l.penalty[row*n.n+j] = float32(min(slack, max(0, n.leave[j]-n.multipliers[j])))
		}
	}
	for v, i := range g.start {
		if i != 0 {
			a := &n.lanes[n.starts.lane[i]]
			penalty := &l.penalty[int(n.classes[a.class].clock[n.starts.slot[i]]/l.period)*n.n+int(a.job)]
			if cost := w.ahead[v] + w.back[v] - w.price[i]; cost < float64(*penalty) {
				*penalty = float32(cost)
			}
		}
	}
	decay := float32(math.Exp(-float64(l.period) / (foresight.Reach * length)))
	for j := range n.n {
		least := l.penalty[lookaheadRows*n.n+j]
		for row := lookaheadRows - 1; row >= 0; row-- {
			least = min(least, l.penalty[row*n.n+j])
			l.penalty[row*n.n+j] = (1-decay)*least + decay*l.penalty[(row+1)*n.n+j]
		}
		for row := lookaheadRows; row >= 0; row-- {
			if l.penalty[row*n.n+j] -= l.penalty[j]; float64(l.penalty[row*n.n+j]) > leastPenalty*slack {
				container.BitSet(l.urgent[row*l.words:]).Add(j)
			}
		}
	}
	return l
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
