package sumcost

import (
	"errors"
	"math"
	"sync/atomic"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/timing"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/timeindexed"
)

// ContinuousNetwork is the phase that takes the place of the starts and arcs where times are fine.
const ContinuousNetwork Phase = "the network in continuous time"

// ContinuousTuning is the part of [Tuning] for fine times.
type ContinuousTuning struct {
	// The network in continuous time takes up to MaxJobs jobs whose mean length is at least LeastLength steps of time.
	LeastLength int64
	MaxJobs     int
	// More jobs get prices that run linearly, from a mean length of RampsLength and RampsSize starts in their windows.
	RampsLength int64
	RampsSize   float64
	// How long the dual is solved: at the root, at a node, on a side that strong branching probes,
	// and on each set of knots of the ramps.
	RootDual, NodeDual, ProbeDual, RampsDual timeindexed.DualOptions
	// Probes is how many candidates it tries.
	Probes int
	// A beam widens while its states are fewer than RootStates or NodeStates times the share of the gap that it closed.
	RootStates, NodeStates float64
	// It also widens while it has less than a state for every StepsPerState steps of the dual.
	StepsPerState float64
	// DualWidth is that of the beams that run within the root's dual; zero means none.
	DualWidth int
}

// workPerFinePair is the work of local search, for each pair of jobs, after each dual at the root.
const workPerFinePair = 1000

func defaultContinuousTuning() ContinuousTuning {
	return ContinuousTuning{
		LeastLength: 400, MaxJobs: 300, RampsLength: 200, RampsSize: 100e6,
		RootDual:  timeindexed.DualOptions{Patience: 30, Gain: 0.03},
		NodeDual:  timeindexed.DualOptions{Patience: 20, Gain: 0.03},
		ProbeDual: timeindexed.DualOptions{MaxIterations: 15},
		RampsDual: timeindexed.DualOptions{Patience: 150, Gain: 0.02},
		Probes:    3,

		RootStates: 1e6, NodeStates: 1e5, StepsPerState: 100, DualWidth: 64,
	}
}

type continuousNode = search.Node[*timeindexed.Continuous]

// searchContinuous takes the place of the starts and arcs where times are fine. It
// returns before the run is done only if the problem is not for it, or memory is short.
func (s *solver) searchContinuous(intervals *timeindexed.Intervals) {
	p, tuning := s.run.Problem, &s.tuning.Continuous
	n := len(p.Jobs)
	if !p.Has(timeindexed.ContinuousNeeds) || n > tuning.MaxJobs || p.Work/p.Step/int64(n) < tuning.LeastLength {
		return
	}
	s.roundAndImprove(intervals, s.background.leftToLead(workPerFinePair*float64(n*n)))
	s.solveRootDual(intervals, fixOnly)
	root := timeindexed.NewContinuous(s.run.Context(), intervals)
	if root == nil || s.run.Done() {
		return
	}
	s.enter(ContinuousNetwork)
	s.widenContinuousBeam(root)
	if s.report(root); !s.run.Done() && !root.OutOfMemory() {
		s.branchContinuous(root)
	}
}

// widenContinuousBeam alternates between the dual and ever wider beams, while they pay or take less time than it.
func (s *solver) widenContinuousBeam(root *timeindexed.Continuous) {
	tuning, n := &s.tuning.Continuous, len(s.run.Instance.Jobs)
	// A better cutoff lets fixing shrink the network, so a narrow beam runs whenever the dual has halved the gap.
	lastGap := root.Cutoff() - root.Bound()
	step := func() {
		if s.report(root); tuning.DualWidth > 0 && root.Cutoff()-root.Bound() < lastGap/2 {
			s.searchSequences(root, tuning.DualWidth)
			lastGap = root.Cutoff() - root.Bound()
		}
	}
	for width, converged := s.tuning.FirstWidth, false; !root.Closed() && !s.run.Done(); width *= widening {
		if !converged || s.run.Cutoff() < root.Cutoff() {
			converged = s.solveDual(root, tuning.RootDual, step).Converged
			s.roundAndImprove(root, s.background.leftToLead(workPerFinePair*float64(n*n)))
		}
		gap := root.Cutoff() - root.Bound()
		result := s.searchSequences(root, width)
		s.report(root)
		gain := 1 - float64(root.Cutoff()-root.Bound())/float64(max(1, gap))
		worthStates := max(root.Work()/tuning.StepsPerState, tuning.RootStates*gain)
		if result.MemoryLimited || (width > s.tuning.TwoWayWidth && float64(result.States) >= worthStates) {
			return
		}
	}
}

func (s *solver) branchContinuous(root *timeindexed.Continuous) {
	s.background.stop()
	defer s.background.start()
	root.ShareMemory(s.run.Threads)
	shared := &continuousTree{pseudoCosts: newPseudoCosts(len(s.run.Instance.Jobs))}
	spaces := make([]search.Space[*timeindexed.Continuous], s.run.Threads)
	for i := range spaces {
		spaces[i] = &continuousBrancher{newSolver(s.run, &Options{Tuning: *s.tuning, Observe: s.observe}, i+1), shared}
	}
	openList := budget.NetworkOpenList.Of(s.run.Memory)
	options := search.Options{BestFirst: true, Memory: openList, Ceiling: openList + budget.NetworkDives.Of(s.run.Memory), Interrupt: shared.outOfMemory.Load}
	search.Explore(s.run, continuousNode{State: root, Bound: root.Bound()}, options, spaces...)
}

// searchSequences offers what a beam search finds, and lets local search polish it.
func (s *solver) searchSequences(network *timeindexed.Continuous, width int) timeindexed.BeamResult {
	cutoff := s.run.Cutoff() // read once: another thread may lower it
	network.SetCutoff(cutoff)
	result := network.BeamSearch(s.run.Context(), width, cutoff)
	s.run.AddNodes(result.States)
	if result.Sequences == nil {
		return result.BeamResult
	}
	schedule := timing.New(s.run.Problem).Schedule(result.Sequences)
	if improved := schedule != nil && s.run.Offer(schedule); s.run.Cutoff() > network.Cutoff() {
		s.run.Fail(errors.New("internal error: the sequences of a beam search cost more than it found"))
	} else if improved && !network.Closed() {
		s.heuristic.polish(result.States, 1)
	}
	return result.BeamResult
}

// A continuousBrancher is a [brancher] in continuous time.
type continuousBrancher struct {
	*solver
	*continuousTree
}

// A continuousTree is what their threads share.
type continuousTree struct {
	pseudoCosts *pseudoCosts
	outOfMemory atomic.Bool
}

func (b *continuousBrancher) Release(*timeindexed.Continuous) {}

func (b *continuousBrancher) Bytes(network *timeindexed.Continuous) int64 { return network.Bytes() }

func (b *continuousBrancher) Expand(parent continuousNode, children []continuousNode) []continuousNode {
	network, tuning := parent.State, &b.tuning.Continuous
	b.run.AddNodes(1)
	work := network.Work()
	value := b.solveDual(network, tuning.NodeDual, nil).Value
	worthStates := (network.Work() - work) / tuning.StepsPerState
	for width := b.tuning.NodeWidth; !network.Closed() && !b.run.Done(); width *= widening {
		gap := float64(network.Cutoff()) - value
		result := b.searchSequences(network, width)
		gain := (float64(result.Bound) - value) / gap
		pays := gain >= b.tuning.NodeGain && float64(result.States) <= tuning.NodeStates*gain
		if result.MemoryLimited || (!pays && float64(result.States) >= worthStates) {
			break
		}
	}
	if network.Closed() || b.run.Done() {
		return children
	}
	if network.OutOfMemory() {
		b.outOfMemory.Store(true)
		return append(children, parent)
	}
	candidates := network.Candidates()
	if len(candidates) == 0 {
		b.enter(LeafBeam)
		if b.searchSequences(network, math.MaxInt32); !network.Closed() {
			b.giveUp()
		}
		return children
	}
	b.enter(Branching)
	for _, child := range b.strongBranch(network, candidates, value) {
		if !child.Closed() {
			children = append(children, continuousNode{State: child, Bound: child.Bound()})
		}
	}
	return children
}

// strongBranch returns the children of the best candidate, by the product rule.
func (b *continuousBrancher) strongBranch(network *timeindexed.Continuous, candidates []timeindexed.Candidate, value float64) (best [2]*timeindexed.Continuous) {
	tuning, gap := &b.tuning.Continuous, max(1, float64(network.Cutoff())-value)
	b.pseudoCosts.sort(candidates)
	var bestScore float64
	for _, candidate := range candidates[:min(len(candidates), tuning.Probes)] {
		var children [2]*timeindexed.Continuous
		score := 1.0
		for side := range children {
			children[side] = network.Child(candidate, timeindexed.Side(side))
			gain := b.solveDual(children[side], tuning.ProbeDual, nil).Value - value
			if children[side].Closed() {
				gain = gap
			}
			score *= math.Sqrt(max(leastGain*gap, min(gain, gap)))
		}
		b.pseudoCosts.record(candidate, score)
		if best[0] == nil || score > bestScore {
			best, bestScore = children, score
		}
		if children[0].Closed() || children[1].Closed() {
			return children
		}
	}
	return best
}
