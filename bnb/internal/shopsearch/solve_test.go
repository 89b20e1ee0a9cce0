package shopsearch_test

import (
	"errors"
	"testing"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/shopsearch"
	"github.com/takt-solver/takt/bnb/internal/shoptest"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

func TestSolveFindsTheOptimumOnAnyNumberOfThreads(t *testing.T) {
	for seed := range shoptest.Count(300) {
		inst := shoptest.Random(seed, shopsearch.Handles, modeltest.Shape{MinJobs: 3, MaxJobs: 5})
		shoptest.Prove(t, inst, modeltest.Optimum(inst), func(run *search.Run) {
			run.Threads = 1 + int(seed%3)
			shopsearch.Solve(run)
		})
	}
}

func TestSearchesThatAreCutShortClaimNoProof(t *testing.T) {
	closed := map[bool]int{}
	for seed := range shoptest.Count(300) {
		inst := shoptest.Random(seed, shopsearch.Handles, modeltest.Shape{MinJobs: 3, MaxJobs: 5})
		optimum := modeltest.Optimum(inst)
		for work := 100 + int64(seed); work < 1e6; work *= 5 {
			run := search.NewRun(t.Context(), inst, search.Limits{Threads: 1 + int(seed%2), Memory: 1 << 24}, nil)
			shopsearch.Try(run, work)
			closed[run.Bound() == run.Cutoff()]++
			run.Stop()
			if _, _, err := run.Outcome(); err != nil || run.Bound() > optimum {
				t.Fatalf("after %d steps: got the bound %d, %v; want at most %d\n%s", work, run.Bound(), err, optimum, modeltest.Describe(inst))
			}
		}
	}
	if closed[true] == 0 || closed[false] == 0 {
		t.Errorf("closed and open runs: %v", closed)
	}
}

func TestAutoProvesShopsWithLongTimes(t *testing.T) {
	const unit = 1_000_003
	statuses := map[bnb.Status]int{}
	for seed := range shoptest.Count(60) {
		shape := modeltest.Shape{MinJobs: 4, MaxJobs: 5, Objectives: []model.Objective{model.WeightedTardiness, model.EarlinessTardiness}}
		inst := shoptest.Random(seed, shopsearch.Handles&^model.Calendars, shape)
		optimum := modeltest.Optimum(inst)
		shoptest.Scale(inst, unit)
		// A job that costs nothing and hinders no other takes away the common divisor.
		inst.Jobs = append(inst.Jobs, model.Job{Processing: 1, RejectCost: model.Some(0)})
		inst.Jobs[len(inst.Jobs)-1].Deadline = model.Some(0)
		result, err := bnb.Solve(t.Context(), inst, bnb.Settings{Threads: 1, MemoryLimit: 1 << 24})
		if err != nil {
			t.Fatal(err)
		}
		infeasible := result.Status == bnb.Infeasible && optimum == model.Infinity
		if statuses[result.Status]++; !infeasible && (result.Status != bnb.Optimal || result.Objective != optimum*unit) {
			t.Fatalf("got %s at %d; want %d units\n%s", result.Status, result.Objective, optimum, modeltest.Describe(inst))
		}
	}
	if len(statuses) < 2 && !testing.Short() {
		t.Errorf("saw only %v", statuses)
	}
}

// Alone, the short job goes first and the two cost 2 + 7. Held back until 4, it goes second: 5 + 7.
func TestAutoAndHeuristicKeepASideConstraint(t *testing.T) {
	inst := &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 2}, {Processing: 5}}}
	inst.Constraints = []model.Constraint{{Name: "held", Delay: 4, Check: func(_ *model.Instance, s *model.Schedule) error {
		for _, task := range s.Tasks {
			if task.Job == 0 && task.Start < 4 {
				return errors.New("too soon")
			}
		}
		return nil
	}}}
	for _, method := range []bnb.Method{bnb.Auto, bnb.Heuristic} {
		if result, err := bnb.Solve(t.Context(), inst, bnb.Settings{Method: method}); err != nil || result.Status != bnb.Optimal || result.Objective != 12 {
			t.Errorf("%s: got %s at %d, %v; want 12", method.Name, result.Status, result.Objective, err)
		}
	}
}
