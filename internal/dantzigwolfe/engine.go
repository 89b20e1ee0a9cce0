package dantzigwolfe

import (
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

const (
	// coldSteps and warmSteps limit, for each row, the evaluations of an ascent. A trial
	// gets trialSteps in all: with much fewer its bound has hardly begun to rise.
	coldSteps, warmSteps, trialSteps = 30, 3, 40
	// ascents is how often the optimiser may start afresh before the master, which
	// costs a hundred times as much on a degenerate node, has to find the point.
	ascents = 4
	// keptColumns is the number of columns for each row that the master is given, and that it hands on.
	keptColumns = 2
	// warmWidth is half the first box after an ascent, as a share of the mean price.
	warmWidth = 1e-3
)

// An Engine is the [rowgen.Engine] that solves a decomposition's relaxation by
// column generation. Where the formulation has a pricer, a dual optimiser goes
// first. It is far cheaper than the master, and in a search it nearly always
// prunes the node or gives a point to branch on. Otherwise it leaves the master
// a good centre and good columns.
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
		optimiser = dual.Bundle{}
	}
	return &Engine{decomposition: d, optimiser: optimiser, memory: float64(memory), enforced: map[int32]bool{}}
}

// Restrict implements [rowgen.Engine].
func (e *Engine) Restrict(lower, upper []float64) { e.decomposition.restrict(lower, upper) }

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
	e.last, e.centre = l, prices
	bound, err := l.Evaluate(ctx, prices)
	outcome := rowgen.Outcome{Bound: bound, Estimate: bound.Value}
	if err != nil || bound.Safe >= effort.Cutoff {
		return outcome, err
	}
	settled := func() bool {
		return err != nil || effort.Trial || outcome.Safe >= effort.Cutoff || outcome.Values != nil || ctx.Err() != nil
	}
	if !l.HasPricer() {
		solutions = append(solutions, l.solution)
	}
	for round := 0; round < ascents && l.HasPricer(); round++ {
		before := outcome.Bound
		outcome, solutions, err = e.ascend(ctx, effort, solutions, warm != nil || round > 0)
		outcome.Raise(before)
		if outcome.Iterations += before.Iterations; settled() || !effort.Rough {
			break
		}
	}
	if settled() {
		return outcome, err
	}
	r := newRestricted(l, effort, e.memory)
	r.Centre, r.Bound = e.centre, outcome.Bound
	for _, s := range solutions {
		r.Add(r.columnOf(s)...)
	}
	if r.Width = r.coldWidth(); l.HasPricer() || warm != nil {
		r.Width = min(r.Width, 0.1+warmWidth*floats.Norm(r.Centre, 1)/float64(max(1, len(r.Centre))))
	}
	err = r.Run(ctx)
	if e.centre = r.Centre; err == nil {
		err = l.checkExact(ctx, e.centre, r.solutions)
	}
	outcome = rowgen.Outcome{Bound: r.Bound, Estimate: r.Bound.Value}
	if err == nil && r.Weights != nil && ctx.Err() == nil && r.Bound.Safe < effort.Cutoff {
		outcome.Values, outcome.Warm = r.values(), l.warmStart(r.Centre, r.best())
	}
	return outcome, err
}

// checkExact fails if, at the prices, one of the pricer's earlier solutions is cheaper than its answer.
func (l *Lagrangian) checkExact(ctx context.Context, prices []float64, earlier []*solution) error {
	if !l.HasPricer() {
		return nil
	}
	if bound, err := l.Evaluate(ctx, prices); err != nil || bound.Safe == model.Infinity {
		return err
	}
	least := l.solution.cost(l.costs) - 1e-6 - 1e-9*l.magnitude
	if slices.ContainsFunc(earlier, func(s *solution) bool { return s.cost(l.costs) < least }) {
		return &hooks.Error{Formulation: l.program.Name, Hook: "Pricer.Solve", Err: errors.New("it is not exact: an earlier solution of its own was cheaper")}
	}
	return nil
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
		if !slices.ContainsFunc(s.columns, func(j int32) bool { return l.node.Lower[j] == 0 && l.node.Upper[j] == 0 }) {
			solutions = append(solutions, s)
		}
	}
	return prices, solutions
}

// ascend moves the centre by the optimiser, which starts from the given solutions.
// The last evaluation must be at the centre. It returns the solutions that are
// worth a place in the master. If the effort allows, and the optimiser's mix of
// them is close enough to the rows, the outcome has that as its values.
func (e *Engine) ascend(ctx context.Context, effort rowgen.Effort, solutions []*solution, warm bool) (rowgen.Outcome, []*solution, error) {
	l := e.last
	a := Ascent{Optimiser: e.optimiser, Start: e.centre, Target: effort.Cutoff, MaxIterations: coldSteps * (1 + len(l.rows))}
	if effort.Trial {
		a.MaxIterations = trialSteps
	} else if warm {
		a.MaxIterations = warmSteps * (1 + len(l.rows))
	}
	var points []*solution
	for _, s := range solutions {
		plane := dual.Plane{Slope: make([]float64, len(l.rows))}
		plane.Value = l.slope(s, plane.Slope) + floats.Dot(plane.Slope, l.prices)
		a.known, points = append(a.known, plane), append(points, l.withDirect(s))
	}
	a.Observe = func(best rowgen.Bound, improved bool) bool {
		if best.Safe == model.Infinity {
			return false
		}
		if improved && effort.Trace != nil {
			effort.Trace(best.Iterations, best.Value)
		}
		solutions, points = append(solutions, l.solution), append(points, l.withDirect(l.solution))
		return best.Safe < effort.Cutoff
	}
	best, prices, err := l.Ascend(ctx, a)
	best.Converged = best.Safe == model.Infinity
	outcome := rowgen.Outcome{Bound: best, Estimate: best.Value}
	if err != nil || ctx.Err() != nil || best.Converged {
		return outcome, nil, err
	}
	var useful []*solution
	for _, share := range l.mix {
		useful = append(useful, solutions[share.Solution])
	}
	e.centre, outcome.Warm = prices, l.warmStart(prices, useful)
	if err := l.checkExact(ctx, prices, useful); err != nil {
		return outcome, nil, err
	}
	if effort.Rough && !effort.Trial && len(l.mix) > 0 && best.Safe < effort.Cutoff {
		if values := l.mixed(points); l.clip(values) {
			outcome.Values, outcome.Rough = values, true
		}
	}
	return outcome, slices.Concat(useful, solutions[max(0, len(solutions)-keptColumns*len(l.rows)-1):]), nil
}

// clip moves a point into the node's bounds. It reports whether the point was
// within [rowgen.Roughness] of them, and now is as close to the rows.
func (l *Lagrangian) clip(values mip.Values) bool {
	for _, j := range l.live {
		inside := max(l.node.Lower[j], min(values[j], l.node.Upper[j]))
		if math.Abs(inside-values[j]) > rowgen.Roughness {
			return false
		}
		values[j] = inside
	}
	return !slices.ContainsFunc(l.rows, func(row mip.Row) bool { return row.Violation(values) > rowgen.Roughness })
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

func (l *Lagrangian) warmStart(prices []float64, solutions []*solution) *warmStart {
	warm := &warmStart{prices: make(map[any]float64, len(l.keys)), solutions: solutions}
	for i, key := range l.keys {
		warm.prices[key] = prices[i]
	}
	return warm
}
