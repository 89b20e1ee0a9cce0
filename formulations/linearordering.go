package formulations

import (
	"context"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// LinearOrdering sequences one machine with a binary before[i,j], for i < j, that
// is 1 when job i runs before job j. A job's completion[j] waits for the work of
// all before it (rows queue[j]). The O(n³) triangle rows, which forbid three jobs
// to precede each other in a circle, are lazy.
//
// If waiting can be forced or can pay, rows order[i,j] also keep each pair apart
// by a big-M; otherwise the model has none, and its LP solves total weighted
// completion time. It has O(n²) columns and entries, and does not handle rejection.
//
// Reference: Potts 1980; Dyer and Wolsey 1990.
var LinearOrdering = Formulation{
	Name:   "linear-ordering",
	Doc:    "one machine; a binary for each pair of jobs, with triangle rows on demand",
	Source: "Potts 1980; Dyer 1990",
	Fits:   model.Require(model.SumObjective, model.OneMachine, model.WithoutRejection, namedCosts),
	Size: func(inst *model.Instance) mip.Size {
		n := float64(len(inst.Jobs))
		return mip.Size{Columns: n * (n/2 + 3), Rows: n * (n + 3), Entries: n * (4*n + 5)}
	},
	Build: buildLinearOrdering,
}

var namedCosts = model.ObjectiveIn(model.Objectives()...)

type ordering struct {
	inst               *model.Instance
	m                  *mip.Model
	before, completion *mip.Vars
	early, tardy       *mip.Vars
	working            []int   // the jobs that take time
	first, last        []int64 // of each job's end
}

func buildLinearOrdering(ctx context.Context, inst *model.Instance) (*Program, error) {
	m, jobs, horizon := mip.NewModel("linear-ordering"), Jobs(inst), inst.Horizon()
	o := &ordering{
		inst: inst, m: m, before: m.Binary("before", jobs, jobs), completion: m.Integer("completion", 0, 0, jobs),
		early: m.Continuous("early", 0, 0, jobs), tardy: m.Integer("tardy", 0, 0, jobs),
	}
	deadline := m.Rows("deadline", jobs)
	for j, job := range inst.Jobs {
		first, last := inst.Ends(j, horizon)
		end := o.completion.AddBetween(float64(first), float64(max(first, last)), j)
		if o.first, o.last = append(o.first, first), append(o.last, max(first, last)); last < first {
			deadline.Add(mip.Sum(end).AtMost(float64(last)), j)
		}
		if job.Processing > 0 && ctx.Err() == nil {
			for _, i := range o.working {
				o.before.Add(i, j)
			}
			o.working = append(o.working, j)
		}
	}
	o.addCosts(jobs)
	o.addQueues(ctx, jobs)
	hooks := mip.Hooks{Lazy: []mip.Separator{{Name: "triangle", Separate: o.triangles}}}
	return &Program{Model: m, Decode: o.decode, Encode: o.encode, Hooks: hooks}, ctx.Err()
}

// addPrecedes adds factor times the 0-1 expression that job i runs before job j.
func (o *ordering) addPrecedes(sum *mip.Expr, factor float64, i, j int) *mip.Expr {
	if i < j {
		return sum.Add(factor, o.before.At(i, j))
	}
	return sum.Add(-factor, o.before.At(j, i)).AddConstant(factor)
}

func (o *ordering) addCosts(jobs mip.Axis) {
	lateness, earliness := o.m.Rows("lateness", jobs), o.m.Rows("earliness", jobs)
	for j, job := range o.inst.Jobs {
		end, weight := o.completion.At(j), float64(o.inst.Weight(j))
		if !o.inst.Objective.UsesDue() {
			o.m.Minimise(mip.Sum().Add(weight, end))
			continue
		}
		if most := float64(o.last[j] - job.Due); most > 0 {
			unit := 1.0
			if o.countsLateJobs() {
				unit = most
			}
			o.m.Minimise(mip.Sum().Add(weight, o.tardy.AddBetween(0, most/unit, j)))
			lateness.Add(mip.Sum(end).Add(-unit, o.tardy.At(j)).AtMost(float64(job.Due)), j)
		}
		if most := float64(job.Due - o.first[j]); most > 0 && o.inst.Objective == model.EarlinessTardiness {
			o.m.Minimise(mip.Sum().Add(float64(job.EarlinessWeight), o.early.AddBetween(0, most, j)))
			earliness.Add(mip.Sum(end, o.early.At(j)).AtLeast(float64(job.Due)), j)
		}
	}
}

func (o *ordering) countsLateJobs() bool {
	return o.inst.Objective == model.LateJobs || o.inst.Objective == model.WeightedLateJobs
}

func (o *ordering) addQueues(ctx context.Context, jobs mip.Axis) {
	inst := o.inst
	packed := inst.NoIdle || (inst.Regular() && !inst.HasReleases() && len(inst.Constraints) == 0)
	queue, order := o.m.Rows("queue", jobs), o.m.Rows("order", jobs, jobs)
	for _, j := range o.working {
		if ctx.Err() != nil {
			return
		}
		length := inst.Jobs[j].Processing
		idle := mip.Sum(o.completion.At(j)).AddConstant(-float64(inst.FirstReady() + length))
		for _, i := range o.working {
			if i == j {
				continue
			}
			if o.addPrecedes(idle, -float64(inst.Jobs[i].Processing), i, j); !packed {
				bigM := float64(max(0, o.last[i]+length-o.first[j]))
				gap := mip.Sum(o.completion.At(i)).Add(-1, o.completion.At(j))
				order.Add(o.addPrecedes(gap, bigM, i, j).AtMost(bigM-float64(length)), i, j)
			}
		}
		if packed {
			queue.Add(idle.Equal(0), j)
		} else {
			queue.Add(idle.AtLeast(0), j)
		}
	}
}

// triangles finds, for each pair of jobs, the third that breaks transitivity most.
func (o *ordering) triangles(ctx context.Context, values mip.Values) (rows []mip.Constraint, _ error) {
	n := len(o.inst.Jobs)
	before := make([]float64, n*n)
	for index, x := range o.before.All() {
		before[index[0]*n+index[1]] = values.Of(x)
	}
	for a, i := range o.working {
		for b := a + 1; b < len(o.working) && ctx.Err() == nil; b++ {
			j, third, worst := o.working[b], -1, 1e-6
			for _, k := range o.working[b+1:] {
				if sum := before[i*n+j] + before[j*n+k] - before[i*n+k]; max(sum-1, -sum) > worst {
					third, worst = k, max(sum-1, -sum)
				}
			}
			if third >= 0 {
				rows = append(rows, mip.Sum(o.before.At(i, j), o.before.At(j, third)).Add(-1, o.before.At(i, third)).Between(0, 1))
			}
		}
	}
	return rows, nil
}

func (o *ordering) decode(values mip.Values) *model.Schedule {
	schedule := &model.Schedule{}
	for j, job := range o.inst.Jobs {
		end := values.Int(o.completion.At(j))
		schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Start: end - job.Processing, End: end})
	}
	return schedule
}

func (o *ordering) encode(schedule *model.Schedule, values mip.Values) {
	for _, task := range schedule.Tasks {
		j, due := task.Job, o.inst.Jobs[task.Job].Due
		late := max(0, task.End-due)
		if o.countsLateJobs() {
			late = min(late, 1)
		}
		values.Set(o.completion.At(j), float64(task.End))
		values.Set(o.tardy.At(j), float64(late))
		values.Set(o.early.At(j), float64(max(0, due-task.End)))
		for _, other := range schedule.Tasks {
			if task.End < other.End {
				values.Set(o.before.At(j, other.Job), 1)
			}
		}
	}
}
