package certify

import (
	"slices"

	"github.com/takt-solver/takt/internal/proofcheck"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// solvePrices maximises the bound of the prices on time, which then keeps most edges out of the first network.
// Where that is large or out of reach, the intervals are halved while they are longer than a fraction of a job.
func (a *attempt) solvePrices(n *node) error {
	span, jobs := a.span(), int64(len(a.inst.Jobs))
	count := min(int64(a.Tuning.Intervals), 2*jobs)
	width, effort := (span+count-1)/count, a.Tuning.Prices
	if a.prices != nil && !a.feasibility {
		width = a.width
	}
	large := float64(span)*float64(jobs) > a.Tuning.LargeSize
	for ; !n.Refuted(); width, effort = (width+1)/2, a.Tuning.FinePrices {
		if err := a.solvePricesOf(n, span, width, effort); err != nil {
			return err
		}
		if !large || width == 1 || 2*span/width > min(mostIntervals, intervalsPerJob*jobs) {
			break
		}
	}
	return nil
}

// mostIntervals keeps the optimiser's matrices small. More than intervalsPerJob gain next to nothing.
const mostIntervals, intervalsPerJob = 400, 10

func (a *attempt) solvePricesOf(n *node, span, width int64, effort Effort) error {
	capacity := make([]float64, (span+width-1)/width)
	occupy := func(load []float64, from, to int64, weight float64) {
		for i := from / width; i < int64(len(load)) && i*width < to; i++ {
			load[i] += weight * float64(min(to, (i+1)*width)-max(from, i*width))
		}
	}
	for k := range a.inst.MachineCount() {
		occupy(capacity, a.inst.Ready(k), model.Infinity, -1)
	}
	c := &ascent{attempt: a, node: n, effort: effort, step: proofcheck.Step{Rule: proofcheck.Prices, Args: make([]int64, 1+len(capacity))}}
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
		a.prices, a.width = result.Multipliers, width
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

// firstPrices returns the last prices, if any. Otherwise it prices each interval at what the schedule would lose if the jobs after it, up to
// the next idle time, were delayed by one unit.
func (a *attempt) firstPrices(width int64, count int) []float64 {
	prices := make([]float64, count)
	if a.prices != nil && !a.feasibility {
		for i := range prices {
			prices[i] = a.prices[min((int64(i)*width+width/2)/a.width, int64(len(a.prices)-1))]
		}
		return prices
	}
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
