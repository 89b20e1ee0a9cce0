package shopprice

import (
	"slices"
	"sort"

	"github.com/takt-solver/takt/model"
)

// A grid cuts clock time into intervals, the same for all rows. The first lies before
// time 0 and the last has no end; neither has a price. A row's price is for a unit of working time.
type grid struct {
	// edges holds each interval's beginning, and then infinity.
	edges []int64
	// spans holds, for each class, an entry for each edge.
	spans [][]span
	// capacity and unit have an entry for each row and interval. The unit is the
	// load against which an overload is measured, and 0 where there is no price.
	capacity, unit []float64
}

// A span is an interval as a class sees it.
type span struct {
	// worked is the class's working time before the interval.
	worked int64
	// The clock is ahead of the working time by at least leastLag and at most mostLag. They differ only around a break within the interval.
	leastLag, mostLag int64
}

func (g *grid) count() int { return len(g.edges) - 1 }

// row returns a row's part of a vector that has an entry for each row and interval.
func (g *grid) row(vector []float64, r int) []float64 { return vector[r*g.count():][:g.count()] }

// intervalOf returns the interval that holds a unit of working time.
func intervalOf(spans []span, worked int64) int {
	low := 0
	for size := len(spans); size > 1; {
		half := size / 2
		if spans[low+half].worked <= worked {
			low += half
		}
		size -= half
	}
	return low
}

// newGrid takes the finite edges, of which the first is 0.
func newGrid(l *layout, edges []int64) *grid {
	g := &grid{edges: slices.Concat([]int64{-model.Infinity}, edges, []int64{model.Infinity})}
	g.capacity, g.unit = make([]float64, l.rows()*g.count()), make([]float64, l.rows()*g.count())
	var distinct [][]span
	known := map[*model.Calendar][]span{}
	for c, class := range l.classes {
		spans := known[class.calendar]
		if spans == nil {
			spans = g.newSpans(class.calendar)
			if i := slices.IndexFunc(distinct[:min(len(distinct), maxCalendars)], func(s []span) bool { return slices.Equal(s, spans) }); i >= 0 {
				spans = distinct[i]
			} else {
				distinct = append(distinct, spans)
			}
			known[class.calendar] = spans
		}
		g.spans = append(g.spans, spans)
		g.measureClass(c, class.open)
	}
	working := g.workingTime(l, distinct)
	for r, resource := range l.resources {
		g.measureResource(len(l.classes)+r, resource, working)
	}
	return g
}

// maxCalendars bounds those that are compared with one another, or asked where to cut.
const maxCalendars = 64

func (g *grid) newSpans(calendar *model.Calendar) []span {
	spans, last := make([]span, len(g.edges)), g.count()-1
	spans[0].worked, spans[last+1].worked = -model.Infinity, model.Infinity
	for k := 1; k <= last; k++ {
		spans[k].worked = calendar.Worked(g.edges[k])
	}
	for k := 1; k <= last; k++ {
		s := &spans[k]
		s.leastLag, s.mostLag = calendar.Clock(s.worked)-s.worked, model.Infinity
		if next := spans[k+1].worked; k < last && next > s.worked {
			s.mostLag = calendar.Clock(next-1) - (next - 1)
		} else if k == last && calendar.NextWorking(g.edges[k]).End == model.Infinity {
			s.mostLag = s.leastLag
		}
	}
	return spans
}

func (g *grid) measureClass(c int, open []int64) {
	spans, capacity, unit := g.spans[c], g.row(g.capacity, c), g.row(g.unit, c)
	opening := make([]float64, g.count()+1)
	for _, from := range open {
		k := intervalOf(spans, from)
		opening[k+1]++
		if k > 0 && k < g.count()-1 {
			capacity[k] += float64(spans[k+1].worked - from)
		}
	}
	var machines float64
	for k := 1; k < g.count()-1; k++ {
		width := float64(spans[k+1].worked - spans[k].worked)
		machines += opening[k]
		capacity[k] += machines * width
		unit[k] = max(capacity[k], width)
	}
}

// workingTime bounds, for each interval, the time in which some machine works. Calendars
// that look the same are the same only in an interval where they have no inner break.
func (g *grid) workingTime(l *layout, distinct [][]span) []float64 {
	working := make([]float64, g.count())
	for k := 1; k < g.count()-1; k++ {
		first, last, sum := g.edges[k+1], g.edges[k], 0.0
		for _, spans := range distinct {
			if s, width := spans[k], spans[k+1].worked-spans[k].worked; width > 0 {
				first, last = min(first, s.worked+s.leastLag), max(last, s.worked+width+s.mostLag)
				if sum += float64(width); s.leastLag < s.mostLag {
					sum += float64(width) * float64(len(l.classes)-1)
				}
			}
		}
		working[k] = max(0, min(sum, float64(last-first)))
	}
	return working
}

// measureResource counts only time in which some machine works, as a job is charged for no other.
func (g *grid) measureResource(row int, r resource, working []float64) {
	capacity, unit, next := g.row(g.capacity, row), g.row(g.unit, row), 0
	for k, now := 1, r.Capacity; k < g.count()-1; k++ {
		var most int64
		for from := g.edges[k]; from < g.edges[k+1]; {
			for ; next < len(r.Changes) && r.Changes[next].From <= from; next++ {
				now = r.Changes[next].Capacity
			}
			to := g.edges[k+1]
			if next < len(r.Changes) {
				to = min(to, r.Changes[next].From)
			}
			capacity[k] += float64(now) * float64(to-from)
			most, from = max(most, now), to
		}
		capacity[k] = min(capacity[k], float64(most)*working[k])
		unit[k] = max(capacity[k], r.meanAmount*working[k]) * r.meanAmount
	}
}

// A cutter chooses edges, by preference where capacity changes.
type cutter struct {
	calendars []*model.Calendar
	// changes lists those times in order.
	changes []int64
}

// maxStretches bounds the stretches of work that a cutter lists for one calendar.
const maxStretches = 1 << 11

func newCutter(l *layout, until int64) *cutter {
	c := &cutter{changes: slices.Clone(l.Ready)}
	for _, class := range l.classes {
		if len(c.calendars) == maxCalendars || slices.Contains(c.calendars, class.calendar) {
			continue
		}
		c.calendars = append(c.calendars, class.calendar)
		stretch := class.calendar.NextWorking(0)
		for i := 0; i < maxStretches && stretch.Start < until; i++ {
			c.changes = append(c.changes, stretch.Start, stretch.End)
			if stretch.End >= until {
				break
			}
			stretch = class.calendar.NextWorking(stretch.End)
		}
	}
	for _, r := range l.resources {
		for _, change := range r.Changes {
			c.changes = append(c.changes, change.From)
		}
	}
	slices.Sort(c.changes)
	c.changes = slices.Compact(c.changes)
	return c
}

// within returns the changes strictly between two times.
func (c *cutter) within(from, to int64) []int64 {
	return c.changes[sort.Search(len(c.changes), func(i int) bool { return c.changes[i] > from }):sort.Search(len(c.changes), func(i int) bool { return c.changes[i] >= to })]
}

// width returns the most that a machine works between two times.
func (c *cutter) width(from, to int64) (width int64) {
	for _, calendar := range c.calendars {
		width = max(width, calendar.Worked(to)-calendar.Worked(from))
	}
	return width
}

// An interval that is narrow enough is still cut at all its changes, if it has at most
// fewChanges or the whole shop has at most fewInAll. A break within an interval costs the bound much.
const fewChanges, fewInAll = 2, 256

// cut appends the edges that divide an interval into parts of at most that width.
func (c *cutter) cut(edges []int64, from, to, width int64) []int64 {
	changes, middle := c.within(from, to), from+(to-from)/2
	if c.width(from, to) <= width {
		if len(changes) <= fewChanges || len(c.changes) <= fewInAll {
			edges = append(edges, changes...)
		}
		return edges
	}
	if len(changes) > 0 {
		middle = changes[len(changes)/2]
	}
	return c.cut(append(c.cut(edges, from, middle, width), middle), middle, to, width)
}
