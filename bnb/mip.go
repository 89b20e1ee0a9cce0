package bnb

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/mipsearch"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
)

// MIP returns the method that hands a formulation to [Settings.Solver], and with
// it any start. Every solution is decoded and checked in integers. The bound
// rests on the solver's floating-point search, less [mip.Problem.Margin]: where
// the numbers are too large for that to close the gap, the run ends as
// [Feasible] and gives the reason. A model too large for the memory limit is
// refused with a [*formulations.TooLargeError].
//
// With lazy rows the solver gets those that bind in the LP. It solves again, with
// all that its solutions have broken, until its optimum breaks none. It is given no cuts.
func MIP(f formulations.Formulation) Method {
	return onFormulations("mip", "the "+f.Name+" formulation handed to HiGHS", solveMIP, f)
}

func solveMIP(run *search.Run, f formulations.Formulation) error {
	program, err := mipsearch.Compile(run, f)
	if program == nil {
		return err
	}
	m := &mipRun{run: run, program: program, pool: rowgen.NewPool(&program.Program)}
	if err := m.seedLazyRows(f.Algorithm); err != nil {
		return err
	}
	solution, err := m.solve(f.Algorithm)
	for err == nil && solution.Status == mip.Optimal && m.cutOff && !run.Done() {
		solution, err = m.solve(f.Algorithm)
	}
	switch {
	case err != nil:
		return err
	case solution.Status == mip.Unbounded:
		return fmt.Errorf("formulation %s is unbounded", f.Name)
	case run.Context().Err() != nil: // proven, or out of time
	case !m.trusted():
		run.Explain("the model's numbers are too large for a proof in floating point; method auto works in integers")
	case m.refusal != nil:
		return m.refusal
	case solution.Status == mip.Optimal:
		run.Explain("the solver's tolerances leave a gap at costs this large; method auto works in integers")
	default:
		run.Explain("the solver stopped without a proof")
	}
	return nil //nolint:nilerr // an ended context is a status
}

// A mipRun turns what a solver says, to its tolerances, into schedules and bounds.
type mipRun struct {
	run     *search.Run
	program *mipsearch.Program
	pool    *rowgen.Pool
	// given holds the lazy rows that the solver has, and broken those for its next solve.
	given, broken []*mip.Row

	margin  func(bound float64) float64
	nodes   int64
	cutOff  bool  // the latest solution broke a lazy row
	refusal error // why else it was no schedule
}

// seedLazyRows finds the lazy rows that bind in the LP, each round of which costs far less than a MIP.
func (m *mipRun) seedLazyRows(algorithm mip.Algorithm) error {
	if len(m.program.Hooks.Lazy) == 0 {
		return nil
	}
	p := m.program.Problem
	engine, node := rowgen.NewLP(p, algorithm), &rowgen.Node{Lower: p.Lower, Upper: p.Upper}
	defer engine.Close()
	outcome, err := rowgen.Loop{Engine: engine, Pool: m.pool}.Solve(m.run.Context(), node, 0, rowgen.Effort{Cutoff: model.Infinity}, rowgen.Patience{})
	switch m.broken = node.Rows; {
	case err != nil:
		return err
	case outcome.Safe > m.run.Cutoff():
		return m.program.Overshoot(outcome.Value, m.run.Cutoff())
	}
	m.run.Raise(outcome.Safe)
	return nil
}

func (m *mipRun) solve(algorithm mip.Algorithm) (mip.Solution, error) {
	problem := m.program.Problem
	if m.given, m.broken = append(m.given, m.broken...), nil; len(m.given) > 0 {
		rows := problem.Rows()
		for _, row := range m.given {
			rows = append(rows, *row)
		}
		problem = problem.WithRows(rows)
	}
	start, err := m.program.Start()
	if err != nil {
		return mip.Solution{}, err
	}
	m.margin, m.nodes, m.cutOff = problem.Margin(), 0, false
	solution, err := cmp.Or[mip.Solver](m.run.Solver, highs.Solver{}).Solve(m.run.Context(), problem, mip.Settings{
		Algorithm: algorithm, Threads: m.run.Threads, Seed: m.run.Seed, Start: start, Observe: m.hear,
	})
	if err == nil {
		m.hear(solution)
	}
	return solution, err
}

func (m *mipRun) trusted() bool { return m.margin(0) < 1 }

func (m *mipRun) hear(news mip.Solution) {
	m.run.AddNodes(max(0, news.Nodes-m.nodes))
	m.nodes = max(m.nodes, news.Nodes)
	if news.Values != nil {
		if err := mipsearch.UnlessStopped(m.run, m.offer(m.program.Rounded(news.Values))); err != nil {
			m.run.Fail(err)
		}
	}
	bound := math.Ceil(news.Bound - m.margin(news.Bound))
	switch known := m.run.Cutoff(); {
	case news.Status == mip.Infeasible && !m.trusted():
	case news.Status == mip.Infeasible && known == model.Infinity:
		m.run.Raise(model.Infinity)
	case news.Status == mip.Infeasible || (bound > float64(known) && known < model.Infinity):
		m.run.Fail(m.program.Overshoot(news.Bound, known))
	case math.Abs(bound) <= float64(model.MaxCost):
		m.run.Raise(int64(bound))
	}
}

// offer decodes a solution unless it breaks lazy rows, which it keeps for the next solve.
func (m *mipRun) offer(values mip.Values) error {
	rows, err := m.pool.Lazy(m.run.Context(), values, m.given)
	if m.cutOff, m.refusal = len(rows) > 0, nil; err == nil && !m.cutOff {
		m.refusal, err = m.program.Offer(values)
	}
	for _, row := range rows {
		if !slices.Contains(m.broken, row) {
			m.broken = append(m.broken, row)
		}
	}
	return err
}
