package bnb_test

import (
	"context"
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/certificate"
)

func ExampleCertify() {
	ctx := context.Background()
	inst := &model.Instance{
		Objective: model.WeightedCompletion,
		Jobs:      []model.Job{{Processing: 1, Weight: 3}, {Processing: 2, Weight: 2}, {Processing: 3, Weight: 1}},
	}
	result, err := bnb.Solve(ctx, inst, bnb.Settings{})
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return
	}
	proof, err := bnb.Certify(ctx, inst, result, bnb.Settings{})
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return
	}
	verdict, err := certificate.Verify(ctx, inst, proof, 0)
	fmt.Println(verdict.LowerBound, verdict.Objective.Value, err)
	// Output: 15 15 <nil>
}

// inMillions returns an instance on two machines whose times are up to a million each, with no common divisor.
func inMillions(objective model.Objective, jobs int) *model.Instance {
	const longest = 1_000_000
	r, inst := rand.New(rand.NewPCG(3, 4)), &model.Instance{Objective: objective, Machines: 2}
	for range jobs {
		inst.Jobs = append(inst.Jobs, model.Job{
			Processing: 1 + r.Int64N(longest), Release: r.Int64N(longest), Due: r.Int64N(int64(jobs) * longest / 4),
			Weight: 1 + r.Int64N(5), EarlinessWeight: 1 + r.Int64N(5),
		})
	}
	return inst
}

func certified(ctx context.Context, t *testing.T, inst *model.Instance, result bnb.Result, memory int64) int64 {
	t.Helper()
	proof, err := bnb.Certify(ctx, inst, result, bnb.Settings{MemoryLimit: memory})
	if err != nil {
		t.Fatal(err)
	}
	verdict, err := certificate.Verify(t.Context(), inst, proof, memory)
	if err != nil {
		t.Fatal(err)
	}
	return verdict.LowerBound
}

func TestCertifyProvesAFewJobsOfAnyLength(t *testing.T) {
	for objective, jobs := range map[model.Objective]int{model.WeightedTardiness: 8, model.EarlinessTardiness: 6, model.ParallelMakespan: 7} {
		inst := inMillions(objective, jobs)
		result, err := bnb.Solve(t.Context(), inst, bnb.Settings{Threads: 1})
		if err != nil {
			t.Fatal(err)
		}
		if bound := certified(t.Context(), t, inst, result, 1<<28); bound != result.Objective {
			t.Errorf("%s: certified %d of %d", objective, bound, result.Objective)
		}
		if objective == model.WeightedTardiness {
			result.Schedule, result.LowerBound = nil, result.LowerBound+1
			if _, err := bnb.Certify(t.Context(), inst, result, bnb.Settings{}); err == nil || !strings.Contains(err.Error(), "is false") {
				t.Errorf("a false bound gives the error %v", err)
			}
		}
	}
}

func TestCertifyFallsBackOnWhatItsLimitsAllow(t *testing.T) {
	inst := inMillions(model.WeightedCompletion, 30)
	result, err := bnb.Solve(t.Context(), inst, bnb.Settings{Threads: 1, Gap: 0.02})
	if err != nil {
		t.Fatal(err)
	}
	if bound := certified(t.Context(), t, inst, result, 1<<20); bound < result.LowerBound/100*97 {
		t.Errorf("with no room for a network it certified %d of %d", bound, result.LowerBound)
	}
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if bound := certified(ended, t, inst, result, 0); bound != inst.AloneBound() {
		t.Errorf("with no time it certified %d, not %d", bound, inst.AloneBound())
	}
}
