package relax

import (
	"context"
	"fmt"
	"time"

	"github.com/takt-solver/takt/model"
)

// CompareSettings say how [Compare] runs each bound. The zero value works.
type CompareSettings struct {
	// TimeLimit applies to each bound by itself; zero means none.
	TimeLimit time.Duration
	// MemoryLimit is in bytes; zero means [DefaultMemoryLimit].
	MemoryLimit int64
	// Incumbent is the best schedule known, or nil. Dual methods aim at its
	// cost, and a bound above that cost counts as failed.
	Incumbent *model.Schedule
	// Started, if set, hears of each bound just before it is computed.
	Started func(Info)
	// Finished, if set, hears of each row, skipped or not, once it is complete.
	Finished func(Row)
}

// A Row is one bound's result in a comparison.
type Row struct {
	Info  Info
	Bound Bound
	// Elapsed is this bound's own time, the building of any model included.
	Elapsed time.Duration
	// Trace shows how an iterative bound rose, in at most 256 points, of which
	// the last is its result. It is nil for any other bound.
	Trace []TracePoint
	// Err is why the bound failed. Bound is then [Skipped] for that reason.
	Err error
}

// Compare computes the bounds of an instance and returns a row for each, in the
// order given. They run one after another, so that their times are comparable.
//
// A bound that does not fit the instance, is too large, fails or panics is
// [Skipped] with its reason, as are those that have not begun when ctx ends.
// The error is for an invalid instance or incumbent only.
func Compare(ctx context.Context, inst *model.Instance, relaxations []Relaxation, settings CompareSettings) ([]Row, error) {
	if err := inst.Validate(); err != nil {
		return nil, err
	}
	hint := Hint{Incumbent: settings.Incumbent, MemoryLimit: settings.MemoryLimit}
	if settings.Incumbent != nil {
		cost, err := model.Check(inst, settings.Incumbent)
		if err != nil {
			return nil, fmt.Errorf("incumbent: %w", err)
		}
		hint.Cutoff = model.Some(cost)
	}
	rows := make([]Row, len(relaxations))
	for i, r := range relaxations {
		rows[i] = settings.row(ctx, inst, r, hint)
		if settings.Finished != nil {
			settings.Finished(rows[i])
		}
	}
	return rows, nil
}

func (s CompareSettings) row(ctx context.Context, inst *model.Instance, r Relaxation, hint Hint) Row {
	row := Row{Info: r.Info()}
	if err := Supports(r, inst); err != nil {
		row.Bound = Skip(err.Error())
		return row
	}
	if ctx.Err() != nil {
		row.Bound = Skip("the comparison was stopped first")
		return row
	}
	if s.Started != nil {
		s.Started(row.Info)
	}
	if s.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, s.TimeLimit)
		defer cancel()
	}
	trace := tracer{began: time.Now(), stride: 1}
	hint.Trace = trace.add
	row.Bound, row.Err = guarded(ctx, inst, r, hint)
	row.Elapsed = time.Since(trace.began)
	row.Bound.Warm = nil // a table of results should not pin each bound's working memory
	if row.Err != nil {
		row.Bound = Skip("failed: " + row.Err.Error())
	}
	row.Trace = trace.finish(row.Bound, row.Elapsed)
	row.capValues()
	return row
}

// capValues lowers the row's values to Safe, which rounding errors can make them
// pass, so that none exceeds the optimum. A Safe of 0 beside a whole unit of value
// was never set, and is passed over.
func (r *Row) capValues() {
	bound := &r.Bound
	if (bound.Status != Converged && bound.Status != Stopped) || (bound.Safe == 0 && bound.Value >= 1) {
		return
	}
	bound.Value = min(bound.Value, float64(bound.Safe))
	for i := range r.Trace {
		r.Trace[i].Value = min(r.Trace[i].Value, float64(bound.Safe))
	}
}

// guarded computes a bound, which may be a user's first draft, and returns as
// an error any panic and any result that cannot be true.
func guarded(ctx context.Context, inst *model.Instance, r Relaxation, hint Hint) (bound Bound, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	bound, err = r.Bound(ctx, inst, hint)
	switch known := hint.Cutoff; {
	case err != nil || bound.Status == Skipped:
	case bound.Status != Converged && bound.Status != Stopped && bound.Status != Infeasible:
		err = fmt.Errorf("returned the unknown status %q", bound.Status)
	case known.Set && bound.Status == Infeasible:
		err = fmt.Errorf("claims that there is no schedule, but one costs %d", known.Value)
	case known.Set && bound.Safe > known.Value:
		err = fmt.Errorf("claims %d, but a schedule costs %d", bound.Safe, known.Value)
	}
	return bound, err
}
