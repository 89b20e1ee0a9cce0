package formulations

import (
	"context"
	"math"

	"github.com/takt-solver/takt/model/mip"
)

// paths prices the starts without "each job once": every machine follows a
// shortest path over the periods, from the time at which it is free. Machines
// that are free together follow the same one. It takes O(nT) time.
//
// Reference: van den Akker, Hurkens and Savelsbergh 2000.
type paths struct {
	// leaving[t] holds the starts in period t, counted from the grid's first.
	leaving [][]arc
	idle    []mip.Var // by period; none exists if the model has no arcs for idling
	sources []source
	noIdle  bool
	// passing, unless nil, marks the nodes at which a machine must take an arc.
	passing []bool
	// toEnd[t] is the cost of the shortest path from t, and next[t] its first arc in open, or -1.
	toEnd []float64
	next  []int
	// open[first[t]:first[t+1]] holds the arcs of leaving[t] that are not forbidden.
	open  []arc
	first []int32
}

type arc struct {
	x      mip.Var
	column int32
	to     int32
}

type source struct {
	period   int
	machines float64
}

// pathPricer returns the pricer for the given groups of rows. The family idle may be nil.
func (s startVars) pathPricer(idle *mip.Vars, keeps ...string) *mip.Pricer {
	var p *paths // built on first use, as most callers need none
	ready := func() *paths {
		if p == nil {
			p = s.newPaths(idle)
		}
		return p
	}
	return pricerOf(ready, keeps...)
}

func pricerOf(ready func() *paths, keeps ...string) *mip.Pricer {
	return &mip.Pricer{
		Keeps:  keeps,
		Solve:  func(_ context.Context, costs mip.Values) ([]mip.Term, error) { return ready().solve(costs) },
		Forbid: func(costs mip.Values) { ready().forbid(costs) },
		Penalise: func(_ context.Context, costs, penalties mip.Values) error {
			ready().penalise(costs, penalties)
			return nil
		},
	}
}

func (s startVars) newPaths(idle *mip.Vars) *paths {
	count := int(s.to - s.from)
	p := &paths{leaving: make([][]arc, count), idle: make([]mip.Var, count), noIdle: s.inst.NoIdle, toEnd: make([]float64, count+1), next: make([]int, count)}
	for index, x := range s.start.All() {
		if t, length := int64(index[1])-s.from, s.inst.Jobs[index[0]].Processing; length > 0 {
			p.leaving[t] = append(p.leaving[t], arc{x, int32(x.Column()), int32(t + length)})
		}
	}
	var entered float64
	for t := range count {
		if idle != nil {
			p.idle[t] = idle.At(t + int(s.from))
		}
		if machines := s.machines(s.from + int64(t)); machines > entered {
			p.sources, entered = append(p.sources, source{t, machines - entered}), machines
		}
	}
	return p
}

// afterIdling returns where a machine goes that starts nothing in period t.
func (p *paths) afterIdling(t int) int {
	if p.noIdle {
		return len(p.leaving)
	}
	return t + 1
}

// forbid leaves out the arcs that cost +Inf; with nil, none.
func (p *paths) forbid(costs mip.Values) {
	p.open, p.first = p.open[:0], append(p.first[:0], 0)
	for _, arcs := range p.leaving {
		for _, a := range arcs {
			if costs == nil || costs[a.column] <= math.MaxFloat64 {
				p.open = append(p.open, a)
			}
		}
		p.first = append(p.first, int32(len(p.open)))
	}
}

func (p *paths) label(costs mip.Values) {
	if p.first == nil {
		p.forbid(nil)
	}
	toEnd, open, k := p.toEnd, p.open, len(p.open)-1
	for t := len(p.leaving) - 1; t >= 0; t-- {
		best, next := costs.Of(p.idle[t])+toEnd[p.afterIdling(t)], -1
		if p.passing != nil && p.passing[t] {
			best = math.Inf(1)
		}
		for first := int(p.first[t]); k >= first; k-- {
			if cost := costs[open[k].column] + toEnd[open[k].to]; cost < best {
				best, next = cost, k
			}
		}
		toEnd[t], p.next[t] = best, next
	}
}

func (p *paths) solve(costs mip.Values) (solution []mip.Term, err error) {
	p.label(costs)
	for _, s := range p.sources {
		if math.IsInf(p.toEnd[s.period], 1) {
			return nil, mip.ErrNoSolution
		}
		for t := s.period; t < len(p.leaving); {
			x, to := p.idle[t], p.afterIdling(t)
			if k := p.next[t]; k >= 0 {
				x, to = p.open[k].x, int(p.open[k].to)
			}
			if t = to; x.Exists() {
				solution = append(solution, mip.Term{Var: x, Value: s.machines})
			}
		}
	}
	return solution, nil
}

// penalise gives each start what the shortest path through it costs above its machine's shortest.
func (p *paths) penalise(costs, penalties mip.Values) {
	p.label(costs)
	fromSource := make([]float64, len(p.toEnd))
	for t := range fromSource {
		fromSource[t] = math.Inf(1)
	}
	for _, s := range p.sources {
		if math.IsInf(p.toEnd[s.period], 1) {
			return
		}
		fromSource[s.period] = -p.toEnd[s.period]
	}
	for t := range p.leaving {
		to := p.afterIdling(t)
		fromSource[to] = min(fromSource[to], fromSource[t]+costs.Of(p.idle[t]))
		for _, a := range p.open[p.first[t]:p.first[t+1]] {
			cost := fromSource[t] + costs[a.column]
			fromSource[a.to], penalties[a.column] = min(fromSource[a.to], cost), cost+p.toEnd[a.to]
		}
	}
}
