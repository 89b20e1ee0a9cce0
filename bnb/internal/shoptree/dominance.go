package shoptree

import (
	"cmp"
	"encoding/binary"
	"slices"
)

// A table remembers partial schedules, to discard those that cannot end better than one
// of them. Two are compared if they have placed the same jobs and leave the same families.
//
// This is sound together with the rules that skip a child because some job could start
// sooner. Compare schedules by their (start, rank) pairs from the greatest down. Starting
// a job sooner gives a lesser one. So does a dominating partial schedule, unless its last
// pair is the same, and then it has been searched and any further step lies deeper. So
// no chain of discards returns to where it began.
type table struct {
	// fronts holds, for each key, the labels that no other dominates, one after another.
	fronts map[string]*[]int64
	// room is the bytes left. A full table still prunes.
	room int64
	// compared counts the labels read.
	compared int64

	key    []byte
	label  []int64
	sorted []machine
}

// frontBytes allows for a key's place in the map, and labelBytes for a number with the slack of its list.
const frontBytes, labelBytes = 96, 16

// dominated reports whether a known partial schedule is as good as p, and otherwise remembers p.
// Under a min-max objective it ignores the cost, so the limit must not change while the table lives.
func (t *table) dominated(p *partial) bool {
	t.describe(p)
	front, size := t.fronts[string(t.key)], len(t.label)
	if front == nil {
		if t.room <= 0 {
			return false
		}
		front = new([]int64)
		t.fronts[string(t.key)], t.room = front, t.room-frontBytes-int64(len(t.key))
	}
	labels := *front
	for i := len(labels) - size; i >= 0; i -= size {
		t.compared++
		if known := labels[i : i+size]; dominates(known, t.label) {
			*front = labels
			return true
		} else if dominates(t.label, known) {
			copy(known, labels[len(labels)-size:])
			labels = labels[:len(labels)-size]
		}
	}
	if spare := cap(labels)-len(labels) >= size; spare || t.room > 0 {
		before := cap(labels)
		labels = append(labels, t.label...)
		t.room -= int64(cap(labels)-before) * labelBytes
	}
	*front = labels
	return false
}

// dominates compares the first two numbers as a pair, and the others one by one.
func dominates(a, b []int64) bool {
	if a[0] > b[0] || (a[0] == b[0] && a[1] > b[1]) {
		return false
	}
	for i := 2; i < len(a); i++ {
		if a[i] > b[i] {
			return false
		}
	}
	return true
}

// describe sets the key and the label. Times before the floor count as the floor, except
// where a set-up can use them.
func (t *table) describe(p *partial) {
	floor, rank := p.floor()
	t.key, t.label = t.key[:0], append(t.label[:0], floor, int64(rank))
	for _, word := range p.placed {
		t.key = binary.LittleEndian.AppendUint64(t.key, word)
	}
	if !p.minMax {
		t.label = append(t.label, p.cost())
	}
	t.describeMachines(p, floor)
	for j, waiting := range p.waiting {
		if !p.placed.Has(j) && waiting < len(p.Instance.Jobs[j].After) {
			t.label = append(t.label, max(floor, p.readyAt(j)))
		}
	}
	for r := range p.resources {
		res, held := &p.resources[r], floor
		if res.tool {
			held = 0
		}
		for _, j := range res.users {
			if p.placed.Has(j) && res.exclusive {
				held = max(held, p.ends[j])
			} else if p.placed.Has(j) {
				t.label = append(t.label, max(floor, p.ends[j]))
			}
		}
		t.label = append(t.label, held)
	}
}

func (t *table) describeMachines(p *partial, floor int64) {
	for _, class := range p.Classes {
		t.sorted = t.sorted[:0]
		for _, k := range class {
			t.sorted = append(t.sorted, p.machines[k])
		}
		slices.SortFunc(t.sorted, func(a, b machine) int { return cmp.Or(a.family-b.family, cmp.Compare(a.free, b.free)) })
		for _, m := range t.sorted {
			if p.setups {
				t.key, t.label = binary.AppendUvarint(t.key, uint64(m.family)), append(t.label, m.free)
			} else {
				t.label = append(t.label, max(floor, m.free))
			}
		}
	}
}
