// Package hooks calls the code that a formulation brings, and trusts none of it:
// a panic or a senseless answer becomes an error that names the formulation and
// the hook.
package hooks

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/takt-solver/takt/model/mip"
)

// An Error says that a hook failed.
type Error struct {
	Formulation, Hook string
	Err               error
}

func (e *Error) Error() string {
	return fmt.Sprintf("formulation %s: hook %s: %v", e.Formulation, e.Hook, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// Guard returns the error of a hook, or its panic, as an [*Error].
func Guard(formulation, hook string, call func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
		if err != nil {
			err = &Error{formulation, hook, err}
		}
	}()
	return call()
}

// A Program is a formulation's model with its matrix and its hooks. One
// goroutine uses it at a time. Once ctx has ended its methods return ctx's error,
// as a hook may then have answered anything.
type Program struct {
	Name    string // of the formulation
	Model   *mip.Model
	Problem *mip.Problem
	Hooks   mip.Hooks
}

func (p *Program) call(ctx context.Context, hook string, call func() error) error {
	err := Guard(p.Name, hook, func() error {
		err := call()
		if mistake := p.Model.Err(); mistake != nil {
			return mistake
		}
		return err
	})
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return err
}

var errLateVariable = errors.New("it names a variable that was added after the model was built")

func (p *Program) row(c mip.Constraint) (mip.Row, error) {
	row, err := p.Model.RowOf(c)
	if last := len(row.Index) - 1; last >= 0 && int(row.Index[last]) >= len(p.Problem.Cost) {
		return row, errLateVariable
	}
	return row, err
}

// Separate returns the rows that a separator proposes, broken or not.
func (p *Program) Separate(ctx context.Context, s mip.Separator, values mip.Values) (rows []mip.Row, err error) {
	err = p.call(ctx, fmt.Sprintf("Separate (%s)", s.Name), func() error {
		constraints, err := s.Separate(ctx, values)
		rows = make([]mip.Row, len(constraints))
		for i := 0; i < len(rows) && err == nil; i++ {
			rows[i], err = p.row(constraints[i])
		}
		return err
	})
	return rows, err
}

// Branch returns the proposed expressions, less their constants, as rows whose limits mean nothing.
func (p *Program) Branch(ctx context.Context, values mip.Values) (rows []mip.Row, err error) {
	if p.Hooks.Branch == nil {
		return nil, nil
	}
	err = p.call(ctx, "Branch", func() error {
		expressions, err := p.Hooks.Branch(ctx, values)
		rows = make([]mip.Row, len(expressions))
		for i := 0; i < len(rows) && err == nil; i++ {
			if rows[i], err = p.row(expressions[i].Equal(0)); err == nil {
				err = p.checkWhole(rows[i])
			}
		}
		return err
	})
	return rows, err
}

func (p *Program) checkWhole(row mip.Row) error {
	for k, j := range row.Index {
		if !p.Problem.Integer[j] || row.Value[k] != math.Round(row.Value[k]) {
			return fmt.Errorf("the term %v·%s need not be whole, so branching on it could lose solutions", row.Value[k], p.Model.ColumnName(int(j)))
		}
	}
	return nil
}

// Price returns the pricer's solution, or an error that wraps [mip.ErrNoSolution].
func (p *Program) Price(ctx context.Context, costs mip.Values) (solution []mip.Term, err error) {
	err = p.call(ctx, "Pricer.Solve", func() error {
		if solution, err = p.Hooks.Pricer.Solve(ctx, costs); err != nil {
			return err
		}
		for _, term := range solution {
			switch j := term.Var.Column(); {
			case !p.Model.Has(term.Var):
				return errors.New("its solution holds a variable that the model does not have")
			case j >= len(costs):
				return errLateVariable
			case math.IsNaN(term.Value) || math.IsInf(term.Value, 0):
				return fmt.Errorf("it gives %s the value %v", p.Model.ColumnName(j), term.Value)
			case math.IsInf(costs[j], 1) && term.Value != 0:
				return fmt.Errorf("it uses %s, whose cost is +Inf; if it must, it should return mip.ErrNoSolution", p.Model.ColumnName(j))
			}
		}
		return nil
	})
	return solution, err
}

// Forbid tells the pricer, if it cares, which variables cost +Inf from now on.
func (p *Program) Forbid(ctx context.Context, costs mip.Values) error {
	if p.Hooks.Pricer.Forbid == nil {
		return nil
	}
	return p.call(ctx, "Pricer.Forbid", func() error {
		p.Hooks.Pricer.Forbid(costs)
		return nil
	})
}

// Penalise returns the pricer's penalties, or nil if it has none.
func (p *Program) Penalise(ctx context.Context, costs mip.Values) (penalties mip.Values, err error) {
	if p.Hooks.Pricer.Penalise == nil {
		return nil, nil
	}
	penalties = make(mip.Values, len(costs))
	err = p.call(ctx, "Pricer.Penalise", func() error {
		if err := p.Hooks.Pricer.Penalise(ctx, costs, penalties); err != nil {
			return err
		}
		if j := slices.IndexFunc(penalties, math.IsNaN); j >= 0 {
			return fmt.Errorf("it gives %s the penalty NaN", p.Model.ColumnName(j))
		}
		return nil
	})
	return penalties, err
}
