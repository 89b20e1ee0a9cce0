package timeindexed

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// Intervals holds only a window for each job. Its bound relaxes the machines' capacity,
// summed over K intervals of equal width W. With a price μₖ for interval k,
//
//	L(μ) = Σⱼ min over ends C of [fⱼ(C) + Σₖ μₖ·|(C − pⱼ, C] ∩ Iₖ|/W] − Σₖ max(0, μₖ)·mₖ,
//
// where mₖ is the mean number of machines there. An evaluation takes O(nK) time whatever
// the horizon. Without [problem.CurveCosts] there are no prices, and the bound is that of each job alone.
type Intervals struct {
	subproblem
	windows []problem.Window
	pricing *intervalPricing
	prices  []float64 // the best μ so far
}

// Options configure [NewIntervals] and the networks that are made from it.
type Options struct {
	// Memory is the limit, in bytes, of which the networks take their shares.
	Memory int64
	// Incumbent, if set, only suggests the first prices.
	Incumbent *model.Schedule
	// Known, if set, is checked after every step.
	Known *KnownOptimum
}

const (
	// firstIntervals is the most that a network begins with.
	firstIntervals = 64
	// maxIntervals keeps the dual optimiser's matrices small.
	maxIntervals = 600
)

// NewIntervals returns the first network of a problem that has the facts in [Needs].
func NewIntervals(p *problem.Problem, options Options) *Intervals {
	g := newGrid(p, options.Memory)
	v := &Intervals{
		subproblem: subproblem{grid: g, cutoff: model.Infinity, multipliers: make([]float64, g.n), known: options.Known},
		windows:    slices.Clone(g.layout.Windows),
	}
	v.bound = p.Instance.AloneBound()
	if p.Has(problem.CurveCosts) {
		v.pricing = newIntervalPricing(g, v.windows, min(2*g.n+8, max(firstIntervals/2, g.n/2), firstIntervals))
		v.prices = v.pricing.marginalCosts(options.Incumbent)
	}
	v.checkHeld(dominanceRules, v.lacks)
	return v
}

func (v *Intervals) narrowedLayout() starts.Layout {
	layout := v.layout
	layout.Windows = v.windows
	return layout
}

// Size returns the number of starts within the windows, or of slots if that is more,
// since [Starts] needs even the empty ones.
func (v *Intervals) Size() float64 {
	layout := v.narrowedLayout()
	count, _ := layout.Size()
	return max(count, float64(layout.Slot(layout.Horizon)))
}

// Narrowed implements [Network].
func (v *Intervals) Narrowed() *model.Instance { return v.withWindows(v.windows) }

// Refine doubles the number of intervals, and reports whether it could.
func (v *Intervals) Refine() bool {
	coarse := v.pricing
	if coarse == nil || coarse.width <= v.layout.Step || len(v.prices) > maxIntervals/2 {
		return false
	}
	fine := newIntervalPricing(v.grid, v.windows, 2*len(v.prices))
	prices := make([]float64, len(fine.capacity))
	for k, price := range v.prices {
		from := v.layout.Origin + int64(k)*coarse.width
		fine.occupy(prices, from, from+coarse.width, price*float64(fine.width)/float64(coarse.width))
	}
	v.pricing, v.prices = fine, prices
	return true
}

// SolveDual implements [Network].
func (v *Intervals) SolveDual(ctx context.Context, options DualOptions) dual.Result {
	if v.Closed() || v.pricing == nil {
		return v.closedResult()
	}
	w := borrowWorkspace()
	defer w.giveBack()
	v.pricing.threads = options.Threads
	return v.maximise(ctx, intervalsDual{v, w}, w, options, cheapFixing)
}

type intervalsDual struct {
	*Intervals
	w *workspace
}

func (d intervalsDual) start() dual.Problem { return priceProblem(d.prices) }

// priceProblem gives as valleys the vectors (1, …, 1, 0, …, 0): the prices of all time before
// some moment rise and fall together, with little change in the dual.
func priceProblem(prices []float64) dual.Problem {
	count := len(prices)
	var valleys [][]float64
	for k := count; k > 0; k -= max(4, count/40) {
		valleys = append(valleys, append(slices.Repeat([]float64{1}, k), make([]float64, count-k)...))
	}
	return dual.Problem{Start: prices, Scale: slices.Repeat([]float64{1}, count), Valleys: valleys}
}

func (d intervalsDual) evaluate(prices, subgradient []float64) float64 {
	value := d.pricing.evaluate(prices, subgradient)
	d.raise(intervalsBound, d.pricing.bound())
	for j, end := range d.pricing.end {
		if end >= 0 {
			d.w.paths.visit(int32(j), end, 1)
		}
	}
	return value
}

// fixByReducedCost also sets each job's multiplier to its least priced cost, from
// which [Starts] begins with a bound at least as high.
func (d intervalsDual) fixByReducedCost() {
	d.pricing.evaluate(d.prices, make([]float64, len(d.prices)))
	copy(d.multipliers, d.pricing.value)
	d.pricing.narrowWindows(d.cutoff)
	d.checkHeld(intervalsFixing, d.lacks)
}
