package formulations

import (
	"cmp"
	"context"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// CompletionTime is [Disjunctive] on one machine, with Queyranne's inequalities
// as cuts. If no job of a set S can start before r, then
//
//	Σ p[j]·(completion[j] − p[j]/2) ≥ p(S)·(r + p(S)/2),
//
// since the work of S is done on average no sooner than in one block from r.
// Without releases they describe the convex hull of the completion times, so the
// LP with them solves total weighted completion time. Jobs that may be rejected
// take no part in them.
//
// Reference: Queyranne 1993.
var CompletionTime = func() Formulation {
	f := Disjunctive.Extend("completion-time", func(_ context.Context, inst *model.Instance, p *Program) error {
		p.Cuts = append(p.Cuts, mip.Separator{Name: "queyranne", Separate: queyranne(inst, p.Model.FindVars("completion"))})
		return nil
	})
	f.Doc, f.Source = "disjunctive on one machine, with Queyranne's inequalities as cuts", "Queyranne 1993"
	f.Handles, f.Fits, f.HasCuts = 0, model.Require(model.SumObjective, Disjunctive.Fits, model.OneMachine), true
	return f
}()

// queyranne returns the separator that finds the most broken set for each r, in
// O(n) once the jobs are sorted: it is a prefix of the jobs by the middle of their stay.
func queyranne(inst *model.Instance, completion *mip.Vars) func(context.Context, mip.Values) ([]mip.Constraint, error) {
	var jobs []int
	var origins []int64
	firstStart := func(j int) int64 { return max(inst.Jobs[j].Release, inst.FirstReady()) }
	for j, job := range inst.Jobs {
		if job.Processing > 0 && !job.RejectCost.Set {
			jobs, origins = append(jobs, j), append(origins, firstStart(j))
		}
	}
	origins = slices.Compact(slices.Sorted(slices.Values(origins)))
	length := func(j int) float64 { return float64(inst.Jobs[j].Processing) }

	return func(_ context.Context, values mip.Values) (cuts []mip.Constraint, _ error) {
		middle := func(j int) float64 { return values.Of(completion.At(j)) - length(j)/2 }
		order := slices.SortedStableFunc(slices.Values(jobs), func(i, j int) int { return cmp.Compare(middle(i), middle(j)) })
		for _, origin := range origins {
			order = slices.DeleteFunc(order, func(j int) bool { return firstStart(j) < origin })
			least := func(work float64) float64 { return work * (float64(origin) + work/2) }
			var work, moment, worst, setWork float64
			size := 0
			for k, j := range order {
				work, moment = work+length(j), moment+length(j)*middle(j)
				if shortfall := least(work) - moment; shortfall > worst {
					worst, size, setWork = shortfall, k+1, work
				}
			}
			// Beyond 2⁵¹ the limit would be rounded, perhaps upwards.
			if size > 0 && least(setWork) < 1<<51 {
				sum := mip.Sum()
				for _, j := range order[:size] {
					sum.Add(length(j), completion.At(j)).AddConstant(-length(j) * length(j) / 2)
				}
				cuts = append(cuts, sum.AtLeast(least(setWork)))
			}
		}
		return cuts, nil
	}
}
