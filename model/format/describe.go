package format

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// tell adds a note, also if there is one of its kind.
func (d *draft) tell(format string, args ...any) {
	d.notes = append(d.notes, fmt.Sprintf(format, args...))
}

var thirdStage = pattern.New(`^(?:(?:p|m|machine|processing|processingtime)3|(?:machine|processing|processingtime)c)$`)

// describeColumns tells the user what was read as what.
func (d *draft) describeColumns() error {
	if !d.headed {
		return nil
	}
	var read []string
	for _, c := range d.columns {
		switch {
		case c == nil || c.Field == processing && d.tables != nil && d.tables.derived:
		case c.sequel != nil:
			read = append(read, fmt.Sprintf("%s with %s as %s", quote(c.Text), quote(c.sequel.Text), c.Field))
		default:
			read = append(read, readAs(c.Text, c.Field.String()))
			d.extended = d.extended || c.Certainty == layout.Guessed
		}
	}
	if d.tables != nil {
		read = append(read, d.tables.readings...)
	}
	if len(read) > 0 {
		d.note("Read the columns %s.", strings.Join(read, ", "))
	}
	if len(d.ignored) > 0 {
		d.note("Ignored %s.", some(d.ignoredHeaders()))
	}
	for _, h := range d.ignored {
		if d.objective == model.Makespan && thirdStage.MatchString(keyOf(h.Text)) && !d.vocabulary.Ignores(h) {
			return errorAt(h.Cell, h.Text, "is a third machine, but the flow shop has two")
		}
		d.warnOfColumn(h)
	}
	wordy := slices.IndexFunc(d.ignored, func(h heading) bool { return h.Example != "" && !notation.IsValue(h.Example) })
	if wordy >= 0 && d.columns[jobName] == nil && !d.vocabulary.Muted[jobName] {
		d.note("The jobs are called J1, J2, … by position; --column job=%s takes their names from that column.", quote(d.ignored[wordy].Text))
	}
	d.warnOfDoubtfulColumns()
	if d.tables != nil {
		d.tables.describePages()
	}
	return nil
}

func readAs(header, purpose string) string {
	if header == purpose {
		return header
	}
	return quote(header) + " as " + purpose
}

// warnOfColumn speaks of an unread column that looks like a constraint, unless the user has asked for that.
func (d *draft) warnOfColumn(h heading) {
	flag, looks := shoptable.Constrains(h.Text)
	role := shoptable.JobHeading(shoptable.Mapping{}.Vocabulary(shoptable.Jobs), h.Cell).Field
	looks = looks || h.Certainty != layout.Unrecognised && h.Field != jobName && h.Field < basicFields ||
		slices.Contains([]shoptable.Role{shoptable.Allowed, shoptable.Pause, shoptable.NoPause, shoptable.Predecessor, shoptable.Successor, shoptable.WaitAfter}, role) ||
		role == shoptable.Step && notation.IsValue(h.Example)
	looks = looks || isUnitHeader(h) && (notation.ParseUnit(h.Example).Name != "" || strings.EqualFold(h.Example, "m"))
	named := strings.TrimSuffix(strings.TrimPrefix(flag, "--column "), "=")
	_, muted := d.mapping[shoptable.Jobs][shoptable.Role(named)]
	f, basic := jobField(named)
	if h.Certainty != layout.Unrecognised && h.Field != jobName && h.Field < basicFields {
		f, basic = h.Field, true
	}
	// A column that the objective has no use for is in doubt only if takt chose the objective.
	unwanted := basic && !f.usedBy(d.objective) && (d.options.Objective != "" || d.verbatim || h.Certainty == layout.Possibly && f != weight)
	switch {
	case !looks || h.Example == "" && !d.verbatim || muted || basic && d.vocabulary.Muted[f] || unwanted || d.vocabulary.Ignores(h):
	case slices.ContainsFunc(d.unused, func(said string) bool { return strings.Contains(said, "account of "+quote(h.Text)) }):
	case basic && d.columns[f] != nil:
		d.unusedConstraint("The plan takes no account of %s, since %s gives the field %s; --column %[3]s=%[1]s takes it instead.", quote(h.Text), quote(d.columns[f].Text), f)
	case d.objective == model.Makespan:
		d.unusedConstraint("The plan takes no account of %s, for which the flow shop has no place.", quote(h.Text))
	case role == shoptable.Step && d.tables != nil:
		d.unusedConstraint("The plan takes no account of %s; if it orders the steps of a routing, name their orders with --column order=\"HEADER\".", quote(h.Text))
	case flag == "" || d.tables == nil && !basic:
		d.unusedConstraint("The plan takes no account of %s, which may be a constraint.", quote(h.Text))
	default:
		d.unusedConstraint("The plan takes no account of %s; if it should, give %s%[1]s.", quote(h.Text), flag)
	}
}

// warnOfDoubtfulColumns speaks of readings that a header allows but may not mean.
func (d *draft) warnOfDoubtfulColumns() {
	for _, c := range d.present(lengthFields) {
		if layout.PerPiece.MatchString(c.Text) && (d.tables == nil || !d.tables.derived || d.tables.pieceCount == nil) {
			d.warn("Read %s as the time of the whole job, and did not multiply it by a quantity.", quote(c.Text))
		}
	}
	if c := d.columns[weight]; c != nil && c.Text == "W" && slices.ContainsFunc(d.ignored, func(h heading) bool { return h.Text == "L" }) {
		d.warn(`Read "W" as the weight; if it is a width, give --column weight= and, for a height "H", --column earliness_weight=.`)
	}
	if h := d.ignoredDates(); h != nil && d.objective == model.WeightedCompletion && d.options.Objective == "" && !d.vocabulary.Muted[due] && !d.vocabulary.Ignores(*h) {
		d.unusedConstraint("The plan takes no account of the dates in %s; if they are due dates, give --column due=%[1]s.", quote(h.Text))
	}
	if c := d.columns[weight]; c != nil && c.Certainty <= layout.Possibly && priorityWord.MatchString(c.Text) && (d.tables == nil || !d.tables.ranked) {
		d.warn("Read %s as the weight, so a larger number counts for more; --column weight= leaves it out, and --priority 1=4,2=2,3=1 reads ranks.", quote(c.Text))
	}
	if c := d.columns[deadline]; c != nil && d.columns[due] == nil && !d.vocabulary.Muted[deadline] && d.options.Objective == "" && !d.verbatim {
		d.warn("Read %s as a limit that no job may pass; if jobs may be late, give --column due=%[1]s.", quote(c.Text))
	}
}

var priorityWord = pattern.New(`(?i)prio|urgen`)

// warnOfTabs names the sheets that --basic leaves unread, if they are called after a constraint.
func (d *draft) warnOfTabs(book *grid.Workbook, read grid.Tab) {
	for _, tab := range book.Tabs {
		ignored := d.vocabulary.Ignores(heading{Cell: grid.Cell{Text: tab.Name}})
		if kind := shoptable.Named(tab.Name); kind != "" && kind != shoptable.Jobs && tab != read && !ignored {
			d.unusedConstraint("The plan takes no account of the sheet %s, because of --basic.", quote(tab.Name))
		}
	}
}

// describePages says how each other sheet and file was read, or that it was not.
func (s *tableShop) describePages() {
	for _, t := range s.sides {
		t.page.used = true
		if t.unusable != "" {
			s.unusedConstraint("The plan takes no account of the %s in %s: %s.", t.Kind, t.page, t.unusable)
			continue
		}
		s.extended = true
		s.tell("Read %s as %s: %s.", t.page, t.Kind, t.describe())
		for _, h := range t.Others {
			if _, looks := shoptable.Constrains(h.Text); (looks || h.Field != "" && h.Field != shoptable.Machine) && h.Example != "" {
				s.unusedConstraint("The plan takes no account of %s in %s, which may be a constraint.", quote(h.Text), t.page)
			}
		}
	}
	var unread []string
	for _, p := range s.pages {
		if p.used || len(p.lines) == 0 {
			continue
		}
		unread = append(unread, quote(p.name))
		if p.ignored || !p.mayConstrain() {
			continue
		}
		kind := "KIND"
		if named := shoptable.Named(p.name); named != "" && named != shoptable.Jobs {
			kind = string(named)
		}
		cause := "holds no table that takt knows"
		if p.tab.Hidden {
			cause = "is hidden"
		}
		s.unusedConstraint("The plan takes no account of %s, which %s; --table %s=%s says what it holds, and --ignore %[4]s that it does not matter.",
			p, cause, kind, strconv.Quote(p.name))
	}
	if unread != nil {
		s.tell("Did not read %s.", some(unread))
	}
}

// mayConstrain reports whether an unread page looks as if a plan should heed it.
func (p *page) mayConstrain() bool {
	named := shoptable.Named(p.name)
	_, looks := shoptable.Constrains(p.name)
	switch {
	case p.sheet == "" || p.file != "" && p.book != nil && len(p.book.Tabs) == 1:
		return true
	case shoptable.IsAboutTheFile(p.name) || shoptable.IsGlossary(p.lines) || len(p.lines) < 2 && named == "":
		return false
	case looks || named != "":
		return true
	}
	const titles = 5
	for _, line := range p.lines[:min(titles, len(p.lines))] {
		for _, cell := range line.Cells[:min(layout.Width, len(line.Cells))] {
			if _, looks := shoptable.Constrains(cell.Text); !isProse(cell.Text) && (looks || keyOf(cell.Text) == "from") {
				return true
			}
		}
	}
	return false
}

func (t *sideTable) describe() string {
	var read []string
	switch {
	case t.Kind == shoptable.Setups && t.Across != nil:
		what, way := "times", "from row to column"
		if t.HoldsCosts() {
			what = "costs"
		} else if unit := t.Unit(); unit.Name != "" {
			what += " in " + unit.Name
		}
		if t.Backward {
			way = "from column to row"
		}
		return fmt.Sprintf("a matrix of %s, %s", what, way)
	case t.Across != nil:
		read = append(read, "a column for each weekday")
	}
	for _, role := range slices.SortedFunc(maps.Keys(t.Columns), func(a, b shoptable.Role) int { return int(t.Columns[a].At - t.Columns[b].At) }) {
		if role != shoptable.Remark && (role != shoptable.Hours || !t.Has(shoptable.To)) {
			read = append(read, readAs(t.Columns[role].Text, string(role)))
		}
	}
	for _, h := range t.Others {
		read = append(read, "not "+quote(h.Text))
	}
	return some(read)
}

// addAttributes passes on the job table's further columns.
func (d *draft) addAttributes(inst *model.Instance) {
	further := slices.Clone(d.ignored)
	if d.tables != nil {
		further = append(further, d.tables.shown...)
	}
	slices.SortFunc(further, func(a, b heading) int { return int(a.At - b.At) })
	names := map[int32]string{}
	for _, h := range further {
		if h.Example == "" || d.rows == nil || names[h.At] != "" {
			continue
		}
		name := strings.Clone(h.Text)
		for n := 2; slices.Contains(d.attributeNames, name); n++ {
			name = fmt.Sprintf("%s (%d)", h.Text, n)
		}
		names[h.At], d.attributeNames = name, append(d.attributeNames, name)
	}
	for j := 0; j < len(d.rows) && len(names) > 0; j++ {
		attributes := make(map[string]string, min(len(names), len(d.rows[j].Cells)))
		for _, cell := range d.rows[j].Cells {
			if name := names[cell.At]; name != "" {
				attributes[name] = cell.Text
			}
		}
		inst.Jobs[j].Attributes = attributes
	}
}
