package timeindexed

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/safe"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// Ramps is [Intervals] with a price of time that runs linearly from one knot to the next.
// Under a constant price each job gains about half an interval by moving to its edge; here
// it gains only by the curvature of the best prices. An evaluation takes O(nK) time for K
// knots, whatever the horizon. It deletes nothing itself; see [Ramps.Narrow].
type Ramps struct {
	subproblem
	pricing *intervalPricing // for the windows and the costs of leaving jobs out
	// The knots lie a width apart, and the first so long after the origin. Before it the price is constant.
	width, offset float64
	// A price is what one machine would pay for so long, and capacity is how many such prices the machines pay.
	prices, capacity []float64

	// Of the last evaluation: the price of a unit of time at each knot, and that of all time before it.
	rate, paid []float64
	value, end []float64 // by job: its least cost with prices, and where, from the origin
}

// NewRamps starts from the prices of v. It returns nil if that has none.
func NewRamps(v *Intervals) *Ramps {
	if v.pricing == nil {
		return nil
	}
	r := &Ramps{subproblem: v.clone(), pricing: v.pricing, width: float64(v.pricing.width), value: make([]float64, v.n), end: make([]float64, v.n)}
	prices := make([]float64, len(v.prices)+1)
	for k := range prices {
		prices[k] = (v.prices[max(0, k-1)] + v.prices[min(k, len(v.prices)-1)]) / 2
	}
	r.setKnots(prices)
	return r
}

func (r *Ramps) setKnots(prices []float64) {
	r.prices, r.capacity = prices, make([]float64, len(prices))
	r.rate, r.paid = make([]float64, len(prices)+1), make([]float64, len(prices))
	for _, ready := range r.problem.Ready {
		r.occupy(r.capacity, float64(ready-r.layout.Origin), float64(r.layout.Horizon-r.layout.Origin))
	}
}

const (
	// maxKnots is within what [dual.Bundle] takes.
	maxKnots = 1100
	// Prices are flat while they stay within flatShare of the greatest, from the first.
	flatShare = 0.01
)

// Refine puts a knot between every two, and reports whether it could. It drops those at
// the beginning where the price is flat, as it is while no job is due.
func (r *Ramps) Refine() bool {
	flat := flatShare * slices.Max(r.prices)
	dropped := max(0, slices.IndexFunc(r.prices, func(price float64) bool { return math.Abs(price-r.prices[0]) > flat })-3)
	kept := r.prices[dropped:]
	if len(kept) > maxKnots/2 || r.width < 2 {
		return false
	}
	prices := make([]float64, 2*len(kept)-1)
	for k := range prices {
		prices[k] = (kept[k/2] + kept[(k+1)/2]) / 4
	}
	r.width, r.offset = r.width/2, r.offset+float64(dropped)*r.width
	r.setKnots(prices)
	return true
}

// Narrow hands the prices back to the intervals that they came from, in narrow steps, for reduced-cost fixing.
func (r *Ramps) Narrow(v *Intervals) {
	if v.SetCutoff(r.cutoff); v.Closed() {
		return
	}
	r.setRates(r.prices)
	fine := newIntervalPricing(v.grid, v.windows, smoothParts*maxKnots)
	prices, span := make([]float64, len(fine.capacity)), r.layout.Horizon-r.layout.Origin
	for k := range prices {
		from := int64(k) * fine.width
		prices[k] = float64(fine.width) * max(0, r.rateAt(float64(min(span, from+fine.width/2))))
	}
	v.tryPrices(fine, prices)
}

// Size returns the steps of an evaluation.
func (r *Ramps) Size() float64 { return float64(r.n * len(r.prices)) }

// Narrowed implements [Network], with the windows of the intervals.
func (r *Ramps) Narrowed() *model.Instance { return r.withWindows(r.pricing.windows) }

// SolveDual implements [Network].
func (r *Ramps) SolveDual(ctx context.Context, options DualOptions) dual.Result {
	if r.Closed() {
		return r.closedResult()
	}
	w := borrowWorkspace()
	defer w.giveBack()
	return r.maximise(ctx, rampsDual{r, w, options.Threads}, w, options, cheapFixing)
}

// occupy adds to each knot's load the part of its price that the time between two moments pays.
func (r *Ramps) occupy(load []float64, from, to float64) {
	from, to = (from-r.offset)/r.width, (to-r.offset)/r.width
	load[0] += max(0, min(0, to)-from)
	for k := max(0, int(from)); float64(k) < to && k+1 < len(load); k++ {
		a, b := max(0, from-float64(k)), min(1, to-float64(k))
		later := max(0, b-a) * (a + b) / 2
		load[k], load[k+1] = load[k]+max(0, b-a)-later, load[k+1]+later
	}
}

func (r *Ramps) setRates(prices []float64) {
	for k, price := range prices {
		if r.rate[k] = price / r.width; k > 0 {
			r.paid[k] = r.paid[k-1] + (prices[k-1]+price)/2
		}
	}
}

// knotBefore returns the knot at or before t, and the share of the way from it to the next.
func (r *Ramps) knotBefore(t float64) (k int, share float64) {
	t = max(0, t-r.offset) / r.width
	return int(t), t - float64(int(t))
}

func (r *Ramps) rateAt(t float64) float64 {
	k, share := r.knotBefore(t)
	return r.rate[k] + share*(r.rate[k+1]-r.rate[k])
}

func (r *Ramps) paidBefore(t float64) float64 {
	k, share := r.knotBefore(t)
	return min(0, t-r.offset)*r.rate[0] + r.paid[k] + r.width*share*(r.rate[k]+share*(r.rate[k+1]-r.rate[k])/2)
}

// place finds the cheapest end of job j, which need not be an integer, on either side of its due date.
func (r *Ramps) place(j int) {
	job, window := &r.problem.Jobs[j], r.pricing.windows[j]
	window.Last = min(window.Last, r.layout.Horizon)
	r.value[j], r.end[j] = r.pricing.leave[j], -1
	r.placeWithin(j, problem.Window{First: window.First, Last: min(window.Last, job.Due)}, -float64(job.Early))
	r.placeWithin(j, problem.Window{First: max(window.First, job.Due+1), Last: window.Last}, float64(job.Late))
}

// placeWithin takes ends over which the job's cost has the given slope. With the price of its time,
// the derivative is linear until its start or its end passes a knot, so each minimum is found exactly.
func (r *Ramps) placeWithin(j int, ends problem.Window, slope float64) {
	if ends.Last < ends.First {
		return
	}
	job := &r.problem.Jobs[j]
	first, last, length := float64(ends.First-r.layout.Origin), float64(ends.Last-r.layout.Origin), float64(job.Length)
	firstCost, lastCost := float64(job.At(ends.First)), float64(job.At(ends.Last))
	try := func(end float64) {
		cost := firstCost + slope*(end-first)
		if slope < 0 { // from the cheaper edge, so that nothing cancels
			cost = lastCost + slope*(end-last)
		}
		if value := cost + r.paidBefore(end) - r.paidBefore(end-length); value < r.value[j] {
			r.value[j], r.end[j] = value, end
		}
	}
	try(first)
	try(last)
	knotAfter := func(t float64) float64 { return max(0, math.Floor((t-r.offset)/r.width)+1) }
	endKnot, startKnot := knotAfter(first), knotAfter(first-length)
	for t, derivative := first, slope+r.rateAt(first)-r.rateAt(first-length); t < last; {
		next := r.offset + endKnot*r.width
		if other := r.offset + startKnot*r.width + length; other < next {
			next, startKnot = other, startKnot+1
		} else {
			endKnot++
		}
		next = min(next, last)
		then := slope + r.rateAt(next) - r.rateAt(next-length)
		if derivative < 0 && then >= 0 {
			try(min(next, t+(next-t)*derivative/(derivative-then)))
		}
		t, derivative = next, then
	}
}

type rampsDual struct {
	*Ramps
	w       *workspace
	threads int
}

func (d rampsDual) start() dual.Problem { return priceProblem(d.prices) }

// evaluate charges the machines for the positive prices alone, which is no less than for the positive part of the ramps.
func (d rampsDual) evaluate(prices, subgradient []float64) float64 {
	d.setRates(prices)
	var total float64
	magnitude := math.Abs(prices[0]) * float64(d.n) * d.offset / d.width
	for k, price := range prices {
		if subgradient[k] = 0; price >= 0 {
			subgradient[k] = -d.capacity[k]
		}
		total += price * subgradient[k]
		magnitude += math.Abs(price) * (d.capacity[k] + float64(d.n))
	}
	threads := max(1, d.threads)
	budget.OnEach(threads, func(part int) {
		for j := part; j < d.n; j += threads {
			d.place(j)
		}
	})
	for j, value := range d.value {
		if total, magnitude = total+value, magnitude+math.Abs(value); d.end[j] >= 0 {
			d.occupy(subgradient, d.end[j]-float64(d.problem.Jobs[j].Length), d.end[j])
			d.w.paths.visit(int32(j), d.layout.Origin+int64(d.end[j]), 1)
		}
	}
	if math.IsInf(total, 1) {
		d.raise(intervalsBound, model.Infinity)
	} else {
		d.raise(intervalsBound, min(d.pricing.worst+1, safe.Ceil(total, magnitude*(1+float64(d.n)/5e4))))
	}
	return total
}

func (rampsDual) fixByReducedCost() {}
