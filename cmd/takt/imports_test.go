package main

import (
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/takt-solver/takt/"

// list returns a line for each package of the module: its path, then what the template gives.
func list(t *testing.T, template string) map[string][]string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), "go", "list", "-f", "{{.ImportPath}} "+template, "./...")
	cmd.Dir, cmd.Stderr = "../..", os.Stderr
	out, err := cmd.Output()
	if err != nil {
		t.Fatal(err)
	}
	packages := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		words := strings.Fields(line)
		folder := strings.TrimPrefix(words[0], module)
		packages[folder] = words[1:]
		_, _ = os.ReadDir("../../" + folder) // so that go test reuses no result once the package changes
	}
	return packages
}

func TestImportsPointOneWay(t *testing.T) {
	layer := func(folder string) int {
		top, _, _ := strings.Cut(folder, "/")
		switch folder {
		case "relax/dual": // numerical code that knows no scheduling
			top = "internal"
		case "internal/proofcheck", "internal/duality": // what model's packages share with the solvers, but not with users
			top = "model"
		}
		return slices.Index([]string{"model", "internal", "formulations", "relax", "bnb", "cmd"}, top)
	}
	for folder, imports := range list(t, `{{join .Imports " "}}`) {
		if layer(folder) < 0 {
			t.Errorf("%s belongs to no layer", folder)
		}
		for _, path := range imports {
			other, ours := strings.CutPrefix(path, module)
			switch {
			case ours && layer(other) > layer(folder), ours && (folder == "model" || folder == "internal/duality"):
				t.Errorf("%s imports %s, which is above it", folder, other)
			case ours && strings.HasPrefix(folder, "model/mip") && other != "model/mip" && other != "internal/duality":
				t.Errorf("%s imports %s, but should know no scheduling", folder, other)
			case strings.Contains(path, "purego") && folder != "model/mip/highs":
				t.Errorf("%s calls C", folder)
			}
		}
	}
}

func TestNothingOfOursImportsTheDeprecatedPackages(t *testing.T) {
	const deprecated = "relax/unstable"
	packages := list(t, `{{join .Imports " "}} {{join .TestImports " "}} {{join .XTestImports " "}}`)
	if len(packages[deprecated+"/network"]) == 0 {
		t.Fatal("the deprecated packages are not listed")
	}
	for folder, imports := range packages {
		for _, path := range imports {
			if strings.HasPrefix(path, module+deprecated) && !strings.HasPrefix(folder, deprecated) {
				t.Errorf("%s imports %s", folder, path)
			}
		}
	}
}

func TestTheSolverLinksNoWorkbookOrPlottingLibrary(t *testing.T) {
	isHeavy := func(path string) bool {
		return strings.HasPrefix(path, "github.com/xuri/") || strings.HasPrefix(path, "gonum.org/v1/plot")
	}
	dependencies := list(t, `{{join .Deps " "}}`)
	for folder, want := range map[string]bool{"bnb": false, "relax/catalogue": false, "cmd/takt": true} {
		if got := slices.ContainsFunc(dependencies[folder], isHeavy); got != want || len(dependencies[folder]) == 0 {
			t.Errorf("%s links such a library: %v, want %v", folder, got, want)
		}
	}
}

func TestEveryPackageSaysWhatItIsFor(t *testing.T) {
	for folder, doc := range list(t, "{{.Doc}}") {
		if len(doc) == 0 {
			t.Errorf("%s has no doc comment", folder)
		}
	}
}
