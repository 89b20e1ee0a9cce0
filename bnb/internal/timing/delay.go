package timing

import (
	"slices"

	"github.com/takt-solver/takt/model"
)

// A kink is a point left of which a convex cost falls more steeply by slope.
type kink struct{ at, slope int64 }

// delayLinear turns feasible packed ends into the cheapest (Garey, Tarjan and
// Wilfong 1988). It measures each end by the idle time before it, which cannot
// shrink along the sequence. The kinks, in rising order, describe the least
// cost of the jobs so far as a function of the idle time allowed; the last
// kink is where that cost stops falling.
func (t *Timer) delayLinear(sequence []int, ends []int64) {
	kinks, work := t.kinks[:0], int64(0)
	for i, j := range sequence {
		job := &t.jobs[j]
		work += job.Length
		least, most, due := ends[i]-work, job.Deadline-work, job.Due-work
		if due > least {
			kinks = insertKink(kinks, kink{due, job.Early + job.Late})
		}
		for rise := job.Late; rise > 0 && len(kinks) > 0; {
			last := &kinks[len(kinks)-1]
			used := min(rise, last.slope)
			rise -= used
			last.slope -= used
			if last.slope == 0 {
				kinks = kinks[:len(kinks)-1]
			}
		}
		var steep int64
		for ; len(kinks) > 0 && kinks[len(kinks)-1].at > most; kinks = kinks[:len(kinks)-1] {
			steep += kinks[len(kinks)-1].slope
		}
		kinks = insertKink(kinks, kink{most, steep})
		if len(kinks) > 0 {
			ends[i] = max(least, kinks[len(kinks)-1].at) + work
		}
	}
	t.kinks = kinks
	for i := len(sequence) - 1; i > 0; i-- {
		ends[i-1] = min(ends[i-1], ends[i]-t.jobs[sequence[i]].Length)
	}
}

func insertKink(kinks []kink, k kink) []kink {
	if k.slope == 0 {
		return kinks
	}
	low, high := 0, len(kinks)
	for low < high {
		if middle := (low + high) / 2; kinks[middle].at > k.at {
			high = middle
		} else {
			low = middle + 1
		}
	}
	kinks = append(kinks, k)
	if low < len(kinks)-1 {
		copy(kinks[low+1:], kinks[low:])
		kinks[low] = k
	}
	return kinks
}

// delayAny does the same for any costs, by dynamic programming over each job's
// delay after its packed end. No delay above RegularFrom or the horizon pays.
func (t *Timer) delayAny(sequence []int, ends []int64) {
	width := int(max(0, min(t.problem.Instance.RegularFrom, t.problem.Horizon)-ends[0])) + 1
	t.table = slices.Grow(t.table[:0], width*len(sequence))[:width*len(sequence)]
	row := func(i int) []int64 { return t.table[i*width:][:width] }
	allowed := func(i int, end int64) int { // the greatest delay of job i−1 that lets job i end then
		return int(min(int64(width-1), end-t.jobs[sequence[i]].Length-ends[i-1]))
	}
	for i, j := range sequence {
		here, least := row(i), model.Infinity
		for delay := range here {
			if end := ends[i] + int64(delay); end <= t.jobs[j].Deadline {
				cost := t.problem.Cost(j, end)
				if i > 0 {
					cost += row(i - 1)[allowed(i, end)]
				}
				least = min(least, cost)
			}
			here[delay] = least
		}
	}
	delay := width - 1
	for i := len(sequence) - 1; i >= 0; i-- {
		here := row(i)
		ends[i] += int64(slices.Index(here, here[delay]))
		if i > 0 {
			delay = allowed(i, ends[i])
		}
	}
}
