package replan

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/model"
)

// Solve is [bnb.Solve], but first folds the pinned jobs that come before all
// others into the machines' ready times. What is running or frozen then costs the
// search nothing, and a method needs to know no pins.
func Solve(ctx context.Context, inst *model.Instance, settings bnb.Settings) (bnb.Result, error) {
	f := fold(inst)
	if f == nil {
		return bnb.Solve(ctx, inst, settings)
	}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	if settings.Start != nil {
		if _, err := model.Check(inst, settings.Start); err != nil {
			return bnb.Result{}, err
		}
		settings.Start = renumbered(settings.Start, f.open)
	}
	observe := settings.Observe
	settings.Observe = func(p bnb.Progress) {
		if p = f.progress(p); p.Gap <= settings.Gap {
			stop()
		}
		if observe != nil {
			observe(p)
		}
	}
	result, err := bnb.Solve(ctx, f.rest, settings)
	if result.Progress = f.progress(result.Progress); err != nil || result.Schedule == nil {
		return result, err
	}
	result.Schedule = restored(result.Schedule, f.open)
	result.Schedule.Tasks = append(result.Schedule.Tasks, f.tasks...)
	if result.Objective, err = model.Check(inst, result.Schedule); err != nil {
		return bnb.Result{}, err
	}
	return graded(result), nil
}

// graded gives a result with a schedule the status and the gap that its cost and bound imply.
func graded(result bnb.Result) bnb.Result {
	if result.Status, result.Gap = bnb.Feasible, gap(result.Progress); result.Objective == result.LowerBound {
		result.Status = bnb.Optimal
	}
	return result
}

func gap(p bnb.Progress) float64 {
	if p.Objective >= model.Infinity {
		return math.Inf(1)
	}
	return float64(p.Objective-p.LowerBound) / float64(max(1, p.Objective, -p.Objective, p.LowerBound, -p.LowerBound))
}

// A folded instance is the first tasks of every schedule, and the instance that they leave.
type folded struct {
	tasks []model.Task
	cost  int64
	rest  *model.Instance
	open  []int // the jobs of rest
}

// progress turns the cost and the bound of the rest into those of the whole.
func (f *folded) progress(p bnb.Progress) bnb.Progress {
	whole := func(rest int64) int64 {
		switch {
		case rest >= model.Infinity:
			return rest
		case len(f.open) == 0:
			return f.cost
		case f.rest.Objective.MinMax():
			return max(f.cost, rest)
		}
		return f.cost + rest
	}
	p.Objective, p.LowerBound = whole(p.Objective), whole(p.LowerBound)
	p.Gap = gap(p)
	return p
}

// fold returns nil if no job can be folded, or if those that could break a rule;
// the solver then says which.
func fold(inst *model.Instance) *folded {
	if len(inst.Constraints) > 0 || !slices.ContainsFunc(inst.Jobs, func(job model.Job) bool { return job.PinnedStart.Set }) || inst.Validate() != nil {
		return nil
	}
	shop := model.NewShop(inst)
	tasks := leadingTasks(inst, shop)
	leads := make([]bool, len(inst.Jobs))
	for _, task := range tasks {
		leads[task.Job] = true
	}
	jobs := marked(leads, true)
	lead, schedule := inst.Subset(jobs), renumbered(&model.Schedule{Tasks: tasks}, jobs)
	cost, err := model.Check(lead, schedule)
	if err != nil || len(tasks) == 0 {
		return nil
	}
	rest := copyOf(inst)
	ends := make([]model.Optional, len(inst.Jobs))
	for _, task := range tasks {
		if ends[task.Job] = model.Some(task.End); !inst.Milestone(task.Job) {
			rest.Available[task.Machine], rest.MachineDetails[task.Machine].Family = task.End, inst.Jobs[task.Job].Family
		}
	}
	for j := range rest.Jobs {
		for _, before := range rest.Jobs[j].After {
			if end := ends[before.Job]; end.Set {
				rest.Jobs[j].Release = max(rest.Jobs[j].Release, end.Value+before.Wait)
			}
		}
	}
	skipPastBreaks(rest, shop)
	rest.Resources = slices.Clone(inst.Resources)
	for r, loads := range model.NewShop(lead).Loads(schedule) {
		rest.Resources[r].Capacity, rest.Resources[r].Changes = loads[0].Capacity-loads[0].Amount, nil
		for _, load := range loads[1:] {
			rest.Resources[r].Changes = append(rest.Resources[r].Changes, model.CapacityChange{From: load.From, Capacity: load.Capacity - load.Amount})
		}
	}
	open := marked(leads, false)
	return &folded{tasks: tasks, cost: cost, rest: rest.Subset(open), open: open}
}

// skipPastBreaks makes each machine free when it next works, and forgets the breaks before that.
func skipPastBreaks(inst *model.Instance, shop *model.Shop) {
	for k := range inst.Available {
		if next := shop.Calendar(k).NextWorking(inst.Available[k]).Start; next <= model.MaxTime {
			inst.Available[k] = next
		}
		machine := &inst.MachineDetails[k]
		machine.Breaks = slices.DeleteFunc(slices.Clone(machine.Breaks), func(b model.Interval) bool { return b.End <= inst.Available[k] })
	}
}

// leadingTasks returns, in order of time, the tasks that every schedule has and
// before which only such tasks can come, on their machines and among their predecessors.
func leadingTasks(inst *model.Instance, shop *model.Shop) (leading []model.Task) {
	var certain []model.Task
	var others []int
	for _, j := range inst.TopologicalOrder() {
		job := &inst.Jobs[j]
		if k := int(job.PinnedMachine.Value); job.PinnedStart.Set && !job.RejectCost.Set && (job.PinnedMachine.Set || inst.MachineCount() == 1) {
			if start, end := shop.Place(j, k, job.PinnedStart.Value); start == job.PinnedStart.Value {
				certain = append(certain, model.Task{Job: j, Machine: k, Start: start, End: end})
				continue
			}
		}
		others = append(others, j)
	}
	slices.SortStableFunc(certain, func(a, b model.Task) int { return cmp.Compare(a.Start, b.Start) })
	// A task leads its machine if it starts before any job that does not lead could end there.
	soonest := map[int]int64{}
	leads := make([]bool, len(inst.Jobs))
	for _, task := range certain {
		if _, known := soonest[task.Machine]; !known {
			soonest[task.Machine] = soonestEnd(inst, shop, others, task.Machine)
		}
		waits := slices.ContainsFunc(inst.Jobs[task.Job].After, func(before model.Predecessor) bool { return !leads[before.Job] })
		switch milestone := inst.Milestone(task.Job); {
		case !waits && (milestone || task.Start < soonest[task.Machine]):
			leads[task.Job], leading = true, append(leading, task)
		case !milestone:
			soonest[task.Machine] = -1
		}
	}
	return leading
}

// soonestEnd returns a time before which none of the jobs can end on machine k.
func soonestEnd(inst *model.Instance, shop *model.Shop, jobs []int, k int) int64 {
	soonest := model.Infinity
	for _, j := range jobs {
		if job := &inst.Jobs[j]; !inst.Milestone(j) {
			_, end := shop.Place(j, k, max(job.Release, job.PinnedStart.Or(0), inst.Ready(k)))
			soonest = min(soonest, end)
		}
	}
	return soonest
}
