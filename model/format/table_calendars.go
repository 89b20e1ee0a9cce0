package format

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/ratio"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

const needsOrigin = `the jobs have no dates, unless --origin "2026-01-31 08:00" says when time starts`

// readCalendars arranges for shifts, breaks and the jobs that may not pause.
func (s *tableShop) readCalendars() error {
	may, mayErr := s.findAnswers(shoptable.Pause)
	mayNot, mayNotErr := s.findAnswers(shoptable.NoPause)
	if err := cmp.Or(mayErr, mayNotErr); err != nil {
		return err
	}
	s.take(may, shoptable.Pause)
	s.take(mayNot, shoptable.NoPause)
	s.later(func(inst *model.Instance) error {
		for j := range inst.Jobs {
			inst.Jobs[j].NoPause = isYes(mayNot.text(j)) || !isYes(may.text(j)) && (s.options.NoPause || may.text(j) != "")
		}
		return nil
	})
	var recurring []*sideTable
	for _, t := range s.sides {
		switch {
		case t.unusable != "":
		case t.Kind == shoptable.Shifts && s.options.Shifts != "":
			t.unusable = "--shifts replaces them"
		case t.Kind == shoptable.Shifts, t.Kind == shoptable.Breaks && t.Recurs(), t.Kind == shoptable.Machines && t.HasHours() && s.options.Shifts == "":
			recurring = append(recurring, t)
		case t.Kind == shoptable.Breaks:
			s.readBreaks(t)
		}
	}
	return s.readShifts(recurring)
}

// A rotaRow is one of a table of shifts, or --shifts.
type rotaRow struct {
	shoptable.Rota
	machines *column
	i        int
	name     string
}

func (s *tableShop) readShifts(tables []*sideTable) error {
	var rows []rotaRow
	style := s.style()
	if s.options.Shifts != "" {
		shifts, ok := notation.ParseShifts(s.options.Shifts, notation.EveryDay)
		if rows = append(rows, rotaRow{Rota: shoptable.Rota{Shifts: shifts}}); !ok {
			return fmt.Errorf(`--shifts is %s: write days and hours, such as "Mon-Fri 06:00-22:00; Sat 06:00-14:00"`, quote(s.options.Shifts))
		}
		if style == asNumbers || style == asClock && !rows[0].Daily() {
			return errors.New("does not go with --shifts: " + needsOrigin)
		}
	}
	for _, t := range tables {
		read, err := t.rotaRows()
		switch {
		case style == asNumbers || style == asClock && slices.ContainsFunc(read, func(row rotaRow) bool { return !row.Daily() }):
			if t.Kind == shoptable.Machines {
				s.unusedConstraint("The plan takes no account of the hours in %s: %s.", t.page, needsOrigin)
			} else {
				t.unusable = needsOrigin
			}
		case err != nil:
			return err
		default:
			if rows = append(rows, read...); !t.Has(shoptable.Days) && t.Across == nil && style == asDates {
				s.warn("No days are named in %s, so its hours hold on all seven.", t.page)
			}
		}
	}
	if rows == nil {
		if s.machines.stated {
			s.machines.table.Demote(shoptable.Shift)
		}
		return nil
	}
	s.later(func(inst *model.Instance) error { return s.buildShifts(inst, rows) })
	return nil
}

func (t *sideTable) rotaRows() (rows []rotaRow, err error) {
	machines, days := t.column(shoptable.Machine), ""
	for i, row := range t.Rows {
		// Days that are given once hold for the shifts below them.
		if cell := t.Cell(row, shoptable.Days); t.Kind == shoptable.Shifts && cell.Text == "" && days != "" {
			cell.Text = days
			at, _ := slices.BinarySearchFunc(row.Cells, cell, func(a, b grid.Cell) int { return cmp.Compare(a.At, b.At) })
			row.Cells = slices.Insert(slices.Clone(row.Cells), at, cell)
		}
		days = t.Cell(row, shoptable.Days).Text
		rota, fault := t.Rota(row)
		if fault != nil {
			return nil, t.page.locate(errorAt(fault.Cell, fault.Header, "%s %s", quote(fault.Text), fault.Cause))
		}
		rows = append(rows, rotaRow{Rota: rota, machines: machines, i: i})
		if t.Kind == shoptable.Shifts {
			rows[i].name = labelKey(t.Cell(row, shoptable.Shift).Text)
		}
	}
	return rows, nil
}

// worked returns the names of the shifts that machine k works, or nil for all.
func (s *tableShop) worked(k int, names *column, rows []rotaRow) (keys []string, err error) {
	if names == nil || s.options.Shifts != "" {
		return nil, nil
	}
	i := s.machines.row[k]
	known := func(name string) bool {
		return slices.ContainsFunc(rows, func(row rotaRow) bool { return row.name == labelKey(name) })
	}
	for _, name := range notation.SplitList(names.text(i), known) {
		if known(name) {
			keys = append(keys, labelKey(name))
		} else if !shoptable.IsAny(name) {
			return nil, names.fault(i, "there is no shift %s", quote(name))
		}
	}
	return keys, nil
}

func (s *tableShop) buildShifts(inst *model.Instance, rows []rotaRow) error {
	if s.units.style == asNumbers { // they only looked like a workbook's dates
		s.unusedConstraint("The plan takes no account of the shifts: %s.", needsOrigin)
		return nil
	}
	details := s.details(inst)
	if len(details)*len(rows) > model.MaxBreaks {
		return fmt.Errorf("has more than the limit of %d shifts on all machines", model.MaxBreaks)
	}
	var names *column
	if s.machines.stated {
		names = s.machines.table.column(shoptable.Shift)
	}
	listed := make([][]int, len(rows))
	for i, row := range rows {
		var err error
		if listed[i], err = s.machines.listed(row.machines, row.i); err != nil {
			return err
		}
	}
	seconds := func(count int64) ratio.Ratio { return ratio.New(count, s.units.unit.Seconds) }
	for k := range details {
		worked, err := s.worked(k, names, rows)
		if err != nil {
			return err
		}
		var rota shoptable.Rota
		for i, row := range rows {
			if (listed[i] == nil || slices.Contains(listed[i], k)) && (worked == nil || row.Shifts == nil || row.name == "" || slices.Contains(worked, row.name)) {
				rota.Add(row.Rota)
			}
		}
		if rota.Shifts == nil {
			if rota.Shifts = []notation.Shift{notation.NewShift(notation.EveryDay, 0, 0)}; slices.ContainsFunc(rows, func(row rotaRow) bool { return row.Shifts != nil }) {
				s.unusedOnce("%s has no shifts, and so works round the clock, like any other that has none.", quote(inst.MachineName(k)))
			}
		}
		details[k].Shifts.Period = s.shop.time(seconds(notation.Week.Seconds))
		for _, stretch := range rota.Working(s.units.origin) {
			details[k].Shifts.Working = append(details[k].Shifts.Working, model.Interval{Start: s.shop.time(seconds(stretch[0])), End: s.shop.timeOrEarlier(seconds(stretch[1]))})
		}
	}
	return nil
}

// withoutMidnight makes a whole day of a date that a workbook shows with the time 00:00.
func withoutMidnight(text string) string {
	for _, midnight := range []string{" 00:00:00", "T00:00:00", " 00:00", " 0:00"} {
		text = strings.TrimSuffix(text, midnight)
	}
	return text
}

// readBreaks takes whole days, times on a day, and times from one point to another.
func (s *tableShop) readBreaks(t *sideTable) {
	dates, lengths, machines := t.column(shoptable.Date), t.column(shoptable.Time), t.column(shoptable.Machine)
	from, to := cmp.Or(t.column(shoptable.From), t.column(shoptable.Date)), cmp.Or(t.column(shoptable.To), t.column(shoptable.Date), t.column(shoptable.From))
	if styleOf(cmp.Or(dates, from).Example) == asDates && s.style() != asDates {
		t.unusable = needsOrigin
		return
	}
	if machines != nil && s.machines.names == nil && s.options.Machines == 0 && !machines.all(func(text string) bool { return shoptable.IsAny(text) || keyOf(text) == "m1" || text == "1" }) {
		t.unusable = "they name machines that no other table has"
		return
	}
	if lengths != nil && lengths.Unit.Name == "" {
		lengths.Unit = notation.ParseUnit(lengths.Text)
	}
	overnight, byLength := make([]bool, len(t.Rows)), make([]bool, len(t.Rows))
	for i := range t.Rows {
		day, start, end := withoutMidnight(dates.text(i)), t.Cell(t.Rows[i], shoptable.From).Text, t.Cell(t.Rows[i], shoptable.To).Text
		onDay := func(text string) string {
			if seconds, ok := notation.ParseClock(text); ok && day != "" {
				return fmt.Sprintf("%s %02d:%02d:%02d", day, seconds/3600, seconds/60%60, seconds%60)
			}
			return text
		}
		if day == "" && shoptable.IsDate(start) && styleOf(end) == asClock { // the end is on the day of the start
			day, _, _ = strings.Cut(strings.Replace(start, "T", " ", 1), " ")
		}
		from.cells[i].Text = cmp.Or(onDay(start), day)
		to.cells[i].Text = cmp.Or(onDay(end), day, withoutMidnight(start))
		overnight[i], byLength[i] = onDay(end) != end, end == "" && lengths.text(i) != ""
	}
	to.endsDay = true
	s.shop.addPoints(from)
	s.shop.addPoints(to)
	s.later(func(inst *model.Instance) error {
		details := s.details(inst)
		if len(details)*len(t.Rows) > model.MaxBreaks && machines == nil {
			return t.page.locate(&Error{Cause: fmt.Sprintf("has more than the limit of %d breaks on all machines", model.MaxBreaks)})
		}
		for i := range t.Rows {
			start, end := from.values[i], to.values[i]
			listed, err := s.machines.listed(machines, i)
			switch {
			case err != nil:
			case byLength[i]:
				end, err = s.length(lengths, i)
				end = start.Add(end)
			case overnight[i] && !start.Less(end):
				end = end.Add(ratio.New(notation.Day.Seconds, s.units.unit.Seconds))
			}
			if err = cmp.Or(err, checkBreak(from, to, i, start, end)); err != nil {
				return err
			}
			s.addBreak(details, listed, start, end)
		}
		return nil
	})
}

func checkBreak(from, to *column, i int, start, end ratio.Ratio) error {
	switch {
	case !start.Valid() || !end.Valid():
		return from.fault(i, "the break has no start")
	case end.Less(start):
		return to.fault(i, "the break from %s to %s ends before it starts", quote(from.text(i)), quote(to.text(i)))
	case end == start && from.text(i) == to.text(i):
		return to.fault(i, "the break from %s has no end", quote(from.text(i)))
	}
	return nil
}

// addBreak stops some machines, or all if none is listed.
func (s *tableShop) addBreak(details []model.Machine, listed []int, start, end ratio.Ratio) {
	if end.Num <= 0 {
		return
	}
	if start.Num < 0 {
		start = ratio.Int(0)
	}
	stop := model.Interval{Start: s.shop.timeOrEarlier(start), End: s.shop.time(end)}
	for _, k := range listed {
		details[k].Breaks = append(details[k].Breaks, stop)
	}
	for k := 0; listed == nil && k < len(details); k++ {
		details[k].Breaks = append(details[k].Breaks, stop)
	}
}
