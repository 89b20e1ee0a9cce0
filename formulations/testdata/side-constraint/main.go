// This takt knows one more rule of the shop. A column "air" of the job table marks
// jobs as dusty or clean, and no clean job may run while a dusty one does.
//
//	go run . solve jobs.csv --machines 3 --method branch-price --formulation clean-air
package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/takt-solver/takt/cmd/cli"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

func main() {
	cli.Main(cli.Extras{Formulations: []formulations.Formulation{cleanAir()}, Constraints: constraints})
}

// spoils reports whether job i must not run beside job j.
func spoils(inst *model.Instance, i, j int) bool {
	return inst.Jobs[i].Attributes["air"] == "dusty" && inst.Jobs[j].Attributes["air"] == "clean"
}

// constraints declares the rule, so that the checker holds every schedule to it.
func constraints(inst *model.Instance, _ float64) ([]model.Constraint, error) {
	marked := false
	for j, job := range inst.Jobs {
		switch air := job.Attributes["air"]; air {
		case "":
		case "dusty", "clean":
			marked = true
		default:
			return nil, fmt.Errorf("the air of %s is %q, not dusty or clean", inst.JobName(j), air)
		}
	}
	if !marked {
		return nil, nil
	}
	return []model.Constraint{{Name: "clean-air", Check: keptApart}}, nil
}

func keptApart(inst *model.Instance, schedule *model.Schedule) error {
	for _, a := range schedule.Tasks {
		for _, b := range schedule.Tasks {
			if spoils(inst, a.Job, b.Job) && max(a.Start, b.Start) < min(a.End, b.End) {
				return fmt.Errorf("%s raises dust while %s runs", inst.JobName(a.Job), inst.JobName(b.Job))
			}
		}
	}
	return nil
}

// cleanAir is the time-indexed formulation with the rule as rows. It keeps that
// formulation's cuts, branching and pricer, to which the new rows are linking rows.
func cleanAir() formulations.Formulation {
	f := formulations.TimeIndexed.Extend("clean-air", addRows)
	f.Doc = "time-indexed, with dusty and clean jobs kept apart"
	f.Handles = model.SideConstraints
	f.Fits = model.Require(f.Fits, func(inst *model.Instance) error {
		if slices.ContainsFunc(inst.Constraints, func(c model.Constraint) bool { return c.Name != "clean-air" }) {
			return errors.New("knows no side constraint but clean-air")
		}
		return nil
	})
	return f
}

// addRows adds the rows apart[i,j,t]: at most one of the two jobs runs in period t.
func addRows(ctx context.Context, inst *model.Instance, p *formulations.Program) error {
	jobs := formulations.Jobs(inst)
	x, apart := p.Model.FindVars("x"), p.Model.Rows("apart", jobs, jobs, nil)
	for i := range inst.Jobs {
		for j := range inst.Jobs {
			if len(inst.Constraints) == 0 || !spoils(inst, i, j) {
				continue
			}
			for t := 0; t < int(inst.Horizon()) && ctx.Err() == nil; t++ {
				running := mip.Sum()
				for _, job := range []int{i, j} {
					// A start that the model does not have counts as 0.
					for start := t + 1 - int(inst.Jobs[job].Processing); start <= t; start++ {
						running.Add(1, x.At(job, start))
					}
				}
				apart.Add(running.AtMost(1), i, j, t)
			}
		}
	}
	return nil
}
