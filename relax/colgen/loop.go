package colgen

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/dantzigwolfe"
	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip/highs"
	"github.com/takt-solver/takt/relax"
)

// A loop runs the master whose linking rows say that each job is done once, and prices on the table of starts.
type loop struct {
	inst   *model.Instance
	hint   relax.Hint
	table  *starts.Table
	pricer pricer
	master *dantzigwolfe.Master
}

func (l *loop) run(ctx context.Context) (relax.Bound, error) {
	l.open()
	if err := l.begin(ctx); err != nil {
		return relax.Bound{}, err
	}
	if err := l.master.Run(ctx); err != nil {
		return relax.Bound{}, err
	}
	found := l.master.Bound
	bound := relax.Bound{Status: relax.Stopped, Value: found.Value, Safe: found.Safe, Iterations: found.Iterations, Warm: remember(l.master.Centre, l.hint)}
	if found.Safe == model.Infinity {
		bound.Status = relax.Infeasible
	} else if found.Converged {
		bound.Status = relax.Converged
	}
	return bound, nil
}

// open makes the master, with the columns that keep jobs off the machines and those of the pricer's frame.
func (l *loop) open() {
	n, worst := len(l.inst.Jobs), float64(l.table.Worst)
	rows, columns := l.pricer.frame()
	l.master = &dantzigwolfe.Master{
		Rows: append(slices.Repeat([]highs.Vector{{Lower: 1, Upper: 1}}, n), rows...), Linking: n, Oracle: l.price,
		Worst: worst, Unit: rowgen.CostUnit(worst), Memory: float64(budget.ColumnMaster.Of(l.hint.Memory())),
		Effort: rowgen.Effort{Cutoff: model.Infinity, Trace: l.hint.Trace}, Bound: rowgen.Nothing,
	}
	if l.hint.Prune {
		l.master.Effort.Cutoff = l.hint.Cutoff.Or(model.Infinity)
	}
	for j := range n {
		if cost := starts.LeaveCost(l.inst, j); cost < model.Infinity {
			column := newColumn(float64(cost))
			enter(&column, j, 1)
			l.master.Add(column)
		}
	}
	l.master.Add(columns...)
}

// price returns the Lagrangian bound at the prices, and the columns of its paths.
func (l *loop) price(_ context.Context, prices []float64) (_ rowgen.Bound, columns []highs.Column, _ error) {
	value := l.table.Evaluate(prices, nil)
	if l.table.Bound() == model.Infinity {
		return rowgen.Infeasible, nil, nil
	}
	var path []step
	for k, source := range l.table.Sources {
		path = path[:0]
		l.table.Walk(source, func(job int, end int64) { path = append(path, step{job, end}) })
		columns = append(columns, l.pricer.columns(k, path)...)
	}
	return rowgen.Bound{Value: value, Safe: l.table.Bound()}, columns, nil
}
