// Package portfolio lets several methods work on one run by turns. Each is a
// coroutine, so a search that is set aside loses nothing. Turns go by counted work
// and not by the clock, so that a run on one thread repeats exactly.
package portfolio

import (
	"iter"
	"math"
	"sync"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
)

// A Method works on a run until it has nothing more to give, or its [Meter] says to stop.
type Method struct {
	// Share is its part of the work, relative to the others'. It must be positive.
	Share float64
	Run   func(*search.Run, *Meter)
}

// A Meter counts one method's work, in steps of a few nanoseconds.
type Meter struct {
	run     *search.Run
	yield   func(int64) bool
	pending int64
	turn    int64
	stopped bool
}

// turn is the least work between two changes of method: about a millisecond.
const turn = 300_000

// Spend records work, and may let other methods take a turn before it returns.
// It reports whether the method should go on.
func (m *Meter) Spend(work int64) bool {
	if m.pending += work; m.pending >= m.turn && !m.stopped {
		m.stopped, m.pending = !m.yield(m.pending), 0
	}
	return !m.stopped && !m.run.Done()
}

type entry struct {
	share, spent float64
	resume       func() (int64, bool)
	// taken says that the method is running, or has returned.
	taken bool
}

// Run gives each of the run's threads the waiting method that is furthest behind
// its share, again and again, until the run ends or all methods have returned.
func Run(run *search.Run, methods ...Method) { RunFor(run, math.MaxInt64, methods...) }

// RunFor is [Run], but tells the methods to stop once they have done so much work together.
func RunFor(run *search.Run, allowance int64, methods ...Method) {
	length := min(turn, allowance/int64(max(1, len(methods))))
	entries := make([]entry, len(methods))
	for i, method := range methods {
		resume, stop := iter.Pull(func(yield func(int64) bool) { method.Run(run, &Meter{run: run, yield: yield, turn: length}) })
		defer stop()
		entries[i] = entry{share: method.Share, resume: resume}
	}
	var mu sync.Mutex
	budget.OnEach(run.Threads, func(int) {
		mu.Lock()
		defer mu.Unlock()
		for e := furthestBehind(entries); e != nil && allowance > 0 && !run.Done(); e = furthestBehind(entries) {
			e.taken = true
			mu.Unlock()
			work, alive := e.resume()
			mu.Lock()
			allowance -= work
			e.spent, e.taken = e.spent+float64(work)/e.share, !alive
		}
	})
}

func furthestBehind(entries []entry) (next *entry) {
	for i := range entries {
		if e := &entries[i]; !e.taken && (next == nil || e.spent < next.spent) {
			next = e
		}
	}
	return next
}
