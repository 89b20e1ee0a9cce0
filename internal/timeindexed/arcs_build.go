package timeindexed

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
)

// An arcBuilder turns a fixed table of starts into a graph whose arcs join each
// job to the next. It leaves out pairs that are better swapped, jobs that are better
// moved into the idle time beside them, and all whose reduced cost exceeds the slack.
//
// Leaving out pairs raises the bound, often by most of the gap. So it first
// finds the shortest paths without storing an arc, and then stores only those
// that survive at the higher bound.
type arcBuilder struct {
	*grid
	table *starts.Table
	// slack is how much more than its machine's shortest a path may cost.
	slack int64
	graph graph
	pairs int // of job nodes that could follow one another

	// Nodes are numbered by starting slot: the source, the idle machine, the jobs.
	starting []struct{ from, to int32 } // by slot: its job nodes
	nextIdle []int32                    // by slot: the first idle node after it, or the sink
	rest     []int64                    // by node: the shortest path from it, with its own cost

	pool    *spinPool
	buffers []successorBuffer // by worker
}

type successorBuffer struct {
	next []int32
	_    [cacheLine]byte
}

// maxBuildThreads is where the nodes of one slot are too few to share further.
const maxBuildThreads = 4

// nodesPerPoll are handled between looks at the context.
const nodesPerPoll = 4096

// newArcBuilder needs starts that have just been fixed. The caller must close the builder's pool.
func newArcBuilder(s *Starts, cutoff int64, threads int) *arcBuilder {
	threads = max(1, min(threads, maxBuildThreads))
	return &arcBuilder{
		grid: s.grid, table: s.table, slack: s.table.Threshold(cutoff) - s.table.Total(),
		pool: newSpinPool(threads), buffers: make([]successorBuffer, threads),
	}
}

// peers returns the range of nodes that start with v. No path joins two of them.
func (b *arcBuilder) peers(v int32) (from, to int32) {
	node := &b.graph.nodes[v]
	if int(node.job) == b.n {
		return v, v + 1
	}
	peers := b.starting[node.end-b.lengths[node.job]]
	return peers.from, peers.to
}

// pairsPerArc is how many pairs can be looked at in the time that one arc costs later.
const pairsPerArc = 40

// label finds the shortest paths, and returns by how much they raise the table's
// dual. It returns false if there are too many nodes, too many pairs for maxArcs, or ctx ends.
func (b *arcBuilder) label(ctx context.Context, maxNodes, maxArcs int) (rise int64, ok bool) {
	jobNodes, pairs := b.measure()
	if jobNodes > maxNodes || pairs/pairsPerArc > maxArcs {
		return 0, false
	}
	b.pairs = pairs
	if !b.addNodes(ctx, jobNodes) {
		return 0, false
	}
	g, table := &b.graph, b.table
	labelNode := func(worker int, v int32) {
		node, room, next := &g.nodes[v], starts.Dead, &b.buffers[worker].next
		own := node.cost - table.Price[node.job]
		if int(node.job) < b.n {
			room = b.slack - table.Reach(int(node.end-b.lengths[node.job]), node.job) - own
		}
		b.rest[v] = starts.Unreachable
		*next = b.link((*next)[:0], v, room, true)
		if len(*next) > 0 {
			b.rest[v] = own + b.rest[(*next)[len(*next)-1]]
		}
	}
	for to := g.sink(); to > 0; {
		from, _ := b.peers(to - 1)
		b.pool.each(from, to, labelNode)
		if from/nodesPerPoll != to/nodesPerPoll && ctx.Err() != nil {
			return 0, false
		}
		to = from
	}
	for _, s := range g.sources {
		if b.rest[s.node] >= starts.Dead {
			return starts.Dead, true
		}
		rise += int64(s.machines) * (b.rest[s.node] - table.Rest(int(g.nodes[s.node].end), int32(b.n)))
	}
	b.slack -= rise
	return rise, true
}

// addArcs follows label. It returns false if there are more than maxArcs or ctx ends.
func (b *arcBuilder) addArcs(ctx context.Context, maxArcs int) bool {
	g := &b.graph
	g.first = make([]int32, 1, len(g.nodes)+1)
	g.next = make([]int32, 0, min(b.pairs/3, maxArcs)+len(g.nodes))
	ahead := slices.Repeat([]int64{starts.Unreachable}, len(g.nodes))
	for _, s := range g.sources {
		ahead[s.node] = -b.rest[s.node]
	}
	var from, to int32
	lists := make([][]int32, b.n+1) // of successors, for the nodes from one to the other
	through := func(v int32) int64 { return ahead[v] + g.nodes[v].cost - b.table.Price[g.nodes[v].job] }
	linkNode := func(worker int, v int32) {
		next := &b.buffers[worker].next
		first := len(*next)
		if ahead[v]+b.rest[v] <= b.slack {
			*next = b.link(*next, v, b.slack-through(v), false)
		}
		lists[v-from] = (*next)[first:]
	}
	for ; from < g.sink(); from = to {
		for worker := range b.buffers {
			b.buffers[worker].next = b.buffers[worker].next[:0]
		}
		_, to = b.peers(from)
		b.pool.each(from, to, linkNode)
		for i, next := range lists[:to-from] {
			reached := through(from + int32(i))
			for _, w := range next {
				ahead[w] = min(ahead[w], reached)
			}
			g.next = append(g.next, next...)
			g.first = append(g.first, int32(len(g.next)))
		}
		if len(g.next) > maxArcs || (from/nodesPerPoll != to/nodesPerPoll && ctx.Err() != nil) {
			return false
		}
	}
	g.first = append(g.first, int32(len(g.next)))
	return true
}

func (b *arcBuilder) addNodes(ctx context.Context, jobNodes int) bool {
	g, table, none := &b.graph, b.table, int32(b.n)
	slots := table.Slots()
	b.starting, b.nextIdle = make([]struct{ from, to int32 }, slots+1), make([]int32, slots+1)
	g.nodes = make([]node, 0, jobNodes+min(jobNodes, slots+1)+len(table.Sources)+1)
	add := func(n node) int32 {
		g.nodes = append(g.nodes, n)
		return int32(len(g.nodes) - 1)
	}
	sources, linked := table.Sources, 0 // slots before linked know their next idle node
	for slot := 0; slot <= slots && (slot%64 > 0 || ctx.Err() == nil); slot++ {
		if len(sources) > 0 && sources[0].Slot == slot {
			g.sources = append(g.sources, source{add(node{job: none, end: int32(slot)}), int32(sources[0].Machines)})
			sources = sources[1:]
		}
		if table.Idle && slices.ContainsFunc(table.At(slot), func(arc starts.Arc) bool {
			return b.canonical.MayFollowIdle(int(arc.Job), table.Time(slot+int(arc.Length)))
		}) {
			for idle := add(node{job: none, end: int32(slot)}); linked < slot; linked++ {
				b.nextIdle[linked] = idle
			}
		}
		b.starting[slot].from = int32(len(g.nodes))
		for _, arc := range table.At(slot) {
			if b.survives(slot, arc) {
				add(node{arc.Cost, arc.Job, int32(slot) + arc.Length})
			}
		}
		b.starting[slot].to = int32(len(g.nodes))
	}
	for sink := add(node{job: none, end: math.MaxInt32}); linked <= slots; linked++ {
		b.nextIdle[linked] = sink
	}
	b.rest = make([]int64, len(g.nodes))
	return ctx.Err() == nil
}

// survives reports whether a start's reduced cost is within the slack.
func (b *arcBuilder) survives(slot int, arc starts.Arc) bool {
	table := b.table
	return table.Reach(slot, arc.Job)+arc.Cost-table.Price[arc.Job]+table.Rest(slot+int(arc.Length), arc.Job) <= b.slack
}

// measure counts the job nodes and their pairs without storing any.
func (b *arcBuilder) measure() (nodes, pairs int) {
	ending := make([]int32, b.table.Slots()+1)
	for slot := range ending {
		before := nodes
		for _, arc := range b.table.At(slot) {
			if b.survives(slot, arc) {
				ending[slot+int(arc.Length)]++
				nodes++
			}
		}
		pairs += (nodes - before) * (1 + int(ending[slot])) // one more for the idle machine
	}
	return nodes, pairs
}

// link appends the successors of v from which the shortest path is at most room.
// If improving is set, it takes only those that are cheaper than all before.
func (b *arcBuilder) link(next []int32, v int32, room int64, improving bool) []int32 {
	g, table := &b.graph, b.table
	i, slot := g.nodes[v].job, g.nodes[v].end
	middle, runs := table.Time(int(slot)), int(i) < b.n
	idle := !runs && !slices.ContainsFunc(g.sources, func(s source) bool { return s.node == v })
	from, to := b.starting[slot].from, b.starting[slot].to
	for k, rest := range b.rest[from:to] {
		if rest > room {
			continue
		}
		w := from + int32(k)
		j, end := g.nodes[w].job, table.Time(int(g.nodes[w].end))
		if (runs && !b.canonical.MayAdjoin(int(i), int(j), middle, end)) || (idle && !b.canonical.MayFollowIdle(int(j), end)) {
			continue
		}
		next = append(next, w)
		if improving {
			room = rest - 1
		}
	}
	mayIdle := middle >= table.FirstExit
	if table.Idle {
		mayIdle = !runs || b.canonical.MayPrecedeIdle(int(i), middle)
	}
	if idleNode := b.nextIdle[slot]; mayIdle && b.rest[idleNode] <= room {
		next = append(next, idleNode)
	}
	return next
}
