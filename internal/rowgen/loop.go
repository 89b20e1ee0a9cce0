package rowgen

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

const (
	// lazyPerRound and cutsPerRound limit the rows that enter the relaxation at once.
	lazyPerRound, cutsPerRound = 2000, 60
	// slackness is how far inside its limits a row must be to leave the relaxation.
	slackness = 1e-3
)

// A Loop alternates between an engine and the separators.
type Loop struct {
	Engine Engine
	Pool   *Pool
}

// A Patience says when to stop looking for cuts. The zero Patience looks for none.
type Patience struct {
	// Rounds limits the rounds of cuts, and Stalls those in a row that raise the
	// bound by no more than Gain.
	Rounds, Stalls int
	Gain           float64
}

// Solve adds rows to the node until its solution breaks no lazy row and cuts
// have stopped paying. It removes separated rows that have become slack, and
// leaves the node's warm start at the last solution. The first fixed rows of the
// node are not separated ones, and stay.
func (l Loop) Solve(ctx context.Context, node *Node, fixed int, effort Effort, patience Patience) (Outcome, error) {
	best, trace := Nothing, effort.Trace
	if trace != nil {
		traced := math.Inf(-1)
		effort.Trace = func(iteration int, value float64) {
			if value > traced {
				traced = value
				trace(best.Iterations+iteration, value)
			}
		}
	}
	for rounds, stalls, lastCut := 0, 0, math.Inf(-1); ; {
		outcome, err := l.Engine.Solve(ctx, *node, effort)
		if err != nil {
			return Outcome{}, err
		}
		rose := outcome.Value > best.Value+tolerance*max(1, math.Abs(outcome.Value))
		best.Raise(outcome.Bound)
		best.Iterations, best.Converged = best.Iterations+outcome.Iterations, outcome.Converged
		if outcome.Bound = best; outcome.Warm != nil {
			node.Warm = outcome.Warm
		}
		if trace != nil && best.Safe < model.Infinity {
			effort.Trace(0, best.Value)
		}
		if outcome.Values == nil || best.Safe >= effort.Cutoff {
			return outcome, nil
		}
		rows, err := l.Pool.Lazy(ctx, outcome.Values, node.Rows)
		rows = rows[:min(len(rows), lazyPerRound)]
		if err == nil && len(rows) == 0 && rounds < patience.Rounds {
			if stalls++; best.Value > lastCut+patience.Gain {
				stalls = 0
			}
			if rounds, lastCut = rounds+1, best.Value; stalls < patience.Stalls {
				rows, err = l.Pool.Cuts(ctx, outcome.Values, node.Rows)
				rows = rows[:min(len(rows), cutsPerRound)]
			}
		}
		if ctx.Err() != nil {
			outcome.Converged, outcome.Values = false, nil
			return outcome, nil //nolint:nilerr // an ended context is a status
		} else if err != nil {
			return Outcome{}, err
		}
		if rose || len(rows) == 0 { // at a standstill, rows that left could return for ever
			node.Rows = withoutSlack(node.Rows, fixed, outcome)
		}
		if len(rows) == 0 {
			return outcome, nil
		}
		node.Rows = slices.Concat(node.Rows, rows)
	}
}

func withoutSlack(rows []*mip.Row, fixed int, outcome Outcome) []*mip.Row {
	kept, slack := slices.Clone(rows[:fixed]), slackness
	if outcome.Rough {
		slack += Roughness
	}
	for _, row := range rows[fixed:] {
		if row.Violation(outcome.Values) > -slack {
			kept = append(kept, row)
		}
	}
	return kept
}
