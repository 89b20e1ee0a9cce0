// Package dispatch builds a schedule of any shop by placing one job after
// another as early as it fits. It repairs a schedule after the data changed, and
// shows what a plain rule would cost. It proves nothing.
//
// Unlike the decoder of the local search, which only appends to a machine's list
// and is built for speed, it fills the gaps between jobs whose times are fixed.
package dispatch

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/model"
)

// AnyMachine lets a job run where it ends first.
const AnyMachine = -1

// A Way says how a job takes its place.
type Way int

const (
	// Queued puts it behind the jobs that were queued on its machine before it.
	Queued Way = iota
	// InGap puts it in the first gap that holds it.
	InGap
	// Fixed puts it at exactly its time, before any job that may move is placed.
	Fixed
	// Rejected leaves it out. If that is not allowed, it is queued.
	Rejected
)

// A Wish says where and when a job should run. Pins overrule it.
type Wish struct {
	Way Way
	// Machine counts as [AnyMachine] if the job cannot run there.
	Machine int
	// From is the earliest start that is wanted.
	From int64
	// Rank orders the jobs. A predecessor takes the rank of its successor if that is lower.
	Rank int64
}

// A Dispatcher places the jobs of one valid instance, which is no flow shop.
type Dispatcher struct {
	inst        *model.Instance
	shop        *model.Shop
	topological []int
	// needed marks the jobs that may not be rejected, and all that those wait for.
	needed []bool
	// mostTrials, unless zero, is the work after which Place leaves the other jobs out.
	mostTrials int
}

// New returns the dispatcher of an instance, which must not change afterwards.
func New(inst *model.Instance) *Dispatcher {
	d := &Dispatcher{inst: inst, shop: model.NewShop(inst), topological: inst.TopologicalOrder(), needed: make([]bool, len(inst.Jobs))}
	for _, j := range slices.Backward(d.topological) {
		if d.needed[j] = d.needed[j] || !inst.Jobs[j].RejectCost.Set; d.needed[j] {
			for _, before := range inst.Jobs[j].After {
				d.needed[before.Job] = true
			}
		}
	}
	return d
}

// Feasible is [Dispatcher.Place] with the check. It returns nil and
// [model.Infinity] unless the schedule keeps every rule.
func (d *Dispatcher) Feasible(wishes []Wish) (*model.Schedule, int64) {
	schedule := d.Place(wishes)
	cost, err := d.shop.Check(schedule)
	if err != nil {
		return nil, model.Infinity
	}
	return schedule, cost
}

// Place follows a wish for each job. The schedule may miss a deadline, clash with
// a pin, or lack a job that fits nowhere; a job is rejected instead where it may be.
func (d *Dispatcher) Place(wishes []Wish) *model.Schedule {
	b := newBoard(d.inst, d.shop)
	schedule := &model.Schedule{Tasks: make([]model.Task, 0, len(wishes))}
	ends := make([]model.Optional, len(wishes))
	rejected := make([]bool, len(wishes))
	accept := func(task model.Task) {
		b.put(task)
		schedule.Tasks, ends[task.Job] = append(schedule.Tasks, task), model.Some(task.End)
	}
	order := d.order(wishes)
	for _, j := range d.fixedJobs(wishes, order) {
		if task, ok := d.fix(b, j, wishes[j]); ok {
			accept(task)
		}
	}
	for _, j := range order {
		if ends[j].Set || 0 < d.mostTrials && d.mostTrials < b.trials {
			continue
		}
		job, wish := &d.inst.Jobs[j], wishes[j]
		from, dropped := max(wish.From, job.Release), wish.Way == Rejected || job.PinnedStart.Set
		for _, before := range job.After {
			from, dropped = max(from, ends[before.Job].Value+before.Wait), dropped || rejected[before.Job]
		}
		task, ok := d.earliest(b, j, wish, from)
		switch {
		case !d.needed[j] && (dropped || !ok || task.End > job.Deadline.Or(model.Infinity)):
			schedule.Rejected, rejected[j] = append(schedule.Rejected, j), true
		case ok:
			if accept(task); wish.Way != InGap && task.End > task.Start {
				b.queueEnd[task.Machine] = task.End
			}
		}
	}
	return schedule
}

// order lists the jobs by rank, each after its predecessors.
func (d *Dispatcher) order(wishes []Wish) []int {
	rank := make([]int64, len(wishes))
	for j, wish := range wishes {
		rank[j] = min(wish.Rank, d.inst.Jobs[j].PinnedStart.Or(model.Infinity))
	}
	for _, j := range slices.Backward(d.topological) {
		for _, before := range d.inst.Jobs[j].After {
			rank[before.Job] = min(rank[before.Job], rank[j])
		}
	}
	return slices.SortedStableFunc(slices.Values(d.topological), func(a, b int) int { return cmp.Compare(rank[a], rank[b]) })
}

// fixedJobs returns the jobs whose starts are given, first those that have no choice of machine.
func (d *Dispatcher) fixedJobs(wishes []Wish, order []int) []int {
	var bound, choosing []int
	for _, j := range order {
		switch job, way := &d.inst.Jobs[j], wishes[j].Way; {
		case way == Rejected && !d.needed[j]:
		case job.PinnedStart.Set && !job.PinnedMachine.Set && way != Fixed:
			choosing = append(choosing, j)
		case job.PinnedStart.Set || way == Fixed:
			bound = append(bound, j)
		}
	}
	return append(bound, choosing...)
}

// fix finds a machine for a job whose start is given. If none seems free, it still
// takes one: a job that is placed later may shorten a set-up that is in the way.
func (d *Dispatcher) fix(b *board, j int, wish Wish) (task model.Task, ok bool) {
	at := d.inst.Jobs[j].PinnedStart.Or(wish.From)
	for _, k := range d.choices(j, wish.Machine, wish.Way != Fixed) {
		start, end := d.shop.Place(j, k, at)
		if start != at {
			continue
		}
		if fitted, fits := b.fit(j, k, at, at); fits {
			return fitted, true
		}
		if !ok && (d.needed[j] || wish.Way == Fixed) {
			task, ok = model.Task{Job: j, Machine: k, Start: start, End: end}, true
		}
	}
	return task, ok
}

// choices lists the wished machine if the job may run there, and if it may not, or on demand, all others.
func (d *Dispatcher) choices(j, wished int, others bool) (machines []int) {
	allowed := func(k int) bool {
		_, ok := d.inst.Length(j, k)
		return ok
	}
	if wished >= 0 && allowed(wished) {
		if machines = []int{wished}; !others {
			return machines
		}
	}
	for k := range d.inst.MachineCount() {
		if k != wished && allowed(k) {
			machines = append(machines, k)
		}
	}
	return machines
}

// earliest returns the place where the job ends first: on the wished machine if it fits there at all.
func (d *Dispatcher) earliest(b *board, j int, wish Wish, from int64) (best model.Task, found bool) {
	for _, others := range []bool{false, true} {
		for _, k := range d.choices(j, wish.Machine, others) {
			first := from
			if wish.Way != InGap && !d.inst.Milestone(j) {
				first = max(first, b.queueEnd[k])
			}
			last := model.Infinity
			if found {
				last = best.End
			}
			if task, ok := b.fit(j, k, first, last); ok && (!found || task.End < best.End) {
				best, found = task, true
			}
		}
		if found {
			break
		}
	}
	return best, found
}
