// Package latejobs bounds the number or weight of late jobs on one machine with
// release dates, after chapter 4 of Abdul-Razaq 1987.
//
// Each bound first charges the jobs that are late even alone, and then asks how
// many of the others cannot be on time together. A job that is not on time
// costs the lesser of its weight and its rejection cost. Deadlines and a ban on
// idling only remove schedules, so the bounds ignore them.
package latejobs

import (
	"cmp"
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// Moore releases all jobs at the first release and counts the late ones by
// Moore's algorithm, in O(n log n) time. With weights it charges that many of
// the lightest jobs.
var Moore = define("moore", "Moore's algorithm with all jobs released at once", "4.3.1", moore)

// MooreSubsets is the best of [Moore] over the sets of jobs released from some
// time on. It takes O(n² log n) time.
var MooreSubsets = define("moore-subsets", "the best Moore bound over the jobs released from some time on", "4.3.2, 4.4.1", mooreSubsets)

// Kise lowers releases until they are ordered as the due dates are, and counts
// the late jobs by the algorithm of Kise, Ibaraki and Mine, in O(n²) time. With
// weights it charges that many of the lightest jobs.
var Kise = define("kise", "exact count of late jobs once releases are ordered as due dates", "4.3.3", kise)

// LP gathers the constraints "so many of these jobs are late" that
// [MooreSubsets] meets, and solves the dual of their linear programme greedily.
// It needs no LP solver, takes O(n³ log n) time at worst and is never below
// [MooreSubsets].
var LP = define("late-lp", "greedy dual of the covering LP on Moore's constraints", "4.3.4, 4.4.2", coveringDual)

// A job has a positive length and could be on time alone. Its Jump is the least
// cost of not being on time.
type job = problem.Job

// define makes a relaxation of a bound on jobs in order of due date. The bound
// must stay valid if ctx cuts it short.
func define(name, doc, sections string, bound func(ctx context.Context, jobs []job) int64) relax.Relaxation {
	return relax.Func{
		Name: name, Doc: doc, Source: "Abdul-Razaq 1987, " + sections,
		Fits: model.Require(model.ObjectiveIn(model.LateJobs, model.WeightedLateJobs), (problem.SumOfCosts | problem.OneMachine).Check),
		Compute: func(ctx context.Context, inst *model.Instance, _ relax.Hint) (relax.Bound, error) {
			jobs, certain := contenders(inst)
			result := relax.Exact(certain + bound(ctx, jobs))
			if ctx.Err() != nil {
				result.Status = relax.Stopped
			}
			return result, nil
		},
	}
}

// contenders returns the jobs that compete for the machine, in order of due
// date, and the cost of those that are late whatever happens.
func contenders(inst *model.Instance) (jobs []job, certain int64) {
	jobs = make([]job, 0, len(inst.Jobs))
	for j := range inst.Jobs {
		job := problem.JobOf(inst, j)
		end, _ := inst.Ends(j, model.Infinity)
		job.Release, job.Jump = end-job.Length, min(job.Jump, job.Reject)
		switch {
		case end > job.Due:
			certain += job.Jump
		case job.Length > 0 && job.Jump > 0:
			jobs = append(jobs, job)
		}
	}
	slices.SortStableFunc(jobs, func(a, b job) int { return cmp.Compare(a.Due, b.Due) })
	return jobs, certain
}

// lightest returns the sum of the count least weights among the jobs released
// from the given time on, and the greatest weight in that sum.
func lightest(jobs []job, from int64, count int) (sum, greatest int64) {
	if count == 0 {
		return 0, 0
	}
	weights := make([]int64, 0, len(jobs))
	for _, job := range jobs {
		if job.Release >= from {
			weights = append(weights, job.Jump)
		}
	}
	slices.Sort(weights)
	for _, weight := range weights[:count] {
		sum += weight
	}
	return sum, weights[count-1]
}
