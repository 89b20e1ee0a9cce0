package modeltest

import (
	"slices"

	"github.com/takt-solver/takt/model"
)

// rules states a shop's rules a second time, one time unit at a time and straight
// from the instance's lists, so that enumeration is a second opinion on the checker.
type rules struct{ inst *model.Instance }

type placement struct {
	model.Task
	setupStart int64
}

func (r rules) machine(k int) model.Machine {
	if len(r.inst.MachineDetails) == 0 {
		return model.Machine{}
	}
	return r.inst.MachineDetails[k]
}

func (r rules) length(j, k int) (int64, bool) {
	job := &r.inst.Jobs[j]
	length := model.Some(job.Processing)
	if len(job.ProcessingOn) > 0 {
		length = job.ProcessingOn[k]
	}
	if length == model.Some(0) || slices.Contains(job.ProcessingOn, model.Some(0)) {
		return 0, true
	}
	return length.Value, length.Set && job.PinnedMachine.Or(int64(k)) == int64(k)
}

func within(intervals []model.Interval, t int64) bool {
	return slices.ContainsFunc(intervals, func(i model.Interval) bool { return i.Start <= t && t < i.End })
}

func (r rules) works(k int, t int64) bool {
	machine := r.machine(k)
	return !within(machine.Breaks, t) && (machine.Shifts.Period == 0 || within(machine.Shifts.Working, t%machine.Shifts.Period))
}

func (r rules) finishWork(k int, t, work int64) int64 {
	if shifts := r.machine(k).Shifts; shifts.Period > 0 && len(shifts.Working) == 0 && work > 0 {
		return model.Infinity
	}
	for ; work > 0; t++ {
		if r.works(k, t) {
			work--
		}
	}
	return t
}

func (r rules) startWork(k int, t, work int64) int64 {
	for work > 0 && t > 0 {
		if t--; r.works(k, t) {
			work--
		}
	}
	return t
}

func (r rules) keepsCalendar(task model.Task, length int64) bool {
	return length == 0 || (r.works(task.Machine, task.Start) && (!r.inst.Jobs[task.Job].NoPause || task.End == task.Start+length))
}

// setupBefore returns when machine k falls idle, and the set-up for job j then, with all that it costs.
func (r rules) setupBefore(j, k int, placed []placement) (idle int64, setup model.Setup) {
	inst, job := r.inst, &r.inst.Jobs[j]
	idle, family := inst.Ready(k), r.machine(k).Family
	for _, p := range placed {
		if p.Machine == k && p.End > p.Start {
			idle, family = p.End, inst.Jobs[p.Job].Family
		}
	}
	for _, s := range inst.Setups {
		if s.From == family && s.To == job.Family && (s.Machine == model.Some(int64(k)) || (!s.Machine.Set && !setup.Machine.Set)) {
			setup = s
		}
	}
	if job.Family == "" || job.Family != family {
		setup.Time += job.Setup
	}
	switch {
	case inst.Objective.MinMax():
		setup.Cost = 0
	case inst.Objective == model.SetupTime:
		setup.Cost += setup.Time * inst.SetupWeight.Or(1)
	default:
		setup.Cost += setup.Time * inst.SetupWeight.Or(0)
	}
	return idle, setup
}

// afterPredecessors returns the earliest start of job j, and false if a predecessor is not placed.
func (r rules) afterPredecessors(j int, placed []placement) (int64, bool) {
	ready := r.inst.Jobs[j].Release
	for _, before := range r.inst.Jobs[j].After {
		i := slices.IndexFunc(placed, func(p placement) bool { return p.Job == before.Job })
		if i < 0 {
			return 0, false
		}
		ready = max(ready, placed[i].End+before.Wait)
	}
	return ready, true
}

func (r rules) held(p placement, resource int, t int64) (amount int64) {
	from := p.Start
	if r.inst.Resources[resource].Tool {
		from = p.setupStart
	}
	for _, need := range r.inst.Jobs[p.Job].Needs {
		if need.Resource == resource && from <= t && t < p.End && p.End > p.Start {
			amount += need.Amount
		}
	}
	return amount
}

func (r rules) keepsResources(place placement, placed []placement) bool {
	for _, need := range r.inst.Jobs[place.Job].Needs {
		resource := &r.inst.Resources[need.Resource]
		for t := place.setupStart; t < place.End; t++ {
			left := resource.Capacity
			for _, change := range resource.Changes {
				if change.From <= t {
					left = change.Capacity
				}
			}
			for _, p := range placed {
				left -= r.held(p, need.Resource, t)
			}
			if r.held(place, need.Resource, t) > left {
				return false
			}
		}
	}
	return true
}

// quietFrom returns a start from which job j's set-up meets no placed job and no
// change of capacity; 0 if the job needs no tool.
func (r rules) quietFrom(j, k int, setupTime int64, placed []placement) (quiet int64) {
	tool := false
	for _, need := range r.inst.Jobs[j].Needs {
		if resource := &r.inst.Resources[need.Resource]; resource.Tool {
			tool = true
			for _, change := range resource.Changes {
				quiet = max(quiet, change.From)
			}
		}
	}
	if !tool || len(r.inst.Setups) == 0 && !slices.ContainsFunc(r.inst.Jobs, func(job model.Job) bool { return job.Setup > 0 }) {
		return 0
	}
	for _, p := range placed {
		quiet = max(quiet, p.End)
	}
	return r.finishWork(k, quiet, setupTime)
}

// settled returns a time after which the instance no longer changes, but for its shifts.
func (r rules) settled() int64 {
	inst := r.inst
	t := inst.RegularFrom
	for k := range inst.MachineCount() {
		t = max(t, inst.Ready(k))
		for _, b := range r.machine(k).Breaks {
			t = max(t, b.End)
		}
	}
	for _, job := range inst.Jobs {
		t = max(t, job.Release, job.PinnedStart.Or(0))
		if inst.Objective == model.EarlinessTardiness {
			t = max(t, job.Due)
		}
	}
	for _, resource := range inst.Resources {
		for _, change := range resource.Changes {
			t = max(t, change.From)
		}
	}
	return t
}

// longestStay bounds the time that job j takes, with its waits and set-up, once
// the instance has settled. On shifts, a unit of work takes at most a period.
func (r rules) longestStay(j int) int64 {
	job := &r.inst.Jobs[j]
	var wait, setup, stay int64
	for _, before := range job.After {
		wait = max(wait, before.Wait)
	}
	for _, s := range r.inst.Setups {
		setup = max(setup, s.Time)
	}
	for k := range r.inst.MachineCount() {
		length, _ := r.length(j, k)
		period := r.machine(k).Shifts.Period
		stay = max(stay, (setup+job.Setup+length)*max(1, period)+period)
	}
	return wait + stay + job.Transport + job.ProcessingB
}
