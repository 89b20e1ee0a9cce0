package format

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// loadTable finds the jobs of a sheet among its titles, notes and totals.
func (d *draft) loadTable(sheet *grid.Sheet) error {
	top, body, err := d.findTable(sheet)
	if err != nil {
		return err
	}
	d.headed = true
	if d.tables != nil {
		if err := d.tables.chooseLengths(body); err != nil {
			return err
		}
	}
	lengths := d.present([]field{processing, processingA, processingB})
	if len(lengths) == 0 {
		return d.blameEmptyColumn(top)
	}
	r := rowSorter{draft: d, length: lengths[0], numbers: d.present(numberFields), sum: ratio.Int(0), part: ratio.Int(0)}
	if d.tables != nil {
		r.numbers = append(r.numbers, d.tables.lengthColumns()...)
	}
	body = r.dropSecondTable(r.dropUnitsLine(body))
	last := len(body) - 1 // the last line that could be a job
	for last >= 0 && !r.hasValues(body[last]) {
		last--
	}
	previous := top.Number
	for i, line := range body {
		isJob, err := r.sort(line, i >= last, line.Number > previous+1)
		if err != nil {
			return err
		}
		if isJob {
			d.addEntry(line)
			d.rows, previous = append(d.rows, line), line.Number
		}
		if d.size > model.MaxJobs {
			return errTooManyJobs
		}
	}
	if d.tables == nil {
		return nil
	}
	return d.tables.readColumns()
}

// blameEmptyColumn explains a header that promises processing times, of which none follow.
func (d *draft) blameEmptyColumn(top grid.Line) error {
	for _, h := range d.ignored {
		read := d.vocabulary.Read(h.Cell)
		if h.Example == "" && read.Certainty != layout.Unrecognised && slices.Contains([]field{processing, processingA, processingB, machineTime, pieces, pace}, read.Field) {
			return errorAt(h.Cell, h.Text, "the column is empty, and no other gives the processing times")
		}
	}
	return &Error{Row: int(top.Cells[0].Row), Cause: `no column gives the processing times: name one with --column processing="HEADER"` + d.unreadHint()}
}

var errTooManyJobs = fmt.Errorf("has more than the limit of %d jobs", model.MaxJobs)

// A rowSorter tells jobs from the other lines below a header.
type rowSorter struct {
	*draft
	length    *column
	numbers   []*column
	sum, part ratio.Ratio // the lengths so far, and since the last subtotal
	totalled  bool        // the line before was a total, or another summary
}

func (r *rowSorter) hasValues(line grid.Line) bool {
	return slices.ContainsFunc(r.numbers, func(c *column) bool { return notation.IsValue(line.Cell(c.At).Text) })
}

// dropUnitsLine takes in a line right below the header that has units, dashes
// or the rest of the headers.
func (r *rowSorter) dropUnitsLine(body []grid.Line) []grid.Line {
	if len(body) == 0 || r.hasValues(body[0]) {
		return body
	}
	// whole reads a header with what is below it, and reports whether that is a unit or its end.
	whole := func(c *column) (heading, bool) {
		below := body[0].Cell(c.At).Text
		h := r.vocabulary.Read(grid.Cell{Text: c.Text + " " + below})
		if unit := notation.ParseUnit(strings.Trim(below, "()[]")); unit.Name != "" {
			h.Unit = unit
			return h, true
		}
		says := len(r.vocabulary.Read(grid.Cell{Text: below}).Words) > 0 || h.Unit != c.Unit || h.Colon != c.Colon
		return h, says && h.Field == c.Field && h.Certainty != layout.Unrecognised
	}
	text := body[0].Cell(r.length.At).Text
	if _, continues := whole(r.length); !continues && (text == "" || strings.Trim(text, "-:=") != "") {
		return body
	}
	for _, c := range r.numbers {
		h, _ := whole(c)
		c.Unit, c.Per, c.Colon = cmp.Or(h.Unit, c.Unit), cmp.Or(h.Per, c.Per), cmp.Or(h.Colon, c.Colon)
	}
	for i := range r.ignored {
		h := &r.ignored[i]
		h.Unit = cmp.Or(notation.ParseUnit(strings.Trim(body[0].Cell(h.At).Text, "()[]")), h.Unit)
	}
	return body[1:]
}

// repeatsHeader reports whether a line is the header again, as on each page of a report.
func (r *rowSorter) repeatsHeader(line grid.Line) bool {
	return !slices.ContainsFunc(r.numbers, func(c *column) bool { return line.Cell(c.At).Text != c.Text })
}

// dropSecondTable cuts off another table, such as one of results: after a gap and
// perhaps a title, a line of words with a header among them.
func (r *rowSorter) dropSecondTable(body []grid.Line) []grid.Line {
	isHeader := func(cell grid.Cell) bool {
		key := layout.KeyOf(cell.Text)
		return max(jobWords[key].Certainty, scheduleWords[key].Certainty) >= layout.Likely && len(key) > 1
	}
	for gap := 1; gap < len(body); gap++ {
		if body[gap].Number == body[gap-1].Number+1 {
			continue
		}
		line := body[gap]
		if len(line.Cells) == 1 && gap+1 < len(body) && !layout.HasValue(line.Cells) {
			line = body[gap+1]
		}
		if line.Cell(r.length.At).Text != "" && !layout.HasValue(line.Cells) && !r.repeatsHeader(line) && slices.ContainsFunc(line.Cells, isHeader) {
			r.unusedConstraint("Left out the second table, from %s on.", place(body[gap].Cells[0]))
			return body[:gap]
		}
	}
	return body
}

var (
	totalLabel = pattern.New(`(?i)^(?:(?:grand |sub[- ]?)?(?:totals?|sum)|(?:zwischen)?summe|gesamt(?:summe|ergebnis)?|insgesamt|` +
		`sous-total|total[et]|totaal|somme|s[ou]ma|razem|celkem|toplam|итого|всего|合計|合计|总计|합계|Σ|∑)(?: ?:)?( .*)?$`)
	// groupTotal is how a spreadsheet labels the subtotals that it inserts.
	groupTotal   = pattern.New(`(?i) (?:(?:sub)?total|sum|summe|ergebnis)$`)
	averageLabel = pattern.New(`(?i)^(?:average|avg|mean|median|mittelwert|durchschnitt|moyenne)\b`)
	settingLabel = pattern.New(`(?i)^(?:(?:number|no\.?) of )?(?:machines|jobs)$|:$`)
	extremeLabel = pattern.New(`(?i)^(?:min|minimum|max|maximum|count)\b`)
)

// sort reports whether a line is a job. Closing says that no values follow it,
// and apart that it does not adjoin the job before.
func (r *rowSorter) sort(line grid.Line, closing, apart bool) (isJob bool, err error) {
	cell, label := line.Cell(r.length.At), line.Cells[0].Text
	name := ""
	if c := r.columns[jobName]; c != nil {
		if name = line.Cell(c.At).Text; name != "" {
			label = name
		}
	}
	length, valued := looseValue(cell.Text), r.hasValues(line)
	adds := length.Valid() && r.size > 0 && (near(length, r.sum) || near(length, r.part))
	total := (name != "" || line.Cells[0].At != cell.At) && totalLabel.MatchString(label)
	marked := adds && slices.ContainsFunc(line.Cells, func(c grid.Cell) bool {
		return c.At < cell.At && (totalLabel.MatchString(c.Text) || groupTotal.MatchString(c.Text))
	})
	switch {
	case r.repeatsHeader(line):
		r.warn("The header comes again in %s; the jobs after it were read too.", place(cell))
		return false, nil
	case name == "" && !slices.ContainsFunc(r.numbers, func(c *column) bool { return line.Cell(c.At).Text != "" }):
		return false, nil // a note beside the table
	case total && (adds || cell.Text == "" || cell.Text[0] == '=' || closing && r.addsWhenRounded(length)),
		marked && (r.size > 1 || groupTotal.MatchString(label)),
		closing && adds && name == "" && r.size > 1 && r.othersAddUp(line):
		r.note("Left out the totals in %s.", place(cell))
		r.part, r.totalled = ratio.Int(0), true
		return false, nil
	case total && closing && length.Valid() && r.size > 0 && totalLabel.FindStringSubmatch(label)[1] == "":
		return false, errorAt(cell, r.length.Text, "%s looks like a total, but the jobs before it do not add up to %s: remove it, or rename the job",
			quote(label), quote(cell.Text))
	case !valued && (layout.IsComment(line) || cell.Text == "" && isProse(label) || closing && apart && len(line.Cells) == 1),
		(r.totalled || apart && r.size > 0) && (averageLabel.MatchString(label) || settingLabel.MatchString(label)),
		r.totalled && extremeLabel.MatchString(label):
		r.warn("Took %s in %s, and any line like it, for a note and not a job.", quote(label), place(cell))
		r.totalled = r.totalled || valued
		return false, nil
	case total || r.totalled && closing || closing && averageLabel.MatchString(label) || strings.HasPrefix(label, "# "),
		closing && adds && name != "" && r.size > 2 && !strings.ContainsFunc(name, unicode.IsDigit) && len(name) > 1:
		r.warn("Took %s in %s for a job; remove it if it is none.", quote(label), place(cell))
	}
	r.sum, r.part, r.totalled = r.sum.Add(length), r.part.Add(length), false
	return true, nil
}

// addsWhenRounded allows for an export that rounds each length, but not their sum.
func (r *rowSorter) addsWhenRounded(total ratio.Ratio) bool {
	return total.Valid() && r.size > 0 && math.Abs(total.Float()-r.sum.Float()) <= r.sum.Float()/100
}

// othersAddUp looks for a second sign that a line with no label is one of totals.
func (r *rowSorter) othersAddUp(line grid.Line) bool {
	if names := r.columns[jobName]; names != nil {
		return names.cells[0].Text != ""
	}
	signs := 0
	for _, c := range r.numbers {
		sum := ratio.Int(0)
		for _, cell := range c.cells {
			sum = sum.Add(looseValue(cell.Text))
		}
		switch text := line.Cell(c.At).Text; {
		case text != "" && !near(sum, looseValue(text)):
			return false
		case text != "" && sum.Num > 0, text == "" && (c.Field == due || c.Field == weight):
			signs++
		}
	}
	// On less evidence, 1, 2, 3 may be three jobs as well as two and their sum.
	if signs > 1 && r.size > 2 {
		r.warn("Took the last line, which has no label, for the sum of the others.")
		return true
	}
	r.warn("The last line equals the sum of the others, but was taken for a job; remove it if it is a total.")
	return false
}

// looseValue reads a number before the file's decimal mark is settled.
func looseValue(text string) ratio.Ratio {
	q, err := notation.ParseQuantity(strings.Replace(text, ",", ".", 1), notation.Point)
	for _, mark := range []notation.Mark{notation.Point, notation.Comma} {
		if err != nil {
			q, err = notation.ParseQuantity(text, mark)
		}
	}
	return q.Value
}

// near allows for a sum that a spreadsheet formed in floating point.
func near(a, b ratio.Ratio) bool {
	x, y := a.Float(), b.Float()
	return max(x-y, y-x) <= 1e-9*max(x, -x)
}

func isProse(text string) bool { return strings.Count(text, " ") >= 3 || strings.Contains(text, ":") }
