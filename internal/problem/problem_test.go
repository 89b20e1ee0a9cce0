package problem_test

import (
	"slices"
	"testing"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

func TestCompiledCostsAreTheModels(t *testing.T) {
	for seed := range uint64(300) {
		inst := modeltest.Random(seed, modeltest.Shape{})
		p := problem.Compile(inst)
		for j := range p.Jobs {
			job, window := &p.Jobs[j], p.Window(j)
			for end := window.First; end <= window.Last; end++ {
				want := inst.Cost(j, end)
				if p.Cost(j, end) != want || (p.Has(problem.CurveCosts) && job.At(end) != want) ||
					(p.Has(problem.ConvexCosts) && job.ConvexAt(end) != want) ||
					(p.Has(problem.TardinessCosts) && job.Late*max(0, end-job.Due) != want) {
					t.Fatalf("job %d ending at %d does not cost %d\n%s", j, end, want, modeltest.Describe(inst))
				}
			}
		}
	}
}

func TestFactsOfSmallInstances(t *testing.T) {
	const (
		plain = problem.NoReleases | problem.NoDeadlines | problem.NoRejection | problem.MayIdle
		sum   = problem.SumOfCosts | problem.CurveCosts | problem.TimesOnGrid | problem.InterchangeableMachines |
			problem.IndependentJobs | problem.EmptyJobsAreFree | problem.SwapKeepsEnd
		regular = problem.NoGainByWaiting | problem.SemiActive
	)
	job := model.Job{Processing: 2, Due: 9, Weight: 1, EarlinessWeight: 1}
	released := model.Job{Processing: 2, Release: 1, Deadline: model.Some(5), RejectCost: model.Some(3)}
	for _, c := range []struct {
		inst model.Instance
		want problem.Facts
	}{
		{
			model.Instance{Objective: model.WeightedTardiness, Jobs: []model.Job{job}},
			problem.WeightedTardiness | plain | sum | regular | problem.ConvexCosts | problem.NeverIdles,
		},
		{model.Instance{Objective: model.EarlinessTardiness, Machines: 2, Jobs: []model.Job{job}}, plain | sum | problem.ConvexCosts},
		{
			model.Instance{Objective: model.EarlinessTardiness, NoIdle: true, Jobs: []model.Job{job}},
			plain&^problem.MayIdle | sum | problem.ConvexCosts | problem.OneMachine | problem.SemiActive | problem.NeverIdles,
		},
		{model.Instance{Objective: model.LateJobs, Machines: 2, Jobs: []model.Job{released}}, sum | regular | problem.MayIdle},
		{model.Instance{Objective: model.Makespan, Jobs: []model.Job{{Processing: 1}}}, plain | problem.FlowShop | problem.NoGainByWaiting},
	} {
		if got := problem.FactsOf(&c.inst); got != c.want {
			t.Errorf("%s\nwrongly has %q and lacks %q", modeltest.Describe(&c.inst), got&^c.want, c.want&^got)
		}
	}
}

func TestStepAndClasses(t *testing.T) {
	inst := &model.Instance{Objective: model.WeightedTardiness, Machines: 2, Available: []int64{0, 30}, Jobs: []model.Job{
		{Processing: 60, Due: 100, EarlinessWeight: 1}, {Processing: 90, Release: 120, Deadline: model.Some(300)},
	}}
	if p := problem.Compile(inst); p.Step != 30 || len(p.Classes) != 1 || !slices.Equal(p.Classes[0], []int{0, 1}) {
		t.Errorf("step %d, classes %v", p.Step, p.Classes)
	}
	inst.Objective = model.EarlinessTardiness // the first job now waits for 100
	if p := problem.Compile(inst); p.Step != 10 {
		t.Errorf("step %d under earliness", p.Step)
	}
	if p := problem.Compile(&model.Instance{Objective: model.Makespan}); p.Step != 1 || len(p.Classes) != 2 {
		t.Errorf("step %d, classes %v in a flow shop", p.Step, p.Classes)
	}
}

// Each proof is listed here a second time, so that widening one is a decision.
func TestAFeatureFalsifiesTheFactsThatItBreaks(t *testing.T) {
	const sequencing = problem.EmptyJobsAreFree | problem.SemiActive | problem.NeverIdles | problem.TimesOnGrid | problem.FlowShop
	for feature, broken := range map[model.Features]problem.Facts{
		model.UnlikeMachines:   problem.InterchangeableMachines,
		model.Setups:           problem.SumOfCosts | problem.InterchangeableMachines | problem.IndependentJobs | problem.SwapKeepsEnd,
		model.Calendars:        problem.InterchangeableMachines | problem.SwapKeepsEnd | problem.NoReleases,
		model.Precedence:       problem.IndependentJobs | problem.SwapKeepsEnd | problem.NoReleases,
		model.Resources:        problem.IndependentJobs | problem.SwapKeepsEnd,
		model.PinnedStarts:     problem.SwapKeepsEnd | problem.NoReleases | problem.NoDeadlines,
		model.MinMaxObjectives: problem.SumOfCosts | problem.CurveCosts,
	} {
		met := 0
		for seed := range uint64(40) {
			inst := modeltest.Random(seed, modeltest.Shape{Features: feature})
			if !inst.Features().Has(feature) {
				continue
			}
			met++
			facts := problem.FactsOf(inst)
			if wrong := facts & (broken | sequencing); wrong != 0 || problem.WeightedTardiness.Hold(inst) {
				t.Fatalf("with %v: %q\n%s", feature, wrong, modeltest.Describe(inst))
			}
			if err := (broken & -broken).Check(inst); !facts.Hold(inst) || err == nil {
				t.Fatalf("with %v, Check and FactsOf disagree\n%s", feature, modeltest.Describe(inst))
			}
		}
		if met == 0 {
			t.Errorf("no instance had %v", feature)
		}
	}
}
