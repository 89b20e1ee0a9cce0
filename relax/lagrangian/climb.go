package lagrangian

import (
	"context"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
)

// A climb solves the duals of several networks, each made from the one before, and reports them as one run.
type climb struct {
	ctx   context.Context
	net   timeindexed.Network // the latest
	pace  *pacer
	total dual.Result
}

func newIntervals(inst *model.Instance, hint relax.Hint) *timeindexed.Intervals {
	return timeindexed.NewIntervals(problem.Compile(inst), timeindexed.Options{Memory: hint.Memory(), Incumbent: checkedIncumbent(inst, hint)})
}

func newClimb(ctx context.Context, net *timeindexed.Intervals, hint relax.Hint) *climb {
	return &climb{ctx: ctx, net: net, pace: newPacer(hint), total: dual.Result{Value: float64(net.Bound())}}
}

func (c *climb) solveDual(options timeindexed.DualOptions) {
	options.Observe = func(iteration int, value float64) {
		c.pace.observe(c.total.Iterations+iteration, min(max(c.total.Value, value), float64(c.net.Cutoff())), c.net.Bound())
	}
	result := c.net.SolveDual(c.ctx, options)
	c.total.Value, c.total.Converged = max(c.total.Value, result.Value), result.Converged
	c.total.Iterations += result.Iterations
}

func (c *climb) bound(warm any) relax.Bound {
	// The last network's values come from nearly shortest paths, and may be a shade above what is proved.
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
	problem.Start, problem.Valleys = net.Multipliers(), starts.Valleys(inst, net.FractionalEnds())
	return problem, net.Bound()
}

// roughNetwork prices a few intervals of time, which is quick and tells a finer dual where to start.
func roughNetwork(ctx context.Context, inst *model.Instance, hint relax.Hint) *timeindexed.Intervals {
	net := newIntervals(inst, hint)
	net.SolveDual(ctx, timeindexed.DualOptions{Patience: 20, Gain: 1e-3})
	return net
}
