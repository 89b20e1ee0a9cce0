package timeindexed

import (
	"math"
	"math/bits"

	"github.com/takt-solver/takt/internal/container"
)

// A floatGraph is a graph laid out for finding shortest paths fast and nearly
// exactly: in single precision, with a node's successors as a bit mask over
// neighbouring labels, so that vector instructions can take their minimum.
// Costs are kept relative to the labels at the prices it was loaded with, which
// keeps them small. It steers the multipliers; it never proves anything.
type floatGraph struct {
	records  []record // successors first
	labels   []float32
	index    []int32   // the record that writes each label
	loadedAt []int64   // the prices at which it was loaded
	change   []float32 // of each price since
	level    []int64   // scratch: for each node, the exact label that its own is relative to
	barred   []record  // scratch for confine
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

// load lays out g, whose exact labels at the given prices are back. Scaled costs are multiplied by unit.
func (f *floatGraph) load(on *grid, g *graph, price, back []int64, unit float64) {
	f.loadedAt, f.change = append(f.loadedAt[:0], price...), container.Resize(f.change, len(price))
	f.setLevels(on, g, back)
	count, none := int32(len(g.nodes)), int32(on.n)
	f.records, f.index = f.records[:0], container.Resize(f.index, int(count)+1)
	missing := count // a label that stays infinite; those after it link the records of wide nodes
	for v := count - 2; v >= 0; v-- {
		node, successors := &g.nodes[v], g.successors(v)
		level := f.level[successors[0]]
		r := record{extra: missing, job: none}
		if last := successors[len(successors)-1]; g.nodes[last].job == none {
			r.extra, r.offset, successors = last, float32(float64(f.level[last]-level)*unit), successors[:len(successors)-1]
		}
		for len(successors) > 0 {
			r.base = successors[0]
			for ; len(successors) > 0 && successors[0] < r.base+lanes; successors = successors[1:] {
				r.mask |= 1 << (uint32(successors[0]-r.base) % lanes)
			}
			if len(successors) > 0 {
				r.target = int32(len(f.index))
				f.index, f.records = append(f.index, int32(len(f.records))), append(f.records, r)
				r = record{extra: r.target, job: none}
			}
		}
		r.target, r.job, r.cost = v, node.job, float32(float64(node.cost-price[node.job]+level-f.level[v])*unit)
		f.index[v], f.records = int32(len(f.records)), append(f.records, r)
	}
	f.labels = container.Resize(f.labels, len(f.index)+lanes)
	clear(f.labels)
	f.labels[missing] = never
}

// setLevels gives the jobs that start together one level, since a mask compares their labels directly.
func (f *floatGraph) setLevels(on *grid, g *graph, back []int64) {
	f.level = container.Resize(f.level, len(g.nodes))
	previous := int32(-1)
	for v, node := range g.nodes {
		start := int32(-1)
		if int(node.job) < on.n {
			start = node.end - on.lengths[node.job]
		}
		f.level[v] = back[v]
		if start >= 0 && start == previous {
			f.level[v] = f.level[v-1]
		}
		previous = start
	}
}

// confine bars the nodes outside their job's window and returns what undoes that, which lasts until the next call.
func (f *floatGraph) confine(g *graph, windows []slotWindow) []record {
	barred := f.barred[:0]
	for v, node := range g.nodes[:g.sink()] {
		if !windows[node.job].has(node.end) {
			r := &f.records[f.index[v]]
			barred = append(barred, *r)
			r.cost = never
		}
	}
	f.barred = barred
	return barred
}

func (f *floatGraph) restore(barred []record) {
	for _, r := range barred {
		f.records[f.index[r.target]] = r
	}
}

// label computes every label at the given prices.
func (f *floatGraph) label(price []int64, unit float64) {
	for j := range f.change {
		f.change[j] = float32(float64(price[j]-f.loadedAt[j]) * unit)
	}
	labelRecords(f.records, f.labels, f.change)
}

// labelRecordsPortably specifies the vector kernel. It is slower than [graph.labelWithin], which serves in its place.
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
func (f *floatGraph) step(v, nodes int32) int32 {
	for {
		r := &f.records[f.index[v]]
		best := f.labels[r.extra] + r.offset
		v = r.extra
		for mask := r.mask; mask != 0; mask &= mask - 1 {
			if w := r.base + int32(bits.TrailingZeros32(mask)); f.labels[w] < best {
				v, best = w, f.labels[w]
			}
		}
		if v < nodes {
			return v
		}
	}
}
