package cli

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/cmd/internal/plan"
	"github.com/takt-solver/takt/cmd/internal/replan"
	"github.com/takt-solver/takt/model/format"
)

func (a *app) checkCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "check FILE SCHEDULE",
		Short: "Check any schedule: its cost, or each rule that it breaks",
		Long: `Check a schedule for the jobs in FILE. SCHEDULE is CSV, a workbook or JSON, as
takt solve wrote it or as you edited it. Give the same problem flags as to solve.
The exit code is 3 if the schedule is not feasible.`,
		Example: `  takt check orders.xlsx plan.xlsx --machines 2 -o edited.html`,
		Args:    needs("FILE", "SCHEDULE"),
	}
	writers := planWriters()
	writers["json"] = func(p *plan.Plan, w io.Writer) error { return writeJSON(w, p.CheckedRecord()) }
	out := addOutputFlag(cmd, writers)
	options := addProblemFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		a.reachBack(cmd.Context(), options, args[0], args[1])
		a.trueTimes = true
		problem, err := a.begin(cmd.Context(), options, out.check, args...)
		if err != nil {
			return err
		}
		read, err := a.readChecked(cmd.Context(), args[1], problem)
		if err != nil {
			return err
		}
		// What the schedule had begun before --now keeps its times.
		if held, err := replan.Hold(read); err == nil {
			read.Problem = held.Problem
		}
		verdict := plan.Check(read.Problem, read.Schedule)
		if err := a.print(verdict, verdict.Show); err != nil {
			return err
		}
		if verdict.Plan == nil {
			for _, path := range out.paths {
				a.warn("there is no feasible schedule to write to " + path)
			}
			return exitInfeasible
		}
		return out.write(a, verdict.Plan)
	}
	return cmd
}

// readSchedule reads a file, or standard input, and shows the reader's warnings.
func (a *app) readSchedule(ctx context.Context, path string, reader func(context.Context, io.Reader, string) (*format.Plan, error)) (*format.Plan, error) {
	read, err := readFrom(ctx, a.stdin, path, reader)
	if err != nil {
		return nil, err
	}
	for _, warning := range read.Warnings {
		a.warn(warning)
	}
	return read, nil
}

// readFrom hands a reader the named file, or standard input.
func readFrom[T any](ctx context.Context, stdin io.Reader, path string, reader func(context.Context, io.Reader, string) (*T, error)) (*T, error) {
	if path == standardInput {
		return reader(ctx, stdin, "standard input")
	}
	file, err := os.Open(path)
	if failure, failed := errors.AsType[*os.PathError](err); failed {
		return nil, usagef("%s: %w", path, failure.Err)
	}
	defer file.Close()
	return reader(ctx, file, path)
}

func isRegular(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}
