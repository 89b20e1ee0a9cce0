package cli

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/plan"
	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/certificate"
	"github.com/takt-solver/takt/model/format"
)

func (a *app) verifyCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "verify FILE PROOF",
		Short: "Check a certificate: the lower bound that it proves, and whether its schedule meets it",
		Long: `Check the certificate PROOF, as takt solve --certificate wrote it, against the jobs
in FILE. Give the same problem flags as to solve. The exit code is 0 if it holds,
2 if it is malformed, 3 if a step fails, and 4 if a limit ends the check first.`,
		Example: `  takt verify jobs.csv proof.cert --machines 2`,
		Args:    needs("FILE", "PROOF"),
	}
	var limit time.Duration
	var memory int64
	cmd.Flags().Var(parsed(&limit, "", parseDuration), "time-limit", "`TIME` after which to give up (default: none)")
	addMemoryFlag(cmd.Flags(), &memory)
	options := addProblemFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		limitMemory(memory)
		a.trueTimes = true
		problem, err := a.begin(cmd.Context(), options, func(...string) error { return nil }, args...)
		if err != nil {
			return err
		}
		ctx, began := cmd.Context(), time.Now()
		if limit > 0 {
			var cancel context.CancelFunc
			ctx, cancel = context.WithTimeout(ctx, limit)
			defer cancel()
		}
		var verdict certificate.Verdict
		proof, err := a.readCertificate(ctx, args[1], memory)
		if err == nil {
			verdict, err = certificate.Verify(ctx, problem.Instance, proof, memory)
		}
		switch {
		case is[*certificate.StepError](err):
			return a.complain(exitInfeasible, "%s does not hold for %s: %v", args[1], args[0], err)
		case errors.Is(err, certificate.ErrMemory):
			return a.complain(exitNoSchedule, "no verdict on %s: raise --memory-limit", args[1])
		case errors.Is(err, context.DeadlineExceeded):
			return a.complain(exitNoSchedule, "no verdict on %s: raise --time-limit", args[1])
		case err != nil:
			return err
		}
		record := newVerification(problem, verdict, proof.Steps(), time.Since(began))
		return a.print(record, record.show)
	}
	return cmd
}

// complain reports an error that has an exit code of its own.
func (a *app) complain(code exitCode, format string, args ...any) error {
	a.conclude(fmt.Errorf(format, args...))
	return code
}

func (a *app) readCertificate(ctx context.Context, path string, memory int64) (*certificate.Certificate, error) {
	source := a.stdin
	if path != standardInput {
		file, err := os.Open(path)
		if err != nil {
			return nil, usageError{err}
		}
		defer file.Close()
		source = file
	}
	proof, err := certificate.Read(ctx, source, memory)
	if err != nil && ctx.Err() == nil && !errors.Is(err, certificate.ErrMemory) {
		return nil, usagef("%s: %w", path, err)
	}
	return proof, err
}

// A verification is what a certificate establishes, in the user's units.
type verification struct {
	Status     bnb.Status   `json:"status"`
	Objective  *json.Number `json:"objective"`
	LowerBound *json.Number `json:"lower_bound"`
	Gap        *float64     `json:"gap"`
	Steps      int          `json:"steps"`
	Seconds    float64      `json:"seconds"`
	plan.Reading

	problem *format.Problem
}

func newVerification(problem *format.Problem, verdict certificate.Verdict, steps int, elapsed time.Duration) *verification {
	state := plan.Standing(problem.Units, bnb.Progress{Objective: verdict.Objective.Or(model.Infinity), LowerBound: verdict.LowerBound})
	v := &verification{bnb.Unknown, state.Objective, state.LowerBound, state.Gap, steps, elapsed.Seconds(), plan.ReadingOf(problem), problem}
	switch {
	case verdict.LowerBound == model.Infinity:
		v.Status = bnb.Infeasible
	case verdict.Objective == model.Some(verdict.LowerBound):
		v.Status = bnb.Optimal
	case verdict.Objective.Set:
		v.Status = bnb.Feasible
	}
	return v
}

func (v *verification) show(screen *terminal.Screen) {
	screen.Say(terminal.Normal, "%s", plan.Describe(v.problem))
	measure := plan.Measure(v.problem)
	switch v.Status {
	case bnb.Infeasible:
		screen.Say(terminal.Good, "The proof holds: there is no plan.")
	case bnb.Optimal:
		screen.Say(terminal.Good, "The proof holds, and its plan is the best: %s %s.", measure, *v.Objective)
	case bnb.Feasible:
		screen.Say(terminal.Warning, "The proof holds: every plan has %s %s or more. Its own plan has %s.", measure, *v.LowerBound, *v.Objective)
	default:
		screen.Say(terminal.Warning, "The proof holds: every plan has %s %s or more. It comes with no plan.", measure, *v.LowerBound)
	}
	screen.Say(terminal.Dim, "Checking %s took %s s.", terminal.Count(v.Steps, "step"), plan.Seconds(v.Seconds))
}

// A proofFile is the file that solve --certificate names, or "" for none.
type proofFile string

// check refuses, before any work, a file that could not be written or would replace another of the command's.
func (path proofFile) check(outputs []string, inputs ...string) error {
	if path == "" {
		return nil
	}
	for _, output := range outputs {
		if samePath(output, string(path)) {
			return usagef("--certificate and -o both name %s", path)
		}
	}
	return checkOutputOf("--certificate", string(path), inputs...)
}

// searchLimit returns the part of a time limit that the method may take before the proof is begun.
func (path proofFile) searchLimit(limit time.Duration) time.Duration {
	if path == "" {
		return limit
	}
	return limit - limit/2
}

// writeProof certifies a plan in what is left of the time limit, and says if that proves less than the method did.
func (a *app) writeProof(ctx context.Context, path proofFile, solved *plan.Plan, settings bnb.Settings) error {
	if path == "" {
		return nil
	}
	began, inst, units := time.Now(), solved.Problem.Instance, solved.Problem.Units
	if settings.TimeLimit > 0 {
		settings.TimeLimit = max(settings.TimeLimit-solved.Elapsed, time.Nanosecond)
	}
	if ctx.Err() != nil { // an interrupted run still gets a moment, to certify most of its bound
		ctx, settings.TimeLimit = context.WithoutCancel(ctx), time.Second
	}
	if a.showsProgress() {
		a.aside.Status("Writing the proof…")
		a.aside.Flush()
	}
	proof, err := bnb.Certify(ctx, inst, solved.Result, settings)
	if a.aside.Status(""); err != nil {
		return fmt.Errorf("cannot certify the result: %w", err)
	}
	solved.Elapsed += time.Since(began)
	solved.Certified = model.Some(proof.Bound())
	if err := format.WriteFile(string(path), func(w io.Writer) error { return proof.Write(w) }); err != nil {
		return err
	}
	if !a.quiet {
		a.aside.Line(terminal.Plain("Wrote " + string(path)))
	}
	if proof.Bound() < solved.LowerBound {
		claim, cause := "that there is no plan", "a higher --time-limit or --memory-limit may prove more"
		if solved.Status != bnb.Infeasible {
			claim = units.Cost(solved.LowerBound)
		}
		if relaxed := certificate.Relaxes(inst); relaxed != "" {
			cause = "certificates do not cover " + relaxed
		}
		a.warn(fmt.Sprintf("the certificate proves a lower bound of only %s, not %s: %s", units.Cost(proof.Bound()), claim, cause))
	}
	return nil
}
