package latejobs

import (
	"slices"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/latejobs/latejobstest"
	"github.com/takt-solver/takt/bnb/internal/latejobs/selection"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

func TestEnergyBoundsAreValidAndOftenTight(t *testing.T) {
	var optima, fractional, whole int64
	for _, inst := range latejobstest.Tiny(3000, 3, anything) {
		optimum := modeltest.Optimum(inst)
		a, offset := asOnePart(t.Context(), inst)
		e := newEnergy(a.jobs, a.ready)
		relaxed := e.relax(latejobstest.Never).bound
		a.selectByKnapsack(e)
		a.Stop()
		if _, _, err := a.Outcome(); err != nil {
			t.Fatal(err)
		}
		if optimum == model.Infinity {
			continue
		}
		if relaxed > a.Bound() || a.Bound() > optimum-offset {
			t.Fatalf("fractional %d, whole %d, optimum %d\n%s", relaxed, a.Bound(), optimum-offset, modeltest.Describe(inst))
		}
		if len(a.ready) == 1 && len(a.jobs) > 0 && !inst.HasDeadlines() && a.Bound() != a.Cutoff() {
			t.Fatalf("branch-and-check left a gap on one machine\n%s", modeltest.Describe(inst))
		}
		optima, fractional, whole = optima+optimum-offset, fractional+relaxed, whole+a.Bound()
	}
	if 2*fractional < optima || 4*whole < 3*optima {
		t.Errorf("the bounds add up to %d and %d of %d", fractional, whole, optima)
	}
}

func TestFractionalLossTakesTheCheapestWorkOfTheOverfullInterval(t *testing.T) {
	// Jobs 2 and 3 need 8 of the 6 units from 10 to 16, and job 3 gives up 2 of
	// its 4 units at 6/4 each. Job 1 is cheaper, but not in that interval.
	jobs := selection.Contenders(problem.Compile(latejobstest.Table([]int64{0, 10, 10}, []int64{9, 4, 4}, []int64{16, 16, 16}, []int64{1, 8, 6})))
	if got := newEnergy(jobs, []int64{0}).relax(latejobstest.Never); got.bound != 3 || !slices.Equal(got.dropped, []bool{false, false, true}) {
		t.Errorf("got %+v", got)
	}
}

func TestSequenceFindsAnOrderOrALeastConflict(t *testing.T) {
	unlimited := func(int) bool { return true }
	fits := func(jobs []job) bool { return modeltest.Optimum(selection.Instance(jobs, []int64{0})) == 0 }
	var orders, conflicts int
	for _, inst := range latejobstest.Tiny(1500, 1, model.WithoutDeadlines) {
		jobs := selection.Contenders(problem.Compile(inst))
		order, conflict := sequence(jobs, unlimited)
		if conflict == nil {
			cost, err := model.Check(inst, plan{selection.IDs(order)}.Schedule(problem.Compile(inst)))
			if orders++; err != nil || cost != inst.AloneBound() {
				t.Fatalf("order %v costs %d (%v)\n%s", selection.IDs(order), cost, err, modeltest.Describe(inst))
			}
			continue
		}
		conflicts++
		least := leastConflict(conflict, unlimited)
		if fits(conflict) || fits(least) || !fits(least[1:]) {
			t.Fatalf("conflict %v, least %v\n%s", selection.IDs(conflict), selection.IDs(least), modeltest.Describe(inst))
		}
	}
	if orders < 100 || conflicts < 100 {
		t.Errorf("only %d orders and %d conflicts", orders, conflicts)
	}
}
