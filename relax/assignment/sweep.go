package assignment

import (
	"cmp"
	"context"
	"slices"
)

// A line has the given height at its anchor.
type line struct{ anchor, height, slope float64 }

func (l line) at(t float64) float64 { return l.height + l.slope*(t-l.anchor) }

// A segment is a stretch of time in which a job's price is below its multiplier.
type segment struct {
	line
	job      int
	from, to float64
	// used is for how long the segment held a machine, and area its integral over that time.
	used, area float64
}

// A sweep gives the machines, at each instant, to the lowest segments.
type sweep struct {
	ready    []float64 // ascending
	segments []segment
	active   []*segment // those that hold a machine come first
	work     int        // since ctx was last asked
}

const workPerPoll = 1 << 18

func (s *sweep) reset() { s.segments, s.active = s.segments[:0], s.active[:0] }

// add adds the part of the line within [from, to] that is below the level,
// lowered by that level.
func (s *sweep) add(job int, l line, level, from, to float64) {
	l.height -= level
	switch {
	case l.slope < 0:
		from = max(from, l.anchor-l.height/l.slope)
	case l.slope > 0:
		to = min(to, l.anchor-l.height/l.slope)
	case l.height >= 0:
		return
	}
	if from < to {
		s.segments = append(s.segments, segment{line: l, job: job, from: from, to: to})
	}
}

// run fills in the segments' use, and returns false if ctx ended first.
func (s *sweep) run(ctx context.Context) bool {
	slices.SortFunc(s.segments, func(a, b segment) int { return cmp.Compare(a.from, b.from) })
	begun, free := 0, 0
	for now := 0.0; begun < len(s.segments) || len(s.active) > 0; {
		if len(s.active) == 0 {
			now = max(now, s.segments[begun].from)
		}
		for ; begun < len(s.segments) && s.segments[begun].from <= now; begun++ {
			s.active = append(s.active, &s.segments[begun])
		}
		for free < len(s.ready) && s.ready[free] <= now {
			free++
		}
		until := s.active[0].to
		for _, active := range s.active {
			until = min(until, active.to)
		}
		if begun < len(s.segments) {
			until = min(until, s.segments[begun].from)
		}
		if free < len(s.ready) {
			until = min(until, s.ready[free])
		}
		if !s.cover(ctx, min(free, len(s.active)), now, until) {
			return false
		}
		now = until
		s.active = slices.DeleteFunc(s.active, func(active *segment) bool { return active.to <= now })
	}
	return true
}

// cover follows the lowest segments through a span in which none begins or ends.
func (s *sweep) cover(ctx context.Context, machines int, now, until float64) bool {
	running, waiting := s.active[:machines], s.active[machines:]
	for i := range waiting {
		displace(running, waiting, i, now)
	}
	for {
		s.work += len(s.active) + len(running)*len(waiting)
		if s.work > workPerPoll {
			s.work = 0
			if ctx.Err() != nil {
				return false
			}
		}
		length, out, in := firstCrossing(running, waiting, now, until-now)
		next := min(now+length, until)
		if out < 0 {
			next = until
		}
		for _, r := range running {
			r.used, r.area = r.used+(next-now), r.area+(next-now)*(r.at(now)+r.at(next))/2
		}
		if out < 0 {
			return true
		}
		// Each exchange lowers the sum of the running slopes, so rounding cannot make them cycle.
		running[out], waiting[in], now = waiting[in], running[out], next
	}
}

// displace exchanges a waiting segment with the highest running one, if that is higher.
func displace(running, waiting []*segment, i int, now float64) {
	highest, level := -1, waiting[i].at(now)
	for k, r := range running {
		if height := r.at(now); height > level {
			highest, level = k, height
		}
	}
	if highest >= 0 {
		running[highest], waiting[i] = waiting[i], running[highest]
	}
}

// firstCrossing returns how long it is until a waiting segment sinks below a
// running one, and which two those are; -1 if none does within the limit.
func firstCrossing(running, waiting []*segment, now, limit float64) (length float64, out, in int) {
	out, in = -1, -1
	for i, r := range running {
		height := r.at(now)
		for k, w := range waiting {
			if gap, closing := max(0, w.at(now)-height), r.slope-w.slope; gap < closing*limit {
				limit, out, in = gap/closing, i, k
			}
		}
	}
	return limit, out, in
}
