package onemachine

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/relaxtest"
)

var (
	all       = []relax.Relaxation{Linear, Exponential, FisherTree, StateSpace, StateSpaceUnit, StateSpaceStep, StateSpacePlain, ModifiersUnit, ModifiersStep}
	pureShape = modeltest.Shape{
		Objectives:  []model.Objective{model.WeightedTardiness, model.WeightedTardiness, model.Tardiness, model.WeightedCompletion},
		MaxMachines: 1, NoReleases: true,
	}
)

func tardy(lengths, weights, dues []int64) *model.Instance {
	inst := &model.Instance{Objective: model.WeightedTardiness}
	for j := range lengths {
		inst.Jobs = append(inst.Jobs, model.Job{Processing: lengths[j], Weight: weights[j], Due: dues[j]})
	}
	return inst
}

// drawn returns an instance with due dates in the first half of the work.
func drawn(seed uint64, n int, longest int64) *model.Instance {
	rng := rand.New(rand.NewPCG(seed, 1))
	inst := &model.Instance{Objective: model.WeightedTardiness}
	for range n {
		inst.Jobs = append(inst.Jobs, model.Job{Processing: 1 + rng.Int64N(longest), Weight: 1 + rng.Int64N(10), Due: rng.Int64N(int64(n) * longest / 4)})
	}
	return inst
}

func compute(t testing.TB, r relax.Relaxation, inst *model.Instance, hint relax.Hint) relax.Bound {
	t.Helper()
	bound, err := r.Bound(t.Context(), inst, hint)
	if err != nil {
		t.Fatal(err)
	}
	return bound
}

func inOrder(sequence ...int) relax.Hint {
	s := &model.Schedule{}
	for position, j := range sequence {
		s.Tasks = append(s.Tasks, model.Task{Job: j, End: int64(position)})
	}
	return relax.Hint{Incumbent: s}
}

func TestBoundsConform(t *testing.T) {
	for _, r := range all {
		t.Run(r.Info().Name, func(t *testing.T) {
			for _, shape := range []modeltest.Shape{{MaxMachines: 1}, pureShape} {
				if err := relaxtest.Check(t.Context(), r, relaxtest.Settings{Count: 400, Shape: shape}); err != nil {
					t.Fatal(err)
				}
			}
		})
	}
}

func TestBoundsAreStrong(t *testing.T) {
	shares := map[string]float64{"linear": 0.6, "exponential": 0.6, "fisher-tree": 0.97,
		"state-space-plain": 0.5, "modifiers-unit": 0.75, "modifiers-step": 0.85}
	for _, r := range all {
		var reached, optima float64
		for seed := range uint64(8) {
			inst := drawn(seed, 11, 10)
			reached += compute(t, r, inst, relax.Hint{}).Value
			optima += float64(modeltest.Optimum(inst))
		}
		want, listed := shares[r.Info().Name]
		if !listed {
			want = 0.995
		}
		if reached < want*optima {
			t.Errorf("%s reaches %.3f of the optima, want %.3f", r.Info().Name, reached/optima, want)
		}
	}
}

// constrainedOptimum is the least cost of a sequence that respects the graph.
func constrainedOptimum(inst *model.Instance, g *tardiness.Graph) int64 {
	best := slices.Repeat([]int64{model.Infinity}, 1<<len(inst.Jobs))
	best[0] = 0
	for set := range best {
		now := inst.FirstReady()
		for j := range inst.Jobs {
			now += int64(set>>j&1) * inst.Jobs[j].Processing
		}
		for j := range inst.Jobs {
			free := set>>j&1 == 0
			for i := range g.Predecessors(j) {
				free = free && set>>i&1 == 1
			}
			if free {
				best[set|1<<j] = min(best[set|1<<j], best[set]+inst.Cost(j, now+inst.Jobs[j].Processing))
			}
		}
	}
	return best[len(best)-1]
}

func TestEmmonsKeepsAnOptimum(t *testing.T) {
	instances := []*model.Instance{
		tardy([]int64{2, 1, 1}, []int64{4, 3, 3}, []int64{2, 2, 2}), // rule (b) as printed gives 9 for 8
		tardy([]int64{2, 1, 1}, []int64{4, 1, 4}, []int64{0, 0, 2}), // rule (c) as printed gives 17 for 16
		tardy([]int64{1, 1}, []int64{1, 1}, []int64{0, 0}),          // the printed rules order these both ways
	}
	for seed := range uint64(12_000) {
		inst := modeltest.Random(seed, pureShape)
		if tardiness.Pure(inst) == nil && !slices.ContainsFunc(inst.Jobs, func(job model.Job) bool { return job.Processing == 0 }) {
			instances = append(instances, inst)
		}
	}
	arcs := 0
	for _, inst := range instances {
		g := tardiness.Emmons(t.Context(), inst)
		if got, want := constrainedOptimum(inst, g), modeltest.Optimum(inst); got != want {
			t.Fatalf("the graph allows %d, the optimum is %d\n%s", got, want, modeltest.Describe(inst))
		}
		if sequence := tardiness.InitialSequence(t.Context(), inst, g); !slices.Equal(slices.Sorted(slices.Values(sequence)), container.Identity(len(inst.Jobs))) {
			t.Fatalf("%v is no permutation\n%s", sequence, modeltest.Describe(inst))
		}
		for j := range inst.Jobs {
			arcs += len(slices.Collect(g.Successors(j)))
		}
	}
	if arcs < 3*len(instances) {
		t.Errorf("only %d arcs in %d graphs", arcs, len(instances))
	}
}

func TestGraphIsClosedAndWindowsMatch(t *testing.T) {
	inst := drawn(1, 150, 100)
	inst.Available = []int64{7}
	g := tardiness.Emmons(t.Context(), inst)
	for j := range inst.Jobs {
		first, last := 7+inst.Jobs[j].Processing, 7+inst.Work()
		for k := range g.Successors(j) {
			last -= inst.Jobs[k].Processing
		}
		for i := range g.Predecessors(j) {
			first += inst.Jobs[i].Processing
			for k := range g.Successors(j) {
				if !g.Precedes(i, j) || !g.Precedes(i, k) || i == k {
					t.Fatalf("%d, %d, %d are not in a closed order", i, j, k)
				}
			}
		}
		if gotFirst, gotLast := g.Ends(j); gotFirst != first || gotLast != last {
			t.Fatalf("job %d ends in [%d, %d], want [%d, %d]", j, gotFirst, gotLast, first, last)
		}
	}
}

func TestReductionsWhereThePrintedFormsFail(t *testing.T) {
	if got := compute(t, Linear, tardy([]int64{1, 1}, []int64{2, 1}, []int64{0, 0}), inOrder(1, 0)); got.Safe != 3 {
		t.Errorf("Algorithm LP gives %d, want 3; without the running minimum it gives 5, above the optimum 4", got.Safe)
	}
	if got := compute(t, Linear, tardy([]int64{5}, []int64{3}, []int64{0}), relax.Hint{}); got.Safe != 15 {
		t.Errorf("one job of cost 15 is bounded by %d", got.Safe)
	}
	for _, c := range []struct {
		inst     *model.Instance
		sequence []int
		alpha    float64
	}{
		{tardy([]int64{355, 355}, []int64{1, 1}, []int64{0, 0}), []int{0, 1}, 1},
		{tardy([]int64{700, 500, 700}, []int64{1, 4, 4}, []int64{100, 100, 100}), []int{2, 0, 1}, 0.382},
	} {
		problem := relaxed{tardiness.Relax(c.inst)}
		if lp := problem.exponentialLP(c.sequence, problem.Work, c.alpha); !(lp.value > 0 && lp.value <= float64(modeltest.Optimum(c.inst))) {
			t.Errorf("the exponential bound is %v at α = %v", lp.value, c.alpha)
		}
	}
}

func TestFisherWhereThePrintedRecursionFails(t *testing.T) {
	for _, c := range []struct {
		inst   *model.Instance
		arcs   [][2]int
		prices []float64
	}{
		{tardy([]int64{2, 1}, []int64{1, 1}, []int64{0, 2}), [][2]int{{0, 1}}, []float64{0, 0, 0}},
		{tardy([]int64{2, 1, 1}, []int64{2, 1, 2}, []int64{0, 0, 0}), [][2]int{{2, 0}, {2, 1}}, []float64{1, 3, 2, 1}},
	} {
		problem := relaxed{tardiness.Relax(c.inst)}
		ended, cancel := context.WithCancel(t.Context())
		cancel()
		g := problem.Graph(ended)
		for _, arc := range c.arcs {
			g.Add(problem.Jobs, arc[0], arc[1])
		}
		got := newForest(&problem, g).evaluate(t.Context(), c.prices, make([]float64, len(c.prices)))
		if optimum := float64(modeltest.Optimum(c.inst)); got > optimum || got < optimum-1 {
			t.Errorf("got %v for the optimum %v", got, optimum)
		}
	}
}

func TestStateSpaceExamples(t *testing.T) {
	inst := &model.Instance{Objective: model.EarlinessTardiness, NoIdle: true, Jobs: []model.Job{
		{Processing: 1, Due: 3, EarlinessWeight: 1, Weight: 2},
		{Processing: 2, Due: 4, EarlinessWeight: 2, Weight: 1},
		{Processing: 3, Due: 5, EarlinessWeight: 8, Weight: 9},
	}}
	g := newStateGraph(t.Context(), inst, relax.Hint{})
	for _, c := range []struct {
		name              string
		penalties, excess []float64
		modifiers         []int
		want              float64
	}{
		{"5.3, the path 1, 2, 1, 2", []float64{0, 0, 0}, []float64{1, 1, -1}, []int{0, 0, 0}, 8},
		{"5.4, the schedule 2, 3, 1", []float64{2, 2, -4}, []float64{0, 0, 0}, []int{0, 0, 0}, 10},
		{"5.5, with no job twice in a row", []float64{0, 0, 0}, []float64{0, 0, 0}, []int{0, 1, 0}, 10},
	} {
		excess := make([]float64, 3)
		if got := g.shortestPath(t.Context(), c.penalties, c.modifiers, excess); got != c.want || !slices.Equal(excess, c.excess) {
			t.Errorf("example %s: got %v with excess %v", c.name, got, excess)
		}
	}
	if got := compute(t, StateSpace, inst, relax.Hint{}); got.Safe != 10 {
		t.Errorf("example 5.1 is bounded by %d, want 10", got.Safe)
	}
	inst.Jobs = inst.Jobs[2:] // recursion 5.8 as printed has no path for one job
	if got := compute(t, StateSpace, inst, relax.Hint{}); got.Safe != 16 {
		t.Errorf("one job of cost 8·2 is bounded by %d", got.Safe)
	}
}

func TestModifiersRaiseTheBound(t *testing.T) {
	penaltiesOnly := stateSpace{}.bound("", "")
	gains := map[string]int{}
	for seed := range uint64(60) {
		inst := modeltest.Random(seed, modeltest.Shape{Objectives: []model.Objective{model.EarlinessTardiness}, MinJobs: 12, MaxMachines: 1, Plain: true})
		base := compute(t, penaltiesOnly, inst, relax.Hint{}).Value
		for _, r := range []relax.Relaxation{StateSpaceUnit, StateSpaceStep} {
			if compute(t, r, inst, relax.Hint{}).Value > base+0.01 {
				gains[r.Info().Name]++
			}
		}
	}
	if len(gains) != 2 {
		t.Errorf("instances on which each rule gains: %v", gains)
	}
}

func TestModifiersGainWithoutPenaltiesAndARootTakesMoreOfThem(t *testing.T) {
	gains := map[string]int{}
	for seed := range uint64(30) {
		inst := modeltest.Random(seed, modeltest.Shape{Objectives: []model.Objective{model.EarlinessTardiness}, MinJobs: 12, MaxMachines: 1, Plain: true, NoReleases: true})
		inst.NoIdle = true // as in the thesis; else the plain path may be empty, which no step mends
		plain := compute(t, StateSpacePlain, inst, relax.Hint{})
		if plain.Iterations != 1 || plain.Status != relax.Converged {
			t.Fatalf("seed %d: %+v", seed, plain)
		}
		for _, r := range []relax.Relaxation{ModifiersUnit, ModifiersStep} {
			if compute(t, r, inst, relax.Hint{}).Value > plain.Value+0.01 {
				gains[r.Info().Name]++
			}
		}
		alone, root := compute(t, StateSpaceUnit, inst, relax.Hint{}), compute(t, StateSpace, inst, relax.Hint{Origin: container.Identity(len(inst.Jobs))})
		if root.Iterations == alone.Iterations+rootModifierIterations-modifierIterations && root.Value >= alone.Value {
			gains["root"]++
		}
	}
	if len(gains) != 3 {
		t.Errorf("instances on which each shows: %v", gains)
	}
}

func TestLongTimes(t *testing.T) {
	small, long := drawn(3, 9, 10), drawn(3, 9, 10)
	const scale = 1_000_000_000_000
	for j := range long.Jobs {
		long.Jobs[j].Processing *= scale
		long.Jobs[j].Due *= scale
	}
	for _, r := range all[:2] {
		got, want := compute(t, r, long, relax.Hint{}), compute(t, r, small, relax.Hint{}).Value*scale
		if math.Abs(got.Value-want) > 1e-6*want || got.Safe > modeltest.Optimum(small)*scale {
			t.Errorf("%s gives %v, want %v", r.Info().Name, got.Value, want)
		}
	}
	for _, r := range all[2:] {
		if got := compute(t, r, long, relax.Hint{}); got.Status != relax.Skipped {
			t.Errorf("%s is %s on a horizon that no memory holds", r.Info().Name, got.Status)
		}
	}
}

// BenchmarkNode measures each bound as a search calls it, on 39 of 40 jobs.
func BenchmarkNode(b *testing.B) {
	root := drawn(1, 40, 10)
	rest := container.Identity(39)
	child := root.Subset(rest)
	for _, r := range all {
		b.Run(r.Info().Name, func(b *testing.B) {
			parent := compute(b, r, root, relax.Hint{})
			hint := relax.Hint{Cutoff: model.Some(2 * parent.Safe), Prune: true, Warm: parent.Warm, Origin: rest}
			for b.Loop() {
				compute(b, r, child, hint)
			}
		})
	}
}
