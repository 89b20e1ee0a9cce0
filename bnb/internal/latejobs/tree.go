package latejobs

import (
	"math"
	"slices"
	"sync/atomic"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/model"
)

// A step of the tree is about one cell of the recursion.
const (
	stepsPerEffort = 50_000_000
	stepsPerJob    = 50_000
	slotBytes      = 32
	cellBytes      = 48 // in the recursion's arrays, with the slack of their growth
)

// branch searches the master sequence until it is exhausted or the round's
// steps are spent. Price is a guess at what a unit of machine time is worth.
func (a *attempt) branch(price float64) {
	if root, t := a.newTree(price); root != nil {
		t.explore(root)
		a.multipliers = root.multipliers
	}
}

// newTree returns no root if the master sequence is too long for the round.
func (a *attempt) newTree(price float64) (*node, *tree) {
	t := &tree{attempt: a, labelBytes: budget.LateJobsLabels.PerThread(a.Memory, a.Threads), worst: 1}
	recursionBytes := budget.LateJobsRecursion.PerThread(a.Memory, a.Threads)
	steps := min(a.effort*(stepsPerEffort+stepsPerJob*min(int64(len(a.jobs)), 10_000)), model.Infinity/int64(a.Threads))
	t.steps.Store(steps * int64(a.Threads))
	slots := masterSequence(a.jobs, int(min(steps/2000, recursionBytes/(8*slotBytes)+int64(4*len(a.jobs)))), a.Done)
	if slots == nil {
		return nil, t
	}
	root := &node{domain: domain{slots: slots}}
	for i, j := range a.jobs {
		worth := price * float64(j.length)
		if a.multipliers != nil {
			worth = a.multipliers[i]
		}
		root.skip = append(root.skip, j.skipCost)
		root.multipliers = append(root.multipliers, min(worth, float64(j.skipCost)))
		if t.worst += j.lateCost; j.skipCost < model.Infinity {
			t.worst += j.skipCost
		}
	}
	t.maxCells = max(int64(4*len(slots)), min(steps/100, recursionBytes/cellBytes, 30_000_000))
	t.labelSteps = steps / 10
	return root, t
}

func (t *tree) explore(root *node) {
	spaces := make([]search.Space[*node], t.Threads)
	for i := range spaces {
		spaces[i] = &treeSpace{tree: t, sweep: sweep{paths: &paths{jobs: t.jobs, ready: t.ready}}}
	}
	t.held.Store(root.bytes())
	open := budget.LateJobsOpenList.Of(t.Memory)
	waiting := open + budget.LateJobsDives.Of(t.Memory)
	search.Explore(t.Run, search.Node[*node]{State: root, Bound: t.Bound()}, search.Options{
		BestFirst: true, Memory: open,
		Interrupt: func() bool { return t.steps.Load() < 0 || t.held.Load() > waiting },
	}, spaces...)
}

// A tree is what the threads of one search share.
type tree struct {
	*attempt
	worst                            int64 // more than any schedule costs
	labelBytes, maxCells, labelSteps int64 // for each thread
	steps, held                      atomic.Int64
}

type node struct {
	domain
	multipliers []float64
	depth       int
	decided     int // how many of its ancestors had all the jobs chosen
}

func (n *node) bytes() int64 { return int64(slotBytes*cap(n.slots) + 16*len(n.skip) + 100) }

type treeSpace struct {
	*tree
	sweep sweep
	usage usage
}

func (s *treeSpace) Release(n *node)   { s.held.Add(-n.bytes()) }
func (*treeSpace) Bytes(n *node) int64 { return n.bytes() }
func (s *treeSpace) cutoff() int64     { return min(s.Cutoff(), s.worst) }

// Expand alternates between raising the bound and fixing, for as long as the
// domain shrinks well, then tries to finish by a sweep, and only then branches.
func (s *treeSpace) Expand(parent search.Node[*node], children []search.Node[*node]) []search.Node[*node] {
	s.AddNodes(1)
	n, bound, paths := parent.State, parent.Bound, s.sweep.paths
	inherited := slices.Clone(n.multipliers)
	paths.use(&n.domain, s.maxCells)
	for before := math.MaxFloat64; paths.size() < 0.7*before; {
		before = paths.size()
		if bound = max(bound, s.climb(n)); bound >= s.cutoff() || s.Done() {
			return children
		}
		paths.fix(n.multipliers, s.cutoff())
		paths.use(&n.domain, s.maxCells)
	}
	steps := min(s.labelSteps/10, 2_000_000)
	if n.depth == 0 {
		steps = s.labelSteps
	} else if s.usage.decided(&n.domain) {
		// With the jobs chosen, multipliers of 0 are optimal unless they cannot fit,
		// and tell a sweep nothing. Those from before the choice still price machine time.
		for _, slot := range n.slots {
			n.multipliers[slot.job] = inherited[slot.job]
		}
		paths.fix(n.multipliers, s.cutoff())
		paths.use(&n.domain, s.maxCells)
		steps = max(steps, s.labelSteps>>(2*n.decided))
		n.decided++
	}
	if bound = max(bound, s.finish(n, steps)); bound >= s.cutoff() || s.Done() {
		return children
	}
	for _, d := range s.usage.split(s.jobs, &n.domain) {
		child := &node{d, slices.Clone(n.multipliers), n.depth + 1, n.decided}
		s.held.Add(child.bytes())
		children = append(children, search.Node[*node]{State: child, Bound: bound})
	}
	return children
}

// finish sweeps the domain, offers what it finds and returns the bound that it proves.
func (s *treeSpace) finish(n *node, steps int64) int64 {
	// A label takes some 50 steps at each slot and on each machine, and may leave a step of the trail.
	machines, slots := int64(len(s.ready)), int64(len(n.slots)+1)
	width := min(steps/(50*machines*slots), s.labelBytes/(machines*(32*slots+16*(machines+int64(len(s.jobs))/64+8))))
	tasks, found, bound := s.sweep.run(n.multipliers, s.cutoff(), int(max(2, width)), s.Done)
	s.steps.Add(-s.sweep.steps)
	if s.sweep.steps = 0; found {
		s.offer(planOfStarts(tasks, s.ready))
	}
	return bound
}
