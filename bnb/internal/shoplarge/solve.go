// Package shoplarge gives a shop of any size, under a sum objective, a good schedule and a
// certified gap: local search beside the bound of package shopprice. It takes a run for as
// long as the exact network would make worse use of the time. See docs/research/shop-search.md.
package shoplarge

import (
	"math"
	"time"

	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shoplocal"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/shopprice"
	"github.com/takt-solver/takt/model"
)

// Handles declares the features that both of its parts know.
const Handles = shopprice.Handles & shoplocal.Handles

// A shop's effort is the starts of its exact network times its jobs, which is
// in proportion to the work of solving that network's dual.
const (
	// tinyEffort is where the network is as quick as any first bound, and smallEffort
	// where its own local search is long enough.
	tinyEffort, smallEffort = 1e5, 5e7
	// effortPerSecond is what the network repays in a second. It repays closeFactor
	// times as much if the gap is below closeGap, because fixing then removes most starts.
	effortPerSecond, closeFactor, closeGap = 5e6, 20, 0.015
	// Above wideGap the prices miss set-ups that even an unfinished network sees.
	wideFactor, wideGap = 4, 0.5
)

// The work of the steps before the network, in those of [local.Budget]: a share of the effort, within limits.
const (
	boundShare, searchShare       = 0.25, 0.5
	leastBoundWork, mostBoundWork = 1e6, 1e8
	// mostWork ends each step, after about ten seconds, in a run that has no time limit.
	mostWork = 2e9
)

// Shares of the time that is left: for the first bound, for the first search, and for the
// rest of the bound, alone or while other threads search. The last share is kept for offering the result.
const firstBoundTime, firstSearchTime, boundTimeAlone, boundTimeBeside, lastTime = 0.15, 0.1, 0.4, 0.8, 0.01

type solver struct {
	run        *search.Run
	relaxation *shopprice.Relaxation // nil if memory is too short
	searchers  []*shoplocal.Searcher
	effort     float64
	// deadline is zero without a time limit.
	deadline time.Time
	// onBound is the time that the relaxation has had, which tells the speed of the machine.
	onBound time.Duration
}

func newSolver(run *search.Run) *solver {
	s := &solver{run: run, searchers: make([]*shoplocal.Searcher, run.Threads)}
	s.deadline, _ = run.Context().Deadline()
	s.searcher(0)
	s.effort = effort(run)
	return s
}

// searcher returns that of a thread, which has a plan.
func (s *solver) searcher(thread int) *shoplocal.Searcher {
	if s.searchers[thread] == nil {
		s.searchers[thread] = shoplocal.New(s.run, firstStream+uint64(thread))
		if best := s.run.Best(); best != nil && thread > 0 {
			s.searchers[thread].Load(best)
		} else {
			s.searchers[thread].Construct()
		}
	}
	return s.searchers[thread]
}

// firstStream keeps the random numbers apart from those of the searchers that come later.
const firstStream = 1 << 32

// effort counts starts up to the incumbent's last end, or else up to the horizon.
func effort(run *search.Run) float64 {
	p := run.Problem
	end, starts := p.Horizon, 0.0
	if best := run.Best(); best != nil {
		end = 0
		for _, task := range best.Tasks {
			end = max(end, task.End)
		}
	}
	for _, kind := range p.Shop.Kinds {
		slots := float64(kind.Calendar.Worked(end)-kind.Calendar.Worked(min(end, p.Origin))) / float64(p.Step)
		for _, length := range kind.Lengths {
			if length > 0 {
				starts += slots
			}
		}
	}
	return starts * float64(len(p.Jobs))
}

// Bound offers a first schedule and raises the bound, in less than a second.
func Bound(run *search.Run) { newSolver(run).firstBound() }

// Solve returns when the exact network should take over, or the run has ended or is about to.
func Solve(run *search.Run) {
	s := newSolver(run)
	if s.effort <= tinyEffort {
		return
	}
	if s.firstBound(); run.Done() || (s.effort <= smallEffort && !s.isPool() && s.networkPays()) {
		return
	}
	work := int64(min(mostWork, searchShare*s.effort))
	if s.deadline.IsZero() {
		s.search(work, work, time.Time{})
		return
	}
	if s.effort <= closeFactor*effortPerSecond*time.Until(s.deadline).Seconds() {
		if s.search(0, work, s.after(firstSearchTime)); s.networkPays() {
			return
		}
	}
	s.search(math.MaxInt64, math.MaxInt64, s.after(1-lastTime))
	// The network could not even be built in the time that is left.
	if !run.Done() {
		s.searcher(0).Improve(local.Budget{Work: math.MaxInt64})
	}
}

func (s *solver) isPool() bool { return s.relaxation != nil && s.relaxation.IsPool() }

// networkPays reports whether the exact network can converge in the time that is left.
func (s *solver) networkPays() bool {
	if s.deadline.IsZero() {
		return true
	}
	affordable := effortPerSecond * time.Until(s.deadline).Seconds()
	switch gap := (float64(s.run.Cutoff()) - float64(s.run.Bound())) / max(1, math.Abs(float64(s.run.Cutoff()))); {
	case gap <= closeGap || s.effort <= smallEffort:
		affordable *= closeFactor
	case gap >= wideGap && s.run.Problem.Shop.Features.Has(model.Setups):
		affordable *= wideFactor
	}
	return s.effort <= affordable
}

// after returns the moment at which that share of the time left has passed, or zero without a limit.
func (s *solver) after(share float64) time.Time {
	if s.deadline.IsZero() {
		return s.deadline
	}
	return time.Now().Add(time.Duration(share * float64(time.Until(s.deadline))))
}

func (s *solver) firstBound() {
	if !s.run.Done() {
		s.relaxation = shopprice.New(s.run.Problem, s.run.Best(), budget.ShopPrices.Of(s.run.Memory))
		s.tighten(int64(max(leastBoundWork, min(mostBoundWork, boundShare*s.effort))), s.after(firstBoundTime))
	}
}

// tighten works on the bound for at most that much more work, and until that moment unless it is zero.
func (s *solver) tighten(work int64, until time.Time) {
	r := s.relaxation
	if r == nil || work == 0 {
		return
	}
	began, from := r.Work(), time.Now()
	defer func() { s.onBound += time.Since(from) }()
	r.Tighten(s.run.Context(), func() (int64, bool) {
		s.run.Raise(r.Bound())
		return s.run.Cutoff(), r.Work()-began < work && !s.run.Done() && (until.IsZero() || time.Now().Before(until))
	})
}

// search runs local search on every thread, for that much work or until that moment unless it is zero.
// The first thread works on the bound before, and starts from its solution.
func (s *solver) search(boundWork, work int64, until time.Time) {
	if s.run.Done() {
		return
	}
	r, boundUntil := s.relaxation, s.after(boundTimeBeside)
	pool := s.isPool()
	if s.run.Threads == 1 || pool {
		boundUntil = s.after(boundTimeAlone)
	}
	var beam shopprice.Beam
	if pool { // all threads wait for the prices, without which they would find little
		s.tighten(boundWork, boundUntil)
		_, beam.Guide = r.Guide()
		beam.Work, beam.Bytes = int64(beamShare*float64(min(work, mostWork))), budget.BeamStates.PerThread(s.run.Memory, s.run.Threads)
		if !until.IsZero() {
			beam.Work = min(beam.Work, int64(beamShare*float64(r.Work())*float64(time.Until(until))/float64(max(1, s.onBound))))
		}
	}
	budget.OnEach(s.run.Threads, func(thread int) {
		searcher := s.searcher(thread)
		if pool {
			searcher.Follow(nil, s.beamSearch(beam, thread))
		} else if thread == 0 && r != nil {
			s.tighten(boundWork, boundUntil)
			searcher.Follow(r.Guide())
		}
		searcher.ImproveUntil(until, work)
	})
}

// A beam takes beamShare of a search's work. The first thread's has the pull firstPull, and those of the others less.
const beamShare, firstPull = 0.1, 0.05

// beamSearch returns the starts of a pool's beam, or else those of its guide.
func (s *solver) beamSearch(beam shopprice.Beam, thread int) []float64 {
	beam.Pull = firstPull / float64(1+thread)
	if starts := s.relaxation.BeamSearch(s.run.Context(), beam); starts != nil {
		return starts
	}
	return beam.Guide
}
