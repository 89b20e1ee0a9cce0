package format

import (
	"fmt"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// A table is what every kind of file comes down to: text by field and entry.
type table struct {
	columns [fieldCount]*column
	size    int
	// ignored are the headings that supply no field.
	ignored []heading
	// rivals holds for each field a second heading that is as sure as its column's.
	rivals [fieldCount]*heading
}

// A column holds a cell for each entry, empty ones too.
type column struct {
	heading
	cells []grid.Cell
	// sequel heads the next column, if that has the times of day of these dates or the units of these numbers.
	sequel *heading
	// values are those of one of [shopDraft.points], in the user's unit since the origin.
	values []ratio.Ratio
	// endsDay says that a date with no time of day means that day's end.
	endsDay bool
	// home is nil in a basic column of the job table.
	home *home
}

// fault blames the column's i-th cell. A column that stands for a flag has no place in the file.
func (c *column) fault(i int, format string, args ...any) *Error {
	if strings.HasPrefix(c.Text, "--") && c.cells[i].Row == 0 {
		return &Error{Cause: c.Text + ": " + fmt.Sprintf(format, args...)}
	}
	return c.home.locate(errorAt(c.cells[i], c.Text, format, args...))
}

// present returns the columns that the table has of the given fields.
func (t *table) present(fields []field) []*column {
	var columns []*column
	for _, f := range fields {
		if t.columns[f] != nil {
			columns = append(columns, t.columns[f])
		}
	}
	return columns
}

// addColumn starts a column for a file that has no headers of its own.
func (t *table) addColumn(f field, at int) *column {
	t.columns[f] = &column{heading: heading{Cell: grid.Cell{Text: f.String(), At: int32(at)}, Meaning: meaning{Field: f, Certainty: layout.ByOption}}}
	return t.columns[f]
}

// addEntry takes each column's cell from a line.
func (t *table) addEntry(line grid.Line) {
	for _, c := range t.columns {
		if c == nil {
			continue
		}
		cell := line.Cell(c.At)
		if c.sequel != nil && !isBlank(cell.Text) {
			cell.Text = strings.TrimSpace(cell.Text + " " + line.Cell(c.sequel.At).Text)
		}
		c.cells = append(c.cells, cell)
	}
	t.size++
}

// assign gives each field its surest heading.
func (t *table) assign(headings []heading) {
	for _, h := range headings {
		if c := t.columns[h.Field]; h.Certainty != layout.Unrecognised && (c == nil || h.Certainty > c.Certainty) {
			t.columns[h.Field] = &column{heading: h}
		}
	}
	for i, h := range headings {
		c := t.columns[h.Field]
		if c != nil && c.At == h.At {
			continue
		}
		// A table that could name its jobs by number or by product is not in doubt about
		// anything that matters, nor one whose names come again in a table beside it.
		harmless := h.Field == jobName && (h.Certainty == layout.Possibly || c != nil && c.Text == h.Text && i > 0 && h.At > headings[i-1].At+1)
		if c != nil && c.Certainty == h.Certainty && !harmless {
			t.rivals[h.Field] = &h
		}
		t.ignored = append(t.ignored, h)
	}
}

// joinSequels finds the values that are spread over two columns, such as
// "Due date" and "Due time", or "Duration" and "Unit".
func (t *table) joinSequels() {
	for _, c := range t.present(slices.Concat(timeFields, []field{start, end})) {
		i := slices.IndexFunc(t.ignored, func(h heading) bool { return h.At == c.At+1 })
		if i < 0 || !completes(t.ignored[i], c.heading) {
			// A column of units that follows no time is that of the processing times.
			i = slices.IndexFunc(t.ignored, func(h heading) bool {
				follows := slices.ContainsFunc(t.present(timeFields), func(c *column) bool { return h.At == c.At+1 })
				return c.Field == processing && c.Unit.Name == "" && !follows && isUnitHeader(h) && completes(h, c.heading)
			})
		}
		if i < 0 {
			continue
		}
		next := t.ignored[i]
		c.sequel, t.ignored = &next, slices.Delete(t.ignored, i, i+1)
		if rival := t.rivals[c.Field]; rival != nil && rival.At == next.At {
			t.rivals[c.Field] = nil
		}
	}
}

var unitHeader = pattern.New(`^(?:duration|processing|processingtime|run|runtime|due|time|zeit)?(?:units?|uom|unitofmeasure|einheit|unité)(?:oftime)?$`)

func isUnitHeader(h heading) bool { return unitHeader.MatchString(layout.KeyOf(h.Text)) }

// completes reports whether h heads the units of the numbers before it, or the times of day of the dates.
func completes(h, before heading) bool {
	key := layout.KeyOf(h.Text)
	if isUnitHeader(h) {
		return notation.ParseUnit(h.Example).Name != "" && looseValue(before.Example+" "+h.Example).Valid()
	}
	day, dayErr := notation.ParseStamp(before.Example)
	clock, clockErr := notation.ParseStamp(h.Example)
	belongs := h.Field == before.Field || slices.Contains([]string{"time", "timeofday", "uhrzeit", "heure", "hora"}, key)
	return belongs && dayErr == nil && clockErr == nil && !day.HasTime && !clock.HasDate
}

// ignoredDates returns the first unrecognised heading with dates below it, or nil.
func (t *table) ignoredDates() *heading {
	for _, h := range t.ignored {
		if stamp, err := notation.ParseStamp(h.Example); err == nil && stamp.HasDate && h.Certainty == layout.Unrecognised {
			return &h
		}
	}
	return nil
}

// checkRivals refuses two candidates for a field that is still to be read.
func (t *table) checkRivals() error {
	for f, rival := range t.rivals {
		if c := t.columns[f]; c != nil && rival != nil {
			remedy := fmt.Sprintf("choose with --column %s=%s", c.Field, quote(c.Text))
			if layout.KeyOf(c.Text) == layout.KeyOf(rival.Text) || c.Field >= machine {
				remedy = "rename or remove one"
			}
			return errorAt(rival.Cell, "", "both %s and %s could be the column %s: %s", quote(c.Text), quote(rival.Text), c.Field, remedy)
		}
	}
	return nil
}
