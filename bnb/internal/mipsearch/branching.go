package mipsearch

import (
	"cmp"
	"math"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model/mip"
)

const (
	// integrality is how far from a whole number a value may be and count as one.
	integrality = 1e-6
	// A pseudo-cost is reliable after so many observations each way. Until then its
	// candidates are tried out: up to maxTrials at a node, and lookahead beyond the best so far.
	reliability, maxTrials, lookahead = 8, 8, 4
)

// A candidate is a sum of integer columns with a fractional value.
type candidate struct {
	sum   mip.Row
	value float64
	cost  *pseudoCost
}

// A pseudoCost holds how much the bound has risen for each unit by which a
// candidate was pushed down, and up (Bénichou and others 1971).
type pseudoCost struct {
	total [2]float64
	count [2]int
}

// A branch is one side of a candidate, kept until the child's bound is known.
type branch struct {
	cost           *pseudoCost
	side           int
	distance, from float64
}

func (b branch) learn(value float64) {
	if b.cost != nil && b.distance > integrality && !math.IsInf(value, 0) {
		b.cost.total[b.side] += max(0, value-b.from) / b.distance
		b.cost.count[b.side]++
	}
}

// side returns the row and the branch for pushing a candidate down (0) or up (1).
func (c candidate) side(side int, from float64) (mip.Row, branch) {
	row, below := c.sum, math.Floor(c.value)
	if side == 0 {
		row.Lower, row.Upper = math.Inf(-1), below
		return row, branch{c.cost, side, c.value - below, from}
	}
	row.Lower, row.Upper = below+1, math.Inf(1)
	return row, branch{c.cost, side, below + 1 - c.value, from}
}

// score is the product of the rises on the two sides (Achterberg 2007).
func score(rises [2]float64) float64 { return max(rises[0], 1e-6) * max(rises[1], 1e-6) }

// expected returns the score that a candidate's pseudo-cost predicts. Where that
// has no observation, the mean of all stands in.
func (c candidate) expected(mean [2]float64) float64 {
	rises := mean
	for side := range rises {
		if c.cost.count[side] > 0 {
			rises[side] = c.cost.total[side] / float64(c.cost.count[side])
		}
		_, b := c.side(side, 0)
		rises[side] *= b.distance
	}
	return score(rises)
}

// candidates returns the formulation's proposals that are fractional by more than
// the tolerance; failing those the binary columns that are; and failing those the other integer ones.
func (s *space) candidates(values mip.Values, tolerance float64) (found []candidate, err error) {
	add := func(sum mip.Row, value float64) {
		key := sum.Index[0]
		if s.pseudoCosts[key] == nil {
			s.pseudoCosts[key] = &pseudoCost{}
		}
		found = append(found, candidate{sum, value, s.pseudoCosts[key]})
	}
	p := s.program.Problem
	var binary, general []int32
	for _, c := range s.domain.root {
		switch j := c.column; {
		case !p.Integer[j] || fraction(values[j]) <= tolerance:
		case p.Upper[j]-p.Lower[j] == 1:
			binary = append(binary, j)
		default:
			general = append(general, j)
		}
	}
	if len(binary) == 0 {
		if binary = general; len(general) == 0 {
			return nil, nil
		}
	}
	proposals, err := s.program.Branch(s.run.Context(), values)
	if err != nil {
		return nil, err
	}
	for _, sum := range proposals {
		if value := sum.Activity(values); fraction(value) > max(tolerance, 10*integrality) {
			add(sum, value)
		}
	}
	if len(found) == 0 {
		for _, j := range binary {
			add(mip.Row{Index: []int32{j}, Value: []float64{1}}, values[j])
		}
	}
	return found, nil
}

func meanPseudoCost(candidates []candidate) (mean [2]float64) {
	for side := range mean {
		total, count := 1.0, 1
		for _, c := range candidates {
			total, count = total+c.cost.total[side], count+c.cost.count[side]
		}
		mean[side] = total / float64(count)
	}
	return mean
}

// branch splits a solved node by reliability branching (Achterberg, Koch and Martin 2005).
func (s *space) branch(parent *node, bound rowgen.Bound, candidates []candidate) ([]search.Node[*node], error) {
	mean := meanPseudoCost(candidates)
	slices.SortStableFunc(candidates, func(a, b candidate) int { return cmp.Compare(b.expected(mean), a.expected(mean)) })
	var best []search.Node[*node]
	bestScore, trials, sinceBest := -1.0, 0, 0
	for _, c := range candidates {
		try := min(c.cost.count[0], c.cost.count[1]) < reliability && trials < maxTrials && len(candidates) > 1
		if !try && c.expected(mean) <= bestScore {
			continue
		}
		children, value := s.split(parent, bound, c), c.expected(mean)
		if try {
			var err error
			if children, value, err = s.try(children, bound.Value); err != nil {
				return nil, err
			}
			trials++
		}
		if len(children) < 2 { // nothing is lost by taking this one
			return children, nil
		}
		if sinceBest++; value > bestScore {
			best, bestScore, sinceBest = children, value, 0
		}
		if sinceBest >= lookahead || s.run.Done() {
			break
		}
	}
	return best, nil
}

// split returns the sides of a candidate that the node's bounds allow, the nearer first.
func (s *space) split(parent *node, bound rowgen.Bound, c candidate) (children []search.Node[*node]) {
	s.domain.node(parent)
	least, most := s.domain.span(c.sum)
	nearer := int(math.Round(c.value) - math.Floor(c.value))
	for _, side := range []int{nearer, 1 - nearer} {
		if row, b := c.side(side, bound.Value); row.Upper >= least && row.Lower <= most {
			child := s.child(parent, row)
			child.branch = b
			children = append(children, search.Node[*node]{State: child, Bound: bound.Safe})
		}
	}
	return children
}

// try gives each child a trial, and returns those that survive, with their score.
func (s *space) try(children []search.Node[*node], from float64) (kept []search.Node[*node], value float64, err error) {
	var rises [2]float64
	for _, child := range children {
		cutoff := s.run.Cutoff()
		outcome, err := s.loop.Engine.Solve(s.run.Context(), s.domain.node(child.State), rowgen.Effort{Cutoff: cutoff, Trial: true})
		if err != nil {
			return nil, 0, err
		}
		estimate := max(from, min(outcome.Estimate, float64(cutoff), from+math.Abs(from)+1))
		child.State.branch.learn(estimate)
		if outcome.Warm != nil {
			child.State.warm = outcome.Warm
		}
		rises[child.State.branch.side] = estimate - from
		if child.Bound = max(child.Bound, outcome.Safe); child.Bound < cutoff {
			kept = append(kept, child)
		} else {
			s.run.AddPruned("bound", 1)
		}
	}
	return kept, score(rises), nil
}
