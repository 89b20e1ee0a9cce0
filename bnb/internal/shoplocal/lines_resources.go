package shoplocal

import (
	"math"
	"slices"
)

// A timetable lets lines share resources. It lists when each job holds them, and fits
// the jobs that a move shifts around those of the other lines, which stay where they are.
// That is far cheaper than decoding a list, and only moves that pay without resources get so far.
type timetable struct {
	needs [][]need
	// holdings lists those of each resource by their beginning, and longest bounds their lengths.
	holdings [][]holding
	longest  []int64
	// booked holds each job's booking. Its machine is rejected while the job holds nothing.
	booked  []booking
	undo    []rebooking
	overlap []holding
}

type holding struct {
	from, end, amount int64
	job               int32
}

type rebooking struct {
	job int32
	booking
}

func newTimetable(s *shop) *timetable {
	needs, _ := s.layOutResources(0)
	count := len(s.inst.Resources)
	return &timetable{needs: needs, holdings: make([][]holding, count), longest: make([]int64, count), booked: make([]booking, s.count)}
}

// loadTimetable books the jobs, which are on their lines, at the times of a draft.
func (l *lines) loadTimetable(d *draft) {
	t := l.timetable
	for r := range t.holdings {
		t.holdings[r], t.longest[r] = t.holdings[r][:0], 0
	}
	for _, j := range l.lines[l.pool].jobs {
		t.booked[j] = booking{task: task{machine: rejected}}
	}
	for k := range l.machines {
		m := &l.machines[k]
		row := m.row
		for _, j := range l.lines[k].jobs {
			own := d.tasks[j]
			t.booked[j] = booking{task: own, setupStart: m.setupStart(own.start, l.setup(m, row, int(j)).Time)}
			row = l.jobs[j].row
		}
	}
	for _, j := range l.movable {
		for _, n := range t.needs[j] {
			h := holding{t.booked[j].holdsFrom(n), t.booked[j].end, n.amount, j}
			t.holdings[n.number], t.longest[n.number] = append(t.holdings[n.number], h), max(t.longest[n.number], h.end-h.from)
		}
	}
	for _, all := range t.holdings {
		slices.SortFunc(all, func(a, b holding) int { return int(min(1, max(-1, a.from-b.from))) })
	}
}

// begunBefore counts the holdings that begin before t.
func begunBefore(all []holding, t int64) int {
	low, high := 0, len(all)
	for low < high {
		if middle := (low + high) / 2; all[middle].from < t {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}

// book replaces the booking of job j.
func (t *timetable) book(j int32, b booking) {
	old := &t.booked[j]
	for _, n := range t.needs[j] {
		all, h := t.holdings[n.number], holding{b.holdsFrom(n), b.end, n.amount, j}
		i := begunBefore(all, old.holdsFrom(n))
		for all[i].job != j {
			i++
		}
		for ; i > 0 && all[i-1].from > h.from; i-- {
			all[i] = all[i-1]
		}
		for ; i+1 < len(all) && all[i+1].from < h.from; i++ {
			all[i] = all[i+1]
		}
		all[i], t.longest[n.number] = h, max(t.longest[n.number], h.end-h.from)
	}
	*old = b
}

// lift makes the jobs hold nothing, until they are booked again or the move is undone.
func (t *timetable) lift(p piece) {
	for _, j := range p.line.jobs[p.from:p.to] {
		t.undo = append(t.undo, rebooking{j, t.booked[j]})
		t.booked[j].machine = rejected
	}
}

func (t *timetable) revert() {
	for _, old := range slices.Backward(t.undo) {
		if now := &t.booked[old.job]; now.end == old.end && now.start == old.start && now.setupStart == old.setupStart {
			*now = old.booking
		} else {
			t.book(old.job, old.booking)
		}
	}
	t.undo = t.undo[:0]
}

// roomFor is [need.roomFor] among the holdings of all machines but k.
func (t *timetable) roomFor(n need, k int32, from, end int64) int64 {
	all := t.holdings[n.number]
	t.overlap = t.overlap[:0]
	var load int64
	for i := begunBefore(all, end) - 1; i >= 0 && all[i].from+t.longest[n.number] > from; i-- {
		if h := &all[i]; h.end > from {
			if on := t.booked[h.job].machine; on == k || on == rejected {
				continue
			}
			if n.exclusive {
				return h.end
			}
			t.overlap, load = append(t.overlap, *h), load+h.amount
		}
	}
	if len(n.Changes) == 0 && load+n.amount <= n.Capacity {
		return from
	}
	// The load rises only where a holding begins, and the capacity falls only at a change.
	later := t.overloadedUntil(n, from)
	for i := 0; i < len(t.overlap) && later < 0; i++ {
		if begins := t.overlap[i].from; begins > from {
			later = t.overloadedUntil(n, begins)
		}
	}
	for next := n.changesBy(from); next < len(n.Changes) && n.Changes[next].From < end && later < 0; next++ {
		later = t.overloadedUntil(n, n.Changes[next].From)
	}
	return max(from, later)
}

// overloadedUntil returns −1 if the amount fits beside the overlapping holdings at a
// moment, and otherwise the next time at which that could change.
func (t *timetable) overloadedUntil(n need, moment int64) int64 {
	room, until := n.Capacity-n.amount, never
	next := n.changesBy(moment)
	if next > 0 {
		room = n.Changes[next-1].Capacity - n.amount
	}
	if next < len(n.Changes) {
		until = n.Changes[next].From
	}
	for i := range t.overlap {
		if h := &t.overlap[i]; h.from <= moment && moment < h.end {
			room, until = room-h.amount, min(until, h.end)
		}
	}
	if room >= 0 {
		return -1
	}
	return until
}

// fit books job j on machine k at the first time at which its resources are free.
func (l *lines) fit(j, k int32, free int64, row int) (b booking) {
	t, m, job := l.timetable, &l.machines[k], &l.jobs[j]
	setup := l.setup(m, row, int(j))
	b.machine, b.setupCost = k, setup.Cost
	for ready, fits := job.release, false; !fits && b.start < never; {
		b.start, b.end = m.run(free, setup.Time, ready, m.lengths[j], job.whole)
		b.setupStart, fits = b.start, true
		for _, n := range t.needs[j] {
			if n.Tool {
				b.setupStart = m.setupStart(b.start, setup.Time)
			}
			from := b.holdsFrom(n)
			room := t.roomFor(n, k, from, b.end)
			if l.work += 10 + 2*int64(len(t.overlap)); room == from {
				continue
			}
			if fits = false; n.Tool {
				free = room
			} else {
				ready = room
			}
			break
		}
	}
	return b
}

// spliceAround is splice with resources. It books the jobs as it goes.
func (l *lines) spliceAround(k, keep int, pieces []piece, limit float64) float64 {
	if k == l.pool {
		return l.spliceSlowly(k, keep, pieces)
	}
	t, first := l.timetable, &l.lines[k].marks[keep]
	free, row, energy := first.end, first.row, first.energy
	for n, p := range pieces {
		for i := p.from; i < p.to; i++ {
			j := p.line.jobs[i]
			b := l.fit(j, int32(k), free, row)
			cost, excess := l.price(int(j), b.start, b.end)
			if energy += cost + l.penalty*excess + float64(b.setupCost); b.start >= never || energy > limit {
				return math.Inf(1)
			}
			free, row = b.end, l.jobs[j].row
			at, rest := &p.line.marks[i+1], p.line.marks[p.to].energy-p.line.marks[i+1].energy
			tail := n == len(pieces)-1
			if tail && b.end > at.end && energy+rest > limit {
				return math.Inf(1)
			}
			t.undo = append(t.undo, rebooking{j, t.booked[j]})
			t.book(j, b)
			if l.work += 16; tail && b.end == at.end {
				return energy + rest
			}
		}
	}
	return energy
}

// proposeAround prices the move in hand with resources. The energies of its lines without them are given.
func (l *lines) proposeAround(onB, limit float64) float64 {
	mv := &l.move
	if mv.a == mv.b {
		return l.spliceAround(mv.a, mv.first.from, mv.onA, limit)
	}
	l.timetable.lift(mv.first)
	l.timetable.lift(mv.second)
	onA := l.spliceAround(mv.a, mv.first.from, mv.onA, limit-onB)
	if onA+onB > limit {
		return math.Inf(1)
	}
	return onA + l.spliceAround(mv.b, mv.second.from, mv.onB, limit-onA)
}
