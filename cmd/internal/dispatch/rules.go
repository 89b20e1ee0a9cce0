package dispatch

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/model"
)

// mostTrials bounds the places that a rule tries, which keeps it to a fraction of a second.
const mostTrials = 2_000_000

// ByDueDate runs the jobs in order of their due dates, each where it ends first,
// so that no machine waits for a job while another would fit. It returns nil if that
// breaks a rule, or takes too long.
func ByDueDate(inst *model.Instance) (*model.Schedule, int64) {
	if len(inst.Jobs)*inst.MachineCount() > mostTrials || !inst.Objective.UsesDue() {
		return nil, model.Infinity
	}
	way := InGap
	if inst.Features() == 0 && !inst.HasReleases() { // there are no gaps
		way = Queued
	}
	wishes := make([]Wish, len(inst.Jobs))
	for j := range wishes {
		job := &inst.Jobs[j]
		wishes[j] = Wish{Way: way, Machine: AnyMachine, Rank: min(job.Due, job.Deadline.Or(model.Infinity))}
	}
	d := New(inst)
	d.mostTrials = mostTrials
	return d.Feasible(wishes)
}

// Follow returns the wishes to run each job on the machine that a schedule gives
// it, in the same order and no sooner. Jobs that it lacks come last, by due date,
// and fill gaps. The schedule need not be feasible, and a machine may be [AnyMachine].
func Follow(inst *model.Instance, schedule *model.Schedule) []Wish {
	lacking := InGap
	if (len(inst.Jobs)-len(schedule.Tasks))*(len(inst.Jobs)+inst.MachineCount()) > mostTrials {
		lacking = Queued
	}
	const last = model.Infinity / 2
	wishes := make([]Wish, len(inst.Jobs))
	for j := range wishes {
		job := &inst.Jobs[j]
		wishes[j] = Wish{Way: lacking, Machine: AnyMachine, Rank: last + min(job.Due, job.Deadline.Or(model.Infinity))}
	}
	for _, j := range schedule.Rejected {
		wishes[j].Way = Rejected
	}
	for _, task := range schedule.Tasks {
		start := min(max(task.Start, 0), model.MaxTime)
		wishes[task.Job] = Wish{Machine: task.Machine, From: start, Rank: start}
	}
	return wishes
}

// Repair returns a feasible schedule that is close to an earlier one, and its
// cost, or nil and [model.Infinity] if it finds none. A feasible schedule comes
// back as it is. Otherwise jobs keep their machines and order and slide later.
// If that misses a deadline, they close up, and at last those with deadlines go first.
func Repair(inst *model.Instance, earlier *model.Schedule) (*model.Schedule, int64) {
	if cost, err := model.Check(inst, earlier); err == nil {
		return earlier, cost
	}
	if inst.Objective == model.Makespan {
		return repairFlowShop(inst, earlier)
	}
	d, wishes := New(inst), Follow(inst, earlier)
	closeUp := func(wish *Wish, _ *model.Job) { wish.From = 0 }
	deadlinesFirst := func(wish *Wish, job *model.Job) {
		if job.Deadline.Set {
			wish.Machine, wish.Rank = AnyMachine, job.Deadline.Value-model.MaxTime-1
		}
	}
	schedule, cost := d.Feasible(wishes)
	for _, loosen := range []func(*Wish, *model.Job){closeUp, deadlinesFirst} {
		if schedule != nil {
			break
		}
		for j := range wishes {
			loosen(&wishes[j], &inst.Jobs[j])
		}
		schedule, cost = d.Feasible(wishes)
	}
	return schedule, cost
}

// repairFlowShop keeps the order on machine A, and lets B take the jobs as they arrive.
func repairFlowShop(inst *model.Instance, earlier *model.Schedule) (*model.Schedule, int64) {
	onA := make([]model.Task, len(inst.Jobs))
	for j := range onA {
		onA[j] = model.Task{Job: j, Start: model.Infinity}
	}
	for _, task := range earlier.Tasks {
		onA[task.Job].Start = min(onA[task.Job].Start, task.Start)
	}
	run := func(tasks []model.Task, arrives bool) {
		slices.SortStableFunc(tasks, func(a, b model.Task) int { return cmp.Compare(a.Start, b.Start) })
		free := int64(0)
		for i := range tasks {
			task, length := &tasks[i], inst.Jobs[tasks[i].Job].Processing
			if arrives {
				free, length = max(free, task.Start), inst.Jobs[task.Job].ProcessingB
			}
			task.Start, task.End = free, free+length
			free += length
		}
	}
	run(onA, false)
	onB := make([]model.Task, len(onA))
	for i, task := range onA {
		onB[i] = model.Task{Job: task.Job, Machine: 1, Start: task.End + inst.Jobs[task.Job].Transport}
	}
	run(onB, true)
	schedule := &model.Schedule{Tasks: append(onA, onB...)}
	cost, err := model.Check(inst, schedule)
	if err != nil {
		return nil, model.Infinity
	}
	return schedule, cost
}
