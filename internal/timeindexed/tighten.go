package timeindexed

import (
	"context"
	"math"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// An Effort says how long [Network.Tighten] works. The zero Effort runs the
// default optimiser until it converges or the network closes.
type Effort struct {
	// Optimiser defaults to [dual.Bundle].
	Optimiser dual.Optimiser
	// MaxIterations of zero sets no limit.
	MaxIterations int
	// Patience, if positive, ends the work once that many iterations have closed
	// less than the share Gain of the gap to the cutoff.
	Patience int
	Gain     float64
	// Threads share the evaluations of the first form, where there are enough jobs.
	Threads int
	// Observe, if set, hears of each iteration and the dual's best value. It may
	// call the network's Bound and Cut.
	Observe func(iteration int, value float64)
}

// A form is one of a network's three dual functions.
type form interface {
	// start returns the multipliers, with the scale and valleys of [dual.Problem].
	start() (multipliers, scale []float64, valleys [][]float64)
	// evaluate also logs the relaxed solution and raises the network's bound.
	evaluate(multipliers, subgradient []float64) float64
	// fix deletes what the network's multipliers and cutoff rule out.
	fix()
}

// Tighten optimises the multipliers and, whenever the gap has shrunk, deletes
// what cannot beat the cutoff. It returns the dual's best value, unrounded, and
// the optimiser's report.
func (n *Network) Tighten(ctx context.Context, effort Effort) dual.Result {
	w := borrowWorkspace()
	defer w.giveBack()
	w.paths.reset()
	var f form
	var known []dual.Plane
	pace := pacer{effort: effort, every: 12, shrink: 0.85, fixedGap: math.Inf(1), lastFix: -12}
	switch {
	case n.Closed():
		return dual.Result{Value: float64(n.Bound()), Converged: true}
	case n.paired():
		paired := &graphForm{Network: n, w: w}
		f, known = paired, paired.known()
		pace.every, pace.shrink, pace.fixedGap = 30, 0.7, n.fixedGap
	case n.table != nil:
		f = tableForm{n, w}
	case n.intervals != nil:
		f, n.intervals.threads = intervalForm{n, w}, effort.Threads
	default: // a caller's own costs have no first form
		return dual.Result{Value: float64(n.Bound()), Converged: true}
	}
	if effort.Optimiser == nil {
		effort.Optimiser = dual.Bundle{}
	}
	problem := n.dualOf(f, w)
	best := problem.Start
	problem.Known = known
	result := dual.Maximise(ctx, problem, dual.Settings{Optimiser: effort.Optimiser, MaxIterations: effort.MaxIterations, Observe: func(iteration int, value float64, improved bool) bool {
		if improved {
			copy(best, w.point)
		}
		if effort.Observe != nil {
			effort.Observe(iteration, value)
		}
		gap := float64(n.cutoff) - value
		if !n.Closed() && pace.fixNow(iteration, gap) {
			f.fix()
		}
		return !n.Closed() && !pace.stalled(iteration, value, min(gap, 1+math.Abs(value)))
	}})
	if !n.Closed() {
		f.fix()
		if n.relaxed = w.paths.combine(result.Mix); n.paired() {
			n.support = w.paths.pick(result.Mix)
		}
	}
	return result
}

// dualOf states a form's dual for the optimiser.
func (n *Network) dualOf(f form, w *workspace) dual.Problem {
	problem := dual.Problem{Target: math.Inf(1), Evaluate: func(multipliers, subgradient []float64) float64 {
		defer w.paths.endEvaluation()
		w.point = append(w.point[:0], multipliers...)
		return f.evaluate(multipliers, subgradient)
	}}
	if problem.Start, problem.Scale, problem.Valleys = f.start(); n.cutoff < model.Infinity {
		problem.Target = float64(n.cutoff)
	}
	return problem
}

// A pacer decides when to fix and when to give up.
type pacer struct {
	effort   Effort
	every    int     // the fewest iterations between two fixings
	shrink   float64 // the share of the gap that may be left for another to pay
	lastFix  int
	fixedGap float64
	history  []float64
}

func (p *pacer) fixNow(iteration int, gap float64) bool {
	closing := gap < 1 && gap < p.fixedGap-0.01 // only fixing proves a sketch's bound
	if !closing && (iteration < p.lastFix+p.every || gap > p.shrink*p.fixedGap) {
		return false
	}
	p.lastFix, p.fixedGap = iteration, gap
	return true
}

func (p *pacer) stalled(iteration int, value, gap float64) bool {
	if p.effort.Patience <= 0 {
		return false
	}
	p.history = append(p.history, value)
	return iteration > p.effort.Patience && value-p.history[iteration-1-p.effort.Patience] < p.effort.Gain*gap
}
