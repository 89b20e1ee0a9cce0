package bnb

import (
	"context"
	"fmt"

	"github.com/takt-solver/takt/bnb/internal/latejobs"
	"github.com/takt-solver/takt/bnb/internal/papers/heuristics"
	"github.com/takt-solver/takt/bnb/internal/papers/ontime"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/timing"
	"github.com/takt-solver/takt/bnb/internal/tree"
	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/combinatorial"
)

var jouglet = TreeConfig{
	Branching: Forward,
	Bound:     combinatorial.RankCombo,
	Rules:     builtinRules(tree.Active, tree.StartOrder, tree.LOWS, tree.PossibleMachines, tree.MachineMemory, tree.Memory),
	Start:     bothDispatchRules,
}

var yalaoui = TreeConfig{
	Branching: Forward,
	Bound:     splitOrNoRelease,
	Rules: builtinRules(tree.Property2, tree.StartOrder, tree.Property4, tree.Property5, tree.Property6, tree.Property7,
		tree.Active, tree.Twins),
	Order: BestFirst,
	Start: bothDispatchRules,
}

// forwardStateSpace is the search for 1‖Σf of Abdul-Razaq 1987, section 5.6.
func forwardStateSpace(bound relax.Relaxation) TreeConfig {
	return TreeConfig{
		Branching: Forward,
		Bound:     bound,
		Rules:     builtinRules(tree.Interchange, tree.IndexTies),
		Start:     Method{run: infallible(heuristics.Greedy)},
	}
}

// backwardTardiness is the search for 1‖ΣwT of Abdul-Razaq 1987, section 6.7.
func backwardTardiness(bound relax.Relaxation) TreeConfig {
	return TreeConfig{
		Branching: Backward,
		Bound:     bound,
		Rules:     builtinRules(tree.Emmons, tree.Elmaghraby, tree.Interchange, tree.Memory),
		Start:     Method{run: offerInitialSequence},
	}
}

// stateSpaceMethod searches backwards where Emmons's rules hold, and otherwise forwards.
func stateSpaceMethod(bound relax.Relaxation) Method {
	configFor := func(inst *model.Instance) TreeConfig {
		if problem.WeightedTardiness.Hold(inst) {
			return backwardTardiness(bound)
		}
		return forwardStateSpace(bound)
	}
	return Method{
		Name: "bb-state-space", Doc: "search with the state-space bound", Source: "Abdul-Razaq 1987, 5.6 and 6.6", Exact: true,
		supports:  func(inst *model.Instance) error { return configFor(inst).supports(inst) },
		run:       func(run *search.Run) error { return configFor(run.Instance).run(run) },
		withBound: stateSpaceMethod,
	}
}

var countsLateJobs = model.Require(latejobs.Fits, (problem.OneMachine | problem.NoDeadlines).Check)

// lateJobsMethod is the search of Abdul-Razaq 1987, section 4.5; a nil bound is the thesis's choice.
func lateJobsMethod(bound relax.Relaxation) Method {
	m := Method{
		Name: "bb-late-jobs", Doc: "sequences the on-time jobs forwards, with Moore and Lawler-Moore endgames", Source: "Abdul-Razaq 1987, 4.2, 4.5",
		Exact: true, supports: countsLateJobs, run: ontime.BranchAndBound, withBound: lateJobsMethod,
	}
	if bound != nil {
		m.run = func(run *search.Run) error { return ontime.BranchAndBoundBy(run, bound) }
		m.supports = model.Require(countsLateJobs, func(inst *model.Instance) error {
			if err := relax.Supports(bound, inst); err != nil {
				return fmt.Errorf("bound %s %w", bound.Info().Name, err)
			}
			return nil
		})
	}
	return m
}

func offerInitialSequence(run *search.Run) error {
	ctx, inst := run.Context(), run.Instance
	sequence := tardiness.InitialSequence(ctx, inst, tardiness.Emmons(ctx, inst))
	run.Offer(timing.New(run.Problem).Schedule([][]int{sequence}))
	return nil
}

var bothDispatchRules = dispatching("prtf", "", heuristics.PRTF, heuristics.ShortestAvailable)

func dispatching(name, doc string, rules ...func(*problem.Problem) *model.Schedule) Method {
	return Method{
		Name: name, Doc: doc, Source: "Yalaoui 2006, 4", supports: heuristics.Dispatchable,
		run: func(run *search.Run) error {
			for _, rule := range rules {
				run.Offer(rule(run.Problem))
			}
			return nil
		},
	}
}

// splitOrNoRelease is LB SRPT-SPT of Yalaoui 2006, section 5.
var splitOrNoRelease = relax.Func{
	Name: "srpt-spt",
	Fits: model.Require(combinatorial.RankSplit.Supports, combinatorial.NoRelease.Supports),
	Compute: func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
		split, err := combinatorial.RankSplit.Bound(ctx, inst, hint)
		if err != nil || split.Safe >= hint.Cutoff.Or(model.Infinity) {
			return split, err
		}
		whole, err := combinatorial.NoRelease.Bound(ctx, inst, hint)
		if whole.Safe < split.Safe {
			return split, err
		}
		return whole, err
	},
}
