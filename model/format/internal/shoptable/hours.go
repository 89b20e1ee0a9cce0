package shoptable

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
)

// A Rota is working time that recurs each week, less the pauses within it.
type Rota struct{ Shifts, Pauses []notation.Shift }

// Add joins another rota to this one.
func (r *Rota) Add(other Rota) {
	r.Shifts, r.Pauses = append(r.Shifts, other.Shifts...), append(r.Pauses, other.Pauses...)
}

// Daily reports whether all days are alike.
func (r *Rota) Daily() bool {
	return !slices.ContainsFunc(slices.Concat(r.Shifts, r.Pauses), func(s notation.Shift) bool { return s.Days != notation.EveryDay })
}

// Working returns the stretches of work in the week that begins at the origin,
// in order and in seconds since then. The origin counts seconds since 1970.
func (r *Rota) Working(origin int64) (stretches [][2]int64) {
	const firstMonday = 4 // days after 1 January 1970
	type event struct{ at, shifts, pauses int64 }
	week := notation.Week.Seconds
	var events []event
	add := func(list []notation.Shift, shifts, pauses int64) {
		for _, s := range list {
			for day := range 7 {
				if s.Days.Has(day) {
					start := (((firstMonday+int64(day))*notation.Day.Seconds+s.From-origin)%week + week) % week
					end := start + s.To - s.From
					events = append(events, event{start, shifts, pauses}, event{min(end, week), -shifts, -pauses},
						event{0, shifts, pauses}, event{max(0, end-week), -shifts, -pauses})
				}
			}
		}
	}
	add(r.Shifts, 1, 0)
	add(r.Pauses, 0, 1)
	slices.SortFunc(events, func(a, b event) int { return cmp.Compare(a.at, b.at) })
	var open event
	for _, e := range events {
		if n := len(stretches); e.at > open.at && open.shifts > 0 && open.pauses == 0 {
			if n > 0 && stretches[n-1][1] == open.at {
				stretches[n-1][1] = e.at
			} else {
				stretches = append(stretches, [2]int64{open.at, e.at})
			}
		}
		open = event{e.at, open.shifts + e.shifts, open.pauses + e.pauses}
	}
	return stretches
}

// A Fault is a cell that says no time or day.
type Fault struct {
	grid.Cell
	Header, Cause string
}

// Cell returns the cell of a role in a row. It is empty if the table lacks the role.
func (t *Table) Cell(row grid.Line, role Role) grid.Cell {
	if h, has := t.Columns[role]; has {
		return row.Cell(h.At)
	}
	return grid.Cell{Row: row.Number}
}

// Recurs reports whether a table of breaks gives times of day, and no points in time.
func (t *Table) Recurs() bool {
	_, err := notation.ParseStamp(t.Columns[From].Example)
	return t.HasHours() && (err == nil || t.Has(Days))
}

var pauseWord = pattern.New(`(?i)^(?:\w+ )?(?:break|lunch|pause|meal)(?: \w+)?$`)

// A rotaReader keeps the first fault in a row, so that its methods chain.
type rotaReader struct {
	*Table
	row   grid.Line
	fault *Fault
}

// Rota reads a row of shifts, or of breaks that recur.
func (t *Table) Rota(row grid.Line) (Rota, *Fault) {
	r := rotaReader{Table: t, row: row}
	var rota Rota
	days := r.days()
	for _, header := range t.Across {
		day, _ := notation.ParseDays(header.Text)
		cell := row.Cell(header.At)
		if yes, ok := Answer(cell.Text); yes && (t.Has(From) || t.Has(Hours)) {
			days |= day
		} else if (!ok || yes) && !notation.IsClosed(cell.Text) {
			rota.Shifts = append(rota.Shifts, r.spans(cell, header.Text, day)...)
		}
	}
	switch from, hours := t.Cell(row, From), t.Cell(row, Hours); {
	case !notation.IsClosed(from.Text):
		rota.Shifts = append(rota.Shifts, notation.NewShift(days, r.clock(From), r.end()))
	case !notation.IsClosed(t.Cell(row, To).Text):
		r.clock(From)
	case !t.Has(From) && !notation.IsClosed(hours.Text):
		rota.Shifts = append(rota.Shifts, r.spans(hours, t.Columns[Hours].Text, days)...)
	}
	if lunch := t.Cell(row, Lunch); !notation.IsClosed(lunch.Text) {
		rota.Pauses = r.spans(lunch, t.Columns[Lunch].Text, days)
	} else if !notation.IsClosed(t.Cell(row, LunchFrom).Text) {
		rota.Pauses = []notation.Shift{notation.NewShift(days, r.clock(LunchFrom), r.clock(LunchTo))}
	}
	for i, pause := range rota.Pauses {
		if len(rota.Shifts) > 0 && pause.From < rota.Shifts[0].From { // after midnight
			rota.Pauses[i].From, rota.Pauses[i].To = pause.From+notation.Day.Seconds, pause.To+notation.Day.Seconds
		}
	}
	if t.Kind == Breaks || pauseWord.MatchString(t.Cell(row, Shift).Text) || t.Columns[Remark].Key() == "type" && pauseWord.MatchString(t.Cell(row, Remark).Text) {
		rota = Rota{Pauses: rota.Shifts}
	}
	return rota, r.fault
}

func (r *rotaReader) refuse(cell grid.Cell, header, cause string) {
	if r.fault == nil {
		r.fault = &Fault{cell, header, cause}
	}
}

func (r *rotaReader) days() notation.Days {
	cell := r.Cell(r.row, Days)
	days, ok := notation.ParseDays(cell.Text)
	switch {
	case r.Across != nil && cell.Text == "":
	case !r.Has(Days), cell.Text == "" && r.Kind != Shifts:
		return notation.EveryDay
	case !ok:
		r.refuse(cell, r.Columns[Days].Text, "names no days such as Mon-Fri")
	}
	return days
}

func (r *rotaReader) clock(role Role) int64 {
	cell := r.Cell(r.row, role)
	if share, err := strconv.ParseFloat(cell.Text, 64); err == nil && 0 < share && share < 1 { // a workbook's time that lost its format
		return int64(math.Round(share * float64(notation.Day.Seconds)))
	}
	seconds, ok := notation.ParseClock(cell.Text)
	if !ok {
		r.refuse(cell, r.Columns[role].Text, "is no time of day such as 06:00")
	}
	return seconds
}

// end reads the time of day at which a shift ends, or else its length.
func (r *rotaReader) end() int64 {
	if r.Has(To) {
		return r.clock(To)
	}
	role := Hours
	if r.Kind == Breaks {
		role = Time
	}
	cell, h := r.Cell(r.row, role), r.Columns[role]
	q, err := notation.ParseQuantity(strings.Replace(cell.Text, ",", ".", 1), notation.Point)
	seconds := q.Value.Float() * float64(cmp.Or(q.Unit, h.Unit, notation.ParseUnit(h.Text)).Seconds)
	if err != nil || !(1 <= seconds && seconds <= float64(notation.Day.Seconds)) {
		r.refuse(cell, h.Text, "is no length of up to a day, such as 8 h")
		return 0
	}
	return r.clock(From) + int64(math.Round(seconds))
}

func (r *rotaReader) spans(cell grid.Cell, header string, days notation.Days) []notation.Shift {
	shifts, ok := notation.ParseShifts(cell.Text, days)
	if !ok {
		r.refuse(cell, header, "gives no hours such as 06:00-14:00")
	}
	return shifts
}
