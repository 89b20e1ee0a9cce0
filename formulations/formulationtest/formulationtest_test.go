package formulationtest_test

import (
	"context"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/formulations/formulationtest"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/modeltest"
)

// misreading returns the time-indexed formulation of a changed copy of the instance.
func misreading(change func(*model.Job)) formulations.Formulation {
	f := formulations.TimeIndexed
	f.Size, f.Build = nil, func(ctx context.Context, inst *model.Instance) (*formulations.Program, error) {
		changed := *inst
		changed.Jobs = append([]model.Job(nil), inst.Jobs...)
		for j := range changed.Jobs {
			change(&changed.Jobs[j])
		}
		return formulations.TimeIndexed.Build(ctx, &changed)
	}
	return f
}

func TestCheckRejectsEachKindOfMistake(t *testing.T) {
	undersized, misnamed, forgetful, shopOnly := formulations.ArcFlow, formulations.ArcFlow, formulations.ArcFlow, formulations.Disjunctive
	undersized.Size = func(*model.Instance) mip.Size { return mip.Size{Columns: 3, Rows: 1e6, Entries: 1e6} }
	misnamed.Relaxed = []string{"capacity"}
	forgetful.Build = func(ctx context.Context, inst *model.Instance) (*formulations.Program, error) {
		program, err := formulations.ArcFlow.Build(ctx, inst)
		program.Encode = func(*model.Schedule, mip.Values) {}
		return program, err
	}
	shopOnly.Fits = model.Require(model.OneMachine, model.ObjectiveIn(model.Makespan))
	for want, f := range map[string]formulations.Formulation{
		"a constraint is missing": misreading(func(job *model.Job) { job.Release = 0 }),
		"a cost is too low":       misreading(func(job *model.Job) { job.EarlinessWeight = 0 }),
		"a cost is too high":      misreading(func(job *model.Job) { job.Weight++ }),
		"but the optimum is":      misreading(func(job *model.Job) { job.Deadline = model.Some(-1); job.RejectCost = model.Optional{} }),
		"but Size allows for":     undersized,
		"no rows named":           misnamed,
		"encoding a schedule":     forgetful,
		"fits only 0 of":          shopOnly,
	} {
		if _, err := formulationtest.Check(t.Context(), f, formulationtest.Settings{Count: 50}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCheckReportsWhatItSkipped(t *testing.T) {
	report, err := formulationtest.Check(t.Context(), formulations.ArcFlow, formulationtest.Settings{Count: 9})
	if err != nil || report.Checked != 9 || !strings.Contains(report.String(), "skipped 2: is for sums of job costs") {
		t.Errorf("got %v, %v", report, err)
	}
}

func changed(change func(*formulations.Program)) formulations.Formulation {
	return formulations.ArcFlow.Extend("own", func(_ context.Context, _ *model.Instance, p *formulations.Program) error {
		change(p)
		return nil
	})
}

func TestCheckRejectsEachKindOfFaultyHook(t *testing.T) {
	undeclared := formulations.ArcFlow
	undeclared.HasCuts = false
	for want, f := range map[string]formulations.Formulation{
		"should set HasCuts": undeclared,
		"separator greedy, with the limits -Inf and 0, removes the feasible schedule": changed(func(p *formulations.Program) {
			x := p.Model.FindVars("x")
			p.Cuts = []mip.Separator{{Name: "greedy", Separate: func(_ context.Context, values mip.Values) (cuts []mip.Constraint, _ error) {
				for _, v := range x.All() {
					if values.Of(v) > 0.1 && values.Of(v) < 0.9 {
						cuts = append(cuts, mip.Sum(v).AtMost(0))
					}
				}
				return cuts, nil
			}}}
		}),
		"the pricer is not exact: its solution costs": changed(func(p *formulations.Program) {
			exact := p.Pricer.Solve
			p.Pricer.Solve = func(ctx context.Context, costs mip.Values) ([]mip.Term, error) {
				coarse := make(mip.Values, len(costs))
				for j, cost := range costs {
					coarse[j] = 8 * math.Floor(cost/8)
				}
				return exact(ctx, coarse)
			}
		}),
		"the pricer is not exact: it finds no solution": changed(func(p *formulations.Program) {
			p.Pricer.Solve = func(context.Context, mip.Values) ([]mip.Term, error) { return nil, mip.ErrNoSolution }
		}),
		"one of the rows that it keeps": changed(func(p *formulations.Program) {
			p.Pricer.Solve = func(context.Context, mip.Values) ([]mip.Term, error) { return nil, nil }
		}),
		"is too high: a solution with it costs": changed(func(p *formulations.Program) {
			exact := p.Pricer.Penalise
			p.Pricer.Penalise = func(ctx context.Context, costs, penalties mip.Values) error {
				err := exact(ctx, costs, penalties)
				floats.Scale(2, penalties)
				return err
			}
		}),
		"need not be whole": changed(func(p *formulations.Program) {
			idle := p.Model.FindVars("idle")
			p.Branch = func(context.Context, mip.Values) (proposals []*mip.Expr, _ error) {
				for _, v := range idle.All() {
					proposals = append(proposals, mip.Sum(v))
				}
				return proposals, nil
			}
		}),
	} {
		if _, err := formulationtest.Check(t.Context(), f, formulationtest.Settings{Count: 50}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestCheckCountsTheCutsAndPricingsThatItVerified(t *testing.T) {
	shapes := []modeltest.Shape{{MinJobs: 4, MaxJobs: 5, MaxProcessing: 4, MaxMachines: 1, Plain: true}}
	report, err := formulationtest.Check(t.Context(), formulations.ArcFlow, formulationtest.Settings{Count: 5, Shapes: shapes})
	if err != nil || report.Cuts == 0 || report.Pricings != 5 {
		t.Errorf("got %v, %v", report, err)
	}
}
