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
const pairBytes, maxPairs = 2000, 100_000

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
	if pairs(p) > min(maxPairs, budget.ShopClauses.Of(run.Memory)/2/pairBytes) {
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

// Of every cycleDives dives, boundDives assume a cost between the bound and the incumbent's, to raise the bound.
const cycleDives, boundDives = 20, 4

// Search works on a shop that [Fits] until the run ends, the meter stops it or memory is full.
func Search(run *search.Run, meter *portfolio.Meter) {
	if run.Bound() == run.Cutoff() {
		return
	}
	s := lcg.New(budget.ShopClauses.Of(run.Memory) / 2)
	e := encode(run.Problem, s, run.Bound())
	// The assumed cost lies stride above the bound. That doubles when it is refuted, and halves when a cycle fails to.
	cutoff, stride := model.Infinity, int64(0)
	for dive := 0; ; dive++ {
		if s.Restart(); run.Cutoff() < cutoff {
			cutoff = run.Cutoff()
			s.AddClause(e.cost.AtMost(cutoff - 1))
			e.hint(run.Best())
		}
		run.RaiseBelow(cutoff, s.Lower(e.cost))
		var assumption lcg.Lit
		if dive%cycleDives >= cycleDives-boundDives {
			stride = min(stride, (cutoff-run.Bound())/2)
			assumption = e.cost.AtMost(run.Bound() + stride)
		}
		outcome := lcg.Paused
		for s.Conflicts = 0; outcome == lcg.Paused && s.Conflicts < restartConflicts; s.Work = 0 {
			if outcome = s.Search(assumption, restartConflicts, sliceWork); !meter.Spend(s.Work + 1) {
				return
			}
		}
		switch run.AddNodes(s.Conflicts); outcome {
		case lcg.Solved:
			run.Offer(e.schedule())
			meter.Spend(100 * int64(len(e.jobs)))
			dive--
		case lcg.Refuted:
			stride, dive = 2*stride+1, dive-1
		case lcg.Infeasible:
			run.Exhaust(cutoff)
			return
		case lcg.OutOfMemory:
			return
		case lcg.Paused:
			if dive%cycleDives == cycleDives-1 {
				stride /= 2
			}
		}
	}
}

// hint steers the search towards a schedule.
func (e *encoding) hint(schedule *model.Schedule) {
	tasks := make([]model.Task, len(e.jobs))
	set := func(l lcg.Lit, holds bool) { e.solver.Hint(l.Var, int64(container.Count(holds))) }
	for _, task := range schedule.Tasks {
		tasks[task.Job] = task
		e.solver.Hint(e.jobs[task.Job].start, task.Start)
		for _, m := range e.jobs[task.Job].modes {
			set(m.chosen, slices.Contains(e.stations[m.station].machines, task.Machine))
		}
		if late, counted := e.late[task.Job]; counted {
			set(late, task.End > e.Jobs[task.Job].Due)
		}
	}
	for _, o := range e.orders {
		first, second := tasks[o.first], tasks[o.second]
		set(o.Lit, first.Start < second.Start && (!o.shared || first.Machine == second.Machine))
	}
}

// schedule reads a solution. On each station a job takes the machine that is free first.
func (e *encoding) schedule() *model.Schedule {
	schedule, free := &model.Schedule{}, slices.Clone(e.Ready)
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
		schedule.Tasks = append(schedule.Tasks, task)
	}
	return schedule
}
