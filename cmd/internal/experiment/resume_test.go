package experiment_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/takt-solver/takt/cmd/internal/experiment"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func writeFile(t *testing.T, path string, data []byte) {
	t.Helper()
	if err := os.WriteFile(path, data, 0o666); err != nil {
		t.Fatal(err)
	}
}

func TestAKilledCampaignResumes(t *testing.T) {
	signals := []os.Signal{os.Kill}
	if runtime.GOOS != "windows" {
		signals = append(signals, os.Interrupt)
	}
	for _, signal := range signals {
		t.Run(signal.String(), func(t *testing.T) {
			folder := t.TempDir()
			results, gate := filepath.Join(folder, "results.jsonl"), filepath.Join(folder, "gate")
			campaign := func() *exec.Cmd {
				cmd := exec.Command("takt", "bench", "--family", "hariri-potts:jobs=4+5:R=0:replicates=3",
					"--methods", "auto", "--peer", "gated=peer gate gate", "-j", "1", "-o", results)
				cmd.Dir = folder
				return cmd
			}
			writeFile(t, gate, nil)
			first := campaign()
			if err := first.Start(); err != nil {
				t.Fatal(err)
			}
			defer func() { _ = first.Process.Kill() }()
			awaitFile(t, gate+".reached")
			if out, err := campaign().CombinedOutput(); err == nil || !bytes.Contains(out, []byte("another campaign")) {
				t.Errorf("a second campaign on the same file: %v, %s", err, out)
			}
			if err := first.Process.Signal(signal); err != nil || first.Wait() == nil {
				t.Fatalf("the campaign outlived its signal: %v", err)
			}

			// Three instances are done, and auto on the fourth: its line is torn in half.
			lines := bytes.SplitAfter(must(os.ReadFile(results)), []byte("\n"))
			if len(lines) != 3*2+1+1 {
				t.Fatalf("the run that was cut short left a line, or another is lost:\n%s", lines)
			}
			kept := bytes.Join(lines[:6], nil)
			writeFile(t, results, append(bytes.Clone(kept), lines[6][:len(lines[6])/2]...))
			if err := os.Remove(gate); err != nil {
				t.Fatal(err)
			}
			if out, err := campaign().CombinedOutput(); err != nil || !bytes.Contains(out, []byte("12 of 12 runs, 6 from before")) {
				t.Fatalf("%v: %s", err, out)
			}
			data := must(os.ReadFile(results))
			if distinct := len(must(experiment.Read(results))); !bytes.HasPrefix(data, kept) || distinct != 12 || bytes.Count(data, []byte("\n")) != 12 {
				t.Errorf("want the 6 old lines and 6 new, each run once; got %d runs in\n%s", distinct, data)
			}
		})
	}
}

func awaitFile(t *testing.T, path string) {
	t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); time.Now().Before(deadline); time.Sleep(10 * time.Millisecond) {
		if _, err := os.Stat(path); err == nil {
			return
		}
	}
	t.Fatalf("%s did not appear", path)
}

func TestAFileCutAtAnyByteKeepsItsWholeLines(t *testing.T) {
	lines := bytes.SplitAfter(must(os.ReadFile("testdata/version1.jsonl")), []byte("\n"))
	data, path := bytes.Join(lines[:2], nil), filepath.Join(t.TempDir(), "results.jsonl")
	for cut := range len(data) {
		writeFile(t, path, data[:cut])
		if err := must(experiment.Open(path)).Close(); err != nil {
			t.Fatal(err)
		}
		want := data[:bytes.LastIndexByte(data[:cut+1], '\n')+1] // a line that lacks only its newline is whole
		if got := must(os.ReadFile(path)); !bytes.Equal(got, want) {
			t.Fatalf("cut at %d: got %q, want %q", cut, got, want)
		}
	}
}

// The sample was written by the first release. It may never be regenerated.
func TestVersion1StillOpensAndResumes(t *testing.T) {
	data, path := must(os.ReadFile("testdata/version1.jsonl")), filepath.Join(t.TempDir(), "results.jsonl")
	writeFile(t, path, data)
	records := must(experiment.Read(path))
	if r := records[0]; len(records) != 4 || r.Method != "auto" || !r.Proven() || r.Objective == "" || r.PeakMemory == 0 || records[1].Bound != "lag-occurrence" {
		t.Errorf("got %+v", records)
	}
	out, err := exec.Command("takt", "bench", "--family", "hariri-potts:jobs=6:machines=2:R=0.2:replicates=2",
		"--methods", "auto", "--bounds", "lag-occurrence", "-o", path).CombinedOutput()
	if err != nil || !bytes.Equal(must(os.ReadFile(path)), data) {
		t.Errorf("the finished campaign was not recognised: %v, %s", err, out)
	}
}

// The sample may never be regenerated.
func TestVersion2StillOpensAndResumes(t *testing.T) {
	data, path := must(os.ReadFile("testdata/version2.jsonl")), filepath.Join(t.TempDir(), "results.jsonl")
	writeFile(t, path, data)
	records := must(experiment.Read(path))
	if r := records[0]; len(records) != 2 || r.Version != 2 || r.Method != "auto" || !r.Proven() || len(r.Features) == 0 || records[1].Bound != "lag-occurrence" {
		t.Errorf("got %+v", records)
	}
	out, err := exec.Command("takt", "bench", "--family", "setup-families:jobs=6:machines=2:replicates=1", "--instance", "1",
		"--methods", "auto", "--bounds", "lag-occurrence", "-o", path).CombinedOutput()
	if err != nil || !bytes.Equal(must(os.ReadFile(path)), data) {
		t.Errorf("the finished campaign was not recognised: %v, %s", err, out)
	}
}

func TestOtherFilesAreRefusedAndLeftAlone(t *testing.T) {
	for content, want := range map[string]string{
		"job,processing":                   "line 1: is not a result",
		`{"status":"optimal"}`:             "line 1: is not a result",
		"{\"version\":1,\"ins\n{}":         "line 1: is not a result",
		"\n{\"version\":3,\"status\":3}\n": "line 2: is in version 3",
	} {
		path := filepath.Join(t.TempDir(), "file")
		writeFile(t, path, []byte(content))
		if _, err := experiment.Open(path); err == nil || !strings.Contains(err.Error(), want) || string(must(os.ReadFile(path))) != content {
			t.Errorf("%q: got %v, want %q and the file unchanged", content, err, want)
		}
	}
}
