//go:build unix

package experiment_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
	"time"

	"github.com/takt-solver/takt/cmd/internal/experiment"
)

func TestARunInASuspendedCampaignIsMadeAgain(t *testing.T) {
	if testing.Short() {
		t.Skip("it waits for four seconds")
	}
	t.Parallel()
	folder := t.TempDir()
	results, gate := filepath.Join(folder, "results.jsonl"), filepath.Join(folder, "gate")
	writeFile(t, gate, nil)
	cmd := exec.Command("takt", "bench", "--family", "hariri-potts:jobs=5:R=0:replicates=1",
		"--peer", "gated=peer gate gate", "--time-limit", "1s", "--grace", "2s", "-o", results)
	cmd.Dir = folder
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	defer func() { _ = cmd.Process.Kill() }()
	awaitFile(t, gate+".reached")
	_ = cmd.Process.Signal(syscall.SIGSTOP)
	time.Sleep(4 * time.Second) // beyond the 3.1 s after which the run counts as hung
	_ = os.Remove(gate)
	_ = cmd.Process.Signal(syscall.SIGCONT)
	if err := cmd.Wait(); err != nil {
		t.Fatal(err)
	}
	if r := must(experiment.Read(results))[0]; r.Status != experiment.Feasible || r.WallSeconds >= 4 {
		t.Errorf("got %s after %v s: %s", r.Status, r.WallSeconds, r.Reason)
	}
}
