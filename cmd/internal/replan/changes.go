// Package replan plans again when things change. It holds what has begun or is
// frozen, prefers the plan that moves the fewest jobs, rushes an order, and
// lists what changed. Each is a restriction of the instance that [Solve] solves,
// so a proof holds for the restricted instance and for no other.
package replan

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/cmd/internal/dispatch"
	"github.com/takt-solver/takt/model"
)

// A Slot is where and when a schedule runs a job. The zero Slot is that of a job
// which the schedule lacks. In a flow shop it spans both operations.
type Slot struct {
	Runs, Rejected bool
	// Machine is [dispatch.AnyMachine] if the shop no longer has it.
	Machine    int
	Start, End int64
}

// Slots returns the slot of each job in a schedule, which need not be feasible.
func Slots(inst *model.Instance, schedule *model.Schedule) []Slot {
	slots := make([]Slot, len(inst.Jobs))
	for _, j := range schedule.Rejected {
		slots[j] = Slot{Rejected: true}
	}
	for _, task := range schedule.Tasks {
		slot := Slot{Runs: true, Machine: task.Machine, Start: task.Start, End: task.End}
		if other := slots[task.Job]; other.Runs && inst.Objective == model.Makespan {
			slot = Slot{Runs: true, Start: min(slot.Start, other.Start), End: max(slot.End, other.End)}
		}
		slots[task.Job] = slot
	}
	return slots
}

func (s Slot) planned() bool { return s.Runs || s.Rejected }

// moved reports whether job j has another machine or start than it had, or is
// no longer run or rejected as it was. A job that only takes longer has not moved.
func moved(inst *model.Instance, j int, before, after Slot) bool {
	switch {
	case !before.Runs || !after.Runs:
		return before.planned() && before.Runs != after.Runs
	case inst.Objective == model.Makespan:
		return before.Start != after.Start || before.End != after.End
	}
	return before.Start != after.Start || before.Machine != after.Machine && !inst.Milestone(j)
}

func countMoved(inst *model.Instance, before, after []Slot) (count int) {
	for j := range before {
		if moved(inst, j, before[j], after[j]) {
			count++
		}
	}
	return count
}

// A Change is what became of one job of the instance that was added or has moved.
type Change struct {
	Job           int
	Before, After Slot
}

// Added reports whether the earlier schedule lacked the job.
func (c Change) Added() bool { return !c.Before.planned() }

// Changes lists the jobs that were added or have moved, in order of their new starts.
func Changes(inst *model.Instance, earlier, later *model.Schedule) (changes []Change) {
	before, after := Slots(inst, earlier), Slots(inst, later)
	for j := range before {
		if !before[j].planned() || moved(inst, j, before[j], after[j]) {
			changes = append(changes, Change{j, before[j], after[j]})
		}
	}
	slices.SortStableFunc(changes, func(a, b Change) int { return cmp.Compare(a.After.Start, b.After.Start) })
	return changes
}

// fixedAt is the wish to keep a slot exactly.
func fixedAt(slot Slot) dispatch.Wish {
	if slot.Rejected {
		return dispatch.Wish{Way: dispatch.Rejected, Machine: dispatch.AnyMachine}
	}
	return dispatch.Wish{Way: dispatch.Fixed, Machine: slot.Machine, From: slot.Start, Rank: slot.Start}
}

// copyOf returns an instance whose jobs and machines can be changed, but not the lists within them.
func copyOf(inst *model.Instance) *model.Instance {
	changed := *inst
	changed.Jobs, changed.Available = slices.Clone(inst.Jobs), make([]int64, inst.MachineCount())
	changed.MachineDetails = make([]model.Machine, inst.MachineCount())
	copy(changed.Available, inst.Available)
	copy(changed.MachineDetails, inst.MachineDetails)
	return &changed
}

// pin makes a job run, and on that machine from that time.
func pin(job *model.Job, machine int, start int64) {
	job.PinnedMachine, job.PinnedStart, job.RejectCost = model.Some(int64(machine)), model.Some(start), model.Optional{}
}

// renumbered returns the part of a schedule that concerns the given jobs, in the numbers of their subset.
func renumbered(schedule *model.Schedule, jobs []int) *model.Schedule {
	number := make(map[int]int, len(jobs))
	for i, j := range jobs {
		number[j] = i
	}
	part := &model.Schedule{}
	for _, task := range schedule.Tasks {
		if i, held := number[task.Job]; held {
			task.Job = i
			part.Tasks = append(part.Tasks, task)
		}
	}
	for _, j := range schedule.Rejected {
		if i, held := number[j]; held {
			part.Rejected = append(part.Rejected, i)
		}
	}
	return part
}

// restored is the inverse of renumbered.
func restored(part *model.Schedule, jobs []int) *model.Schedule {
	schedule := part.Clone()
	for i := range schedule.Tasks {
		schedule.Tasks[i].Job = jobs[schedule.Tasks[i].Job]
	}
	for i, j := range schedule.Rejected {
		schedule.Rejected[i] = jobs[j]
	}
	return schedule
}

// marked returns the positions that hold the wanted value.
func marked(marks []bool, wanted bool) (jobs []int) {
	for j, mark := range marks {
		if mark == wanted {
			jobs = append(jobs, j)
		}
	}
	return jobs
}
