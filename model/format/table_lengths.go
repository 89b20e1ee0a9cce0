package format

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/ratio"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// A lengthSource holds the columns from which the processing times follow, if no one column gives them all.
type lengthSource struct {
	// derived says that the column for processing only stands in for these.
	derived                 bool
	pieceCount, cycle, rate *column
	// onMachine has a column for each of machineNames: of times, or if marks of yes and no.
	onMachine    []*column
	machineNames []string
	marks        bool
}

func (l *lengthSource) lengthColumns() []*column {
	return slices.DeleteFunc(slices.Concat([]*column{l.pieceCount, l.cycle, l.rate}, l.onMachine), func(c *column) bool { return c == nil })
}

// machineOf returns the machine that a header names, or "".
func (s *tableShop) machineOf(h heading) string {
	listed, mapped := s.mapping[shoptable.Jobs][shoptable.MachineTimes]
	if !mapped {
		return shoptable.MachineOf(h.Text, h.Words, s.machines.byHeader)
	}
	for _, name := range splitFlag(listed) {
		if key := keyOf(name); key != "" && (key == keyOf(h.Text) || key == h.Key()) {
			return grid.Trim(name)
		}
	}
	return ""
}

// chooseLengths finds where the processing times come from.
func (s *tableShop) chooseLengths(body []grid.Line) error {
	for _, f := range []field{machineTime, pieces, pace} {
		s.drop(f)
	}
	if err := s.chooseMachineColumns(body); err != nil || s.isFlowShop() {
		return err
	}
	given := s.columns[processing]
	// A column without any number serves only if nothing else can, so that its first cell is refused by name.
	first := func(role shoptable.Role, needed bool) *column {
		found := s.candidates(role)
		i := slices.IndexFunc(found, func(h heading) bool {
			return slices.ContainsFunc(body, func(line grid.Line) bool { return notation.IsValue(line.Cell(h.At).Text) })
		})
		if i < 0 && (!needed || len(found) == 0) {
			return nil
		}
		return s.peek(found[max(i, 0)])
	}
	amount, cycle, rate := first(shoptable.Quantity, true), first(shoptable.CycleTime, false), first(shoptable.Rate, false)
	if given == nil && cmp.Or(cycle, rate, s.machines.rates) == nil {
		cycle, rate = first(shoptable.CycleTime, true), first(shoptable.Rate, true)
	}
	perPiece := func(c *column) bool { return layout.PerPiece.MatchString(c.Text) }
	switch {
	case amount == nil:
		return nil
	case s.derived:
		if slices.ContainsFunc(s.onMachine, func(c *column) bool { return perPiece(c) || c.Per.Seconds > 0 }) {
			s.pieceCount = s.show(s.take(amount, shoptable.Quantity))
		}
		return nil
	case given != nil && perPiece(given):
		cycle, rate, given = s.peek(given.heading), nil, nil
	case given != nil && !slices.ContainsFunc(body, func(line grid.Line) bool { return line.Cell(given.At).Text == "" && line.Cell(amount.At).Text != "" }):
		return nil
	}
	unit := cmp.Or(cycle, rate, s.machines.rates)
	if unit == nil {
		return nil
	}
	s.pieceCount, s.cycle, s.rate = s.show(s.take(amount, shoptable.Quantity)), s.take(cycle, shoptable.CycleTime), s.take(rate, shoptable.Rate)
	if given == nil {
		s.standIn(amount, unit)
	}
	return nil
}

// standIn makes a column for processing from the cells of one column and the unit of another.
func (s *tableShop) standIn(cells, unit *column) {
	c := &column{heading: cells.heading}
	c.Meaning, c.Unit, c.Colon = meaning{Field: processing, Certainty: layout.Surely}, cmp.Or(unit.Per, unit.Unit), unit.Colon
	if s.options.Unit != "" && s.pieceCount != nil {
		c.Unit = notation.Unit{}
	}
	s.columns[processing], s.rivals[processing], s.derived = c, nil, true
}

// chooseMachineColumns takes the columns that are headed by machines, unless they are those of the flow shop.
func (s *tableShop) chooseMachineColumns(body []grid.Line) error {
	headings := slices.Clone(s.ignored)
	for _, c := range s.present([]field{processingA, processingB}) {
		if c.Certainty != layout.ByOption {
			headings = append(headings, c.heading)
		}
	}
	headings = slices.DeleteFunc(headings, func(h heading) bool { return s.machineOf(h) == "" || s.vocabulary.Ignores(h) })
	slices.SortFunc(headings, func(a, b heading) int { return cmp.Compare(a.At, b.At) })
	if len(headings)*len(body) > maxMachineTimes {
		return fmt.Errorf("has %d jobs on %d unlike machines, but their product has the limit of %d", len(body), len(headings), maxMachineTimes)
	}
	given := s.columns[processing]
	marks := given != nil && !slices.ContainsFunc(body, func(line grid.Line) bool {
		return slices.ContainsFunc(headings, func(h heading) bool { text := line.Cell(h.At).Text; return !isAnswer(text) && text != h.Text })
	})
	stated := s.machines.stated || s.mapping[shoptable.Jobs][shoptable.MachineTimes] != ""
	if len(headings) == 0 || len(headings) == 1 && (given != nil || !stated) || !marks && !stated && s.staysFlowShop(headings) {
		return nil
	}
	for _, h := range headings {
		for _, f := range []field{processingA, processingB} {
			if c := s.columns[f]; c != nil && c.At == h.At {
				s.columns[f] = nil
			}
		}
		s.machineNames = append(s.machineNames, s.machineOf(h))
		s.onMachine = append(s.onMachine, s.take(s.peek(h), shoptable.MachineTimes))
	}
	if s.marks = marks; marks {
		s.tell("A job may run on the machines under which it has a mark.")
		return nil
	}
	if s.drop(processing); len(headings) == 2 {
		s.tell("Each job runs on one of the two machines, and not where its time is empty; --objective Cmax reads a flow shop, in which it runs on both.")
	} else if s.columns[due] == nil && s.columns[weight] == nil && !stated {
		s.unusedConstraint("Each job runs on just one of the %d machines. If it must pass through all, write a row for each step, under Order, Step and Machine.", len(headings))
	} else {
		s.tell("Each job runs on one of the machines, and not where its time is empty.")
	}
	unit := max(0, slices.IndexFunc(s.onMachine, func(c *column) bool { return c.Unit.Name != "" || c.Per.Name != "" }))
	s.standIn(s.onMachine[0], s.onMachine[unit])
	return nil
}

// staysFlowShop reports whether columns that are headed by machines are the two stages of every job.
func (s *tableShop) staysFlowShop(headings []heading) bool {
	objective := s.options.Objective
	switch {
	case len(headings) != 2:
		return false
	case objective != "" && objective != model.Makespan:
		return s.columns[processing] != nil
	case objective == "" && s.columns[transport] == nil && (s.columns[due] != nil || s.columns[weight] != nil):
		return false
	}
	if len(s.present([]field{processing, processingA, processingB})) == 0 { // headed as in "Time on M1"
		for i, f := range []field{processingA, processingB} {
			h := headings[i]
			h.Meaning = meaning{Field: f, Certainty: layout.Surely}
			s.columns[f], s.ignored = &column{heading: h}, slices.DeleteFunc(s.ignored, func(other heading) bool { return other.At == h.At })
		}
	}
	return true
}

// fillLengths gives the columns their cells, now that the rows are known. The
// column that stands in gets cells from which a unit shows.
func (s *tableShop) fillLengths() error {
	for _, c := range s.lengthColumns() {
		c.fill(s.rows)
	}
	for j := 0; s.derived && j < s.size; j++ {
		for _, c := range slices.Backward(append(slices.Clip(s.onMachine), s.cycle)) {
			if c.text(j) != "" && (!s.marks || c == s.cycle) {
				s.columns[processing].cells[j] = c.cells[j]
			}
		}
	}
	return nil
}

// processingOf returns the time of job j at unit speed; if that differs by machine, the shortest.
func (s *tableShop) processingOf(c *column, j int) (ratio.Ratio, error) {
	switch {
	case s.derived && s.onMachine != nil && !s.marks:
		shortest := one // of a job that no machine takes
		for k, found := 0, false; k < len(s.onMachine); k++ {
			length, err := s.timeOn(k, j)
			if err != nil {
				return length, err
			}
			if length.Valid() && (!found || length.Less(shortest)) {
				shortest, found = length, true
			}
		}
		return shortest, nil
	case s.pieceCount == nil || !s.derived && c.cells[j].Text != "":
		if _, err := s.absent(c, j); err != nil {
			return ratio.Ratio{}, err
		}
		return s.inUnit(c, j, s.units.unit)
	case s.cycle.text(j) != "":
		return s.times(j, s.cycle, j, false)
	case s.rate.text(j) != "":
		return s.times(j, s.rate, j, true)
	case s.cycle == nil && s.rate == nil:
		return s.number(s.pieceCount, j) // which each machine's rate divides
	}
	return ratio.Ratio{}, errorAt(cmp.Or(s.cycle, s.rate).cells[j], cmp.Or(s.cycle, s.rate).Text, "the value is missing")
}

// timeOn returns the time of job j in the k-th column of machines, or none if it may not run there.
func (s *tableShop) timeOn(k, j int) (ratio.Ratio, error) {
	c := s.onMachine[k]
	if text := c.text(j); text == "" || isUnbounded(text) || !notation.IsValue(text) && (keyOf(text) == "x" || isAnswer(text) && !isYes(text)) {
		return ratio.Ratio{}, nil
	}
	if s.pieceCount != nil {
		return s.times(j, c, j, c.Per.Seconds > 0)
	}
	return s.length(c, j)
}

// times returns how long the quantity of job j takes at the pace in the i-th cell of a column.
func (s *tableShop) times(j int, pace *column, i int, isRate bool) (ratio.Ratio, error) {
	amount, err := s.number(s.pieceCount, j)
	if err != nil {
		return amount, err
	}
	var each ratio.Ratio
	if isRate {
		each, err = s.timeAtRate(pace, i)
	} else {
		each, err = s.length(pace, i)
	}
	if total := amount.Mul(each); err != nil || total.Valid() {
		return total, err
	}
	return ratio.Ratio{}, s.pieceCount.fault(j, "%s %v", quote(s.pieceCount.cells[j].Text), notation.ErrRange)
}

// timeAtRate returns the time of one piece.
func (s *tableShop) timeAtRate(c *column, i int) (ratio.Ratio, error) {
	rate, err := s.number(c, i)
	unit := s.units.unit
	switch {
	case err != nil:
		return rate, err
	case rate.Num == 0:
		return rate, c.fault(i, "a rate of zero never ends")
	case c.Per.Name == "" || c.Per == unit:
		return one.Div(rate), nil
	case c.Per.Seconds == 0 || unit.Seconds == 0:
		return rate, c.fault(i, "a rate in %s cannot be converted to the unit of the processing times: give --unit", c.Per.Name)
	}
	return ratio.New(c.Per.Seconds, unit.Seconds).Div(rate), nil
}

// finestQuotient is the most steps into which rates and speeds may cut the unit of time.
// Each further prime rate multiplies them, and a dozen would pass any limit.
const finestQuotient = 1_000_000

// roundQuotients rounds up the times that come of division, if no step of use divides them all.
func (s *tableShop) roundQuotients(lists ...[]ratio.Ratio) {
	step := one
	for _, values := range lists {
		step = commonStep(step, values)
	}
	if step.Valid() && step.Den <= finestQuotient || s.options.Resolution != "" {
		return
	}
	step, name := ratio.New(1, 1000), "thousandths"
	if seconds := s.units.unit.Seconds; seconds > 0 {
		step, name = ratio.New(1, seconds), "whole seconds"
	}
	for _, values := range lists {
		for i, value := range values {
			values[i] = value.Snap(step, true)
		}
	}
	s.unusedConstraint("The times that follow from rates and speeds have no common step, and were rounded up to %s. Costs and proofs are for those.", name)
}
