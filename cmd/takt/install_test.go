//go:build system && !windows

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model/mip/highs"
)

// A place is a folder and an environment in which to run commands.
type place struct {
	t      *testing.T
	folder string
	env    []string
}

func (p place) with(variables ...string) place {
	return place{p.t, p.folder, slices.Concat(p.env, variables)}
}

func (p place) try(words ...string) (string, error) {
	cmd := exec.CommandContext(p.t.Context(), words[0], words[1:]...)
	cmd.Dir, cmd.Env = p.folder, p.env
	out, err := cmd.CombinedOutput()
	return strings.TrimSpace(string(out)), err
}

// want runs a command that must succeed and say the given text.
func (p place) want(text string, words ...string) string {
	p.t.Helper()
	out, err := p.try(words...)
	if err != nil || !strings.Contains(out, text) {
		p.t.Fatalf("%s: %v, want %q in\n%s", words, err, text, out)
	}
	return out
}

func (p place) run(words ...string) string {
	p.t.Helper()
	return p.want("", words...)
}

// checkInstalled runs the main job from an empty folder and home, without HiGHS and then with it.
func checkInstalled(t *testing.T, takt, orders string) {
	library, err := highs.Find()
	if err != nil {
		t.Fatal(err)
	}
	user := place{t, t.TempDir(), []string{"HOME=" + t.TempDir()}}
	bare := user
	if _, err := user.try(takt, "highs"); err == nil { // the system has one
		bare = user.with("TAKT_HIGHS=missing")
	}
	bare.want("Proven best: weighted tardiness 32.5", takt, "solve", orders, "-o", "plan.xlsx", "-o", "plan.png")
	bare.want("is feasible", takt, "check", orders, "plan.xlsx")
	bare.want("takt highs install", takt, "bounds", orders)
	if out, err := bare.try(takt, "solve", orders, "--method", "mip"); err == nil || !strings.Contains(out, "takt highs install") {
		t.Errorf("mip without HiGHS: %v\n%s", err, out)
	}
	if library.Origin != "system" {
		user = user.with("TAKT_HIGHS=" + library.Path)
	}
	user.want("Proven best: weighted tardiness 32.5", takt, "solve", orders, "--method", "mip")
	user.want("converged", takt, "bounds", orders, "--only", "ti-lp", "-o", "bounds.png")
	if left := strings.Fields(user.run("ls", "-A")); !slices.Equal(left, []string{"bounds.png", "plan.png", "plan.xlsx"}) {
		t.Errorf("the working folder holds %s", left)
	}
}

func TestTheArchiveInstalls(t *testing.T) {
	folder, platform := t.TempDir(), runtime.GOOS+"-"+runtime.GOARCH
	place{t, "../..", os.Environ()}.run("make", "dist-"+platform, "DIST="+folder, "VERSION=test")
	name := "takt-test-" + platform
	here := place{t, folder, os.Environ()}
	here.run("tar", "-xzf", name+".tar.gz")
	here.want("The Go Authors", "cat", name+"/LICENSE", name+"/docs/reference/commands.md", name+"/THIRD-PARTY-LICENSES")
	here.want("takt test (", filepath.Join(folder, name, "takt"), "version")
	checkInstalled(t, filepath.Join(folder, name, "takt"), filepath.Join(folder, name, "testdata", "orders.csv"))
	checkLinks(t, filepath.Join(folder, name))
}

// localLink matches a Markdown link to a file, up to any anchor.
var localLink = regexp.MustCompile(`\]\(([^)#:]+)[)#]`)

// checkLinks fails unless the manual in a folder links only to files that are there.
func checkLinks(t *testing.T, folder string) {
	t.Helper()
	links := 0
	for page := range strings.FieldsSeq(place{t, folder, os.Environ()}.run("find", ".", "-name", "*.md")) {
		text, err := os.ReadFile(filepath.Join(folder, page))
		if err != nil {
			t.Fatal(err)
		}
		for _, match := range localLink.FindAllStringSubmatch(string(text), -1) {
			links++
			if _, err := os.Stat(filepath.Join(folder, filepath.Dir(page), match[1])); err != nil {
				t.Errorf("%s links to %s, which CITED in the Makefile should list", page, match[1])
			}
		}
	}
	if links == 0 {
		t.Error("the manual has no links")
	}
}

const program = `package main

import (
	"context"
	"fmt"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/model"
)

func main() {
	inst := &model.Instance{Objective: model.Completion, Jobs: []model.Job{{Processing: 3}, {Processing: 1}}}
	result, err := bnb.Solve(context.Background(), inst, bnb.Settings{})
	fmt.Println(result.Status, result.Objective, err)
}
`

// The module comes from a git repository made of the working tree, and its
// dependencies from this machine's module cache.
func TestTheModuleInstallsFromGit(t *testing.T) {
	checkout, repository := place{t, "../..", os.Environ()}, t.TempDir()
	checkout.run("sh", "-c", `git ls-files -z --cached --others --exclude-standard | tar --null -T - -cf - | tar -xf - -C "$0"`, repository)
	checkout.run("go", "mod", "graph") // fetches the go.mod files that a dependent module reads and a build does not
	home, path := t.TempDir(), strings.TrimSuffix(module, "/")
	env := []string{
		"HOME=" + home, "GOPATH=" + home, "PATH=" + checkout.run("go", "env", "GOROOT") + "/bin:" + os.Getenv("PATH"),
		"GOCACHE=" + checkout.run("go", "env", "GOCACHE"), "CGO_ENABLED=0", "GOFLAGS=-trimpath -modcacherw", "GOTOOLCHAIN=local",
		"GOPROXY=file://" + checkout.run("go", "env", "GOMODCACHE") + "/cache/download", "GOSUMDB=off", "GOPRIVATE=" + path,
		"GIT_ALLOW_PROTOCOL=file",
	}
	origin := place{t, repository, env}
	origin.run("git", "config", "--global", "url.file://"+repository+".insteadOf", "https://"+path)
	origin.run("sh", "-c", "git init -q && git add . && git -c user.name=test -c user.email=test@example.com commit -qm test && git tag v0.1.0")

	user := place{t, t.TempDir(), env}
	goTool := checkout.run("go", "env", "GOROOT") + "/bin/go"
	user.run(goTool, "install", module+"cmd/takt@v0.1.0")
	takt := filepath.Join(home, "bin", "takt")
	user.want("takt v0.1.0 (", takt, "version")
	checkInstalled(t, takt, filepath.Join(repository, "testdata", "orders.csv"))

	if err := os.WriteFile(filepath.Join(user.folder, "main.go"), []byte(program), 0o600); err != nil {
		t.Fatal(err)
	}
	user.run(goTool, "mod", "init", "example.com/user")
	user.run(goTool, "get", module+"bnb@v0.1.0")
	user.want("optimal 5 <nil>", goTool, "run", ".")
}
