package model

import (
	"cmp"
	"slices"
	"sort"
)

// A Calendar converts between clock time and one machine's working time. Each
// conversion is a binary search. The zero Calendar always works.
type Calendar struct {
	shifts, breaks tally
	period         int64 // zero without shifts
	// workedAtBreak is the working time before each break.
	workedAtBreak []int64
}

// A tally holds intervals that are sorted and apart, with the time that counts in those before each.
type tally struct {
	intervals []Interval
	before    []int64 // one longer than intervals, or empty
}

func newTally(intervals []Interval, counted func(Interval) int64) tally {
	t := tally{intervals: merged(intervals), before: []int64{0}}
	for i, interval := range t.intervals {
		t.before = append(t.before, t.before[i]+counted(interval))
	}
	return t
}

// begun counts the intervals that start at or before the time.
func (t *tally) begun(time int64) int {
	return countAtMost(len(t.intervals), time, func(i int) int64 { return t.intervals[i].Start })
}

func countAtMost(n int, limit int64, rising func(int) int64) int {
	return sort.Search(n, func(i int) bool { return rising(i) > limit })
}

// merged returns the union of intervals, from time 0 on, as intervals that are sorted and apart.
func merged(intervals []Interval) []Interval {
	var union []Interval
	for _, next := range slices.SortedFunc(slices.Values(intervals), func(a, b Interval) int { return cmp.Compare(a.Start, b.Start) }) {
		next.Start = max(next.Start, 0)
		switch last := len(union) - 1; {
		case next.End <= next.Start:
		case last >= 0 && next.Start <= union[last].End:
			union[last].End = max(union[last].End, next.End)
		default:
			union = append(union, next)
		}
	}
	return union
}

func (s Shifts) leaveGaps() bool {
	return s.Period > 0 && !slices.Equal(merged(s.Working), []Interval{{0, s.Period}})
}

func (m *Machine) stops() bool {
	return m.Shifts.leaveGaps() || slices.ContainsFunc(m.Breaks, func(b Interval) bool { return b.End > max(b.Start, 0) })
}

func newCalendar(m Machine) *Calendar {
	c := &Calendar{}
	if m.Shifts.leaveGaps() {
		c.period = m.Shifts.Period
		c.shifts = newTally(m.Shifts.Working, func(shift Interval) int64 { return shift.End - shift.Start })
	}
	c.breaks = newTally(m.Breaks, func(b Interval) int64 { return c.onShift(b.End) - c.onShift(b.Start) })
	for i, b := range c.breaks.intervals {
		c.workedAtBreak = append(c.workedAtBreak, c.onShift(b.Start)-c.breaks.before[i])
	}
	return c
}

func (c *Calendar) alwaysWorks() bool { return c.period == 0 && len(c.breaks.intervals) == 0 }

func (c *Calendar) workPerPeriod() int64 { return c.shifts.before[len(c.shifts.intervals)] }

func (c *Calendar) lastBreakEnd() int64 {
	if n := len(c.breaks.intervals); n > 0 {
		return c.breaks.intervals[n-1].End
	}
	return 0
}

// onShift returns the time before t that lies within shifts.
func (c *Calendar) onShift(t int64) int64 {
	if c.period == 0 {
		return t
	}
	worked, rest := t/c.period*c.workPerPeriod(), t%c.period
	if i := c.shifts.begun(rest) - 1; i >= 0 {
		shift := c.shifts.intervals[i]
		worked += c.shifts.before[i] + min(rest, shift.End) - shift.Start
	}
	return worked
}

// Worked returns the working time from time 0 up to t.
func (c *Calendar) Worked(t int64) int64 {
	i := c.breaks.begun(t) - 1
	switch {
	case t <= 0:
		return t
	case i < 0:
		return c.onShift(t)
	case t < c.breaks.intervals[i].End:
		return c.workedAtBreak[i]
	}
	return c.onShift(t) - c.breaks.before[i+1]
}

// Clock returns the time at which the machine takes up work with that much
// working time behind it, or [Infinity] if it never does. Worked(Clock(w)) is w.
func (c *Calendar) Clock(worked int64) int64 {
	if passed := countAtMost(len(c.workedAtBreak), worked, func(i int) int64 { return c.workedAtBreak[i] }); passed > 0 {
		worked += c.breaks.before[passed]
	}
	if c.period == 0 || worked < 0 {
		return min(worked, Infinity)
	}
	each := c.workPerPeriod()
	if each == 0 || worked/each >= Infinity/c.period {
		return Infinity
	}
	rest := worked % each
	i := countAtMost(len(c.shifts.intervals), rest, func(i int) int64 { return c.shifts.before[i] }) - 1
	return worked/each*c.period + c.shifts.intervals[i].Start + rest - c.shifts.before[i]
}

// Finish returns the first time by which the machine has worked that long since start.
func (c *Calendar) Finish(start, work int64) int64 {
	if work == 0 || c.alwaysWorks() {
		return min(start+work, Infinity)
	}
	return min(c.Clock(c.Worked(start)+work-1)+1, Infinity)
}

// LatestStart returns the last time from which the machine works that long before end.
func (c *Calendar) LatestStart(end, work int64) int64 {
	if work == 0 || c.alwaysWorks() {
		return end - work
	}
	return c.Clock(c.Worked(end) - work)
}

// NextWorking returns the first stretch of work that ends after t, cut to begin
// no sooner than t. Its End is [Infinity] if no break follows, and its Start too if there is no more work.
func (c *Calendar) NextWorking(t int64) Interval {
	span := Interval{c.Clock(c.Worked(max(t, 0))), Infinity}
	if span.Start == Infinity {
		return span
	}
	if c.period > 0 {
		rest := span.Start % c.period
		end := c.shifts.intervals[c.shifts.begun(rest)-1].End
		if first := c.shifts.intervals[0]; end == c.period && first.Start == 0 {
			end += first.End
		}
		span.End = min(span.Start-rest+end, Infinity)
	}
	if i := c.breaks.begun(span.Start); i < len(c.breaks.intervals) {
		span.End = min(span.End, c.breaks.intervals[i].Start)
	}
	return span
}

// Fit returns the first time from t on at which the machine works that long
// without a break, or [Infinity]. It tries each stretch of work in turn.
func (c *Calendar) Fit(t, length int64) int64 {
	if c.alwaysWorks() {
		return t
	}
	if c.period > 0 && length > c.longestShift() {
		return Infinity
	}
	for {
		span := c.NextWorking(t)
		if span.End-span.Start >= length || span.End == Infinity {
			return span.Start
		}
		t = span.End
	}
}

// longestShift counts the shifts at the two ends of the period as one if they meet.
func (c *Calendar) longestShift() (longest int64) {
	for _, shift := range c.shifts.intervals {
		if first := c.shifts.intervals[0]; shift.End == c.period && first.Start == 0 {
			shift.End += first.End
		}
		longest = max(longest, shift.End-shift.Start)
	}
	return longest
}
