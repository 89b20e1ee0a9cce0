package sumcost

import (
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed"
)

const (
	// chainsAllowance is how many times the usual most starts are listed where chains will thin them out.
	chainsAllowance = 1.4
	// A heuristic network has the arcs whose reduced cost is at most one in narrowShare of the gap.
	// A good schedule's reduced cost is spread over many arcs, so it is likely to keep to those.
	narrowShare = 8
	// jobsPerPatience gives the intervals of a larger instance longer, since an iteration
	// there saves one on the starts, which takes thirty times as long.
	jobsPerPatience = 6
)

// mostStarts returns the most starts that are worth listing.
func (s *solver) mostStarts() float64 {
	most := s.tuning.maxStarts(len(s.run.Instance.Jobs))
	if most == s.tuning.MaxSize && s.run.Problem.Has(problem.WeightedTardiness) {
		return chainsAllowance * most
	}
	return most
}

// refinedDual says how long to work on refined intervals.
func (s *solver) refinedDual() timeindexed.DualOptions {
	options := s.tuning.RefinedDual
	if options.Patience > 0 && s.run.Problem.Has(problem.WeightedTardiness) {
		options.Patience = max(options.Patience, min(len(s.run.Instance.Jobs)/jobsPerPatience, 4*options.Patience))
	}
	return options
}

// reinforce solves the dual of a large 1‖ΣwT on chains, which leaves few enough starts for the
// arcs, and reports whether it could. Fixing is then held back mainly by the incumbent, so it
// takes turns with a beam search for a better one.
func (s *solver) reinforce(starts *timeindexed.Starts) (solved bool) {
	if starts.Size() < s.tuning.ChainsSize || !s.run.Problem.Has(problem.WeightedTardiness) {
		return false
	}
	for !s.run.Done() {
		chains := timeindexed.NewChains(s.run.Context(), starts)
		if chains == nil {
			break
		}
		s.enter(ChainsNetwork)
		solved = true
		s.solveRootDual(chains, s.tuning.ChainsDual)
		s.roundAndImprove(chains, s.background.leftToLead(workPerStart*starts.Size()))
		gap := s.run.Cutoff() - s.run.Bound()
		if s.searchNarrowly(starts, gap/narrowShare); 4*(s.run.Cutoff()-s.run.Bound()) >= 3*gap {
			break
		}
	}
	return solved
}

// searchNarrowly runs narrow beams over the arcs whose reduced cost is below slack, for a schedule alone.
func (s *solver) searchNarrowly(starts *timeindexed.Starts, slack int64) {
	if s.run.Done() || slack == 0 {
		return
	}
	arcs := s.buildArcs(starts, s.run.Bound()+slack, s.tuning.FirstArcs)
	if arcs == nil {
		return
	}
	for _, direction := range [...]timeindexed.Direction{timeindexed.Backward, timeindexed.Forward} {
		s.beamSearch(arcs, direction, s.tuning.TwoWayWidth)
	}
	s.report(arcs)
}
