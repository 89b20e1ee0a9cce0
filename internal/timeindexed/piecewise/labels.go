package piecewise

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/container"
)

// Labels hold the shortest paths of one graph at one set of prices, and buffers for the
// next. The zero Labels are ready for use, by one goroutine at a time.
type Labels struct {
	// Rest holds, by node and by the time at which it begins, at most the cost of the shortest
	// path from there, its own included. It is defined exactly where there is a path.
	Rest []Function

	graph             *Graph
	prices            []int64
	backward, forward sweep
	lowered           []int64 // by node: how far the last piece of its label is below the truth
	kept              Function
}

// Steps counts the arcs and pieces looked at so far, each in some nanoseconds.
func (l *Labels) Steps() int64 { return l.backward.steps + l.forward.steps }

// Label finds Rest, with each job's price taken off its cost. To save pieces it lowers each
// node's label by up to tolerance, which adds up along a path. It returns false if ctx
// ends first or it needs more than about maxPieces.
func (l *Labels) Label(ctx context.Context, g *Graph, prices []int64, tolerance int64, maxPieces int) bool {
	s := &l.backward
	s.load(g, true)
	l.graph, l.prices, l.Rest, l.lowered = g, prices, s.labels, container.Resize(l.lowered, g.nodes())
	extend := func(v int32, entry Function, first, last int64) {
		if v == g.Idle() {
			for _, p := range s.wait(entry, first, last) {
				l.addSimplified(v, p.Later(1), tolerance)
			}
			return
		}
		job := g.Jobs[v]
		for _, cost := range kinked(-job.Due, -job.Late, job.Early, -prices[v]) {
			for _, p := range entry {
				if p = p.Plus(cost); !p.Empty() {
					l.addSimplified(v, p.Later(job.Length), tolerance)
				}
			}
		}
	}
	if !s.run(ctx, g.Stop(), Function{constant(-forever, forever, 0)}, maxPieces, extend) {
		return false
	}
	for _, f := range l.Rest {
		slices.Reverse(f)
		for k, p := range f {
			f[k] = Piece{-p.Last, -p.First, p.Base, -p.Slope}
		}
	}
	return true
}

// addSimplified appends a piece to a label, or joins it to the last within the tolerance.
func (l *Labels) addSimplified(v int32, p Piece, tolerance int64) {
	if f := l.Rest[v]; len(f) > 0 && f[len(f)-1].Last+1 == p.First {
		last := &f[len(f)-1]
		if last.Base == p.Base && last.Slope == p.Slope {
			last.Last = p.Last
			return
		}
		line, belowLast, belowNew := join(*last, p)
		if lowered := max(l.lowered[v]+belowLast, belowNew); lowered <= tolerance {
			*last, l.lowered[v] = line, lowered
			return
		}
	}
	l.Rest[v], l.lowered[v] = append(l.Rest[v], p), 0
}

// Next returns the best node to follow node v, which ends at t, with its start and its Rest there.
// That is [Never] if none may follow. The idle node may also end later than t.
func (l *Labels) Next(v int32, t int64) (next int32, start, rest int64) {
	rest = Never
	for _, a := range l.graph.Leaving(v) {
		times := a.Times().On(t, t)
		if v == l.graph.Idle() {
			times = a.Times().On(t, forever)
		}
		if times.Empty() {
			continue
		}
		if value, at := l.Rest[a.To].Least(times); value < rest {
			next, start, rest = a.To, at, value
		}
	}
	return next, start, rest
}

// Follow visits the jobs of a path of a machine that is free from t, with their ends. It returns
// a lower bound on all such paths, or [Never]. With a tolerance of zero that is this path's cost.
func (l *Labels) Follow(t int64, visit func(job int32, end int64)) (bound int64) {
	g := l.graph
	v, t, bound := l.Next(g.Start(), t)
	for rest := bound; rest < Never && v != g.Stop(); v, t, rest = l.Next(v, t) {
		if t += l.backward.length(v); v != g.Idle() {
			visit(v, t)
		}
	}
	return bound
}

// Fixing says what [Labels.Fix] keeps.
type Fixing struct {
	// Ready holds the times at which machines are first free, ascending and each once.
	Ready []int64
	// Slack is how much more a path may cost than the bound of its machine.
	Slack int64
	// Cell is the time within which the cheapest path to a node stands for all the others.
	Cell int64
	// Margin is the time that an arc stays open before and after it is needed. An arc that is open
	// for moments only would break the labels into a piece for each sum of lengths.
	Margin    int64
	MaxPieces int
}

// Fix is reduced-cost fixing after [Labels.Label]. It returns a graph with every path within the
// slack, or nil if ctx ends first or it needs too many pieces.
func (l *Labels) Fix(ctx context.Context, fixing Fixing) *Graph {
	g, s := l.graph, &l.forward
	s.load(g, false)
	var seed Function
	for _, t := range fixing.Ready {
		if _, _, rest := l.Next(g.Start(), t); rest < Never {
			seed = append(seed, constant(t, t, -rest))
		}
	}
	extend := func(v int32, entry Function, first, last int64) {
		if entry = l.withinSlack(entry, l.Rest[v], &fixing); v == g.Idle() {
			for _, p := range s.wait(entry, first, last) {
				s.labels[v] = s.labels[v].add(p.Later(1))
			}
			return
		}
		for _, cost := range g.Jobs[v].Cost(l.prices[v]) {
			for _, p := range entry {
				if p = p.Plus(cost); !p.Empty() {
					s.labels[v] = s.labels[v].add(p.Later(g.Jobs[v].Length))
				}
			}
		}
	}
	if !s.run(ctx, g.Start(), seed, fixing.MaxPieces, extend) {
		return nil
	}
	var arcs []Arc
	for _, a := range g.Arcs {
		if ctx.Err() != nil {
			return nil
		}
		arcs = l.appendNeeded(arcs, a, &fixing)
	}
	return NewGraph(g.Jobs, arcs)
}

// withinSlack returns the parts of entry from which the rest stays within the slack. Paths
// from one moment reach only the sums of lengths, each as a piece of its own. So it joins
// the parts within a cell, as the line that gives all of them the least of their reduced costs.
func (l *Labels) withinSlack(entry, rest Function, fixing *Fixing) Function {
	kept := l.kept[:0]
	if len(entry) == 0 {
		return kept
	}
	for _, r := range rest.From(entry[0].First) {
		if len(entry) == 0 {
			break
		}
		joinable := false
		for ; len(entry) > 0 && entry[0].First <= r.Last; entry = entry[1:] {
			if sum := entry[0].Plus(r); !sum.Empty() {
				if sum = sum.AtMost(fixing.Slack); !sum.Empty() {
					kept, joinable = addToCell(kept, sum, r, joinable, fixing.Cell), true
				}
			}
			if entry[0].Last > r.Last {
				break
			}
		}
	}
	l.kept = kept
	return kept
}

// addToCell appends sum − rest. If joinable, the last piece of f lies within rest too.
func addToCell(f Function, sum, rest Piece, joinable bool, cell int64) Function {
	if joinable && sum.Last-f[len(f)-1].First < cell {
		last := f[len(f)-1].Plus(rest)
		f, sum = f[:len(f)-1], constant(last.First, sum.Last, min(last.At(last.Cheapest()), sum.At(sum.Cheapest())))
	}
	return append(f, Piece{sum.First, sum.Last, sum.Base - rest.Base, sum.Slope - rest.Slope})
}

// appendNeeded appends the parts of an arc that lie on a path within the slack, with their margins.
func (l *Labels) appendNeeded(arcs []Arc, a Arc, fixing *Fixing) []Arc {
	begun, rest := len(arcs), l.Rest[a.To].From(a.First)
	for _, p := range l.forward.labels[a.From].From(a.First) {
		if p = p.On(a.First, a.Last); p.Empty() {
			break
		}
		for len(rest) > 0 && rest[0].Last < p.First {
			rest = rest[1:]
		}
		for k := 0; k < len(rest) && rest[k].First <= p.Last; k++ {
			l.forward.steps++
			needed := p.Plus(rest[k]).AtMost(fixing.Slack)
			if needed.Empty() {
				continue
			}
			first, last := max(a.First, needed.First-fixing.Margin), min(a.Last, needed.Last+fixing.Margin)
			if len(arcs) > begun && first <= arcs[len(arcs)-1].Last+1+fixing.Margin {
				arcs[len(arcs)-1].Last = last
			} else {
				arcs = append(arcs, Arc{a.From, a.To, first, last})
			}
		}
	}
	return arcs
}
