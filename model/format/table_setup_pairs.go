package format

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
)

func (b *setupBuilder) describe(pair setupPair) string {
	name := func(family int32) string {
		if family == anyFamily {
			return "any family"
		}
		return quote(b.names[family])
	}
	text := fmt.Sprintf("from %s to %s", name(pair.from), name(pair.to))
	if pair.machine != noMachine {
		text += " on " + quote(b.machines.names[pair.machine])
	}
	return text
}

// completePairs fills in what the rows for any family stand for, and refuses a
// missing pair of different families that could meet on some machine.
func (b *setupBuilder) completePairs(t *sideTable) error {
	timed := slices.ContainsFunc(b.entries, func(e setupEntry) bool { return e.hasTime })
	particular := map[int32]bool{}
	for i := range b.entries {
		particular[b.entries[i].machine] = true
	}
	checked := map[string]bool{}
	for k, families := range b.familiesByMachine() {
		machine := int32(k)
		if !particular[machine] {
			machine = noMachine
		}
		before := families
		if k < len(b.inst.MachineDetails) && b.inst.MachineDetails[k].Family != "" {
			before = append(slices.Clip(families), b.numbers[b.inst.MachineDetails[k].Family])
		}
		for _, from := range before {
			// Machines that share the general table and take every family need one look.
			if key := fmt.Sprint(machine, from); len(families) == int(b.ofJobs)-1 {
				if checked[key] {
					continue
				}
				checked[key] = true
			}
			for _, to := range families {
				if err := b.completePair(t, setupPair{from, to, machine}, timed); err != nil {
					return err
				}
			}
		}
	}
	return nil
}

func (b *setupBuilder) completePair(t *sideTable, pair setupPair, timed bool) error {
	if pair.from == pair.to {
		return nil
	}
	for _, machine := range []int32{pair.machine, noMachine} {
		exact := setupPair{pair.from, pair.to, machine}
		own := b.entry(exact)
		if own != nil && (own.hasTime || !timed) {
			return nil
		}
		rule := cmp.Or(b.entry(setupPair{pair.from, anyFamily, machine}), b.entry(setupPair{anyFamily, pair.to, machine}), b.entry(setupPair{anyFamily, anyFamily, machine}))
		switch {
		case rule != nil && own == nil:
			return b.enter(exact, *rule)
		case rule != nil && rule.hasTime:
			own.time, own.hasTime = rule.time, true
			return nil
		}
	}
	return t.page.locate(&Error{Cause: fmt.Sprintf("has no set-up %s: add it, with 0 if it takes no time", b.describe(pair))})
}

// familiesByMachine lists the families of the jobs that each machine may run.
func (b *setupBuilder) familiesByMachine() [][]int32 {
	sets := make([]map[int32]bool, max(1, len(b.inst.MachineDetails)))
	anywhere := map[int32]bool{}
	for j := range b.inst.Jobs {
		job := &b.inst.Jobs[j]
		family := b.numbers[job.Family]
		if family == noFamily || b.values[processing] != nil && b.values[processing][j].Num == 0 {
			continue
		}
		if job.ProcessingOn == nil {
			anywhere[family] = true
		}
		for k, length := range job.ProcessingOn {
			if length.Set && sets[k] == nil {
				sets[k] = map[int32]bool{}
			}
			if length.Set {
				sets[k][family] = true
			}
		}
	}
	lists, shared := make([][]int32, len(sets)), slices.Sorted(maps.Keys(anywhere))
	for k, set := range sets {
		if lists[k] = shared; set != nil {
			maps.Copy(set, anywhere)
			lists[k] = slices.Sorted(maps.Keys(set))
		}
	}
	return lists
}
