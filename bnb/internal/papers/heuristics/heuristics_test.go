package heuristics

import (
	"context"
	"slices"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

func execute(ctx context.Context, t *testing.T, inst *model.Instance, heuristic func(*search.Run)) *search.Run {
	t.Helper()
	run := search.NewRun(ctx, inst, search.Limits{Threads: 1}, nil)
	defer run.Stop()
	heuristic(run)
	if _, _, err := run.Outcome(); err != nil {
		t.Fatalf("%v\n%s", err, modeltest.Describe(inst))
	}
	return run
}

func draw(seed uint64, shape modeltest.Shape) *model.Instance {
	shape.MinJobs = 3
	inst := modeltest.Random(seed, shape)
	for j := range inst.Jobs {
		inst.Jobs[j].Processing = max(1, inst.Jobs[j].Processing)
	}
	return inst
}

func order(run *search.Run) (jobs []int) {
	for _, task := range run.Best().Tasks {
		jobs = append(jobs, task.Job)
	}
	return jobs
}

func TestGreedyTakesTheCheapestJob(t *testing.T) {
	// Example 5.1 of the thesis. First the jobs would cost 2, 4 and 16; second, 2 and 8; the last costs 9.
	inst := &model.Instance{Objective: model.EarlinessTardiness, NoIdle: true, Jobs: []model.Job{
		{Processing: 1, Due: 3, EarlinessWeight: 1, Weight: 2},
		{Processing: 2, Due: 4, EarlinessWeight: 2, Weight: 1},
		{Processing: 3, Due: 5, EarlinessWeight: 8, Weight: 9},
	}}
	if run := execute(t.Context(), t, inst, Greedy); run.Cutoff() != 2+2+9 || !slices.Equal(order(run), []int{0, 1, 2}) {
		t.Errorf("got %v at a cost of %d", order(run), run.Cutoff())
	}
}

func TestWilkersonIrwinStepsBack(t *testing.T) {
	// The last job by due date is short and heavy, and displaces both others.
	inst := &model.Instance{Objective: model.WeightedTardiness, Jobs: []model.Job{
		{Processing: 4, Due: 0, Weight: 2}, {Processing: 4, Due: 1, Weight: 1}, {Processing: 1, Due: 2, Weight: 9},
	}}
	if run := execute(t.Context(), t, inst, WilkersonIrwin); run.Cutoff() != 2*5+1*8 || !slices.Equal(order(run), []int{2, 0, 1}) {
		t.Errorf("got %v at a cost of %d", order(run), run.Cutoff())
	}
}

func TestHeuristicsScheduleEvenWhenStopped(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for seed := range uint64(600) {
		inst := draw(seed, modeltest.Shape{})
		heuristics := []func(*search.Run){Greedy, Descent}
		if inst.MachineCount() == 1 {
			heuristics = append(heuristics, WilkersonIrwin)
		}
		for i, heuristic := range heuristics {
			for _, ctx := range []context.Context{t.Context(), ended} {
				if execute(ctx, t, inst, heuristic).Best() == nil && !inst.HasDeadlines() && (!inst.NoIdle || !inst.HasReleases()) {
					t.Fatalf("heuristic %d found no schedule\n%s", i, modeltest.Describe(inst))
				}
			}
		}
	}
}

func TestDescentFindsNearlyAllTinyOptima(t *testing.T) {
	const count = 500
	missed := 0
	for seed := range uint64(count) {
		inst := draw(seed, modeltest.Shape{})
		if execute(t.Context(), t, inst, Descent).Cutoff() != modeltest.Optimum(inst) {
			missed++
		}
	}
	if missed > count/100 {
		t.Errorf("missed %d of %d optima", missed, count)
	}
}

func TestEachMove(t *testing.T) {
	inst := &model.Instance{Objective: model.Completion, Machines: 2, Jobs: []model.Job{{Processing: 9}, {Processing: 1}, {Processing: 2}, {Processing: 3}}}
	for name, c := range map[string]struct {
		move func(*descent) bool
		want [][]int
	}{
		"swap":      {func(d *descent) bool { return d.swap(0, 0, 1, 0) }, [][]int{{3, 1, 2}, {0}}},
		"reinsert":  {func(d *descent) bool { return d.reinsert(0, 1, 1, 0) }, [][]int{{0, 2}, {1, 3}}},
		"crossover": {func(d *descent) bool { return d.crossover(0, 1, 1, 1) }, [][]int{{0}, {3, 1, 2}}},
	} {
		d := newDescent(&search.Run{Instance: inst, Problem: problem.Compile(inst)})
		d.lists, d.scores[0].Cost, d.scores[1].Cost = [][]int{{0, 1, 2}, {3}}, 9+10+12, 3
		if !c.move(d) || !slices.EqualFunc(d.lists, c.want, slices.Equal) {
			t.Errorf("%s gives %v, want %v", name, d.lists, c.want)
		}
	}
}
