package search_test

import (
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model"
)

// Two jobs of length 2 cost 2 + 4 = 6 at best, and 4 if each were alone.
var (
	twoJobs = &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 2}, {Processing: 2}}}
	costs6  = &model.Schedule{Tasks: []model.Task{{Job: 0, End: 2}, {Job: 1, Start: 2, End: 4}}}
)

func TestAWrongScheduleOrBoundFailsTheRun(t *testing.T) {
	for name, misuse := range map[string]func(*search.Run){
		"an infeasible schedule":         func(run *search.Run) { run.Offer(&model.Schedule{}) },
		"a schedule below a bound":       func(run *search.Run) { run.Raise(7); run.Offer(costs6) },
		"a bound above a schedule":       func(run *search.Run) { run.Offer(costs6); run.Raise(7) },
		"a wrong bound after a proof":    func(run *search.Run) { run.Offer(costs6); run.Raise(6); run.Raise(7) },
		"infeasible despite a schedule":  func(run *search.Run) { run.Offer(costs6); run.Raise(model.Infinity) },
		"nothing left, but one is known": func(run *search.Run) { run.Offer(costs6); run.Exhaust(7) },
		"a wrong bound below a cutoff":   func(run *search.Run) { run.Offer(costs6); run.RaiseBelow(9, 7) },
	} {
		run := search.NewRun(t.Context(), twoJobs, search.Limits{}, nil)
		misuse(run)
		if _, _, err := run.Outcome(); err == nil || !run.Done() {
			t.Errorf("%s: the run goes on", name)
		}
	}
}

func TestWhatHoldsBelowACutoffProvesNoMoreThanThatCutoff(t *testing.T) {
	for name, c := range map[string]struct {
		use  func(*search.Run)
		want int64
	}{
		"nothing below the incumbent": {func(run *search.Run) { run.Exhaust(run.Cutoff()) }, 6},
		"nothing below a guess":       {func(run *search.Run) { run.Exhaust(5) }, 5},
		"a bound past the cutoff":     {func(run *search.Run) { run.RaiseBelow(6, 100) }, 6},
		"a bound short of it":         {func(run *search.Run) { run.RaiseBelow(6, 5) }, 5},
		"narrowed to nothing":         {func(run *search.Run) { run.Narrow(twoJobs); run.Raise(model.Infinity) }, 6},
	} {
		run := search.NewRun(t.Context(), twoJobs, search.Limits{}, nil)
		run.Offer(costs6)
		c.use(run)
		if _, _, err := run.Outcome(); err != nil || run.Bound() != c.want {
			t.Errorf("%s: bound %d, want %d; error %v", name, run.Bound(), c.want, err)
		}
		run.Stop()
	}
}
