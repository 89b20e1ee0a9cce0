package latejobs

import (
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// planOf returns the order in which a schedule runs its jobs.
func planOf(s *model.Schedule, machines int) plan {
	s = s.Clone()
	s.Sort()
	p := make(plan, machines)
	for _, task := range s.Tasks {
		p[task.Machine] = append(p[task.Machine], task.Job)
	}
	return p
}

// planOfStarts shares tasks that never outnumber the ready machines among them.
func planOfStarts(tasks []model.Task, ready []int64) plan {
	s := &model.Schedule{Tasks: tasks}
	s.AssignMachines(&model.Instance{Machines: len(ready), Available: ready})
	return planOf(s, len(ready))
}

// A value ranks plans, also those that lack jobs which must run.
type value struct {
	missing int
	cost    int64
}

func (v value) below(other value) bool {
	return v.missing < other.missing || (v.missing == other.missing && v.cost < other.cost)
}

// skip counts a job as left out, or with a sign of -1 takes that back.
func (v *value) skip(j *job, sign int) {
	if j.Reject == model.Infinity {
		v.missing += sign
	} else {
		v.cost += int64(sign) * j.Reject
	}
}

// price returns the value of a plan that ends each of its jobs by its last time.
func price(jobs []job, ready []int64, p plan) value {
	var v value
	for i := range jobs {
		v.skip(&jobs[i], 1)
	}
	for machine, sequence := range p {
		free := ready[machine]
		for _, i := range sequence {
			v.skip(&jobs[i], -1)
			free = jobs[i].EndFrom(free)
			if free > jobs[i].Due {
				v.cost += jobs[i].Jump
			}
		}
	}
	return v
}

// dispatch gives each machine, as it falls free, the released job that is due
// first, in O(n log n) time. A job that is dropped, or has missed its due date,
// runs only if its deadline asks for it, and is then due at that. Such a job enters the
// queue twice, which [classic.Queue] does not allow.
func dispatch(jobs []job, ready []int64, dropped []bool) plan {
	p, free := make(plan, len(ready)), slices.Clone(ready)
	var machines, released container.Heap[int64, int]
	for machine, t := range free {
		machines.Push(t, 0, machine)
	}
	waiting := container.OrderBy(len(jobs), func(i int) int64 { return jobs[i].Release })
	for now := int64(0); len(waiting) > 0 || len(released) > 0; {
		machine := machines[0].Value
		now = max(now, free[machine])
		if len(released) == 0 {
			now = max(now, jobs[waiting[0]].Release)
		}
		for ; len(waiting) > 0 && jobs[waiting[0]].Release <= now; waiting = waiting[1:] {
			if i := waiting[0]; dropped == nil || !dropped[i] {
				released.Push(jobs[i].Due, 0, i)
			} else if jobs[i].MayRunLate() {
				released.Push(jobs[i].Deadline, 0, i)
			}
		}
		if len(released) == 0 {
			continue
		}
		limit := released[0].Key
		i := released.Pop().Value
		if end := jobs[i].EndFrom(free[machine]); end <= limit {
			p[machine], free[machine] = append(p[machine], i), end
			machines.Push(end, 0, machines.Pop().Value)
		} else if limit < jobs[i].Deadline {
			released.Push(jobs[i].Deadline, 0, i)
		}
	}
	return p
}
