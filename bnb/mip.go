package bnb

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
)

// solveAnyMIP is mip with no formulation chosen: it takes arc-flow, or
// disjunctive for the flow shop and where the horizon is too long for that.
func solveAnyMIP(run *search.Run) error {
	f, inst := formulations.ArcFlow, run.Instance
	if (f.Supports(inst) != nil || f.Admit(inst, run.Memory) != nil) && formulations.Disjunctive.Supports(inst) == nil {
		f = formulations.Disjunctive
	}
	return solveMIP(run, f)
}

// MIP returns the method that hands a formulation to [Settings.Solver], and with
// it any start. Every solution is decoded and checked in integers. The bound
// rests on the solver's floating-point search, less [mip.Problem.Margin]: where
// the numbers are too large for that to close the gap, the run ends as
// [Feasible] and gives the reason. A model too large for the memory limit is
// refused with a [*formulations.TooLargeError].
func MIP(f formulations.Formulation) Method {
	return Method{
		Name: "mip", Doc: "the " + f.Name + " formulation handed to HiGHS", Source: f.Source, Exact: true,
		handles: f.Handles,
		supports: func(inst *model.Instance) error {
			if err := f.Solves(inst); err != nil {
				return fmt.Errorf("formulation %s %w", f.Name, err)
			}
			return nil
		},
		run: func(run *search.Run) error { return solveMIP(run, f) },
	}
}

func solveMIP(run *search.Run, f formulations.Formulation) error {
	ctx := run.Context()
	compiled, err := f.Compile(ctx, run.Instance, run.Memory)
	if err != nil {
		if errors.Is(err, ctx.Err()) {
			return nil
		}
		return err
	}
	m := &mipRun{Run: run, name: f.Name, decode: compiled.Decode, margin: compiled.Problem.Margin()}
	solution, err := cmp.Or[mip.Solver](run.Solver, highs.Solver{}).Solve(ctx, compiled.Problem, mip.Settings{
		Algorithm: f.Algorithm, Threads: run.Threads, Seed: run.Seed, Start: compiled.Start(run.Best()), Observe: m.hear,
	})
	if err != nil {
		return err
	}
	m.hear(solution)
	switch {
	case solution.Status == mip.Unbounded:
		return fmt.Errorf("formulation %s is unbounded", f.Name)
	case ctx.Err() != nil: // proven, or out of time
	case !m.trusted():
		run.Explain("the model's numbers are too large for a proof in floating point; method auto works in integers")
	case m.undecoded != nil:
		return fmt.Errorf("formulation %s has a solution that is no schedule: %w", f.Name, m.undecoded)
	case solution.Status == mip.Optimal:
		run.Explain("the solver's tolerances leave a gap at costs this large; method auto works in integers")
	default:
		run.Explain("the solver stopped without a proof")
	}
	return nil //nolint:nilerr // an ended context is a status
}

// A mipRun turns what a solver says, to its tolerances, into schedules and bounds.
type mipRun struct {
	*search.Run
	name      string
	decode    func(mip.Values) *model.Schedule
	margin    func(bound float64) float64
	nodes     int64
	undecoded error // why the latest solution was no schedule
}

func (m *mipRun) trusted() bool { return m.margin(0) < 1 }

func (m *mipRun) hear(news mip.Solution) {
	m.AddNodes(max(0, news.Nodes-m.nodes))
	m.nodes = max(m.nodes, news.Nodes)
	if news.Values != nil {
		schedule := m.decode(news.Values)
		if _, m.undecoded = model.Check(m.Instance, schedule); m.undecoded == nil {
			m.Offer(schedule)
		}
	}
	bound := math.Ceil(news.Bound - m.margin(news.Bound))
	switch known := m.Cutoff(); {
	case news.Status == mip.Infeasible && !m.trusted():
	case news.Status == mip.Infeasible && known == model.Infinity:
		m.Raise(model.Infinity)
	case news.Status == mip.Infeasible || (bound > float64(known) && known < model.Infinity):
		m.Fail(fmt.Errorf("formulation %s or its solver is wrong: it claims a bound of %v, but a schedule costs %d", m.name, news.Bound, known))
	case math.Abs(bound) <= float64(model.MaxCost):
		m.Raise(int64(bound))
	}
}
