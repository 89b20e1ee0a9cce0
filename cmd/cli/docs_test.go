package cli_test

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"
)

// manualPaths lists the README and the pages under docs.
func manualPaths(t *testing.T) (all []string) {
	t.Helper()
	for _, pattern := range []string{"../../README.md", "../../docs/*.md", "../../docs/*/*.md"} {
		paths, _ := filepath.Glob(filepath.FromSlash(pattern))
		if len(paths) == 0 {
			t.Fatalf("no page matches %s", pattern)
		}
		all = append(all, paths...)
	}
	return all
}

func readText(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// manual returns the text of the README and of each page, by its path within docs.
func manual(t *testing.T) map[string]string {
	t.Helper()
	pages := map[string]string{}
	for _, path := range manualPaths(t) {
		name := strings.TrimPrefix(filepath.ToSlash(path), "../../")
		pages[strings.TrimPrefix(name, "docs/")] = readText(t, path)
	}
	return pages
}

var (
	// block matches a fenced block with its label, or an indented line.
	block        = regexp.MustCompile("(?m)^ *```(.*)\n((?s:.*?))^ *```$|^    (.*)$")
	shownCommand = regexp.MustCompile(`(?m)^ *(?:\$ )?(?:bin/)?(takt [a-z-](?:.*\\\n)*.*)$`)
	// verdict matches the part of a shown output that neither the machine nor the choice among optima changes.
	verdict = regexp.MustCompile(`Proven best: [a-z ]+[0-9.]+|Gaps are to the optimum, [0-9.]+`)
)

// The commands of a page run in order in one folder, as a reader would run
// them. docs/architecture.md gives the convention.
func TestTheManualsCommandsRun(t *testing.T) {
	for name, page := range manual(t) {
		t.Run(name, func(t *testing.T) {
			folder, scratch := t.TempDir(), t.TempDir()
			if err := os.CopyFS(filepath.Join(folder, "testdata"), os.DirFS("../../testdata")); err != nil {
				t.Fatal(err)
			}
			for _, match := range block.FindAllStringSubmatch(page, -1) {
				label, text := match[1], match[2]+match[3]
				if kind, file, named := strings.Cut(label, " "); named && (kind == "csv" || kind == "text") {
					if err := os.WriteFile(filepath.Join(folder, file), []byte(text), 0o600); err != nil {
						t.Fatal(err)
					}
				}
				for _, command := range shownCommand.FindAllStringSubmatch(text, -1) {
					if label == "sh" || label == "console" {
						if said, want := shell(t, folder, command[1]), verdict.FindString(text); !strings.Contains(said, want) {
							t.Errorf("%s: the page shows %q, but it says\n%s", command[1], want, said)
						}
					} else {
						shell(t, scratch, `takt() { command takt "$@" --help; }; `+command[1])
					}
				}
			}
		})
	}
}

func shell(t *testing.T, folder, line string) string {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	cmd := exec.CommandContext(ctx, "sh", "-c", line)
	cmd.Dir, cmd.WaitDelay = folder, time.Second
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Errorf("%s: %v\n%s\nA block that is slow or needs other files is labelled `sh not-run`.", line, err, out)
	}
	return string(out)
}

func takt(t *testing.T, arguments ...string) []byte {
	t.Helper()
	out, err := exec.CommandContext(t.Context(), "takt", arguments...).Output()
	if err != nil {
		t.Fatalf("takt %s: %v", arguments, err)
	}
	return out
}

func TestTheManualNamesEveryFlag(t *testing.T) {
	pages := manual(t)
	for page, commands := range map[string][]string{
		"reference/commands.md":    {"solve", "bounds", "check", "verify", "export", "list", "highs"},
		"reference/experiments.md": {"generate", "bench", "bench merge", "bench tables", "report"},
	} {
		for _, command := range commands {
			help := takt(t, append(strings.Fields(command), "--help")...)
			for _, flag := range regexp.MustCompile(`--[a-z-]+`).FindAllString(string(help), -1) {
				if !strings.Contains(pages[page]+pages["reference/commands.md"], flag) {
					t.Errorf("takt %s has %s, which %s does not name", command, flag, page)
				}
			}
		}
	}
}

func TestTheManualNamesEveryCatalogueEntry(t *testing.T) {
	var all strings.Builder
	for _, page := range manual(t) {
		all.WriteString(page)
	}
	for _, command := range []string{"list", "generate"} {
		var registries map[string][]struct{ Name string }
		if err := json.Unmarshal(takt(t, command, "--json"), &registries); err != nil || len(registries) == 0 {
			t.Fatalf("takt %s lists %v: %v", command, registries, err)
		}
		for kind, entries := range registries {
			for _, entry := range entries {
				if !strings.Contains(all.String(), "`"+entry.Name+"`") {
					t.Errorf("no page names `%s`, one of the %s", entry.Name, kind)
				}
			}
		}
	}
}
