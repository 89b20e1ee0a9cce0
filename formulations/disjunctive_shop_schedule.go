package formulations

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

func (d *shopDisjunctive) decode(values mip.Values) *model.Schedule {
	schedule := &model.Schedule{}
	for index := range d.on.NonZero(values) {
		j := index[0]
		schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Machine: index[1], Start: values.Int(d.start.At(j)), End: values.Int(d.jobs[j].end)})
	}
	for index := range d.reject.NonZero(values) {
		schedule.Rejected = append(schedule.Rejected, index[0])
	}
	return schedule
}

func (d *shopDisjunctive) encode(schedule *model.Schedule, values mip.Values) {
	schedule = d.withTwinsInOrder(schedule)
	for _, j := range schedule.Rejected {
		values.Set(d.reject.At(j), 1)
		values.Set(d.start.At(j), float64(d.stays[j].resting.first))
		values.Set(d.jobs[j].end, float64(d.jobs[j].first))
	}
	worst := -model.Infinity
	for _, task := range schedule.Tasks {
		j, late := task.Job, task.End-d.due(task.Job)
		worst = max(worst, late)
		values.Set(d.early.At(j), float64(max(0, -late)))
		if d.countsLateJobs() {
			late = min(late, 1)
		}
		values.Set(d.tardy.At(j), float64(max(0, late)))
		values.Set(d.start.At(j), float64(task.Start))
		values.Set(d.jobs[j].end, float64(task.End))
		for _, c := range d.stays[j].choices {
			if c.machine == task.Machine && c.first <= task.Start && task.Start <= c.last {
				values.Set(c.chosen, 1)
			}
		}
	}
	values.Set(d.worst.At(), float64(worst))
	for k, sequence := range sequences(d.inst, schedule) {
		for position, task := range sequence {
			if position == 0 {
				values.Set(d.first.At(task.Job, k), 1)
			} else {
				values.Set(d.next.At(sequence[position-1].Job, task.Job, k), 1)
			}
			for _, earlier := range sequence[:position] {
				values.Set(d.before.At(earlier.Job, task.Job), 1)
			}
		}
	}
	d.resources.encode(schedule, values)
}

// withTwinsInOrder returns the schedule with its machines as choicesOf expects
// them: twins in the order of their first jobs, and milestones on machine 0.
func (d *shopDisjunctive) withTwinsInOrder(schedule *model.Schedule) *model.Schedule {
	ordered := schedule.Clone()
	slices.SortFunc(ordered.Tasks, func(a, b model.Task) int { return cmp.Compare(a.Job, b.Job) })
	renumbered, used := map[int]int{}, map[int]int{} // used is by the first twin
	for i, task := range ordered.Tasks {
		if d.inst.Milestone(task.Job) {
			ordered.Tasks[i].Machine = 0
			continue
		}
		if _, known := renumbered[task.Machine]; !known {
			twins := d.twins[task.Machine]
			renumbered[task.Machine] = twins[used[twins[0]]]
			used[twins[0]]++
		}
		ordered.Tasks[i].Machine = renumbered[task.Machine]
	}
	return ordered
}

// sequences returns each machine's tasks in order, without milestones.
func sequences(inst *model.Instance, schedule *model.Schedule) [][]model.Task {
	sorted, all := schedule.Clone(), make([][]model.Task, inst.MachineCount())
	sorted.Sort()
	for _, task := range sorted.Tasks {
		if !inst.Milestone(task.Job) {
			all[task.Machine] = append(all[task.Machine], task)
		}
	}
	return all
}

// shopDisjunctiveSize bounds the model from above. Each of its sums over a job's
// choices is counted as if every job had the most choices of any.
func shopDisjunctiveSize(inst *model.Instance) mip.Size {
	g, n, m := newShopGrid(inst), float64(len(inst.Jobs)), float64(inst.MachineCount())
	var stretches float64 // of work, on all machines
	for _, class := range g.classes {
		stretches += float64(len(class.machines)) * g.countStretches(class)
	}
	choices, leaders := 2*stretches+1, 0.0
	if g.features.Has(model.Setups) {
		leaders = n * m
	}
	size := mip.Size{Columns: 1, Rows: 2 * m, Entries: m}
	grow(&size, n, mip.Size{Columns: choices + 5, Rows: 7 + 2*m, Entries: 10*choices + 20})
	grow(&size, n*n, mip.Size{Columns: 1, Rows: 2 + m/2, Entries: 3*choices + m + 5})
	grow(&size, n*leaders, mip.Size{Columns: 1, Entries: n + 6})
	holders := make([]float64, len(inst.Resources))
	for j := range inst.Jobs {
		grow(&size, float64(len(inst.Jobs[j].After)), mip.Size{Rows: 2, Entries: 5})
		for _, need := range g.needs(j) {
			holders[need.Resource]++
		}
		if g.holdsTool(j) {
			grow(&size, 1, mip.Size{Columns: stretches + 1, Rows: m + 3, Entries: 4*stretches + 2*choices + leaders + 8})
		}
	}
	for r, jobs := range holders {
		holds := jobs + float64(len(inst.Resources[r].Changes)+1)
		grow(&size, holds, mip.Size{Rows: 1})
		grow(&size, jobs*holds, mip.Size{Columns: 4, Rows: 5, Entries: 20})
	}
	return size
}

// countStretches bounds from above the stretches of work in which the class could run a job or a set-up.
func (g *shopGrid) countStretches(class machineClass) float64 {
	if !g.features.Has(model.Calendars) || len(g.lastEnd) == 0 {
		return 1
	}
	machine, end := g.inst.MachineDetails[class.machines[0]], slices.Max(g.lastEnd)
	count := 1.0
	for _, b := range machine.Breaks {
		if b.Start <= end {
			count++
		}
	}
	if period := machine.Shifts.Period; period > 0 {
		begin := class.calendar.LatestStart(min(end, slices.Min(g.firstStart)), slices.Max(g.longestSetup))
		count += float64(max(0, end-max(0, begin))/period+2) * float64(len(machine.Shifts.Working))
	}
	return count
}
