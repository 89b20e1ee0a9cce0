package cli

import (
	"cmp"
	"context"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/plan"
	"github.com/takt-solver/takt/cmd/internal/replan"
)

func planWriters() writers[*plan.Plan] {
	return writers[*plan.Plan]{
		"csv":  func(p *plan.Plan, w io.Writer) error { return p.Problem.WriteScheduleCSV(w, p.Schedule) },
		"xlsx": func(p *plan.Plan, w io.Writer) error { return p.Problem.WriteWorkbook(w, p.Schedule, p.Sheets()...) },
		"json": func(p *plan.Plan, w io.Writer) error { return writeJSON(w, p.Record()) },
		"svg":  func(p *plan.Plan, w io.Writer) error { return p.Picture().WriteSVG(w) },
		"png":  func(p *plan.Plan, w io.Writer) error { return p.Picture().WritePNG(w) },
		"html": func(p *plan.Plan, w io.Writer) error { return p.Page().Write(w) },
	}
}

func (a *app) solveCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "solve FILE",
		Short: "Find the best schedule, with a lower bound that says how good it is",
		Long: `Find the best schedule for the jobs in FILE (- for standard input), and prove it.
At the time limit, or on Ctrl-C, print the best schedule so far and how far from
optimal it can be.`,
		Example: `  takt solve orders.xlsx --machines 2 -o plan.html -o plan.xlsx
  takt solve orders.xlsx --start plan.xlsx --now "2026-03-17 06:00" --freeze 4h
  takt solve wt40.txt --instance 1 --json
  takt solve jobs.csv --method mip --formulation time-indexed
  takt solve jobs.csv --method tree --bound lag-occurrence --order best`,
		Args: needs("FILE"),
	}
	settings := bnb.Settings{TimeLimit: time.Minute}
	out := addOutputFlag(cmd, planWriters())
	flags := cmd.Flags()
	flags.Var(parsed(&settings.TimeLimit, "60s", parseDuration), "time-limit", "`TIME` after which to stop; 0 for none")
	flags.Var(parsed(&settings.Gap, "", parseShare), "gap", "stop once within this `SHARE` of the optimum, such as 0.01 or 1%")
	flags.Var(parsed(&settings.Threads, "", parseCount), "threads", "`NUMBER` of threads (default: every core)")
	flags.Uint64Var(&settings.Seed, "seed", 0, "`NUMBER` that drives the heuristics' random choices")
	var proof proofFile
	flags.StringVar((*string)(&proof), "certificate", "", "write a `PROOF` of the lower bound, for takt verify")
	addMemoryFlag(flags, &settings.MemoryLimit)
	again := addReplanFlags(cmd)
	choice := a.addMethodFlags(cmd)
	options := addProblemFlags(cmd)

	cmd.RunE = func(cmd *cobra.Command, args []string) (err error) {
		if a.catalogue.isStartMethod(again.start) {
			choice.start, again.start = again.start, ""
		}
		if err := again.check(); err != nil {
			return err
		}
		if settings.Method, err = a.catalogue.method(*choice); err != nil {
			return err
		}
		if err := proof.check(out.paths, args[0], again.start); err != nil {
			return err
		}
		limitMemory(settings.MemoryLimit)
		a.reachBack(cmd.Context(), options, args[0], again.start)
		a.trueTimes = true
		problem, err := a.begin(cmd.Context(), options, out.check, args[0], again.start)
		if err != nil {
			return err
		}
		revision, err := a.revise(cmd.Context(), problem, again, settings.Method)
		if err != nil {
			return err
		}
		if proof != "" && (revision.Posed != problem.Instance || again.rush != "") {
			return usagef("--certificate cannot go with --rush, --freeze, or --start with --now: they pose another problem than the file's")
		}
		search := settings
		search.TimeLimit = proof.searchLimit(settings.TimeLimit)
		if search, err = a.solveRounded(cmd.Context(), revision, search); err != nil {
			return err
		}
		solved, err := a.solve(cmd.Context(), revision, search)
		if err != nil {
			return err
		}
		unproven := a.writeProof(cmd.Context(), proof, solved, settings)
		if solved.Status == bnb.Infeasible {
			a.findConflict(cmd.Context(), solved, settings.TimeLimit)
		}
		return cmp.Or(unproven, a.deliver(solved, out))
	}
	return cmd
}

// findConflict looks briefly, and within the run's time limit, for jobs to blame.
func (a *app) findConflict(ctx context.Context, solved *plan.Plan, limit time.Duration) {
	budget := 5 * time.Second
	if limit > 0 {
		budget = min(budget, limit-solved.Elapsed)
	}
	var err error
	if solved.Conflict, err = bnb.Conflict(ctx, solved.Revision.Posed, budget); err != nil {
		a.warn("cannot tell which jobs conflict: " + err.Error())
	}
}

// deliver prints a plan and writes its files. Those come first, so that a reader
// of standard output that stops early cannot cost a long run its result.
func (a *app) deliver(solved *plan.Plan, out *outputs[*plan.Plan]) error {
	if solved.Schedule == nil {
		out.paths = slices.DeleteFunc(out.paths, func(path string) bool {
			if extension(path) != "json" {
				a.warn("there is no schedule to write to " + path)
			}
			return extension(path) != "json"
		})
	}
	outcome := map[bnb.Status]error{bnb.Infeasible: exitInfeasible, bnb.Unknown: exitNoSchedule}[solved.Status]
	return cmp.Or(out.write(a, solved), a.print(solved.Record(), solved.Show), outcome)
}

// solve runs a method with its progress shown, logged and kept for the page.
func (a *app) solve(ctx context.Context, revision *replan.Revision, settings bnb.Settings) (*plan.Plan, error) {
	problem := revision.Problem
	solved := &plan.Plan{Problem: problem, Revision: revision, Method: settings.Method.Name}
	meter := plan.NewMeter(a.aside, problem.Units)
	defer meter.Clear()
	settings.Solver = &a.solver
	settings.Observe = func(p bnb.Progress) {
		if solved.Note(p) && a.verbose {
			a.log.Info().EmbedObject(plan.Standing(problem.Units, p)).Msg("improved")
		}
		if a.showsProgress() {
			meter.Show(p)
		}
	}
	a.log.Info().Str("method", solved.Method).Stringer("time_limit", settings.TimeLimit).Msg("solving")
	var err error
	if solved.Result, err = revision.Solve(ctx, settings); err != nil {
		return nil, err
	}
	if solved.Claimant != "" {
		a.warn("the lower bound is the claim of method " + solved.Claimant + ", which takt cannot verify")
	}
	solved.Interrupted = ctx.Err() != nil
	solved.OutOfTime = revision.OutOfTime
	a.log.Info().Str("status", string(solved.Status)).EmbedObject(plan.Standing(problem.Units, solved.Progress)).Msg("stopped")
	return solved, nil
}
