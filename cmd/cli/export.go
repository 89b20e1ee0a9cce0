package cli

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
	"github.com/takt-solver/takt/model/mip"
)

func (a *app) exportCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export FILE",
		Short: "Write a formulation's model as MPS or LP, for any solver",
		Long: `Write the model that a formulation makes of FILE. Without -o it goes to standard
output in the LP format.`,
		Example: `  takt export jobs.csv --formulation time-indexed -o model.mps
  takt export jobs.csv --formulation horn --position 3 --relax -o model.lp`,
		Args: needs("FILE"),
	}
	var (
		name     string
		position int
		memory   int64
		write    mip.WriteOptions
	)
	out := addOutputFlag(cmd, writers[*mip.Model]{
		"mps": func(m *mip.Model, w io.Writer) error { return m.WriteMPS(w, write) },
		"lp":  func(m *mip.Model, w io.Writer) error { return m.WriteLP(w, write) },
	})
	flags := cmd.Flags()
	flags.StringVar(&name, "formulation", "", "`NAME` of the formulation; see takt list (default: the first of time-indexed, arc-flow and disjunctive that fits)")
	flags.BoolVar(&write.Relax, "relax", false, "drop integrality")
	flags.Var(parsed(&position, "", parseCount), "position", "for horn: `NUMBER` of the completion to bound, from 1 (default: the last)")
	addMemoryFlag(flags, &memory)
	suggest(cmd, "formulation", a.catalogue.formulations.names()...)
	options := addProblemFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if a.json && len(out.paths) == 0 {
			return usagef("a model is not JSON: give -o, and --json then prints its size")
		}
		if err := out.check(args[0]); err != nil {
			return err
		}
		limitMemory(memory)
		problem, err := a.readProblem(cmd.Context(), args[0], options)
		if err != nil {
			return err
		}
		f, err := a.catalogue.formulationToExport(problem.Instance, name, position)
		if err != nil {
			return err
		}
		compiled, err := f.Compile(cmd.Context(), problem.Instance, memory)
		if err != nil {
			return err
		}
		if note := scaleNote(problem); note != "" {
			a.warn(note)
		}
		lazy, cuts := separatorNames(compiled.Lazy), separatorNames(compiled.Cuts)
		if write.Comment = leftOut(lazy, cuts); len(lazy) > 0 {
			a.warn(write.Comment)
		}
		if len(out.paths) == 0 {
			return compiled.Model.WriteLP(a.stdout, write)
		}
		a.showNotes(problem)
		if err := out.write(a, compiled.Model); err != nil {
			return err
		}
		size := compiled.Problem.Size()
		record := map[string]any{"formulation": f.Name, "columns": size.Columns, "rows": size.Rows, "entries": size.Entries, "lazy_left_out": lazy, "cuts_left_out": cuts}
		return a.print(record, func(screen *terminal.Screen) {
			screen.Say(terminal.Normal, "The %s model has %.0f columns, %.0f rows and %.0f entries.", f.Name, size.Columns, size.Rows, size.Entries)
			if len(lazy) == 0 && len(cuts) > 0 {
				screen.Say(terminal.Normal, "%s", write.Comment)
			}
		})
	}
	return cmd
}

func separatorNames(separators []mip.Separator) []string {
	names := make([]string, len(separators))
	for i, separator := range separators {
		names[i] = separator.Name
	}
	return names
}

// leftOut says which kinds of rows are separated on demand, and so are in no file.
func leftOut(lazy, cuts []string) string {
	var sentences []string
	if len(lazy) > 0 {
		sentences = append(sentences, "The lazy rows ("+strings.Join(lazy, ", ")+") are left out, so a solution of this model need not be a schedule.")
	}
	if len(cuts) > 0 {
		sentences = append(sentences, "The cuts ("+strings.Join(cuts, ", ")+") are left out, which changes no integer solution.")
	}
	return strings.Join(sentences, " ")
}

func (c *catalogue) formulationToExport(inst *model.Instance, name string, position int) (formulations.Formulation, error) {
	usual := formulations.TimeIndexed
	for _, next := range []formulations.Formulation{formulations.ArcFlow, formulations.Disjunctive} {
		if usual.Supports(inst) != nil {
			usual = next
		}
	}
	f, err := c.formulations.find(cmp.Or(name, usual.Name))
	if err != nil {
		return f, err
	}
	if position > 0 {
		horn := formulations.Horn(position)
		if f.Name != horn.Name {
			return f, usagef("--position is for --formulation %s, not %s", horn.Name, f.Name)
		}
		f = horn
	}
	if err := f.Supports(inst); err != nil {
		return f, usagef("formulation %s %w", f.Name, err)
	}
	return f, nil
}

// scaleNote says how to read a model whose integers are not the file's own numbers.
func scaleNote(problem *format.Problem) string {
	units := problem.Units
	if units.Point(1) == "1" && units.Cost(1) == "1" {
		return ""
	}
	note := fmt.Sprintf("the model is in integers: its times 0 and 1 are the file's %s and %s; multiply its objective by %s", units.Point(0), units.Point(1), units.PartCost(1))
	if constant := units.Cost(0); constant != "0" {
		note += " and add " + constant
	}
	return note
}
