package bnb

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// presolved is an instance less what no method should have to think about: jobs
// of length zero, which take their cheapest time whatever the others do, and
// all but the n machines that are free first. Each step is taken only where the
// facts that justify it hold.
type presolved struct {
	inst     *model.Instance
	jobs     []int // the original number of each job kept
	machines []int // likewise
	placed   model.Schedule
	offset   int64 // the cost of placed
	// interchangeable says that a schedule may have its machines dealt out anew.
	interchangeable bool
}

func presolve(inst *model.Instance) *presolved {
	p := &presolved{interchangeable: problem.InterchangeableMachines.Hold(inst)}
	placesEmptyJobs := (problem.SumOfCosts | problem.EmptyJobsAreFree).Hold(inst)
	for j := range inst.Jobs {
		if !placesEmptyJobs || inst.Jobs[j].Processing > 0 || !p.place(inst, j) {
			p.jobs = append(p.jobs, j)
		}
	}
	for k := range inst.MachineCount() {
		p.machines = append(p.machines, k)
	}
	p.inst = inst.Subset(p.jobs)
	if keep := max(1, len(p.jobs)); keep < len(p.machines) && p.interchangeable {
		slices.SortStableFunc(p.machines, func(a, b int) int { return cmp.Compare(inst.Ready(a), inst.Ready(b)) })
		p.machines = p.machines[:keep]
		p.keepMachines(inst)
	}
	p.inst.Machines = len(p.machines)
	return p
}

// keepMachines drops the data of the other machines. As the machines are
// interchangeable, no set-up and no time on a particular one has any effect.
func (p *presolved) keepMachines(inst *model.Instance) {
	p.inst.Available, p.inst.MachineDetails, p.inst.Setups = nil, nil, nil
	for _, k := range p.machines {
		p.inst.Available = append(p.inst.Available, inst.Ready(k))
		if len(inst.MachineDetails) > 0 {
			p.inst.MachineDetails = append(p.inst.MachineDetails, model.Machine{Name: inst.MachineName(k)})
		}
	}
	for j := range p.inst.Jobs {
		p.inst.Jobs[j].ProcessingOn, p.inst.Jobs[j].PinnedMachine = nil, model.Optional{}
	}
}

// place settles a job of length zero. One that fits nowhere stays in the
// instance, whose first bound then shows it infeasible.
func (p *presolved) place(inst *model.Instance, j int) bool {
	job := &inst.Jobs[j]
	end, cost := inst.CheapestEnd(j, job.Release, job.Deadline.Or(model.Infinity))
	switch reject := job.RejectCost.Or(model.Infinity); {
	case reject < cost:
		p.placed.Rejected = append(p.placed.Rejected, j)
		p.offset += reject
	case cost < model.Infinity:
		p.placed.Tasks = append(p.placed.Tasks, model.Task{Job: j, Start: end, End: end})
		p.offset += cost
	default:
		return false
	}
	return true
}

// reduce carries a feasible schedule of the original over to the presolved instance.
func (p *presolved) reduce(s *model.Schedule) *model.Schedule {
	reduced := &model.Schedule{}
	for _, task := range s.Tasks {
		if j, kept := slices.BinarySearch(p.jobs, task.Job); kept {
			task.Job = j
			reduced.Tasks = append(reduced.Tasks, task)
		}
	}
	for _, job := range s.Rejected {
		if j, kept := slices.BinarySearch(p.jobs, job); kept {
			reduced.Rejected = append(reduced.Rejected, j)
		}
	}
	if p.interchangeable {
		reduced.AssignMachines(p.inst)
	}
	return reduced
}

// restore is the inverse of reduce.
func (p *presolved) restore(s *model.Schedule) *model.Schedule {
	whole := p.placed.Clone()
	for _, task := range s.Tasks {
		task.Job, task.Machine = p.jobs[task.Job], p.machines[task.Machine]
		whole.Tasks = append(whole.Tasks, task)
	}
	for _, j := range s.Rejected {
		whole.Rejected = append(whole.Rejected, p.jobs[j])
	}
	whole.Sort()
	return whole
}
