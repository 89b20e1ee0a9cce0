package generate_test

import (
	"crypto/sha256"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/generate"
)

func Example() {
	settings := generate.Settings{Jobs: 4, Machines: 2, Seed: 1}
	inst, err := generate.ChuAkturk.Draw(settings, generate.Cell{"alpha": 0.5, "beta": 0.25}, 1)
	if err != nil {
		panic(err)
	}
	fmt.Println(inst.Name)
	for _, job := range inst.Jobs {
		fmt.Println(job.Processing, job.Release, job.Due, job.Weight)
	}
	// Output:
	// chu-akturk-wT-n4-m2-alpha0.5-beta0.25-s1-1
	// 43 1 49 9
	// 72 19 106 9
	// 92 75 197 5
	// 73 8 121 9
}

// Published results name instances by seed, so these digests may never change.
func TestFamiliesArePinned(t *testing.T) {
	type pin struct {
		Instances int // for one size, as the paper counts them
		Digest    string
	}
	want := map[string]pin{
		"hariri-potts":         {50, "81053ef0d353fed3"},
		"chu-akturk":           {120, "ec33ba3e69f9821c"},
		"kedad-sidhoum":        {4, "08f9d829d34cc69d"},
		"late-jobs":            {180, "e5a7e3bb102a0dd6"},
		"no-idle":              {10, "e3a477157d650088"},
		"weighted-tardiness":   {75, "8d30871f937d4dc7"},
		"flow-shop":            {40, "f6d7e9ccb2c33108"},
		"flow-shop-correlated": {40, "3e2f00e010b4af7c"},
	}
	got := map[string]pin{}
	for _, family := range generate.Families()[:8] { // the papers'; the shops have more fields, and a test of their own
		settings := generate.Settings{Jobs: 11, Seed: 7}
		if family.Name != "no-idle" && family.Objectives[0] != model.Makespan {
			settings.Machines = 3
		}
		instances, err := family.Instances(settings)
		if err != nil {
			t.Fatal(err)
		}
		hash := sha256.New()
		for _, inst := range instances {
			fmt.Fprintln(hash, inst.Name, inst.Machines, inst.NoIdle)
			for _, job := range inst.Jobs {
				fmt.Fprintln(hash, job.Processing, job.Release, job.Due, job.Weight, job.EarlinessWeight, job.Transport, job.ProcessingB)
			}
		}
		got[family.Name] = pin{len(instances), fmt.Sprintf("%x", hash.Sum(nil)[:8])}
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// Each value must stay within the paper's interval and come near both its ends.
func TestValuesFillThePapersIntervals(t *testing.T) {
	const n = 4000
	processing := func(job model.Job) int64 { return job.Processing }
	release := func(job model.Job) int64 { return job.Release }
	due := func(job model.Job) int64 { return job.Due }
	for _, test := range []struct {
		family    generate.Family
		machines  int
		cell      generate.Cell
		value     func(model.Job) int64
		low, high float64
		ofWork    bool
	}{
		{generate.HaririPotts, 4, generate.Cell{"R": 1.25}, release, 0, 50.5 * n * 1.25 / 4, false},
		{generate.HaririPotts, 4, generate.Cell{"R": 1.25}, processing, 1, 100, false},
		{generate.ChuAkturk, 1, generate.Cell{"alpha": 1.5, "beta": 0.25}, release, 0, 1.5, true},
		{generate.ChuAkturk, 1, generate.Cell{"alpha": 1.5, "beta": 0.25}, func(job model.Job) int64 { return job.Due - job.Release - job.Processing }, 0, 0.25, true},
		{generate.KedadSidhoum, 4, generate.Cell{"tau": 0.5, "rho": 0.6, "pmax": 100}, due, 0.2, 0.8, true},
		{generate.KedadSidhoum, 4, generate.Cell{"tau": 0.5, "rho": 0.6, "pmax": 100}, processing, 10, 100, false},
		{generate.LateJobs, 1, generate.Cell{"R": 1.1, "D": 0.6, "width": 0.9}, due, 0.6, 1.5, true},
		{generate.LateJobs, 1, generate.Cell{"R": 1.1, "D": 0.6, "width": 0.9}, release, 0, 1.1, true},
		{generate.NoIdle, 1, generate.Cell{"RDD": 0.4, "LF": 0.2}, due, 0.6, 1, true},
		{generate.WeightedTardiness, 1, generate.Cell{"RDD": 1, "TF": 0.8, "pmax": 10}, due, -0.3, 0.7, true},
		{generate.FlowShop, 2, generate.Cell{"R": 250}, func(job model.Job) int64 { return job.Transport }, 1, 250, false},
		{generate.FlowShopCorrelated, 2, generate.Cell{"R": 250}, processing, 21, 120, false},
		{generate.FlowShopCorrelated, 2, generate.Cell{"R": 250}, func(job model.Job) int64 { return job.Processing - job.ProcessingB }, -19, 19, false},
	} {
		inst, err := test.family.Draw(generate.Settings{Jobs: n, Machines: test.machines}, test.cell, 1)
		if err != nil {
			t.Fatal(err)
		}
		low, high, least, most := test.low, test.high, math.Inf(1), math.Inf(-1)
		if test.ofWork {
			low, high = low*float64(inst.Work()), high*float64(inst.Work())
		}
		for _, job := range inst.Jobs {
			least, most = min(least, float64(test.value(job))), max(most, float64(test.value(job)))
		}
		if near := (high - low) / 200; least < low-1e-6 || least > low+near || most > high+1e-6 || most < high-near {
			t.Errorf("%s: values span %v to %v, want %v to %v", inst.Name, least, most, low, high)
		}
	}
}

func TestAnInstanceDoesNotDependOnTheRestOfTheGrid(t *testing.T) {
	whole, err := generate.HaririPotts.Instances(generate.Settings{Jobs: 6})
	if err != nil {
		t.Fatal(err)
	}
	part, err := generate.HaririPotts.Instances(generate.Settings{
		Jobs: 6, Objective: model.WeightedCompletion, Replicates: 1, Values: map[string][]float64{"R": {0.4}},
	})
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(whole[5].Jobs, part[0].Jobs); diff != "" || len(part) != 1 {
		t.Errorf("%d instances; %s", len(part), diff)
	}
}

func TestFewerJobsThanMachines(t *testing.T) {
	inst, err := generate.ChuAkturk.Draw(generate.Settings{Jobs: 2, Machines: 5}, generate.Cell{"alpha": 0, "beta": 0}, 1)
	if err != nil || inst.Jobs[1].Processing == 0 {
		t.Errorf("got %v, %v", inst, err)
	}
}

func TestBadSettingsAreRefused(t *testing.T) {
	value := func(name string, v float64) generate.Settings {
		return generate.Settings{Jobs: 3, Values: map[string][]float64{name: {v}}}
	}
	for want, settings := range map[string]generate.Settings{
		"jobs is 0":          {},
		"machines at 1":      {Jobs: 3, Machines: 2},
		"not wC":             {Jobs: 3, Objective: model.WeightedCompletion},
		"replicates is -1":   {Jobs: 3, Replicates: -1},
		`no parameter "tau"`: value("tau", 1),
		"LF is 0.0001":       value("LF", 0.0001),
		"LF is NaN":          value("LF", math.NaN()),
		"LF is -1":           value("LF", -1),
	} {
		if _, err := generate.NoIdle.Instances(settings); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
