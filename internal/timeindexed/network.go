// Package timeindexed holds the Lagrangian relaxations of the time-indexed formulation,
// as networks that shrink by reduced-cost fixing while their bound rises.
//
// There are three, each made from the one before, and each stronger and dearer:
//
//  1. [Intervals] relaxes the machines' capacity, with one multiplier for each of a few
//     intervals of time (Baptiste 2008, section 5.2). It works for any horizon.
//  2. [Starts], the time-indexed network, relaxes "each job once". What is left is a
//     shortest path that runs no job twice in a row (Baptiste 2008, section 5.3.1).
//  3. [Arcs], the arc-time-indexed network, relaxes the same on arcs from job to job,
//     without the pairs that are better swapped (Sourd 2009; Tanaka, Fujikuma and Araki
//     2009; Pessoa et al. 2010). It can be closed by [Arcs.BeamSearch], or divided by
//     [Arcs.StrongBranch].
//
// Where times are too fine to list, [Continuous] takes the place of the last two.
//
// All keep one invariant. If the canonical schedule of package dominance is cheaper than
// a network's cutoff, and lies on the network's side of each branching, then the network
// holds it and its bound is at most the optimum. A [KnownOptimum] checks this after every step.
package timeindexed

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// Needs holds the facts on which all three networks rest.
const Needs = problem.SumOfCosts | problem.InterchangeableMachines | problem.IndependentJobs | problem.EmptyJobsAreFree

// A Network is an [*Intervals], a [*Starts], an [*Arcs] or a [*Continuous]. It stands for the
// schedules that are cheaper than its cutoff. One goroutine uses it at a time.
type Network interface {
	// SolveDual maximises the Lagrangian dual and, whenever the gap has shrunk, fixes by
	// reduced cost. It returns the optimiser's report, with the best value unrounded.
	SolveDual(ctx context.Context, options DualOptions) dual.Result
	// Size counts starts or arcs: the steps of one shortest-path pass.
	Size() float64
	// Narrowed returns a copy of the instance with the network's windows as releases
	// and deadlines. If the optimum is below the cutoff, the copy has the same optimum.
	Narrowed() *model.Instance

	SetCutoff(cutoff int64)
	Cutoff() int64
	Bound() int64
	Closed() bool
	Multipliers() []float64
	SetMultipliers(multipliers []float64)
	FractionalEnds() []float64
}

// A subproblem is what each network hands on to those that are made from it.
type subproblem struct {
	*grid
	cutoff, bound int64
	multipliers   []float64 // of "each job once"
	fractional    fractionalSolution
	known         *KnownOptimum // nil unless it belongs to this subproblem
}

func (s *subproblem) clone() subproblem {
	clone := *s
	clone.multipliers = slices.Clone(s.multipliers)
	return clone
}

// SetCutoff sets the upper bound, unless it is already lower: only cheaper schedules are still of interest.
func (s *subproblem) SetCutoff(cutoff int64) { s.cutoff = min(s.cutoff, cutoff) }

// Cutoff returns the least cost given to SetCutoff or found by beam search, or [model.Infinity].
func (s *subproblem) Cutoff() int64 { return s.cutoff }

// Bound returns the best lower bound so far, which is at most the cutoff.
func (s *subproblem) Bound() int64 { return min(s.bound, s.cutoff) }

// Closed reports whether the bound has reached the cutoff.
func (s *subproblem) Closed() bool { return s.bound >= s.cutoff }

// raise is the one way in which a bound rises.
func (s *subproblem) raise(by step, bound int64) {
	s.bound = max(s.bound, bound)
	s.checkBound(by)
}

// Multipliers returns a copy of the best multipliers of "each job once" so far.
func (s *subproblem) Multipliers() []float64 { return slices.Clone(s.multipliers) }

// SetMultipliers gives the dual of "each job once" its starting point.
func (s *subproblem) SetMultipliers(multipliers []float64) { copy(s.multipliers, multipliers) }

// closedResult is what SolveDual returns if there is nothing to solve.
func (s *subproblem) closedResult() dual.Result {
	return dual.Result{Value: float64(s.Bound()), Converged: true}
}
