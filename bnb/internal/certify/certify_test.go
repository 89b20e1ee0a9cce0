package certify

import (
	"bytes"
	"errors"
	"flag"
	"maps"
	"slices"
	"testing"

	"github.com/takt-solver/takt/internal/proofcheck"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var long = flag.Int("long", 1, "factor on the number of random instances")

func seeds(count int) uint64 {
	if testing.Short() {
		count /= 8
	}
	return uint64(count * *long)
}

const shopFeatures = model.UnlikeMachines | model.Setups | model.Calendars

var shapes = map[string]modeltest.Shape{
	"basic":             {},
	"tardiness":         {Objectives: []model.Objective{model.WeightedTardiness, model.Tardiness}, MaxMachines: 1, NoReleases: true, Plain: true, MinJobs: 6, MaxJobs: 9},
	"at once":           {NoReleases: true, MinJobs: 5},
	"earliness":         {Objectives: []model.Objective{model.EarlinessTardiness}},
	"few waiting times": {Objectives: []model.Objective{model.EarlinessTardiness}, MaxProcessing: 40, MaxJobs: 4},
	"unlike":            {Features: model.UnlikeMachines | model.PinnedStarts},
	"set-ups":           {Features: model.Setups | model.SetupObjective},
	"calendars":         {Features: model.Calendars},
	"shop":              {Features: shopFeatures},
	"min-max":           {Features: shopFeatures | model.MinMaxObjectives, Objectives: []model.Objective{model.ParallelMakespan, model.MaxLateness}},
	"linked":            {Features: model.Precedence | model.Resources | model.PinnedStarts},
	"flow shop":         {Objectives: []model.Objective{model.Makespan}},
}

// tuningFor starves the early phases in several ways, so that tiny instances reach the late ones.
func tuningFor(seed uint64) Tuning {
	tuning, once := DefaultTuning(), Effort{Iterations: 1}
	switch seed % 4 {
	case 1:
		tuning.LargeSize, tuning.FinePrices = 0, once
		tuning.Prices, tuning.Starts, tuning.Root = once, once, once
	case 2, 3:
		few := Effort{Iterations: 6}
		tuning.Prices, tuning.Starts, tuning.Root, tuning.Node, tuning.Probe = once, once, few, few, once
		tuning.StateBytes, tuning.BytesPerEdge, tuning.MostProbes, tuning.RememberAtOnce = 1, 0, 1, int(seed%2)
	}
	return tuning
}

// prove returns a certificate that has been written, read and verified.
func prove(t *testing.T, inst *model.Instance, options Options) *proofcheck.Certificate {
	t.Helper()
	options.Memory = 1 << 28
	proof, err := Prove(t.Context(), inst, options)
	if errors.Is(err, ErrFalseGoal) && proof.Bound < options.Goal {
		err = nil
	}
	var text bytes.Buffer
	if err == nil {
		err = proof.Write(&text)
	}
	if err == nil {
		proof, err = proofcheck.Read(t.Context(), bytes.NewReader(text.Bytes()), 0)
	}
	if err == nil {
		_, err = proofcheck.Verify(t.Context(), inst, proof, 0)
	}
	if err != nil {
		t.Fatalf("%v\n%s\n%s", err, modeltest.Describe(inst), &text)
	}
	return proof
}

// The search is told that the optimum is one more than it is, and so does all it can to prove a
// falsehood. It must end at the optimum: above it a lemma is wrong, and below it a rule is missing.
func TestTheOptimumIsProvenAndNothingHigher(t *testing.T) {
	rules, infeasible := map[proofcheck.Rule]int{}, 0
	for _, name := range slices.Sorted(maps.Keys(shapes)) {
		for seed := range seeds(240) {
			inst := modeltest.Random(seed, shapes[name])
			optimum := modeltest.Optimum(inst)
			goal := min(optimum+1, model.Infinity)
			if seed%16 == 0 {
				goal = model.Infinity
			}
			proof := prove(t, inst, Options{Goal: goal, Proven: seed%5 > 0 || optimum == model.Infinity, Tuning: tuningFor(seed)})
			if proof.Bound > optimum || (proof.Bound < optimum && proofcheck.Relaxes(inst) == "") {
				t.Fatalf("%s, seed %d: proved %d, but the optimum is %d\n%s", name, seed, proof.Bound, optimum, modeltest.Describe(inst))
			}
			for _, step := range proof.Steps {
				rules[step.Rule]++
			}
			if proof.Bound == model.Infinity {
				infeasible++
			}
		}
	}
	if t.Log(rules); infeasible == 0 || (len(rules) < 10 && !testing.Short()) {
		t.Errorf("the proofs used only %v, and %d showed infeasibility", rules, infeasible)
	}
}
