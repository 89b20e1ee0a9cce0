package shopnet

import (
	"slices"
	"sort"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// balancedHorizon returns a time by which the canonical optimum has ended, or
// [model.Infinity] if the argument does not apply.
//
// It needs free set-ups and no links. Let t be the time after which no job is
// released and none gains by waiting, and let job j be last on its machine and end
// after H. Moved to the end of any other machine that may run it, j would end no
// sooner, or the move would gain. So from t until almost H all machines that may
// run j are busy with set-ups and jobs, or wait out a stretch that is too short for a
// job that may not pause. The jobs that they may run cannot fill a long enough H.
func (l *layout) balancedHorizon() int64 {
	inst, shop := l.Instance, l.Shop
	longestSetup, free := l.longestSetups()
	if (l.linked && l.pool == nil) || !free || inst.Objective == model.Custom || shop.Features.Has(model.PinnedStarts) {
		return model.Infinity
	}
	settled := slices.Max(l.Ready)
	for j, job := range l.Jobs {
		if settled = max(settled, job.Release); l.gainsByWaiting[j] {
			settled = max(settled, job.Due)
		}
	}
	if l.pool != nil {
		return l.poolHorizon(settled)
	}
	horizon, seen := settled, map[string]bool{}
	for j := range l.n {
		allowed := make([]byte, len(shop.Kinds))
		for c := range allowed {
			if shop.Kinds[c].Lengths[j] > 0 {
				allowed[c] = 1
			}
		}
		if !seen[string(allowed)] && !shop.Milestones[j] {
			seen[string(allowed)] = true
			horizon = max(horizon, l.filledBy(allowed, settled, longestSetup))
		}
	}
	return horizon
}

// longestSetups returns the longest set-up before each group, and whether all set-ups are free.
func (l *layout) longestSetups() (longest []int64, free bool) {
	longest = make([]int64, len(l.Shop.Groups))
	for c := 0; c < len(l.Shop.Kinds) && l.Shop.Features.Has(model.Setups); c++ {
		for family := range l.Shop.Families() {
			for g, j := range l.Shop.Groups {
				setup := l.Shop.Kinds[c].Setup(family, j)
				if setup.Cost > 0 {
					return nil, false
				}
				longest[g] = max(longest[g], setup.Time)
			}
		}
	}
	return longest, true
}

// filledBy returns the first time up to which the allowed classes cannot all be kept
// busy from t on, if each machine may end with one job that is not there.
func (l *layout) filledBy(allowed []byte, t int64, longestSetup []int64) int64 {
	var work, longest, unbroken int64
	for j := range l.n {
		var length int64
		for c := range allowed {
			length = max(length, int64(allowed[c])*l.Shop.Kinds[c].Lengths[j])
		}
		if length == 0 {
			continue
		}
		if l.Instance.Jobs[j].NoPause {
			unbroken = max(unbroken, length)
		}
		length += longestSetup[l.Shop.GroupOf[j]]
		work, longest = work+length, max(longest, length)
	}
	return t + int64(sort.Search(int(max(0, l.Horizon-t)), func(span int) bool {
		var filled float64
		for c := range allowed {
			if allowed[c] == 1 {
				useful := usefulTime(l.Shop.Kinds[c].Calendar, t, t+int64(span), unbroken)
				filled += float64(len(l.Classes[c])) * float64(max(0, useful-longest))
			}
		}
		return filled > float64(work)
	}))
}

// maxStretches bounds the stretches of work that usefulTime counts one by one.
const maxStretches = 1 << 10

// usefulTime returns working time between two times that cannot be lost to a job of that length which may not pause.
func usefulTime(calendar *model.Calendar, from, to, unbroken int64) (useful int64) {
	if unbroken == 0 {
		return calendar.Worked(to) - calendar.Worked(from)
	}
	for range maxStretches {
		stretch := calendar.NextWorking(from)
		if stretch.Start >= to {
			break
		}
		useful += max(0, min(to, stretch.End-unbroken+1)-stretch.Start)
		from = stretch.End
	}
	return useful
}

// findPool returns the resource of a shop whose only feature is that every job
// holds one unit of it, as in 1|cap(t)|Σf, if costs are regular and there are no releases.
//
// In the canonical optimum of such a shop a job starts only when another ends or the
// capacity rises, or it could start sooner. So each unit by which the capacity rises
// is a machine that is free from then on and never waits, and the resource can be
// overdrawn only at a moment when its capacity falls.
func findPool(p *problem.Problem) *model.Resource {
	inst := p.Instance
	if p.Shop.Features&^model.SetupObjective != model.Resources || !inst.Regular() || slices.Max(p.Ready) > 0 {
		return nil
	}
	first := inst.Jobs[0].Needs
	if len(first) != 1 || first[0].Amount != 1 {
		return nil
	}
	for j := range inst.Jobs {
		if job := &inst.Jobs[j]; job.Release > 0 || p.Shop.Milestones[j] || !slices.Equal(job.Needs, first) {
			return nil
		}
	}
	pool := &model.Resource{Capacity: min(inst.Resources[first[0].Resource].Capacity, int64(inst.MachineCount()))}
	units := pool.Capacity
	for _, change := range inst.Resources[first[0].Resource].Changes {
		change.Capacity = min(change.Capacity, int64(inst.MachineCount()))
		units += max(0, change.Capacity-pool.CapacityAt(change.From))
		pool.Changes = append(pool.Changes, change)
	}
	if units > int64(len(inst.Jobs)+inst.MachineCount()) { // so many paths would cost more than they save
		return nil
	}
	return pool
}

// poolHorizon is balancedHorizon for a pool: once its capacity has settled, every unit is busy until the last start.
func (l *layout) poolHorizon(settled int64) int64 {
	if n := len(l.pool.Changes); n > 0 {
		settled = max(settled, l.pool.Changes[n-1].From)
	}
	var longest int64
	for j := range l.n {
		longest = max(longest, l.Shop.Kinds[0].Lengths[j])
	}
	return settled + l.Work/max(1, l.pool.CapacityAt(settled)) + longest
}

// A window holds the earliest start and the latest end that are left to a job.
type window struct{ first, last int64 }

// windows returns those of the schedules cheaper than cutoff, by the jobs' own
// costs, deadlines and precedence.
func (l *layout) windows(cutoff int64) []window {
	inst, windows := l.Instance, make([]window, l.n)
	shortest, least := make([]int64, l.n), make([]int64, l.n)
	var alone int64
	for _, j := range l.Shop.Order {
		job, w := &inst.Jobs[j], &windows[j]
		w.first, w.last = max(job.Release, job.PinnedStart.Or(0)), min(l.horizon, l.Jobs[j].Deadline)
		for _, before := range job.After {
			w.first = min(max(w.first, windows[before.Job].first+shortest[before.Job]+before.Wait), model.Infinity)
		}
		shortest[j] = model.MaxTime
		for c := range l.Shop.Kinds {
			if length := l.Shop.Kinds[c].Lengths[j]; length >= 0 {
				shortest[j] = min(shortest[j], length)
			}
		}
		if inst.Objective != model.Custom {
			_, cost := inst.CheapestEnd(j, w.first+shortest[j], w.last)
			least[j] = min(cost, l.Jobs[j].Reject)
			alone = min(alone+least[j], model.Infinity)
		}
	}
	for _, j := range slices.Backward(l.Shop.Order) {
		w := &windows[j]
		if from := max(w.first, l.Jobs[j].Due); inst.Objective != model.Custom && cutoff < model.Infinity && from < w.last {
			w.last = from + int64(sort.Search(int(w.last-from), func(k int) bool { return l.Cost(j, from+int64(k)+1)+alone-least[j] >= cutoff }))
		}
		for _, after := range l.Shop.Successors[j] {
			if l.Jobs[after.Job].MustRun() {
				w.last = min(w.last, max(-1, windows[after.Job].last-shortest[after.Job]-after.Wait))
			}
		}
	}
	return windows
}
