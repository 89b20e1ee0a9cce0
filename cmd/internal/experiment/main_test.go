package experiment_test

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/takt-solver/takt/cmd/cli"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip/highs"
	"github.com/takt-solver/takt/relax"
)

// TestMain puts the commands takt and peer on the path.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){
		"takt": func() { cli.Main(cli.Extras{Bounds: faultyBounds()}) },
		"peer": peer,
	})
}

func TestScripts(t *testing.T) {
	library, err := highs.Find()
	if err != nil {
		t.Fatal(err)
	}
	testscript.Run(t, testscript.Params{Dir: "testdata/scripts", Setup: func(env *testscript.Env) error {
		env.Setenv("TAKT_HIGHS", library.Path) // scripts have no home, and so no cache
		env.Setenv("BENCH_SBATCH", must(filepath.Abs("../../../benchmarks/bench.sbatch")))
		return nil
	}})
}

func faultyBounds() []relax.Relaxation {
	faulty := func(name string, compute func() relax.Bound) relax.Relaxation {
		return relax.Func{Name: name, Compute: func(context.Context, *model.Instance, relax.Hint) (relax.Bound, error) { return compute(), nil }}
	}
	return []relax.Relaxation{
		faulty("too-high", func() relax.Bound { return relax.Exact(1000) }),
		faulty("panics", func() relax.Bound { panic("first draft") }),
		faulty("sleeps", func() relax.Bound { time.Sleep(time.Hour); return relax.Exact(0) }),
	}
}

// peer runs the jobs in their given order on one machine, and then misbehaves as its argument says.
func peer() {
	var request struct{ Jobs []struct{ Processing int64 } }
	if err := json.NewDecoder(os.Stdin).Decode(&request); err != nil {
		panic(err)
	}
	var tasks []map[string]int64
	var now int64
	for j, job := range request.Jobs {
		tasks = append(tasks, map[string]int64{"job": int64(j), "start": now, "end": now + job.Processing})
		now += job.Processing
	}
	reply := map[string]any{"status": "feasible", "schedule": map[string]any{"tasks": tasks}}
	switch os.Args[1] {
	case "crash":
		panic("lost its way")
	case "hog":
		hoard := make([]byte, 400<<20)
		for i := 0; i < len(hoard); i += 4096 {
			hoard[i] = 1
		}
		time.Sleep(time.Hour)
		fmt.Println(hoard[0])
	case "overlap":
		tasks[1]["start"]--
		tasks[1]["end"]--
	case "misprice":
		reply["objective"] = 1
	case "boast":
		reply["status"] = "optimal"
	case "claim":
		reply["handles"] = os.Args[2:]
	case "despair":
		reply = map[string]any{"status": "infeasible"}
	case "gate": // holds back instances of five jobs while a file exists, and says so
		for _, err := os.Stat(os.Args[2]); err == nil && len(tasks) == 5; _, err = os.Stat(os.Args[2]) {
			_ = os.WriteFile(os.Args[2]+".reached", nil, 0o666)
			time.Sleep(10 * time.Millisecond)
		}
	}
	fmt.Println("chatter before the answer")
	_ = json.NewEncoder(os.Stdout).Encode(reply)
}
