package cli_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

// A shopDay is a sample shop, and what happens in it by a certain time.
type shopDay struct {
	flags []string
	now   string
	// order is a new row of the job table, cancelled a job that loses its row, and edit a pair of texts to replace.
	order, cancelled string
	edit             [2]string
}

var shopDays = map[string]shopDay{
	"paint-line": {
		now: "2026-03-16 07:10", order: "P-209,Cover,White,60,30,2026-03-16 07:00,2026-03-16 12:00,Low,",
		cancelled: "P-208", edit: [2]string{"Black,450", "Black,600"},
	},
	"press-shop": {
		now: "2026-03-19 13:00", order: "W-38,Cap,K1,3,2026-03-19 12:00,2026-03-23,1,,Open",
		cancelled: "W-37", edit: [2]string{"Tub,K2,4,", "Tub,K2,5.5,"},
	},
	"theatre": {
		flags: []string{"--resource", "Surgeon", "--no-pause"},
		now:   "2026-03-16 09:00", order: "C-8,Drainage,General 2,45,15,2026-03-16 09:00,2026-03-16 16:00,Low,,",
		cancelled: "C-6", edit: [2]string{"General 1,90", "General 1,100"},
	},
	"gpu-queue": {
		flags: []string{"--machines", "4", "--resource", "gpus=8"},
		now:   "2026-03-16 11:30", order: "demo,speech,4,1,2026-03-16T11:00,2026-03-17T08:00,low,",
		cancelled: "evaluate", edit: [2]string{"4,6,", "4,7,"},
	},
}

type plannedTask struct {
	Job, Start, End string
	Machine         int
}

type printedPlan struct {
	Status    string
	Objective json.Number
	Warnings  []string
	Schedule  []plannedTask
	Changes   []struct{ Job, Change string }
	Rush      struct {
		End    string
		Proven bool
	}
}

func (p printedPlan) task(job string) plannedTask {
	if i := slices.IndexFunc(p.Schedule, func(task plannedTask) bool { return task.Job == job }); i >= 0 {
		return p.Schedule[i]
	}
	return plannedTask{}
}

// changed returns the job table at the day's time. A status, if it has one, follows the plan.
func (d shopDay) changed(table string, first printedPlan) string {
	table = regexp.MustCompile("(?m)^"+d.cancelled+",.*\n").ReplaceAllString(table, "")
	for _, task := range first.Schedule {
		if status := "Running"; task.Start < d.now {
			if task.End <= d.now {
				status = "Done"
			}
			table = regexp.MustCompile("(?m)^("+task.Job+",.*,)Open$").ReplaceAllString(table, "${1}"+status)
		}
	}
	return strings.Replace(table, d.edit[0], d.edit[1], 1) + d.order + "\n"
}

func TestShopsArePlannedChangedAndPlannedAgain(t *testing.T) {
	for name, day := range shopDays {
		t.Run(name, func(t *testing.T) {
			folder, flags := t.TempDir(), slices.Concat(day.flags, []string{"--json"})
			file := func(name string) string { return filepath.Join(folder, name) }
			jobs := filepath.Join("../../testdata", name, "jobs.csv")
			tables, _ := filepath.Glob(filepath.Join(filepath.Dir(jobs), "*.csv"))
			for _, table := range slices.DeleteFunc(tables, func(path string) bool { return path == jobs }) {
				flags = append(flags, "--with", table)
			}
			run := func(status string, args ...string) (p printedPlan) {
				t.Helper()
				if err := json.Unmarshal(takt(t, slices.Concat(args, flags)...), &p); err != nil || p.Status != status || len(p.Warnings) > 0 {
					t.Fatalf("takt %s is %s, with the warnings %q; %v", args, p.Status, p.Warnings, err)
				}
				return p
			}
			first := run("optimal", "solve", jobs, "-o", file("first.xlsx"))
			table, err := os.ReadFile(jobs)
			if err != nil || !strings.Contains(string(table), day.edit[0]) {
				t.Fatalf("the table lacks %q; %v", day.edit[0], err)
			}
			if err := os.WriteFile(file("later.csv"), []byte(day.changed(string(table), first)), 0o600); err != nil {
				t.Fatal(err)
			}

			flags = append(flags, "--now", day.now)
			again := func(start string, more ...string) printedPlan {
				t.Helper()
				return run("optimal", append([]string{"solve", file("later.csv"), "--start", file(start)}, more...)...)
			}
			second := again("first.xlsx", "-o", file("second.xlsx"), "-o", file("second.csv"), "-o", file("second.json"))
			order, _, _ := strings.Cut(day.order, ",")
			day.wantContinuity(t, order, first, second)
			for _, saved := range []string{"second.xlsx", "second.csv", "second.json"} {
				if checked := run("feasible", "check", file("later.csv"), file(saved)); checked.Objective != second.Objective {
					t.Errorf("%s costs %s, and was planned at %s", saved, checked.Objective, second.Objective)
				}
			}
			if third := again("second.xlsx", "--freeze", "2h"); third.Objective != second.Objective || len(third.Changes) > 0 {
				t.Errorf("with nothing new, the plan costs %s and has the changes %v", third.Objective, third.Changes)
			}
			if rushed := again("first.xlsx", "--rush", order); !rushed.Rush.Proven || rushed.Rush.End != rushed.task(order).End || rushed.Rush.End > second.task(order).End {
				t.Errorf("rushed, the order has %+v; otherwise it ends at %s", rushed.Rush, second.task(order).End)
			}
		})
	}
}

// wantContinuity checks that the past stands, and that the changes listed are those made.
func (d shopDay) wantContinuity(t *testing.T, order string, first, second printedPlan) {
	t.Helper()
	changes, running := map[string]string{}, 0
	for _, c := range second.Changes {
		changes[c.Job] = c.Change
	}
	if changes[order] != "added" || changes[d.cancelled] != "removed" {
		t.Errorf("the changes are %v", changes)
	}
	for _, task := range second.Schedule {
		before := first.task(task.Job)
		moved, begun := before.Start != task.Start || before.Machine != task.Machine, task.Job != order && before.Start < d.now
		if begun && moved || !begun && task.Start < d.now || moved != (changes[task.Job] != "") {
			t.Errorf("%+v became %+v, and is listed as %q", before, task, changes[task.Job])
		}
		if begun && task.End > d.now {
			running++
		}
	}
	if running == 0 {
		t.Error("no job was running")
	}
}
