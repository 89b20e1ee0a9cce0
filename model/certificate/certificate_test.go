package certificate_test

import (
	"bytes"
	"context"
	"errors"
	"go/build"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/takt-solver/takt/internal/proofcheck"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/certificate"
	"github.com/takt-solver/takt/model/modeltest"
)

// stored is the instance of testdata/proof-v1.cert.
func stored() *model.Instance {
	inst := &model.Instance{Objective: model.WeightedTardiness}
	for _, job := range [][3]int64{{3, 3, 2}, {2, 3, 1}, {4, 6, 3}, {5, 7, 4}, {1, 9, 1}} {
		inst.Jobs = append(inst.Jobs, model.Job{Processing: job[0], Due: job[1], Weight: job[2]})
	}
	return inst
}

func sample(t testing.TB) string {
	text, err := os.ReadFile("testdata/proof-v1.cert")
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func check(ctx context.Context, inst *model.Instance, text string, memory int64) (certificate.Verdict, error) {
	proof, err := certificate.Read(ctx, strings.NewReader(text), memory)
	if err != nil {
		return certificate.Verdict{}, err
	}
	return certificate.Verify(ctx, inst, proof, memory)
}

func TestVersion1StillHolds(t *testing.T) {
	optimum := modeltest.Optimum(stored())
	for _, text := range []string{sample(t), "\ufeff" + strings.ReplaceAll(sample(t), "\n", " \r\n\r\n")} {
		verdict, err := check(t.Context(), stored(), text, 0)
		if want := (certificate.Verdict{LowerBound: optimum, Objective: model.Some(optimum)}); err != nil || verdict != want {
			t.Errorf("got %+v and error %v, want %+v", verdict, err, want)
		}
	}
}

func TestTheCheckerImportsOnlyModel(t *testing.T) {
	const module = "github.com/takt-solver/takt/"
	for _, folder := range []string{".", "../../internal/proofcheck"} {
		pkg, err := build.ImportDir(folder, 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range pkg.Imports {
			if strings.Contains(path, ".") && path != module+"model" && path != module+"internal/proofcheck" {
				t.Errorf("%s imports %s", pkg.Name, path)
			}
		}
	}
}

func TestACertificateShowsItsClaimAndNeverChanges(t *testing.T) {
	proof, err := certificate.Read(t.Context(), strings.NewReader(sample(t)), 0)
	if err != nil {
		t.Fatal(err)
	}
	proof.Schedule().Tasks[0].End++
	if cost, err := model.Check(stored(), proof.Schedule()); err != nil || cost != proof.Bound() {
		t.Errorf("the schedule costs %d with error %v, and the bound is %d", cost, err, proof.Bound())
	}
	var written strings.Builder
	if err := proof.Write(&written); err != nil || written.String() != sample(t) {
		t.Errorf("wrote %q, with error %v", written.String(), err)
	}
	bare, err := certificate.Read(t.Context(), strings.NewReader(head+"expand\nclose\n"), 0)
	if err != nil || bare.Bound() != 37 || bare.Schedule() != nil || bare.Steps() != 2 {
		t.Errorf("got %+v and error %v", bare, err)
	}
}

const head = "takt-certificate 1\nbound 37\nscale 1\n"

func TestMalformedFilesNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"":                                      "line 1: the file ends",
		"job,processing\n":                      "line 1: this is no certificate",
		"takt-certificate 2\n":                  "line 1: the certificate has version 2",
		"takt-certificate 1\nscale 1\n":         "line 2: scale is out of place",
		"takt-certificate 1\nbound 1\nscale 0":  "line 3: the scale must be positive",
		head + "bound 26\n":                     "line 4: bound is out of place",
		head + "run 1 1 0 3\n":                  "line 4: run is out of place",
		head + "close\nschedule\n":              "line 5: schedule is out of place",
		head + "trust me\n":                     `line 4: "me" is no whole number`,
		head + "trust\n":                        `line 4: unknown word "trust"`,
		head + "branch 1\n":                     "line 4: branch cannot have 1 numbers",
		head + "fix 0.5\n":                      `line 4: "0.5" is no whole number`,
		head + "fix -9223372036854775808 0 0\n": "line 4: -9223372036854775808 is beyond",
	} {
		_, err := check(t.Context(), stored(), text, 0)
		if _, is := errors.AsType[*certificate.FormatError](err); !is || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestFalseStepsAreNamed(t *testing.T) {
	const huge = " 1152921504606846976"
	for text, want := range map[string]string{
		"":                                      "step 1 (close): the proof ends while a case is open",
		"close":                                 "step 1 (close): the case is not refuted",
		"order 1 1 2 3 4\nclose":                "the order does not list every job once",
		"order 1 2\nclose":                      "the order has 2 jobs",
		"schedule\nrun 1 1 0 3\nclose":          "the schedule is not feasible",
		"prices 1 -1":                           "step 1 (prices): price 1 is negative",
		"prices 0":                              "step 1 (prices): the width must be positive",
		"prices 9" + huge:                       "step 1 (prices): a number grows beyond",
		"pair":                                  "step 1 (pair): there is no network yet",
		"expand\nexpand":                        "step 2 (expand): there is a network already",
		"expand 2 2":                            "step 1 (expand): job 2 is listed twice",
		"expand\nfix 1":                         "step 2 (fix): there are 1 multipliers for 5 jobs",
		"expand\nfix" + strings.Repeat(huge, 5): "step 2 (fix): a number grows beyond",
		"expand\nbranch 6 1":                    "step 2 (branch): there is no job 6",
		"expand\nassign 1 2":                    "step 2 (assign): there is no machine 2",
		"expand\nbranch 1 3\nenumerate\nclose":  "step 5 (close): the proof ends while a case is open",
		"expand\nenumerate\nclose\nclose":       "step 4 (close): no case is open",
	} {
		_, err := check(t.Context(), stored(), head+text, 0)
		if _, is := errors.AsType[*certificate.StepError](err); !is || !strings.HasPrefix(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", text, err, want)
		}
	}
}

func TestEmmonsNeedsItsConditions(t *testing.T) {
	for name, change := range map[string]func(*model.Instance){
		"two machines": func(inst *model.Instance) { inst.Machines = 2 },
		"a release":    func(inst *model.Instance) { inst.Jobs[0].Release = 1 },
		"a deadline":   func(inst *model.Instance) { inst.Jobs[0].Deadline = model.Some(9) },
		"rejection":    func(inst *model.Instance) { inst.Jobs[0].RejectCost = model.Some(9) },
		"a pin":        func(inst *model.Instance) { inst.Jobs[0].PinnedStart = model.Some(0) },
		"a set-up":     func(inst *model.Instance) { inst.Jobs[0].Setup = 1 },
		"late jobs":    func(inst *model.Instance) { inst.Objective = model.WeightedLateJobs },
		"earliness":    func(inst *model.Instance) { inst.Objective, inst.Jobs[4].EarlinessWeight = model.EarlinessTardiness, 1 },
	} {
		inst := stored()
		change(inst)
		if _, err := check(t.Context(), inst, head+"emmons", 0); err == nil || !strings.HasPrefix(err.Error(), "step 1 (emmons)") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestLimitsEndACheckThatWouldNot(t *testing.T) {
	inst := &model.Instance{Objective: model.WeightedTardiness, Machines: 2}
	for j := range int64(40) {
		inst.Jobs = append(inst.Jobs, model.Job{Processing: 1e9 + j*j*j*j*j, Due: 1e12, Weight: 1})
	}
	if _, err := check(t.Context(), inst, head+"expand", 1<<20); !errors.Is(err, certificate.ErrMemory) {
		t.Errorf("with little memory: got %v", err)
	}
	if _, err := check(&endsLater{t.Context(), 5}, inst, head+"expand", 0); !errors.Is(err, context.Canceled) {
		t.Errorf("with little time: got %v", err)
	}
}

// endsLater is a context that has ended once it has been asked so many times.
type endsLater struct {
	context.Context
	times int
}

func (c *endsLater) Err() error {
	if c.times--; c.times < 0 {
		return context.Canceled
	}
	return nil
}

func FuzzVerify(f *testing.F) {
	f.Add(sample(f))
	f.Add(head + "prices 4 9 5 1\nexpand 1 2\npair\nenumerate 1\nclose\n")
	f.Add("takt-certificate 1\ninfeasible\nscale 3\nexpand\nfix 1 2 3 4 5\nclose\n")
	inst := stored()
	optimum := modeltest.Optimum(inst)
	f.Fuzz(func(t *testing.T, text string) {
		proof, err := proofcheck.Read(t.Context(), strings.NewReader(text), 0)
		if err != nil {
			return
		}
		var written bytes.Buffer
		if err := proof.Write(&written); err != nil {
			t.Fatal(err)
		}
		if again, err := proofcheck.Read(t.Context(), &written, 0); err != nil || !reflect.DeepEqual(again.Steps, proof.Steps) {
			t.Fatalf("it does not read back: %v", err)
		}
		proof.Schedule = nil // which would give a false bound away
		for _, proof.Bound = range []int64{proof.Bound, optimum + 1} {
			if verdict, err := proofcheck.Verify(t.Context(), inst, proof, 1<<24); err == nil && verdict.LowerBound > optimum {
				t.Fatalf("it proves %d, but the optimum is %d", verdict.LowerBound, optimum)
			}
		}
	})
}
