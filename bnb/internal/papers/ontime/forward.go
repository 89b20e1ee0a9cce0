package ontime

import (
	"fmt"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/latejobs/selection"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	bounds "github.com/takt-solver/takt/relax/latejobs"
)

// BranchAndBound is the algorithm of section 4.5, for one machine without
// deadlines. After the reductions and heuristic H it sequences the on-time jobs
// from the front, depth first, under theorems 4.1 to 4.3, and finishes by
// Moore's or Lawler and Moore's algorithm once all jobs are released.
//
// It bounds as section 4.6.2 concludes: by the modified Moore bound, and under
// weights by the linear programme.
func BranchAndBound(run *search.Run) error {
	if run.Instance.Objective.UsesWeight() {
		return BranchAndBoundBy(run, bounds.LP)
	}
	return BranchAndBoundBy(run, bounds.MooreSubsets)
}

// BranchAndBoundBy is [BranchAndBound] with another bound.
func BranchAndBoundBy(run *search.Run, bound relax.Relaxation) error {
	branchForward(run, rules{outranking: true, idleTime: true, interchange: true}, bound)
	return nil
}

// rules switches the dominance rules. They hold together: among the optimal
// sets of on-time jobs take the one that prefers outranking jobs most, and
// among its sequences the one whose ends, from the last back, are earliest,
// with ties going to the order by due date.
type rules struct {
	outranking  bool // theorem 4.1
	idleTime    bool // theorem 4.2
	interchange bool // theorem 4.3
}

func branchForward(run *search.Run, rules rules, bound relax.Relaxation) {
	jobs := selection.Contenders(run.Problem)
	first, rest := reduce(jobs, run.Done)
	offerSequence(run, first, heuristicH(rest, run.Done))
	allLate := run.Instance.AloneBound() + selection.Weight(jobs) - selection.Weight(first)
	spaces := make([]*forwardSpace, run.Threads)
	shared := make([]search.Space[*prefix], run.Threads)
	for i := range spaces {
		spaces[i] = &forwardSpace{run: run, rules: rules, relaxation: bound, first: first, jobs: rest, allLate: allLate, pruned: map[string]int64{}}
		shared[i] = spaces[i]
	}
	search.Explore(run, search.Node[*prefix]{Bound: spaces[0].bound(nil, rest)}, search.Options{}, shared...)
	for _, space := range spaces {
		for rule, count := range space.pruned {
			run.AddPruned(rule, count)
		}
	}
}

// A prefix is a sequence of on-time jobs, linked from its last; nil is the empty one.
type prefix struct {
	before      *prefix
	job         *job
	end, weight int64
}

func (p *prefix) totals() (end, weight int64) {
	if p == nil {
		return 0, 0
	}
	return p.end, p.weight
}

func (p *prefix) sequence() []job {
	var jobs []job
	for ; p != nil; p = p.before {
		jobs = append(jobs, *p.job)
	}
	slices.Reverse(jobs)
	return jobs
}

type forwardSpace struct {
	run *search.Run
	rules
	relaxation  relax.Relaxation
	first, jobs []job // as the reductions left them
	allLate     int64 // the cost if none of jobs is on time
	pruned      map[string]int64

	// Storage that serves one node after another.
	parentOpen, childOpen, late []job
	rest                        model.Instance
}

func (*forwardSpace) Release(*prefix)     {}
func (*forwardSpace) Bytes(*prefix) int64 { return 32 }

func (s *forwardSpace) Expand(node search.Node[*prefix], children []search.Node[*prefix]) []search.Node[*prefix] {
	parent := node.State
	free, weight := parent.totals()
	sequence := parent.sequence()
	open, _ := s.open(&s.parentOpen, sequence, free)
	s.offer(sequence, nil)
	soonest, lastRelease := model.Infinity, free
	for i := range open {
		soonest, lastRelease = min(soonest, open[i].EndFrom(free)), max(lastRelease, open[i].Release)
	}
	if lastRelease == free {
		if onTime, solved := endgame(open, free, budget.LateJobsEndgame.PerThread(s.run.Memory, s.run.Threads), s.run.Done); solved {
			s.offer(sequence, onTime)
			return children
		}
	}
	for i := 0; i < len(open) && !s.run.Done(); i++ {
		next := open[i]
		child := &prefix{parent, &next, next.EndFrom(free), weight + next.Reject}
		s.run.AddNodes(1)
		if s.idleTime && soonest <= next.Release {
			s.pruned["idle-time"]++
		} else if s.interchange && betterSwapped(child) {
			s.pruned["interchange"]++
		} else if rest, consistent := s.open(&s.childOpen, append(sequence, next), child.end); !consistent {
			s.pruned["outranking"]++
		} else {
			children = append(children, search.Node[*prefix]{State: child, Bound: s.bound(child, rest)})
		}
	}
	return children
}

func (s *forwardSpace) offer(sequence, rest []job) {
	if s.allLate-selection.Weight(sequence)-selection.Weight(rest) < s.run.Cutoff() {
		offerSequence(s.run, s.first, sequence, rest)
	}
}

// open returns the jobs that may still follow a sequence that ends at the given
// time. It is not consistent if a job that is now late outranks one in it.
func (s *forwardSpace) open(storage *[]job, sequence []job, free int64) (open []job, consistent bool) {
	placed := make([]bool, len(s.run.Instance.Jobs))
	for i := range sequence {
		placed[sequence[i].ID] = true
	}
	open, late := (*storage)[:0], s.late[:0]
	for _, j := range s.jobs {
		switch {
		case placed[j.ID]:
		case j.EndFrom(free) <= j.Due:
			open = append(open, j)
		case s.outranking:
			late = append(late, j)
		}
	}
	*storage, s.late = open, late
	for i := 0; i < len(late) && !s.run.Done(); i++ {
		outranked := func(j job) bool { return late[i].Outranks(&j) }
		if slices.ContainsFunc(sequence, outranked) {
			return nil, false
		}
		open = slices.DeleteFunc(open, outranked)
	}
	return open, true
}

// betterSwapped reports whether the last two jobs are also on time in the other
// order and end sooner, or as soon and in order of due date.
func betterSwapped(p *prefix) bool {
	if p.before == nil {
		return false
	}
	early, last := p.before.job, p.job
	free, _ := p.before.before.totals()
	swapped := early.EndFrom(last.EndFrom(free))
	return swapped <= early.Due && (swapped < p.end || (swapped == p.end && selection.ByDue(*last, *early) < 0))
}

// bound returns a bound on the schedules that run only open jobs on time after a prefix.
func (s *forwardSpace) bound(p *prefix, open []job) int64 {
	free, weight := p.totals()
	settled := s.allLate - weight - selection.Weight(open)
	rest := &s.rest
	selection.Restate(rest, open, []int64{free})
	if settled >= s.run.Cutoff() || len(open) == 0 || relax.Supports(s.relaxation, rest) != nil {
		return settled
	}
	hint := relax.Hint{Cutoff: model.Some(s.run.Cutoff() - settled), Prune: true, MemoryLimit: budget.TreeBounds.PerThread(s.run.Memory, s.run.Threads)}
	bound, err := s.relaxation.Bound(s.run.Context(), rest, hint)
	if err != nil {
		s.run.Fail(fmt.Errorf("bound %s: %w", s.relaxation.Info().Name, err))
	} else if bound.Status == relax.Converged || bound.Status == relax.Stopped {
		return settled + max(0, bound.Safe)
	}
	return settled
}
