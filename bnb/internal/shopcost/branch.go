package shopcost

import (
	"cmp"
	"math"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/shopnet"
	"github.com/takt-solver/takt/model"
)

type node = search.Node[*shopnet.Network]

// workPerGraphByte is what a thread needs to work on a graph, for each byte of it.
const workPerGraphByte = 4

// branch runs the branch-and-bound below a network.
func (s *solver) branch(net *shopnet.Network) {
	run, jobs := s.run, len(s.run.Problem.Jobs)
	threads := int(max(1, min(int64(run.Threads), budget.NetworkWorkers.Of(run.Memory)/(workPerGraphByte*net.Bytes()))))
	costs := [2]*search.PseudoCosts{search.NewPseudoCosts(jobs), search.NewPseudoCosts(jobs)}
	spaces := make([]search.Space[*shopnet.Network], threads)
	for i := range spaces {
		own := *s
		own.heuristic, own.threads, own.rivals = newHeuristic(run, i+1, s.tuning.LocalSearch), 1, threads
		spaces[i] = &brancher{solver: &own, pseudoCosts: costs, boost: 1}
	}
	open := budget.NetworkOpenList.Of(run.Memory)
	options := search.Options{BestFirst: true, Memory: open, Ceiling: open + budget.NetworkDives.Of(run.Memory), Limit: model.Some(net.Cutoff())}
	search.Explore(run, node{State: net, Bound: net.Bound()}, options, spaces...)
}

// A brancher is one thread's [search.Space]. It branches on a job's time window or its class
// of machines, chosen by strong branching among the candidates that pseudo-costs put first.
type brancher struct {
	*solver
	// pseudoCosts holds those of branching in time, and by class.
	pseudoCosts [2]*search.PseudoCosts
	// unrefined counts the nodes since the last refinement, and refinementPause how many there are to be.
	unrefined, refinementPause int
	// boost multiplies the work of its beams and local search. It grows for as long as branching gains next to nothing.
	boost float64
}

func (b *brancher) Release(*shopnet.Network) {}

func (b *brancher) Bytes(net *shopnet.Network) int64 { return net.Bytes() }

func (b *brancher) Expand(parent node, children []node) []node {
	net, tuning := parent.State, b.tuning
	b.run.AddNodes(1)
	b.tightenAndSeparate(net, tuning.NodeDual, tuning.NodeRounds, false)
	b.refineWhileItPays(net)
	b.beamSearch(net, b.boost*tuning.NodeBeams)
	b.heuristic.follow(net, b.boost*workPerNodeArc*net.Size())
	if b.settled(net) {
		return children
	}
	candidates := net.Candidates()
	if len(candidates) == 0 {
		b.closeLeaf(net)
		return children
	}
	b.enter(Branching)
	for _, child := range b.strongBranch(net, candidates) {
		if child.Fix(); !child.Closed() {
			children = append(children, node{State: child, Bound: child.Bound()})
		}
	}
	return children
}

// refineWhileItPays leaves out ever more nodes for as long as refinement gains little.
func (b *brancher) refineWhileItPays(net *shopnet.Network) {
	if b.unrefined++; b.unrefined <= b.refinementPause || b.settled(net) {
		return
	}
	b.unrefined, b.refinementPause = 0, min(2*b.refinementPause+1, longestRefinementPause)
	for range b.tuning.NodeRefinements {
		if b.refine(net, b.tuning.NodeDual, 0, false) < b.tuning.RefinementGain {
			return
		}
		b.refinementPause = 0
	}
}

// longestRefinementPause is in nodes.
const longestRefinementPause = 15

// closeLeaf settles a node at which every job has its start, so that there are few states.
func (b *brancher) closeLeaf(net *shopnet.Network) {
	b.enter(LeafBeam)
	if b.exhaust(net); b.settled(net) {
		return
	}
	if b.run.Context().Err() == nil {
		b.run.Explain("the memory limit is too low to finish the search")
	}
	b.run.Stop()
}

// leastGain is the share of the gap that a side counts as gaining at the least, so
// that the product rule still tells candidates apart by their other side.
const leastGain = 1e-3

// strongBranch returns the sides with the best score by the product rule: √(Δ₀·Δ₁), where Δ is a side's gain over the dual's value.
func (b *brancher) strongBranch(net *shopnet.Network, candidates []shopnet.Candidate) (best [2]*shopnet.Network) {
	tuning, value, gap := b.tuning, net.Value(), max(1, net.Gap())
	least, share := leastGain*min(gap, 1+math.Abs(value)), 0.0
	for i, candidate := range b.mostPromising(candidates) {
		var sides [2]*shopnet.Network
		var gains [2]float64
		for side := range sides {
			sides[side] = net.Side(candidate, side)
			gains[side] = max(least, sides[side].Probe(b.run.Context(), tuning.ProbeIterations)-value)
		}
		score := math.Sqrt(gains[0] * gains[1])
		b.pseudoCosts[container.Count(candidate.ByClass)].Record(candidate.Job, score, distance(candidate))
		if i == 0 || score/gap > share {
			best, share = sides, score/gap
		}
		if (sides[0].Closed() && sides[1].Closed()) || (i+1 >= tuning.FewestProbes && float64(i+1)*share >= tuning.EnoughGain) || b.run.Done() {
			break
		}
	}
	if share < tuning.FutileGain {
		b.boost = min(mostBoost, 2*b.boost)
	} else {
		b.boost = max(1, b.boost/4)
	}
	return best
}

// mostBoost keeps a node to some seconds.
const mostBoost = 32

func distance(c shopnet.Candidate) float64 { return math.Sqrt(c.Moves[0] * c.Moves[1]) }

// mostPromising ranks each kind by its pseudo-costs, and lets the best two of each go first.
func (b *brancher) mostPromising(candidates []shopnet.Candidate) []shopnet.Candidate {
	const guaranteed = 2
	type ranked struct {
		shopnet.Candidate
		promise float64
		first   bool
	}
	all := make([]ranked, len(candidates))
	for i, c := range candidates {
		all[i] = ranked{Candidate: c, promise: b.pseudoCosts[container.Count(c.ByClass)].Rate(c.Job) * distance(c)}
	}
	slices.SortStableFunc(all, func(a, b ranked) int { return cmp.Compare(b.promise, a.promise) })
	var counts [2]int
	for i := range all {
		kind := container.Count(all[i].ByClass)
		counts[kind]++
		all[i].first = counts[kind] <= guaranteed
	}
	slices.SortStableFunc(all, func(a, b ranked) int { return container.Count(b.first) - container.Count(a.first) })
	candidates = candidates[:0]
	for _, c := range all[:min(len(all), b.tuning.MostProbes)] {
		candidates = append(candidates, c.Candidate)
	}
	return candidates
}
