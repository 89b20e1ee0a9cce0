package dominance

import "github.com/takt-solver/takt/internal/problem"

const (
	// swapFacts let two neighbours change places at the expense of no other job.
	swapFacts = problem.SumOfCosts | problem.SwapKeepsEnd
	// shiftFacts let a job move into the idle time beside it.
	shiftFacts = problem.SumOfCosts | problem.IndependentJobs
)

// MayAdjoin reports whether job i, ending at middle, may be followed at once by job j,
// ending at end. This is adjacent pairwise interchange (Sourd 2009; Tanaka, Fujikuma and
// Araki 2009): the pair is dominated if the swap is feasible and
//
//	fᵢ(middle) + fⱼ(end) > fⱼ(end − pᵢ) + fᵢ(end),
//
// or if the two sides are equal and j has the lower rank.
func (c *Canonical) MayAdjoin(i, j int, middle, end int64) bool {
	if j == i || c.Precedence.Before[i].Has(j) {
		return false
	}
	p := c.problem
	first := &p.Jobs[i]
	if !c.swaps || end > first.Deadline || p.Jobs[j].Release > middle-first.Length {
		return true
	}
	gain := p.Cost(i, middle) + p.Cost(j, end) - p.Cost(j, end-first.Length) - p.Cost(i, end)
	return gain < 0 || (gain == 0 && c.Rank[i] < c.Rank[j])
}

// MayFollowIdle reports whether job j, ending then, may come after idle time:
// it cannot start sooner, or would lose by it.
func (c *Canonical) MayFollowIdle(j int, end int64) bool {
	p := c.problem
	return !c.shifts || end-p.Jobs[j].Length == p.Jobs[j].Release || p.Cost(j, end-1) > p.Cost(j, end)
}

// MayPrecedeIdle reports whether job j, ending then, may come before idle time:
// it cannot end later, or would not gain by it.
func (c *Canonical) MayPrecedeIdle(j int, end int64) bool {
	p := c.problem
	return !c.shifts || end >= min(p.Jobs[j].Deadline, c.Horizon) || p.Cost(j, end+1) >= p.Cost(j, end)
}
