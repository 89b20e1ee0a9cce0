// Package shoplocal finds good schedules for shops with any mix of features:
// dispatching, then rounds of simulated annealing. See docs/research/shop-search.md.
package shoplocal

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/model"
)

// Handles lists the features that the search knows.
const Handles = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources |
	model.PinnedStarts | model.SetupObjective | model.MinMaxObjectives

// Improve runs the search alone, on every thread, until it stalls.
func Improve(run *search.Run) error {
	budget.OnEach(run.Threads, func(thread int) {
		s := New(run, uint64(thread))
		s.Construct()
		s.Improve(local.Budget{Stall: 200 + 100*len(run.Instance.Jobs)})
	})
	return nil
}

// A Searcher holds one plan and improves it, offering the run every schedule that
// beats its incumbent. One goroutine uses it at a time.
type Searcher struct {
	run        *search.Run
	shop       *shop
	dispatcher *dispatcher
	// hopeless says that a job that must run has no machine.
	hopeless bool

	best, spare draft
	// unoffered says that the run has not seen best.
	unoffered bool
	// inherited says that best came from outside, and has not been polished yet.
	inherited bool
	// guided says that best descends from a relaxed solution.
	guided bool
	stages []*stage
	rounds int
	progress
}

// New returns a searcher without a plan for a run on a shop. Searchers of one run differ by stream.
func New(run *search.Run, stream uint64) *Searcher {
	shop := newShop(run.Problem, run.Seed, stream)
	s := &Searcher{run: run, shop: shop, dispatcher: newDispatcher(shop, run.Done), best: draft{score: worst}}
	for j := range shop.count {
		s.hopeless = s.hopeless || (len(shop.eligible[j]) == 0 && !shop.jobs[j].optional())
	}
	return s
}

// Construct makes the best result of a few dispatching rules the plan.
func (s *Searcher) Construct() {
	if s.hopeless {
		return
	}
	s.best.score, s.best.tasks, s.inherited, s.guided = worst, s.best.tasks[:0], false, false
	for _, r := range s.dispatcher.rules() {
		if s.dispatcher.dispatch(r, &s.spare) {
			s.consider(&s.spare)
		}
		if s.offer(); s.run.Done() {
			return
		}
	}
}

// Load makes a feasible schedule the plan.
func (s *Searcher) Load(schedule *model.Schedule) {
	s.best.tasks = slices.Grow(s.best.tasks[:0], s.shop.count)[:s.shop.count]
	for _, t := range schedule.Tasks {
		s.best.tasks[t.Job] = task{t.Start, t.End, int32(t.Machine)}
	}
	for _, j := range schedule.Rejected {
		s.best.tasks[j] = task{machine: rejected}
	}
	// The run may have narrowed its windows since it took the schedule.
	s.best.score, s.inherited, s.unoffered = worst, true, false
	if cost, err := s.shop.compiled.Check(schedule); err == nil {
		s.best.score, s.unoffered = score{0, float64(cost)}, true
	}
	s.shop.work += checkWork * int64(s.shop.count)
	s.offer()
}

// Follow builds the plan from a relaxed solution: each job's preferred machine,
// or −1 for any, and its start, which serves as a priority.
func (s *Searcher) Follow(machine []int, start []float64) {
	if s.hopeless {
		return
	}
	s.best.score, s.inherited, s.guided = worst, true, true
	try := func(g guide) {
		if s.dispatcher.follow(g, &s.spare) {
			s.consider(&s.spare)
		}
	}
	preferences := [][]int{nil}
	if slices.ContainsFunc(machine, func(k int) bool { return k >= 0 }) {
		preferences = append(preferences, machine)
	}
	for _, preferred := range preferences {
		for _, haste := range hastes {
			try(guide{preferred, start, haste, false})
		}
		if s.shop.waits {
			try(guide{preferred, start, 0, true})
		}
	}
	s.offer()
}

// hastes are those with which a guide is followed.
var hastes = [...]float64{0, 1, 30}

// consider keeps a draft if it is the best so far.
func (s *Searcher) consider(d *draft) {
	if d.score.less(s.best.score) {
		s.best.copy(d)
		s.unoffered = true
	}
}

// checkWork is what checking a schedule takes for each job.
const checkWork = 100

// offer hands the best draft to the run, if it may beat the incumbent.
func (s *Searcher) offer() {
	if !s.unoffered || s.best.score.excess > 0 {
		return
	}
	// The clock must not depend on what other threads have found.
	s.shop.work += checkWork * int64(len(s.best.tasks))
	s.unoffered, s.offeredAt = false, s.shop.work
	const rounding = 1e-12
	if cost := s.best.score.cost; cost-rounding*math.Abs(cost) < float64(s.run.Cutoff())-0.5 {
		s.run.Offer(s.best.schedule())
	}
}
