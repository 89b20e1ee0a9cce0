package format

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// A machineList holds the shop's machines under every name that a cell may use.
type machineList struct {
	names []string
	// numbers holds, by [labelKey], one machine or a group.
	numbers  map[string][]int
	byHeader map[string]string
	// stated says that a table lists them; row is each one's place in it.
	stated bool
	table  *sideTable
	row    []int
	rates  *column
	// allowed, pinned and current are the job table's columns that name machines, or nil.
	allowed, pinned, current *column
}

func (m *machineList) add(name string) {
	m.numbers[labelKey(name)] = append(m.numbers[labelKey(name)], len(m.names))
	m.names = append(m.names, strings.Clone(name))
}

var (
	bareNumber     = pattern.New(`^(?:m|machine)?0*(\d{1,6})$`)
	trailingNumber = pattern.New(`^(\D*?)0*(\d{1,6})$`)
)

// find returns the machines that a name stands for. "2" and "M2" are the one whose name ends in 2.
func (m *machineList) find(name string) []int {
	key := labelKey(name)
	if found, known := m.numbers[key]; known {
		return found
	}
	var found []int
	if wanted := bareNumber.FindStringSubmatch(key); wanted != nil {
		for k, own := range m.names {
			if parts := trailingNumber.FindStringSubmatch(own); parts != nil && parts[2] == wanted[1] {
				found = append(found, k)
			}
		}
	}
	if len(found) != 1 {
		return nil
	}
	m.numbers[key] = found
	return found
}

func (m *machineList) knows(name string) bool { return m.find(name) != nil }

// listed returns the machines in the i-th cell of a column that may be nil. None means all.
func (m *machineList) listed(c *column, i int) (machines []int, err error) {
	text := c.text(i)
	if found := m.find(text); text == "" || found != nil || shoptable.IsAny(text) {
		return found, nil
	}
	for _, name := range notation.SplitList(text, m.knows) {
		if !m.knows(name) {
			return nil, c.fault(i, "there is no machine %s: choose from %s", quote(name), some(mapped(m.names, quote)))
		}
		machines = append(machines, m.find(name)...)
	}
	return slices.Compact(slices.Sorted(slices.Values(machines))), nil
}

// readMachineTable lists the machines, whose names the job table may use as headers.
func (s *tableShop) readMachineTable() error {
	tables := s.tablesOf(shoptable.Machines)
	if len(tables) == 0 {
		return nil
	}
	m := &s.machines
	m.table = tables[max(0, slices.IndexFunc(tables, func(t *sideTable) bool { return t.page.kind != "" }))]
	for _, t := range tables {
		if t != m.table {
			t.unusable = fmt.Sprintf("%s lists the machines, unless --table machines=%q", m.table.page, t.page.name)
		}
	}
	names, counts, groups := m.table.column(shoptable.Machine), m.table.column(shoptable.Count), m.table.column(shoptable.Group)
	m.byHeader, m.rates = map[string]string{}, m.table.column(shoptable.Rate)
	for i, cell := range names.cells {
		count, err := strconv.Atoi(cmp.Or(counts.text(i), "1"))
		switch {
		case err != nil || count < 1 || count > model.MaxMachines-len(m.names):
			return cmp.Or(counts, names).fault(i, "the count of machines must be a whole number, and at most %d in all", model.MaxMachines)
		case cell.Text == "":
			return names.fault(i, "the machine has no name")
		case m.numbers[labelKey(cell.Text)] != nil && m.table.HasHours(): // a further row of its shifts
			continue
		case m.numbers[labelKey(cell.Text)] != nil:
			return names.fault(i, "the machine %s is named twice", quote(cell.Text))
		}
		m.byHeader[keyOf(cell.Text)] = cell.Text
		for unit := range count {
			if m.row = append(m.row, i); count == 1 {
				m.add(cell.Text)
			} else {
				m.numbers[labelKey(cell.Text)] = append(m.numbers[labelKey(cell.Text)], len(m.names))
				m.add(fmt.Sprintf("%s #%d", cell.Text, unit+1))
			}
		}
	}
	for k, i := range m.row {
		if group := groups.text(i); group != "" && m.byHeader[keyOf(group)] == "" {
			m.numbers[labelKey(group)] = append(m.numbers[labelKey(group)], k)
		}
	}
	m.stated = len(m.names) > 0
	return nil
}

// allowedColumn finds the one that says where jobs may run.
func (s *tableShop) allowedColumn() *column {
	m := &s.machines
	named := func(text string) bool { return slices.ContainsFunc(notation.SplitList(text, m.knows), m.knows) }
	for _, h := range s.candidates(shoptable.Allowed) {
		c := s.peek(h)
		switch {
		case h.Certainty == layout.ByOption, h.Certainty == layout.Surely && !c.holdsMarks():
			return c
		case m.names != nil:
			if !c.all(func(text string) bool { return !named(text) }) {
				return c
			}
		case s.isResource(h) || c.holdsMarks():
		case !c.all(notation.IsValue) || h.Certainty == layout.Likely && !mayCount(c):
			return c
		}
	}
	if _, muted := s.mapping[shoptable.Jobs][shoptable.Allowed]; muted {
		return nil
	}
	for _, h := range s.ignored {
		free := shoptable.JobHeading(s.roleWords, h.Cell).Field == "" && !s.vocabulary.Ignores(h) && !s.isResource(h)
		// The steps of a routing run somewhere, and planning systems call that a resource.
		if free && h.Key() == "resource" && s.step != nil && m.names == nil && m.allowed == nil && s.options.Machines == 0 && len(s.tablesOf(shoptable.Resources)) == 0 {
			return s.peek(h)
		}
		if free && !notation.IsValue(h.Example) && named(h.Example) {
			if c := s.peek(h); c.all(named) {
				return c
			}
		}
	}
	return nil
}

// holdsMarks tells a column of yes and no from one of the machines X and Y.
func (c *column) holdsMarks() bool {
	words := map[bool]string{}
	return !c.all(notation.IsValue) && c.all(func(text string) bool {
		yes, ok := shoptable.Answer(text)
		words[yes] = cmp.Or(words[yes], text)
		return ok && strings.EqualFold(words[yes], text)
	})
}

// mayCount reports whether a column of numbers may count machines, or number the lines of orders.
func mayCount(c *column) bool {
	if key := c.Key(); strings.HasSuffix(key, "s") && key != "press" {
		return c.all(func(text string) bool { return !strings.ContainsAny(text, ",.") })
	}
	seen := map[string]bool{}
	unique := c.all(func(text string) bool { twice := seen[text]; seen[text] = true; return !twice })
	return strings.HasPrefix(c.Key(), "line") && (unique && len(seen) > 2 || c.all(func(text string) bool { return strings.HasSuffix(text, "0") }))
}

// nameMachines settles the machines. Without a table they are those that the
// jobs name, the finished ones too, or else those that the other tables name.
func (s *tableShop) nameMachines() error {
	m := &s.machines
	if !m.stated {
		for _, name := range s.machineNames {
			m.add(name)
		}
	}
	m.pinned = s.take(s.find(shoptable.PinnedMachine, nil), shoptable.PinnedMachine)
	if m.allowed = s.take(s.allowedColumn(), shoptable.Allowed); s.states != nil {
		if c := s.allowedColumn(); c != nil && !slices.ContainsFunc(s.indices(shoptable.Open), func(j int) bool { return c.text(j) != "" }) {
			m.current = s.take(c, "the machine of a running job")
		}
	}
	wanted := s.options.Machines
	if wanted == 0 && s.options.Available != "" {
		wanted = len(splitFlag(s.options.Available))
	}
	source := cmp.Or(m.allowed, m.pinned)
	if m.names == nil {
		columns := []*column{m.allowed, m.pinned, m.current}
		for _, t := range s.sides {
			if c := t.column(shoptable.Machine); cmp.Or(m.allowed, m.pinned) == nil && c != nil && (t.Kind != shoptable.Breaks || wanted > 0) {
				columns, source = append(columns, c), c
			}
		}
		m.collect(columns, wanted)
	} else if source = cmp.Or(append(slices.Clip(s.onMachine), nil)...); m.stated {
		source = m.table.column(shoptable.Machine)
	}
	if count := len(m.names); source != nil && (wanted != 0 && wanted != count && count > 0 || count > model.MaxMachines) {
		return source.home.locate(errorAt(source.Cell, source.Text, "gives %d machines, %s, but the flags ask for %d", count, some(mapped(m.names, quote)), wanted))
	}
	for _, t := range s.sides {
		i := slices.IndexFunc(t.Others, func(h shoptable.Heading) bool { return !notation.IsValue(h.Example) && m.knows(h.Example) })
		if i >= 0 && !t.Has(shoptable.Machine) && t.Kind != shoptable.Precedence && t.Kind != shoptable.Resources {
			t.Promote(shoptable.Machine, i)
		}
	}
	if s.machines.names != nil {
		s.draft.machines = len(m.names)
		s.tell("The machines are %s.", some(mapped(m.names, quote)))
	}
	return nil
}

// collect takes the names in some columns for the machines, and adds unnamed ones
// up to the wanted count. Machines that are called 1, M2 or Line 3 keep their order.
func (m *machineList) collect(columns []*column, wanted int) {
	var names []string
	seen := map[string]bool{}
	for _, c := range columns {
		for i := 0; c != nil && i < len(c.cells); i++ {
			if text := c.text(i); !seen["\n"+text] && !shoptable.IsAny(text) {
				seen["\n"+text] = true
				for _, name := range notation.SplitNames(text) {
					if key := bareNumber.ReplaceAllString(labelKey(name), "$1"); !seen[key] {
						seen[key], names = true, append(names, name)
					}
				}
			}
		}
	}
	number := func(name string) int {
		if parts := trailingNumber.FindStringSubmatch(name); parts != nil {
			n, _ := strconv.Atoi(parts[2]) // the pattern has checked it
			return n
		}
		return 0
	}
	for n := 1; names != nil && len(names) < min(wanted, model.MaxMachines); n++ {
		if !slices.ContainsFunc(names[:min(len(names), len(seen))], func(name string) bool { return number(name) == n }) {
			names = append(names, "M"+strconv.Itoa(n))
		}
	}
	if !slices.ContainsFunc(names, func(name string) bool { return number(name) == 0 }) {
		slices.SortStableFunc(names, func(a, b string) int { return cmp.Compare(number(a), number(b)) })
	}
	for _, name := range names {
		m.add(name)
	}
}

// readMachines arranges for the machines' details, and for each job's time on each.
func (s *tableShop) readMachines() error {
	m := &s.machines
	if m.stated {
		if c := m.table.column(shoptable.Ready); c != nil && s.options.Available == "" {
			s.available = &column{heading: c.heading, home: c.home}
			for _, i := range m.row {
				if cell := c.cells[i]; strings.EqualFold(cell.Text, "now") {
					c.cells[i].Text = ""
				}
				s.available.cells = append(s.available.cells, c.cells[i])
			}
		}
		if s.pieceCount == nil || !s.derived || s.cycle != nil || s.rate != nil || s.onMachine != nil && !s.marks {
			m.rates = nil
			m.table.Demote(shoptable.Rate)
		}
	}
	s.later(func(inst *model.Instance) error {
		for _, name := range m.names {
			inst.MachineDetails = append(inst.MachineDetails, model.Machine{Name: name})
		}
		return s.buildLengths(inst)
	})
	return nil
}

// details returns the instance's machines, named or not.
func (s *tableShop) details(inst *model.Instance) []model.Machine {
	if inst.MachineDetails == nil {
		inst.MachineDetails = make([]model.Machine, min(inst.MachineCount(), model.MaxMachines))
		for k := range inst.MachineDetails {
			s.machines.add(inst.MachineName(k))
		}
	}
	return inst.MachineDetails
}
