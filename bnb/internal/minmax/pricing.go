package minmax

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/portfolio"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// A pricer finds the sequences of one machine whose jobs' prices add up to most.
type pricer struct {
	meter *portfolio.Meter
	// maxLabels is what memory allows.
	maxLabels int

	*group
	// offers are the items that a sequence may use, in the group's order.
	offers []offer
	labels []label
	// winners are the labels above the threshold.
	winners []int32

	front, merged []state
	queue         container.Heap[int64, int32]
	kept          [][]trace   // by offer
	waiting       [][]arrival // by offer
	setupTimes    []int64     // from each offer, and then from the machine's first family, to each
}

type offer struct {
	item
	price int64
}

// A label is a sequence: that of its parent and one more offer. Label 0 is the empty one.
type label struct {
	parent, offer int32
	trace
}

// A trace holds the sum of a sequence's prices, and the jobs that it may not repeat.
type trace struct {
	profit int64
	seen   uint64
}

const labelBytes = 128

// maxColumns is how many sequences one call returns.
const maxColumns = 16

// price returns sequences of the allowed jobs that earn more than the threshold, and a bound
// on what any earns: Infinity if it is to be quick, or runs out of memory or time.
func (p *pricer) price(g *group, prices []int64, allowed container.BitSet, threshold int64, quick bool) (sequences [][]int, bound int64) {
	p.group, p.offers = g, p.offers[:0]
	for _, it := range g.items {
		// A job without a price may still shorten a set-up.
		if price := prices[it.job]; allowed.Has(it.job) && (price > 0 || (g.setups && !quick)) {
			p.offers = append(p.offers, offer{it, price})
		}
	}
	for {
		p.labels, p.winners = append(p.labels[:0], label{offer: -1}), p.winners[:0]
		var exact bool
		if g.ordered {
			exact = p.pack(threshold)
		} else {
			exact = p.extendPaths(threshold, quick) && !quick
		}
		slices.SortFunc(p.winners, func(a, b int32) int { return cmp.Or(cmp.Compare(p.labels[b].profit, p.labels[a].profit), int(a-b)) })
		if bound = model.Infinity; exact {
			if bound = threshold; len(p.winners) > 0 {
				bound = p.labels[p.winners[0]].profit
			}
		}
		sequences, learnt := p.collect()
		if len(sequences) > 0 || !learnt || !exact {
			return sequences, bound
		}
	}
}

// collect returns the best winners that repeat no job, and makes the group remember the repeats of the others.
func (p *pricer) collect() (sequences [][]int, learnt bool) {
	const maxRepeats = 4
	repeats, last := 0, int64(-1)
	for _, winner := range p.winners[:min(len(p.winners), 8*maxColumns)] {
		if p.labels[winner].profit == last { // most likely the same jobs
			continue
		}
		var jobs []int
		for l := &p.labels[winner]; l.offer >= 0; l = &p.labels[l.parent] {
			jobs = append(jobs, p.offers[l.offer].job)
		}
		slices.Reverse(jobs)
		if from, to := firstRepeat(jobs); to == 0 {
			last = p.labels[winner].profit
			if sequences = append(sequences, jobs); len(sequences) == maxColumns {
				break
			}
		} else if repeats++; repeats <= maxRepeats && len(sequences) == 0 {
			learnt = p.memory.forbid(jobs[from:to]) || learnt
		}
	}
	return sequences, learnt
}

// firstRepeat returns two places with the same job, as close as can be, or zeros.
func firstRepeat(jobs []int) (from, to int) {
	for i, j := range jobs {
		if d := slices.Index(jobs[i+1:], j) + 1; d > 0 && (to == 0 || d < to-from) {
			from, to = i, i+d
		}
	}
	return from, to
}

// A state is a label with its end.
type state struct {
	end, profit int64
	label       int32
}

// pack solves the knapsack of an ordered group by lists of undominated states (Nemhauser and Ullmann 1969).
// It reports whether it finished.
func (p *pricer) pack(threshold int64) bool {
	p.front = append(p.front[:0], state{end: p.ready})
	for i := range p.offers {
		o, merged, next := &p.offers[i], p.merged[:0], 0
		earned := int64(-1)
		for _, s := range p.front {
			with := state{max(s.end, o.release) + o.length, s.profit + o.price, int32(len(p.labels))}
			if with.end > o.deadline {
				break
			}
			for ; next < len(p.front) && p.front[next].end <= with.end; next++ {
				if old := p.front[next]; old.profit > earned {
					merged, earned = append(merged, old), old.profit
				}
			}
			if with.profit > earned {
				if last := len(merged) - 1; merged[last].end == with.end {
					merged = merged[:last]
				}
				merged, earned = append(merged, with), with.profit
				p.labels = append(p.labels, label{s.label, int32(i), trace{profit: with.profit}})
			}
		}
		for _, old := range p.front[next:] {
			if old.profit > earned {
				merged = append(merged, old)
			}
		}
		p.front, p.merged = merged, p.front
		if !p.meter.Spend(3*int64(len(merged))) || len(p.labels) > p.maxLabels {
			return false
		}
	}
	for _, s := range p.front {
		if s.profit > threshold {
			p.winners = append(p.winners, s.label)
		}
	}
	return true
}
