// Package mipsearch is the branch-and-bound on a formulation's own variables.
// With the LP as its relaxation it is branch-and-cut, and with column generation
// branch-and-price. It prunes only on bounds recomputed from multipliers.
package mipsearch

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/internal/hooks"
	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// A Program is a formulation's model of a run's instance.
type Program struct {
	hooks.Program
	run      *search.Run
	compiled *formulations.Compiled
}

// Compile builds the model. If the run ends first it returns nil, and no error.
func Compile(run *search.Run, f formulations.Formulation) (*Program, error) {
	c, err := f.Compile(run.Context(), run.Instance, run.Memory)
	if err != nil {
		return nil, UnlessStopped(run, err)
	}
	return &Program{hooks.Program{Name: f.Name, Model: c.Model, Problem: c.Problem, Hooks: c.Hooks}, run, c}, nil
}

// UnlessStopped drops the error that says that the run's context has ended, which is a status.
func UnlessStopped(run *search.Run, err error) error {
	if errors.Is(err, run.Context().Err()) {
		return nil
	}
	return err
}

// Start returns the incumbent in the model's variables, or nil.
func (p *Program) Start() (mip.Values, error) { return p.encode(p.run.Best()) }

// Forbids reports whether a schedule, in the model's variables, breaks a lazy row or
// a listed one. Only rows of integer columns count, as Encode need set no others.
func (p *Program) Forbids(schedule *model.Schedule) (bool, error) {
	values, err := p.encode(schedule)
	if values == nil || err != nil {
		return false, err
	}
	broken := func(row mip.Row) bool {
		return row.Violation(values) > integrality && !slices.ContainsFunc(row.Index, func(j int32) bool { return !p.Problem.Integer[j] })
	}
	if slices.ContainsFunc(p.Problem.Rows(), broken) {
		return true, nil
	}
	if p.Problem.Violation(values) > integrality { // no point for a separator
		return false, nil
	}
	lazy, err := rowgen.NewPool(&p.Program).Lazy(p.run.Context(), values, nil)
	return len(lazy) > 0, UnlessStopped(p.run, err)
}

func (p *Program) encode(schedule *model.Schedule) (values mip.Values, err error) {
	err = hooks.Guard(p.Name, "Encode", func() error {
		values = p.compiled.Start(schedule)
		if j := slices.IndexFunc(values, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }); j >= 0 {
			return fmt.Errorf("it gives %s the value %v", p.Model.ColumnName(j), values[j])
		}
		return p.Model.Err()
	})
	return values, err
}

// Rounded returns a copy of a solution with whole numbers in its integer columns.
func (p *Program) Rounded(values mip.Values) mip.Values {
	rounded := slices.Clone(values)
	for j, integer := range p.Problem.Integer {
		if integer {
			rounded[j] = math.Round(rounded[j])
		}
	}
	return rounded
}

// Offer decodes a solution that meets the lazy rows, and offers the run its
// schedule. If the checker refuses that, refusal says why; the solver's
// tolerances may be to blame. An error means that Decode has failed.
func (p *Program) Offer(values mip.Values) (refusal, err error) {
	var schedule *model.Schedule
	if err := hooks.Guard(p.Name, "Decode", func() error {
		if schedule = p.compiled.Decode(values); schedule == nil {
			return errors.New("it gives no schedule")
		}
		return p.Model.Err()
	}); err != nil {
		return nil, err
	}
	if _, refusal = model.Check(p.run.Instance, schedule); refusal != nil {
		return fmt.Errorf("formulation %s has a solution that is no schedule: %w", p.Name, refusal), nil
	}
	p.run.Offer(schedule)
	return nil, nil
}

// Overshoot is the error for a bound on the whole model that is above a schedule's cost.
func (p *Program) Overshoot(bound float64, cost int64) error {
	return fmt.Errorf("formulation %s or its solver is wrong: it claims a bound of %v, but a schedule costs %d; "+
		"if its rows are meant to forbid schedules, the instance must declare that among its Constraints", p.Name, bound, cost)
}
