package modeltest

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model"
)

// A Shape restricts what [Random] draws. The zero Shape allows every feature of
// the sum-of-costs problem, on up to seven jobs and three machines.
type Shape struct {
	// Objectives to choose from; nil means all sums, [model.Custom] included.
	Objectives []model.Objective
	// MinJobs and MaxJobs bound the number of jobs; MaxJobs defaults to 7.
	MinJobs, MaxJobs int
	// MaxMachines defaults to 3.
	MaxMachines int
	// MaxProcessing bounds the lengths; zero chooses among 2, 4 and 9.
	MaxProcessing int64
	// NoReleases makes every release 0.
	NoReleases bool
	// Plain leaves out deadlines, rejection, ready times, no-idle, jobs of
	// length zero and zero weights.
	Plain bool
	// Features are all drawn, though a draw may leave one without effect. The
	// objectives among them add to the default Objectives, and MaxJobs then
	// defaults to 5. Side constraints are for the caller to add.
	Features model.Features
}

// Random returns a valid instance that is rich in ties and identical jobs and
// may be infeasible. The same seed and shape give the same instance.
func Random(seed uint64, shape Shape) *model.Instance {
	if shape.Features != 0 {
		shape.MaxJobs = int(orDefault(int64(shape.MaxJobs), max(5, int64(shape.MinJobs))))
	}
	d := drawer{Rand: rand.New(rand.NewPCG(seed, 0x74616b74)), shape: shape}
	objectives := shape.Objectives
	if objectives == nil {
		objectives = model.Objectives()
		objectives[slices.Index(objectives, model.Makespan)] = model.Custom
		if shape.Features.Has(model.SetupObjective) {
			objectives = append(objectives, model.SetupTime)
		}
		if shape.Features.Has(model.MinMaxObjectives) {
			objectives = append(objectives, model.ParallelMakespan, model.MaxLateness)
		}
	}
	inst := &model.Instance{Name: fmt.Sprint("random-", seed), Objective: objectives[d.IntN(len(objectives))]}
	n := int(d.between(int64(shape.MinJobs), orDefault(int64(shape.MaxJobs), max(7, int64(shape.MinJobs)))))
	if n < 2 && !d.chance(8) { // such instances show little
		n = int(orDefault(int64(shape.MaxJobs), 7))
	}
	d.top = orDefault(shape.MaxProcessing, []int64{2, 4, 9}[d.IntN(3)])
	if inst.Objective == model.Makespan {
		inst.Machines = 2
		d.fill(inst, n, d.flowShopJob)
		return inst
	}
	inst.Machines = int(d.between(1, orDefault(int64(shape.MaxMachines), 3)))
	basic := shape.Features&^model.SideConstraints == 0 && inst.Features() == 0
	if basic && d.feature(7) {
		inst.NoIdle, inst.Machines = true, 1
	}
	d.span = max(1, int64(n)*d.top/int64(2*inst.Machines))
	if !shape.NoReleases && (!inst.NoIdle || d.chance(3)) {
		d.spread = d.span * d.between(0, 2) / 2
	}
	if d.feature(4) {
		for range inst.Machines {
			inst.Available = append(inst.Available, d.between(0, d.top))
		}
	}
	d.deadlines, d.rejection, d.zeros = d.feature(4), d.feature(4) && !inst.Objective.MinMax(), d.feature(5)
	if inst.Objective == model.Custom && !d.chance(3) {
		inst.RegularFrom = d.span
	}
	d.fill(inst, n, func() model.Job { return d.job(inst) })
	d.addFeatures(inst)
	return inst
}

func orDefault(value, fallback int64) int64 {
	if value == 0 {
		return fallback
	}
	return value
}

type drawer struct {
	*rand.Rand
	shape                       Shape
	top, span, spread           int64
	deadlines, rejection, zeros bool
}

func (d *drawer) between(low, high int64) int64 { return low + d.Int64N(high-low+1) }
func (d *drawer) chance(oneIn int) bool         { return d.IntN(oneIn) == 0 }
func (d *drawer) feature(oneIn int) bool        { return !d.shape.Plain && d.chance(oneIn) }

func (d *drawer) fill(inst *model.Instance, n int, draw func() model.Job) {
	for j := range n {
		if j > 0 && d.chance(5) {
			inst.Jobs = append(inst.Jobs, inst.Jobs[d.IntN(j)])
		} else {
			inst.Jobs = append(inst.Jobs, draw())
		}
	}
}

func (d *drawer) flowShopJob() model.Job {
	least := int64(1)
	if d.feature(10) {
		least = 0
	}
	return model.Job{Processing: d.between(least, d.top), Transport: d.between(0, 3*d.top), ProcessingB: d.between(least, d.top)}
}

func (d *drawer) job(inst *model.Instance) model.Job {
	least := int64(1)
	if d.zeros {
		least = 0
	}
	job := model.Job{
		Processing: d.between(least, d.top), Release: d.between(0, d.spread), Due: d.between(-1, d.span+d.spread),
		Weight: d.between(least, 4), EarlinessWeight: d.between(0, 4),
	}
	if d.deadlines && !d.chance(3) {
		job.Deadline = model.Some(job.Release + job.Processing + d.between(0, 2*d.span))
	}
	if d.rejection && !d.chance(3) {
		job.RejectCost = model.Some(d.between(0, 3*d.top))
	}
	if inst.Objective == model.Custom {
		table := make([]int64, inst.RegularFrom+1)
		for t := range table {
			table[t] = d.between(-3, 6)
		}
		from, step, weight := inst.RegularFrom, d.between(1, 3), job.Weight
		job.Cost = func(end int64) int64 { return table[min(end, from)] + weight*(max(0, end-from)/step) }
	}
	return job
}

// Describe writes an instance on a few lines, for the message of a failed test.
func Describe(inst *model.Instance) string {
	var b strings.Builder
	fmt.Fprintf(&b, "%s: %s on %d machines, available %v, no-idle %v", inst.Name, inst.Objective, inst.MachineCount(), inst.Available, inst.NoIdle)
	for j, job := range inst.Jobs {
		if inst.Objective == model.Makespan {
			fmt.Fprintf(&b, "\n  %s: a=%d transport=%d b=%d", inst.JobName(j), job.Processing, job.Transport, job.ProcessingB)
			continue
		}
		fmt.Fprintf(&b, "\n  %s: p=%d r=%d d=%d w=%d h=%d", inst.JobName(j), job.Processing, job.Release, job.Due, job.Weight, job.EarlinessWeight)
		if job.Deadline.Set {
			fmt.Fprintf(&b, " deadline=%d", job.Deadline.Value)
		}
		if job.RejectCost.Set {
			fmt.Fprintf(&b, " reject=%d", job.RejectCost.Value)
		}
		describeLinks(&b, &job)
	}
	describeShop(&b, inst)
	return b.String()
}
