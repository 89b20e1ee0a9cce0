package format_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

type options = format.Options

func read(t testing.TB, text string, o options) *format.Problem {
	t.Helper()
	p, err := format.Read(t.Context(), strings.NewReader(text), "jobs.csv", o)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// describe writes a problem in its user's units, leaving out zero releases and
// unit weights: "wT: A p3 d5 w2; B p4 r1 d9".
func describe(p *format.Problem) string {
	inst, u := p.Instance, p.Units
	perWeight := u.CostValue(1) - u.CostValue(0)
	if p.Objective != model.LateJobs && p.Objective != model.WeightedLateJobs {
		perWeight /= u.LengthValue(1)
	}
	var jobs []string
	for j, job := range inst.Jobs {
		text := inst.JobName(j) + " p" + u.Length(job.Processing)
		add := func(wanted bool, symbol, value string) {
			if wanted {
				text += " " + symbol + value
			}
		}
		weight := fmt.Sprintf("%.9g", float64(inst.Weight(j))*perWeight)
		add(job.Release != 0, "r", u.Point(job.Release))
		add(p.Objective.UsesDue(), "d", u.Point(job.Due))
		add(weight != "1", "w", weight)
		add(p.Objective == model.EarlinessTardiness, "h", fmt.Sprintf("%.9g", float64(job.EarlinessWeight)*perWeight))
		add(job.Deadline.Set, "D", u.Point(job.Deadline.Value))
		add(job.RejectCost.Set, "x", u.PartCost(job.RejectCost.Value))
		add(p.Objective == model.Makespan, "l", u.Length(job.Transport)+" b"+u.Length(job.ProcessingB))
		jobs = append(jobs, text)
	}
	return string(p.Objective) + ": " + strings.Join(jobs, "; ")
}

// A form is a file and what reading it must give.
type form struct {
	text    string
	options options
	// want is the problem's description, or "!" and a part of the error.
	want string
	// says is a part of a note or warning.
	says string
	// with holds further files, each a name and then its text.
	with []string
	// unused is a part of what the reader calls unused; "-" asks for nothing.
	unused string
}

func (f form) withFiles(t *testing.T) options {
	for i := 0; i < len(f.with); i += 2 {
		path := filepath.Join(t.TempDir(), f.with[i])
		must(t, os.WriteFile(path, []byte(f.with[i+1]), 0o600))
		f.options.With = append(f.options.With, path)
	}
	return f.options
}

func checkForms(t *testing.T, forms map[string]form) {
	t.Helper()
	for name, f := range forms {
		t.Run(name, func(t *testing.T) {
			p, err := format.Read(t.Context(), strings.NewReader(f.text), "jobs.csv", f.withFiles(t))
			if part, refused := strings.CutPrefix(f.want, "!"); refused {
				if err == nil {
					t.Fatalf("read %s, want an error with %q", describe(p), part)
				}
				wantError(t, err, part)
				return
			}
			if err != nil {
				t.Fatal(err)
			}
			if got := describe(p) + describeShop(p); got != f.want {
				t.Errorf("got  %s\nwant %s", got, f.want)
			}
			if said := fmt.Sprint(p.Notes, p.Warnings); !strings.Contains(said, f.says) {
				t.Errorf("said %s, want %q", said, f.says)
			}
			if unused := strings.Join(p.Unused, " "); f.unused == "-" && unused != "" || f.unused != "-" && !strings.Contains(unused, f.unused) {
				t.Errorf("left unused %q, want %q", unused, f.unused)
			}
		})
	}
}

func wantError(t *testing.T, err error, part string) {
	t.Helper()
	var located *format.Error
	if !errors.As(err, &located) || located.File == "" || !strings.Contains(err.Error(), part) {
		t.Errorf("got the error %v, want a *format.Error with %q", err, part)
	}
}
