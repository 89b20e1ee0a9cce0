package format

import (
	"cmp"
	"errors"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

var errCostsTooPrecise = errors.New("the costs and the weight of set-ups have so many decimals that exact costs would be out of range: round them")

// priceSetups shortens the step of cost until it divides what set-ups cost, and sets their weight.
func (d *draft) priceSetups(inst *model.Instance) error {
	if d.options.SetupWeight != "" {
		d.setupWeight = flagColumn("--setup-weight", d.options.SetupWeight)
	}
	if d.objective.MinMax() || d.objective == model.Makespan {
		if clear(d.shop.costs); d.setupWeight != nil {
			d.warn("The weight of set-ups has no effect under the objective %s.", d.objective)
		}
		return nil
	}
	var perTick ratio.Ratio
	switch {
	case d.setupWeight != nil:
		price, err := d.number(d.setupWeight, 0)
		if err != nil {
			return err
		}
		if perTick = price.Mul(d.units.tick); !perTick.Valid() {
			return errCostsTooPrecise
		}
	case d.objective == model.SetupTime:
		perTick = d.units.tick
	}
	before := d.units.cost
	d.units.cost = commonStep(commonStep(before, d.shop.costs), []ratio.Ratio{perTick})
	steps := perTick.Div(d.units.cost)
	if before.Valid() && (!d.units.cost.Valid() || perTick.Valid() && !steps.Valid()) {
		return errCostsTooPrecise
	}
	if d.setupWeight != nil || steps.Num > 1 {
		inst.SetupWeight = model.Some(steps.Num)
	}
	return nil
}

// scaleShop replaces the references of the [shopDraft] by ticks and steps of cost.
func (d *draft) scaleShop(inst *model.Instance) (err error) {
	inSteps := func(values []ratio.Ratio, step ratio.Ratio, fault func() error) func(int64) int64 {
		return func(reference int64) int64 {
			if reference == 0 || !values[reference-1].Valid() {
				return 0
			}
			steps := values[reference-1].Div(step)
			if !steps.Valid() && err == nil {
				err = fault()
			}
			return steps.Num
		}
	}
	mapShopTimes(inst,
		inSteps(d.shop.times, d.units.tick, func() error { return d.tooFine("the times") }),
		inSteps(d.shop.costs, d.units.cost, func() error { return errCostsTooPrecise }))
	simplifyLengths(inst)
	if d.options.Resolution != "" {
		mendRounded(inst)
	}
	return err
}

// postponeMissingDueDates makes the jobs without a due date never late. They lose
// their weights, and are due at the horizon. Under Lmax they are due later by the
// latest true due date, so that theirs is never the greatest lateness.
func (d *draft) postponeMissingDueDates(inst *model.Instance) error {
	if !slices.Contains(d.values[due], ratio.Ratio{}) {
		return nil
	}
	d.undated = make([]bool, d.size)
	for j, value := range d.values[due] {
		if d.undated[j] = !value.Valid(); d.undated[j] {
			inst.Jobs[j].Weight, inst.Jobs[j].EarlinessWeight = 0, 0
		}
	}
	never := inst.Horizon()
	if inst.Objective == model.MaxLateness {
		never += max(0, slices.MaxFunc(inst.Jobs, func(a, b model.Job) int { return cmp.Compare(a.Due, b.Due) }).Due)
	}
	for j, undated := range d.undated {
		if undated {
			inst.Jobs[j].Due = never
		}
	}
	return inst.Validate()
}
