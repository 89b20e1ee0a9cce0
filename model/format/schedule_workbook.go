package format

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/xuri/excelize/v2"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// scheduleSheet names the sheet of a plan's workbook that is read back.
const scheduleSheet = "Schedule"

// A Sheet is one page of a plan's workbook.
type Sheet struct {
	// Name is shortened and changed as far as a workbook demands.
	Name string
	// Notes stand above the table, each in a row of its own.
	Notes  []string
	Header []string
	// Rows hold cells of the types string, [json.Number] and [Point], or nil.
	// A string is always text, and never a formula.
	Rows [][]any
}

// WriteScheduleXLSX writes the table of [Problem.WriteScheduleCSV] as a workbook,
// in which names are text, numbers are numbers and dates are dates.
func (p *Problem) WriteScheduleXLSX(w io.Writer, s *model.Schedule) error {
	return p.WriteWorkbook(w, s)
}

// WriteWorkbook is [Problem.WriteScheduleXLSX] with further sheets after
// that of the schedule. [Problem.ReadSchedule] does not look at them.
func (p *Problem) WriteWorkbook(w io.Writer, s *model.Schedule, further ...Sheet) error {
	table, err := p.scheduleTable(s)
	if err != nil {
		return err
	}
	book := &planBook{File: excelize.NewFile(), taken: map[string]bool{strings.ToLower(scheduleSheet): true, "history": true}}
	defer book.Close()
	if err := book.addStyles(p.Units); err != nil {
		return err
	}
	for i, sheet := range slices.Concat([]Sheet{table}, further) {
		if i == 0 {
			err = book.SetSheetName(book.GetSheetName(0), sheet.Name)
		} else {
			sheet.Name = book.freeName(sheet.Name)
			_, err = book.NewSheet(sheet.Name)
		}
		if err == nil {
			err = book.fill(sheet)
		}
		if err != nil {
			return err
		}
	}
	if err := book.SetDocProps(&excelize.DocProperties{Creator: "takt", Version: strconv.Itoa(scheduleVersion)}); err != nil {
		return err
	}
	return book.Write(w)
}

// A planBook is a plan's workbook while it is written.
type planBook struct {
	*excelize.File
	// taken holds the sheets' names in lower case, and one that Excel keeps for itself.
	taken                  map[string]bool
	bold, text, note, date int // styles
}

func (b *planBook) addStyles(units Units) error {
	const textFormat = 49
	dateFormat := "yyyy-mm-dd hh:mm"
	if units.origin%60 != 0 || !units.tickSeconds().Div(ratio.Int(60)).Whole() {
		dateFormat += ":ss"
	}
	var failures [4]error
	b.bold, failures[0] = b.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}, NumFmt: textFormat})
	b.text, failures[1] = b.NewStyle(&excelize.Style{NumFmt: textFormat})
	b.note, failures[2] = b.NewStyle(&excelize.Style{Alignment: &excelize.Alignment{WrapText: true, Vertical: "top"}})
	b.date, failures[3] = b.NewStyle(&excelize.Style{CustomNumFmt: &dateFormat})
	return errors.Join(failures[:]...)
}

// freeName returns the name in a form that a sheet may have and that no other has.
func (b *planBook) freeName(name string) string {
	name = strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:\/?*[]'`, r) || !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, name)
	letters := []rune(cmp.Or(strings.TrimSpace(name), "Sheet"))
	letters = letters[:min(len(letters), excelize.MaxSheetNameLength)]
	for n, suffix := 2, ""; ; n, suffix = n+1, fmt.Sprintf(" (%d)", n) {
		for len(utf16.Encode(letters))+len(suffix) > excelize.MaxSheetNameLength {
			letters = letters[:len(letters)-1]
		}
		if free := strings.TrimSpace(string(letters)) + suffix; !b.taken[strings.ToLower(free)] {
			b.taken[strings.ToLower(free)] = true
			return free
		}
	}
}

// The measures of a sheet: widths in characters, and the height of a line in points.
const (
	narrowestColumn = 9
	widestColumn    = 45
	noteColumn      = 110
	lineHeight      = 15
)

func (b *planBook) fill(sheet Sheet) error {
	stream, err := b.NewStreamWriter(sheet.Name)
	if err != nil {
		return err
	}
	for k, width := range sheet.widths() {
		if err := stream.SetColWidth(k+1, k+1, float64(width)); err != nil {
			return err
		}
	}
	if top := len(sheet.Notes) + 1; len(sheet.Header) > 0 {
		if err := stream.SetPanes(&excelize.Panes{Freeze: true, YSplit: top, TopLeftCell: "A" + strconv.Itoa(top+1), ActivePane: "bottomLeft"}); err != nil {
			return err
		}
	}
	written := 0
	write := func(cells []any, options ...excelize.RowOpts) {
		if written++; err == nil {
			err = stream.SetRow("A"+strconv.Itoa(written), cells, options...)
		}
	}
	for _, note := range sheet.Notes {
		if len(sheet.Header) > 0 { // it runs on over the empty cells beside it
			write([]any{excelize.Cell{Value: note}})
			continue
		}
		lines := 1 + utf8.RuneCountInString(note)/noteColumn
		write([]any{excelize.Cell{Value: note, StyleID: b.note}}, excelize.RowOpts{Height: float64(min(lines*lineHeight, excelize.MaxRowHeight))})
	}
	cells := make([]any, len(sheet.Header))
	for k, header := range sheet.Header {
		cells[k] = excelize.Cell{Value: header, StyleID: b.bold}
	}
	write(cells)
	for _, row := range sheet.Rows {
		write(mapped(row, b.cell))
	}
	return errors.Join(err, stream.Flush())
}

// widths returns for each column the room that its first cells need.
func (s Sheet) widths() []int {
	const sample, padding = 200, 3
	if len(s.Header) == 0 {
		return []int{noteColumn}
	}
	widths := make([]int, len(s.Header))
	for k, header := range s.Header {
		width := utf8.RuneCountInString(header)
		for _, row := range s.Rows[:min(sample, len(s.Rows))] {
			if k < len(row) && row[k] != nil {
				width = max(width, utf8.RuneCountInString(fmt.Sprint(row[k])))
			}
		}
		widths[k] = min(max(width+padding, narrowestColumn), widestColumn)
	}
	return widths
}

// cell holds a value as a number or a date where it can do so exactly, and as text otherwise.
func (b *planBook) cell(value any) any {
	var text string
	switch value := value.(type) {
	case nil:
		return nil
	case Point:
		text = string(value)
		for _, layout := range []string{"2006-01-02 15:04", time.DateTime} {
			if at, err := time.Parse(layout, text); err == nil && at.Nanosecond() == 0 && at.Year() > 1900 {
				return excelize.Cell{Value: at, StyleID: b.date}
			}
		}
	case json.Number:
		text = string(value)
	default:
		return excelize.Cell{Value: fmt.Sprint(value), StyleID: b.text}
	}
	const exactDigits = 15
	number, err := strconv.ParseFloat(text, 64)
	kept, _ := strconv.ParseFloat(strconv.FormatFloat(number, 'g', exactDigits, 64), 64)
	if err != nil || kept != number || max(number, -number) >= 1e15 {
		return excelize.Cell{Value: text, StyleID: b.text}
	}
	return excelize.Cell{Value: number}
}
