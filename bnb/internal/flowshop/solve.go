package flowshop

import (
	"fmt"
	"math"
	"sync/atomic"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/model"
)

// Solve proves an optimum by deciding, for rising targets, whether any schedule
// is within them. The trees grow exponentially with the target, so the early ones
// cost little, raise the bound as they go, and show which plan suits the instance.
func Solve(run *search.Run) {
	p := &prover{shop: newShop(run)}
	p.start()
	if p.searchable() {
		p.raiseTargets()
		return
	}
	p.improveUntilStalled()
	if !run.Done() {
		run.Explain(fmt.Sprintf("local search stalled, and the exact search needs at most %d jobs and %d bytes of memory", maxSearchJobs, budget.FlowShopDives.Needs(p.diveBytes())))
	}
}

// maxSearchJobs keeps a node, which takes O(n²) time, within a fraction of a second.
const maxSearchJobs = 1000

// leastDiveBytes is allowed under any memory limit, so that tiny instances are always solved.
const leastDiveBytes = 1 << 20

// diveBytes bounds what the threads hold for the nodes on their paths.
func (s *shop) diveBytes() int64 {
	const bytesPerJobAndDepth = 100
	return bytesPerJobAndDepth * int64(len(s.jobs)*len(s.jobs)*s.run.Threads)
}

// nodeCost is a node's O(n²) time, in nodes of some 30 jobs, for which efforts are set.
func (s *shop) nodeCost() int64 { return int64(max(1, len(s.jobs)*len(s.jobs)/1000)) }

func (s *shop) searchable() bool {
	return len(s.jobs) <= maxSearchJobs && s.diveBytes() <= max(leastDiveBytes, budget.FlowShopDives.Of(s.run.Memory))
}

type prover struct {
	*shop
	plan    int // the index of a policy, or inHalves
	balance balance
	// rounds counts those of the heuristics, and due is the run's node count at which the next begins.
	rounds, due atomic.Int64
}

// inHalves is the plan that decides a target by two searches; see [half].
const inHalves = len(policies)

const (
	// growth is how much larger each tree should be than the last.
	growth = 8
	// The plans race on trees between these sizes: large enough to tell, small enough to repeat.
	leastRace, greatestRace = 500, 50_000
)

func (p *prover) raiseTargets() {
	stride, previous, nextRace := p.stepSize(), int64(0), int64(leastRace)
	for !p.run.Done() {
		bound, cutoff := p.run.Bound(), p.run.Cutoff()
		target := bound + stride - 1
		if cutoff-target <= stride { // one more rung would cost nearly as much as the proof
			target = cutoff - 1
		}
		nodes := p.decide(target, p.plan, model.Infinity)
		if p.run.Cutoff() <= target {
			stride, previous = max(1, (p.run.Cutoff()-bound)/2), 0
			continue
		}
		if nextRace <= nodes && nodes*p.nodeCost() <= greatestRace {
			nodes = p.race(target, nodes)
			nextRace = max(nextRace, 3*nodes)
		}
		factor := 2.0
		if previous > 0 && nodes > previous {
			factor = min(factor, math.Log(growth)/math.Log(float64(nodes)/float64(previous)))
		}
		stride, previous = max(1, int64(math.Round(factor*float64(stride)))), nodes
	}
}

// race refutes a target again under the other plans, keeps the best and returns its nodes.
func (p *prover) race(target, least int64) int64 {
	held := p.plan
	for other := range inHalves + 1 {
		if other != held && !p.run.Done() {
			nodes := p.decide(target, other, least)
			if nodes < least {
				p.plan, least = other, nodes
			}
		}
	}
	return least
}

// decide finds a schedule within the target or raises the run's bound above it,
// unless a search first uses up its budget of nodes. It returns how many it took.
func (p *prover) decide(target int64, plan int, maxNodes int64) int64 {
	root := p.begin(target)
	var nodes int64
	refuted := true
	switch {
	case root == nil:
	case plan != inHalves || len(root.settled) > 0: // both halves would count a settled job's loss
		var count nodeCount
		count, refuted = p.explore(target, policies[plan%inHalves], nil, maxNodes)
		nodes = count.nodes
	default:
		halves := p.halves(root, target, p.balance)
		early, earlyDone := p.explore(target, halves[0].ends(), halves[0], maxNodes)
		late, lateDone := p.explore(target, halves[1].ends(), halves[1], maxNodes)
		if p.run.Cutoff() > target {
			p.balance.adjust(early, late)
		}
		nodes, refuted = early.nodes+late.nodes, earlyDone && lateDone
	}
	if refuted && p.run.Cutoff() > target {
		p.run.Exhaust(target + 1)
	}
	return nodes
}

// explore runs one search on all threads, and reports whether it came to its end.
func (p *prover) explore(target int64, ends policy, part *half, maxNodes int64) (count nodeCount, exhausted bool) {
	var counted atomic.Int64
	seen := newDominanceTable(len(p.jobs), budget.FlowShopDominance.Of(p.run.Memory))
	workers, spaces := make([]*endsSpace, p.run.Threads), make([]search.Space[move], p.run.Threads)
	for i := range workers {
		workers[i] = p.newEndsSpace(target, ends, seen)
		workers[i].half = part
		workers[i].pause = func() {
			counted.Add(nodeBatch)
			p.improveIfDue()
		}
		spaces[i] = workers[i]
	}
	options := search.Options{Limit: model.Some(target + 1), Partial: true}
	if maxNodes < model.Infinity {
		options.Interrupt = func() bool { return counted.Load() >= maxNodes }
	}
	// Every node has the target as its bound, so a schedule within it prunes them all.
	root := move{from: p.begin(target), place: -1, capped: part != nil}
	_, exhausted = search.Explore(p.run, search.Node[move]{State: root, Bound: target}, options, spaces...)
	for _, worker := range workers {
		worker.report()
		count.nodes += worker.nodes
		count.uncapped += worker.uncapped
	}
	return count, exhausted
}

// improveIfDue gives the heuristics a share of the work, in rounds that grow
// as far as the number of jobs can use. Beyond a few dozen jobs they are all that closes
// a gap, and get more.
func (p *prover) improveIfDue() {
	nodes, due := p.run.Nodes(), p.due.Load()
	if nodes < due || !p.due.CompareAndSwap(due, model.Infinity) {
		return
	}
	const nodesPerEffort = 24
	n := int64(len(p.jobs))
	p.improve(p.stream(), int(p.rounds.Add(1)), min(nodes*p.nodeCost()/nodesPerEffort, 4*n*n*n))
	p.due.Store(p.run.Nodes() * 3 / 2)
}
