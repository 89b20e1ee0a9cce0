package format_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"
	"github.com/xuri/excelize/v2"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

var awkwardNames = []string{
	"=SUM(A1)", "'=SUM(A1)", "+1", "-2", "@home", "007", "7", "a,b;c", `say "hi"`, "two\nlines", "Café 機械", "#12",
	"<b>&", "\x1b[31mred", "rejected", "start", "2026-03-16", "_x0041_", "TRUE", "'quoted",
}

func writers(p *format.Problem) map[string]func(io.Writer, *model.Schedule) error {
	return map[string]func(io.Writer, *model.Schedule) error{"csv": p.WriteScheduleCSV, "xlsx": p.WriteScheduleXLSX, "json": p.WriteScheduleJSON}
}

// inOrder runs the jobs one after another, and rejects those that may be rejected.
func inOrder(inst *model.Instance) *model.Schedule {
	s, now := &model.Schedule{}, int64(0)
	for j, job := range inst.Jobs {
		if job.RejectCost.Set {
			s.Rejected = append(s.Rejected, j)
			continue
		}
		now = max(now, job.Release) + job.Processing
		s.Tasks = append(s.Tasks, model.Task{Job: j, Machine: j % inst.MachineCount(), Start: now - job.Processing, End: now})
	}
	s.Sort()
	return s
}

func awkwardProblem() *format.Problem {
	inst := &model.Instance{Objective: model.Tardiness, Machines: 2}
	for j, name := range append([]string{"Total", "# 5", " padded "}, awkwardNames...) {
		inst.Jobs = append(inst.Jobs, model.Job{Name: name, Processing: int64(j), Due: -3, RejectCost: model.Optional{Set: j%4 == 3}})
	}
	return &format.Problem{Instance: inst}
}

func TestWrittenSchedulesReadBack(t *testing.T) {
	for name, p := range map[string]*format.Problem{
		"awkward names":    awkwardProblem(),
		"no jobs":          read(t, "p\n", options{}),
		"all rejected":     read(t, "p,reject_cost\n1,2\n", options{}),
		"decimal commas":   read(t, "p;d\n1,125;3\n1,125;1.000\n", options{DecimalMark: "comma"}),
		"thirds":           read(t, "p (h)\n0:20\n1:00\n0:00:01\n100000\n", options{}),
		"large":            read(t, "p\n99999999999999\n1.5\n", options{Objective: model.Completion}),
		"dates":            read(t, "p (h),r\n16,03/04/2026 8:00\n0.25,03/04/2026 9:10\n", options{DateOrder: "dmy"}),
		"parts of seconds": read(t, "p (h),r\n0.0001,2026-03-16\n1,2026-03-16\n", options{}),
		"times of day":     read(t, "p (h),r\n20,8:00\n1.5,9:00\n", options{}),
		"flow shop":        read(t, "processing_a,processing_b\n1,2\n3,4\n", options{}),
	} {
		want := inOrder(p.Instance)
		for kind, write := range writers(p) {
			t.Run(name+" as "+kind, func(t *testing.T) {
				var file bytes.Buffer
				must(t, write(&file, want))
				plan, err := p.ReadSchedule(t.Context(), &file, "plan")
				must(t, err)
				if diff := cmp.Diff(want, plan.Schedule, cmpopts.EquateEmpty()); diff != "" || plan.Problem != p || len(plan.Warnings) > 0 {
					t.Error(diff, plan.Warnings, plan.Problem.Units.Length(1))
				}
			})
		}
	}
}

func TestScheduleIsInTheUsersTerms(t *testing.T) {
	p := read(t, "job,p (h),r,d,w,reject_cost\n=A,1.5,2026-03-16 08:00,2026-03-16 09:00,3,\nB,2,2026-03-16 08:00,2026-03-16,1,0.25\n", options{})
	var file strings.Builder
	must(t, p.WriteScheduleCSV(&file, inOrder(p.Instance)))
	const want = `job,machine,start,end,due,late_by,cost,status
'=A,1,2026-03-16 08:00,2026-03-16 09:30,2026-03-16 09:00,0.5,1.5,scheduled
B,,,,2026-03-17 00:00,,0.25,rejected
`
	if file.String() != want {
		t.Errorf("got\n%s", &file)
	}
	for p, want := range map[*format.Problem]string{
		p:                              `{"version":1,"schedule":[{"job":"=A","machine":1,"start":"2026-03-16 08:00","end":"2026-03-16 09:30"}],"rejected":["B"]}`,
		read(t, "p\n0.1\n", options{}): `{"version":1,"schedule":[{"job":"J1","machine":1,"start":0,"end":0.1}],"rejected":[]}`,
	} {
		data, err := json.Marshal(p.Record(inOrder(p.Instance)))
		must(t, err)
		var back format.ScheduleRecord
		must(t, json.Unmarshal(data, &back))
		if string(data) != want || !cmp.Equal(back, p.Record(inOrder(p.Instance))) {
			t.Errorf("got %s and back %v", data, back)
		}
	}
}

func TestStoredShopSchedulesStillOpen(t *testing.T) {
	p, err := format.ReadFile(t.Context(), "testdata/instance-v2.json", options{})
	must(t, err)
	for _, kind := range []string{"csv", "xlsx", "json"} {
		plan, err := p.ReadScheduleFile(t.Context(), "testdata/schedule-v1-shop."+kind)
		must(t, err)
		// B is 25 late, and the set-ups before C and B take 4 and 10.
		if cost, err := model.Check(p.Instance, plan.Schedule); err != nil || cost != 39 || len(plan.Warnings) > 0 {
			t.Errorf("%s: got %d, %v, %q", kind, cost, err, plan.Warnings)
		}
	}
}

func TestAnEarlierScheduleFollowsNames(t *testing.T) {
	p, err := format.ReadFile(t.Context(), "testdata/instance-v2.json", options{})
	must(t, err)
	const text = "job,machine,machine_name,start,family\nZ,1,Press 2,0,blue\nB,1,Press 2,60,white\nA,2,Press 9,30,red\n"
	plan, err := p.ReadEarlierSchedule(t.Context(), strings.NewReader(text), "plan")
	must(t, err)
	want := []model.Task{{Job: 1, Machine: 1, Start: 60, End: 115}, {Job: 0, Machine: -1, Start: 30, End: 60}}
	if diff := cmp.Diff(want, plan.Schedule.Tasks) + cmp.Diff([]format.FormerJob{{Name: "Z", Family: "blue", Machine: 1}}, plan.Former); diff != "" {
		t.Error(diff)
	}
	if _, err := p.ReadSchedule(t.Context(), strings.NewReader(strings.Replace(text, "Z,", "C,", 1)), "plan"); err == nil || !strings.Contains(err.Error(), "change both") {
		t.Errorf("a number that contradicts the name gave %v", err)
	}
}

func TestDurations(t *testing.T) {
	units := read(t, "p (h)\n0.25\n", options{}).Units
	for text, ticks := range map[string]int64{"2 d 3 h": 204, "15 min": 1, "1 h 30 min": 6, "0 h": 0} {
		if back, err := units.ParseDuration(text); units.Duration(ticks) != text || back != ticks || err != nil {
			t.Errorf("%d ticks read %q, and %q is %d, %v", ticks, units.Duration(ticks), text, back, err)
		}
	}
}

func TestARecordWithAttributesIsComparable(t *testing.T) {
	p := &format.Problem{Instance: &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 1, Attributes: map[string]string{"Customer": "Mill"}}}}}
	record := p.Record(inOrder(p.Instance))
	data, err := json.Marshal(record)
	must(t, err)
	var back format.ScheduleRecord
	must(t, json.Unmarshal(data, &back))
	if !strings.Contains(string(data), `"attributes":{"Customer":"Mill"}`) || back.Schedule[0] != record.Schedule[0] {
		t.Errorf("got %s and back %v", data, back)
	}
}

func TestNamesStayTextInAWorkbook(t *testing.T) {
	p := read(t, "job,p\n=1+1,2\n", options{})
	var file bytes.Buffer
	must(t, p.WriteScheduleXLSX(&file, inOrder(p.Instance)))
	book, err := excelize.OpenReader(&file)
	must(t, err)
	formula, formulaErr := book.GetCellFormula("Schedule", "A2")
	value, valueErr := book.GetCellValue("Schedule", "A2")
	if must(t, errors.Join(formulaErr, valueErr)); formula != "" || value != "=1+1" {
		t.Errorf("the name is the value %q and the formula %q", value, formula)
	}
}

const editedJobs = "job,p (h),r,d,w,reject_cost\n007,2,2026-03-16 08:00,2026-03-16 10:00,4,\nB,1,2026-03-16 08:00,2026-03-16 09:00,1,5\n"

// editedSchedules are plans for editedJobs and their costs, or "!" and a part of the error.
var editedSchedules = map[string]struct{ text, want string }{
	"saved by a spreadsheet":   {"Job;Machine;Start;End\r\n7;1;16.03.2026 08:00;16.03.2026 10:00\r\nb;M1;16.03.2026 10:00;16.03.2026 11:00\r\n;;;\r\nTotal;;;\r\n", "2"},
	"machine in exponent form": {"job,machine,start\n007,1E+00,2026-03-16 08:00\nB,1,2026-03-16 10:00\n", "2"},
	"serials":                  {"job,start\n007,46097.3333333333\nB,46097.4166666667\n", "2"},
	"between ticks":            {"job,start\n007,2026-03-16 08:20\nB,2026-03-16 10:25\n", "3.75"}, // 4·20 min + 145 min
	"rejected":                 {"job,machine,start\n007,1,2026-03-16 08:15\nB,rejected,\n", "6"},
	"a result of solve":        {`{"status":"optimal","notes":[{"a":1}],"schedule":[{"job":"007","machine":1,"start":"2026-03-16 08:00"}],"rejected":["B"]}`, "5"},
	"overlap":                  {"job,start\n007,2026-03-16 08:00\nB,2026-03-16 09:59\n", "!while job \"007\" runs"},
	"end not moved":            {"job,start,end\n007,2026-03-16 09:00,2026-03-16 10:00\nB,2026-03-16 08:00,\n", "!but needs"},
	"row deleted":              {"job,start\n007,2026-03-16 08:00\n", "!is missing"},
	"unknown job":              {"job,start\nZ,2026-03-16 08:00\n", `!plan, row 2, column 1: there is no job "Z"`},
	"no start":                 {"job,start\n007,2026-03-16 08:00\nB,\n", "!row 3, column 2"},
	"rejected with a start":    {"job,start,status\nB,2026-03-16 08:00,rejected\n", "!clear one"},
	"numbers for dates":        {"job,start\n007,0\n", "!another kind of time"},
	"no machine":               {"job,machine,start\n007,lathe,2026-03-16 08:00\n", "!number of a machine"},
	"the jobs again":           {editedJobs, "!no column for start"},
	"newer version":            {`{"version":2,"schedule":[]}`, "!versions up to 1"},
}

func TestEditedSchedules(t *testing.T) {
	p := read(t, editedJobs, options{})
	for name, test := range editedSchedules {
		t.Run(name, func(t *testing.T) {
			var cost int64
			plan, err := p.ReadSchedule(t.Context(), strings.NewReader(test.text), "plan")
			if err == nil {
				cost, err = model.Check(plan.Problem.Instance, plan.Schedule)
			}
			if part, refused := strings.CutPrefix(test.want, "!"); refused {
				if err == nil || !strings.Contains(err.Error(), part) {
					t.Errorf("got the error %v, want %q", err, part)
				}
				return
			}
			must(t, err)
			if got := plan.Problem.Units.Cost(cost); got != test.want {
				t.Errorf("it costs %s, want %s", got, test.want)
			}
			if _, err := model.Check(p.Instance, plan.Start()); err != nil {
				t.Errorf("as a start: %v", err)
			}
		})
	}
}
