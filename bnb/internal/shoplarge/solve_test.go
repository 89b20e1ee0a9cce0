package shoplarge

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/generate"
)

func draw(t *testing.T, name string) *model.Instance {
	t.Helper()
	families := generate.Families()
	family := families[slices.IndexFunc(families, func(f generate.Family) bool { return f.Name == name })]
	all, err := family.Instances(generate.Settings{Jobs: 40, Replicates: 1})
	if err != nil {
		t.Fatal(err)
	}
	return all[len(all)-1]
}

// The run fails on a schedule that the checker refuses, and on one that beats the bound.
func TestBoundsAndImprovesShops(t *testing.T) {
	pool := draw(t, "resources")
	pool.Resources = []model.Resource{{Capacity: 1, Changes: []model.CapacityChange{{From: 100, Capacity: 3}, {From: 500, Capacity: 2}}}}
	for j := range pool.Jobs {
		pool.Jobs[j].Needs = []model.Need{{Amount: 1}}
	}
	for _, c := range []struct {
		inst *model.Instance
		gap  float64
	}{{pool, 0.1}, {draw(t, "routings"), 0.5}, {draw(t, "tools"), 0.8}, {draw(t, "linked-plant"), 0.95}} {
		run := search.NewRun(context.Background(), c.inst, search.Limits{Threads: 2, Memory: 1 << 30}, nil)
		s, alone := newSolver(run), run.Bound()
		s.firstBound()
		s.search(2e6, 2e6, time.Time{})
		run.Stop()
		if _, _, err := run.Outcome(); err != nil {
			t.Fatalf("%s: %v", c.inst.Name, err)
		}
		if s.relaxation.IsPool() != (c.inst == pool) || run.Bound() <= alone || float64(run.Bound()) < (1-c.gap)*float64(run.Cutoff()) {
			t.Errorf("%s: the bound went from %d to %d, with a schedule at %d", c.inst.Name, alone, run.Bound(), run.Cutoff())
		}
	}
}
