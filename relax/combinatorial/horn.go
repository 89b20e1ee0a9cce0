package combinatorial

import (
	"context"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// hornState holds what a job must still do after a release date: all of its
// length if it is released then or later, or else what its first end leaves
// over. Both kinds are sorted once for all dates, where the paper sorts for each.
type hornState struct {
	// byLength and byFirstEnd end in a sentinel that every date accepts.
	byLength, byFirstEnd []hornJob
	// There is a cursor for each job, by release date.
	cursors []hornCursor
}

type hornJob struct{ key, release int64 }

// A hornCursor yields the amounts of work left after a date in ascending order.
type hornCursor struct {
	date int64
	// work is what fits before the date, plus the amounts taken so far.
	work  int64
	taken int
	// whole and begun are positions in byLength and byFirstEnd.
	whole, begun int
}

// raiseToHornEnds takes for the i-th end the i-th least, over the jobs, of the
// time by which the i least amounts left after the job's release are done.
func raiseToHornEnds(ctx context.Context, w *workspace) bool {
	raiseToFirstEnds(ctx, w)
	if w.enough < model.Infinity && w.costs.Bound(w.ends) >= w.enough {
		return false // the rest is most of the work
	}
	h := &w.horn
	h.load(w)
	w.scratch = container.Resize(w.scratch, len(w.ends))
	finished := true
	for i := range w.ends {
		w.ends[i] = max(w.ends[i], w.ends[max(i-1, 0)])
		finished = finished && !w.interrupted(ctx)
		if !finished {
			continue
		}
		if work, exceeds := h.least(i+1, w.machines.WorkBy(w.ends[i]), w.scratch); exceeds {
			w.ends[i] = max(w.ends[i], w.machines.TimeFor(work))
		}
	}
	return finished
}

func (h *hornState) load(w *workspace) {
	n := len(w.ends)
	w.byLength = container.Order(w.byLength, w.length)
	h.byLength, h.byFirstEnd, h.cursors = container.Resize(h.byLength, n+1), container.Resize(h.byFirstEnd, n+1), container.Resize(h.cursors, n)
	for i := range n {
		h.byLength[i] = hornJob{w.length[w.byLength[i]], w.release[w.byLength[i]]}
		h.byFirstEnd[i] = hornJob{w.firstEnd[w.byFirstEnd[i]], w.release[w.byFirstEnd[i]]}
	}
	h.byLength[n], h.byFirstEnd[n] = hornJob{model.Infinity, model.Infinity}, hornJob{model.Infinity, -1}
	over := 0 // jobs that can have ended by the date, and so leave nothing
	for i, j := range w.releaseOrder() {
		date := w.release[j]
		for h.byFirstEnd[over].key <= date {
			over++
		}
		h.cursors[i] = hornCursor{date: date, work: w.machines.WorkBy(date), taken: over, begun: over}
	}
}

// least returns the count-th least of the cursors' work once each has taken
// count amounts, if that exceeds floor. It leaves behind the cursors that it
// does not need, which on most instances are most.
func (h *hornState) least(count int, floor int64, scratch []int64) (work int64, exceeds bool) {
	above, missing := 0, count
	for i := range h.cursors {
		if c := &h.cursors[i]; i == 0 || c.date > h.cursors[i-1].date {
			work = h.advance(c, count)
		}
		scratch[above] = work
		over := container.Count(work > floor)
		above, missing = above+over, missing+over-1
		if missing == 0 {
			return 0, false
		}
	}
	return container.Select(scratch[:above], missing-1), true
}

func (h *hornState) advance(c *hornCursor, count int) int64 {
	for ; c.taken < count; c.taken++ {
		whole, begun := c.whole, c.begun
		for h.byLength[whole].release < c.date {
			whole++
		}
		for h.byFirstEnd[begun].release >= c.date {
			begun++
		}
		length, rest := h.byLength[whole].key, h.byFirstEnd[begun].key-c.date
		takesWhole := container.Count(length < rest)
		c.work, c.whole, c.begun = c.work+min(length, rest), whole+takesWhole, begun+1-takesWhole
	}
	return c.work
}
