package local

import (
	"math"
	"sync/atomic"

	"github.com/takt-solver/takt/bnb/internal/timing"
)

// A Budget ends a search at whichever limit comes first.
type Budget struct {
	// Work is in steps of a few nanoseconds each; zero sets no limit.
	Work int64
	// Stall is the number of kicks in a row that may fail to improve the best plan.
	Stall int
	// Interrupt, if set, ends the search once it is true.
	Interrupt *atomic.Bool
}

// Checking a schedule takes time for every job, so a search offers its plan at most
// once in this many steps a job, and whenever it is about to leave it for a worse one.
const stepsPerOffer = 1000

// A kick makes from leastKicks to mostKicks moves. One in rejectOneIn is to or from the
// rejected jobs, one in farOneIn goes anywhere, and the rest go at most nearReach places.
const (
	leastKicks, mostKicks = 2, 5
	rejectOneIn, farOneIn = 6, 8
	nearReach             = 4
)

// Improve descends to a local optimum and then kicks and descends again, going
// on from any plan that is no worse and, after many failures, from a worse one.
func (s *Searcher) Improve(budget Budget) {
	s.limit, s.interrupt = math.MaxInt64, budget.Interrupt
	if budget.Work > 0 {
		s.limit = s.work + budget.Work
	}
	for before := (timing.Score{Excess: -1}); s.score != before && s.going(); s.offer() {
		before = s.score
		for _, l := range s.lines {
			for _, j := range l.jobs {
				s.enqueue(j)
			}
		}
		s.descend()
	}
	s.checkpoint(true)
	n := len(s.places)
	best, current, offered, failures := s.score, s.score, s.work, 0
	for stalled := 0; stalled < budget.Stall && s.going(); stalled++ {
		wander := failures > n/2+10
		if wander || s.work > offered+stepsPerOffer*int64(n) {
			s.offer()
			offered = s.work
		}
		s.kick()
		s.descend()
		if s.score.Less(best) {
			best, stalled = s.score, 0
		}
		failures++
		if wander || s.score.Less(current) {
			failures = 0
		}
		s.checkpoint(wander || !current.Less(s.score))
		current = s.score
	}
	s.offer()
}

func (s *Searcher) going() bool {
	return s.work < s.limit && !s.run.Done() && (s.interrupt == nil || !s.interrupt.Load())
}

// descend improves the queued jobs until none is left or the work is spent.
func (s *Searcher) descend() {
	for len(s.queue) > 0 {
		last := len(s.queue) - 1
		i := s.rng.IntN(last + 1)
		j := s.queue[i]
		s.queue[i], s.queue, s.queued[j] = s.queue[last], s.queue[:last], false
		if s.going() {
			s.improveJob(j)
		}
	}
}

// kick makes a few random moves around one time.
func (s *Searcher) kick() {
	s.work += 20
	from := s.places[s.rng.IntN(len(s.places))]
	for range leastKicks + s.rng.IntN(mostKicks-leastKicks+1) {
		to := place{line: s.rng.IntN(s.pool)}
		if s.rejection && s.rng.IntN(rejectOneIn) == 0 {
			to.line = s.pool
		}
		count := len(s.lines[to.line].jobs)
		to.index = s.rng.IntN(count + 1)
		if from.line != s.pool && to.line != s.pool && s.rng.IntN(farOneIn) > 0 {
			near := s.indexAt(to.line, s.lines[from.line].ends[from.index])
			to.index = max(0, min(count, near+s.rng.IntN(2*nearReach+1)-nearReach))
		}
		if move := kind(s.rng.IntN(3)); s.allowed(move, from, to) {
			s.arrange(move, from, to)
			s.commit(from, to)
		} else if s.allowed(insertion, from, to) {
			s.arrange(insertion, from, to)
			s.commit(from, to)
		}
		if len(s.queue) > 0 {
			from = s.places[s.queue[s.rng.IntN(len(s.queue))]]
		}
	}
}
