package flowshop

import (
	"cmp"
	"slices"
)

// A stay is a sequenced job's time on the second machine.
type stay struct {
	job                  int
	arrival, length, end int64
}

// A profile is what the jobs of a prefix do on the second machine, in order of arrival.
type profile []stay

// trace fills the profile for a prefix of the given side, and returns when that side is free.
func (p *profile) trace(jobs []job, side int, prefix []int) (free int64) {
	stays := (*p)[:0]
	for _, j := range prefix {
		free += jobs[j].length[side]
		stays = append(stays, stay{job: j, arrival: free + jobs[j].transport, length: jobs[j].length[1-side]})
	}
	slices.SortFunc(stays, func(x, y stay) int { return cmp.Compare(x.arrival, y.arrival) })
	var end int64
	for i := range stays {
		end = max(end, stays[i].arrival) + stays[i].length
		stays[i].end = end
	}
	*p = stays
	return free
}

func (p profile) finish() int64 { return p[len(p)-1].end }

// covers reports whether p has, at every time from the given one, no more work
// left than other, a profile of the same jobs. Then no way to go on is worse
// after p. This repairs theorem 7.4 of Abdul-Razaq 1987, which compares idle times.
func (p profile) covers(other profile, from int64) bool {
	if p.finish() > max(from, other.finish()) { // an operation of length zero is no work, but ends the schedule
		return false
	}
	mine, theirs := workClock{rest: p}, workClock{rest: other}
	if mine.doneBy(from) < theirs.doneBy(from) {
		return false
	}
	for _, s := range other { // other gains on p only while it works
		if s.end > from && mine.doneBy(s.end) < theirs.doneBy(s.end) {
			return false
		}
	}
	return true
}

// A workClock reads off a profile's finished work at rising times.
type workClock struct {
	rest profile
	done int64
}

func (c *workClock) doneBy(t int64) int64 {
	for len(c.rest) > 0 && c.rest[0].end <= t {
		c.done, c.rest = c.done+c.rest[0].length, c.rest[1:]
	}
	if len(c.rest) == 0 {
		return c.done
	}
	return c.done + max(0, t-c.rest[0].end+c.rest[0].length)
}
