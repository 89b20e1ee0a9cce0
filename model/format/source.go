package format

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// A source is one file being read, of jobs or of a schedule: the options in
// force, the table found in it, and what there is to tell the user.
type source struct {
	options    Options
	vocabulary vocabulary
	mapping    shoptable.Mapping // of the headers that are no basic field's
	mark       notation.Mark     // zero until stated or needed
	orders     notation.Order    // in which its dates may still be

	sheet     string
	separator byte // zero unless the file is delimited text
	// shunsGuesses leaves unread the numbers whose headers are not in the vocabulary.
	shunsGuesses bool
	version1     bool // of the JSON instance, which never gains a meaning
	table

	notes, warnings []string
	said            map[string]bool
}

// note adds a sentence, but only the first of each kind.
func (s *source) note(format string, args ...any) { s.say(&s.notes, format, args) }

func (s *source) warn(format string, args ...any) { s.say(&s.warnings, format, args) }

func (s *source) say(list *[]string, format string, args []any) {
	if s.said == nil {
		s.said = map[string]bool{}
	}
	if !s.said[format] {
		s.said[format] = true
		*list = append(*list, fmt.Sprintf(format, args...))
	}
}

func (s *source) inSheet(err error) error {
	if err == nil {
		return nil
	}
	located := asError(err)
	if !located.elsewhere {
		located.Sheet = s.sheet
	}
	return located
}

var (
	decimalMarks = map[string]notation.Mark{
		"": 0, "point": notation.Point, ".": notation.Point, "comma": notation.Comma, ",": notation.Comma,
	}
	dateOrders = map[string]notation.Order{
		"": notation.AnyOrder, serialDates: notation.AnyOrder, noSerialDates: notation.AnyOrder,
		"dmy": notation.DayFirst, "mdy": notation.MonthFirst, "ymd": notation.YearFirst,
	}
)

const (
	serialDates   = "serial"
	noSerialDates = "none"
)

// configure checks the options that say how tables are written.
func (s *source) configure(options Options) error {
	options.DateOrder = strings.ToLower(options.DateOrder)
	s.options = options
	var known bool
	if s.mark, known = decimalMarks[strings.ToLower(options.DecimalMark)]; !known {
		return fmt.Errorf("--decimal is %s: choose point or comma", quote(options.DecimalMark))
	}
	if s.orders, known = dateOrders[options.DateOrder]; !known {
		return fmt.Errorf("--date-order is %s: choose dmy, mdy, ymd, serial or none", quote(options.DateOrder))
	}
	s.vocabulary = vocabulary{
		Words: jobWords, Mapped: map[string]field{}, Muted: map[field]bool{}, Physical: physicalUnits,
		Anchors: []field{processing, processingA, processingB}, Together: [][]field{{processingA, transport, processingB}},
	}
	for _, name := range slices.Sorted(maps.Keys(options.Columns)) {
		f, known := jobField(name)
		if !known {
			if err := s.mapRole(name, options.Columns[name]); err != nil {
				return err
			}
			continue
		}
		key := layout.KeyOf(options.Columns[name])
		if other, taken := s.vocabulary.Mapped[key]; taken {
			return fmt.Errorf("--column gives %s to both %s and %s", quote(options.Columns[name]), other, f)
		}
		if s.vocabulary.Muted[f] = true; key != "" {
			s.vocabulary.Mapped[key] = f
		}
	}
	s.vocabulary.Ignored = map[string]bool{}
	for _, name := range options.Ignore {
		s.vocabulary.Ignored[layout.KeyOf(name)] = false
	}
	return nil
}

func unknownField(flag, name string) error {
	return fmt.Errorf("%s names the field %s: choose from %s", flag, quote(name), strings.Join(fieldNames[:machine], ", "))
}

// open returns the sheet of a workbook that holds the table, or else the text.
func (s *source) open(ctx context.Context, r io.Reader) (sheet *grid.Sheet, text string, err error) {
	data, err := readAll(ctx, r)
	if err != nil {
		return nil, "", err
	}
	if grid.IsWorkbook(data) {
		sheet, err = s.openSheet(ctx, data)
		return sheet, "", err
	}
	if s.options.Sheet != "" {
		s.warn("--sheet has no effect: this is no workbook.")
	}
	text, err = s.decode(data)
	return nil, text, err
}

func (s *source) decode(data []byte) (string, error) {
	text, guessed, err := grid.Decode(data, s.options.Encoding)
	if guessed {
		s.warn("The text is not UTF-8 and was read as Windows-1252; if names look wrong, give --encoding.")
	}
	switch content := strings.TrimSpace(text); {
	case err != nil:
	case content == "":
		err = errors.New("is empty")
	case content[0] == '<' && strings.Contains(content, "</"):
		err = errors.New("is a web page or XML: open it in a spreadsheet and save it as .xlsx or CSV")
	}
	return text, err
}

func readAll(ctx context.Context, r io.Reader) ([]byte, error) {
	tooLarge := fmt.Errorf("is larger than the limit of %d MB", MaxFileSize>>20)
	if file, ok := r.(fs.File); ok {
		if info, err := file.Stat(); err == nil && info.Size() > MaxFileSize {
			return nil, tooLarge
		}
	}
	data, err := io.ReadAll(io.LimitReader(grid.Interruptible(ctx, r), MaxFileSize+1))
	if len(data) > MaxFileSize {
		return nil, tooLarge
	}
	return data, err
}

func (s *source) openSheet(ctx context.Context, data []byte) (*grid.Sheet, error) {
	book, err := grid.OpenWorkbook(ctx, data)
	if err != nil {
		return nil, err
	}
	tab, err := s.chooseTab(ctx, book)
	if err != nil {
		return nil, err
	}
	return s.readTab(ctx, book, tab)
}

func (s *source) readTab(ctx context.Context, book *grid.Workbook, tab grid.Tab) (*grid.Sheet, error) {
	s.sheet = tab.Name
	if len(book.Tabs) > 1 {
		s.note("Read the sheet %s.", quote(tab.Name))
	}
	sheet, err := book.Sheet(ctx, tab, grid.MaxLines+1)
	if sheet.Hidden > 0 {
		s.warn("Hidden or filtered rows were read like the others: %d.", sheet.Hidden)
	}
	return sheet, err
}

// chooseTab takes the sheet that the user names, or the only visible one with a table.
func (s *source) chooseTab(ctx context.Context, book *grid.Workbook) (grid.Tab, error) {
	if want := strings.TrimSpace(s.options.Sheet); want != "" {
		i := slices.IndexFunc(book.Tabs, func(tab grid.Tab) bool { return strings.EqualFold(strings.TrimSpace(tab.Name), want) })
		if number, err := strconv.Atoi(want); i < 0 && err == nil {
			i = number - 1
		}
		if i < 0 || i >= len(book.Tabs) {
			return grid.Tab{}, fmt.Errorf("has no sheet %s: --sheet takes one of %s", quote(want), tabNames(book.Tabs))
		}
		return book.Tabs[i], nil
	}
	if len(book.Tabs) == 1 {
		return book.Tabs[0], nil
	}
	var filled, withTable []grid.Tab
	for _, tab := range book.Tabs {
		if tab.Hidden {
			continue
		}
		top, err := book.Sheet(ctx, tab, layout.Reach)
		if err != nil {
			s.sheet = tab.Name
			return grid.Tab{}, err
		}
		if len(top.Lines) > 0 {
			filled = append(filled, tab)
		}
		if s.vocabulary.Rate(top.Lines) > 0 {
			withTable = append(withTable, tab)
		}
	}
	switch {
	case len(withTable) == 1:
		return withTable[0], nil
	case len(withTable) > 1:
		return grid.Tab{}, fmt.Errorf("has a table on each of the sheets %s: choose one with --sheet", tabNames(withTable))
	case len(filled) == 1:
		return filled[0], nil
	}
	return grid.Tab{}, fmt.Errorf("has no header for %s on any of the sheets %s: choose one with --sheet", s.vocabulary.Anchors[0], tabNames(book.Tabs))
}

func tabNames(tabs []grid.Tab) string {
	names := make([]string, len(tabs))
	for i, tab := range tabs {
		names[i] = quote(tab.Name)
	}
	return some(names)
}
