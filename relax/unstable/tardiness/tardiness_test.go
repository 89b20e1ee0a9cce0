package tardiness_test

import (
	"slices"
	"testing"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/unstable/tardiness"
)

func TestAProgramOfTheReleaseStillOrdersJobs(t *testing.T) {
	inst := &model.Instance{Objective: model.WeightedTardiness, Available: []int64{10}, Jobs: []model.Job{
		{Processing: 3, Due: 13, Weight: 1}, {Processing: 1, Due: 11, Weight: 3}, {Processing: 2, Due: 12, Weight: 2},
	}}
	best, ctx := []int{1, 2, 0}, t.Context()
	relaxed := tardiness.Relax(inst)
	if relaxed.Start != 10 || relaxed.Work != 6 || relaxed.Fixed != 0 || relaxed.Jobs[2] != (tardiness.Job{Length: 2, Weight: 2, Due: 2}) ||
		relaxed.Jobs[2].Cost(5) != 2*(5-2) || relaxed.Cost(best) != 3*0+2*1+1*3 {
		t.Errorf("the problem is %+v", relaxed)
	}
	for _, graph := range []*tardiness.Graph{tardiness.Emmons(ctx, inst), relaxed.Graph(ctx)} {
		first, last := graph.Ends(2)
		from, to := graph.Window(2)
		if !graph.Precedes(1, 0) || graph.Precedes(0, 1) || first != 13 || last != 13 || from != 3 || to != 3 ||
			!slices.Equal(slices.Collect(graph.Successors(1)), []int{0, 2}) || !slices.Equal(slices.Collect(graph.Predecessors(0)), []int{1, 2}) {
			t.Errorf("the graph is %+v", graph)
		}
		for _, sequence := range [][]int{tardiness.WilkersonIrwin(ctx, inst), tardiness.InitialSequence(ctx, inst, graph), relaxed.InitialSequence(ctx, graph)} {
			if !slices.Equal(sequence, best) {
				t.Errorf("the sequence is %v", sequence)
			}
		}
	}
	if !slices.Equal(tardiness.Identity(3), []int{0, 1, 2}) || tardiness.Pure(inst) != nil || tardiness.Pure(&model.Instance{Objective: model.LateJobs}) == nil {
		t.Error("Identity or Pure has changed")
	}
}

func TestAnArcCanBeAddedToAProblemWrittenByHand(t *testing.T) {
	problem := tardiness.Problem{Jobs: []tardiness.Job{{Length: 1, Weight: 1}, {Length: 2, Weight: 3}}, Work: 3}
	graph := problem.Graph(t.Context())
	if graph.Precedes(1, 0) || graph.Precedes(0, 1) {
		t.Fatal("no rule orders these jobs")
	}
	graph.Add(problem.Jobs, 1, 0)
	if first, _ := graph.Window(0); !graph.Precedes(1, 0) || first != 3 {
		t.Errorf("the graph is %+v", graph)
	}
}
