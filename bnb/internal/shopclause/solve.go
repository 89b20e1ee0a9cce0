// Package shopclause searches shops by constraint propagation with clause learning, which suits
// those where precedence and resources link the machines, as in a job shop. It decides the machine
// of each job and the order of each pair, and treats like machines as one resource.
package shopclause

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/lcg"
	"github.com/takt-solver/takt/bnb/internal/portfolio"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// Handles declares the features that the search knows.
const Handles = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources |
	model.PinnedStarts | model.MinMaxObjectives

// A pair of jobs that may meet takes pairBytes. Beyond maxPairs of them one dive takes too long to be of use.
const pairBytes, maxPairs = 1200, 100_000

// solvers share the memory: those of [Search] and [Repair], and as much again for their encodings.
const solvers = 4

// Fits reports whether the search can take a run's shop. It needs every job to run, a min-max objective
// or built-in costs without earliness, and set-ups that cost nothing, need no tool and obey the triangle inequality.
func Fits(run *search.Run) bool {
	p := run.Problem
	if p.Shop == nil || p.Shop.Features&^Handles != 0 || !p.Has(problem.NoRejection) {
		return false
	}
	early := slices.ContainsFunc(p.Jobs, func(job problem.Job) bool { return job.Early > 0 })
	if !p.Instance.Objective.MinMax() && (!p.Has(problem.CurveCosts) || early) {
		return false
	}
	if pairs(p) > min(maxPairs, budget.ShopClauses.PerThread(run.Memory, solvers)/pairBytes) {
		return false
	}
	return !p.Shop.Features.Has(model.Setups) || plainSetups(p)
}

// pairs counts those of jobs on one station or resource, and of stations for one job.
func pairs(p *problem.Problem) (count int64) {
	users, stations := make([]int64, len(p.Instance.Resources)), stationsOf(p)
	jobs := make([]int64, len(stations))
	for j := 0; j < len(p.Jobs) && count <= maxPairs; j++ {
		var modes int64
		for i, at := range stations {
			if at.kind.Lengths[j] > 0 {
				count, jobs[i], modes = count+jobs[i]+modes+1, jobs[i]+1, modes+1
			}
		}
		for _, need := range p.Instance.Jobs[j].Needs {
			count, users[need.Resource] = count+users[need.Resource], users[need.Resource]+1
		}
	}
	return count
}

// plainSetups reports whether set-ups are only lags between all pairs of jobs on a machine:
// no job in between shortens one. It takes O(n³) time for a class, which maxPairs bounds.
func plainSetups(p *problem.Problem) bool {
	if slices.ContainsFunc(p.Instance.Resources, func(r model.Resource) bool { return r.Tool }) {
		return false
	}
	for c, class := range p.Classes {
		kind := &p.Shop.Kinds[c]
		var jobs, families []int
		for _, k := range class {
			families = append(families, p.Shop.InitialFamily(k))
		}
		for j, length := range kind.Lengths {
			if length > 0 {
				jobs, families = append(jobs, j), append(families, p.Shop.Family(j))
			}
		}
		slices.Sort(families)
		for _, from := range slices.Compact(families) {
			for _, between := range jobs {
				first := kind.Setup(from, between)
				shortens := func(j int) bool {
					return first.Time+kind.Lengths[between]+kind.Setup(p.Shop.Family(between), j).Time < kind.Setup(from, j).Time
				}
				if first.Cost > 0 || slices.ContainsFunc(jobs, shortens) {
					return false
				}
			}
		}
	}
	return true
}

// A dive ends in a restart after restartConflicts. The solver reports to the meter after each sliceWork.
const restartConflicts, sliceWork = 100, 100_000

// A searcher holds a solver with a run's shop.
type searcher struct {
	*encoding
	run   *search.Run
	meter *portfolio.Meter
}

func newSearcher(run *search.Run, meter *portfolio.Meter) *searcher {
	solver := lcg.New(budget.ShopClauses.PerThread(run.Memory, solvers))
	return &searcher{encode(run.Problem, solver, run.Bound()), run, meter}
}

// dive searches under assumptions for up to so many conflicts, and reports whether to go on.
func (s *searcher) dive(assumptions []lcg.Lit, conflicts int64) (outcome lcg.Outcome, going bool) {
	solver := s.solver
	solver.Restart()
	for solver.Conflicts = 0; outcome == lcg.Paused && solver.Conflicts < conflicts; solver.Work = 0 {
		if outcome = solver.Search(assumptions, conflicts, sliceWork); !s.meter.Spend(solver.Work + int64(len(s.jobs))) {
			return outcome, false
		}
	}
	s.run.AddNodes(solver.Conflicts)
	return outcome, outcome != lcg.Infeasible && outcome != lcg.OutOfMemory && !s.run.Done()
}

func (s *searcher) offer(tasks []model.Task) {
	const checkWorkPerJob = 100
	s.run.Offer(&model.Schedule{Tasks: tasks})
	s.meter.Spend(checkWorkPerJob * int64(len(tasks)))
}

// Of every cycleDives dives, boundDives assume a cost between the bound and the incumbent's, to raise the bound.
const cycleDives, boundDives = 20, 4

// Search is the complete search. It works on a shop that [Fits] until the run ends, the meter stops it or memory is full.
func Search(run *search.Run, meter *portfolio.Meter) {
	if run.Bound() == run.Cutoff() {
		return
	}
	s, cutoff := newSearcher(run, meter), model.Infinity
	// The assumed cost lies stride above the bound. That doubles when it is refuted, and halves when a cycle fails to.
	for dives, stride := 0, int64(0); ; {
		if s.solver.Restart(); run.Cutoff() < cutoff {
			cutoff = run.Cutoff()
			s.solver.AddClause(s.cost.AtMost(cutoff - 1))
			s.hint(byJob(run.Best()))
		}
		run.RaiseBelow(cutoff, s.solver.Lower(s.cost))
		var assumptions []lcg.Lit
		if dives%cycleDives >= cycleDives-boundDives {
			stride = min(stride, (run.Cutoff()-run.Bound())/2)
			assumptions = append(assumptions, s.cost.AtMost(run.Bound()+stride))
		}
		switch outcome, going := s.dive(assumptions, restartConflicts); {
		case outcome == lcg.Infeasible:
			run.Exhaust(cutoff)
			return
		case !going:
			return
		case outcome == lcg.Solved:
			s.offer(s.tasks())
		case outcome == lcg.Refuted:
			stride = 2*stride + 1
		case outcome == lcg.Paused:
			if dives++; dives%cycleDives == 0 {
				stride /= 2
			}
		}
	}
}

func byJob(schedule *model.Schedule) []model.Task {
	tasks := make([]model.Task, len(schedule.Tasks))
	for _, task := range schedule.Tasks {
		tasks[task.Job] = task
	}
	return tasks
}

// hint steers the search towards a schedule, given by job.
func (e *encoding) hint(tasks []model.Task) {
	set := func(l lcg.Lit, holds bool) { e.solver.Hint(l.Var, int64(container.Count(holds))) }
	for j, task := range tasks {
		e.solver.Hint(e.jobs[j].start, task.Start)
		for _, m := range e.jobs[j].modes {
			set(m.chosen, e.runs(m, tasks))
		}
		if late, counted := e.late[j]; counted {
			set(late, task.End > e.Jobs[j].Due)
		}
	}
	for _, o := range e.orders {
		set(o.Lit, e.keeps(o, tasks))
	}
}

func (e *encoding) runs(m mode, tasks []model.Task) bool {
	return slices.Contains(e.stations[m.station].machines, tasks[m.job].Machine)
}

func (e *encoding) keeps(o order, tasks []model.Task) bool {
	first, second := &tasks[o.first], &tasks[o.second]
	if o.machine >= 0 && first.Machine != o.machine {
		return false
	}
	return first.Start < second.Start && (!o.shared || first.Machine == second.Machine)
}

// tasks reads a solution, by job. On each station a job takes the machine that is free first.
func (e *encoding) tasks() []model.Task {
	tasks, free := make([]model.Task, len(e.jobs)), slices.Clone(e.Ready)
	for _, j := range container.OrderBy(len(e.jobs), func(j int) int64 { return e.solver.Lower(e.jobs[j].start) }) {
		start := e.solver.Lower(e.jobs[j].start)
		task := model.Task{Job: j, Start: start, End: start}
		for _, m := range e.jobs[j].modes {
			if at := &e.stations[m.station]; e.solver.Holds(m.chosen) {
				task.Machine = slices.MinFunc(at.machines, func(a, b int) int { return cmp.Compare(free[a], free[b]) })
				task.End = at.kind.Calendar.Finish(start, m.length)
				free[task.Machine] = task.End
			}
		}
		tasks[j] = task
	}
	return tasks
}
