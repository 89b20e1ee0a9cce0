package bnb_test

import (
	"context"
	"fmt"
	"runtime"
	"runtime/metrics"
	"slices"
	"testing"
	"time"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/generate"
)

func drawShop(tb testing.TB, family string, jobs, machines int, cell generate.Cell) *model.Instance {
	tb.Helper()
	families := generate.Families()
	f := families[slices.IndexFunc(families, func(f generate.Family) bool { return f.Name == family })]
	for _, p := range f.Parameters {
		if _, given := cell[p.Name]; !given {
			cell[p.Name] = p.Values[0]
		}
	}
	inst, err := f.Draw(generate.Settings{Jobs: jobs, Machines: machines}, cell, 1)
	if err != nil {
		tb.Fatal(err)
	}
	return inst
}

// yearOfShifts is a plant with jobs so long that 80 of them keep a machine busy for a year of two shifts.
func yearOfShifts(tb testing.TB, jobs, machines int) *model.Instance {
	const stretch = 40
	inst := drawShop(tb, "plant", jobs, machines, generate.Cell{"pause": 1, "TF": 0.6})
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		job.Processing, job.Release, job.Due = stretch*job.Processing, stretch*job.Release, stretch*job.Due
		for k := range job.ProcessingOn {
			job.ProcessingOn[k].Value *= stretch
		}
	}
	return inst
}

// chainsWithResources has orders of four steps, of which each needs one of ten resources.
func chainsWithResources(tb testing.TB, jobs, machines int) *model.Instance {
	const resources = 10
	inst := drawShop(tb, "routings", jobs, machines, generate.Cell{"steps": 4, "TF": 0.6})
	inst.Resources = slices.Repeat([]model.Resource{{Capacity: int64(1 + machines/resources)}}, resources)
	for j := range inst.Jobs {
		inst.Jobs[j].Needs = []model.Need{{Resource: (j + j/7) % resources, Amount: 1}}
	}
	return inst
}

// BenchmarkLargeShops reports how the times to a first schedule and to a first bound, the gap after ten seconds and the heap grow with a shop.
func BenchmarkLargeShops(b *testing.B) {
	kinds := []struct {
		name string
		draw func(testing.TB, int, int) *model.Instance
	}{{"year", yearOfShifts}, {"chains", chainsWithResources}}
	for _, kind := range kinds {
		for _, size := range [][2]int{{250, 6}, {1000, 16}, {4000, 50}} {
			b.Run(fmt.Sprintf("%s/%dx%d", kind.name, size[0], size[1]), func(b *testing.B) {
				inst := kind.draw(b, size[0], size[1])
				for b.Loop() {
					measureShop(b, inst)
				}
			})
		}
	}
}

func measureShop(b *testing.B, inst *model.Instance) {
	runtime.GC()
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	var peak uint64
	var history []bnb.Progress
	result, err := bnb.Solve(context.Background(), inst, bnb.Settings{TimeLimit: 10 * time.Second, Observe: func(p bnb.Progress) {
		metrics.Read(heap)
		peak, history = max(peak, heap[0].Value.Uint64()), append(history, p)
	}})
	if err != nil || result.Schedule == nil {
		b.Fatal(result.Status, err)
	}
	history = append(history, result.Progress)
	secondsUntil := func(reached func(bnb.Progress) bool) float64 {
		return history[slices.IndexFunc(history, reached)].Elapsed.Seconds()
	}
	b.ReportMetric(secondsUntil(func(p bnb.Progress) bool { return p.Objective < model.Infinity }), "s-to-schedule")
	b.ReportMetric(secondsUntil(func(p bnb.Progress) bool { return p.LowerBound >= result.LowerBound-result.LowerBound/10 }), "s-to-90%-of-bound")
	b.ReportMetric(100*result.Gap, "%-gap")
	b.ReportMetric(float64(peak>>20), "MB-heap")
}
