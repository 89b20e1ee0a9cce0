package format_test

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
	"github.com/takt-solver/takt/model/modeltest"
)

func written(t testing.TB, inst *model.Instance) string {
	t.Helper()
	var out bytes.Buffer
	if err := format.WriteInstanceJSON(&out, inst); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func storedShop(t testing.TB) string {
	t.Helper()
	data, err := os.ReadFile("testdata/instance-v2.json")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestStoredShopIsReadWhole(t *testing.T) {
	stored := storedShop(t)
	p := read(t, stored, options{})
	if got := written(t, p.Instance); got != stored {
		t.Errorf("wrote\n%s", got)
	}
	// C takes its own set-up of 4. B follows A, which ends at 60, and a set-up of 10 on Press 2: it ends 25 late.
	if got := p.Units.Cost(modeltest.Optimum(p.Instance)); got != "39" {
		t.Errorf("the optimum is %s, want 4 + 10 + 25", got)
	}
}

func TestShopsSurviveWriting(t *testing.T) {
	const all = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources |
		model.PinnedStarts | model.SetupObjective | model.MinMaxObjectives
	var seen model.Features
	for seed := range uint64(200) {
		inst := modeltest.Random(seed, modeltest.Shape{Objectives: append(model.Objectives(), model.SetupTime, model.MaxLateness, model.ParallelMakespan), Features: all, MaxJobs: 4})
		text := written(t, inst)
		back := read(t, text, options{}).Instance
		if seen |= back.Features(); modeltest.Optimum(back) != modeltest.Optimum(inst) {
			t.Fatalf("seed %d: the optimum changed in\n%s", seed, text)
		}
	}
	if seen != all {
		t.Errorf("only %s came back", seen)
	}
}

func TestVersion1IsWrittenWhereItSuffices(t *testing.T) {
	inst := &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 1, Family: "red"}}}
	if text := written(t, inst); !strings.Contains(text, `"version": 1`) {
		t.Errorf("a family without set-ups gave\n%s", text)
	}
	inst.Jobs[0].Setup = 2
	if text := written(t, inst); !strings.Contains(text, `"version": 2`) {
		t.Errorf("a set-up gave\n%s", text)
	}
	if format.WriteInstanceCSV(&bytes.Buffer{}, inst) == nil {
		t.Error("a table took a set-up")
	}
}

func TestDecimalsOfAShopAreExact(t *testing.T) {
	const text = `{"jobs": [{"processing": {"M1": 0.5}, "family": "a", "setup": 0.2}], "setup_weight": 0.3,
		"setups": [{"from": null, "to": "a", "time": 0.125, "cost": 0.01}], "machines": [{"breaks": [[0.4, 1.4]]}], "version": 2}`
	// The job ends at 0.325 + 0.5 + 1, and its set-up costs 0.01 + 0.3·0.325 = 0.1075.
	for objective, want := range map[model.Objective]string{model.Completion: "1.9325", model.SetupTime: "0.1075", model.Makespan: "1.825"} {
		p := read(t, text, options{Objective: objective})
		if got := p.Units.Cost(modeltest.Optimum(p.Instance)); got != want {
			t.Errorf("%s: the optimum is %s, want %s", objective, got, want)
		}
	}
}

func TestFaultsOfAShopAreNamed(t *testing.T) {
	stored := storedShop(t)
	with := func(old, replacement, want string) form {
		return form{text: strings.Replace(stored, old, replacement, 1), want: "!" + want}
	}
	checkForms(t, map[string]form{
		"unknown key":          with(`"setups"`, `"changeovers"`, `row 11: the key "changeovers" is unknown`),
		"unknown key of a job": with(`"pause"`, `"paws"`, `row 22: the key "paws" is unknown`),
		"unknown machine":      with(`["Press 1"]`, `["Press 9"]`, `row 21, column "machines": there is no machine "Press 9"`),
		"machine twice":        with(`"Press 2", "shifts"`, `"Press 1", "shifts"`, `row 9: the machine "Press 1" is named twice`),
		"repeated pair":        with(`, "machine": "Press 2"}`, `}`, `row 14: setup from "red" to "white" is listed twice`),
		"negative time":        with(`"time": 45`, `"time": -4.5`, `row 12, column "time": "-4.5" is negative`),
		"reversed break":       with(`[100, 130]`, `[100, 90]`, `row 8, column "breaks": the break from 100 to 90 of machine "Press 1" ends before`),
		"half a break":         with(`[100, 130]`, `[100]`, `row 8: each entry`),
		"shift too long":       with(`960`, `1500`, `row 9, column "working": the shift from 510 to 1500`),
		"unknown predecessor":  with(`["A",`, `["Z",`, `row 22, column "after": job "B" waits for "Z"`),
		"cycle":                with(`"setup": 4`, `"after": ["B"]`, `row 22: job "B": after makes a cycle: "B" after "C" after "B"`),
		"unknown resource":     with(`"crew": 2`, `"gang": 2`, `there is no resource "gang"`),
		"part of a person":     with(`"crew": 2`, `"crew": 1.5`, `"1.5" is not a whole number`),
		"newer version":        with(`"version": 2`, `"version": 3`, "reads versions up to 2"),
		"other machines":       {text: stored, options: options{Machines: 3}, want: "!lists 2 machines"},
	})
}
