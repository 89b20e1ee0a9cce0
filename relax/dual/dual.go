// Package dual maximises Lagrangian duals: concave functions known only by
// their value and a subgradient. One loop, [Maximise], serves every Lagrangian
// bound; an [Optimiser] chooses its steps.
package dual

import (
	"context"
	"math"
	"slices"
)

// A Problem is a dual function with a starting point.
type Problem struct {
	// Start holds the first multipliers. It is not changed.
	Start []float64
	// Evaluate returns the dual's value at the multipliers and overwrites
	// subgradient. It keeps neither slice. +Inf says that the primal is
	// infeasible and NaN that the evaluation was abandoned; both end the run.
	Evaluate func(multipliers, subgradient []float64) float64
	// NonNegative keeps every multiplier at or above zero, for relaxed inequalities.
	NonNegative bool
	// Lower and Upper, if set, hold each multiplier's bounds, which may be infinite.
	Lower, Upper []float64
	// Project, if set, moves multipliers into any other convex domain. [Bundle]
	// and [Shor] then give way to [Volume], so prefer bounds where they suffice.
	Project func(multipliers []float64)
	// Scale, if set, holds for each multiplier a positive size in proportion to
	// how far it should move in a step.
	Scale []float64
	// Valleys holds directions along which the dual changes slowly, so that steps
	// should be long. They need Scale and no Project, and may not move a multiplier that has a bound.
	Valleys [][]float64
	// Known holds planes that lie above the dual, such as those of a similar
	// problem's solutions that are still feasible. [Bundle] starts from them.
	Known []Plane
	// Target estimates the maximum from above, usually by a schedule's cost.
	// Steps are scaled by the distance to it; it need not be valid.
	Target float64
}

// A Plane is a linear function of the multipliers.
type Plane struct {
	Value float64 // at [Problem.Start]
	Slope []float64
}

// Settings say how to step and when to stop. The zero Settings work.
type Settings struct {
	// Optimiser defaults to [Shor] where that applies, and otherwise to [Volume].
	Optimiser Optimiser
	// MaxIterations bounds the evaluations; zero leaves the end to the optimiser.
	MaxIterations int
	// Observe, if set, hears of each evaluation, and ends the run by returning false.
	Observe func(iteration int, best float64, improved bool) bool
}

// A Result is the best point that a run visited.
type Result struct {
	Value       float64 // −Inf if no evaluation ended
	Multipliers []float64
	Iterations  int
	// Converged is false if ctx, MaxIterations, Observe or a point that is not
	// finite ended the run.
	Converged bool
	// Mix weighs the evaluations' solutions so that together they come closest
	// to meeting the relaxed constraints. Only [Bundle] gives it.
	Mix []Share
}

// An Optimiser is a step rule, such as [Subgradient], [Volume], [Shor] or
// [Bundle]. It only proposes points, which [Maximise] moves into the domain and
// evaluates, so a faulty one can make a bound weak but not wrong.
type Optimiser interface {
	// NewStepper begins one run, and must be safe for concurrent use. The problem
	// is not to be changed. Its Scale and Valleys have been applied, and its Lower
	// and Upper are both nil, or both complete with NonNegative taken in.
	NewStepper(p *Problem) Stepper
}

// A Stepper holds an [Optimiser]'s state in one run.
type Stepper interface {
	// Step moves x, at which the dual has the given value and subgradient, to
	// the next point to try, or returns false if it has converged. It changes
	// and keeps no other slice. A point that is not finite ends the run, and so
	// do 500 steps, and ten for each multiplier, without a rise.
	Step(x, subgradient []float64, value float64, best Result) bool
}

// Maximise climbs from p.Start. It evaluates at least once, even if ctx has ended.
func Maximise(ctx context.Context, p Problem, s Settings) Result {
	optimiser := s.Optimiser
	if optimiser == nil {
		optimiser = Shor{}
	}
	p.completeBounds()
	if p.Scale != nil {
		best := Maximise(ctx, p.scaled(), s)
		best.Multipliers = p.unscale(make([]float64, len(p.Start)), best.Multipliers)
		return best
	}
	stepper := optimiser.NewStepper(&p)
	best := climb(ctx, &p, s, stepper)
	if bundle, ok := stepper.(*bundleStepper); ok && best.Mix == nil {
		best.Mix = bundle.mix()
	}
	return best
}

func climb(ctx context.Context, p *Problem, s Settings, stepper Stepper) Result {
	x, subgradient := slices.Clone(p.Start), make([]float64, len(p.Start))
	p.project(x)
	best := Result{Value: math.Inf(-1), Multipliers: slices.Clone(x)}
	plateau, lastRise := plateauOf(stepper, len(x)), 0
	for {
		value := p.Evaluate(x, subgradient)
		if math.IsNaN(value) {
			return best
		}
		best.Iterations++
		improved := value > best.Value
		if value > best.Value+negligible(value) {
			lastRise = best.Iterations
		}
		if improved {
			best.Value = value
			copy(best.Multipliers, x)
		}
		goOn := s.Observe == nil || s.Observe(best.Iterations, best.Value, improved)
		if math.IsInf(value, 1) || p.stationary(x, subgradient) {
			best.Converged = true
			if _, ok := stepper.(*bundleStepper); ok {
				best.Mix = []Share{{len(p.Known) + best.Iterations - 1, 1}}
			}
			return best
		}
		if !goOn || best.Iterations == s.MaxIterations || ctx.Err() != nil {
			return best
		}
		if best.Iterations-lastRise > plateau || !stepper.Step(x, subgradient, value, best) {
			best.Converged = true
			return best
		}
		if slices.ContainsFunc(x, notFinite) {
			return best
		}
		p.project(x)
	}
}

func notFinite(v float64) bool { return !(math.Abs(v) <= math.MaxFloat64) }

// plateauOf returns the iterations without a rise after which rounding or a limit
// on the multipliers must have taken over. Methods that shorten their steps on a
// plateau get the time to shorten them to nothing.
func plateauOf(s Stepper, multipliers int) int {
	const shortenings = 80
	plateau := 500 + 10*multipliers
	switch s := s.(type) {
	case *volumeStepper:
		return max(plateau, shortenings*s.patience)
	case *subgradientStepper:
		return max(plateau, shortenings*s.patience)
	}
	return plateau
}

// suitsMatrices reports whether methods with an n×n matrix and no projection apply.
func (p *Problem) suitsMatrices() bool { return len(p.Start) <= 1500 && p.Project == nil }

// distance returns how far the value is below the target. Where the target is
// missing or has been passed, it aims a little above the value instead.
func (p *Problem) distance(value float64) float64 {
	if gap := p.Target - value; gap > 0 && !math.IsInf(gap, 1) {
		return gap
	}
	return 1 + 0.05*math.Abs(value)
}

// overshoot returns how many times further the target is than the value's own
// size, and at least 1: steps aimed at it must shrink that much more to be short.
func (p *Problem) overshoot(value float64) float64 {
	return max(1, p.distance(value)/(1+math.Abs(value)))
}
