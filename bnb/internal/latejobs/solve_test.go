package latejobs

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/takt-solver/takt/bnb/internal/latejobs/latejobstest"
	"github.com/takt-solver/takt/bnb/internal/latejobs/selection"
	"github.com/takt-solver/takt/bnb/internal/papers/ontime"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/seeds"
	"github.com/takt-solver/takt/bnb/internal/sumcost"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

func anything(*model.Instance) error { return nil }

// asOnePart returns an attempt on all the contenders of an instance, and what
// its costs lack of the instance's. The caller must stop it.
func asOnePart(ctx context.Context, inst *model.Instance) (a *attempt, offset int64) {
	jobs, ready := selection.Contenders(problem.Compile(inst)), problem.Compile(inst).Ready
	for i := range jobs {
		jobs[i].ID = i
	}
	slices.Sort(ready)
	run := search.NewRun(ctx, selection.Instance(jobs, ready), search.Limits{Threads: 1, Memory: 1 << 30}, nil)
	return &attempt{Run: run, jobs: jobs, ready: ready, effort: 1000}, inst.AloneBound()
}

// limits starve the tree: few cells make its ticks coarse, and few label steps
// its beams narrow, so that it has to branch.
type limits struct{ cells, labelSteps int64 }

const plenty = 1 << 24

// treeProves checks the tree with no heuristic beside it.
func treeProves(t *testing.T, inst *model.Instance, optimum int64, within limits) (nodes int64) {
	t.Helper()
	a, offset := asOnePart(t.Context(), inst)
	defer a.Stop()
	if len(a.jobs) == 0 {
		return 0
	}
	root, tree := a.newTree(0)
	tree.maxCells, tree.labelSteps = within.cells, within.labelSteps
	tree.explore(root)
	_, _, err := a.Outcome()
	if got := min(a.Cutoff()+offset, model.Infinity); err != nil || got != optimum || a.Bound() != a.Cutoff() {
		t.Fatalf("%+v: got %d to %d (%v), want %d\n%s", within, a.Bound()+offset, got, err, optimum, modeltest.Describe(inst))
	}
	return a.Nodes()
}

func TestSolveMatchesEnumeration(t *testing.T) {
	for i, inst := range latejobstest.Tiny(2000, 3, anything) {
		latejobstest.Proves(t, inst, modeltest.Optimum(inst), 1+i%3/2, Solve)
	}
}

func TestTreeMatchesEnumeration(t *testing.T) {
	var nodes int64
	instances := latejobstest.Tiny(1500, 3, anything)
	for _, inst := range instances {
		optimum := modeltest.Optimum(inst)
		treeProves(t, inst, optimum, limits{plenty, plenty})
		treeProves(t, inst, optimum, limits{20, plenty})
		if nodes += treeProves(t, inst, optimum, limits{plenty, 0}); len(inst.Jobs) <= 4 {
			nodes += treeProves(t, inst, optimum, limits{4, 0})
		}
	}
	if nodes < int64(3*len(instances)/2) {
		t.Errorf("only %d nodes: the starved tree hardly branched", nodes)
	}
}

// middling returns an overloaded instance of 12 to 25 short jobs, some with deadlines or rejection.
func middling(seed uint64, machines int, extras bool) *model.Instance {
	rng := rand.New(rand.NewPCG(seed, 2))
	inst := &model.Instance{Objective: model.WeightedLateJobs, Machines: machines, Jobs: make([]model.Job, 12+rng.IntN(14))}
	if seed%3 == 0 {
		inst.Objective = model.LateJobs
	}
	span := int64(5 * len(inst.Jobs) / machines)
	spread, slack := 1+rng.Int64N(span), 3+rng.Int64N(span/2)
	for j := range inst.Jobs {
		given := model.Job{Processing: 1 + rng.Int64N(12), Release: rng.Int64N(spread), Weight: 1 + rng.Int64N(9)}
		given.Due = given.Release + given.Processing + rng.Int64N(slack)
		if extras && rng.IntN(5) == 0 {
			given.Deadline = model.Some(given.Due + rng.Int64N(span/2))
		}
		if extras && rng.IntN(4) == 0 {
			given.RejectCost = model.Some(rng.Int64N(12))
		}
		if inst.Jobs[j] = given; j > 0 && rng.IntN(10) == 0 {
			inst.Jobs[j] = inst.Jobs[rng.IntN(j)]
		}
	}
	for k := 0; extras && k < machines; k++ {
		inst.Available = append(inst.Available, rng.Int64N(4))
	}
	return inst
}

// optimumBy returns what another exact method proves.
func optimumBy(t *testing.T, method func(*search.Run) error, inst *model.Instance) int64 {
	t.Helper()
	run := latejobstest.Perform(t.Context(), t, inst, 1, method)
	if run.Bound() != run.Cutoff() {
		t.Fatalf("the reference left a gap\n%s", modeltest.Describe(inst))
	}
	return run.Cutoff()
}

func TestSolveAgreesWithTheForwardSearchOnOneMachine(t *testing.T) {
	for seed := range seeds.Count(100) {
		inst := middling(seed, 1, false)
		optimum := optimumBy(t, ontime.BranchAndBound, inst)
		latejobstest.Proves(t, inst, optimum, 1, Solve)
		treeProves(t, inst, optimum, limits{plenty, 20_000})
	}
}

func TestSolveAgreesWithTheTimeIndexedEngine(t *testing.T) {
	for seed := uint64(36); seed < 144; seed++ { // on seed 35 the tree alone takes many seconds
		inst := middling(seed, 1+int(seed/3%3), seed%2 == 0)
		if inst.AloneBound() == model.Infinity {
			continue
		}
		optimum := optimumBy(t, func(run *search.Run) error {
			return sumcost.Solve(run, sumcost.Options{Tuning: sumcost.DefaultTuning()})
		}, inst)
		latejobstest.Proves(t, inst, optimum, 1+int(seed%2), Solve)
		treeProves(t, inst, optimum, limits{plenty, 1_000_000})
	}
}

// Stretching time by a factor, and the windows by less than one old unit, keeps the optimum.
func TestSolveOnHugeTimesAndWeights(t *testing.T) {
	const stretch, worth = 1_000_000_000_000, 10_000_000_000_000_000
	rng := rand.New(rand.NewPCG(1, 3))
	for _, inst := range latejobstest.Tiny(150, 3, model.Require(model.ObjectiveIn(model.WeightedLateJobs), model.IdlingAllowed, model.WithoutRejection)) {
		optimum := modeltest.Optimum(inst)
		for j := range inst.Jobs {
			given := &inst.Jobs[j]
			given.Processing, given.Release = given.Processing*stretch+rng.Int64N(1000), given.Release*stretch+rng.Int64N(1000)
			given.Due, given.Deadline.Value = given.Due*stretch+100_000, given.Deadline.Value*stretch+100_000
			given.Weight *= worth
		}
		for k := range inst.Available {
			inst.Available[k] *= stretch
		}
		if err := inst.Validate(); err != nil {
			t.Fatal(err)
		}
		if optimum < model.Infinity {
			optimum *= worth
		}
		latejobstest.Proves(t, inst, optimum, 1, Solve)
		treeProves(t, inst, optimum, limits{1000, plenty})
	}
}

func TestSolveImprovesOnAStart(t *testing.T) {
	for _, inst := range latejobstest.Tiny(500, 3, model.WithoutDeadlines) {
		latejobstest.Proves(t, inst, modeltest.Optimum(inst), 1, func(run *search.Run) error {
			start := plan{}.Schedule(problem.Compile(inst))
			for i := 0; i < len(start.Tasks) && !inst.NoIdle; i++ {
				start.Tasks[i].Start, start.Tasks[i].End = start.Tasks[i].Start+3, start.Tasks[i].End+3
			}
			start.Tasks = slices.DeleteFunc(start.Tasks, func(task model.Task) bool {
				reject := inst.Jobs[task.Job].RejectCost.Set && !inst.NoIdle
				if reject {
					start.Rejected = append(start.Rejected, task.Job)
				}
				return reject
			})
			run.Offer(start)
			return Solve(run)
		})
	}
}

func TestMethodsGiveAScheduleWhenAlreadyCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	inst := uniformFamily(rand.New(rand.NewPCG(1, 4)), 10_000, 1)[0]
	for name, method := range map[string]func(*search.Run) error{"Solve": Solve, "Heuristic": ontime.Heuristic, "BranchAndBound": ontime.BranchAndBound} {
		if latejobstest.Perform(ctx, t, inst, 2, method).Best() == nil {
			t.Errorf("%s gave no schedule", name)
		}
	}
}
