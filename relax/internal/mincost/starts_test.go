package mincost_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	"github.com/takt-solver/takt/relax/internal/boundtest"
	"github.com/takt-solver/takt/relax/internal/mincost"
)

// simplexCost solves the flow of the table's last prices by another method.
func simplexCost(ctx context.Context, t *starts.Table, machines int64) float64 {
	network, supply, nodes := mincost.New(), make([]int64, t.Slots()+1), make([]mincost.Node, t.Slots()+1)
	for _, source := range t.Sources {
		supply[source.Slot] = int64(source.Machines)
	}
	for slot := t.Slots(); slot >= 0; slot-- {
		nodes[slot], _ = network.AddNode(supply[slot], machines+1, 0)
		if t.Idle && slot < t.Slots() {
			network.AddArc(nodes[slot], nodes[slot+1], machines+1, 0)
		}
		for _, arc := range t.At(slot) {
			network.AddArc(nodes[slot], nodes[slot+int(arc.Length)], 1, t.Float(arc.Cost-t.Price[arc.Job]))
		}
	}
	network.Solve(ctx)
	cost, _ := network.Bound()
	return cost
}

func TestFlowAgreesWithTheNetworkSimplex(t *testing.T) {
	instances := []*model.Instance{boundtest.Random(1, model.WeightedTardiness, 20, 6, 0.5), boundtest.Random(2, model.EarlinessTardiness, 20, 4, 1)}
	for seed := range uint64(1000) {
		instances = append(instances, modeltest.Random(seed, modeltest.Shape{}))
	}
	random := rand.New(rand.NewPCG(1, 1))
	for _, inst := range instances {
		table, err := starts.New(t.Context(), inst, starts.Whole(inst), 1<<30)
		if err != nil {
			t.Fatal(err)
		}
		flow, multipliers, slope := starts.NewFlow(table), make([]float64, len(inst.Jobs)), make([]float64, len(inst.Jobs))
		for round := range 4 {
			for j := range multipliers {
				multipliers[j] = float64(random.Int64N(2 + int64(round)*table.Worst/int64(len(multipliers))))
			}
			path := table.Evaluate(multipliers, nil)
			hurried := flow.Evaluate(boundtest.EndingAfter(round), multipliers, slope)
			got := flow.Evaluate(t.Context(), multipliers, slope)
			want := table.Float(table.Set(multipliers, nil)) + simplexCost(t.Context(), table, int64(inst.MachineCount()))
			if math.Abs(got-want) > 1e-6 || hurried < path || hurried > got {
				t.Fatalf("the flow gives %v, and %v if cut short; the simplex %v and the path %v\n%s", got, hurried, want, path, modeltest.Describe(inst))
			}
		}
	}
}
