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
	fine.Instance = &inst
	s := stretcher{factor: parts, fits: parts > 0 && inst.Objective != model.Custom}
	s.times(&inst)
	fine.Units.tick = p.Units.tick.Or(one).Div(ratio.Int(parts))
	// A price for each tick stays the same number if the step of cost is cut as the tick is.
	if fine.Units.cost = p.Units.cost.Or(one); pricesTime(inst.Objective) || inst.SetupWeight.Value != 0 {
		fine.Units.cost = fine.Units.cost.Div(ratio.Int(parts))
		s.lumpSums(&inst)
	}
	if !s.fits || !fine.Units.tick.Valid() || !fine.Units.cost.Valid() || inst.Validate() != nil {
		return nil, errors.New("has times too precise to check exactly: round them to multiples of " + p.Units.Length(1))
	}
	return &fine, nil
}

// A stretcher multiplies numbers of an instance, and notes whether all still fit.
type stretcher struct {
	factor int64
	fits   bool
}

func (s *stretcher) each(values ...*int64) {
	for _, value := range values {
		product := ratio.Int(*value).Mul(ratio.Int(s.factor))
		*value, s.fits = product.Num, s.fits && product.Valid()
	}
}

// changed returns a copy of the items with each one changed.
func changed[T any](items []T, change func(*T)) []T {
	items = slices.Clone(items)
	for i := range items {
		change(&items[i])
	}
	return items
}

// times multiplies every time, in copies of the lists that hold them.
func (s *stretcher) times(inst *model.Instance) {
	interval := func(i *model.Interval) { s.each(&i.Start, &i.End) }
	inst.Available = changed(inst.Available, func(t *int64) { s.each(t) })
	inst.Jobs = changed(inst.Jobs, func(job *model.Job) {
		s.each(&job.Processing, &job.Transport, &job.ProcessingB, &job.Setup)
		s.each(&job.Release, &job.Due, &job.Deadline.Value, &job.PinnedStart.Value)
		job.ProcessingOn = changed(job.ProcessingOn, func(length *model.Optional) { s.each(&length.Value) })
		job.After = changed(job.After, func(before *model.Predecessor) { s.each(&before.Wait) })
	})
	inst.MachineDetails = changed(inst.MachineDetails, func(m *model.Machine) {
		s.each(&m.Shifts.Period)
		m.Breaks, m.Shifts.Working = changed(m.Breaks, interval), changed(m.Shifts.Working, interval)
	})
	inst.Setups = changed(inst.Setups, func(setup *model.Setup) { s.each(&setup.Time) })
	inst.Resources = changed(inst.Resources, func(r *model.Resource) {
		r.Changes = changed(r.Changes, func(change *model.CapacityChange) { s.each(&change.From) })
	})
	s.fits = s.fits && len(inst.Constraints) == 0 // they count in the old ticks
}

// lumpSums multiplies the costs that do not grow with time, in the copies that times made.
func (s *stretcher) lumpSums(inst *model.Instance) {
	for i := range inst.Setups {
		s.each(&inst.Setups[i].Cost)
	}
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		s.each(&job.RejectCost.Value)
		if !pricesTime(inst.Objective) {
			job.Weight = inst.Weight(j)
			s.each(&job.Weight)
		}
	}
	if !pricesTime(inst.Objective) {
		inst.Objective = model.WeightedLateJobs
	}
}
