package shopnet

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// A Beam configures one pass of [Network.BeamSearch].
type Beam struct {
	// Width is how many partial schedules to keep for each number of jobs, as far as memory allows.
	Width     int
	Foresight Foresight
	// LeastRise, if positive, ends the pass as soon as it has dropped a state that keeps its rise below this.
	LeastRise float64
}

// An Outcome is that of one pass.
type Outcome struct {
	// Schedule is the best one found below the cutoff, or nil.
	Schedule *model.Schedule
	// Rise is how far the pass alone lifted the bound above the dual's value.
	Rise float64
	// States counts the partial schedules that were extended, and Work the steps
	// that this took, in the unit of [Network.Size].
	States int64
	Work   float64
	// MemoryLimited says that memory did not allow the width asked for.
	MemoryLimited bool
}

// What the steps of a beam search take, in arcs of an evaluation, as measured.
const (
	workPerState = 400
	workPerTry   = 40
	workPerChild = 600
)

// BeamSearch is a dynamic programme over sets of jobs, on a network in the second form.
// A state's bound is its priced cost plus the graph's shortest ways on. If the beam is wide
// enough it closes the network; otherwise it is a heuristic, and the least bound that it dropped still holds.
//
// After each pass, next says how to make another, or returns a width of zero. It may call Cut.
func (n *Network) BeamSearch(ctx context.Context, beam Beam, bytes int64, next func(Outcome) Beam) {
	w := borrowWorkspace()
	defer w.giveBack()
	w.ramps.build(n)
	slack := n.settle(w)
	if n.Closed() {
		return
	}
	s := newSearch(n, w)
	s.lookahead = newLookahead(n, w, slack)
	var extend func()
	if n.linked && n.pool == nil && !n.onlyOrdered() {
		extend = newStartOrder(s).extend
	} else if follower := newArcFollower(ctx, s, slack, bytes); follower != nil {
		extend = follower.extend
	} else {
		return
	}
	perState := int64(12*n.n + 2*layerSurplus*(120+8*s.shape.words+16*s.shape.machines+8*s.shape.jobs))
	for beam.Width > 0 && !n.Closed() && ctx.Err() == nil {
		s.shape.width = max(1, min(beam.Width, int(bytes/perState)))
		s.lookahead.adopt(beam.Foresight)
		outcome := s.pass(ctx, extend, beam.LeastRise)
		outcome.Schedule, outcome.Work, outcome.MemoryLimited = s.schedule(), s.work, s.shape.width < beam.Width
		beam = next(outcome)
	}
}

func (s *search) pass(ctx context.Context, extend func(), leastRise float64) (outcome Outcome) {
	dropped := math.Inf(1)
	for s.begin(); len(s.next.states) > 0; {
		s.next.trim()
		if dropped = min(dropped, s.next.dropped); leastRise > 0 && dropped < s.value+leastRise {
			return outcome
		}
		s.current, s.next = s.next, s.current
		s.next.reset(&s.shape)
		for i := range s.current.states {
			if ctx.Err() != nil { // one state may try every start of the network
				return outcome
			}
			if s.current.states[i].bound <= s.threshold {
				s.load(i)
				extend()
				outcome.States++
				s.work += workPerState
			}
		}
	}
	s.raise(dropped, s.multipliers)
	outcome.Rise = min(dropped, float64(s.cutoff)) - s.value
	return outcome
}

// A search is one run of the beam search.
type search struct {
	*Network
	w             *workspace
	shape         layer
	current, next *layer
	threshold     float64
	lookahead     *lookahead
	work          float64
	compulsory    container.BitSet
	// machines lists the source of each, by class; peers gives the machines of each one's class.
	machines []int32
	peers    []span
	best     int32 // the trail of the best schedule, or −1

	// The state in hand, with its place among the trails, and the one being made from it.
	parent        state
	place         int32
	set, childSet container.BitSet
	at, childAt   []position
	ends          []int64
}

func newSearch(n *Network, w *workspace) *search {
	s := &search{Network: n, w: w, current: &w.layers[0], next: &w.layers[1]}
	s.compulsory, s.set, s.childSet = container.NewBitSet(n.n), container.NewBitSet(n.n), container.NewBitSet(n.n)
	for j := range n.n {
		if n.compulsory(j) {
			s.compulsory.Add(j)
		}
	}
	classes := make([]span, len(n.classes))
	for i, source := range n.sources {
		if classes[source.class].empty() {
			classes[source.class].lo = int32(len(s.machines))
		}
		s.machines = append(s.machines, slices.Repeat([]int32{int32(i)}, len(source.machines))...)
		classes[source.class].hi = int32(len(s.machines))
	}
	for _, source := range s.machines {
		s.peers = append(s.peers, classes[n.sources[source].class])
	}
	s.at, s.childAt = make([]position, len(s.machines)), make([]position, len(s.machines))
	s.shape = layer{words: len(s.set), machines: len(s.machines)}
	return s
}

func (s *search) classOf(machine int) *class { return &s.classes[s.sources[s.machines[machine]].class] }

func (s *search) begin() {
	s.threshold, s.best, s.work = s.Network.threshold(s.cutoff), -1, 0
	clear(s.set)
	root := state{priced: s.value, bound: s.value, trail: trail{parent: -1}}
	for k, i := range s.machines {
		s.at[k] = position{s.sources[i].family, s.sources[i].slot, s.graph.sources[i], -1 - i}
		root.priced -= s.w.sourceValues[i]
	}
	s.w.trails = s.w.trails[:0]
	s.next.reset(&s.shape)
	s.next.add(&root, s.set, s.at, make([]int64, s.shape.jobs))
}

// load takes up a state, and keeps the schedule that rejects all its other jobs if that is the best so far.
func (s *search) load(i int) {
	s.parent, s.place = s.current.states[i], int32(len(s.w.trails))
	s.w.trails = append(s.w.trails, s.parent.trail)
	copy(s.set, s.current.set(i))
	copy(s.at, s.current.at(i))
	if s.ends = s.current.endsOf(i); !s.set.Contains(s.compulsory) {
		return
	}
	cost := s.parent.cost
	for j := range s.n {
		if !s.set.Has(j) {
			cost += s.Jobs[j].Reject
		}
	}
	if cost < s.cutoff {
		s.cutoff, s.best, s.threshold = cost, s.place, s.Network.threshold(cost)
	}
}

// child fills in the child that runs a start on a machine, but for its bound, and sorts that machine among its like.
func (s *search) child(machine int, start, node int32, priced float64) state {
	a, from := &s.lanes[s.starts.lane[start]], s.at[machine]
	slot := s.starts.slot[start]
	s.work += workPerChild
	end := s.end(a, slot)
	_, setupCost := s.setup(from.family, a)
	copy(s.childSet, s.set)
	s.childSet.Add(int(a.job))
	copy(s.childAt, s.at)
	s.childAt[machine] = position{a.family, slot + a.length, node, start}
	key := uint64(0)
	for _, word := range s.childSet {
		key = hash(key ^ word)
	}
	for k := range s.childAt {
		for i := k; i > int(s.peers[k].lo) && s.childAt[i].before(s.childAt[i-1]); i-- {
			s.childAt[i], s.childAt[i-1] = s.childAt[i-1], s.childAt[i]
		}
	}
	for _, p := range s.childAt {
		key = key*0x100000001b3 + uint64(p.family)
	}
	return state{
		cost: s.parent.cost + setupCost + s.Cost(int(a.job), end), tie: s.parent.tie + s.tie(a.job, end),
		priced: priced, key: hash(key), trail: trail{s.place, start, from.last},
	}
}

func (p position) before(q position) bool {
	return p.family < q.family || (p.family == q.family && p.slot < q.slot)
}

// path lists the trails that lead to one, the last first.
func (s *search) path(place int32, path []trail) []trail {
	for t := s.w.trails[place]; t.parent >= 0; t = s.w.trails[t.parent] {
		path = append(path, t)
	}
	return path
}

func (s *search) task(start int32) model.Task {
	a, slot := &s.lanes[s.starts.lane[start]], s.starts.slot[start]
	return model.Task{Job: int(a.job), Start: s.classes[a.class].clock[slot], End: s.end(a, slot)}
}

func (s *search) schedule() *model.Schedule {
	if s.best < 0 {
		return nil
	}
	schedule, placed := &model.Schedule{}, make([]bool, s.n)
	machineOf, used := map[int32]int{}, make([]int, len(s.sources))
	for _, t := range slices.Backward(s.path(s.best, nil)) {
		task := s.task(t.start)
		if task.Machine = machineOf[t.after]; t.after < 0 {
			task.Machine = s.sources[-1-t.after].machines[used[-1-t.after]]
			used[-1-t.after]++
		}
		machineOf[t.start], placed[task.Job], schedule.Tasks = task.Machine, true, append(schedule.Tasks, task)
	}
	for j := range placed {
		if !placed[j] {
			schedule.Rejected = append(schedule.Rejected, j)
		}
	}
	if s.pool != nil {
		schedule.AssignMachines(s.Instance)
	}
	return schedule
}

// onlyOrdered reports whether the links do no more than order the jobs of one machine.
func (l *layout) onlyOrdered() bool { return l.sequenced && !l.Shop.Features.Has(model.Resources) }
