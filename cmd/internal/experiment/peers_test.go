//go:build system

package experiment

import (
	"bytes"
	"cmp"
	"encoding/json"
	"flag"
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

var peerInstances = flag.Int("peer-instances", 60, "how many tiny instances each peer's adapter solves")

// tinyInstance takes turns with the basic problem, the flow shop, each feature and all of them.
func tinyInstance(seed uint64) *model.Instance {
	const all = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources | model.PinnedStarts
	features := []model.Features{
		0, 0, model.UnlikeMachines, model.Setups, model.Calendars, model.Precedence, model.Resources, model.PinnedStarts,
		model.Setups | model.Resources, all &^ model.Setups, all &^ model.Calendars, all &^ model.UnlikeMachines, all,
	}
	shape := modeltest.Shape{Features: features[seed%uint64(len(features))], Plain: seed%2 == 0, MaxJobs: 5}
	shape.Objectives = model.Objectives()
	if shape.Features != 0 {
		shape.Objectives = append(shape.Objectives[:len(shape.Objectives)-1], model.ParallelMakespan, model.MaxLateness, model.SetupTime)
	}
	return modeltest.Random(seed, shape)
}

func TestThePeersAgreeWithEnumeration(t *testing.T) {
	for adapter, leastAnswered := range map[string]float64{"cpsat.py cumulative": 1, "cpsat.py machines": 0.15, "jobshop.py": 0.15} {
		t.Run(adapter, func(t *testing.T) {
			peer := Entrant{Name: adapter, Command: append([]string{cmp.Or(os.Getenv("PYTHON"), "python3")}, strings.Fields(adapter)...)}
			var runs []run
			var requests bytes.Buffer
			for seed := range uint64(*peerInstances) {
				trial := &Trial{Instance: tinyInstance(seed)}
				r := newRequest(trial, peer, Settings{TimeLimit: 60, MemoryLimit: 1 << 30, Threads: 1})
				data, err := r.encode()
				if err != nil {
					t.Fatal(err)
				}
				requests.Write(data)
				runs = append(runs, run{trial: trial, entrant: peer})
			}
			cmd := exec.CommandContext(t.Context(), peer.Command[0], peer.Command[1:]...)
			cmd.Dir, cmd.Stdin, cmd.Stderr = "../../../benchmarks/peers", &requests, os.Stderr
			out, err := cmd.Output()
			if err != nil {
				t.Fatalf("after %d replies: %v", bytes.Count(out, []byte("\n")), err)
			}
			replies, answered := json.NewDecoder(bytes.NewReader(out)), 0
			for seed, r := range runs {
				result := outcome{answered: true}
				if err := replies.Decode(&result.reply); err != nil {
					t.Fatal(err)
				}
				got := r.record(result, nil, nil)
				if got.Status == Skipped {
					continue
				}
				answered++
				want := Record{Status: Infeasible}
				if optimum := modeltest.Optimum(r.trial.Instance); optimum < model.Infinity {
					want = Record{Status: Optimal, Objective: r.trial.cost(optimum), LowerBound: r.trial.cost(optimum)}
				}
				if got.Status != want.Status || got.Objective != want.Objective || got.LowerBound != want.LowerBound {
					t.Errorf("seed %d: got %s %s %s, want %s %s\n%s", seed, got.Status, got.Objective, got.Reason, want.Status, want.Objective, modeltest.Describe(r.trial.Instance))
				}
			}
			if t.Logf("it answered %d of %d", answered, len(runs)); float64(answered) < leastAnswered*float64(len(runs)) {
				t.Error("that is too few")
			}
		})
	}
}
