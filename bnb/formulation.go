package bnb

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/takt-solver/takt/bnb/internal/mipsearch"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/dantzigwolfe"
	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
)

// BranchCut returns takt's own branch-and-cut on a formulation's variables, which
// must have finite bounds. HiGHS solves only the LPs, each from its parent's
// basis, and every bound is recomputed from their duals. The search uses the
// formulation's lazy rows, cuts and branching, strong branching and pseudo-costs,
// reduced-cost fixing and takt's local search. On a large model the formulation's
// pricer, if it has one, tightens the root first. It runs on one thread.
func BranchCut(f formulations.Formulation) Method {
	m := onFormulations("branch-cut", "branch-and-cut on the "+f.Name+" formulation", branchAndCut.solve, f)
	m.audit = branchAndCut.audit(f)
	return m
}

// BranchPrice is [BranchCut] with each node solved by column generation, for a
// formulation that marks rows as Relaxed. If it brings no pricer, [Settings.Solver]
// takes the subproblem, and the bounds rest on that as they do under [MIP].
func BranchPrice(f formulations.Formulation) Method {
	m := onFormulations("branch-price", "branch-and-price on the "+f.Name+" formulation", branchAndPrice.solve, f)
	if m.audit = branchAndPrice.audit(f); len(f.Relaxed) == 0 {
		m.supports = func(*model.Instance) error {
			return errors.New("formulation " + f.Name + " names no linking rows as Relaxed")
		}
	}
	return m
}

// formulationMethods returns the methods that take a formulation, each with its defaults.
func formulationMethods() []Method {
	flow, order := formulations.ArcFlow, formulations.Disjunctive
	methods := []Method{
		onFormulations("mip", "a formulation handed to HiGHS; arc-flow unless another is named", solveMIP, flow, order),
		onFormulations("branch-cut", "our own search on a formulation's LP, with its cuts; arc-flow unless another is named", branchAndCut.solve, flow, order),
		onFormulations("branch-price", "the same search by column generation; arc-flow unless another is named", branchAndPrice.solve, flow),
	}
	for i := range methods {
		methods[i].Source = ""
	}
	return methods
}

// onFormulations returns the method that solves by the first of the choices that
// fits an instance and the memory, or else by the last that fits the instance.
func onFormulations(name, doc string, solve func(*search.Run, formulations.Formulation) error, choices ...formulations.Formulation) Method {
	choose := func(inst *model.Instance, memory int64) (chosen formulations.Formulation, err error) {
		fits := false
		for _, f := range choices {
			if reason := f.Solves(inst); reason != nil {
				err = fmt.Errorf("formulation %s %w", f.Name, reason)
			} else if chosen, fits = f, true; memory == 0 || f.Admit(inst, memory) == nil {
				break
			}
		}
		if fits {
			return chosen, nil
		}
		return chosen, err
	}
	m := Method{Name: name, Doc: doc, Source: choices[0].Source, Exact: true}
	for _, f := range choices {
		m.handles |= f.Handles
	}
	m.supports = func(inst *model.Instance) error {
		_, err := choose(inst, 0)
		return err
	}
	m.run = func(run *search.Run) error {
		f, err := choose(run.Instance, run.Memory)
		if err != nil {
			return err
		}
		return solve(run, f)
	}
	return m
}

// A programSearch is the search on a formulation's variables, with its relaxation and its heuristic.
type programSearch struct {
	engines   func(*search.Run, formulations.Formulation, *mipsearch.Program) ([]rowgen.Engine, error)
	heuristic func(run *search.Run, round int) error
}

func linearEngine(_ *search.Run, f formulations.Formulation, p *mipsearch.Program) ([]rowgen.Engine, error) {
	return []rowgen.Engine{rowgen.NewLP(p.Problem, f.Algorithm)}, nil
}

// largeLP is the number of columns from which a cold LP takes longer than a pricer needs for the whole root.
const largeLP = 5000

// cuttingEngines lets a formulation's own pricer go first on a large model. It
// fixes by the reduced costs of whole paths, which leaves the LP far fewer columns.
func cuttingEngines(run *search.Run, f formulations.Formulation, p *mipsearch.Program) ([]rowgen.Engine, error) {
	if p.Hooks.Pricer == nil || len(f.Relaxed) == 0 || len(p.Problem.Cost) < largeLP || run.Best() == nil {
		return linearEngine(run, f, p)
	}
	return bothEngines(run, f, p)
}

func bothEngines(run *search.Run, f formulations.Formulation, p *mipsearch.Program) ([]rowgen.Engine, error) {
	pricing, err := pricingEngine(run, f, p)
	return append(pricing, rowgen.NewLP(p.Problem, f.Algorithm)), err
}

func pricingEngine(run *search.Run, f formulations.Formulation, p *mipsearch.Program) ([]rowgen.Engine, error) {
	d, err := dantzigwolfe.New(&p.Program, f.Relaxed, cmp.Or[mip.Solver](run.Solver, highs.Solver{}))
	return []rowgen.Engine{dantzigwolfe.NewEngine(d, nil, budget.ColumnMaster.Of(run.Memory))}, err
}

var (
	branchAndCut   = programSearch{cuttingEngines, offerHeuristic}
	branchAndPrice = programSearch{pricingEngine, offerHeuristic}
)

func (s programSearch) solve(run *search.Run, f formulations.Formulation) error {
	if err := f.Admit(run.Instance, run.Memory); err != nil {
		return err
	}
	if err := s.heuristic(run, 0); err != nil || run.Done() {
		return err
	}
	program, err := mipsearch.Compile(run, f)
	if program == nil {
		return err
	}
	engines, err := s.engines(run, f, program)
	if err != nil {
		return err
	}
	return mipsearch.Solve(program, engines, func(round int) error { return s.heuristic(run, round) })
}

// audit returns the test of a proof on a caller's formulation. The optimum may have
// come from the heuristic, which heeds no row. If it breaks one, the search runs again
// without the heuristic, to see whether the model has any schedule that is as cheap.
func (s programSearch) audit(f formulations.Formulation) func(context.Context, *search.Run) error {
	if slices.ContainsFunc(formulations.All(), func(builtIn formulations.Formulation) bool { return builtIn.Name == f.Name }) {
		return nil
	}
	return func(ctx context.Context, proven *search.Run) error {
		run := rerun(ctx, proven)
		defer run.Stop()
		program, err := mipsearch.Compile(run, f)
		if program == nil {
			return err
		}
		if forbids, err := program.Forbids(proven.Best()); err != nil || !forbids {
			return err
		}
		engines, err := s.engines(run, f, program)
		if err == nil {
			err = mipsearch.Solve(program, engines, func(int) error { return nil })
		}
		if err == nil && run.Bound() > proven.Cutoff() {
			return program.Overshoot(float64(run.Bound()), proven.Cutoff())
		}
		return err
	}
}

// heuristicShare is the part of the time limit that one round of local search may take in a shop.
const heuristicShare = 10

// briefStall is the patience of the local search before the root, whose bound often proves its schedule optimal.
const briefStall = 2

// offerHeuristic runs local search, seeded by the round, on the instance without
// its side constraints. The result is offered only if it happens to keep them.
func offerHeuristic(run *search.Run, round int) error {
	free := *run.Instance
	free.Constraints = nil
	stall := startStall
	if round == 0 {
		stall = briefStall
	}
	method := Method{run: func(run *search.Run) error {
		searchLocally(run, stall)
		return nil
	}}
	settings := Settings{Method: method, TimeLimit: run.Time, Threads: 1, Seed: run.Seed + uint64(round), MemoryLimit: run.Memory}
	if free.Features() != 0 {
		settings.Method, settings.TimeLimit = Heuristic, cmp.Or(run.Time, time.Minute)/heuristicShare
	}
	if settings.Method.Supports(&free) != nil {
		return nil //nolint:nilerr // the search finds its own schedules
	}
	result, err := Solve(run.Context(), &free, settings)
	if result.Schedule != nil {
		if _, broken := model.Check(run.Instance, result.Schedule); broken == nil {
			run.Offer(result.Schedule)
		}
	}
	return err
}
