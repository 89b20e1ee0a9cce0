package sumcost

import (
	"math"
	"sync/atomic"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/timeindexed"
)

type node = search.Node[*timeindexed.Arcs]

// A tree is what the threads of one branch-and-bound share.
type tree struct {
	threads     int
	direction   timeindexed.Direction
	pseudoCosts *pseudoCosts
	plateaus    plateauPace
	stall       stall
	busy        atomic.Int64 // the threads that have a node
}

// threadsPerNode counts a node's own thread and its share of those that have none, as in a narrow tree.
func (t *tree) threadsPerNode() int { return t.threads / int(t.busy.Load()) }

// A brancher is one thread's [search.Space]. It branches on a job's time window, which it
// chooses by strong branching among the candidates that pseudo-costs put first.
type brancher struct {
	*solver
	tree *tree
}

func (b *brancher) Release(*timeindexed.Arcs) {}

func (b *brancher) Bytes(arcs *timeindexed.Arcs) int64 { return arcs.Bytes() }

func (b *brancher) Expand(parent node, children []node) []node {
	arcs := parent.State
	b.run.AddNodes(1)
	b.tree.busy.Add(1)
	defer b.tree.busy.Add(-1)
	value := b.solveDual(arcs, b.tuning.NodeDual, nil).Value
	b.widenNodeBeam(arcs, value)
	b.roundAndImprove(arcs, int64(workPerNodeArc*arcs.Size()))
	arcs.SetCutoff(b.run.Cutoff())
	if arcs.Closed() || b.run.Done() {
		return children
	}
	candidates := arcs.Candidates()
	if len(candidates) == 0 {
		b.closeLeaf(arcs)
		return children
	}
	probe, share := b.strongBranch(arcs, candidates, value)
	if share < b.tuning.PlateauShare {
		b.tree.stall.count(b.run.Bound())
		b.searchPlateau(arcs)
		if arcs.Closed() {
			return children
		}
	}
	b.enter(Branching)
	for _, child := range probe.Branch(b.tree.threadsPerNode()) {
		if !child.Closed() {
			children = append(children, node{State: child, Bound: child.Bound()})
		}
	}
	return children
}

// widenNodeBeam runs beam searches for as long as they close most of the gap above the dual's value.
func (b *brancher) widenNodeBeam(arcs *timeindexed.Arcs, value float64) {
	tuning, stages := b.tuning, len(b.run.Instance.Jobs)
	for width := tuning.NodeWidth + int(arcs.Size())/(tuning.NodeArcsPerState*stages); !arcs.Closed() && !b.run.Done(); width *= widening {
		gap := float64(arcs.Cutoff()) - value
		b.threads = b.tree.threadsPerNode()
		result := b.beamSearch(arcs, b.tree.direction, width)
		if result.Schedule != nil {
			b.solveDual(arcs, fixOnly, nil)
		}
		gain := (float64(result.Bound) - value) / gap
		pays := gain >= tuning.NodeGain && float64(result.States) <= tuning.NodeStates*gain
		if result.MemoryLimited || !pays {
			return
		}
	}
}

// closeLeaf settles a node at which every job has its end, so that there are few states.
func (b *brancher) closeLeaf(arcs *timeindexed.Arcs) {
	b.enter(LeafBeam)
	b.beamSearch(arcs, timeindexed.Forward, math.MaxInt32)
	if !arcs.Closed() {
		b.giveUp()
	}
}

// giveUp ends the run at a node that can be neither closed nor divided.
func (s *solver) giveUp() {
	if s.run.Context().Err() == nil {
		s.run.Explain("the memory limit is too low to finish the search")
	}
	s.run.Stop()
}

// leastGain is the share of the gap that a side counts as gaining at the least, so
// that the product rule still tells candidates apart by their other side.
const leastGain = 1e-3

// strongBranch returns the probe with the best score, by the product rule: √(Δearly·Δlate),
// where Δ is a side's gain over the dual's value. It returns that score as a share of the gap.
func (b *brancher) strongBranch(arcs *timeindexed.Arcs, candidates []timeindexed.Candidate, value float64) (best timeindexed.Probe, share float64) {
	b.enter(StrongBranch)
	tuning, costs := b.tuning, b.tree.pseudoCosts
	costs.sort(candidates)
	candidates = candidates[:min(len(candidates), tuning.MostProbes)]
	gap, probes := max(1, float64(arcs.Cutoff())-value), 0
	least := leastGain * min(gap, 1+math.Abs(value))
	for probe := range arcs.StrongBranch(b.run.Context(), candidates, tuning.ProbeIterations, b.tree.threadsPerNode) {
		early, late := max(probe.Values[timeindexed.Early]-value, least), max(probe.Values[timeindexed.Late]-value, least)
		score := math.Sqrt(early * late)
		costs.record(probe.Candidate, score)
		if probes == 0 || score/gap > share {
			best, share = probe, score/gap
		}
		probes++
		if min(early, late) >= gap || (probes >= tuning.FewestProbes && float64(probes)*share >= tuning.EnoughGain) {
			break
		}
	}
	return best, share
}
