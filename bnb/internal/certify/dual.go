package certify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/proofcheck"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// Fixing costs about four evaluations and a line of the certificate. So it waits for
// fixEvery iterations, and until the gap is down to the share fixShrink.
const fixEvery, fixShrink = 10, 0.7

// A solution of the relaxation gives the dual the plane cost + slope·multipliers.
type solution struct {
	*model.Schedule
	cost  float64
	slope []float64
}

// An ascent is one run of the optimiser on the arguments of a step.
type ascent struct {
	*attempt
	node    *node
	effort  Effort
	step    proofcheck.Step // at the last evaluation
	best    proofcheck.Step
	relaxed model.Schedule
	scaled  int64
	values  []float64
	err     error
}

// try evaluates the step whose last arguments are x, scaled and rounded.
func (c *ascent) try(x []float64) float64 {
	const largest = 1 << 58
	scale, args := float64(c.proof.Scale), c.step.Args[len(c.step.Args)-len(x):]
	for i := range x {
		args[i] = int64(math.Round(max(-largest, min(x[i]*scale, largest))))
	}
	c.spent += int64(c.node.Size())
	var err error
	if c.scaled, err = c.node.Try(c.ctx, c.step, &c.relaxed); err != nil {
		if c.best.Rule == "" { // later it only means that the optimiser has strayed too far
			c.err = err
		}
		return math.NaN()
	}
	if c.scaled == model.Infinity {
		return math.Inf(1)
	}
	return float64(c.scaled) / scale
}

// observe keeps the best step, and reports whether to go on.
func (c *ascent) observe(value float64, improved bool) bool {
	if improved {
		c.best = proofcheck.Step{Rule: c.step.Rule, Args: slices.Clone(c.step.Args)}
		c.note(c.node, c.best, c.scaled)
	}
	c.values = append(c.values, value)
	before := len(c.values) - 1 - c.effort.Patience
	stalled := c.effort.Patience > 0 && before >= 0 && value-c.values[before] < c.effort.Gain*min(c.target-value, 1+math.Abs(value))
	return !stalled && value <= c.target-1
}

// commit takes the best step, unless it has been taken.
func (c *ascent) commit() {
	if steps := c.node.steps; c.err == nil && c.best.Rule != "" && (len(steps) == 0 || !slices.Equal(steps[len(steps)-1].Args, c.best.Args)) {
		c.err = c.apply(c.node, c.best.Rule, c.best.Args...)
	}
}

// solveDual maximises the bound of the shortest paths, and fixes by reduced cost as the gap shrinks.
func (a *attempt) solveDual(n *node, effort Effort) error {
	c := a.climb(n, effort, true)
	c.commit()
	if c.err != nil {
		return c.err
	}
	return a.ctx.Err()
}

// climb sets a node's value and mix. Unless it may fix, it leaves the node's case as it is.
func (a *attempt) climb(n *node, effort Effort, fixes bool) *ascent {
	c := &ascent{attempt: a, node: n, effort: effort}
	if n.Refuted() {
		n.value = a.target
		return c
	}
	c.step = proofcheck.Step{Rule: proofcheck.Fix, Args: n.Multipliers()}
	problem := dual.Problem{Target: a.target, Scale: starts.JobScale(a.lengths), Valleys: starts.Valleys(a.lengths, a.ends)}
	for _, multiplier := range c.step.Args {
		problem.Start = append(problem.Start, float64(multiplier)/float64(a.proof.Scale))
	}
	solutions := slices.Clip(n.known)
	for _, s := range solutions {
		problem.Known = append(problem.Known, dual.Plane{Value: s.cost + floats.Dot(s.slope, problem.Start), Slope: s.slope})
	}
	problem.Evaluate = func(multipliers, subgradient []float64) float64 {
		value := c.try(multipliers)
		for j := range subgradient {
			subgradient[j] = 1
		}
		for _, j := range c.relaxed.Rejected {
			subgradient[j]--
		}
		for _, task := range c.relaxed.Tasks {
			subgradient[task.Job]--
		}
		solutions = append(solutions, solution{c.relaxed.Clone(), value - floats.Dot(subgradient, multipliers), slices.Clone(subgradient)})
		return value
	}
	lastFix, lastGap := 0, math.Inf(1)
	observe := func(iteration int, value float64, improved bool) bool {
		goOn, gap := c.observe(value, improved), a.target-1-value
		if iteration == 1 {
			lastGap = gap
		}
		if fixes && goOn && iteration >= lastFix+fixEvery && gap <= fixShrink*lastGap {
			lastFix, lastGap = iteration, gap
			c.commit()
		}
		return goOn && c.err == nil && !n.Refuted()
	}
	const bytesPerJob = 64 // of a solution; together they may take an eighth of the memory
	iterations := min(effort.Iterations, 1+int(a.Memory/8/bytesPerJob/int64(len(a.inst.Jobs))))
	result := dual.Maximise(a.ctx, problem, dual.Settings{Optimiser: dual.Bundle{}, MaxIterations: iterations, Observe: observe})
	n.value, n.mix, n.skipped = min(result.Value, a.target), nil, container.NewBitSet(len(a.inst.Jobs))
	if len(result.Mix) == 0 && result.Iterations > 0 {
		result.Mix = []dual.Share{{Solution: len(n.known) + result.Iterations - 1, Weight: 1}}
	}
	n.known = nil
	for path, share := range result.Mix {
		n.known = append(n.known, solutions[share.Solution])
		for _, j := range solutions[share.Solution].Rejected {
			n.skipped.Add(j)
		}
		for _, task := range solutions[share.Solution].Tasks {
			n.mix = append(n.mix, visit{task, path, share.Weight})
		}
	}
	return c
}
