package tree

import "github.com/takt-solver/takt/model"

// Each property of Yalaoui 2006 reports whether job i may not come next. The
// inequalities that decide are strict, or tied jobs would exclude each other.

// property2 swaps job i with an earlier job of its machine.
func (f *forward) property2(i int) bool {
	newest := f.newest[f.machines[0]]
	further := int64(len(f.left))
	if f.startsTogether {
		// Observation 1: each other machine has a job of its own.
		own := int64(len(f.jobs) - len(f.machines) + 1)
		for at := newest; at >= 0; at = f.slots[at].previous {
			own--
		}
		further = min(further, own)
	}
	job := &f.jobs[i]
	for at := newest; at >= 0; at = f.slots[at].previous {
		task := &f.tasks[at]
		if lag := job.EndFrom(f.slots[at].from) - task.End; lag <= 0 && lag < (job.Length-f.jobs[task.Job].Length)*further {
			return true
		}
	}
	return false
}

// property4 swaps job i with a job left that would end no later.
func (f *forward) property4(i int) bool {
	t, others := f.free[0], int64(len(f.left)-1)
	job := &f.jobs[i]
	for _, j := range f.left {
		if gain := job.EndFrom(t) - f.jobs[j].EndFrom(t); gain >= 0 && gain > (job.Length-f.jobs[j].Length)*others {
			return true
		}
	}
	return false
}

// property5 moves a job left in front of job i.
func (f *forward) property5(i int) bool {
	t, others := f.free[0], int64(len(f.left)-1)
	second := model.Infinity
	if len(f.free) > 1 {
		second = f.free[1]
	}
	start := f.jobs[i].StartFrom(t)
	for _, j := range f.left {
		job := &f.jobs[j]
		if j != i && (job.EndFrom(t)-start)*others < min(job.StartFrom(second)-job.StartFrom(t), f.shortest) {
			return true
		}
	}
	return false
}

// property6 swaps job i with a job left that would end no sooner.
func (f *forward) property6(i int) bool {
	t, count := f.free[0], int64(len(f.left))
	job := &f.jobs[i]
	for _, j := range f.left {
		if gain := job.EndFrom(t) - f.jobs[j].EndFrom(t); gain <= 0 && job.Length-f.jobs[j].Length < gain*count {
			return true
		}
	}
	return false
}
