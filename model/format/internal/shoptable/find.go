package shoptable

import (
	"cmp"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
)

// A Table is one of those beside the job table.
type Table struct {
	Kind    Kind
	Columns map[Role]Heading
	// Others are the headings that have no role.
	Others []Heading
	// Across holds the headings that are data: the families of a matrix, or the weekdays of shifts.
	Across []grid.Cell
	Rows   []grid.Line
	// Caption is the name of the sheet, the title and a matrix's corner, which may tell a unit or a machine.
	Caption []string
	// Backward marks a matrix that is read from column to row.
	Backward bool
}

// Has reports whether the table has all the roles.
func (t *Table) Has(roles ...Role) bool {
	return !slices.ContainsFunc(roles, func(role Role) bool { return t.Columns[role].Certainty == layout.Unrecognised })
}

// A Finder finds the tables of one sheet or file.
type Finder struct {
	Name    string
	Mapping Mapping
	// Kind, if set, is what the user says that it holds.
	Kind Kind
	// Given says that the user has named the file, which so holds something of use.
	Given bool
	// Ignores reports whether the user wants a column unread.
	Ignores func(Heading) bool
}

const (
	// titleReach is how many lines of titles and notes may lie above a table.
	titleReach = 20
	// mostTrials bounds the gaps after which a further table is looked for.
	mostTrials = 500
)

// Find returns the tables in the lines. Each but the first follows an empty row.
func (f Finder) Find(lines []grid.Line) []*Table {
	table := f.first(lines, titleReach)
	if table == nil {
		return nil
	}
	tables := []*Table{table}
	for i, trials := 1, 0; i < len(table.Rows) && trials < mostTrials; i++ {
		line := table.Rows[i]
		if line.Number == table.Rows[i-1].Number+1 || layout.HasValue(line.Cells) {
			continue
		}
		trials++
		reach := 1
		if len(line.Cells) == 1 {
			reach++ // past a title
		}
		if next := f.first(table.Rows[i:], reach); next != nil {
			table.Rows, table, i = table.Rows[:i], next, 0
			tables = append(tables, next)
		}
	}
	for _, table := range tables {
		table.Rows = slices.DeleteFunc(slices.Clone(table.Rows), table.isAside)
	}
	return tables
}

var footer = pattern.New(`(?i)^(?:(?:grand )?totals?|sum|summe):?$|^(?:notes?|source|remarks?) ?:`)

// isAside tells notes, totals and repeated headers from entries.
func (t *Table) isAside(line grid.Line) bool {
	const wordsOfProse = 5
	first := line.Cells[0].Text
	if layout.IsComment(line) || footer.MatchString(first) || len(line.Cells) == 1 && strings.Count(first, " ")+1 >= wordsOfProse {
		return true
	}
	filled, repeated := false, true
	for role, h := range t.Columns {
		text := line.Cell(h.At).Text
		filled, repeated = filled || text != "" && role != Remark, repeated && text == h.Text
	}
	return !filled && t.Across == nil || repeated && t.Across == nil
}

// first returns the table whose header is among the first lines, with all lines after it.
func (f Finder) first(lines []grid.Line, reach int) *Table {
	caption, named := []string{f.Name}, cmp.Or(f.Kind, Named(f.Name))
	if len(lines) > 0 && named == Breaks && reach == titleReach && IsDate(lines[0].Cells[0].Text) && len(lines[0].Cells) == 1 {
		bare := Heading{Cell: lines[0].Cells[0], Meaning: meaning{Field: Date, Certainty: layout.Guessed}, Example: lines[0].Cells[0].Text}
		bare.Text = "its only column"
		return &Table{Kind: Breaks, Columns: map[Role]Heading{Date: bare}, Rows: lines, Caption: caption}
	}
	wide := 0
	for i, line := range lines[:max(0, min(reach, len(lines)-1))] {
		kinds := []Kind{f.Kind}
		if f.Kind == "" {
			kinds = slices.Concat([]Kind{named}, Kinds)
		}
		// A header is not narrower than its table by half, as a title is.
		isTitle := len(line.Cells) == 1 && len(lines[i+1].Cells) > 1 && !layout.HasValue(lines[i+1].Cells) ||
			len(line.Cells) == 1 && len(lines[i+1].Cells) > 2
		if table := f.matrix(lines[i:], caption); table != nil && slices.Contains(kinds, Setups) {
			return table
		}
		for _, kind := range kinds {
			if isTitle || kind == "" || kind == Jobs || layout.HasValue(line.Cells) {
				continue
			}
			if table := f.read(kind, kind == named, line, lines[i+1:]); table.fits(kind == named, f.Given, caption) {
				table.Caption = caption
				return table
			}
		}
		const mostWideTitles = 4 // past these, the lines are some other table's
		if len(line.Cells) > 1 {
			if wide++; wide > mostWideTitles || f.Kind == "" && len(line.Cells) > 2 && layout.HasValue(lines[i+1].Cells) {
				return nil
			}
		}
		caption = append(caption, line.Cells[0].Text)
		if len(line.Cells) == 1 && f.Kind == "" && (reach < titleReach || named == "") {
			named = cmp.Or(Named(line.Cells[0].Text), named)
		}
	}
	return nil
}

// read gives each role its surest heading.
func (f Finder) read(kind Kind, named bool, header grid.Line, rows []grid.Line) *Table {
	t := &Table{Kind: kind, Columns: map[Role]Heading{}, Rows: rows}
	vocabulary := f.Mapping.Vocabulary(kind)
	for _, cell := range header.Cells[:min(layout.Width, len(header.Cells))] {
		h := vocabulary.Read(cell)
		ofTimes := named && (kind == Breaks || kind == Shifts) && (h.Field == From || h.Field == Date)
		h.Example = example(rows, cell.At, ofTimes || h.Field == Capacity)
		if f.Ignores != nil && f.Ignores(h) {
			continue
		}
		if _, isDay := notation.ParseDays(cell.Text); isDay && h.Certainty == layout.Unrecognised && (kind == Shifts || kind == Machines) && len(cell.Text) > 1 {
			t.Across = append(t.Across, cell)
			continue
		}
		if _, err := notation.ParseStamp(h.Example); kind == Breaks && h.Field == Remark && err == nil { // "Holiday" over dates
			h.Field = Date
		}
		if before := t.Columns[h.Field]; h.Certainty > before.Certainty {
			t.Columns[h.Field], h = h, before
		}
		if h.Text != "" && h.Field != Remark {
			t.Others = append(t.Others, h)
		}
	}
	t.settle()
	return t
}

// example returns the first text in a column. Where values are due and only the second is one, it returns
// that: the table is then known for what it is, and its mistyped cell is refused by name.
func example(rows []grid.Line, at int32, wantsValue bool) (first string) {
	isValue := func(text string) bool { return notation.IsValue(text) || isClock(text) }
	found := false
	for _, row := range rows[:min(layout.Reach, len(rows))] {
		text := row.Cell(at).Text
		switch {
		case !found:
			first, found = text, !notation.IsClosed(text)
			if _, isDay := notation.ParseDays(text); found && (!wantsValue || isValue(text) || isDay) {
				return first
			}
		case isValue(text):
			return text
		case !notation.IsClosed(text):
			return first
		}
	}
	return first
}
