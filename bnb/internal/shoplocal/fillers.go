package shoplocal

import (
	"cmp"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// addFillers looks for a shop whose one resource only limits how many of its like machines
// may work at a time. There it adds pinned jobs that occupy the machines which must rest,
// and then lines can ignore the resource. Fillers change lines with the jobs around them.
func (s *shop) addFillers() {
	amount, ready := s.commonNeed(), s.machines[0].ready
	if amount == 0 || !s.alike || s.calendars || s.precedence || s.waits ||
		slices.ContainsFunc(s.machines, func(m machine) bool { return m.ready != ready }) {
		return
	}
	resource := &s.inst.Resources[0]
	var rests []model.Interval
	var resting []int64 // since when
	for i := -1; i < len(resource.Changes); i++ {
		change := model.CapacityChange{From: ready, Capacity: resource.CapacityAt(ready)}
		if i >= 0 {
			if change = resource.Changes[i]; change.From <= ready || change.From >= s.horizon {
				continue
			}
		}
		count := len(s.machines) - int(min(int64(len(s.machines)), change.Capacity/amount))
		for len(resting) < count {
			resting = append(resting, change.From)
		}
		for ; len(resting) > count; resting = resting[:len(resting)-1] {
			rests = append(rests, model.Interval{Start: resting[len(resting)-1], End: change.From})
		}
		if len(rests) > s.count+len(s.machines) { // the lines would be mostly fillers
			return
		}
	}
	for _, since := range resting {
		rests = append(rests, model.Interval{Start: since, End: max(since+1, s.horizon)})
	}
	lengths := slices.Clone(s.machines[0].lengths)
	for _, rest := range rests {
		s.jobs = append(s.jobs, job{release: rest.Start, due: never, plainUntil: rest.End, reject: math.Inf(1), lastEnd: rest.End, lastStart: never, termFrom: 2 * never})
		lengths = append(lengths, rest.End-rest.Start)
	}
	for k := range s.machines {
		s.machines[k].lengths = lengths
	}
	s.filled = true
}

// commonNeed returns the amount that every job needs of the only resource, or 0 if there is no such thing.
func (s *shop) commonNeed() (amount int64) {
	if len(s.inst.Resources) != 1 {
		return 0
	}
	for j := range s.count {
		if s.jobs[j].milestone {
			continue
		}
		needs := s.inst.Jobs[j].Needs
		if len(needs) != 1 || needs[0].Amount == 0 || (amount != 0 && needs[0].Amount != amount) {
			return 0
		}
		amount = needs[0].Amount
	}
	return amount
}

// loadFilled deals a draft's jobs and the fillers to the lines, each to the one that is free first.
func (l *lines) loadFilled(d *draft) {
	start := func(j int32) int64 {
		if int(j) < l.count {
			return d.tasks[j].start
		}
		return l.jobs[j].release
	}
	var all []int32
	for _, j := range l.movable {
		if d.tasks[j].machine == rejected {
			l.lines[l.pool].jobs = append(l.lines[l.pool].jobs, j)
		} else {
			all = append(all, j)
		}
	}
	for j := l.count; j < len(l.jobs); j++ {
		all = append(all, int32(j))
	}
	slices.SortStableFunc(all, func(a, b int32) int { return cmp.Compare(start(a), start(b)) })
	var free container.Heap[int64, int]
	for k := range l.machines {
		free.Push(0, k, k)
	}
	for _, j := range all {
		ln := &l.lines[free[0].Value]
		ln.jobs = append(ln.jobs, j)
		free.ReplaceKey(start(j) + l.machines[0].lengths[j])
	}
}
