package model

import (
	"fmt"
	"slices"
	"strings"
)

// The limits of a valid shop.
const (
	// MaxFamilies bounds the families that jobs have.
	MaxFamilies = 100_000
	MaxSetups   = 10_000_000
	// MaxBreaks bounds the breaks and shifts of all machines together.
	MaxBreaks    = 5_000_000
	MaxResources = 100_000
	// MaxAmount bounds each capacity and need.
	MaxAmount int64 = 1e12
)

func (inst *Instance) validateMachines() error {
	if n, machines := len(inst.MachineDetails), inst.MachineCount(); n > 0 && n != machines {
		return inst.invalid(-1, "machines", "has details of %d machines, but there are %d", n, machines)
	}
	named, intervals := map[string]bool{}, 0
	for k := range inst.MachineDetails {
		machine, name := &inst.MachineDetails[k], inst.MachineName(k)
		if named[name] {
			return inst.invalid(-1, "machine", "%q is named twice", name)
		}
		named[name] = true
		if intervals += len(machine.Breaks) + len(machine.Shifts.Working); intervals > MaxBreaks {
			return inst.invalid(-1, "breaks", "number more than the limit of %d", MaxBreaks)
		}
		for _, b := range machine.Breaks {
			if b.End < b.Start {
				return inst.invalid(-1, "break", "from %d to %d of machine %q ends before it starts", b.Start, b.End, name)
			}
			if b.Start < -MaxTime || b.End > MaxTime {
				return inst.invalid(-1, "break", "from %d to %d of machine %q is beyond the limit of %d", b.Start, b.End, name, MaxTime)
			}
		}
		period := machine.Shifts.Period
		if period < 0 || period > MaxTime {
			return inst.invalid(-1, "shifts", "of machine %q have the period %d, outside 0 to %d", name, period, MaxTime)
		}
		for _, shift := range machine.Shifts.Working {
			if shift.Start < 0 || shift.End <= shift.Start || shift.End > period {
				return inst.invalid(-1, "shift", "from %d to %d of machine %q is no stretch of time within the period of %d", shift.Start, shift.End, name, period)
			}
		}
	}
	return nil
}

func (inst *Instance) validateSetups() error {
	if len(inst.Setups) > MaxSetups {
		return inst.invalid(-1, "setups", "number %d, above the limit of %d", len(inst.Setups), MaxSetups)
	}
	if weight := inst.SetupWeight.Or(0); weight < 0 || weight > MaxCost {
		return inst.invalid(-1, "setup-weight", "is %d, outside 0 to %d", weight, MaxCost)
	}
	numbers := map[string]int32{}
	number := func(family string) int32 {
		n, known := numbers[family]
		if !known {
			n = int32(len(numbers))
			numbers[family] = n
		}
		return n
	}
	for j := range inst.Jobs {
		if family := inst.Jobs[j].Family; family != "" && len(inst.Setups) > 0 && number(family) >= MaxFamilies {
			return inst.invalid(j, "family", "brings the families above the limit of %d", MaxFamilies)
		}
	}
	listed := make(map[[3]int32]struct{}, len(inst.Setups))
	for i := range inst.Setups {
		setup := &inst.Setups[i]
		key := [3]int32{number(setup.From), number(setup.To), int32(setup.Machine.Or(-1))}
		var cause string
		switch _, repeated := listed[key]; {
		case setup.Machine.Or(0) < 0 || setup.Machine.Or(0) >= int64(inst.MachineCount()):
			return inst.invalid(-1, "setup", "from %q to %q is for machine %d, which does not exist", setup.From, setup.To, setup.Machine.Value+1)
		case setup.Time < 0:
			cause = "has a negative time"
		case setup.Cost < 0:
			cause = "has a negative cost"
		case setup.Time > MaxTime || setup.Cost > MaxCost:
			cause = "is beyond the limits on times and costs"
		case repeated:
			cause = "is listed twice"
		default:
			listed[key] = struct{}{}
			continue
		}
		if setup.Machine.Set {
			cause = fmt.Sprintf("on machine %q %s", inst.MachineName(int(setup.Machine.Value)), cause)
		}
		return inst.invalid(-1, "setup", "from %q to %q %s", setup.From, setup.To, cause)
	}
	return nil
}

func (inst *Instance) validateResources() error {
	if len(inst.Resources) > MaxResources {
		return inst.invalid(-1, "resources", "number %d, above the limit of %d", len(inst.Resources), MaxResources)
	}
	named := map[string]bool{}
	for r := range inst.Resources {
		resource, name := &inst.Resources[r], inst.ResourceName(r)
		if named[name] {
			return inst.invalid(-1, "resource", "%q is named twice", name)
		}
		named[name] = true
		previous := int64(-2)
		for _, step := range slices.Concat([]CapacityChange{{-1, resource.Capacity}}, resource.Changes) {
			if step.Capacity < 0 || step.Capacity > MaxAmount {
				return inst.invalid(-1, "resource", "%q has the capacity %d, outside 0 to %d", name, step.Capacity, MaxAmount)
			}
			if step.From <= previous || step.From > MaxTime {
				return inst.invalid(-1, "resource", "%q changes at time %d, but its changes must follow one another from 0 to %d", name, step.From, MaxTime)
			}
			previous = step.From
		}
	}
	return nil
}

func (inst *Instance) validateConstraints() error {
	for _, constraint := range inst.Constraints {
		if constraint.Name == "" || constraint.Check == nil {
			return inst.invalid(-1, "constraint", "%q needs a name and a Check function", constraint.Name)
		}
		if constraint.Delay < 0 || constraint.Delay > MaxTime {
			return inst.invalid(-1, "constraint", "%q has the delay %d, outside 0 to %d", constraint.Name, constraint.Delay, MaxTime)
		}
	}
	return nil
}

// validateLinks checks what job j says of machines, other jobs and resources.
func (inst *Instance) validateLinks(j int) error {
	job, machines := &inst.Jobs[j], inst.MachineCount()
	if n := len(job.ProcessingOn); n > 0 && n != machines {
		return inst.invalid(j, "processing", "has %d times for %d machines", n, machines)
	}
	for k, length := range job.ProcessingOn {
		switch {
		case !length.Set:
		case length.Value < 0:
			return inst.invalid(j, "processing", "is negative on machine %q", inst.MachineName(k))
		case length.Value > MaxTime:
			return inst.invalid(j, "processing", "is beyond the limit of %d on machine %q", MaxTime, inst.MachineName(k))
		case (length.Value == 0) != inst.Milestone(j):
			return inst.invalid(j, "processing", "is zero on some machines only; leave out those on which the job may not run")
		}
	}
	if k := job.PinnedMachine.Or(0); k < 0 || k >= int64(machines) {
		return inst.invalid(j, "pinned_machine", "is machine %d, which does not exist", k+1)
	}
	for _, before := range job.After {
		if before.Job < 0 || before.Job >= len(inst.Jobs) {
			return inst.invalid(j, "after", "names job number %d, which does not exist", before.Job+1)
		}
		if before.Wait < 0 || before.Wait > MaxTime {
			return inst.invalid(j, "after", "waits %d for job %q, outside 0 to %d", before.Wait, inst.JobName(before.Job), MaxTime)
		}
	}
	return inst.validateNeeds(j)
}

func (inst *Instance) validateNeeds(j int) error {
	var needed []int
	for _, need := range inst.Jobs[j].Needs {
		if need.Resource < 0 || need.Resource >= len(inst.Resources) {
			return inst.invalid(j, "needs", "names resource number %d, which does not exist", need.Resource+1)
		}
		if need.Amount < 0 || need.Amount > MaxAmount {
			return inst.invalid(j, "needs", "%d of %q, outside 0 to %d", need.Amount, inst.ResourceName(need.Resource), MaxAmount)
		}
		needed = append(needed, need.Resource)
	}
	slices.Sort(needed)
	for i := 1; i < len(needed); i++ {
		if needed[i] == needed[i-1] {
			return inst.invalid(j, "needs", "%q twice", inst.ResourceName(needed[i]))
		}
	}
	return nil
}

// TopologicalOrder lists the jobs of a valid instance, each after its predecessors.
func (inst *Instance) TopologicalOrder() []int {
	order, _ := inst.sortByPrecedence()
	return order
}

// sortByPrecedence searches depth first, in linear time. It returns an order or, if there is none, a cycle.
func (inst *Instance) sortByPrecedence() (order, cycle []int) {
	const unseen, open, closed = 0, 1, 2
	state, next := make([]uint8, len(inst.Jobs)), make([]int, len(inst.Jobs))
	var path []int
	for root := range inst.Jobs {
		if state[root] == unseen {
			path = append(path, root)
		}
		for len(path) > 0 {
			j := path[len(path)-1]
			state[j] = open
			if next[j] == len(inst.Jobs[j].After) {
				state[j], order, path = closed, append(order, j), path[:len(path)-1]
				continue
			}
			before := inst.Jobs[j].After[next[j]].Job
			next[j]++
			switch state[before] {
			case open:
				return nil, path[slices.Index(path, before):]
			case unseen:
				path = append(path, before)
			}
		}
	}
	return order, nil
}

func (inst *Instance) validateAcyclic() error {
	_, cycle := inst.sortByPrecedence()
	if cycle == nil {
		return nil
	}
	const shown = 20
	var names []string
	for _, j := range cycle[:min(len(cycle), shown)] {
		names = append(names, fmt.Sprintf("%q", inst.JobName(j)))
	}
	if rest := len(cycle) - shown; rest > 0 {
		names = append(names, fmt.Sprintf("%d more", rest))
	}
	return inst.invalid(cycle[0], "after", "makes a cycle: %s", strings.Join(append(names, names[0]), " after "))
}

// validateFeatures refuses the features that do not combine.
func (inst *Instance) validateFeatures() error {
	features := inst.Features()
	if features.Has(Precedence) {
		if err := inst.validateAcyclic(); err != nil {
			return err
		}
	}
	switch shop := features &^ SideConstraints; {
	case shop != 0 && inst.Objective == Makespan:
		return inst.invalid(-1, "objective", "Cmax of the flow shop does not go with %s", shop.list("or"))
	case shop != 0 && inst.NoIdle:
		return inst.invalid(-1, "no-idle", "does not go with %s", shop.list("or"))
	}
	return nil
}

// greatestSetupCost bounds what the set-up before any job adds to the objective.
func (inst *Instance) greatestSetupCost() float64 {
	var time, own, cost int64
	for i := range inst.Setups {
		time, cost = max(time, inst.Setups[i].Time), max(cost, inst.Setups[i].Cost)
	}
	for j := range inst.Jobs {
		own = max(own, inst.Jobs[j].Setup)
	}
	return float64(cost) + float64(inst.setupWeight())*float64(time+own)
}
