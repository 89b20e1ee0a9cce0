package lagrangian

import (
	"context"
	"math"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
	"github.com/takt-solver/takt/relax/internal/capacity"
)

// Capacity returns lag-capacity, which relaxes "no more jobs than machines" by
// putting a price on each unit of time. Every job then takes its cheapest start
// by itself, in O(nT) for all. Its dual equals the time-indexed LP, but has T
// multipliers where [Occurrence] has n, and so is slower to get there. A machine
// that may not idle is taken to idle in place of the jobs that it rejects.
func Capacity(optimiser dual.Optimiser) relax.Relaxation {
	return relax.Func{
		Name: "lag-capacity", Doc: "relaxes the machines' capacity: a price on each unit of time",
		Source: "Baptiste 2008, 5.2; Kedad-Sidhoum 2008, 2.4; Abdul-Razaq 1987, 5.2",
		Fits:   model.SumObjective,
		Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
			return capacityBound(ctx, inst, hint, optimiser), nil
		},
		WithOptimiser: Capacity,
	}
}

// timePrices is a warm start with one multiplier for each unit of time from origin.
type timePrices struct {
	origin int64
	prices []float64
}

func (p timePrices) Multipliers() []float64 { return p.prices }

// within returns the prices of a layout's slots, and zero for those that have none.
func (p timePrices) within(layout starts.Layout) []float64 {
	prices := make([]float64, layout.Horizon-layout.Origin)
	for slot := range prices {
		if at := layout.Time(slot) - p.origin; at >= 0 && at < int64(len(p.prices)) {
			prices[slot] = p.prices[at]
		}
	}
	return prices
}

func capacityBound(ctx context.Context, inst *model.Instance, hint relax.Hint, optimiser dual.Optimiser) relax.Bound {
	layout := starts.Whole(inst)
	if inst.NoIdle { // with no time to spare, a machine that runs every job cannot idle
		layout.Horizon = min(layout.Horizon, layout.Origin+inst.Work())
		for j := range layout.Windows {
			layout.Windows[j].Last = min(layout.Windows[j].Last, layout.Horizon)
		}
	}
	count, _ := layout.Size()
	slots := layout.Horizon - layout.Origin
	if bytes := 8*count + 96*float64(slots); bytes > float64(hint.Memory()) {
		return relax.Skip((&starts.TooLargeError{Starts: count, Bytes: bytes}).Error())
	}
	parent, warm := hint.Warm.(timePrices)
	known, multipliers := inst.AloneBound(), []float64(nil)
	if !warm {
		net := roughNetwork(ctx, inst, hint)
		known, multipliers = net.Bound(), net.Multipliers()
	}
	d := newCapacityDual(ctx, inst, layout)
	if d == nil {
		return abandoned(known)
	}
	problem := dual.Problem{Start: parent.within(layout), NonNegative: true}
	if !warm && !d.setPrices(ctx, problem.Start, multipliers) {
		return abandoned(known)
	}
	if optimiser == nil { // the more prices, the longer their average direction takes to settle
		optimiser = dual.Volume{Patience: max(20, min(int(slots)/8, 100))}
	}
	result, safe := climbRounded(ctx, hint, optimiser, problem, costRange{inst.AloneBound(), d.worst}, d.evaluate)
	return conclude(result, safe, timePrices{layout.Origin, result.Multipliers})
}

// A pricedJob lists what a job costs at each start.
type pricedJob struct {
	first, length int // in slots
	costs         []float64
	leave         float64 // on no machine; +Inf if that is not allowed
}

type capacityDual struct {
	jobs []pricedJob
	// free holds the number of machines in each slot, and paid the sum of the prices before it.
	free, paid []float64
	change     []float64 // in the number of running jobs, at each slot
	worst      int64
}

// newCapacityDual returns nil if ctx ends first.
func newCapacityDual(ctx context.Context, inst *model.Instance, layout starts.Layout) *capacityDual {
	slots := int(layout.Horizon - layout.Origin)
	d := &capacityDual{free: make([]float64, slots), paid: make([]float64, slots+1), change: make([]float64, slots+1)}
	var machines capacity.Profile
	machines.Load(inst)
	for slot := range d.free {
		d.free[slot] = float64(min(machines.Free(layout.Time(slot)), len(inst.Jobs)))
	}
	for j, window := range layout.Windows {
		if ctx.Err() != nil {
			return nil
		}
		job := pricedJob{leave: math.Inf(1)}
		if leave := starts.LeaveCost(inst, j); leave < model.Infinity {
			job.leave = float64(leave)
		}
		if length := inst.Jobs[j].Processing; window.First <= window.Last {
			job.first, job.length = layout.Slot(window.First-length), int(length)
			job.costs = make([]float64, window.Last-window.First+1)
			for i := range job.costs {
				job.costs[i] = float64(inst.Cost(j, window.First+int64(i)))
			}
		}
		d.jobs = append(d.jobs, job)
	}
	d.worst = starts.NewDuals(inst, layout.Windows, 0).Worst
	return d
}

// setPrices finds prices at which no job costs less than its multiplier: what
// each slot adds to the most that a machine could earn, if it were paid the
// multiplier for any job as often as it ran it. It returns false if ctx ends first.
func (d *capacityDual) setPrices(ctx context.Context, prices, multipliers []float64) bool {
	slots := len(d.free)
	before, after := make([]float64, slots+1), make([]float64, slots+1)
	for slot := 1; slot <= slots; slot++ {
		if slot%64 == 0 && ctx.Err() != nil {
			return false
		}
		back := slots - slot
		before[slot], after[back] = before[slot-1], after[back+1]
		for j := range d.jobs {
			job := &d.jobs[j]
			if i := slot - job.length - job.first; i >= 0 && i < len(job.costs) {
				before[slot] = max(before[slot], before[slot-job.length]+multipliers[j]-job.costs[i])
			}
			if i := back - job.first; i >= 0 && i < len(job.costs) {
				after[back] = max(after[back], after[back+job.length]+multipliers[j]-job.costs[i])
			}
		}
	}
	for slot := range prices { // either direction would do; their mean leaves fewer ties
		prices[slot] = max(0, before[slot+1]-before[slot]+after[slot]-after[slot+1]) / 2
	}
	return true
}

// evaluate reads every price as a difference of the running sums. Those
// differences are never negative, so the sums' own rounding does no harm.
func (d *capacityDual) evaluate(prices, subgradient []float64) (value, magnitude float64) {
	for slot, price := range prices {
		d.paid[slot+1] = d.paid[slot] + price
	}
	clear(d.change)
	total := d.paid[len(prices)]
	for i := range d.jobs {
		job := &d.jobs[i]
		cost, start := job.cheapest(d.paid)
		if start >= 0 {
			d.change[start]++
			d.change[start+job.length]--
		}
		value, magnitude = value+cost, magnitude+math.Abs(cost)+total
	}
	var running, free float64
	for slot := range prices {
		if opened := d.free[slot] - free; opened > 0 {
			value, magnitude = value-opened*(total-d.paid[slot]), magnitude+opened*total
		}
		running, free = running+d.change[slot], d.free[slot]
		subgradient[slot] = running - free
	}
	return value, magnitude
}

// cheapest returns the job's least cost at the prices, and the slot in which it then starts, or -1.
func (job *pricedJob) cheapest(paid []float64) (cost float64, start int) {
	cost, start = job.leave, -1
	before, after := paid[job.first:][:len(job.costs)], paid[job.first+job.length:][:len(job.costs)]
	for i, own := range job.costs {
		if priced := own + (after[i] - before[i]); priced < cost {
			cost, start = priced, job.first+i
		}
	}
	return cost, start
}
