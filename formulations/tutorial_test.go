package formulations_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// blocks returns the tutorial's fenced blocks in the given language.
func blocks(t *testing.T, language string) (found []string) {
	page := readFile(t, "../docs/guide/formulation.md")
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		found = append(found, match[1])
	}
	if len(found) == 0 {
		t.Fatalf("the tutorial has no %s block", language)
	}
	return found
}

func readFile(t *testing.T, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func writeFile(t *testing.T, path, text string) {
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
}

func TestTheTutorialQuotesItsModule(t *testing.T) {
	var source string
	for _, file := range []string{"positions.go", "bound.go", "positions_test.go", "cmd/takt/main.go"} {
		source += readFile(t, filepath.Join("testdata/positions", file))
	}
	for _, block := range blocks(t, "go") {
		if !strings.Contains(source, block) {
			t.Errorf("the module lacks\n%s", block)
		}
	}
}

// TestTheTutorialWorksFromAnotherModule follows it in a copy of its module.
func TestTheTutorialWorksFromAnotherModule(t *testing.T) {
	folder, try := copyModule(t, "positions")
	run := func(words ...string) string {
		output, err := try(words...)
		if err != nil {
			t.Fatalf("%s: %v\n%s", words, err, output)
		}
		return output
	}
	run("go", "test", "-count=1", ".")
	run("go", "build", "-o", ".", "./cmd/takt")

	var said string
	for line := range strings.Lines(strings.Join(blocks(t, "sh"), "")) {
		if arguments, found := strings.CutPrefix(line, "./takt "); found {
			said += run(append([]string{filepath.Join(folder, "takt")}, strings.Fields(arguments)...)...)
		}
	}
	said += readFile(t, filepath.Join(folder, "positions.lp"))
	for _, want := range []string{
		`positions +one binary per job and position`, `"status": ?"optimal"`, `"objective": ?13\b`,
		`positions-lp .* converged`, `positions-lagrangian .* converged`, `last-job +6\b`, `once\(weld\): \+ x\(weld,0\)`,
	} {
		if !regexp.MustCompile(want).MatchString(said) {
			t.Errorf("nothing matches %s in\n%s", want, said)
		}
	}

	source := readFile(t, "testdata/positions/positions.go")
	writeFile(t, filepath.Join(folder, "positions.go"), strings.Replace(source, "follows.Add(length.Add(1, finish.At(k-1))", "follows.Add(length.Add(0, finish.At(k-1))", 1))
	if output, err := try("go", "test", "-run", "TestFormulation", "."); err == nil || !strings.Contains(output, "a constraint is missing") {
		t.Errorf("when a job need not wait for the one before: %v\n%s", err, output)
	}
}
