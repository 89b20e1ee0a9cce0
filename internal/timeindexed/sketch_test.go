package timeindexed

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
)

// drawn returns the table, graph and sketch of a random weighted tardiness
// instance, for schedules within the given share of its bound.
func drawn(tb testing.TB, jobs int, longest int64, within float64) (*Network, *Network, *workspace) {
	tb.Helper()
	rng := rand.New(rand.NewPCG(1, 2))
	inst := &model.Instance{Objective: model.WeightedTardiness, Machines: 4}
	for range jobs {
		span := int64(jobs) * longest / 16
		inst.Jobs = append(inst.Jobs, model.Job{Processing: 1 + rng.Int64N(longest), Release: rng.Int64N(span / 4), Due: rng.Int64N(span), Weight: 1 + rng.Int64N(10)})
	}
	table := New(inst, nil, 1<<30)
	table.Tighten(tb.Context(), Effort{MaxIterations: 100})
	if err := table.Expand(tb.Context()); err != nil {
		tb.Fatal(err)
	}
	table.Tighten(tb.Context(), Effort{MaxIterations: 100})
	paired, w := table.Pair(tb.Context(), int64(float64(table.Bound())*(1+within)), math.MaxInt32, 2), &workspace{}
	(&graphForm{Network: paired, w: w}).draw(&paired.graph)
	return table, paired, w
}

func TestSketchFindsShortestPaths(t *testing.T) {
	_, net, w := drawn(t, 90, 10, 1)
	if len(w.sketch.records) < len(net.graph.nodes) {
		t.Fatal("no node is wide enough to need several records")
	}
	rng, subgradient := rand.New(rand.NewPCG(3, 4)), make([]float64, net.n)
	for range 10 {
		multipliers := net.Multipliers()
		for j := range multipliers {
			multipliers[j] += 20 * rng.NormFloat64()
		}
		got := (&graphForm{net, w, &net.graph}).evaluate(multipliers, subgradient)
		constant := net.duals.Set(multipliers, nil)
		net.graph.label(net.duals.Price, w.back)
		if want := net.duals.Float(constant + net.graph.paths(w.back)); got < want || got > want+0.01 {
			t.Errorf("the sketch gives %v, the graph %v", got, want)
		}
		portable := slices.Clone(w.sketch.labels)
		if labelRecordsPortably(w.sketch.records, portable, w.sketch.change); !slices.Equal(portable, w.sketch.labels) {
			t.Error("the two kernels differ")
		}
	}
}

// BenchmarkKernels times one shortest-path pass of each kernel on 100 jobs and 4 machines.
func BenchmarkKernels(b *testing.B) {
	table, net, w := drawn(b, 100, 100, 0.004)
	plain := table.table.Clone()
	plain.NoRepeat = false
	evaluate := func(t *starts.Table) func() { return func() { t.Evaluate(table.multipliers, nil) } }
	for _, kernel := range []struct {
		name string
		arcs float64
		pass func()
	}{
		{"table", table.Size(), evaluate(plain)},
		{"table-no-repeat", table.Size(), evaluate(table.table)},
		{"pairs-int64", net.Size(), func() { net.graph.label(net.duals.Price, w.back) }},
		{"pairs-float32-portable", net.Size(), func() { labelRecordsPortably(w.sketch.records, w.sketch.labels, w.sketch.change) }},
		{"pairs-float32-vector", net.Size(), func() { labelRecords(w.sketch.records, w.sketch.labels, w.sketch.change) }},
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
