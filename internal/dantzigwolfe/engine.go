package dantzigwolfe

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/takt-solver/takt/internal/hooks"
	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/relax/dual"
)

var (
	// coldSteps and warmSteps limit, for each row, the evaluations of the ascent that
	// precedes the master, and trialSteps those of a trial in all.
	coldSteps, warmSteps, trialSteps = 30, 3, 15
	// keptColumns is the number of columns for each row that a warm start keeps.
	keptColumns = 2
	// warmWidth is half the first box after an ascent, as a share of the mean price.
	warmWidth = 1e-3
)

// An Engine is the [rowgen.Engine] that solves a decomposition's relaxation by
// column generation. Where the formulation has a pricer, a dual optimiser goes
// first: it is far cheaper than the master, often prunes the node by itself, and
// otherwise leaves the master a good centre and good columns.
type Engine struct {
	decomposition *Decomposition
	optimiser     dual.Optimiser
	memory        float64
	// enforced holds the columns whose upper bounds a pricer's solutions, when mixed, have exceeded.
	enforced map[int32]bool

	last   *Lagrangian
	centre []float64
}

// A warmStart holds the prices of a node's rows, and its best columns.
type warmStart struct {
	prices    map[any]float64
	solutions []*solution
}

// NewEngine returns the engine whose master may take so many bytes. A nil optimiser means the bundle method.
func NewEngine(d *Decomposition, optimiser dual.Optimiser, memory int64) *Engine {
	if optimiser == nil {
		optimiser = dual.Bundle{Tolerance: 1e-6}
	}
	return &Engine{decomposition: d, optimiser: optimiser, memory: float64(memory), enforced: map[int32]bool{}}
}

// Restrict implements [rowgen.Engine]. Each node drops its own dead columns, so there is nothing to do.
func (*Engine) Restrict(_, _ []float64) {}

// Close implements [rowgen.Engine].
func (*Engine) Close() {}

// Solve implements [rowgen.Engine].
func (e *Engine) Solve(ctx context.Context, node rowgen.Node, effort rowgen.Effort) (rowgen.Outcome, error) {
	for {
		outcome, err := e.solve(ctx, node, effort)
		if err != nil || !e.enforceBounds(outcome.Values, node) {
			return outcome, unlessStopped(ctx, err)
		}
		node.Warm = outcome.Warm
	}
}

// enforceBounds reports whether the values exceed a bound that is not yet a row, and otherwise clips them.
func (e *Engine) enforceBounds(values mip.Values, node rowgen.Node) (again bool) {
	if values == nil {
		return false
	}
	for _, columns := range [][]int32{e.last.live, e.last.direct} {
		for _, j := range columns {
			if values[j] > node.Upper[j]+1e-6 && !e.enforced[j] {
				e.enforced[j], again = true, true
			}
			values[j] = max(node.Lower[j], min(values[j], node.Upper[j]))
		}
	}
	return again
}

func (e *Engine) solve(ctx context.Context, node rowgen.Node, effort rowgen.Effort) (rowgen.Outcome, error) {
	l := e.decomposition.At(node, e.enforced)
	warm, _ := node.Warm.(*warmStart)
	prices, solutions := l.resume(warm)
	r := newRestricted(l, effort, e.memory)
	e.last, r.Centre = l, prices
	err := r.Price(ctx, prices)
	if err == nil && r.Bound.Safe < effort.Cutoff && l.HasPricer() {
		solutions, err = e.ascend(ctx, r, solutions, warm != nil)
	}
	if err == nil && !effort.Trial && r.Bound.Safe < effort.Cutoff {
		for _, s := range solutions {
			r.Add(r.columnOf(s)...)
		}
		if r.Width = r.coldWidth(); l.HasPricer() || warm != nil {
			r.Width = min(r.Width, 0.1+warmWidth*floats.Norm(r.Centre, 1)/float64(max(1, len(r.Centre))))
		}
		if err = r.Run(ctx); err == nil && r.undercut() {
			err = &hooks.Error{Formulation: l.program.Name, Hook: "Pricer.Solve", Err: errors.New("it is not exact: an earlier solution of its own was cheaper")}
		}
	}
	e.centre = r.Centre
	outcome := rowgen.Outcome{Bound: r.Bound, Estimate: r.Bound.Value}
	if err == nil && r.Weights != nil && ctx.Err() == nil && r.Bound.Safe < effort.Cutoff {
		outcome.Values, outcome.Warm = r.values(), r.warmStart()
	}
	return outcome, err
}

// resume returns the prices to start from, and the earlier solutions that the node allows.
func (l *Lagrangian) resume(warm *warmStart) (prices []float64, solutions []*solution) {
	if warm == nil {
		return l.Guess(), nil
	}
	prices = make([]float64, len(l.keys))
	for i, key := range l.keys {
		prices[i] = warm.prices[key]
	}
	for _, s := range warm.solutions {
		if !slices.ContainsFunc(s.columns, func(j int32) bool { return math.IsInf(l.costs[j], 1) }) {
			solutions = append(solutions, s)
		}
	}
	return prices, solutions
}

// ascend moves the master's centre by the optimiser. It returns the given
// solutions and those of its own last steps.
func (e *Engine) ascend(ctx context.Context, r *restricted, solutions []*solution, warm bool) ([]*solution, error) {
	l, effort, given := r.lagrangian, r.Effort, len(solutions)
	a := Ascent{Optimiser: e.optimiser, Start: r.Centre, Target: effort.Cutoff, MaxIterations: coldSteps * (1 + len(l.rows))}
	if effort.Trial {
		a.MaxIterations = trialSteps
	} else if warm {
		a.MaxIterations = warmSteps * (1 + len(l.rows))
	}
	for _, s := range solutions {
		plane := dual.Plane{Slope: make([]float64, len(l.rows))}
		plane.Value = l.slope(s, plane.Slope) + floats.Dot(plane.Slope, l.prices)
		a.known = append(a.known, plane)
	}
	a.Observe = func(best rowgen.Bound, improved bool) bool {
		if improved && best.Value > r.Bound.Value && best.Safe < model.Infinity && effort.Trace != nil {
			effort.Trace(best.Iterations, best.Value)
		}
		solutions = append(solutions, l.solution)
		return best.Safe < effort.Cutoff
	}
	best, prices, err := l.Ascend(ctx, a)
	if best.Value > r.Bound.Value {
		r.Centre = prices
	}
	r.Bound.Raise(best)
	r.Bound.Iterations, r.Bound.Converged = best.Iterations, best.Safe == model.Infinity
	return slices.Delete(solutions, given, max(given, len(solutions)-3*len(l.rows))), err
}

// Fix implements [rowgen.Engine].
func (e *Engine) Fix(ctx context.Context, node rowgen.Node, cutoff int64) error {
	l := e.last
	if cutoff == model.Infinity || !l.HasPricer() {
		return nil
	}
	bound, err := l.Evaluate(ctx, e.centre)
	slack := rowgen.Slack(bound.Value, l.magnitude, cutoff)
	if err != nil || !(slack >= 0) {
		return unlessStopped(ctx, err)
	}
	integer := l.program.Problem.Integer
	for k, j := range l.direct {
		if integer[j] {
			node.Narrow(j, l.reduced[k], l.spread[k], slack)
		}
	}
	penalties, err := l.program.Penalise(ctx, l.costs)
	if penalties == nil || err != nil {
		return unlessStopped(ctx, err)
	}
	for _, j := range l.live {
		if integer[j] && node.Lower[j] == 0 && penalties[j]*(1-1e-9) > slack {
			node.Upper[j] = 0
		}
	}
	return nil
}

func (r *restricted) warmStart() *warmStart {
	l := r.lagrangian
	warm := &warmStart{prices: make(map[any]float64, len(l.keys))}
	for i, key := range l.keys {
		warm.prices[key] = r.Centre[i]
	}
	reduced, weights := r.ReducedCosts[len(l.direct):], r.Weights[len(l.direct):]
	order := make([]int, len(reduced))
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(reduced[a]-weights[a], reduced[b]-weights[b]) })
	for _, k := range order[:min(len(order), keptColumns*len(r.Rows))] {
		warm.solutions = append(warm.solutions, r.solutions[k])
	}
	return warm
}
