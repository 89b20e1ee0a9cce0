package format

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
)

// findTable sets up the columns of a sheet, and returns its header and the lines below it.
func (s *source) findTable(sheet *grid.Sheet) (top grid.Line, body []grid.Line, err error) {
	s.separator = sheet.Separator
	lines := sheet.Lines
	h, transposed := s.vocabulary.Orient(lines)
	if h.Fields == 0 {
		return top, nil, s.noHeader(lines)
	}
	if transposed {
		lines = grid.Transpose(lines, math.MaxInt32)
		s.note("The table is transposed: each column is a job.")
	}
	top, body = lines[h.Index], lines[h.Index+1:]
	s.checkAbove(lines[:h.Index])
	first := map[int32]string{}
	for _, line := range body {
		for _, cell := range line.Cells {
			if first[cell.At] == "" {
				first[cell.At] = cell.Text
			}
		}
	}
	for i, heading := range h.Headings {
		if h.Headings[i].Example = first[heading.At]; len(body) > 0 && first[heading.At] == "" && heading.Certainty != layout.ByOption {
			h.Headings[i].Meaning = meaning{}
		}
	}
	if s.vocabulary.Guess != nil {
		s.weighGuesses(h.Headings, body)
	}
	s.assign(h.Headings)
	s.joinSequels()
	if !transposed {
		err = s.checkWidths(top, body)
	}
	return top, body, err
}

// checkAbove warns of lines above the header that are more than a title.
func (s *source) checkAbove(above []grid.Line) {
	if len(above) == 0 {
		return
	}
	if h := s.vocabulary.FindHeader(above); h.Fields > 1 && h.Index+1 < len(above) && layout.HasValue(above[h.Index+1].Cells) {
		s.warn("Left out the table that starts in %s, and read the fuller one after it.", place(above[h.Index].Cells[0]))
	}
	var first notation.Unit
	for _, cell := range above[len(above)-1].Cells {
		unit := notation.ParseUnit(strings.Trim(cell.Text, "()[]"))
		if first = cmp.Or(first, unit); unit.Name != "" && unit != first {
			s.warn("The units in %s were not used; put them in the headers, or right below them.", place(cell))
		}
	}
}

// checkWidths catches the rows of a text file whose cells have slipped sideways.
func (s *source) checkWidths(top grid.Line, body []grid.Line) error {
	if s.separator == 0 {
		return nil
	}
	top = top.Own()
	for _, line := range body {
		line = line.Own()
		if layout.IsComment(line) {
			continue
		}
		if s.separator == ' ' && len(line.Cells) != len(top.Cells) {
			return &Error{Row: int(line.Number), Cause: fmt.Sprintf(
				"has %d words under a header of %d: separate the columns by commas or tabs", len(line.Cells), len(top.Cells))}
		}
		if beyond := line.Cell(top.Width + 1); line.Width > top.Width && notation.IsValue(beyond.Text) {
			return errorAt(beyond, "", "%s lies beyond the %d columns of the header: put quotes round a value that contains %q",
				quote(beyond.Text), top.Width, string(rune(s.separator)))
		}
		noteBeside := lastAt(line) > top.Width && line.Cell(top.Width+1).Text == ""
		if line.Width < lastAt(top) && len(line.Cells) > 1 || line.Width > top.Width && !noteBeside {
			s.warn("Row %d has %d cells under a header of %d; check that none has slipped.", line.Number, line.Width, top.Width)
		}
	}
	return nil
}

// noHeader explains a sheet in which no line names the anchor.
func (s *source) noHeader(lines []grid.Line) error {
	if len(lines) == 0 {
		return errors.New("is empty")
	}
	widest := lines[0]
	for _, line := range lines[:min(layout.Reach, len(lines))] {
		if len(line.Cells) > len(widest.Cells) && !layout.HasValue(line.Cells) {
			widest = line
		}
	}
	var texts []string
	for _, cell := range widest.Cells[:min(layout.Width, len(widest.Cells))] {
		texts = append(texts, quote(cell.Text))
	}
	anchor := s.vocabulary.Anchors[0]
	remedy := fmt.Sprintf(`name it with --column %s="HEADER"`, anchor)
	switch {
	case anchor != processing:
		remedy = "a schedule has the columns job, machine, start and end"
	case s.vocabulary.Muted[anchor]:
		remedy = "none is the header given with --column"
	case layout.HasValue(widest.Cells):
		remedy += ", or if there is no header give the order of the columns, as in --layout job,p,d"
	case len(texts) > 2:
		remedy += `, or a column for each machine with --column machine_times="HEADER,HEADER"`
	}
	return &Error{Row: int(widest.Number), Cause: fmt.Sprintf("no column for %s among %s: %s", anchor, some(texts), remedy)}
}
