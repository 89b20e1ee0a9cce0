package dominance

import (
	"slices"
	"sort"

	"github.com/takt-solver/takt/internal/problem"
)

// emmonsApplies reports whether the problem is 1‖ΣwT. It looks at the curves and not
// at the objective's name, as earliness weights may all be zero.
func emmonsApplies(p *problem.Problem) bool {
	const facts = problem.WeightedTardiness&^problem.TardinessCosts | problem.CurveCosts | problem.NeverIdles
	return p.Has(facts) && !slices.ContainsFunc(p.Jobs, func(job problem.Job) bool { return job.Jump > 0 || job.Early > 0 })
}

// emmonsRules reports whether i precedes j by one of the three rules of Emmons (1969),
// with weights (Rinnooy Kan, Lageweg and Lenstra 1975). With Eⱼ and Lⱼ the first and
// last end of j, they are
//
//  1. pᵢ ≤ pⱼ, wᵢ ≥ wⱼ and dᵢ ≤ max(dⱼ, Eⱼ): the two change places;
//  2. wᵢ ≥ wⱼ, dᵢ ≤ dⱼ and dⱼ + pⱼ ≥ Lᵢ: j moves behind i, and loses no more than i gains;
//  3. dⱼ ≥ Lᵢ: j moves behind i, and is still on time.
//
// A pair against the rank must gain strictly, which the papers' version in package
// tardiness does not ask.
func (c *Canonical) emmonsRules(i, j int) bool {
	a, b, ranked := &c.problem.Jobs[i], &c.problem.Jobs[j], c.Rank[i] < c.Rank[j]
	if a.Length <= b.Length && a.Late >= b.Late {
		gainsStrictly := a.Due < c.Windows[j].First && a.Late > 0 && (a.Late > b.Late || a.Length < b.Length)
		if ranked || gainsStrictly { // ranks follow due dates
			return true
		}
	}
	latest := c.Windows[i].Last
	return ranked && ((a.Late >= b.Late && b.Due+b.Length >= latest) || b.Due >= latest)
}

// narrowByPrecedence leaves room before each job for its predecessors, and after it for its successors.
func (c *Canonical) narrowByPrecedence() {
	p, before := c.problem, c.Precedence.Before
	for i := range p.Jobs {
		first, last := p.Origin+p.Jobs[i].Length, p.Origin+p.Work
		for j := range p.Jobs {
			if before[i].Has(j) {
				first += p.Jobs[j].Length
			}
			if before[j].Has(i) {
				last -= p.Jobs[j].Length
			}
		}
		window := &c.Windows[i]
		window.First, window.Last = max(window.First, first), min(window.Last, last)
	}
}

func (c *Canonical) sumWorkByRank() {
	c.workFrom = make([]int64, len(c.byRank)+1)
	for rank, j := range slices.Backward(c.byRank) {
		c.workFrom[rank] = c.workFrom[rank+1] + c.problem.Jobs[j].Length
	}
}

// MayEnd reports whether job j may end at a time within its window. It is Emmons's
// third rule for that one end: on 1‖ΣwT every job of higher rank that is not yet due
// comes after j, so all of them must fit there.
func (c *Canonical) MayEnd(j int, end int64) bool {
	if !c.BackToFront {
		return true
	}
	p := c.problem
	finish := p.Origin + p.Work
	if end+c.workFrom[c.Rank[j]+1] <= finish {
		return true
	}
	notDue := sort.Search(len(c.byRank), func(rank int) bool { return p.Jobs[c.byRank[rank]].Due >= end })
	return end+c.workFrom[notDue] <= finish
}
