package dominance

import (
	"slices"
	"sort"

	"github.com/takt-solver/takt/internal/problem"
)

const (
	// balanceFacts let a machine's last job move to a machine that has stopped.
	balanceFacts = problem.NeverIdles | problem.InterchangeableMachines | problem.IndependentJobs
	// rejectionFacts let a job leave a schedule without a change to the others.
	rejectionFacts = problem.IndependentJobs | problem.MayIdle
)

func (c *Canonical) findWindows() {
	p := c.problem
	c.Horizon = max(p.Horizon, p.Origin)
	c.Horizon -= (c.Horizon - p.Origin) % p.Step
	c.Idles = !p.Has(problem.NeverIdles)
	c.Windows = make([]problem.Window, len(p.Jobs))
	for j := range p.Jobs {
		c.Windows[j] = p.Window(j)
		if p.Jobs[j].Length == 0 {
			c.Windows[j].Last = c.Windows[j].First - 1
		}
	}
	if p.Has(balanceFacts) && slices.Max(p.Ready) == p.Origin {
		c.balanceMachines()
	}
	for j := range p.Jobs {
		if job := &p.Jobs[j]; !job.MustRun() && p.Has(rejectionFacts) {
			c.Windows[j] = c.EndsCostingAtMost(j, c.Windows[j], job.Reject)
		}
	}
}

// balanceMachines uses that no job starts after a machine has stopped, or it would
// move there. With m machines, work P and time counted from the origin, job j ends
// by (P − pⱼ)/m + pⱼ. If all jobs run, no machine stops before (P − Q)/m, where Q is
// the work of the m − 1 longest jobs.
func (c *Canonical) balanceMachines() {
	p := c.problem
	machines, lengths := int64(len(p.Ready)), make([]int64, len(p.Jobs))
	for j := range p.Jobs {
		lengths[j] = p.Jobs[j].Length
		c.Windows[j].Last = min(c.Windows[j].Last, p.Origin+(p.Work-lengths[j])/machines+lengths[j])
	}
	if !p.Has(problem.NoRejection) {
		return
	}
	slices.Sort(lengths)
	rest := p.Work
	for _, length := range lengths[max(0, len(lengths)-int(machines-1)):] {
		rest -= length
	}
	c.FirstExit = p.Origin + (rest+machines-1)/machines
}

// EndsCostingAtMost narrows a window to the ends at which job j costs at most limit.
// It bisects, so it needs [problem.CurveCosts], and otherwise returns the window as it is.
func (c *Canonical) EndsCostingAtMost(j int, window problem.Window, limit int64) problem.Window {
	p := c.problem
	if !p.Has(problem.CurveCosts) || window.Last < window.First {
		return window
	}
	cheapest, cost := p.Instance.CheapestEnd(j, window.First, window.Last)
	if cost > limit {
		return problem.Window{First: window.First, Last: window.First - 1}
	}
	before := sort.Search(int(cheapest-window.First+1), func(k int) bool { return p.Cost(j, cheapest-int64(k)) > limit })
	after := sort.Search(int(window.Last-cheapest+1), func(k int) bool { return p.Cost(j, cheapest+int64(k)) > limit })
	return problem.Window{First: cheapest - int64(before) + 1, Last: cheapest + int64(after) - 1}
}
