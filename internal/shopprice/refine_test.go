package shopprice

import (
	"math/rand/v2"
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

// The first 200 jobs are a little more work than fits before the last of them is due, and the others can all be on time.
func TestASlightOverloadLiftsTheBoundFromZero(t *testing.T) {
	const machines, crowdDue = 10, 1232
	inst := &model.Instance{Objective: model.Tardiness, Machines: machines, Resources: []model.Resource{{Capacity: machines}}}
	random := rand.New(rand.NewPCG(1, 2))
	var work, overload int64
	for j := range 600 {
		length := 20 + random.Int64N(81)
		work += length
		due := work/machines + 100
		if j < 200 {
			due, overload = min(due, crowdDue), work-machines*crowdDue
		}
		inst.Jobs = append(inst.Jobs, model.Job{Processing: length, Due: due, Weight: 1, Needs: []model.Need{{Amount: 1}}})
	}
	if r := solve(t, inst, 300); overload <= 0 || r.Bound() < overload/2 {
		t.Errorf("got the bound %d for an overload of %d", r.Bound(), overload)
	}
}
