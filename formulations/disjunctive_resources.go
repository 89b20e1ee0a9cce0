package formulations

import (
	"context"
	"slices"
	"strconv"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// resourceOrders keeps the holders of each resource within its capacity. Of two
// holders, one has returned the resource when the other takes it (clears[r,i,j]),
// or took it first and is counted then (overlaps[r,i,j]); of two that take it at
// once, the lower number is first. The load peaks when somebody takes the
// resource, so the rows capacity[r,j] suffice. A time of less than the greatest
// capacity is a further holder, which cannot move.
type resourceOrders struct {
	d       *shopDisjunctive
	holders [][]holder // by resource
	// mounts holds, by job, when it takes its tools, and stretches the choices for that.
	mounts    []quantity
	stretches [][]choice

	clears, overlaps, mount *mip.Vars
}

// A holder has an amount of a resource from take up to give, unless it is rejected.
type holder struct {
	index      int // a job, or from the number of jobs on a shortage
	take, give quantity
	amount     int64
	rejected   mip.Var
}

func (g *shopGrid) holdsTool(j int) bool {
	return g.longestSetup[j] > 0 && slices.ContainsFunc(g.needs(j), func(need model.Need) bool { return g.inst.Resources[need.Resource].Tool })
}

func addResourceOrders(ctx context.Context, d *shopDisjunctive) *resourceOrders {
	o, inst := &resourceOrders{d: d, holders: make([][]holder, len(d.inst.Resources))}, d.inst
	if !d.grid.features.Has(model.Resources) {
		return o
	}
	o.addMounts(ctx)
	for j, s := range d.stays {
		for _, need := range d.grid.needs(j) {
			h := holder{index: j, take: s.start, give: s.end, amount: need.Amount, rejected: d.reject.At(j)}
			if inst.Resources[need.Resource].Tool {
				h.take = o.mounts[j]
			}
			if len(s.choices) > 0 {
				o.holders[need.Resource] = append(o.holders[need.Resource], h)
			}
		}
	}
	resources, holders := resourceNames(inst), Jobs(inst)
	for r := range o.holders {
		o.holders[r] = append(o.holders[r], shortages(&inst.Resources[r], o.holders[r], len(inst.Jobs))...)
		for len(holders) < len(inst.Jobs)+len(inst.Resources[r].Changes)+1 {
			holders = append(holders, "shortage"+strconv.Itoa(len(holders)-len(inst.Jobs)+1))
		}
	}
	o.clears, o.overlaps = d.m.Binary("clears", resources, holders, holders), d.m.Binary("overlaps", resources, holders, holders)
	o.addOrders(ctx, resources, holders)
	return o
}

// shortages returns, as holders numbered from first, the times at which the jobs may meet less than the greatest capacity.
func shortages(resource *model.Resource, jobs []holder, first int) (all []holder) {
	reach := emptyQuantity()
	for _, h := range jobs {
		reach.widen(h.take.least, h.give.most)
	}
	peak, steps := peakCapacity(resource), slices.Concat([]model.CapacityChange{{Capacity: resource.Capacity}}, resource.Changes)
	for i, step := range steps {
		from, to := max(step.From, reach.least), reach.most
		if i+1 < len(steps) {
			to = min(to, steps[i+1].From)
		}
		if from < to && step.Capacity < peak {
			all = append(all, holder{index: first + len(all), take: constant(from), give: constant(to), amount: peak - step.Capacity})
		}
	}
	return all
}

func (o *resourceOrders) addOrders(ctx context.Context, resources, holders mip.Axis) {
	m := o.d.m
	cleared, taken := m.Rows("cleared", resources, holders, holders), m.Rows("taken", resources, holders, holders)
	related, capacity := m.Rows("related", resources, holders, holders), m.Rows("capacity", resources, holders)
	for r, all := range o.holders {
		peak, loads := peakCapacity(&o.d.inst.Resources[r]), make([]mip.Expr, len(all))
		relate := func(first, second int) *mip.Expr {
			a, b := all[first], all[second]
			relations := mip.Sum(o.clears.Add(r, a.index, b.index))
			cleared.Add(a.give.atMost(b.take, 0, relations), r, a.index, b.index)
			if a.amount+b.amount <= peak {
				overlaps := o.overlaps.Add(r, a.index, b.index)
				taken.Add(a.take.atMost(b.take, tieGap(a, b), mip.Sum(overlaps)), r, a.index, b.index)
				loads[second].Add(float64(a.amount), overlaps)
				relations.Add(1, overlaps)
			}
			return relations
		}
		for j, b := range all {
			for i, a := range all[:j] {
				if a.index < len(o.d.stays) && a.take.least < b.give.most && b.take.least < a.give.most && ctx.Err() == nil {
					related.Add(mip.Sum(a.rejected, b.rejected).AddExpr(1, relate(i, j)).AddExpr(1, relate(j, i)).AtLeast(1), r, a.index, b.index)
				}
			}
		}
		for j, h := range all {
			capacity.Add(loads[j].AtMost(float64(peak-h.amount)), r, h.index)
		}
	}
}

// tieGap returns how much sooner than b the holder a must take a resource to be the first.
func tieGap(a, b holder) int64 {
	if a.index > b.index {
		return 1
	}
	return 0
}

// addMounts adds mount[j], the clock time at which the set-up of a job with a tool
// begins. That lies in one stretch of work of its machine (binaries mounted[j,k,t]).
func (o *resourceOrders) addMounts(ctx context.Context) {
	d, m := o.d, o.d.m
	jobs, machines := Jobs(d.inst), machineNames(d.inst)
	o.mount = m.Integer("mount", 0, 0, jobs)
	mounted, where, when := m.Binary("mounted", jobs, machines, nil), m.Rows("mount_machine", jobs, machines), m.Rows("mount_time", jobs)
	opens, closes := m.Rows("mount_opens", jobs), m.Rows("mount_closes", jobs)
	o.mounts, o.stretches = make([]quantity, len(jobs)), make([][]choice, len(jobs))
	for j, s := range d.stays {
		if o.mounts[j] = s.start; !d.grid.holdsTool(j) {
			continue
		}
		for k, on := range s.on {
			if on == nil {
				continue
			}
			calendar, here := d.grid.shop.Calendar(k), mip.Sum().AddExpr(-1, on)
			stretch := calendar.NextWorking(calendar.LatestStart(s.start.least, d.grid.longestSetup[j]))
			for ; stretch.Start <= s.start.most && ctx.Err() == nil; stretch = calendar.NextWorking(min(stretch.End, s.start.most+1)) {
				c := choice{machine: k, chosen: mounted.Add(j, k, int(stretch.Start))}
				c.span = span{first: stretch.Start, last: min(stretch.End-1, s.start.most), lost: stretch.Start - calendar.Worked(stretch.Start)}
				o.stretches[j] = append(o.stretches[j], c)
				here.Add(1, c.chosen)
			}
			where.Add(here.Equal(0), j, k)
		}
		mount, earliest, latest, lost, origin := emptyQuantity(), mip.Sum(), mip.Sum(), mip.Sum(), s.resting.first
		for _, c := range append(slices.Clip(o.stretches[j]), s.resting) {
			mount.widen(c.first, c.last)
			earliest.Add(float64(c.first-origin), c.chosen)
			latest.Add(float64(c.last-origin), c.chosen)
			lost.Add(float64(c.lost), c.chosen)
		}
		at := o.mount.AddBetween(float64(mount.least), float64(mount.most), j)
		mount.expr.Add(1, at)
		opens.Add(mip.Sum(at).AddExpr(-1, earliest).AtLeast(float64(origin)), j)
		closes.Add(mip.Sum(at).AddExpr(-1, latest).AtMost(float64(origin)), j)
		when.Add(lost.AddExpr(1, s.seize.expr).Add(-1, at).Equal(0), j)
		o.mounts[j] = mount
	}
}

// encode needs the jobs' starts and ends among the values.
func (o *resourceOrders) encode(schedule *model.Schedule, values mip.Values) {
	if o.mount == nil {
		return
	}
	for j, s := range o.d.stays {
		values.Set(o.mount.At(j), values.Of(s.startVar))
	}
	for _, changeover := range o.d.grid.shop.Changeovers(schedule) {
		values.Set(o.mount.At(changeover.Job), float64(changeover.Start))
	}
	for _, task := range schedule.Tasks {
		for _, c := range o.stretches[task.Job] {
			if at := values.Int(o.mount.At(task.Job)); c.machine == task.Machine && c.first <= at && at <= c.last {
				values.Set(c.chosen, 1)
			}
		}
	}
	for r, all := range o.holders {
		for _, a := range all {
			for _, b := range all {
				switch take := b.take.expr.Value(values); {
				case values.Of(a.rejected)+values.Of(b.rejected) > 0:
				case a.give.expr.Value(values) <= take:
					values.Set(o.clears.At(r, a.index, b.index), 1)
				case a.take.expr.Value(values)+float64(tieGap(a, b)) <= take:
					values.Set(o.overlaps.At(r, a.index, b.index), 1)
				}
			}
		}
	}
}
