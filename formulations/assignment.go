package formulations

import (
	"context"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// Assignment models any sum of costs with a binary y[j,t] that is 1 when job j
// is in process in period t, and a binary z[j,t] that is 1 when a block of such
// periods begins. Each job gets its length (rows length[j]) in one block (rows
// block[j,t] and once[j]), and each period holds no more jobs than machines are
// free (rows capacity[t]).
//
// The periods are priced so that any block adds up to the job's cost. For
// earliness and tardiness these are the prices of Sourd and Kedad-Sidhoum. The
// model has O(nT) columns, rows and entries, and a weaker LP bound than
// [TimeIndexed].
//
// It departs from the paper twice. There y stops at the last start, T − p; here
// it runs to the last end. And the rows lasts[j,t] say that a block from t still
// runs in period t+p−1. They cut off no schedule, and without them even seven
// jobs can take HiGHS seconds.
//
// Reference: Kedad-Sidhoum, Rios Solis and Sourd 2008, section 3.1.
var Assignment = Formulation{
	Name:   "assignment",
	Doc:    "one binary per job and period in process, with block starts",
	Source: "Kedad-Sidhoum 2008, 3.1",
	Fits:   model.SumObjective,
	Size:   assignmentSize,
	Build:  buildAssignment,
}

func assignmentSize(inst *model.Instance) mip.Size {
	size := newGrid(inst).size(func(float64) mip.Size { return mip.Size{Columns: 1, Rows: 1, Entries: 4} }, mip.Size{Rows: useRows(inst)})
	for j, w := range windows(inst) {
		periods := w.count() + float64(inst.Jobs[j].Processing)
		size.Columns += periods
		size.Rows += periods + 1
		size.Entries += periods*(2+2*useRows(inst)) + 1
	}
	return size
}

func buildAssignment(ctx context.Context, inst *model.Instance) (*Program, error) {
	m, g, jobs := mip.NewModel("assignment"), newGrid(inst), Jobs(inst)
	cheapest, least := make([]int64, len(jobs)), make([]int64, len(jobs))
	for j, w := range g.windows {
		length := inst.Jobs[j].Processing
		cheapest[j], least[j] = inst.CheapestEnd(j, w.first+length, w.last+length)
	}
	starts := g.addStarts(ctx, m, "z", func(j int, t int64, z mip.Var) {
		if inst.Jobs[j].Processing == 0 { // it has no periods to price
			charge(m, inst.Cost(j, t), z)
		} else {
			charge(m, least[j], z)
		}
	})

	y, busy := m.Binary("y", jobs, nil), g.newPeriods()
	lengths, blocks, lasts := m.Rows("length", jobs), m.Rows("block", jobs, nil), m.Rows("lasts", jobs, nil)
	for j, w := range g.windows {
		length := inst.Jobs[j].Processing
		if length == 0 || w.last < w.first {
			continue
		}
		prices := periodPrices(inst, j, w, cheapest[j]-length)
		total := mip.Sum().Add(float64(length), starts.reject.At(j))
		for t := range times(ctx, w.first, w.last+length-1) {
			now := y.Add(j, int(t))
			charge(m, prices[t-w.first], now)
			total.Add(1, now)
			busy.at(t).Add(1, now)
			blocks.Add(mip.Sum(now).Add(-1, y.At(j, int(t-1))).Add(-1, starts.start.At(j, int(t))).AtMost(0), j, int(t))
		}
		for t := range times(ctx, w.first, w.last) {
			lasts.Add(mip.Sum(starts.start.At(j, int(t))).Add(-1, y.At(j, int(t+length-1))).AtMost(0), j, int(t))
		}
		lengths.Add(total.Equal(float64(length)), j)
	}
	g.limitUse(ctx, m, busy)

	encode := func(schedule *model.Schedule, values mip.Values) {
		starts.encode(schedule, values)
		for _, task := range schedule.Tasks {
			for t := task.Start; t < min(task.End, g.to); t++ {
				values.Set(y.At(task.Job, int(t)), 1)
			}
		}
	}
	return &Program{Model: m, Decode: starts.decode, Encode: encode}, ctx.Err()
}

// periodPrices returns a price for each period of the window, such that the
// block from any start adds up to what job j costs above its cost at the start
// best. That block is free; moving a block by one period swaps one price for
// another, which fixes the rest.
func periodPrices(inst *model.Instance, j int, w window, best int64) []int64 {
	length := inst.Jobs[j].Processing
	prices := make([]int64, w.last-w.first+length)
	delay := func(start int64) int64 { return inst.Cost(j, start+length+1) - inst.Cost(j, start+length) }
	for start := best; start < w.last; start++ {
		prices[start+length-w.first] = prices[start-w.first] + delay(start)
	}
	for start := best - 1; start >= w.first; start-- {
		prices[start-w.first] = prices[start+length-w.first] - delay(start)
	}
	return prices
}
