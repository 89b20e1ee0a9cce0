package onemachine

import (
	"context"
	"math"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
)

// nodeIterations is how often Abdul-Razaq 1987 updates a parent's multipliers at a node.
const nodeIterations = 10

// prunes reports whether a value answers the caller's question, so that more work is wasted.
func prunes(hint relax.Hint, value float64) bool {
	return hint.Prune && hint.Cutoff.Set && value > float64(hint.Cutoff.Value)-0.99+1e-9*math.Abs(value)
}

// nodeSettings are the subgradient steps of that source, a few at a time.
func nodeSettings(iterations int) dual.Settings {
	return dual.Settings{Optimiser: dual.Subgradient{Patience: 5}, MaxIterations: iterations}
}

// climb maximises a dual, aiming at the hint's cutoff and reporting to its trace.
func climb(ctx context.Context, problem dual.Problem, settings dual.Settings, hint relax.Hint) dual.Result {
	if hint.Cutoff.Set {
		problem.Target = min(problem.Target, float64(hint.Cutoff.Value))
	}
	settings.Observe = func(iteration int, best float64, improved bool) bool {
		if improved && hint.Trace != nil {
			hint.Trace(iteration, best)
		}
		return !prunes(hint, best)
	}
	return dual.Maximise(ctx, problem, settings)
}

func status(converged bool) relax.Status {
	if converged {
		return relax.Converged
	}
	return relax.Stopped
}

// interrupted is the bound when time ran out before the first evaluation.
func interrupted(inst *model.Instance) relax.Bound {
	bound := relax.Exact(inst.AloneBound())
	if bound.Status == relax.Converged {
		bound.Status = relax.Stopped
	}
	return bound
}

// fits reports whether so many bytes are within the hint's memory limit.
func fits(hint relax.Hint, bytes float64) bool {
	return bytes <= float64(hint.Memory())
}

const tooLong = "its table of jobs by time would exceed the memory limit"
