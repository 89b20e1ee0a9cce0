package formulations

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// decode follows the machines through the flow. In the order in which they
// begin, each set-up takes a machine that is free in its family, and then one of
// the jobs that start where it ends. As the flow is conserved, there is always one.
func (f *shopFlow) decode(values mip.Values) *model.Schedule {
	type place struct {
		class, group int
		start        int64
	}
	schedule, waiting := &model.Schedule{}, map[place][]model.Task{}
	var setups []setupArc
	for j, starts := range f.starts {
		if values.Int(f.reject.At(j)) > 0 {
			schedule.Rejected = append(schedule.Rejected, j)
		}
		for _, s := range starts {
			task, at := model.Task{Job: j, Start: s.start, End: s.end}, place{s.class, f.layers[s.class].groupOf[j], s.start}
			switch {
			case values.Int(s.x) == 0:
				continue
			case f.inst.Milestone(j):
				schedule.Tasks = append(schedule.Tasks, task)
				continue
			case !f.features.Has(model.Setups):
				setups = append(setups, setupArc{class: s.class, start: s.start, end: s.start})
			}
			waiting[at] = append(waiting[at], task)
		}
	}
	for _, s := range f.setups {
		for range values.Int(s.v) {
			setups = append(setups, s)
		}
	}
	slices.SortStableFunc(setups, func(a, b setupArc) int { return cmp.Compare(a.start, b.start) })
	free, family := make([]int64, f.inst.MachineCount()), make([]int, f.inst.MachineCount())
	for k := range free {
		free[k], family[k] = f.inst.Ready(k), f.initialFamily(k)
	}
	for _, s := range setups {
		machines, at := f.classes[s.class].machines, place{s.class, s.group, s.end}
		i := slices.IndexFunc(machines, func(k int) bool { return family[k] == s.family && free[k] <= s.start })
		if i < 0 || len(waiting[at]) == 0 {
			continue // the values are no flow, and the checker will miss the job
		}
		task, k := waiting[at][0], machines[i]
		task.Machine, waiting[at] = k, waiting[at][1:]
		schedule.Tasks, free[k], family[k] = append(schedule.Tasks, task), task.End, f.family(task.Job)
	}
	return schedule
}

func (f *shopFlow) encode(schedule *model.Schedule, values mip.Values) {
	for _, j := range schedule.Rejected {
		values.Set(f.reject.At(j), 1)
	}
	for _, task := range schedule.Tasks {
		if f.inst.Milestone(task.Job) {
			values.Set(f.x.At(task.Job, 0, int(task.Start)), 1)
		}
	}
	for k, sequence := range sequences(f.inst, schedule) {
		c, family := f.classOf[k], f.initialFamily(k)
		for _, task := range sequence {
			j, l := task.Job, &f.layers[c]
			values.Set(f.x.At(j, c, int(task.Start)), 1)
			if group, known := l.groupOf[j]; known {
				time, _ := f.shop.Setup(k, family, j)
				v := f.setup.At(c, family, l.groups[group].jobs[0], int(f.classes[c].calendar.LatestStart(task.Start, time)))
				values.Set(v, values.Of(v)+1)
			}
			family = f.family(j)
		}
	}
}
