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

// A round's steps are shared out in these ratios, which were tuned on random families.
const (
	stepsPerSlot   = 2000       // the master sequence has at most a slot for so many
	stepsPerCell   = 100        // the recursion a cell, so that it can run this often
	maxCells       = 30_000_000 // beyond which one recursion takes too long
	rootBeamShare  = 10         // the root's beam search has one step in so many
	nodeBeamShare  = 10         // a node's has that part of the root's,
	nodeBeamSteps  = 2_000_000  // and no more than this
	stepsPerLabel  = 50         // at each slot and on each machine
	enoughFixing   = 0.7        // the dual is solved again if fixing leaves less of the domain
	maxCountedJobs = 10_000     // more jobs earn no more steps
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
	t := &tree{run: a.Run, jobs: a.jobs, ready: a.ready, offer: a.offer, labelBytes: budget.LateJobsLabels.PerThread(a.Memory, a.Threads), worst: 1}
	recursionBytes := budget.LateJobsRecursion.PerThread(a.Memory, a.Threads)
	steps := min(a.effort*(stepsPerEffort+stepsPerJob*min(int64(len(a.jobs)), maxCountedJobs)), model.Infinity/int64(a.Threads))
	t.steps.Store(steps * int64(a.Threads))
	slots := masterSequence(a.jobs, int(min(steps/stepsPerSlot, recursionBytes/(8*slotBytes)+int64(4*len(a.jobs)))), a.Done)
	if slots == nil {
		return nil, t
	}
	root := &node{domain: domain{slots: slots}}
	for i, j := range a.jobs {
		worth := price * float64(j.Length)
		if a.multipliers != nil {
			worth = a.multipliers[i]
		}
		root.skip = append(root.skip, j.Reject)
		root.multipliers = append(root.multipliers, min(worth, float64(j.Reject)))
		t.worst += j.Jump
		if j.Reject < model.Infinity {
			t.worst += j.Reject
		}
	}
	t.maxCells = max(int64(4*len(slots)), min(steps/stepsPerCell, recursionBytes/cellBytes, maxCells))
	t.labelSteps = steps / rootBeamShare
	return root, t
}

func (t *tree) explore(root *node) {
	spaces := make([]search.Space[*node], t.run.Threads)
	for i := range spaces {
		spaces[i] = &treeSpace{tree: t, beam: beamSearch{paths: &paths{jobs: t.jobs, ready: t.ready}}}
	}
	t.held.Store(root.bytes())
	open := budget.LateJobsOpenList.Of(t.run.Memory)
	waiting := open + budget.LateJobsDives.Of(t.run.Memory)
	search.Explore(t.run, search.Node[*node]{State: root, Bound: t.run.Bound()}, search.Options{
		BestFirst: true, Memory: open,
		Interrupt: func() bool { return t.steps.Load() < 0 || t.held.Load() > waiting },
	}, spaces...)
}

// A tree is what the threads of one search share.
type tree struct {
	run                              *search.Run
	jobs                             []job
	ready                            []int64
	offer                            func(plan)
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
	beam  beamSearch
	usage usage
}

func (s *treeSpace) Release(n *node)   { s.held.Add(-n.bytes()) }
func (*treeSpace) Bytes(n *node) int64 { return n.bytes() }
func (s *treeSpace) cutoff() int64     { return min(s.run.Cutoff(), s.worst) }

// Expand alternates between raising the bound and fixing, for as long as the
// domain shrinks well, then tries to finish by a beam search, and only then branches.
func (s *treeSpace) Expand(parent search.Node[*node], children []search.Node[*node]) []search.Node[*node] {
	s.run.AddNodes(1)
	n, bound, paths := parent.State, parent.Bound, s.beam.paths
	inherited := slices.Clone(n.multipliers)
	paths.use(&n.domain, s.maxCells)
	for before := math.MaxFloat64; paths.size() < enoughFixing*before; {
		before = paths.size()
		bound = max(bound, s.solveDual(n))
		if bound >= s.cutoff() || s.run.Done() {
			return children
		}
		paths.fix(n.multipliers, s.cutoff())
		paths.use(&n.domain, s.maxCells)
	}
	steps := min(s.labelSteps/nodeBeamShare, nodeBeamSteps)
	if n.depth == 0 {
		steps = s.labelSteps
	} else if s.usage.decided(&n.domain) {
		// With the jobs chosen, multipliers of 0 are optimal unless they cannot fit,
		// and tell a beam nothing. Those from before the choice still price machine time.
		for _, slot := range n.slots {
			n.multipliers[slot.job] = inherited[slot.job]
		}
		paths.fix(n.multipliers, s.cutoff())
		paths.use(&n.domain, s.maxCells)
		steps = max(steps, s.labelSteps>>(2*n.decided))
		n.decided++
	}
	bound = max(bound, s.searchBeam(n, steps))
	if bound >= s.cutoff() || s.run.Done() {
		return children
	}
	for _, d := range s.usage.branch(s.jobs, &n.domain) {
		child := &node{d, slices.Clone(n.multipliers), n.depth + 1, n.decided}
		s.held.Add(child.bytes())
		children = append(children, search.Node[*node]{State: child, Bound: bound})
	}
	return children
}

// searchBeam searches the domain, offers what it finds and returns the bound that it proves.
func (s *treeSpace) searchBeam(n *node, steps int64) int64 {
	// Beside its set and times, a label may leave a step of the trail at each slot.
	machines, slots := int64(len(s.ready)), int64(len(n.slots)+1)
	width := min(steps/(stepsPerLabel*machines*slots), s.labelBytes/(machines*(32*slots+16*(machines+int64(len(s.jobs))/64+8))))
	tasks, found, bound := s.beam.run(n.multipliers, s.cutoff(), int(max(2, width)), s.run.Done)
	s.steps.Add(-s.beam.steps)
	s.beam.steps = 0
	if found {
		s.offer(planOfStarts(tasks, s.ready))
	}
	return bound
}
