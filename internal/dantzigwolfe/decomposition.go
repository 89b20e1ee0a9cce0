package dantzigwolfe

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/duality"
	"github.com/takt-solver/takt/internal/hooks"
	"github.com/takt-solver/takt/model/mip"
)

// A Decomposition splits a model into linking rows and a subproblem. The inner
// columns are those in a row of the subproblem. The others, the direct ones,
// need no solver: each goes to the bound that its reduced cost points to.
type Decomposition struct {
	program *hooks.Program
	// Linking lists the linking rows, by their positions in the problem.
	Linking []int
	inner   []bool
	kept    []mip.Row
	priced  bool // the formulation's pricer is used, not the solver
	solver  mip.Solver
	// worst is a cost that no point within the columns' bounds exceeds.
	worst float64

	// columns lists those that a node may use, and linking holds the linking rows over them.
	columns []int32
	linking []mip.Row
	// zeros is what the subproblem is given if every column is fixed at zero.
	zeros mip.Values
	// told is the dual function whose forbidden columns the pricer knows.
	told *Lagrangian
}

// New splits a program at the groups of rows named as relaxed. The solver takes
// the subproblem unless the program has a pricer for it.
func New(program *hooks.Program, relaxed []string, solver mip.Solver) (*Decomposition, error) {
	if len(relaxed) == 0 {
		return nil, errors.New("formulation " + program.Name + " marks no rows as Relaxed")
	}
	p, pricer := program.Problem, program.Hooks.Pricer
	linking, err := rowsOf(program.Model, len(p.RowLower), relaxed)
	if err != nil {
		return nil, err
	}
	priced := pricer != nil && !slices.ContainsFunc(pricer.Keeps, func(group string) bool { return slices.Contains(relaxed, group) })
	if priced && pricer.Keeps != nil {
		kept, err := rowsOf(program.Model, len(linking), pricer.Keeps)
		if err != nil {
			return nil, &hooks.Error{Formulation: program.Name, Hook: "Pricer.Keeps", Err: err}
		}
		for i := range linking {
			linking[i] = !kept[i]
		}
	}
	d := &Decomposition{program: program, inner: make([]bool, len(p.Cost)), priced: priced, solver: solver, worst: p.Offset}
	for i, row := range p.Rows() {
		if linking[i] {
			d.Linking, d.linking = append(d.Linking, i), append(d.linking, row)
			continue
		}
		d.kept = append(d.kept, row)
		for _, j := range row.Index {
			d.inner[j] = true
		}
	}
	d.zeros = make(mip.Values, len(p.Cost))
	for j, cost := range p.Cost {
		d.worst -= duality.Least(-cost, p.Lower[j], p.Upper[j])
		if d.columns = append(d.columns, int32(j)); d.inner[j] {
			d.zeros[j] = math.Inf(1)
		}
	}
	return d, nil
}

// restrict forgets the columns that the bounds fix at zero, as those of every later node must.
func (d *Decomposition) restrict(lower, upper []float64) {
	d.columns = slices.DeleteFunc(d.columns, func(j int32) bool { return lower[j] == 0 && upper[j] == 0 })
	for i, row := range d.linking {
		d.linking[i] = withoutZeros(row, lower, upper)
	}
}

// withoutZeros returns a row without the columns that the bounds fix at zero.
func withoutZeros(row mip.Row, lower, upper []float64) mip.Row {
	kept := mip.Row{Lower: row.Lower, Upper: row.Upper, Index: make([]int32, 0, len(row.Index)), Value: make([]float64, 0, len(row.Index))}
	for k, j := range row.Index {
		if row.Value[k] != 0 && (upper[j] != 0 || lower[j] != 0) {
			kept.Index, kept.Value = append(kept.Index, j), append(kept.Value, row.Value[k])
		}
	}
	return kept
}

func rowsOf(m *mip.Model, count int, groups []string) ([]bool, error) {
	marked := make([]bool, count)
	for _, group := range groups {
		rows, err := m.Group(group)
		if err != nil {
			return nil, err
		}
		for _, i := range rows {
			marked[i] = true
		}
	}
	return marked, nil
}

// HasPricer reports whether the formulation's own pricer solves the subproblem.
func (d *Decomposition) HasPricer() bool { return d.priced }

// Inner reports whether a column is in a row of the subproblem.
func (d *Decomposition) Inner(column int) bool { return d.inner[column] }

// Subproblem returns a new copy of the subproblem, without costs, and with the direct columns fixed at zero.
func (d *Decomposition) Subproblem() *mip.Problem {
	p := d.program.Problem.WithRows(d.kept)
	p.Offset, p.Cost, p.Lower, p.Upper = 0, make([]float64, len(p.Cost)), slices.Clone(p.Lower), slices.Clone(p.Upper)
	for j, inner := range d.inner {
		if !inner {
			p.Lower[j], p.Upper[j] = 0, 0
		}
	}
	return p
}

// A solution of the subproblem lists the inner columns that are not zero.
type solution struct {
	columns []int32
	values  []float64
}

func (s *solution) add(column int, value float64) {
	s.columns, s.values = append(s.columns, int32(column)), append(s.values, value)
}

func (s *solution) cost(costs []float64) (sum float64) {
	for k, j := range s.columns {
		sum += costs[j] * s.values[k]
	}
	return sum
}

// ErrUnsolved says that the solver has not settled a subproblem, or that its word cannot be taken.
var ErrUnsolved = errors.New("the subproblem's numbers are beyond the solver")

// solve returns a cheapest solution, or an error that wraps [mip.ErrNoSolution].
// The true minimum may lie below the solution's cost by as much as doubt.
func (d *Decomposition) solve(ctx context.Context, costs mip.Values) (s *solution, doubt float64, err error) {
	if !d.HasPricer() {
		return d.solveAsMIP(ctx, costs)
	}
	terms, err := d.program.Price(ctx, costs)
	if err != nil {
		return nil, 0, err
	}
	s = &solution{make([]int32, 0, len(terms)), make([]float64, 0, len(terms))}
	for _, term := range terms {
		if j := term.Var.Column(); d.inner[j] && term.Value != 0 {
			s.add(j, term.Value)
		}
	}
	return s, 0, nil
}

func (d *Decomposition) solveAsMIP(ctx context.Context, costs mip.Values) (s *solution, doubt float64, err error) {
	p := d.Subproblem()
	for j, cost := range costs {
		if math.IsInf(cost, 1) {
			p.Lower[j], p.Upper[j] = 0, 0
		} else {
			p.Cost[j] = cost
		}
	}
	margin := p.Margin()
	if !(margin(0) < 1) {
		return nil, 0, ErrUnsolved
	}
	found, err := d.solver.Solve(ctx, p, mip.Settings{})
	switch {
	case err != nil:
		return nil, 0, err
	case found.Status == mip.Infeasible:
		return nil, 0, mip.ErrNoSolution
	case found.Status != mip.Optimal:
		return nil, 0, ErrUnsolved
	}
	s = &solution{}
	for j, value := range found.Values {
		if whole := math.Round(value); p.Integer[j] || math.Abs(value-whole) < 1e-9 {
			value = whole
		}
		if value != 0 {
			s.add(j, value)
		}
	}
	return s, max(0, s.cost(p.Cost)-found.Bound) + margin(found.Bound), nil
}
