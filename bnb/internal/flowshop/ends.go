package flowshop

import (
	"math"

	"github.com/takt-solver/takt/bnb/internal/search"
)

// An end is the first or the last place among the open work of one side. The
// job that takes it has a known time there, and so a deadline on the other side.
type end struct {
	side int
	last bool
}

// A policy lists the ends at which a search may branch.
type policy []end

// All four ends give the smallest next step, but keeping to fewer brings the
// settled jobs into conflict sooner, and meets the same sets more often.
var (
	anyEnd   = policy{{sideA, true}, {sideB, true}, {sideA, false}, {sideB, false}}
	atStart  = policy{{sideB, true}, {sideA, false}}
	atFinish = policy{{sideA, true}, {sideB, false}}
	policies = [...]policy{anyEnd, atStart, atFinish, {{sideA, true}}, {{sideB, true}}, {{sideA, false}}, {{sideB, false}}}
)

// An endsSpace looks for a schedule within a target makespan. At each node it
// branches at the end that promises the smallest tree.
type endsSpace struct {
	*shop
	target int64
	policy policy
	half   *half           // nil unless the search is one of two
	table  *dominanceTable // nil above 64 jobs, or once it has proved idle
	// limit is the target with an allowance for rounding: a mean path above it refutes the target.
	limit float64
	// pause, if set, is called after each batch of nodes.
	pause func()

	mean         meanBound
	windows      windows
	trial, own   timeline
	moves, other []move
	spare        []*partial

	nodeCount
	dominated, missed, narrowed, bounded int64
}

type nodeCount struct{ nodes, uncapped int64 }

const nodeBatch = 64

// tableTrial is the number of misses after which a dominance table with few hits costs more than it saves.
const tableTrial = 1 << 17

// Each node has nodeIterations of the dual. The few near the root pass their weights to
// all, so they get rootIterations more, halved at each level. In a capped node the cap
// does nearly all the pruning.
const nodeIterations, rootIterations, savedByCap = 5, 200, 3

// rounding is the share of a target that covers the error of any floating-point sum here.
const rounding = 1e-11

func (s *shop) newEndsSpace(target int64, ends policy, seen *dominanceTable) *endsSpace {
	return &endsSpace{shop: s, target: target, policy: ends, table: seen, limit: float64(target) * (1 + rounding), mean: newMeanBound(len(s.jobs))}
}

// report hands the counts to the run.
func (s *endsSpace) report() {
	s.run.AddNodes(s.nodes % nodeBatch)
	s.run.AddPruned("shop-memory", s.dominated)
	s.run.AddPruned("shop-windows", s.narrowed)
	s.run.AddPruned("bound", s.bounded)
}

func (s *endsSpace) Release(m move) {
	if m.from.users.Add(-1) == 0 {
		s.spare = append(s.spare, m.from)
	}
}

func (*endsSpace) Bytes(move) int64 { return 40 }

func (s *endsSpace) Expand(node search.Node[move], children []search.Node[move]) []search.Node[move] {
	for _, m := range s.visit(node.State) {
		children = append(children, search.Node[move]{State: m, Bound: node.Bound})
	}
	return children
}

// visit makes a move and returns those worth making next, the most promising
// first. Each must be released, and the slice lasts until the next visit.
func (s *endsSpace) visit(m move) []move {
	s.nodes++
	if s.nodes%nodeBatch == 0 {
		s.run.AddNodes(nodeBatch)
		if s.pause != nil {
			s.pause()
		}
	}
	if !m.capped {
		s.uncapped++
	}
	if len(s.spare) == 0 {
		s.spare = append(s.spare, &partial{})
	}
	node := s.spare[len(s.spare)-1]
	if !node.follow(s.jobs, m) {
		return nil
	}
	if len(node.open) == 0 {
		s.offer(sideA, node.orderA())
		return nil
	}
	slack := s.examine(node)
	if slack < 0 {
		return nil
	}
	moves := s.branch(node, slack)
	if len(moves) == 0 {
		s.bounded++
		return nil
	}
	s.mean.store(node.open)
	node.users.Store(int32(len(moves)))
	s.spare = s.spare[:len(s.spare)-1]
	return moves
}

// examine returns the node's slack, which is negative if it is refuted or dominated.
func (s *endsSpace) examine(node *partial) float64 {
	var set uint64
	ends := [2]subsetSums{noSubsetSums, noSubsetSums}
	for _, o := range node.open {
		set |= 1 << (o.job % 64)
		ends[sideA].add(s.jobs[o.job].length[sideA])
		ends[sideB].add(s.jobs[o.job].length[sideB])
	}
	node.sides[sideA].snap(&ends[sideA])
	node.sides[sideB].snap(&ends[sideB])
	if node.capped && s.half.paid(sideA, &node.sides[sideA])+s.half.paid(sideB, &node.sides[sideB]) < s.half.owed(node.open) {
		s.bounded++
		return -1
	}
	if !s.windows.narrow(s.jobs, node, s.target) {
		s.narrowed++
		return -1
	}
	if s.table != nil && s.table.dominated(set, &node.sides, node.capped) {
		s.dominated++
		return -1
	}
	s.missed++
	if s.missed == tableTrial && s.dominated < tableTrial/8 {
		s.table = nil
	}
	iterations := nodeIterations + rootIterations>>len(node.settled)
	if node.capped {
		iterations -= savedByCap
	}
	s.mean.load(s.jobs, node.open)
	slack := s.limit - s.mean.maximise(&node.sides, s.limit, iterations)
	if slack < 0 {
		s.bounded++
	}
	return slack
}

func (s *endsSpace) branch(node *partial, slack float64) []move {
	// A cap holds only for the orders of the schedule it supposes, which a dominant move changes.
	if !node.capped {
		if place, deadlines, ok := node.dominantMove(s.jobs, s.target); ok {
			s.moves = append(s.moves[:0], move{from: node, place: place, deadlines: deadlines, slack: slack})
			return s.moves
		}
	}
	least := math.Inf(1)
	for _, at := range s.policy {
		if size := s.try(node, at, least); size < least {
			least, s.moves, s.other = size, s.other, s.moves
		}
	}
	return s.moves
}

// try lists the moves at one end in s.other, by falling slack, and estimates the
// size of their trees. It gives up once that reaches enough.
func (s *endsSpace) try(node *partial, at end, enough float64) (size float64) {
	here, there := &node.sides[at.side], &node.sides[1-at.side]
	moves, last := s.other[:0], here.end(here.work)
	var owed float64
	if node.capped {
		owed = s.half.owed(node.open)
	}
	for place := 0; place < len(node.open) && size < enough; place++ {
		job := &s.jobs[node.open[place].job]
		m := move{from: node, place: place}
		m.deadlines[at.side] = last
		if !at.last {
			if s.windows.least[at.side][place] > job.length[at.side] {
				continue
			}
			m.deadlines[at.side] = here.end(job.length[at.side])
		}
		m.deadlines[1-at.side] = s.target - job.transport - m.deadlines[at.side]
		if m.deadlines[1-at.side] < there.end(s.windows.least[1-at.side][place]) {
			continue
		}
		s.trial.settle(there, job.length[1-at.side], m.deadlines[1-at.side])
		slack := math.Inf(1)
		m.capped = node.capped && s.staysCapped(node, at, job)
		if m.capped {
			s.own.settle(here, job.length[at.side], m.deadlines[at.side])
			paid := s.half.paid(at.side, &s.own) + s.half.paid(1-at.side, &s.trial)
			slack = paid - owed + s.half.least[node.open[place].job]
			if slack < 0 {
				continue
			}
		}
		m.slack = s.mean.allowance(s.limit, place) - s.mean.without(1-at.side, &s.trial, place)
		if m.slack < s.mean.sums[at.side]-s.mean.weights[place]*float64(m.deadlines[at.side]) {
			continue // with the job fixed, this side's sum cannot fall below its least
		}
		s.own.settle(here, job.length[at.side], m.deadlines[at.side])
		m.slack -= s.mean.without(at.side, &s.own, place)
		if m.slack < 0 {
			continue
		}
		// Measured trees grow with about the fifth power of the slack.
		scaled := min(slack, m.slack) + s.meanLength/16
		size += scaled * scaled * scaled * scaled * scaled
		i := len(moves)
		for moves = append(moves, m); i > 0 && moves[i-1].slack < m.slack; i-- {
			moves[i] = moves[i-1]
		}
		moves[i] = m
	}
	s.other = moves
	return size
}
