//go:build system

package certify

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/takt-solver/takt/internal/proofcheck"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

func TestThePythonCheckerAgrees(t *testing.T) {
	folder, args := t.TempDir(), []string{"-B", "../../../model/certificate/python/verify.py"}
	var wanted, texts []string
	for f := range forgeries(t, uint64(4**long)) {
		var instance, proof bytes.Buffer
		if f.inst.Objective == model.Custom {
			continue
		}
		if err := format.WriteInstanceJSON(&instance, f.inst); err != nil {
			t.Fatal(err)
		}
		if err := f.proof.Write(&proof); err != nil {
			t.Fatal(err)
		}
		for i, text := range []*bytes.Buffer{&instance, &proof} {
			args = append(args, filepath.Join(folder, fmt.Sprint(len(wanted), "-", i, ".json")))
			if err := os.WriteFile(args[len(args)-1], text.Bytes(), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		// The file leaves out data without effect, by which the checker would tell classes apart.
		problem, err := format.ReadFile(t.Context(), args[len(args)-2], format.Options{})
		if len(f.inst.Jobs) == 0 {
			problem, err = &format.Problem{Instance: f.inst}, nil
		}
		if err != nil {
			t.Fatal(err)
		}
		verdict, err := proofcheck.Verify(t.Context(), problem.Instance, f.proof, 0)
		want := strconv.FormatInt(verdict.LowerBound, 10)
		if err != nil {
			want = "refused"
		} else if verdict.LowerBound == model.Infinity {
			want = "infeasible"
		}
		wanted, texts = append(wanted, want), append(texts, fmt.Sprint(f.change, ": ", err, "\n", &instance, &proof))
	}
	python := exec.CommandContext(t.Context(), "python3", args...)
	python.Stderr = os.Stderr
	out, _ := python.Output() // it exits with 3, as some proofs are false
	lines := strings.Split(strings.TrimSpace(string(out)), "\n")
	if len(lines) != len(wanted) {
		t.Fatalf("%d answers to %d proofs", len(lines), len(wanted))
	}
	for i, line := range lines {
		if got, _, _ := strings.Cut(line, ":"); got != wanted[i] {
			t.Errorf("Python says %s, and Go %s, on %s", line, wanted[i], texts[i])
		}
	}
	t.Logf("compared %d verdicts", len(wanted))
}
