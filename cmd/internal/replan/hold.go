package replan

import (
	"errors"
	"slices"

	"github.com/takt-solver/takt/cmd/internal/dispatch"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// ErrCannotHold says that an instance admits no pins.
var ErrCannotHold = errors.New("jobs cannot be held in place in a flow shop or under --no-idle")

// Held is a problem in which some jobs stay where an earlier plan put them.
type Held struct {
	// Problem is the one to show and to check plans against. It lets the jobs
	// that have begun keep their times before now.
	Problem *format.Problem
	// Posed is the instance to solve. It pins the jobs that stay, and makes the
	// others wait. Its schedules are schedules of Problem, at the same cost.
	Posed *model.Instance
	// Begun lists the jobs that the earlier plan began before now, and Frozen those
	// that it starts from then up to Until.
	Begun, Frozen []int
	Until         int64

	earlier []Slot
}

// Hold keeps what an earlier plan had done or was running at the problem's Now, if
// it has one. A job counts as begun once its set-up has. If the table has a status,
// that decides, and the plan only says where and since when its running jobs run.
//
// A job that cannot keep its time, since one before it now takes longer, slides later.
func Hold(earlier *format.Plan) (*Held, error) {
	problem := *earlier.Problem
	h := &Held{Problem: &problem, Posed: problem.Instance, earlier: Slots(problem.Instance, earlier.Schedule)}
	if !problem.Now.Set {
		return h, nil
	}
	now, inst := problem.Now.Value, copyOf(problem.Instance)
	resumeFamilies(inst, earlier, now)
	problem.Instance, h.Posed = inst, inst
	past := copyOf(inst)
	clear(past.Available)
	forgetEarliestSetups(past, earlier.Schedule, now)
	candidates := h.begunBefore(now, past, earlier.Schedule)
	if !slices.Contains(candidates, true) {
		return h, nil
	}
	if !admitsPins(inst) {
		return nil, ErrCannotHold
	}
	for j := range past.Jobs { // what has begun needs no room from the future's pins
		candidates[j] = candidates[j] || past.Jobs[j].PinnedStart.Or(model.Infinity) <= now
	}
	tasks := h.settle(past, candidates, now, true)
	h.Posed = copyOf(inst)
	for j := range inst.Jobs {
		h.Posed.Jobs[j].Release = max(inst.Jobs[j].Release, min(now, inst.Jobs[j].PinnedStart.Or(now)))
	}
	busyUntil := map[int]int64{}
	for _, task := range tasks {
		inst.Jobs[task.Job] = past.Jobs[task.Job]
		h.Posed.Jobs[task.Job], h.Begun = past.Jobs[task.Job], append(h.Begun, task.Job)
		pin(&h.Posed.Jobs[task.Job], task.Machine, task.Start)
		if task.End > task.Start {
			busyUntil[task.Machine] = max(busyUntil[task.Machine], task.End)
		}
	}
	// The reader left all machines free early that a running job might be on.
	if !slices.ContainsFunc(h.Posed.Jobs, func(job model.Job) bool { return job.PinnedStart.Or(now) < now && !job.PinnedMachine.Set }) {
		h.freeOthersNow(now)
	}
	// A machine with a past is free from the beginning, but may not be set up in the time that it has let go by.
	for k, end := range busyUntil {
		if machine, ready := &h.Posed.MachineDetails[k], max(now, inst.Available[k]); end < ready {
			machine.Breaks = append(slices.Clip(machine.Breaks), model.Interval{Start: end, End: ready})
		}
		if machine, from := &inst.MachineDetails[k], max(now, end); from < inst.Available[k] {
			machine.Breaks = append(slices.Clip(machine.Breaks), model.Interval{Start: from, End: inst.Available[k]})
		}
		inst.Available[k], h.Posed.Available[k] = 0, 0
		family := past.MachineDetails[k].Family
		inst.MachineDetails[k].Family, h.Posed.MachineDetails[k].Family = family, family
	}
	return h, h.finish()
}

// freeOthersNow keeps the machines that no job is pinned to before now from being set up before now.
func (h *Held) freeOthersNow(now int64) {
	hasPast := make([]bool, len(h.Posed.Available))
	for _, job := range h.Posed.Jobs {
		if job.PinnedStart.Or(now+1) <= now && job.PinnedMachine.Set {
			hasPast[job.PinnedMachine.Value] = true
		}
	}
	for _, k := range marked(hasPast, false) {
		h.Posed.Available[k] = max(h.Posed.Available[k], now)
	}
}

func admitsPins(inst *model.Instance) bool { return inst.Objective != model.Makespan && !inst.NoIdle }

// resumeFamilies puts a machine that has no stated family in that of the last job
// which the plan ran on it before now, and before any job that is still listed.
func resumeFamilies(inst *model.Instance, earlier *format.Plan, now int64) {
	before := slices.Repeat([]int64{now}, inst.MachineCount())
	for _, task := range earlier.Schedule.Tasks {
		if task.Machine >= 0 && !earlier.Problem.HasStatus {
			before[task.Machine] = min(before[task.Machine], task.Start)
		}
	}
	last := map[int]format.FormerJob{}
	for _, job := range earlier.Former {
		if other, known := last[job.Machine]; job.Machine >= 0 && job.Start < before[job.Machine] && (!known || job.Start > other.Start) {
			last[job.Machine] = job
		}
	}
	for k, job := range last {
		if inst.MachineDetails[k].Family == "" {
			inst.MachineDetails[k].Family = job.Family
		}
	}
}

// forgetEarliestSetups drops the set-up before a job that has started if it would
// lie before time 0, as it does when the origin has moved since the plan was made.
func forgetEarliestSetups(past *model.Instance, earlier *model.Schedule, now int64) {
	if !past.Features().Has(model.Setups) {
		return
	}
	tasks := slices.DeleteFunc(slices.Clone(earlier.Tasks), func(task model.Task) bool { return task.Machine < 0 || task.Start < 0 || task.Start >= now })
	for _, setup := range model.NewShop(past).Changeovers(&model.Schedule{Tasks: tasks}) {
		if job := &past.Jobs[setup.Job]; setup.Start < 0 {
			past.MachineDetails[setup.Machine].Family, job.Setup = job.Family, 0
		}
	}
}

// begunBefore marks the jobs that the plan began before now, and frees them in
// past from the release and the pin that only now imposed.
func (h *Held) begunBefore(now int64, past *model.Instance, earlier *model.Schedule) []bool {
	begins := beginnings(past, slices.DeleteFunc(slices.Clone(earlier.Tasks), func(task model.Task) bool { return task.Machine < 0 }))
	begun := make([]bool, len(past.Jobs))
	for _, j := range h.Problem.RunningFromNow {
		if slot := h.earlier[j]; slot.Runs && slot.Start < now && now < slot.End && mayRun(past, j, slot) {
			past.Jobs[j].PinnedStart, begun[j] = model.Optional{}, true
		}
	}
	for j, slot := range h.earlier {
		job := &past.Jobs[j]
		switch {
		case !slot.Runs || !mayRun(past, j, slot):
		case job.PinnedStart.Set:
			begun[j] = job.PinnedStart.Value <= now
		case !h.Problem.HasStatus:
			begun[j] = begins[j] < now && job.Release <= max(slot.Start, now)
		}
		if begun[j] && !job.PinnedStart.Set && (job.Release == now || h.Problem.HasStatus) {
			job.Release = min(job.Release, slot.Start)
		}
	}
	return begun
}

// mayRun reports whether job j can still have the slot's machine.
func mayRun(inst *model.Instance, j int, slot Slot) bool {
	if slot.Machine < 0 || slot.Start < 0 || slot.Start > model.MaxTime {
		return false
	}
	_, allowed := inst.Length(j, slot.Machine)
	return allowed
}

// beginnings returns for each job the start of its set-up, or else its own.
func beginnings(inst *model.Instance, tasks []model.Task) []int64 {
	begins := make([]int64, len(inst.Jobs))
	for _, task := range tasks {
		begins[task.Job] = task.Start
	}
	for _, setup := range model.NewShop(inst).Changeovers(&model.Schedule{Tasks: tasks}) {
		begins[setup.Job] = min(begins[setup.Job], setup.Start)
	}
	return begins
}

// settle places the chosen jobs as the earlier plan did, or as little later as they
// fit. It lets go of those that then begin at the limit or later, or that wait
// for a job which is not held, and returns the tasks of the others.
func (h *Held) settle(inst *model.Instance, chosen []bool, limit int64, fromSetup bool) []model.Task {
	order := inst.TopologicalOrder()
	isPinned := func(j int) bool { return inst.Jobs[j].PinnedStart.Set }
	for {
		held := make([]bool, len(chosen))
		for _, j := range order {
			held[j] = chosen[j] && inst.Jobs[j].PinnedStart.Or(0) <= limit &&
				!slices.ContainsFunc(inst.Jobs[j].After, func(before model.Predecessor) bool { return !held[before.Job] })
			chosen[j] = held[j] || chosen[j] && isPinned(j)
		}
		jobs := marked(chosen, true)
		part, wishes := inst.Subset(jobs), make([]dispatch.Wish, len(jobs))
		for i, j := range jobs {
			part.Jobs[i].RejectCost.Set = part.Jobs[i].RejectCost.Set && isPinned(j)
			if wishes[i] = (dispatch.Wish{Machine: dispatch.AnyMachine}); h.earlier[j].Runs {
				wishes[i] = dispatch.Wish{Machine: h.earlier[j].Machine, From: h.earlier[j].Start, Rank: h.earlier[j].Start}
			}
		}
		tasks := restored(dispatch.New(part).Place(wishes), jobs).Tasks
		begins := beginnings(inst, tasks)
		tasks = slices.DeleteFunc(tasks, func(task model.Task) bool {
			j, slot := task.Job, h.earlier[task.Job]
			if !fromSetup {
				begins[j] = task.Start
			}
			// A pinned job that the earlier plan did not run keeps its choice of machine.
			return !held[j] || !slot.Runs || task.Machine != slot.Machine || begins[j] >= limit && !isPinned(j)
		})
		stays := make([]bool, len(chosen))
		for _, task := range tasks {
			stays[task.Job] = true
		}
		settled := true
		for _, j := range jobs {
			if !stays[j] && !isPinned(j) {
				chosen[j], settled = false, false
			}
		}
		if settled {
			return tasks
		}
	}
}

// Freeze also holds the jobs that the earlier plan starts within the given time
// from now, or without a now from its first start. No other job starts in that
// time, except one that is pinned there or that had a place there and lost it.
func (h *Held) Freeze(length int64) error {
	if !admitsPins(h.Posed) {
		return ErrCannotHold
	}
	first := model.MaxTime
	for _, slot := range h.earlier {
		if slot.Runs {
			first = min(first, max(slot.Start, 0))
		}
	}
	if first == model.MaxTime {
		first = 0
	}
	now := h.Problem.Now.Or(first)
	h.Until = min(now+length, model.MaxTime)
	inside := func(slot Slot) bool { return slot.Runs && slot.Start < h.Until }
	chosen := make([]bool, len(h.earlier))
	for j, slot := range h.earlier {
		job := &h.Posed.Jobs[j]
		chosen[j] = job.PinnedStart.Set || inside(slot) && mayRun(h.Posed, j, slot) && job.Release <= max(slot.Start, now)
	}
	posed := copyOf(h.Posed)
	for _, task := range h.settle(h.Posed, chosen, h.Until, false) {
		if !posed.Jobs[task.Job].PinnedStart.Set {
			h.Frozen = append(h.Frozen, task.Job)
		}
		pin(&posed.Jobs[task.Job], task.Machine, task.Start)
	}
	// What a pinned job waits for cannot be put off either.
	awaited := make([]bool, len(posed.Jobs))
	for _, j := range slices.Backward(posed.TopologicalOrder()) {
		job := &posed.Jobs[j]
		if awaited[j] = awaited[j] || job.PinnedStart.Set || inside(h.earlier[j]); !awaited[j] {
			job.Release = max(job.Release, h.Until)
			continue
		}
		for _, before := range job.After {
			awaited[before.Job] = awaited[before.Job] || job.PinnedStart.Set || !inside(h.earlier[j])
		}
	}
	h.Posed = posed
	return h.finish()
}

// finish keeps the jobs without a due date from ever being late, although the horizon has grown.
func (h *Held) finish() error {
	if err := h.Posed.Validate(); err != nil || h.Posed.Objective.UsesWeight() || !h.Posed.Objective.UsesDue() {
		return err
	}
	h.Problem.Instance = copyOf(h.Problem.Instance)
	horizon := h.Posed.Horizon()
	for j := range h.Posed.Jobs {
		if !h.Problem.HasDue(j) {
			h.Posed.Jobs[j].Due = min(h.Posed.Jobs[j].Due+horizon, model.MaxTime)
			h.Problem.Instance.Jobs[j].Due = h.Posed.Jobs[j].Due
		}
	}
	return h.Posed.Validate()
}
