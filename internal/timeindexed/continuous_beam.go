package timeindexed

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed/piecewise"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
)

// A SequenceResult is the outcome of [Continuous.BeamSearch].
type SequenceResult struct {
	// BeamResult has no Schedule.
	BeamResult
	// Sequences holds each machine's jobs in the best schedule found below the cutoff, or is nil.
	Sequences [][]int
}

// BeamSearch is as [Arcs.BeamSearch], forwards and on one thread. Where waiting may pay, the
// last block of jobs on a machine has no time yet, so a state has a range of times at which each
// machine may be free, and a cost that is linear over it. The caller must time the
// sequences, which then cost at most the network's new cutoff.
func (c *Continuous) BeamSearch(ctx context.Context, width int, cutoff int64) (result SequenceResult) {
	w := borrowWorkspace()
	defer w.giveBack()
	tolerance := dualTolerance
	if width > narrowBeam {
		tolerance = beamTolerance
	}
	value, open := c.settle(ctx, &w.labels, tolerance)
	if !open {
		result.Bound, result.MemoryLimited = c.Bound(), !c.Closed()
		return result
	}
	b := newTimedBeam(c, &w.labels, width, cutoff)
	result.MemoryLimited = b.width < width
	b.addRoot(value)
	for b.placed = 0; b.placed < c.n && len(b.next.states) > 0; b.placed++ {
		b.thin(b.width)
		b.stage, b.next = b.next, b.stage
		b.next.reset()
		for i := range b.stage.states {
			if i%statesPerPoll == 0 && ctx.Err() != nil {
				result.Bound = c.Bound()
				return result
			}
			b.expand(i)
		}
		result.States += int64(len(b.stage.states))
	}
	if b.cutoff < cutoff {
		result.Sequences = b.sequences()
		c.SetCutoff(b.cutoff)
	}
	result.Bound = min(b.cutoff, c.duals.Ceil(b.dropped))
	c.raise(beamSearchBound, result.Bound)
	return result
}

const (
	statesPerPoll = 1024
	// narrowBeam is the width up to which finer labels would take longer than the search.
	narrowBeam = 256
	// overflow is how many times its width a stage may hold before it is thinned.
	overflow = 3
)

// A timedBeam is one beam search on a [Continuous].
type timedBeam struct {
	*Continuous
	labels *piecewise.Labels
	width  int
	// inOrder says that jobs are placed in the order of their starts, each on the machine that is free first.
	inOrder   bool
	lastStart []int64 // by job
	urgent    []int   // the jobs, by lastStart

	cutoff, threshold, dropped int64 // as in a [beamWorker]
	best                       placement
	links                      []placement // of every state that was extended
	stage, next, spare         *timedStage
	placed                     int // the jobs of each state in stage
	order                      []stateKey
	bounds                     []int64

	// The state being extended: its jobs, and the two others that must start soonest.
	set   container.BitSet
	first [2]int
	child []timedMachine
}

func newTimedBeam(c *Continuous, labels *piecewise.Labels, width int, cutoff int64) *timedBeam {
	const linkBytes, stateBytes, machineBytes = 24, 96, 48
	perWidth := int64(linkBytes*c.n + 3*(overflow+1)*(stateBytes+8*c.words+machineBytes*c.machines()))
	b := &timedBeam{
		Continuous: c, labels: labels, width: max(1, min(width, int(budget.BeamStates.PerThread(c.memory, c.searches)/perWidth))),
		inOrder: c.machines() == 1 || c.problem.Has(problem.NoGainByWaiting),
		cutoff:  cutoff, threshold: c.duals.Threshold(cutoff), dropped: starts.Unreachable,
	}
	for _, stage := range []**timedStage{&b.stage, &b.next, &b.spare} {
		*stage = &timedStage{words: c.words, perState: c.machines(), limit: starts.Dead}
	}
	_, b.lastStart = c.graph.Starts()
	b.urgent = container.OrderBy(c.n, func(j int) int64 { return b.lastStart[j] })
	return b
}

func (b *timedBeam) addRoot(bound int64) {
	var machines []timedMachine
	for k, ready := range b.problem.Ready {
		_, _, rest := b.labels.Next(b.graph.Start(), ready)
		machines = append(machines, timedMachine{free: piecewise.Piece{First: ready, Last: ready}, bound: rest, node: b.graph.Start(), number: int32(k)})
	}
	sortMachines(machines)
	root := timedState{bound: bound, link: placement{parent: -1}}
	for _, job := range b.problem.Jobs {
		root.weight += float64(job.Late)
	}
	b.next.add(root, make(container.BitSet, b.words), machines)
}

func (b *timedBeam) expand(i int) {
	state := b.stage.states[i]
	if state.bound > b.threshold {
		return
	}
	b.links, b.set, b.first = append(b.links, state.link), b.stage.set(i), [2]int{-1, -1}
	for _, j := range b.urgent {
		if b.set.Has(j) {
			continue
		}
		if b.first[0] >= 0 {
			b.first[1] = j
			break
		}
		b.first[0] = j
	}
	machines := b.stage.at(i)
	b.extend(state, machines[0], machines, 0)
}

// extend tries each way on for a machine, which stands for the k-th of the state. Those before it have stopped.
func (b *timedBeam) extend(state timedState, m timedMachine, machines []timedMachine, k int) {
	g := b.graph
	state.bound -= m.bound
	m.bound = 0
	for _, a := range g.Leaving(m.node) {
		if a.First > m.free.Last {
			return
		}
		on := m
		switch on.free, on.node = m.free.On(a.First, a.Last), a.To; {
		case on.free.Empty():
		case a.To < g.Idle():
			if !b.set.Has(int(a.To)) {
				b.place(state, on, machines, k)
			}
		case a.To == g.Idle():
			// A block that gains by ending later is not followed by idle time before it must be.
			t := on.free.Cheapest()
			cost := on.free.At(t)
			if rest := b.labels.Rest[a.To].At(t); rest <= b.threshold-state.bound-cost {
				on.free = waiting(t+1, cost)
				b.extend(state, on, machines, k)
			}
		case !b.inOrder && k+1 < len(machines) && machines[k+1].node != g.Stop():
			on.bound = on.free.At(on.free.Cheapest())
			on.free = waiting(stopped, on.bound)
			rest, changed := state, slices.Clone(machines)
			if rest.bound, changed[k] = state.bound+on.bound, on; rest.bound <= b.threshold {
				b.extend(rest, changed[k+1], changed, k+1)
			}
		}
	}
}

// place starts the job of m.node at the times of m.free, on either side of its due date.
// The state's bound lacks that machine.
func (b *timedBeam) place(state timedState, m timedMachine, machines []timedMachine, k int) {
	j := int(m.node)
	if b.inOrder && !b.set[:container.Words(b.n)].Contains(b.canonical.Precedence.Before[j]) {
		return
	}
	job := b.graph.Jobs[j]
	for _, cost := range job.Cost(b.duals.Price[j]) {
		begins := m.free.On(cost.First, cost.Last)
		if begins.Empty() {
			continue
		}
		begins, bound := b.labels.Rest[j].Within(begins, b.threshold-state.bound)
		if bound == piecewise.Never {
			continue
		}
		child := state
		child.bound, child.link = state.bound+bound, placement{int32(len(b.links) - 1), m.node, m.number}
		b.child = append(b.child[:0], machines...)
		b.child[k] = timedMachine{free: begins.Plus(cost).Later(job.Length), bound: bound, node: m.node, number: m.number}
		if !b.inOrder || b.waitUntil(&child, begins.First) {
			b.admit(child, j)
		}
	}
}

// waitUntil keeps the child's other machines idle until a job has started, and reports whether it may still beat the cutoff.
func (b *timedBeam) waitUntil(child *timedState, start int64) bool {
	for k := 1; k < len(b.child) && b.child[k].free.First < start; k++ {
		m := &b.child[k]
		cost, rest := m.free.At(m.free.First), b.labels.Rest[b.graph.Idle()].At(start-1)
		if rest == piecewise.Never {
			return false
		}
		child.bound += cost + rest - m.bound
		m.free, m.bound, m.node = waiting(start, cost), cost+rest, b.graph.Idle()
	}
	return child.bound <= b.threshold
}

// admit files the child in which job j has been placed.
func (b *timedBeam) admit(child timedState, j int) {
	if b.placed+1 == b.n {
		cost := b.duals.Set(b.multipliers, nil)
		for _, m := range b.child {
			cost += m.free.At(m.free.Cheapest())
		}
		if cost <= b.threshold {
			b.best, b.cutoff = child.link, b.duals.Ceil(cost)
			b.threshold = b.duals.Threshold(b.cutoff)
		}
		return
	}
	sortMachines(b.child)
	urgent := b.first[container.Count(b.first[0] == j)]
	switch {
	case b.lastStart[urgent] < b.child[0].free.First:
	case child.bound > b.next.limit:
		b.dropped = min(b.dropped, child.bound)
	default:
		child.hash, child.weight = child.hash^mix(0, uint64(j)), child.weight-float64(b.problem.Jobs[j].Late)
		b.next.add(child, b.set, b.child)
		b.next.set(len(b.next.states) - 1).Add(j)
		if len(b.next.states) > overflow*b.width {
			b.thin(b.width)
		}
	}
}

func (b *timedBeam) sequences() [][]int {
	sequences := make([][]int, b.machines())
	for l := b.best; l.parent >= 0; l = b.links[l.parent] {
		sequences[l.machine] = append(sequences[l.machine], int(l.job))
	}
	for _, sequence := range sequences {
		slices.Reverse(sequence)
	}
	return sequences
}
