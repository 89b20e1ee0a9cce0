package formulations

import (
	"context"
	"iter"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// A window holds the first and last start of a job; it is empty if last < first.
type window struct{ first, last int64 }

func (w window) count() float64 { return float64(max(0, w.last-w.first+1)) }

// windows returns each job's starts within the horizon. A job of length zero
// disturbs no other, so it keeps only its cheapest, unless a side constraint may tie it.
func windows(inst *model.Instance) []window {
	all, horizon := make([]window, len(inst.Jobs)), inst.Horizon()
	for j := range all {
		first, last := inst.Ends(j, horizon)
		length := inst.Jobs[j].Processing
		if length == 0 && first <= last && len(inst.Constraints) == 0 {
			first, _ = inst.CheapestEnd(j, first, last)
			last = first
		}
		all[j] = window{first - length, last - length}
	}
	return all
}

// A grid is the time axis that the time-indexed formulations share. Period t
// runs from time t to t+1, and machines matter only in periods from ≤ t < to.
type grid struct {
	inst     *model.Instance
	windows  []window
	from, to int64
	ready    []int64 // of the machines, ascending
}

func newGrid(inst *model.Instance) *grid {
	g := &grid{inst: inst, windows: windows(inst), from: model.Infinity}
	for j, w := range g.windows {
		if length := inst.Jobs[j].Processing; length > 0 && w.first <= w.last {
			g.from, g.to = min(g.from, w.first), max(g.to, w.last+length)
		}
	}
	if inst.NoIdle {
		g.from = inst.FirstReady()
	}
	g.from = min(g.from, g.to)
	g.ready = make([]int64, inst.MachineCount())
	copy(g.ready, inst.Available)
	slices.Sort(g.ready)
	return g
}

// machines returns how many machines are free in period t.
func (g *grid) machines(t int64) float64 {
	count, _ := slices.BinarySearch(g.ready, t+1)
	return float64(count)
}

// size returns the size of a model that has so many columns, rows and entries
// for each start of a job and for each period, beside one rejection and one row for each job.
func (g *grid) size(perStart func(length float64) mip.Size, perPeriod mip.Size) mip.Size {
	n := float64(len(g.windows))
	total := mip.Size{Columns: n, Rows: n, Entries: n}
	add := func(count float64, each mip.Size) {
		total.Columns += count * each.Columns
		total.Rows += count * each.Rows
		total.Entries += count * each.Entries
	}
	add(float64(g.to-g.from), perPeriod)
	for j, w := range g.windows {
		add(w.count(), perStart(float64(g.inst.Jobs[j].Processing)))
	}
	return total
}

// times yields first to last, or fewer if ctx ends.
func times(ctx context.Context, first, last int64) iter.Seq[int64] {
	return func(yield func(int64) bool) {
		for t := first; t <= last; t++ {
			if ((t-first)%256 == 0 && ctx.Err() != nil) || !yield(t) {
				return
			}
		}
	}
}

// periods holds an expression for each period of a grid, and for its end.
type periods struct {
	from int64
	sums []mip.Expr
}

func (g *grid) newPeriods() periods { return periods{g.from, make([]mip.Expr, g.to-g.from+1)} }

func (p periods) at(t int64) *mip.Expr { return &p.sums[t-p.from] }

// limitUse adds the rows that keep the jobs in process within the machines, and
// that let a machine which may not idle work only after a period of work.
func (g *grid) limitUse(ctx context.Context, m *mip.Model, busy periods) {
	capacity, noIdle := m.Rows("capacity", nil), m.Rows("no_idle", nil)
	for t := range times(ctx, g.from, g.to-1) {
		capacity.Add(busy.at(t).AtMost(g.machines(t)), int(t))
		if g.inst.NoIdle && t > g.from {
			noIdle.Add(mip.Sum().AddExpr(1, busy.at(t)).AddExpr(-1, busy.at(t-1)).AtMost(0), int(t))
		}
	}
}

// startVars are the binaries that say when each job starts, or that it is rejected.
type startVars struct {
	*grid
	start, reject *mip.Vars
}

// addStarts adds a binary name[j,t] for each start, and the rows once[j] that
// choose one of them or rejection. It calls each for every new start.
func (g *grid) addStarts(ctx context.Context, m *mip.Model, name string, each func(j int, t int64, x mip.Var)) startVars {
	jobs := Jobs(g.inst)
	s := startVars{grid: g, start: m.Binary(name, jobs, nil), reject: m.Binary("reject", jobs)}
	once := m.Rows("once", jobs)
	for j, w := range g.windows {
		chosen := mip.Sum(addRejection(m, s.reject, g.inst, j))
		for t := range times(ctx, w.first, w.last) {
			x := s.start.Add(j, int(t))
			chosen.Add(1, x)
			each(j, t, x)
		}
		once.Add(chosen.Equal(1), j)
	}
	return s
}

// addRejection adds and prices reject[j] if job j may be rejected.
func addRejection(m *mip.Model, reject *mip.Vars, inst *model.Instance, j int) mip.Var {
	if cost := inst.Jobs[j].RejectCost; cost.Set {
		charge(m, cost.Value, reject.Add(j))
	}
	return reject.At(j)
}

func charge(m *mip.Model, cost int64, v mip.Var) { m.Minimise(mip.Sum().Add(float64(cost), v)) }

func (s startVars) decode(values mip.Values) *model.Schedule {
	schedule := &model.Schedule{}
	for index := range s.start.NonZero(values) {
		j, t := index[0], int64(index[1])
		schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Start: t, End: t + s.inst.Jobs[j].Processing})
	}
	for index := range s.reject.NonZero(values) {
		schedule.Rejected = append(schedule.Rejected, index[0])
	}
	schedule.AssignMachines(s.inst)
	return schedule
}

func (s startVars) encode(schedule *model.Schedule, values mip.Values) {
	for _, task := range schedule.Tasks {
		if task.Start == task.End && len(s.inst.Constraints) == 0 {
			task.Start = s.windows[task.Job].first
		}
		values.Set(s.start.At(task.Job, int(task.Start)), 1)
	}
	for _, j := range schedule.Rejected {
		values.Set(s.reject.At(j), 1)
	}
}
