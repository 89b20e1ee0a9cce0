package model

import (
	"cmp"
	"slices"
)

// A Task is one job's stay on one machine. In a flow shop each job has two:
// on machine 0 (A) and on machine 1 (B).
type Task struct {
	Job, Machine int
	Start, End   int64
}

// A Schedule runs or rejects every job of an instance.
type Schedule struct {
	Tasks    []Task
	Rejected []int
}

// Clone returns a copy that shares nothing with s.
func (s *Schedule) Clone() *Schedule {
	return &Schedule{Tasks: slices.Clone(s.Tasks), Rejected: slices.Clone(s.Rejected)}
}

// Sort orders the tasks by machine and time, and the rejected jobs by number.
func (s *Schedule) Sort() {
	slices.SortFunc(s.Tasks, func(a, b Task) int {
		return cmp.Or(cmp.Compare(a.Machine, b.Machine), cmp.Compare(a.Start, b.Start), cmp.Compare(a.End, b.End), cmp.Compare(a.Job, b.Job))
	})
	slices.Sort(s.Rejected)
}

// AssignMachines gives each task of a basic sum-of-costs schedule the machine that has
// been free longest at its start. The result is free of overlaps if any
// assignment is, so a formulation need only decide start times. That does not
// hold with unlike machines, set-ups or calendars.
func (s *Schedule) AssignMachines(inst *Instance) {
	slices.SortFunc(s.Tasks, func(a, b Task) int { return cmp.Or(cmp.Compare(a.Start, b.Start), cmp.Compare(a.Job, b.Job)) })
	free := make([]int64, inst.MachineCount())
	copy(free, inst.Available)
	for i := range s.Tasks {
		task := &s.Tasks[i]
		task.Machine = slices.Index(free, slices.Min(free))
		if task.End > task.Start {
			free[task.Machine] = task.End
		}
	}
}
