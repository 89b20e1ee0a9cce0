package mip

import "math"

// A Var is a variable of a [Model]. The zero Var is one that does not exist: it
// counts as the constant 0, so a sum may run over indices that have no variable.
type Var struct{ id, model int32 }

// Exists reports whether v is a variable of a model.
func (v Var) Exists() bool { return v.id != 0 }

// Column returns the position of v in its [Problem], or -1 if it does not exist.
func (v Var) Column() int { return int(v.id) - 1 }

// An Expr is a linear expression. The zero Expr is 0. Its methods change it in
// place and return it, so that calls chain.
type Expr struct {
	terms    []term
	constant float64
}

type term struct {
	column, model int32
	coefficient   float64
}

// Sum returns the sum of the variables, and with none an empty expression.
func Sum(vars ...Var) *Expr {
	e := &Expr{}
	for _, v := range vars {
		e.Add(1, v)
	}
	return e
}

// Add adds coefficient·v. A variable may occur more than once.
func (e *Expr) Add(coefficient float64, v Var) *Expr {
	if v.Exists() && coefficient != 0 {
		e.terms = append(e.terms, term{v.id - 1, v.model, coefficient})
	}
	return e
}

// AddConstant adds a number.
func (e *Expr) AddConstant(value float64) *Expr {
	e.constant += value
	return e
}

// AddExpr adds factor·other.
func (e *Expr) AddExpr(factor float64, other *Expr) *Expr {
	for _, t := range other.terms {
		e.terms = append(e.terms, term{t.column, t.model, factor * t.coefficient})
	}
	return e.AddConstant(factor * other.constant)
}

// Value returns what the expression is worth at the values.
func (e *Expr) Value(values Values) float64 {
	sum := e.constant
	for _, t := range e.terms {
		sum += t.coefficient * values[t.column]
	}
	return sum
}

// A Constraint holds an expression between limits; [Rows.Add] makes it a row.
type Constraint struct {
	terms        []term
	lower, upper float64
}

// Between returns lower ≤ e ≤ upper. Either limit may be infinite.
func (e *Expr) Between(lower, upper float64) Constraint {
	return Constraint{terms: e.terms, lower: lower - e.constant, upper: upper - e.constant}
}

// Equal returns e = value.
func (e *Expr) Equal(value float64) Constraint { return e.Between(value, value) }

// AtMost returns e ≤ limit.
func (e *Expr) AtMost(limit float64) Constraint { return e.Between(math.Inf(-1), limit) }

// AtLeast returns e ≥ limit.
func (e *Expr) AtLeast(limit float64) Constraint { return e.Between(limit, math.Inf(1)) }

// Values holds a number for each column of a [Problem].
type Values []float64

// Of returns the value of v, which is 0 if v does not exist.
func (values Values) Of(v Var) float64 {
	if !v.Exists() {
		return 0
	}
	return values[v.Column()]
}

// Int returns the value of v rounded to the nearest integer.
func (values Values) Int(v Var) int64 { return int64(math.Round(values.Of(v))) }

// Set gives v a value; it does nothing if v does not exist.
func (values Values) Set(v Var, value float64) {
	if v.Exists() {
		values[v.Column()] = value
	}
}
