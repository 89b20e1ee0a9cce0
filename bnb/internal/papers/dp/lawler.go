package dp

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// Lawler runs the backward recursion over the feasible sets in order of size
// (Lawler 1979). It builds each size by merging sorted lists, and keeps of the
// earlier sizes only how each set was reached. Each set counts as a node.
func Lawler(run *search.Run) {
	p := newRecursion(run)
	n := len(p.inst.Jobs)
	l := &layers{recursion: p, after: make([]set, n), width: container.Words(n)}
	all := make(set, l.width)
	for j := range n {
		all.Flip(j)
		l.after[j] = p.successors(j, func(k int) int { return k })
	}
	l.current = list{sets: all, states: []state{{end: p.inst.FirstReady() + p.inst.Work()}}}
	for range n {
		if !l.advance() {
			return
		}
		if len(l.current.states) == 0 {
			run.Raise(model.Infinity)
			return
		}
		if run.Problem.Has(problem.CurveCosts) { // no job still to come has a negative cost
			run.Raise(slices.MinFunc(l.current.states, func(a, b state) int { return cmp.Compare(a.cost, b.cost) }).cost)
		}
	}
	sequence := make([]int, 0, n)
	var at int32
	for _, steps := range slices.Backward(l.history) {
		sequence, at = append(sequence, int(steps[at].job)), steps[at].from
	}
	p.offer(sequence)
	run.Raise(l.current.states[0].cost)
}

// A step reaches a set by putting a job last among those of a set of the list before.
type step struct{ from, job int32 }

type state struct {
	cost int64 // of the jobs placed
	end  int64 // of the jobs left
	step
}

const stepBytes, stateBytes = 8, 24

// A list holds sets of jobs still to be placed, in rising order of their words.
type list struct {
	sets   []uint64
	states []state
}

type layers struct {
	*recursion
	after                  []set // each job's successors
	width                  int   // words in a set
	current, merged, spare list
	forced                 []int32 // for each current set, the job that Elmaghraby's lemma puts last, or -1
	history                [][]step
	historyBytes           int64
}

func (l *layers) set(from *list, i int) set { return from.sets[i*l.width:][:l.width] }

func (l *layers) mayPlace(j int, left set) bool { return left.Has(j) && !l.after[j].Meets(left) }

func (l *layers) stopped(i int) bool { return i%pollEvery == 0 && l.run.Done() }

// advance replaces the current list by that of the sets with one job less. It
// returns false if time or memory has run out.
func (l *layers) advance() bool {
	l.forced = slices.Grow(l.forced[:0], len(l.current.states))
	for i, s := range l.current.states {
		if l.stopped(i) {
			return false
		}
		l.forced = append(l.forced, -1)
		for j := 0; j < len(l.after) && l.graph != nil && l.forced[i] < 0; j++ {
			if l.mayPlace(j, l.set(&l.current, i)) && l.mayGoLast(l.cost(j, s.end)) {
				l.forced[i] = int32(j)
			}
		}
	}
	l.merged = list{l.merged.sets[:0], l.merged.states[:0]}
	for j := range l.after {
		if !l.merge(j) {
			return false
		}
	}
	l.current, l.merged = l.merged, l.current
	steps := make([]step, len(l.current.states))
	for i, s := range l.current.states {
		steps[i] = s.step
	}
	l.history, l.historyBytes = append(l.history, steps), l.historyBytes+stepBytes*int64(len(steps))
	l.run.AddNodes(int64(len(steps)))
	return true
}

// merge adds to the merged list the sets that result from placing job j.
// Clearing one bit keeps them in order.
func (l *layers) merge(j int) bool {
	child := make(set, l.width)
	copied, begun := 0, false
	for i, parent := range l.current.states {
		if l.stopped(i) {
			return false
		}
		left := l.set(&l.current, i)
		if (l.forced[i] >= 0 && int(l.forced[i]) != j) || !l.mayPlace(j, left) {
			continue
		}
		cost := l.cost(j, parent.end)
		if cost == model.Infinity {
			continue
		}
		if !begun && !l.clearSpare(len(l.merged.states)+len(l.current.states)-i) {
			return false
		}
		begun = true
		copy(child, left)
		child.Flip(j)
		next, order := copied, -1
		for ; next < len(l.merged.states); next++ {
			order = slices.Compare(l.set(&l.merged, next), child)
			if order >= 0 {
				break
			}
		}
		l.keep(copied, next)
		copied = next
		reached := state{parent.cost + cost, parent.end - l.inst.Jobs[j].Processing, step{int32(i), int32(j)}}
		if order != 0 {
			l.spare.sets, l.spare.states = append(l.spare.sets, child...), append(l.spare.states, reached)
		} else if reached.cost < l.merged.states[next].cost {
			l.merged.states[next] = reached
		}
	}
	if begun {
		l.keep(copied, len(l.merged.states))
		l.merged, l.spare = l.spare, l.merged
	}
	return true
}

func (l *layers) keep(from, to int) {
	l.spare.sets = append(l.spare.sets, l.merged.sets[from*l.width:to*l.width]...)
	l.spare.states = append(l.spare.states, l.merged.states[from:to]...)
}

// clearSpare empties the spare list and gives it room for so many sets. Only half
// the memory limit is spent, as outgrown lists wait for the garbage collector.
func (l *layers) clearSpare(size int) bool {
	if size > cap(l.spare.states) {
		size += size / 4
		held := int64(size + cap(l.current.states) + cap(l.merged.states))
		if size >= 1<<31 || l.historyBytes+held*int64(stateBytes+stepBytes+8*l.width) > budget.SubsetLists.Of(l.run.Memory) {
			l.outOfMemory("the lists of feasible sets")
			return false
		}
		l.spare = list{make([]uint64, 0, size*l.width), make([]state, 0, size)}
	}
	l.spare = list{l.spare.sets[:0], l.spare.states[:0]}
	return true
}
