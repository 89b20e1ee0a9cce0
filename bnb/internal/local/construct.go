package local

import (
	"math"

	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
)

// Construct makes the best of a few dispatching rules the plan: Smith's ratio,
// earliest due date and earliest deadline.
func (s *Searcher) Construct() {
	inst := s.problem.Instance
	rules := []func(j int) float64{func(j int) float64 { return classic.SmithKey(s.length(j), inst.Weight(j)) }}
	if inst.Objective.UsesDue() {
		rules = append(rules, func(j int) float64 { return float64(s.jobs[j].Due) })
	}
	if !s.problem.Has(problem.NoDeadlines) {
		rules = append(rules, func(j int) float64 { return float64(s.jobs[j].Deadline) })
	}
	best, least := 0, s.score
	for i, rule := range rules {
		s.dispatch(rule)
		if i == 0 || s.score.Less(least) {
			best, least = i, s.score
		}
	}
	if best != len(rules)-1 {
		s.dispatch(rules[best])
	}
}

// dispatch gives the machine that is free first the released job of least key.
func (s *Searcher) dispatch(key func(j int) float64) {
	s.clear()
	machines, queue := classic.NewMachines(s.problem.Ready), classic.NewQueue(s.jobs, key)
	for range s.jobs {
		_, free := machines.First()
		s.append(machines, queue.Next(free), 0)
	}
	s.refreshAll()
}

// Follow makes a plan in which jobs end near the given times. A job whose time is
// +Inf is rejected if it may be, and otherwise runs last. Jobs are taken in the
// order of the moment at which the share point of each is done.
func (s *Searcher) Follow(ends []float64, point float64) {
	s.clear()
	machines := classic.NewMachines(s.problem.Ready)
	for _, j := range container.OrderBy(len(s.jobs), func(j int) float64 { return ends[j] - (1-point)*float64(s.length(j)) }) {
		switch never := math.IsInf(ends[j], 1); {
		case never && !s.jobs[j].MustRun():
			s.lines[s.pool].jobs = append(s.lines[s.pool].jobs, j)
		case never || !s.timer.Waits():
			s.append(machines, j, 0)
		default:
			s.append(machines, j, int64(ends[j])-s.length(j))
		}
	}
	s.refreshAll()
}

// append puts job j on the machine that is free first, not before the given start,
// or rejects it if it would miss its deadline or cost more there.
func (s *Searcher) append(machines classic.Machines, j int, start int64) {
	job := &s.jobs[j]
	k, free := machines.First()
	end := job.EndFrom(max(free, start))
	if !job.MustRun() && (end > job.Deadline || (end > s.target(j) && s.problem.Cost(j, end) > job.Reject)) {
		k = s.pool
	} else {
		machines.Occupy(end)
	}
	s.lines[k].jobs = append(s.lines[k].jobs, j)
}

// target is the due date as given, which guides the search under any objective.
func (s *Searcher) target(j int) int64 { return s.problem.Instance.Jobs[j].Due }
