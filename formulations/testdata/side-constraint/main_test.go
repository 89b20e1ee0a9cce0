package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/takt-solver/takt/formulations/formulationtest"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// TestMain lets the test's own program stand in for the command.
func TestMain(m *testing.M) {
	if os.Getenv("RUN_AS_TAKT") != "" {
		main()
	}
	os.Exit(m.Run())
}

func TestTheFormulationAgreesWithEnumeration(t *testing.T) {
	prepare := func(inst *model.Instance) {
		for j := range inst.Jobs {
			inst.Jobs[j].Attributes = map[string]string{"air": []string{"dusty", "clean", "dusty"}[j%3]}
		}
		inst.Constraints, _ = constraints(inst, 1)
	}
	shapes := []modeltest.Shape{{MaxJobs: 4, MaxProcessing: 3}}
	if _, err := formulationtest.Check(t.Context(), cleanAir(), formulationtest.Settings{Count: 10, Shapes: shapes, Prepare: prepare}); err != nil {
		t.Error(err)
	}
}

func TestTheCommandProvesTheOptimum(t *testing.T) {
	for arguments, want := range map[string]string{
		"solve jobs.csv --json --machines 3 --method branch-price --formulation clean-air": `"status": "optimal", "objective": 77,`,
		"solve jobs.csv --json --machines 3 --method branch-cut --formulation clean-air":   `"status": "optimal", "objective": 77,`,
		"solve jobs.csv --json --machines 3 --method mip --formulation clean-air":          `"status": "optimal", "objective": 77,`,
		"solve jobs.csv --json --machines 3 --method mip --formulation time-indexed":       `side constraints`,
	} {
		command := exec.CommandContext(t.Context(), os.Args[0], strings.Fields(arguments)...)
		command.Env = append(os.Environ(), "RUN_AS_TAKT=1")
		output, _ := command.CombinedOutput()
		if !strings.Contains(strings.Join(strings.Fields(string(output)), " "), want) {
			t.Errorf("takt %s does not say %s:\n%s", arguments, want, output)
		}
	}
}
