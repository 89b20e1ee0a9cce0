package timeindexed

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
)

// loaded returns the starts, arcs and single-precision graph of a random weighted tardiness
// instance, for schedules within the given share of its bound.
func loaded(tb testing.TB, jobs int, longest int64, within float64) (*Starts, *Arcs, *workspace) {
	tb.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	inst := &model.Instance{Objective: model.WeightedTardiness, Machines: 4}
	for range jobs {
		span := int64(jobs) * longest / 16
		inst.Jobs = append(inst.Jobs, model.Job{Processing: 1 + rng.Int64N(longest), Release: rng.Int64N(span / 4), Due: rng.Int64N(span), Weight: 1 + rng.Int64N(10)})
	}
	intervals := NewIntervals(problem.Compile(inst), Options{Memory: 1 << 30})
	intervals.floats = true
	intervals.SolveDual(tb.Context(), DualOptions{MaxIterations: 100})
	table, err := NewStarts(tb.Context(), intervals)
	if err != nil {
		tb.Fatal(err)
	}
	table.SolveDual(tb.Context(), DualOptions{MaxIterations: 100})
	arcs, w := NewArcs(tb.Context(), table, ArcOptions{Cutoff: int64(float64(table.Bound()) * (1 + within)), MaxArcs: math.MaxInt32, Threads: 2}), &workspace{}
	(&arcsDual{Arcs: arcs, w: w}).load(&arcs.graph)
	return table, arcs, w
}

func TestFloatGraphFindsShortestPaths(t *testing.T) {
	_, net, w := loaded(t, 90, 10, 1)
	if len(w.floats.records) < len(net.graph.nodes) {
		t.Fatal("no node is wide enough to need several records")
	}
	rng, subgradient := rand.New(rand.NewPCG(3, 4)), make([]float64, net.n)
	for range 10 {
		multipliers := net.Multipliers()
		for j := range multipliers {
			multipliers[j] += 20 * rng.NormFloat64()
		}
		got := (&arcsDual{net, w, &net.graph}).evaluate(multipliers, subgradient)
		constant := net.duals.Set(multipliers, nil)
		net.graph.label(net.duals.Price, w.back)
		if want := net.duals.Float(constant + net.graph.paths(w.back)); got < want || got > want+0.01 {
			t.Errorf("single precision gives %v, integers %v", got, want)
		}
		net.floats = false
		if exact := (&arcsDual{net, w, &net.graph}).evaluate(multipliers, subgradient); exact != net.duals.Float(constant+net.graph.paths(w.back)) || exact > got {
			t.Errorf("the path in integers costs %v, and that in single precision %v", exact, got)
		}
		net.floats = true
		portable := slices.Clone(w.floats.labels)
		if labelRecordsPortably(w.floats.records, portable, w.floats.change); !slices.Equal(portable, w.floats.labels) {
			t.Error("the two kernels differ")
		}
	}
}

// BenchmarkKernels times one shortest-path pass of each kernel on 100 jobs and 4 machines.
func BenchmarkKernels(b *testing.B) {
	table, net, w := loaded(b, 100, 100, 0.004)
	plain := table.table.Clone()
	plain.NoRepeat = false
	evaluate := func(t *starts.Table) func() { return func() { t.Evaluate(table.multipliers, nil) } }
	for _, kernel := range []struct {
		name string
		arcs float64
		pass func()
	}{
		{"starts", table.Size(), evaluate(plain)},
		{"starts-no-repeat", table.Size(), evaluate(table.table)},
		{"arcs-int64", net.Size(), func() { net.graph.labelWithin(net.duals.Price, net.windows, w.back) }},
		{"arcs-float32-portable", net.Size(), func() { labelRecordsPortably(w.floats.records, w.floats.labels, w.floats.change) }},
		{"arcs-float32-vector", net.Size(), func() { labelRecords(w.floats.records, w.floats.labels, w.floats.change) }},
	} {
		b.Run(kernel.name, func(b *testing.B) {
			for b.Loop() {
				kernel.pass()
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/kernel.arcs, "ns/arc")
			b.ReportMetric(kernel.arcs, "arcs")
		})
	}
}
