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
	"github.com/takt-solver/takt/model/format/internal/ratio"
	"github.com/takt-solver/takt/model/format/internal/shoptable"
)

// A resourceFlag is one --resource.
type resourceFlag struct{ name, capacity string }

func resourceFlagOf(text string) resourceFlag {
	if i := strings.LastIndexByte(text, '='); i >= 0 {
		return resourceFlag{strings.TrimSpace(text[:i]), strings.TrimSpace(text[i+1:])}
	}
	return resourceFlag{name: strings.TrimSpace(text)}
}

// resourceKey lets the column "GPUs needed" be that of the resource "GPU".
func resourceKey(name string) string {
	words := slices.DeleteFunc(layout.WordsOf(name), func(word string) bool {
		return slices.Contains([]string{"needed", "required", "needs", "need", "req", "demand", "size", "count", "num", "number", "no", "of", "used"}, word)
	})
	return strings.TrimSuffix(strings.Join(words, ""), "s")
}

func (h resourceFlag) names(header heading) bool {
	return keyOf(h.name) == keyOf(header.Text) || resourceKey(h.name) != "" && resourceKey(h.name) == resourceKey(strings.Join(header.Words, " "))
}

func (s *tableShop) isResource(h heading) bool {
	return slices.ContainsFunc(s.options.Resources, func(flag string) bool { return resourceFlagOf(flag).names(h) })
}

// A resourceRow is one of a table of resources.
type resourceRow struct {
	capacity, from, to *column
	i                  int
	tool               bool
}

// A needColumn holds amounts of one resource, or else the names of resources.
type needColumn struct {
	*column
	resource string
	// capacity is that of --resource, or zero.
	capacity int64
	flagged  bool
}

type resourceReader struct {
	*tableShop
	names   []string
	rows    map[string][]resourceRow // by [labelKey]
	needs   []needColumn
	numbers map[string]int
}

// readResources finds the columns that --resource or a table of resources names.
func (s *tableShop) readResources() error {
	r := &resourceReader{tableShop: s, rows: map[string][]resourceRow{}, numbers: map[string]int{}}
	tables := s.tablesOf(shoptable.Resources)
	for _, t := range tables {
		r.readTable(t)
	}
	headings := slices.Concat(s.ignored, s.shown)
	for _, c := range []*column{s.family, s.columns[jobName]} {
		if c != nil && (c == s.family || s.isResource(c.heading)) {
			headings = append(headings, c.heading)
		}
	}
	for _, text := range s.options.Resources {
		flag := resourceFlagOf(text)
		i := slices.IndexFunc(headings, func(h heading) bool { return keyOf(h.Text) == keyOf(flag.name) })
		if i < 0 {
			i = slices.IndexFunc(headings, flag.names)
		}
		if i < 0 && s.family != nil && keyOf(flag.name) == "family" {
			i = slices.IndexFunc(headings, func(h heading) bool { return h.At == s.family.At })
		}
		if i < 0 {
			return fmt.Errorf("has no column %s, which --resource names%s", quote(flag.name), s.unreadHint())
		}
		if err := r.addFlagged(headings[i], flag); err != nil {
			return err
		}
	}
	for _, h := range headings {
		if r.rows != nil && h.Example != "" && !s.vocabulary.Ignores(h) {
			r.addListed(h)
		}
	}
	for _, t := range tables {
		if r.needs == nil {
			t.unusable = `no column of the jobs names them, unless --resource "HEADER" says which`
		}
	}
	if c := s.family; c != nil && shoptable.NamesTool(c.Text) && !r.has(c.heading) && max(s.options.Machines, len(s.machines.names)) > 1 {
		s.unusedConstraint("The plan may use one %s on several machines at once; --resource %[1]s forbids that.", quote(c.Text))
	}
	s.later(r.build)
	return nil
}

func (r *resourceReader) readTable(t *sideTable) {
	if style := styleOf(t.Columns[shoptable.From].Example); t.Has(shoptable.From) && style != r.style() || !t.Has(shoptable.From) {
		t.Demote(shoptable.From)
		t.Demote(shoptable.To)
	}
	names, tools := t.column(shoptable.Resource), t.column(shoptable.Tool)
	row := resourceRow{capacity: t.column(shoptable.Capacity), from: t.column(shoptable.From), to: t.column(shoptable.To)}
	for _, c := range []*column{row.from, row.to} {
		if c != nil {
			r.shop.addPoints(c).endsDay = c == row.to
		}
	}
	for i := range t.Rows {
		key := labelKey(names.text(i))
		if r.rows[key] == nil {
			r.names = append(r.names, names.text(i))
		}
		row.i, row.tool = i, isYes(tools.text(i)) || keyOf(tools.text(i)) == "tool"
		r.rows[key] = append(r.rows[key], row)
	}
	delete(r.rows, "")
}

func (r *resourceReader) has(h heading) bool {
	return slices.ContainsFunc(r.needs, func(need needColumn) bool { return need.At == h.At })
}

func (r *resourceReader) isFamily(h heading) bool { return r.family != nil && h.At == r.family.At }

func (r *resourceReader) add(need needColumn) {
	purpose := shoptable.Role("resources")
	switch {
	case r.isFamily(need.heading):
		purpose = "tools"
	case need.resource != "":
		purpose = "the amount of a resource"
	}
	if r.take(need.column, purpose); !r.isFamily(need.heading) {
		r.show(need.column)
	}
	r.needs = append(r.needs, need)
}

// resourceOf returns the table's name for the resource that heads a column, or "".
func (r *resourceReader) resourceOf(h heading) string {
	if i := slices.IndexFunc(r.names, func(name string) bool { return name != "" && resourceFlag{name: name}.names(h) }); i >= 0 {
		return r.names[i]
	}
	return ""
}

func isAmount(text string) bool { return isAnswer(text) || notation.IsValue(text) }

func (r *resourceReader) addFlagged(h heading, flag resourceFlag) error {
	need := needColumn{column: r.peek(h), flagged: true}
	if flag.capacity != "" {
		var err error
		if need.capacity, err = strconv.ParseInt(flag.capacity, 10, 64); err != nil || need.capacity < 1 {
			return fmt.Errorf("--resource gives %s the capacity %s: write a whole number from 1", quote(flag.name), quote(flag.capacity))
		}
	}
	if !r.isFamily(h) && need.mostly(isAmount) && (r.rows[labelKey(h.Example)] == nil || r.resourceOf(h) != "") {
		sized := flag.capacity != "" || r.resourceOf(h) != ""
		switch j := need.stray(isAmount); {
		case sized || need.all(isAnswer):
			need.resource = cmp.Or(r.resourceOf(h), h.Text)
		case j >= 0:
			r.unusedConstraint("Each value of %s is a resource of its own, since %s in %s is no amount.", quote(h.Text), quote(need.text(j)), place(need.cells[j]))
		default:
			return errorAt(h.Cell, h.Text, "holds amounts, so its resource needs a capacity, as in --resource %s", quote(flag.name+"=8"))
		}
	}
	if r.has(h) {
		return fmt.Errorf("--resource names %s twice", quote(h.Text))
	}
	r.add(need)
	return nil
}

// addListed takes a column that is headed by a resource of the table, or that holds their names.
func (r *resourceReader) addListed(h heading) {
	if r.has(h) || len(r.rows) == 0 {
		return
	}
	if name := r.resourceOf(h); name != "" && (isAmount(h.Example) || r.peek(h).mostly(isAmount)) {
		r.add(needColumn{column: r.peek(h), resource: name})
		return
	}
	listed := func(text string) bool {
		return slices.ContainsFunc(notation.SplitList(text, r.knows), r.knows)
	}
	flag, _ := shoptable.Constrains(h.Text)
	announced := flag == "--resource " || r.isFamily(h)
	if c := r.peek(h); announced && !c.all(func(text string) bool { return !listed(text) }) || !notation.IsValue(h.Example) && listed(h.Example) && c.all(listed) {
		r.add(needColumn{column: c})
	}
}

// withAmount matches "Crew x2", "Crew: 2", "Crew (2)" and "2 x Crew".
var withAmount = pattern.New(`^(?:(.*?\S) ?(?: x|[×*:=(\[]) ?(\d{1,9})[)\]]?|(\d{1,9})(?: ?[x×*])? (\D.*))$`)

// split returns the name and the amount in one entry of a list.
func (r *resourceReader) split(entry string) (name string, amount int64) {
	parts := withAmount.FindStringSubmatch(entry)
	if parts == nil || r.rows[labelKey(entry)] != nil {
		return entry, 1
	}
	amount, _ = strconv.ParseInt(parts[2]+parts[3], 10, 64) // the pattern has checked it
	if name = parts[1] + parts[4]; r.rows[labelKey(name)] == nil {
		if name = strings.TrimSuffix(name, "s"); r.rows[labelKey(name)] == nil { // without a table, a number is part of the name
			return entry, 1
		}
	}
	return name, amount
}

func (r *resourceReader) knows(entry string) bool {
	name, _ := r.split(entry)
	return r.rows[labelKey(name)] != nil
}

func (r *resourceReader) build(inst *model.Instance) error {
	for _, need := range r.needs {
		for j := range inst.Jobs {
			if err := r.buildNeed(inst, need, j); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *resourceReader) buildNeed(inst *model.Instance, need needColumn, j int) error {
	text := need.text(j)
	switch {
	case text == "":
		return nil
	case need.resource != "" && !notation.IsValue(text) && isAnswer(text):
		if !isYes(text) {
			return nil
		}
		return r.hold(inst, need, j, need.resource, 1)
	case need.resource != "":
		amount, err := r.wholeAmount(need.column, j)
		return cmp.Or(err, r.hold(inst, need, j, need.resource, amount))
	case r.isFamily(need.heading):
		return r.hold(inst, need, j, inst.Jobs[j].Family, 1)
	}
	for _, entry := range notation.SplitList(text, r.knows) {
		entries := []string{entry}
		if !r.knows(entry) {
			entries = severalNames.Regexp().Split(entry, -1)
		}
		for _, entry := range entries {
			name, amount := r.split(entry)
			if err := r.hold(inst, need, j, name, amount); err != nil {
				return err
			}
		}
	}
	return nil
}

var severalNames = pattern.New(` (?:[+&/]|and) `)

// hold makes job j need an amount of the named resource.
func (r *resourceReader) hold(inst *model.Instance, need needColumn, j int, name string, amount int64) error {
	key := labelKey(name)
	number, known := r.numbers[key]
	if !known {
		resource := model.Resource{Name: strings.Clone(name), Capacity: max(1, need.capacity)}
		if rows := r.rows[key]; rows != nil && (need.capacity == 0 || need.resource == "") {
			if err := r.readCapacity(&resource, rows); err != nil {
				return err
			}
		} else if !need.flagged {
			return need.fault(j, "there is no resource %s in the table of resources", quote(name))
		}
		number, r.numbers[key] = len(inst.Resources), len(inst.Resources)
		inst.Resources = append(inst.Resources, resource)
	}
	inst.Resources[number].Tool = inst.Resources[number].Tool || r.isFamily(need.heading)
	job := &inst.Jobs[j]
	if i := slices.IndexFunc(job.Needs, func(held model.Need) bool { return held.Resource == number }); i >= 0 {
		job.Needs[i].Amount = max(job.Needs[i].Amount, amount) // one person in two parts
	} else if amount > 0 {
		job.Needs = append(job.Needs, model.Need{Resource: number, Amount: amount})
	}
	return nil
}

// readCapacity reads the rows of a resource. One without a start gives the usual
// capacity, which is otherwise 0. The others change it from their start on, or until their end.
func (r *resourceReader) readCapacity(resource *model.Resource, rows []resourceRow) error {
	start := func(row resourceRow) ratio.Ratio {
		if row.from.text(row.i) == "" {
			return ratio.Int(-model.MaxTime)
		}
		return row.from.values[row.i]
	}
	rows = slices.SortedStableFunc(slices.Values(rows), func(a, b resourceRow) int { return cmp.Compare(start(a).Float(), start(b).Float()) })
	resource.Capacity = 0
	var usual int64
	var busyUntil, lastChange ratio.Ratio
	change := func(at ratio.Ratio, capacity int64) {
		switch {
		case at.Num <= 0:
			resource.Capacity = capacity
		case at == lastChange:
			resource.Changes = resource.Changes[:len(resource.Changes)-1]
			fallthrough
		default:
			r.shop.addChange(resource, at, capacity)
			lastChange = at
		}
	}
	for n, row := range rows {
		capacity, err := r.wholeAmount(row.capacity, row.i)
		switch resource.Tool = resource.Tool || row.tool; {
		case err != nil:
			return err
		case n > 0 && start(row) == start(rows[n-1]) || start(row).Less(busyUntil):
			return row.capacity.fault(row.i, "the resource %s has two capacities at one time", quote(resource.Name))
		}
		if change(start(row), capacity); row.to.text(row.i) == "" || !row.to.values[row.i].Valid() {
			usual = capacity
			continue
		}
		if busyUntil = row.to.values[row.i]; !start(row).Less(busyUntil) {
			return row.to.fault(row.i, "%s is not after the start", quote(row.to.text(row.i)))
		}
		change(busyUntil, usual)
	}
	return nil
}
