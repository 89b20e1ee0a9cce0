package bnb

import (
	"testing"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

func TestPresolveKeepsTheOptimumUnderEachFeature(t *testing.T) {
	reduced := map[bool]int{}
	for feature := model.Features(0); feature < model.SideConstraints; feature = max(1, 2*feature) {
		for seed := range uint64(60) {
			inst := modeltest.Random(seed, modeltest.Shape{Features: feature, MaxJobs: 3, MaxMachines: 5})
			core := presolve(inst)
			if len(core.jobs) == len(inst.Jobs) && len(core.machines) == inst.MachineCount() {
				continue
			}
			reduced[inst.Features() != 0]++
			if err := core.inst.Validate(); err != nil {
				t.Fatalf("%v\n%s", err, modeltest.Describe(inst))
			}
			if got, want := min(modeltest.Optimum(core.inst)+core.offset, model.Infinity), modeltest.Optimum(inst); got != want {
				t.Fatalf("the optimum is %d after presolve, and %d before\n%s", got, want, modeltest.Describe(inst))
			}
		}
	}
	if reduced[false] == 0 || reduced[true] == 0 {
		t.Errorf("presolve reduced %d basic instances and %d shops", reduced[false], reduced[true])
	}
}
