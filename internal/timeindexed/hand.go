package timeindexed

import (
	"math/bits"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
)

// A hand is one thread's part in a sweep: it extends states into layers of its own.
type hand struct {
	*sweeper
	cutoff    int64
	threshold int64 // the greatest bound of a state that may beat the cutoff
	dropped   int64 // the least bound of a state that did not fit
	found     bool
	best      trail
	layers    []*layer // by the number of jobs settled
	unused    []*layer
	bounds    []int64

	// The state being extended, and its child.
	parent   state
	number   int32
	settled  int
	set      jobSet
	waiting  []int32
	childSet jobSet
	childAt  []int32
}

// cacheLine pads what hands write often, so that threads do not share a line.
const cacheLine = 64

func (h *hand) begin(s *sweeper, cutoff int64) {
	h.sweeper, h.cutoff, h.threshold, h.dropped, h.found = s, cutoff, s.duals.Threshold(cutoff), starts.Unreachable, false
	h.layers = resize(h.layers, s.n+1)
	clear(h.layers)
	machines := s.inst.MachineCount()
	h.childSet, h.childAt = resize(h.childSet, s.words+cacheLine/8)[:s.words], resize(h.childAt, machines+cacheLine/4)[:machines]
	h.waiting = resize(h.waiting, machines+cacheLine/4)
}

// start files the empty schedule.
func (h *hand) start(bound int64) {
	h.childAt = h.childAt[:0]
	for _, source := range h.graph.sources {
		for range source.machines {
			h.childAt = append(h.childAt, source.node)
		}
	}
	clear(h.childSet)
	for j := h.n; j < 64*h.words; j++ { // so that a full set has every bit
		h.childSet.add(int32(j))
	}
	h.admit(state{bound: bound, trail: trail{-1, -1}}, 0)
}

// expand extends the i-th state of a layer, whose trail has the given number.
func (h *hand) expand(l *layer, i int, number int32, settled int) {
	if h.parent = l.states[i]; h.parent.bound <= h.threshold {
		h.number, h.settled, h.set = number, settled, l.set(i)
		h.extend(l.at(i)[0], l.at(i)[1:], h.parent.bound)
	}
}

func (h *hand) improve(best trail, cost int64) {
	h.found, h.best, h.cutoff, h.threshold = true, best, cost, h.duals.Threshold(cost)
}

func (h *hand) recycle(settled int) {
	h.unused, h.layers[settled] = append(h.unused, h.layers[settled]), nil
}

// extend tries each next job on the machine at node v, after any idle time, and
// then lets that machine stop. others holds the nodes of the machines that have not stopped.
func (h *hand) extend(v int32, others []int32, bound int64) {
	g := h.graph
	for sink := g.sink(); v != sink; {
		node := &g.nodes[v]
		bound -= h.back[v] - node.cost + h.duals.Price[node.job]
		successors, last := g.successors(v), v == 0 && h.spare >= 0
		v = -1
		for _, w := range successors {
			if bound+h.back[w] > h.threshold {
				continue
			}
			if job := g.nodes[w].job; int(job) == h.n {
				v = w
			} else if !h.set.has(job) && (!last || h.balanced(w, others)) {
				h.place(w, others, bound+h.back[w])
			}
		}
		if v < 0 {
			return
		}
		if bound += h.back[v]; h.layout.Idle {
			if others, bound = h.waitTogether(v, others, bound); bound > h.threshold || h.strands(v, others) {
				return
			}
		}
	}
	if len(others) > 0 {
		h.extend(others[0], others[1:], bound)
		return
	}
	copy(h.childSet, h.set)
	h.moveTo(v, nil)
	h.admit(state{cost: h.parent.cost, bound: bound, trail: trail{h.number, -1}}, h.settled)
}

// waitTogether keeps the other machines idle until the idle node v too, and
// returns their nodes with the new bound. Any schedule can give its jobs, in order
// of start, to the machine that is free first; so while that one waits, all do.
func (h *hand) waitTogether(v int32, others []int32, bound int64) ([]int32, int64) {
	g, until := h.graph, h.graph.nodes[v].end
	h.waiting = append(h.waiting[:0], others...)
	moved := 0
	for ; moved < len(others) && g.nodes[others[moved]].end < until; moved++ {
		for u := others[moved]; u != v; {
			bound -= h.back[u] - g.nodes[u].cost + h.duals.Price[g.nodes[u].job]
			if u = g.pause(u, int32(h.n)); u < 0 {
				return nil, starts.Unreachable
			}
			bound += h.back[u]
		}
		h.waiting[moved] = v
	}
	for i := moved; 0 < i && i < len(others) && g.nodes[others[i]].end == until && h.waiting[i] < v; i++ {
		h.waiting[i-moved], h.waiting[i] = h.waiting[i], v
	}
	return h.waiting, bound
}

// strands reports whether a job that must run can follow none of the nodes.
func (h *hand) strands(v int32, others []int32) bool {
	for w, lost := range h.compulsory {
		lost &^= h.set[w] | h.after.bits[int(v)*h.words+w]
		for _, u := range others {
			lost &^= h.after.bits[int(u)*h.words+w]
		}
		if lost != 0 {
			return true
		}
	}
	return false
}

func (h *hand) place(v int32, others []int32, bound int64) {
	if l := h.layers[h.settled+1]; l != nil && bound > l.limit {
		h.dropped = min(h.dropped, bound)
		return
	}
	if !h.inOrder(v, h.set, others) {
		return
	}
	task := h.task(v)
	copy(h.childSet, h.set)
	h.childSet.add(int32(task.Job))
	h.moveTo(v, others)
	h.admit(state{cost: h.parent.cost + h.cost(task.Job, task.End), bound: bound, trail: trail{h.number, v}}, h.settled+1)
}

// moveTo sets the child's nodes: v among the others in order of time, then the sink.
func (h *hand) moveTo(v int32, others []int32) {
	nodes, at := h.graph.nodes, h.childAt
	i := 0
	for ; i < len(others) && (nodes[others[i]].end < nodes[v].end || (nodes[others[i]].end == nodes[v].end && others[i] < v)); i++ {
		at[i] = others[i]
	}
	at[i] = v
	copy(at[i+1:], others[i:])
	for i = len(others) + 1; i < len(at); i++ {
		at[i] = h.graph.sink()
	}
}

// admit rejects the jobs that the child can no longer reach, and files it.
func (h *hand) admit(child state, settled int) {
	for w := range h.childSet {
		lost := ^h.childSet[w]
		for _, v := range h.childAt {
			lost &^= h.after.bits[int(v)*h.words+w]
		}
		for h.childSet[w] |= lost; lost != 0; lost &= lost - 1 {
			j := w*64 + bits.TrailingZeros64(lost)
			if child.bound += h.duals.Leave[j] - h.duals.Price[j]; child.bound > h.threshold {
				return
			}
			child.cost += starts.LeaveCost(h.inst, j)
			settled++
		}
		child.hash = mix(child.hash, h.childSet[w])
	}
	if settled == h.n {
		if child.cost < h.cutoff && !h.leavesAGap(child.trail.via) {
			h.improve(child.trail, child.cost)
		}
		return
	}
	for _, v := range h.childAt {
		child.hash = mix(child.hash, uint64(h.graph.nodes[v].end))
	}
	l := h.layer(settled)
	l.add(h.graph, child, h.childSet, h.childAt)
	if share := min(h.width, 1+3*h.width/(2*len(h.hands))); len(l.states) > h.width+share {
		h.dropped = min(h.dropped, l.trim(share, &h.bounds))
		l.rehash()
	}
}

func mix(hash, word uint64) uint64 {
	high, low := bits.Mul64(hash^word^0x2545f4914f6cdd1d, 0x9e3779b97f4a7c15)
	return high ^ low
}

func (h *hand) layer(settled int) *layer {
	if h.layers[settled] == nil {
		l := &layer{}
		if last := len(h.unused) - 1; last >= 0 {
			l, h.unused = h.unused[last], h.unused[:last]
		}
		l.reset(h.words, len(h.childAt))
		h.layers[settled] = l
	}
	return h.layers[settled]
}
