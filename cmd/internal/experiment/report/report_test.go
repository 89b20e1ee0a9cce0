package report

import (
	"errors"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"gonum.org/v1/plot/plotter"

	"github.com/takt-solver/takt/cmd/internal/experiment"
)

func ran(instance, method string, seconds float64, objective, lower experiment.Cost) experiment.Record {
	r := experiment.Record{Instance: instance, Method: method, Status: experiment.Feasible, Seconds: seconds, Objective: objective, LowerBound: lower}
	if r.Settings.TimeLimit = 8; objective == lower {
		r.Status = experiment.Optimal
	}
	return r
}

func rows(t Table) (lines []string) {
	for _, row := range t.Rows {
		lines = append(lines, strings.Join(row.Cells, "|"))
	}
	return lines
}

func expect(t *testing.T, table Table, want ...string) {
	t.Helper()
	if diff := cmp.Diff(want, rows(table)); diff != "" {
		t.Errorf("%s: %s", table.Title, diff)
	}
}

func TestVersusTakesThePeersBestAndListsEveryLoss(t *testing.T) {
	tables, err := NewSample([]experiment.Record{
		ran("a", "auto", 1, "5", "5"), ran("a", "cp/x", 8, "6", "1"), ran("a", "cp/y", 4, "5", "5"),
		ran("b", "auto", 2, "7", "7"), ran("b", "cp/x", 0.5, "7", "7"), ran("b", "cp/y", 3, "7", "7"),
		ran("c", "auto", 8, "20", "10"), ran("c", "cp/x", 8, "19", "2"), ran("c", "cp/y", 8, "25", "11"),
		ran("d", "auto", 0.5, "3", "3"), ran("d", "cp/x", 8, "3", "0"),
		ran("e", "auto", 1, "3", "3"), {Instance: "e", Method: "cp/x", Status: experiment.Skipped},
	}).Versus("auto", nil)
	if err != nil {
		t.Fatal(err)
	}
	// The ratios are 4, 1/4, 1 and 16: the first two give 1, and all four give 2.
	expect(t, tables[0], "cp|4|3|2|1.00|2.00|1|1|1")
	expect(t, tables[1], "b|cp|faster|2.00|0.500|7|7|7|7", "c|cp|schedule, bound|8.00|8.00|20|19|10|11")
}

func TestSummary(t *testing.T) {
	bounded := func(instance, name string, value experiment.Cost) experiment.Record {
		return experiment.Record{Instance: instance, Bound: name, Status: experiment.Converged, LowerBound: value, Seconds: 1}
	}
	tables := NewSample([]experiment.Record{
		ran("a", "auto", 2, "100", "100"), bounded("a", "weak", "40"), bounded("a", "strong", "80"),
		ran("b", "auto", 8.5, "10", "5"), bounded("b", "weak", "-3"), bounded("b", "strong", "0"),
	}).Summary(nil)
	expect(t, tables[0], "auto|2|1|0|2.00|5.00|25.0|0|0")
	// Distances are 50% and 0%; gaps are 60% and 100%, and 20% and 100%. The stronger closes 40 of 60, and 0 of 10.
	expect(t, tables[1], "weak|2|0|25.0|80.0|1.00|0", "strong|2|0|0|60.0|1.00|33.3")
}

func TestRunsUnderOtherSettingsAreKeptApart(t *testing.T) {
	again := ran("a", "auto", 1, "5", "5")
	again.Settings.Threads = 2
	got := NewSample([]experiment.Record{ran("a", "auto", 2, "5", "5"), again}).Methods
	if diff := cmp.Diff([]string{"auto threads=0", "auto threads=2"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestStaircase(t *testing.T) {
	want := plotter.XYs{{X: 1, Y: 50}, {X: 3, Y: 75}, {X: 10, Y: 75}}
	if diff := cmp.Diff(want, staircase([]float64{1, 1, 3}, 4, 1, 10)); diff != "" {
		t.Error(diff)
	}
}

func TestNamesCannotBreakAFormat(t *testing.T) {
	table := Table{Title: "t"}
	table.Text("name")
	table.Numbers("x")
	table.Add("=a|b_%\n", "-1")
	for format, want := range map[Format]string{
		Markdown: `| =a\|b\_%\\n | -1 |`,
		LaTeX:    `=a\textbar{}b\_\%\textbackslash{}n & -1 \\`,
		CSV:      `'=a|b_%\n,-1`,
	} {
		var out strings.Builder
		if err := format.Write(&out, []Table{table}); err != nil || !strings.Contains(out.String(), want) {
			t.Errorf("%s: got %q, %v; want %q", format, out.String(), err, want)
		}
	}
}

func TestBoundsOverTime(t *testing.T) {
	bounded := func(instance, name string, seconds float64, value experiment.Cost, rise ...experiment.Step) experiment.Record {
		return experiment.Record{Instance: instance, Bound: name, Objective: "100", LowerBound: value, Seconds: seconds, Rise: rise}
	}
	s := NewSample([]experiment.Record{
		bounded("a", "dual", 4, "90", experiment.Step{Value: 50, Seconds: 1}, experiment.Step{Value: 89.95, Seconds: 3}), bounded("a", "lp", 6, "90"),
		bounded("b", "dual", 2, "80"), bounded("b", "lp", 5, "100"),
	})
	// On a the gap is 50 at 1 s, 10.05 at 3 s and 10 at 4 s; on b it is 20 at 2 s.
	want := plotter.XYs{{X: shortestBound, Y: 100}, {X: 1, Y: 75}, {X: 2, Y: 35}, {X: 3, Y: 15.025}, {X: 4, Y: 15}}
	if diff := cmp.Diff(want, s.meanGap("dual"), cmpopts.EquateApprox(0, 1e-9)); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([][]float64{{3}, {6, 5}}, [][]float64{s.Values("dual", secondsToBest), s.Values("lp", secondsToBest)}); diff != "" {
		t.Error(diff)
	}
}

func TestANegativeLatenessHasAGap(t *testing.T) {
	run := ran("a", "auto", 8, "-30", "-40")
	if gap := OwnGap(Case{}, &run); gap != 25 {
		t.Errorf("got %v, want 10 of 40", gap)
	}
}

func TestAWideTableKeepsNamesWhole(t *testing.T) {
	const own, peer, instance = "tree:bound=lag-occurrence", "mip:formulation=time-indexed", "chu-akturk-wT-n20-m2-alpha0.5-beta0.25-s0-1"
	tables, err := NewSample([]experiment.Record{ran(instance, own, 2, "5", "5"), ran(instance, peer, 1, "5", "5")}).Versus(own, nil)
	var out strings.Builder
	if err := errors.Join(err, Text.Write(&out, tables)); err != nil || strings.Count(out.String(), peer) != 2 || !strings.Contains(out.String(), instance) {
		t.Errorf("got %v and\n%s", err, out.String())
	}
}
