package timeindexed

import (
	"context"
	"slices"
	"sort"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed/piecewise"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
)

// ContinuousNeeds holds the facts on which [Continuous] rests.
const ContinuousNeeds = Needs | problem.ConvexCosts | problem.NoRejection

// NewContinuous joins the windows of v by arcs, in O(n²) bisections. The problem must have the facts in
// [ContinuousNeeds]. It returns nil if a job has no length, costs are too large to add up exactly, or ctx ends.
func NewContinuous(ctx context.Context, v *Intervals) *Continuous {
	if slices.ContainsFunc(v.problem.Jobs, func(job problem.Job) bool { return job.Length == 0 }) {
		return nil
	}
	c := &Continuous{subproblem: v.clone(), dualBound: v.bound, searches: 1, duals: starts.NewDuals(v.problem.Instance, v.windows, v.longestPaths())}
	if c.duals.Scale(1) == 0 {
		return nil
	}
	b := timedArcs{grid: v.grid}
	jobs := make([]piecewise.Job, v.n)
	for j, job := range v.problem.Jobs {
		jobs[j] = piecewise.Job{Length: job.Length, Due: job.Due, Early: c.duals.Scale(job.Early), Late: c.duals.Scale(job.Late)}
	}
	nodes := &piecewise.Graph{Jobs: jobs}
	for j := 0; j < v.n && ctx.Err() == nil; j++ {
		b.addEntering(nodes, j, v.windows)
		b.addLeaving(nodes, j, v.windows[j])
	}
	if ctx.Err() != nil {
		return nil
	}
	for _, ready := range v.readyTimes() {
		b.addLeavingAt(nodes, nodes.Start(), ready, ready)
	}
	b.add(nodes.Idle(), nodes.Stop(), v.layout.Horizon+1, v.layout.Horizon+1)
	c.graph = piecewise.NewGraph(jobs, b.arcs)
	c.duals.Tame(c.multipliers)
	c.checkHeld(buildingArcs, c.lacks)
	return c
}

// longestPaths bounds the jobs on the paths of all machines, given that none follows itself.
func (g *grid) longestPaths() float64 {
	lengths := []int64{g.layout.Horizon}
	for j := range g.problem.Jobs {
		lengths = append(lengths, g.problem.Jobs[j].Length)
	}
	slices.Sort(lengths)
	return float64(g.machines()) * (2 + 2*float64(g.layout.Horizon-g.layout.Origin)/float64(max(1, lengths[0]+lengths[1])))
}

// readyTimes returns the times at which machines are first free, ascending and each once.
func (g *grid) readyTimes() []int64 {
	return slices.Compact(slices.Sorted(slices.Values(g.problem.Ready)))
}

func (g *grid) meanLength() int64 { return max(1, g.problem.Work/int64(g.n)) }

// timedArcs collects the times at which the dominance rules let one node follow another.
type timedArcs struct {
	*grid
	arcs []piecewise.Arc
}

func (b *timedArcs) add(from, to int32, first, last int64) {
	if first <= last {
		b.arcs = append(b.arcs, piecewise.Arc{From: from, To: to, First: first, Last: last})
	}
}

// addEntering adds the arcs to job j.
func (b *timedArcs) addEntering(nodes *piecewise.Graph, j int, windows []problem.Window) {
	jobs, job := b.problem.Jobs, &b.problem.Jobs[j]
	var dues []int64
	for i := 0; b.canonical.BackToFront && i < b.n; i++ {
		dues = append(dues, jobs[i].Due+1)
	}
	for _, ends := range timesWhen(windows[j], dues, func(end int64) bool { return b.canonical.MayEnd(j, end) }) {
		begins := problem.Window{First: ends.First - job.Length, Last: ends.Last - job.Length}
		for _, ready := range b.readyTimes() {
			b.add(nodes.Start(), int32(j), max(ready, begins.First), min(ready, begins.Last))
		}
		followsIdle := func(t int64) bool { return b.layout.Idle && b.canonical.MayFollowIdle(j, t+job.Length) }
		for _, w := range timesWhen(begins, []int64{job.Release + 1, job.Due - job.Length + 1}, followsIdle) {
			b.add(nodes.Idle(), int32(j), w.First, w.Last)
		}
		for i := range jobs {
			// The gain of a swap is linear but where one of the two ends at its due date, in either order.
			before := &jobs[i]
			bends := []int64{
				before.Due, before.Due - job.Length, job.Due - job.Length, job.Due - job.Length + before.Length,
				job.Release + before.Length, before.Deadline - job.Length + 1,
			}
			both := problem.Window{First: max(begins.First, windows[i].First), Last: min(begins.Last, windows[i].Last)}
			for _, w := range timesWhen(both, bends, func(t int64) bool { return b.canonical.MayAdjoin(i, j, t, t+job.Length) }) {
				b.add(int32(i), int32(j), w.First, w.Last)
			}
		}
	}
}

// addLeaving adds the arcs from job j to no job.
func (b *timedArcs) addLeaving(nodes *piecewise.Graph, j int, ends problem.Window) {
	job := &b.problem.Jobs[j]
	precedesIdle := func(end int64) bool { return !b.layout.Idle || b.canonical.MayPrecedeIdle(j, end) }
	for _, w := range timesWhen(ends, []int64{job.Due, min(job.Deadline, b.layout.Horizon)}, precedesIdle) {
		b.addLeavingAt(nodes, int32(j), w.First, w.Last)
	}
}

// addLeavingAt lets a machine wait or, if it never does, stop. It may stop a little sooner than
// it can: were that one moment, the labels would have a piece for each sum of lengths.
func (b *timedArcs) addLeavingAt(nodes *piecewise.Graph, from int32, first, last int64) {
	if b.layout.Idle {
		b.add(from, nodes.Idle(), first, last)
	} else {
		b.add(from, nodes.Stop(), max(first, min(b.layout.FirstExit, b.layout.Horizon-b.meanLength())), last)
	}
}

// timesWhen returns the runs of times within a window at which a condition holds. That
// may change at each of the bends, and once more between two of them.
func timesWhen(within problem.Window, bends []int64, holds func(int64) bool) (runs []problem.Window) {
	if within.Last < within.First {
		return nil
	}
	bends = append(bends, within.Last+1)
	slices.Sort(bends)
	first := within.First
	for _, bend := range bends {
		if bend <= first || bend > within.Last+1 {
			continue
		}
		run := problem.Window{First: first, Last: bend - 1}
		atFirst, atLast := holds(run.First), holds(run.Last)
		if atFirst != atLast {
			change := first + int64(sort.Search(int(bend-first), func(k int) bool { return holds(first+int64(k)) == atLast }))
			if atFirst {
				run.Last = change - 1
			} else {
				run.First = change
			}
		}
		switch first = bend; {
		case !atFirst && !atLast:
		case len(runs) > 0 && runs[len(runs)-1].Last+1 == run.First:
			runs[len(runs)-1].Last = run.Last
		default:
			runs = append(runs, run)
		}
	}
	return runs
}
