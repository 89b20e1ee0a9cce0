package timeindexed

import (
	"math"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A Direction says from which end [Arcs.BeamSearch] builds schedules. It closes a
// network sooner if it meets the choices that cost most first.
type Direction int

// Backward falls back on Forward unless all machines are free at the same time.
const (
	Forward Direction = iota
	Backward
)

// Opposite returns the other direction.
func (d Direction) Opposite() Direction { return Backward - d }

// An orientedGraph is a graph as beam search runs along it. Backwards, its arcs are
// reversed and a node's end is the number of slots from the job's start to the horizon.
type orientedGraph struct {
	*grid
	graph    *graph
	backward bool
	slots    int32
	// earlier holds, for each job, those that the search must meet first.
	earlier []container.BitSet
	// unusedTime is, backwards on machines that never wait and run every job, the
	// time that they leave unused before the horizon, in all; otherwise −1.
	unusedTime int64
	reversed   graph
}

func (o *orientedGraph) orient(a *Arcs, direction Direction) {
	layout, precedence := &a.layout, &a.canonical.Precedence
	o.grid, o.graph, o.earlier = a.grid, &a.graph, precedence.Before
	o.slots, o.unusedTime = int32(layout.Slot(layout.Horizon)), -1
	o.backward = direction == Backward && len(a.graph.sources) == 1
	if !o.backward {
		return
	}
	o.reverse(&a.graph)
	o.graph, o.earlier = &o.reversed, precedence.SurelyAfter
	if layout.FirstExit > layout.Origin {
		o.unusedTime = int64(a.machines())*(layout.Horizon-layout.Origin) - a.problem.Work
	}
}

// reverse fills o.reversed from a graph whose only source is its first node.
func (o *orientedGraph) reverse(g *graph) {
	r, sink := &o.reversed, g.sink()
	r.nodes = container.Resize(r.nodes, len(g.nodes))
	r.first = container.Resize(r.first, len(g.nodes)+2)
	r.next = container.Resize(r.next, len(g.next))
	r.sources = append(r.sources[:0], source{0, g.sources[0].machines})
	clear(r.first)
	for _, w := range g.next {
		r.first[sink-w+2]++
	}
	for v := 2; v < len(r.first); v++ {
		r.first[v] += r.first[v-1]
	}
	for v := sink; v >= 0; v-- {
		node := g.nodes[v]
		node.end = o.slots - node.end
		if int(node.job) < o.n {
			node.end += o.lengths[node.job]
		}
		r.nodes[sink-v] = node
		for _, w := range g.successors(v) {
			r.next[r.first[sink-w+1]] = sink - v
			r.first[sink-w+1]++
		}
	}
	r.nodes[0].end, r.nodes[sink].end = 0, math.MaxInt32
}

// task returns the job of a node with its true times.
func (o *orientedGraph) task(v int32) model.Task {
	node := &o.graph.nodes[v]
	length := o.problem.Jobs[node.job].Length
	end := o.timeOf(node.end)
	if o.backward {
		end = o.timeOf(o.slots-node.end) + length
	}
	return model.Task{Job: int(node.job), Start: end - length, End: end}
}

// keepsPrecedence reports whether the job of node v may come next, given the jobs already
// settled and the nodes of the other machines, the first to be free in front.
// Any job that must come before it needs another machine that is free in time.
func (o *orientedGraph) keepsPrecedence(v int32, settled container.BitSet, others []int32) bool {
	node := &o.graph.nodes[v]
	earlier := o.earlier[node.job]
	return settled[:len(earlier)].Contains(earlier) ||
		(len(others) > 0 && node.end-o.graph.nodes[others[0]].end >= o.lengths[node.job])
}

// balanced reports whether node v may hold a machine's last job. The machines
// take their last jobs first, from the latest to the earliest, and together must
// leave exactly unusedTime.
func (o *orientedGraph) balanced(v int32, others []int32) bool {
	unused := o.layout.Horizon - o.task(v).End
	least, most := unused, unused
	for _, w := range others {
		if w == 0 { // it has no job yet
			least, most = least+unused, most+o.layout.Horizon-o.layout.FirstExit
			continue
		}
		theirs := o.layout.Horizon - o.task(w).End
		if theirs > unused {
			return false
		}
		least, most = least+theirs, most+theirs
	}
	return least <= o.unusedTime && o.unusedTime <= most
}

// leavesAGap reports whether a schedule completed by the job of node v, if any,
// starts later than a machine that may not idle.
func (o *orientedGraph) leavesAGap(v int32) bool {
	return o.backward && !o.problem.Has(problem.MayIdle) && v >= 0 && o.task(v).Start > o.layout.Origin
}
