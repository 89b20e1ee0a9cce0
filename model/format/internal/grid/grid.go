// Package grid turns the bytes of a delimited text file or a workbook into
// cells. It knows encodings, separators and sheets, and nothing of scheduling.
package grid

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// The limits past which a file is refused.
const (
	MaxUnpacked = 256 << 20
	MaxCells    = 10_000_000
	MaxLines    = 2_100_000
)

// A Cell is a value and the place where the user finds it, counting from 1.
type Cell struct {
	Text        string
	Row, Column int32
	// At is the position within its line: the column, or the row once transposed.
	At int32
	// Typed marks a number stored as such, whose Text has a decimal point.
	Typed bool
	// Clock marks a time stored as such, whose Text is hours, minutes and seconds.
	Clock bool
}

// A Line is a row, or a column once transposed, that is not empty.
type Line struct {
	// Cells leaves out the empty ones, so a far-off cell costs nothing.
	Cells  []Cell
	Number int32
	// Width counts the fields of a line of text, the empty ones too.
	Width      int32
	transposed bool
}

// Cell returns the cell at a position, which may be empty.
func (l Line) Cell(at int32) Cell {
	if i, found := l.find(at); found {
		return l.Cells[i]
	}
	if l.transposed {
		return Cell{Row: at, Column: l.Number, At: at}
	}
	return Cell{Row: l.Number, Column: at, At: at}
}

// Own returns a row less the cells that were joined to it from another sheet.
func (l Line) Own() Line {
	for n := len(l.Cells); n > 1 && l.Cells[n-1].At != l.Cells[n-1].Column; n-- {
		l.Cells = l.Cells[:n-1]
	}
	return l
}

func (l Line) find(at int32) (int, bool) {
	return slices.BinarySearchFunc(l.Cells, at, func(cell Cell, at int32) int { return cmp.Compare(cell.At, at) })
}

// A Sheet is the content of a text file or of one sheet of a workbook.
type Sheet struct {
	Lines []Line
	// Separator is zero in a workbook, and a space for any run of blanks.
	Separator byte
	// Hidden counts the lines that a spreadsheet does not show.
	Hidden int
}

// Transpose returns the first columns of the rows as lines, up to the given column.
func Transpose(rows []Line, columns int32) []Line {
	byColumn := map[int32][]Cell{}
	for _, row := range rows {
		for _, cell := range row.Cells {
			if cell.Column > columns {
				break
			}
			cell.At = cell.Row
			byColumn[cell.Column] = append(byColumn[cell.Column], cell)
		}
	}
	lines := make([]Line, 0, len(byColumn))
	for number, cells := range byColumn {
		lines = append(lines, Line{Cells: cells, Number: number, transposed: true})
	}
	slices.SortFunc(lines, func(a, b Line) int { return cmp.Compare(a.Number, b.Number) })
	return lines
}

// An Error is a fault at a place; zero means no single row or column.
type Error struct {
	Row, Column int
	Cause       string
}

func (e *Error) Error() string { return e.Cause }

// A collector gathers cells into lines within the limits.
type collector struct {
	ctx   context.Context
	lines []Line
	open  []Cell // the line being read
	cells int
}

func (c *collector) add(cell Cell) error {
	if cell.Text == "" {
		return nil
	}
	cell.At = cell.Column
	c.open = append(c.open, cell)
	return c.count()
}

func (c *collector) count() error {
	if c.cells++; c.cells > MaxCells {
		return fmt.Errorf("has more than the limit of %d filled cells", MaxCells)
	}
	if c.cells%(1<<14) == 0 {
		return c.ctx.Err()
	}
	return nil
}

func (c *collector) endLine(number, width int32) error {
	if len(c.open) > 0 {
		c.lines = append(c.lines, Line{Cells: slices.Clone(c.open), Number: number, Width: width})
		c.open = c.open[:0]
	}
	if len(c.lines) > MaxLines {
		return fmt.Errorf("has more than the limit of %d rows", MaxLines)
	}
	return nil
}
