package plan

import (
	"fmt"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

func read(t *testing.T, table string, options format.Options) *format.Problem {
	t.Helper()
	problem, err := format.Read(t.Context(), strings.NewReader(table), "jobs.csv", options)
	if err != nil {
		t.Fatal(err)
	}
	return problem
}

// inTurn returns the plan that deals the jobs to the machines in order, each as early as it can start.
func inTurn(t interface{ Fatal(...any) }, problem *format.Problem) *Plan {
	inst, schedule := problem.Instance, &model.Schedule{}
	free := make([]int64, inst.MachineCount())
	run := func(j, machine int, from, length int64) int64 {
		start := max(free[machine], from)
		free[machine] = start + length
		schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Machine: machine, Start: start, End: start + length})
		return start + length
	}
	for j, job := range inst.Jobs {
		switch {
		case job.RejectCost.Set:
			schedule.Rejected = append(schedule.Rejected, j)
		case inst.Objective == model.Makespan:
			run(j, 1, run(j, 0, 0, job.Processing)+job.Transport, job.ProcessingB)
		default:
			run(j, j%len(free), job.Release, job.Processing)
		}
	}
	verdict := Check(problem, schedule)
	if verdict.Plan == nil {
		t.Fatal(verdict.Violations)
	}
	return verdict.Plan
}

func shown(p *Plan, width int) string {
	var out strings.Builder
	screen := terminal.New(&out)
	screen.Width = width
	p.Show(screen)
	screen.Flush()
	return out.String()
}

func TestShow(t *testing.T) {
	p := inTurn(t, read(t, `job,processing (h),release,due,weight,reject_cost
Lot red,2,0,4,1,
Lot blue,6,0,6,1,
Lot aquamarine,2,4,4.5,2,
Lot grey,9,0,1,1,7
`, format.Options{Machines: 2}))
	// Aquamarine costs 2·1.5 and grey 7. By due date, grey, red, aquamarine and blue are 8, 0, 1.5 and 6 late.
	want := `4 jobs on 2 machines, minimising the weighted
tardiness plus rejection cost (wT).
The plan is feasible: weighted tardiness plus
rejection cost 10.
1 job is late: Lot aquamarine by 1 h 30 min.
1 job is rejected: Lot grey.
The last job ends at 6.
Running the jobs by due date would cost 17, with 3
jobs late; this plan saves 7 (41.18%).

M1 [Lot red       ]................[aquamarine!!!!]
M2 [Lot blue                                      ]
   |0      |1      |2      |3      |4      |5
Times are in h. Late jobs are marked !.

Job         Machine     Start  End  Due     Late by
Lot red           1         0    2    4
Lot               1         4    6  4.5  1 h 30 min
aquamarine
Lot blue          2         0    6    6
Lot grey             rejected
`
	if diff := cmp.Diff(want, shown(p, 51)); diff != "" {
		t.Error(diff)
	}
	if wide := strings.Join(strings.Fields(shown(p, 100)), " "); !strings.Contains(wide, "Lot aquamarine 1 4 4 6 4.5 1 h 30 min 3 Lot blue 2 0 0 6 6 0 Lot grey rejected 7") {
		t.Errorf("the table is wrong: %s", wide)
	}
}

func TestVerdictOfAnOpenGap(t *testing.T) {
	p := inTurn(t, read(t, "processing\n0.5\n1.5\n", format.Options{Objective: model.Completion}))
	p.Method, p.LowerBound = "auto", p.Objective*4/5
	want := "Best plan found: total completion time 2.5. It is at most 0.5 (20.00%) from the best possible, which is 2 or more."
	if got, _ := p.verdict(); got != want {
		t.Errorf("got %q", got)
	}
}

func TestAnyPlanFitsTheScreenAndDraws(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		inst := &model.Instance{Objective: rapid.SampledFrom(model.Objectives()).Draw(t, "objective")}
		scale := rapid.SampledFrom([]int64{1, 1000, 1e12}).Draw(t, "scale")
		span := rapid.Map(rapid.Int64Range(0, 9), func(n int64) int64 { return n * scale })
		for j := range rapid.IntRange(0, 8).Draw(t, "jobs") {
			job := model.Job{Name: rapid.String().Draw(t, "name") + fmt.Sprint("#", j), Processing: span.Draw(t, "length"), Weight: 1}
			if inst.Objective == model.Makespan {
				job.Transport, job.ProcessingB = span.Draw(t, "transport"), span.Draw(t, "second")
			} else {
				inst.Machines = rapid.IntRange(1, 3).Draw(t, "machines")
				job.Release, job.Due = span.Draw(t, "release"), span.Draw(t, "due")-scale
				job.RejectCost.Set = rapid.IntRange(0, 5).Draw(t, "rejected") == 3
			}
			inst.Jobs = append(inst.Jobs, job)
		}
		p, width := inTurn(t, &format.Problem{Instance: inst, Objective: inst.Objective}), rapid.IntRange(20, 120).Draw(t, "width")
		for line := range strings.SplitSeq(shown(p, width), "\n") {
			if terminal.Width(line) > width || line != terminal.Plain(line) {
				t.Fatalf("line %q in a width of %d", line, width)
			}
		}
		svg, err := p.Picture().Inline()
		if err != nil || strings.Contains(string(svg), "NaN,") {
			t.Fatalf("error %v, or a coordinate that is no number", err)
		}
		if tips := strings.Count(string(svg), `class="tip"`); tips != 2*len(p.Schedule.Tasks) {
			t.Fatalf("%d tips for %d tasks in two charts", tips, len(p.Schedule.Tasks))
		}
		if err := p.Page().Write(io.Discard); err != nil {
			t.Fatal(err)
		}
	})
}

func TestMarksAreRoundInTheUsersTerms(t *testing.T) {
	for _, c := range []struct {
		table, want string
	}{
		{"processing\n7\n200\n", "0 50 100 150 200"},
		{"processing\n0.25\n0.5\n", "0.0 0.5"},
		{"processing (h),release\n1,2026-03-16 06:20\n11,2026-03-16 06:20\n", "16 Mar 12:00 16 Mar 18:00"},
		{"processing (d),release\n1,2026-03-18\n20,2026-03-18\n", "Mon 23 Mar Mon 30 Mar Mon 6 Apr"},
		{"processing (min),release\n25,08:10\n100,08:10\n", "08:30 09:00 09:30 10:00"},
	} {
		p := inTurn(t, read(t, c.table, format.Options{}))
		var labels []string
		for _, m := range newWindow(p.span()).marks(p.Problem.Units, 40) {
			labels = append(labels, m.label)
		}
		if got := strings.Join(labels, " "); got != c.want {
			t.Errorf("%q has the marks %q, want %q", c.table, got, c.want)
		}
	}
}

func TestHistoryIsBoundedAndKeepsItsEnds(t *testing.T) {
	const steps = 5000
	var p Plan
	for i := range int64(steps) {
		if state := (bnb.Progress{Objective: 2 * steps, LowerBound: i}); !p.Note(state) || p.Note(state) {
			t.Fatalf("state %d should be new exactly once", i)
		}
	}
	if n := len(p.history); n > 1024 || p.history[0].LowerBound != 0 || p.history[n-1].LowerBound != steps-1 {
		t.Errorf("%d states from %v to %v", n, p.history[0], p.history[n-1])
	}
}

func TestMeterPacesItsRows(t *testing.T) {
	var out strings.Builder
	meter := NewMeter(terminal.New(&out), format.Units{})
	for tenth := range int64(50) {
		meter.Show(bnb.Progress{Elapsed: time.Duration(tenth) * time.Second / 10, Nodes: tenth, Objective: 101 - tenth/40, LowerBound: 50 + tenth})
	}
	want := ` seconds        nodes          bound      incumbent      gap
     1.0           10             60            101   40.59% *
     2.0           20             70            101   30.69%
     4.0           40             90            100   10.00% *
`
	if diff := cmp.Diff(want, out.String()); diff != "" {
		t.Error(diff)
	}
}
