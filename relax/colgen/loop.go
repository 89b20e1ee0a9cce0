package colgen

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
	"github.com/takt-solver/takt/relax"
)

// smoothing holds the weight of the centre at each point that one round prices.
// Pricing is far cheaper than the master, so three points pay better than one.
var smoothing = [...]float64{0.9, 0.7, 0.3}

const (
	// firstWidth is half the first box, as a share of a job's mean greatest cost.
	// A box that is too narrow costs many more rounds than one that is too wide.
	firstWidth = 0.1
	// widening multiplies a box that binds.
	widening = 4
	// tolerance is the relative distance at which master and bound have met. If
	// no column is left to add, looseTolerance counts as meeting too.
	tolerance, looseTolerance = 2e-8, 1e-6
)

// A loop alternates between the master and pricing. Two devices keep the job
// prices near the centre, the best prices so far. The master may buy or sell a
// job at the edge of a box round the centre (Marsten's boxstep), which also
// makes it feasible from the start. And pricing happens between the centre and
// the master's duals (Wentges's smoothing).
type loop struct {
	inst   *model.Instance
	hint   relax.Hint
	table  *starts.Table
	pricer pricer

	master *highs.Session
	scale  float64 // a power of two from costs to the master's
	size   mip.Size
	memory float64 // bytes that the master may take
	fresh  []highs.Column

	centre []float64
	width  float64 // half that of the box
	bound  relax.Bound
}

func (l *loop) run(ctx context.Context) (relax.Bound, error) {
	if err := l.open(); err != nil {
		return relax.Bound{}, err
	}
	defer l.master.Close()
	l.begin()
	for l.bound.Status == relax.Stopped && !l.prunes() && l.size.Bytes() <= l.memory {
		solution, err := l.solveMaster(ctx)
		if err != nil {
			return relax.Bound{}, err
		}
		if solution.Status != mip.Optimal || !l.advance(solution) {
			break
		}
	}
	l.bound.Warm = remember(l.centre, l.hint)
	return l.bound, nil
}

func (l *loop) prunes() bool {
	return l.hint.Prune && l.hint.Cutoff.Set && l.bound.Safe >= l.hint.Cutoff.Value
}

// open starts the master. Its first columns buy each job and the next sell it.
func (l *loop) open() (err error) {
	const comfortable = 1 << 24 // HiGHS's tolerances are absolute
	_, excess := math.Frexp(float64(l.table.Worst) / comfortable)
	l.scale = math.Ldexp(1, -max(0, excess))
	if l.master, err = highs.Open(&mip.Problem{}); err != nil {
		return err
	}
	n := len(l.inst.Jobs)
	for k := range 2 * n {
		column := newColumn(0)
		enter(&column, k%n, float64(1-2*(k/n)))
		l.fresh = append(l.fresh, column)
	}
	for j := range n {
		if cost := starts.LeaveCost(l.inst, j); cost < model.Infinity {
			column := newColumn(float64(cost))
			enter(&column, j, 1)
			l.fresh = append(l.fresh, column)
		}
	}
	rows, columns := l.pricer.frame()
	l.fresh = append(l.fresh, columns...)
	if err = l.master.AddRows(append(slices.Repeat([]highs.Vector{{Lower: 1, Upper: 1}}, n), rows...)...); err != nil {
		l.master.Close()
	}
	return err
}

func (l *loop) solveMaster(ctx context.Context) (mip.Solution, error) {
	for i := range l.fresh {
		l.fresh[i].Cost *= l.scale
		l.size.Columns++
		l.size.Entries += float64(len(l.fresh[i].Index))
	}
	if err := l.master.AddColumns(l.fresh...); err != nil {
		return mip.Solution{}, err
	}
	l.fresh = l.fresh[:0]
	n := len(l.centre)
	edges := make([]float64, 2*n)
	for j, price := range l.centre {
		edges[j], edges[n+j] = (price+l.width)*l.scale, (l.width-price)*l.scale
	}
	if err := l.master.SetCosts(0, edges); err != nil {
		return mip.Solution{}, err
	}
	l.bound.Iterations++
	return l.master.Solve(ctx, mip.Settings{Algorithm: mip.PrimalSimplex})
}

// advance prices at the master's duals, and reports whether there is a way on.
func (l *loop) advance(solution mip.Solution) bool {
	n := len(l.centre)
	duals, point := solution.Duals[:n], make([]float64, n)
	priceAt := func(weight float64) {
		for j := range point {
			point[j] = weight*l.centre[j] + (1-weight)*duals[j]/l.scale
		}
		l.price(point)
	}
	for _, weight := range smoothing {
		priceAt(weight)
	}
	if len(l.fresh) == 0 {
		priceAt(0)
	}
	gap := (solution.Objective/l.scale - l.bound.Value) / max(1, math.Abs(l.bound.Value))
	switch boxed := slices.Max(solution.Values[:2*n]) > 1e-9; {
	case l.bound.Status == relax.Infeasible || (len(l.fresh) > 0 && gap > tolerance):
	case boxed:
		l.width *= widening
	case gap <= looseTolerance:
		l.bound.Status = relax.Converged
	default:
		return false // the costs span more digits than the master has
	}
	// No price this far out is of use: the LP is infeasible by too little to show.
	return l.width < 64*(float64(l.table.Worst)+1)
}

// price takes the Lagrangian bound at the prices, and the columns of its paths.
func (l *loop) price(prices []float64) {
	value := l.table.Evaluate(prices, nil)
	if l.table.Bound() == model.Infinity {
		iterations := l.bound.Iterations
		l.bound = relax.Exact(model.Infinity)
		l.bound.Iterations = iterations
		return
	}
	if value > l.bound.Value {
		l.bound.Value, l.bound.Safe = value, l.table.Bound()
		if l.centre = slices.Clone(prices); l.hint.Trace != nil {
			l.hint.Trace(l.bound.Iterations, value)
		}
	}
	var path []step
	for k, source := range l.table.Sources {
		path = path[:0]
		l.table.Walk(source, func(job int, end int64) { path = append(path, step{job, end}) })
		l.fresh = append(l.fresh, l.pricer.columns(k, path)...)
	}
}
