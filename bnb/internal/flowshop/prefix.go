package flowshop

import (
	"fmt"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// InterchangeRule is the name under which a [Tree] counts the nodes that its dominance rule discards.
const InterchangeRule = "shop-interchange"

// A Tree is the search of Abdul-Razaq 1987, section 7.6.
// It sequences the machine with less
// work from its outer end: A from the start or, as the inverse problem, B from the finish.
type Tree struct {
	// Bounds are computed at each node in turn, until one prunes it.
	Bounds []relax.Relaxation
	// Interchange discards a prefix that is no better than with its last two jobs swapped.
	Interchange bool
	BestFirst   bool
}

// Search improves on the run's incumbent, if it has one, until that is proven optimal.
func (t Tree) Search(run *search.Run) {
	s := newShop(run)
	spaces := make([]search.Space[*prefix], run.Threads)
	workers := make([]*prefixSpace, run.Threads)
	for i := range spaces {
		workers[i] = &prefixSpace{Tree: t, shop: s, side: s.lighterSide(), rest: model.Instance{Objective: model.Makespan}}
		spaces[i] = workers[i]
	}
	root := &prefix{warm: make([]any, len(t.Bounds))}
	bound := workers[0].bound(root, workers[0].waiting(root), 0, root.warm)
	run.Raise(bound)
	options := search.Options{BestFirst: t.BestFirst, Memory: budget.TreeOpenList.Of(run.Memory)}
	search.Explore(run, search.Node[*prefix]{State: root, Bound: bound}, options, spaces...)
	for _, worker := range workers {
		if t.Interchange {
			run.AddPruned(InterchangeRule, worker.dominated)
		}
		run.AddPruned("bound", worker.bounded)
	}
}

func (s *shop) lighterSide() int {
	if s.work[sideA] > s.work[sideB] {
		return sideB
	}
	return sideA
}

type prefix struct {
	jobs []int
	warm []any // for each bound
}

type prefixSpace struct {
	Tree
	*shop
	side               int
	profile, swapped   profile
	rest               model.Instance
	origin             []int
	dominated, bounded int64
}

func (*prefixSpace) Release(*prefix) {}

func (s *prefixSpace) Bytes(p *prefix) int64 {
	return int64(128 + 8*len(p.jobs) + 16*len(s.jobs)*len(p.warm))
}

func (s *prefixSpace) waiting(p *prefix) []int {
	sequenced := make([]bool, len(s.jobs))
	for _, j := range p.jobs {
		sequenced[j] = true
	}
	waiting := make([]int, 0, len(s.jobs)-len(p.jobs))
	for j := range sequenced {
		if !sequenced[j] {
			waiting = append(waiting, j)
		}
	}
	return waiting
}

func (s *prefixSpace) Expand(node search.Node[*prefix], children []search.Node[*prefix]) []search.Node[*prefix] {
	waiting := s.waiting(node.State)
	s.run.AddNodes(int64(len(waiting)))
	if len(waiting) == 1 {
		s.offer(s.side, slices.Concat(node.State.jobs, waiting))
		return children
	}
	if held := int64(len(children)+len(waiting)) * s.Bytes(node.State); held > max(leastDiveBytes, budget.PrefixDives.PerThread(s.run.Memory, s.run.Threads)) {
		s.run.Explain("the open nodes of one dive exceed the memory limit")
		s.run.Stop()
	}
	jobs := append(slices.Clip(node.State.jobs), 0)
	for i := 0; i < len(waiting) && !s.run.Done(); i++ {
		waiting[0], waiting[i] = waiting[i], waiting[0]
		jobs[len(jobs)-1] = waiting[0]
		free := s.profile.trace(s.jobs, s.side, jobs)
		if s.Interchange && s.betterSwapped(jobs, waiting[1:], free) {
			s.dominated++
			continue
		}
		child := &prefix{warm: make([]any, len(s.Bounds))}
		if bound := s.bound(child, waiting[1:], free, node.State.warm); bound < s.run.Cutoff() {
			child.jobs = slices.Clone(jobs)
			children = append(children, search.Node[*prefix]{State: child, Bound: bound})
		} else {
			s.bounded++
		}
	}
	return children
}

// betterSwapped keeps, of two equally good orders, that with the last two jobs by number.
func (s *prefixSpace) betterSwapped(jobs, waiting []int, free int64) bool {
	last := len(jobs) - 1
	if last == 0 {
		return false
	}
	nextArrival := model.Infinity
	for _, j := range waiting {
		nextArrival = min(nextArrival, free+s.jobs[j].length[s.side]+s.jobs[j].transport)
	}
	slices.Reverse(jobs[last-1:])
	s.swapped.trace(s.jobs, s.side, jobs)
	slices.Reverse(jobs[last-1:])
	return s.swapped.covers(s.profile, nextArrival) && (jobs[last-1] > jobs[last] || !s.profile.covers(s.swapped, nextArrival))
}

// bound bounds the node whose profile was traced last, and stores its warm starts.
// What is left is a flow shop that begins when the first machine is free, in
// which the sequenced jobs need no more time there.
func (s *prefixSpace) bound(node *prefix, waiting []int, free int64, parent []any) int64 {
	s.rest.Jobs, s.origin = s.rest.Jobs[:0], append(s.origin[:0], waiting...)
	for _, j := range waiting {
		job := s.jobs[j]
		s.rest.Jobs = append(s.rest.Jobs, model.Job{Processing: job.length[s.side], Transport: job.transport, ProcessingB: job.length[1-s.side]})
	}
	best := free
	for _, stay := range s.profile {
		best = max(best, stay.end)
		if stay.end > free {
			s.origin = append(s.origin, stay.job)
			s.rest.Jobs = append(s.rest.Jobs, model.Job{Transport: max(0, stay.arrival-free), ProcessingB: min(stay.length, stay.end-free)})
		}
	}
	hint := relax.Hint{Origin: s.origin, MemoryLimit: max(1, budget.TreeBounds.PerThread(s.run.Memory, s.run.Threads))}
	cutoff := s.run.Cutoff()
	if cutoff < model.Infinity {
		hint.Cutoff = model.Some(cutoff - free)
	}
	for i := 0; i < len(s.Bounds) && best < cutoff; i++ {
		hint.Warm, hint.Prune = parent[i], len(s.profile) > 0
		bound, err := s.Bounds[i].Bound(s.run.Context(), &s.rest, hint)
		if err != nil {
			s.run.Fail(fmt.Errorf("bound %s: %w", s.Bounds[i].Info().Name, err))
		} else if bound.Status != relax.Skipped {
			best, node.warm[i] = max(best, free+bound.Safe), bound.Warm
		}
	}
	return best
}
