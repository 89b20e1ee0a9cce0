package sumcost

import "github.com/takt-solver/takt/internal/timeindexed"

// RampPrices is the phase that takes the place of refinement where neither the starts nor continuous time are in reach.
const RampPrices Phase = "prices that run linearly"

// solveRamps reports whether the problem is for that phase, with many jobs and long times, and then does it.
func (s *solver) solveRamps(intervals *timeindexed.Intervals) bool {
	p, tuning := s.run.Problem, &s.tuning.Continuous
	n := len(p.Jobs)
	if n <= tuning.MaxJobs || p.Work/p.Step/int64(n) < tuning.RampsLength || intervals.Size() < tuning.RampsSize {
		return false
	}
	ramps := timeindexed.NewRamps(intervals)
	if ramps == nil {
		return false
	}
	s.enter(RampPrices)
	for more := true; more && !s.run.Done(); more = ramps.Refine() {
		s.solveDual(ramps, tuning.RampsDual, func() { s.report(ramps) })
		s.report(ramps)
		s.roundAndImprove(ramps, min(maxRefinedWork, workPerJobPair*int64(n*n)))
	}
	if ramps.SetCutoff(s.run.Cutoff()); !s.run.Done() {
		ramps.Narrow(intervals)
	}
	return true
}
