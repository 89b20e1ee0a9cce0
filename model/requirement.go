package model

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// A Requirement returns nil, or the reason why an instance is not of the kind
// that a formulation, bound or method is valid for.
type Requirement = func(*Instance) error

// Require returns the requirement that all the given ones hold.
func Require(all ...Requirement) Requirement {
	return func(inst *Instance) error {
		for _, requirement := range all {
			if err := requirement(inst); err != nil {
				return err
			}
		}
		return nil
	}
}

// ObjectiveIn returns the requirement that the objective be one of those given.
func ObjectiveIn(objectives ...Objective) Requirement {
	return func(inst *Instance) error {
		if slices.Contains(objectives, inst.Objective) {
			return nil
		}
		names := make([]string, len(objectives))
		for i, objective := range objectives {
			names[i] = string(objective)
		}
		return fmt.Errorf("is for %s, not %s", strings.Join(names, ", "), inst.Objective)
	}
}

// SumObjective requires a sum of costs, that is, no flow shop and no maximum.
func SumObjective(inst *Instance) error {
	if inst.Objective.MinMax() {
		return fmt.Errorf("is for sums of job costs, not %s", inst.Objective)
	}
	return refuse(inst.Objective == Makespan, "is for sums of job costs, not the flow shop")
}

// RegularCosts requires that no job gains by ending later.
func RegularCosts(inst *Instance) error {
	return refuse(!inst.Regular(), "needs costs that never fall with time")
}

// OneMachine requires a single machine.
func OneMachine(inst *Instance) error {
	return refuse(inst.MachineCount() != 1, "is for one machine")
}

// WithoutReleases requires that every job is released when the first machine is free.
func WithoutReleases(inst *Instance) error {
	return refuse(inst.HasReleases(), "does not handle release dates")
}

// WithoutDeadlines requires that no job has a deadline.
func WithoutDeadlines(inst *Instance) error {
	return refuse(inst.HasDeadlines(), "does not handle deadlines")
}

// WithoutRejection requires that every job must run.
func WithoutRejection(inst *Instance) error {
	return refuse(inst.HasRejection(), "does not handle rejection")
}

// IdlingAllowed requires that machines may stand idle.
func IdlingAllowed(inst *Instance) error {
	return refuse(inst.NoIdle, "does not handle a machine that may not idle")
}

func refuse(refused bool, reason string) error {
	if refused {
		return errors.New(reason)
	}
	return nil
}
