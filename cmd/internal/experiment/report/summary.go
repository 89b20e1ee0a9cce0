package report

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/cmd/internal/terminal"
)

// Summary returns a table of the methods and one of the bounds, if there are
// any, with a row for each group and entrant.
func (s Sample) Summary(by []string) []Table {
	methods := Table{Title: "Methods", Notes: []string{
		"Nodes and seconds are means over the proven runs; seconds all counts any other run at its time limit. " +
			"Gap is to the run's own bound, and excess to the best schedule known. MiB is the highest peak.",
	}}
	methods.Text(append(slices.Clone(by), "method")...)
	methods.Numbers("runs", "proven", "nodes", "seconds", "seconds all", "gap %", "excess %", "MiB")
	bounds := Table{Title: "Bounds", Notes: []string{
		"Distance is to the best bound on each instance, and gap to the best schedule known. " +
			"Closed is the share of the gap from the weakest bound to that schedule. All are means. Stopped counts those cut short.",
	}}
	bounds.Text(append(slices.Clone(by), "bound")...)
	bounds.Numbers("runs", "stopped", "distance %", "gap %", "seconds", "closed %")
	memory := func(_ Case, run *experiment.Record) float64 { return float64(run.PeakMemory >> 20) }
	for _, g := range s.GroupBy(by) {
		add := func(table *Table, name string, counted func(*experiment.Record) bool, cells ...string) {
			if runs := g.Count(name, nil); runs > 0 {
				table.Add(slices.Concat(g.Key, []string{name, strconv.Itoa(runs), strconv.Itoa(g.Count(name, counted))}, cells)...)
			}
		}
		mean := func(name string, measure Measure, decimals int) string {
			return Number(Mean(g.Values(name, measure)), decimals)
		}
		for _, name := range s.Methods {
			add(&methods, name, (*experiment.Record).Proven, mean(name, IfProven(Nodes), 1), mean(name, IfProven(Seconds), 4),
				mean(name, SecondsToProof, 4), mean(name, OwnGap, 2), mean(name, Excess, 2), Number(Max(g.Values(name, memory)), 0))
		}
		for _, name := range s.Bounds {
			add(&bounds, name, WasStopped, mean(name, Distance, 2), mean(name, BoundGap, 2), mean(name, Seconds, 4), mean(name, Closed, 1))
		}
	}
	return slices.DeleteFunc([]Table{methods, bounds}, func(t Table) bool { return len(t.Rows) == 0 })
}

// WasStopped reports whether a bound was cut short.
func WasStopped(run *experiment.Record) bool { return run.Status == experiment.Stopped }

// Troubles returns a table of the contradictions among the results and one of
// the runs that broke or were skipped, if there are any.
func Troubles(records []experiment.Record) []Table {
	contradictions := Table{Title: "CONTRADICTIONS: some of these results are wrong"}
	contradictions.Text("contradiction")
	for _, sentence := range experiment.Audit(records) {
		contradictions.Rows = append(contradictions.Rows, terminal.Row{Cells: []string{sentence}, Marked: true})
	}
	unanswered := Table{Title: "Runs without an answer"}
	unanswered.Text("entrant", "status")
	unanswered.Numbers("runs")
	unanswered.Text("first instance", "its reason")
	places, counts := map[[2]string]int{}, map[[2]string]int{}
	for _, r := range records {
		if kind := [2]string{r.Entrant(), string(r.Status)}; r.Status.Broken() || r.Status == experiment.Skipped {
			if counts[kind]++; counts[kind] == 1 {
				places[kind] = len(unanswered.Rows)
				unanswered.Add(kind[0], kind[1], "", r.Instance, r.Reason)
			}
			unanswered.Rows[places[kind]].Cells[2] = strconv.Itoa(counts[kind])
		}
	}
	return slices.DeleteFunc([]Table{contradictions, unanswered}, func(t Table) bool { return len(t.Rows) == 0 })
}

// Conditions returns a table of what the results were measured with.
func Conditions(records []experiment.Record) Table {
	t := Table{Title: "Conditions"}
	t.Text("what", "value")
	list := func(name string, value func(r *experiment.Record) string) {
		seen := map[string]bool{}
		for i := range records {
			seen[value(&records[i])] = true
		}
		if delete(seen, ""); len(seen) > 0 {
			t.Add(name, strings.Join(slices.SortedFunc(maps.Keys(seen), experiment.CompareLabels), "; "))
		}
	}
	list("takt", func(r *experiment.Record) string { return r.Takt })
	list("other solvers", func(r *experiment.Record) string { return r.Solver })
	list("hardware", func(r *experiment.Record) string { return r.Hardware })
	list("seconds allowed", func(r *experiment.Record) string { return fmt.Sprint(r.Settings.TimeLimit) })
	list("threads a run", func(r *experiment.Record) string { return fmt.Sprint(r.Settings.Threads) })
	list("MiB allowed", func(r *experiment.Record) string { return fmt.Sprint(r.Settings.MemoryLimit >> 20) })
	var wall, cpu float64
	for _, r := range records {
		wall, cpu = wall+r.WallSeconds, cpu+r.CPUSeconds
	}
	t.Add("runs", fmt.Sprintf("%d, which took %s s in all, and %s s of CPU", len(records), Number(wall, 1), Number(cpu, 1)))
	return t
}
