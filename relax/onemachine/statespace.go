package onemachine

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
)

// The state-space bounds relax the dynamic programme over sets of jobs to one
// over time, where a job may be missed or repeated. They first set a penalty for
// each job, and then add to the state the sum of small integer modifiers, which
// every schedule brings to the same total Q. Over a horizon T, an iteration takes
// O(nT(1+Q)) time.
//
// They fit any costs on one machine. Under pure tardiness, each job keeps to its
// window in Emmons's graph (section 6.6).
var (
	// StateSpace tries both rules for the modifiers, and at a search node uses
	// penalties alone, as Abdul-Razaq prefers.
	StateSpace = stateSpace{rules: []modifierRule{raiseOne, stepAll}}.bound("state-space", "penalties, then modifiers by either rule")
	// StateSpaceUnit raises one job's modifier at a time (5.12), also at search nodes.
	StateSpaceUnit = stateSpace{rules: []modifierRule{raiseOne}, nodeRounds: 2}.bound("state-space-unit", "penalties, then modifiers raised one at a time")
	// StateSpaceStep moves all modifiers by a subgradient step (5.14), also at search nodes.
	StateSpaceStep = stateSpace{rules: []modifierRule{stepAll}, nodeRounds: 2}.bound("state-space-step", "penalties, then modifiers moved by subgradient steps")
	// StateSpacePlain is B(−, −), with neither penalties nor modifiers.
	StateSpacePlain = stateSpace{noPenalties: true}.bound("state-space-plain", "neither penalties nor modifiers")
	// ModifiersUnit is B(−, q¹): [StateSpaceUnit] without penalties.
	ModifiersUnit = stateSpace{rules: []modifierRule{raiseOne}, nodeRounds: 2, noPenalties: true}.bound("modifiers-unit", "only modifiers, raised one at a time")
	// ModifiersStep is B(−, q²): [StateSpaceStep] without penalties.
	ModifiersStep = stateSpace{rules: []modifierRule{stepAll}, nodeRounds: 2, noPenalties: true}.bound("modifiers-step", "only modifiers, moved by subgradient steps")
)

// The counts of modifier iterations: for each rule in section 5.5, and at the root of a search in 5.6.
const (
	modifierIterations     = 10
	rootModifierIterations = 30
)

// A modifierRule updates the modifiers from how often each job was in the path, less one.
type modifierRule func(modifiers []int, excess []float64)

func raiseOne(modifiers []int, excess []float64) {
	choice, greatest := -1, 0.0
	for i, q := range modifiers {
		if score := excess[i] * float64(q+2); score > greatest {
			choice, greatest = i, score
		}
	}
	if choice < 0 { // where the machine may idle, a path can miss jobs and repeat none
		choice = slices.Index(excess, -1)
	}
	if choice >= 0 {
		modifiers[choice]++
	}
}

func stepAll(modifiers []int, excess []float64) {
	for i := range modifiers {
		modifiers[i] = max(0, modifiers[i]+int(excess[i]))
	}
}

// jobPenalties is the warm start of the state-space bounds, by job of the root instance.
type jobPenalties []float64

func (w jobPenalties) Multipliers() []float64 { return w }

type stateSpace struct {
	rules []modifierRule
	// nodeRounds counts the modifier iterations at a search node.
	nodeRounds  int
	noPenalties bool
}

func (s stateSpace) bound(name, doc string) relax.Relaxation {
	return relax.Func{
		Name: name, Doc: "state-space relaxation: " + doc, Source: "Abdul-Razaq 1987, 5.4 and 6.6",
		Fits: (problem.SumOfCosts | problem.SwapKeepsEnd | problem.OneMachine).Check, Compute: s.compute,
	}
}

func (s stateSpace) compute(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
	if alone := inst.AloneBound(); alone == model.Infinity || inst.Work() == 0 {
		return relax.Exact(alone), nil
	}
	g := newStateGraph(ctx, inst, hint)
	if g == nil {
		return relax.Skip(tooLong), nil
	}
	n := len(g.jobs)
	none := make([]int, n)
	problem := dual.Problem{
		Start: make([]float64, n), Target: math.Inf(1),
		Evaluate: func(penalties, excess []float64) float64 { return g.shortestPath(ctx, penalties, none, excess) },
	}
	parent, warm := hint.Warm.(jobPenalties)
	for i, j := range g.jobs {
		if root := hint.Root(j); root < len(parent) && !s.noPenalties {
			problem.Start[i] = parent[root]
		}
	}
	settings, rules, rounds := s.effort(inst, hint, warm)
	result := climb(ctx, problem, settings, hint)
	if result.Iterations == 0 {
		return interrupted(inst), nil
	}
	for _, rule := range rules {
		g.modify(ctx, hint, rule, rounds, &result)
	}
	if math.IsInf(result.Value, 1) {
		return relax.Exact(model.Infinity), nil
	}
	magnitude := math.Abs(result.Value) + 2*(floats.Norm(result.Multipliers, 1)+g.negative)
	bound := relax.Rounded(status((result.Converged || s.noPenalties) && ctx.Err() == nil), result.Value, magnitude)
	penalties := make(jobPenalties, hint.RootSize(len(inst.Jobs)))
	for i, j := range g.jobs {
		penalties[hint.Root(j)] = result.Multipliers[i]
	}
	bound.Iterations, bound.Warm = result.Iterations, penalties
	return bound, nil
}

// effort returns the steps for the penalties, and then the rules and rounds for the
// modifiers. A search, which alone gives an origin, starts from B(λ, q¹) in
// section 5.6, whichever bound its nodes use, and has no modifiers in 6.6.
func (s stateSpace) effort(inst *model.Instance, hint relax.Hint, warm bool) (settings dual.Settings, rules []modifierRule, rounds int) {
	settings, rules, rounds = dual.Settings{MaxIterations: 500 + 100*len(inst.Jobs)}, s.rules, modifierIterations
	switch {
	case warm && hint.Prune:
		settings, rounds = nodeSettings(nodeIterations), s.nodeRounds
		if rounds > 0 {
			settings.MaxIterations /= 2
		}
	case hint.Origin == nil || s.noPenalties:
	case s.nodeRounds == 0 && problem.WeightedTardiness.Hold(inst):
		rounds = 0
	default:
		rules, rounds = []modifierRule{raiseOne}, rootModifierIterations
	}
	if s.noPenalties {
		settings = nodeSettings(1)
	}
	return settings, rules, rounds
}

// modify raises the result's value by rounds of a modifier rule, at its penalties.
func (g *stateGraph) modify(ctx context.Context, hint relax.Hint, rule modifierRule, rounds int, result *dual.Result) {
	modifiers, excess := make([]int, len(g.jobs)), make([]float64, len(g.jobs))
	for round := 0; rounds > 0 && round <= rounds && !prunes(hint, result.Value); round++ {
		value := g.shortestPath(ctx, result.Multipliers, modifiers, excess)
		if math.IsNaN(value) {
			return
		}
		result.Iterations++
		if value > result.Value {
			result.Value = value
			if hint.Trace != nil {
				hint.Trace(result.Iterations, value)
			}
		}
		for i := range excess {
			if !math.IsInf(g.reject[i], 1) { // a rejected job would not bring its modifier
				excess[i] = 0
			}
		}
		if math.IsInf(value, 1) || floats.Norm(excess, 1) == 0 {
			return
		}
		rule(modifiers, excess)
		total := 0
		for _, q := range modifiers {
			total += q
		}
		if !fits(hint, g.bytes(total)) {
			return
		}
	}
}
