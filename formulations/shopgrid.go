package formulations

import (
	"encoding/binary"
	"fmt"
	"iter"
	"slices"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// A shopGrid says where and when each job of a shop may run.
type shopGrid struct {
	inst     *model.Instance
	shop     *model.Shop
	features model.Features
	classes  []machineClass
	classOf  []int // by machine
	// The rest is by job. One that cannot run has no start from firstStart to lastStart.
	firstStart, lastStart, lastEnd []int64
	longestSetup                   []int64
}

// A machineClass holds like machines: they have the same lengths, set-ups and
// calendar, and may differ only in when and in which family they begin.
type machineClass struct {
	machines []int
	calendar *model.Calendar
	ready    int64 // of the first to be free
}

func newShopGrid(inst *model.Instance) *shopGrid {
	g := &shopGrid{inst: inst, shop: model.NewShop(inst), features: inst.Features()}
	g.findClasses()
	longest := map[string]int64{}
	for _, setup := range inst.Setups {
		longest[setup.To] = max(longest[setup.To], setup.Time)
	}
	for j := range inst.Jobs {
		g.longestSetup = append(g.longestSetup, longest[inst.Jobs[j].Family]+inst.Jobs[j].Setup)
	}
	g.findWindows(g.horizon())
	return g
}

func (g *shopGrid) findClasses() {
	inst := g.inst
	ownSetups := map[int][]byte{}
	for _, s := range inst.Setups {
		if k := int(s.Machine.Value); s.Machine.Set {
			ownSetups[k] = fmt.Appendf(ownSetups[k], "%q%q%d %d", s.From, s.To, s.Time, s.Cost)
		}
	}
	numbers := map[string]int{}
	for k := range inst.MachineCount() {
		var key []byte
		for j := 0; g.features.Has(model.UnlikeMachines) && j < len(inst.Jobs); j++ {
			length, _ := inst.Length(j, k)
			key = binary.AppendVarint(key, length)
		}
		if g.features.Has(model.Calendars) {
			key = fmt.Append(key, inst.MachineDetails[k].Breaks, inst.MachineDetails[k].Shifts)
		}
		key = append(key, ownSetups[k]...)
		c, known := numbers[string(key)]
		if !known {
			c, numbers[string(key)] = len(g.classes), len(g.classes)
			g.classes = append(g.classes, machineClass{calendar: g.shop.Calendar(k), ready: model.Infinity})
		}
		class := &g.classes[c]
		class.machines, class.ready = append(class.machines, k), min(class.ready, inst.Ready(k))
		g.classOf = append(g.classOf, c)
	}
}

// findWindows narrows each job's own times by those of its predecessors, which
// run if it does, and of its successors that must run.
func (g *shopGrid) findWindows(horizon int64) {
	inst, n := g.inst, len(g.inst.Jobs)
	g.firstStart, g.lastStart, g.lastEnd = make([]int64, n), make([]int64, n), make([]int64, n)
	order, firstEnd := inst.TopologicalOrder(), make([]int64, n)
	for _, j := range order {
		job := &inst.Jobs[j]
		g.firstStart[j], g.lastEnd[j] = max(job.Release, job.PinnedStart.Or(0)), min(horizon, job.Deadline.Or(horizon))
		for _, before := range job.After {
			g.firstStart[j] = max(g.firstStart[j], min(firstEnd[before.Job]+before.Wait, model.Infinity))
		}
		firstEnd[j] = model.Infinity
		for c := 0; c < len(g.classes) && g.firstStart[j] <= horizon && g.affordable(j); c++ {
			_, end := g.shop.Place(j, g.classes[c].machines[0], g.earliest(j, c))
			firstEnd[j] = min(firstEnd[j], end)
		}
	}
	for _, j := range slices.Backward(order) {
		job := &inst.Jobs[j]
		if g.lastStart[j] = -1; firstEnd[j] > g.lastEnd[j] {
			continue
		}
		g.lastStart[j] = min(g.lastEnd[j]-g.shortest(j), job.PinnedStart.Or(horizon))
		for _, before := range job.After {
			if !job.RejectCost.Set {
				g.lastEnd[before.Job] = min(g.lastEnd[before.Job], g.lastStart[j]-before.Wait)
			}
		}
	}
}

// needs returns the resources that job j really holds.
func (g *shopGrid) needs(j int) []model.Need {
	if g.inst.Milestone(j) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(g.inst.Jobs[j].Needs), func(need model.Need) bool { return need.Amount == 0 })
}

// affordable reports whether each resource has, at some time, what job j needs.
func (g *shopGrid) affordable(j int) bool {
	return !slices.ContainsFunc(g.needs(j), func(need model.Need) bool { return need.Amount > peakCapacity(&g.inst.Resources[need.Resource]) })
}

func peakCapacity(r *model.Resource) int64 {
	peak := r.Capacity
	for _, change := range r.Changes {
		peak = max(peak, change.Capacity)
	}
	return peak
}

// length returns the working time that job j takes in class c, or 0 if it takes no machine there.
func (g *shopGrid) length(j, c int) int64 {
	length, _ := g.inst.Length(j, g.classes[c].machines[0])
	return length
}

func (g *shopGrid) shortest(j int) (shortest int64) {
	for c := range g.classes {
		if length := g.length(j, c); length > 0 && (shortest == 0 || length < shortest) {
			shortest = length
		}
	}
	return shortest
}

func (g *shopGrid) earliest(j, c int) int64 {
	if g.inst.Milestone(j) {
		return g.firstStart[j]
	}
	return max(g.firstStart[j], g.classes[c].ready)
}

// family is [model.Shop.Family], but families without set-ups are all one.
func (g *shopGrid) family(j int) int {
	if !g.features.Has(model.Setups) {
		return 0
	}
	return g.shop.Family(j)
}

func (g *shopGrid) initialFamily(k int) int {
	if !g.features.Has(model.Setups) {
		return 0
	}
	return g.shop.InitialFamily(k)
}

// A span is a run of starts of a job, from first to last, at each of which it
// ends a duration later and its machine has stood still for the time lost.
type span struct{ first, last, duration, lost int64 }

// spans yields the starts of job j in class c, in order. A milestone has its starts in class 0.
func (g *shopGrid) spans(j, c int) iter.Seq[span] {
	return func(yield func(span) bool) {
		t, class := g.earliest(j, c), &g.classes[c]
		if g.inst.Milestone(j) {
			if c == 0 && t <= g.lastStart[j] {
				yield(span{first: t, last: g.lastStart[j]})
			}
			return
		}
		for t <= g.lastStart[j] {
			start, end := g.shop.Place(j, class.machines[0], t)
			if start > g.lastStart[j] || end > g.lastEnd[j] {
				return
			}
			slack := min(g.lastStart[j]-start, g.lastEnd[j]-end, class.calendar.NextWorking(start).End-1-start, class.calendar.NextWorking(end-1).End-end)
			if t = start + slack + 1; !yield(span{start, start + slack, end - start, start - class.calendar.Worked(start)}) {
				return
			}
		}
	}
}

// countStarts bounds the starts in spans(j, c) from above, in constant time.
func (g *shopGrid) countStarts(j, c int) float64 {
	first, last, calendar := g.earliest(j, c), g.lastStart[j], g.classes[c].calendar
	switch {
	case last < first:
		return 0
	case g.inst.Milestone(j) && c == 0:
		return float64(last - first + 1)
	case g.length(j, c) == 0:
		return 0
	}
	return float64(calendar.Worked(last+1) - calendar.Worked(first))
}

// machineNames returns the axis that labels an index with the names of the machines.
func machineNames(inst *model.Instance) mip.Axis {
	names := make(mip.Axis, inst.MachineCount())
	for k := range names {
		names[k] = inst.MachineName(k)
	}
	return names
}

func resourceNames(inst *model.Instance) mip.Axis {
	names := make(mip.Axis, len(inst.Resources))
	for r := range names {
		names[r] = inst.ResourceName(r)
	}
	return names
}

// grow adds count times each to a size.
func grow(size *mip.Size, count float64, each mip.Size) {
	size.Columns += count * each.Columns
	size.Rows += count * each.Rows
	size.Entries += count * each.Entries
}
