package model

import "strconv"

// A Machine holds what sets one machine apart. The zero Machine always works
// and begins in no family.
type Machine struct {
	// Name identifies the machine to people; empty means M1, M2, … by position.
	Name string
	// Family is the one that the machine is set up for at first; empty means none.
	Family string
	// Breaks are times without work. They may overlap and come in any order.
	Breaks []Interval
	// Shifts, if they have a period, are the only times at which the machine works.
	Shifts Shifts
}

// An Interval is the time from Start up to End, without End itself.
type Interval struct{ Start, End int64 }

// Shifts are working times that repeat for ever, as a week's do.
type Shifts struct {
	// Period is the time after which they repeat; zero means that there are no shifts.
	Period int64
	// Working lists the shifts within the period that begins at time 0. They may
	// overlap. One that passes the period's end is given in two parts.
	Working []Interval
}

// A Setup lies between neighbours on a machine, from the one's family to the
// other's. It needs only the machine: it may run before the job's release, and
// it pauses over breaks. A pair that is not listed takes nothing.
type Setup struct {
	// From and To are families; empty means none. They may be the same.
	From, To string
	// Machine, if set, limits the entry to that machine, where it replaces the general one.
	Machine Optional
	// Cost adds to any sum objective.
	Time, Cost int64
}

// A Predecessor is a job that must have ended Wait before another starts. If it
// is rejected, so is the other.
type Predecessor struct {
	Job  int
	Wait int64
}

// A Resource is shared by the jobs on all machines, as a crew is.
type Resource struct {
	// Name identifies the resource to people; empty means R1, R2, … by position.
	Name string
	// Capacity holds from time 0 until the first change.
	Capacity int64
	// Changes are in order of time.
	Changes []CapacityChange
	// Tool says that a job holds the resource during its set-up too, which then
	// runs as late as it can.
	Tool bool
}

// A CapacityChange gives a resource's capacity from a time on.
type CapacityChange struct{ From, Capacity int64 }

// A Need is an amount of a resource that a job holds from its start to its end, pauses included.
type Need struct {
	Resource int
	Amount   int64
}

// A Constraint is a condition on schedules that the other fields of an
// [Instance] cannot state. [Check] honours it, and so every schedule that takt
// returns; only parts that declare [SideConstraints] accept the instance.
type Constraint struct {
	// Name appears in messages.
	Name string
	// Check returns nil, or why the schedule breaks the constraint. It sees only
	// schedules that keep every other rule. It must be a pure function that is
	// safe for concurrent use.
	Check func(inst *Instance, s *Schedule) error
	// Delay is the most time, in all, for which the constraint can force every
	// machine to stand idle, as a lag between two jobs does. The horizon rests on
	// it: that leaves room to run the jobs one after another, and Delay more.
	Delay int64
}

func (inst *Instance) machine(k int) Machine {
	if k < len(inst.MachineDetails) {
		return inst.MachineDetails[k]
	}
	return Machine{}
}

// MachineName returns the name of machine k with its default applied.
func (inst *Instance) MachineName(k int) string {
	if name := inst.machine(k).Name; name != "" {
		return name
	}
	return "M" + strconv.Itoa(k+1)
}

// ResourceName returns the name of resource r with its default applied.
func (inst *Instance) ResourceName(r int) string {
	if name := inst.Resources[r].Name; name != "" {
		return name
	}
	return "R" + strconv.Itoa(r+1)
}

// Length returns the working time that job j takes on machine k, and whether it
// may run there. A milestone may be listed on any machine.
func (inst *Instance) Length(j, k int) (length int64, allowed bool) {
	job := &inst.Jobs[j]
	length, allowed = job.Processing, true
	if len(job.ProcessingOn) > 0 {
		length, allowed = job.ProcessingOn[k].Value, job.ProcessingOn[k].Set
	}
	if allowed && job.PinnedMachine.Or(int64(k)) == int64(k) {
		return length, true
	}
	return 0, inst.Milestone(j)
}

// Milestone reports whether job j has length zero. Such a job needs no machine,
// set-up, working time or resource, and keeps its precedence.
func (inst *Instance) Milestone(j int) bool {
	job := &inst.Jobs[j]
	for _, length := range job.ProcessingOn {
		if length.Set {
			return length.Value == 0
		}
	}
	return len(job.ProcessingOn) == 0 && job.Processing == 0
}

// lengths returns the shortest and longest time of job j; [Infinity] and 0 if no machine takes it.
func (inst *Instance) lengths(j int) (shortest, longest int64) {
	job := &inst.Jobs[j]
	if len(job.ProcessingOn) == 0 {
		return job.Processing, job.Processing
	}
	if inst.Milestone(j) {
		return 0, 0
	}
	shortest = Infinity
	for k, length := range job.ProcessingOn {
		if length.Set && job.PinnedMachine.Or(int64(k)) == int64(k) {
			shortest, longest = min(shortest, length.Value), max(longest, length.Value)
		}
	}
	return shortest, longest
}

// CapacityAt returns the capacity during the time unit that begins at t.
func (r *Resource) CapacityAt(t int64) int64 {
	if i := countAtMost(len(r.Changes), t, func(i int) int64 { return r.Changes[i].From }); i > 0 {
		return r.Changes[i-1].Capacity
	}
	return r.Capacity
}
