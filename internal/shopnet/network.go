// Package shopnet is the time-indexed Lagrangian relaxation of a shop, as something
// to search with. Each machine is a path through the starts of jobs, in its own
// working time. Multipliers λ price "each job once", and multipliers μ ≥ 0 the rows
// of precedence and resources that the relaxed solution has been seen to break:
//
//	L(λ, μ) = Σ_j λ_j − Σ_r μ_r·b_r + Σ_machines (shortest path under c_jt − λ_j + Σ_r μ_r·a_rjt)
//
// A [Network] stands for the schedules cheaper than its cutoff. It has two forms:
//
//  1. From [New], a table over time and family, whose paths may repeat jobs.
//  2. From [Network.Pair], a graph with arcs from job to job, without the pairs that
//     are better swapped (Tanaka and Araki 2013). [Network.Refine] then makes its
//     paths remember recent jobs (ng-paths; Baldacci, Mingozzi and Roberti 2011).
//
// Only building the forms and the beam searches know the features of a shop. The
// dual, reduced-cost fixing and branching see starts, arcs and rows.
//
// Every dominance rule here spares the canonical optima: among the optimal
// schedules, those of least Σ v_j·C_j for fixed weights v_j > 0. A rule deletes only
// what some change makes cheaper, or no dearer and better by that second objective.
// So a bound holds for the optimum, and among the sides of a branching, for one
// that has a canonical optimum.
package shopnet

import (
	"math"
	"slices"
	"sort"
	"sync"

	"github.com/takt-solver/takt/internal/safe"
	"github.com/takt-solver/takt/model"
)

// A Network is used by one goroutine at a time.
type Network struct {
	*layout
	cutoff, bound int64
	// ceiling, if set, is a cutoff that stands for infinity: no schedule costs as much.
	ceiling model.Optional

	starts starts
	// live holds the starts that are left to each lane.
	live []span
	// leave is the cost of rejecting each job, or +Inf if it must run.
	leave []float64
	// Exactly one of the two forms is set.
	table *table
	graph *graph
	// memory says which jobs the paths of the graph remember.
	memory *neighbourhoods

	rows []row
	// multipliers holds λ and then μ.
	multipliers []float64
	// support is the last relaxed solution. It is replaced, never changed.
	support []solution
	// stale says that the support is of the form before, and so only a guide.
	stale bool
	// value is the dual's at the last fixing.
	value float64
}

// starts lists, lane after lane and by slot, where jobs may start. Number 0 is
// none, and has the price 0. A start that is ruled out may stay, at the cost +Inf.
type starts struct {
	slot []int32
	cost []float64
	lane []int32 // only in a graph
}

// Cut lowers the cutoff: only schedules cheaper than this are still of interest.
func (n *Network) Cut(cutoff int64) { n.cutoff = min(n.cutoff, cutoff) }

// Cutoff returns the least cost given to New or Cut, or found by a beam search.
func (n *Network) Cutoff() int64 {
	if n.ceiling == model.Some(n.cutoff) {
		return model.Infinity
	}
	return n.cutoff
}

// Bound returns the best lower bound so far, which is at most the cutoff.
func (n *Network) Bound() int64 {
	if n.Closed() {
		return n.Cutoff()
	}
	return n.bound
}

// Closed reports whether the bound has reached the cutoff.
func (n *Network) Closed() bool { return n.bound >= n.cutoff }

// Gap returns the distance from the dual's value to the cutoff.
func (n *Network) Gap() float64 { return max(0, float64(n.cutoff)-n.value) }

// Value returns the dual's value at the last fixing. It is not rounded safely.
func (n *Network) Value() float64 { return n.value }

// Size returns the steps that one evaluation of the bound takes.
func (n *Network) Size() float64 {
	if n.graph != nil {
		return float64(len(n.graph.next) + 2*len(n.graph.start))
	}
	var count float64
	for _, s := range n.live {
		count += float64(max(0, s.hi-s.lo))
	}
	return count + n.table.setupSteps(n)
}

// Bytes returns the memory that a network in the second form holds.
func (n *Network) Bytes() int64 {
	bytes := n.graph.bytes() + int64(16*len(n.starts.slot)+8*len(n.live)+16*len(n.multipliers)+rowBytes*len(n.rows))
	for i := range n.support {
		bytes += int64(16 * len(n.support[i].visits))
	}
	return bytes
}

// clone returns a copy that shares the starts and the form, which it must not change in place.
func (n *Network) clone() *Network {
	c := *n
	c.live, c.leave, c.multipliers = slices.Clone(n.live), slices.Clone(n.leave), slices.Clone(n.multipliers)
	return &c
}

func (n *Network) compulsory(j int) bool { return math.IsInf(n.leave[j], 1) }

// magnitude bounds the absolute values of the terms that make up the priced cost
// of a schedule below the cutoff. Only those need to be summed accurately: rounding
// is monotone, so a computed shortest path is no longer than any such path as computed.
func (n *Network) magnitude(multipliers []float64) float64 {
	sum := math.Abs(float64(n.cutoff)) + 2*n.costMagnitude
	for _, lambda := range multipliers[:n.n] {
		sum += 2 * math.Abs(lambda)
	}
	return sum + n.rowMagnitude(multipliers[n.n:])
}

// raise records a value of the dual, or the least priced cost of all that is left.
func (n *Network) raise(value float64, multipliers []float64) {
	n.bound = max(n.bound, n.safeBound(value, multipliers))
}

func (n *Network) safeBound(value float64, multipliers []float64) int64 {
	if value > float64(model.Infinity) {
		return model.Infinity
	}
	return safe.Ceil(value, n.magnitude(multipliers))
}

// threshold returns the greatest priced cost, as computed, that a schedule below the cutoff can have.
func (n *Network) threshold(cutoff int64) float64 {
	return float64(cutoff-1) + 1e-6 + 2e-11*n.magnitude(n.multipliers)
}

// firstFrom returns the first of a lane's live starts that is in the slot or later.
func (n *Network) firstFrom(lane, slot int32) int32 {
	live := n.live[lane]
	if live.empty() {
		return live.lo
	}
	if n.graph == nil { // the table leaves no slot out
		return live.lo + max(0, min(slot-n.starts.slot[live.lo], live.hi-live.lo))
	}
	i, _ := slices.BinarySearch(n.starts.slot[live.lo:live.hi], slot)
	return live.lo + int32(i)
}

// firstEndingAfter returns the first of a lane's live starts whose end is later than t.
func (n *Network) firstEndingAfter(lane int32, t int64) int32 {
	live, a := n.live[lane], &n.lanes[lane]
	return live.lo + int32(sort.Search(int(max(0, live.hi-live.lo)), func(i int) bool { return n.end(a, n.starts.slot[int(live.lo)+i]) > t }))
}

// A workspace holds the buffers that only one call needs, so that the many networks of a tree do not.
type workspace struct {
	price        []float64 // by start
	back, ahead  []float64 // by node
	number       []int32
	ramps        rampIndex
	labels       labels
	visits       []visit
	evaluations  []solution
	point        []float64 // the multipliers last evaluated
	layers       [2]layer
	trails       []trail
	reach        []uint64
	sourceValues []float64
}

var workspaces = sync.Pool{New: func() any { return &workspace{} }}

func borrowWorkspace() *workspace {
	w, _ := workspaces.Get().(*workspace)
	return w
}

func (w *workspace) giveBack() { workspaces.Put(w) }
