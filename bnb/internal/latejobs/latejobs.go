// Package latejobs is takt's own exact method for the number or weight of late
// jobs. It works on the problem as package selection restates it.
package latejobs

import (
	"errors"

	"github.com/takt-solver/takt/bnb/internal/latejobs/selection"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

type (
	job  = selection.Job
	plan = selection.Plan
)

// Fits requires a count of late jobs in which the jobs can be chosen by their
// windows alone, and those left out run after all the others.
var Fits = model.Require(
	model.ObjectiveIn(model.LateJobs, model.WeightedLateJobs),
	(problem.SumOfCosts | problem.InterchangeableMachines | problem.IndependentJobs | problem.SwapKeepsEnd).Check, freeToIdle)

// freeToIdle requires that the machines may idle or would gain nothing by it. One
// that may not can need a late job to fill a gap.
func freeToIdle(inst *model.Instance) error {
	if inst.NoIdle && inst.HasReleases() {
		return errors.New("does not handle release dates on a machine that may not idle")
	}
	return nil
}
