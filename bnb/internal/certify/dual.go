package certify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/certificate"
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
	step    certificate.Step // at the last evaluation
	best    certificate.Step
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
		c.best = certificate.Step{Rule: c.step.Rule, Args: slices.Clone(c.step.Args)}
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

// solvePrices maximises the bound of the prices on time, which then keeps most edges out of the first network.
func (a *attempt) solvePrices(n *node) error {
	if n.Refuted() {
		return nil
	}
	span := a.span()
	count := min(int64(min(a.Tuning.Intervals, 2*len(a.inst.Jobs))), span)
	width := (span + count - 1) / count
	capacity := make([]float64, (span+width-1)/width)
	occupy := func(load []float64, from, to int64, weight float64) {
		for i := from / width; i < int64(len(load)) && i*width < to; i++ {
			load[i] += weight * float64(min(to, (i+1)*width)-max(from, i*width))
		}
	}
	for k := range a.inst.MachineCount() {
		occupy(capacity, a.inst.Ready(k), model.Infinity, -1)
	}
	c := &ascent{attempt: a, node: n, effort: a.Tuning.Prices, step: certificate.Step{Rule: certificate.Prices, Args: make([]int64, 1+len(capacity))}}
	c.step.Args[0] = width
	problem := dual.Problem{Start: a.firstPrices(width, len(capacity)), Target: a.target, Scale: slices.Repeat([]float64{1}, len(capacity))}
	for k := len(capacity); k > 0; k -= 4 { // all time before some moment grows dearer together
		problem.Valleys = append(problem.Valleys, append(slices.Repeat([]float64{1}, k), make([]float64, len(capacity)-k)...))
	}
	// Bounds on the prices would rule out those valleys. A negative price counts as 0, at a penalty that leads back.
	clipped := make([]float64, len(capacity))
	problem.Evaluate = func(prices, subgradient []float64) float64 {
		for i, price := range prices {
			clipped[i] = max(0, price)
		}
		value := c.try(clipped)
		copy(subgradient, capacity)
		for _, task := range c.relaxed.Tasks {
			occupy(subgradient, task.Start, task.End, 1)
		}
		for i, price := range prices {
			if price < 0 {
				subgradient[i] = max(subgradient[i], 0)
				value += price * subgradient[i]
			}
		}
		return value
	}
	result := dual.Maximise(a.ctx, problem, dual.Settings{
		Optimiser: dual.Bundle{}, MaxIterations: c.effort.Iterations,
		Observe: func(_ int, value float64, improved bool) bool { return c.observe(value, improved) },
	})
	if !a.feasibility {
		a.prices = result.Multipliers
	}
	c.commit()
	return c.err
}

// span returns the time up to which the machines are likely to be in demand.
func (a *attempt) span() int64 {
	if a.inst.Objective == model.ParallelMakespan && a.proof.Bound != model.Infinity {
		return max(1, a.proof.Bound-1)
	}
	if a.Schedule == nil {
		return max(1, a.inst.Horizon())
	}
	last := int64(1)
	for _, task := range a.Schedule.Tasks {
		last = max(last, task.End)
	}
	if a.inst.MachineCount() == 1 && a.inst.Regular() {
		return last
	}
	return last + a.lengths.Work()/int64(len(a.inst.Jobs))
}

// firstPrices prices each interval at what the schedule would lose if the jobs after it, up to
// the next idle time, were delayed by one unit.
func (a *attempt) firstPrices(width int64, count int) []float64 {
	if len(a.prices) == count && !a.feasibility {
		return a.prices
	}
	prices := make([]float64, count)
	if a.Schedule == nil || a.feasibility {
		return prices
	}
	schedule := a.Schedule.Clone()
	schedule.Sort()
	var loss float64
	for i, task := range slices.Backward(schedule.Tasks) {
		if i+1 == len(schedule.Tasks) || schedule.Tasks[i+1].Machine != task.Machine || schedule.Tasks[i+1].Start > task.End {
			loss = 0
		}
		own := float64(a.inst.Cost(task.Job, task.End) - a.inst.Cost(task.Job, max(task.Start, task.End-1)))
		for k := task.Start / width; k < int64(count) && k*width < task.End; k++ {
			overlap := float64(min(task.End, (k+1)*width) - max(task.Start, k*width))
			prices[k] += max(0, loss+own/2) * overlap / float64(width) / float64(a.inst.MachineCount())
		}
		loss += own
	}
	return prices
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
	c.step = certificate.Step{Rule: certificate.Fix, Args: n.Multipliers()}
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
