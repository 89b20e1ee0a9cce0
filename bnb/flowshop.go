package bnb

import (
	"github.com/takt-solver/takt/bnb/internal/flowshop"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	shopbounds "github.com/takt-solver/takt/relax/flowshop"
)

// searchFlowShopPrefixes is the search for F2|l|Cmax of Abdul-Razaq 1987, section 7.6. It
// uses the candidate that is best at the root, the first among equals.
func searchFlowShopPrefixes(run *search.Run, candidates ...relax.Relaxation) error {
	flowshop.JohnsonIterated(run)
	choice, best := candidates[0], int64(0)
	for _, candidate := range candidates {
		bound, err := candidate.Bound(run.Context(), run.Instance, relax.Hint{Cutoff: model.Some(run.Cutoff())})
		if err != nil {
			return err
		}
		if bound.Safe > best {
			choice, best = candidate, bound.Safe
		}
	}
	run.Raise(best)
	flowshop.Tree{Bounds: []relax.Relaxation{shopbounds.MachineB, choice}, Interchange: true}.Search(run)
	return nil
}

// searchFlowShop is the method "tree" on a flow shop. It starts from the run's
// incumbent, if any. A nil bound stands for the machine and Johnson bounds.
// With interchange it applies the rule [flowshop.InterchangeRule].
func searchFlowShop(run *search.Run, bound relax.Relaxation, order Order, interchange bool) error {
	tree := flowshop.Tree{Bounds: []relax.Relaxation{bound}, Interchange: interchange, BestFirst: order == BestFirst}
	if bound == nil {
		tree.Bounds = []relax.Relaxation{shopbounds.MachineB, shopbounds.MachineA, shopbounds.Johnson}
	}
	tree.Search(run)
	return nil
}
