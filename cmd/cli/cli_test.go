package cli_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/takt-solver/takt/cmd/cli"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip/highs"
	"github.com/takt-solver/takt/relax"
)

// TestMain puts takt on the PATH of every test, and beside it programs that extend it.
func TestMain(m *testing.M) {
	constant := func(name string, value int64) relax.Relaxation {
		return relax.Func{Name: name, Doc: "a constant", Compute: func(context.Context, *model.Instance, relax.Hint) (relax.Bound, error) {
			return relax.Exact(value), nil
		}}
	}
	own := formulations.TimeIndexed
	own.Name, own.Relaxed = "own", []string{"capacity"}
	testscript.Main(m, map[string]func(){
		"takt": func() { cli.Main(cli.Extras{}) },
		"takt-extended": func() {
			cli.Main(cli.Extras{Formulations: []formulations.Formulation{own}, Bounds: []relax.Relaxation{constant("one", 1)}})
		},
		"takt-plugged":  func() { cli.Main(pluggedExtras()) },
		"takt-wrong":    func() { cli.Main(cli.Extras{Bounds: []relax.Relaxation{constant("million", 1e6)}}) },
		"takt-clashing": func() { cli.Main(cli.Extras{Bounds: []relax.Relaxation{constant("ti-lp", 0)}}) },
	})
}

func TestScripts(t *testing.T) {
	library, err := highs.Find()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{
		Dir:                 "testdata/script",
		RequireExplicitExec: true,
		Setup: func(env *testscript.Env) error {
			if library.Origin != "system" { // scripts have no home, and so no cache
				env.Setenv("TAKT_HIGHS", library.Path)
			}
			// In the order A, C, B these cost 2·0 + 3·1 + 1·6 = 9, which is optimal.
			const jobs = "job,processing,due,weight\nA,3,4,2\nB,2,3,1\nC,4,6,3\n"
			return errors.Join(
				os.WriteFile(env.WorkDir+"/jobs.csv", []byte(jobs), 0o600),
				os.WriteFile(env.WorkDir+"/many.csv", []byte(manyJobs(500, 5)), 0o600))
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits},
	})
}

// exits is exec with the exit code that it must end in: "exits 2 takt solve".
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exit, exited := errors.AsType[*exec.ExitError](err)
		if !exited {
			ts.Fatalf("%v", err)
		}
		code = exit.ExitCode()
	}
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// manyJobs returns a table of jobs that keep the machines busy, so that many are late.
func manyJobs(n, machines int) string {
	random, horizon := rand.New(rand.NewPCG(1, 2)), 50*n/machines
	var table strings.Builder
	table.WriteString("job,processing,release,due,weight\n")
	for j := range n {
		length, release := 1+random.IntN(99), random.IntN(horizon*7/10)
		fmt.Fprintf(&table, "Order %d,%d,%d,%d,%d\n", 1000+j, length, release, release+length+random.IntN(horizon/6), 1+random.IntN(9))
	}
	return table.String()
}
