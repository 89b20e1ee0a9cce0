// Package local finds good schedules for sums of job costs: list scheduling,
// then iterated local search.
package local

import (
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/timing"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A Searcher holds one plan and improves it, offering the run every schedule that
// beats its incumbent. One goroutine uses it at a time.
type Searcher struct {
	run     *search.Run
	problem *problem.Problem
	jobs    []problem.Job
	timer   *timing.Timer
	rng     *rand.Rand

	// lines holds one line for each machine and then the pool of rejected jobs.
	lines  []line
	pool   int
	places []place
	score  timing.Score
	// convex says that prices estimate a move well enough to skip most.
	convex    bool
	rejection bool
	work      int64 // steps spent, the clock of a search that must repeat exactly
	limit     int64
	interrupt *atomic.Bool

	queue  []int
	queued []bool
	trials [2]line
	saved  []savedLine
}

// A line is a timed sequence of jobs.
type line struct {
	jobs  []int
	ends  []int64
	score timing.Score
	// price[i] is what one unit of time taken before the i-th job costs the line.
	price []float64
	saved bool
}

type place struct{ line, index int }

type savedLine struct {
	number int
	jobs   []int
}

// New returns a searcher without a plan. Searchers of one run differ by stream.
func New(run *search.Run, stream uint64) *Searcher {
	p := run.Problem
	n, machines := len(p.Jobs), len(p.Ready)
	return &Searcher{
		run: run, problem: p, jobs: p.Jobs, timer: timing.NewWithinHorizon(p), rng: rand.New(rand.NewPCG(run.Seed, stream)),
		lines: make([]line, machines+1), pool: machines, places: make([]place, n), queued: make([]bool, n),
		convex: p.Has(problem.ConvexCosts), rejection: !p.Has(problem.NoRejection),
	}
}

// Load makes a schedule the plan.
func (s *Searcher) Load(schedule *model.Schedule) {
	schedule = schedule.Clone()
	schedule.Sort()
	s.clear()
	for _, task := range schedule.Tasks {
		s.lines[task.Machine].jobs = append(s.lines[task.Machine].jobs, task.Job)
	}
	s.lines[s.pool].jobs = append(s.lines[s.pool].jobs, schedule.Rejected...)
	s.refreshAll()
}

func (s *Searcher) clear() {
	for k := range s.lines {
		s.lines[k].jobs = s.lines[k].jobs[:0]
	}
}

func (s *Searcher) refreshAll() {
	for k := range s.lines {
		s.refresh(k)
	}
	s.offer()
}

// time fills in the ends and score of jobs as a sequence for line k.
func (s *Searcher) time(k int, l *line) {
	l.ends = slices.Grow(l.ends[:0], len(l.jobs))[:len(l.jobs)]
	s.work += int64(len(l.jobs))
	if k != s.pool {
		l.score = s.timer.Time(s.problem.Ready[k], l.jobs, l.ends)
		if s.timer.Waits() {
			s.work += 4 * int64(len(l.jobs))
		}
		return
	}
	l.score = timing.Score{}
	for _, j := range l.jobs {
		l.score.Cost += s.jobs[j].Reject
	}
}

// refresh brings all that depends on the jobs of line k up to date.
func (s *Searcher) refresh(k int) {
	l := &s.lines[k]
	s.score = s.score.Sub(l.score)
	s.time(k, l)
	s.score = s.score.Add(l.score)
	for i, j := range l.jobs {
		s.places[j] = place{k, i}
	}
	s.work += 2 * int64(len(l.jobs))
	if s.convex && k != s.pool {
		s.setPrices(l)
	}
}

// offer hands the plan to the run if it is the best so far.
func (s *Searcher) offer() {
	if s.score.Excess > 0 || s.score.Cost >= s.run.Cutoff() {
		return
	}
	schedule := &model.Schedule{Tasks: make([]model.Task, 0, len(s.places)), Rejected: s.lines[s.pool].jobs}
	for k, l := range s.lines[:s.pool] {
		for i, j := range l.jobs {
			schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Machine: k, Start: l.ends[i] - s.length(j), End: l.ends[i]})
		}
	}
	s.work += 100 * int64(len(s.places))
	s.run.Offer(schedule)
}

func (s *Searcher) length(j int) int64 { return s.jobs[j].Length }

// save remembers line k as it was at the last checkpoint, before its first change since.
func (s *Searcher) save(k int) {
	if s.lines[k].saved {
		return
	}
	s.lines[k].saved = true
	s.saved = slices.Grow(s.saved, 1)[:len(s.saved)+1]
	last := &s.saved[len(s.saved)-1]
	last.number, last.jobs = k, append(last.jobs[:0], s.lines[k].jobs...)
}

// checkpoint keeps the plan, or goes back to that of the last checkpoint.
func (s *Searcher) checkpoint(keep bool) {
	for _, saved := range s.saved {
		l := &s.lines[saved.number]
		l.saved = false
		if !keep {
			l.jobs = append(l.jobs[:0], saved.jobs...)
			s.refresh(saved.number)
		}
	}
	s.saved = s.saved[:0]
}
