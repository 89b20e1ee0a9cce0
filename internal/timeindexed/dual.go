package timeindexed

import (
	"context"
	"math"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// DualOptions say how long SolveDual works. The zero DualOptions run the default
// optimiser until it converges or the network closes.
type DualOptions struct {
	// Optimiser defaults to [dual.Bundle].
	Optimiser dual.Optimiser
	// MaxIterations of zero sets no limit.
	MaxIterations int
	// Patience, if positive, ends the work once that many iterations have closed
	// less than the share Gain of the gap to the cutoff.
	Patience int
	Gain     float64
	// Threads share the evaluations of [Intervals], where there are enough jobs. Those
	// of [Starts] and [Chains] take two, which label from the two ends of time.
	Threads int
	// Observe, if set, hears of each iteration and the dual's best value. It may
	// call the network's Bound and SetCutoff.
	Observe func(iteration int, value float64)
}

// A dualFunction is the Lagrangian dual of one of the three networks.
type dualFunction interface {
	// start returns the dual but for Evaluate and Target. Its Start is the network's
	// own slice of multipliers, to which the best so far are written.
	start() dual.Problem
	// evaluate also logs the subproblem's solution in the workspace and, if it is exact, raises the bound.
	evaluate(multipliers, subgradient []float64) float64
	// fixByReducedCost deletes what the network's multipliers and cutoff rule out.
	fixByReducedCost()
}

// maximise is SolveDual for any of the networks.
func (s *subproblem) maximise(ctx context.Context, f dualFunction, w *workspace, options DualOptions, pace fixingPace) dual.Result {
	if options.Optimiser == nil {
		options.Optimiser = dual.Bundle{}
	}
	problem, progress := s.dualProblem(f, w), stallTest{patience: options.Patience, gain: options.Gain}
	observe := func(iteration int, value float64, improved bool) bool {
		if improved {
			copy(problem.Start, w.point)
		}
		if options.Observe != nil {
			options.Observe(iteration, value)
		}
		gap := float64(s.cutoff) - value
		if !s.Closed() && pace.due(iteration, gap) {
			f.fixByReducedCost()
		}
		return !s.Closed() && !progress.stalled(iteration, value, min(gap, 1+math.Abs(value)))
	}
	result := dual.Maximise(ctx, problem, dual.Settings{Optimiser: options.Optimiser, MaxIterations: options.MaxIterations, Observe: observe})
	if !s.Closed() {
		f.fixByReducedCost()
		s.fractional = w.paths.combine(result.Mix)
	}
	return result
}

// dualProblem states a dual for the optimiser, and starts the workspace's log of its solutions.
func (s *subproblem) dualProblem(f dualFunction, w *workspace) dual.Problem {
	w.paths.reset()
	problem := f.start()
	problem.Evaluate = func(multipliers, subgradient []float64) float64 {
		defer w.paths.endEvaluation()
		w.point = append(w.point[:0], multipliers...)
		return f.evaluate(multipliers, subgradient)
	}
	problem.Target = math.Inf(1)
	if s.cutoff < model.Infinity {
		problem.Target = float64(s.cutoff)
	}
	return problem
}

// jobMultipliers is the start of a dual of "each job once". Its scale and valleys
// precondition the optimiser; see [starts.Valleys].
func (s *subproblem) jobMultipliers() dual.Problem {
	return dual.Problem{Start: s.multipliers, Scale: s.scale, Valleys: starts.Valleys(s.problem.Instance, s.FractionalEnds())}
}

// A fixingPace decides when reduced-cost fixing is worth a pass over the network.
type fixingPace struct {
	every  int     // the fewest iterations between two fixings
	shrink float64 // the gap must be down to this share of what it was at the last

	lastIteration int
	lastGap       float64
}

// Fixing [Intervals] or [Starts] costs about two evaluations. Fixing [Arcs] costs many
// more, since it works in integers and the single-precision graph must be made again.
var (
	cheapFixing = fixingPace{every: 12, shrink: 0.85, lastIteration: -12, lastGap: math.Inf(1)}
	dearFixing  = fixingPace{every: 30, shrink: 0.7, lastIteration: -12}
)

func (p *fixingPace) due(iteration int, gap float64) bool {
	closing := gap < 1 && gap < p.lastGap-0.01 // only fixing proves a single-precision value
	if !closing && (iteration < p.lastIteration+p.every || gap > p.shrink*p.lastGap) {
		return false
	}
	p.lastIteration, p.lastGap = iteration, gap
	return true
}

// A stallTest detects tailing off; see [DualOptions.Patience].
type stallTest struct {
	patience int
	gain     float64
	values   []float64 // by iteration
}

func (t *stallTest) stalled(iteration int, value, gap float64) bool {
	if t.patience <= 0 {
		return false
	}
	t.values = append(t.values, value)
	return iteration > t.patience && value-t.values[iteration-1-t.patience] < t.gain*gap
}
