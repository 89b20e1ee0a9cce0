// Package mip states mixed-integer linear programs as papers do: families of
// indexed variables, linear expressions and named groups of rows. A [Model] is
// written as MPS or LP, or handed as a [Problem] to a [Solver], such as that of
// package highs. Every objective is minimised.
package mip

import (
	"fmt"
	"iter"
	"math"
	"slices"
	"sync/atomic"
)

// A Model is a program under construction. A mistake in building it, such as an
// index used twice, is kept and returned by [Model.Problem] and the writers, so
// that a formulation need not check each step. Only a finished Model is safe
// for concurrent use.
type Model struct {
	name    string
	serial  int32 // marks its variables
	problem Problem
	vars    []*family
	rows    []*family
	entry   []int32 // by column, 1 + the position of its latest matrix entry
	// extensions holds, by row, the terms that came after the row was added.
	extensions map[int][]term
	err        error
}

var models atomic.Int32

// NewModel returns a model with no variables and no rows.
func NewModel(name string) *Model {
	return &Model{name: name, serial: models.Add(1), problem: Problem{RowStart: []int32{0}}}
}

// An Axis gives the labels of one index of a family, such as the names of the
// jobs, for export. They may be any text. An index beyond its labels, and so any
// index on the nil Axis, is written as a number.
type Axis []string

// maxAxes is the greatest number of indices of a variable or a row.
const maxAxes = 4

type key [maxAxes]int

// A family is a named set of columns or rows, sparse in its indices.
type family struct {
	name     string
	axes     []Axis
	keys     []key
	members  []int32 // the column or row of each key
	position map[key]int32
	vars     *Vars // nil in a group of rows
}

func (m *Model) fail(format string, args ...any) {
	if m.err == nil {
		m.err = fmt.Errorf("model %s: %s", m.name, fmt.Sprintf(format, args...))
	}
}

func (m *Model) newFamily(list *[]*family, name string, axes []Axis) *family {
	if len(axes) > maxAxes {
		m.fail("%s has %d indices, above the limit of %d", name, len(axes), maxAxes)
		axes = axes[:maxAxes]
	}
	if slices.ContainsFunc(*list, func(f *family) bool { return f.name == name }) {
		m.fail("%s is declared twice", name)
	}
	f := &family{name: name, axes: axes, position: map[key]int32{}}
	*list = append(*list, f)
	return f
}

func (m *Model) keyOf(f *family, index []int) (k key) {
	if len(index) != len(f.axes) {
		m.fail("%s takes %d indices, not %d", f.name, len(f.axes), len(index))
	}
	copy(k[:], index)
	return k
}

func (m *Model) enrol(f *family, index []int, position int) {
	k := m.keyOf(f, index)
	f.keys, f.members = append(f.keys, k), append(f.members, int32(position))
	if f.position[k] = int32(position); len(f.position) < len(f.keys) {
		m.fail("%s%v is added twice", f.name, slices.Clone(index))
	}
}

// Vars is a family of variables, such as x[j,t]. It holds only those added.
type Vars struct {
	model        *Model
	family       *family
	lower, upper float64
	integer      bool
}

// Binary declares a family of 0-1 variables with one index for each axis, up to four.
func (m *Model) Binary(name string, axes ...Axis) *Vars { return m.Integer(name, 0, 1, axes...) }

// Integer declares a family of integer variables between the given bounds.
func (m *Model) Integer(name string, lower, upper float64, axes ...Axis) *Vars {
	vars := m.Continuous(name, lower, upper, axes...)
	vars.integer = true
	return vars
}

// Continuous declares a family of real variables between the given bounds. They
// may be infinite, but [Problem.DualBound] does best with finite ones.
func (m *Model) Continuous(name string, lower, upper float64, axes ...Axis) *Vars {
	f := m.newFamily(&m.vars, name, axes)
	f.vars = &Vars{model: m, family: f, lower: lower, upper: upper}
	return f.vars
}

// Add creates the variable with the given index and the family's bounds.
func (x *Vars) Add(index ...int) Var { return x.AddBetween(x.lower, x.upper, index...) }

// AddBetween creates the variable with the given index and bounds of its own.
func (x *Vars) AddBetween(lower, upper float64, index ...int) Var {
	m, p := x.model, &x.model.problem
	m.enrol(x.family, index, len(p.Cost))
	if x.integer {
		lower, upper = math.Ceil(lower), math.Floor(upper)
	}
	if !isInterval(lower, upper) {
		m.fail("%s%v has the bounds %v and %v", x.family.name, slices.Clone(index), lower, upper)
	}
	p.Cost, p.Integer = append(p.Cost, 0), append(p.Integer, x.integer)
	p.Lower, p.Upper = append(p.Lower, lower), append(p.Upper, upper)
	m.entry = append(m.entry, 0)
	return Var{int32(len(p.Cost)), m.serial}
}

// At returns the variable with the given index, or the zero [Var] if none was added.
func (x *Vars) At(index ...int) Var {
	if column, found := x.family.position[x.model.keyOf(x.family, index)]; found {
		return Var{column + 1, x.model.serial}
	}
	return Var{}
}

// NonZero yields the index of each variable whose value does not round to 0, in
// the order in which they were added. The index is not to be changed.
func (x *Vars) NonZero(values Values) iter.Seq[[]int] {
	return func(yield func([]int) bool) {
		f := x.family
		for i, column := range f.members {
			if math.Round(values[column]) != 0 && !yield(f.keys[i][:len(f.axes)]) {
				return
			}
		}
	}
}

// Minimise adds an expression to the objective.
func (m *Model) Minimise(e *Expr) {
	m.problem.Offset += e.constant
	for _, t := range e.terms {
		if m.owns(t) {
			m.problem.Cost[t.column] += t.coefficient
		}
	}
}

func (m *Model) owns(t term) bool {
	if int(t.column) >= len(m.entry) {
		m.fail("an expression holds a variable of another model")
	}
	return int(t.column) < len(m.entry)
}

// Rows is a group of constraints, such as capacity[t].
type Rows struct {
	model  *Model
	family *family
}

// Rows declares a group of constraints with one index for each axis, up to four.
func (m *Model) Rows(name string, axes ...Axis) *Rows {
	return &Rows{model: m, family: m.newFamily(&m.rows, name, axes)}
}

// Add makes a constraint the row with the given index.
func (r *Rows) Add(c Constraint, index ...int) {
	m, p := r.model, &r.model.problem
	m.enrol(r.family, index, len(p.RowLower))
	if !isInterval(c.lower, c.upper) {
		m.fail("%s%v has the limits %v and %v", r.family.name, slices.Clone(index), c.lower, c.upper)
	}
	if len(p.Column)+len(c.terms) >= math.MaxInt32 {
		m.fail("it has more than %d coefficients", math.MaxInt32)
		return
	}
	start := int32(len(p.Column))
	for _, t := range c.terms {
		switch {
		case !m.owns(t):
		case !isFinite(t.coefficient):
			m.fail("%s%v has the coefficient %v", r.family.name, slices.Clone(index), t.coefficient)
		case m.entry[t.column] > start:
			p.Coefficient[m.entry[t.column]-1] += t.coefficient
		default:
			p.Column, p.Coefficient = append(p.Column, t.column), append(p.Coefficient, t.coefficient)
			m.entry[t.column] = int32(len(p.Column))
		}
	}
	p.RowStart = append(p.RowStart, int32(len(p.Column)))
	p.RowLower, p.RowUpper = append(p.RowLower, c.lower), append(p.RowUpper, c.upper)
}

// At returns the position in the [Problem] of the row with the given index, or -1.
func (r *Rows) At(index ...int) int {
	if row, found := r.family.position[r.model.keyOf(r.family, index)]; found {
		return int(row)
	}
	return -1
}

// Group returns the positions in the [Problem] of the rows of the named group.
func (m *Model) Group(name string) ([]int, error) {
	var names []string
	for _, f := range m.rows {
		if names = append(names, f.name); f.name == name {
			rows := make([]int, len(f.members))
			for i, row := range f.members {
				rows[i] = int(row)
			}
			return rows, nil
		}
	}
	return nil, fmt.Errorf("model %s has no rows named %q, only %q", m.name, name, names)
}

// Problem returns the model as a matrix, or the first mistake made in building
// it. The two share memory: the Problem is good until the model next changes.
func (m *Model) Problem() (*Problem, error) {
	if m.err != nil {
		return nil, m.err
	}
	p := m.extended()
	if err := p.Validate(); err != nil {
		return nil, fmt.Errorf("model %s: %w", m.name, err)
	}
	return &p, nil
}

// Err returns the first mistake made in building or reading the model, or nil.
func (m *Model) Err() error { return m.err }
