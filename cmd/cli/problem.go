package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// standardInput stands for a file's name on the command line.
const standardInput = "-"

// addProblemFlags gives a command the flags that say how to read a problem, and
// returns the options that they fill in.
func addProblemFlags(cmd *cobra.Command) *format.Options {
	o := &format.Options{}
	flags := newFlagGroup("Problem")
	flags.Var(parsed(&o.Objective, "", model.ParseObjective), "objective", "`NAME` of what to minimise: C, wC, T, wT, ET, U, wU, Cmax, makespan, Lmax or setup (default: by the columns)")
	flags.VarP(parsed(&o.Machines, "", parseCount), "machines", "m", "`NUMBER` of identical machines (default 1)")
	flags.StringVar(&o.Available, "available", "", "`TIMES` from which the machines are free, such as 0,2,5")
	flags.BoolVar(&o.NoIdle, "no-idle", false, "forbid the one machine to stand idle")
	flags.StringVar(&o.SetupWeight, "setup-weight", "", "`PRICE` of each unit of set-up time under a sum objective")
	flags.addTo(cmd)

	flags = newFlagGroup("Shop")
	flags.StringArrayVar(&o.With, "with", nil, "a `FILE` with a further table, such as set-ups or shifts; may be repeated")
	flags.StringVar(&o.Shifts, "shifts", "", "working `HOURS` of every machine, such as \"Mon-Fri 06:00-22:00; Sat 6-14\"")
	flags.BoolVar(&o.NoPause, "no-pause", false, "make every job fit between two breaks")
	flags.StringArrayVar(&o.Resources, "resource", nil, "a `COLUMN` of what jobs share, such as Surgeon or gpus=8; may be repeated")
	flags.StringVar(&o.Priorities, "priority", "", "`WEIGHTS` of priorities (default low=1,normal=2,high=4,rush=8)")
	flags.StringVar(&o.Now, "now", "", "`TIME` before which only running jobs start")
	flags.StringArrayVar(&o.Tables, "table", nil, "say what a sheet or file holds, by `KIND=SHEET`; may be repeated")
	flags.StringArrayVar(&o.Ignore, "ignore", nil, "`NAME` of a sheet, file or column to leave unread; may be repeated")
	flags.BoolVar(&o.Basic, "basic", false, "read only the job table's basic columns, and no other sheet")
	flags.addTo(cmd)

	flags = newFlagGroup("File")
	flags.StringVar(&o.Sheet, "sheet", "", "`NAME` or number of the workbook's sheet")
	flags.Var(parsed(&o.Columns, "", func(text string) (map[string]string, error) { return addColumn(o.Columns, text) }),
		"column", "read a column as a field, by `FIELD=HEADER`; may be repeated")
	flags.StringVar(&o.Unit, "unit", "", "`UNIT` of the processing times: s, min, h, d or weeks")
	flags.StringVar(&o.Origin, "origin", "", "`DATE` at which time starts (default: the earliest release)")
	flags.StringVar(&o.DueTime, "due-time", "", "`TIME` of day of a due date that has none (default: the day's end)")
	flags.StringVar(&o.DateOrder, "date-order", "", "`ORDER` of dates such as 03/04/2026: dmy, mdy or ymd; serial or none for plain numbers")
	flags.StringVar(&o.Resolution, "resolution", "", "search on times rounded to multiples of a `STEP` such as 0.25 or 15min")
	flags.StringVar(&o.DecimalMark, "decimal", "", "decimal `MARK`: point or comma")
	flags.StringVar(&o.Encoding, "encoding", "", "`NAME` of the code page, if the text is not Unicode (default windows-1252)")
	flags.StringVar(&o.Layout, "layout", "", "`FIELDS` of a file with no header, such as p,w,d")
	flags.Var(parsed(&o.Instance, "", parseCount), "instance", "`NUMBER` of the instance in a file that holds several, from 1")
	flags.StringVar(&o.DueFactor, "due-factor", "", "`SHARE` of the total work that is the due date in OR-Library's sch files")
	flags.BoolVar(&o.Reject, "reject", false, "let the jobs of a MaScLib file go unperformed at their cost")
	flags.addTo(cmd)

	var objectives []string
	for _, objective := range append(model.Objectives(), model.ParallelMakespan, model.MaxLateness, model.SetupTime) {
		objectives = append(objectives, string(objective))
	}
	suggest(cmd, "objective", objectives...)
	suggest(cmd, "unit", "s", "min", "h", "d", "weeks")
	suggest(cmd, "date-order", "dmy", "mdy", "ymd", "serial", "none")
	suggest(cmd, "decimal", "point", "comma")
	return o
}

func addColumn(columns map[string]string, text string) (map[string]string, error) {
	field, header, found := strings.Cut(text, "=")
	if !found {
		return nil, errors.New(`write a field and a header, such as processing="Run time"`)
	}
	if _, twice := columns[field]; twice {
		return nil, errors.New("that field already has a column")
	}
	if columns == nil {
		columns = map[string]string{}
	}
	columns[field] = header
	return columns, nil
}

// readProblem is [app.readFile] with the program's side constraints added.
func (a *app) readProblem(ctx context.Context, path string, options *format.Options) (*format.Problem, error) {
	problem, err := a.readFile(ctx, path, options)
	if err != nil {
		return nil, err
	}
	for _, p := range []*format.Problem{problem, a.rounded} {
		if p == nil {
			continue
		}
		if err := a.catalogue.constrain(p.Instance, p.Units.LengthValue(1)); err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
	return problem, nil
}

// readFile reads a file, or standard input, and shows the reader's warnings.
func (a *app) readFile(ctx context.Context, path string, options *format.Options) (problem *format.Problem, err error) {
	if path == standardInput {
		problem, err = format.Read(ctx, a.stdin, "standard input", *options)
	} else {
		problem, err = format.ReadFile(ctx, path, *options)
	}
	if err != nil {
		return nil, err
	}
	if a.trueTimes && problem.Unrounded != nil {
		a.rounded, problem = problem, problem.Unrounded
		problem.Notes = append(problem.Notes, "--resolution rounds the times only to find a plan; its times, cost and bound are the true ones.")
	}
	inst := problem.Instance
	a.log.Info().Str("file", path).Int("jobs", len(inst.Jobs)).Int("machines", inst.MachineCount()).
		Str("objective", string(problem.Objective)).Strs("notes", problem.Notes).Msg("read")
	for _, warning := range problem.Warnings {
		a.warn(warning)
	}
	return problem, nil
}

// begin checks the outputs against the inputs, reads the problem from the first
// of those, and says how it was read.
func (a *app) begin(ctx context.Context, options *format.Options, checkOutputs func(...string) error, inputs ...string) (*format.Problem, error) {
	if inputs[0] == standardInput && slices.Contains(inputs[1:], standardInput) {
		return nil, usagef("only one file can come from standard input")
	}
	if err := checkOutputs(slices.Concat(inputs, options.With)...); err != nil {
		return nil, err
	}
	problem, err := a.readProblem(ctx, inputs[0], options)
	if err == nil {
		a.showNotes(problem)
	}
	return problem, err
}

func (a *app) warn(text string) {
	a.aside.Line(a.aside.Paint(terminal.Warning, "warning: "+text))
	a.aside.Flush()
}

// showNotes says how the file was read, before any long wait, so that the user can object.
func (a *app) showNotes(problem *format.Problem) {
	if a.json || a.quiet || len(problem.Notes) == 0 {
		return
	}
	for _, note := range problem.Notes {
		a.screen.Say(terminal.Dim, "%s", note)
	}
	a.screen.Line("")
	a.screen.Flush()
}
