package network

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// refused is the form of a network whose instance has a feature that this package does
// not know. [New] cannot return an error, so this form stands in and proves nothing.
type refused struct {
	inst        *model.Instance
	reason      error
	cutoff      int64
	multipliers []float64
}

func (r *refused) SetCutoff(cutoff int64)               { r.cutoff = min(r.cutoff, cutoff) }
func (r *refused) Cutoff() int64                        { return r.cutoff }
func (r *refused) Bound() int64                         { return min(r.inst.AloneBound(), r.cutoff) }
func (r *refused) Closed() bool                         { return r.Bound() == r.cutoff }
func (r *refused) Size() float64                        { return 0 }
func (r *refused) Multipliers() []float64               { return slices.Clone(r.multipliers) }
func (r *refused) SetMultipliers(multipliers []float64) { copy(r.multipliers, multipliers) }

func (r *refused) FractionalEnds() []float64 {
	return slices.Repeat([]float64{math.Inf(1)}, len(r.inst.Jobs))
}

func (r *refused) SolveDual(context.Context, timeindexed.DualOptions) dual.Result {
	return dual.Result{Value: float64(r.Bound()), Converged: true}
}

func (r *refused) Narrowed() *model.Instance {
	inst := *r.inst
	inst.Jobs = slices.Clone(inst.Jobs)
	return &inst
}
