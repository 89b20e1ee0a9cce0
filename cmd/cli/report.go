package cli

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/cmd/internal/chart"
	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/cmd/internal/experiment/report"
	"github.com/takt-solver/takt/cmd/internal/terminal"
)

// A reportChoice is what to show of some results, as flags say.
type reportChoice struct {
	records []experiment.Record
	sample  report.Sample

	by           []string
	versus, plot string
	papers       bool
}

func reportWriters() writers[*reportChoice] {
	all := writers[*reportChoice]{
		"png": func(r *reportChoice, w io.Writer) error { return r.draw(chart.Figure.WritePNG, w) },
		"pdf": func(r *reportChoice, w io.Writer) error { return r.draw(chart.Figure.WritePDF, w) },
		"svg": func(r *reportChoice, w io.Writer) error { return r.draw(chart.Figure.WriteSVG, w) },
	}
	for name, kind := range map[string]report.Format{"txt": report.Text, "md": report.Markdown, "csv": report.CSV, "tex": report.LaTeX} {
		all[name] = func(r *reportChoice, w io.Writer) error {
			tables, err := r.tables(kind)
			if err != nil {
				return err
			}
			return kind.Write(w, tables)
		}
	}
	return all
}

func (a *app) reportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "report RESULTS",
		Short: "Make tables and plots from the results of takt bench",
		Long: `Summarise results files: for methods the instances proven, nodes and seconds, and
for bounds the mean distance to the best and seconds. A picture shows for methods the
performance profile and the instances proven over time, and for bounds the gap
against time, the share of the gap closed and the performance profile.

Under --versus and in pictures, methods named like cp-sat/a and cp-sat/b count as
one, with the better result on each instance.`,
		Example: `  takt report results.jsonl --by n,m -o table.tex -o profile.png
  takt report peers.jsonl --versus auto --by set --format markdown`,
		Args: needsSome("RESULTS"),
	}
	r, kind := &reportChoice{plot: allPlots}, report.Text
	out := addOutputFlag(cmd, reportWriters())
	addFormatFlag(cmd, &kind)
	addChoiceFlag(cmd, &r.plot, "plot", "`KIND` of picture", plotKinds...)
	flags := cmd.Flags()
	flags.StringSliceVar(&r.by, "by", []string{"n"}, "`LABELS` to group by: set, n, m, objective, instance or a family's parameter")
	flags.Lookup("by").DefValue = "n" // as it is typed, with no brackets
	flags.StringVar(&r.versus, "versus", "", "set this `METHOD` against each other one, and list every case that it lost")
	flags.BoolVar(&r.papers, "papers", false, "lay out the results of takt bench tables as the papers do")
	cmd.MarkFlagsMutuallyExclusive("versus", "papers")

	cmd.RunE = func(_ *cobra.Command, args []string) (err error) {
		if err := out.check(args...); err != nil {
			return err
		}
		if r.records, err = experiment.Read(args...); err != nil {
			return usageError{err}
		}
		if len(r.records) == 0 {
			return usagef("there is no result in %s", strings.Join(args, ", "))
		}
		experiment.AddDrawnLabels(r.records, a.catalogue.families.entries)
		r.sample = report.NewSample(r.records)
		tables, err := r.tables(kind)
		if err != nil {
			return usageError{err}
		}
		return errors.Join(a.printTables(kind, tables), out.write(a, r), verdict(r.records))
	}
	return cmd
}

func (r *reportChoice) tables(kind report.Format) (tables []report.Table, err error) {
	known := map[string]string{"instance": ""}
	for _, record := range r.records {
		maps.Copy(known, record.Labels)
	}
	for _, label := range r.by {
		if _, found := known[label]; !found {
			return nil, fmt.Errorf("unknown label %q: choose from %s", label, strings.Join(slices.Sorted(maps.Keys(known)), ", "))
		}
	}
	switch {
	case r.versus != "":
		tables, err = r.sample.Versus(r.versus, r.by)
	case r.papers:
		if tables = paperTables(r.records, kind); tables == nil {
			err = errors.New("none of these results is from takt bench tables")
		}
	default:
		tables = r.sample.Summary(r.by)
	}
	if kind == report.CSV { // for programs to read, so the figures alone
		return tables, err
	}
	return withContext(tables, r.records), err
}

// withContext adds what went wrong, and how the results were measured.
func withContext(tables []report.Table, records []experiment.Record) []report.Table {
	return slices.Concat(tables, report.Troubles(records), []report.Table{report.Conditions(records)})
}

// printTables writes tables to standard output; under --json each row is an object of its cells.
func (a *app) printTables(kind report.Format, tables []report.Table) error {
	if !a.json {
		return kind.Write(a.stdout, tables)
	}
	entries := []map[string]any{}
	for _, table := range tables {
		rows := make([]map[string]any, len(table.Rows))
		for i, row := range table.Rows {
			rows[i] = map[string]any{}
			for k, cell := range row.Cells {
				rows[i][table.Columns[k].Name] = cellValue(table.Columns[k], cell)
			}
		}
		entries = append(entries, map[string]any{"title": table.Title, "rows": rows})
	}
	return writeJSON(a.stdout, map[string]any{"tables": entries})
}

// cellValue is a figure as a number, a missing one as null, and anything else as its text.
func cellValue(column terminal.Column, cell string) any {
	_, err := strconv.ParseFloat(cell, 64)
	switch {
	case column.Numeric && (cell == "" || cell == "-"):
		return nil
	case column.Numeric && err == nil && json.Valid([]byte(cell)):
		return json.Number(cell)
	}
	return cell
}

func addFormatFlag(cmd *cobra.Command, kind *report.Format) {
	addChoiceFlag(cmd, kind, "format", "`KIND` of table on standard output", report.Text, report.Markdown, report.CSV, report.LaTeX)
}

// addChoiceFlag adds a flag that takes one of a few words.
func addChoiceFlag[T ~string](cmd *cobra.Command, target *T, name, usage string, choices ...T) {
	words := make([]string, len(choices))
	for i, choice := range choices {
		words[i] = string(choice)
	}
	cmd.Flags().Var(parsed(target, string(*target), func(text string) (T, error) {
		if !slices.Contains(words, text) {
			return "", fmt.Errorf("choose from %s", strings.Join(words, ", "))
		}
		return T(text), nil
	}), name, usage+": "+strings.Join(words, ", "))
	suggest(cmd, name, words...)
}
