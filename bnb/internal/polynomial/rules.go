// Package polynomial solves the problems that need no search: by a
// sequencing rule where one is optimal, and by dynamic programming where the jobs
// are of only a few kinds. It recognises them by the problem's facts and
// numbers, whatever the objective is called.
package polynomial

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// basic holds the facts on which every case of a sum rests. Together they exclude each feature of a shop.
const basic = problem.SumOfCosts | problem.CurveCosts | problem.InterchangeableMachines | problem.IndependentJobs |
	problem.SwapKeepsEnd | problem.EmptyJobsAreFree | problem.TimesOnGrid

// Solve closes the run if its instance is one of the cases, and otherwise returns
// within O(n log n) time and leaves the run as it was. It reports whether it has
// left nothing to do: a case is closed, or has a first schedule and no more time.
func Solve(run *search.Run) bool {
	if schedule := byRule(run.Problem); schedule != nil {
		prove(run, schedule)
	} else if table := newKindTable(run.Problem, run.Memory); table != nil && table.pays() {
		table.solve(run)
	} else {
		return false
	}
	return run.Done()
}

// prove reports a schedule that is known to be optimal.
func prove(run *search.Run, schedule *model.Schedule) {
	cost, err := model.Check(run.Instance, schedule)
	if run.Offer(schedule); err == nil { // Offer has failed the run otherwise
		run.Raise(cost)
	}
}

// byRule returns an optimal schedule, or nil if no rule is known to give one.
func byRule(p *problem.Problem) *model.Schedule {
	if p = fromCommonRelease(p); p.Instance.Objective.MinMax() {
		return inOrder(p, leastMaximum(p))
	}
	if !p.Has(basic | problem.NoReleases | problem.NoRejection) {
		return nil
	}
	if !p.Has(problem.ConvexCosts) {
		return inOrder(p, fewestLate(p))
	}
	// A job that cannot end before its due date has a linear cost, and its due date then counts as 0.
	dues, linear := make([]int64, len(p.Jobs)), true
	for j := range p.Jobs {
		if job := &p.Jobs[j]; job.Due > job.EndFrom(p.Origin) {
			if job.Early > 0 {
				return nil
			}
			dues[j], linear = job.Due, false
		}
	}
	order, agreeable := shortestFirst(p.Jobs, dues)
	oneMachine, oneLength := p.Has(problem.OneMachine), p.Jobs[order[0]].Length == p.Jobs[order[len(order)-1]].Length
	switch {
	case linear && agreeable && oneMachine:
		return inOrder(p, longestLast(p, order))
	case linear && oneMachine:
		slices.SortStableFunc(order, func(i, j int) int { return classic.CompareRatios(&p.Jobs[i], &p.Jobs[j]) })
		return inOrder(p, order)
	case agreeable && (linear || oneMachine || oneLength):
		return inOrder(p, order)
	}
	return nil
}

// fromCommonRelease returns the problem without releases if all jobs have the same: no machine is of use before it.
func fromCommonRelease(p *problem.Problem) *problem.Problem {
	differs := func(job problem.Job) bool { return job.Release != p.Jobs[0].Release }
	if p.Has(problem.NoReleases) || !p.Has(problem.SwapKeepsEnd|problem.MayIdle) || slices.ContainsFunc(p.Jobs, differs) {
		return p
	}
	later := *p
	later.Facts, later.Origin, later.Ready = p.Facts|problem.NoReleases, max(p.Origin, p.Jobs[0].Release), slices.Clone(p.Ready)
	for k, ready := range p.Ready {
		later.Ready[k] = max(ready, later.Origin)
	}
	return &later
}

// leastMaximum orders the jobs of one machine by release for the makespan, and, if there are no releases, by due date
// for the greatest lateness (Jackson 1955). Both are optimal apart from deadlines. It returns nil for any other problem.
func leastMaximum(p *problem.Problem) []int {
	switch {
	case !p.Has(problem.OneMachine|problem.SwapKeepsEnd) || slices.ContainsFunc(p.Jobs, func(job problem.Job) bool { return job.Length == 0 }):
	case p.Instance.Objective == model.ParallelMakespan:
		return container.OrderBy(len(p.Jobs), func(j int) int64 { return p.Jobs[j].Release })
	case p.Has(problem.NoReleases):
		return container.OrderBy(len(p.Jobs), func(j int) int64 { return p.Instance.Jobs[j].Due })
	}
	return nil
}

// shortestFirst orders the jobs by length, and reports whether weights and due dates are
// agreeable: along that order no weight rises and no due date falls. Apart from deadlines
// it is then optimal in three cases. On one machine, or with equal lengths, exchanging two
// jobs that are out of order costs nothing (Emmons 1969). With linear costs on any number
// of machines, it gives the k shortest jobs their least sum of ends for every k at once
// (Conway, Maxwell and Miller 1967), and the cost is a positive combination of those sums.
func shortestFirst(jobs []problem.Job, dues []int64) (order []int, agreeable bool) {
	order = container.Identity(len(jobs))
	slices.SortFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(jobs[i].Length, jobs[j].Length), cmp.Compare(jobs[j].Late, jobs[i].Late), cmp.Compare(dues[i], dues[j]), cmp.Compare(i, j))
	})
	for k, j := range order[1:] {
		if i := order[k]; jobs[i].Late < jobs[j].Late || dues[i] > dues[j] {
			return order, false
		}
	}
	return order, true
}

// longestLast is Smith's backward rule (1956) for deadlines on one machine, which is optimal
// for linear costs with agreeable weights: of the jobs that may end last, the one latest in
// the given order does. It returns nil if the deadlines cannot be met.
func longestLast(p *problem.Problem, order []int) []int {
	waiting := container.OrderBy(len(order), func(rank int) int64 { return -p.Jobs[order[rank]].Deadline })
	var allowed container.Heap[int, struct{}]
	sequence, end := make([]int, len(order)), p.Origin+p.Work
	for place := len(order) - 1; place >= 0; place-- {
		for ; len(waiting) > 0 && p.Jobs[order[waiting[0]]].Deadline >= end; waiting = waiting[1:] {
			allowed.Push(-waiting[0], 0, struct{}{})
		}
		if len(allowed) == 0 {
			return nil
		}
		sequence[place] = order[-allowed.Pop().Key]
		end -= p.Jobs[sequence[place]].Length
	}
	return sequence
}

// fewestLate is the order of Moore and Hodgson (1968), for one machine on which each
// late job costs the same. It returns nil for any other problem.
func fewestLate(p *problem.Problem) []int {
	unlike := func(job problem.Job) bool { return job.Jump != p.Jobs[0].Jump || job.Late > 0 || job.Early > 0 }
	if !p.Has(problem.OneMachine|problem.NoDeadlines) || slices.ContainsFunc(p.Jobs, unlike) {
		return nil
	}
	order := container.OrderBy(len(p.Jobs), func(j int) int64 { return p.Jobs[j].Due })
	moore, isLate := classic.NewMoore(p.Origin, len(order)), make([]bool, len(order))
	var late []int
	for _, j := range order {
		if dropped, drops := moore.Add(j, p.Jobs[j].Length, p.Jobs[j].Due); drops {
			late, isLate[dropped] = append(late, dropped), true
		}
	}
	return append(slices.DeleteFunc(order, func(j int) bool { return isLate[j] }), late...)
}

// inOrder gives each job to the machine that is free first. It returns nil for no order, or if a deadline is missed.
func inOrder(p *problem.Problem, order []int) *model.Schedule {
	if len(order) == 0 {
		return nil
	}
	machines, schedule := classic.NewMachines(p.Ready), &model.Schedule{Tasks: make([]model.Task, len(order))}
	for place, j := range order {
		machine, free := machines.First()
		start := p.Jobs[j].StartFrom(free)
		end := start + p.Jobs[j].Length
		if end > p.Jobs[j].Deadline {
			return nil
		}
		machines.Occupy(end)
		schedule.Tasks[place] = model.Task{Job: j, Machine: machine, Start: start, End: end}
	}
	return schedule
}
