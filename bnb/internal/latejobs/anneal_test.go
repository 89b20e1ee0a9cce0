package latejobs

import (
	"math/rand/v2"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/latejobs/latejobstest"
	"github.com/takt-solver/takt/bnb/internal/latejobs/selection"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// annealed returns the cost that local search reaches from an empty plan.
func annealed(t *testing.T, inst *model.Instance, moves int64) int64 {
	t.Helper()
	a, offset := asOnePart(t.Context(), inst)
	defer a.Stop()
	empty := make(plan, len(a.ready))
	if a.offer(empty); len(a.jobs) > 0 {
		a.anneal(empty, moves, rand.New(rand.NewPCG(1, 2)))
	}
	if _, _, err := a.Outcome(); err != nil {
		t.Fatalf("%v\n%s", err, modeltest.Describe(inst))
	}
	return min(a.Cutoff()+offset, model.Infinity)
}

func TestAnnealingFindsMostTinyOptima(t *testing.T) {
	missed := 0
	for _, inst := range latejobstest.Tiny(200, 3, anything) {
		if annealed(t, inst, 20_000) != modeltest.Optimum(inst) {
			missed++
		}
	}
	if missed > 10 {
		t.Errorf("missed %d of 200 optima", missed)
	}
}

func TestPatchesFitIntoALargePlan(t *testing.T) {
	for _, machines := range []int{1, 8} {
		inst := crowdedFamily(rand.New(rand.NewPCG(1, 5)), 300, machines)[10]
		for j := 0; j < len(inst.Jobs); j += 7 {
			inst.Jobs[j].Deadline, inst.Jobs[j].RejectCost = model.Some(inst.Jobs[j].Due+200), model.Some(20)
		}
		if got, none := annealed(t, inst, 1_000_000), selection.Weight(selection.Contenders(problem.Compile(inst))); got > none/2 {
			t.Errorf("%d machines: cost %d, against %d with no job on time", machines, got, none)
		}
	}
}
