package timeindexed

import (
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
)

// A state is a partial schedule; its table holds its jobs and its machines' nodes.
type state struct {
	cost  int64  // exact
	bound int64  // scaled; Unreachable once dominated
	hash  uint64 // of the jobs and the times at which the machines are free
	link  link
}

// A link leads from a state to its parent, through the node of its last job or −1.
type link struct{ parent, via int32 }

// A dominanceTable holds the states of one stage of a beam search. Of those with the same
// set of jobs and the same times at which the machines are free, the cheapest dominate.
type dominanceTable struct {
	words, machines int
	states          []state
	sets            []uint64
	nodes           []int32 // sorted by the time at which each machine is free
	slots           []int32 // open addressing; a state's number plus one
	limit           int64   // states with a higher bound no longer get in
}

func (t *dominanceTable) reset(words, machines int) {
	t.words, t.machines, t.limit = words, machines, starts.Dead
	t.states, t.sets, t.nodes = t.states[:0], t.sets[:0], t.nodes[:0]
	t.rehash()
}

func (t *dominanceTable) set(i int) container.BitSet { return t.sets[i*t.words:][:t.words] }
func (t *dominanceTable) at(i int) []int32           { return t.nodes[i*t.machines:][:t.machines] }

func (t *dominanceTable) rehash() {
	size := 64
	for size < 4*len(t.states) {
		size *= 2
	}
	t.slots = container.Resize(t.slots, size)
	clear(t.slots)
	for i := range t.states {
		slot := t.states[i].hash & uint64(size-1)
		for t.slots[slot] != 0 {
			slot = (slot + 1) & uint64(size-1)
		}
		t.slots[slot] = int32(i + 1)
	}
}

// add keeps a state unless another has the same jobs and times at a lower cost,
// or the same jobs, nodes and cost. Equal cost at other nodes is not enough:
// their arcs may lack the continuation that the canonical schedule takes.
func (t *dominanceTable) add(g *graph, s state, set container.BitSet, at []int32) {
	mask := uint64(len(t.slots) - 1)
	slot := s.hash & mask
	for ; t.slots[slot] != 0; slot = (slot + 1) & mask {
		i := int(t.slots[slot] - 1)
		other := &t.states[i]
		if other.hash != s.hash || !slices.Equal(t.set(i), set) {
			continue
		}
		if slices.Equal(t.at(i), at) {
			if s.cost < other.cost {
				*other = s
			}
			return
		}
		if !slices.EqualFunc(t.at(i), at, func(v, w int32) bool { return g.nodes[v].end == g.nodes[w].end }) {
			continue
		}
		if other.cost < s.cost {
			return
		}
		if other.cost > s.cost {
			other.bound = starts.Unreachable
		}
	}
	t.states, t.sets, t.nodes = append(t.states, s), append(t.sets, set...), append(t.nodes, at...)
	t.slots[slot] = int32(len(t.states))
	if 2*len(t.states) > len(t.slots) {
		t.rehash()
	}
}

// trim keeps the width states of least bound and returns the least bound that it dropped.
func (t *dominanceTable) trim(width int, scratch *[]int64) (dropped int64) {
	dropped = starts.Unreachable
	if len(t.states) <= width {
		return dropped
	}
	bounds := container.Resize(*scratch, len(t.states))
	*scratch = bounds
	for i := range bounds {
		bounds[i] = t.states[i].bound
	}
	edge := container.Select(bounds, width)
	ties := width
	for _, bound := range bounds {
		if bound < edge {
			ties--
		}
	}
	kept := 0
	for i, s := range t.states {
		if s.bound == edge {
			ties--
		}
		if s.bound > edge || s.bound >= starts.Dead || (s.bound == edge && ties < 0) {
			continue
		}
		t.states[kept] = s
		copy(t.set(kept), t.set(i))
		copy(t.at(kept), t.at(i))
		kept++
	}
	t.states, t.sets, t.nodes = t.states[:kept], t.sets[:kept*t.words], t.nodes[:kept*t.machines]
	t.limit = min(t.limit, edge-1)
	return edge
}
