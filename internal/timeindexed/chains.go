package timeindexed

import (
	"context"
	"math"

	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/relax/dual"
)

// Chains is nearly the relaxation of [Arcs] for 1‖ΣwT, on the table of [Starts] and without
// storing an arc; see [starts.Chains]. An evaluation takes O(nT + n²·max p) time. It works on
// the starts themselves, which keep its bound, multipliers and deletions.
type Chains struct {
	*Starts
	chains *starts.Chains
}

// NewChains returns nil if the problem is another, memory is short or ctx ends.
// Once s is used again, the chains may not be.
func NewChains(ctx context.Context, s *Starts) *Chains {
	if !s.canonical.BackToFront || s.Closed() {
		return nil
	}
	chains := starts.NewChains(ctx, s.table, s.problem.Jobs, s.canonical.Rank, budget.ArcLabels.Of(s.memory))
	if chains == nil {
		return nil
	}
	return &Chains{s, chains}
}

// SolveDual implements [Network].
func (c *Chains) SolveDual(ctx context.Context, options DualOptions) dual.Result {
	if c.Closed() {
		return c.closedResult()
	}
	w := borrowWorkspace()
	defer w.giveBack()
	return c.maximise(ctx, chainsDual{c, w, options.Threads}, w, options, cheapFixing)
}

type chainsDual struct {
	*Chains
	w       *workspace
	threads int
}

func (d chainsDual) start() dual.Problem { return d.jobMultipliers() }

func (d chainsDual) evaluate(multipliers, subgradient []float64) float64 {
	d.table.Set(multipliers, subgradient)
	value := d.chains.Evaluate(multipliers, d.threads)
	d.raise(startsBound, d.table.Bound())
	if !math.IsInf(value, 1) {
		d.chains.Walk(func(job int, end int64) {
			subgradient[job]--
			d.w.paths.visit(int32(job), end, 1)
		})
	}
	return value
}

func (d chainsDual) fixByReducedCost() {
	d.chains.Fix(d.multipliers, d.cutoff)
	d.raise(startsBound, d.table.Bound())
	d.checkHeld(startsFixing, d.lacks)
}
