package shopnet

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
)

// A graph is the second form: an acyclic graph whose nodes are starts, sources or
// moments of waiting. Node 0 is the sink, and every arc leads to a lower number. A
// graph never changes, so networks may share it.
type graph struct {
	// start gives each node's start, or 0 if it has none.
	start []int32
	// The arcs of node v are those from first[v] up to first[v+1].
	first, next []int32
	// toll gives each arc's set-up cost. It is nil if all are zero.
	toll []float64
	// sources gives the node of each of the layout's.
	sources []int32
}

func (g *graph) bytes() int64 { return int64(8*cap(g.start) + 4*cap(g.next) + 8*cap(g.toll)) }

func (g *graph) tollOf(arc int32) float64 {
	if g.toll == nil {
		return 0
	}
	return g.toll[arc]
}

// labelBack computes the least priced cost from each node on, its own price included.
func (g *graph) labelBack(w *workspace) {
	w.back = container.Resize(w.back, len(g.start))
	w.back[0] = 0
	if g.toll == nil {
		labelNodes(w.back, w.price, g.start, g.first, g.next)
	} else {
		for v := 1; v < len(w.back); v++ {
			least := math.Inf(1)
			for arc := g.first[v]; arc < g.first[v+1]; arc++ {
				least = min(least, w.back[g.next[arc]]+g.toll[arc])
			}
			w.back[v] = least + w.price[g.start[v]]
		}
	}
	for s, v := range g.sources {
		w.sourceValues[s] = w.back[v]
	}
}

// trace logs a shortest path from a source, and returns the cost of its set-ups.
func (g *graph) trace(n *Network, w *workspace, s int) (setupCost float64) {
	for v := g.sources[s]; v != 0; {
		if i := g.start[v]; i != 0 {
			w.visits = append(w.visits, visit{n.starts.lane[i], n.starts.slot[i], int32(s)})
		}
		best, least := g.first[v], math.Inf(1)
		for arc := g.first[v]; arc < g.first[v+1]; arc++ {
			if value := w.back[g.next[arc]] + g.tollOf(arc); value < least {
				best, least = arc, value
			}
		}
		v, setupCost = g.next[best], setupCost+g.tollOf(best)
	}
	return setupCost
}

// labelAhead computes the least priced cost of reaching and passing each node, less that
// of the source's best path. It follows only the arcs within the slack, and counts them.
func (g *graph) labelAhead(w *workspace, slack float64) (arcs int) {
	w.ahead = container.Resize(w.ahead, len(g.start))
	ahead, back := w.ahead, w.back
	fill(ahead, math.Inf(1))
	for s, v := range g.sources {
		ahead[v] = -w.sourceValues[s]
	}
	for v := len(ahead) - 1; v > 0; v-- {
		if ahead[v] += w.price[g.start[v]]; math.IsInf(ahead[v], 1) {
			continue
		}
		for arc := g.first[v]; arc < g.first[v+1]; arc++ {
			if to, cost := g.next[arc], ahead[v]+g.tollOf(arc); cost+back[to] <= slack {
				ahead[to] = min(ahead[to], cost)
				arcs++
			}
		}
	}
	return arcs
}

// fixGraph replaces the graph by one with only the arcs whose reduced cost is within
// the slack. A node without a start that has one free way on is passed through.
func (n *Network) fixGraph(w *workspace, slack float64) {
	g := n.graph
	arcs := g.labelAhead(w, slack)
	kept := &graph{start: []int32{0}, first: []int32{0, 0}, next: make([]int32, 0, arcs)}
	if g.toll != nil {
		kept.toll = make([]float64, 0, arcs)
	}
	w.number = container.Resize(w.number, len(g.start))
	w.number[0] = 0
	for v := 1; v < len(g.start); v++ {
		w.number[v] = -1
		ahead, first := w.ahead[v], len(kept.next)
		for arc := g.first[v]; arc < g.first[v+1] && !math.IsInf(ahead, 1); arc++ {
			if to := g.next[arc]; ahead+g.tollOf(arc)+w.back[to] <= slack && w.number[to] >= 0 {
				if kept.next = append(kept.next, w.number[to]); g.toll != nil {
					kept.toll = append(kept.toll, g.toll[arc])
				}
			}
		}
		switch count := len(kept.next) - first; {
		case count == 1 && g.start[v] == 0 && kept.tollOf(int32(first)) == 0 && !slices.Contains(g.sources, int32(v)):
			if w.number[v], kept.next = kept.next[first], kept.next[:first]; g.toll != nil {
				kept.toll = kept.toll[:first]
			}
		case count > 0:
			w.number[v] = int32(len(kept.start))
			kept.start, kept.first = append(kept.start, g.start[v]), append(kept.first, int32(len(kept.next)))
		}
	}
	for _, v := range g.sources {
		if w.number[v] < 0 {
			n.bound = n.cutoff
			return
		}
		kept.sources = append(kept.sources, w.number[v])
	}
	n.adopt(w, kept)
}

// adopt takes a new graph over the network's starts, and keeps only the starts that it uses.
func (n *Network) adopt(w *workspace, g *graph) {
	w.number = container.Resize(w.number, len(n.starts.slot))
	clear(w.number)
	count := 1
	for _, i := range g.start {
		count += 1 - int(w.number[i])
		w.number[i] = 1
	}
	old, kept := n.starts, starts{make([]int32, 1, count), make([]float64, 1, count), make([]int32, 1, count)}
	for lane, live := range n.live {
		n.live[lane].lo = int32(len(kept.slot))
		for i := live.lo; i < live.hi; i++ {
			if w.number[i] != 0 {
				w.number[i] = int32(len(kept.slot))
				kept.slot, kept.cost, kept.lane = append(kept.slot, old.slot[i]), append(kept.cost, old.cost[i]), append(kept.lane, int32(lane))
			}
		}
		n.live[lane].hi = int32(len(kept.slot))
	}
	w.number[0] = 0
	for v, i := range g.start {
		g.start[v] = w.number[i]
	}
	n.starts, n.graph, n.table = kept, g, nil
}

// A builder collects a graph from its sources on. Nodes are known by names until it is done.
type builder struct {
	name, start, first []int32 // of the nodes, in the order of their arcs
	next               []int32
	toll               []float64
	tolled             bool
}

// sinkName is that of the sink.
const sinkName = 0

// open begins a node's arcs. It must come after every node with an arc to it.
func (b *builder) open(name, start int32) {
	b.name, b.start, b.first = append(b.name, name), append(b.start, start), append(b.first, int32(len(b.next)))
}

func (b *builder) link(name int32, toll float64) {
	if b.next = append(b.next, name); b.tolled {
		b.toll = append(b.toll, toll)
	}
}

// finish takes the number of names, and those of the sources.
func (b *builder) finish(names int, sources []int32) *graph {
	count := len(b.name)
	number := make([]int32, names)
	for i, name := range b.name {
		number[name] = int32(count - i)
	}
	g := &graph{start: make([]int32, count+1), first: make([]int32, count+2), next: b.next, toll: b.toll}
	slices.Reverse(g.next)
	slices.Reverse(g.toll)
	for arc, name := range g.next {
		g.next[arc] = number[name]
	}
	for i := range count {
		g.start[count-i], g.first[count-i+1] = b.start[i], int32(len(b.next))-b.first[i]
	}
	for _, name := range sources {
		g.sources = append(g.sources, number[name])
	}
	return g
}
