package shopnet

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/takt-solver/takt/internal/container"
)

// neighbourhoods define ng-paths. A path that passes job j forgets all but j and
// the jobs in j's neighbourhood, and it may not go on to a job that it remembers,
// nor to one that must precede such a job. Up to 64 jobs can be remembered at all,
// so that a memory is one word. They never change; a nil pointer remembers nothing.
type neighbourhoods struct {
	// By job: its own bit or 0, its neighbourhood, and the memories that bar it.
	bit, keeps, bars []uint64
	tracked          int
}

func emptyNeighbourhoods(n int) *neighbourhoods {
	return &neighbourhoods{bit: make([]uint64, n), keeps: make([]uint64, n), bars: make([]uint64, n)}
}

// allow reports whether the paths of a solution are ng-paths.
func (m *neighbourhoods) allow(l *layout, visits []visit) bool {
	var memory uint64
	for i := 0; i < len(visits) && m != nil; i++ {
		if i > 0 && visits[i].source != visits[i-1].source {
			memory = 0
		}
		j := l.lanes[visits[i].lane].job
		if memory&m.bars[j] != 0 {
			return false
		}
		memory = memory&m.keeps[j] | m.bit[j]
	}
	return true
}

// A cycle is a stretch of a path that leads from a job back to it, or to one that must precede it.
type cycle struct {
	visits []visit
	weight float64
}

// cycles lists those of the relaxed solution, with the most weight for their length first.
func (n *Network) cycles() (cycles []cycle) {
	index := map[string]int{}
	var key []byte
	for _, s := range n.support {
		for last := 1; last < len(s.visits) && s.weight > 1e-3; last++ {
			j := n.lanes[s.visits[last].lane].job
			key = append(key[:0], byte(j), byte(j>>8))
			for first := last - 1; first >= 0 && s.visits[first].source == s.visits[last].source; first-- {
				i := n.lanes[s.visits[first].lane].job
				if key = append(key, byte(i), byte(i>>8)); i != j && !n.precedes(j, i) {
					continue
				}
				if _, known := index[string(key)]; !known {
					index[string(key)], cycles = len(cycles), append(cycles, cycle{visits: s.visits[first : last+1]})
				}
				cycles[index[string(key)]].weight += s.weight / math.Pow(float64(last-first), 2)
				break
			}
		}
	}
	slices.SortStableFunc(cycles, func(a, b cycle) int { return cmp.Compare(b.weight, a.weight) })
	return cycles
}

// grown returns neighbourhoods that forbid more of the relaxed solution's cycles, by
// about so many new members and none above the given size; nil if there are none.
func (n *Network) grown(members, size int) *neighbourhoods {
	m := emptyNeighbourhoods(n.n)
	if old := n.memory; old != nil {
		m = &neighbourhoods{slices.Clone(old.bit), slices.Clone(old.keeps), slices.Clone(old.bars), old.tracked}
	}
	added := 0
	for _, c := range n.cycles() {
		i, between := n.lanes[c.visits[0].lane].job, c.visits[1:len(c.visits)-1]
		full := func(v visit) bool {
			keeps := m.keeps[n.lanes[v.lane].job]
			return keeps&m.bit[i] == 0 && bits.OnesCount64(keeps) >= size
		}
		if added >= members || (m.bit[i] == 0 && m.tracked == 64) || slices.ContainsFunc(between, full) {
			continue
		}
		if m.bit[i] == 0 {
			m.bit[i], m.tracked, added = 1<<m.tracked, m.tracked+1, added+container.Count(len(between) == 0)
			for j := range int32(n.n) {
				if j == i || n.precedes(j, i) {
					m.bars[j] |= m.bit[i]
				}
			}
		}
		for _, v := range between {
			j := n.lanes[v.lane].job
			added += container.Count(m.keeps[j]&m.bit[i] == 0)
			m.keeps[j] |= m.bit[i]
		}
	}
	if added == 0 {
		return nil
	}
	return m
}

// A label is a way on from a node: its priced cost, without the node's own, and the memories that bar it.
type label struct {
	barredBy uint64
	cost     float64
}

// labels holds the ways on that no cheaper one, barred by fewer memories, dominates.
type labels struct {
	// Those of node v are from first[v] up to first[v+1], by rising cost.
	first []int32
	all   []label
	// relevant holds, by node, the memories that bar any way on.
	relevant []uint64
	// passage holds, by start, what passing it does.
	passage []passage
}

type passage struct{ bit, keeps, bars uint64 }

// least returns the cost of the best way on from a node for a path with that memory.
func (l *labels) least(v int32, memory uint64) float64 {
	for _, way := range l.all[l.first[v]:l.first[v+1]] {
		if way.barredBy&memory == 0 {
			return way.cost
		}
	}
	return math.Inf(1)
}

// labelWithMemory computes the labels of the ng-paths within the slack of a settled
// graph. It gives up if there are more than maxLabels, or if ctx ends.
func (n *Network) labelWithMemory(ctx context.Context, w *workspace, m *neighbourhoods, slack float64, maxLabels int) bool {
	g, l := n.graph, &w.labels
	g.labelAhead(w, slack)
	l.first, l.relevant = container.Resize(l.first, len(g.start)+1), container.Resize(l.relevant, len(g.start))
	l.passage = container.Resize(l.passage, len(n.starts.slot))
	l.passage[0] = passage{keeps: math.MaxUint64}
	for i := 1; i < len(l.passage); i++ {
		j := n.lanes[n.starts.lane[i]].job
		l.passage[i] = passage{m.bit[j], m.keeps[j], m.bars[j]}
	}
	l.all, l.first[0], l.first[1], l.relevant[0] = append(l.all[:0], label{}), 0, 1, 0
	var ways []label
	for v := 1; v < len(g.start); v++ {
		if len(l.all) > maxLabels || (v%4096 == 0 && ctx.Err() != nil) {
			return false
		}
		here, allowance := l.passage[g.start[v]], slack-w.ahead[v]
		// A way that nothing bars dominates all that are no cheaper.
		unbarred, relevant := math.Inf(1), uint64(0)
		ways = ways[:0]
		for arc := g.first[v]; arc < g.first[v+1] && !math.IsInf(allowance, -1); arc++ {
			to, toll := g.next[arc], g.tollOf(arc)
			if w.back[to]+toll > allowance {
				continue
			}
			start := g.start[to]
			bars, entry := l.passage[start].bars, w.price[start]+toll
			relevant |= bars | l.relevant[to]
			if w.back[to]+toll >= unbarred || bars&here.bit != 0 {
				continue
			}
			for _, way := range l.all[l.first[to]:l.first[to+1]] {
				if way.cost += entry; way.cost > allowance || way.cost >= unbarred {
					break
				}
				if way.barredBy&here.bit != 0 {
					continue
				}
				way.barredBy = (way.barredBy | bars) & here.keeps
				if ways = insertLabel(ways, way); way.barredBy == 0 {
					unbarred = way.cost
				}
			}
		}
		l.all = append(l.all, ways...)
		l.first[v+1], l.relevant[v] = int32(len(l.all)), relevant&(here.keeps|here.bit)
	}
	return true
}

func insertLabel(ways []label, way label) []label {
	at := 0
	for ; at < len(ways) && ways[at].cost <= way.cost; at++ {
		if ways[at].barredBy&^way.barredBy == 0 {
			return ways
		}
	}
	kept := at
	for i := at; i < len(ways); i++ {
		if other := ways[i]; way.barredBy&^other.barredBy != 0 {
			ways[kept], kept = other, kept+1
		}
	}
	ways = append(ways[:kept], label{})
	copy(ways[at+1:], ways[at:kept])
	ways[at] = way
	return ways
}

// A Growth configures [Network.Refine].
type Growth struct {
	// Members is about how many to add to the neighbourhoods, and Size the most that one may have.
	Members, Size int
	// MaxArcs bounds the new graph.
	MaxArcs int
}

// Refine returns a network whose nodes are split by what their paths remember, so as to forbid
// cycles of the relaxed solution (dynamic ng-paths; Roberti and Mingozzi 2014). It returns
// nil if there are none, or the graph would be too large; even that may raise the bound of n.
func (n *Network) Refine(ctx context.Context, growth Growth) *Network {
	m := n.grown(growth.Members, growth.Size)
	if m == nil {
		return nil
	}
	w := borrowWorkspace()
	defer w.giveBack()
	w.ramps.build(n)
	slack := n.settle(w)
	if n.Closed() || !n.labelWithMemory(ctx, w, m, slack, growth.MaxArcs) {
		return nil
	}
	rise := n.riseWithMemory(w)
	if n.raise(n.value+rise, n.multipliers); n.Closed() {
		return n
	}
	g := n.splitByMemory(ctx, w, slack-rise, growth.MaxArcs)
	if g == nil {
		return nil
	}
	refined := n.clone()
	refined.adopt(w, g)
	refined.memory, refined.value = m, n.value+rise
	return refined
}

// ShareBound takes over the bound of a refinement of n.
func (n *Network) ShareBound(refined *Network) {
	n.cutoff, n.bound = min(n.cutoff, refined.cutoff), max(n.bound, refined.bound)
}

// riseWithMemory returns what the labels add to the dual's value.
func (n *Network) riseWithMemory(w *workspace) (rise float64) {
	for s, v := range n.graph.sources {
		rise += float64(len(n.sources[s].machines)) * (w.labels.least(v, 0) - w.sourceValues[s])
	}
	return rise
}

// splitByMemory returns the graph of the ng-paths within the slack, or nil if it has more than maxArcs arcs.
func (n *Network) splitByMemory(ctx context.Context, w *workspace, slack float64, maxArcs int) *graph {
	g, l := n.graph, &w.labels
	// A copy of a node is named by its place in this list, which links the copies of each.
	type nodeCopy struct {
		memory uint64
		ahead  float64
		other  int32
	}
	copies := []nodeCopy{sinkName: {}}
	w.number = container.Resize(w.number, len(g.start))
	latest := w.number
	clear(latest)
	var sources []int32
	for _, v := range g.sources {
		latest[v], sources = int32(len(copies)), append(sources, int32(len(copies)))
		copies = append(copies, nodeCopy{ahead: -l.least(v, 0)})
	}
	b := builder{tolled: g.toll != nil, next: make([]int32, 0, min(maxArcs, len(g.next)))}
	for v := len(g.start) - 1; v > 0; v-- {
		if len(b.next) > maxArcs || (v%4096 == 0 && ctx.Err() != nil) {
			return nil
		}
		for name := latest[v]; name != 0; name = copies[name].other {
			from := copies[name]
			b.open(name, g.start[v])
			for arc := g.first[v]; arc < g.first[v+1]; arc++ {
				to, toll := g.next[arc], g.tollOf(arc)
				if from.ahead+toll+w.back[to] > slack {
					continue
				}
				pass, ahead := &l.passage[g.start[to]], from.ahead+toll+w.price[g.start[to]]
				memory := (from.memory&pass.keeps | pass.bit) & l.relevant[to]
				if from.memory&pass.bars != 0 || ahead+l.least(to, memory) > slack {
					continue
				}
				target := latest[to]
				for target != 0 && copies[target].memory != memory {
					target = copies[target].other
				}
				if target == 0 && to != 0 {
					target, copies = int32(len(copies)), append(copies, nodeCopy{memory, ahead, latest[to]})
					latest[to] = target
				}
				copies[target].ahead = min(copies[target].ahead, ahead)
				b.link(target, toll)
			}
		}
	}
	return b.finish(len(copies), sources)
}
