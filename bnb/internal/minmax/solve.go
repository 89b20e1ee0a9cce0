// Package minmax is takt's exact method for the makespan and the maximum lateness on
// parallel machines, whatever the shop's features.
package minmax

import (
	"errors"

	"github.com/takt-solver/takt/bnb/internal/portfolio"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shopsearch"
	"github.com/takt-solver/takt/model"
)

// Handles declares the features that the method knows.
const Handles = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources |
	model.PinnedStarts | model.MinMaxObjectives

// Fits is the [model.Requirement] of the method.
func Fits(inst *model.Instance) error {
	if !inst.Objective.MinMax() {
		return errors.New("is for the objectives makespan and Lmax")
	}
	return nil
}

// Solve works until the gap is closed or the run ends.
func Solve(run *search.Run) { SolveWith(run) }

// SolveWith is [Solve] with further methods, which take turns with its own.
func SolveWith(run *search.Run, further ...portfolio.Method) {
	raiseByCounts(run)
	var methods []portfolio.Method
	add := func(applies bool, share float64, method func(*search.Run, *portfolio.Meter)) {
		if applies {
			methods = append(methods, portfolio.Method{Share: share, Run: method})
		}
	}
	add(len(run.Problem.Classes) > 1, 4, raiseByWeights)
	add(isBinPacking(run.Problem), 2, balance)
	add(canCover(run.Problem), 4, coverTargets)
	shopsearch.Solve(run, append(methods, further...)...)
}
