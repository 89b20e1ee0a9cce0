package starts

import (
	"slices"
	"sort"

	"github.com/takt-solver/takt/internal/budget"
)

// forwardShare is the part of the starts that the forward thread takes. It is the
// smaller, as labelling forwards writes to scattered places where backwards only reads them.
const forwardShare = 0.45

// meetingSlot returns where two threads that label from the two ends should meet. Unless
// that is 0, no job that starts before it, of at most longest slots, reaches the horizon.
func (t *Table) meetingSlot(longest int) int {
	slot := sort.Search(t.Slots(), func(slot int) bool { return float64(t.first[slot]) >= forwardShare*float64(t.Len()) })
	return max(0, min(slot, t.Slots()-longest))
}

// TwoWay evaluates a [Table] on two threads. One labels the early slots forwards, the other
// the late slots backwards, and the shortest path is the best join of the two. More threads
// would not help, since each slot needs the one beside it and takes under a microsecond.
type TwoWay struct {
	table    *Table
	lengths  []int32 // by job, in slots
	longest  int
	arrivals []arrival // by slot
	// The last shortest path passes slot meeting, and comes there by way.
	meeting int
	way     way
}

// A way is the cost of a path to a slot, and its last job.
type way struct {
	cost int64
	job  int32
}

// An arrival holds the cheapest way to a slot, and the cheapest with another last job.
type arrival [2]way

var noArrival = arrival{{Unreachable, noJob}, {Unreachable, noJob}}

func (a *arrival) offer(w way) {
	switch {
	case w.cost < a[0].cost:
		if w.job != a[0].job {
			a[1] = a[0]
		}
		a[0] = w
	case w.cost < a[1].cost && w.job != a[0].job:
		a[1] = w
	}
}

func (a *arrival) avoiding(job int32) way {
	if a[0].job == job {
		return a[1]
	}
	return a[0]
}

// NewTwoWay returns nil unless the table has NoRepeat and all its machines are free at
// its first slot. The table may be fixed between evaluations.
func NewTwoWay(t *Table) *TwoWay {
	if !t.NoRepeat || len(t.Sources) != 1 || t.Sources[0].Slot != 0 {
		return nil
	}
	w := &TwoWay{table: t, lengths: make([]int32, len(t.Windows))}
	for _, arc := range t.arcs {
		w.lengths[arc.Job] = arc.Length
	}
	w.longest = int(slices.Max(w.lengths))
	return w
}

// Evaluate is [Table.Evaluate] for a nil subgradient. It labels only a part of the
// table backwards, so that of the table's own methods only Bound may follow it.
func (w *TwoWay) Evaluate(multipliers []float64) float64 {
	t := w.table
	constant, middle := t.Set(multipliers, nil), t.meetingSlot(w.longest)
	if !t.Idle { // no path may stop on the forward side
		middle = min(middle, t.Slot(t.FirstExit))
	}
	budget.Fork(2, 2, func(part int) {
		if part == 0 {
			t.labelWithoutRepeats(middle)
		} else {
			w.labelForwards(middle)
		}
	})
	best := Unreachable
	for slot := middle; slot < len(w.arrivals); slot++ {
		for _, in := range w.arrivals[slot] {
			if cost := in.cost + t.back[slot].avoiding(in.lastJob()); in.cost < Dead && cost < best {
				best, w.meeting, w.way = cost, slot, in
			}
		}
	}
	if t.total = Unreachable; best < Dead {
		t.total = constant + int64(t.Sources[0].Machines)*best
	}
	return t.Float(t.total)
}

// lastJob returns what the next job must differ from, which after no job is none of the labels' own.
func (w way) lastJob() int32 {
	if w.job == noJob {
		return noJob - 1
	}
	return w.job
}

// labelForwards finds the ways to every slot by the starts before the given one.
func (w *TwoWay) labelForwards(until int) {
	t := w.table
	w.arrivals = w.arrivals[:0]
	for range min(until+w.longest, t.Slots()) + 1 {
		w.arrivals = append(w.arrivals, noArrival)
	}
	w.arrivals[0][0].cost = 0
	price := t.Price
	for slot := range until {
		here, later := w.arrivals[slot], w.arrivals[slot:]
		for _, arc := range t.At(slot) {
			next, step := &later[arc.Length], arc.Cost-price[arc.Job]
			if here[0].cost+step < next[1].cost {
				next.offer(way{here.avoiding(arc.Job).cost + step, arc.Job})
			}
		}
		if t.Idle {
			later[1].offer(here[0])
			later[1].offer(here[1])
		}
	}
}

// Walk is [Table.Walk] for the last evaluation, which must have been finite.
func (w *TwoWay) Walk(visit func(job int, end int64)) {
	type step struct{ job, end int }
	var head []step
	t := w.table
	for slot, in := w.meeting, w.way; in.job != noJob; {
		for t.Idle && slot > 0 && slices.Contains(w.arrivals[slot-1][:], in) {
			slot--
		}
		head = append(head, step{int(in.job), slot})
		slot -= int(w.lengths[in.job])
		in = w.arrivals[slot].avoiding(in.job)
	}
	for _, s := range slices.Backward(head) {
		visit(s.job, t.Time(s.end))
	}
	t.walkFrom(w.meeting, w.way.lastJob(), visit)
}
