package shopnet

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/takt-solver/takt/relax/dual"
)

// An Effort says how long [Network.Tighten] works. The zero Effort runs until the dual converges or the network closes.
type Effort struct {
	// MaxIterations of zero sets no limit.
	MaxIterations int
	// Patience, if positive, ends the work once that many iterations have closed
	// less than the share Gain of the gap to the cutoff.
	Patience int
	Gain     float64
	// Threads share the classes of the first form.
	Threads int
	// Observe, if set, is called after each iteration. It may call the network's Bound and Cut.
	Observe func()
}

// A visit is a start on the path from some source.
type visit struct{ lane, slot, source int32 }

// A solution holds a path from each source.
type solution struct {
	visits    []visit
	setupCost float64
	// rejected lists the jobs that the subproblem left out, whatever the paths do.
	rejected []int32
	weight   float64 // in the relaxed solution
}

// Fixing costs about three evaluations, so it waits for so many and for the gap to shrink to that share.
const (
	fixingPause  = 15
	fixingShrink = 0.8
)

// Tighten maximises the dual by the bundle method and, whenever the gap has shrunk,
// deletes by reduced-cost fixing what cannot beat the cutoff. It returns the iterations.
func (n *Network) Tighten(ctx context.Context, effort Effort) int {
	if n.Closed() {
		return 0
	}
	w := borrowWorkspace()
	defer w.giveBack()
	if n.table != nil {
		n.table.threads = effort.Threads
	}
	var history []float64
	lastFix, fixedGap := -fixingPause, n.Gap()
	if n.support == nil || n.stale {
		fixedGap = math.Inf(1)
	}
	iterations := n.maximise(ctx, w, effort.MaxIterations, func(iteration int, value float64) bool {
		if effort.Observe != nil {
			effort.Observe()
		}
		gap := float64(n.cutoff) - value
		if iteration >= lastFix+fixingPause && gap < fixingShrink*fixedGap {
			n.fix(w)
			lastFix, fixedGap = iteration, gap
		}
		history = append(history, value)
		past := len(history) - 1 - effort.Patience
		return effort.Patience == 0 || past < 0 || value-history[past] >= effort.Gain*min(gap, 1+math.Abs(value))
	})
	n.fix(w)
	return iterations
}

// Fix deletes what the multipliers rule out under the present cutoff.
func (n *Network) Fix() {
	w := borrowWorkspace()
	defer w.giveBack()
	w.ramps.build(n)
	n.fix(w)
}

// maximise keeps the best multipliers and their relaxed solution.
func (n *Network) maximise(ctx context.Context, w *workspace, maxIterations int, goOn func(iteration int, value float64) bool) int {
	w.ramps.build(n)
	n.blockDeadStarts(w)
	w.visits, w.evaluations = w.visits[:0], w.evaluations[:0]
	p := dual.Problem{Start: slices.Clone(n.multipliers), Target: n.target()}
	p.Evaluate = func(multipliers, subgradient []float64) float64 { return n.evaluate(w, multipliers, subgradient) }
	if len(n.rows) > 0 && n.pool == nil {
		p.Lower = slices.Concat(slices.Repeat([]float64{math.Inf(-1)}, n.n), make([]float64, len(n.rows)))
	}
	p.Scale, p.Valleys = n.conditioning()
	for _, s := range n.support {
		if !n.stale && n.holds(&s) {
			w.evaluations, p.Known = append(w.evaluations, s), append(p.Known, n.plane(w, &s))
		}
	}
	result := dual.Maximise(ctx, p, dual.Settings{Optimiser: dual.Bundle{}, MaxIterations: maxIterations, Observe: func(iteration int, value float64, improved bool) bool {
		if improved {
			copy(n.multipliers, w.point)
			for i, mu := range n.multipliers[n.n:] {
				n.multipliers[n.n+i] = max(0, mu)
			}
			n.value = value
		}
		return !n.Closed() && goOn(iteration, value) && !n.Closed()
	}})
	if len(result.Mix) == 0 {
		result.Mix = []dual.Share{{Solution: len(w.evaluations) - 1, Weight: 1}}
	}
	n.support, n.stale = make([]solution, 0, len(result.Mix)), false
	for _, share := range result.Mix {
		if share.Solution >= 0 && share.Solution < len(w.evaluations) {
			s := w.evaluations[share.Solution]
			s.visits, s.weight = slices.Clone(s.visits), share.Weight
			n.support = append(n.support, s)
		}
	}
	return result.Iterations
}

// target returns the estimate of the dual's maximum that scales the first steps.
func (n *Network) target() float64 {
	if n.Cutoff() != n.cutoff {
		return math.Inf(1)
	}
	return float64(n.cutoff)
}

// blockDeadStarts prices out the starts that a graph still has but the lanes have lost.
func (n *Network) blockDeadStarts(w *workspace) {
	if n.graph != nil {
		n.beginPricing(w, n.multipliers)
		fill(w.price[1:], math.Inf(1))
	}
}

// label prices the starts, finds the shortest paths and returns the dual's value.
func (n *Network) label(w *workspace, multipliers []float64) (value float64) {
	value = n.beginPricing(w, multipliers)
	if n.graph != nil {
		n.priceLanes(w, span{0, int32(len(n.lanes))})
		n.graph.labelBack(w)
	} else {
		n.table.label(n, w)
	}
	for s := range n.sources {
		value += float64(len(n.sources[s].machines)) * w.sourceValues[s]
	}
	n.raise(value, multipliers)
	return value
}

func (n *Network) evaluate(w *workspace, multipliers, subgradient []float64) float64 {
	value := n.label(w, multipliers)
	if math.IsInf(value, 1) {
		return value
	}
	var s solution
	first := len(w.visits)
	for i := range n.sources {
		var setupCost float64
		if n.graph != nil {
			setupCost = n.graph.trace(n, w, i)
		} else {
			setupCost = n.table.trace(n, w, i)
		}
		s.setupCost += float64(len(n.sources[i].machines)) * setupCost
	}
	for j, leave := range n.leave {
		if leave < multipliers[j] {
			s.rejected = append(s.rejected, int32(j))
		}
	}
	s.visits = w.visits[first:]
	w.evaluations = append(w.evaluations, s)
	n.slope(w, &s, subgradient)
	for i, mu := range multipliers[n.n:] {
		if mu < 0 {
			subgradient[n.n+i] += n.rows[i].limit
		}
	}
	return value
}

// slope sets the subgradient: by how much a solution misses each relaxed row.
func (n *Network) slope(w *workspace, s *solution, subgradient []float64) {
	fill(subgradient[:n.n], 1)
	for i := range n.rows {
		subgradient[n.n+i] = -n.rows[i].limit
	}
	for _, j := range s.rejected {
		subgradient[j]--
	}
	for _, v := range s.visits {
		machines := float64(len(n.sources[v.source].machines))
		if subgradient[n.lanes[v.lane].job] -= machines; len(n.rows) > 0 {
			n.activate(w, v, machines, subgradient[n.n:])
		}
	}
}

// holds reports whether the network still has the starts of a solution, and forbids none of its cycles.
func (n *Network) holds(s *solution) bool {
	for _, v := range s.visits {
		if i := n.firstFrom(v.lane, v.slot); i >= n.live[v.lane].hi || n.starts.slot[i] != v.slot || math.IsInf(n.starts.cost[i], 1) {
			return false
		}
	}
	return !slices.ContainsFunc(s.rejected, func(j int32) bool { return n.compulsory(int(j)) }) && n.memory.allow(n.layout, s.visits)
}

func (n *Network) plane(w *workspace, s *solution) dual.Plane {
	plane := dual.Plane{Value: s.setupCost, Slope: make([]float64, len(n.multipliers))}
	n.slope(w, s, plane.Slope)
	for _, v := range s.visits {
		a := &n.lanes[v.lane]
		plane.Value += float64(len(n.sources[v.source].machines)) * float64(n.Cost(int(a.job), n.end(a, v.slot)))
	}
	for _, j := range s.rejected {
		plane.Value += n.leave[j]
	}
	for i, multiplier := range n.multipliers {
		plane.Value += multiplier * plane.Slope[i]
	}
	return plane
}

// conditioning returns the scale and the valleys of [dual.Problem]. To make all time
// before some moment dearer, each job there needs its λ raised in proportion to its
// length. Any path fills that time with about as much work, so the dual barely
// notices, and an optimiser would take long to learn that direction by itself.
func (n *Network) conditioning() (scale []float64, valleys [][]float64) {
	lengths, ends, mean := make([]float64, n.n), make([]float64, n.n), 0.0
	for j, placements := range n.placements() {
		var weight float64
		for _, p := range placements {
			weight, lengths[j], ends[j] = weight+p.weight, lengths[j]+p.weight*float64(int64(n.lanes[p.lane].length)*n.step), ends[j]+p.weight*float64(p.end)
		}
		if lengths[j], ends[j] = max(1, lengths[j]/weight), ends[j]/weight; weight == 0 {
			lengths[j], ends[j] = n.meanLength(j), float64(n.horizon)
		}
		mean += lengths[j] / float64(n.n)
	}
	scale = slices.Repeat([]float64{1}, len(n.multipliers))
	for j, length := range lengths {
		scale[j] = math.Sqrt(math.Sqrt(length / mean))
	}
	moments := slices.Compact(slices.Sorted(slices.Values(ends)))
	for k := len(moments) - 1; k >= 0; k -= max(4, n.n/40) {
		valley := make([]float64, len(scale))
		for j, length := range lengths {
			valley[j] = max(0, min(length, moments[k]-ends[j]+length)) / mean
		}
		for i := 0; i < len(n.rows) && n.pool != nil; i++ {
			from, to := n.poolStretch(i)
			valley[n.n+i] = max(0, min(moments[k], float64(to))-float64(from)) / mean
		}
		valleys = append(valleys, valley)
	}
	return scale, valleys
}

// settle labels the network under its own multipliers, and returns the slack: the
// greatest reduced cost that a schedule below the cutoff can have. A λ above its
// job's cost of rejection is first lowered to that, which cannot lower the dual.
func (n *Network) settle(w *workspace) (slack float64) {
	for j, leave := range n.leave {
		n.multipliers[j] = min(n.multipliers[j], leave)
	}
	n.blockDeadStarts(w)
	n.value = n.label(w, n.multipliers)
	return n.threshold(n.cutoff) - n.value
}

func (n *Network) fix(w *workspace) {
	if n.Closed() {
		return
	}
	n.propagate()
	slack := n.settle(w)
	if n.Closed() {
		return
	}
	if n.graph != nil {
		n.fixGraph(w, slack)
	} else {
		n.table.fix(n, w, slack)
	}
	for j, leave := range n.leave {
		if leave-n.multipliers[j] > slack {
			n.leave[j] = math.Inf(1)
		}
		if n.compulsory(j) && !slices.ContainsFunc(n.lanesOf[j], func(lane int32) bool { return !n.live[lane].empty() }) {
			n.bound = n.cutoff
		}
	}
}

// A placement is a start with its share in the relaxed solution.
type placement struct {
	lane       int32
	start, end int64
	weight     float64
}

// placements returns the relaxed solution by job, in order of end.
func (n *Network) placements() [][]placement {
	byJob := make([][]placement, n.n)
	for _, s := range n.support {
		for i := 0; i < len(s.visits) && s.weight > 1e-4; i++ {
			v := s.visits[i]
			a := &n.lanes[v.lane]
			weight := s.weight * float64(len(n.sources[v.source].machines))
			byJob[a.job] = append(byJob[a.job], placement{v.lane, n.classes[a.class].clock[v.slot], n.end(a, v.slot), weight})
		}
	}
	for j, all := range byJob {
		slices.SortFunc(all, func(a, b placement) int { return cmp.Or(cmp.Compare(a.end, b.end), cmp.Compare(a.lane, b.lane)) })
		byJob[j] = all[:0]
		for _, p := range all {
			if last := len(byJob[j]) - 1; last >= 0 && byJob[j][last].end == p.end && byJob[j][last].lane == p.lane {
				byJob[j][last].weight += p.weight
			} else {
				byJob[j] = append(byJob[j], p)
			}
		}
	}
	return byJob
}

// Guide returns each job's mean start in the relaxed solution, and the machine that has most of it or -1.
func (n *Network) Guide() (machines []int, starts []float64) {
	machines, starts = slices.Repeat([]int{-1}, n.n), make([]float64, n.n)
	shares := make([]float64, len(n.classes))
	for j, placements := range n.placements() {
		var weight float64
		clear(shares)
		for _, p := range placements {
			weight, starts[j] = weight+p.weight, starts[j]+p.weight*float64(p.start)
			shares[n.lanes[p.lane].class] += p.weight
		}
		if starts[j] /= weight; weight == 0 {
			starts[j] = float64(n.horizon)
		} else if c := slices.Index(shares, slices.Max(shares)); c < len(n.Classes) && len(n.Classes[c]) == 1 {
			machines[j] = n.Classes[c][0]
		}
	}
	return machines, starts
}
