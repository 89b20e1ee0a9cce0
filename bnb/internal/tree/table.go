package tree

import (
	"cmp"
	"slices"
	"sync"
)

// A label sums up a partial schedule, for comparison with others of the same jobs.
type label struct {
	set  jobSet
	cost int64
	// times says when the machines are free, in rising order.
	times []int64
	// after is the start and the job that the next job must come after in a list.
	after [2]int64
}

// A comparison says which labels of equal cost dominate.
type comparison int

const (
	// cheaper lets none.
	cheaper comparison = iota
	// better lets those that are sooner, or that admit more lists of further jobs.
	better
	// asGood lets duplicates too. They must stand for nodes that were kept, or
	// that the bound pruned.
	asGood
)

// A dominanceTable holds, for each set of jobs, the labels that no other dominates. It
// forgets when it is full, which costs time but never an optimum.
type dominanceTable struct {
	slotSize, recordSize int
	limit                int // numbers in a shard
	shared               bool
	// Shards keep threads apart, and the pause short when a table grows.
	shards [32]shard
}

// A shard is a hash table of sets with linear probing. Each slot points to a
// block of records in order of cost. On several machines a set may have
// hundreds, so they lie side by side.
type shard struct {
	sync.Mutex
	slots, records []int64
	sets, mask     int
}

// A slot holds these fields, then the set. It is free if its capacity is zero.
const (
	hashField = iota
	offsetField
	lengthField
	capacityField
	slotFields
)

// A record holds these fields, then the times.
const (
	costField = iota
	startField
	jobField
	recordFields
)

// maxRecords, a power of two, is how many labels a set keeps: the cheapest, which
// dominate most. Comparing with more takes longer than the search that it saves.
const maxRecords = 256

func newDominanceTable(words, times int, bytes int64, threads int) *dominanceTable {
	m := &dominanceTable{slotSize: slotFields + words, recordSize: recordFields + times, shared: threads > 1}
	// Arrays double, and those outgrown may not have been collected yet.
	m.limit = int(bytes / int64(len(m.shards)) / (2 * 8))
	return m
}

func (m *dominanceTable) lock(l *label) *shard {
	s := &m.shards[l.set.hash>>59]
	if m.shared {
		s.Lock()
	}
	return s
}

func (m *dominanceTable) unlock(s *shard) {
	if m.shared {
		s.Unlock()
	}
}

// find returns the slot that holds the set, or the free one that would.
func (m *dominanceTable) find(s *shard, set jobSet) []int64 {
	for i := int(set.hash); ; i++ {
		slot := s.slots[(i&s.mask)*m.slotSize:][:m.slotSize]
		if slot[capacityField] == 0 || (uint64(slot[hashField]) == set.hash &&
			slices.EqualFunc(slot[slotFields:], set.words, func(a int64, b uint64) bool { return uint64(a) == b })) {
			return slot
		}
	}
}

func (s *shard) block(slot []int64) []int64 { return s.records[slot[offsetField]:][:slot[lengthField]] }

// dominates reports whether a stored label dominates l. The delay may be nil
// if labels have no times.
func (m *dominanceTable) dominates(l *label, how comparison, d *delay) bool {
	s := m.lock(l)
	defer m.unlock(s)
	if s.sets == 0 {
		return false
	}
	block, size := s.block(m.find(s, l.set)), m.recordSize
	if len(block) > 0 && block[costField] < l.cost {
		if d == nil {
			return true
		}
		d.prepare()
		for ; len(block) > 0 && block[costField] < l.cost; block = block[size:] {
			times, saving := block[recordFields:size], l.cost-block[costField]
			if d.mayCostLess(times, saving) && d.costsLess(times, saving) {
				return true
			}
		}
	}
	for ; how != cheaper && len(block) > 0 && block[costField] == l.cost; block = block[size:] {
		if covers(block[:size], l, how) {
			return true
		}
	}
	return false
}

// covers reports whether a record dominates a label of the same cost.
func covers(record []int64, l *label, how comparison) bool {
	if sooner, later := compareTimes(record[recordFields:], l.times); sooner || later {
		return !later
	}
	order := cmp.Or(cmp.Compare(record[startField], l.after[0]), cmp.Compare(record[jobField], l.after[1]))
	return order < 0 || (order == 0 && how == asGood)
}

// compareTimes reports whether any of times is before, and any after, its like in others.
func compareTimes(times, others []int64) (sooner, later bool) {
	var below, above int64 // only their signs count, which spares a branch
	for k, other := range others {
		below |= times[k] - other
		above |= other - times[k]
	}
	return below < 0, above < 0
}

// store adds a label, and drops those that it makes useless.
func (m *dominanceTable) store(l *label) {
	s := m.lock(l)
	defer m.unlock(s)
	slot := m.slotWithRoom(s, l.set)
	if slot == nil {
		s.sets, s.records = 0, s.records[:0]
		clear(s.slots)
		return
	}
	block, size := s.block(slot), m.recordSize
	if len(block) == maxRecords*size {
		if block[len(block)-size+costField] <= l.cost {
			return
		}
		block = block[:len(block)-size]
	}
	at := 0
	for at < len(block) && block[at+costField] < l.cost {
		at += size
	}
	for i := at; i < len(block) && block[i+costField] == l.cost; i += size {
		if covers(block[i:i+size], l, asGood) {
			return
		}
	}
	kept := at
	for i := at; i < len(block); i += size {
		if sooner, _ := compareTimes(block[i+recordFields:i+size], l.times); sooner {
			if kept < i {
				copy(block[kept:], block[i:i+size])
			}
			kept += size
		}
	}
	slot[lengthField] = int64(kept + size)
	block = s.block(slot)
	copy(block[at+size:], block[at:kept])
	block[at+costField], block[at+startField], block[at+jobField] = l.cost, l.after[0], l.after[1]
	copy(block[at+recordFields:], l.times)
}

// slotWithRoom returns the set's slot with room for one more record, or nil if
// the shard is full.
func (m *dominanceTable) slotWithRoom(s *shard, set jobSet) []int64 {
	if 2*s.sets >= s.mask && !m.growSlots(s) {
		return nil
	}
	slot := m.find(s, set)
	if slot[lengthField] < slot[capacityField] || int(slot[capacityField]) == maxRecords*m.recordSize {
		return slot
	}
	offset, capacity := len(s.records), max(m.recordSize, 2*int(slot[capacityField]))
	if offset+capacity > cap(s.records) {
		grown := min(2*(offset+capacity), m.limit-len(s.slots))
		if grown < offset+capacity {
			return nil
		}
		s.records = append(make([]int64, 0, grown), s.records...)
	}
	s.records = s.records[:offset+capacity]
	copy(s.records[offset:], s.block(slot))
	if slot[capacityField] == 0 {
		s.sets++
		slot[hashField] = int64(set.hash)
		for i, word := range set.words {
			slot[slotFields+i] = int64(word)
		}
	}
	slot[offsetField], slot[capacityField] = int64(offset), int64(capacity)
	return slot
}

func (m *dominanceTable) growSlots(s *shard) bool {
	count := 2 * (s.mask + 1)
	if count*m.slotSize+cap(s.records) > m.limit {
		return false
	}
	old := s.slots
	s.slots, s.mask = make([]int64, count*m.slotSize), count-1
	for slot := range slices.Chunk(old, m.slotSize) {
		if slot[capacityField] == 0 {
			continue
		}
		i := int(slot[hashField]) & s.mask
		for s.slots[i*m.slotSize+capacityField] != 0 {
			i = (i + 1) & s.mask
		}
		copy(s.slots[i*m.slotSize:], slot)
	}
	return true
}
