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
	shape := modeltest.Shape{Objectives: []model.Objective{model.WeightedLateJobs}, MaxJobs: 5, NoReleases: true}
	report, err := formulationtest.Check(t.Context(), knapsacks, formulationtest.Settings{Count: 20, Shapes: []modeltest.Shape{shape}})
	if err != nil || report.Pricings == 0 {
		t.Errorf("%v, and the error %v", report, err)
	}
}

func TestTheCommandProvesTheOptimum(t *testing.T) {
	for arguments, want := range map[string]string{
		"solve jobs.csv --json --objective wU --machines 3 --method auto":                                 `"status": "optimal", "objective": 92,`,
		"solve jobs.csv --json --objective wU --machines 3 --method branch-price --formulation knapsacks": `"status": "optimal", "objective": 92,`,
		"bounds jobs.csv --json --objective wU --machines 3 --only knapsacks-lagrangian":                  `"status": "converged"`,
	} {
		command := exec.CommandContext(t.Context(), os.Args[0], strings.Fields(arguments)...)
		command.Env = append(os.Environ(), "RUN_AS_TAKT=1")
		output, _ := command.CombinedOutput()
		if !strings.Contains(strings.Join(strings.Fields(string(output)), " "), want) {
			t.Errorf("takt %s does not say %s:\n%s", arguments, want, output)
		}
	}
}
