package model

import (
	"fmt"
	"math"
	"slices"
)

// The limits of a valid instance.
const (
	MaxJobs     = 1_000_000
	MaxMachines = 100_000
	// MaxTime bounds every time, the horizon included.
	MaxTime int64 = 1e15
	// MaxCost bounds the sum of the jobs' greatest costs within the horizon.
	MaxCost int64 = 1e18
)

// maxCustomCalls bounds the scan that checks a caller's cost functions.
const maxCustomCalls = 1 << 30

// An InvalidError says why an instance cannot be solved as stated.
type InvalidError struct {
	// Job is the position of the job at fault, or -1 for the instance as a whole.
	Job int
	// Field names the value at fault as a job table or a flag does, such as "processing".
	Field string
	// Cause completes a sentence that begins with Field.
	Cause string

	jobName string
}

func (e *InvalidError) Error() string {
	if e.Job < 0 {
		return e.Field + " " + e.Cause
	}
	return fmt.Sprintf("job %q: %s %s", e.jobName, e.Field, e.Cause)
}

// Validate returns an [*InvalidError] unless the instance is well formed and no
// time or cost within its horizon can overflow. Infeasible instances are valid.
func (inst *Instance) Validate() error {
	for _, validate := range [...]func() error{
		inst.validateSettings, inst.validateMachines, inst.validateSetups, inst.validateResources, inst.validateConstraints,
	} {
		if err := validate(); err != nil {
			return err
		}
	}
	named := make(map[string]bool, len(inst.Jobs))
	var work int64
	for j := range inst.Jobs {
		if err := inst.validateJob(j); err != nil {
			return err
		}
		name := inst.JobName(j)
		if named[name] {
			return inst.invalid(j, "job", "is named twice")
		}
		named[name] = true
		_, longest := inst.lengths(j)
		if work += longest + inst.Jobs[j].ProcessingB; work > MaxTime {
			return inst.invalid(j, "processing", "brings the total work above the limit of %d", MaxTime)
		}
	}
	if err := inst.validateFeatures(); err != nil {
		return err
	}
	return inst.validateCosts()
}

func (inst *Instance) invalid(j int, field, format string, args ...any) error {
	err := &InvalidError{Job: j, Field: field, Cause: fmt.Sprintf(format, args...)}
	if j >= 0 {
		err.jobName = inst.JobName(j)
	}
	return err
}

func (inst *Instance) validateSettings() error {
	machines := inst.MachineCount()
	switch {
	case inst.Objective != Custom && !slices.Contains(namedObjectives(), inst.Objective):
		return inst.invalid(-1, "objective", "%q is unknown", inst.Objective)
	case len(inst.Jobs) > MaxJobs:
		return inst.invalid(-1, "jobs", "number %d, above the limit of %d", len(inst.Jobs), MaxJobs)
	case inst.Machines < 0 || inst.Machines > MaxMachines:
		return inst.invalid(-1, "machines", "is %d, outside 1 to %d", inst.Machines, MaxMachines)
	case len(inst.Available) > 0 && len(inst.Available) != machines:
		return inst.invalid(-1, "available", "has %d times for %d machines", len(inst.Available), machines)
	case inst.NoIdle && machines != 1:
		return inst.invalid(-1, "no-idle", "is for one machine, not %d", machines)
	case inst.Objective == Makespan && machines != 2:
		return inst.invalid(-1, "machines", "is %d, but the flow shop has 2", machines)
	case inst.RegularFrom < 0 || inst.RegularFrom > MaxTime:
		return inst.invalid(-1, "RegularFrom", "is %d, outside 0 to %d", inst.RegularFrom, MaxTime)
	}
	for _, t := range inst.Available {
		if t < 0 || t > MaxTime {
			return inst.invalid(-1, "available", "time %d is outside 0 to %d", t, MaxTime)
		}
		if t > 0 && inst.Objective == Makespan {
			return inst.invalid(-1, "available", "is not supported in the flow shop")
		}
	}
	return nil
}

func (inst *Instance) validateJob(j int) error {
	job := &inst.Jobs[j]
	for _, field := range [...]struct {
		name             string
		value, low, high int64
	}{
		{"processing", job.Processing, 0, MaxTime},
		{"release", job.Release, 0, MaxTime},
		{"due", job.Due, -MaxTime, MaxTime},
		{"weight", job.Weight, 0, MaxCost},
		{"earliness_weight", job.EarlinessWeight, 0, MaxCost},
		{"deadline", job.Deadline.Or(0), -MaxTime, MaxTime},
		{"reject_cost", job.RejectCost.Or(0), 0, MaxCost},
		{"transport", job.Transport, 0, MaxTime},
		{"processing_b", job.ProcessingB, 0, MaxTime},
		{"setup", job.Setup, 0, MaxTime},
		{"pinned_start", job.PinnedStart.Or(0), 0, MaxTime},
	} {
		if field.value < 0 && field.low == 0 {
			return inst.invalid(j, field.name, "is negative")
		}
		if field.value < field.low || field.value > field.high {
			return inst.invalid(j, field.name, "is beyond the limit of %d", field.high)
		}
	}
	shop := inst.Objective == Makespan
	switch {
	case inst.Objective == Custom && job.Cost == nil:
		return inst.invalid(j, "Cost", "is nil under the custom objective")
	case shop && job.Release > 0:
		return inst.invalid(j, "release", "is not supported in the flow shop")
	case shop && job.Deadline.Set:
		return inst.invalid(j, "deadline", "is not supported in the flow shop")
	case shop && job.RejectCost.Set:
		return inst.invalid(j, "reject_cost", "is not supported in the flow shop")
	case inst.Objective.MinMax() && job.RejectCost.Set:
		return inst.invalid(j, "reject_cost", "is not supported under the objective %s", inst.Objective)
	}
	return inst.validateLinks(j)
}

// validateCosts bounds the cost of any schedule that a method may look at: one
// that puts all the work on one machine after the last release and due date.
func (inst *Instance) validateCosts() error {
	horizon := inst.Horizon()
	if horizon > MaxTime {
		return inst.invalid(-1, "horizon", "is %d, above the limit of %d", horizon, MaxTime)
	}
	total := float64(len(inst.Jobs)) * inst.greatestSetupCost()
	if total > float64(MaxCost) {
		return inst.invalid(-1, "setups", "bring the possible cost above the limit of %d", MaxCost)
	}
	if inst.Objective == Custom {
		return inst.validateCustomCosts(horizon, total)
	}
	reach := horizon
	for j := range inst.Jobs {
		reach = max(reach, inst.Jobs[j].Release)
	}
	reach += inst.Work()
	for j := range inst.Jobs {
		if total += inst.greatestCost(j, reach) + float64(inst.Jobs[j].RejectCost.Or(0)); total > float64(MaxCost) {
			return inst.invalid(j, "weight", "times the horizon brings the possible cost above the limit of %d", MaxCost)
		}
	}
	return nil
}

// greatestCost bounds the cost of job j for ends from 0 to reach.
func (inst *Instance) greatestCost(j int, reach int64) float64 {
	job, weight := &inst.Jobs[j], float64(inst.Weight(j))
	switch inst.Objective {
	case Makespan, ParallelMakespan, MaxLateness, SetupTime:
		return 0
	case LateJobs, WeightedLateJobs:
		return weight
	case Completion, WeightedCompletion:
		return weight * float64(reach)
	case EarlinessTardiness:
		weight = max(weight, float64(job.EarlinessWeight))
	default:
	}
	return weight * (float64(reach) + math.Abs(float64(job.Due)))
}

func (inst *Instance) validateCustomCosts(horizon int64, total float64) error {
	if float64(horizon)*float64(len(inst.Jobs)) > maxCustomCalls {
		return inst.invalid(-1, "horizon", "of %d is too long for custom costs on %d jobs", horizon, len(inst.Jobs))
	}
	for j := range inst.Jobs {
		first, last := inst.Ends(j, horizon)
		var greatest float64
		var previous int64
		for t := first; t <= last; t++ {
			cost := inst.Cost(j, t)
			if t > max(first, inst.RegularFrom) && cost < previous {
				return inst.invalid(j, "Cost", "falls at time %d, after RegularFrom = %d", t, inst.RegularFrom)
			}
			greatest, previous = max(greatest, math.Abs(float64(cost))), cost
		}
		if total += greatest + float64(inst.Jobs[j].RejectCost.Or(0)); total > float64(MaxCost) {
			return inst.invalid(j, "Cost", "brings the possible cost above the limit of %d", MaxCost)
		}
	}
	return nil
}
