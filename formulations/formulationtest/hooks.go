package formulationtest

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/internal/dantzigwolfe"
	"github.com/takt-solver/takt/internal/hooks"
	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
)

// A subject is one model under test, with the lazy rows met so far.
type subject struct {
	compiled *formulations.Compiled
	program  *hooks.Program
	pool     *rowgen.Pool
	lazy     []*mip.Row
	random   *rand.Rand
}

func newSubject(f formulations.Formulation, c *formulations.Compiled, seed uint64) *subject {
	program := &hooks.Program{Name: f.Name, Model: c.Model, Problem: c.Problem, Hooks: c.Hooks}
	return &subject{compiled: c, program: program, pool: rowgen.NewPool(program), random: rand.New(rand.NewPCG(seed, 0))}
}

func (s *subject) guard(hook string, call func()) error {
	return hooks.Guard(s.program.Name, hook, func() error {
		call()
		return s.program.Model.Err()
	})
}

// solve solves a variant of the model with its lazy rows. It also returns every solution met that keeps them.
func (s *subject) solve(ctx context.Context, p *mip.Problem) (solution mip.Solution, met []mip.Solution, err error) {
	for {
		rows := p.Rows()
		for _, row := range s.lazy {
			rows = append(rows, *row)
		}
		var heard []mip.Solution
		solution, err = highs.Solver{}.Solve(ctx, p.WithRows(rows), mip.Settings{Observe: func(news mip.Solution) { heard = append(heard, news) }})
		var broken []*mip.Row
		for _, found := range append(heard, solution) {
			if found.Values != nil && err == nil {
				if broken, err = s.pool.Lazy(ctx, found.Values, s.lazy); len(broken) == 0 {
					met = append(met, found)
				}
			}
		}
		if err != nil || len(broken) == 0 {
			return solution, met, err
		}
		s.lazy = append(s.lazy, broken...)
	}
}

// withCosts returns the model under other costs.
func (s *subject) withCosts(costs []float64) *mip.Problem {
	p := *s.program.Problem
	p.Offset, p.Cost = 0, costs
	return &p
}

// noise returns a random whole cost for each column, of a sign that keeps it from an infinite bound.
func (s *subject) noise() []float64 {
	p := s.program.Problem
	costs := make([]float64, len(p.Cost))
	for j := range costs {
		if costs[j] = float64(s.random.IntN(19) - 9); math.IsInf(min(costs[j]*p.Lower[j], costs[j]*p.Upper[j]), -1) {
			costs[j] = 0
		}
	}
	return costs
}

const (
	// cutPoints is how many points the separators see on an instance.
	cutPoints = 4
	// cutsVerified is the most cuts of one separator that are verified on it, each by a MIP.
	cutsVerified = 2
)

// checkCuts separates at the LP's optimum under the model's costs and under random
// ones, and seeks the integer solution that breaks a cut most.
func (s *subject) checkCuts(ctx context.Context, report *Report) error {
	h := s.program.Hooks
	found := make([][]mip.Row, len(h.Cuts))
	for point := 0; point < cutPoints && (len(h.Cuts) > 0 || h.Branch != nil); point++ {
		p := s.program.Problem
		if point > 0 {
			p = s.withCosts(s.noise())
		}
		solution, _, err := s.solve(ctx, p.Relaxed())
		if solution.Values == nil || err != nil {
			return err
		}
		if _, err := s.program.Branch(ctx, solution.Values); err != nil {
			return err
		}
		for k, separator := range h.Cuts {
			rows, err := s.program.Separate(ctx, separator, solution.Values)
			if err != nil {
				return err
			}
			found[k] = append(found[k], slices.DeleteFunc(rows, func(row mip.Row) bool { return row.Violation(solution.Values) <= 0 })...)
		}
	}
	for k, rows := range found {
		for _, i := range s.random.Perm(len(rows))[:min(len(rows), cutsVerified)] {
			if err := s.checkCut(ctx, h.Cuts[k].Name, rows[i]); err != nil {
				return err
			}
			report.Cuts++
		}
	}
	return nil
}

func (s *subject) checkCut(ctx context.Context, name string, cut mip.Row) error {
	for side, limit := range []float64{cut.Lower, cut.Upper} {
		if math.IsInf(limit, 0) {
			continue
		}
		costs := make([]float64, len(s.program.Problem.Cost))
		for k, j := range cut.Index {
			costs[j] = float64(1-2*side) * cut.Value[k]
		}
		worst, _, err := s.solve(ctx, s.withCosts(costs))
		if err != nil {
			return err
		}
		if worst.Values != nil && cut.Violation(worst.Values) > tolerance {
			var schedule any
			err := s.guard("Decode", func() { schedule = s.compiled.Decode(worst.Values) })
			return errors.Join(err, fmt.Errorf("a cut of the separator %s, with the limits %v and %v, removes the feasible schedule %+v, where it has the value %.6g",
				name, cut.Lower, cut.Upper, schedule, cut.Activity(worst.Values)))
		}
	}
	return nil
}

// checkPricer compares the pricer with HiGHS under random costs, which on every other instance forbid some variables.
func (s *subject) checkPricer(ctx context.Context, relaxed []string, report *Report) error {
	if s.program.Hooks.Pricer == nil {
		return nil
	}
	d, err := dantzigwolfe.New(s.program, relaxed, nil)
	if err != nil || !d.HasPricer() {
		return err
	}
	report.Pricings++
	costs, rest := s.noise(), d.Subproblem()
	for j := range costs {
		switch {
		case !d.Inner(j):
			costs[j] = 0
		case report.Checked%2 == 1 && rest.Lower[j] <= 0 && rest.Upper[j] >= 0 && s.random.IntN(4) == 0:
			costs[j], rest.Lower[j], rest.Upper[j] = math.Inf(1), 0, 0
		default:
			rest.Cost[j] = costs[j]
		}
	}
	best, err := highs.Solver{}.Solve(ctx, rest, mip.Settings{})
	if err != nil {
		return err
	}
	if err := s.program.Forbid(ctx, slices.Clone(costs)); err != nil {
		return err
	}
	terms, err := s.program.Price(ctx, slices.Clone(costs))
	switch {
	case errors.Is(err, mip.ErrNoSolution) && best.Status == mip.Infeasible:
		return nil
	case errors.Is(err, mip.ErrNoSolution):
		return fmt.Errorf("the pricer is not exact: it finds no solution, but HiGHS one that costs %.6g under the costs %v", best.Objective, costs)
	case err != nil:
		return err
	}
	values := make(mip.Values, len(costs))
	for _, term := range terms {
		if j := term.Var.Column(); d.Inner(j) {
			values[j] += term.Value
		}
	}
	unbounded := *rest
	unbounded.Upper = slices.Repeat([]float64{math.Inf(1)}, len(costs))
	cost := floats.Dot(rest.Cost, values)
	switch {
	case unbounded.Violation(values) > tolerance:
		return fmt.Errorf("the pricer's solution %v is not whole, or breaks a lower bound or one of the rows that it keeps", values)
	case cost > best.Objective+tolerance:
		return fmt.Errorf("the pricer is not exact: its solution costs %.6g, but HiGHS's %.6g under the costs %v", cost, best.Objective, costs)
	}
	return s.checkPenalty(ctx, rest, costs, cost)
}

// checkPenalty forces a variable with a penalty to 1 or more.
func (s *subject) checkPenalty(ctx context.Context, rest *mip.Problem, costs mip.Values, least float64) error {
	penalties, err := s.program.Penalise(ctx, costs)
	for _, j := range s.random.Perm(len(penalties)) {
		if err != nil || penalties[j] <= 0 || rest.Upper[j] < 1 {
			continue
		}
		rest.Lower[j] = max(1, rest.Lower[j])
		forced, err := highs.Solver{}.Solve(ctx, rest, mip.Settings{})
		if err == nil && forced.Objective < least+penalties[j]-tolerance {
			return fmt.Errorf("the penalty %.6g of %s is too high: a solution with it costs %.6g, and the cheapest %.6g, under the costs %v",
				penalties[j], s.program.Model.ColumnName(j), forced.Objective, least, costs)
		}
		return err
	}
	return err
}
