package timeindexed

import (
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed/piecewise"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// Continuous is [Arcs] for times too fine to list. It has a node for each job and an arc for each
// run of times at which one job may follow another, and its labels are piecewise-linear functions
// of time. They are simplified within a share of the gap, so time is resolved only as finely as
// the proof needs. Once it is closed, only its bound and cutoff mean anything.
type Continuous struct {
	subproblem
	graph *piecewise.Graph
	duals *starts.Duals
	// support holds the paths of the last fractional solution. Children share it, so it never changes.
	support *pathLog
	// coarseness multiplies the tolerance of the labels. It rises if they do not fit in memory.
	coarseness float64
	// dualBound is the bound without beam search. The tolerance follows the gap above it.
	dualBound int64
	// steps counts those of the last labelling, and work those of all in this subproblem.
	steps, work int64
	// searches is how many networks may need labels at once.
	searches int
}

const (
	// The shares of the gap that simplified labels may lose on a path of all jobs; they mostly lose far less.
	// The dual only steers by them, and takes two to three times as long at a quarter of its share.
	dualTolerance, fixingTolerance, beamTolerance = 0.8, 0.3, 0.1
	// A job of mean length spans so many of the cells and of the margins of [piecewise.Fixing].
	cellsPerLength, marginsPerLength = 32, 8
	// bytesPerPiece allows for the labels in both directions and those of a beam search, with room to grow.
	bytesPerPiece = 192
	// maxCoarseness is where the labels would lose the whole gap many times over.
	maxCoarseness = 1 << 12
)

// piecewiseFixing costs about three evaluations.
var piecewiseFixing = fixingPace{every: 15, shrink: 0.7, lastIteration: -12, lastGap: math.Inf(1)}

// Size returns the steps of the last labelling, or the number of arcs before any.
func (c *Continuous) Size() float64 { return float64(max(c.steps, int64(len(c.graph.Arcs)))) }

// Work returns the steps of all labellings since the network was built or branched off.
func (c *Continuous) Work() float64 { return float64(c.work) }

// OutOfMemory reports whether even the coarsest labels did not fit. The bound then rises no further.
func (c *Continuous) OutOfMemory() bool { return c.coarseness >= maxCoarseness }

// Bytes returns the memory that the network holds.
func (c *Continuous) Bytes() int64 {
	const perArc, perJob, perVisit, fixed = 24, 32, 16, 400
	visits := cap(c.fractional)
	if c.support != nil {
		visits += cap(c.support.visits)
	}
	return int64(perArc*cap(c.graph.Arcs) + perJob*c.n + perVisit*visits + fixed)
}

// Narrowed implements [Network].
func (c *Continuous) Narrowed() *model.Instance { return c.withWindows(c.windows()) }

// windows returns the ends that the arcs leave to each job.
func (c *Continuous) windows() []problem.Window {
	first, last := c.graph.Starts()
	windows := make([]problem.Window, c.n)
	for j, job := range c.graph.Jobs {
		windows[j] = problem.Window{First: first[j] + job.Length, Last: last[j] + job.Length}
	}
	return windows
}

func (c *Continuous) maxPieces() int {
	return int(budget.PiecewiseLabels.PerThread(c.memory, c.searches) / bytesPerPiece)
}

// label finds the shortest paths at the prices in duals, within a share of the gap, and reports whether it could.
func (c *Continuous) label(ctx context.Context, labels *piecewise.Labels, share float64) bool {
	gap := min(float64(c.cutoff)-float64(c.dualBound), max(1, math.Abs(float64(c.dualBound)), float64(c.duals.Worst)/float64(c.n*c.n)))
	for ; !c.OutOfMemory(); c.coarseness = 1 + 4*c.coarseness {
		tolerance := min(1, (1+c.coarseness)*share/float64(c.n)) * gap / c.duals.Float(1)
		before := labels.Steps()
		if labels.Label(ctx, c.graph, c.duals.Price, int64(tolerance), c.maxPieces()) {
			c.steps = labels.Steps() - before
			c.work += c.steps
			return true
		}
		if ctx.Err() != nil {
			break
		}
	}
	return false
}

// followPaths returns a bound on the paths of all machines, or [starts.Unreachable],
// and visits a path for each time at which some are first free.
func (c *Continuous) followPaths(labels *piecewise.Labels, visit func(job int32, end, machines int64)) (bound int64) {
	for _, ready := range c.readyTimes() {
		var machines int64
		for _, t := range c.problem.Ready {
			if t == ready {
				machines++
			}
		}
		path := labels.Follow(ready, func(job int32, end int64) { visit(job, end, machines) })
		if path == piecewise.Never {
			return starts.Unreachable
		}
		bound += machines * path
	}
	return bound
}

func (c *Continuous) raiseDual(scaled int64) {
	c.dualBound = max(c.dualBound, c.duals.Ceil(scaled))
	c.raise(continuousBound, c.dualBound)
}

// settle labels at the best multipliers and raises the bound. It returns the scaled
// dual, and false if the labels could not be found or the network is closed.
func (c *Continuous) settle(ctx context.Context, labels *piecewise.Labels, share float64) (value int64, open bool) {
	value = c.duals.Set(c.multipliers, nil)
	if c.Closed() || !c.label(ctx, labels, share) {
		return 0, false
	}
	value += c.followPaths(labels, func(int32, int64, int64) {})
	c.raiseDual(value)
	return value, !c.Closed()
}

// SolveDual implements [Network].
func (c *Continuous) SolveDual(ctx context.Context, options DualOptions) dual.Result {
	if c.Closed() {
		return c.closedResult()
	}
	w := borrowWorkspace()
	defer w.giveBack()
	result := c.maximise(ctx, &continuousDual{Continuous: c, ctx: ctx, w: w}, w, options, piecewiseFixing)
	if !c.Closed() {
		c.support = w.paths.pick(result.Mix)
	}
	return result
}

// A continuousDual raises the bound by the labels, and steers by the true cost of the path
// that they lead along. That is within their tolerance, and its plane lies above the dual.
type continuousDual struct {
	*Continuous
	ctx context.Context //nolint:containedctx // it lives for one call, and the optimiser passes none
	w   *workspace
}

func (d *continuousDual) start() dual.Problem {
	problem, windows := d.jobMultipliers(), d.windows()
	problem.Known = d.planesWithin(d.support, d.duals, d.w, func(v visit) bool {
		return v.end < windows[v.job].First || v.end > windows[v.job].Last
	})
	return problem
}

func (d *continuousDual) evaluate(multipliers, subgradient []float64) float64 {
	constant := d.duals.Set(multipliers, subgradient)
	if !d.label(d.ctx, &d.w.labels, dualTolerance) {
		return math.NaN()
	}
	total := constant
	paths := d.followPaths(&d.w.labels, func(job int32, end, machines int64) {
		total += machines * (d.duals.Scale(d.problem.Cost(int(job), end)) - d.duals.Price[job])
		subgradient[job] -= float64(machines)
		d.w.paths.visit(job, end, float32(machines))
	})
	if d.raiseDual(constant + paths); paths == starts.Unreachable {
		return math.Inf(1)
	}
	return d.duals.Float(total)
}

func (d *continuousDual) fixByReducedCost() {
	value, open := d.settle(d.ctx, &d.w.labels, fixingTolerance)
	if !open {
		return
	}
	graph := d.w.labels.Fix(d.ctx, piecewise.Fixing{
		Ready: d.readyTimes(), Slack: d.duals.Threshold(d.cutoff) - value,
		Cell: d.meanLength() / cellsPerLength, Margin: d.meanLength() / marginsPerLength, MaxPieces: d.maxPieces(),
	})
	if graph != nil {
		d.setGraph(continuousFixing, graph)
	}
}

// setGraph also narrows the jobs' windows by precedence, and closes the network if one is empty.
func (c *Continuous) setGraph(by step, graph *piecewise.Graph) {
	first, last := graph.Starts()
	for narrowed := true; narrowed; {
		narrowed = false
		for _, pair := range c.canonical.Precedence.Pairs {
			i, j, lead := pair[0], pair[1], int64(0)
			if c.machines() == 1 {
				lead = graph.Jobs[i].Length
			}
			if first[j] < first[i]+lead || last[i] > last[j]-lead {
				first[j], last[i], narrowed = max(first[j], first[i]+lead), min(last[i], last[j]-lead), true
			}
		}
	}
	c.graph = graph.Restricted(first, last)
	c.checkHeld(by, c.lacks)
	if slices.ContainsFunc(c.windows(), func(w problem.Window) bool { return w.Last < w.First }) {
		c.raise(by, model.Infinity)
	}
}

// Candidates is as [Arcs.Candidates].
func (c *Continuous) Candidates() []Candidate {
	windows := c.windows()
	candidates := c.spreadJobs(func(j int) problem.Window { return windows[j] }, func(int) bool { return true })
	if len(candidates) > 0 {
		return candidates
	}
	var widest int64
	for j, w := range windows {
		if width := w.Last - w.First; width > widest {
			widest, candidates = width, []Candidate{{Job: j, End: w.First + width/2, Distance: [2]float64{1, 1}}}
		}
	}
	return candidates
}

// Child returns one side of a branching.
func (c *Continuous) Child(candidate Candidate, side Side) *Continuous {
	child := &Continuous{subproblem: c.clone(), duals: c.duals.Clone(), support: c.support, coarseness: c.coarseness, steps: c.steps, searches: c.searches, dualBound: c.dualBound}
	child.known = c.knownOn(candidate, side)
	first, last := c.graph.Starts()
	if j, start := candidate.Job, candidate.End-c.graph.Jobs[candidate.Job].Length; side == Early {
		last[j] = start
	} else {
		first[j] = start + 1
	}
	child.setGraph(branching, c.graph.Restricted(first, last))
	return child
}

// lacks follows each machine's path, giving every job to the machine that is free first.
func (c *Continuous) lacks(s *model.Schedule) int {
	g, free := c.graph, slices.Clone(c.problem.Ready)
	open := func(from, to int32, t int64) bool {
		return slices.ContainsFunc(g.Leaving(from), func(a piecewise.Arc) bool { return a.To == to && a.First <= t && t <= a.Last })
	}
	at := slices.Repeat([]int32{g.Start()}, len(free))
	for _, task := range s.Tasks {
		k, j := slices.Index(free, slices.Min(free)), int32(task.Job)
		if (free[k] == task.Start && !open(at[k], j, task.Start)) ||
			(free[k] < task.Start && (!open(at[k], g.Idle(), free[k]) || !open(g.Idle(), j, task.Start))) {
			return task.Job
		}
		at[k], free[k] = j, task.End
	}
	for k, v := range at {
		if !open(v, g.Stop(), free[k]) && !open(v, g.Idle(), free[k]) {
			return int(v)
		}
	}
	return -1
}

// ShareMemory says how many threads will work at once on the network's descendants.
func (c *Continuous) ShareMemory(threads int) { c.searches = threads }
