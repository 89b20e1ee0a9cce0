package relax_test

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// oneJob costs 3 under the schedule atOnce.
var (
	oneJob = &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 3}}}
	atOnce = &model.Schedule{Tasks: []model.Task{{End: 3}}}
)

func fake(name string, compute func(context.Context, relax.Hint) (relax.Bound, error)) relax.Func {
	return relax.Func{Name: name, Compute: func(ctx context.Context, _ *model.Instance, hint relax.Hint) (relax.Bound, error) {
		return compute(ctx, hint)
	}}
}

func constant(name string, bound relax.Bound, err error) relax.Func {
	return fake(name, func(context.Context, relax.Hint) (relax.Bound, error) { return bound, err })
}

func TestCompareOutlivesEveryFailure(t *testing.T) {
	cases := []struct {
		bound  relax.Func
		reason string
		failed bool
	}{
		{relax.Func{Name: "misfit", Fits: model.ObjectiveIn(model.Tardiness)}, "is for T, not C", false},
		{constant("large", relax.Skip("too large"), nil), "too large", false},
		{constant("error", relax.Bound{}, errors.New("no solver")), "failed: no solver", true},
		{fake("panic", func(context.Context, relax.Hint) (relax.Bound, error) { panic("oops") }), "failed: panic: oops", true},
		{constant("empty", relax.Bound{}, nil), "unknown status", true},
		{constant("high", relax.Exact(4), nil), "claims 4, but a schedule costs 3", true},
		{constant("infeasible", relax.Exact(model.Infinity), nil), "claims that there is no schedule", true},
		{constant("good", relax.Exact(3), nil), "", false},
	}
	var bounds []relax.Relaxation
	for _, c := range cases {
		bounds = append(bounds, c.bound)
	}
	started, finished := 0, 0
	rows, err := relax.Compare(t.Context(), oneJob, bounds, relax.CompareSettings{
		Incumbent: atOnce, Started: func(relax.Info) { started++ }, Finished: func(relax.Row) { finished++ },
	})
	if err != nil || len(rows) != len(cases) || started != len(cases)-1 || finished != len(cases) {
		t.Fatalf("%d rows, %d started, %d finished, error %v", len(rows), started, finished, err)
	}
	for i, c := range cases {
		row := rows[i]
		skipped := row.Bound.Status == relax.Skipped
		if row.Info.Name != c.bound.Name || skipped != (c.reason != "") || !strings.Contains(row.Bound.Reason, c.reason) || (row.Err != nil) != c.failed {
			t.Errorf("%s: got %+v", c.bound.Name, row)
		}
	}
}

func TestCompareGivesEachBoundItsOwnTimeAndTheIncumbent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		patient := fake("patient", func(ctx context.Context, hint relax.Hint) (relax.Bound, error) {
			if hint.Incumbent != atOnce || hint.Cutoff != model.Some(3) || hint.MemoryLimit != 99 {
				t.Errorf("hint %+v", hint)
			}
			<-ctx.Done()
			return relax.Bound{Status: relax.Stopped}, nil
		})
		ctx, cancel := context.WithTimeout(t.Context(), 100*time.Second)
		defer cancel()
		rows, err := relax.Compare(ctx, oneJob, []relax.Relaxation{patient, patient, patient},
			relax.CompareSettings{TimeLimit: time.Minute, Incumbent: atOnce, MemoryLimit: 99})
		if err != nil || rows[0].Elapsed != time.Minute || rows[1].Elapsed != 40*time.Second || rows[2].Bound.Status != relax.Skipped {
			t.Errorf("got %+v, %v", rows, err)
		}
	})
}

func TestCompareThinsALongTrace(t *testing.T) {
	const rises = 100_000
	climbing := fake("climbing", func(_ context.Context, hint relax.Hint) (relax.Bound, error) {
		for i := 1; i <= rises; i++ {
			hint.Trace(i, -1/float64(i))
		}
		return relax.Bound{Status: relax.Converged, Iterations: rises + 7}, nil
	})
	rows, err := relax.Compare(t.Context(), oneJob, []relax.Relaxation{climbing, constant("flat", relax.Exact(1), nil)}, relax.CompareSettings{})
	if err != nil || rows[1].Trace != nil {
		t.Fatalf("got %+v, %v", rows, err)
	}
	trace := rows[0].Trace
	ordered := slices.IsSortedFunc(trace, func(a, b relax.TracePoint) int { return a.Iteration - b.Iteration })
	if last := trace[len(trace)-1]; !ordered || len(trace) < 100 || len(trace) > 256 || trace[9].Iteration != 10 || last.Iteration != rises+7 || last.Value != 0 {
		t.Errorf("got %d points: %v", len(trace), trace)
	}
}

func TestCompareRefusesBadInput(t *testing.T) {
	var invalid *model.InvalidError
	if _, err := relax.Compare(t.Context(), &model.Instance{}, nil, relax.CompareSettings{}); !errors.As(err, &invalid) {
		t.Errorf("an instance without an objective gives %v", err)
	}
	var infeasible *model.CheckError
	if _, err := relax.Compare(t.Context(), oneJob, nil, relax.CompareSettings{Incumbent: &model.Schedule{}}); !errors.As(err, &infeasible) {
		t.Errorf("an incumbent without the job gives %v", err)
	}
}

func TestNoValueExceedsTheOptimumByARoundingError(t *testing.T) {
	inst := &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 3}}}
	for value, want := range map[float64]float64{3 + 1e-13: 3, 3: 3, 2.5: 2.5} {
		bound := relax.Func{Name: "rounded", Compute: func(_ context.Context, _ *model.Instance, hint relax.Hint) (relax.Bound, error) {
			hint.Trace(1, value)
			return relax.Rounded(relax.Converged, value, 3), nil
		}}
		rows, err := relax.Compare(t.Context(), inst, []relax.Relaxation{bound}, relax.CompareSettings{})
		if err != nil {
			t.Fatal(err)
		}
		if row := rows[0]; row.Bound.Value != want || row.Trace[0].Value != want || row.Trace[1].Value != want {
			t.Errorf("%v became %v with the trace %v", value, row.Bound.Value, row.Trace)
		}
	}
}
