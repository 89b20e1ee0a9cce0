package timing_test

import (
	"testing"

	"github.com/takt-solver/takt/bnb/internal/timing"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// cheapest tries every end for each job in turn.
func cheapest(inst *model.Instance, j int, free, span int64, known map[[2]int64]int64) int64 {
	if j == len(inst.Jobs) {
		return 0
	}
	if cost, ok := known[[2]int64{int64(j), free}]; ok {
		return cost
	}
	job, best := inst.Jobs[j], model.Infinity
	for end := max(free, job.Release) + job.Processing; end <= min(span, job.Deadline.Or(span)); end++ {
		if inst.NoIdle && end > free+job.Processing {
			break
		}
		if rest := cheapest(inst, j+1, end, span, known); rest < model.Infinity {
			best = min(best, inst.Cost(j, end)+rest)
		}
	}
	known[[2]int64{int64(j), free}] = best
	return best
}

func TestTimingMatchesEnumeration(t *testing.T) {
	objectives := []model.Objective{model.EarlinessTardiness, model.EarlinessTardiness, model.Custom, model.WeightedTardiness, model.LateJobs}
	for seed := range uint64(6000) {
		inst := modeltest.Random(seed, modeltest.Shape{Objectives: objectives, MaxMachines: 1})
		var sequence []int
		for j := range inst.Jobs {
			inst.Jobs[j].Processing = max(1, inst.Jobs[j].Processing)
			inst.Jobs[j].Due *= int64(1 + seed%4)
			sequence = append(sequence, j)
		}
		want := cheapest(inst, 0, inst.Ready(0), inst.Horizon()+inst.Work(), map[[2]int64]int64{})
		got := model.Infinity
		if schedule := timing.New(problem.Compile(inst)).Schedule([][]int{sequence}); schedule != nil {
			var err error
			if got, err = model.Check(inst, schedule); err != nil {
				t.Fatalf("%v\n%s", err, modeltest.Describe(inst))
			}
		}
		if got != want {
			t.Fatalf("cost %d, want %d\n%s", got, want, modeltest.Describe(inst))
		}
	}
}
