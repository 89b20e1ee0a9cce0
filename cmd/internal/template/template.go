// Package template writes a small workbook that shows how to describe a shop.
package template

import (
	"errors"
	"io"
	"time"

	"github.com/xuri/excelize/v2"
)

// A clock is a time of day in hours, and a day is a date without one.
type (
	clock float64
	day   time.Time
)

type sheet struct {
	name string
	rows [][]any
}

// sheets returns the workbook's content for the week that begins on a Monday.
func sheets(monday time.Time) []sheet {
	at := func(days, hour int) time.Time { return monday.AddDate(0, 0, days).Add(time.Duration(hour) * time.Hour) }
	return []sheet{
		{"Jobs", [][]any{
			{"Order", "Customer", "Colour", "Duration (h)", "Release", "Due", "Priority", "Allowed machines", "Depends on", "Operators", "Status", "Pinned start"},
			{"A-101", "Bakery", "White", 4, at(0, 6), at(0, 12), "High", nil, nil, 1, "Open"},
			{"A-102", "Brewery", "Black", 6, at(0, 6), at(0, 18), "Normal", "Line 1", nil, 2, "Open"},
			{"A-103", "Dairy", "Red", 3, at(0, 6), at(0, 14), "Rush", nil, nil, 1, "Open"},
			{"A-104", "Bakery", "White", 5, at(0, 10), day(at(0, 0)), "Normal", "Line 1, Line 2", "A-101", 2, "Open"},
			{"A-105", "Mill", "Red", 8, at(0, 6), at(1, 12), "Low", nil, nil, 1, "Open"},
			{"A-106", "Dairy", "Black", 2.5, at(1, 6), nil, "Low", "Line 2", nil, 1, "Open", at(1, 14)},
			{"A-100", "Mill", "White", 2, at(-3, 6), at(-3, 18), "Normal", nil, nil, 1, "Done"},
		}},
		{"Machines", [][]any{{"Machine", "Free from", "Speed", "Colour"}, {"Line 1", at(0, 6), 1, "White"}, {"Line 2", at(0, 8), 2, "Red"}}},
		{"Changeovers", [][]any{{`From \ To (min)`, "White", "Red", "Black"}, {"White", 0, 15, 15}, {"Red", 45, 0, 15}, {"Black", 90, 60, 0}}},
		{"Shifts", [][]any{{"Days", "From", "To", "Machine"}, {"Mon-Fri", clock(6), clock(14)}, {"Mon-Fri", clock(14), clock(22), "Line 1"}, {"Tue", clock(14), clock(18), "Line 2"}}},
		{"Downtime", [][]any{{"From", "To", "Machine", "Reason"}, {at(1, 6), at(1, 9), "Line 1", "Service"}, {day(at(4, 0)), day(at(4, 0)), nil, "Holiday"}}},
		{"Resources", [][]any{{"Resource", "Capacity"}, {"Operators", 3}}},
		{"Read me", [][]any{
			{"Where", "What to write"},
			{"This workbook", "Replace the examples with your own, delete the sheets and columns that you do not need, and run: takt solve shop.xlsx -o plan.xlsx -o plan.html"},
			{"Jobs", "One row for each job. Only its duration is required. Columns of your own, such as Customer, are copied to the plan."},
			{"Jobs: Release", "The job cannot start sooner. The plan begins at the earliest release."},
			{"Jobs: Due", "Ending later counts against the plan. A date alone means the end of that day, and an empty cell that the job is never late."},
			{"Jobs: Priority", "An hour late counts 1 for Low, 2 for Normal, 4 for High and 8 for Rush. Numbers will do instead."},
			{"Jobs: Allowed machines", "One name or a list. Empty means any machine."},
			{"Jobs: Depends on", "The jobs that must have ended before this one starts."},
			{"Jobs: Operators", "How much of that resource the job holds from its start to its end."},
			{"Jobs: Status", "Done and cancelled jobs are left out. With --now, a running job keeps its machine and its start."},
			{"Jobs: Pinned start", "The job starts exactly then."},
			{"Machines", "A machine of speed 2 takes half the duration. Colour is what the machine is set up for at first."},
			{"Changeovers", "The time to change from the colour of the row to that of the column. Any column of the jobs can take the place of Colour."},
			{"Shifts", "The working hours of each week. A row without a machine is for all. A job pauses between shifts and keeps its machine."},
			{"Downtime", "Holidays and repairs. Dates alone mean whole days, and a row without a machine is for all."},
			{"Resources", "What jobs on different machines share. Each has a column among the jobs."},
		}},
	}
}

// Write writes the workbook, with jobs in the week after the given day.
func Write(w io.Writer, today time.Time) (err error) {
	const week = 7
	monday := time.Date(today.Year(), today.Month(), today.Day()+week-(int(today.Weekday())+week-1)%week, 0, 0, 0, 0, time.UTC)
	b := builder{book: excelize.NewFile()}
	for i, s := range sheets(monday) {
		if i == 0 {
			b.keep(b.book.SetSheetName("Sheet1", s.name))
		}
		b.add(s)
	}
	if b.err == nil {
		b.keep(b.book.Write(w))
	}
	return errors.Join(b.err, b.book.Close())
}

// A builder keeps the faults that its methods meet, so that they chain.
type builder struct {
	book *excelize.File
	err  error
}

func (b *builder) keep(err error) { b.err = errors.Join(b.err, err) }

func (b *builder) add(s sheet) {
	const narrowest, widest, margin = 17, 110, 3
	_, err := b.book.NewSheet(s.name)
	b.keep(err)
	widths := map[int]int{}
	for r, row := range s.rows {
		for c, value := range row {
			if text, isText := value.(string); isText {
				widths[c] = max(widths[c], len(text)+margin)
			}
			b.set(s.name, r, c, value)
		}
	}
	for c, width := range widths {
		name, err := excelize.ColumnNumberToName(c + 1)
		b.keep(errors.Join(err, b.book.SetColWidth(s.name, name, name, float64(min(max(width, narrowest), widest)))))
	}
	b.keep(b.book.SetPanes(s.name, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}))
}

func (b *builder) set(sheet string, row, column int, value any) {
	style := &excelize.Style{Font: &excelize.Font{Bold: row == 0}, Alignment: &excelize.Alignment{Horizontal: "left", Vertical: "top", WrapText: true}}
	switch v := value.(type) {
	case nil:
		return
	case time.Time:
		style.CustomNumFmt = new("yyyy-mm-dd hh:mm")
	case day:
		value, style.CustomNumFmt = time.Time(v), new("yyyy-mm-dd")
	case clock:
		value, style.CustomNumFmt = float64(v)/24, new("hh:mm")
	}
	cell, err := excelize.CoordinatesToCellName(column+1, row+1)
	b.keep(err)
	number, err := b.book.NewStyle(style)
	b.keep(errors.Join(err, b.book.SetCellValue(sheet, cell, value), b.book.SetCellStyle(sheet, cell, cell, number)))
}
