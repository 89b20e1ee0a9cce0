package layout

import (
	"slices"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
)

// A Lookup is a second table with one row for each value in a column of the first.
type Lookup struct {
	// Header is the first table's, and Key its cell that both tables have.
	Header grid.Line
	Key    grid.Cell
	// Added are the second table's other headers.
	Added []grid.Cell
	rows  map[string]grid.Line
}

// plainHeader returns the position of the last line of words before the first values, or -1.
func plainHeader(lines []grid.Line) int {
	const titles = 10
	best := -1
	for i, line := range lines[:min(titles, len(lines))] {
		if len(line.Cells) > 1 && !HasValue(line.Cells) && (best < 0 || len(line.Cells) > len(lines[best].Cells)) {
			best = i
		} else if best >= 0 && HasValue(line.Cells) {
			break
		}
	}
	return best
}

// FindLookup finds a header that both tables have and that may be a key. In the
// second it is the first column, and its values differ and cover most of the first's.
// Of a second table that is cut short at [Reach], one value is enough.
func FindLookup(first, second []grid.Line, mayBeKey func(grid.Cell) bool) (Lookup, bool) {
	top, otherTop := plainHeader(first), plainHeader(second)
	if top < 0 || otherTop < 0 || len(second[otherTop].Cells) > Width {
		return Lookup{}, false
	}
	header, key := first[top], second[otherTop].Cells[0]
	i := slices.IndexFunc(header.Cells[:min(Width, len(header.Cells))], func(cell grid.Cell) bool { return KeyOf(cell.Text) == KeyOf(key.Text) })
	if i < 0 || !mayBeKey(key) {
		return Lookup{}, false
	}
	l := Lookup{Header: header, Key: header.Cells[i], Added: slices.Clone(second[otherTop].Cells[1:]), rows: map[string]grid.Line{}}
	for _, row := range second[otherTop+1:] {
		name := strings.ToLower(row.Cell(key.At).Text)
		if _, twice := l.rows[name]; twice {
			return Lookup{}, false
		} else if name != "" {
			l.rows[name] = row
		}
	}
	body, hits := first[top+1:min(top+1+Reach, len(first))], 0
	for _, row := range body {
		if _, listed := l.rows[strings.ToLower(row.Cell(l.Key.At).Text)]; listed {
			hits++
		}
	}
	return l, 2*hits > len(body) || hits > 0 && len(second) == Reach
}

// Join appends the added columns to the lines of the first table, at their
// positions plus the offset. It returns the first key that has no row, if any.
func (l Lookup) Join(lines []grid.Line) (offset int32, missing grid.Cell) {
	for _, line := range lines {
		offset = max(offset, line.Width, line.Cells[len(line.Cells)-1].At)
	}
	offset++ // a gap, so that no column seems to continue the last
	for i := range lines {
		line := &lines[i]
		key := line.Cell(l.Key.At)
		row, listed := l.rows[strings.ToLower(key.Text)]
		switch {
		case line.Number == l.Header.Number:
			row = grid.Line{Cells: l.Added}
		case line.Number < l.Header.Number:
			continue
		case !listed && missing.Text == "" && len(line.Cells) > 1:
			missing = key
		}
		line.Cells = slices.Clip(line.Cells)
		for _, header := range l.Added {
			if cell := row.Cell(header.At); cell.Text != "" {
				cell.At += offset
				line.Cells = append(line.Cells, cell)
			}
		}
	}
	return offset, missing
}
