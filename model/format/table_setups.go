package format

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// Families are numbered from 1; these stand for none and for any.
const (
	noFamily  = 0
	anyFamily = -1
)

// A setupPair is between two families, on one machine or on [noMachine] in particular.
type setupPair struct{ from, to, machine int32 }

// A setupEntry holds references to a time and a cost, and where the first was read.
type setupEntry struct {
	setupPair
	time, cost       int64
	hasTime, hasCost bool
	at               placed
}

type setupBuilder struct {
	*tableShop
	inst     *model.Instance
	names    []string
	numbers  map[string]int32 // by text, and by [labelKey]
	ofJobs   int32            // the families below it are those of jobs
	entries  []setupEntry
	position map[setupPair]int32
}

func newSetupBuilder(s *tableShop, inst *model.Instance) *setupBuilder {
	return &setupBuilder{tableShop: s, inst: inst, names: []string{""}, numbers: map[string]int32{"": noFamily}}
}

func (b *setupBuilder) number(family string) int32 {
	n, known := b.numbers[family]
	if known {
		return n
	}
	key := labelKey(family)
	if n, known = b.numbers[key]; !known {
		n, b.names = int32(len(b.names)), append(b.names, strings.Clone(family))
	}
	b.numbers[family], b.numbers[key] = n, n
	return n
}

// label numbers what a table calls a family. "None" and "Any" are families only if a job has them.
func (b *setupBuilder) label(text string, wild bool) int32 {
	if n, known := b.numbers[text]; known {
		return n
	}
	switch _, known := b.numbers[labelKey(text)]; {
	case !known && shoptable.IsNoFamily(text):
		return noFamily
	case !known && wild && shoptable.IsAny(text):
		return anyFamily
	}
	return b.number(text)
}

func (b *setupBuilder) build(tables []*sideTable) error {
	size := 0
	for _, t := range tables {
		size += len(t.Rows) * max(1, len(t.Across))
	}
	b.position = make(map[setupPair]int32, min(size, grid.MaxCells))
	b.entries = make([]setupEntry, 0, min(size, grid.MaxCells))
	var pairs *sideTable
	for _, t := range tables {
		read := b.readFamilyTimes
		if t.Has(shoptable.From) {
			read, pairs = b.readPairs, cmp.Or(pairs, t)
		}
		if err := read(t); err != nil {
			return err
		}
	}
	if pairs == nil {
		return nil
	}
	if err := b.completePairs(pairs); err != nil {
		return err
	}
	b.inst.Setups = make([]model.Setup, 0, len(b.entries))
	for _, e := range b.entries {
		if e.from == anyFamily || e.to == anyFamily || e.machine == noMachine && e.time == 0 && e.cost == 0 {
			continue
		}
		setup := model.Setup{From: b.names[e.from], To: b.names[e.to], Time: e.time, Cost: e.cost}
		if e.machine != noMachine {
			// A table of only times, or only costs, leaves the others as they are in general.
			if general := b.entry(setupPair{e.from, e.to, noMachine}); general != nil && !e.hasCost {
				setup.Cost = general.cost
			} else if general != nil && !e.hasTime {
				setup.Time = general.time
			}
			setup.Machine = model.Some(int64(e.machine))
		}
		b.inst.Setups = append(b.inst.Setups, setup)
	}
	return nil
}

func (b *setupBuilder) entry(pair setupPair) *setupEntry {
	if i, listed := b.position[pair]; listed {
		return &b.entries[i]
	}
	return nil
}

// readFamilyTimes reads a table with one time for each family, as a column of the jobs would be read.
func (b *setupBuilder) readFamilyTimes(t *sideTable) error {
	families, times := t.column(shoptable.To), t.column(shoptable.Time)
	references := map[string]int64{}
	for i := range t.Rows {
		time, err := b.length(times, i)
		name := b.names[b.number(families.text(i))]
		if _, twice := references[name]; err == nil && twice {
			err = families.fault(i, "the family %s is listed twice", quote(name))
		}
		if references[name] = b.shop.time(time); err != nil {
			return err
		}
	}
	for j := range b.inst.Jobs {
		job := &b.inst.Jobs[j]
		reference, listed := references[job.Family]
		if job.Setup = cmp.Or(job.Setup, reference); !listed && job.Family != "" {
			return t.page.locate(&Error{Cause: "has no set-up for the family " + quote(job.Family)})
		}
	}
	return nil
}

// captionMachines returns the machine that the name or title of a table ends or begins with, or nil.
func (b *setupBuilder) captionMachines(t *sideTable) []int {
	for _, text := range slices.Backward(t.Caption) {
		words := layout.WordsOf(text)
		const longestName = 4
		for length := min(longestName, len(words)); length > 0; length-- {
			for i := 0; i+length <= len(words); i++ {
				name := strings.Join(words[i:i+length], " ")
				if machines := b.machines.numbers[labelKey(cmp.Or(b.machines.byHeader[keyOf(name)], name))]; machines != nil && len(name) > 1 && !notation.IsValue(name) {
					b.tell("The set-ups in %s are those of %s.", t.page, quote(name))
					return machines
				}
			}
		}
	}
	return nil
}

func (b *setupBuilder) readPairs(t *sideTable) error {
	from, to, where := t.column(shoptable.From), t.column(shoptable.To), t.column(shoptable.Machine)
	times, costs := t.column(shoptable.Time), t.column(shoptable.Cost)
	if where != nil || b.inst.MachineCount() > 1 && len(b.tablesOf(shoptable.Setups)) > 1 {
		b.details(b.inst)
	}
	general := b.captionMachines(t)
	// A matrix is read a cell at a time, through a column that has just that cell.
	cell := &column{heading: heading{Unit: t.Unit()}, home: &t.page.home, cells: make([]grid.Cell, 1)}
	if t.Across != nil && t.HoldsCosts() {
		costs = cell
	} else if t.Across != nil {
		times = cell
	}
	for i, row := range t.Rows {
		machines, err := b.machines.listed(where, i)
		if machines == nil {
			machines = general
		}
		pair := setupPair{from: b.label(from.cells[i].Text, true)}
		if t.Across == nil && err == nil {
			pair.to = b.label(to.cells[i].Text, true)
			err = b.add(pair, machines, times, costs, i)
		}
		for k := 0; k < len(t.Across) && err == nil; k++ {
			cell.Text, cell.cells[0] = t.Across[k].Text, row.Cell(t.Across[k].At)
			both := setupPair{from: pair.from, to: b.label(cell.Text, true)}
			if t.Backward {
				both.from, both.to = both.to, both.from
			}
			err = b.add(both, machines, times, costs, 0)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// add enters the i-th time and cost, of which either column may be nil, for some machines or for all.
func (b *setupBuilder) add(pair setupPair, machines []int, times, costs *column, i int) error {
	source := cmp.Or(times, costs)
	if text := source.text(i); text == "" && (times == nil || costs.text(i) == "") || pair.from == pair.to && pair.from != anyFamily && !notation.IsValue(text) {
		return nil
	}
	e := setupEntry{hasTime: times != nil, hasCost: costs != nil, at: placed{source.home, source.cells[i].Row, source.cells[i].Column}}
	if times != nil {
		time, err := b.length(times, i)
		if e.time = b.shop.time(time); err != nil {
			return err
		}
	}
	if costs.text(i) != "" {
		cost, err := b.draft.number(costs, i)
		if e.cost = b.shop.cost(cost); err != nil {
			return err
		}
	}
	for k := range max(1, len(machines)) {
		if pair.machine = noMachine; machines != nil {
			pair.machine = int32(machines[k])
		}
		switch before := b.entry(pair); {
		case before == nil:
			if err := b.enter(pair, e); err != nil {
				return err
			}
		case before.hasTime && e.hasTime || before.hasCost && e.hasCost:
			return source.fault(i, "the set-up %s is listed twice, here and in row %d of %s", b.describe(pair), before.at.row, quote(before.at.ignore))
		default:
			before.time, before.cost, before.hasTime, before.hasCost = before.time+e.time, before.cost+e.cost, true, true
		}
	}
	return nil
}

func (b *setupBuilder) enter(pair setupPair, e setupEntry) error {
	if len(b.entries) == model.MaxSetups {
		return e.at.locate(&Error{Cause: fmt.Sprintf("has more than the limit of %d set-ups", model.MaxSetups)})
	}
	e.setupPair, b.position[pair] = pair, int32(len(b.entries))
	b.entries = append(b.entries, e)
	return nil
}
