package mipsearch

import (
	"fmt"
	"math"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model"
)

const (
	// rootRounds limits the rounds of cuts at the root. Below it one level in
	// cutLevels gets one round: more would slow the nodes by more than they save.
	rootRounds, cutLevels = 50, 4
	// cutGain is the share of the gap that a round of cuts should close; rootStalls rounds in a row may fail to.
	cutGain, rootStalls = 0.02, 2
	// firstDive is the nodes that each order gets in its first turn to find a schedule. Later turns double.
	firstDive = 128
	// The heuristic runs at the root, at node firstImprovement, and then whenever the
	// count has grown by improvementRatio. A run costs as much as some dozens of nodes.
	firstImprovement, improvementRatio = 64, 4
)

// Solve searches until the gap is closed or the run ends, on one thread. It calls
// improve now and then, with a count of the calls, to let a heuristic offer schedules.
//
// Each engine in turn tightens the root, and the last one searches. So a quick
// one can fix most variables, and find cuts, before a slow one sees the model.
func Solve(p *Program, engines []rowgen.Engine, improve func(round int) error) error {
	for _, engine := range engines {
		defer engine.Close()
	}
	if err := checkFinite(p); err != nil {
		return err
	}
	s := &space{
		program: p, run: p.run, loop: rowgen.Loop{Engine: engines[0], Pool: rowgen.NewPool(&p.Program)},
		domain: newDomain(p.Problem), pseudoCosts: map[int32]*pseudoCost{}, improve: improve, nextImprovement: firstImprovement,
	}
	root := &node{}
	for i, next := range engines[1:] {
		if err := s.tightenRoot(root, i == 0); err != nil || s.run.Done() {
			return UnlessStopped(s.run, err)
		}
		s.loop.Engine, root.warm = next, nil
		next.Restrict(s.domain.lower, s.domain.upper)
	}
	for round := 0; !s.run.Done(); round++ {
		if err := s.tightenRoot(root, round == 0 && len(engines) == 1); err != nil || s.run.Done() {
			return UnlessStopped(s.run, err)
		}
		options := search.Options{BestFirst: true, Memory: budget.ProgramOpenList.Of(s.run.Memory)}
		// Without an incumbent nothing can be fixed or pruned, so seek one and begin again. A dive
		// usually finds it soonest, but can get lost in a part that has none, so the orders take turns.
		if s.run.Best() == nil {
			limit := s.run.Nodes() + firstDive<<min(round/2, 32)
			options.BestFirst = round%2 == 1
			options.Interrupt = func() bool { return s.run.Best() != nil || s.run.Nodes() >= limit }
		}
		start := *root
		search.Explore(s.run, search.Node[*node]{State: &start, Bound: s.run.Bound()}, options, s)
	}
	return nil
}

// checkFinite refuses a model from whose multipliers no safe bound could be drawn.
func checkFinite(p *Program) error {
	for _, bounds := range [][]float64{p.Problem.Lower, p.Problem.Upper} {
		if j := slices.IndexFunc(bounds, func(x float64) bool { return math.IsInf(x, 0) }); j >= 0 {
			return fmt.Errorf("formulation %s: this search needs finite bounds on every variable, and %s has none", p.Name, p.Model.ColumnName(j))
		}
	}
	return nil
}

// tightenRoot solves the root, first as it is and then with cuts, and each time
// fixes variables for good. The bound is on the whole model only the first time.
func (s *space) tightenRoot(root *node, first bool) error {
	ctx, run := s.run.Context(), s.run
	for pass := 0; pass < 2 && !run.Done(); pass++ {
		if pass == 0 && root.warm == nil && !first { // an earlier engine has fixed all that this pass could
			continue
		}
		at := s.domain.node(root)
		effort, patience := rowgen.Effort{Cutoff: run.Cutoff(), Central: pass == 0, Rough: true}, rowgen.Patience{}
		if pass > 0 {
			patience = s.patience(run.Bound(), rootRounds, rootStalls)
		} else if first { // go on past the incumbent, to catch a model that forbids it
			effort.Cutoff = min(effort.Cutoff+1, model.Infinity)
		}
		outcome, err := s.loop.Solve(ctx, &at, 0, effort, patience)
		if err != nil {
			return err
		}
		if first && pass == 0 && outcome.Safe > run.Cutoff() {
			return s.program.Overshoot(outcome.Value, run.Cutoff())
		}
		run.AddNodes(int64(1 - pass))
		if run.RaiseBelow(run.Cutoff(), outcome.Safe); run.Done() {
			return nil
		}
		if first && pass == 0 {
			if err := s.runHeuristic(); err != nil {
				return err
			}
		}
		if err := s.loop.Engine.Fix(ctx, at, run.Cutoff()); err != nil {
			return err
		}
		root.rows, root.warm = at.Rows, at.Warm
		s.domain.commit()
		s.loop.Engine.Restrict(at.Lower, at.Upper)
	}
	return nil
}

// patience asks each round of cuts to close a share of the gap above the bound.
func (s *space) patience(bound int64, rounds, stalls int) rowgen.Patience {
	gap := 0.01 * math.Abs(float64(bound))
	if cutoff := s.run.Cutoff(); cutoff < model.Infinity {
		gap = float64(cutoff - bound)
	}
	return rowgen.Patience{Rounds: rounds, Stalls: stalls, Gain: cutGain * gap}
}

func (s *space) runHeuristic() error {
	s.improvements++
	return s.improve(s.improvements)
}
