package mip

import (
	"context"
	"errors"
)

// Hooks are what a model knows beyond its matrix. All are optional.
//
// The hooks of one model are called by one goroutine at a time, so they may keep
// scratch memory. They must neither change the model nor change or keep the
// values that they are given. If ctx ends they may return early, with anything.
// A hook that panics, returns an error or a number that is not finite, or names a
// variable that the model does not have ends the run with an error that names it.
type Hooks struct {
	// Lazy separates rows that belong to the model, but are too many to list. Each
	// must find a broken row at every integer point that breaks one.
	Lazy []Separator
	// Cuts separates rows that only strengthen the LP: every integer solution of
	// the model, with its lazy rows, meets them.
	Cuts []Separator
	// Pricer solves what is left of the model without its linking rows.
	Pricer *Pricer
	// Branch proposes expressions on which a search may branch at a fractional
	// point: one child has e ≤ ⌊e(values)⌋ and the other e ≥ ⌈e(values)⌉. They must
	// have whole coefficients on integer variables, so no proposal can lose a
	// solution. The search chooses among those that are fractional, and if none is,
	// among the variables. Expressions that begin with the same column share their
	// pseudo-costs.
	Branch func(ctx context.Context, values Values) ([]*Expr, error)
}

// A Separator finds the rows of one kind that a point breaks.
type Separator struct {
	Name string // of the kind, such as "triangle"
	// Separate gets a point within the variables' bounds that meets the model's
	// listed rows, or only nearly so if a dual optimiser found it. The rows that it
	// returns must hold everywhere, not only at that node of a search. Those that
	// the point meets, and duplicates, are ignored.
	Separate func(ctx context.Context, values Values) ([]Constraint, error)
}

// A Pricer minimises any costs over the subproblem: the rows that it keeps, with
// the bounds and integrality of the variables in them. Variables in none of those
// rows are not its concern. It need know nothing of multipliers, cuts or branching,
// which reach it as costs.
type Pricer struct {
	// Keeps names the groups of rows of the subproblem; all other rows are linking
	// rows. Nil means all but those that the formulation names as Relaxed. A pricer
	// that keeps a group which is Relaxed is not used.
	Keeps []string
	// Solve returns the variables that are not zero in a cheapest solution, or
	// [ErrNoSolution]. A cost of +Inf says that the variable must be zero. The
	// solution may exceed the variables' upper bounds. It must be exact, up to
	// rounding: bounds are drawn from its cost.
	Solve func(ctx context.Context, costs Values) ([]Term, error)
	// Forbid, if set, hears which variables cost +Inf in all calls until it is next
	// called, so that the pricer can set them aside. The other costs mean nothing.
	// Deep in a search, most variables are forbidden.
	Forbid func(costs Values)
	// Penalise, if set, allows reduced-cost fixing. For any variable, it may raise
	// the entry of penalties from zero to how much more than the cheapest solution
	// one costs at least in which that variable is 1 or more; +Inf if there is none.
	Penalise func(ctx context.Context, costs, penalties Values) error
}

// A Term gives a variable a value. The terms of one variable add up.
type Term struct {
	Var   Var
	Value float64
}

// ErrNoSolution is what [Pricer.Solve] returns if the subproblem is infeasible.
var ErrNoSolution = errors.New("the subproblem has no solution")
