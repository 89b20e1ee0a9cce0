package format

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// A tableShop reads what a planner's tables say beyond the basic problem. It
// first settles which column is what, and which rows are jobs. Its builders run
// later, once the unit of time and the origin are known.
type tableShop struct {
	*draft
	roleWords *shoptable.Vocabulary
	pages     []*page
	sides     []*sideTable
	joins     []join

	// further holds every column that was taken, so that all lose the same rows.
	further []*column
	// readings say what each was taken for, and shown are those that plans repeat.
	readings []string
	shown    []heading
	builders []func(inst *model.Instance) error

	lengthSource
	machines machineList
	routing
	links  []link
	family *column
	// states is nil unless the table has a status.
	states  []shoptable.State
	leftOut []string
	ranked  bool // the weights are priorities that were looked up
}

func (d *draft) newTableShop() *tableShop {
	d.vocabulary.Guess = guessField
	d.tables = &tableShop{draft: d, roleWords: d.mapping.Vocabulary(shoptable.Jobs)}
	d.tables.machines.numbers = map[string][]int{}
	d.shop.build = func(inst *model.Instance) error {
		for _, build := range d.tables.builders {
			if err := build(inst); err != nil {
				return err
			}
		}
		return nil
	}
	return d.tables
}

func (s *tableShop) later(build func(inst *model.Instance) error) {
	s.builders = append(s.builders, build)
}

func tableKind(name string) (shoptable.Kind, bool) {
	kind := shoptable.Named(name)
	return kind, kind != "" && kind != shoptable.Jobs
}

func kindNames() string {
	var names []string
	for _, kind := range shoptable.Kinds {
		names = append(names, string(kind))
	}
	return strings.Join(names, ", ")
}

// mapRole notes the user's header for a field such as "family" or "machines.speed".
func (s *source) mapRole(name, header string) error {
	kind, fields := shoptable.Jobs, fieldNames[:basicFields]
	role := strings.ToLower(name)
	if prefix, rest, dotted := strings.Cut(role, "."); dotted {
		var known bool
		if kind, known = tableKind(prefix); !known {
			return fmt.Errorf("--column names the table %s: choose from %s", quote(prefix), kindNames())
		}
		role, fields = rest, nil
	}
	roles := shoptable.Roles(kind)
	i := slices.IndexFunc(roles, func(known string) bool { return keyOf(known) == keyOf(role) || keyOf(known) == keyOf(role)+"s" })
	if i < 0 {
		return fmt.Errorf("--column names the field %s: choose from %s", quote(name), strings.Join(slices.Concat(fields, roles), ", "))
	}
	if s.mapping == nil {
		s.mapping = shoptable.Mapping{}
	}
	if s.mapping[kind] == nil {
		s.mapping[kind] = map[shoptable.Role]string{}
	}
	s.mapping[kind][shoptable.Role(roles[i])] = header
	return nil
}

// readColumns takes the job table's further columns, and the other tables.
func (s *tableShop) readColumns() error {
	for _, c := range s.columns {
		if c != nil && len(s.joins) > 0 && c.At > s.joins[0].offset {
			c.home = s.homeOf(c.heading)
		}
	}
	steps := []func() error{
		s.fillLengths, s.readRouting, s.readStatus, s.readLinks, s.nameMachines, s.leaveOutFinished,
		s.readPriorities, s.readMachines, s.readPins, s.readSetups, s.readResources, s.readCalendars,
	}
	if s.isFlowShop() || s.columns[processing] == nil { // the objective will then ask for that column
		steps = []func() error{s.readStatus, s.leaveOutFinished, s.refuseInFlowShop}
	}
	for _, step := range append(steps, s.checkMapping) {
		if err := step(); err != nil {
			return err
		}
	}
	return nil
}

func (s *tableShop) isFlowShop() bool {
	if s.options.Objective == "" {
		suggested, _ := s.suggestObjective()
		return suggested == model.Makespan
	}
	return s.options.Objective == model.Makespan && (s.columns[processing] == nil || s.columns[processingA] != nil && s.columns[processingB] != nil)
}

func (s *tableShop) refuseInFlowShop() error {
	for _, t := range s.sides {
		t.unusable = "the flow shop has no place for them"
	}
	if s.options.Resources != nil || s.options.Shifts != "" {
		return fmt.Errorf("is a flow shop, which does not go with %s", s.shopFlag())
	}
	return nil
}

// checkMapping refuses a --column whose header is not there.
func (s *tableShop) checkMapping() error {
	for _, kind := range slices.Sorted(maps.Keys(s.mapping)) {
		for _, role := range slices.Sorted(maps.Keys(s.mapping[kind])) {
			header := s.mapping[kind][role]
			found := slices.ContainsFunc(s.sides, func(t *sideTable) bool { return t.Kind == kind && t.Has(role) })
			if kind == shoptable.Jobs {
				found = slices.ContainsFunc(s.readings, func(reading string) bool {
					return reading == string(role) || strings.HasSuffix(reading, " as "+string(role))
				})
			}
			if header != "" && !found {
				return fmt.Errorf("has no column %s that could serve as %s, which --column asks for%s", quote(header), role, s.unreadHint())
			}
		}
	}
	return nil
}

// candidates returns the filled, unread columns that may have a role, the surest
// first. One that a flag names may also be that of the jobs' names.
func (s *tableShop) candidates(role shoptable.Role) (found []heading) {
	headings := s.ignored
	if c := s.columns[jobName]; c != nil && s.mapping[shoptable.Jobs][role] != "" {
		headings = append(slices.Clip(headings), c.heading)
	}
	for _, h := range headings {
		read := shoptable.JobHeading(s.roleWords, h.Cell)
		if read.Field == role && (h.Example != "" || read.Certainty == layout.ByOption) && !s.vocabulary.Ignores(h) {
			h.Certainty, h.Per = read.Certainty, read.Per
			found = append(found, h)
		}
	}
	slices.SortStableFunc(found, func(a, b heading) int { return cmp.Compare(b.Certainty, a.Certainty) })
	return found
}

// find returns the surest column of a role that a flag names or whose cells mostly pass the test, or nil.
// Any passes if there is no test. A mistyped cell so does not hide its column, and is refused when it is read.
func (s *tableShop) find(role shoptable.Role, test func(text string) bool) *column {
	for _, h := range s.candidates(role) {
		if c := s.peek(h); h.Certainty == layout.ByOption || test == nil || c.mostly(test) {
			return c
		}
	}
	return nil
}

// findAnswers returns the surest column of a role that holds yes and no, or nil.
func (s *tableShop) findAnswers(role shoptable.Role) (*column, error) {
	c := s.find(role, isAnswer)
	if c == nil || c.Certainty != layout.ByOption && !c.holdsAnswers(isAnswer) {
		return nil, nil
	}
	if j := c.stray(isAnswer); j >= 0 {
		return nil, c.fault(j, "%s is neither yes nor no", quote(c.text(j)))
	}
	return c, nil
}

// holdsAnswers reports whether most cells are answers, and the others words. Among numbers, 1 and 0 are no answers.
func (c *column) holdsAnswers(answers func(text string) bool) bool {
	return c.mostly(answers) && c.all(func(text string) bool { return answers(text) || !notation.IsValue(text) })
}

// stray returns the first filled cell that fails the test, or -1.
func (c *column) stray(test func(text string) bool) int {
	return slices.IndexFunc(c.cells, func(cell grid.Cell) bool { return !isBlank(cell.Text) && !test(cell.Text) })
}

func (c *column) all(test func(text string) bool) bool { return c.stray(test) < 0 }

// mostly reports whether at least half of the filled cells pass the test.
func (c *column) mostly(test func(text string) bool) bool {
	lead := 0
	for _, cell := range c.cells {
		switch {
		case isBlank(cell.Text):
		case test(cell.Text):
			lead++
		default:
			lead--
		}
	}
	return lead >= 0
}

// peek returns the cells under a header of the job table. As a point in time, an empty one is none.
func (s *tableShop) peek(h heading) *column {
	c := &column{heading: h, home: s.homeOf(h)}
	c.Field = end
	c.fill(s.rows)
	return c
}

func (c *column) fill(rows []grid.Line) {
	c.cells = make([]grid.Cell, len(rows))
	for i, row := range rows {
		c.cells[i] = row.Cell(c.At)
	}
}

// take marks a column, which may be nil, as read for a purpose.
func (s *tableShop) take(c *column, purpose shoptable.Role) *column {
	if c != nil {
		s.ignored = slices.DeleteFunc(s.ignored, func(h heading) bool { return h.At == c.At })
		s.further, s.readings, s.extended = append(s.further, c), append(s.readings, readAs(c.Text, string(purpose))), true
	}
	return c
}

// show has plans repeat a column that was taken, and which may be nil.
func (s *tableShop) show(c *column) *column {
	if c != nil {
		s.shown = append(s.shown, c.heading)
	}
	return c
}

// text returns the i-th cell of a column that may be nil, or "" if it says "none".
func (c *column) text(i int) string {
	if c == nil || isBlank(c.cells[i].Text) {
		return ""
	}
	return c.cells[i].Text
}

func isAnswer(text string) bool {
	_, ok := shoptable.Answer(text)
	return ok
}

func isYes(text string) bool {
	yes, _ := shoptable.Answer(text)
	return yes
}

// labelKey is what two spellings of a machine, a family or a resource have in common.
func labelKey(label string) string {
	label = strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKC.String(label))
	label = cmp.Or(strings.TrimSuffix(label, "."), label)
	if label != "" && strings.Trim(label, "0123456789") == "" {
		return cmp.Or(strings.TrimLeft(label, "0"), "0")
	}
	return label
}

// A sideTable is one beside the job table.
type sideTable struct {
	*shoptable.Table
	page *page
	// unusable says why it has no part in the problem.
	unusable string
}

func (s *tableShop) tablesOf(kind shoptable.Kind) []*sideTable {
	return slices.DeleteFunc(slices.Clone(s.sides), func(t *sideTable) bool { return t.Kind != kind || t.unusable != "" })
}

// column returns the cells of a role, or nil.
func (t *sideTable) column(role shoptable.Role) *column {
	h, has := t.Columns[role]
	if !has {
		return nil
	}
	c := &column{heading: heading{Cell: h.Cell, Words: h.Words, Unit: h.Unit, Per: h.Per, Colon: h.Colon, Example: h.Example}, home: &t.page.home}
	if c.Field = end; role == shoptable.Time || role == shoptable.Wait {
		c.Unit = cmp.Or(c.Unit, t.Unit())
	}
	c.fill(t.Rows)
	return c
}

func styleOf(text string) pointStyle {
	switch stamp, err := notation.ParseStamp(text); {
	case err != nil:
		return asNumbers
	case stamp.HasDate:
		return asDates
	}
	return asClock
}

// style foresees how the jobs' points in time are written.
func (s *tableShop) style() pointStyle {
	examples := []string{s.options.Origin, s.options.Now}
	if s.available != nil && len(s.present(pointFields)) == 0 {
		examples = append(examples, s.available.Example)
	}
	for _, c := range s.present(pointFields) {
		if i := slices.IndexFunc(c.cells, func(cell grid.Cell) bool { return !isBlank(cell.Text) }); i >= 0 && c.Colon.Name == "" {
			examples = append(examples, c.cells[i].Text)
			const compact = len("20260131")
			if s.options.DateOrder == serialDates || s.options.DateOrder == "ymd" && len(c.cells[i].Text) == compact ||
				s.options.DateOrder != noSerialDates && c.Unit.Name == "" && (moment{value: looseValue(c.cells[i].Text)}).looksSerial() &&
					cmp.Or(s.columns[processing].Unit, notation.ParseUnit(s.options.Unit)).Seconds >= notation.Hour.Seconds {
				return asDates
			}
		}
	}
	for _, text := range examples {
		if style := styleOf(text); style != asNumbers {
			return style
		}
	}
	return asNumbers
}
