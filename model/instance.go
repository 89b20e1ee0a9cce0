// Package model states machine scheduling problems and checks their schedules.
//
// A basic [Instance] is either a sum-of-costs problem on identical machines or,
// under the objective [Makespan], a two-machine flow shop with transport times.
// Set-ups, calendars and the other [Features] make the first a real shop.
// Times and costs are integers. Jobs and machines are numbered from 0.
package model

import (
	"math"
	"slices"
	"strconv"
)

// Infinity is the cost of an impossible choice and the deadline of a job that
// has none. It exceeds every time and cost of a valid instance, and three
// Infinities add up without overflow.
const Infinity int64 = math.MaxInt64 / 4

// A Job runs on one machine, which only a break can interrupt.
type Job struct {
	// Name identifies the job to people; empty means J1, J2, … by position.
	Name string
	// Processing is the job's length; in a flow shop, its time on machine A.
	// A job of length zero needs no machine, not even one that is free.
	Processing int64
	// Release is the earliest start.
	Release int64
	// Due may be negative or before the release.
	Due int64
	// Weight prices completion time, tardiness or being late. Zero means zero:
	// the unweighted objectives ignore it.
	Weight int64
	// EarlinessWeight prices each time unit before Due under [EarlinessTardiness].
	EarlinessWeight int64
	// Deadline, if set, is the latest end.
	Deadline Optional
	// RejectCost, if set, lets a schedule leave the job out at that price.
	RejectCost Optional
	// Transport is the least time between the flow shop's two operations.
	Transport int64
	// ProcessingB is the job's time on the flow shop's machine B.
	ProcessingB int64
	// Cost prices the job's end under [Custom]. It must be a pure function
	// that is safe for concurrent use; see [Instance.RegularFrom].
	Cost func(end int64) int64

	// ProcessingOn, unless empty, takes the place of Processing with an entry for
	// each machine: the job's length there, or none if it may not run there.
	ProcessingOn []Optional
	// Family decides the set-ups before and after the job; empty means none.
	Family string
	// Setup is a time before the job, on top of any that [Instance.Setups] lists.
	// It is not needed if the job has a family and its machine is in that already.
	Setup int64
	// NoPause makes the job fit between two breaks. Otherwise it pauses over
	// them, and keeps its machine meanwhile.
	NoPause bool
	// After lists the jobs that this one waits for.
	After []Predecessor
	// Needs lists the shared resources that the job holds.
	Needs []Need
	// PinnedStart and PinnedMachine, if set, fix when and where the job runs, if it runs.
	PinnedStart, PinnedMachine Optional
	// Attributes holds the user's further columns, by header. takt only passes them on.
	Attributes map[string]string
}

// An Optional is an integer that may be absent, as the zero Optional is.
type Optional struct {
	Value int64
	Set   bool
}

// Some returns an Optional that holds v.
func Some(v int64) Optional { return Optional{Value: v, Set: true} }

// Or returns the value, or fallback if there is none.
func (o Optional) Or(fallback int64) int64 {
	if o.Set {
		return o.Value
	}
	return fallback
}

// An Instance is one scheduling problem. Nothing in takt changes an Instance
// that it is given. The jobs left at a search node form an Instance too.
type Instance struct {
	// Name is for reports only.
	Name      string
	Jobs      []Job
	Objective Objective
	// Machines counts the machines. Zero means one, or two in a flow shop.
	Machines int
	// Available holds the time from which each machine is free; nil means 0 for all.
	Available []int64
	// NoIdle makes the one machine work without a gap from the time it is free.
	NoIdle bool
	// RegularFrom is, under [Custom], a time from which no job's cost falls.
	// The horizon rests on it. Zero says that costs never fall.
	RegularFrom int64

	// MachineDetails, unless empty, has an entry for each machine.
	MachineDetails []Machine
	// Setups lists the set-ups between families, each pair once for all machines and once for each.
	Setups []Setup
	// SetupWeight prices each unit of set-up time under a sum objective. If it
	// is not set, the price is 1 under [SetupTime] and otherwise 0.
	SetupWeight Optional
	// Resources are those that [Job.Needs] refers to.
	Resources []Resource
	// Constraints are further conditions that every schedule must meet.
	Constraints []Constraint
}

// MachineCount returns Machines with its default applied.
func (inst *Instance) MachineCount() int {
	switch {
	case inst.Machines > 0:
		return inst.Machines
	case inst.Objective == Makespan:
		return 2
	}
	return 1
}

// Ready returns the time from which the machine is free.
func (inst *Instance) Ready(machine int) int64 {
	if len(inst.Available) == 0 {
		return 0
	}
	return inst.Available[machine]
}

// JobName returns the name of job j with its default applied.
func (inst *Instance) JobName(j int) string {
	if name := inst.Jobs[j].Name; name != "" {
		return name
	}
	return "J" + strconv.Itoa(j+1)
}

// Work returns the sum of the processing times, each on the machine where it is longest.
func (inst *Instance) Work() int64 {
	var work int64
	for j := range inst.Jobs {
		_, longest := inst.lengths(j)
		work += longest
	}
	return work
}

// HasDeadlines reports whether any job has a deadline.
func (inst *Instance) HasDeadlines() bool {
	return slices.ContainsFunc(inst.Jobs, func(job Job) bool { return job.Deadline.Set })
}

// HasRejection reports whether any job may be rejected.
func (inst *Instance) HasRejection() bool {
	return slices.ContainsFunc(inst.Jobs, func(job Job) bool { return job.RejectCost.Set })
}

// HasReleases reports whether any job is released after the first machine is free.
func (inst *Instance) HasReleases() bool {
	first := inst.FirstReady()
	return slices.ContainsFunc(inst.Jobs, func(job Job) bool { return job.Release > first })
}

// FirstReady returns the earliest time at which a machine is free.
func (inst *Instance) FirstReady() int64 {
	if len(inst.Available) == 0 {
		return 0
	}
	return slices.Min(inst.Available)
}

// Subset returns a copy that holds only the given jobs, in that order and under
// the names that they have here. Of their predecessors it keeps those that it holds.
func (inst *Instance) Subset(jobs []int) *Instance {
	sub := *inst
	sub.Available = slices.Clone(inst.Available)
	sub.Jobs = make([]Job, len(jobs))
	linked := false
	for i, j := range jobs {
		sub.Jobs[i] = inst.Jobs[j]
		sub.Jobs[i].Name = inst.JobName(j)
		linked = linked || len(inst.Jobs[j].After) > 0
	}
	if linked {
		sub.renumberPredecessors(jobs)
	}
	return &sub
}

func (inst *Instance) renumberPredecessors(origin []int) {
	number := make(map[int]int, len(origin))
	for i, j := range origin {
		number[j] = i
	}
	for i := range inst.Jobs {
		var kept []Predecessor
		for _, before := range inst.Jobs[i].After {
			if j, held := number[before.Job]; held {
				kept = append(kept, Predecessor{j, before.Wait})
			}
		}
		inst.Jobs[i].After = kept
	}
}
