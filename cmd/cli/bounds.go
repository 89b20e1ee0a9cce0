package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/comparison"
	"github.com/takt-solver/takt/cmd/internal/plan"
	"github.com/takt-solver/takt/cmd/internal/replan"
	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/mip/highs"
	"github.com/takt-solver/takt/relax"
)

// The time that each bound gets by default: little when all are run, of which a
// few are slow on any instance, and more when the user has picked them.
const (
	surveyLimit = 5 * time.Second
	pickedLimit = time.Minute
)

func comparisonWriters() writers[*comparison.Comparison] {
	return writers[*comparison.Comparison]{
		"csv":  (*comparison.Comparison).WriteCSV,
		"json": func(c *comparison.Comparison, w io.Writer) error { return writeJSON(w, c.Record()) },
		"svg":  func(c *comparison.Comparison, w io.Writer) error { return c.Picture().WriteSVG(w) },
		"png":  func(c *comparison.Comparison, w io.Writer) error { return c.Picture().WritePNG(w) },
		"pdf":  func(c *comparison.Comparison, w io.Writer) error { return c.Picture().WritePDF(w) },
		"html": func(c *comparison.Comparison, w io.Writer) error { return c.Page().Write(w) },
	}
}

func (a *app) boundsCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "bounds FILE",
		Short: "Compare every lower bound that fits: value, gap, seconds and iterations",
		Long: `Find a good schedule for FILE with a short solve, then compute the lower bounds
one after another and set them beside it, strongest first. Ctrl-C prints those
computed so far.`,
		Example: `  takt bounds jobs.csv --machines 2 -o bounds.html
  takt bounds jobs.csv --only ti-lp,lag-occurrence --optimiser subgradient`,
		Args: needs("FILE"),
	}
	var (
		only      []string
		optimiser string
		settings  relax.CompareSettings
		reference = bnb.Settings{Method: bnb.Auto, TimeLimit: 2 * time.Second}
	)
	out := addOutputFlag(cmd, comparisonWriters())
	flags := cmd.Flags()
	flags.StringSliceVar(&only, "only", nil, "`NAMES` of the bounds to compute; see takt list (default: all that fit)")
	flags.Var(parsed(&settings.TimeLimit, "", parseDuration), "time-limit", "`TIME` for each bound; 0 for none (default 5s, or 60s with --only)")
	flags.Var(parsed(&reference.TimeLimit, "2s", parseDuration), "solve-limit", "`TIME` for finding the schedule to compare with; 0 for none")
	flags.Var(parsed(&reference.Threads, "", parseCount), "threads", "`NUMBER` of threads for finding that schedule (default: every core)")
	flags.Uint64Var(&reference.Seed, "seed", 0, "`NUMBER` that drives the heuristics' random choices")
	addOptimiserFlag(flags, &optimiser)
	start := flags.String("start", "", "feasible `SCHEDULE` to improve on: CSV, a workbook or JSON")
	addMemoryFlag(flags, &settings.MemoryLimit)
	suggest(cmd, "only", a.catalogue.bounds.names()...)
	suggest(cmd, optimiserFlag, a.catalogue.optimisers.names()...)
	options := addProblemFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		bounds, err := a.catalogue.bounds.findAll(only)
		if err != nil {
			return err
		}
		limit := pickedLimit
		if len(bounds) == 0 {
			bounds, limit = slices.Clone(a.catalogue.bounds.entries[:a.catalogue.surveyed]), surveyLimit
		}
		if !flags.Changed("time-limit") {
			settings.TimeLimit = limit
		}
		if err := a.catalogue.optimise(bounds, optimiser); err != nil {
			return err
		}
		limitMemory(settings.MemoryLimit)
		problem, err := a.begin(cmd.Context(), options, out.check, args[0], *start)
		if err != nil {
			return err
		}
		if reference.Start, err = a.readStart(cmd.Context(), problem, *start); err != nil {
			return err
		}
		reference.MemoryLimit = settings.MemoryLimit
		compared, err := a.compare(cmd.Context(), problem, bounds, reference, settings)
		if err != nil {
			return err
		}
		return cmp.Or(out.write(a, compared), a.print(compared.Record(), compared.Show), comparisonOutcome(compared, len(only) > 0))
	}
	return cmd
}

// compare finds a schedule and computes the bounds beside it.
func (a *app) compare(ctx context.Context, problem *format.Problem, bounds []relax.Relaxation, reference bnb.Settings, settings relax.CompareSettings) (*comparison.Comparison, error) {
	best, err := a.solve(ctx, replan.First(problem), reference)
	if err != nil { // the bounds are worth having without their gaps
		a.warn("no schedule to compare with: " + err.Error())
		best = &plan.Plan{Problem: problem}
		best.Status, best.Objective = bnb.Unknown, model.Infinity
	}
	done := 0
	settings.Incumbent = best.Schedule
	settings.Started = func(info relax.Info) {
		if a.showsProgress() {
			a.aside.Status(fmt.Sprintf("computing %s (%d of %d)", info.Name, done+1, len(bounds)))
		}
	}
	settings.Finished = func(row relax.Row) {
		done++
		if a.showsProgress() && !a.aside.Live && row.Elapsed >= time.Second {
			a.aside.Say(terminal.Normal, "%s took %.1f s (%d of %d)", row.Info.Name, row.Elapsed.Seconds(), done, len(bounds))
			a.aside.Flush()
		}
		a.log.Info().Str("bound", row.Info.Name).Str("status", string(row.Bound.Status)).
			Float64("value", problem.Units.CostValue(row.Bound.Value)).Float64("seconds", row.Elapsed.Seconds()).Msg("computed")
	}
	isolated := make([]relax.Relaxation, len(bounds))
	for i, bound := range bounds {
		isolated[i] = withSolver{bound, &a.solver}
	}
	rows, err := relax.Compare(ctx, problem.Instance, isolated, settings)
	a.aside.Status("")
	if err != nil {
		return nil, err
	}
	for i, row := range rows {
		if errors.Is(row.Err, highs.ErrNotInstalled) {
			rows[i].Bound = relax.Skip(row.Err.Error())
		}
	}
	return comparison.New(best, rows), nil
}

// withSolver is a bound that hands its whole programs to the given solver.
type withSolver struct {
	relax.Relaxation
	solver mip.Solver
}

func (r withSolver) Bound(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
	hint.Solver = r.solver
	return r.Relaxation.Bound(ctx, inst, hint)
}

// comparisonOutcome fails the command if a bound failed, so that a script
// notices. The lack of HiGHS counts only against a bound that was picked by name.
func comparisonOutcome(c *comparison.Comparison, picked bool) error {
	for _, row := range c.Rows {
		if row.Err != nil && (picked || !errors.Is(row.Err, highs.ErrNotInstalled)) {
			return fmt.Errorf("bound %s: %w", row.Info.Name, row.Err)
		}
	}
	if c.Infeasible() {
		return exitInfeasible
	}
	return nil
}
