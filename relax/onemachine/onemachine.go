// Package onemachine holds the one-machine bounds of Abdul-Razaq 1987, chapters
// 5 and 6: [Linear], [Exponential], [FisherTree] and [StateSpace].
//
// Each bound returns a warm start. Given one, with [relax.Hint.Prune], it does
// only the little work that suits a search node.
package onemachine

import (
	"cmp"
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// hasTardiness requires an instance that [tardiness.Relax] can relax.
var hasTardiness = (problem.ConvexCosts | problem.OneMachine).Check

// A relaxed instance is a pure weighted tardiness problem.
type relaxed struct{ tardiness.Problem }

// A ranking is the position of each job of the root instance in a good sequence.
type ranking []int

// guide returns a good sequence of all the jobs: the incumbent's, else the
// parent's, else a heuristic's. It also returns the ranking for the children.
func (t *relaxed) guide(ctx context.Context, hint relax.Hint, parent ranking) ([]int, ranking) {
	if hint.Incumbent == nil && parent != nil {
		sequence := make([]int, len(t.Jobs))
		for j := range sequence {
			if root := hint.Root(j); root < len(parent) {
				sequence[j] = parent[root] * model.MaxJobs
			}
			sequence[j] += j
		}
		slices.Sort(sequence) // packed keys sort several times faster than a comparison function
		for i := range sequence {
			sequence[i] %= model.MaxJobs
		}
		return sequence, parent
	}
	var sequence []int
	if hint.Incumbent == nil {
		sequence = t.InitialSequence(ctx, t.Graph(ctx))
	} else {
		ends := make([]int64, len(t.Jobs))
		for _, task := range hint.Incumbent.Tasks {
			if task.Job >= 0 && task.Job < len(ends) {
				ends[task.Job] = task.End
			}
		}
		sequence = container.Identity(len(ends))
		slices.SortStableFunc(sequence, func(i, j int) int { return cmp.Compare(ends[i], ends[j]) })
	}
	ranks := make(ranking, hint.RootSize(len(sequence)))
	for position, j := range sequence {
		ranks[hint.Root(j)] = position
	}
	return sequence, ranks
}
