package timeindexed

import (
	"math/bits"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
)

// A beamWorker is one thread's part in a beam search: it extends states into tables of its own.
type beamWorker struct {
	search *beamSearch
	// What the inner loops read of the search.
	*grid
	graph     *graph
	duals     *starts.Duals
	back      []int64
	reachable []uint64

	cutoff    int64
	threshold int64 // the greatest bound of a state that may beat the cutoff
	dropped   int64 // the least bound of a state that did not fit in the beam
	found     bool
	best      link
	tables    []*dominanceTable // by stage
	unused    []*dominanceTable
	bounds    []int64 // scratch for trimming

	// The state being extended, and its child.
	parent   state
	number   int32 // of the parent's link
	stage    int
	set      container.BitSet
	waiting  []int32
	childSet container.BitSet
	childAt  []int32
}

// cacheLine pads what workers write often, so that threads do not share a line.
const cacheLine = 64

func (b *beamWorker) begin(s *beamSearch, cutoff int64) {
	b.search, b.grid, b.graph, b.duals, b.back, b.reachable = s, s.view.grid, s.view.graph, s.duals, s.back, s.reachable
	b.cutoff, b.threshold, b.dropped, b.found = cutoff, s.duals.Threshold(cutoff), starts.Unreachable, false
	b.tables = container.Resize(b.tables, b.n+1)
	clear(b.tables)
	machines := b.machines()
	b.childSet = container.Resize(b.childSet, b.words+cacheLine/8)[:b.words]
	b.childAt = container.Resize(b.childAt, machines+cacheLine/4)[:machines]
	b.waiting = container.Resize(b.waiting, machines+cacheLine/4)
}

// addRoot files the empty schedule.
func (b *beamWorker) addRoot(bound int64) {
	b.childAt = b.childAt[:0]
	for _, source := range b.graph.sources {
		for range source.machines {
			b.childAt = append(b.childAt, source.node)
		}
	}
	clear(b.childSet)
	for j := b.n; j < 64*b.words; j++ { // so that a full set has every bit
		b.childSet.Add(j)
	}
	b.admit(state{bound: bound, link: link{-1, -1}}, 0)
}

// expand extends the i-th state of a table, whose link has the given number.
func (b *beamWorker) expand(table *dominanceTable, i int, number int32, stage int) {
	b.parent = table.states[i]
	if b.parent.bound <= b.threshold {
		b.number, b.stage, b.set = number, stage, table.set(i)
		b.extend(table.at(i)[0], table.at(i)[1:], b.parent.bound)
	}
}

func (b *beamWorker) improve(best link, cost int64) {
	b.found, b.best, b.cutoff, b.threshold = true, best, cost, b.duals.Threshold(cost)
}

// wayOn returns the shortest path from node v, without v itself.
func (b *beamWorker) wayOn(v int32) int64 {
	node := &b.graph.nodes[v]
	return b.back[v] - node.cost + b.duals.Price[node.job]
}

// extend tries each next job on the machine at node v, after any idle time, and
// then lets that machine stop. others holds the nodes of the machines that have not stopped.
func (b *beamWorker) extend(v int32, others []int32, bound int64) {
	g, view := b.graph, &b.search.view
	for sink := g.sink(); v != sink; {
		bound -= b.wayOn(v)
		successors, mustBalance := g.successors(v), v == 0 && view.unusedTime >= 0
		v = -1
		for _, w := range successors {
			if bound+b.back[w] > b.threshold {
				continue
			}
			if job := int(g.nodes[w].job); job == b.n {
				v = w
			} else if !b.set.Has(job) && (!mustBalance || view.balanced(w, others)) {
				b.place(w, others, bound+b.back[w])
			}
		}
		if v < 0 {
			return
		}
		bound += b.back[v]
		if b.layout.Idle {
			others, bound = b.waitTogether(v, others, bound)
			if bound > b.threshold || b.strandsAJob(v, others) {
				return
			}
		}
	}
	if len(others) > 0 {
		b.extend(others[0], others[1:], bound)
		return
	}
	copy(b.childSet, b.set)
	b.moveTo(v, nil)
	b.admit(state{cost: b.parent.cost, bound: bound, link: link{b.number, -1}}, b.stage)
}

// waitTogether keeps the other machines idle until the idle node v too, and
// returns their nodes with the new bound. Any schedule can give its jobs, in order
// of start, to the machine that is free first; so while that one waits, all do.
func (b *beamWorker) waitTogether(v int32, others []int32, bound int64) ([]int32, int64) {
	g, until := b.graph, b.graph.nodes[v].end
	b.waiting = append(b.waiting[:0], others...)
	moved := 0
	for ; moved < len(others) && g.nodes[others[moved]].end < until; moved++ {
		for u := others[moved]; u != v; {
			bound -= b.wayOn(u)
			u = g.idleSuccessor(u, int32(b.n))
			if u < 0 {
				return nil, starts.Unreachable
			}
			bound += b.back[u]
		}
		b.waiting[moved] = v
	}
	for i := moved; 0 < i && i < len(others) && g.nodes[others[i]].end == until && b.waiting[i] < v; i++ {
		b.waiting[i-moved], b.waiting[i] = b.waiting[i], v
	}
	return b.waiting, bound
}

// strandsAJob reports whether a job that must run can follow none of the nodes.
func (b *beamWorker) strandsAJob(v int32, others []int32) bool {
	for w, lost := range b.search.mustRun {
		lost &^= b.set[w] | b.reachable[int(v)*b.words+w]
		for _, u := range others {
			lost &^= b.reachable[int(u)*b.words+w]
		}
		if lost != 0 {
			return true
		}
	}
	return false
}

// place makes the child in which the first machine runs the job of node v.
func (b *beamWorker) place(v int32, others []int32, bound int64) {
	if table := b.tables[b.stage+1]; table != nil && bound > table.limit {
		b.dropped = min(b.dropped, bound)
		return
	}
	view := &b.search.view
	if !view.keepsPrecedence(v, b.set, others) {
		return
	}
	task := view.task(v)
	copy(b.childSet, b.set)
	b.childSet.Add(task.Job)
	b.moveTo(v, others)
	b.admit(state{cost: b.parent.cost + b.problem.Cost(task.Job, task.End), bound: bound, link: link{b.number, v}}, b.stage+1)
}

// moveTo sets the child's nodes: v among the others in order of time, then the sink.
func (b *beamWorker) moveTo(v int32, others []int32) {
	nodes, at := b.graph.nodes, b.childAt
	i := 0
	for ; i < len(others) && (nodes[others[i]].end < nodes[v].end || (nodes[others[i]].end == nodes[v].end && others[i] < v)); i++ {
		at[i] = others[i]
	}
	at[i] = v
	copy(at[i+1:], others[i:])
	for i = len(others) + 1; i < len(at); i++ {
		at[i] = b.graph.sink()
	}
}

// admit rejects the jobs that the child can no longer reach, and files it in the table of its stage.
func (b *beamWorker) admit(child state, stage int) {
	for w := range b.childSet {
		lost := ^b.childSet[w]
		for _, v := range b.childAt {
			lost &^= b.reachable[int(v)*b.words+w]
		}
		b.childSet[w] |= lost
		for ; lost != 0; lost &= lost - 1 {
			j := w*64 + bits.TrailingZeros64(lost)
			child.bound += b.duals.Leave[j] - b.duals.Price[j]
			if child.bound > b.threshold {
				return
			}
			child.cost += b.leaveCost(j)
			stage++
		}
		child.hash = mix(child.hash, b.childSet[w])
	}
	if stage == b.n {
		if child.cost < b.cutoff && !b.search.view.leavesAGap(child.link.via) {
			b.improve(child.link, child.cost)
		}
		return
	}
	for _, v := range b.childAt {
		child.hash = mix(child.hash, uint64(b.graph.nodes[v].end))
	}
	table, width := b.table(stage), b.search.width
	table.add(b.graph, child, b.childSet, b.childAt)
	// Each worker keeps half as much again as its even part of the beam.
	if part := min(width, 1+3*width/(2*len(b.search.workers))); len(table.states) > width+part {
		b.dropped = min(b.dropped, table.trim(part, &b.bounds))
		table.rehash()
	}
}

func mix(hash, word uint64) uint64 {
	high, low := bits.Mul64(hash^word^0x2545f4914f6cdd1d, 0x9e3779b97f4a7c15)
	return high ^ low
}

func (b *beamWorker) table(stage int) *dominanceTable {
	if b.tables[stage] == nil {
		table := &dominanceTable{}
		if last := len(b.unused) - 1; last >= 0 {
			table, b.unused = b.unused[last], b.unused[:last]
		}
		table.reset(b.words, len(b.childAt))
		b.tables[stage] = table
	}
	return b.tables[stage]
}

func (b *beamWorker) recycle(stage int) {
	b.unused, b.tables[stage] = append(b.unused, b.tables[stage]), nil
}
