package mip

import (
	"fmt"
	"iter"
	"slices"
)

// FindVars returns the family of variables with the given name. An unknown name
// is a mistake, and gives a family with no variables.
func (m *Model) FindVars(name string) *Vars {
	if f := m.find(m.vars, "variables", name); f.vars != nil {
		return f.vars
	}
	return &Vars{model: m, family: &family{name: name, position: map[key]int32{}}}
}

// FindRows returns the group of rows with the given name. An unknown name is a
// mistake, and gives a group with no rows.
func (m *Model) FindRows(name string) *Rows {
	return &Rows{model: m, family: m.find(m.rows, "rows", name)}
}

func (m *Model) find(families []*family, kind, name string) *family {
	var names []string
	for _, f := range families {
		if f.name == name {
			return f
		}
		names = append(names, f.name)
	}
	m.fail("there are no %s named %q, only %q", kind, name, names)
	return &family{name: name, position: map[key]int32{}}
}

// Groups returns the names of the groups of rows.
func (m *Model) Groups() []string {
	names := make([]string, len(m.rows))
	for i, f := range m.rows {
		names[i] = f.name
	}
	return names
}

// Has reports whether v is one of the model's variables.
func (m *Model) Has(v Var) bool { return v.Exists() && v.model == m.serial }

// ColumnName returns the name that a column has in an MPS file. It takes time
// linear in the size of the model, so it is for messages.
func (m *Model) ColumnName(column int) string { return names(m.vars, len(m.entry), "[]")[column] }

// All yields each variable with its index, in the order in which they were
// added. The index is not to be changed.
func (x *Vars) All() iter.Seq2[[]int, Var] {
	return func(yield func([]int, Var) bool) {
		f := x.family
		for i, column := range f.members {
			if !yield(f.keys[i][:len(f.axes)], Var{column + 1, x.model.serial}) {
				return
			}
		}
	}
}

// Extend adds an expression to the row with the given index, which must exist.
func (r *Rows) Extend(e *Expr, index ...int) {
	m, row := r.model, r.At(index...)
	if row < 0 {
		m.fail("there is no row %s%v to extend", r.family.name, slices.Clone(index))
		return
	}
	if m.extensions == nil {
		m.extensions = map[int][]term{}
	}
	for _, t := range e.terms {
		if m.owns(t) {
			m.extensions[row] = append(m.extensions[row], t)
		}
	}
	m.problem.RowLower[row] -= e.constant
	m.problem.RowUpper[row] -= e.constant
}

// extended returns the problem with the extensions in their rows.
func (m *Model) extended() Problem {
	if len(m.extensions) == 0 {
		return m.problem
	}
	rows := make([]Row, len(m.problem.RowLower))
	for i := range rows {
		rows[i] = m.problem.RowAt(i)
		if extension := m.extensions[i]; len(extension) > 0 {
			terms := slices.Clone(extension)
			for k, column := range rows[i].Index {
				terms = append(terms, term{column: column, coefficient: rows[i].Value[k]})
			}
			rows[i].Index, rows[i].Value = merge(terms)
		}
	}
	return *m.problem.WithRows(rows)
}

// RowOf returns a constraint, such as a [Separator]'s, as a row over the model's columns, in
// ascending order. It adds nothing to the model, and refuses a variable of another model and a
// coefficient that is not finite.
func (m *Model) RowOf(c Constraint) (Row, error) {
	if !isInterval(c.lower, c.upper) {
		return Row{}, fmt.Errorf("a row has the limits %v and %v", c.lower, c.upper)
	}
	for _, t := range c.terms {
		if t.model != m.serial {
			return Row{}, fmt.Errorf("a row holds a variable that model %s does not have", m.name)
		}
		if !isFinite(t.coefficient) {
			return Row{}, fmt.Errorf("a row gives %s the coefficient %v", m.ColumnName(int(t.column)), t.coefficient)
		}
	}
	row := Row{Lower: c.lower, Upper: c.upper}
	row.Index, row.Value = merge(c.terms)
	return row, nil
}

// merge returns the terms by ascending column, with each column once and no zeros.
func merge(terms []term) (index []int32, value []float64) {
	if byColumn := func(a, b term) int { return int(a.column - b.column) }; !slices.IsSortedFunc(terms, byColumn) {
		terms = slices.Clone(terms)
		slices.SortStableFunc(terms, byColumn)
	}
	index, value = make([]int32, 0, len(terms)), make([]float64, 0, len(terms))
	var sum float64
	for k, t := range terms {
		if sum += t.coefficient; k+1 < len(terms) && terms[k+1].column == t.column {
			continue
		}
		if sum != 0 {
			index, value = append(index, t.column), append(value, sum)
		}
		sum = 0
	}
	return index, value
}
