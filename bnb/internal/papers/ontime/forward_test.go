package ontime

import (
	"slices"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/latejobs/latejobstest"
	"github.com/takt-solver/takt/bnb/internal/latejobs/selection"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	bounds "github.com/takt-solver/takt/relax/latejobs"
)

var allRules = rules{outranking: true, idleTime: true, interchange: true}

// bareSearch branches with no reduction or heuristic that could hide a lost optimum.
func bareSearch(rules rules, pruned map[string]int64) func(*search.Run) error {
	return func(run *search.Run) error {
		jobs := selection.Contenders(run.Problem)
		space := &forwardSpace{run: run, rules: rules, relaxation: bounds.LP, jobs: jobs, allLate: run.Instance.AloneBound() + selection.Weight(jobs), pruned: pruned}
		run.Memory = 0 // nor a weighted endgame
		search.Explore(run, search.Node[*prefix]{}, search.Options{}, space)
		return nil
	}
}

func TestRulesKeepTheOptimumAloneAndTogether(t *testing.T) {
	pruned := map[string]int64{}
	for i, inst := range latejobstest.Tiny(2500, 1, model.WithoutDeadlines) {
		optimum := modeltest.Optimum(inst)
		for _, rules := range []rules{{}, {outranking: true}, {idleTime: true}, {interchange: true}, allRules} {
			latejobstest.Proves(t, inst, optimum, 1, bareSearch(rules, pruned))
		}
		latejobstest.Proves(t, inst, optimum, 1+i%2, BranchAndBound)
	}
	for _, rule := range []string{"outranking", "idle-time", "interchange"} {
		if pruned[rule] < 100 {
			t.Errorf("%s pruned only %d nodes", rule, pruned[rule])
		}
	}
}

func TestReductionsKeepTheOptimum(t *testing.T) {
	var early, late int
	for _, inst := range latejobstest.Tiny(2500, 1, model.WithoutDeadlines) {
		jobs := selection.Contenders(problem.Compile(inst))
		first, rest := reduce(jobs, latejobstest.Never)
		got := inst.AloneBound() + selection.Weight(jobs) - selection.Weight(first) - selection.Weight(rest) + modeltest.Optimum(selection.Instance(rest, []int64{0}))
		if want := modeltest.Optimum(inst); got != want {
			t.Fatalf("reduced optimum %d, want %d\n%s", got, want, modeltest.Describe(inst))
		}
		early, late = early+len(first), late+len(jobs)-len(first)-len(rest)
	}
	if early < 100 || late < 100 {
		t.Errorf("the reductions made only %d jobs early and %d late", early, late)
	}
}

func TestCounterexamplesToThePrintedRules(t *testing.T) {
	for name, example := range map[string]struct {
		inst    *model.Instance
		optimum int64
	}{
		"reduction 3 must compare earliest ends":  {latejobstest.Table([]int64{1, 0, 1}, []int64{2, 2, 1}, []int64{3, 2, 3}, nil), 1},
		"reduction 2 needs reduction 1 first":     {latejobstest.Table([]int64{1, 0}, []int64{1, 1}, []int64{1, 0}, nil), 2},
		"identical jobs must not force another":   {latejobstest.Table(nil, []int64{1, 1}, []int64{1, 1}, nil), 1},
		"one of two tied orders must be retained": {latejobstest.Table(nil, []int64{1, 1}, []int64{2, 2}, nil), 0},
	} {
		t.Run(name, func(t *testing.T) {
			latejobstest.Proves(t, example.inst, example.optimum, 1, BranchAndBound)
			latejobstest.Proves(t, example.inst, example.optimum, 1, bareSearch(allRules, map[string]int64{}))
		})
	}
}

// The endgame would settle the two counterexamples on ties before any rule is asked.
func TestTiesAreBrokenOneWay(t *testing.T) {
	twins := selection.Contenders(problem.Compile(latejobstest.Table(nil, []int64{1, 1}, []int64{2, 2}, nil)))
	a, b := &twins[0], &twins[1]
	if !a.Outranks(b) || b.Outranks(a) {
		t.Error("exactly the first of two identical jobs must outrank the other")
	}
	pair := func(x, y *job) *prefix { return &prefix{before: &prefix{job: x, end: 1}, job: y, end: 2} }
	if betterSwapped(pair(a, b)) || !betterSwapped(pair(b, a)) {
		t.Error("exactly the order by index must survive a tied interchange")
	}
}

func TestHeuristicOnExample41(t *testing.T) {
	inst := latejobstest.Table([]int64{4, 8, 2, 3, 6, 1}, []int64{3, 5, 3, 7, 4, 3}, []int64{10, 13, 9, 12, 16, 7}, nil)
	if got, want := selection.IDs(heuristicH(selection.Contenders(problem.Compile(inst)), latejobstest.Never)), []int{5, 2, 0, 4}; !slices.Equal(got, want) {
		t.Errorf("on time: %v, want %v", got, want)
	}
}

func TestHeuristicDropsTwoLightJobsForAHeavyOne(t *testing.T) {
	inst := latejobstest.Table(nil, []int64{2, 2, 4}, []int64{2, 4, 5}, []int64{1, 1, 5})
	if got := selection.IDs(heuristicH(selection.Contenders(problem.Compile(inst)), latejobstest.Never)); !slices.Equal(got, []int{2}) {
		t.Errorf("on time: %v, want only the heavy job", got)
	}
}

func TestHeuristicKeepsItsJobsOnTime(t *testing.T) {
	for _, inst := range latejobstest.Tiny(5000, 1, model.WithoutDeadlines) {
		var free int64
		for _, j := range heuristicH(selection.Contenders(problem.Compile(inst)), latejobstest.Never) {
			if free = j.EndFrom(free); free > j.Due {
				t.Fatalf("job %d is late\n%s", j.ID, modeltest.Describe(inst))
			}
		}
	}
}

func TestExample43(t *testing.T) {
	inst := latejobstest.Table([]int64{4, 8, 9, 2, 8, 10, 5, 5, 3}, []int64{3, 4, 2, 10, 8, 8, 5, 3, 10},
		[]int64{24, 22, 20, 35, 22, 29, 22, 22, 34}, []int64{10, 4, 7, 7, 3, 7, 9, 6, 7})
	latejobstest.Proves(t, inst, 4+3+7, 1, BranchAndBound)
	inst.Objective = model.LateJobs
	latejobstest.Proves(t, inst, 3, 1, BranchAndBound)
}

func TestEndgamesAreExact(t *testing.T) {
	for _, inst := range latejobstest.Tiny(1000, 1, model.Require(model.WithoutDeadlines, model.WithoutReleases)) {
		jobs := selection.Contenders(problem.Compile(inst))
		onTime, solved := endgame(jobs, inst.FirstReady(), 1<<20, latejobstest.Never)
		cost, err := model.Check(inst, selection.Plan{selection.IDs(onTime)}.Schedule(problem.Compile(inst)))
		if want := modeltest.Optimum(inst); !solved || err != nil || cost != want {
			t.Fatalf("cost %d (%v), want %d\n%s", cost, err, want, modeltest.Describe(inst))
		}
	}
}
