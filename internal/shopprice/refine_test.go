package shopprice

import (
	"testing"

	"github.com/takt-solver/takt/model"
)

// The jobs crowd just before a fall in capacity, which is the edge of an interval that stays wide until prices reach it.
func TestRefiningBesideAVastIntervalKeepsTheGridSmall(t *testing.T) {
	const far = 5e13
	inst := &model.Instance{
		Objective: model.WeightedTardiness, Machines: 2,
		Resources: []model.Resource{{Capacity: 2, Changes: []model.CapacityChange{{From: far + 30, Capacity: 1}}}},
	}
	for j := range int64(12) {
		inst.Jobs = append(inst.Jobs, model.Job{Processing: 10 + j, Release: far - 40, Due: far, Weight: 1, Needs: []model.Need{{Amount: 1}}})
	}
	inst.Jobs[1].After = []model.Predecessor{{Job: 0}}
	inst.Jobs = append(inst.Jobs, model.Job{Processing: 3, Release: 2 * far, Due: 2*far + 3, Weight: 1})
	if r := solve(t, inst, 2000); r.Bound() <= inst.AloneBound() || r.pricer.count() > maxIntervals {
		t.Errorf("got the bound %d on %d intervals", r.Bound(), r.pricer.count())
	}
}
