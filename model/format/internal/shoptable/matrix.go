package shoptable

import (
	"slices"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
)

// matrix returns the square table that the first line heads, or nil. The labels
// of its rows are in the first column, in the second after a machine, or in the first of words.
func (f Finder) matrix(lines []grid.Line, caption []string) *Table {
	header, rows := lines[0], lines[1:]
	caption = slices.Clone(caption)
	if last := rows[0].Cells[len(rows[0].Cells)-1]; len(rows) > 1 && !layout.HasValue(rows[0].Cells) && notation.ParseUnit(strings.Trim(last.Text, "()[]")).Name != "" {
		caption, rows = append(caption, "in "+last.Text), rows[1:]
	}
	labels := rows[0].Cells[:min(2, len(rows[0].Cells))]
	if i := slices.IndexFunc(rows[0].Cells, func(cell grid.Cell) bool { return len(cell.Text) > 1 && !notation.IsValue(cell.Text) }); i >= len(labels) {
		labels = append(slices.Clip(labels), rows[0].Cells[i])
	}
	vocabulary := f.Mapping.Vocabulary(Setups)
	for _, label := range labels {
		corner := header.Cell(label.At)
		t := &Table{Kind: Setups, Rows: rows, Caption: append(slices.Clip(caption), corner.Text)}
		t.Columns = map[Role]Heading{From: {Cell: corner, Meaning: meaning{Field: From, Certainty: layout.Surely}}}
		for _, cell := range header.Cells {
			numbers := notation.IsValue(rows[0].Cell(cell.At).Text)
			switch m := vocabulary.Words[strings.ToLower(cell.Text)]; {
			case cell.At < label.At && m.Field == Machine:
				t.Columns[Machine] = vocabulary.Read(cell)
			case cell.At == label.At, m.Field == Remark, footer.MatchString(cell.Text):
			case cell.At > label.At || numbers && !notation.IsValue(label.Text):
				t.Across = append(t.Across, cell)
			}
		}
		if !notation.IsValue(corner.Text) && isSquare(t.Across, rows, label.At) {
			t.Backward = backwardCorner.MatchString(spaced(corner.Text)) || spaced(caption[len(caption)-1]) == "from" && len(caption) > 1
			return t
		}
	}
	return nil
}

// backwardCorner matches "To \ From", in which the first word is that of the rows.
var backwardCorner = pattern.New(`^(?:to|next)\b.*\b(?:from|previous)\b`)

// isSquare reports whether most labels down a column are among those across, with numbers between them.
func isSquare(across []grid.Cell, rows []grid.Line, at int32) bool {
	labels := make(map[string]bool, len(across))
	for _, cell := range across {
		labels[strings.ToLower(cell.Text)] = true
	}
	rows = rows[:min(len(rows), len(across), layout.Reach)]
	hits, numbers := map[string]bool{}, false
	for _, row := range rows {
		if label := strings.ToLower(row.Cell(at).Text); labels[label] {
			hits[label] = true
			numbers = numbers || slices.ContainsFunc(row.Cells, func(cell grid.Cell) bool { return cell.At != at && notation.IsValue(cell.Text) })
		}
	}
	// Two families and a row for the first set-up still make a matrix; a chance match of numbers does not.
	enough := 2*len(hits) > len(rows) || len(hits) == 1 && len(across) == 2 && IsNoFamily(rows[0].Cell(at).Text)
	if layout.HasValue(across) {
		enough = len(hits) >= max(2, len(rows)-1)
	}
	return len(across) > 1 && len(labels) == len(across) && numbers && enough
}

// Unit returns the unit of time that the caption states, if any. In "Week 12" it sees none.
func (t *Table) Unit() notation.Unit {
	for i, text := range slices.Backward(t.Caption) {
		isCorner := t.Across != nil && i == len(t.Caption)-1
		if i > 0 && !isCorner && Named(text) != t.Kind && !strings.Contains(spaced(text), "in ") {
			continue
		}
		words := layout.WordsOf(text)
		for _, unit := range []notation.Unit{(&Vocabulary{}).Read(grid.Cell{Text: text}).Unit, layout.OnlyUnit(words)} {
			if 0 < unit.Seconds && unit.Seconds <= notation.Hour.Seconds || unit == notation.Day && slices.Contains(words, "days") {
				return unit
			}
		}
	}
	return notation.Unit{}
}

var costWord = pattern.New(`(?i)costs?\b|kosten|\p{Sc}|\b(?:eur|usd|gbp)\b`)

// HoldsCosts reports whether the caption of a matrix says that its numbers are money. Its last word on that counts.
func (t *Table) HoldsCosts() bool {
	for _, text := range slices.Backward(t.Caption) {
		if timed := layout.OnlyUnit(layout.WordsOf(text)).Seconds > 0 || strings.Contains(spaced(text), "time"); timed || costWord.MatchString(text) {
			return !timed
		}
	}
	return false
}
