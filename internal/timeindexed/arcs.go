package timeindexed

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// Arcs is the arc-time-indexed network: a node for each end of a job, and an arc to each
// job that may follow it. Its dual is that of [Starts] on fewer paths, and an evaluation
// takes up to O(n²T) time. Once it is closed, only its bound and cutoff mean anything.
type Arcs struct {
	subproblem
	graph    graph
	duals    *starts.Duals
	windows  []slotWindow // by job, and last for no job
	fixedGap float64      // from the dual to the cutoff, at the last fixing
	// support holds the paths of the last fractional solution. Children share it, so it never changes.
	support *pathLog
}

// ArcOptions configure [NewArcs].
type ArcOptions struct {
	// Cutoff, if below that of the starts, is a guess that buys a smaller network.
	Cutoff  int64
	MaxArcs int
	// Threads of zero means one.
	Threads int
}

// What building takes, in bytes: a node until the graph is first pruned, and an arc
// with the room that its slice needs to grow.
const (
	buildBytesPerNode = 56
	buildBytesPerArc  = 8
)

// NewArcs joins the starts of s by arcs. It returns nil if there would be too many, if they
// would not fit in memory, or if ctx ends first. Even a failure may raise the bound of s.
func NewArcs(ctx context.Context, s *Starts, options ArcOptions) *Arcs {
	s.fixByReducedCost()
	a := &Arcs{subproblem: s.clone()}
	a.SetCutoff(options.Cutoff)
	if a.Closed() {
		return a
	}
	const maxCount = 1 << 30 // so that nodes and arcs have 32-bit numbers
	maxNodes := int(min(budget.ArcLabels.Of(s.memory)/buildBytesPerNode, maxCount))
	maxArcs := min(options.MaxArcs, int(min(budget.Arcs.Of(s.memory)/buildBytesPerArc, maxCount)))
	b := newArcBuilder(s, a.cutoff, options.Threads)
	defer b.pool.close()
	rise, ok := b.label(ctx, maxNodes, maxArcs)
	if !ok {
		return nil
	}
	a.raise(buildingArcs, s.table.Ceil(s.table.Total()+rise))
	s.raise(buildingArcs, a.Bound())
	if a.Closed() {
		return a
	}
	if !b.addArcs(ctx, maxArcs) {
		return nil
	}
	a.graph, a.duals, a.windows = b.graph, s.table.Duals.Clone(), make([]slotWindow, s.n+1)
	a.measureWindows()
	a.checkHeld(buildingArcs, a.lacks)
	w := borrowWorkspace()
	defer w.giveBack()
	a.fixByReducedCost(&a.graph, w)
	if !a.Closed() && a.WorkBytes() > budget.ArcNetwork.Of(s.memory) {
		return nil
	}
	return a
}

// Size returns the number of arcs that are left.
func (a *Arcs) Size() float64 { return float64(len(a.graph.next)) }

// Narrowed implements [Network], with the windows of the dominance rules alone.
func (a *Arcs) Narrowed() *model.Instance { return a.withWindows(a.layout.Windows) }

// Bytes returns the memory that the network holds.
func (a *Arcs) Bytes() int64 {
	const perJob, perVisit, fixed = 40, 16, 400
	visits := cap(a.fractional)
	if a.support != nil {
		visits += cap(a.support.visits)
	}
	return a.graph.bytes() + int64(perJob*a.n+perVisit*visits+fixed)
}

// WorkBytes returns what a thread needs to work on the network, apart from the states of beam
// search: labels, the single-precision and the reversed graph, and a set of jobs for each node.
func (a *Arcs) WorkBytes() int64 {
	const perNode, perArc = 84, 4
	return int64(len(a.graph.nodes))*int64(perNode+8*a.words) + perArc*int64(len(a.graph.next))
}

// SolveDual implements [Network].
func (a *Arcs) SolveDual(ctx context.Context, options DualOptions) dual.Result {
	if a.Closed() {
		return a.closedResult()
	}
	w := borrowWorkspace()
	defer w.giveBack()
	pace := dearFixing
	pace.lastGap = a.fixedGap
	result := a.maximise(ctx, &arcsDual{Arcs: a, w: w}, w, options, pace)
	if !a.Closed() {
		a.support = w.paths.pick(result.Mix)
	}
	return result
}

// An arcsDual may evaluate in single precision, so only its fixing raises the bound.
type arcsDual struct {
	*Arcs
	w      *workspace
	loaded *graph // what w.floats holds; nil if nothing yet
}

func (d *arcsDual) start() dual.Problem {
	problem := d.jobMultipliers()
	problem.Known = d.planesWithin(d.support, d.duals, d.w, func(v visit) bool {
		return v.end < d.timeOf(d.windows[v.job].first) || v.end > d.timeOf(d.windows[v.job].last)
	})
	return problem
}

// load makes the workspace's single-precision copy of g.
func (d *arcsDual) load(g *graph) {
	d.duals.Set(d.multipliers, nil)
	d.w.back = container.Resize(d.w.back, len(g.nodes))
	if d.floats {
		g.label(d.duals.Price, d.w.back)
		d.w.floats.load(d.grid, g, d.duals.Price, d.w.back, d.duals.Float(1))
	}
	d.loaded = g
}

func (d *arcsDual) evaluate(multipliers, subgradient []float64) float64 {
	if d.loaded == nil {
		d.load(&d.graph)
	}
	g, total := d.loaded, d.duals.Set(multipliers, subgradient)
	if !d.label() {
		return math.Inf(1)
	}
	for _, source := range g.sources {
		for v := d.step(source.node); v != g.sink(); v = d.step(v) {
			if node := g.nodes[v]; int(node.job) < d.n {
				total += int64(source.machines) * (node.cost - d.duals.Price[node.job])
				subgradient[node.job] -= float64(source.machines)
				d.w.paths.visit(node.job, d.timeOf(node.end), float32(source.machines))
			}
		}
	}
	return d.duals.Float(total)
}

// label finds the shortest paths at the current prices, and reports whether every machine has one.
func (d *arcsDual) label() bool {
	if !d.floats {
		d.loaded.labelWithin(d.duals.Price, d.windows, d.w.back)
		return d.loaded.paths(d.w.back) < starts.Dead
	}
	d.w.floats.label(d.duals.Price, d.duals.Float(1))
	return !slices.ContainsFunc(d.loaded.sources, func(s source) bool { return d.w.floats.labels[s.node] == never })
}

// step returns the successor of node v on its shortest path.
func (d *arcsDual) step(v int32) int32 {
	if d.floats {
		return d.w.floats.step(v, int32(len(d.loaded.nodes)))
	}
	return slices.MinFunc(d.loaded.successors(v), func(a, b int32) int { return cmp.Compare(d.w.back[a], d.w.back[b]) })
}

func (d *arcsDual) fixByReducedCost() {
	d.Arcs.fixByReducedCost(&d.graph, d.w)
	d.loaded = nil
}

// planesWithin warm-starts the bundle with the paths of the last fractional solution
// that keep to the windows, as column generation keeps a parent's columns. It logs them too.
func (s *subproblem) planesWithin(support *pathLog, duals *starts.Duals, w *workspace, outside func(visit) bool) (planes []dual.Plane) {
	if support == nil {
		return nil
	}
	noPath := make([]float64, s.n)
	constant := duals.Set(s.multipliers, noPath)
	for i := range support.count() {
		visits := support.at(i)
		if slices.ContainsFunc(visits, outside) {
			continue
		}
		total, slope := constant, slices.Clone(noPath)
		for _, v := range visits {
			total += int64(v.weight) * (duals.Scale(s.problem.Cost(int(v.job), v.end)) - duals.Price[v.job])
			slope[v.job] -= float64(v.weight)
		}
		w.paths.add(visits)
		planes = append(planes, dual.Plane{Value: duals.Float(total), Slope: slope})
	}
	return planes
}
