package selection

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A Plan lists the jobs of each machine in order.
type Plan [][]int

// Schedule starts the planned jobs of the instance as early as it can, and
// rejects the others or appends them, whichever is cheaper.
func (p Plan) Schedule(compiled *problem.Problem) *model.Schedule {
	jobs, free := compiled.Jobs, slices.Clone(compiled.Ready)
	s := &model.Schedule{Tasks: make([]model.Task, 0, len(jobs))}
	planned := make([]bool, len(jobs))
	place := func(id, machine int) {
		start := jobs[id].StartFrom(free[machine])
		free[machine] = start + jobs[id].Length
		s.Tasks = append(s.Tasks, model.Task{Job: id, Machine: machine, Start: start, End: free[machine]})
	}
	for machine, sequence := range p {
		for _, id := range sequence {
			place(id, machine)
			planned[id] = true
		}
	}
	var late []int
	for id := range jobs {
		switch job := &jobs[id]; {
		case planned[id]:
		case job.Deadline < model.Infinity || job.Reject < job.Jump:
			s.Rejected = append(s.Rejected, id)
		default:
			late = append(late, id)
		}
	}
	slices.SortStableFunc(late, func(a, b int) int { return cmp.Compare(jobs[a].Release, jobs[b].Release) })
	machines := classic.NewMachines(free)
	for _, id := range late {
		machine, _ := machines.First()
		place(id, machine)
		machines.Occupy(free[machine])
	}
	return s
}

// Renumbered returns a copy in which job i is called names[i].
func (p Plan) Renumbered(names []int) Plan {
	renamed := make(Plan, len(p))
	for machine, sequence := range p {
		for _, i := range sequence {
			renamed[machine] = append(renamed[machine], names[i])
		}
	}
	return renamed
}
