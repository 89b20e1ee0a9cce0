// Package tree is the branch-and-bound for sums of job costs that is assembled
// from parts: a branching, any relaxation, dominance rules and a node order.
//
// A waiting node is only a move and a link to its parent. Each worker holds one
// node in full and reaches the next by undoing and redoing moves, so that a
// child costs no copy, whatever the number of jobs.
package tree

import (
	"fmt"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// A Node is the view of a subproblem that bounds and a caller's rules get.
type Node struct {
	Instance *model.Instance
	Placed   []model.Task
	Cost     int64
	Rest     *model.Instance
	Origin   []int
}

// A Filter is a caller's own rule.
type Filter struct {
	Name  string
	Prune func(*Node) bool
}

// A Config holds parts that suit the instance and are sound together.
type Config struct {
	Branching Branching
	// Bound may be nil: the cost of each job alone is always taken first.
	Bound     relax.Relaxation
	Rules     []Rule
	Filters   []Filter
	BestFirst bool
	// Limit is as in [search.Options].
	Limit model.Optional
}

// A move leads from a node to a child. Each branching gives it a meaning.
type move struct {
	job         int
	first, last int64
}

// A scheme is a branching with its rules. It stands at one node, at first the root.
type scheme interface {
	// push goes to a child, and pop comes back.
	push(move)
	pop()
	// branch appends the moves to the children. It returns instead the rule, if
	// any, that has come to dominate the node while it waited.
	branch(moves []move) ([]move, Rule)
	// enter is push for a move just listed, unless it returns a rule that forbids it.
	enter(move) Rule
	// quickBound returns a quick lower bound, and offers any schedule at hand.
	quickBound() int64
	// view describes the node; it follows quickBound.
	view(*Node)
	// record lets the node dominate others. No rule may have pruned it.
	record()
}

// Search proves the optimum of the run's instance, unless the run ends first.
func Search(run *search.Run, config Config) {
	p := newShared(run, config.Rules)
	p.bestFirst = config.BestFirst
	newScheme := p.prepare(config.Branching)
	workers := make([]*worker, run.Threads)
	spaces := make([]search.Space[state], run.Threads)
	for i := range workers {
		workers[i] = newWorker(p, newScheme(), config, max(1, budget.TreeBounds.PerThread(run.Memory, run.Threads)))
		spaces[i] = workers[i]
	}
	root := workers[0].root()
	warmBytes := footprint(root.State.warm)
	for _, w := range workers {
		w.warmBytes = warmBytes
	}
	search.Explore(run, root, search.Options{BestFirst: config.BestFirst, Memory: budget.TreeOpenList.Of(run.Memory), Limit: config.Limit}, spaces...)
	for _, w := range workers {
		w.report()
	}
}

// prepare builds what the workers share, and returns the maker of their schemes.
func (p *shared) prepare(branching Branching) func() scheme {
	words, threads := container.Words(len(p.jobs)), p.run.Threads
	times := len(p.ready)
	if branching == Backward {
		times = 0
	}
	share := budget.TreeDominance.Of(p.run.Memory)
	if p.uses[MachineMemory] {
		share /= 2 // for each of two tables
		p.machineTable = newDominanceTable(words+1, 1, share, threads)
	}
	if p.uses[Memory] || p.uses[Property7] {
		p.table = newDominanceTable(words, times, share, threads)
	}
	if p.uses[Emmons] {
		p.graph = tardiness.Emmons(p.run.Context(), p.inst)
	}
	switch {
	case branching == Windows:
		return func() scheme { return newWindows(p) }
	case branching == Backward:
		return func() scheme { return newBackward(p) }
	case p.problem.Has(problem.SemiActive):
		return func() scheme { return newForward(p) }
	}
	return func() scheme { return newTimed(p) }
}

// A worker is one thread's [search.Space].
type worker struct {
	trail
	run       *search.Run
	config    Config
	memory    int64 // for the bound
	warmBytes int64
	moves     []move
	node      Node

	pruned   [ruleCount]int64
	filtered []int64
	bounded  int64
}

func newWorker(p *shared, s scheme, config Config, memory int64) *worker {
	rest := *p.inst
	rest.Jobs, rest.Available = slices.Clone(rest.Jobs), slices.Clone(p.ready)
	rest.Machines = len(p.ready)
	return &worker{
		trail: trail{scheme: s}, run: p.run, config: config, memory: memory,
		node: Node{Instance: p.inst, Rest: &rest}, filtered: make([]int64, len(config.Filters)),
	}
}

// root bounds the whole instance. Its bound runs to convergence, since all
// other nodes start from what it leaves.
func (w *worker) root() search.Node[state] {
	w.run.AddNodes(1)
	root := search.Node[state]{Bound: w.scheme.quickBound()}
	if root.Bound < w.run.Cutoff() && w.config.Bound != nil {
		w.scheme.view(&w.node)
		var hint relax.Hint
		if best := w.run.Best(); best != nil {
			if _, err := model.Check(w.node.Rest, best); err == nil {
				hint.Incumbent = best
			}
		}
		w.relax(&root, hint)
		if w.config.Branching == Windows { // the root's windows have lost what cannot beat the incumbent
			w.run.RaiseBelow(w.run.Cutoff(), root.Bound)
		} else {
			w.run.Raise(root.Bound)
		}
	}
	return root
}

// Expand implements [search.Space].
func (w *worker) Expand(parent search.Node[state], children []search.Node[state]) []search.Node[state] {
	here := w.visit(parent.State)
	defer w.drop(here)
	var by Rule
	w.moves, by = w.scheme.branch(w.moves[:0])
	if by != noRule {
		w.pruned[by]++
		return children
	}
	var nodes int64
	for _, m := range w.moves {
		if w.run.Done() {
			break
		}
		if by := w.scheme.enter(m); by != noRule {
			w.pruned[by]++
			continue
		}
		nodes++
		child := search.Node[state]{State: state{parent: here, move: m, warm: parent.State.warm}}
		if w.assess(&child) {
			here.holders.Add(1)
			children = append(children, child)
		}
		w.scheme.pop()
	}
	w.run.AddNodes(nodes)
	return children
}

// assess bounds the node at which the scheme stands, and reports whether to keep it.
func (w *worker) assess(node *search.Node[state]) bool {
	node.Bound = w.scheme.quickBound()
	if node.Bound < w.run.Cutoff() && (w.config.Bound != nil || len(w.filtered) > 0) {
		w.scheme.view(&w.node)
		for i, filter := range w.config.Filters {
			if filter.Prune(&w.node) {
				w.filtered[i]++
				return false
			}
		}
		w.relax(node, relax.Hint{Prune: true, Warm: node.State.warm})
	}
	kept := node.Bound < w.run.Cutoff()
	if !kept {
		w.bounded++
	}
	// What a pruned node dominates would be pruned too. That is worth a place in
	// the dominance table only if the bound is a slow one, as those with a warm start are.
	if kept || node.State.warm != nil {
		w.scheme.record()
	}
	return kept
}

// relax raises the bound of the node in view. A subproblem that the relaxation
// does not support, or skips, keeps the bound that it has.
func (w *worker) relax(node *search.Node[state], hint relax.Hint) {
	relaxation, rest := w.config.Bound, w.node.Rest
	if relaxation == nil || len(rest.Jobs) == 0 || relaxation.Supports(rest) != nil {
		return
	}
	hint.Origin, hint.MemoryLimit = w.node.Origin, w.memory
	if cutoff := w.run.Cutoff(); cutoff < model.Infinity {
		hint.Cutoff = model.Some(cutoff - w.node.Cost)
	}
	bound, err := relaxation.Bound(w.run.Context(), rest, hint)
	if err != nil {
		w.run.Fail(fmt.Errorf("bound %s: %w", relaxation.Info().Name, err))
		return
	}
	switch bound.Status {
	case relax.Infeasible:
		node.Bound = model.Infinity
	case relax.Converged, relax.Stopped:
		node.Bound = max(node.Bound, plus(w.node.Cost, bound.Safe))
		if bound.Warm != nil {
			node.State.warm = bound.Warm
		}
	case relax.Skipped:
		if !hint.Prune {
			w.run.Explain("bound " + relaxation.Info().Name + " was skipped at the root: " + bound.Reason)
		}
	}
}

// Release implements [search.Space].
func (w *worker) Release(s state) { w.drop(s.parent) }

// Bytes implements [search.Space]. It charges each node for one ancestor.
func (w *worker) Bytes(state) int64 { return nodeBytes + w.warmBytes }

func (w *worker) report() {
	w.run.AddPruned("bound", w.bounded)
	for _, rule := range w.config.Rules {
		w.run.AddPruned(Catalogue[rule].Name, w.pruned[rule])
	}
	for i, filter := range w.config.Filters {
		w.run.AddPruned(filter.Name, w.filtered[i])
	}
}
