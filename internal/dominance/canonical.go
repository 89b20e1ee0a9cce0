// Package dominance holds the dominance rules of the time-indexed networks:
// time windows, adjacent pairwise interchange, and precedence by Emmons's rules.
//
// Two rules that break ties differently can between them lose every optimal
// schedule. So all rules here spare one and the same, the canonical schedule.
// Write each optimal schedule as the list of its jobs' (start, rank), in ascending
// order. The canonical one has the first list in lexicographic order, where a
// longer list comes before its own beginning. On 1‖ΣwT the sequence is read from
// its end instead, and the highest rank comes first. A rule may exclude only what
// some exchange makes cheaper, or no dearer and earlier in that order.
//
// Each rule names the facts that its exchange needs, and excludes nothing without them.
package dominance

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
)

// Canonical is what the rules know about a problem's canonical schedule. It never
// changes, so threads may share it.
type Canonical struct {
	// Rank breaks ties between jobs.
	Rank []int32
	// Windows holds the ends that each job may have. That of a job of length zero is empty.
	Windows []problem.Window
	// Horizon is the last time on the problem's grid at which a job may end.
	Horizon int64
	// Idles says whether a machine may wait before its last job.
	Idles bool
	// FirstExit is the earliest time at which a machine may stop for good.
	FirstExit  int64
	Precedence Precedence
	// BackToFront says that the problem is 1‖ΣwT, where ties go by the last job first.
	BackToFront bool

	problem *problem.Problem
	byRank  []int
	// workFrom[r] is the length of the jobs of rank r and above, if BackToFront.
	workFrom []int64
	// Which of the rules on neighbours hold.
	swaps, shifts bool
}

// New applies the rules to a problem with [problem.SumOfCosts]. It takes O(n³) time
// for up to 600 jobs, or 1,200 on 1‖ΣwT, and O(n log n) for more.
func New(p *problem.Problem) *Canonical {
	c := &Canonical{problem: p, BackToFront: emmonsApplies(p), swaps: p.Has(swapFacts), shifts: p.Has(shiftFacts)}
	c.rankJobs()
	c.findWindows()
	c.findPrecedence()
	if c.BackToFront {
		c.sumWorkByRank()
	}
	return c
}

// rankJobs orders by due date, so that jobs that are all early run in the order
// least likely to make one late; the other keys follow the rules of precedence.
func (c *Canonical) rankJobs() {
	jobs, curved := c.problem.Jobs, c.problem.Has(problem.CurveCosts)
	c.byRank, c.Rank = container.Identity(len(jobs)), make([]int32, len(jobs))
	slices.SortStableFunc(c.byRank, func(i, j int) int {
		a, b := jobs[i], jobs[j]
		if !curved {
			a.Curve, b.Curve = problem.Curve{}, problem.Curve{}
		}
		return cmp.Or(cmp.Compare(a.Due, b.Due), cmp.Compare(a.Length, b.Length), cmp.Compare(b.Late, a.Late),
			cmp.Compare(a.Early, b.Early), cmp.Compare(a.Release, b.Release), cmp.Compare(a.Deadline, b.Deadline))
	})
	for rank, j := range c.byRank {
		c.Rank[j] = int32(rank)
	}
}
