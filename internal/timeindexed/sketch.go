package timeindexed

import (
	"math"
	"math/bits"
)

// A sketch is a graph laid out for finding shortest paths fast and nearly
// exactly: in single precision, with a node's successors as a bit mask over
// neighbouring labels, so that vector instructions can take their minimum.
// Costs are kept relative to the labels at the prices it was drawn with, which
// keeps them small. A sketch steers the multipliers; it never proves anything.
type sketch struct {
	records []record // successors first
	labels  []float32
	index   []int32   // the record that writes each label
	drawn   []int64   // the prices at which it was drawn
	change  []float32 // of each price since
	level   []int64   // scratch: for each node, the exact label that its own is relative to
	barred  []record  // scratch for confine
}

// A record sets labels[target] to cost − change[job] plus the least of the labels
// base+i for each bit i of mask, and labels[extra] + offset. The assembly kernel knows this layout.
type record struct {
	mask                     uint32
	base, extra, target, job int32
	cost, offset             float32
}

// lanes is the width of a record's mask.
const lanes = 32

var never = float32(math.Inf(1))

// draw lays out g, whose exact labels at the given prices are back. Scaled costs are multiplied by unit.
func (s *sketch) draw(p *problem, g *graph, price, back []int64, unit float64) {
	s.drawn, s.change = append(s.drawn[:0], price...), resize(s.change, len(price))
	s.setLevels(p, g, back)
	count, none := int32(len(g.nodes)), int32(p.n)
	s.records, s.index = s.records[:0], resize(s.index, int(count)+1)
	missing := count // a label that stays infinite; those after it link the records of wide nodes
	for v := count - 2; v >= 0; v-- {
		node, successors := &g.nodes[v], g.successors(v)
		level := s.level[successors[0]]
		r := record{extra: missing, job: none}
		if last := successors[len(successors)-1]; g.nodes[last].job == none {
			r.extra, r.offset, successors = last, float32(float64(s.level[last]-level)*unit), successors[:len(successors)-1]
		}
		for len(successors) > 0 {
			r.base = successors[0]
			for ; len(successors) > 0 && successors[0] < r.base+lanes; successors = successors[1:] {
				r.mask |= 1 << (uint32(successors[0]-r.base) % lanes)
			}
			if len(successors) > 0 {
				r.target = int32(len(s.index))
				s.index, s.records = append(s.index, int32(len(s.records))), append(s.records, r)
				r = record{extra: r.target, job: none}
			}
		}
		r.target, r.job, r.cost = v, node.job, float32(float64(node.cost-price[node.job]+level-s.level[v])*unit)
		s.index[v], s.records = int32(len(s.records)), append(s.records, r)
	}
	s.labels = resize(s.labels, len(s.index)+lanes)
	clear(s.labels)
	s.labels[missing] = never
}

// setLevels gives the jobs that start together one level, since a mask compares their labels directly.
func (s *sketch) setLevels(p *problem, g *graph, back []int64) {
	s.level = resize(s.level, len(g.nodes))
	previous := int32(-1)
	for v, node := range g.nodes {
		start := int32(-1)
		if int(node.job) < p.n {
			start = node.end - p.lengths[node.job]
		}
		if s.level[v] = back[v]; start >= 0 && start == previous {
			s.level[v] = s.level[v-1]
		}
		previous = start
	}
}

// confine bars the nodes outside their job's span and returns what undoes that, which lasts until the next call.
func (s *sketch) confine(g *graph, spans []span) []record {
	barred := s.barred[:0]
	for v, node := range g.nodes[:g.sink()] {
		if span := spans[node.job]; node.end < span.first || node.end > span.last {
			r := &s.records[s.index[v]]
			barred = append(barred, *r)
			r.cost = never
		}
	}
	s.barred = barred
	return barred
}

func (s *sketch) restore(barred []record) {
	for _, r := range barred {
		s.records[s.index[r.target]] = r
	}
}

// label computes every label at the given prices.
func (s *sketch) label(price []int64, unit float64) {
	for j := range s.change {
		s.change[j] = float32(float64(price[j]-s.drawn[j]) * unit)
	}
	labelRecords(s.records, s.labels, s.change)
}

func labelRecordsPortably(records []record, labels, change []float32) {
	for i := range records {
		r := &records[i]
		best := labels[r.extra] + r.offset
		for mask := r.mask; mask != 0; mask &= mask - 1 {
			best = min(best, labels[int(r.base)+bits.TrailingZeros32(mask)])
		}
		labels[r.target] = best + (r.cost - change[r.job])
	}
}

// step returns the successor of node v, whose label is finite, on its shortest path.
func (s *sketch) step(v, nodes int32) int32 {
	for {
		r := &s.records[s.index[v]]
		best := s.labels[r.extra] + r.offset
		v = r.extra
		for mask := r.mask; mask != 0; mask &= mask - 1 {
			if w := r.base + int32(bits.TrailingZeros32(mask)); s.labels[w] < best {
				v, best = w, s.labels[w]
			}
		}
		if v < nodes {
			return v
		}
	}
}
