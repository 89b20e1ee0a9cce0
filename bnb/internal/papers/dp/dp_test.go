package dp

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var programmes = map[string]func(*search.Run){"Schrage-Baker": SchrageBaker, "Lawler": Lawler}

func execute(t *testing.T, inst *model.Instance, memory int64, programme func(*search.Run)) (*search.Run, string) {
	t.Helper()
	run := search.NewRun(t.Context(), inst, search.Limits{Threads: 1, Memory: memory}, nil)
	defer run.Stop()
	programme(run)
	_, reason, err := run.Outcome()
	if err != nil {
		t.Fatalf("%v\n%s", err, modeltest.Describe(inst))
	}
	return run, reason
}

// tardy takes each job's length, weight and due date.
func tardy(jobs ...[3]int64) *model.Instance {
	inst := &model.Instance{Objective: model.WeightedTardiness}
	for _, j := range jobs {
		inst.Jobs = append(inst.Jobs, model.Job{Processing: j[0], Weight: j[1], Due: j[2]})
	}
	return inst
}

func TestProgrammesMatchEnumeration(t *testing.T) {
	instances := []*model.Instance{
		tardy([3]int64{1, 1, 2}, [3]int64{1, 1, 2}), // Elmaghraby's lemma must not pick a job with a successor
		tardy([3]int64{1, 1, 2}, [3]int64{1, 1, 0}, [3]int64{1, 1, 0}),
		tardy([3]int64{2, 3, 3}, [3]int64{2, 1, 0}, [3]int64{1, 2, 3}),
	}
	for seed := range uint64(8000) {
		shape := modeltest.Shape{MinJobs: 1, MaxJobs: 8, MaxMachines: 1, NoReleases: seed%8 > 0}
		if seed%2 == 1 {
			shape.Objectives = []model.Objective{model.WeightedTardiness}
		}
		inst := modeltest.Random(seed, shape)
		for j := range inst.Jobs {
			inst.Jobs[j].Processing = max(1, inst.Jobs[j].Processing)
		}
		if Fits(inst) == nil {
			instances = append(instances, inst)
		}
	}
	for _, inst := range instances {
		optimum := modeltest.Optimum(inst)
		for name, programme := range programmes {
			if run, _ := execute(t, inst, 1<<20, programme); run.Cutoff() != optimum || run.Bound() != optimum {
				t.Fatalf("%s: cost %d and bound %d, but the optimum is %d\n%s", name, run.Cutoff(), run.Bound(), optimum, modeltest.Describe(inst))
			}
		}
	}
}

// Clusters of five jobs with due dates far apart keep the feasible sets few.
func TestProgrammesAgreeBeyondOneWord(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	inst := tardy()
	for j := range int64(130) {
		cluster := j / 5
		inst.Jobs = append(inst.Jobs, model.Job{Processing: 10*cluster + 1 + random.Int64N(9), Weight: 300 - 10*cluster + random.Int64N(9), Due: 20*cluster*cluster + random.Int64N(20)})
	}
	labelled, _ := execute(t, inst, 1<<28, SchrageBaker)
	merged, _ := execute(t, inst, 1<<28, Lawler)
	if cost := labelled.Cutoff(); labelled.Bound() != cost || merged.Bound() != cost || merged.Cutoff() != cost || merged.Nodes() < 130 {
		t.Errorf("Schrage-Baker gives %d ≤ %d, and Lawler %d ≤ %d", labelled.Bound(), cost, merged.Bound(), merged.Cutoff())
	}
}

func TestProgrammesStopWhenMemoryIsFull(t *testing.T) {
	inst := modeltest.Random(1, modeltest.Shape{Objectives: []model.Objective{model.EarlinessTardiness}, MinJobs: 70, MaxMachines: 1, NoReleases: true, Plain: true})
	inst.NoIdle = true
	for name, programme := range programmes {
		run, reason := execute(t, inst, 1<<20, programme)
		if run.Best() == nil || run.Bound() == run.Cutoff() || !strings.Contains(reason, "memory limit") {
			t.Errorf("%s: cost %d, bound %d, reason %q", name, run.Cutoff(), run.Bound(), reason)
		}
	}
}
