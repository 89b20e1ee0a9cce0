package terminal

import "strings"

// A Table is text in rows and columns, for a screen or a page.
type Table struct {
	Columns []Column
	Rows    []Row
}

// A Column of numbers is aligned to the right and never broken.
type Column struct {
	Name    string
	Numeric bool
	// WholeWords wraps the column only between words, even if the table then stays
	// too wide. In a column of numbers it lets the heading wrap.
	WholeWords bool
}

// A Row has a cell for each column. One that is marked stands out.
type Row struct {
	Cells  []string
	Marked bool
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, Row{Cells: cells}) }

const gutter = 2

// Table writes a table. If it is too wide, its widest columns of text are wrapped.
func (s *Screen) Table(t Table) {
	var header Row
	for _, column := range t.Columns {
		header.Cells = append(header.Cells, column.Name)
	}
	widths, _ := t.layout(s.Width)
	s.row(t.Columns, widths, header, Bold)
	for _, row := range t.Rows {
		style := Normal
		if row.Marked {
			style = Warning
		}
		s.row(t.Columns, widths, row, style)
	}
}

// Fits reports whether wrapping can bring the table within the width.
func (s *Screen) Fits(t Table) bool {
	_, fits := t.layout(s.Width)
	return fits
}

// layout takes cells from the widest column of text until the table fits, or
// until there is none left that would stay readable.
func (t Table) layout(room int) (widths []int, fits bool) {
	var narrowest []int
	excess := gutter*(len(t.Columns)-1) - room
	for i, column := range t.Columns {
		width := Width(column.Name)
		for _, row := range t.Rows {
			width = max(width, Width(Plain(row.Cells[i])))
		}
		narrowest = append(narrowest, t.narrowest(i, width))
		if widths = append(widths, min(width, room)); column.WholeWords {
			widths[i] = max(widths[i], narrowest[i])
		}
		excess += widths[i]
	}
	for ; excess > 0; excess-- {
		widest := -1
		for i := range t.Columns {
			if widths[i] > narrowest[i] && (widest < 0 || widths[i] > widths[widest]) {
				widest = i
			}
		}
		if widest < 0 {
			return widths, false
		}
		widths[widest]--
	}
	return widths, true
}

// narrowest returns the least width of a column whose longest text has the given one.
func (t Table) narrowest(i, width int) int {
	const readable = 8
	column := t.Columns[i]
	switch {
	case !column.WholeWords && column.Numeric:
		return width
	case !column.WholeWords:
		return readable
	}
	words := strings.Fields(column.Name)
	for _, row := range t.Rows {
		if cell := Plain(row.Cells[i]); column.Numeric {
			words = append(words, cell)
		} else {
			words = append(words, strings.Fields(cell)...)
		}
	}
	least := readable
	for _, word := range words {
		least = max(least, Width(word))
	}
	return min(least, width)
}

func (s *Screen) row(columns []Column, widths []int, row Row, style Style) {
	cells, height := make([][]string, len(columns)), 0
	for i, cell := range row.Cells {
		cells[i] = wrap(Plain(cell), widths[i])
		height = max(height, len(cells[i]))
	}
	for k := range height {
		var line strings.Builder
		for i, column := range columns {
			text := ""
			if k < len(cells[i]) {
				text = cells[i][k]
			}
			padding := strings.Repeat(" ", max(0, widths[i]-Width(text)))
			if column.Numeric {
				text, padding = padding+text, ""
			}
			line.WriteString(text + padding + strings.Repeat(" ", gutter))
		}
		s.Line(s.Paint(style, strings.TrimRight(line.String(), " ")))
	}
}
