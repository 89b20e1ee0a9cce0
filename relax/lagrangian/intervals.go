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
			intervals := newIntervals(inst, hint)
			c := newClimb(ctx, intervals, hint)
			options := timeindexed.DualOptions{Optimiser: optimiser, Patience: 50, Gain: 1e-4}
			if hint.Prune {
				c.net.SetCutoff(hint.Cutoff.Or(model.Infinity))
				options.Patience, options.Gain = prunePatience, pruneGain
			}
			c.solveDual(options)
			for !hint.Prune && ctx.Err() == nil && intervals.Refine() {
				c.solveDual(options)
			}
			c.total.Converged = ctx.Err() == nil
			return c.bound(nil), nil
		},
		WithOptimiser: Intervals,
	}
}
