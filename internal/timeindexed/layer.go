package timeindexed

import (
	"slices"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
)

// A state is a partial schedule; its layer holds its jobs and its machines' nodes.
type state struct {
	cost  int64  // exact
	bound int64  // scaled; Unreachable once dominated
	hash  uint64 // of the jobs and the times at which the machines are free
	trail trail
}

// A trail links a state to its parent, through the node of its last job or −1.
type trail struct{ parent, via int32 }

// A layer holds the states that have settled equally many jobs.
type layer struct {
	words, machines int
	states          []state
	sets            []uint64
	nodes           []int32 // sorted by the time at which each machine is free
	table           []int32 // open addressing; a state's number plus one
	limit           int64   // states with a higher bound no longer get in
}

func (l *layer) reset(words, machines int) {
	l.words, l.machines, l.limit = words, machines, starts.Dead
	l.states, l.sets, l.nodes = l.states[:0], l.sets[:0], l.nodes[:0]
	l.rehash()
}

func (l *layer) set(i int) jobSet { return l.sets[i*l.words:][:l.words] }
func (l *layer) at(i int) []int32 { return l.nodes[i*l.machines:][:l.machines] }

func (l *layer) rehash() {
	size := 64
	for size < 4*len(l.states) {
		size *= 2
	}
	l.table = resize(l.table, size)
	clear(l.table)
	for i := range l.states {
		slot := l.states[i].hash & uint64(size-1)
		for l.table[slot] != 0 {
			slot = (slot + 1) & uint64(size-1)
		}
		l.table[slot] = int32(i + 1)
	}
}

// add keeps a state unless another has the same jobs and times at a lower cost,
// or the same jobs, nodes and cost. Equal cost at other nodes is not enough:
// their arcs may lack the way on that the canonical schedule takes.
func (l *layer) add(g *graph, s state, set jobSet, at []int32) {
	mask := uint64(len(l.table) - 1)
	slot := s.hash & mask
	for ; l.table[slot] != 0; slot = (slot + 1) & mask {
		i := int(l.table[slot] - 1)
		other := &l.states[i]
		if other.hash != s.hash || !slices.Equal(l.set(i), set) {
			continue
		}
		if slices.Equal(l.at(i), at) {
			if s.cost < other.cost {
				*other = s
			}
			return
		}
		if !slices.EqualFunc(l.at(i), at, func(v, w int32) bool { return g.nodes[v].end == g.nodes[w].end }) {
			continue
		}
		if other.cost < s.cost {
			return
		}
		if other.cost > s.cost {
			other.bound = starts.Unreachable
		}
	}
	l.states, l.sets, l.nodes = append(l.states, s), append(l.sets, set...), append(l.nodes, at...)
	l.table[slot] = int32(len(l.states))
	if 2*len(l.states) > len(l.table) {
		l.rehash()
	}
}

// trim keeps the width states of least bound and returns the least bound that it dropped.
func (l *layer) trim(width int, scratch *[]int64) (dropped int64) {
	dropped = starts.Unreachable
	if len(l.states) <= width {
		return dropped
	}
	bounds := resize(*scratch, len(l.states))
	*scratch = bounds
	for i := range bounds {
		bounds[i] = l.states[i].bound
	}
	edge := kthLeast(bounds, width)
	ties := width
	for _, bound := range bounds {
		if bound < edge {
			ties--
		}
	}
	kept := 0
	for i, s := range l.states {
		if s.bound == edge {
			ties--
		}
		if s.bound > edge || s.bound >= starts.Dead || (s.bound == edge && ties < 0) {
			continue
		}
		l.states[kept] = s
		copy(l.set(kept), l.set(i))
		copy(l.at(kept), l.at(i))
		kept++
	}
	l.states, l.sets, l.nodes = l.states[:kept], l.sets[:kept*l.words], l.nodes[:kept*l.machines]
	l.limit = min(l.limit, edge-1)
	return edge
}

// kthLeast returns the value that sorting would put at index k, by Hoare's selection.
func kthLeast(values []int64, k int) int64 {
	for low, high := 0, len(values)-1; low < high; {
		pivot, i, j := values[(low+high)/2], low, high
		for i <= j {
			for values[i] < pivot {
				i++
			}
			for values[j] > pivot {
				j--
			}
			if i <= j {
				values[i], values[j] = values[j], values[i]
				i, j = i+1, j-1
			}
		}
		switch {
		case k <= j:
			high = j
		case k >= i:
			low = i
		default:
			return values[k]
		}
	}
	return values[k]
}
