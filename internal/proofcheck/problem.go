package proofcheck

import (
	"slices"

	"github.com/takt-solver/takt/model"
)

// Relaxes names what the checker ignores of a valid instance, so that no certificate
// may be able to reach its optimum. It is empty if the format covers the instance.
func Relaxes(inst *model.Instance) string {
	if inst.Objective == model.Makespan {
		return "the order of the flow shop's operations"
	}
	covered := model.UnlikeMachines | model.Setups | model.Calendars | model.PinnedStarts | model.SetupObjective | model.MinMaxObjectives
	if dropped := inst.Features() &^ covered; dropped != 0 {
		return dropped.String()
	}
	return ""
}

// A problem is the relaxation of an instance about which the steps argue. Its costs are scaled.
type problem struct {
	inst *model.Instance
	shop *model.Shop
	jobs []job
	// none is the number of jobs. It stands for the job of an edge that runs none.
	none int32
	// A schedule is cheaper than the claimed bound if it costs at most limit.
	claim, limit int64
	// setupScale is the scale, or 0 if only feasibility counts.
	scale, setupScale int64
	classes           []class
	classOf           []int32     // by machine
	sequencing        *sequencing // nil before the step emmons
	// settled is a time from which every machine is ready, and every job is released and gains nothing by waiting.
	settled int64
	// plain says that there are neither set-ups nor calendars, and waits that some job may gain by waiting.
	setups, calendars, plain, noIdle, waits bool
}

type job struct {
	curve
	// A pinned job starts at its release. One with a deadline of -1 runs on no machine.
	release, deadline int64
	pinned            bool
	shortest          int64 // of its lengths
	skip              int64 // the cost of running on no machine, or never
	rank              int
}

// A curve gives a job's cost by its end. It does not fall from the time rises on.
type curve struct {
	due, early, late, jump, rises int64
	// Within reach of the due date the cost is bounded.
	reach  int64
	custom func(end int64) int64
}

func (c *curve) cost(end int64) int64 {
	if c.custom != nil {
		return c.custom(end)
	}
	return c.standard(end)
}

func (c *curve) standard(end int64) int64 {
	lateness := end - c.due
	if lateness > c.reach || -lateness > c.reach {
		panic(overflow{})
	}
	if lateness > 0 {
		return c.late*lateness + c.jump
	}
	return -c.early * lateness
}

// A class is a set of machines that differ only in when and in which family they begin.
type class struct {
	machine  int // the first
	count    int64
	lengths  []int64 // by job; 0 if it does not run here
	work     int64   // their sum
	calendar *model.Calendar
}

func newProblem(work *meter, inst *model.Instance, c *Certificate) *problem {
	if c.Scale < 1 {
		refuse("the scale must be positive")
	}
	p := &problem{inst: inst, shop: model.NewShop(inst), jobs: make([]job, len(inst.Jobs)), none: int32(len(inst.Jobs)), claim: c.Bound, scale: bounded(c.Scale)}
	p.setups = len(inst.Setups) > 0 || slices.ContainsFunc(inst.Jobs, func(job model.Job) bool { return job.Setup > 0 })
	p.calendars = slices.ContainsFunc(inst.MachineDetails, func(m model.Machine) bool { return len(m.Breaks) > 0 || m.Shifts.Period > 0 })
	p.plain = !p.setups && !p.calendars
	p.noIdle = inst.NoIdle && p.plain
	// To show that no schedule exists, or none that ends its jobs in time, is to show that none costs 0.
	feasibility := c.Bound == model.Infinity || (inst.Objective.MinMax() && len(inst.Jobs) > 0)
	if !feasibility {
		p.limit, p.setupScale = times(bounded(c.Bound)-1, p.scale), p.scale
	}
	p.findClasses(work)
	p.rankJobs(c.Order)
	for j := range p.jobs {
		p.jobs[j].release = -1
	}
	for j := range p.jobs {
		p.setTimes(j, c.Bound)
		if !feasibility {
			p.jobs[j].curve = p.curveOf(j)
		}
		p.jobs[j].reach = largest / max(1, p.jobs[j].early, p.jobs[j].late)
		p.setSkip(work, j, feasibility)
	}
	p.settle()
	return p
}

func (p *problem) findClasses(work *meter) {
	inst, named := p.inst, map[int64]bool{}
	for _, setup := range inst.Setups {
		named[setup.Machine.Or(-1)] = true
	}
	var choosy []int
	for j := range inst.Jobs {
		if job := &inst.Jobs[j]; !inst.Milestone(j) && (len(job.ProcessingOn) > 0 || job.PinnedMachine.Set) {
			choosy = append(choosy, j)
		}
	}
	length := func(j, k int) int64 { length, _ := inst.Length(j, k); return length }
	alike := func(a, b int) bool {
		work.spend(1 + len(choosy))
		if named[int64(a)] || named[int64(b)] || slices.ContainsFunc(choosy, func(j int) bool { return length(j, a) != length(j, b) }) {
			return false
		}
		if !p.calendars {
			return true
		}
		x, y := &inst.MachineDetails[a], &inst.MachineDetails[b]
		return slices.Equal(x.Breaks, y.Breaks) && x.Shifts.Period == y.Shifts.Period && slices.Equal(x.Shifts.Working, y.Shifts.Working)
	}
	for k := range inst.MachineCount() {
		at := slices.IndexFunc(p.classes, func(c class) bool { return alike(c.machine, k) })
		if at < 0 {
			work.hold(8 * len(p.jobs))
			c := class{machine: k, lengths: make([]int64, len(p.jobs)), calendar: p.shop.Calendar(k)}
			for j := range p.jobs {
				c.lengths[j] = length(j, k)
				c.work += c.lengths[j]
				if job := &p.jobs[j]; c.lengths[j] > 0 && (job.shortest == 0 || c.lengths[j] < job.shortest) {
					job.shortest = c.lengths[j]
				}
			}
			at, p.classes = len(p.classes), append(p.classes, c)
		}
		p.classes[at].count++
		p.classOf = append(p.classOf, int32(at))
	}
}

func (p *problem) rankJobs(order []int) {
	if len(order) > 0 && len(order) != len(p.jobs) {
		refuse("the order has %d jobs, and the instance %d", len(order), len(p.jobs))
	}
	for i := range p.jobs {
		j := i
		if len(order) > 0 {
			j = order[i]
		}
		if j < 0 || j >= len(p.jobs) || p.jobs[j].rank > 0 {
			refuse("the order does not list every job once")
		}
		p.jobs[j].rank = i + 1
	}
}

// release is all that is kept of precedence: a job starts no sooner than its predecessors could end.
func (p *problem) release(j int) int64 {
	if given := &p.inst.Jobs[j]; p.jobs[j].release < 0 {
		release := max(given.Release, given.PinnedStart.Or(0))
		for _, before := range given.After {
			release = max(release, bounded(p.release(before.Job)+p.jobs[before.Job].shortest+before.Wait))
		}
		p.jobs[j].release = release
	}
	return p.jobs[j].release
}

func (p *problem) setTimes(j int, bound int64) {
	given, job := &p.inst.Jobs[j], &p.jobs[j]
	job.pinned, job.deadline = given.PinnedStart.Set, given.Deadline.Or(never)
	switch {
	case bound == model.Infinity:
	case p.inst.Objective == model.ParallelMakespan:
		job.deadline = min(job.deadline, bounded(bound)-1)
	case p.inst.Objective == model.MaxLateness:
		job.deadline = min(job.deadline, bounded(bound)-1+given.Due)
	}
	if release := p.release(j); release != given.PinnedStart.Or(release) || (job.shortest == 0 && !p.inst.Milestone(j)) {
		job.deadline = -1
	}
}

func (p *problem) curveOf(j int) curve {
	given, weight := &p.inst.Jobs[j], times(p.inst.Weight(j), p.scale)
	switch p.inst.Objective {
	case model.Completion, model.WeightedCompletion:
		return curve{late: weight}
	case model.Tardiness, model.WeightedTardiness:
		return curve{due: given.Due, late: weight}
	case model.EarlinessTardiness:
		return curve{due: given.Due, late: weight, early: times(given.EarlinessWeight, p.scale), rises: given.Due * min(1, given.EarlinessWeight)}
	case model.LateJobs, model.WeightedLateJobs:
		return curve{due: given.Due, jump: weight}
	case model.Custom:
		return curve{rises: p.inst.RegularFrom, custom: func(end int64) int64 { return times(given.Cost(end), p.scale) }}
	case model.SetupTime:
	default:
		refuse("version %d does not know the objective %s", version, p.inst.Objective)
	}
	return curve{}
}

// setSkip takes off the machines the jobs that are rejected, have length zero, or are late and can wait for ever.
func (p *problem) setSkip(work *meter, j int, feasibility bool) {
	job := &p.jobs[j]
	job.skip = never
	if reject := p.inst.Jobs[j].RejectCost; reject.Set && feasibility {
		job.skip = 0
	} else if reject.Set {
		job.skip = times(reject.Value, p.scale)
	}
	switch {
	case p.inst.Milestone(j):
		last := job.deadline
		if job.pinned {
			last = min(last, job.release)
		}
		cost, _ := newPrices([]int64{1}).cheapest(work, job, job.release, last)
		job.skip, job.deadline = min(job.skip, cost), -1
	case job.jump > 0 && job.deadline == never && p.plain && !p.noIdle && !job.pinned:
		job.skip, job.deadline = min(job.skip, job.jump), job.due
	}
}

func (p *problem) settle() {
	for k := range p.classOf {
		p.settled = max(p.settled, p.inst.Ready(k))
	}
	for j := range p.jobs {
		if job := &p.jobs[j]; job.shortest > 0 && !p.noIdle {
			gainsUntil := min(job.rises, job.deadline) - job.shortest
			p.settled, p.waits = max(p.settled, job.release, gainsUntil), p.waits || gainsUntil > job.release
		}
	}
}

// place returns the end of job j if it starts in a class as soon as it can from time t on; ok is false if it cannot.
func (p *problem) place(c *class, j int32, t int64) (end int64, ok bool) {
	job := &p.jobs[j]
	start := max(t, job.release)
	if end = start + c.lengths[j]; p.calendars && c.lengths[j] > 0 {
		start, end = p.shop.Place(int(j), c.machine, start)
	}
	return end, c.lengths[j] > 0 && end <= min(job.deadline, largest) && (!job.pinned || start == job.release) && (!p.noIdle || start == t)
}

// setUp returns when a machine that is free from t, in a family, is set up for job j, and at what cost.
func (p *problem) setUp(c *class, family, j int32, t int64) (done, cost int64) {
	if !p.setups {
		return t, 0
	}
	time, cost := p.shop.Setup(c.machine, int(family), int(j))
	return c.calendar.Finish(t, time), times(cost, p.setupScale)
}

// lastEnd is the lemma "horizon" for a plain problem.
func (p *problem) lastEnd(c *class, j int32) int64 {
	return p.settled + (c.work-c.lengths[j])/c.count + c.lengths[j]
}
