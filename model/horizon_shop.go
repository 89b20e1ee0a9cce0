package model

// shopHorizon is [Instance.Horizon] for an instance with features.
//
// Let t be the last of the releases, ready times, pins, changes of capacity and
// times at which a job could still gain by waiting. Among the optimal schedules
// take one with the least sum of starts, and in it a job j. Let x be the later of
// t and the last end of a job that starts before j. Then j starts as soon as its
// wait, its set-up and its calendar allow after x: if not, it could move there at
// no cost, since from x to its old start the others hold no more of any resource
// than they do at that start. So a chain of jobs covers the time from t to the
// last end with waits, set-ups, work, breaks, and time before a break that is too
// short for a job that may not pause. Where nothing links the machines, the
// argument holds for each alone.
func (inst *Instance) shopHorizon(features Features) int64 {
	shop := NewShop(inst)
	settled, lastDeadline := inst.settled()
	setups := inst.longestSetups()
	var horizon int64
	if features.Has(Precedence | Resources | SideConstraints) {
		var all chain
		for j := range inst.Jobs {
			_, longest := inst.lengths(j)
			all.add(&inst.Jobs[j], longest, setups)
		}
		for _, constraint := range inst.Constraints {
			all.work = min(all.work+constraint.Delay, Infinity)
		}
		horizon = all.end(settled, shop.calendars)
	} else {
		for k := range inst.distinctMachines(features) {
			var own chain
			for j := range inst.Jobs {
				if length, allowed := inst.Length(j, k); allowed {
					own.add(&inst.Jobs[j], length, setups)
				}
			}
			horizon = max(horizon, own.end(settled, []*Calendar{shop.Calendar(k)}))
		}
	}
	return min(horizon, lastDeadline)
}

// distinctMachines returns how many machines, from the first, cover all lengths and calendars.
func (inst *Instance) distinctMachines(features Features) int {
	if features.Has(UnlikeMachines | Calendars) {
		return inst.MachineCount()
	}
	return 1
}

func (inst *Instance) settled() (settled, lastDeadline int64) {
	for _, ready := range inst.Available {
		settled = max(settled, ready)
	}
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		settled = max(settled, job.Release, job.PinnedStart.Or(0), min(inst.risesFrom(j), job.Deadline.Or(Infinity)))
		lastDeadline = max(lastDeadline, job.Deadline.Or(Infinity))
	}
	for _, resource := range inst.Resources {
		if n := len(resource.Changes); n > 0 {
			settled = max(settled, resource.Changes[n-1].From)
		}
	}
	return settled, lastDeadline
}

// longestSetups returns the longest listed time into each family.
func (inst *Instance) longestSetups() map[string]int64 {
	longest := map[string]int64{}
	for i := range inst.Setups {
		if setup := &inst.Setups[i]; setup.Time > longest[setup.To] {
			longest[setup.To] = setup.Time
		}
	}
	return longest
}

// A chain is a set of jobs that run one after another, in any order.
type chain struct {
	jobs int64
	// work sums their waits, set-ups and lengths.
	work int64
	// unbroken is the longest of them that may not pause.
	unbroken int64
}

func (c *chain) add(job *Job, length int64, setups map[string]int64) {
	var wait int64
	for _, predecessor := range job.After {
		wait = max(wait, predecessor.Wait)
	}
	c.jobs++
	c.work = min(c.work+wait+setups[job.Family]+job.Setup+length, Infinity)
	if job.NoPause {
		c.unbroken = max(c.unbroken, length)
	}
}

// maxHorizonSteps bounds the stretches of work that the horizon walks through.
const maxHorizonSteps = 1 << 16

// end returns a time by which the chain has ended if it begins at t on machines with these calendars.
func (c *chain) end(t int64, calendars []*Calendar) int64 {
	// Past the last break a job loses at most two periods beyond those that its work fills.
	var stopping []*Calendar
	from, stretch := t, float64(c.work)
	for _, calendar := range calendars {
		if calendar.alwaysWorks() || (calendar.period > 0 && calendar.workPerPeriod() == 0) ||
			(len(stopping) > 0 && calendar == stopping[len(stopping)-1]) {
			continue
		}
		stopping, from = append(stopping, calendar), max(from, calendar.lastBreakEnd())
		if calendar.period > 0 {
			stretch = max(stretch, float64(c.work)/float64(calendar.workPerPeriod())*float64(calendar.period))
		}
	}
	var period int64
	for _, calendar := range stopping {
		period = max(period, calendar.period)
	}
	limit := min(from+c.work, Infinity)
	if period > 0 {
		limit = int64(min(float64(from)+stretch+float64(3*c.jobs+1)*float64(period), float64(Infinity)))
	}
	// Time in which all machines work goes to the chain, but for a job's length before each break.
	for left, steps := c.work, 0; t < limit && steps < maxHorizonSteps; steps++ {
		common := Interval{t, Infinity}
		for _, calendar := range stopping {
			span := calendar.NextWorking(t)
			common = Interval{max(common.Start, span.Start), min(common.End, span.End)}
		}
		useful := max(0, common.End-common.Start-max(0, c.unbroken-1))
		if useful >= left {
			return min(common.Start+left, limit)
		}
		left, t = left-useful, max(common.Start, common.End)
	}
	return limit
}
