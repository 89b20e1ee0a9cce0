package model

import (
	"fmt"
	"slices"
	"strings"
)

// Features is a set of things that an instance may have beyond the basic
// problem: a sum of job costs on identical machines, with releases, deadlines,
// rejection and ready times, or the two-machine flow shop. The empty set is that
// basic problem.
//
// Every method, bound, rule and formulation declares the features that it
// handles and refuses the others by name. So a part that has never heard of a
// feature cannot prove an optimum that ignores it.
type Features uint64

// A feature is present by its effect: names, attributes, families without
// set-ups and a time that is the same on every machine are none.
const (
	UnlikeMachines   Features = 1 << iota // [Job.ProcessingOn], [Job.PinnedMachine]
	Setups                                // [Instance.Setups], [Job.Setup]
	Calendars                             // [Machine.Breaks], [Machine.Shifts]
	Precedence                            // [Job.After]
	Resources                             // [Job.Needs]
	PinnedStarts                          // [Job.PinnedStart]
	SetupObjective                        // [SetupTime]
	MinMaxObjectives                      // [ParallelMakespan], [MaxLateness]
	SideConstraints                       // [Instance.Constraints]
)

var featureNames = [...]string{
	"unlike machines", "set-ups", "calendars", "precedence", "resources", "pinned starts",
	"the objective setup", "the objectives makespan and Lmax", "side constraints",
}

// Has reports whether the two sets share a feature.
func (f Features) Has(other Features) bool { return f&other != 0 }

// String names the features in a phrase, such as "set-ups and calendars".
func (f Features) String() string { return f.list("and") }

func (f Features) list(conjunction string) string {
	var names []string
	for i, name := range featureNames {
		if f.Has(1 << i) {
			names = append(names, name)
		}
	}
	switch last := len(names) - 1; last {
	case -1:
		return "no features"
	case 0:
		return names[0]
	default:
		return strings.Join(names[:last], ", ") + " " + conjunction + " " + names[last]
	}
}

// Admit is the [Requirement] that an instance has no features but these.
func (f Features) Admit(inst *Instance) error {
	if others := inst.Features() &^ f; others != 0 {
		return fmt.Errorf("does not handle %s", others.list("or"))
	}
	return nil
}

// Features returns those of a valid instance. It reads all the data once.
func (inst *Instance) Features() Features {
	var f Features
	add := func(feature Features, present bool) {
		if present {
			f |= feature
		}
	}
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		add(Precedence, len(job.After) > 0)
		add(PinnedStarts, job.PinnedStart.Set)
		add(UnlikeMachines, slices.ContainsFunc(job.ProcessingOn, func(p Optional) bool { return p != Some(job.Processing) }))
		if job.Setup > 0 || len(job.Needs) > 0 || job.PinnedMachine.Set {
			working := !inst.Milestone(j)
			add(Setups, working && job.Setup > 0)
			add(Resources, working && slices.ContainsFunc(job.Needs, func(need Need) bool { return need.Amount > 0 }))
			add(UnlikeMachines, working && job.PinnedMachine.Set && inst.MachineCount() > 1)
		}
	}
	for k := range inst.MachineDetails {
		add(Calendars, inst.MachineDetails[k].stops())
	}
	add(Setups, inst.listsSetups())
	add(SetupObjective, inst.Objective == SetupTime)
	add(MinMaxObjectives, inst.Objective.MinMax())
	add(SideConstraints, len(inst.Constraints) > 0)
	return f
}

// listsSetups reports whether some schedule could meet a listed set-up that takes time or costs.
func (inst *Instance) listsSetups() bool {
	if len(inst.Setups) == 0 {
		return false
	}
	before, after := map[string]bool{}, map[string]bool{}
	for j := range inst.Jobs {
		if !inst.Milestone(j) {
			before[inst.Jobs[j].Family], after[inst.Jobs[j].Family] = true, true
		}
	}
	for k := range inst.MachineCount() {
		before[inst.machine(k).Family] = true
	}
	return slices.ContainsFunc(inst.Setups, func(s Setup) bool {
		return (s.Time > 0 || (s.Cost > 0 && !inst.Objective.MinMax())) && before[s.From] && after[s.To]
	})
}

// Relaxation returns a basic instance, with the same jobs and machines and no
// features, whose optimum is at most that of the valid instance inst. It returns
// nil under [ParallelMakespan] and [MaxLateness], which have no such counterpart.
// If inst has no features, the two are the same problem.
//
// Each job takes its shortest time on any machine, and set-ups, breaks,
// precedence, resources and side constraints are dropped. Any schedule of inst
// becomes one of the relaxation if every job keeps its end and starts as late as
// that allows. The jobs then cost the same, and set-ups cost at least nothing.
func (inst *Instance) Relaxation() *Instance {
	if inst.Objective.MinMax() {
		return nil
	}
	relaxed := &Instance{
		Name: inst.Name, Jobs: make([]Job, len(inst.Jobs)), Objective: inst.Objective, Machines: inst.Machines,
		Available: slices.Clone(inst.Available), NoIdle: inst.NoIdle, RegularFrom: inst.RegularFrom,
	}
	if inst.Objective == SetupTime {
		relaxed.Objective = WeightedCompletion
	}
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		shortest, _ := inst.lengths(j)
		relaxed.Jobs[j] = Job{
			Name: job.Name, Processing: shortest, Release: max(job.Release, job.PinnedStart.Or(0)), Due: job.Due,
			Weight: job.Weight, EarlinessWeight: job.EarlinessWeight, Deadline: job.Deadline, RejectCost: job.RejectCost,
			Transport: job.Transport, ProcessingB: job.ProcessingB, Cost: job.Cost, Attributes: job.Attributes,
		}
		if inst.Objective == SetupTime {
			relaxed.Jobs[j].Weight = 0
		}
		if shortest == Infinity { // no machine takes it
			relaxed.Jobs[j].Processing, relaxed.Jobs[j].Deadline = 1, Some(0)
		}
	}
	return relaxed
}
