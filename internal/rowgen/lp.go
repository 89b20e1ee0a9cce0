package rowgen

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/takt-solver/takt/internal/duality"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
)

// trialSteps limits the dual simplex method in a trial.
const trialSteps = 40

// An LP is the [Engine] that keeps the model's LP warm in HiGHS. It leaves out
// the columns that [LP.Restrict] has fixed at zero, and the rows that this empties.
type LP struct {
	whole     *mip.Problem
	algorithm mip.Algorithm // for a cold start

	columns  []int32 // the model's number of each column of the LP
	position []int32 // the inverse, or -1
	listed   int     // how many of the LP's rows are the model's own
	extra    []*mip.Row
	// problem is what the session holds, but in the model's unit of cost.
	problem *mip.Problem
	session *highs.Session
	unit    float64
	at      *vertex // where the session stands, if known
	duals   []float64
}

// A vertex is the warm start of an LP.
type vertex struct {
	session *highs.Session
	basis   highs.Basis
	extra   []*mip.Row
}

// NewLP returns the engine for a problem.
func NewLP(p *mip.Problem, algorithm mip.Algorithm) *LP {
	l := &LP{whole: p, algorithm: algorithm}
	l.Restrict(p.Lower, p.Upper)
	return l
}

// Close implements [Engine].
func (l *LP) Close() {
	if l.session != nil {
		l.session.Close()
	}
	l.session, l.at = nil, nil
}

// Restrict implements [Engine].
func (l *LP) Restrict(lower, upper []float64) {
	live := 0
	for j := range lower {
		if lower[j] != 0 || upper[j] != 0 {
			live++
		}
	}
	if l.at != nil && live > len(l.columns)*3/4 { // the basis is worth more
		return
	}
	l.Close()
	p := &mip.Problem{Offset: l.whole.Offset}
	l.columns, l.position, l.extra = nil, slices.Repeat([]int32{-1}, len(lower)), nil
	for j, cost := range l.whole.Cost {
		if lower[j] != 0 || upper[j] != 0 {
			l.position[j], l.columns = int32(len(l.columns)), append(l.columns, int32(j))
			p.Cost, p.Lower, p.Upper = append(p.Cost, cost), append(p.Lower, lower[j]), append(p.Upper, upper[j])
		}
	}
	var rows []mip.Row
	for i := range l.whole.RowLower {
		if row := l.project(l.whole.RowAt(i)); len(row.Index) > 0 || row.Violation(nil) > 0 {
			rows = append(rows, row)
		}
	}
	l.problem, l.listed = p.WithRows(rows), len(rows)
}

// project returns a row of the model over the columns of the LP.
func (l *LP) project(row mip.Row) mip.Row {
	if len(l.columns) == len(l.position) {
		return row
	}
	projected := mip.Row{Lower: row.Lower, Upper: row.Upper}
	for k, j := range row.Index {
		if l.position[j] >= 0 {
			projected.Index, projected.Value = append(projected.Index, l.position[j]), append(projected.Value, row.Value[k])
		}
	}
	return projected
}

// Solve implements [Engine].
func (l *LP) Solve(ctx context.Context, node Node, effort Effort) (Outcome, error) {
	settings := mip.Settings{Algorithm: mip.DualSimplex}
	if l.session == nil {
		var scaled *mip.Problem
		var err error
		scaled, l.unit = withModestCosts(l.problem)
		if l.session, err = highs.Open(scaled); err != nil {
			return Outcome{}, err
		}
	}
	warm, _ := node.Warm.(*vertex)
	if warm == nil || warm.session != l.session {
		warm, settings = nil, mip.Settings{Algorithm: l.algorithm, Vertex: !effort.Central}
	} else if effort.Trial {
		settings.MaxIterations = trialSteps
	}
	if err := errors.Join(l.setBounds(node), l.setRows(node.Rows), l.setBasis(warm)); err != nil {
		return Outcome{}, err
	}
	solution, err := l.session.Solve(ctx, settings)
	l.at, l.duals = nil, nil
	switch {
	case err != nil:
		return Outcome{}, err
	case solution.Status == mip.Unbounded:
		return Outcome{}, errUnbounded
	case solution.Status == mip.Infeasible:
		return l.refute(ctx, effort)
	}
	floats.Scale(l.unit, solution.Duals)
	l.duals = solution.Duals
	outcome := Outcome{Bound: boundFrom(l.problem, solution, l.unit)}
	if outcome.Estimate = outcome.Value; effort.Trial || !outcome.Converged {
		return outcome, nil
	}
	outcome.Values = make(mip.Values, len(l.position))
	for k, j := range l.columns {
		outcome.Values[j] = max(node.Lower[j], min(solution.Values[k], node.Upper[j]))
	}
	if basis, found := l.session.Basis(); found {
		l.at = &vertex{l.session, basis, slices.Clone(l.extra)}
		outcome.Warm = l.at
	}
	return outcome, nil
}

func (l *LP) refute(ctx context.Context, effort Effort) (Outcome, error) {
	if ray := l.session.DualRay(); ray != nil && refutes(ray, l.problem) {
		return Outcome{Bound: Infeasible, Estimate: math.Inf(1)}, nil
	}
	if effort.Trial {
		return Outcome{Bound: Nothing, Estimate: math.Inf(1)}, nil
	}
	bound, err := refute(ctx, highs.Solver{}, l.problem, l.algorithm)
	return Outcome{Bound: bound, Estimate: math.Inf(1)}, err
}

func (l *LP) setBounds(node Node) error {
	var changed []int32
	var lower, upper []float64
	for k, j := range l.columns {
		if p := l.problem; p.Lower[k] != node.Lower[j] || p.Upper[k] != node.Upper[j] {
			p.Lower[k], p.Upper[k] = node.Lower[j], node.Upper[j]
			changed, lower, upper = append(changed, int32(k)), append(lower, p.Lower[k]), append(upper, p.Upper[k])
		}
	}
	return l.session.SetBounds(changed, lower, upper)
}

// setRows deletes and adds rows until the LP has the wanted ones beside the model's.
func (l *LP) setRows(wanted []*mip.Row) error {
	if slices.Equal(wanted, l.extra) {
		return nil
	}
	missing := make(map[*mip.Row]bool, len(wanted))
	for _, row := range wanted {
		missing[row] = true
	}
	old := l.problem.Rows()
	rows, extra := slices.Clone(old[:l.listed]), []*mip.Row(nil)
	var stale []int32
	for k, row := range l.extra {
		if missing[row] {
			rows, extra, missing[row] = append(rows, old[l.listed+k]), append(extra, row), false
		} else {
			stale = append(stale, int32(l.listed+k))
		}
	}
	var fresh []highs.Vector
	for _, row := range wanted {
		if missing[row] {
			projected := l.project(*row)
			rows, extra, fresh, missing[row] = append(rows, projected), append(extra, row), append(fresh, highs.Vector(projected)), false
		}
	}
	if l.extra = extra; len(stale)+len(fresh) == 0 {
		return nil
	}
	l.problem = l.problem.WithRows(rows)
	return errors.Join(l.session.DeleteRows(stale), l.session.AddRows(fresh...))
}

// setBasis returns to a vertex, with the rows that are new since then basic. If
// a row has gone that was not basic, HiGHS is left to find its own way.
func (l *LP) setBasis(warm *vertex) error {
	if warm == nil || warm == l.at {
		return nil
	}
	tight := map[*mip.Row]highs.BasisStatus{}
	for k, row := range warm.extra {
		if status := warm.basis.Rows[l.listed+k]; status != highs.Basic {
			tight[row] = status
		}
	}
	rows := slices.Clone(warm.basis.Rows[:l.listed])
	for _, row := range l.extra {
		status, found := tight[row]
		if delete(tight, row); !found {
			status = highs.Basic
		}
		rows = append(rows, status)
	}
	if len(tight) > 0 || len(l.columns) == 0 {
		return nil
	}
	return l.session.SetBasis(highs.Basis{Columns: warm.basis.Columns, Rows: rows})
}

// Fix implements [Engine].
func (l *LP) Fix(_ context.Context, node Node, cutoff int64) error {
	p := l.problem
	value, magnitude := p.DualBound(l.duals)
	slack := Slack(value, magnitude, cutoff)
	if math.IsInf(slack, 1) {
		return nil
	}
	priced := duality.NewObjective(p.Offset, p.Cost)
	for i, y := range l.duals {
		columns, coefficients := p.Row(i)
		priced.Price(y, p.RowLower[i], p.RowUpper[i], columns, coefficients)
	}
	for k, j := range l.columns {
		if l.whole.Integer[j] {
			node.Narrow(j, priced.Reduced[k], priced.Spread[k], slack)
		}
	}
	return nil
}
