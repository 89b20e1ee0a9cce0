//go:build unix

package cli_test

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"io"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"
)

func TestAStoppedRunReturnsAndSavesTheBestSchedule(t *testing.T) {
	for name, stop := range map[string]func(*os.Process, io.Closer) error{
		"interrupt":  func(p *os.Process, _ io.Closer) error { return p.Signal(os.Interrupt) },
		"terminate":  func(p *os.Process, _ io.Closer) error { return p.Signal(syscall.SIGTERM) },
		"hang-up":    func(p *os.Process, _ io.Closer) error { return p.Signal(syscall.SIGHUP) },
		"log closed": func(_ *os.Process, log io.Closer) error { return log.Close() },
	} {
		t.Run(name, func(t *testing.T) {
			if name == "hang-up" && signal.Ignored(syscall.SIGHUP) {
				t.Skip("the tests run under nohup")
			}
			stopsAndSaves(t, stop)
		})
	}
}

func TestAClosedOutputEndsTheCommandQuietlyWithItsFilesWritten(t *testing.T) {
	reader, writer, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer writer.Close()
	reader.Close()
	saved := filepath.Join(t.TempDir(), "plan.csv")
	cmd := exec.CommandContext(t.Context(), "takt", "solve", "-", "-q", "-o", saved)
	var stderr bytes.Buffer
	cmd.Stdin, cmd.Stdout, cmd.Stderr = strings.NewReader(manyJobs(3, 1)), writer, &stderr
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != 141 || stderr.Len() > 0 {
		t.Errorf("%v\n%s", err, &stderr)
	}
	if _, err := os.Stat(saved); err != nil {
		t.Error(err)
	}
}

// stopsAndSaves stops a run without a time limit once it has logged a schedule.
func stopsAndSaves(t *testing.T, stop func(*os.Process, io.Closer) error) {
	t.Helper()
	const jobs = 500
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute) // only against a hang
	defer cancel()
	saved := filepath.Join(t.TempDir(), "plan.csv")
	cmd := exec.CommandContext(ctx, "takt", "solve", "-", "--machines", "5", "--time-limit", "0", "--threads", "1", "--json", "-v", "-o", saved)
	var stdout bytes.Buffer
	cmd.Stdin, cmd.Stdout = strings.NewReader(manyJobs(jobs, 5)), &stdout
	log, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	for lines := bufio.NewScanner(log); lines.Scan(); {
		var event struct{ Objective *int64 }
		if json.Unmarshal(lines.Bytes(), &event) == nil && event.Objective != nil {
			break
		}
	}
	if err := stop(cmd.Process, log); err != nil {
		t.Fatal(err)
	}
	rest, _ := io.ReadAll(log)
	if err := cmd.Wait(); err != nil {
		t.Fatalf("%v\n%s", err, rest)
	}
	var result struct {
		Status     string
		Objective  int64
		LowerBound int64 `json:"lower_bound"`
		Schedule   []any
	}
	if err := json.Unmarshal(stdout.Bytes(), &result); err != nil {
		t.Fatal(err)
	}
	if result.Status != "feasible" || result.LowerBound >= result.Objective || len(result.Schedule) != jobs {
		t.Errorf("%s from %d to %d with %d tasks", result.Status, result.LowerBound, result.Objective, len(result.Schedule))
	}
	if _, err := os.Stat(saved); err != nil {
		t.Error(err)
	}
}
