package timeindexed

import (
	"cmp"
	"slices"
	"sort"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
)

// A problem is what all networks of one instance share. It never changes.
type problem struct {
	inst   *model.Instance
	n      int
	words  int // in a set of jobs
	single bool
	// sequencing says that one machine runs all jobs, with no time to choose and
	// costs that are linear once due. Ties then go by the last job first.
	sequencing bool
	curves     []curve   // nil under a caller's own costs
	ranked     []int     // the inverse of rank
	lengths    []int32   // in slots, where a table fits in memory
	rank       []int32   // the order that breaks ties
	scale      []float64 // of the multipliers
	layout     starts.Layout
	order      precedence
}

// A curve is a built-in cost as a function of the end.
type curve struct{ due, late, early, jump int64 }

func (c *curve) at(end int64) int64 {
	if end > c.due {
		return (end-c.due)*c.late + c.jump
	}
	return (c.due - end) * c.early
}

func newProblem(inst *model.Instance) *problem {
	n := len(inst.Jobs)
	p := &problem{inst: inst, n: n, words: n/64 + 1, single: inst.MachineCount() == 1, scale: starts.JobScale(inst), layout: starts.Whole(inst)}
	if inst.Objective != model.Custom {
		p.curves = make([]curve, n)
		for j := range p.curves {
			p.curves[j] = curveOf(inst, j)
		}
		p.layout.Step = commonStep(inst)
		p.layout.Horizon -= (p.layout.Horizon - p.layout.Origin) % p.layout.Step
	}
	for j := range inst.Jobs {
		p.lengths = append(p.lengths, int32(inst.Jobs[j].Processing/p.layout.Step))
	}
	p.rankJobs()
	p.narrowLayout()
	p.sequencing = p.single && inst.Regular() && !inst.HasReleases() && !inst.HasRejection() && !inst.HasDeadlines() &&
		p.curves != nil && !slices.ContainsFunc(p.curves, func(c curve) bool { return c.jump > 0 || c.early > 0 })
	if p.findPrecedence(); p.sequencing {
		p.forbidOvertaking()
	}
	return p
}

func curveOf(inst *model.Instance, j int) curve {
	c := curve{late: inst.Weight(j)}
	if inst.Objective.UsesDue() {
		c.due = inst.Jobs[j].Due
	}
	switch inst.Objective {
	case model.EarlinessTardiness:
		c.early = inst.Jobs[j].EarlinessWeight
	case model.LateJobs, model.WeightedLateJobs:
		c.late, c.jump = 0, c.late
	default:
	}
	return c
}

func (p *problem) cost(j int, end int64) int64 {
	if p.curves == nil {
		return p.inst.Jobs[j].Cost(end)
	}
	return p.curves[j].at(end)
}

// commonStep returns the greatest divisor of all times. Jobs that are off its
// grid by the same amount can move together, at a cost linear in the move, so
// the canonical schedule has none.
func commonStep(inst *model.Instance) int64 {
	var step int64
	waits := !inst.NoIdle && !inst.Regular()
	divide := func(t int64) {
		for t = max(t, 0); t != 0; {
			step, t = t, step%t
		}
	}
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		divide(job.Processing)
		divide(job.Release)
		divide(job.Deadline.Or(0))
		if waits {
			divide(job.Due)
		}
	}
	for _, t := range inst.Available {
		divide(t)
	}
	return max(step, 1)
}

// rankJobs orders by due date, so that jobs that are all early run in the order
// least likely to make one late; the other keys follow the rules of precedence.
func (p *problem) rankJobs() {
	order := make([]int, p.n)
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(i, j int) int {
		a, b := &p.inst.Jobs[i], &p.inst.Jobs[j]
		var ca, cb curve
		if p.curves != nil {
			ca, cb = p.curves[i], p.curves[j]
		}
		return cmp.Or(cmp.Compare(ca.due, cb.due), cmp.Compare(a.Processing, b.Processing), cmp.Compare(cb.late, ca.late),
			cmp.Compare(ca.early, cb.early), cmp.Compare(a.Release, b.Release),
			cmp.Compare(a.Deadline.Or(model.Infinity), b.Deadline.Or(model.Infinity)))
	})
	p.ranked, p.rank = order, make([]int32, p.n)
	for rank, j := range order {
		p.rank[j] = int32(rank)
	}
}

// narrowLayout leaves out idle time and ends that the canonical schedule cannot have.
func (p *problem) narrowLayout() {
	inst, layout := p.inst, &p.layout
	machines := int64(inst.MachineCount())
	packed := inst.NoIdle || (inst.Regular() && !inst.HasReleases())
	layout.Idle = !packed
	sameReady := len(inst.Available) == 0 || slices.Max(inst.Available) == layout.Origin
	work := inst.Work()
	if packed && sameReady && !inst.HasRejection() {
		// No job starts after a machine has stopped, or it would move there.
		lengths := make([]int64, p.n)
		for j := range lengths {
			lengths[j] = inst.Jobs[j].Processing
		}
		slices.Sort(lengths)
		rest := work
		for _, length := range lengths[max(0, p.n-int(machines-1)):] {
			rest -= length
		}
		layout.FirstExit = layout.Origin + (rest+machines-1)/machines
	}
	for j := range inst.Jobs {
		job, window := &inst.Jobs[j], &layout.Windows[j]
		if packed && sameReady {
			window.Last = min(window.Last, layout.Origin+(work-job.Processing)/machines+job.Processing)
		}
		if job.RejectCost.Set && !inst.NoIdle {
			*window = p.within(j, *window, job.RejectCost.Value)
		}
	}
}

// within narrows a window to the ends at which job j costs at most limit.
func (p *problem) within(j int, window starts.Window, limit int64) starts.Window {
	if p.curves == nil || window.Last < window.First {
		return window
	}
	cheapest, cost := p.inst.CheapestEnd(j, window.First, window.Last)
	if cost > limit {
		return starts.Window{First: window.First, Last: window.First - 1}
	}
	before := sort.Search(int(cheapest-window.First+1), func(k int) bool { return p.cost(j, cheapest-int64(k)) > limit })
	after := sort.Search(int(window.Last-cheapest+1), func(k int) bool { return p.cost(j, cheapest+int64(k)) > limit })
	return starts.Window{First: cheapest - int64(before) + 1, Last: cheapest + int64(after) - 1}
}

// mayFollowIdle reports whether job j, ending then, would lose by starting sooner.
func (p *problem) mayFollowIdle(j int, end int64) bool {
	job := &p.inst.Jobs[j]
	return end-job.Processing == job.Release || p.cost(j, end-1) > p.cost(j, end)
}

// mayPrecedeIdle reports whether job j, ending then, would not gain by ending later.
func (p *problem) mayPrecedeIdle(j int, end int64) bool {
	return end >= min(p.inst.Jobs[j].Deadline.Or(model.Infinity), p.layout.Horizon) || p.cost(j, end+1) >= p.cost(j, end)
}
