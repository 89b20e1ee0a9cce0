// Package selection restates the late-jobs problem as a choice of jobs to fit into
// their windows. A job that is left out is rejected or runs late after all the others.
package selection

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A Job fits its window when alone, and costs something to leave out. Costs count
// from the least that the job can cost.
//
// Ending after Due and by Deadline costs Jump. Only a deadline in the instance makes
// that worth considering; without one, Deadline is Due. Reject is the price of
// leaving the job out, or [model.Infinity].
type Job struct {
	problem.Job
	ID int // in the instance
}

// MayRunLate reports whether the job may take a place after its due date.
func (j *Job) MayRunLate() bool { return j.Deadline > j.Due }

// MissCost is the least price of not ending by the due date.
func (j *Job) MissCost() int64 {
	if j.MayRunLate() {
		return j.Jump
	}
	return j.Reject
}

// Outranks reports whether j can take the place of other in any schedule at no
// loss, so that some optimal schedule leaves out other whenever it leaves out j
// (Abdul-Razaq 1987, theorem 4.1).
// Of identical jobs, the first outranks the rest.
func (j *Job) Outranks(other *Job) bool {
	if j.MayRunLate() || other.MayRunLate() ||
		j.Release > other.Release || j.Length > other.Length || j.Due < other.Due || j.Reject < other.Reject {
		return false
	}
	return j.ID < other.ID || j.Release < other.Release || j.Length < other.Length || j.Due > other.Due || j.Reject > other.Reject
}

// Contenders returns the jobs that are worth a place on a machine, in order of due
// date. Leaving out those that are late even alone is reduction (1) of Abdul-Razaq
// 1987, section 4.2. Their costs add up with [model.Instance.AloneBound] to those of
// the instance.
func Contenders(p *problem.Problem) []Job {
	var jobs []Job
	for id, given := range p.Jobs {
		j := Job{Job: given, ID: id}
		j.Release, j.Deadline, j.Jump = max(given.Release, p.Origin), given.Due, 0
		switch weight := given.Jump; {
		case given.Deadline == model.Infinity:
			j.Reject = min(weight, given.Reject)
		case given.Deadline <= given.Due || weight == 0:
			j.Due, j.Deadline = given.Deadline, given.Deadline
		case given.Reject <= weight: // never better late than rejected
		case j.EndFrom(0) <= j.Due:
			j.Deadline, j.Jump = given.Deadline, weight
		default:
			j.Due, j.Deadline = given.Deadline, given.Deadline
			if !given.MustRun() {
				j.Reject -= weight
			}
		}
		if j.EndFrom(0) <= j.Due && j.Reject > 0 {
			jobs = append(jobs, j)
		}
	}
	slices.SortFunc(jobs, ByDue)
	return jobs
}

// ByDue orders jobs by due date, then by release and number.
func ByDue(a, b Job) int {
	return cmp.Or(cmp.Compare(a.Due, b.Due), cmp.Compare(a.Release, b.Release), cmp.Compare(a.ID, b.ID))
}

// IDs returns the numbers of the jobs in the instance.
func IDs(jobs []Job) []int {
	list := make([]int, len(jobs))
	for i := range jobs {
		list[i] = jobs[i].ID
	}
	return list
}

// Instance states the jobs as an instance again, with their own costs.
// In it a job is left out by rejecting it.
func Instance(jobs []Job, ready []int64) *model.Instance {
	inst := new(model.Instance)
	Restate(inst, jobs, ready)
	return inst
}

// Restate overwrites an instance with what [Instance] would return, reusing its storage.
func Restate(inst *model.Instance, jobs []Job, ready []int64) {
	*inst = model.Instance{Objective: model.WeightedLateJobs, Machines: len(ready), Available: ready, Jobs: container.Resize(inst.Jobs, len(jobs))}
	for i, j := range jobs {
		inst.Jobs[i] = model.Job{Processing: j.Length, Release: j.Release, Due: j.Due, Weight: j.Jump, Deadline: model.Some(j.Deadline)}
		if j.Reject < model.Infinity {
			inst.Jobs[i].RejectCost = model.Some(j.Reject)
		}
		if !j.MayRunLate() && j.Reject < model.Infinity {
			inst.Jobs[i].Weight = j.Reject // for the bounds that ignore deadlines
		}
	}
}

// Weight returns the cost of leaving out all the jobs, of which none must run.
func Weight(jobs []Job) (sum int64) {
	for i := range jobs {
		sum += jobs[i].Reject
	}
	return sum
}
