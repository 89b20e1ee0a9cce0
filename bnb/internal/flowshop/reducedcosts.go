package flowshop

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/relax/dual"
)

// reducedCosts share out the gap between a target and the root's Lagrangian bound.
// Time on a side is priced at the weight that Smith's order has yet to finish
// then. A job's reduced cost, or loss, is what its two operations pay, less the least
// that they could pay with its path within the target. No loss is negative, and in
// every schedule within the target Σ loss = target − bound, the gap.
type reducedCosts struct {
	gap    float64
	least  []float64 // by job
	prices [2][]price
}

// A price holds from one time to the next at which Smith's order changes job.
type price struct {
	from        int64
	paid        float64 // for all time before
	level, fall float64 // of a unit of time: at first, and by how much less each unit
}

// newReducedCosts needs a root in which every job is open.
func newReducedCosts(ctx context.Context, jobs []job, root *partial, target int64) *reducedCosts {
	m := newMeanBound(len(jobs))
	m.load(jobs, root.open)
	evaluate := func(weights, slopes []float64) float64 {
		copy(m.weights, weights)
		mean, _ := m.evaluate(&root.sides)
		for i, path := range m.paths {
			slopes[i] = path - mean
		}
		return mean
	}
	m.normalise()
	problem := dual.Problem{Start: slices.Clone(m.weights), Evaluate: evaluate, NonNegative: true, Target: float64(target)}
	best := dual.Maximise(ctx, problem, dual.Settings{Optimiser: dual.Volume{}, MaxIterations: 1000})
	l := &reducedCosts{gap: float64(target) - evaluate(best.Multipliers, m.direction), least: make([]float64, len(jobs))}
	for side, operations := range m.operations {
		next := price{level: 1}
		for _, op := range operations {
			next.fall = op.ratio
			l.prices[side] = append(l.prices[side], next)
			weight := m.weights[op.place]
			paid := float64(op.length) * (next.level - weight/2)
			next = price{from: next.from + op.length, paid: next.paid + paid, level: next.level - weight}
			l.least[root.open[op.place].job] += paid + weight*float64(next.from)
		}
	}
	for place, o := range root.open {
		l.least[o.job] -= m.weights[place] * (float64(target) - m.transport[place])
	}
	return l
}

// until returns the price of a side's time from zero.
func (l *reducedCosts) until(side int, time int64) float64 {
	prices := l.prices[side]
	for len(prices) > 1 {
		half := len(prices) / 2
		if prices[half].from <= time {
			prices = prices[half:]
		} else {
			prices = prices[:half]
		}
	}
	p := &prices[0]
	span := float64(time - p.from)
	return p.paid + span*(p.level-span*p.fall/2)
}

// paid returns the most that the open work can pay on one side, as prices only fall.
func (l *reducedCosts) paid(side int, t *timeline) (sum float64) {
	var delay int64
	for _, s := range t.steps {
		if s.delay > 0 {
			sum += l.until(side, s.after+delay) - l.until(side, s.after+s.delay)
		}
		delay = s.delay
	}
	return sum + l.until(side, t.work+delay)
}
