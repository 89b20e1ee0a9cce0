package lagrangian

import (
	"context"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
)

// Flow returns lag-flow. Like [Occurrence] it relaxes "each job once", but no
// two machines may start the same job at the same time, so what is left is a
// minimum-cost flow of all machines over time. That is at least as strong at any
// multipliers, and takes a shortest path for each machine; at the best ones both
// equal the time-indexed LP.
func Flow(optimiser dual.Optimiser) relax.Relaxation {
	if optimiser == nil {
		optimiser = dual.Bundle{Tolerance: 1e-6}
	}
	return relax.Func{
		Name: "lag-flow", Doc: "relaxes \"each job once\": a minimum-cost flow of the machines", Source: "Kedad-Sidhoum 2008, 2.3",
		Fits: model.SumObjective,
		Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
			return occurrenceBound(ctx, inst, hint, optimiser, machineFlow), nil
		},
		WithOptimiser: Flow,
	}
}
