package formulations

import (
	"context"
	"strconv"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// Disjunctive gives each job an integer completion[j] and a machine (binaries
// on[j,k]). Two jobs on one machine take an order (binaries before[i,j], rows
// pair[i,j,k]), and the later then waits for the earlier (rows order[i,j]). Each
// big-M is the least that the jobs' time windows allow. A job also waits for the
// work of all those before it together (rows queue[j]): that cuts off no schedule,
// and without it even seven jobs can take HiGHS seconds. In the flow shop each of
// the two machines has such an order.
//
// Its size, O(n²m), does not depend on the horizon, but on several machines its LP
// bound is hardly better than that of each job alone: it is the weak baseline. It
// fits every objective but [model.Custom], and every shop. There it grows with the
// breaks and shifts within the horizon, and with the pairs of jobs that share a resource.
//
// Reference: Manne 1960.
var Disjunctive = Formulation{
	Name:   "disjunctive",
	Doc:    "order variables with tight big-M, also for the flow shop; the weak baseline",
	Source: "Manne 1960",
	Fits:   model.ObjectiveIn(append(model.Objectives(), model.ParallelMakespan, model.MaxLateness, model.SetupTime)...),
	Size: func(inst *model.Instance) mip.Size {
		n, m := float64(len(inst.Jobs)), float64(inst.MachineCount())
		return mip.Size{Columns: n*(n+m+4) + 1, Rows: n*(n*(1+m/2)+7) + 2, Entries: n * (n*(6+2*m) + 2*m + 12)}
	},
	Build: func(ctx context.Context, inst *model.Instance) (*Program, error) {
		if inst.Objective == model.Makespan {
			return buildShop(ctx, inst)
		}
		return buildDisjunctive(ctx, inst)
	},
}.onShops(sumShops|model.MinMaxObjectives, shopDisjunctiveSize, buildShopDisjunctive)

// An operation is a stay on a machine that ends at the variable end, from first to last.
type operation struct {
	end                 mip.Var
	length, first, last int64
}

// precedes returns the constraint that a ends before b starts, if the 0-1 expression is 1.
func (a operation) precedes(b operation, condition *mip.Expr) mip.Constraint {
	bigM := float64(max(0, a.last+b.length-b.first))
	return mip.Sum(a.end).Add(-1, b.end).AddExpr(bigM, condition).AtMost(bigM - float64(b.length))
}

type disjunctive struct {
	inst *model.Instance
	m    *mip.Model
	jobs []operation

	on, before, reject, early, tardy *mip.Vars
}

func buildDisjunctive(ctx context.Context, inst *model.Instance) (*Program, error) {
	m, jobs, machines := mip.NewModel("disjunctive"), Jobs(inst), make(mip.Axis, inst.MachineCount())
	for k := range machines {
		machines[k] = "M" + strconv.Itoa(k+1)
	}
	d := &disjunctive{
		inst: inst, m: m, on: m.Binary("on", jobs, machines), before: m.Binary("before", jobs, jobs),
		reject: m.Binary("reject", jobs), early: m.Integer("early", 0, 0, jobs), tardy: m.Integer("tardy", 0, 0, jobs),
	}
	d.addJobs(ctx, jobs)
	if ctx.Err() == nil {
		d.addCosts(jobs)
		d.addOrders(ctx, jobs, machines)
		d.addQueues(ctx, jobs)
	}
	if inst.NoIdle {
		d.forbidIdling(ctx, jobs)
	}
	return &Program{Model: m, Decode: d.decode, Encode: d.encode}, ctx.Err()
}

func (d *disjunctive) addJobs(ctx context.Context, jobs mip.Axis) {
	completion, once, ready := d.m.Integer("completion", 0, 0, jobs), d.m.Rows("once", jobs), d.m.Rows("ready", jobs)
	for j, w := range windows(d.inst) {
		length := d.inst.Jobs[j].Processing
		job := operation{length: length, first: w.first + length, last: max(w.first, w.last) + length}
		job.end = completion.AddBetween(float64(job.first), float64(job.last), j)
		d.jobs = append(d.jobs, job)

		chosen, start := mip.Sum(addRejection(d.m, d.reject, d.inst, j)), mip.Sum(job.end)
		for k := 0; k < d.machinesFor(j) && w.first <= w.last && ctx.Err() == nil; k++ {
			chosen.Add(1, d.on.Add(j, k))
			start.Add(-float64(max(0, d.inst.Ready(k)-w.first)), d.on.At(j, k))
		}
		once.Add(chosen.Equal(1), j)
		if length > 0 && len(d.inst.Available) > 1 {
			ready.Add(start.AtLeast(float64(job.first)), j)
		}
	}
}

// machinesFor breaks symmetry: where machines are alike, job j needs only the first j+1.
func (d *disjunctive) machinesFor(j int) int {
	switch {
	case d.constrained():
		return d.inst.MachineCount()
	case d.inst.Jobs[j].Processing == 0:
		return 1
	case len(d.inst.Available) > 0:
		return d.inst.MachineCount()
	}
	return min(j+1, d.inst.MachineCount())
}

// constrained reports whether a side constraint may tell machines apart, or tie a job of length zero.
func (d *disjunctive) constrained() bool { return len(d.inst.Constraints) > 0 }

// due makes a completion time a tardiness, which a rejection can then cancel.
func (d *disjunctive) due(j int) int64 {
	if d.inst.Objective.UsesDue() {
		return d.inst.Jobs[j].Due
	}
	return 0
}

func (d *disjunctive) countsLateJobs() bool {
	return d.inst.Objective == model.LateJobs || d.inst.Objective == model.WeightedLateJobs
}

func (d *disjunctive) addCosts(jobs mip.Axis) {
	lateness, earliness := d.m.Rows("lateness", jobs), d.m.Rows("earliness", jobs)
	for j, job := range d.jobs {
		due, rejected := d.due(j), d.reject.At(j)
		if most := float64(job.last - due); most > 0 {
			upper, unit := most, 1.0
			if d.countsLateJobs() {
				upper, unit = 1, most
			}
			tardy := d.tardy.AddBetween(0, upper, j)
			charge(d.m, d.inst.Weight(j), tardy)
			// A rejected job may as well sit at its first end.
			excused := float64(max(0, job.first-due))
			lateness.Add(mip.Sum(job.end).Add(-unit, tardy).Add(-excused, rejected).AtMost(float64(due)), j)
		}
		if most := float64(due - job.first); most > 0 && d.inst.Objective == model.EarlinessTardiness {
			early := d.early.AddBetween(0, most, j)
			charge(d.m, d.inst.Jobs[j].EarlinessWeight, early)
			earliness.Add(mip.Sum(job.end, early).Add(most, rejected).AtLeast(float64(due)), j)
		}
	}
}

func (d *disjunctive) addOrders(ctx context.Context, jobs, machines mip.Axis) {
	order, pair := d.m.Rows("order", jobs, jobs), d.m.Rows("pair", jobs, jobs, machines)
	for j, b := range d.jobs {
		for i, a := range d.jobs[:j] {
			if a.length == 0 || b.length == 0 || ctx.Err() != nil {
				continue
			}
			ij, ji := d.before.Add(i, j), d.before.Add(j, i)
			order.Add(a.precedes(b, mip.Sum(ij)), i, j)
			order.Add(b.precedes(a, mip.Sum(ji)), j, i)
			for k := range d.machinesFor(i) {
				pair.Add(mip.Sum(d.on.At(i, k), d.on.At(j, k)).Add(-1, ij).Add(-1, ji).AtMost(1), i, j, k)
			}
		}
	}
}

func (d *disjunctive) addQueues(ctx context.Context, jobs mip.Axis) {
	queue, origin := d.m.Rows("queue", jobs), model.Infinity
	for _, job := range d.jobs {
		origin = min(origin, job.first-job.length)
	}
	for j, job := range d.jobs {
		if job.length == 0 || ctx.Err() != nil {
			continue
		}
		start := mip.Sum(job.end)
		for i, other := range d.jobs {
			start.Add(-float64(other.length), d.before.At(i, j))
		}
		queue.Add(start.AtLeast(float64(origin+job.length)), j)
	}
}

// forbidIdling ends every job by the time that the accepted jobs need without a gap.
func (d *disjunctive) forbidIdling(ctx context.Context, jobs mip.Axis) {
	noIdle, allDone := d.m.Rows("no_idle", jobs), d.inst.Ready(0)+d.inst.Work()
	saved := mip.Sum()
	for j, job := range d.jobs {
		saved.Add(float64(job.length), d.reject.At(j))
	}
	for j, job := range d.jobs {
		if job.length > 0 && ctx.Err() == nil {
			bigM := float64(job.first - d.inst.Ready(0))
			noIdle.Add(mip.Sum(job.end).AddExpr(1, saved).Add(-bigM, d.reject.At(j)).AtMost(float64(allDone)), j)
		}
	}
}

func (d *disjunctive) decode(values mip.Values) *model.Schedule {
	schedule := &model.Schedule{}
	for index := range d.on.NonZero(values) {
		job := d.jobs[index[0]]
		end := values.Int(job.end)
		schedule.Tasks = append(schedule.Tasks, model.Task{Job: index[0], Machine: index[1], Start: end - job.length, End: end})
	}
	for index := range d.reject.NonZero(values) {
		schedule.Rejected = append(schedule.Rejected, index[0])
	}
	return schedule
}

func (d *disjunctive) encode(schedule *model.Schedule, values mip.Values) {
	for _, j := range schedule.Rejected {
		values.Set(d.reject.At(j), 1)
		values.Set(d.jobs[j].end, float64(d.jobs[j].first))
	}
	tasks := make([]model.Task, len(d.jobs)) // by job; empty if rejected
	for _, task := range schedule.Tasks {
		if task.Start == task.End && !d.constrained() {
			task.Start, task.End = d.jobs[task.Job].first, d.jobs[task.Job].first
		}
		j, late := task.Job, max(0, task.End-d.due(task.Job))
		if tasks[j] = task; d.countsLateJobs() {
			late = min(late, 1)
		}
		values.Set(d.jobs[j].end, float64(task.End))
		values.Set(d.tardy.At(j), float64(late))
		values.Set(d.early.At(j), float64(max(0, d.due(j)-task.End)))
		values.Set(d.on.At(j, min(task.Machine, d.machinesFor(j)-1)), 1) // for now
	}
	renumbered := map[int]int{} // in order of first use, as machinesFor expects
	for j, task := range tasks {
		if task.Start == task.End {
			continue
		}
		k, known := renumbered[task.Machine]
		if len(d.inst.Available) > 0 || d.constrained() {
			k = task.Machine
		} else if !known {
			k = len(renumbered)
			renumbered[task.Machine] = k
		}
		values.Set(d.on.At(j, min(task.Machine, d.machinesFor(j)-1)), 0)
		values.Set(d.on.At(j, k), 1)
		for i, other := range tasks {
			if other.Start < other.End && other.Machine == task.Machine && other.End <= task.Start {
				values.Set(d.before.At(i, j), 1)
			}
		}
	}
}
