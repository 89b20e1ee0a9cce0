// Package cli is the takt command. A program that calls [Main] is takt, with
// whatever [Extras] it adds.
package cli

import (
	"context"
	"encoding/json"
	"io"
	"os"
	"time"

	"github.com/rs/zerolog"
	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/cmd/internal/isolate"
	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model/format"
)

// Main runs the command line and exits. The command starts copies of its own
// program to run HiGHS in, so main should do nothing else that shows.
func Main(extras Extras) {
	isolate.Serve()
	collectLessWhileSmall()
	ctx, stdout, stderr := watchSignals()
	os.Exit(run(ctx, extras, os.Args[1:], os.Stdin, stdout, stderr))
}

// An app is what all commands share.
type app struct {
	catalogue *catalogue
	// solver runs HiGHS where a time limit can kill it.
	solver isolate.Solver

	stdin          io.Reader
	stdout, stderr io.Writer
	// screen is standard output and aside is standard error, as people read them.
	screen, aside *terminal.Screen
	log           zerolog.Logger

	json, verbose, quiet bool

	// trueTimes has the problem read as it is, and rounded then holds what --resolution makes of it, or nil.
	trueTimes bool
	rounded   *format.Problem
}

func run(ctx context.Context, extras Extras, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	a := &app{stdin: stdin, stdout: stdout, stderr: stderr, screen: terminal.New(stdout), aside: terminal.New(stderr), log: zerolog.Nop()}
	defer a.solver.Close()
	var err error
	if a.catalogue, err = newCatalogue(extras); err != nil {
		return a.conclude(err)
	}
	root := a.rootCommand()
	root.SetArgs(args)
	root.SetIn(stdin)
	root.SetOut(stdout)
	root.SetErr(stderr)
	started := false
	root.PersistentPreRunE = func(cmd *cobra.Command, _ []string) error {
		if err := cmd.ValidateRequiredFlags(); err != nil {
			return err
		}
		a.startLog()
		started = true
		return cmd.ValidateFlagGroups()
	}
	cmd, err := root.ExecuteContextC(ctx)
	if err != nil && !started {
		err = usagef("%w\nSee '%s --help'.", err, cmd.CommandPath())
	}
	return a.conclude(err)
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "takt",
		Short: "Machine scheduling with proof",
		Long: `takt finds the best schedule for a table of jobs and proves it, or says how far
from the best it can be. It also compares lower bounds and exports models.

Exit codes: 0 done, 1 failure, 2 bad input or usage, 3 infeasible, 4 stopped
with no schedule.`,
		Example: `  takt solve orders.xlsx --machines 2 -o plan.html
  takt bounds jobs.csv -o bounds.png`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	flags := root.PersistentFlags()
	flags.BoolVar(&a.json, "json", false, "print the result as JSON")
	flags.BoolVarP(&a.verbose, "verbose", "v", false, "log each step to standard error")
	flags.BoolVarP(&a.quiet, "quiet", "q", false, "show no progress and no notes on how the file was read")
	root.SetUsageFunc(a.usage)
	root.AddCommand(a.solveCommand(), a.boundsCommand(), a.checkCommand(), a.templateCommand(), a.verifyCommand(), a.exportCommand(), a.listCommand(), a.highsCommand(), a.versionCommand())
	root.AddCommand(a.experimentCommands()...)
	return root
}

// startLog turns the log on under --verbose: as JSON lines under --json, else as text.
func (a *app) startLog() {
	if !a.verbose {
		return
	}
	out := a.stderr
	if !a.json {
		out = zerolog.ConsoleWriter{Out: out, NoColor: !a.aside.Colour, TimeFormat: time.TimeOnly}
	}
	a.log = zerolog.New(zerolog.SyncWriter(out)).With().Timestamp().Logger()
}

// showsProgress reports whether standard error is free for live progress.
func (a *app) showsProgress() bool { return !a.quiet && !a.verbose }

// print writes a result to standard output: as JSON under --json, else by show.
func (a *app) print(record any, show func(*terminal.Screen)) error {
	if a.json {
		return writeJSON(a.stdout, record)
	}
	show(a.screen)
	return a.screen.Flush()
}

func writeJSON(w io.Writer, record any) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(record)
}
