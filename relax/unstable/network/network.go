// Package network is the time-indexed Lagrangian relaxation as something to
// search with: a network of starts that shrinks as its bound rises.
//
// A [Network] stands for the schedules of an instance that are cheaper than its
// cutoff. It passes through three forms: from [New], a window for each job; after
// [Network.Expand], a table of starts; and from [Network.Pair], arcs from job to job.
// Its dominance rules all spare one optimal schedule, so a bound holds for the
// optimum, and among the networks of a split, for the one with that schedule.
//
// Deprecated: Use bnb.Solve, or the bounds in relax/lagrangian.
package network

import (
	"context"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// A Network is used by one goroutine at a time.
type Network struct {
	_    [0]func() // keeps the type from being compared
	form timeindexed.Network
}

// New returns the network of a valid sum-of-costs instance. The incumbent, which
// may be nil, only suggests the first prices. Later forms take about memory bytes at most.
//
// If the instance has any of [model.Features], the bound never rises, and Expand names the feature.
func New(inst *model.Instance, incumbent *model.Schedule, memory int64) *Network {
	if err := model.Features(0).Admit(inst); err != nil {
		return &Network{form: &refused{inst: inst, reason: err, cutoff: model.Infinity, multipliers: make([]float64, len(inst.Jobs))}}
	}
	return &Network{form: timeindexed.NewIntervals(problem.Compile(inst), timeindexed.Options{Memory: memory, Incumbent: incumbent})}
}

// Cut lowers the cutoff: only schedules cheaper than this are still of interest.
func (n *Network) Cut(cutoff int64) { n.form.SetCutoff(cutoff) }

// Cutoff returns the least cost given to Cut or found by Sweep, or [model.Infinity].
func (n *Network) Cutoff() int64 { return n.form.Cutoff() }

// Bound returns the best lower bound so far, which is at most the cutoff.
func (n *Network) Bound() int64 { return n.form.Bound() }

// Closed reports whether the bound has reached the cutoff.
func (n *Network) Closed() bool { return n.form.Closed() }

// Multipliers returns a copy of the best multipliers of "each job once" so far.
func (n *Network) Multipliers() []float64 { return n.form.Multipliers() }

// SetMultipliers makes the next form start from the given multipliers, one for each job.
func (n *Network) SetMultipliers(multipliers []float64) { n.form.SetMultipliers(multipliers) }

// Size returns the network's starts or, if it is paired, its arcs. Before it is
// expanded, that is no less than the slots of time.
func (n *Network) Size() float64 { return n.form.Size() }

// Ends returns each job's typical end in the relaxed solution of the last
// [Network.Tighten], or +Inf if that mostly leaves the job out.
func (n *Network) Ends() []float64 { return n.form.FractionalEnds() }

// Narrowed returns a copy of the instance with the network's windows as releases
// and deadlines. If the optimum is below the cutoff, the copy has the same optimum.
func (n *Network) Narrowed() *model.Instance { return n.form.Narrowed() }

// Bytes returns the memory that a paired network holds.
func (n *Network) Bytes() int64 {
	if arcs, paired := n.form.(*timeindexed.Arcs); paired {
		return arcs.Bytes()
	}
	return 0
}

// WorkBytes returns what a thread needs to work on a paired network, apart from the states of its sweeps.
func (n *Network) WorkBytes() int64 {
	if arcs, paired := n.form.(*timeindexed.Arcs); paired {
		return arcs.WorkBytes()
	}
	return 0
}

// Refine doubles the number of intervals that the first form prices, and reports whether it could.
func (n *Network) Refine() bool {
	intervals, first := n.form.(*timeindexed.Intervals)
	return first && intervals.Refine()
}

// Expand turns the windows into a table of starts. If that would not fit in
// memory, it changes nothing and returns an error that gives the size; likewise
// the error of a context that ends first.
func (n *Network) Expand(ctx context.Context) error {
	if r, ok := n.form.(*refused); ok {
		return r.reason
	}
	intervals, first := n.form.(*timeindexed.Intervals)
	if !first {
		return nil
	}
	starts, err := timeindexed.NewStarts(ctx, intervals)
	if err == nil {
		n.form = starts
	}
	return err
}

// Pair returns the paired network of an expanded one, for the schedules cheaper
// than cutoff, or nil if it would have more than maxArcs arcs, would not fit in
// memory or ctx ends first. A cutoff below that of n is a guess that buys a smaller
// network. Even a failure may raise the bound of n.
func (n *Network) Pair(ctx context.Context, cutoff int64, maxArcs, threads int) *Network {
	starts, expanded := n.form.(*timeindexed.Starts)
	if !expanded {
		return nil
	}
	arcs := timeindexed.NewArcs(ctx, starts, timeindexed.ArcOptions{Cutoff: cutoff, MaxArcs: maxArcs, Threads: threads})
	if arcs == nil {
		return nil
	}
	return &Network{form: arcs}
}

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

// Tighten optimises the multipliers and, whenever the gap has shrunk, deletes
// what cannot beat the cutoff. It returns the optimiser's report.
func (n *Network) Tighten(ctx context.Context, effort Effort) dual.Result {
	return n.form.SolveDual(ctx, timeindexed.DualOptions{
		Optimiser: effort.Optimiser, MaxIterations: effort.MaxIterations, Patience: effort.Patience, Gain: effort.Gain,
		Threads: effort.Threads, Observe: effort.Observe,
	})
}
