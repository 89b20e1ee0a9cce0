package shoptable

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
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

var footer = regexp.MustCompile(`(?i)^(?:(?:grand )?totals?|sum|summe):?$|^(?:notes?|source|remarks?) ?:`)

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
			if table := f.read(kind, line, lines[i+1:]); table.fits(kind == named, f.Given, caption) {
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
func (f Finder) read(kind Kind, header grid.Line, rows []grid.Line) *Table {
	t := &Table{Kind: kind, Columns: map[Role]Heading{}, Rows: rows}
	vocabulary := f.Mapping.Vocabulary(kind)
	for _, cell := range header.Cells[:min(layout.Width, len(header.Cells))] {
		h := vocabulary.Read(cell)
		for _, row := range rows[:min(layout.Reach, len(rows))] {
			if h.Example = row.Cell(cell.At).Text; !notation.IsClosed(h.Example) {
				break
			}
		}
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

func (t *Table) move(from, to Role) {
	if t.Has(from) && !t.Has(to) {
		t.Columns[to] = t.Columns[from]
		delete(t.Columns, from)
	}
}

func (t *Table) demote(roles ...Role) {
	for _, role := range roles {
		if t.Has(role) {
			t.Others = append(t.Others, t.Columns[role])
			delete(t.Columns, role)
		}
	}
}

// settle decides the roles that depend on the other columns.
func (t *Table) settle() {
	switch t.Kind {
	case Setups:
		if !t.Has(From) && !t.Has(To) && len(t.Others) == 1 { // a time for each family
			t.Columns[To], t.Others = t.Others[0], nil
			t.Columns[To] = Heading{Cell: t.Columns[To].Cell, Meaning: meaning{Field: To, Certainty: layout.Guessed}}
		}
	case Precedence:
		// Beside a job, "After" names what it comes after. Beside "Before", it names the later job.
		if t.Has(Job) && t.Has(From) != t.Has(To) {
			t.move(To, Predecessor)
			t.move(From, Successor)
		}
		t.move(From, Predecessor)
		t.move(To, Successor)
		t.move(Job, Successor)
		t.move(Job, Predecessor)
	case Machines:
		if t.Has(To) && isClock(t.Columns[Ready].Example) {
			t.move(Ready, From)
		}
		if !t.Has(To) {
			t.move(From, Ready)
		}
		if _, isSpan := notation.ParseShifts(t.Columns[Shift].Example, notation.EveryDay); isSpan {
			t.move(Shift, Hours)
		}
		if t.Columns[Speed].Per.Seconds > 0 {
			t.move(Speed, Rate)
		}
		if _, isAnswer := Answer(t.Columns[Ready].Example); isAnswer && !notation.IsValue(t.Columns[Ready].Example) && t.Columns[Ready].Example != "" {
			t.demote(Ready)
		}
		if !t.HasHours() {
			t.demote(Days, From, To, Hours)
		}
		// "Machine" beside "Work center": the second names the group.
		if i := slices.IndexFunc(t.Others, func(h Heading) bool { return h.Field == Machine }); i >= 0 && !t.Has(Group) {
			t.Columns[Group] = t.Others[i]
			t.Others = slices.Delete(t.Others, i, i+1)
		}
	case Shifts:
		if _, isSpan := notation.ParseShifts(t.Columns[Shift].Example, notation.EveryDay); isSpan {
			t.move(Shift, Hours)
		}
		if _, isSpan := notation.ParseShifts(t.Columns[Lunch].Example, notation.EveryDay); !isSpan { // a length does not say when
			t.demote(Lunch)
		}
	case Breaks:
		if _, isDay := notation.ParseDays(t.Columns[Date].Example); isDay && !notation.IsValue(t.Columns[Date].Example) {
			t.move(Date, Days)
		}
	default:
	}
}

func isClock(text string) bool {
	_, ok := notation.ParseClock(text)
	return ok
}

// IsDate reports whether the text has a date in it.
func IsDate(text string) bool {
	stamp, err := notation.ParseStamp(text)
	return err == nil && stamp.HasDate
}

// HasHours reports whether the rows give times of day that recur.
func (t *Table) HasHours() bool {
	_, isSpan := notation.ParseShifts(t.Columns[Hours].Example, notation.EveryDay)
	for _, day := range t.Across {
		for _, row := range t.Rows[:min(layout.Reach, len(t.Rows))] {
			_, spans := notation.ParseShifts(row.Cell(day.At).Text, notation.EveryDay)
			isSpan = isSpan || spans
		}
	}
	return !t.Has(Date) && (isSpan || t.Has(From) && (t.Has(To) || t.Has(Hours)) && isClock(t.Columns[From].Example))
}

var closureWord = regexp.MustCompile(`(?i)holiday|reason|down|closed|unavailable|maintenance`)

// fits reports whether the headers and the first values are those of the kind.
// Without a name that says so, a table needs better evidence.
func (t *Table) fits(named, given bool, caption []string) bool {
	from, plain := t.Columns[From].Example, len(t.Others) == 0
	switch t.Kind {
	case Setups:
		if !t.Has(From) {
			return named && t.Has(To, Time) && !t.Has(Machine) && !t.Has(Cost)
		}
		timed := IsDate(from) || strings.Contains(from, ":") && isClock(from)
		return t.Has(From, To) && (t.Has(Time) || t.Has(Cost)) && !timed && (named || Named(caption[0]) != Precedence && Named(caption[0]) != Breaks &&
			(!notation.IsValue(from) || setupWord.MatchString(t.Columns[Time].Key())))
	case Shifts:
		_, onDays := notation.ParseDays(t.Columns[Days].Example)
		return t.HasHours() && (named || onDays && !notation.IsValue(t.Columns[Days].Example) || t.Across != nil || t.Has(Shift) && plain)
	case Breaks:
		spans := t.Has(From) && (t.Has(To) || t.Has(Time)) && (notation.IsValue(from) || isClock(from))
		dated := t.Has(Date) && (IsDate(t.Columns[Date].Example) || named && notation.IsValue(t.Columns[Date].Example))
		says := false
		for _, h := range t.Columns {
			says = says || closureWord.MatchString(h.Text)
		}
		// Dates on a sheet of shifts are as likely those of work, and Start and End those of a plan.
		ofWork := Named(caption[0]) == Shifts
		bare := (given || t.Has(Machine) && (dated || t.Columns[From].Key() == "from") || t.Columns[From].Key() == "from" && IsDate(from)) && !ofWork
		return (spans || dated) && (named || plain && (says || bare))
	case Precedence:
		sure := words[Precedence][t.Columns[Predecessor].Key()].Field == Predecessor || words[Precedence][t.Columns[Successor].Key()].Field == Successor
		return t.Has(Predecessor, Successor) && (named || plain && (sure || given || t.Columns[Predecessor].Key() != "from"))
	case Resources:
		return t.Has(Resource, Capacity) && notation.IsValue(t.Columns[Capacity].Example) && (named || t.Columns[Resource].Certainty >= layout.Surely && plain ||
			t.Columns[Capacity].Certainty >= layout.Surely && t.Columns[Resource].Certainty >= layout.Surely)
	default:
		described := t.Has(Ready) && t.Columns[Ready].Field == Ready || t.Has(Speed) || t.Has(Rate) || t.Has(Family)
		return t.Has(Machine) && (named || t.Columns[Machine].Certainty >= layout.Likely && !t.hasJobs() && (described || plain && !t.Has(Ready) || given))
	}
}

// hasJobs reports whether a column names jobs, as one of a plan or a log does.
func (t *Table) hasJobs() bool {
	return slices.ContainsFunc(t.Others, func(h Heading) bool {
		return words[Precedence][h.Key()] == meaning{Field: Job, Certainty: layout.Surely}
	})
}
