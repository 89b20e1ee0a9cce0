package lagrangian

import (
	"context"

	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
)

// A climb tightens a network through several forms and reports them as one run.
type climb struct {
	ctx   context.Context
	net   *timeindexed.Network
	pace  *pacer
	total dual.Result
}

func newClimb(ctx context.Context, inst *model.Instance, hint relax.Hint) *climb {
	net := timeindexed.New(inst, checkedIncumbent(inst, hint), hint.Memory())
	return &climb{ctx: ctx, net: net, pace: newPacer(hint), total: dual.Result{Value: float64(net.Bound())}}
}

func (c *climb) tighten(effort timeindexed.Effort) {
	effort.Observe = func(iteration int, value float64) {
		c.pace.observe(c.total.Iterations+iteration, min(max(c.total.Value, value), float64(c.net.Cutoff())), c.net.Bound())
	}
	result := c.net.Tighten(c.ctx, effort)
	c.total.Value, c.total.Converged = max(c.total.Value, result.Value), result.Converged
	c.total.Iterations += result.Iterations
}

func (c *climb) bound(warm any) relax.Bound {
	// The last form's values come from nearly shortest paths, and may be a shade above what is proved.
	if c.total.Value = min(c.total.Value, float64(c.net.Bound())); c.net.Closed() {
		c.total.Value, c.total.Converged = float64(c.net.Bound()), true
	}
	return conclude(c.total, c.net.Bound(), warm)
}

// occurrenceDual returns where a dual of "each job once" starts and how it should
// step: from the parent's multipliers, or else from prices on a few intervals. It
// also returns the bound that is known by then.
func occurrenceDual(ctx context.Context, inst *model.Instance, hint relax.Hint) (problem dual.Problem, known int64) {
	problem = dual.Problem{Scale: starts.JobScale(inst), Target: targetOf(hint)}
	var warm bool
	if problem.Start, warm = jobMultipliersFrom(hint, len(inst.Jobs)); warm {
		return problem, inst.AloneBound()
	}
	net := roughNetwork(ctx, inst, hint)
	problem.Start, problem.Valleys = net.Multipliers(), starts.Valleys(inst, net.Ends())
	return problem, net.Bound()
}

// roughNetwork prices a few intervals of time, which is quick and tells a finer dual where to start.
func roughNetwork(ctx context.Context, inst *model.Instance, hint relax.Hint) *timeindexed.Network {
	net := timeindexed.New(inst, checkedIncumbent(inst, hint), hint.Memory())
	net.Tighten(ctx, timeindexed.Effort{Patience: 20, Gain: 1e-3})
	return net
}
