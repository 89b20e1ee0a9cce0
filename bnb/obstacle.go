package bnb

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model"
)

// An obstacle is a cause of infeasibility that takes no search to see.
type obstacle struct {
	// jobs have no schedule even with the shop to themselves.
	jobs []int
	// reason names them. It gives no times, as it does not know the user's units.
	reason string
}

// An inspection looks for an obstacle among the jobs that every schedule runs.
type inspection struct {
	inst *model.Instance
	shop *model.Shop
	// soonest holds for each job inspected a task that starts and ends no later than its own can.
	soonest []model.Task
	// awaited is the predecessor that sets that start, or -1.
	awaited []int
	pinned  []int
}

// findObstacle returns nil for the basic problem, and if it sees none. It takes
// about as long as placing each job on each machine.
func findObstacle(inst *model.Instance) *obstacle {
	if inst.Features()&^(model.MinMaxObjectives|model.SetupObjective) == 0 {
		return nil
	}
	n := len(inst.Jobs)
	in := &inspection{inst: inst, shop: model.NewShop(inst), soonest: make([]model.Task, n), awaited: make([]int, n)}
	greatest := make([]int64, len(inst.Resources))
	for r, resource := range inst.Resources {
		greatest[r] = resource.CapacityAt(0)
		for _, change := range resource.Changes {
			greatest[r] = max(greatest[r], change.Capacity)
		}
	}
	for _, j := range compulsory(inst) {
		for _, need := range inst.Jobs[j].Needs {
			if most := greatest[need.Resource]; need.Amount > most && !inst.Milestone(j) {
				return in.blame([]int{j}, "needs %d of %q, of which there is never more than %d", need.Amount, inst.ResourceName(need.Resource), most)
			}
		}
		if found := in.place(j); found != nil {
			return found
		}
	}
	slices.SortStableFunc(in.pinned, func(a, b int) int { return cmp.Compare(in.soonest[a].Start, in.soonest[b].Start) })
	return cmp.Or(in.pinsOnOneMachine(), in.pinsOverCapacity())
}

// compulsory lists, each after its predecessors, the jobs that may not be rejected and all that those wait for.
func compulsory(inst *model.Instance) []int {
	order, needed := inst.TopologicalOrder(), make([]bool, len(inst.Jobs))
	for _, j := range slices.Backward(order) {
		if needed[j] = needed[j] || !inst.Jobs[j].RejectCost.Set; needed[j] {
			for _, before := range inst.Jobs[j].After {
				needed[before.Job] = true
			}
		}
	}
	return slices.DeleteFunc(order, func(j int) bool { return !needed[j] })
}

// blame makes the jobs the subject of a clause.
func (in *inspection) blame(jobs []int, format string, args ...any) *obstacle {
	subject := "job "
	if len(jobs) > 1 {
		subject = "jobs "
	}
	return &obstacle{jobs: slices.Sorted(slices.Values(jobs)), reason: subject + in.names(jobs) + " " + fmt.Sprintf(format, args...)}
}

func (in *inspection) names(jobs []int) string {
	const mostNamed = 12
	var names []string
	for _, j := range jobs[:min(len(jobs), mostNamed)] {
		names = append(names, fmt.Sprintf("%q", in.inst.JobName(j)))
	}
	if rest := len(jobs) - mostNamed; rest > 0 {
		names = append(names, fmt.Sprintf("%d more", rest))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " and " + names[last]
	}
	return names[0]
}

// earliestTask returns the earliest end of job j from a time on, with the machine
// if only one can run it then and otherwise -1. The end is infinite if none can.
func (in *inspection) earliestTask(j int, from int64) model.Task {
	job, task := &in.inst.Jobs[j], model.Task{Job: j, Machine: -1, Start: model.Infinity, End: model.Infinity}
	from = max(from, job.PinnedStart.Or(0))
	for k := range in.inst.MachineCount() {
		ready := from
		if !in.inst.Milestone(j) {
			ready = max(from, in.inst.Ready(k))
		}
		if start, end := in.shop.Place(j, k, ready); end < model.Infinity && start == job.PinnedStart.Or(start) {
			if task.Machine = -1; task.End == model.Infinity {
				task.Machine = k
			}
			task.Start, task.End = min(task.Start, start), min(task.End, end)
		}
	}
	return task
}

// place finds the soonest task of job j, whose predecessors have theirs, or why it has none.
func (in *inspection) place(j int) *obstacle {
	job := &in.inst.Jobs[j]
	from := job.Release
	in.awaited[j] = -1
	for _, before := range job.After {
		if ready := min(in.soonest[before.Job].End+before.Wait, model.Infinity/2); ready > from {
			from, in.awaited[j] = ready, before.Job
		}
	}
	latest := job.Deadline.Or(model.Infinity - 1)
	if in.soonest[j] = in.earliestTask(j, from); in.soonest[j].End <= latest {
		if job.PinnedStart.Set && !in.inst.Milestone(j) {
			in.pinned = append(in.pinned, j)
		}
		return nil
	}
	alone := in.earliestTask(j, job.Release)
	if alone.End > latest {
		return in.blame([]int{j}, "%s", in.whyNotAlone(j, alone.End))
	}
	var chain []int
	for i := in.awaited[j]; i >= 0; i = in.awaited[i] {
		chain = append(chain, i)
	}
	missed := "meet its deadline"
	if job.PinnedStart.Set {
		missed = "start when it is pinned"
	}
	found := in.blame([]int{j}, "cannot %s, as it must wait for %s", missed, in.names(chain))
	found.jobs = slices.Sorted(slices.Values(append(chain, j)))
	return found
}

func (in *inspection) whyNotAlone(j int, soonestEnd int64) string {
	job := &in.inst.Jobs[j]
	allowed, fits := false, false
	for k := range in.inst.MachineCount() {
		_, may := in.inst.Length(j, k)
		_, end := in.shop.Place(j, k, max(job.Release, in.inst.Ready(k)))
		allowed, fits = allowed || may, fits || end < model.Infinity
	}
	switch {
	case soonestEnd < model.Infinity:
		return "cannot meet its deadline, even alone"
	case !allowed:
		return "has no machine that may run it"
	case !fits && job.NoPause:
		return "may not pause, and fits between no two breaks"
	case !fits:
		return "has no machine that ever works"
	case job.PinnedStart.Value < job.Release:
		return "is pinned to a time before its release"
	}
	return "is pinned to a time at which none of its machines can start it"
}

// pinsOnOneMachine looks at neighbours among the pinned jobs that have no choice of machine.
func (in *inspection) pinsOnOneMachine() *obstacle {
	last := map[int]model.Task{}
	for _, j := range in.pinned {
		task := in.soonest[j]
		before, follows := last[task.Machine]
		last[task.Machine] = task
		switch {
		case task.Machine < 0 || !follows:
		case task.Start < before.End:
			return in.blame([]int{before.Job, j}, "are pinned to overlap on machine %q", in.inst.MachineName(task.Machine))
		case !in.leavesTimeToSetUp(before, task):
			return in.blame([]int{before.Job, j}, "are pinned too close for the set-up between them on machine %q", in.inst.MachineName(task.Machine))
		}
	}
	return nil
}

// leavesTimeToSetUp allows for a third job between the two, as set-ups need keep no triangle inequality.
func (in *inspection) leavesTimeToSetUp(before, task model.Task) bool {
	k := task.Machine
	gap := in.shop.Calendar(k).Worked(task.Start) - in.shop.Calendar(k).Worked(before.End)
	if setup, _ := in.shop.Setup(k, in.shop.Family(before.Job), task.Job); setup <= gap {
		return true
	}
	for i := range in.inst.Jobs {
		if length, allowed := in.inst.Length(i, k); allowed && length > 0 && i != before.Job && i != task.Job {
			if setup, _ := in.shop.Setup(k, in.shop.Family(i), task.Job); length+setup <= gap {
				return true
			}
		}
	}
	return false
}

// pinsOverCapacity adds up, at each pinned start, what the pinned jobs surely hold then.
func (in *inspection) pinsOverCapacity() *obstacle {
	var running []int
	for _, j := range in.pinned {
		now := in.soonest[j].Start
		running = append(slices.DeleteFunc(running, func(i int) bool { return in.soonest[i].End <= now }), j)
		if len(running) > in.inst.MachineCount() {
			return in.blame(running, "are pinned to run at once, on fewer machines than that")
		}
		for _, need := range in.inst.Jobs[j].Needs {
			holders, held := in.holders(running, need.Resource)
			name, capacity := in.inst.ResourceName(need.Resource), in.inst.Resources[need.Resource].CapacityAt(now)
			switch {
			case held <= capacity:
			case len(holders) == 1:
				return in.blame(holders, "is pinned to need %d of %q when there is %d", held, name, capacity)
			default:
				return in.blame(holders, "are pinned to need %d of %q at once, when there is %d", held, name, capacity)
			}
		}
	}
	return nil
}

func (in *inspection) holders(jobs []int, resource int) (holders []int, held int64) {
	for _, j := range jobs {
		for _, need := range in.inst.Jobs[j].Needs {
			if need.Resource == resource && need.Amount > 0 {
				holders, held = append(holders, j), held+need.Amount
			}
		}
	}
	return holders, held
}
