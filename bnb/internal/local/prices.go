package local

import (
	"slices"

	"github.com/takt-solver/takt/model"
)

// setPrices finds the duals of a line's timing. In a block of jobs without idle
// time, a job that sits at its due date or deadline holds the block in place:
// time taken before that job pushes the earlier ones back, and time taken after
// it delays the later ones.
func (s *Searcher) setPrices(l *line) {
	count := len(l.jobs)
	l.price = slices.Grow(l.price[:0], count+1)[:count+1]
	l.price[count] = 0
	for last := count - 1; last >= 0; {
		first, anchor := last, -1
		for first > 0 && l.ends[first-1] == l.ends[first]-s.length(l.jobs[first]) {
			first--
		}
		for i := first; i <= last && anchor < 0 && s.timer.Waits(); i++ {
			if job := &s.jobs[l.jobs[i]]; l.ends[i] == min(job.Due, job.Deadline) {
				anchor = i
			}
		}
		price := 0.0
		for i := last; i >= first && i > anchor; i-- {
			price += float64(s.problem.Cost(l.jobs[i], l.ends[i]) - s.problem.Cost(l.jobs[i], l.ends[i]-1))
			l.price[i] = price
		}
		price = 0
		for i := first; i <= anchor; i++ {
			l.price[i] = price
			price += float64(s.problem.Cost(l.jobs[i], l.ends[i]-1) - s.problem.Cost(l.jobs[i], l.ends[i]))
		}
		last = first - 1
	}
}

// opens returns the time from which line k is free for its i-th job.
func (s *Searcher) opens(k, i int) int64 {
	if i == 0 {
		return s.problem.Ready[k]
	}
	return s.lines[k].ends[i-1]
}

// delay estimates what it costs line k if its jobs from the i-th on can start only at the given time.
func (s *Searcher) delay(k, i int, free int64) float64 {
	l := &s.lines[k]
	if i == len(l.jobs) {
		return 0
	}
	return l.price[i] * float64(free-l.ends[i]+s.length(l.jobs[i]))
}

// replace estimates the change in cost if job in, or none if that is negative,
// takes the place of the jobs from up to to on line k, which are at most one, and
// the jobs before have moved by shift. Because costs are convex and prices linear,
// the estimate is too low as a rule, so a move that it rules out rarely pays.
func (s *Searcher) replace(k, from, to, in int, shift int64) (change float64, moved int64) {
	l := &s.lines[k]
	if k == s.pool {
		if in >= 0 {
			change = float64(s.jobs[in].Reject)
		}
		if to > from {
			change -= float64(s.jobs[l.jobs[from]].Reject)
		}
		return change, 0
	}
	opens := s.opens(k, from)
	free := opens + shift
	if to > from {
		change -= float64(s.problem.Cost(l.jobs[from], l.ends[from]))
	}
	if in >= 0 {
		job := &s.jobs[in]
		free = job.EndFrom(free)
		end := free
		if s.timer.Waits() { // it may wait in the gap, or push the earlier jobs back
			closes := model.Infinity
			if to < len(l.jobs) {
				closes = l.ends[to] - s.length(l.jobs[to])
			}
			end = max(min(free, closes), job.Release+job.Length, min(job.Due, max(free, closes)))
		}
		change += float64(s.problem.Cost(in, end))
	}
	return change + s.delay(k, to, free) - s.delay(k, to, s.opens(k, to)+shift), free - s.opens(k, to)
}
