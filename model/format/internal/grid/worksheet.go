package grid

import (
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/takt-solver/takt/model/format/internal/pattern"
)

var errEnough = errors.New("enough lines")

// Sheet reads a tab, up to the given number of lines. Dates and times become
// ISO text, and a formula whose value was never stored its own text.
func (w *Workbook) Sheet(ctx context.Context, tab Tab, lines int) (*Sheet, error) {
	r := sheetReader{collector: collector{ctx: ctx}, book: w}
	err := w.scan(ctx, tab.part, func(tag xml.StartElement, decoder *xml.Decoder) error {
		switch tag.Name.Local {
		case "row":
			if len(r.lines) >= lines {
				return errEnough
			}
			return r.startRow(tag)
		case "c":
			return r.readCell(tag, decoder)
		case "mergeCell":
			return errors.Join(r.endRow(), r.fillMerged(attribute(tag, "ref")))
		}
		return nil
	})
	if err == nil || errors.Is(err, errEnough) {
		err = r.endRow()
	}
	r.lines = slices.DeleteFunc(r.lines, func(line Line) bool { return len(line.Cells) == 0 })
	return &Sheet{Lines: r.lines, Hidden: r.hiddenLines}, err
}

type sheetReader struct {
	collector
	book        *Workbook
	row, column int32
	hidden      bool
	hiddenLines int
}

func (r *sheetReader) startRow(tag xml.StartElement) error {
	if err := r.endRow(); err != nil {
		return err
	}
	next := int64(r.row) + 1
	if text := attribute(tag, "r"); text != "" {
		next, _ = strconv.ParseInt(text, 10, 32) // zero is refused below
	}
	if next <= int64(r.row) || next > MaxLines {
		return damaged(fmt.Errorf("the row after row %d is out of order", r.row))
	}
	r.row, r.column, r.hidden = int32(next), 0, isTrue(attribute(tag, "hidden"))
	return nil
}

func (r *sheetReader) endRow() error {
	if r.hidden && len(r.open) > 0 {
		r.hiddenLines++
	}
	return r.endLine(r.row, 0)
}

func (r *sheetReader) readCell(tag xml.StartElement, decoder *xml.Decoder) error {
	column := int(r.column) + 1
	if name := attribute(tag, "r"); name != "" {
		column, _, _ = excelize.CellNameToCoordinates(name) // its -1 is refused below
	}
	if column <= int(r.column) || r.row == 0 {
		return damaged(fmt.Errorf("a cell in row %d is out of order", r.row))
	}
	r.column = int32(column)
	content, err := readContent(decoder)
	if err != nil {
		return err
	}
	cell := Cell{Row: r.row, Column: r.column}
	switch kind := attribute(tag, "t"); {
	case content.text == "", content.text == "0" && content.isFormula && r.book.uncalculated:
		if content.isFormula && kind != "str" {
			cell.Text = "=" + content.formula
		}
	case kind == "s":
		i, err := strconv.Atoi(content.text)
		if err != nil || i < 0 || i >= len(r.book.strings) {
			return damaged(fmt.Errorf("row %d refers to a text that is not there", r.row))
		}
		cell.Text = r.book.strings[i]
	case kind == "b":
		cell.Text = strings.ToUpper(strconv.FormatBool(isTrue(content.text)))
	case kind == "d":
		r.book.formatOf(tag).showISO(&cell, Trim(content.text))
	case kind == "" || kind == "n":
		r.book.formatOf(tag).show(&cell, Trim(content.text), r.book.from1904)
	default:
		cell.Text = Trim(unescape(content.text))
	}
	return r.add(cell)
}

func (w *Workbook) formatOf(cell xml.StartElement) numberFormat {
	if style := attribute(cell, "s"); style != "" {
		if i, err := strconv.Atoi(style); err == nil && 0 <= i && i < len(w.formats) {
			return w.formats[i]
		}
	}
	return plainFormat
}

// fillMerged gives the value of a merged cell to each row that shows it: a
// deadline merged over three jobs is the deadline of all three. Whatever the
// merged cell hides is dropped.
func (r *sheetReader) fillMerged(area string) error {
	from, to, _ := strings.Cut(area, ":")
	left, top, fromErr := excelize.CellNameToCoordinates(from)
	right, bottom, toErr := excelize.CellNameToCoordinates(to)
	if readable := fromErr == nil && toErr == nil && left <= right; !readable {
		return nil
	}
	var shown []Cell
	first := sort.Search(len(r.lines), func(i int) bool { return int(r.lines[i].Number) >= top })
	for i := first; i < len(r.lines) && int(r.lines[i].Number) <= bottom; i++ {
		line := &r.lines[i]
		if cell := line.Cell(int32(left)); int(line.Number) == top && cell.Text != "" {
			shown = []Cell{cell}
		}
		for k := range shown {
			shown[k].Row = line.Number
		}
		start, _ := line.find(int32(left))
		end, _ := line.find(int32(right + 1))
		line.Cells = slices.Replace(line.Cells, start, end, shown...)
		if err := r.count(); err != nil {
			return err
		}
	}
	return nil
}

// content is what a cell or a shared text holds.
type content struct {
	text, formula string
	isFormula     bool
}

// readContent reads to the end of the element that has just begun.
func readContent(decoder *xml.Decoder) (content, error) {
	var c content
	var text, formula []byte
	var within string
	var phonetic bool // a reading aid, which is no part of the text
	for depth := 1; depth > 0; {
		token, err := decoder.RawToken()
		if err != nil {
			return c, damaged(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			depth, within = depth+1, token.Name.Local
			c.isFormula = c.isFormula || within == "f"
			phonetic = phonetic || within == "rPh"
		case xml.EndElement:
			depth, within = depth-1, ""
			phonetic = phonetic && token.Name.Local != "rPh"
		case xml.CharData:
			if within == "f" {
				formula = append(formula, token...)
			} else if within == "v" || within == "t" && !phonetic {
				text = append(text, token...)
			}
		}
	}
	c.text, c.formula = string(text), string(formula)
	return c, nil
}

var escaped = pattern.New(`_x[0-9A-Fa-f]{4}_`)

// unescape restores the characters that a workbook writes as _x000D_.
func unescape(text string) string {
	if !strings.Contains(text, "_x") {
		return text
	}
	return escaped.Regexp().ReplaceAllStringFunc(text, func(code string) string {
		r, _ := strconv.ParseUint(code[2:6], 16, 16) // the pattern has checked it
		return string(rune(r))
	})
}
