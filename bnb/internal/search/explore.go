package search

import (
	"cmp"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// A Node is a subproblem with a lower bound on the cost of its schedules.
type Node[S any] struct {
	State S
	Bound int64
}

// A Space is a way to split subproblems: branching, with the bounds, dominance
// rules and heuristics that go with it. One goroutine uses it at a time.
type Space[S any] interface {
	// Expand appends to children the subproblems of node that may hold a better
	// schedule, and offers any schedule that it finds to the run. It counts
	// its own nodes. If the run ends meanwhile it may return early: the node's
	// own bound then stands for all of them.
	Expand(node Node[S], children []Node[S]) []Node[S]
	// Release takes back a state that was expanded or pruned, for reuse.
	Release(state S)
	// Bytes estimates the memory that a waiting state holds.
	Bytes(state S) int64
}

// Options configure [Explore]. The zero Options search depth first.
type Options struct {
	// BestFirst takes the node of least bound next, as long as the waiting
	// nodes fit in Memory bytes; beyond that the search goes depth first.
	BestFirst bool
	Memory    int64
	// Ceiling, if positive, makes a best-first search give up once its waiting
	// nodes take more bytes than this, with the siblings along each dive.
	Ceiling int64
	// Limit, if set, also prunes nodes whose bound reaches it, as a tentative
	// cutoff. An exhausted search then proves Limit only.
	Limit model.Optional
	// Interrupt, if set, is asked after each expansion whether to give up.
	Interrupt func() bool
	// Partial says that the root is not the whole problem, so that its bound
	// is returned but not reported to the run.
	Partial bool
}

// Explore searches the tree below root with one goroutine for each space, until
// it is exhausted or the run ends. Children are tried in order of bound, then as
// listed. It returns the bound proved for root: the least among the nodes still
// open, the incumbent's cost and the limit.
func Explore[S any](run *Run, root Node[S], options Options, spaces ...Space[S]) (bound int64, exhausted bool) {
	e := &explorer[S]{run: run, options: options, held: slices.Repeat([]int64{model.Infinity}, len(spaces))}
	e.stacked = make([]int64, len(spaces))
	e.wake = sync.NewCond(&e.mu)
	e.share(spaces[0], root)
	budget.OnEach(len(spaces), func(id int) { e.work(id, spaces[id]) })
	e.report()
	cutoff, least := e.cutoff(), e.leastOpen()
	return min(cutoff, least), least >= cutoff
}

// reportEvery is how many expansions a dive makes between reports of its bound.
const reportEvery = 1024

// openEntryBytes allows for an entry of the open list and the slack of its growth.
const openEntryBytes = 96

// An openNode is a state in the open list, with the bytes that it was charged.
type openNode[S any] struct {
	state S
	bytes int64
}

type explorer[S any] struct {
	run     *Run
	options Options
	halted  atomic.Bool
	hungry  atomic.Int32 // workers that wait for a node

	mu      sync.Mutex
	wake    *sync.Cond
	open    container.Heap[int64, openNode[S]] // by bound; among equals the newest comes first, which dives
	bytes   int64
	serial  int
	held    []int64 // for each worker, at most the least bound on its stack
	stacked []int64 // for each worker, the bytes on its stack
	busy    int
}

func (e *explorer[S]) cutoff() int64 { return min(e.run.Cutoff(), e.options.Limit.Or(model.Infinity)) }

// leastOpen needs the lock, as do report and share.
func (e *explorer[S]) leastOpen() int64 {
	bound := slices.Min(e.held)
	if len(e.open) > 0 {
		bound = min(bound, e.open[0].Key)
	}
	return bound
}

func (e *explorer[S]) report() {
	if !e.options.Partial {
		e.run.RaiseBelow(e.cutoff(), e.leastOpen())
	}
}

func (e *explorer[S]) share(space Space[S], node Node[S]) {
	e.serial++
	bytes := space.Bytes(node.State) + openEntryBytes
	e.bytes += bytes
	e.open.Push(node.Bound, -e.serial, openNode[S]{node.State, bytes})
	e.wake.Signal()
}

// take waits for the best open node; it returns false when the search is over.
func (e *explorer[S]) take(id int) (Node[S], bool) {
	e.mu.Lock()
	defer e.mu.Unlock()
	for len(e.open) == 0 && e.busy > 0 && !e.halted.Load() {
		e.hungry.Add(1)
		e.wake.Wait()
		e.hungry.Add(-1)
	}
	if len(e.open) == 0 || e.halted.Load() {
		e.wake.Broadcast()
		return Node[S]{}, false
	}
	e.report()
	entry := e.open.Pop()
	e.bytes -= entry.Value.bytes
	e.busy++
	e.held[id] = entry.Key
	return Node[S]{State: entry.Value.state, Bound: entry.Key}, true
}

func (e *explorer[S]) work(id int, space Space[S]) {
	var stack []Node[S]
	var pruned int64
	for {
		node, ok := e.take(id)
		if !ok {
			e.run.AddPruned("bound", pruned)
			return
		}
		stack = append(stack[:0], node)
		for count := 1; len(stack) > 0 && !e.halted.Load(); count++ {
			top := len(stack) - 1
			node = stack[top]
			if node.Bound >= e.cutoff() {
				stack = stack[:top]
				space.Release(node.State)
				pruned++
				continue
			}
			stack = e.expand(space, node, stack[:top])
			if e.options.BestFirst || count%reportEvery == 0 || e.hungry.Load() > 0 {
				stack = e.trade(id, space, stack)
			}
		}
		e.mu.Lock()
		e.held[id], e.stacked[id] = leastBound(stack), 0
		e.busy--
		e.mu.Unlock()
	}
}

// expand replaces a node by its children on the stack, the best on top.
func (e *explorer[S]) expand(space Space[S], node Node[S], stack []Node[S]) []Node[S] {
	top := len(stack)
	stack = space.Expand(node, stack)
	if e.run.Done() {
		e.halted.Store(true)
		return append(stack[:top], node)
	}
	space.Release(node.State)
	children := stack[top:]
	slices.SortStableFunc(children, func(a, b Node[S]) int { return cmp.Compare(a.Bound, b.Bound) })
	slices.Reverse(children)
	for i := range children {
		children[i].Bound = max(children[i].Bound, node.Bound)
	}
	if e.options.Interrupt != nil && e.options.Interrupt() {
		e.halted.Store(true)
	}
	return stack
}

// trade moves nodes from the bottom of a worker's stack to the open list: all
// that fit if the order is best first, and otherwise one for a waiting worker.
func (e *explorer[S]) trade(id int, space Space[S], stack []Node[S]) []Node[S] {
	e.mu.Lock()
	defer e.mu.Unlock()
	given := 0
	for given < len(stack) {
		fits := e.options.BestFirst && e.bytes < e.options.Memory
		wanted := e.hungry.Load() > 0 && len(e.open) == 0 && given < len(stack)-1
		if !fits && !wanted {
			break
		}
		e.share(space, stack[given])
		given++
	}
	stack = slices.Delete(stack, 0, given)
	e.held[id] = leastBound(stack)
	if e.options.Ceiling > 0 && e.weigh(id, space, stack) > e.options.Ceiling {
		e.halted.Store(true)
	}
	e.report()
	return stack
}

// weigh records the bytes on a worker's stack and returns those of all waiting nodes.
func (e *explorer[S]) weigh(id int, space Space[S], stack []Node[S]) int64 {
	e.stacked[id] = 0
	for i := range stack {
		e.stacked[id] += space.Bytes(stack[i].State)
	}
	total := e.bytes
	for _, bytes := range e.stacked {
		total += bytes
	}
	return total
}

func leastBound[S any](nodes []Node[S]) int64 {
	least := model.Infinity
	for i := range nodes {
		least = min(least, nodes[i].Bound)
	}
	return least
}
