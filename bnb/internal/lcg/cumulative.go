package lcg

import (
	"cmp"
	"slices"
)

// A Task holds an amount of a resource from Start until End + Offset, if it is present.
// Other constraints must keep that end after the start.
type Task struct {
	Start, End     Var
	Offset, Amount int64
	Present        Lit
}

// A Step gives a resource's capacity from a time until the next step.
type Step struct{ From, Capacity int64 }

// A cumulative propagates by time-tabling: it sums the parts of tasks that lie between
// their last start and first end, and keeps the others from where they would not fit
// (Schutt, Feydy, Stuckey and Wallace 2011).
type cumulative struct {
	tasks []Task
	steps []Step
	// parts holds each task's compulsory part, empty unless it is present.
	parts    []span
	changes  []change
	segments []segment
	largest  int64
}

type span struct{ from, to int64 }

type change struct{ at, load, capacity int64 }

// A segment is a time in which capacity and load stay the same, and leave too little for the largest task.
type segment struct {
	span
	capacity, load int64
}

// AddCumulative keeps the tasks within a capacity. The steps are in order, begin no later than
// any task, and the last one only marks a time by which all have ended. The search fixes the starts.
func (s *Solver) AddCumulative(tasks []Task, steps []Step) {
	s.backtrack(0)
	c := &cumulative{tasks: tasks, steps: steps, parts: make([]span, len(tasks))}
	var reads []Var
	for _, t := range tasks {
		reads, c.largest = append(reads, t.Start, t.Start.Neg(), t.End, t.End.Neg(), t.Present.Var), max(c.largest, t.Amount)
		s.branchOnStart(t.Start)
	}
	slices.Sort(reads)
	s.addPropagator(c, slices.Compact(reads)...)
}

func (c *cumulative) propagate(s *Solver) bool {
	c.buildSegments(s)
	for i := range c.segments {
		if g := &c.segments[i]; g.load > g.capacity {
			at := g.from + (g.to-g.from)/2
			s.conflict = c.explain(s.conflict[:0], span{at, at + 1}, g.capacity)
			return false
		}
	}
	for i := range c.tasks {
		if t := &c.tasks[i]; !s.fails(t.Present) && !c.push(s, t, c.parts[i]) {
			return false
		}
	}
	return true
}

func (c *cumulative) buildSegments(s *Solver) {
	c.changes, c.segments = c.changes[:0], c.segments[:0]
	var capacity, load int64
	for _, step := range c.steps {
		c.changes, capacity = append(c.changes, change{step.From, 0, step.Capacity - capacity}), step.Capacity
	}
	for i := range c.tasks {
		t, part := &c.tasks[i], &c.parts[i]
		if *part = (span{s.upper(t.Start), s.lower[t.End] + t.Offset}); part.from < part.to && s.Holds(t.Present) {
			c.changes = append(c.changes, change{part.from, t.Amount, 0}, change{part.to, -t.Amount, 0})
		} else {
			*part = span{}
		}
	}
	slices.SortFunc(c.changes, func(a, b change) int { return cmp.Compare(a.at, b.at) })
	capacity = 0
	for i, change := range c.changes[:len(c.changes)-1] {
		capacity, load = capacity+change.capacity, load+change.load
		if next := c.changes[i+1].at; next > change.at && load+c.largest > capacity {
			c.segments = append(c.segments, segment{span{change.at, next}, capacity, load})
		}
	}
	s.Work += int64(12*len(c.changes) + len(c.tasks)*(4+len(c.segments)/2))
}

// push moves a task's start past, or its end before, each segment in which it has no room; or finds it absent.
func (c *cumulative) push(s *Solver, t *Task, own span) bool {
	firstEnd, lastStart := s.lower[t.End]+t.Offset, s.upper(t.Start)
	if own.from == s.lower[t.Start] && own.to == s.upper(t.End)+t.Offset {
		return true
	}
	for i := range c.segments {
		g := &c.segments[i]
		if g.load+t.Amount <= g.capacity || (own.from <= g.from && g.to <= own.to) {
			continue
		}
		mark, room := len(s.eager), g.capacity-t.Amount
		var inferred Lit
		switch present := s.Holds(t.Present); {
		case !present && max(g.from, lastStart) < min(g.to, firstEnd):
			at := max(g.from, lastStart)
			s.eager = c.explain(append(s.eager, t.Start.AtMost(at), t.End.AtLeast(at+1-t.Offset)), span{at, at + 1}, room)
			return s.inferFrom(t.Present.Not(), mark)
		case present && g.from < firstEnd && s.lower[t.Start] < g.to:
			at := min(g.to, firstEnd) - 1
			s.eager, inferred = c.explain(append(s.eager, t.Present, t.End.AtLeast(at+1-t.Offset)), span{at, g.to}, room), t.Start.AtLeast(g.to)
		case present && lastStart < g.to && g.from < s.upper(t.End)+t.Offset:
			at := max(g.from, lastStart)
			s.eager, inferred = c.explain(append(s.eager, t.Present, t.Start.AtMost(at)), span{g.from, at + 1}, room), t.End.AtMost(g.from-t.Offset)
		default:
			continue
		}
		if s.Work += int64(len(c.tasks)); !s.inferFrom(inferred, mark) {
			return false
		}
	}
	return true
}

// explain appends the bounds by which tasks take more than room throughout a span.
func (c *cumulative) explain(lits []Lit, during span, room int64) []Lit {
	for i := 0; room >= 0; i++ {
		if t, part := &c.tasks[i], c.parts[i]; part.from <= during.from && during.to <= part.to {
			lits, room = append(lits, t.Present, t.Start.AtMost(during.from), t.End.AtLeast(during.to-t.Offset)), room-t.Amount
		}
	}
	return lits
}
