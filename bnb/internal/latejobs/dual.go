package latejobs

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// maxBundleSize is the most multipliers for which the bundle method's steps pay.
const maxBundleSize = 300

const (
	// perturbation is the most by which a node lowers an inherited multiplier, as a share of it.
	perturbation = 0.1
	// The ascent has stalled once a period of patience closes less than leastGain of the gap, or leastRise.
	leastGain, leastRise = 0.05, 1e-3
)

// A nodeDual is the Lagrangian dual of one node, over the multipliers of the jobs with a slot.
type nodeDual struct {
	space       *treeSpace
	node        *node
	open, index []int // the job of each multiplier, and the reverse
	history     [][]use
	bound       int64
}

// solveDual improves the node's multipliers, sets the usage and returns the bound.
func (s *treeSpace) solveDual(n *node) int64 {
	c := nodeDual{space: s, node: n, index: slices.Repeat([]int{-1}, len(s.jobs))}
	problem := dual.Problem{Target: float64(s.cutoff()), Evaluate: c.evaluate}
	for _, slot := range n.slots {
		if c.index[slot.job] < 0 {
			c.index[slot.job], c.open = len(c.open), append(c.open, slot.job)
			problem.Start = append(problem.Start, n.multipliers[slot.job])
		}
	}
	for i, skip := range n.skip {
		if c.index[i] < 0 {
			n.multipliers[i] = float64(skip)
			if skip == model.Infinity {
				return model.Infinity
			}
		}
	}
	inherited := slices.Clone(problem.Start)
	value := c.evaluate(inherited, make([]float64, len(inherited)))
	c.history = nil
	if c.bound >= s.cutoff() {
		return c.bound
	}
	// At the last optimum very many paths tie, and no optimiser finds the way up
	// from there. A large root has not reached its optimum, and just carries on.
	for k := 0; k < len(problem.Start) && (n.depth > 0 || len(c.open) <= maxBundleSize); k++ {
		problem.Start[k] *= 1 - perturbation*math.Mod(float64(k)*math.Phi, 1)
	}
	result := dual.Maximise(s.run.Context(), problem, c.settings())
	if result.Value < value {
		result.Multipliers = inherited
	}
	for k, i := range c.open {
		n.multipliers[i] = result.Multipliers[k]
	}
	s.usage = averageUsage(len(s.jobs), c.history, result.Mix)
	return c.bound
}

func (c *nodeDual) evaluate(x, subgradient []float64) float64 {
	paths, n := c.space.beam.paths, c.node
	for k, i := range c.open {
		n.multipliers[i], subgradient[k] = x[k], 1
	}
	paths.solve(n.multipliers, false)
	uses := paths.uses()
	for _, u := range uses {
		subgradient[c.index[u.job]] -= u.machines
	}
	for k, i := range c.open {
		if skip := float64(n.skip[i]); x[k] > skip || (x[k] == skip && subgradient[k] > 0) {
			subgradient[k]--
		}
	}
	steps := paths.cells + len(paths.earn) + 20*len(n.slots) + 10*len(c.space.jobs)
	c.history = append(c.history, uses)
	if len(x) <= maxBundleSize {
		steps += 10 * len(x) * len(x)
	} else if len(c.history) > recentUses {
		c.history = c.history[1:]
	}
	c.space.steps.Add(-int64(steps))
	if safe := paths.safe(paths.value); safe > c.bound {
		c.bound = safe
		if n.depth == 0 && safe < c.space.worst {
			c.space.run.RaiseBelow(c.space.run.Cutoff(), safe) // slots that cannot beat the incumbent are gone
		}
	}
	return paths.value - paths.margin // so that huge multipliers never look good
}

// settings stop the ascent once the bound prunes or has stalled.
func (c *nodeDual) settings() dual.Settings {
	settings := dual.Settings{Optimiser: dual.Bundle{Tolerance: 1e-5}}
	patience := 20 + 3*len(c.open)
	if len(c.open) > maxBundleSize {
		settings.Optimiser, patience = dual.Volume{}, 200
	}
	var mark float64
	settings.Observe = func(iteration int, best float64, _ bool) bool {
		if iteration%patience == 1 {
			if gap := float64(c.space.cutoff()-1) - best; iteration > 1 && best-mark < max(leastGain*gap, leastRise) {
				return false
			}
			mark = best
		}
		return c.bound < c.space.cutoff() && c.space.steps.Load() > 0
	}
	return settings
}
