package format

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// A shopDraft holds what a file says beyond the numbers of its job table.
//
// The tick is known only once every time has been read. So a reader fills in the
// instance with references, which [shopDraft.time] and [shopDraft.cost] hand
// out, and scaling replaces them. The reference 0 stands for 0.
type shopDraft struct {
	// points are further columns of points in time. They are read together with
	// the job table's, since all share an origin and an order of day and month.
	points []*column
	// now is --now and pins are the fixed starts, both among the points, or nil.
	now, pins *column
	// running marks the jobs that have begun; it may be nil.
	running []bool
	// build fills in the instance once the unit and the points are known.
	build func(inst *model.Instance) error

	times, costs []ratio.Ratio
	roundsDown   []bool // for each time
	setupCells   []placed
}

// A placed cell knows the file and sheet that it is in.
type placed struct {
	*home
	row, column int32
}

// A home is the file and the sheet of a table. The file is empty if it is that
// of the jobs, and both are for a further column of the job table.
type home struct {
	file, sheet string
	// ignore is what --ignore takes to leave the table unread.
	ignore string
}

// locate puts a fault in the home, which may be nil, and names the flag that avoids it.
func (h *home) locate(fault *Error) *Error {
	if h == nil {
		return fault
	}
	if h.file != "" || h.sheet != "" {
		fault.File, fault.Sheet, fault.elsewhere = h.file, h.sheet, true
	}
	fault.Cause += "; --ignore " + strconv.Quote(h.ignore) + " leaves it unread"
	return fault
}

// time returns the reference to a time that --resolution rounds up.
func (s *shopDraft) time(value ratio.Ratio) int64 {
	if value.Num == 0 {
		return 0
	}
	s.times, s.roundsDown = append(s.times, value), append(s.roundsDown, false)
	return int64(len(s.times))
}

// timeOrEarlier returns the reference to a time that --resolution rounds down.
func (s *shopDraft) timeOrEarlier(value ratio.Ratio) int64 {
	reference := s.time(value)
	if reference > 0 {
		s.roundsDown[reference-1] = true
	}
	return reference
}

func (s *shopDraft) cost(value ratio.Ratio) int64 {
	if value.Num == 0 {
		return 0
	}
	s.costs = append(s.costs, value)
	return int64(len(s.costs))
}

// addPoints has a column read along with the job table's points in time.
func (s *shopDraft) addPoints(c *column) *column {
	s.points = append(s.points, c)
	return c
}

func (s *shopDraft) addSetup(inst *model.Instance, setup model.Setup, in *home, cell grid.Cell) error {
	if len(inst.Setups) == model.MaxSetups {
		return fmt.Errorf("has more than the limit of %d set-ups", model.MaxSetups)
	}
	inst.Setups, s.setupCells = append(inst.Setups, setup), append(s.setupCells, placed{in, cell.Row, cell.Column})
	return nil
}

// repeatedSetup finds the place of a pair that is listed for the second time.
func (s *shopDraft) repeatedSetup(inst *model.Instance) (placed, bool) {
	seen := map[model.Setup]bool{}
	for i, setup := range inst.Setups {
		pair := model.Setup{From: setup.From, To: setup.To, Machine: setup.Machine}
		if seen[pair] {
			return s.setupCells[i], true
		}
		seen[pair] = true
	}
	return placed{}, false
}

// maxMachineTimes bounds jobs times machines where jobs differ by machine, since
// each such job holds an entry for every machine.
const maxMachineTimes = 20_000_000

// onNoMachine gives job j an entry for each machine, of which none is set.
func onNoMachine(inst *model.Instance, j int) ([]model.Optional, error) {
	if machines := inst.MachineCount(); len(inst.Jobs)*machines > maxMachineTimes {
		return nil, fmt.Errorf("has %d jobs on %d unlike machines, but their product has the limit of %d", len(inst.Jobs), machines, maxMachineTimes)
	}
	inst.Jobs[j].ProcessingOn = make([]model.Optional, inst.MachineCount())
	return inst.Jobs[j].ProcessingOn, nil
}

// length reads the i-th cell of a column as a time that is not negative.
func (d *draft) length(c *column, i int) (ratio.Ratio, error) {
	if c.cells[i].Text == "" {
		return ratio.Ratio{}, c.fault(i, "the value is missing")
	}
	value, err := d.inUnit(c, i, d.units.unit)
	return value, withinLimit(c, i, value, model.MaxTime, err)
}

// number reads the i-th cell of a column as a cost, a speed or a count.
func (d *draft) number(c *column, i int) (ratio.Ratio, error) {
	if c.cells[i].Text == "" {
		return ratio.Ratio{}, c.fault(i, "the value is missing")
	}
	q, err := d.quantity(c, i)
	if err == nil && q.Unit.Name != "" {
		err = c.fault(i, "%s is a time, where a plain number belongs", quote(c.cells[i].Text))
	}
	return q.Value, withinLimit(c, i, q.Value, model.MaxCost, err)
}

// wholeAmount reads a capacity or a need.
func (d *draft) wholeAmount(c *column, i int) (int64, error) {
	value, err := d.number(c, i)
	if err == nil && !value.Whole() {
		err = c.fault(i, "%s is not a whole number", quote(c.cells[i].Text))
	}
	return value.Num, withinLimit(c, i, value, model.MaxAmount, err)
}

func withinLimit(c *column, i int, value ratio.Ratio, limit int64, err error) error {
	switch {
	case err != nil:
		return err
	case value.Num < 0:
		return c.fault(i, "%s is negative", quote(c.cells[i].Text))
	case value.Float() > float64(limit):
		return c.fault(i, "%s is beyond the limit of %d", quote(c.cells[i].Text), limit)
	}
	return nil
}

// mapShopTimes converts every time and cost that the shop adds to the basic
// problem. The instance must own its Jobs; all other slices are copied.
func mapShopTimes(inst *model.Instance, time, cost func(int64) int64) {
	optional := func(o model.Optional) model.Optional {
		if o.Set {
			o.Value = time(o.Value)
		}
		return o
	}
	interval := func(i model.Interval) model.Interval { return model.Interval{Start: time(i.Start), End: time(i.End)} }
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		job.Setup, job.PinnedStart, job.ProcessingOn = time(job.Setup), optional(job.PinnedStart), mapped(job.ProcessingOn, optional)
		job.After = mapped(job.After, func(p model.Predecessor) model.Predecessor {
			return model.Predecessor{Job: p.Job, Wait: time(p.Wait)}
		})
	}
	inst.MachineDetails = mapped(inst.MachineDetails, func(m model.Machine) model.Machine {
		m.Breaks, m.Shifts = mapped(m.Breaks, interval), model.Shifts{Period: time(m.Shifts.Period), Working: mapped(m.Shifts.Working, interval)}
		return m
	})
	inst.Setups = mapped(inst.Setups, func(s model.Setup) model.Setup {
		s.Time, s.Cost = time(s.Time), cost(s.Cost)
		return s
	})
	inst.Resources = mapped(inst.Resources, func(r model.Resource) model.Resource {
		r.Changes = mapped(r.Changes, func(c model.CapacityChange) model.CapacityChange {
			return model.CapacityChange{From: time(c.From), Capacity: c.Capacity}
		})
		return r
	})
}

func mapped[T any](items []T, convert func(T) T) []T {
	items = slices.Clone(items)
	for i := range items {
		items[i] = convert(items[i])
	}
	return items
}

// simplifyLengths leaves a time for each machine only to the jobs that need one.
// The Processing of those is their shortest time.
func simplifyLengths(inst *model.Instance) {
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		shortest, alike := model.Infinity, true
		for _, length := range job.ProcessingOn {
			shortest, alike = min(shortest, length.Or(model.Infinity)), alike && length == job.ProcessingOn[0]
		}
		if shortest < model.Infinity {
			if job.Processing = shortest; alike {
				job.ProcessingOn = nil
			}
		}
	}
}

// mendRounded removes the shifts and the changes of capacity that rounding has left no time for.
func mendRounded(inst *model.Instance) {
	for k := range inst.MachineDetails {
		shifts := &inst.MachineDetails[k].Shifts
		shifts.Working = slices.DeleteFunc(shifts.Working, func(shift model.Interval) bool { return shift.End <= shift.Start })
	}
	for r := range inst.Resources {
		var kept []model.CapacityChange
		for _, change := range inst.Resources[r].Changes {
			if n := len(kept); n > 0 && kept[n-1].From >= change.From {
				kept[n-1].Capacity = change.Capacity
			} else {
				kept = append(kept, change)
			}
		}
		inst.Resources[r].Changes = kept
	}
}

// addChange appends a change of capacity. Rounding lets a rise come later and a fall sooner.
func (s *shopDraft) addChange(resource *model.Resource, from ratio.Ratio, capacity int64) {
	before, reference := resource.Capacity, s.time
	if n := len(resource.Changes); n > 0 {
		before = resource.Changes[n-1].Capacity
	}
	if capacity < before {
		reference = s.timeOrEarlier
	}
	resource.Changes = append(resource.Changes, model.CapacityChange{From: reference(from), Capacity: capacity})
}
