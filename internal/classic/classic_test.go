package classic_test

import (
	"testing"

	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// agrees compares a rule with enumeration on the problem for which it is optimal.
func agrees(t *testing.T, objective model.Objective, machines int, rule func(*problem.Problem) int64) {
	t.Helper()
	shape := modeltest.Shape{Objectives: []model.Objective{objective}, MaxJobs: 6, MaxMachines: machines, NoReleases: true, Plain: true}
	for seed := range uint64(150) {
		inst := modeltest.Random(seed, shape)
		if got, want := rule(problem.Compile(inst)), modeltest.Optimum(inst); got != want {
			t.Fatalf("the rule gives %d, but the optimum is %d\n%s", got, want, modeltest.Describe(inst))
		}
	}
}

func TestSmithMinimisesWeightedCompletion(t *testing.T) {
	agrees(t, model.WeightedCompletion, 1, func(p *problem.Problem) (cost int64) {
		var operations []classic.Operation
		var weights []float64
		for j, job := range p.Jobs {
			operations, weights = append(operations, classic.Operation{Job: j, Length: float64(job.Length)}), append(weights, float64(job.Late))
		}
		classic.Smith(operations, weights)
		var end int64
		for _, op := range operations {
			end += p.Jobs[op.Job].Length
			cost += p.Cost(op.Job, end)
		}
		return cost
	})
}

func TestMooreMinimisesLateJobs(t *testing.T) {
	agrees(t, model.LateJobs, 1, func(p *problem.Problem) (count int64) {
		moore := classic.NewMoore(0, len(p.Jobs))
		for _, j := range container.OrderBy(len(p.Jobs), func(j int) int64 { return p.Jobs[j].Due }) {
			_, late := moore.Add(j, p.Jobs[j].Length, p.Jobs[j].Due)
			count += int64(container.Count(late))
		}
		return count
	})
}

func TestListSchedulingBySmithsKey(t *testing.T) {
	list := func(p *problem.Problem) (cost int64) {
		machines := classic.NewMachines(p.Ready)
		queue := classic.NewQueue(p.Jobs, func(j int) float64 { return classic.SmithKey(p.Jobs[j].Length, p.Jobs[j].Late) })
		for range p.Jobs {
			_, free := machines.First()
			j := queue.Next(free)
			machines.Occupy(p.Jobs[j].EndFrom(free))
			cost += p.Cost(j, p.Jobs[j].EndFrom(free))
		}
		return cost
	}
	agrees(t, model.Completion, 3, list)
	agrees(t, model.WeightedCompletion, 1, list)
	// The machine waits for the first release and takes the shorter job there: ends 5, 6 and 9.
	waits := &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Release: 3, Processing: 3}, {Release: 3, Processing: 2}, {Release: 4, Processing: 1}}}
	if got := list(problem.Compile(waits)); got != 5+6+9 {
		t.Errorf("with releases the list costs %d", got)
	}
}
