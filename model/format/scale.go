package format

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// applyResolution rounds every time in the direction that keeps a plan for the
// rounded jobs workable for the true ones.
func (d *draft) applyResolution() error {
	if d.options.Resolution == "" {
		return nil
	}
	flag := flagColumn("--resolution", d.options.Resolution)
	step, err := d.inUnit(flag, 0, d.units.unit)
	if err != nil {
		return err
	}
	if step.Num <= 0 {
		return flag.fault(0, "%s is not positive", quote(d.options.Resolution))
	}
	rounded := 0
	round := func(values []ratio.Ratio, up bool) {
		for i, value := range values {
			if values[i] = value.Snap(step, up); values[i] != value {
				rounded++
			}
			if value.Valid() && !values[i].Valid() {
				err = flag.fault(0, "%s is too fine for times of this size", quote(d.options.Resolution))
			}
		}
	}
	for _, f := range timeFields {
		round(d.values[f], f != due && f != deadline)
	}
	round(d.ready, true)
	for i, down := range d.shop.roundsDown {
		round(d.shop.times[i:i+1], !down)
	}
	if d.rounded = rounded > 0; d.rounded {
		d.unusedConstraint("Rounded %d of the times to multiples of %s, due dates and deadlines down and the others up. "+
			"Costs, bounds and proofs are for the rounded times.", rounded, d.options.Resolution)
	}
	return err
}

// scale fills in the instance's integers and validates it.
func (d *draft) scale(inst *model.Instance) error {
	d.chooseTick()
	if err := d.scaleTimes(inst); err != nil {
		return err
	}
	if err := d.scaleCosts(inst); err != nil {
		return err
	}
	if err := d.scaleShop(inst); err != nil {
		return err
	}
	if err := inst.Validate(); err != nil {
		return d.explain(inst, err)
	}
	if err := d.applyNow(inst); err != nil {
		return d.explain(inst, err)
	}
	if err := d.postponeMissingDueDates(inst); err != nil {
		return d.explain(inst, err)
	}
	// The work of most methods grows with the ticks that a job lasts.
	const manyTicks = 5000
	if d.isFine() && !d.rounded && inst.Work() > manyTicks*int64(d.size) {
		d.warn("%s, which makes the horizon %d steps long and proofs slow; %s.", d.precision(), inst.Horizon(), d.coarser())
	}
	return nil
}

// chooseTick finds the longest step of which all times are multiples. Whole
// numbers stay as they are, so that models and bounds are those of the papers.
func (d *draft) chooseTick() {
	tick := ratio.Int(0)
	for _, f := range timeFields {
		tick = commonStep(tick, d.values[f])
	}
	tick = commonStep(commonStep(tick, d.ready), d.shop.times)
	switch {
	case tick == ratio.Int(0):
		tick = one
	case tick.Whole() && d.units.style == asNumbers && d.options.Resolution == "":
		tick = one
	}
	d.units.tick = tick
}

// commonStep returns the greatest common divisor of step and the values present.
func commonStep(step ratio.Ratio, values []ratio.Ratio) ratio.Ratio {
	for _, value := range values {
		if value.Valid() {
			step = step.GCD(value)
		}
	}
	return step
}

func (d *draft) scaleTimes(inst *model.Instance) error {
	for _, c := range d.present(timeFields) {
		if j := store(inst, c.Field, d.values[c.Field], d.units.tick, model.MaxTime); j >= 0 {
			if d.isFine() && math.Abs(d.values[c.Field][j].Float()) <= float64(model.MaxTime) {
				return d.tooFine("the times")
			}
			return c.fault(j, "%s is beyond the limit of %d", quote(c.cells[j].Text), model.MaxTime)
		}
	}
	for i, value := range d.ready {
		ticks := value.Div(d.units.tick)
		if !ticks.Valid() {
			return d.available.fault(i, "%s is too large or too precise", quote(d.available.cells[i].Text))
		}
		inst.Available = append(inst.Available, ticks.Num)
	}
	return nil
}

// store sets a field of every job to its value in steps. It returns the first
// job for which that passes the limit, or -1.
func store(inst *model.Instance, f field, values []ratio.Ratio, step ratio.Ratio, limit int64) int {
	for j, value := range values {
		if !value.Valid() {
			continue
		}
		steps := value.Div(step)
		if !steps.Valid() || max(steps.Num, -steps.Num) > limit {
			return j
		}
		number, set := f.in(&inst.Jobs[j])
		if *number = steps.Num; set != nil {
			*set = true
		}
	}
	return -1
}

// weightedForms are the objectives that equal weights make of unweighted ones.
var weightedForms = map[model.Objective]model.Objective{
	model.Completion: model.WeightedCompletion, model.Tardiness: model.WeightedTardiness, model.LateJobs: model.WeightedLateJobs,
}

// pricesTime reports whether an objective's costs are proportional to time.
func pricesTime(objective model.Objective) bool {
	return objective != model.LateJobs && objective != model.WeightedLateJobs
}

// scaleCosts finds one step of cost for weights and rejection alike. A weight w
// costs w·tick for each tick, or just w if it prices being late at all.
func (d *draft) scaleCosts(inst *model.Instance) error {
	perWeight := one
	if pricesTime(d.objective) {
		perWeight = d.units.tick
	}
	weightStep := commonStep(commonStep(one, d.values[weight]), d.values[earlinessWeight])
	d.units.cost = commonStep(weightStep.Mul(perWeight), d.values[rejectCost])
	if err := d.priceSetups(inst); err != nil {
		return err
	}
	weightStep = d.units.cost.Div(perWeight)
	if weighted, ok := weightedForms[d.objective]; ok && (weightStep != one || d.interim != nil && !d.objective.UsesDue()) {
		inst.Objective, d.values[weight] = weighted, slices.Repeat([]ratio.Ratio{one}, d.size)
	}
	for j, interim := range d.interim {
		if interim && d.values[weight] != nil {
			d.values[weight][j] = ratio.Int(0)
		}
	}
	for _, f := range []field{weight, earlinessWeight, rejectCost} {
		step := weightStep
		if f == rejectCost {
			step = d.units.cost
		}
		if j := store(inst, f, d.values[f], step, model.MaxCost); j >= 0 {
			if err := d.tooPreciseCosts(); err != nil {
				return err
			}
			c := cmp.Or(d.columns[f], d.columns[rejectCost], d.columns[processing])
			return c.fault(j, "%s is beyond the limit of %d", quote(c.cells[j].Text), model.MaxCost)
		}
	}
	return nil
}

// explain blames the decimals for a horizon or a cost that only they put out of range.
func (d *draft) explain(inst *model.Instance, err error) error {
	var invalid *model.InvalidError
	if errors.As(err, &invalid) {
		switch invalid.Field {
		case "horizon", processing.String():
			if d.isFine() {
				return d.tooFine("the horizon")
			}
		case weight.String():
			if precise := d.tooPreciseCosts(); precise != nil {
				return precise
			}
		}
	}
	return d.locate(inst, err)
}

// tooPreciseCosts blames the most precise cell, if any has decimals.
func (d *draft) tooPreciseCosts() error {
	c, j := d.mostPrecise([]field{weight, earlinessWeight, rejectCost})
	switch {
	case c != nil && d.values[c.Field][j].Den > d.units.tick.Den:
		return c.fault(j, "%s has so many decimals that exact costs would pass the limit of %d: round the column",
			quote(c.cells[j].Text), model.MaxCost)
	case d.isFine():
		return d.tooFine("the costs")
	}
	return nil
}

// isFine reports whether the file's precision has made ticks shorter than its unit.
func (d *draft) isFine() bool { return !d.units.tick.Whole() && d.size > 0 }

// mostPrecise finds the value with the greatest denominator among the fields.
func (d *draft) mostPrecise(fields []field) (found *column, job int) {
	var greatest int64
	for _, c := range d.present(fields) {
		for j, value := range d.values[c.Field] {
			if value.Den > greatest {
				found, job, greatest = c, j, value.Den
			}
		}
	}
	return found, job
}

func (d *draft) tooFine(what string) error {
	c, j := d.mostPrecise(timeFields)
	if c == nil || d.values[c.Field][j].Whole() {
		return fmt.Errorf("its times are so precise that they put %s out of range; %s", what, d.coarser())
	}
	return c.fault(j, "times as precise as %s put %s out of range; %s", quote(c.cells[j].Text), what, d.coarser())
}

func (d *draft) precision() string {
	c, j := d.mostPrecise(timeFields)
	if c == nil || d.values[c.Field][j].Whole() {
		return "Times are as precise as " + d.units.Length(1)
	}
	return fmt.Sprintf("Times are as precise as %s in %s", quote(c.cells[j].Text), place(c.cells[j]))
}

// coarser suggests a resolution that leaves the average job some tens of ticks.
func (d *draft) coarser() string {
	var mean float64
	for _, f := range lengthFields {
		for _, length := range d.values[f] {
			mean += length.Float() / float64(d.size)
		}
	}
	step := math.Pow10(int(math.Floor(math.Log10(max(mean, 1e-9) / 30))))
	return fmt.Sprintf("--resolution %s would round them", strconv.FormatFloat(step, 'f', -1, 64))
}
