package format_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// checkRead asks of any input a located error, or a valid problem whose
// schedules survive being written and read.
func checkRead(t *testing.T, text string, o options) {
	p, err := format.Read(t.Context(), strings.NewReader(text), "jobs", o)
	if err != nil {
		wantError(t, err, "")
		return
	}
	must(t, p.Instance.Validate())
	must(t, format.WriteInstanceJSON(io.Discard, p.Instance))
	want := inOrder(p.Instance)
	var file bytes.Buffer
	must(t, p.WriteScheduleJSON(&file, want))
	plan, err := p.ReadSchedule(t.Context(), &file, "plan")
	if err != nil { // times far beyond use may not have digits or dates enough
		wantError(t, err, "")
		return
	}
	for i, task := range plan.Schedule.Tasks {
		if task.Job != want.Tasks[i].Job {
			t.Fatalf("task %d came back as %v, not %v", i, task, want.Tasks[i])
		}
	}
}

// FuzzRead reaches the readers of tables, JSON, OR-Library, MaScLib and plain files.
func FuzzRead(f *testing.F) {
	f.Add(mascFile, "", "", "", "", uint8(0))
	for _, forms := range []map[string]form{textForms, layoutForms, numberForms, dateForms, researchForms, jsonForms} {
		for _, seed := range forms {
			o := seed.options
			f.Add(seed.text, o.Layout, o.Origin, o.Resolution, o.DueFactor, uint8(o.Instance))
		}
	}
	f.Fuzz(func(t *testing.T, text, layout, origin, resolution, number string, choice uint8) {
		o := options{Layout: layout, Origin: origin, Resolution: resolution, DueFactor: number, Instance: int(choice % 8), Reject: choice&8 > 0}
		if choice&16 > 0 {
			o.Objective, o.Available = model.Objectives()[choice/32], number
		}
		checkRead(t, text, o)
	})
}

// FuzzShopTables mutates a job table, two tables beside it, and the flags that describe a shop.
func FuzzShopTables(f *testing.F) {
	for _, forms := range shopForms {
		for _, seed := range forms {
			o, with := seed.options, slices.Concat(seed.with, make([]string, 4))
			f.Add(seed.text, with[0], with[1], with[2], with[3], strings.Join(o.Resources, ""), o.Shifts, o.Now, uint8(o.Machines))
		}
	}
	folder := f.TempDir()
	f.Fuzz(func(t *testing.T, jobs, name, table, otherName, other, resource, shifts, now string, choice uint8) {
		o := options{Shifts: shifts, Now: now, Machines: int(choice % 4), NoPause: choice&4 > 0}
		if resource != "" {
			o.Resources = []string{resource}
		}
		if choice&8 > 0 {
			o.Resolution = "2"
		}
		if choice&16 > 0 {
			o.Objective = model.Objectives()[choice/32]
		}
		for _, file := range [][2]string{{name, table}, {otherName, other}} {
			path := filepath.Join(folder, "a "+filepath.Base(file[0]))
			if file[1] != "" && os.WriteFile(path, []byte(file[1]), 0o600) == nil {
				defer os.Remove(path)
				o.With = append(o.With, path)
			}
		}
		checkRead(t, jobs, o)
	})
}

// FuzzWorkbook mutates a sheet within its archive, where checksums cannot shield the reader, and the archive itself.
func FuzzWorkbook(f *testing.F) {
	f.Add(inlineHeader + `<row r="3" hidden="1"><c r="A3" s="1"><f>A1</f><v>2.5</v></c><c t="s"><v>0</v></c></row>`)
	f.Add(inlineHeader + `<row><c><v>1</v></c></row><row><c r="B3" t="b"><v>1</v></c></row><mergeCell ref="A2:A3"/>`)
	f.Add(workbook(f, [][]any{{"p (h)", "r"}, {1, 46097.5}}, formatted("C3", "yyyy-mm-dd")))
	f.Fuzz(func(t *testing.T, data string) {
		if !strings.HasPrefix(data, "PK") {
			data = withSheet(t, data)
		}
		checkRead(t, data, options{})
	})
}

func FuzzReadSchedule(f *testing.F) {
	for _, seed := range editedSchedules {
		f.Add(seed.text)
	}
	f.Add("job,machine,start,end\nA,1,0.5,3.5\nB,b,1e3,\n")
	problems := []*format.Problem{
		read(f, editedJobs, options{}), read(f, clean, options{Machines: 2}), read(f, headed("job,processing_a,transport,processing_b"), options{}),
	}
	f.Fuzz(func(t *testing.T, text string) {
		for _, p := range problems {
			plan, err := p.ReadSchedule(t.Context(), strings.NewReader(text), "plan")
			if err != nil {
				wantError(t, err, "")
				continue
			}
			must(t, plan.Problem.Instance.Validate())
			if _, err := model.Check(plan.Problem.Instance, plan.Schedule); err == nil {
				_, err = model.Check(p.Instance, plan.Start())
				must(t, err)
			}
		}
	})
}
