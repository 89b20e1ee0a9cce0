package formulations_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// exampleModules each build a takt of their own.
var exampleModules = []string{"lazy-rows", "pricer", "side-constraint"}

// copyModule copies a module of testdata to a folder outside the repository. It
// returns that, and a function that runs a command there.
func copyModule(t *testing.T, name string) (folder string, try func(words ...string) (string, error)) {
	root, err := filepath.Abs("..")
	if err != nil {
		t.Fatal(err)
	}
	folder = t.TempDir()
	if err := os.CopyFS(folder, os.DirFS(filepath.Join("testdata", name))); err != nil {
		t.Fatal(err)
	}
	writeFile(t, filepath.Join(folder, "go.sum"), readFile(t, "../go.sum"))
	try = func(words ...string) (string, error) {
		command := exec.CommandContext(t.Context(), words[0], words[1:]...)
		command.Dir, command.Env = folder, append(os.Environ(), "GOFLAGS=-mod=mod -buildvcs=false", "GOWORK=off")
		output, err := command.CombinedOutput()
		return string(output), err
	}
	if output, err := try("go", "mod", "edit", "-replace", "github.com/takt-solver/takt="+root); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	return folder, try
}

func TestEachExampleModulePassesItsTests(t *testing.T) {
	modules := exampleModules
	if testing.Short() { // each links a whole takt
		modules = modules[:1]
	}
	for _, module := range modules {
		_, try := copyModule(t, module)
		if output, err := try("go", "test", "-count=1", "."); err != nil {
			t.Errorf("%s: %v\n%s", module, err, output)
		}
	}
}

func TestTheGuideQuotesTheModules(t *testing.T) {
	squeeze := func(text string) string { return strings.Join(strings.Fields(text), " ") }
	var source string
	for _, module := range exampleModules {
		source += squeeze(readFile(t, filepath.Join("testdata", module, "main.go")))
	}
	blocks := regexp.MustCompile("(?s)```go\n(.*?)```").FindAllStringSubmatch(readFile(t, "../docs/guide/extend.md"), -1)
	if len(blocks) == 0 {
		t.Fatal("the guide has no Go")
	}
	for _, block := range blocks {
		if !strings.Contains(source, squeeze(block[1])) {
			t.Errorf("no module has\n%s", block[1])
		}
	}
}
