package shopnet

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/relax/dual"
)

// Limits of the warm start, which needs no accuracy and gives no bound.
const (
	// totalKnots are shared among the classes, and each gets from fewestKnots to mostKnots.
	totalKnots, fewestKnots, mostKnots = 160, 6, 40
	// samplesPerKnot is how many of a lane's starts are tried between two knots.
	samplesPerKnot = 8
	// warmIterations is enough for the bundle method to come within about 1% on such a dual.
	warmIterations = 400
	// goodStart is the share of the cutoff from which the first multipliers are kept as they are.
	goodStart = 0.7
	// usefulStart is the least share that the new ones must reach. Where set-ups and not the jobs make the
	// load, capacity is free, and from λ = 0 the dual is too degenerate to climb.
	usefulStart = 0.3
)

// A capacityDual prices the machines' time instead of the jobs:
//
//	L(π) = Σ_j min over starts of (c_jt + the integral of π over the job and its least set-up) − ∫ π·machines
//
// with π ≥ 0 piecewise linear for each class. Under tight due dates the dual in λ is a
// long narrow ridge along λ_j = π·p_j, which is a single step in these variables.
type capacityDual struct {
	*Network
	// By class: the first of its variables, and the slots from one knot to the next.
	first   []int
	spacing []float64
	// capacity holds the integral of each knot's hat function times the machines.
	capacity []float64
	samples  [][]sample // by job
	// integral holds that of π up to each knot. A price is that of the time from one knot to the next.
	integral []float64
	least    []float64 // by job, at the last evaluation
	chosen   []sample
}

// A sample is a start, with the time that it takes up as places on the scale of the knots.
type sample struct {
	cost, from, to float64
	lane, slot     int32
}

// WarmStart replaces the first multipliers by those that prices of capacity suggest, if they are better.
func (n *Network) WarmStart(ctx context.Context) {
	w := borrowWorkspace()
	defer w.giveBack()
	w.ramps.build(n)
	before := n.label(w, n.multipliers)
	if before >= goodStart*n.target() || n.Closed() {
		return
	}
	d := newCapacityDual(n)
	if slices.ContainsFunc(d.least, func(least float64) bool { return math.IsInf(least, 1) }) {
		return
	}
	count := len(d.capacity)
	p := dual.Problem{Start: make([]float64, count), Scale: slices.Repeat([]float64{1}, count), Valleys: d.valleys(), Evaluate: d.evaluate, Target: n.target()}
	result := dual.Maximise(ctx, p, dual.Settings{Optimiser: dual.Bundle{Tolerance: 1e-4}, MaxIterations: warmIterations})
	if math.IsInf(result.Value, 0) {
		return
	}
	for k, price := range result.Multipliers {
		result.Multipliers[k] = max(0, price)
	}
	d.evaluate(result.Multipliers, make([]float64, count))
	suggested := slices.Concat(d.least, make([]float64, len(n.rows)))
	for i := range n.rows { // a pool's: passing the drop gains a path the time until the next
		from, to := n.poolStretch(i)
		suggested[n.n+i] = d.integrate(0, d.place(0, to/n.step), result.Multipliers) - d.integrate(0, d.place(0, from/n.step), result.Multipliers)
	}
	if value := n.label(w, suggested); value <= before || (value < usefulStart*n.target() && n.Cutoff() == n.cutoff) {
		return
	}
	n.multipliers = suggested
	guide := solution{weight: 1}
	for _, s := range d.chosen {
		if s.lane >= 0 {
			source := slices.IndexFunc(n.sources, func(from source) bool { return from.class == n.lanes[s.lane].class })
			guide.visits = append(guide.visits, visit{s.lane, s.slot, int32(source)})
		}
	}
	n.support, n.stale = []solution{guide}, true
}

func newCapacityDual(n *Network) *capacityDual {
	d := &capacityDual{Network: n, samples: make([][]sample, n.n), least: slices.Clone(n.leave), chosen: make([]sample, n.n)}
	knots := min(mostKnots, max(fewestKnots, totalKnots/max(1, len(n.Shop.Kinds))))
	for c := range n.classes {
		class := &n.classes[c]
		d.first, d.spacing = append(d.first, len(d.capacity)), append(d.spacing, float64(n.slots(class)+1)/float64(knots-1))
		if class.kind != nil {
			d.capacity = append(d.capacity, make([]float64, knots)...)
			d.addCapacity(c)
		}
		for lane := class.lanes.lo; lane < class.lanes.hi; lane++ {
			d.sampleLane(lane)
		}
	}
	d.first, d.integral = append(d.first, len(d.capacity)), make([]float64, len(d.capacity))
	return d
}

// place returns where a slot of a class lies on the scale of its knots.
func (d *capacityDual) place(class int, slot int64) float64 {
	return float64(max(0, min(slot, int64(d.slots(&d.classes[class]))))) / d.spacing[class]
}

func (d *capacityDual) addCapacity(class int) {
	end := d.place(class, math.MaxInt32)
	add := func(slot int64, machines float64) {
		d.occupy(d.capacity, class, d.place(class, slot), end, machines)
	}
	for _, s := range d.sources {
		if int(s.class) == class {
			add(int64(s.slot), float64(len(s.machines)))
		}
	}
	for i := 0; d.pool != nil && i < len(d.pool.Changes); i++ {
		change := d.pool.Changes[i]
		add(change.From/d.step, float64(min(0, change.Capacity-d.pool.CapacityAt(change.From-1))))
	}
}

func (d *capacityDual) sampleLane(lane int32) {
	a, live := &d.lanes[lane], d.live[lane]
	class, setup, setupCost := int(a.class), int32(math.MaxInt32), int64(math.MaxInt64)
	table := &d.table.classes[class]
	for _, s := range table.setups {
		if s.to == table.groupRow[lane-table.lanes.lo] {
			setup, setupCost = min(setup, s.slots), min(setupCost, int64(s.cost))
		}
	}
	if setup == math.MaxInt32 {
		setup, setupCost = 0, 0
	}
	stride := max(1, int32(d.spacing[class]/samplesPerKnot))
	for lo := live.lo; lo < live.hi; lo += stride {
		// The last of the cheapest, since the price of capacity mostly falls with time.
		best := lo
		for i := lo; i < min(live.hi, lo+stride); i++ {
			if d.starts.cost[i] <= d.starts.cost[best] {
				best = i
			}
		}
		if slot, cost := d.starts.slot[best], d.starts.cost[best]+float64(setupCost); !math.IsInf(cost, 1) {
			d.samples[a.job] = append(d.samples[a.job], sample{cost, d.place(class, int64(slot-setup)), d.place(class, int64(slot+a.length)), lane, slot})
			d.least[a.job] = min(d.least[a.job], cost)
		}
	}
}

// integrate returns the integral of a class's price up to a place.
func (d *capacityDual) integrate(class int, place float64, prices []float64) float64 {
	whole := int(place)
	k, part := d.first[class]+whole, place-float64(whole)
	return d.integral[k] + part*(prices[k]+part*(prices[k+1]-prices[k])/2)
}

// occupy adds to each knot so many times the integral of its hat function between two places.
func (d *capacityDual) occupy(load []float64, class int, from, to, weight float64) {
	for k := int(from); float64(k) < to; k++ {
		lo, hi := max(from-float64(k), 0), min(to-float64(k), 1)
		right := (hi*hi - lo*lo) / 2
		load[d.first[class]+k] += weight * (hi - lo - right)
		load[d.first[class]+k+1] += weight * right
	}
}

// evaluate lets a price fall below zero, at which the machines count as idle.
func (d *capacityDual) evaluate(prices, subgradient []float64) (value float64) {
	for c := range d.classes {
		for k := d.first[c] + 1; k < d.first[c+1]; k++ {
			d.integral[k] = d.integral[k-1] + (prices[k-1]+prices[k])/2
		}
	}
	for k, price := range prices {
		if subgradient[k] = 0; price >= 0 {
			value, subgradient[k] = value-price*d.capacity[k], -d.capacity[k]
		}
	}
	for j, samples := range d.samples {
		best, least := sample{lane: -1}, d.leave[j]
		for i := range samples {
			s := &samples[i]
			cost := s.cost
			if s.to > s.from {
				class := int(d.lanes[s.lane].class)
				cost += d.integrate(class, s.to, prices) - d.integrate(class, s.from, prices)
			}
			if cost < least {
				best, least = *s, cost
			}
		}
		if d.chosen[j], d.least[j], value = best, least, value+least; best.to > best.from {
			d.occupy(subgradient, int(d.lanes[best.lane].class), best.from, best.to, 1)
		}
	}
	return value
}

// valleys makes all time before some moment dearer, on every class at once.
func (d *capacityDual) valleys() (valleys [][]float64) {
	var times []int64
	timeOf := func(c, k int) int64 {
		clock := d.classes[c].clock
		return clock[min(int(float64(k-d.first[c])*d.spacing[c]), len(clock)-1)]
	}
	for c := range d.classes {
		for k := d.first[c]; k < d.first[c+1]; k++ {
			times = append(times, timeOf(c, k))
		}
	}
	slices.Sort(times)
	for i := len(times) - 1; i >= 0; i -= max(1, len(times)/mostKnots) {
		valley := make([]float64, len(times))
		for c := range d.classes {
			for k := d.first[c]; k < d.first[c+1] && timeOf(c, k) <= times[i]; k++ {
				valley[k] = 1
			}
		}
		valleys = append(valleys, valley)
	}
	return valleys
}
