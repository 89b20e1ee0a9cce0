package format

import (
	"errors"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// splitTicks returns the same problem with each tick cut into parts.
func (p *Problem) splitTicks(parts int64) (*Problem, error) {
	if parts == 1 {
		return p, nil
	}
	fine, inst := *p, *p.Instance
	// Functions that a program supplied count in the old ticks.
	fits := parts > 0 && inst.Objective != model.Custom && len(inst.Constraints) == 0
	time := func(value int64) int64 {
		product := ratio.Int(value).Mul(ratio.Int(parts))
		fits = fits && product.Valid()
		return product.Num
	}
	fine.Instance, fine.Now.Value = &inst, time(p.Now.Value)
	fine.Units.tick, fine.Units.cost = p.Units.tick.Or(one).Div(ratio.Int(parts)), p.Units.cost.Or(one)
	// A price for each tick stays the same number if the step of cost is cut as
	// the tick is. Every cost that does not grow with time then counts more steps.
	lumpSum := func(cost int64) int64 { return cost }
	if pricesTime(inst.Objective) || inst.SetupWeight.Value != 0 {
		lumpSum, fine.Units.cost = time, fine.Units.cost.Div(ratio.Int(parts))
	}
	inst.Jobs, inst.Available = slices.Clone(inst.Jobs), mapped(inst.Available, time)
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		for _, value := range []*int64{&job.Processing, &job.Transport, &job.ProcessingB, &job.Release, &job.Due, &job.Deadline.Value} {
			*value = time(*value)
		}
		job.RejectCost.Value = lumpSum(job.RejectCost.Value)
		if !pricesTime(inst.Objective) && inst.SetupWeight.Value != 0 {
			inst.Objective, job.Weight = model.WeightedLateJobs, lumpSum(p.Instance.Weight(j))
		}
	}
	mapShopTimes(&inst, time, lumpSum)
	if !fits || !fine.Units.tick.Valid() || !fine.Units.cost.Valid() || inst.Validate() != nil {
		return nil, errors.New("has times too precise to check exactly: round them to multiples of " + p.Units.Length(1))
	}
	return &fine, nil
}
