// Package timeindexed is the time-indexed Lagrangian relaxation as something to
// search with: a network of starts that shrinks as its bound rises.
//
// A [Network] stands for the schedules of an instance that are cheaper than its
// cutoff. It passes through three forms, each stronger and dearer per start:
//
//  1. From [New], only a window for each job, bounded by pricing a few intervals
//     of time. This works at any size.
//  2. After [Network.Expand], a table of starts, bounded by a shortest path that
//     runs no job twice in a row (Baptiste 2008, section 5.3.1).
//  3. After [Network.Pair], arcs from job to job without the pairs that are better
//     swapped (Sourd 2009; Tanaka, Fujikuma and Araki 2009; Pessoa et al. 2010).
//
// [Network.Tighten] raises the bound and deletes what cannot beat the cutoff.
//
// Every dominance rule here spares one and the same optimal schedule, the
// canonical one: list each optimal schedule by start and then by a fixed rank of
// the jobs, and take the first list in lexicographic order, a longer list coming
// before its own beginning. Each rule deletes only what some exchange makes
// cheaper, or no dearer and lexicographically earlier. (Where one machine only has
// to order its jobs, the list is read from the end, highest rank first.) So a bound holds for the
// optimum, and among the networks of a split, for the one with that schedule.
package timeindexed

import (
	"context"
	"slices"
	"sync"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
)

// A Network is used by one goroutine at a time.
type Network struct {
	*problem
	memory      int64
	cutoff      int64
	bound       int64
	multipliers []float64
	relaxed     relaxedSolution

	// The first form.
	intervals *intervals
	prices    []float64
	// The second.
	table *starts.Table
	// The third.
	graph    graph
	duals    *starts.Duals
	spans    []span
	fixedGap float64 // from the dual to the cutoff, at the last fixing
	// support holds the paths of the last relaxed solution, to start the next from. It never changes.
	support *pathLog
}

// New returns the network of a valid sum-of-costs instance. The incumbent, which
// may be nil, only suggests the first prices. Later forms take about memory bytes at most.
func New(inst *model.Instance, incumbent *model.Schedule, memory int64) *Network {
	p := newProblem(inst)
	n := &Network{problem: p, memory: memory, cutoff: model.Infinity, bound: inst.AloneBound(), multipliers: make([]float64, p.n)}
	if p.curves != nil {
		n.intervals = newIntervals(p, slices.Clone(p.layout.Windows), min(2*p.n+8, max(32, p.n/2), 64))
		n.prices = n.intervals.pricesOf(incumbent)
	}
	return n
}

// Cut lowers the cutoff: only schedules cheaper than this are still of interest.
func (n *Network) Cut(cutoff int64) { n.cutoff = min(n.cutoff, cutoff) }

// Cutoff returns the least cost given to Cut or found by Sweep, or [model.Infinity].
func (n *Network) Cutoff() int64 { return n.cutoff }

// Bound returns the best lower bound so far, which is at most the cutoff.
func (n *Network) Bound() int64 { return min(n.bound, n.cutoff) }

// Closed reports whether the bound has reached the cutoff.
func (n *Network) Closed() bool { return n.bound >= n.cutoff }

func (n *Network) raise(bound int64) { n.bound = max(n.bound, bound) }

// Multipliers returns a copy of the best multipliers of "each job once" so far.
func (n *Network) Multipliers() []float64 { return slices.Clone(n.multipliers) }

// SetMultipliers makes the next form start from the given multipliers, one for each job.
func (n *Network) SetMultipliers(multipliers []float64) { copy(n.multipliers, multipliers) }

// Size returns the steps that one evaluation of the bound takes once the network
// is expanded: its starts or, if it is paired, its arcs. Before that, it is no
// less than the slots of time, which a table needs even if they are empty.
func (n *Network) Size() float64 {
	switch {
	case n.table != nil:
		return float64(n.table.Len())
	case n.paired():
		return float64(len(n.graph.next))
	}
	layout := n.narrowedLayout()
	count, _ := layout.Size()
	return max(count, float64(layout.Slot(layout.Horizon)))
}

// Bytes returns the memory that a paired network holds.
func (n *Network) Bytes() int64 {
	visits := cap(n.relaxed)
	if n.support != nil {
		visits += cap(n.support.visits)
	}
	return n.graph.bytes() + int64(40*n.n+16*visits+400)
}

// WorkBytes returns what a thread needs to work on a paired network, apart from the
// states of its sweeps: labels, a sketch, the reversed graph and a set of jobs for each node.
func (n *Network) WorkBytes() int64 {
	return int64(len(n.graph.nodes))*int64(84+8*n.words) + 4*int64(len(n.graph.next))
}

func (n *Network) paired() bool { return n.duals != nil }

func (n *Network) narrowedLayout() starts.Layout {
	layout := n.layout
	switch {
	case n.intervals != nil:
		layout.Windows = n.intervals.windows
	case n.table != nil:
		layout.Windows = n.table.Windows
	}
	return layout
}

// Narrowed returns a copy of the instance with the network's windows as releases
// and deadlines. If the optimum is below the cutoff, the copy has the same optimum.
func (n *Network) Narrowed() *model.Instance {
	inst := *n.inst
	inst.Jobs = slices.Clone(inst.Jobs)
	for j, window := range n.narrowedLayout().Windows {
		switch job := &inst.Jobs[j]; {
		case job.Processing == 0:
		case window.Last < window.First:
			job.Deadline = model.Some(0)
		default:
			job.Release, job.Deadline = window.First-job.Processing, model.Some(window.Last)
		}
	}
	return &inst
}

// Refine doubles the number of intervals that the first form prices, and reports
// whether it could.
func (n *Network) Refine() bool {
	coarse := n.intervals
	if coarse == nil || coarse.width <= n.layout.Step || len(n.prices) > maxIntervals/2 {
		return false
	}
	n.intervals = newIntervals(n.problem, coarse.windows, 2*len(n.prices))
	prices := make([]float64, len(n.intervals.capacity))
	for k, price := range n.prices {
		from := n.layout.Origin + int64(k)*coarse.width
		n.intervals.occupy(prices, from, from+coarse.width, price*float64(n.intervals.width)/float64(coarse.width))
	}
	n.prices = prices
	return true
}

// maxIntervals keeps the dual optimiser's matrices small.
const maxIntervals = 600

// Expand turns the windows into a table of starts. If that would not fit in
// memory, it changes nothing and returns an error that gives the size; likewise
// the error of a context that ends first.
func (n *Network) Expand(ctx context.Context) error {
	inst, layout := n.affordable()
	table, err := starts.New(ctx, inst, layout, n.memory/3)
	if err != nil {
		return err
	}
	table.NoRepeat = true
	table.Tame(n.multipliers)
	n.table, n.intervals, n.prices = table, nil, nil
	return nil
}

// affordable leaves out the ends and rejections that alone cost as much as the
// cutoff. One prohibitive cost would otherwise coarsen the table's fixed point
// until no bound could close the gap.
func (n *Network) affordable() (*model.Instance, starts.Layout) {
	inst, layout := *n.inst, n.narrowedLayout()
	if n.curves == nil { // a caller's own costs may be negative
		return n.inst, layout
	}
	inst.Jobs, layout.Windows = slices.Clone(inst.Jobs), slices.Clone(layout.Windows)
	for j := range inst.Jobs {
		if inst.Jobs[j].RejectCost.Value >= n.cutoff {
			inst.Jobs[j].RejectCost = model.Optional{}
		}
		layout.Windows[j] = n.within(j, layout.Windows[j], n.cutoff-1)
	}
	return &inst, layout
}

// Pair returns the paired network of an expanded one, for the schedules cheaper
// than cutoff, or nil if it would have more than maxArcs arcs, would not fit in
// memory or ctx ends first. A cutoff below that of n is a guess that buys a smaller
// network. Even a failure may raise the bound of n.
func (n *Network) Pair(ctx context.Context, cutoff int64, maxArcs, threads int) *Network {
	n.fixTable()
	paired := &Network{problem: n.problem, memory: n.memory, cutoff: min(cutoff, n.cutoff), bound: n.bound, multipliers: slices.Clone(n.multipliers), relaxed: n.relaxed}
	if paired.Closed() {
		return paired
	}
	b := &pairer{problem: n.problem, table: n.table, slack: n.table.Threshold(paired.cutoff) - n.table.Total()}
	b.gang = newGang(min(threads, mostPairingHands))
	defer b.gang.disband()
	b.links = make([]links, b.gang.hands)
	maxArcs = min(maxArcs, int(min(n.memory/32, 1<<30)))
	rise, ok := b.label(ctx, int(min(n.memory/4/pairingBytes, 1<<30)), maxArcs)
	if !ok {
		return nil
	}
	paired.raise(n.table.Ceil(n.table.Total() + rise))
	if n.raise(paired.Bound()); paired.Closed() {
		return paired
	}
	if !b.addArcs(ctx, maxArcs) {
		return nil
	}
	paired.graph, paired.duals, paired.spans = b.graph, n.table.Duals.Clone(), make([]span, n.n+1)
	paired.measureSpans()
	w := borrowWorkspace()
	defer w.giveBack()
	paired.fix(&paired.graph, w)
	if !paired.Closed() && paired.WorkBytes() > n.memory/3 {
		return nil
	}
	return paired
}

func (n *Network) fixTable() {
	n.table.Fix(n.multipliers, n.cutoff)
	n.raise(n.table.Bound())
}

// A workspace holds the buffers that only one call needs, so that the many
// networks of a search tree do not.
type workspace struct {
	back, ahead []int64
	number      []int32
	sketch      sketch
	point       []float64 // the multipliers last evaluated
	paths       pathLog
	sweeper     sweeper
}

var workspaces = sync.Pool{New: func() any { return &workspace{} }}

func borrowWorkspace() *workspace {
	w, _ := workspaces.Get().(*workspace)
	return w
}

func (w *workspace) giveBack() {
	w.sweeper.problem, w.sweeper.graph, w.sweeper.duals = nil, nil, nil
	workspaces.Put(w)
}
