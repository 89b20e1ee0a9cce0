// Package rank turns lower bounds on the first, second, … completion time of a
// schedule into a lower bound on its cost (Baptiste, Jouglet and Savourey 2008,
// section 4.1).
//
// Only the jobs that must occupy a machine are ranked. Any other job, one of
// length zero or one that may be rejected, counts at its least cost.
package rank

import (
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// Supports is the requirement of [Bound]. Earliness costs are left out.
var Supports = (problem.CurveCosts | problem.InterchangeableMachines).Check

// Ranked reports whether the job occupies a machine in every schedule.
func Ranked(job *model.Job) bool { return job.Processing > 0 && !job.RejectCost.Set }

// Jobs lists the ranked jobs, for [model.Instance.Subset].
func Jobs(inst *model.Instance) []int {
	var jobs []int
	for j := range inst.Jobs {
		if Ranked(&inst.Jobs[j]) {
			jobs = append(jobs, j)
		}
	}
	return jobs
}

// Bound returns a lower bound on the cost of the whole instance, or
// [model.Infinity] if some job cannot meet its deadline. It takes an entry for
// each of [Jobs]: no schedule may end i+1 of them before ends[i]. Zero is
// always a valid entry. It raises ends in place to ascending order.
func Bound(inst *model.Instance, ends []int64) int64 {
	for i := 1; i < len(ends); i++ {
		ends[i] = max(ends[i], ends[i-1])
	}
	var costs Costs
	if !costs.Load(inst) {
		return model.Infinity
	}
	return costs.Bound(ends)
}

// maxLayers keeps the bound for weighted tardiness within O(n log n) time.
const maxLayers = 32

// Costs is [Bound] with storage that serves one instance after another.
type Costs struct {
	objective   model.Objective
	unranked    int64   // the least cost of the other jobs
	weightedDue int64   // Σ w·d
	due, weight []int64 // by ranked job; due is empty if the objective has none
	ascending   []int64 // the weights, sorted
	byDue       []int
	onTime      container.Heap[int64, struct{}]
}

// Load reads an instance, and returns false if some job cannot meet its deadline.
func (c *Costs) Load(inst *model.Instance) bool {
	c.objective, c.unranked, c.weightedDue = inst.Objective, 0, 0
	c.due, c.weight, c.byDue = c.due[:0], c.weight[:0], c.byDue[:0]
	usesDue, usesWeight, ready := inst.Objective.UsesDue(), inst.Objective.UsesWeight(), inst.FirstReady()
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		if !Ranked(job) {
			cost := Alone(inst, j, ready)
			if cost == model.Infinity {
				return false
			}
			c.unranked += cost
			continue
		}
		if job.Deadline.Set && max(job.Release, ready)+job.Processing > job.Deadline.Value {
			return false
		}
		weight := int64(1)
		if usesWeight {
			weight = job.Weight
		}
		c.weight = append(c.weight, weight)
		if usesDue {
			c.due = append(c.due, job.Due)
			c.weightedDue += weight * job.Due // may wrap for late jobs, which do not use it
		}
	}
	c.ascending = append(c.ascending[:0], c.weight...)
	if usesWeight {
		container.Sort(c.ascending)
	}
	return true
}

// Alone returns the least cost of job j with a machine to itself from the time
// ready, rejection included; [model.Infinity] if it has no way to run.
func Alone(inst *model.Instance, j int, ready int64) int64 {
	job := &inst.Jobs[j]
	first := job.Release
	if job.Processing > 0 {
		first = max(first, ready) + job.Processing
	}
	_, cost := inst.CheapestEnd(j, first, job.Deadline.Or(model.Infinity))
	return min(cost, job.RejectCost.Or(model.Infinity))
}

// Bound is the function [Bound] for the loaded instance and ascending ends.
func (c *Costs) Bound(ends []int64) int64 {
	if len(c.due) == 0 {
		return c.Linear(ends)
	}
	if len(c.byDue) == 0 {
		c.byDue = container.Order(c.byDue, c.due)
	}
	if c.objective == model.LateJobs || c.objective == model.WeightedLateJobs {
		return c.unranked + c.lateWeight(ends)
	}
	return max(c.Linear(ends), c.unranked+c.tardiness(ends))
}

// Linear gives the largest weight the earliest end, and takes lateness for
// tardiness (sections 2.3, 4.1.2 and 4.1.4). It asks less of the ascending ends
// than Bound does: for each i, that the first i add up to no more than a
// schedule's first i. It is not for late jobs.
func (c *Costs) Linear(ends []int64) int64 {
	sum, last := -c.weightedDue, len(c.ascending)-1
	for i, end := range ends {
		sum += c.ascending[last-i] * end
	}
	return c.unranked + max(0, sum)
}

// tardiness cuts the weights into layers. The jobs that reach a layer all weigh
// the same in it, so among them the earliest due date takes the earliest end
// (section 4.1.3). Sorting weights and due dates apart would not be valid.
func (c *Costs) tardiness(ends []int64) int64 {
	var total, floor int64
	stride := (len(c.ascending) + maxLayers - 1) / maxLayers
	for i := 0; i < len(c.ascending); i += stride {
		level := c.ascending[i]
		if level == floor {
			continue
		}
		var late int64
		position := 0
		for _, j := range c.byDue {
			reaches := container.Count(c.weight[j] >= level)
			late += int64(reaches) * max(0, ends[position]-c.due[j])
			position += reaches
		}
		total, floor = total+(level-floor)*late, level
	}
	return total
}

// lateWeight gives the earliest ends to the heaviest set of jobs that they keep
// on time. Such sets form a matroid, so dropping the lightest job is optimal.
func (c *Costs) lateWeight(ends []int64) int64 {
	var late int64
	c.onTime = c.onTime[:0]
	for _, j := range c.byDue {
		c.onTime.Push(c.weight[j], 0, struct{}{})
		if ends[len(c.onTime)-1] > c.due[j] {
			late += c.onTime.Pop().Key
		}
	}
	return late
}
