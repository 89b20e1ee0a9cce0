// Package examples_test tests the modules below it, each of which builds a takt of its own.
package examples_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var modules = []string{"lazy-rows", "pricer", "side-constraint"}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// Each is tested in a copy outside the repository, where only the public API is in reach.
func TestEachModulePassesItsTests(t *testing.T) {
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	chosen := modules
	if testing.Short() { // each links a whole takt
		chosen = modules[:1]
	}
	for _, module := range chosen {
		t.Run(module, func(t *testing.T) {
			folder := t.TempDir()
			if err := os.CopyFS(folder, os.DirFS(module)); err != nil {
				t.Fatal(err)
			}
			if err := os.WriteFile(filepath.Join(folder, "go.sum"), []byte(read(t, "../go.sum")), 0o644); err != nil {
				t.Fatal(err)
			}
			for _, arguments := range [][]string{{"mod", "edit", "-replace", "github.com/takt-solver/takt=" + root}, {"test", "-count=1", "."}} {
				command := exec.CommandContext(t.Context(), "go", arguments...)
				command.Dir, command.Env = folder, append(os.Environ(), "GOFLAGS=-mod=mod -buildvcs=false", "GOWORK=off")
				if output, err := command.CombinedOutput(); err != nil {
					t.Fatalf("go %s: %v\n%s", arguments, err, output)
				}
			}
		})
	}
}

func TestTheGuideQuotesTheModules(t *testing.T) {
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	var source string
	for _, module := range modules {
		source += squeeze(read(t, module+"/main.go") + read(t, module+"/main_test.go"))
	}
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(read(t, "../docs/guide/extend.md"), -1)
	if len(blocks) == 0 {
		t.Fatal("the guide has no Go")
	}
	for _, block := range blocks {
		if !strings.Contains(source, squeeze(block[1])) {
			t.Errorf("no module has\n%s", block[1])
		}
	}
}
