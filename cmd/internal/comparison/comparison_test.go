package comparison

import (
	"encoding/json"
	"io"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/plan"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
	"github.com/takt-solver/takt/relax"
)

func row(name string, status relax.Status, value float64, seconds time.Duration) relax.Row {
	return relax.Row{Info: relax.Info{Name: name}, Bound: relax.Rounded(status, value, 0), Elapsed: seconds * time.Second}
}

// halves is a problem whose costs count in halves, with no schedule yet.
func halves(t *testing.T) *plan.Plan {
	t.Helper()
	problem, err := format.Read(t.Context(), strings.NewReader("processing\n0.5\n4\n"), "jobs.csv", format.Options{Objective: model.Completion})
	if err != nil {
		t.Fatal(err)
	}
	return &plan.Plan{Problem: problem, Result: bnb.Result{Status: bnb.Unknown, Progress: bnb.Progress{Objective: model.Infinity}}}
}

func TestRowsAreSortedAndInTheUsersUnits(t *testing.T) {
	best := halves(t)
	best.Status, best.Objective, best.Schedule = bnb.Optimal, 10, &model.Schedule{}
	c := New(best, []relax.Row{
		{Info: relax.Info{Name: "unfit"}, Bound: relax.Skip("is for Cmax, not C")},
		row("weak", relax.Stopped, 7.5, 1),
		row("slow", relax.Converged, 10, 3),
		row("fast", relax.Converged, 10-1e-11, 2),
	})
	var out strings.Builder
	if err := c.WriteCSV(&out); err != nil {
		t.Fatal(err)
	}
	want := `name,status,value,upper_bound,gap,seconds,iterations,reason
fast,converged,4.999999999995,5,0,2,0,
slow,converged,5,5,0,3,0,
weak,stopped,3.75,5,0.25,1,0,
unfit,skipped,,5,,0,0,"is for Cmax, not C"
`
	if diff := cmp.Diff(want, out.String()); diff != "" {
		t.Error(diff)
	}
}

func TestOddResultsCanStillBeWritten(t *testing.T) {
	traced := row("ti-lp", relax.Converged, 0, 0)
	traced.Trace = []relax.TracePoint{{Value: -1e9}, {Value: 0}}
	for name, rows := range map[string][]relax.Row{
		"none":        nil,
		"no value":    {row("early", relax.Stopped, math.Inf(-1), 0)},
		"infeasible":  {{Bound: relax.Exact(model.Infinity)}},
		"at no time":  {traced},
		"only misfit": {{Bound: relax.Skip("no")}},
	} {
		c := New(halves(t), rows)
		if _, err := json.Marshal(c.Record()); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if err := c.Page().Write(io.Discard); err != nil {
			t.Errorf("%s: %v", name, err)
		}
		if c.Infeasible() != (name == "infeasible") {
			t.Errorf("%s: infeasible is %v", name, c.Infeasible())
		}
	}
}

func TestARoundingErrorBelowZeroHasNoSign(t *testing.T) {
	c := New(halves(t), []relax.Row{row("flow", relax.Converged, -1e-12, 0)})
	if got := c.computed().Rows[0].Cells[1]; got != "0.000" {
		t.Errorf("shown as %s", got)
	}
}
