// Package capacity measures time by the work that the machines can do. On that
// scale, machines that share jobs freely are one machine of unit speed, however
// many they are and whenever each becomes free.
package capacity

import (
	"math/bits"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// A Profile says how many machines are free at each time.
type Profile struct {
	// Ready holds, in ascending order, the time from which each machine is free.
	Ready []int64

	before []int64 // the work that fits before each of those times
}

// Load sets the profile to the machines of inst, reusing its storage.
func (p *Profile) Load(inst *model.Instance) {
	m := inst.MachineCount()
	p.Ready, p.before = container.Resize(p.Ready, m), container.Resize(p.before, m)
	if copy(p.Ready, inst.Available) == 0 {
		clear(p.Ready)
	}
	container.Sort(p.Ready)
	p.before[0] = 0
	for k := 1; k < m; k++ {
		p.before[k] = grow(p.before[k-1], k, p.Ready[k]-p.Ready[k-1])
	}
}

// Free returns the number of machines that are free at time t.
func (p *Profile) Free(t int64) int { return countUpTo(p.Ready, t) }

// WorkBy returns the work that fits before time t, or [model.Infinity] if that is less.
func (p *Profile) WorkBy(t int64) int64 {
	free := p.Free(t)
	if free == 0 {
		return 0
	}
	return grow(p.before[free-1], free, t-p.Ready[free-1])
}

// WorkWithin returns the work that fits between two times, or [model.Infinity] if that is less.
func (p *Profile) WorkWithin(from, to int64) int64 {
	free := p.Free(from)
	work := grow(0, free, to-from)
	for _, ready := range p.Ready[free:max(free, p.Free(to))] {
		work = grow(work, 1, to-ready)
	}
	return work
}

// TimeFor returns the first whole time, from when a machine is free, before
// which the work fits; a lower bound on it if the work is [model.Infinity] or more.
func (p *Profile) TimeFor(work int64) int64 {
	work = min(work, model.Infinity-1)
	free := countUpTo(p.before, work)
	return p.Ready[free-1] + (work-p.before[free-1]+int64(free)-1)/int64(free)
}

// grow adds the work of so many machines over a length of time.
func grow(work int64, machines int, length int64) int64 {
	high, low := bits.Mul64(uint64(machines), uint64(length))
	if high > 0 || low > uint64(model.Infinity-work) {
		return model.Infinity
	}
	return work + int64(low)
}

// countUpTo counts the values of a sorted list that do not exceed limit.
func countUpTo(sorted []int64, limit int64) int {
	low, high := 0, len(sorted)-1
	if sorted[high] <= limit {
		return len(sorted)
	}
	for low < high {
		if middle := (low + high) / 2; sorted[middle] <= limit {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return low
}
