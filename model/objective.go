package model

import (
	"fmt"
	"strings"
)

// An Objective says what a schedule costs. The zero Objective is invalid.
type Objective string

// These objectives, but for Makespan, are sums over the jobs, plus the cost of
// those rejected and of the set-ups.
const (
	Completion         Objective = "C"      // Σ C
	WeightedCompletion Objective = "wC"     // Σ w·C
	Tardiness          Objective = "T"      // Σ max(0, C−d)
	WeightedTardiness  Objective = "wT"     // Σ w·max(0, C−d)
	EarlinessTardiness Objective = "ET"     // Σ h·max(0, d−C) + w·max(0, C−d)
	LateJobs           Objective = "U"      // the number of jobs with C > d
	WeightedLateJobs   Objective = "wU"     // the weight of the jobs with C > d
	Makespan           Objective = "Cmax"   // the last end in the two-machine flow shop
	Custom             Objective = "custom" // Σ Job.Cost(C)
)

// These objectives are [Features]. The two maxima ignore set-up costs and refuse rejection.
const (
	ParallelMakespan Objective = "makespan" // the last end on parallel machines
	MaxLateness      Objective = "Lmax"     // the greatest C−d, which may be negative
	SetupTime        Objective = "setup"    // a sum in which jobs cost nothing; see [Instance.SetupWeight]
)

// namedObjectives lists those that a file or a flag can name: all but [Custom].
func namedObjectives() []Objective {
	return append(Objectives(), ParallelMakespan, MaxLateness, SetupTime)
}

// Objectives lists the objectives of the basic problem that a file or a flag can name: all but [Custom].
func Objectives() []Objective {
	return []Objective{
		Completion, WeightedCompletion, Tardiness, WeightedTardiness,
		EarlinessTardiness, LateJobs, WeightedLateJobs, Makespan,
	}
}

// ParseObjective returns the objective with the given short name, in any case.
func ParseObjective(name string) (Objective, error) {
	var names []string
	for _, objective := range namedObjectives() {
		if strings.EqualFold(name, string(objective)) {
			return objective, nil
		}
		names = append(names, string(objective))
	}
	return "", fmt.Errorf("unknown objective %q: choose from %s", name, strings.Join(names, ", "))
}

// UsesDue reports whether due dates enter the cost.
func (o Objective) UsesDue() bool {
	return o == Tardiness || o == WeightedTardiness || o == EarlinessTardiness || o == LateJobs || o == WeightedLateJobs || o == MaxLateness
}

// MinMax reports whether a schedule costs what its dearest job does, on parallel machines.
func (o Objective) MinMax() bool { return o == ParallelMakespan || o == MaxLateness }

func (inst *Instance) setupWeight() int64 {
	if inst.Objective == SetupTime {
		return inst.SetupWeight.Or(1)
	}
	return inst.SetupWeight.Or(0)
}

// UsesWeight reports whether weights enter the cost.
func (o Objective) UsesWeight() bool {
	return o == WeightedCompletion || o == WeightedTardiness || o == EarlinessTardiness || o == WeightedLateJobs
}

// Weight returns the weight that the objective gives job j: 1 if it ignores weights.
func (inst *Instance) Weight(j int) int64 {
	if inst.Objective.UsesWeight() {
		return inst.Jobs[j].Weight
	}
	return 1
}

// Cost returns what job j costs if it ends at the given time, whether or not it
// may end then. Under an objective that is a maximum, it returns the job's term.
func (inst *Instance) Cost(j int, end int64) int64 {
	job := &inst.Jobs[j]
	switch inst.Objective {
	case WeightedCompletion:
		return job.Weight * end
	case Tardiness:
		return max(0, end-job.Due)
	case WeightedTardiness:
		return job.Weight * max(0, end-job.Due)
	case EarlinessTardiness:
		return job.Weight*max(0, end-job.Due) + job.EarlinessWeight*max(0, job.Due-end)
	case LateJobs, WeightedLateJobs:
		if end > job.Due {
			return inst.Weight(j)
		}
		return 0
	case Custom:
		return job.Cost(end)
	case MaxLateness:
		return end - job.Due
	case SetupTime:
		return 0
	default:
		return end
	}
}

// Regular reports whether no job ever gains by ending later.
func (inst *Instance) Regular() bool {
	for j := range inst.Jobs {
		if from := inst.risesFrom(j); from > 0 {
			if shortest, _ := inst.lengths(j); from > inst.Jobs[j].Release+shortest {
				return false
			}
		}
	}
	return true
}

// risesFrom returns an end time from which the cost of job j does not fall.
func (inst *Instance) risesFrom(j int) int64 {
	switch job := &inst.Jobs[j]; {
	case inst.Objective == Custom:
		return inst.RegularFrom
	case inst.Objective == EarlinessTardiness && job.EarlinessWeight > 0:
		return job.Due
	}
	return 0
}
