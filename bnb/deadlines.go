package bnb

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/bnb/internal/minmax"
	"github.com/takt-solver/takt/bnb/internal/portfolio"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
)

const (
	// deadlineWork is what each share of the lateness engine's portfolio gets, some seconds
	// in all. After that the sum's own engine tries, whose bounds see other conflicts.
	deadlineWork = 3e8
	// repairWork is for local search, before that engine and again on its schedule.
	repairWork = 1e6
	// maxOverloadJobs keeps the search for an overloaded stretch, which takes O(n²) time, below a second.
	maxOverloadJobs = 10_000
)

// meetDeadlines gives a sum of costs its first schedule, or proves that there is none, where
// the dispatching rules miss a deadline. Costs only distract from that question, so it asks
// instead whether the maximum lateness against the deadlines can be 0. The engine for that
// reasons about load and packing, whatever the size of the times.
func meetDeadlines(run *search.Run) {
	p := run.Problem
	var bound []int // the jobs that can neither wait nor be rejected
	for j := range p.Jobs {
		if p.Jobs[j].MustRun() && p.Jobs[j].Deadline < model.Infinity {
			bound = append(bound, j)
		}
	}
	if bound == nil || run.Best() != nil || !p.Has(timeindexed.Needs) {
		return
	}
	searcher := local.New(run, 0)
	if searcher.Construct(); run.Best() != nil {
		return
	}
	if len(bound) <= maxOverloadJobs && overload(run.Context(), run.Instance, bound) != nil {
		run.Raise(model.Infinity)
		return
	}
	if searcher.Improve(local.Budget{Work: repairWork}); run.Best() != nil || run.Done() {
		return
	}
	if onTime := withoutLateness(run, bound); onTime != nil {
		ends := slices.Repeat([]float64{math.Inf(1)}, len(p.Jobs))
		for _, task := range onTime.Tasks {
			ends[bound[task.Job]] = float64(task.End)
		}
		searcher.Follow(ends, 0) // in order of start, no job starts later than it did
		searcher.Improve(local.Budget{Work: repairWork})
	}
}

// withoutLateness returns a schedule of the given jobs alone that meets their deadlines, on
// machines that may idle. It returns nil if it finds none, and tells the run if there is none.
func withoutLateness(run *search.Run, jobs []int) *model.Schedule {
	inst := &model.Instance{Objective: model.MaxLateness, Machines: len(run.Problem.Ready), Available: run.Problem.Ready}
	for _, j := range jobs {
		job := &run.Problem.Jobs[j]
		inst.Jobs = append(inst.Jobs, model.Job{Processing: job.Length, Release: job.Release, Due: job.Deadline})
	}
	if inst.Validate() != nil { // the deadlines are too large for due dates
		return nil
	}
	stopIfDecided := func(lateness *search.Run) {
		if lateness.Cutoff() <= 0 || lateness.Bound() > 0 {
			lateness.Stop()
		}
	}
	core, limits := presolve(inst), run.Limits
	limits.Threads = 1 // the timer counts the others' work only if they take turns with it
	lateness := search.NewRun(run.Context(), core.inst, limits, stopIfDecided)
	defer lateness.Stop()
	if stopIfDecided(lateness); !lateness.Done() {
		minmax.SolveWith(lateness, portfolio.Method{Share: 1, Run: func(lateness *search.Run, timer *portfolio.Meter) {
			timer.Spend(deadlineWork)
			lateness.Stop()
		}})
	}
	run.AddNodes(lateness.Nodes())
	switch _, _, err := lateness.Outcome(); {
	case err != nil:
		run.Fail(err)
	case lateness.Bound() > 0:
		run.Raise(model.Infinity)
	case lateness.Cutoff() <= 0:
		return core.restore(lateness.Best())
	}
	return nil
}
