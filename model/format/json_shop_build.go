package format

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

// A jsonBuilder resolves the names of a [jsonShop]. It keeps the first fault
// that its methods meet, so that they chain.
type jsonBuilder struct {
	*jsonShop
	inst                                     *model.Instance
	machineNumber, jobNumber, resourceNumber map[string]int
	err                                      error
}

func (s *jsonShop) build(inst *model.Instance) error {
	b := jsonBuilder{jsonShop: s, inst: inst}
	b.addMachines()
	b.addResources()
	for _, setup := range s.setups {
		b.addSetup(setup)
	}
	for j := 0; j < len(s.jobs) && b.err == nil; j++ {
		b.addLengths(j)
		b.addLinks(j)
	}
	return b.err
}

func (b *jsonBuilder) keep(err error) { b.err = cmp.Or(b.err, err) }

func (b *jsonBuilder) lengthOf(n jsonNumber) ratio.Ratio {
	if n.c == nil {
		return ratio.Int(0)
	}
	value, err := b.length(n.c, n.i)
	b.keep(err)
	return value
}

func (b *jsonBuilder) amountOf(n jsonNumber) int64 {
	amount, err := b.wholeAmount(n.c, n.i)
	b.keep(err)
	return amount
}

func (b *jsonBuilder) timeOf(n jsonNumber) int64 { return b.shop.time(b.lengthOf(n)) }

func (n jsonNumber) point() ratio.Ratio { return n.c.values[n.i] }

func (n jsonNumber) text() string { return n.c.cells[n.i].Text }

// numbered indexes names, and refuses one that comes twice.
func (b *jsonBuilder) numbered(kind string, count int, name func(int) string, cell func(int) grid.Cell) map[string]int {
	numbers := make(map[string]int, count)
	for i := range count {
		if _, taken := numbers[name(i)]; taken {
			b.keep(errorAt(cell(i), "", "the %s %s is named twice", kind, quote(name(i))))
		}
		numbers[name(i)] = i
	}
	return numbers
}

func (b *jsonBuilder) find(numbers map[string]int, kind string, name grid.Cell, key string) int {
	i, known := numbers[name.Text]
	if !known {
		b.keep(errorAt(name, key, "there is no %s %s", kind, quote(name.Text)))
	}
	return i
}

func (b *jsonBuilder) addMachines() {
	for k, m := range b.machineList {
		b.inst.MachineDetails = append(b.inst.MachineDetails, model.Machine{Name: m.name.Text, Family: m.family.Text})
		details, name := &b.inst.MachineDetails[k], quote(b.inst.MachineName(k))
		for _, pair := range m.breaks {
			from, to := pair[0], pair[1]
			if to.point().Less(from.point()) {
				b.keep(to.c.fault(to.i, "the break from %s to %s of machine %s ends before it starts", from.text(), to.text(), name))
			}
			details.Breaks = append(details.Breaks, model.Interval{Start: b.shop.timeOrEarlier(from.point()), End: b.shop.time(to.point())})
		}
		period := b.lengthOf(m.period)
		if details.Shifts.Period = b.shop.time(period); m.period.c != nil && period.Num == 0 {
			b.keep(m.period.c.fault(m.period.i, "the shifts of machine %s have a period of zero", name))
		}
		for _, pair := range m.working {
			from, to := b.lengthOf(pair[0]), b.lengthOf(pair[1])
			if !from.Less(to) || period.Less(to) {
				b.keep(pair[1].c.fault(pair[1].i, "the shift from %s to %s of machine %s is no stretch of time within the period of %s",
					pair[0].text(), pair[1].text(), name, m.period.text()))
			}
			details.Shifts.Working = append(details.Shifts.Working, model.Interval{Start: b.shop.time(from), End: b.shop.timeOrEarlier(to)})
		}
	}
	count := min(b.inst.MachineCount(), model.MaxMachines)
	b.machineNumber = b.numbered("machine", count, b.inst.MachineName, func(k int) grid.Cell {
		return b.machineList[min(k, len(b.machineList)-1)].name
	})
}

func (b *jsonBuilder) addResources() {
	for _, r := range b.resources {
		resource := model.Resource{Name: r.name.Text, Capacity: b.amountOf(r.capacity), Tool: r.tool}
		previous := ratio.Int(-1)
		for _, change := range r.changes {
			from := change[0]
			if from.point().Num < 0 || !previous.Less(from.point()) {
				b.keep(from.c.fault(from.i, "the changes of resource %s must follow one another from the start of time on", quote(r.name.Text)))
			}
			previous = from.point()
			b.shop.addChange(&resource, previous, b.amountOf(change[1]))
		}
		b.inst.Resources = append(b.inst.Resources, resource)
	}
	b.resourceNumber = b.numbered("resource", len(b.resources), b.inst.ResourceName, func(r int) grid.Cell { return b.resources[r].name })
}

func (b *jsonBuilder) addSetup(entry jsonSetup) {
	setup := model.Setup{From: entry.from, To: entry.to, Time: b.timeOf(entry.time)}
	number := cmp.Or(entry.time, entry.cost)
	cell := number.c.cells[number.i]
	if entry.cost.c != nil {
		cost, err := b.number(entry.cost.c, entry.cost.i)
		setup.Cost = b.shop.cost(cost)
		b.keep(err)
	}
	if cell.Text = entry.machine; entry.machine != "" {
		setup.Machine = model.Some(int64(b.find(b.machineNumber, "machine", cell, "machine")))
	}
	b.keep(b.shop.addSetup(b.inst, setup, nil, cell))
}

func (b *jsonBuilder) addLengths(j int) {
	entry := &b.jobs[j]
	if !entry.timed && !entry.limited {
		return
	}
	lengths, err := onNoMachine(b.inst, j)
	if b.keep(err); err != nil {
		return
	}
	for _, link := range entry.times {
		lengths[b.find(b.machineNumber, "machine", link.name, "processing")] = model.Some(b.timeOf(link.value))
	}
	if !entry.limited {
		return
	}
	stated, common := slices.Clone(lengths), model.Optional{}
	if clear(lengths); !entry.timed && b.values[processing] != nil {
		common = model.Some(b.shop.time(b.values[processing][j]))
	}
	for _, link := range entry.machines {
		k := b.find(b.machineNumber, "machine", link.name, "machines")
		lengths[k] = cmp.Or(stated[k], common)
	}
}

func (b *jsonBuilder) addLinks(j int) {
	entry, job := &b.jobs[j], &b.inst.Jobs[j]
	job.Family, job.Setup, job.NoPause, job.Attributes = entry.family.Text, b.timeOf(entry.setup), entry.noPause, entry.attributes
	if pin := entry.pinnedStart; pin.c != nil {
		if job.PinnedStart = model.Some(b.shop.time(pin.point())); pin.point().Num < 0 {
			b.keep(pin.c.fault(pin.i, "%s is before time starts", quote(pin.text())))
		}
	}
	if entry.pinnedMachine.Text != "" {
		job.PinnedMachine = model.Some(int64(b.find(b.machineNumber, "machine", entry.pinnedMachine, "pinned_machine")))
	}
	if len(entry.after) > 0 && b.jobNumber == nil {
		b.jobNumber = b.numbered("job", len(b.jobs), b.inst.JobName, func(j int) grid.Cell { return grid.Cell{Row: b.jobRows[j]} })
	}
	for _, link := range entry.after {
		before, known := b.jobNumber[link.name.Text]
		if !known {
			b.keep(errorAt(link.name, "after", "job %s waits for %s, but there is no such job", quote(b.inst.JobName(j)), quote(link.name.Text)))
		}
		job.After = append(job.After, model.Predecessor{Job: before, Wait: b.timeOf(link.value)})
	}
	for _, link := range entry.needs {
		job.Needs = append(job.Needs, model.Need{Resource: b.find(b.resourceNumber, "resource", link.name, "needs"), Amount: b.amountOf(link.value)})
	}
}
