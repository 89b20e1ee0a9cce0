package timeindexed

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed/piecewise"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
)

// A timedState is a partial schedule; its stage holds its jobs and its machines.
type timedState struct {
	bound  int64   // scaled; Unreachable once dominated
	hash   uint64  // of its jobs
	weight float64 // the most that the other jobs lose by a unit of delay
	link   placement
}

// A placement leads from a state to its parent.
type placement struct{ parent, job, machine int32 }

// A timedMachine is one machine of a state.
type timedMachine struct {
	// free is the scaled cost of its jobs less their prices, by the time at which its node ends.
	free piecewise.Piece
	// bound is the least of that with the shortest path from there.
	bound        int64
	node, number int32
}

// stopped is a time after all others, at which a machine that has stopped is free.
const stopped = 1 << 61

// waiting returns the times of a machine that is free from t at no further cost.
func waiting(t, cost int64) piecewise.Piece {
	return piecewise.Piece{First: t, Last: stopped, Base: cost}
}

// sortMachines sorts by insertion, as all but one are mostly in order.
func sortMachines(machines []timedMachine) {
	for i := 1; i < len(machines); i++ {
		for k := i; k > 0; k-- {
			a, b := &machines[k-1], &machines[k]
			if a.free.First < b.free.First || (a.free.First == b.free.First && a.node <= b.node) {
				break
			}
			*a, *b = *b, *a
		}
	}
}

// A timedStage holds the states with one number of jobs.
type timedStage struct {
	words, perState int
	states          []timedState
	sets            []uint64
	machines        []timedMachine // by the first time at which each is free
	limit           int64          // states with a higher bound no longer get in
}

func (s *timedStage) set(i int) container.BitSet { return s.sets[i*s.words:][:s.words] }
func (s *timedStage) at(i int) []timedMachine    { return s.machines[i*s.perState:][:s.perState] }

func (s *timedStage) reset() {
	s.states, s.sets, s.machines, s.limit = s.states[:0], s.sets[:0], s.machines[:0], starts.Dead
}

func (s *timedStage) add(state timedState, set container.BitSet, machines []timedMachine) {
	s.states, s.sets, s.machines = append(s.states, state), append(s.sets, set...), append(s.machines, machines...)
}

// A stateKey sorts the states with the same jobs side by side, and those with like times near each other.
type stateKey struct {
	hash  uint64
	time  int64
	state int
}

// neighbours is how many of the states before it each state is compared with.
const neighbours = 12

// thin drops the dominated states of the next stage, and keeps the width of least bound.
func (b *timedBeam) thin(width int) {
	stage := b.next
	b.order = b.order[:0]
	for i, state := range stage.states {
		b.order = append(b.order, stateKey{state.hash, stage.at(i)[0].free.First, i})
	}
	slices.SortFunc(b.order, func(x, y stateKey) int {
		if x.hash != y.hash {
			return cmp.Compare(x.hash, y.hash)
		}
		if x.time != y.time {
			return cmp.Compare(x.time, y.time)
		}
		return x.state - y.state
	})
	kept := b.order[:0]
	for _, key := range b.order {
		kept = b.addUndominated(kept, key)
	}
	b.bounds = b.bounds[:0]
	for _, key := range kept {
		b.bounds = append(b.bounds, stage.states[key.state].bound)
	}
	edge, ties := starts.Unreachable, width
	if len(kept) > width {
		edge = container.Select(b.bounds, width)
		b.dropped, stage.limit = min(b.dropped, edge), min(stage.limit, edge-1)
	}
	for _, bound := range b.bounds {
		ties -= container.Count(bound < edge)
	}
	b.spare.reset()
	for _, key := range kept {
		state := stage.states[key.state]
		if ties -= container.Count(state.bound == edge); state.bound < edge || (state.bound == edge && ties >= 0) {
			b.spare.add(state, stage.set(key.state), stage.at(key.state))
		}
	}
	b.spare.limit = stage.limit
	b.next, b.spare = b.spare, b.next
}

func (b *timedBeam) addUndominated(kept []stateKey, key stateKey) []stateKey {
	stage, least := b.next, max(0, len(kept)-neighbours)
	for k := len(kept) - 1; k >= least && kept[k].hash == key.hash; k-- {
		switch other := kept[k].state; {
		case !slices.Equal(stage.set(other), stage.set(key.state)):
		case b.dominates(other, key.state):
			return kept
		case b.dominates(key.state, other):
			kept = slices.Delete(kept, k, k+1)
		}
	}
	return append(kept, key)
}

// dominates compares two states with the same jobs. The first dominates if every way to finish
// the second is strictly cheaper after it, if need be with a delay. At equal cost it
// must be alike in all else, or its arcs may lack the way that the canonical schedule takes.
func (b *timedBeam) dominates(first, second int) bool {
	var excess, delay int64
	alike, others := true, b.next.at(second)
	for k := range others {
		m, other := &b.next.at(first)[k], &others[k]
		p, q := m.free, other.free
		delay = max(delay, p.First-q.First)
		alike = alike && m.node == other.node && p.First == q.First && p.Last == q.Last && (p.Slope == q.Slope || p.First == p.Last)
		most := p.At(p.First) - q.At(q.Cheapest())
		if p.Slope < 0 && p.First < p.Last {
			at := func(t int64) int64 { return p.At(max(p.First, min(t, p.Last))) - q.At(t) }
			most = max(at(q.First), at(q.Last), at(max(q.First, min(p.First, q.Last))))
		}
		excess += most
	}
	if excess >= 0 || delay == 0 {
		return excess < 0 || (excess == 0 && alike)
	}
	const margin = 1 + 1e-9
	return b.problem.Has(problem.NoDeadlines) && margin*float64(delay)*b.next.states[first].weight < b.duals.Float(-excess)
}
