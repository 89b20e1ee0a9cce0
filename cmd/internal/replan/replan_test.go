package replan

import (
	"slices"
	"testing"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
	"github.com/takt-solver/takt/model/modeltest"
)

const shops = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources | model.MinMaxObjectives

var oneThread = bnb.Settings{Threads: 1}

// planned yields tiny shops with a schedule that was best before the first job grew longer or more urgent.
func planned(t *testing.T, count uint64, test func(seed uint64, inst *model.Instance, earlier *model.Schedule)) {
	t.Helper()
	if testing.Short() {
		count /= 4
	}
	for seed, done := uint64(0), uint64(0); done < count; seed++ {
		inst := modeltest.Random(seed, modeltest.Shape{Features: shops & model.Features(seed*0x9e3779b9>>7|uint64(model.Setups)), MinJobs: 3, MaxJobs: 4})
		earlier, _ := modeltest.OptimalSchedule(inst)
		if earlier == nil || inst.Objective == model.Custom {
			continue
		}
		job := &inst.Jobs[0]
		if job.Due, job.Weight = job.Due-3, job.Weight+2; seed%2 == 0 && len(job.ProcessingOn) == 0 && job.Processing > 0 {
			job.Processing++
		}
		done++
		test(seed, inst, earlier)
	}
}

// at returns the problem as a reader leaves it for the given now.
func at(inst *model.Instance, now int64) *format.Problem {
	inst = copyOf(inst)
	for j := range inst.Jobs {
		inst.Jobs[j].Release = max(inst.Jobs[j].Release, now)
	}
	for k := range inst.Available {
		inst.Available[k] = max(inst.Available[k], now)
	}
	return &format.Problem{Instance: inst, Now: model.Some(now)}
}

func solved(t *testing.T, problem *format.Problem, request Request) (*Revision, bnb.Result) {
	t.Helper()
	revision, err := Revise(problem, request)
	if err != nil {
		t.Fatal(err)
	}
	result, err := revision.Solve(t.Context(), oneThread)
	if err != nil {
		t.Fatalf("%v\n%s", err, modeltest.Describe(revision.Posed))
	}
	return revision, result
}

func TestHeldPlansAreOptimalAndKeepThePast(t *testing.T) {
	folds, frozen := 0, 0
	planned(t, 120, func(seed uint64, inst *model.Instance, earlier *model.Schedule) {
		now := int64(seed % 6)
		problem := at(inst, now)
		request := Request{Earlier: &format.Plan{Problem: problem, Schedule: earlier}, Freeze: model.Optional{Value: 3, Set: seed%3 == 0}}
		r, result := solved(t, problem, request)
		if want := modeltest.Optimum(r.Posed); result.Objective != want || result.LowerBound > want {
			t.Fatalf("seed %d: cost %d and bound %d, want %d\n%s", seed, result.Objective, result.LowerBound, want, modeltest.Describe(r.Posed))
		}
		if result.Schedule == nil {
			return
		}
		if frozen += len(r.Frozen); fold(r.Posed) != nil {
			folds++
		}
		// The plan is checked as the command does: against the problem that its own past leaves.
		again, err := Hold(&format.Plan{Problem: problem, Schedule: result.Schedule})
		if err != nil {
			t.Fatal(err)
		}
		for _, shown := range []*format.Problem{r.Problem, again.Problem} {
			if cost, err := model.Check(shown.Instance, result.Schedule); err != nil || cost != result.Objective {
				t.Fatalf("seed %d: the plan costs %d, and when checked %d, %v\n%s", seed, result.Objective, cost, err, modeltest.Describe(r.Posed))
			}
		}
		before := Slots(inst, earlier)
		for j, slot := range Slots(inst, result.Schedule) {
			switch held := slices.Contains(r.Begun, j) || slices.Contains(r.Frozen, j); {
			case held && (!slot.Runs || slot.Start < before[j].Start || slot.Machine != before[j].Machine && !inst.Milestone(j)):
				t.Fatalf("seed %d: job %d was held at %v, but is at %v", seed, j, before[j], slot)
			case !held && slot.Runs && slot.Start < now:
				t.Fatalf("seed %d: job %d starts at %d, before now", seed, j, slot.Start)
			}
		}
	})
	if folds < 10 || frozen < 3 {
		t.Errorf("only %d folds and %d frozen jobs", folds, frozen)
	}
}

// fewestMoves tries every set of jobs to keep in place.
func fewestMoves(inst *model.Instance, before []Slot, limit int64) int {
	fewest := len(before)
	for set := range 1 << len(before) {
		pinned, moves := copyOf(inst), 0
		for j, slot := range before {
			switch job := &pinned.Jobs[j]; {
			case set>>j&1 == 0:
				moves++
			case slot.Runs && mayRun(inst, j, slot):
				pin(job, slot.Machine, slot.Start)
			default:
				job.Release, job.Deadline = 1, model.Some(0)
			}
		}
		if moves < fewest && modeltest.Optimum(pinned) <= limit {
			fewest = moves
		}
	}
	return fewest
}

func TestSteadyMovesTheFewestJobs(t *testing.T) {
	proven, dearer := 0, 0
	planned(t, 120, func(seed uint64, inst *model.Instance, earlier *model.Schedule) {
		problem, slack := &format.Problem{Instance: inst}, int64(seed%3*4)
		r, result := solved(t, problem, Request{
			Earlier: &format.Plan{Problem: problem, Schedule: earlier}, Steady: true, Tolerance: func(int64) int64 { return slack },
		})
		if result.Schedule == nil {
			return
		}
		optimum, before := modeltest.Optimum(inst), Slots(inst, earlier)
		if r.Cheapest != optimum || result.Objective > optimum+slack || result.Status == bnb.Optimal && result.Objective > optimum {
			t.Fatalf("seed %d: %s at %d, cheapest %d; the optimum is %d", seed, result.Status, result.Objective, r.Cheapest, optimum)
		}
		moves := countMoved(inst, before, Slots(inst, result.Schedule))
		if want := fewestMoves(inst, before, optimum+slack); r.Fewest && moves != want {
			t.Fatalf("seed %d: %d jobs move, want %d\n%s", seed, moves, want, modeltest.Describe(inst))
		}
		if r.Fewest && moves > 0 {
			proven++
		}
		if result.Objective > optimum {
			dearer++
		}
	})
	if proven < 4 || dearer < 1 {
		t.Errorf("only %d proofs of a move, and %d uses of the tolerance", proven, dearer)
	}
}

func TestARushedJobCannotEndSooner(t *testing.T) {
	planned(t, 80, func(seed uint64, inst *model.Instance, _ *model.Schedule) {
		j := int(seed) % len(inst.Jobs)
		r, result := solved(t, &format.Problem{Instance: inst}, Request{Rush: model.Some(int64(j))})
		if result.Schedule == nil {
			return
		}
		end, sooner := Slots(inst, result.Schedule)[j].End, copyOf(r.Posed)
		sooner.Jobs[j].Deadline = model.Some(end - 1)
		if end != r.Rush.End || r.Rush.NoSooner > end || end > 0 && modeltest.Optimum(sooner) < model.Infinity || result.Objective != modeltest.Optimum(r.Posed) {
			t.Fatalf("seed %d: job %d ends at %d, with %+v\n%s", seed, j, end, r.Rush, modeltest.Describe(inst))
		}
	})
}

func TestARushNamesOnlyTheJobsThatItMakesLate(t *testing.T) {
	// Without the rush, the first job ends on time at 2, the second is late anyway and the third has room.
	inst := &model.Instance{Objective: model.Tardiness, Jobs: []model.Job{
		{Processing: 2, Due: 2}, {Processing: 4, Due: 3}, {Processing: 1, Due: 20}, {Processing: 3, Due: 30},
	}}
	r, result := solved(t, &format.Problem{Instance: inst}, Request{Rush: model.Some(3)})
	if late := r.Rush.MakesLate(result.Schedule); r.Rush.End != 3 || r.Rush.CostWithout != 3 || !slices.Equal(late, []int{0}) {
		t.Errorf("it makes %v late: %+v", late, r.Rush)
	}
}
