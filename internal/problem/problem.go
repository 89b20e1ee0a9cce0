// Package problem compiles an instance, once, into what bounds and searches read:
// its jobs with their costs and windows, its machine classes, its time step, and
// the [Facts] on which proofs may rest.
package problem

import (
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// A Problem is a compiled instance. It never changes, so threads may share it.
type Problem struct {
	Instance *model.Instance
	Facts    Facts
	Jobs     []Job
	// Ready holds the time from which each machine is free.
	Ready []int64
	// Classes partitions the machines. Those of a class differ only in Ready and in their first family.
	Classes [][]int
	// Origin is the least of Ready, and Horizon is [model.Instance.Horizon].
	Origin, Horizon int64
	// Step divides Origin, and in some optimal schedule the start of each job that takes time.
	Step int64
	// Work is the sum of the jobs' lengths.
	Work int64
	// Shop is nil for an instance without features.
	Shop *Shop

	curved bool // each job's curve is its cost
}

// A Job holds what inner loops read, in one cache line.
type Job struct {
	// Length is [model.Job.Processing], which unlike machines override.
	Length, Release int64
	// Deadline is [model.Infinity] if the job has none, and so is Reject, the cost
	// of leaving it out, if it must run.
	Deadline, Reject int64
	// Curve is the job's cost, given [CurveCosts].
	Curve
}

// StartFrom returns the job's earliest start on a machine that is free from t.
func (j *Job) StartFrom(t int64) int64 { return max(t, j.Release) }

// EndFrom returns the job's earliest end on a machine that is free from t.
func (j *Job) EndFrom(t int64) int64 { return max(t, j.Release) + j.Length }

// MustRun reports whether the job may not be rejected.
func (j *Job) MustRun() bool { return j.Reject == model.Infinity }

// Compile takes a valid instance, which must not change afterwards. Without features it needs O(n + m) time.
func Compile(inst *model.Instance) *Problem {
	p := &Problem{
		Instance: inst, Facts: FactsOf(inst), Jobs: make([]Job, len(inst.Jobs)), Ready: make([]int64, inst.MachineCount()),
		Origin: inst.FirstReady(), Horizon: inst.Horizon(), Step: 1, Work: inst.Work(), curved: hasCurves(inst.Objective),
	}
	for j := range p.Jobs {
		p.Jobs[j] = JobOf(inst, j)
	}
	for k := range p.Ready {
		p.Ready[k] = inst.Ready(k)
	}
	p.Classes = p.machineClasses()
	if features := inst.Features(); features != 0 {
		p.compileShop(features)
	}
	if p.Has(TimesOnGrid) {
		p.Step = p.commonStep()
	}
	return p
}

// JobOf compiles job j alone. It is for bounds that run at every node of a search,
// and for reformulations that change the job.
func JobOf(inst *model.Instance, j int) Job {
	given := &inst.Jobs[j]
	return Job{
		Length: given.Processing, Release: given.Release,
		Deadline: given.Deadline.Or(model.Infinity), Reject: given.RejectCost.Or(model.Infinity), Curve: CurveOf(inst, j),
	}
}

// Has reports whether all the given facts hold.
func (p *Problem) Has(facts Facts) bool { return p.Facts&facts == facts }

// Cost is [model.Instance.Cost]: what job j costs if it ends then, whether or not it may.
func (p *Problem) Cost(j int, end int64) int64 {
	switch {
	case p.Facts&ConvexCosts != 0:
		return p.Jobs[j].ConvexAt(end)
	case p.curved:
		return p.Jobs[j].At(end)
	}
	return p.Instance.Cost(j, end)
}

// A Window holds the first and the last time at which a job may end. It is empty if Last < First.
type Window struct{ First, Last int64 }

// Window returns the ends of job j that lie within the horizon.
func (p *Problem) Window(j int) Window {
	first, last := p.Instance.Ends(j, p.Horizon)
	return Window{first, last}
}

func (p *Problem) machineClasses() [][]int {
	machines := container.Identity(len(p.Ready))
	if p.Has(InterchangeableMachines) {
		return [][]int{machines}
	}
	return slices.Collect(slices.Chunk(machines, 1))
}

// commonStep returns the greatest common divisor of all times that matter. Jobs
// that are off its grid by the same amount can move together, at a cost linear in
// the move, so some optimal schedule has none. Due dates matter only if waiting pays.
func (p *Problem) commonStep() int64 {
	var step int64
	divide := func(t int64) {
		for t = max(t, 0); t != 0; {
			step, t = t, step%t
		}
	}
	for j := range p.Jobs {
		job := &p.Jobs[j]
		divide(job.Length)
		divide(job.Release)
		if job.Deadline < model.Infinity {
			divide(job.Deadline)
		}
		if !p.Has(SemiActive) {
			divide(job.Due)
		}
	}
	for _, t := range p.Ready {
		divide(t)
	}
	return max(step, 1)
}
