package timeindexed

import (
	"math"

	"github.com/takt-solver/takt/model"
)

// A Direction says from which end [Network.Sweep] builds schedules. A sweep
// closes a network sooner if it meets the choices that cost most first.
type Direction int

// Backward falls back on Forward unless all machines are free at the same time.
const (
	Forward Direction = iota
	Backward
)

// A course is a graph as a sweep runs along it. Backwards, its arcs are reversed
// and a node's end is the number of slots from the job's start to the horizon.
type course struct {
	*problem
	graph    *graph
	backward bool
	slots    int32
	// spare is, backwards on machines that never wait and run every job, the
	// time that they leave unused before the horizon, in all; otherwise −1.
	spare    int64
	reversed graph
}

func (c *course) begin(n *Network, direction Direction) {
	c.problem, c.graph, c.slots, c.spare = n.problem, &n.graph, int32(n.layout.Slot(n.layout.Horizon)), -1
	if c.backward = direction == Backward && len(n.graph.sources) == 1; !c.backward {
		return
	}
	c.reverse(&n.graph)
	c.graph = &c.reversed
	if layout := &n.layout; layout.FirstExit > layout.Origin {
		c.spare = int64(n.inst.MachineCount())*(layout.Horizon-layout.Origin) - n.inst.Work()
	}
}

// reverse fills c.reversed from a graph whose only source is its first node.
func (c *course) reverse(g *graph) {
	r, sink := &c.reversed, g.sink()
	r.nodes, r.first, r.next = resize(r.nodes, len(g.nodes)), resize(r.first, len(g.nodes)+2), resize(r.next, len(g.next))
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
		if node.end = c.slots - node.end; int(node.job) < c.n {
			node.end += c.lengths[node.job]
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
func (c *course) task(v int32) model.Task {
	node := &c.graph.nodes[v]
	length := c.inst.Jobs[node.job].Processing
	end := c.layout.Time(int(node.end))
	if c.backward {
		end = c.layout.Time(int(c.slots-node.end)) + length
	}
	return model.Task{Job: int(node.job), Start: end - length, End: end}
}

// inOrder reports whether the job of node v may come next, given the jobs already
// settled and the nodes of the other machines, the first to be free in front.
// Any job that must come before it needs another machine that is free in time.
func (c *course) inOrder(v int32, settled jobSet, others []int32) bool {
	node, earlier := &c.graph.nodes[v], &c.order.before
	if c.backward {
		earlier = &c.order.surelyAfter
	}
	return settled.contains(earlier.at(node.job)) ||
		(len(others) > 0 && node.end-c.graph.nodes[others[0]].end >= c.lengths[node.job])
}

// balanced reports whether node v may hold a machine's last job. The machines
// take their last jobs first, from the latest to the earliest, and together must
// leave exactly the spare time unused.
func (c *course) balanced(v int32, others []int32) bool {
	unused := c.layout.Horizon - c.task(v).End
	least, most := unused, unused
	for _, w := range others {
		if w == 0 { // it has no job yet
			least, most = least+unused, most+c.layout.Horizon-c.layout.FirstExit
			continue
		}
		theirs := c.layout.Horizon - c.task(w).End
		if theirs > unused {
			return false
		}
		least, most = least+theirs, most+theirs
	}
	return least <= c.spare && c.spare <= most
}

// leavesAGap reports whether a schedule completed by the job of node v, if any,
// starts later than a machine that may not idle.
func (c *course) leavesAGap(v int32) bool {
	return c.backward && c.inst.NoIdle && v >= 0 && c.task(v).Start > c.layout.Origin
}
