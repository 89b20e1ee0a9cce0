package dantzigwolfe

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/takt-solver/takt/internal/duality"
	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/relax/dual"
)

// A Lagrangian is the dual function of a decomposition at one node. Its rows are
// the linking rows, the node's rows, and one for each inner column whose bounds
// the node has narrowed, unless to zero: that the subproblem learns from a cost of +Inf.
type Lagrangian struct {
	*Decomposition
	node rowgen.Node
	// rows hold only the columns that are not fixed at zero; keys name them across nodes.
	rows []mip.Row
	keys []any
	// live and direct list the inner and the other columns that are not fixed at zero.
	live, direct []int32
	// The entries of column j are entries[first[j]:first[j+1]].
	first   []int32
	entries []entry

	// The rest describes the last evaluation.
	prices    []float64
	costs     mip.Values // what the subproblem is given
	reduced   []float64  // by direct column, as is spread
	spread    []float64
	solution  *solution
	value     float64
	magnitude float64
	doubt     float64
	// mix is that of the last ascent.
	mix []dual.Share
}

type entry struct {
	row   int32
	value float64
}

// The keys of rows: a linking row's position, a column for its bounds, or a node's row itself.
type (
	linkingKey int
	boundKey   int32
)

// At returns the dual function at a node. The bounds of the columns in enforced become rows in any case.
func (d *Decomposition) At(node rowgen.Node, enforced map[int32]bool) *Lagrangian {
	p := d.program.Problem
	l := &Lagrangian{Decomposition: d, node: node, costs: slices.Clone(d.zeros), first: make([]int32, len(p.Cost)+2)}
	for i, row := range d.linking {
		l.addRow(linkingKey(i), row)
	}
	for _, row := range node.Rows {
		l.addRow(row, *row)
	}
	for _, j := range d.columns {
		lower, upper := node.Lower[j], node.Upper[j]
		switch {
		case lower == 0 && upper == 0:
		case !d.inner[j]:
			l.direct = append(l.direct, j)
		default:
			if l.live = append(l.live, j); lower != p.Lower[j] || upper != p.Upper[j] || (len(enforced) > 0 && enforced[j]) {
				l.addRow(boundKey(j), mip.Row{Lower: lower, Upper: upper, Index: []int32{j}, Value: []float64{1}})
			}
		}
	}
	l.transpose()
	l.prices, l.reduced, l.spread = make([]float64, len(l.rows)), make([]float64, len(l.direct)), make([]float64, len(l.direct))
	return l
}

func (l *Lagrangian) addRow(key any, row mip.Row) {
	kept := withoutZeros(row, l.node.Lower, l.node.Upper)
	for _, j := range kept.Index {
		l.first[j+2]++
	}
	l.rows, l.keys = append(l.rows, kept), append(l.keys, key)
}

// transpose turns the counts that addRow left in first into the entries by column.
func (l *Lagrangian) transpose() {
	for j := 2; j < len(l.first); j++ {
		l.first[j] += l.first[j-1]
	}
	l.entries = make([]entry, l.first[len(l.first)-1])
	for i, row := range l.rows {
		for k, j := range row.Index {
			l.entries[l.first[j+1]] = entry{int32(i), row.Value[k]}
			l.first[j+1]++
		}
	}
}

func (l *Lagrangian) column(j int32) []entry { return l.entries[l.first[j]:l.first[j+1]] }

// Guess returns first prices: each row that asks for something in turn takes the
// least that its columns still cost for a unit.
func (l *Lagrangian) Guess() []float64 {
	prices, left := make([]float64, len(l.rows)), append([]float64(nil), l.program.Problem.Cost...)
	for i, row := range l.rows {
		if row.Lower <= 0 || len(row.Index) == 0 || floats.Min(row.Value) < 0 {
			continue
		}
		prices[i] = math.Inf(1)
		for k, j := range row.Index {
			prices[i] = min(prices[i], left[j]/row.Value[k])
		}
		for k, j := range row.Index {
			left[j] -= prices[i] * row.Value[k]
		}
	}
	return prices
}

// setPrices keeps the prices to the signs that their rows allow, and to 36 binary
// digits of the greatest. On whole costs and coefficients a pricer's sums are then exact.
func (l *Lagrangian) setPrices(prices []float64) {
	_, exponent := math.Frexp(floats.Norm(prices, math.Inf(1)))
	quantum := math.Ldexp(1, max(exponent, 1)-36)
	for i, price := range prices {
		if l.prices[i] = math.Round(price/quantum) * quantum; math.IsInf(duality.Least(price, l.rows[i].Lower, l.rows[i].Upper), 0) {
			l.prices[i] = 0
		}
	}
}

// spreadOf returns the absolute values of the terms of a column's reduced cost, in all.
func (l *Lagrangian) spreadOf(j int32) float64 {
	spread := math.Abs(l.program.Problem.Cost[j])
	for _, e := range l.column(j) {
		spread += math.Abs(l.prices[e.row] * e.value)
	}
	return spread
}

// Evaluate returns the bound at the prices, in time linear in the live entries
// beside the subproblem's own.
func (l *Lagrangian) Evaluate(ctx context.Context, prices []float64) (rowgen.Bound, error) {
	p := l.program.Problem
	l.setPrices(prices)
	for _, columns := range [][]int32{l.live, l.direct} {
		for _, j := range columns {
			l.costs[j] = p.Cost[j]
		}
	}
	value, magnitude := p.Offset, math.Abs(p.Offset)
	for i, row := range l.rows {
		if price := l.prices[i]; price != 0 {
			term := duality.Least(price, row.Lower, row.Upper)
			value, magnitude = value+term, magnitude+math.Abs(term)
			for k, j := range row.Index {
				l.costs[j] -= price * row.Value[k]
			}
		}
	}
	for k, j := range l.direct {
		l.reduced[k], l.spread[k], l.costs[j] = l.costs[j], l.spreadOf(j), 0
		value += duality.Least(l.reduced[k], l.node.Lower[j], l.node.Upper[j])
		if math.Abs(l.reduced[k]) < 1e-11*l.spread[k] { // rounding may have turned the sign
			magnitude += l.spread[k] * max(-l.node.Lower[j], l.node.Upper[j])
		} else if l.reduced[k] != 0 {
			magnitude += l.spread[k] * math.Abs(l.directValue(k))
		}
	}
	if l.priced && l.told != l {
		if err := l.program.Forbid(ctx, l.costs); err != nil {
			return rowgen.Nothing, err
		}
		l.told = l
	}
	var err error
	if l.solution, l.doubt, err = l.solve(ctx, l.costs); errors.Is(err, mip.ErrNoSolution) {
		return rowgen.Infeasible, nil
	} else if err != nil {
		return rowgen.Nothing, err
	}
	for k, j := range l.solution.columns {
		magnitude += l.spreadOf(j) * math.Abs(l.solution.values[k])
	}
	value += l.solution.cost(l.costs)
	l.value, l.magnitude = value, magnitude
	bound := rowgen.Rounded(value-l.doubt, magnitude)
	if bound.Value = value; float64(bound.Safe) > l.worst+1+1e-9*math.Abs(l.worst) {
		return rowgen.Infeasible, nil
	}
	return bound, nil
}

// directValue returns where the k-th direct column went in the last evaluation.
func (l *Lagrangian) directValue(k int) float64 {
	lower, upper := l.node.Lower[l.direct[k]], l.node.Upper[l.direct[k]]
	switch {
	case l.reduced[k] > 0:
		return lower
	case l.reduced[k] < 0:
		return upper
	}
	return max(lower, min(0, upper))
}

// activities adds what a solution contributes to each row.
func (l *Lagrangian) activities(s *solution, sums []float64) {
	for k, j := range s.columns {
		for _, e := range l.column(j) {
			sums[e.row] += e.value * s.values[k]
		}
	}
}

// slope writes what each row lacks at a solution, with the direct columns as in
// the last evaluation, and returns the cost of that point.
func (l *Lagrangian) slope(s *solution, slope []float64) (cost float64) {
	p := l.program.Problem
	clear(slope)
	l.activities(s, slope)
	cost = p.Offset + s.cost(p.Cost)
	for k, j := range l.direct {
		if value := l.directValue(k); value != 0 {
			cost += p.Cost[j] * value
			for _, e := range l.column(j) {
				slope[e.row] += e.value * value
			}
		}
	}
	for i, row := range l.rows {
		limit := max(row.Lower, min(slope[i], row.Upper))
		switch price := l.prices[i]; {
		case math.IsInf(row.Lower, 0) && math.IsInf(row.Upper, 0):
		case price > 0 || math.IsInf(row.Upper, 0): // at a price of 0 too, the slack tells how fast the dual falls
			limit = row.Lower
		case price < 0 || math.IsInf(row.Lower, 0):
			limit = row.Upper
		}
		if slope[i] = limit - slope[i]; math.Abs(slope[i]) < 1e-6 {
			slope[i] = 0
		}
	}
	return cost
}

// An Ascent is a run of a dual optimiser.
type Ascent struct {
	Optimiser     dual.Optimiser
	Start         []float64
	MaxIterations int
	// Target is a solution's cost, at which the steps aim, or [model.Infinity].
	Target int64
	// Observe hears of the best bound after each evaluation, and ends the run by returning false.
	Observe func(best rowgen.Bound, improved bool) bool

	known []dual.Plane
}

// Ascend maximises the dual, and returns the best bound with its prices. It stops
// without an error if ctx ends or the solver cannot settle a subproblem.
func (l *Lagrangian) Ascend(ctx context.Context, a Ascent) (best rowgen.Bound, prices []float64, err error) {
	best = rowgen.Nothing
	problem := dual.Problem{Start: a.Start, Known: a.known, Evaluate: func(prices, subgradient []float64) float64 {
		var bound rowgen.Bound
		if bound, err = l.Evaluate(ctx, prices); err != nil || math.IsInf(bound.Value, -1) {
			return math.NaN()
		}
		if best.Raise(bound); bound.Safe < model.Infinity {
			l.slope(l.solution, subgradient)
		}
		return bound.Value
	}}
	if a.Target < model.Infinity {
		problem.Target = float64(a.Target)
	}
	problem.Lower, problem.Upper = l.priceLimits()
	result := dual.Maximise(ctx, problem, dual.Settings{Optimiser: a.Optimiser, MaxIterations: a.MaxIterations, Observe: func(iteration int, _ float64, improved bool) bool {
		best.Iterations = iteration
		return a.Observe(best, improved)
	}})
	best.Converged, l.mix = result.Converged, result.Mix
	return best, result.Multipliers, unlessStopped(ctx, err)
}

// priceLimits returns the signs that the prices must keep, or nil if all are free.
func (l *Lagrangian) priceLimits() (lower, upper []float64) {
	signed := false
	lower, upper = make([]float64, len(l.rows)), make([]float64, len(l.rows))
	for i, row := range l.rows {
		if !math.IsInf(row.Upper, 0) {
			lower[i] = math.Inf(-1)
		}
		if !math.IsInf(row.Lower, 0) {
			upper[i] = math.Inf(1)
		}
		signed = signed || lower[i] == 0 || upper[i] == 0
	}
	if !signed {
		return nil, nil
	}
	return lower, upper
}

// unlessStopped drops the errors that only cut a computation short.
func unlessStopped(ctx context.Context, err error) error {
	if errors.Is(err, ErrUnsolved) || (ctx.Err() != nil && errors.Is(err, ctx.Err())) {
		return nil
	}
	return err
}
