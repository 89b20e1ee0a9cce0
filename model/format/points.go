package format

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// A moment is a point in time as a cell gives it.
type moment struct {
	// value is in the user's unit for a number, and otherwise in seconds of wall-clock time.
	value    ratio.Ratio
	style    pointStyle
	wholeDay bool // a date with no time of day
}

// readMoments reads columns of points in time together, since any one date may
// show the order of day and month for all. An absent cell has no value.
func (s *source) readMoments(columns []*column, units *Units) ([][]moment, error) {
	stamps := make([][]notation.Stamp, len(columns))
	moments := make([][]moment, len(columns))
	for k, c := range columns {
		moments[k] = make([]moment, len(c.cells))
		for i, cell := range c.cells {
			if absent, err := s.absent(c, i); err != nil {
				return nil, err
			} else if absent {
				continue
			}
			stamp, err := notation.ParseStamp(cell.Text)
			switch {
			case errors.Is(err, notation.ErrNotDate), c.Colon == notation.Minute, c.Colon == notation.Day:
				moments[k][i].value, err = s.inUnit(c, i, units.unit)
				if err != nil && strings.HasSuffix(err.Error(), notation.ErrNotNumber.Error()) {
					err = c.fault(i, "%s is neither a number nor a date such as 2026-01-31 08:00", quote(cell.Text))
				}
			case err != nil:
				err = c.fault(i, "%s %v", quote(cell.Text), err)
			case stamp.Orders&s.orders == 0:
				err = c.fault(i, "%s has day and month in another order than the dates before it, or than --date-order says", quote(cell.Text))
			default:
				if s.orders &= stamp.Orders; stamps[k] == nil {
					stamps[k] = make([]notation.Stamp, len(c.cells))
				}
				stamps[k][i] = stamp
				if stamp.Zoned && !units.zone.Set {
					units.zone = model.Some(stamp.Offset)
					s.note("Times are given at the offset from UTC of %s.", quote(cell.Text))
				}
			}
			if err != nil {
				return nil, err
			}
		}
	}
	for k, c := range columns {
		s.checkHalfConverted(c, stamps[k])
		for i, stamp := range stamps[k] {
			if stamp.Orders == 0 {
				continue
			}
			if moments[k][i] = s.momentOf(stamp, units.zone.Value); !moments[k][i].value.Valid() {
				choices := "dmy or mdy"
				if s.orders&notation.YearFirst != 0 {
					choices = "dmy, mdy or ymd"
				}
				return nil, c.fault(i, "%s could have day and month either way: give --date-order %s", quote(c.cells[i].Text), choices)
			}
		}
	}
	return moments, nil
}

// checkHalfConverted notices the trace of a spreadsheet that opened dates in the
// wrong order: it swaps day and month where it can, and leaves the rest as text.
func (s *source) checkHalfConverted(c *column, stamps []notation.Stamp) {
	text, converted := -1, false
	for i := 0; s.sheet != "" && i < len(stamps); i++ {
		day, err := time.Parse(time.DateOnly, c.cells[i].Text[:min(len(time.DateOnly), len(c.cells[i].Text))])
		switch {
		case err == nil && day.Day() > 12:
			return
		case err == nil:
			converted = true
		case stamps[i].Orders == notation.DayFirst || stamps[i].Orders == notation.MonthFirst:
			text = i
		}
	}
	if converted && text >= 0 {
		s.warn("%s mixes date cells with text such as %s; check that the spreadsheet has not swapped their days and months.",
			quote(c.Text), quote(c.cells[text].Text))
	}
}

func (s *source) momentOf(stamp notation.Stamp, zone int64) moment {
	m := moment{value: stamp.Seconds(s.orders), style: asClock, wholeDay: !stamp.HasTime}
	if !m.value.Valid() && stamp.Dotted {
		m.value = stamp.Seconds(notation.DayFirst)
		s.note("Read dates with dots as day.month.year; --date-order mdy says otherwise.")
	}
	if stamp.HasDate {
		m.style = asDates
	}
	if stamp.Zoned {
		m.value = m.value.Add(ratio.Int(zone - stamp.Offset))
	}
	return m
}

// looksSerial reports whether a number is a workbook's day number for 1982 to 2119.
func (m moment) looksSerial() bool {
	return m.style == asNumbers && 30_000 <= m.value.Float() && m.value.Float() < 80_000
}

// fromSerials turns the numbers of a column into the dates that a workbook means by them.
func fromSerials(c *column, moments []moment) error {
	const lastSerial = 2_958_465
	wholeDays := !slices.ContainsFunc(moments, func(m moment) bool { return m.style == asNumbers && m.value.Den > 1 })
	for i, m := range moments {
		if m.style != asNumbers || !m.value.Valid() {
			continue
		}
		if m.value.Float() < 1 || m.value.Float() > lastSerial {
			return c.fault(i, "%s is no day number of a workbook", quote(c.cells[i].Text))
		}
		moments[i] = moment{value: ratio.Int(grid.SerialSeconds(m.value.Float())), style: asDates, wholeDay: wholeDays}
	}
	return nil
}

// A timeline is every point in time of a draft: the table's columns, then the
// machines' ready times, the origin if the user gave one, and the shop's points.
type timeline struct {
	*draft
	columns []*column
	moments [][]moment
	inTable int   // how many columns are the table's
	dueTime int64 // in seconds since midnight
}

// readPoints reads releases, due dates, deadlines and ready times, and counts them from the origin.
func (d *draft) readPoints() error {
	t := timeline{draft: d, columns: d.present(pointFields)}
	t.inTable = len(t.columns)
	if d.options.Available != "" {
		d.available = flagColumn("--available", splitFlag(d.options.Available)...)
	}
	if err := t.readDueTime(); err != nil {
		return err
	}
	origin := flagColumn("--origin")
	if d.options.Origin != "" {
		origin = flagColumn("--origin", d.options.Origin)
	}
	t.columns = slices.Concat(t.columns, []*column{cmp.Or(d.available, flagColumn("--available")), origin}, d.shop.points)
	var err error
	if t.moments, err = d.readMoments(t.columns, &d.units); err != nil {
		return err
	}
	for _, step := range []func() error{t.readCompactDates, t.readSerials, t.chooseStyle, t.chooseOrigin} {
		if err := step(); err != nil {
			return err
		}
	}
	for k, c := range t.columns[:t.inTable] {
		if d.values[c.Field], err = t.sinceOrigin(k); err != nil {
			return err
		}
	}
	for k, c := range d.shop.points {
		if c.values, err = t.sinceOrigin(t.inTable + 2 + k); err != nil {
			return err
		}
	}
	t.checkMidnight()
	d.ready, err = t.sinceOrigin(t.inTable)
	d.ready = mapped(d.ready, func(ready ratio.Ratio) ratio.Ratio { return ready.Or(ratio.Int(0)) })
	return err
}

// splitFlag cuts a list at its semicolons, or else at its commas.
func splitFlag(text string) []string {
	if strings.Contains(text, ";") {
		return strings.Split(text, ";")
	}
	return strings.Split(text, ",")
}

func (t *timeline) readDueTime() error {
	var ok bool
	if t.dueTime, ok = notation.ParseClock(cmp.Or(t.options.DueTime, "24:00")); !ok {
		return errors.New("--due-time is " + quote(t.options.DueTime) + ": write a time of day such as 17:00")
	}
	return nil
}

// checkMidnight warns of a night shift written in times of day.
func (t *timeline) checkMidnight() {
	if t.units.style != asClock {
		return
	}
	for _, c := range t.present([]field{due, deadline}) {
		if j := slices.IndexFunc(t.values[c.Field], func(value ratio.Ratio) bool { return value.Num < 0 }); j >= 0 {
			t.warn("%s in %s is before time starts; if it is on the next day, add 24 hours, as in 26:00.", quote(c.cells[j].Text), place(c.cells[j]))
		}
	}
}

// readCompactDates keeps a column of dates such as 20260131 from passing for numbers.
func (t *timeline) readCompactDates() error {
	for k, c := range t.columns[:t.inTable] {
		if t.options.DateOrder == noSerialDates || t.units.unit.Name == "" && !strings.Contains(layout.KeyOf(c.Text), "date") {
			continue
		}
		dates, first := slices.Clone(t.moments[k]), -1
		for i, m := range dates {
			if !m.value.Valid() {
				continue
			}
			date, err := time.Parse("20060102", c.cells[i].Text)
			if isDate := err == nil && 1990 <= date.Year() && date.Year() < 2100; !isDate {
				first = -1
				break
			}
			if dates[i] = (moment{value: ratio.Int(date.Unix()), style: asDates, wholeDay: true}); first < 0 {
				first = i
			}
		}
		if first >= 0 && t.options.DateOrder != "ymd" {
			return c.fault(first, "%s may be a date: give --date-order ymd if so, or else --date-order none", quote(c.cells[first].Text))
		} else if first >= 0 {
			t.moments[k] = dates
		}
	}
	return nil
}

// readSerials decides for each column whether its numbers are dates that lost their format.
func (t *timeline) readSerials() error {
	var work float64
	for _, length := range t.values[processing] {
		work += length.Float()
	}
	dated := slices.ContainsFunc(t.moments, func(moments []moment) bool {
		return slices.ContainsFunc(moments, func(m moment) bool { return m.style == asDates })
	})
	unit := t.units.unit
	for k, c := range t.columns[:t.inTable] {
		first := slices.IndexFunc(t.moments[k], moment.looksSerial)
		others := slices.ContainsFunc(t.moments[k], func(m moment) bool { return m.value.Valid() && m.style == asNumbers && !m.looksSerial() })
		suspect := first >= 0 && !others && c.Unit.Name == "" && t.options.DateOrder != noSerialDates && !t.verbatim && t.headed
		farOff := suspect && t.moments[k][first].value.Float() > 10*work
		switch {
		case t.options.DateOrder == serialDates:
		case suspect && (dated || farOff) && unit.Seconds >= notation.Hour.Seconds:
			t.warn("Read numbers such as %s as a workbook's dates; --date-order none keeps them numbers.", c.cells[first].Text)
		case suspect && (dated || farOff && (unit == notation.Minute || strings.Contains(layout.KeyOf(c.Text), "date"))):
			return c.fault(first, "%s may be a workbook's number for a date: give --date-order serial (and --unit) if so, or else --date-order none",
				quote(c.cells[first].Text))
		default:
			continue
		}
		if err := fromSerials(c, t.moments[k]); err != nil {
			return err
		}
		dated = true
	}
	for k, c := range t.columns {
		if c.home != nil && k >= t.inTable && dated && t.options.DateOrder != noSerialDates && slices.ContainsFunc(t.moments[k], moment.looksSerial) {
			if err := fromSerials(c, t.moments[k]); err != nil {
				return err
			}
		}
	}
	return nil
}

// chooseStyle finds whether points are numbers, dates or times of day. Numbers
// go with the others only in a column of their own and with a stated origin.
func (t *timeline) chooseStyle() error {
	var example string
	for k, c := range t.columns {
		if i := slices.IndexFunc(t.moments[k], func(m moment) bool { return m.style != asNumbers }); i >= 0 {
			t.units.style, example = t.moments[k][i].style, c.cells[i].Text
			if t.units.unit.Seconds == 0 {
				return c.fault(i, "%s is a date or time, so the processing times need a unit of fixed length: "+
					`give --unit s, min, h or d, or put it in the header, as in "processing (h)"`, quote(example))
			}
			break
		}
	}
	for k, c := range t.columns {
		mixed := slices.ContainsFunc(t.moments[k], func(m moment) bool { return m.style != asNumbers })
		for i, m := range t.moments[k] {
			switch {
			case k == t.inTable+1 && m.style == asNumbers:
				return c.fault(i, "%s is not a date such as 2026-01-31 08:00", quote(c.cells[i].Text))
			case !m.value.Valid() || m.style == t.units.style || m.style == asNumbers && k == t.inTable:
			case m.style != asNumbers || mixed:
				return c.fault(i, "%s is another kind of time than %s: write both as dates, or both as numbers", quote(c.cells[i].Text), quote(example))
			case t.options.Origin == "":
				return c.fault(i, "%s is a number but %s is not: give --origin, the date from which numbers count", quote(c.cells[i].Text), quote(example))
			}
		}
	}
	return nil
}

// sinceOrigin returns the k-th column in the user's unit.
func (t *timeline) sinceOrigin(k int) ([]ratio.Ratio, error) {
	c := t.columns[k]
	closes := c.Field == due || c.Field == deadline
	values := make([]ratio.Ratio, len(c.cells))
	midnights := 0
	for i, m := range t.moments[k] {
		switch {
		case m.wholeDay && c.endsDay:
			m.value = m.value.Add(ratio.Int(notation.Day.Seconds))
		case m.wholeDay && closes:
			m.value = m.value.Add(ratio.Int(t.dueTime))
			t.note("A due date or deadline with no time of day means %s.", cmp.Or(t.options.DueTime, "the end of that day; --due-time sets an hour"))
		case m.style == asDates && closes && m.value.Whole() && m.value.Num%notation.Day.Seconds == 0:
			midnights++
		}
		switch values[i] = t.units.since(m); {
		case !values[i].Valid() && m.value.Valid():
			return nil, c.fault(i, "%s %v", quote(c.cells[i].Text), notation.ErrRange)
		case k > t.inTable: // the shop's readers know what a point before the origin means
		case values[i].Num < 0 && !closes && m.style == asNumbers:
			return nil, c.fault(i, "%s is negative", quote(c.cells[i].Text))
		case values[i].Num < 0 && !closes:
			values[i] = ratio.Int(0)
			t.note("What is ready before time starts waits until then.")
		}
	}
	if midnights > 1 && midnights == len(values) {
		t.warn("Every time in %s is 00:00, the start of its day; a date with no time would mean the end.", quote(c.Text))
	}
	return values, nil
}

// since returns the time from the origin to a moment, in the user's unit.
func (u Units) since(m moment) ratio.Ratio {
	if m.style == asNumbers {
		return m.value
	}
	return m.value.Sub(ratio.Int(u.origin)).Div(ratio.Int(u.unit.Seconds))
}
