// Package sumcost is takt's own exact method for sums of job costs: local search, Lagrangian
// bounds with reduced-cost fixing on the three networks of package timeindexed, then beam
// search and branch-and-bound on the last of them.
//
// Each phase gets effort in proportion to the size of the network, counted in
// steps and not by the clock, so that a run on one thread repeats exactly.
package sumcost

import (
	"math"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
)

// A Phase is a part of the method that only some instances reach.
type Phase string

// The phases, in the order in which they may begin.
const (
	Refinement    Phase = "refinement of the intervals"
	StartsNetwork Phase = "the time-indexed network"
	ChainsNetwork Phase = "the chains of starts"
	GuessedCutoff Phase = "a guessed cutoff"
	RootBeam      Phase = "beam search at the root"
	StrongBranch  Phase = "strong branching"
	PlateauBeam   Phase = "beam search on a plateau"
	Branching     Phase = "branching"
	Restart       Phase = "a restart"
	LeafBeam      Phase = "beam search where every job is fixed"
	Narrowing     Phase = "narrowing the windows for the tree"
)

// Options configure [Solve].
type Options struct {
	Tuning Tuning
	// Known, if set, is checked after every step of the proof.
	Known *timeindexed.KnownOptimum
	// Observe, if set, hears each time that a phase does some work, on any thread.
	Observe func(Phase)
}

// Solve works on an instance with the facts in [timeindexed.Needs] until the gap is closed
// or the run ends. It returns sooner only if the networks are too large, once neither its
// bound nor its local search makes progress, and may then leave the run narrowed to the
// time windows that it has proved.
func Solve(run *search.Run, options Options) error {
	if err := timeindexed.Needs.Check(run.Instance); err != nil {
		return err
	}
	s := newSolver(run, &options, 0)
	s.heuristic.findFirst()
	if run.Done() {
		return nil
	}
	intervals := timeindexed.NewIntervals(run.Problem, timeindexed.Options{Memory: run.Memory, Incumbent: run.Best(), Known: options.Known})
	// Until the first prices guide it, local search has little to go on, so the dual has every thread.
	s.threads = run.Threads
	s.solveRootDual(intervals, s.tuning.IntervalsDual)
	s.threads = 1
	s.background.start()
	defer s.background.stop()

	if s.searchContinuous(intervals); run.Done() {
		return nil
	}
	if !s.solveRamps(intervals) {
		s.refineIntervals(intervals)
	}
	var last timeindexed.Network = intervals
	if starts := s.listStarts(intervals); starts != nil {
		last = starts
		s.solveRootDual(starts, s.tuning.StartsDual)
		if !s.reinforce(starts) {
			s.roundAndImprove(starts, s.background.leftToLead(workPerStart*starts.Size()))
		}
		s.searchArcs(starts)
	}
	if !run.Done() {
		s.heuristic.improveUntilStalled()
	}
	s.background.stop()
	s.narrowForTree(last)
	return nil
}

// refineIntervals doubles the number of intervals for as long as the windows hold too many starts.
func (s *solver) refineIntervals(intervals *timeindexed.Intervals) {
	n := len(s.run.Instance.Jobs)
	s.roundAndImprove(intervals, s.background.leftToLead(min(maxIntervalsWork, workPerWindowStart*intervals.Size())))
	for !s.run.Done() && intervals.Size() > min(s.tuning.LargeSize, s.tuning.maxStarts(n)) && intervals.Refine() {
		s.enter(Refinement)
		s.solveRootDual(intervals, s.refinedDual())
		s.roundAndImprove(intervals, min(maxRefinedWork, workPerJobPair*int64(n*n)))
	}
	s.solveRootDual(intervals, fixOnly)
	if !s.run.Done() && intervals.Size() > s.tuning.LargeSize {
		intervals.Smooth()
		s.report(intervals)
	}
}

// listStarts returns the time-indexed network, or nil if it is too large or the run has ended.
func (s *solver) listStarts(intervals *timeindexed.Intervals) *timeindexed.Starts {
	if s.run.Done() || intervals.Size() > s.mostStarts() {
		return nil
	}
	starts, err := timeindexed.NewStarts(s.run.Context(), intervals)
	if err != nil {
		return nil
	}
	s.enter(StartsNetwork)
	return starts
}

// searchArcs searches arc-time-indexed networks until one of them has covered every schedule
// better than the incumbent. While that one would be too large it guesses a lower cutoff, the
// tentative upper bound of Tanaka and Fujikuma (2012). A search that finds nothing below the
// guess proves it a bound.
func (s *solver) searchArcs(starts *timeindexed.Starts) {
	const mostArcs = math.MaxInt32 / 2
	for maxArcs := s.tuning.FirstArcs; !s.run.Done(); maxArcs = min(2*maxArcs, mostArcs) {
		starts.SetCutoff(s.run.Cutoff())
		arcs := s.buildArcs(starts, model.Infinity, maxArcs)
		s.report(starts)
		bound := s.run.Bound()
		if arcs == nil {
			arcs = s.guessCutoff(starts, bound, maxArcs)
		}
		if arcs != nil {
			s.close(arcs, budget.StartTable.Of(s.run.Memory)-starts.Bytes())
		}
		if s.run.Bound() == bound && (arcs != nil || maxArcs == mostArcs) {
			return
		}
	}
}

// guessCutoff halves the gap above the bound until the arcs fit, and returns nil if they never do.
func (s *solver) guessCutoff(starts *timeindexed.Starts, bound int64, maxArcs int) *timeindexed.Arcs {
	const leastGap = 16 // without an incumbent the gap is taken as the size of the bound, plus this
	for gap := min(s.run.Cutoff()-bound, max(bound, -bound)+leastGap) / 2; gap > 0 && !s.run.Done(); gap /= 2 {
		if arcs := s.buildArcs(starts, bound+gap, maxArcs); arcs != nil {
			s.enter(GuessedCutoff)
			return arcs
		}
	}
	return nil
}

func (s *solver) buildArcs(starts *timeindexed.Starts, cutoff int64, maxArcs int) *timeindexed.Arcs {
	options := timeindexed.ArcOptions{Cutoff: cutoff, MaxArcs: maxArcs}
	if starts.Size() >= s.tuning.SharedBuildSize {
		resume := s.background.pause()
		defer resume()
		options.Threads = s.run.Threads
	}
	return timeindexed.NewArcs(s.run.Context(), starts, options)
}

// narrowForTree hands the network's windows to the search that follows, unless as
// releases and deadlines they would cost it the rules for one machine that never waits.
func (s *solver) narrowForTree(network timeindexed.Network) {
	if s.run.Done() || s.run.Problem.Has(problem.OneMachine|problem.NoReleases|problem.NoGainByWaiting) {
		return
	}
	s.enter(Narrowing)
	s.solveRootDual(network, fixOnly)
	s.run.Narrow(network.Narrowed())
}
