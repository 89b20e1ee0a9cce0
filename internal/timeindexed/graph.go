package timeindexed

import (
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
)

// A node is a job that ends at a certain slot, or a machine that is free then.
type node struct {
	cost int64 // scaled
	job  int32 // the number of jobs if the node runs none
	end  int32
}

// A graph is acyclic: arcs lead to higher nodes, and the last is the sink. Each
// machine follows a path from its source to the sink.
type graph struct {
	nodes   []node
	first   []int32 // the successors of v are next[first[v]:first[v+1]]
	next    []int32
	sources []source
}

type source struct{ node, machines int32 }

func (g *graph) sink() int32 { return int32(len(g.nodes) - 1) }

func (g *graph) successors(v int32) []int32 { return g.next[g.first[v]:g.first[v+1]] }

// idleSuccessor returns the successor of v whose job is none, or −1. There is at most one.
func (g *graph) idleSuccessor(v, none int32) int32 {
	for _, w := range slices.Backward(g.successors(v)) {
		if g.nodes[w].job == none {
			return w
		}
	}
	return -1
}

func (g *graph) bytes() int64 { return int64(20*cap(g.nodes) + 4*cap(g.next)) }

// label sets back[v] to the length of the shortest path from v on, v included,
// where a node's length is its cost less its job's price. Every node must reach the sink.
func (g *graph) label(price, back []int64) {
	nodes, next, first := g.nodes, g.next, g.first[:len(g.nodes)+1]
	back = back[:len(nodes)]
	back[len(nodes)-1] = 0
	to := first[len(nodes)-1]
	for v := len(nodes) - 2; v >= 0; v-- {
		from := first[v]
		best := back[next[from]]
		for _, w := range next[from+1 : to] {
			best = min(best, back[w])
		}
		back[v] = best + nodes[v].cost - price[nodes[v].job]
		to = from
	}
}

// A slotWindow holds the first and last slot at which a job may end.
type slotWindow struct{ first, last int32 }

func (w slotWindow) empty() bool { return w.last < w.first }

func (w slotWindow) has(slot int32) bool { return w.first <= slot && slot <= w.last }

// labelWithin is label for any graph, on the nodes that lie within their job's window.
func (g *graph) labelWithin(price []int64, windows []slotWindow, back []int64) {
	back[g.sink()] = 0
	for v := g.sink() - 1; v >= 0; v-- {
		node := &g.nodes[v]
		best := starts.Unreachable
		if windows[node.job].has(node.end) {
			for _, w := range g.successors(v) {
				best = min(best, back[w])
			}
		}
		if best < starts.Dead {
			best += node.cost - price[node.job]
		}
		back[v] = best
	}
}

// paths returns the sum of the machines' shortest paths.
func (g *graph) paths(back []int64) (total int64) {
	for _, s := range g.sources {
		if back[s.node] >= starts.Dead {
			return starts.Unreachable
		}
		total += int64(s.machines) * back[s.node]
	}
	return total
}

// prune writes to into, which may be g, the arcs whose reduced cost is at most slack: those
// on some path that costs at most so much more than its machine's shortest. It needs the
// labels in w.back. Every node kept reaches the sink.
func (g *graph) prune(into *graph, w *workspace, price []int64, slack int64) {
	count := len(g.nodes)
	w.ahead, w.number = container.Resize(w.ahead, count), container.Resize(w.number, count)
	back, ahead, number := w.back, w.ahead, w.number
	for v := range ahead {
		ahead[v] = starts.Unreachable
	}
	for _, s := range g.sources {
		ahead[s.node] = -back[s.node]
	}
	nodes, arcs := int32(0), 0
	for v := range int32(count) {
		number[v] = -1
		if ahead[v]+back[v] > slack {
			continue
		}
		number[v] = nodes
		nodes++
		through := ahead[v] + g.nodes[v].cost - price[g.nodes[v].job]
		for _, to := range g.successors(v) {
			ahead[to] = min(ahead[to], through)
			arcs += container.Count(through+back[to] <= slack)
		}
	}
	old := *g
	into.nodes, into.first = container.Resize(into.nodes, int(nodes)), container.Resize(into.first, int(nodes)+1)
	into.next, into.sources = container.Resize(into.next, arcs+1), container.Resize(into.sources, len(old.sources))
	next, kept, from := into.next, int32(0), int32(0)
	for v, node := range old.nodes {
		to := old.first[v+1]
		if id := number[v]; id >= 0 {
			into.nodes[id], into.first[id] = node, kept
			limit := slack - (ahead[v] + node.cost - price[node.job])
			for _, successor := range old.next[from:to] {
				next[kept] = number[successor]
				kept += int32(container.Count(back[successor] <= limit))
			}
		}
		from = to
	}
	into.first[nodes], into.next = kept, into.next[:kept]
	for i, s := range old.sources {
		into.sources[i] = source{number[s.node], s.machines}
	}
}

// reachableJobs returns, in so many words for each node, the set of jobs that can follow
// it on a path. It reuses the storage of sets.
func (g *graph) reachableJobs(sets []uint64, words int) []uint64 {
	sets = container.Resize(sets, len(g.nodes)*words)
	clear(sets)
	for v := g.sink() - 1; v >= 0; v-- {
		successors := g.successors(v)
		for word := range words {
			var jobs uint64
			for _, w := range successors {
				job := g.nodes[w].job
				jobs |= sets[int(w)*words+word] | uint64(container.Count(int(job>>6) == word))<<(job&63)
			}
			sets[int(v)*words+word] = jobs
		}
	}
	return sets
}
