package starts

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
)

// A Flow sends all machines through a table, no two by the same start
// (Kedad-Sidhoum 2008, section 2.3). It adds one machine at a time along a
// shortest path of the residual network, in integers. The table must let a
// machine stop in any slot, and allow repeats.
type Flow struct {
	table *Table
	total int64 // the last dual value, scaled

	taken    []bool   // by start
	arrivals [][]step // by slot: the taken starts that end there
	idle     []int    // by slot: the machines that wait for the next

	// potential is at most the cost from each slot to the end, and keeps every
	// residual arc's reduced cost from being negative.
	potential []int64
	open      frontier
	via       []step // by slot: the last step of the best way there
	settled   []int32
}

// A step leaves a slot by a start, or by waiting. If it goes back in time, it undoes that.
type step struct{ from, arc int32 }

const wait = -1

// FlowBytes returns what a [Flow] needs beside the table of a layout.
func (l *Layout) FlowBytes() float64 {
	count, _ := l.Size()
	return count + 96*float64((l.Horizon-l.Origin)/l.Step)
}

// NewFlow returns the flow over a table, which it then uses as its own.
func NewFlow(t *Table) *Flow {
	nodes := t.Slots() + 1
	return &Flow{
		table: t, taken: make([]bool, t.Len()), arrivals: make([][]step, nodes), idle: make([]int, nodes),
		potential: make([]int64, nodes), via: make([]step, nodes),
		open: frontier{distance: make([]int64, nodes)},
	}
}

// Evaluate returns the Lagrangian dual at the multipliers and overwrites
// subgradient. It passes over the table at most once for each machine, and once
// more. If ctx ends meanwhile, the machines not yet sent may share starts.
func (f *Flow) Evaluate(ctx context.Context, multipliers, subgradient []float64) float64 {
	t := f.table
	f.total = t.Set(multipliers, subgradient)
	t.label()
	clear(f.taken)
	clear(f.idle)
	for slot := range f.potential {
		f.potential[slot], f.arrivals[slot] = t.back[slot].best, f.arrivals[slot][:0]
	}
	for _, source := range t.Sources {
		for ; source.Machines > 0 && ctx.Err() == nil; source.Machines-- {
			f.total += f.send(int32(source.Slot))
		}
		if source.Machines > 0 {
			f.total += int64(source.Machines) * t.back[source.Slot].best
			t.Walk(source, func(job int, _ int64) { subgradient[job] -= float64(source.Machines) })
		}
	}
	for _, arrivals := range f.arrivals {
		for _, s := range arrivals {
			subgradient[t.arcs[s.arc].Job]--
		}
	}
	return t.Float(f.total)
}

// Bound returns the integer bound that the last evaluation proves exactly.
func (f *Flow) Bound() int64 { return f.table.Ceil(f.total) }

// send adds a machine by Dijkstra's algorithm, and returns what that adds to the cost.
func (f *Flow) send(source int32) int64 {
	f.open.reset()
	f.reach(source, f.potential[source], step{})
	f.settled = f.settled[:0]
	exit, least := source, int64(math.MaxInt64) // the best slot to stop in, and the cost of getting there
	for slot, ok := f.open.takeBelow(least); ok; slot, ok = f.open.takeBelow(least) {
		cost := f.open.distance[slot] - f.potential[slot]
		if cost < least {
			exit, least = slot, cost
		}
		f.settled = append(f.settled, slot)
		f.leave(slot, cost)
	}
	for _, slot := range f.settled {
		f.potential[slot] += least - f.open.distance[slot]
	}
	for slot := exit; slot != source; slot = f.via[slot].from {
		f.apply(f.via[slot], slot)
	}
	return least
}

// leave tries every residual arc from a slot that is reached at the given cost.
func (f *Flow) leave(slot int32, cost int64) {
	t := f.table
	price, potential, distance := t.Price, f.potential[slot:], f.open.distance[slot:]
	for i, arc := range t.At(int(slot)) {
		if through := cost + arc.Cost - price[arc.Job] + potential[arc.Length]; through < distance[arc.Length] {
			if number := t.first[slot] + int32(i); !f.taken[number] {
				f.reach(slot+arc.Length, through, step{slot, number})
			}
		}
	}
	for _, s := range f.arrivals[slot] {
		arc := &t.arcs[s.arc]
		f.reach(s.from, cost-arc.Cost+price[arc.Job]+f.potential[s.from], step{slot, s.arc})
	}
	if t.Idle && int(slot) < t.Slots() {
		f.reach(slot+1, cost+f.potential[slot+1], step{slot, wait})
	}
	if slot > 0 && f.idle[slot-1] > 0 {
		f.reach(slot-1, cost+f.potential[slot-1], step{slot, wait})
	}
}

func (f *Flow) reach(slot int32, distance int64, by step) {
	if distance < f.open.distance[slot] {
		f.via[slot] = by
		f.open.lower(slot, distance)
	}
}

// apply sends one machine along a step that leads to the given slot.
func (f *Flow) apply(s step, to int32) {
	switch forward := s.from < to; {
	case s.arc == wait && forward:
		f.idle[s.from]++
	case s.arc == wait:
		f.idle[to]--
	case forward:
		f.taken[s.arc], f.arrivals[to] = true, append(f.arrivals[to], s)
	default:
		f.taken[s.arc] = false
		f.arrivals[s.from] = slices.DeleteFunc(f.arrivals[s.from], func(other step) bool { return other.arc == s.arc })
	}
}

// A frontier is a heap of slots by distance: the cost of getting there plus the
// potential. Among equals the latest comes first, being nearest the end.
type frontier struct {
	heap     container.Heap[int64, int32] // with an entry for each distance that a slot has had
	distance []int64                      // by slot
}

func (h *frontier) reset() {
	h.heap = h.heap[:0]
	for slot := range h.distance {
		h.distance[slot] = math.MaxInt64
	}
}

func (h *frontier) lower(slot int32, distance int64) {
	h.distance[slot] = distance
	h.heap.Push(distance, -int(slot), slot)
}

// takeBelow removes the nearest slot, unless it is as far as limit.
func (h *frontier) takeBelow(limit int64) (slot int32, ok bool) {
	for len(h.heap) > 0 && h.heap[0].Key < limit {
		if entry := h.heap.Pop(); entry.Key == h.distance[entry.Value] {
			return entry.Value, true
		}
	}
	return 0, false
}
