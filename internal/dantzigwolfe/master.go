// Package dantzigwolfe bounds a model by relaxing its linking rows. [Master] is
// the one loop of column generation. A [Decomposition] splits a formulation's
// model for it, and for the dual optimisers.
package dantzigwolfe

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
)

// smoothing holds the weight of the centre at each point that one round prices.
// Pricing is far cheaper than the master, so three points pay better than one.
var smoothing = [...]float64{0.9, 0.7, 0.3}

const (
	// FirstWidth is half the first box, as a share of a linking row's mean greatest
	// cost. A box that is too narrow costs many more rounds than one that is too wide.
	FirstWidth = 0.1
	// widening multiplies a box that binds.
	widening = 4
	// tolerance is the relative distance at which master and bound have met. If
	// no column is left to add, looseTolerance counts as meeting too.
	tolerance, looseTolerance = 2e-8, 1e-6
)

// A Master alternates between a restricted LP and pricing. Two devices keep the
// prices of the linking rows near the centre, the best prices so far. The LP may
// buy or sell a row at the edge of a box round the centre (Marsten's boxstep),
// which also makes it feasible from the start. And pricing happens between the
// centre and the LP's duals (Wentges's smoothing).
//
// The bound is never the LP's value but the best Lagrangian bound met in pricing.
type Master struct {
	// Rows, which have no entries, are the Linking rows and then any others.
	Rows    []highs.Vector
	Linking int
	// Oracle returns the Lagrangian bound at prices of the linking rows, and the
	// columns of its solution that the LP lacks.
	Oracle func(ctx context.Context, prices []float64) (rowgen.Bound, []highs.Column, error)
	// Worst is a cost that no solution exceeds, and Unit the [rowgen.CostUnit] of the columns.
	Worst, Unit float64
	// Memory is the bytes that the LP may take.
	Memory float64
	Effort rowgen.Effort

	// Centre holds the best prices so far, and Width is half that of the box.
	Centre []float64
	Width  float64
	// Bound must start as [rowgen.Nothing], or as the bound at Centre.
	Bound rowgen.Bound
	// Weights and ReducedCosts are those of the columns, in the order added, if the
	// LP ended without buying or selling. Objective is then its value.
	Weights, ReducedCosts []float64
	Objective             float64

	session *highs.Session
	size    mip.Size
	fresh   []highs.Column
}

// Add queues columns for the LP.
func (m *Master) Add(columns ...highs.Column) { m.fresh = append(m.fresh, columns...) }

// Price asks the oracle, queues its columns, and moves the centre if the bound has risen.
func (m *Master) Price(ctx context.Context, prices []float64) error {
	bound, columns, err := m.Oracle(ctx, prices)
	if err != nil {
		return err
	}
	if bound.Value > m.Bound.Value && bound.Safe < model.Infinity {
		if m.Centre = slices.Clone(prices); m.Effort.Trace != nil {
			m.Effort.Trace(m.Bound.Iterations, bound.Value)
		}
	}
	if m.Bound.Raise(bound); bound.Safe == model.Infinity {
		m.Bound.Value, m.Bound.Converged = math.Inf(1), true
	}
	m.Add(columns...)
	return nil
}

// Run works until the bound converges or reaches the cutoff, or ctx or the memory ends.
func (m *Master) Run(ctx context.Context) error {
	going := func() bool { return !m.Bound.Converged && m.Bound.Safe < m.Effort.Cutoff && m.size.Bytes() <= m.Memory }
	if !going() {
		return nil
	}
	err := m.open()
	if m.session != nil {
		defer m.session.Close()
	}
	for wayOn := true; wayOn && err == nil && going(); {
		var solution mip.Solution
		if solution, err = m.solve(ctx); err != nil || solution.Status != mip.Optimal {
			break
		}
		wayOn, err = m.advance(ctx, solution)
	}
	return err
}

// open starts the LP. Its first columns buy each linking row and the next sell it.
func (m *Master) open() (err error) {
	if m.session, err = highs.Open(&mip.Problem{}); err != nil {
		return err
	}
	trades := make([]highs.Column, 2*m.Linking)
	for k := range trades {
		trades[k].Vector = highs.Vector{Upper: math.Inf(1), Index: []int32{int32(k % m.Linking)}, Value: []float64{float64(1 - 2*(k/m.Linking))}}
	}
	m.fresh, m.size.Rows = append(trades, m.fresh...), float64(len(m.Rows))
	return m.session.AddRows(m.Rows...)
}

func (m *Master) solve(ctx context.Context) (mip.Solution, error) {
	for i := range m.fresh {
		m.fresh[i].Cost /= m.Unit
		m.size.Columns++
		m.size.Entries += float64(len(m.fresh[i].Index))
	}
	if err := m.session.AddColumns(m.fresh...); err != nil {
		return mip.Solution{}, err
	}
	m.fresh = m.fresh[:0]
	edges := make([]float64, 2*m.Linking)
	for i, price := range m.Centre {
		edges[i], edges[m.Linking+i] = (price+m.Width)/m.Unit, (m.Width-price)/m.Unit
	}
	if err := m.session.SetCosts(0, edges); err != nil {
		return mip.Solution{}, err
	}
	m.Bound.Iterations++
	return m.session.Solve(ctx, mip.Settings{Algorithm: mip.PrimalSimplex})
}

// advance prices at the LP's duals, and reports whether there is a way on.
func (m *Master) advance(ctx context.Context, solution mip.Solution) (wayOn bool, err error) {
	trades := 2 * m.Linking
	boxed := slices.ContainsFunc(solution.Values[:trades], func(amount float64) bool { return amount > 1e-9 })
	if m.Weights, m.ReducedCosts, m.Objective = nil, nil, solution.Objective*m.Unit; !boxed {
		m.Weights, m.ReducedCosts = solution.Values[trades:], solution.ReducedCosts[trades:]
	}
	point := make([]float64, m.Linking)
	priceAt := func(weight float64) {
		for i := range point {
			point[i] = weight*m.Centre[i] + (1-weight)*solution.Duals[i]*m.Unit
		}
		if err == nil && m.Bound.Safe < model.Infinity {
			err = m.Price(ctx, point)
		}
	}
	for _, weight := range smoothing {
		priceAt(weight)
	}
	if len(m.fresh) == 0 {
		priceAt(0)
	}
	gap := (m.Objective - m.Bound.Value) / max(1, math.Abs(m.Bound.Value))
	switch {
	case err != nil || m.Bound.Converged:
	case !boxed && m.Effort.SafeOnly && float64(m.Bound.Safe) >= m.Objective:
		m.Bound.Converged = true
	case len(m.fresh) > 0 && !(gap <= tolerance):
	case boxed:
		m.Width *= widening
	case gap <= looseTolerance:
		m.Bound.Converged = true
	default:
		return false, nil // the costs span more digits than the LP has
	}
	// No price this far out is of use: the LP is infeasible by too little to show.
	return m.Width < 64*(m.Worst+1), err
}
