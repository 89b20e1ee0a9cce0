package lagrangian

import (
	"context"

	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
)

// Intervals returns lag-intervals: [Capacity] with one price for each of K
// intervals of time, in place of each unit. An iteration takes O(nK) time however
// long the horizon, so it is the bound for instances too large for the others.
// K starts at 64 or fewer and, except at a search node, doubles up to 512.
func Intervals(optimiser dual.Optimiser) relax.Relaxation {
	return relax.Func{
		Name: "lag-intervals", Doc: "relaxes the machines' capacity with a few hundred prices, whatever the horizon",
		Fits: model.ObjectiveIn(model.Completion, model.WeightedCompletion, model.Tardiness, model.WeightedTardiness,
			model.EarlinessTardiness, model.LateJobs, model.WeightedLateJobs),
		Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
			c := newClimb(ctx, inst, hint)
			effort := timeindexed.Effort{Optimiser: optimiser, Patience: 50, Gain: 1e-4}
			if hint.Prune {
				c.net.Cut(hint.Cutoff.Or(model.Infinity))
				effort.Patience, effort.Gain = prunePatience, pruneGain
			}
			for c.tighten(effort); !hint.Prune && ctx.Err() == nil && c.net.Refine(); {
				c.tighten(effort)
			}
			c.total.Converged = ctx.Err() == nil
			return c.bound(nil), nil
		},
		WithOptimiser: Intervals,
	}
}
