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
	shape := modeltest.Shape{Objectives: []model.Objective{model.WeightedLateJobs}, MaxJobs: 6, MaxMachines: 1, NoReleases: true}
	report, err := formulationtest.Check(t.Context(), onTime, formulationtest.Settings{Count: 25, Shapes: []modeltest.Shape{shape}})
	if err != nil || report.Cuts == 0 {
		t.Errorf("%v, and the error %v", report, err)
	}
}

func TestTheCommandProvesTheOptimum(t *testing.T) {
	for arguments, want := range map[string]string{
		"solve jobs.csv --json --objective wU --method auto":                             `"status": "optimal", "objective": 246,`,
		"solve jobs.csv --json --objective wU --method branch-cut --formulation on-time": `"status": "optimal", "objective": 246,`,
		"solve jobs.csv --json --objective wU --method mip --formulation on-time":        `"status": "optimal", "objective": 246,`,
		"export jobs.csv --objective wU --formulation on-time":                           `lazy rows (fits) are left out`,
	} {
		command := exec.CommandContext(t.Context(), os.Args[0], strings.Fields(arguments)...)
		command.Env = append(os.Environ(), "RUN_AS_TAKT=1")
		output, _ := command.CombinedOutput()
		if !strings.Contains(strings.Join(strings.Fields(string(output)), " "), want) {
			t.Errorf("takt %s does not say %s:\n%s", arguments, want, output)
		}
	}
}
