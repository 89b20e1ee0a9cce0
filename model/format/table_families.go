package format

import (
	"cmp"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// readSetups finds the jobs' families and their own set-ups, and arranges for the tables of set-ups.
func (s *tableShop) readSetups() error {
	own := s.take(s.find(shoptable.Setup, notation.IsValue), shoptable.Setup)
	tables := s.tablesOf(shoptable.Setups)
	if s.family = s.find(shoptable.Family, nil); tables != nil && (s.family == nil || s.family.Certainty != layout.ByOption) {
		var err error
		if s.family, err = s.familyByLabels(tables); err != nil {
			return err
		}
	}
	s.take(s.family, shoptable.Family)
	initial := s.initialFamilies()
	s.later(func(inst *model.Instance) error {
		b := newSetupBuilder(s, inst)
		for j := range inst.Jobs {
			if inst.Jobs[j].Family = b.names[b.number(s.family.text(j))]; own.text(j) != "" {
				time, err := s.length(own, j)
				if inst.Jobs[j].Setup = s.shop.time(time); err != nil {
					return err
				}
			}
		}
		b.ofJobs = int32(len(b.names))
		for k := 0; initial != nil && k < len(s.machines.row); k++ {
			inst.MachineDetails[k].Family = b.names[b.label(initial.text(s.machines.row[k]), false)]
		}
		return b.build(s.tablesOf(shoptable.Setups))
	})
	return nil
}

// labelsOf returns the families that a table names, by [labelKey].
func labelsOf(t *sideTable) map[string]bool {
	labels, seen := map[string]bool{}, map[string]bool{"": true}
	add := func(text string) {
		if !seen[text] {
			seen[text], labels[labelKey(text)] = true, true
		}
	}
	for _, cell := range t.Across {
		add(cell.Text)
	}
	for _, row := range t.Rows {
		add(t.Cell(row, shoptable.From).Text)
		add(t.Cell(row, shoptable.To).Text)
	}
	return labels
}

// familyByLabels returns the column of the job table whose values are the tables'
// labels. One that is headed as the family needs only some of them to be.
func (s *tableShop) familyByLabels(tables []*sideTable) (*column, error) {
	labels, words := map[string]bool{}, ""
	for _, t := range tables {
		for label := range labelsOf(t) {
			labels[label] = true
		}
		words += keyOf(t.page.name + t.Columns[shoptable.From].Text + t.Columns[shoptable.To].Text)
	}
	headings := slices.Concat(s.ignored, s.shown)
	if c := s.columns[jobName]; c != nil {
		headings = append(headings, c.heading)
	}
	var best, rival *column
	var most float64
	for _, h := range headings {
		if _, muted := s.mapping[shoptable.Jobs][shoptable.Family]; muted || h.Example == "" || s.vocabulary.Ignores(h) {
			continue
		}
		announced := s.family != nil && h.At == s.family.At || len(h.Key()) > 2 && strings.Contains(words, h.Key())
		c, merit := s.shareAmong(h, labels)
		switch {
		case merit == 0 || merit <= 0.5 && !announced:
			continue
		case announced:
			merit++
		}
		if merit > most {
			best, rival, most = c, nil, merit
		} else if merit == most && !slices.EqualFunc(c.cells, best.cells, func(a, b grid.Cell) bool { return labelKey(a.Text) == labelKey(b.Text) }) {
			rival = c
		}
	}
	if rival != nil {
		return nil, errorAt(rival.Cell, "", "both %s and %s hold the families of %s: choose with --column family=%[1]s", quote(best.Text), quote(rival.Text), tables[0].page)
	}
	if best == nil && (s.family == nil || !labels["*"] && !labels["any"]) {
		for _, t := range tables {
			t.unusable = `no column of the jobs holds their families, unless --column family="HEADER" names one`
		}
	}
	s.shown = slices.DeleteFunc(s.shown, func(h heading) bool { return best != nil && h.At == best.At })
	return cmp.Or(best, s.family), nil
}

// shareAmong returns a column with the share of its values that are labels, or nothing if its first ones are not.
func (s *tableShop) shareAmong(h heading, labels map[string]bool) (*column, float64) {
	isLabel := func(row grid.Line) bool { return labels[labelKey(row.Cell(h.At).Text)] }
	if !labels[labelKey(h.Example)] && !slices.ContainsFunc(s.rows[:min(layout.Reach, s.size)], isLabel) {
		return nil, 0
	}
	c, hits, filled := s.peek(h), 0, 0
	for j := range c.cells {
		if text := c.text(j); text != "" {
			if filled++; labels[labelKey(text)] {
				hits++
			}
		}
	}
	return c, float64(hits) / float64(max(1, filled))
}

// initialFamilies returns the column of the machines' table that says what each is set up for, or nil.
func (s *tableShop) initialFamilies() *column {
	t := s.machines.table
	if !s.machines.stated {
		return nil
	}
	if s.family == nil {
		t.Demote(shoptable.Family)
		return nil
	}
	labels := map[string]bool{}
	for _, setups := range s.tablesOf(shoptable.Setups) {
		for label := range labelsOf(setups) {
			labels[label] = true
		}
	}
	for j := range s.family.cells {
		labels[labelKey(s.family.text(j))] = s.family.text(j) != ""
	}
	// A header of the jobs' families, or any over such families, will do.
	_, muted := s.mapping[shoptable.Machines][shoptable.Family]
	i := slices.IndexFunc(t.Others, func(h shoptable.Heading) bool {
		return h.Key() == s.family.Key() || labels[labelKey(h.Example)] && (!notation.IsValue(h.Example) || strings.Contains(h.Key(), s.family.Key()))
	})
	if i >= 0 && !muted && !t.Has(shoptable.Family) {
		t.Promote(shoptable.Family, i)
	}
	return t.column(shoptable.Family)
}
