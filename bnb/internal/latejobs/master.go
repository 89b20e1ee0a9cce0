package latejobs

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// A slot is one place for a job in the master sequence.
type slot struct {
	job         int
	first, last int64 // its starts
	cost        int64
}

// masterSequence returns slots such that, in some optimal schedule, every
// machine runs a subsequence of them (Dauzère-Pérès and Sevaux 2003, Detienne
// 2014). It returns nil if there would be more than limit, or done says so.
//
// Take a machine's job j that is due first. A job before it that starts at or
// after j's release may as well follow j, and the others may run in order of
// release. So the sequence holds the jobs by due date, each preceded by the jobs
// that are due later and released earlier, which must start before its release.
// A job that may run late counts twice, as due at either time.
func masterSequence(jobs []job, limit int, done func() bool) []slot {
	windows := windowsByDue(jobs)
	waiting := container.OrderBy(len(windows), func(i int) int64 { return windows[i].first })
	passed := make([]bool, len(jobs)) // whether the job's own on-time slot lies behind
	var slots []slot
	for rank, own := range windows {
		at := 0
		for ; windows[waiting[at]].first < own.first; at++ {
			early := windows[waiting[at]]
			early.last = min(own.first-1, own.last-jobs[early.job].Length)
			if early.first <= early.last && (early.cost == 0 || passed[early.job]) {
				slots = append(slots, early)
			}
		}
		slots, passed[own.job] = append(slots, own), true
		at += slices.Index(waiting[at:], rank)
		copy(waiting[1:], waiting[:at])
		waiting = waiting[1:]
		if len(slots) > limit || done() {
			return nil
		}
	}
	return slots
}

// windowsByDue returns each job's own slots in order of their last ends.
func windowsByDue(jobs []job) []slot {
	var windows []slot
	for i, j := range jobs {
		windows = append(windows, slot{i, j.Release, j.Due - j.Length, 0})
		if j.MayRunLate() {
			windows = append(windows, slot{i, j.Release, j.Deadline - j.Length, j.Jump})
		}
	}
	slices.SortStableFunc(windows, func(a, b slot) int {
		return cmp.Or(cmp.Compare(a.last+jobs[a.job].Length, b.last+jobs[b.job].Length), cmp.Compare(a.first, b.first))
	})
	return windows
}

// A domain is what a node of the tree still allows.
type domain struct {
	slots []slot
	skip  []int64 // each job's cost if left out; model.Infinity if it must run
}

func (d *domain) clone() domain { return domain{slices.Clone(d.slots), slices.Clone(d.skip)} }

// narrow lets a function change each slot, and drops those left with no start.
func (d *domain) narrow(change func(position int, s *slot)) {
	kept := d.slots[:0]
	for position, s := range d.slots {
		change(position, &s)
		if s.first <= s.last {
			kept = append(kept, s)
		}
	}
	d.slots = kept
}

func (s *slot) close() { s.last = -1 }

// require makes a job run, and with it all that outrank it.
func (d *domain) require(jobs []job, i int) {
	for k := range jobs {
		if k == i || jobs[k].Outranks(&jobs[i]) {
			d.skip[k] = model.Infinity
		}
	}
}

// exclude leaves a job out, and with it all that it outranks.
func (d *domain) exclude(jobs []job, i int) {
	d.narrow(func(_ int, s *slot) {
		if s.job == i || jobs[i].Outranks(&jobs[s.job]) {
			s.close()
		}
	})
}
