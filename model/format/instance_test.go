package format_test

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
	"github.com/takt-solver/takt/model/modeltest"
)

var jsonForms = map[string]form{
	"bare list":           {text: `[{"job":"A","p":3,"due":5,"weight":2},{"weight":1,"due":9,"p":"4","job":"B"}]`, want: twoJobs},
	"dates":               {text: `{"unit":"h","origin":"2026-03-16","jobs":[{"job":"A","processing":2.0,"due":"2026-03-16T14:30"}]}`, want: dueAt1430},
	"flag wins":           {text: `{"objective":"wT","jobs":[{"processing":1.125,"deadline":null}]}`, options: options{Objective: model.Completion}, want: "C: J1 p1.125"},
	"counts with a point": {text: `{"version":1.0,"machines":2.0,"objective":" C ","jobs":[{"p":1}]}`, want: "C: J1 p1"},
	"unknown key":         {text: `{"machine":2,"jobs":[{"processing":3}]}`, want: "wC: J1 p3", says: `key "machine"`},
	"newer version":       {text: `{"version":3,"jobs":[]}`, want: "!reads versions up to 2"},
	"other format":        {text: `{"format":"gantt","jobs":[]}`, want: "!takt-instance"},
	"no jobs":             {text: `{"schedule":[]}`, want: `!no list of "jobs"`},
	"repeated key":        {text: `{"jobs":[{"processing":3,"processing":4}]}`, want: "!appears twice"},
	"missing key":         {text: "{\"jobs\":[\n{\"processing\":3,\"due\":1},\n{\"processing\":4}]}", want: `!row 3, column "due": the value is missing`},
	"wrong type":          {text: "{\"jobs\":[\n{\"processing\":[3]}]}", want: "!row 2"},
	"bad syntax":          {text: "{\"jobs\":[\n{\"processing\":3},\n]}", want: "!not valid JSON"},
	"cut short":           {text: `{"jobs":[{"processing":3}`, want: "!breaks off"},
	"two documents":       {text: `{"jobs":[]} {"jobs":[]}`, want: "!more follows"},
	"comment":             {text: "// exported\n{\"jobs\":[{\"processing\":3}]}", want: "!JSON"},
}

func TestJSON(t *testing.T) { checkForms(t, jsonForms) }

func TestStoredVersionsStillOpen(t *testing.T) {
	p, err := format.ReadFile(t.Context(), "testdata/instance-v1.json", options{})
	if err != nil {
		t.Fatal(err)
	}
	const want = "stored [0 2] ET: A p3 r1 d5 w2 h1 D9; B p4 d4 w3 h0; C p8 d2 w5 h0 x7"
	if got := fmt.Sprint(p.Instance.Name, " ", p.Instance.Available, " ", describe(p)); got != want {
		t.Errorf("got %s", got)
	}
	const rejected, imperfect = 7, 1*1 + 3*2 // C is left out; in the schedules A is also 1 early and B 2 late
	for name, want := range map[string]int64{
		"schedule-v1.json": rejected + imperfect, "schedule-v1.csv": rejected + imperfect, "schedule-v1.xlsx": rejected + imperfect,
		"solve-v1.json": rejected,
	} {
		plan, err := p.ReadScheduleFile(t.Context(), "testdata/"+name)
		if err != nil {
			t.Fatal(err)
		}
		if cost, err := model.Check(p.Instance, plan.Schedule); err != nil || cost != want {
			t.Errorf("%s: got %d, %v", name, cost, err)
		}
	}
}

func TestSamplesOpenWithoutWarning(t *testing.T) {
	for name, want := range map[string]string{
		"jobs.csv":          "wT: axle p12 d19 w4; bearing p5 r3 d14 w7;",
		"orders.csv":        "wT: SO-1041 p6 d2026-03-16 18:00 w2; SO-1042 p3.5 d2026-03-16 12:00 w3;",
		"flow-shop.csv":     "Cmax: frame p7 l12 b4;",
		"just-in-time.json": "ET: mould p6 d14 w4 h1 D30;",
	} {
		p, err := format.ReadFile(t.Context(), "../../testdata/"+name, options{})
		if err != nil {
			t.Fatal(err)
		}
		if !strings.HasPrefix(describe(p), want) || len(p.Warnings) > 0 {
			t.Errorf("%s: got %s with warnings %q", name, describe(p), p.Warnings)
		}
	}
}

func TestWrittenInstancesReadBack(t *testing.T) {
	for seed := range uint64(300) {
		inst := modeltest.Random(seed, modeltest.Shape{Objectives: model.Objectives()})
		for j := range inst.Jobs {
			inst.Jobs[j].Name = awkwardNames[(int(seed)+j)%len(awkwardNames)]
		}
		whole := func(p *format.Problem) string {
			return fmt.Sprint(describe(p), p.Instance.MachineCount(), p.Instance.Available, p.Instance.NoIdle)
		}
		want := whole(&format.Problem{Instance: inst, Objective: inst.Objective})
		flags := options{Objective: inst.Objective, Machines: inst.Machines, NoIdle: inst.NoIdle}
		flags.Available = strings.ReplaceAll(strings.Trim(fmt.Sprint(inst.Available), "[]"), " ", ",")
		for _, test := range []struct {
			write   func(io.Writer, *model.Instance) error
			options options
		}{{format.WriteInstanceJSON, options{}}, {format.WriteInstanceCSV, flags}} {
			var file bytes.Buffer
			if err := test.write(&file, inst); err != nil {
				t.Fatal(err)
			}
			if got := whole(read(t, file.String(), test.options)); got != want {
				t.Fatalf("got  %s\nwant %s\nfrom\n%s", got, want, &file)
			}
		}
	}
}

func TestCustomCostsCannotBeWritten(t *testing.T) {
	if format.WriteInstanceJSON(io.Discard, &model.Instance{Objective: model.Custom}) == nil {
		t.Error("wrote an instance without its costs")
	}
}
