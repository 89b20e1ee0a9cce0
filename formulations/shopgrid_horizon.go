package formulations

import (
	"slices"
	"sort"

	"github.com/takt-solver/takt/model"
)

const (
	// exactHorizon is the horizon up to which sums of times over the machines are exact in floating point.
	exactHorizon = 1 << 30
	// maxStretches bounds the stretches of work that the horizon counts on in each class.
	maxStretches = 1 << 14
)

// horizon returns a time by which some optimal schedule has ended. Where nothing
// links the machines and set-ups are free of cost, it improves on
// [model.Instance.Horizon] by sharing the work out.
//
// Let t be the last of the releases, ready times, pins and times at which a job
// could still gain by waiting. Among the optimal schedules take one with the
// least sum of ends. From t on, each machine in it works or sets up through all
// its sure time until it is done; see [sureTime]. Let job j, which is not pinned,
// be the last on its machine and end after x. Moved to the end of another machine
// that takes it, it would change no other set-up, so it would end after x there
// too. Each machine that takes j thus has less sure time from t to x than j and its
// other jobs need with their longest set-ups. No other job is on two of them, so
// an x at which their sure times add up to more than all that allows is a horizon.
func (g *shopGrid) horizon() int64 {
	inst := g.inst
	limit := inst.Horizon()
	if g.features.Has(model.Precedence|model.Resources|model.SideConstraints) || g.setupsCost() || limit > exactHorizon {
		return limit
	}
	t := g.settled()
	if t >= limit {
		return limit
	}
	sure := make([]sureTime, len(g.classes))
	for c := range sure {
		sure[c] = g.sureTime(c, t, limit)
	}
	stay := func(j, c int) float64 { return float64(g.length(j, c) + g.longestSetup[j]) }
	longestStay, work := make([]float64, len(inst.Jobs)), 0.0
	for j := range inst.Jobs {
		for c := range g.classes {
			if g.length(j, c) > 0 {
				longestStay[j] = max(longestStay[j], stay(j, c))
			}
		}
		work += longestStay[j]
	}
	horizon := t
	for j := range inst.Jobs {
		endsBy := func(x int64) bool {
			var spare float64
			for c, class := range g.classes {
				if g.length(j, c) > 0 {
					spare += float64(len(class.machines)) * (float64(sure[c].upTo(x)+1) - stay(j, c))
				}
			}
			return spare > work-longestStay[j]
		}
		switch {
		case longestStay[j] == 0:
		case inst.Jobs[j].PinnedStart.Set:
			horizon = max(horizon, min(limit, g.lastPinnedEnd(j)))
		case !endsBy(horizon):
			horizon += int64(sort.Search(int(limit-horizon), func(more int) bool { return endsBy(horizon + int64(more)) }))
		}
	}
	return horizon
}

func (g *shopGrid) setupsCost() bool {
	inst := g.inst
	if !g.features.Has(model.Setups) || inst.Objective.MinMax() {
		return false
	}
	return inst.Objective == model.SetupTime || inst.SetupWeight.Or(0) > 0 || slices.ContainsFunc(inst.Setups, func(s model.Setup) bool { return s.Cost > 0 })
}

// settled returns the time t of [shopGrid.horizon].
func (g *shopGrid) settled() (t int64) {
	inst := g.inst
	for _, ready := range inst.Available {
		t = max(t, ready)
	}
	if inst.Objective == model.Custom {
		t = max(t, inst.RegularFrom)
	}
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		if t = max(t, job.Release, job.PinnedStart.Or(0)); inst.Objective == model.EarlinessTardiness && job.EarlinessWeight > 0 {
			t = max(t, job.Due)
		}
	}
	return t
}

func (g *shopGrid) lastPinnedEnd(j int) (last int64) {
	pin := g.inst.Jobs[j].PinnedStart.Value
	for _, class := range g.classes {
		if start, end := g.shop.Place(j, class.machines[0], pin); start == pin {
			last = max(last, end)
		}
	}
	return last
}

// A sureTime is the working time that a machine with work to do cannot lose: all
// but what, before each break, is too short for some job that may not pause.
type sureTime struct {
	stretches []model.Interval
	before    []int64 // the sure time before each stretch
}

func (g *shopGrid) sureTime(c int, from, to int64) (s sureTime) {
	var loss, total int64
	for j := range g.inst.Jobs {
		if g.inst.Jobs[j].NoPause {
			loss = max(loss, g.length(j, c)-1)
		}
	}
	for from < to && len(s.stretches) < maxStretches {
		stretch := g.classes[c].calendar.NextWorking(from)
		from, stretch.End = stretch.End, max(stretch.Start, stretch.End-loss)
		s.stretches, s.before = append(s.stretches, stretch), append(s.before, total)
		total += stretch.End - stretch.Start
	}
	return s
}

func (s sureTime) upTo(x int64) int64 {
	i := sort.Search(len(s.stretches), func(i int) bool { return s.stretches[i].Start > x }) - 1
	if i < 0 {
		return 0
	}
	return s.before[i] + min(x, s.stretches[i].End) - s.stretches[i].Start
}
