// Package starts holds the time-indexed relaxation without "each job once":
// a table of the jobs that may start at each time, and the shortest path over
// it that every machine then follows (Baptiste 2008, section 5.3).
package starts

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A Window holds the first and last time at which a job may end.
type Window = problem.Window

// A Layout says which schedules a [Table] holds.
type Layout struct {
	Windows []Window
	// Times are Origin + k·Step, up to Horizon.
	Origin, Step, Horizon int64
	// Idle allows a machine to wait between jobs.
	Idle bool
	// FirstExit is the earliest time at which a machine may stop for good.
	FirstExit int64
	// Allows, if set, leaves out further ends within the windows.
	Allows func(job int, end int64) bool
}

// Whole returns the layout of the time-indexed formulation: every schedule that
// ends by the instance's horizon.
func Whole(inst *model.Instance) Layout {
	layout := Layout{Origin: inst.FirstReady(), Step: 1, Idle: !inst.NoIdle, Windows: make([]Window, len(inst.Jobs))}
	horizon := inst.Horizon()
	layout.Horizon = max(horizon, layout.Origin)
	for j := range inst.Jobs {
		first, last := inst.Ends(j, horizon)
		if inst.Jobs[j].Processing == 0 {
			last = first - 1 // it takes no machine time: see Duals.Leave
		}
		layout.Windows[j] = Window{First: first, Last: last}
	}
	return layout
}

// Slot returns the number of the first time of the grid that is not before t.
func (l *Layout) Slot(t int64) int { return int((max(t, l.Origin) - l.Origin + l.Step - 1) / l.Step) }

// Time is the inverse of Slot.
func (l *Layout) Time(slot int) int64 { return l.Origin + int64(slot)*l.Step }

// Size returns the number of starts in the layout and the bytes that its table needs.
func (l *Layout) Size() (count, bytes float64) {
	for _, window := range l.Windows {
		if window.Last >= window.First {
			count += float64((window.Last-window.First)/l.Step + 1)
		}
	}
	return count, 16*count + 64*float64((l.Horizon-l.Origin)/l.Step)
}

// An Arc is one job's start in some slot.
type Arc struct {
	Cost   int64 // scaled
	Job    int32
	Length int32 // in slots
}

// A Source is a slot from which some machines are free.
type Source struct{ Slot, Machines int }

// A Table lists starts by slot. It holds the labels of its last evaluation, so
// one goroutine uses it at a time.
type Table struct {
	Layout
	*Duals
	Sources []Source
	// NoRepeat forbids a path to run the same job twice in a row (section 5.3.1).
	NoRepeat bool

	arcs  []Arc
	first []int32 // the arcs of slot t are arcs[first[t]:first[t+1]]
	back  []label // the cheapest ways from each slot to the end
	ahead []label // scratch for Fix
	total int64   // the last dual value, scaled
}

// A TooLargeError says that a table would not fit in the memory allowed.
type TooLargeError struct{ Starts, Bytes float64 }

func (e *TooLargeError) Error() string {
	return fmt.Sprintf("too large: %.3g start times need about %.0f MB", e.Starts, e.Bytes/(1<<20))
}

// New builds the table of a sum-of-costs instance, or returns a
// [*TooLargeError] before allocating more than memory bytes, or the error of
// a context that ends first.
func New(ctx context.Context, inst *model.Instance, layout Layout, memory int64) (*Table, error) {
	count, bytes := layout.Size()
	if bytes > float64(memory) || bytes > 16*math.MaxInt32 {
		return nil, &TooLargeError{Starts: count, Bytes: bytes}
	}
	slots := int((layout.Horizon - layout.Origin) / layout.Step)
	t := &Table{Layout: layout, first: make([]int32, slots+2), back: make([]label, slots+1)}
	shortest := layout.Horizon + 1
	for j := range inst.Jobs {
		if p := inst.Jobs[j].Processing; p > 0 {
			shortest = min(shortest, p)
		}
	}
	steps := float64(inst.MachineCount()) * float64((layout.Horizon-layout.Origin)/shortest+1)
	t.Duals = NewDuals(inst, layout.Windows, steps)
	t.addSources(inst, slots)
	if err := t.addArcs(ctx, inst, slots); err != nil {
		return nil, err
	}
	return t, nil
}

func (t *Table) addSources(inst *model.Instance, slots int) {
	ready := make([]int, inst.MachineCount())
	for k := range ready {
		ready[k] = min(slots, t.Slot(inst.Ready(k)))
	}
	slices.Sort(ready)
	for k, slot := range ready {
		if k == 0 || slot != ready[k-1] {
			t.Sources = append(t.Sources, Source{Slot: slot})
		}
		t.Sources[len(t.Sources)-1].Machines++
	}
}

// addArcs sweeps time with the list of jobs that may start, so that it writes in order.
func (t *Table) addArcs(ctx context.Context, inst *model.Instance, slots int) error {
	type span struct{ job, first, last, length int }
	var waiting, active []span
	count := 0
	for j, window := range t.Windows {
		length := int(inst.Jobs[j].Processing / t.Step)
		if last := min(window.Last, t.Horizon); last >= window.First {
			s := span{j, max(0, t.Slot(window.First)-length), t.Slot(last+1) - 1 - length, length}
			if s.first <= s.last {
				waiting = append(waiting, s)
				count += s.last - s.first + 1
			}
		}
	}
	slices.SortStableFunc(waiting, func(a, b span) int { return a.first - b.first })
	t.arcs = make([]Arc, 0, count)
	for slot, polled := 0, 0; slot <= slots; slot++ {
		if len(t.arcs) > polled+startsPerPoll {
			if polled = len(t.arcs); ctx.Err() != nil {
				return ctx.Err()
			}
		}
		for ; len(waiting) > 0 && waiting[0].first == slot; waiting = waiting[1:] {
			active = append(active, waiting[0])
		}
		kept := active[:0]
		for _, s := range active {
			if end := t.Time(slot + s.length); t.Allows == nil || t.Allows(s.job, end) {
				t.arcs = append(t.arcs, Arc{t.Scale(inst.Cost(s.job, end)), int32(s.job), int32(s.length)})
			}
			if s.last > slot {
				kept = append(kept, s)
			}
		}
		active = kept
		t.first[slot+1] = int32(len(t.arcs))
	}
	return nil
}

// startsPerPoll are listed between looks at the context, so a small table is always finished.
const startsPerPoll = 1 << 18

// Slots returns the number of the last slot, that of the horizon.
func (t *Table) Slots() int { return len(t.back) - 1 }

// Len returns the number of starts.
func (t *Table) Len() int { return len(t.arcs) }

// At returns the starts in a slot, not to be changed.
func (t *Table) At(slot int) []Arc { return t.arcs[t.first[slot]:t.first[slot+1]] }

// Clone returns a copy that can be evaluated and fixed on its own.
func (t *Table) Clone() *Table {
	c := *t
	c.Duals, c.arcs, c.first, c.back, c.ahead = t.Duals.Clone(), slices.Clone(t.arcs), slices.Clone(t.first), slices.Clone(t.back), nil
	return &c
}
