package mipsearch

import (
	"slices"
	"time"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model/mip"
)

// A node is a part of the model's solutions that waits to be solved.
type node struct {
	path *step
	// rows holds those of branching, of which there are fixed, and then separated ones.
	rows  []*mip.Row
	fixed int
	warm  any
	depth int
	// branch is how the node came from its parent; its pseudo-cost is nil at the root.
	branch branch
}

// A step holds some of the changes of bounds on the way from the root. Descendants share it.
type step struct {
	before  *step
	changes []change
}

// A space is the [search.Space] of a program.
type space struct {
	program     *Program
	run         *search.Run
	loop        rowgen.Loop
	domain      *domain
	pseudoCosts map[int32]*pseudoCost

	improve         func(round int) error
	improvements    int
	nextImprovement int64
}

// Release implements [search.Space].
func (*space) Release(*node) {}

// Bytes implements [search.Space]. It allows for the last two steps and for a
// warm start, which has a byte for each column or a few solutions for each row.
func (s *space) Bytes(n *node) int64 {
	const nodeBytes, changeBytes, rowBytes = 256, 24, 256
	bytes := nodeBytes + len(s.domain.root) + rowBytes*(len(n.rows)+len(s.program.Problem.RowLower))
	for step, count := n.path, 0; step != nil && count < 2; step, count = step.before, count+1 {
		bytes += changeBytes * len(step.changes)
	}
	return int64(bytes)
}

// Expand implements [search.Space].
func (s *space) Expand(n search.Node[*node], children []search.Node[*node]) []search.Node[*node] {
	born, err := s.expand(n)
	if err = UnlessStopped(s.run, err); err != nil {
		s.run.Fail(err)
	}
	if s.run.Context().Err() != nil { // so that Explore sees it at once, and keeps the node open
		s.run.Stop()
	}
	return append(children, born...)
}

func (s *space) expand(open search.Node[*node]) ([]search.Node[*node], error) {
	ctx, n := s.run.Context(), open.State
	if n.path != nil { // the root has been counted
		s.run.AddNodes(1)
	}
	if s.run.Nodes() >= s.nextImprovement {
		s.nextImprovement *= improvementRatio
		if err := s.runHeuristic(); err != nil {
			return nil, err
		}
	}
	at := s.domain.node(n)
	var patience rowgen.Patience
	if n.depth%cutLevels == cutLevels-1 {
		patience = s.patience(open.Bound, 1, 1)
	}
	outcome, candidates, err := s.examine(&at, n.fixed, patience, true)
	if err == nil && len(candidates) == 0 && outcome.Rough && outcome.Safe < s.run.Cutoff() {
		outcome, candidates, err = s.examine(&at, n.fixed, rowgen.Patience{}, false)
	}
	if err != nil || ctx.Err() != nil {
		return nil, err
	}
	n.branch.learn(min(outcome.Value, float64(s.run.Cutoff())))
	switch {
	case outcome.Safe >= s.run.Cutoff():
		s.run.AddPruned("bound", 1)
		return nil, nil
	case outcome.Values == nil:
		s.giveUp("the relaxation at a node is beyond the solver's precision or the memory limit")
		return nil, nil
	case len(candidates) == 0:
		if candidates, err = s.settle(outcome); err != nil || len(candidates) == 0 {
			return nil, err
		}
	}
	before := s.domain.free()
	if err := s.loop.Engine.Fix(ctx, at, s.run.Cutoff()); err != nil {
		return nil, err
	}
	solved := &node{path: &step{n.path, s.domain.since(before)}, rows: at.Rows, fixed: n.fixed, warm: at.Warm, depth: n.depth}
	return s.branch(solved, outcome.Bound, candidates)
}

// examine solves a node's relaxation, again from cold if that fails, and returns what to branch on.
func (s *space) examine(at *rowgen.Node, fixed int, patience rowgen.Patience, rough bool) (rowgen.Outcome, []candidate, error) {
	ctx, effort := s.run.Context(), rowgen.Effort{Cutoff: s.run.Cutoff(), SafeOnly: true, Rough: rough}
	outcome, err := s.loop.Solve(ctx, at, fixed, effort, patience)
	if err == nil && outcome.Values == nil && outcome.Safe < effort.Cutoff {
		at.Warm = nil
		outcome, err = s.loop.Solve(ctx, at, fixed, effort, rowgen.Patience{})
	}
	if err != nil || outcome.Values == nil || outcome.Safe >= effort.Cutoff {
		return outcome, nil, err
	}
	tolerance := integrality
	if outcome.Rough { // beyond this, each child's point must differ from this one
		tolerance = 2 * rowgen.Roughness
	}
	candidates, err := s.candidates(outcome.Values, tolerance)
	return outcome, candidates, err
}

// settle offers the schedule of a solution that is whole within the tolerance.
// Should that leave a gap at the node, it returns the columns that are not quite whole.
func (s *space) settle(outcome rowgen.Outcome) ([]candidate, error) {
	refusal, err := s.program.Offer(s.program.Rounded(outcome.Values))
	if err != nil || outcome.Safe >= s.run.Cutoff() {
		return nil, err
	}
	candidates, err := s.candidates(outcome.Values, 0)
	switch {
	case err != nil || len(candidates) > 0:
		return candidates, err
	case refusal == nil:
		s.giveUp("a whole solution leaves a gap: the costs are too large for a proof in floating point, " +
			"or Decode gives a dearer schedule than the model says; method auto works in integers")
	}
	return nil, refusal
}

// giveUp ends the run with the node in hand still open.
func (s *space) giveUp(reason string) {
	// HiGHS has the deadline too, and may notice it before the context does.
	if deadline, set := s.run.Context().Deadline(); !set || time.Now().Before(deadline) {
		s.run.Explain(reason)
	}
	s.run.Stop()
}

// child returns the part of a node, at which the domain stands, that meets a branching row.
func (s *space) child(parent *node, row mip.Row) *node {
	changes, needed := s.domain.impose(row)
	child := &node{path: &step{parent.path, changes}, rows: parent.rows, fixed: parent.fixed, warm: parent.warm, depth: parent.depth + 1}
	if needed {
		child.rows, child.fixed = slices.Concat([]*mip.Row{&row}, parent.rows), parent.fixed+1
	}
	return child
}
