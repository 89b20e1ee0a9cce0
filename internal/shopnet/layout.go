package shopnet

import (
	"cmp"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A layout is what all networks of one problem share. It never changes.
type layout struct {
	*problem.Problem
	n int
	// step is the length of a slot. Each class counts slots in its own working time.
	step    int64
	classes []class
	sources []source
	// lanes lists each job on each class that may run it, by class and then by job.
	lanes   []lane
	lanesOf [][]int32 // by job
	// horizon is a time by which the canonical optimum has ended.
	horizon int64
	// linked says that precedence or resources tie jobs together.
	linked bool
	// sequenced says that precedence only restricts the order on the one machine.
	sequenced bool
	// mayWait tells the jobs that may start later than their machine, release and calendar allow.
	mayWait []bool
	// gainsByWaiting tells those whose own cost can fall.
	gainsByWaiting []bool
	// tieWeight holds the v_j of the second objective, Σ v_j·C_j.
	tieWeight []int64
	// ancestors holds, by job, all that must end before it starts; nil without precedence.
	ancestors []container.BitSet
	// pool is set where one resource alone limits how many jobs run at once.
	pool *model.Resource
	// costMagnitude bounds the negative costs of a schedule, in absolute value.
	costMagnitude float64
}

// A class is a set of like machines, or the stand-in for one milestone's machine.
type class struct {
	kind     *problem.Kind // nil for a milestone
	calendar *model.Calendar
	origin   int64 // the working time at which slot 0 begins
	// clock gives the time at which each slot begins, and stretchEnd the first
	// later slot that follows a break; that is nil if there is none.
	clock      []int64
	stretchEnd []int32
	lanes      span
	// earliestStop is the first slot at which a machine may have run its last job.
	earliestStop int32
}

// A source stands for the machines of a class that are free at one time and in one family.
type source struct {
	class, slot, family int32
	machines            []int
}

// A lane is one job on one class.
type lane struct {
	job, class, family int32
	length             int32
	// release is the first slot that the job's release and pin allow.
	release int32
	noPause bool
}

// A span holds the numbers from lo up to hi.
type span struct{ lo, hi int32 }

func (s span) empty() bool { return s.hi <= s.lo }

func newLayout(p *problem.Problem) *layout {
	inst, features := p.Instance, p.Shop.Features
	l := &layout{Problem: p, n: len(p.Jobs), linked: features.Has(model.Precedence | model.Resources), pool: findPool(p)}
	l.sequenced = inst.MachineCount() == 1 && !slices.Contains(p.Shop.Milestones, true) &&
		!slices.ContainsFunc(inst.Jobs, func(job model.Job) bool {
			return slices.ContainsFunc(job.After, func(before model.Predecessor) bool { return before.Wait > 0 })
		})
	regular := inst.Regular()
	for j := range inst.Jobs {
		gains := !regular && (inst.Objective == model.Custom || p.Jobs[j].Early > 0)
		l.gainsByWaiting = append(l.gainsByWaiting, gains)
		l.mayWait = append(l.mayWait, gains || (l.holdsResources(j) && l.pool == nil) || (len(inst.Jobs[j].After) > 0 && !l.sequenced))
	}
	if l.step = 1; regular {
		l.step = commonStep(inst)
	}
	if features.Has(model.Precedence) {
		l.findAncestors()
	}
	l.horizon = min(p.Horizon, l.balancedHorizon())
	l.weighTies()
	return l
}

func (l *layout) holdsResources(j int) bool {
	return !l.Shop.Milestones[j] && slices.ContainsFunc(l.Instance.Jobs[j].Needs, func(need model.Need) bool { return need.Amount > 0 })
}

// commonStep returns the greatest common divisor of all times but due dates and
// deadlines. Rounding every start down to it keeps a schedule feasible and ends no
// job later, so under regular costs the canonical optimum keeps to it.
func commonStep(inst *model.Instance) int64 {
	var step int64
	divide := func(times ...int64) {
		for _, t := range times {
			for t = max(t, 0); t != 0 && step != 1; {
				step, t = t, step%t
			}
		}
	}
	divide(inst.Available...)
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		divide(job.Release, job.Setup, job.PinnedStart.Or(0))
		for k := range inst.MachineCount() {
			length, _ := inst.Length(j, k)
			divide(length)
		}
		for _, before := range job.After {
			divide(before.Wait)
		}
	}
	for i := range inst.Setups {
		divide(inst.Setups[i].Time)
	}
	for _, machine := range inst.MachineDetails {
		divide(machine.Shifts.Period)
		for _, interval := range slices.Concat(machine.Breaks, machine.Shifts.Working) {
			divide(interval.Start, interval.End)
		}
	}
	for _, resource := range inst.Resources {
		for _, change := range resource.Changes {
			divide(change.From)
		}
	}
	return max(step, 1)
}

func (l *layout) findAncestors() {
	l.ancestors = make([]container.BitSet, l.n)
	for _, j := range l.Shop.Order {
		l.ancestors[j] = container.NewBitSet(l.n)
		for _, before := range l.Instance.Jobs[j].After {
			l.ancestors[j].Add(before.Job)
			l.ancestors[j].Unite(l.ancestors[before.Job])
		}
	}
}

func (l *layout) precedes(i, j int32) bool { return l.ancestors != nil && l.ancestors[j].Has(int(i)) }

// meanLength returns that of job j over the classes that may run it, and at least 1.
func (l *layout) meanLength(j int) float64 {
	var sum, count float64
	for c := range l.Shop.Kinds {
		if length := l.Shop.Kinds[c].Lengths[j]; length > 0 {
			sum, count = sum+float64(length), count+1
		}
	}
	return max(1, sum/max(1, count))
}

// weighTies makes Smith's order under the second objective that of the due dates,
// so that a run of jobs that cost nothing in any order is kept in that order alone.
// With at most 2¹¹ jobs and 2³¹ slots, the second objective fits in 63 bits.
func (l *layout) weighTies() {
	order := container.Identity(l.n)
	slices.SortStableFunc(order, func(a, b int) int {
		return cmp.Or(cmp.Compare(min(l.Jobs[a].Due, l.Jobs[a].Deadline), min(l.Jobs[b].Due, l.Jobs[b].Deadline)),
			cmp.Compare(l.Jobs[a].Release, l.Jobs[b].Release))
	})
	var longest float64
	for j := range l.n {
		longest = max(longest, l.meanLength(j))
	}
	l.tieWeight = make([]int64, l.n)
	for rank, j := range order {
		l.tieWeight[j] = 1 + int64((1<<20-1)*l.meanLength(j)/longest*float64(l.n-rank)/float64(l.n))
	}
}

// tie returns job j's term of the second objective.
func (l *layout) tie(j int32, end int64) int64 { return l.tieWeight[j] * (end / l.step) }

// slotFrom returns the first slot of a class that begins at or after t; it may lie past the last.
func (l *layout) slotFrom(c *class, t int64) int32 {
	return int32(min(max(0, c.calendar.Worked(t)-c.origin+l.step-1)/l.step, math.MaxInt32/2))
}

func (l *layout) slots(c *class) int32 { return int32(len(c.clock) - 1) }

// end returns the time at which a job that starts in the slot ends.
func (l *layout) end(a *lane, slot int32) int64 {
	clock := l.classes[a.class].clock
	if a.length == 0 {
		return clock[slot]
	}
	return clock[slot+a.length-1] + l.step
}

// fit returns the first slot from the given one on that the job's release and the
// calendar allow, or one from which the job would pass the last slot.
func (l *layout) fit(a *lane, slot int32) int32 {
	slot = max(slot, a.release)
	if ends := l.classes[a.class].stretchEnd; a.noPause && ends != nil {
		for int(slot) < len(ends) && slot+a.length > ends[slot] {
			slot = ends[slot]
		}
	}
	return slot
}

// setup returns the slots and the cost of the set-up before a lane's job on a machine in the given family.
func (l *layout) setup(family int32, a *lane) (slots int32, cost int64) {
	kind := l.classes[a.class].kind
	if kind == nil {
		return 0, 0
	}
	setup := kind.Setup(int(family), int(a.job))
	if l.step > 1 {
		setup.Time /= l.step
	}
	return int32(min(setup.Time, math.MaxInt32/4)), setup.Cost
}

// family returns the one in which job j leaves its machine, as far as that matters.
func (l *layout) family(j int) int32 {
	if !l.Shop.Features.Has(model.Setups) {
		return 0
	}
	return int32(l.Shop.Family(j))
}
