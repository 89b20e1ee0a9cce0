package heuristics

import (
	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// Dispatchable requires what [PRTF] and [ShortestAvailable] need to be sure of a schedule.
var Dispatchable = model.Require(Fits, (problem.NoGainByWaiting | problem.NoDeadlines | problem.MayIdle).Check)

// PRTF is HPRTF of Yalaoui 2006, section 4. The machine that is free first, at
// t, takes the job of least 2·max(t, r) + p, and among equals one that is released.
// It takes O(n log n) time.
func PRTF(p *problem.Problem) *model.Schedule {
	d := newDispatcher(p)
	priority := func(j int, t int64) int64 { return 2*p.Jobs[j].StartFrom(t) + p.Jobs[j].Length }
	future := container.OrderBy(len(p.Jobs), func(j int) int64 { return priority(j, 0) })
	taken := make([]bool, len(p.Jobs)) // before their release
	for range p.Jobs {
		_, t := d.machines.First()
		d.byLength.Release(t)
		shortest, released := d.byLength.Peek()
		for released && taken[shortest] {
			d.byLength.Next(t)
			shortest, released = d.byLength.Peek()
		}
		for len(future) > 0 && (taken[future[0]] || p.Jobs[future[0]].Release <= t) {
			future = future[1:]
		}
		if len(future) > 0 && (!released || priority(future[0], t) < priority(shortest, t)) {
			taken[future[0]] = true
			d.start(future[0])
		} else {
			d.start(d.byLength.Next(t))
		}
	}
	return &d.schedule
}

// ShortestAvailable is HAL of Yalaoui 2006, section 4. The machine that is free
// first takes the shortest job that is released, and waits only if there is
// none. It takes O(n log n) time.
func ShortestAvailable(p *problem.Problem) *model.Schedule {
	d := newDispatcher(p)
	for range p.Jobs {
		_, t := d.machines.First()
		d.start(d.byLength.Next(t))
	}
	return &d.schedule
}

type dispatcher struct {
	problem  *problem.Problem
	machines classic.Machines
	byLength *classic.Queue[int64]
	schedule model.Schedule
}

func newDispatcher(p *problem.Problem) *dispatcher {
	return &dispatcher{
		problem: p, machines: classic.NewMachines(p.Ready),
		byLength: classic.NewQueue(p.Jobs, func(j int) int64 { return p.Jobs[j].Length }),
	}
}

// start runs job j on the machine that is free first, or rejects it if that is cheaper.
func (d *dispatcher) start(j int) {
	job := &d.problem.Jobs[j]
	machine, free := d.machines.First()
	end := job.EndFrom(free)
	if !job.MustRun() && job.Reject < d.problem.Cost(j, end) {
		d.schedule.Rejected = append(d.schedule.Rejected, j)
		return
	}
	d.machines.Occupy(end)
	d.schedule.Tasks = append(d.schedule.Tasks, model.Task{Job: j, Machine: machine, Start: end - job.Length, End: end})
}
