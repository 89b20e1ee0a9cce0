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

// pairingBytes is what a start takes at the least once it has arcs to others.
const pairingBytes = 128

func arcBound(ctx context.Context, inst *model.Instance, hint relax.Hint, optimiser dual.Optimiser) relax.Bound {
	c := newClimb(ctx, inst, hint)
	c.net.Cut(hint.Cutoff.Or(model.Infinity))
	if start, warm := jobMultipliersFrom(hint, len(inst.Jobs)); warm {
		c.net.SetMultipliers(start)
	} else {
		c.tighten(timeindexed.Effort{Patience: 20, Gain: 0.03})
	}
	if !c.net.Closed() {
		if err := c.net.Expand(ctx); err == nil {
			c.tighten(timeindexed.Effort{Optimiser: optimiser, Patience: 30, Gain: 0.02})
		} else if ctx.Err() == nil {
			return relax.Skip(err.Error())
		}
	}
	if c.total.Converged = false; !c.net.Closed() && ctx.Err() == nil && c.net.Size()*pairingBytes <= float64(hint.Memory()) {
		if paired := c.net.Pair(ctx, model.Infinity, math.MaxInt32, 1); paired != nil {
			c.net = paired
			effort := timeindexed.Effort{Optimiser: optimiser}
			if hint.Prune {
				effort.Patience, effort.Gain = prunePatience, pruneGain
			}
			c.tighten(effort)
		}
	}
	return c.bound(jobMultipliersFor(hint, c.net.Multipliers()))
}
