package lagrangian

import (
	"context"
	"math"

	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
)

// Arc returns lag-arc, the bound that auto searches with: [NoRepeat], then the
// same relaxation on arcs from job to job, without the pairs that are better
// swapped. Given a cutoff it first deletes the starts that cannot beat it, which
// makes the O(n²T) arcs few and may lift the bound to the cutoff.
func Arc(optimiser dual.Optimiser) relax.Relaxation {
	return relax.Func{
		Name: "lag-arc", Doc: "the path on job-to-job arcs, without dominated pairs", Source: "Sourd 2009; Tanaka, Fujikuma and Araki 2009",
		Fits: model.SumObjective,
		Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
			return arcBound(ctx, inst, hint, optimiser), nil
		},
		WithOptimiser: Arc,
	}
}

// leastBytesPerStart is what a start takes at the least once it has arcs to others.
const leastBytesPerStart = 128

func arcBound(ctx context.Context, inst *model.Instance, hint relax.Hint, optimiser dual.Optimiser) relax.Bound {
	intervals := newIntervals(inst, hint)
	c := newClimb(ctx, intervals, hint)
	intervals.SetCutoff(hint.Cutoff.Or(model.Infinity))
	if start, warm := jobMultipliersFrom(hint, len(inst.Jobs)); warm {
		intervals.SetMultipliers(start)
	} else {
		c.solveDual(timeindexed.DualOptions{Patience: 20, Gain: 0.03})
	}
	c.total.Converged = false
	if !intervals.Closed() {
		starts, err := timeindexed.NewStarts(ctx, intervals)
		if err == nil {
			c.throughArcs(starts, hint, optimiser)
		} else if ctx.Err() == nil {
			return relax.Skip(err.Error())
		}
	}
	return c.bound(jobMultipliersFor(hint, c.net.Multipliers()))
}

// throughArcs solves the dual on the starts and then, if they fit in memory, on the arcs.
func (c *climb) throughArcs(starts *timeindexed.Starts, hint relax.Hint, optimiser dual.Optimiser) {
	c.net = starts
	c.solveDual(timeindexed.DualOptions{Optimiser: optimiser, Patience: 30, Gain: 0.02})
	c.total.Converged = false
	if starts.Closed() || c.ctx.Err() != nil || starts.Size()*leastBytesPerStart > float64(hint.Memory()) {
		return
	}
	arcs := timeindexed.NewArcs(c.ctx, starts, timeindexed.ArcOptions{Cutoff: model.Infinity, MaxArcs: math.MaxInt32})
	if arcs == nil {
		return
	}
	options := timeindexed.DualOptions{Optimiser: optimiser}
	if hint.Prune {
		options.Patience, options.Gain = prunePatience, pruneGain
	}
	c.net = arcs
	c.solveDual(options)
}
