package comparison

import (
	"strconv"
	"strings"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/plan"
	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/relax"
)

// reference says what the gaps are measured against.
func (c *Comparison) reference() string {
	switch {
	case c.Infeasible():
		return plan.Impossible(c.best.Problem)
	case c.best.Schedule == nil:
		return "No schedule was found to compare with; a longer --solve-limit may find one."
	}
	cost := c.best.Problem.Units.Cost(c.best.Objective)
	if c.best.Status == bnb.Optimal {
		return "Gaps are to the optimum, " + cost + "."
	}
	return "Gaps are to the best schedule found, " + cost + ", which is not proven optimal."
}

// computed returns the table of the bounds that were not skipped.
func (c *Comparison) computed() terminal.Table {
	table := terminal.Table{Columns: []terminal.Column{
		{Name: "Bound"}, {Name: "Value", Numeric: true}, {Name: "Gap", Numeric: true},
		{Name: "Seconds", Numeric: true}, {Name: "Iterations", Numeric: true}, {Name: "Status"},
	}}
	for _, e := range c.Record().Bounds {
		if e.Status == relax.Skipped {
			continue
		}
		value, gap, iterations := "-", "-", "-"
		if e.Value != nil {
			value = strings.Replace(strconv.FormatFloat(*e.Value, 'f', 3, 64), "-0.000", "0.000", 1)
		}
		if e.Gap != nil {
			gap = terminal.Percent(*e.Gap)
		}
		if e.Iterations > 0 {
			iterations = strconv.Itoa(e.Iterations)
		}
		cells := []string{e.Name, value, gap, plan.Seconds(e.Seconds), iterations, string(e.Status)}
		table.Rows = append(table.Rows, terminal.Row{Cells: cells, Marked: e.Status == relax.Stopped})
	}
	return table
}

// skipped returns the table of the other bounds, with a row for each reason.
func (c *Comparison) skipped() terminal.Table {
	var reasons []string
	names := map[string][]string{}
	for _, row := range c.Rows {
		if reason := row.Bound.Reason; row.Bound.Status == relax.Skipped {
			if names[reason] == nil {
				reasons = append(reasons, reason)
			}
			names[reason] = append(names[reason], row.Info.Name)
		}
	}
	table := terminal.Table{Columns: []terminal.Column{{Name: "Skipped"}, {Name: "Reason"}}}
	for _, reason := range reasons {
		table.Add(strings.Join(names[reason], ", "), reason)
	}
	return table
}

// Show writes the comparison for a person at a terminal.
func (c *Comparison) Show(screen *terminal.Screen) {
	screen.Say(terminal.Normal, "%s", plan.Describe(c.best.Problem))
	screen.Say(terminal.Bold, "%s", c.reference())
	plan.ShowUnused(screen, c.best.Problem)
	for _, table := range []terminal.Table{c.computed(), c.skipped()} {
		if len(table.Rows) > 0 {
			screen.Line("")
			screen.Table(table)
		}
	}
}
