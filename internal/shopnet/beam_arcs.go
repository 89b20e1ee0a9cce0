package shopnet

import (
	"context"
	"math"

	"github.com/takt-solver/takt/internal/container"
)

// An arcFollower extends a state along the graph's arcs, on the machine that is free first.
// It serves where a machine's sequence alone decides whether a job can start.
type arcFollower struct {
	*search
	// rest is the least priced cost of going on from each machine's node.
	rest []float64
	// missing holds the jobs that must run, and that no other machine than the one in hand can still reach.
	missing container.BitSet
	// secondFree is when the first of those other machines is free.
	secondFree int64
}

// newArcFollower returns nil if memory or ctx does not allow the labels.
func newArcFollower(ctx context.Context, s *search, slack float64, bytes int64) *arcFollower {
	m, g, words := s.memory, s.graph, s.shape.words
	if m == nil {
		m = emptyNeighbourhoods(s.n)
	}
	if !s.labelWithMemory(ctx, s.w, m, slack, int(bytes/32)+len(g.start)) {
		return nil
	}
	s.w.reach = container.Resize(s.w.reach, words*len(g.start))
	clear(s.w.reach)
	f := &arcFollower{search: s, rest: make([]float64, len(s.machines)), missing: container.NewBitSet(s.n)}
	for v := range int32(len(g.start)) {
		reach := f.reach(v)
		for _, to := range g.next[g.first[v]:g.first[v+1]] {
			reach.Unite(f.reach(to))
		}
		if i := g.start[v]; i != 0 {
			reach.Add(int(s.lanes[s.starts.lane[i]].job))
		}
	}
	return f
}

// reach returns the jobs on the ways on from a node, its own included.
func (f *arcFollower) reach(v int32) container.BitSet {
	return f.w.reach[int(v)*f.shape.words:][:f.shape.words]
}

func (f *arcFollower) extend() {
	bound := f.parent.priced
	for k, p := range f.at {
		f.rest[k] = f.w.labels.least(p.node, f.parent.seen)
		bound += f.rest[k]
	}
	for bound <= f.threshold {
		machine := f.firstFree()
		if machine < 0 {
			return
		}
		others := f.parent.priced
		f.secondFree = math.MaxInt64
		for i := range f.missing {
			f.missing[i] = f.compulsory[i] &^ f.set[i]
		}
		for k, p := range f.at {
			if k != machine && p.node != 0 {
				others, f.secondFree = others+f.rest[k], min(f.secondFree, f.classOf(k).clock[p.slot])
				for i, word := range f.reach(p.node) {
					f.missing[i] &^= word
				}
			}
		}
		if stops := f.follow(machine, f.at[machine].node, 0, others); !stops || !f.reach(0).Contains(f.missing) {
			return
		}
		f.at[machine], bound = position{family: -1, last: f.at[machine].last}, others
	}
}

func (f *arcFollower) firstFree() int {
	first, time := -1, int64(math.MaxInt64)
	for k, p := range f.at {
		if p.node != 0 && f.classOf(k).clock[p.slot] < time {
			first, time = k, f.classOf(k).clock[p.slot]
		}
	}
	return first
}

// follow adds a child for each start that a node leads to, directly or after waiting,
// and reports whether it leads to the sink. The bound so far, but for this machine, is others.
func (f *arcFollower) follow(machine int, v int32, paid, others float64) (stops bool) {
	g := f.graph
	for waiting := v; waiting != 0; {
		v, waiting = waiting, 0
		f.work += workPerTry * float64(g.first[v+1]-g.first[v])
		for arc := g.first[v]; arc < g.first[v+1]; arc++ {
			to, toll := g.next[arc], g.tollOf(arc)
			switch start := g.start[to]; {
			case others+paid+toll+f.w.back[to] > f.threshold:
			case to == 0:
				stops = true
			case start != 0:
				f.run(machine, start, to, paid+toll+f.w.price[start], others)
			case waiting == 0 && toll == 0:
				waiting = to
			default:
				f.follow(machine, to, paid+toll, others)
			}
		}
	}
	return stops
}

func (f *arcFollower) run(machine int, start, node int32, price, others float64) {
	job := f.lanes[f.starts.lane[start]].job
	if f.set.Has(int(job)) || (f.ancestors != nil && !f.set.Contains(f.ancestors[job])) {
		return
	}
	seen := f.parent.seen | f.w.labels.passage[start].bit
	bound := others + price + f.w.labels.least(node, seen)
	if bound > f.threshold || !f.reach(node).Contains(f.missing) || (f.pool != nil && f.overdrawsPool(machine, start)) || !f.next.admits(bound, bound) {
		return
	}
	copy(f.childSet, f.set)
	f.childSet.Add(int(job))
	rank := bound + f.lookahead.estimate(f.childSet, min(f.secondFree, f.task(start).End))
	if !f.next.admits(bound, rank) {
		return
	}
	child := f.child(machine, start, node, f.parent.priced+price)
	child.bound, child.rank, child.seen = bound, rank, seen
	f.next.add(&child, f.childSet, f.childAt, nil)
}

// overdrawsPool reports whether a start runs through a fall in capacity that as many others do as there is room for.
// Machines never wait and the one in hand is free first, so each other is busy from that start to its own slot.
func (f *arcFollower) overdrawsPool(machine int, start int32) bool {
	task := f.task(start)
	for i := range f.rows {
		r, running := &f.rows[i], 1.0
		if task.Start > r.from || task.End <= r.from {
			continue
		}
		for k, p := range f.at {
			if k != machine && p.last > 0 && f.task(p.last).End > r.from {
				running++
			}
		}
		if running > r.limit {
			return true
		}
	}
	return false
}
