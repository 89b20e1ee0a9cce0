// Package latejobs minimises the number or weight of late jobs: [Heuristic] and
// [BranchAndBound] follow chapter 4 of Abdul-Razaq 1987, and [Solve] is our own.
//
// All of them see the problem as a choice of jobs to fit into their windows.
// A job that is left out is rejected or runs late after all the others.
package latejobs

import (
	"cmp"
	"errors"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A job fits its window when alone, and costs something to leave out. Costs
// count from the least that the job can cost.
type job struct {
	id                   int // in the instance
	length, release, due int64
	// Ending after due and by last costs lateCost. Only a deadline makes that
	// worth considering; without one, last is due.
	last, lateCost int64
	// skipCost is the price of leaving the job out, or model.Infinity.
	skipCost int64
}

func (j *job) endAfter(free int64) int64 { return max(free, j.release) + j.length }
func (j *job) mayRunLate() bool          { return j.last > j.due }

// missCost is the least price of not ending by the due date.
func (j *job) missCost() int64 {
	if j.mayRunLate() {
		return j.lateCost
	}
	return j.skipCost
}

// outranks reports whether j can take the place of other in any schedule at no
// loss, so that some optimal schedule leaves out other whenever it leaves out j
// (theorem 4.1). Of identical jobs, the first outranks the rest.
func (j *job) outranks(other *job) bool {
	if j.mayRunLate() || other.mayRunLate() ||
		j.release > other.release || j.length > other.length || j.due < other.due || j.skipCost < other.skipCost {
		return false
	}
	return j.id < other.id || j.release < other.release || j.length < other.length || j.due > other.due || j.skipCost > other.skipCost
}

// Fits requires a count of late jobs in which the jobs can be chosen by their
// windows alone, and those left out run after all the others.
var Fits = model.Require(
	model.ObjectiveIn(model.LateJobs, model.WeightedLateJobs),
	(problem.SumOfCosts | problem.InterchangeableMachines | problem.IndependentJobs).Check, freeToIdle)

// freeToIdle requires that the machines may idle or would gain nothing by it. One
// that may not can need a late job to fill a gap.
func freeToIdle(inst *model.Instance) error {
	if inst.NoIdle && inst.HasReleases() {
		return errors.New("does not handle release dates on a machine that may not idle")
	}
	return nil
}

// contenders returns the jobs that are worth a place on a machine, in order of
// due date. Leaving out those that are late even alone is reduction (1). Their
// costs add up with [model.Instance.AloneBound] to those of the instance.
func contenders(inst *model.Instance) []job {
	var jobs []job
	ready := inst.FirstReady()
	for id := range inst.Jobs {
		given := &inst.Jobs[id]
		weight, reject := inst.Weight(id), given.RejectCost.Or(model.Infinity)
		j := job{id: id, length: given.Processing, release: max(given.Release, ready), due: given.Due, last: given.Due, skipCost: reject}
		switch deadline := given.Deadline.Value; {
		case !given.Deadline.Set:
			j.skipCost = min(weight, reject)
		case deadline <= given.Due || weight == 0:
			j.due, j.last = deadline, deadline
		case reject <= weight: // never better late than rejected
		case j.endAfter(0) <= j.due:
			j.last, j.lateCost = deadline, weight
		default:
			j.due, j.last = deadline, deadline
			if given.RejectCost.Set {
				j.skipCost -= weight
			}
		}
		if j.endAfter(0) <= j.due && j.skipCost > 0 {
			jobs = append(jobs, j)
		}
	}
	slices.SortFunc(jobs, byDue)
	return jobs
}

func byDue(a, b job) int {
	return cmp.Or(cmp.Compare(a.due, b.due), cmp.Compare(a.release, b.release), cmp.Compare(a.id, b.id))
}

func readyTimes(inst *model.Instance) []int64 {
	ready := make([]int64, inst.MachineCount())
	copy(ready, inst.Available)
	return ready
}

func ids(jobs []job) []int {
	list := make([]int, len(jobs))
	for i := range jobs {
		list[i] = jobs[i].id
	}
	return list
}

// sortedBy returns the numbers below n in order of a key, then of themselves.
func sortedBy(n int, key func(int) int64) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(key(a), key(b)), cmp.Compare(a, b)) })
	return order
}

// windowInstance states the jobs as an instance again, with their own costs.
// In it a job is left out by rejecting it.
func windowInstance(jobs []job, ready []int64) *model.Instance {
	inst := &model.Instance{Objective: model.WeightedLateJobs, Machines: len(ready), Available: ready, Jobs: make([]model.Job, len(jobs))}
	for i, j := range jobs {
		inst.Jobs[i] = model.Job{Processing: j.length, Release: j.release, Due: j.due, Weight: j.lateCost, Deadline: model.Some(j.last)}
		if j.skipCost < model.Infinity {
			inst.Jobs[i].RejectCost = model.Some(j.skipCost)
		}
		if !j.mayRunLate() && j.skipCost < model.Infinity {
			inst.Jobs[i].Weight = j.skipCost // for the bounds that ignore deadlines
		}
	}
	return inst
}
