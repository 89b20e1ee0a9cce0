package format

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// quantity reads the i-th cell of a column as a number.
func (s *source) quantity(c *column, i int) (notation.Quantity, error) {
	cell := c.cells[i]
	mark := s.mark
	if cell.Typed || !strings.ContainsAny(cell.Text, ".,") {
		mark = notation.Point
	}
	if mark == 0 {
		mark = onlyMark(cell.Text)
	}
	if mark == 0 {
		if s.mark = s.inferMark(cell.Text); s.mark == 0 {
			return notation.Quantity{}, c.fault(i, "%s may have a decimal mark or a thousands separator: "+
				"give --decimal point or --decimal comma", quote(cell.Text))
		}
		mark = s.mark
	}
	q, err := notation.ParseQuantity(cell.Text, mark)
	switch {
	case err == nil && q.Cleaned && !cell.Typed:
		s.note("Took the last digits of numbers such as %s for floating-point noise, and read %d/%d.", cell.Text, q.Value.Num, q.Value.Den)
	case err == nil:
	case strings.HasPrefix(cell.Text, "=") && s.sheet != "":
		return q, c.fault(i, "the formula %s has no stored value: open the workbook in a spreadsheet and save it", quote(cell.Text))
	case errors.Is(err, notation.ErrNotNumber) && notation.IsValue(cell.Text) && looseValue(cell.Text).Valid():
		return q, c.fault(i, "%s is not a number with the decimal mark %q; see --decimal", quote(cell.Text), string(rune(mark)))
	default:
		return q, c.fault(i, "%s %v", quote(cell.Text), err)
	}
	return q, nil
}

// onlyMark returns the decimal mark under which to read the text, or zero if
// it is a different number under each, as 1,234 is.
func onlyMark(text string) notation.Mark {
	withPoint, pointErr := notation.ParseQuantity(text, notation.Point)
	withComma, commaErr := notation.ParseQuantity(text, notation.Comma)
	switch {
	case commaErr != nil || pointErr == nil && withPoint == withComma:
		return notation.Point
	case pointErr != nil:
		return notation.Comma
	}
	return 0
}

// inferMark settles a doubtful number by the others in the file. If they are
// silent, only a point in a file without semicolons passes for a decimal mark.
func (s *source) inferMark(doubtful string) notation.Mark {
	seen := map[notation.Mark]bool{}
	for _, c := range s.columns[jobName+1:] {
		if c == nil {
			continue
		}
		for _, cell := range c.cells {
			if !cell.Typed && strings.ContainsAny(cell.Text, ".,") && !strings.Contains(cell.Text, ":") && looseValue(cell.Text).Valid() {
				seen[onlyMark(cell.Text)] = true
			}
		}
	}
	switch {
	case seen[notation.Point] && seen[notation.Comma]:
		return 0
	case seen[notation.Comma]:
		return notation.Comma
	case seen[notation.Point]:
		return notation.Point
	case !strings.Contains(doubtful, ",") && s.separator != ';' && s.sheet == "":
		if s.separator != 0 && s.columns[start] == nil { // takt's own schedules have decimal points
			s.warn("Read the point in %s as a decimal mark; if it separates thousands, give --decimal comma.", quote(doubtful))
		}
		return notation.Point
	}
	return 0
}

// inUnit converts the i-th cell of a column, a length of time, to the given unit.
func (s *source) inUnit(c *column, i int, unit notation.Unit) (ratio.Ratio, error) {
	q, err := s.quantity(c, i)
	if err != nil {
		return q.Value, err
	}
	text := c.cells[i].Text
	if q.Colons == 2 && c.Colon == notation.Minute && q.Value.Float() >= 1 && strings.HasSuffix(text, ":00") {
		s.warn("Read %s under %s as hours, minutes and seconds; a spreadsheet makes that of a typed mm:ss.", quote(text), quote(c.Text))
	}
	if c.Colon == notation.Day && q.Colons == 2 && !c.cells[i].Clock {
		days, rest, _ := strings.Cut(text, ":")
		q.Value = looseValue(days).Mul(ratio.Int(24)).Add(looseValue(rest))
	}
	if q.Colons == 1 && c.Colon.Name != "" && c.Colon != notation.Day {
		q.Unit = c.Colon
	} else if q.Unit.Name == "" {
		q.Unit = c.Unit
	}
	switch {
	case c.Colon.Name != "" && q.Colons == 0 && q.Unit == c.Unit && q.Value.Num != 0:
		return q.Value, c.fault(i, "%s is not in the form that the header shows: write it with a colon, as in 1:30, or change the header", quote(text))
	case q.Money:
		return q.Value, c.fault(i, "%s is not a time", quote(text))
	case q.Colons == 1 && c.Colon.Name == "" && 0 < unit.Seconds && unit.Seconds < notation.Hour.Seconds:
		return q.Value, c.fault(i, "%s may be hours and minutes, or minutes and seconds: write all three, or put (h:mm) or (mm:ss) in the header", quote(text))
	case q.Unit.Name == "" || q.Unit == unit:
		return q.Value, nil
	case unit.Name == "":
		return q.Value, c.fault(i, "%s is in %s, but the processing times have no unit: give --unit", quote(text), q.Unit.Name)
	case unit.Seconds == 0 || q.Unit.Seconds == 0:
		return q.Value, c.fault(i, "%s is in %s, which cannot be converted to %s", quote(text), q.Unit.Name, unit.Name)
	}
	if c.cells[i].Row > 0 {
		s.note("Converted times in other units, such as those of %s in %s, to %s.", quote(c.Text), q.Unit.Name, unit.Name)
	}
	value := q.Value.Mul(ratio.New(q.Unit.Seconds, unit.Seconds))
	if !value.Valid() {
		return value, c.fault(i, "%s %v", quote(text), notation.ErrRange)
	}
	return value, nil
}

// flagColumn lets the values of a flag be read as cells are.
func flagColumn(flag string, texts ...string) *column {
	c := &column{heading: heading{Cell: grid.Cell{Text: flag}}}
	for _, text := range texts {
		c.cells = append(c.cells, grid.Cell{Text: strings.TrimSpace(text), Typed: !strings.Contains(text, ",")})
	}
	return c
}

// isBlank reports whether a cell says "none", where a value may be left out.
func isBlank(text string) bool {
	const longest = len("infinity")
	return text == "" || len(text) <= longest && slices.Contains(blanks, strings.ToLower(text))
}

var blanks = []string{"-", "–", "—", "none", "null", "n/a", "na", "nan", "nat"}

// isUnbounded reports whether a deadline or a rejection cost is spelt out as infinite.
func isUnbounded(text string) bool {
	return strings.EqualFold(text, "inf") || strings.EqualFold(text, "infinity") || text == "∞"
}

// absent reports whether the i-th cell is rightly without a value, and refuses
// an empty one that needs one.
func (s *source) absent(c *column, i int) (bool, error) {
	text := c.cells[i].Text
	switch c.Field {
	case deadline, rejectCost, end:
		return isBlank(text) || isUnbounded(text), nil
	case release:
		if text == "" || text == "-" {
			s.warn("The job in %s, like any with no release, may start from the beginning.", place(c.cells[i]))
			return true, nil
		}
	case due:
		if s.version1 && isBlank(text) {
			return false, c.fault(i, "the value is missing: a job that is never late needs a due date far ahead, or version 2")
		}
		if isBlank(text) || isUnbounded(text) {
			return true, nil
		}
	default:
	}
	if text == "" {
		return false, c.fault(i, "the value is missing")
	}
	return false, nil
}

// readValues turns the table's text into fractions of the user's units.
func (d *draft) readValues() error {
	if err := d.chooseUnit(); err != nil {
		return err
	}
	for _, c := range d.present(numberFields) {
		if slices.Contains(pointFields, c.Field) {
			continue
		}
		d.values[c.Field] = make([]ratio.Ratio, d.size)
		for j := range c.cells {
			value, err := d.amount(c, j)
			if err != nil {
				return err
			}
			if d.values[c.Field][j] = value; value.Num < 0 {
				return c.fault(j, "%s is negative", quote(c.cells[j].Text))
			}
		}
	}
	for _, f := range weightFields {
		if f.usedBy(d.objective) && d.columns[f] == nil && d.size > 0 {
			d.values[f] = slices.Repeat([]ratio.Ratio{one}, d.size)
			d.notes = append(d.notes, fmt.Sprintf("There is no column for %s, so it is 1 for every job.", f))
		}
	}
	if err := d.readPoints(); err != nil {
		return err
	}
	for j, value := range d.values[due] {
		if !value.Valid() && (d.interim == nil || !d.interim[j]) {
			d.note("A job with no due date, as in %s, is never late.", place(d.columns[due].cells[j]))
		}
	}
	return nil
}

// amount reads a length of time, a weight or a cost.
func (d *draft) amount(c *column, j int) (ratio.Ratio, error) {
	if c.Field == processing && d.tables != nil {
		return d.tables.processingOf(c, j)
	}
	if absent, err := d.absent(c, j); absent || err != nil {
		return ratio.Ratio{}, err
	}
	unit := d.units.unit
	if slices.Contains(lengthFields, c.Field) {
		return d.inUnit(c, j, unit)
	}
	q, err := d.quantity(c, j)
	if err == nil && q.Unit.Name != "" {
		err = c.fault(j, "%s is a time, not a cost", quote(c.cells[j].Text))
	}
	if err != nil || c.Field == rejectCost || d.objective == model.WeightedLateJobs || c.Per == unit || c.Per.Name == "" || unit.Name == "" {
		return q.Value, err
	}
	if q.Value = q.Value.Mul(ratio.New(unit.Seconds, c.Per.Seconds)); !q.Value.Valid() || unit.Seconds == 0 {
		return q.Value, c.fault(j, "a rate in %s cannot be converted to %s", c.Per.Name, unit.Name)
	}
	return q.Value, nil
}

// chooseUnit settles the unit of time: that of the processing times.
func (d *draft) chooseUnit() error {
	unit := notation.ParseUnit(d.options.Unit)
	if unit.Name == "" && d.options.Unit != "" {
		return fmt.Errorf("--unit is %s: choose s, min, h, d or weeks", quote(d.options.Unit))
	}
	if c, length := d.columns[due], d.columns[processing]; c != nil && length != nil && length.Unit.Name == "" && strings.HasSuffix(c.Text, "(d)") {
		c.Unit = notation.Unit{} // it is the symbol of the due date, and not days
	}
	for i, c := range d.present(lengthFields) {
		switch {
		case unit.Name == "":
			unit = c.Unit
		case i == 0 && c.Unit.Seconds > 0 && c.Unit != unit:
			return errorAt(c.Cell, c.Text, "the header says %s, but --unit says %s", c.Unit.Name, unit.Name)
		case i == 0:
			c.Unit = unit
		}
	}
	for _, c := range d.present(lengthFields) {
		if unit.Name == "" {
			var err error
			if unit, err = d.unitOfCells(c); err != nil {
				return err
			}
		}
	}
	for _, c := range d.present(pointFields) {
		if unit.Name == "" && c.Unit.Name != "" {
			unit = c.Unit
			d.warn("Took the processing times to be in %s, as %s is; --unit says otherwise.", unit.Name, quote(c.Text))
		}
	}
	d.units.unit = unit
	return nil
}

// unitOfCells returns the first cell's unit, provided that all have one or none has.
func (d *draft) unitOfCells(c *column) (notation.Unit, error) {
	var first notation.Unit
	for j, cell := range c.cells {
		q, err := notation.ParseQuantity(strings.ReplaceAll(cell.Text, ",", "."), notation.Point)
		if j == 0 {
			first = q.Unit
		}
		if err == nil && (q.Unit.Name == "") != (first.Name == "") && looseValue(c.cells[0].Text).Valid() {
			return first, c.fault(j, "of %s and %s only one has a unit: give the other's with --unit", quote(c.cells[0].Text), quote(cell.Text))
		}
	}
	return first, nil
}
