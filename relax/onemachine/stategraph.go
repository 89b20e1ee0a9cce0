package onemachine

import (
	"context"
	"math"

	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// A stateGraph is the relaxed state space of recursion 5.15: a state is a time
// and a sum of modifiers, and a path may repeat jobs, though not back to back.
type stateGraph struct {
	jobs    []int     // the instance's jobs that have a length
	lengths []int     // of those jobs
	reject  []float64 // +Inf where a job must run
	span    int       // the last time, counted from when the machine is free
	costs   []float64 // by end and job; +Inf where the job cannot end
	// idles allows waiting; openEnded lets a path stop before span.
	idles, openEnded bool
	fixed            float64 // the cost of the jobs of length zero
	negative         float64 // bounds the negative costs in a schedule, for the rounding allowance
	labels           []label // by modifier sum and time
}

// A label holds the two best paths to a state that end with different jobs.
type label struct {
	value [2]float64
	job   [2]int32 // -1 at the origin
}

const labelBytes = 24

func (l *label) offer(value float64, job int32) {
	switch {
	case value < l.value[0]:
		if job != l.job[0] {
			l.value[1], l.job[1] = l.value[0], l.job[0]
		}
		l.value[0], l.job[0] = value, job
	case value < l.value[1] && job != l.job[0]:
		l.value[1], l.job[1] = value, job
	}
}

// without returns which of the two paths may be followed by the job.
func (l *label) without(job int32) int {
	if l.job[0] == job {
		return 1
	}
	return 0
}

// newStateGraph returns nil if the graph does not fit in memory. If ctx ends,
// its costs are incomplete, but shortestPath will not look at them.
func newStateGraph(ctx context.Context, inst *model.Instance, hint relax.Hint) *stateGraph {
	g := &stateGraph{idles: !inst.NoIdle && (inst.HasReleases() || !inst.Regular()), openEnded: inst.HasRejection()}
	ready, horizon := inst.FirstReady(), inst.Horizon()
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		if job.Processing == 0 {
			_, cost := inst.CheapestEnd(j, job.Release, job.Deadline.Or(model.Infinity))
			g.fixed += float64(min(cost, job.RejectCost.Or(model.Infinity)))
			g.negative += max(0, -float64(cost))
			continue
		}
		g.jobs, g.lengths, g.reject = append(g.jobs, j), append(g.lengths, int(job.Processing)), append(g.reject, math.Inf(1))
		if job.RejectCost.Set {
			g.reject[len(g.reject)-1] = float64(job.RejectCost.Value)
		}
	}
	g.span = int(inst.Work())
	if g.idles {
		g.span = int(max(0, horizon-ready))
	}
	if !fits(hint, g.bytes(0)) {
		return nil
	}
	var windows *tardiness.Graph
	if tardiness.Pure(inst) == nil {
		windows = tardiness.Emmons(ctx, inst)
	}
	n := len(g.jobs)
	g.costs = make([]float64, n*(g.span+1))
	firsts, lasts, lowest := make([]int64, n), make([]int64, n), make([]int64, n)
	for i, j := range g.jobs {
		firsts[i], lasts[i] = inst.Ends(j, horizon)
		if windows != nil {
			firsts[i], lasts[i] = windows.Ends(j)
		}
	}
	for t := 0; t <= g.span && (t%64 != 0 || ctx.Err() == nil); t++ {
		row, end := g.costs[t*n:][:n], ready+int64(t)
		for i, j := range g.jobs {
			row[i] = math.Inf(1)
			if firsts[i] <= end && end <= lasts[i] {
				cost := inst.Cost(j, end)
				row[i], lowest[i] = float64(cost), min(lowest[i], cost)
			}
		}
	}
	for _, cost := range lowest {
		g.negative -= float64(cost)
	}
	return g
}

// bytes returns the memory needed for modifiers that add up to total.
func (g *stateGraph) bytes(total int) float64 {
	return float64(g.span+1) * (8*float64(len(g.jobs)) + labelBytes*float64(total+1))
}

// shortestPath returns the bound for the given penalties and modifiers, and sets
// excess to how often the path holds each job, less one. A job that may be
// rejected must have no modifier. It returns NaN if ctx ends.
func (g *stateGraph) shortestPath(ctx context.Context, penalties []float64, modifiers []int, excess []float64) float64 {
	total := 0
	for _, q := range modifiers {
		total += q
	}
	width := g.span + 1
	if size := (total + 1) * width; len(g.labels) < size {
		g.labels = nil // so that the old labels can be freed first
		g.labels = make([]label, size)
	}
	for q := 0; q <= total; q++ {
		if !g.fillLayer(ctx, q, penalties, modifiers) {
			return math.NaN()
		}
	}
	at := total*width + g.span
	for other := total * width; g.openEnded && other < (total+1)*width; other++ {
		if g.labels[other].value[0] < g.labels[at].value[0] {
			at = other
		}
	}
	value := g.labels[at].value[0] + g.fixed
	if math.IsInf(value, 1) {
		return value
	}
	for i, penalty := range penalties {
		excess[i] = -1
		if g.reject[i]+penalty < 0 {
			excess[i] = 0
			value += g.reject[i]
		} else {
			value -= penalty
		}
	}
	g.backtrace(at, modifiers, excess)
	return value
}

func (g *stateGraph) fillLayer(ctx context.Context, q int, penalties []float64, modifiers []int) bool {
	n, width := len(g.jobs), g.span+1
	unreached := label{value: [2]float64{math.Inf(1), math.Inf(1)}, job: [2]int32{-1, -1}}
	for t := range width {
		if t%64 == 0 && ctx.Err() != nil {
			return false
		}
		at, here := q*width+t, unreached
		if at == 0 {
			here.value[0] = 0
		} else if g.idles && t > 0 {
			here = g.labels[at-1]
		}
		for i, cost := range g.costs[t*n:][:n] {
			if cost > math.MaxFloat64 || modifiers[i] > q {
				continue
			}
			from := &g.labels[at-modifiers[i]*width-g.lengths[i]]
			if value := from.value[from.without(int32(i))] + (cost + penalties[i]); value < here.value[1] {
				here.offer(value, int32(i))
			}
		}
		g.labels[at] = here
	}
	return true
}

func (g *stateGraph) backtrace(at int, modifiers []int, excess []float64) {
	width := g.span + 1
	for rank := 0; g.labels[at].job[rank] >= 0; {
		job, value := g.labels[at].job[rank], g.labels[at].value[rank]
		for g.idles && at%width > 0 && g.labels[at-1].holds(value, job) {
			at--
		}
		excess[job]++
		at -= modifiers[job]*width + g.lengths[job]
		rank = g.labels[at].without(job)
	}
}

func (l *label) holds(value float64, job int32) bool {
	return (l.job[0] == job && l.value[0] == value) || (l.job[1] == job && l.value[1] == value)
}
