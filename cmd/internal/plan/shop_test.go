package plan

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"

	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
	"github.com/takt-solver/takt/model/modeltest"
)

// presses has a set-up of 2 that pauses over the break from 5 to 8, and a job that is 1 late.
func presses(t *testing.T) *Plan {
	t.Helper()
	problem := &format.Problem{AttributeNames: []string{"Customer"}, Objective: model.Tardiness, Instance: &model.Instance{
		Objective: model.Tardiness, Machines: 2,
		MachineDetails: []model.Machine{{Name: "Press/1", Breaks: []model.Interval{{Start: 5, End: 8}}}, {Name: "Schedule"}},
		Setups:         []model.Setup{{From: "red", To: "white", Time: 2}},
		Resources:      []model.Resource{{Name: "crew", Capacity: 3}},
		Jobs: []model.Job{
			{Name: "A", Processing: 4, Due: 4, Family: "red", Needs: []model.Need{{Amount: 2}}},
			{Name: "B", Processing: 3, Due: 11, Family: "white", Attributes: map[string]string{"Customer": "=1+1"}},
			{Name: "C", Processing: 6, Due: 9, Family: "red", Needs: []model.Need{{Amount: 1}}},
		},
	}}
	problem.Warnings = []string{`The column "Max wait" was not used.`}
	problem.Unused = problem.Warnings
	verdict := Check(problem, &model.Schedule{Tasks: []model.Task{{End: 4}, {Job: 1, Start: 9, End: 12}, {Job: 2, Machine: 1, End: 6}}})
	if verdict.Plan == nil {
		t.Fatal(verdict.Violations)
	}
	return verdict.Plan
}

func TestAShopOnTheScreen(t *testing.T) {
	want := `Press/1  [A                 ]~~~~~_______________~~~~~[B!!!!!!!!!!!!]
Schedule [C                           ]
crew     333333333333333333331111111111
`
	if got := shown(presses(t), 69); !strings.Contains(got, want) || !strings.Contains(got, "tardiness 1.\nWarning: The column \"Max wait\"") {
		t.Errorf("got\n%s", got)
	}
}

func TestWorkbookOfAShop(t *testing.T) {
	p := presses(t)
	var file bytes.Buffer
	if err := p.Problem.WriteWorkbook(&file, p.Schedule, p.Sheets()...); err != nil {
		t.Fatal(err)
	}
	book, err := excelize.OpenReader(bytes.NewReader(file.Bytes()))
	if err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff([]string{"Schedule", "Summary", "Late", "Load", "Resources", "Press 1", "Schedule (2)"}, book.GetSheetList()); diff != "" {
		t.Error(diff)
	}
	for sheet, want := range map[string]string{
		"Summary":   `[The plan is feasible: total tardiness 1.] [Warning: The column "Max wait"`,
		"Late":      "[B Press/1 12 11 1 =1+1]]",
		"Load":      "[Press/1 2 7 2 0 100] [Schedule 1 6 0 6 50]]",
		"Resources": "[crew 0 4 3 3] [crew 4 6 1 3]]",
		"Press 1":   "[0 4 A 4 red 4] [4 9 Set-up from red to white 2] [9 12 B 3 white 11 1 =1+1]]",
	} {
		if rows, err := book.GetRows(sheet); err != nil || !strings.Contains(fmt.Sprint(rows), want) {
			t.Errorf("%s holds %v, %v", sheet, rows, err)
		}
	}
	if formula, err := book.GetCellFormula("Late", "F2"); formula != "" || err != nil {
		t.Errorf("the user's text became the formula %q, %v", formula, err)
	}
	if back, err := p.Problem.ReadSchedule(t.Context(), &file, "plan.xlsx"); err != nil || !cmp.Equal(back.Schedule.Tasks, p.tasks()) {
		t.Errorf("read back %v, %v", back, err)
	}
}

func TestEveryPlanCarriesTheWarnings(t *testing.T) {
	p := presses(t)
	for name, write := range map[string]func(io.Writer) error{
		"page":    p.Page().Write,
		"picture": p.Picture().WriteSVG,
		"CSV":     func(w io.Writer) error { return p.Problem.WriteScheduleCSV(w, p.Schedule) },
		"JSON":    func(w io.Writer) error { return json.NewEncoder(w).Encode(p.CheckedRecord()) },
		"refusal": func(w io.Writer) error {
			screen := terminal.New(w)
			Check(p.Problem, &model.Schedule{}).Show(screen)
			return screen.Flush()
		},
	} {
		var text strings.Builder
		if err := write(&text); err != nil || !strings.Contains(text.String(), "Max wait") {
			t.Errorf("the %s lacks the warning; %v", name, err)
		}
	}
}

func TestNightsAreDrawnShort(t *testing.T) {
	inst := &model.Instance{
		Objective: model.Completion, Jobs: []model.Job{{Processing: 24}},
		MachineDetails: []model.Machine{{Shifts: model.Shifts{Period: 24, Working: []model.Interval{{End: 8}}}}},
	}
	p := Check(&format.Problem{Instance: inst}, &model.Schedule{Tasks: []model.Task{{End: 56}}}).Plan
	// Three days of 8 hours, and two nights that are drawn as 1 each.
	w := p.squeezed(newWindow(p.span()), p.lanes(), 24)
	for at, want := range map[float64]float64{0: 0, 8: 8, 16: 8.5, 24: 9, 28: 13, 48: 18, 56: 26} {
		if got := 26 * w.share(at); math.Abs(got-want) > 1e-9 || math.Abs(w.at(want/26)-at) > 1e-9 {
			t.Errorf("hour %v is drawn at %v, and %v is hour %v", at, got, want, w.at(want/26))
		}
	}
}

func TestAnyShopFitsTheScreenAndDraws(t *testing.T) {
	const features = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources | model.PinnedStarts | model.MinMaxObjectives
	drawn := 0
	for seed := range uint64(80) {
		inst := modeltest.Random(seed, modeltest.Shape{Features: features, MaxJobs: 4})
		schedule, _ := modeltest.OptimalSchedule(inst)
		if schedule == nil {
			continue
		}
		drawn++
		p, width := Check(&format.Problem{Instance: inst, Objective: inst.Objective}, schedule).Plan, 20+int(seed)
		for line := range strings.SplitSeq(shown(p, width), "\n") {
			if terminal.Width(line) > width {
				t.Fatalf("seed %d: line %q in a width of %d", seed, line, width)
			}
		}
		var page strings.Builder
		if err := p.Page().Write(&page); err != nil || strings.Contains(page.String(), "NaN,") || len(p.Sheets()) < 2 {
			t.Fatalf("seed %d: error %v, or a coordinate that is no number", seed, err)
		}
	}
	if drawn < 20 {
		t.Errorf("only %d shops were drawn", drawn)
	}
}
