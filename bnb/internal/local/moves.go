package local

import (
	"slices"
	"sort"
)

// A kind of move pairs the job at one place with another place.
type kind int

const (
	insertion kind = iota // the job goes before the other place
	exchange              // the two jobs change places
	crossover             // two machines exchange all their jobs from there on
)

// Reach of the neighbourhood, in positions: along a job's own line, around the
// same time on other lines, and in lines.
const (
	ownReach   = 100
	otherReach = 12
	maxLines   = 12
)

// improveJob makes the first move of job j that pays, if any.
func (s *Searcher) improveJob(j int) {
	at := s.places[j]
	if at.line != s.pool && s.improveOn(at, at.line, at.index, s.ownReach()) {
		return
	}
	job := &s.jobs[j]
	time := max(job.Release, s.target(j))
	if at.line != s.pool {
		time = s.lines[at.line].ends[at.index]
		if !job.MustRun() && s.improveOn(at, s.pool, 0, ownReach) {
			return
		}
	}
	reach, first := otherReach, s.rng.IntN(s.pool)
	if at.line == s.pool || len(s.places) <= ownReach {
		reach = ownReach
	}
	for i := range min(s.pool, maxLines) {
		k := (first + i) % s.pool
		if k != at.line && s.improveOn(at, k, s.indexAt(k, time), reach) {
			return
		}
	}
}

// ownReach is longer where jobs can be early, since a job's other good place is
// then on the far side of its due date.
func (s *Searcher) ownReach() int {
	if s.timer.Waits() {
		return 10 * ownReach
	}
	return ownReach
}

// indexAt returns the position of the first job on line k that ends at the time or later.
func (s *Searcher) indexAt(k int, time int64) int {
	ends := s.lines[k].ends
	return sort.Search(len(ends), func(i int) bool { return ends[i] >= time })
}

// improveOn tries the moves between a place and the places around centre on line k, the nearest first.
func (s *Searcher) improveOn(at place, k, centre, reach int) bool {
	count := len(s.lines[k].jobs)
	for step := range min(reach, max(centre, count-centre)) + 1 {
		for _, i := range [...]int{centre + step, centre - step - 1} {
			if i < 0 || i > count {
				continue
			}
			to := place{k, i}
			if s.attempt(insertion, at, to) || s.attempt(exchange, at, to) || (step < 3 && s.attempt(crossover, at, to)) {
				return true
			}
		}
	}
	return false
}

// attempt makes a move if it pays.
func (s *Searcher) attempt(move kind, from, to place) bool {
	if !s.allowed(move, from, to) {
		return false
	}
	s.work += 6
	if s.convex && s.score.Excess == 0 && s.estimate(move, from, to) > -0.5 {
		return false
	}
	a, b := &s.trials[0], &s.trials[1]
	s.arrange(move, from, to)
	s.time(from.line, a)
	before, after := s.lines[from.line].score, a.score
	if to.line != from.line {
		s.time(to.line, b)
		before, after = before.Add(s.lines[to.line].score), after.Add(b.score)
	}
	if !after.Less(before) {
		return false
	}
	s.commit(from, to)
	return true
}

func (s *Searcher) allowed(move kind, from, to place) bool {
	if move == crossover {
		return from.line != to.line && from.line != s.pool && to.line != s.pool
	}
	if to.line == s.pool && (from.line == s.pool || s.jobs[s.jobAt(from)].MustRun()) {
		return false
	}
	if move == insertion {
		return (to.line != s.pool || to.index == 0) && (from.line != to.line || to.index < from.index || to.index > from.index+1)
	}
	if to.index == len(s.lines[to.line].jobs) || (from.line == s.pool && s.jobs[s.jobAt(to)].MustRun()) {
		return false
	}
	return from.line != to.line || to.index < from.index-1 || to.index > from.index+1
}

func (s *Searcher) jobAt(p place) int { return s.lines[p.line].jobs[p.index] }

// estimate returns roughly the least by which a move changes the cost.
func (s *Searcher) estimate(move kind, from, to place) float64 {
	if move == crossover {
		here, there := s.opens(from.line, from.index), s.opens(to.line, to.index)
		return s.delay(from.line, from.index, there) + s.delay(to.line, to.index, here)
	}
	type edit struct{ line, from, to, in int }
	first, second := edit{from.line, from.index, from.index + 1, -1}, edit{to.line, to.index, to.index, s.jobAt(from)}
	if move == exchange {
		first.in, second.to = s.jobAt(to), to.index+1
	}
	if from.line == to.line && to.index < from.index {
		first, second = second, first
	}
	change, shift := s.replace(first.line, first.from, first.to, first.in, 0)
	if first.line != second.line {
		shift = 0
	}
	more, _ := s.replace(second.line, second.from, second.to, second.in, shift)
	return change + more
}

// arrange writes the lines that a move would give to s.trials.
func (s *Searcher) arrange(move kind, from, to place) {
	here, there := s.lines[from.line].jobs, s.lines[to.line].jobs
	a, b := s.trials[0].jobs[:0], s.trials[1].jobs[:0]
	a = append(a, here...)
	j := here[from.index]
	switch {
	case move == crossover:
		a, b = append(a[:from.index], there[to.index:]...), append(append(b, there[:to.index]...), here[from.index:]...)
	case from.line != to.line && move == exchange:
		b = append(b, there...)
		a[from.index], b[to.index] = b[to.index], j
	case from.line != to.line:
		a, b = slices.Delete(a, from.index, from.index+1), append(append(append(b, there[:to.index]...), j), there[to.index:]...)
	case move == exchange:
		a[from.index], a[to.index] = a[to.index], j
	case to.index < from.index:
		copy(a[to.index+1:], here[to.index:from.index])
		a[to.index] = j
	default:
		copy(a[from.index:], here[from.index+1:to.index])
		a[to.index-1] = j
	}
	s.trials[0].jobs, s.trials[1].jobs = a, b
}

// commit adopts the arranged lines and queues the jobs around the change.
func (s *Searcher) commit(from, to place) {
	for i, k := range [...]int{from.line, to.line} {
		if i == 0 || k != from.line {
			s.save(k)
			s.lines[k].jobs, s.trials[i].jobs = s.trials[i].jobs, s.lines[k].jobs
			s.refresh(k)
		}
	}
	for _, p := range [...]place{from, to} {
		jobs := s.lines[p.line].jobs
		for _, j := range jobs[max(0, min(len(jobs), p.index)-2):min(len(jobs), p.index+2)] {
			s.enqueue(j)
		}
	}
}

func (s *Searcher) enqueue(j int) {
	if !s.queued[j] {
		s.queued[j], s.queue = true, append(s.queue, j)
	}
}
