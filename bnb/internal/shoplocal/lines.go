package shoplocal

import (
	"cmp"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// lines is the plan for machines that do not depend on one another: a sequence for
// each, and a last one for the rejected jobs. A move is priced on the two that it changes.
type lines struct {
	*shop
	lines  []line
	pool   int
	places []place
	// movable lists the jobs that are on a line. The others are milestones, and keep their fixed tasks.
	movable    []int32
	fixed      []task
	fixedScore score
	// bounded says that a line's slopes bound what shifting a part of it costs.
	bounded bool
	total   score

	move    exchange
	choices [3]wheel
	spare   [2][]int32
	timer   timer
	// timetable is nil unless the lines share resources.
	timetable *timetable
}

type place struct{ line, index int32 }

type line struct {
	jobs []int32
	// marks[i] describes the line after i jobs.
	marks []mark
	class int
	score score
}

type mark struct {
	end int64
	row int
	// energy, excess, slope and idle are sums over the jobs so far. A job's slope is
	// what it costs to end one unit later.
	energy, excess, slope float64
	idle                  int64
	start                 int64
	// slack is how much later the end may be before a later job adds to the excess.
	slack int64
	// busyUntil counts the jobs before the next idle time.
	busyUntil int
}

// A piece is a run of jobs on a line.
type piece struct {
	line     *line
	from, to int
}

func newLines(s *shop) *lines {
	l := &lines{
		shop: s, lines: make([]line, len(s.machines)+1), pool: len(s.machines), places: make([]place, len(s.jobs)),
		fixed: make([]task, s.count), bounded: !s.calendars && !s.waits,
	}
	for k := range s.machines {
		l.lines[k].class = s.machines[k].class
	}
	l.lines[l.pool].class = -1
	if s.minMax {
		l.fixedScore.cost = math.Inf(-1)
	}
	for j := range s.count {
		if l.bounded = l.bounded && s.jobs[j].jump == 0; s.jobs[j].milestone {
			l.fix(j)
		} else {
			l.movable = append(l.movable, int32(j))
		}
	}
	if s.compiled.Features.Has(model.Resources) && !s.filled {
		l.timetable = newTimetable(s)
	}
	l.choices = l.newWheels()
	return l
}

// fix gives a milestone its best time, or rejects it.
func (l *lines) fix(j int) {
	end := l.idealEnd(j)
	cost, excess := l.price(j, end, end)
	l.fixed[j], l.places[j].line = task{start: end, end: end}, -1
	if job := &l.jobs[j]; job.optional() && (excess > 0 || job.reject < cost) {
		l.fixed[j].machine, cost, excess = rejected, job.reject, 0
	}
	if l.fixedScore.excess += excess; l.minMax {
		l.fixedScore.cost = max(l.fixedScore.cost, float64(end-l.jobs[j].termFrom))
	} else {
		l.fixedScore.cost += cost
	}
}

func (l *lines) load(d *draft) {
	for k := range l.lines {
		l.lines[k].jobs = l.lines[k].jobs[:0]
	}
	if l.filled {
		l.loadFilled(d)
	} else {
		l.loadMachines(d)
	}
	if l.timetable != nil {
		l.loadTimetable(d)
	}
	l.work += 20 * int64(len(l.movable))
	l.reprice()
}

func (l *lines) loadMachines(d *draft) {
	for _, j := range l.movable {
		k := int(d.tasks[j].machine)
		if k == rejected {
			k = l.pool
		}
		l.lines[k].jobs = append(l.lines[k].jobs, j)
	}
	for k := range l.lines {
		slices.SortStableFunc(l.lines[k].jobs, func(a, b int32) int { return cmp.Compare(d.tasks[a].start, d.tasks[b].start) })
	}
}

func (l *lines) save(d *draft) {
	d.tasks, d.score = append(d.tasks[:0], l.fixed...), l.score()
	for k := range l.lines {
		for i, j := range l.lines[k].jobs {
			if at := &l.lines[k].marks[i+1]; k == l.pool {
				d.tasks[j] = task{machine: rejected}
			} else if int(j) < l.count {
				d.tasks[j] = task{at.start, at.end, int32(k)}
			}
		}
	}
	l.work += int64(len(d.tasks))
}

func (l *lines) reprice() {
	for k := range l.lines {
		l.refresh(k, 0)
	}
	l.sum()
}

// sum adds the lines' scores up afresh, which rids the total of rounding.
func (l *lines) sum() {
	l.total = l.fixedScore
	for k := range l.lines {
		own := l.lines[k].score
		if l.total.excess += own.excess; l.minMax {
			l.total.cost = max(l.total.cost, own.cost)
		} else {
			l.total.cost += own.cost
		}
	}
	l.work += int64(len(l.lines)) / 2
}

func (l *lines) score() score    { return l.total }
func (l *lines) wheels() []wheel { return l.choices[:] }
func (l *lines) tidy()           {}

func (l *lines) reject() {
	if l.timetable != nil {
		l.timetable.revert()
	}
}

func (ln *line) energy() float64 { return ln.marks[len(ln.jobs)].energy }

// refresh brings line k up to date after a change that left its first jobs alone.
func (l *lines) refresh(k, from int) {
	ln := &l.lines[k]
	ln.marks = slices.Grow(ln.marks[:min(len(ln.marks), len(ln.jobs)+1)], len(ln.jobs)+1)[:len(ln.jobs)+1]
	for i := from; i < len(ln.jobs); i++ {
		l.places[ln.jobs[i]] = place{int32(k), int32(i)}
	}
	l.work += 5 + 4*int64(len(ln.jobs)-from)
	if k == l.pool {
		for i := from; i < len(ln.jobs); i++ {
			ln.marks[i+1].energy = ln.marks[i].energy + l.jobs[ln.jobs[i]].reject
		}
		if ln.score.cost = ln.energy(); l.minMax {
			ln.score.cost = math.Inf(-1)
		}
		return
	}
	var holds []int64
	if l.waits {
		from, holds = 0, l.bestStarts(k, ln.jobs)
	}
	ln.marks[0] = mark{end: l.machines[k].ready, row: l.machines[k].row}
	l.time(&l.machines[k], ln, from, holds)
	if l.bounded {
		l.measureSlack(ln)
	}
	last := &ln.marks[len(ln.jobs)]
	ln.score = score{last.excess, last.energy - l.penalty*last.excess}
	if l.minMax {
		term := -model.Infinity
		for i, j := range ln.jobs {
			term = max(term, ln.marks[i+1].end-l.jobs[j].termFrom)
		}
		ln.score.cost = float64(term)
	}
}

// time fills in the marks from a position on. No job starts before its entry in holds, if there are any.
func (l *lines) time(m *machine, ln *line, from int, holds []int64) {
	for i := from; i < len(ln.jobs); i++ {
		j := int(ln.jobs[i])
		job, before, after := &l.jobs[j], &ln.marks[i], &ln.marks[i+1]
		setup, ready := l.setup(m, before.row, j), job.release
		if holds != nil {
			ready = holds[i]
		} else if l.timetable != nil {
			ready = l.timetable.booked[j].start
		}
		start, end := m.run(before.end, setup.Time, ready, m.lengths[j], job.whole)
		cost, excess, slope := job.plainCost(end), 0.0, job.late*float64(container.Count(end > job.due))
		if end > job.plainUntil {
			if cost, excess = l.price(j, start, end); excess > 0 {
				slope += l.penalty
			}
		}
		after.start, after.end, after.row, after.idle = start, end, job.row, before.idle+start-setup.Time-before.end
		after.energy = before.energy + cost + float64(setup.Cost) + l.penalty*excess
		after.excess, after.slope = before.excess+excess, before.slope+slope
	}
}

func (l *lines) measureSlack(ln *line) {
	slack, busyUntil := never, len(ln.jobs)
	for i := len(ln.jobs); i > 0; i-- {
		job, at := &l.jobs[ln.jobs[i-1]], &ln.marks[i]
		at.slack, at.busyUntil = slack, busyUntil
		idle := at.idle - ln.marks[i-1].idle
		if own := min(job.lastEnd-at.end, job.lastStart-at.start); own >= 0 {
			slack = min(slack, own)
		}
		if slack += idle; idle > 0 {
			busyUntil = i - 1
		}
	}
	l.work += int64(len(ln.jobs))
}

// splice returns the energy of line k if the pieces followed its first jobs, or infinity
// once that is sure to exceed the limit. If rough, it returns a lower bound in O(1) for
// each piece that stays in its class of machines: costs are convex, so they lie above their tangents.
func (l *lines) splice(k, keep int, pieces []piece, limit float64, rough bool) float64 {
	if k == l.pool || l.waits {
		return l.spliceSlowly(k, keep, pieces)
	}
	m, first := &l.machines[k], &l.lines[k].marks[keep]
	free, row, energy, steps := first.end, first.row, first.energy, int64(0)
	for _, p := range pieces {
		jobs, marks, same := p.line.jobs[:p.to], p.line.marks, p.line.class == m.class
		last := &marks[p.to]
		for i := p.from; i < len(jobs); i++ {
			j := int(jobs[i])
			job, length := &l.jobs[j], m.lengths[j]
			if length < 0 || energy > limit {
				l.work += steps
				return math.Inf(1)
			}
			var setup, start int64
			if l.setups {
				if m.setups != nil {
					entry := &m.setups[row+job.group]
					setup, energy = entry.Time, energy+float64(entry.Cost)
				} else {
					entry := l.setup(m, row, j)
					setup, energy = entry.Time, energy+float64(entry.Cost)
				}
				row = job.row
			}
			if m.calendar == nil {
				start = min(max(free+setup, job.release), never)
				free, steps = start+length, steps+2
			} else {
				start, free = m.calendar.run(free, setup, job.release, length, job.whole)
				steps += 4
			}
			if free <= job.plainUntil {
				energy += job.plainCost(free)
			} else {
				cost, excess := l.price(j, start, free)
				energy, steps = energy+cost+l.penalty*excess, steps+2
			}
			if !same {
				continue
			}
			at := &marks[i+1]
			shift, rest := free-at.end, last.energy-at.energy
			if shift == 0 || rough {
				if shift <= 0 {
					rest = max(0, rest+float64(shift)*(last.slope-at.slope))
				} else {
					busy, passed := &marks[min(at.busyUntil, p.to)], max(0, shift-last.idle+at.idle)
					rest += float64(shift)*(busy.slope-at.slope) + float64(passed)*(last.slope-busy.slope)
					if shift > at.slack && p.to == len(p.line.jobs) {
						rest += l.penalty * float64(shift-at.slack)
					}
					shift = passed
				}
				free, row, energy, steps = last.end+shift, last.row, energy+rest, steps+2
				break
			}
			if shift > 0 && energy+rest > limit {
				l.work += steps
				return math.Inf(1)
			}
		}
	}
	l.work += steps
	return energy
}

// spliceSlowly is splice for the rejected jobs, and for lines on which jobs wait on purpose.
func (l *lines) spliceSlowly(k, keep int, pieces []piece) float64 {
	if k == l.pool {
		energy := l.lines[k].marks[keep].energy
		for _, p := range pieces {
			if p.line == &l.lines[k] {
				energy += p.line.marks[p.to].energy - p.line.marks[p.from].energy
				continue
			}
			for _, j := range p.line.jobs[p.from:p.to] {
				energy += l.jobs[j].reject
			}
		}
		return energy
	}
	m, trial := &l.machines[k], &l.timer.trial
	trial.jobs = join(trial.jobs, l.lines[k].jobs[:keep], pieces)
	if slices.ContainsFunc(trial.jobs[keep:], func(j int32) bool { return m.lengths[j] < 0 }) {
		return math.Inf(1)
	}
	trial.marks = container.Resize(trial.marks, len(trial.jobs)+1)
	trial.marks[0] = l.lines[k].marks[0]
	l.time(m, trial, 0, l.bestStarts(k, trial.jobs))
	l.work += 4 * int64(len(trial.jobs))
	return trial.energy()
}

// join writes the head and the pieces to a buffer.
func join(buffer, head []int32, pieces []piece) []int32 {
	buffer = append(buffer[:0], head...)
	for _, p := range pieces {
		buffer = append(buffer, p.line.jobs[p.from:p.to]...)
	}
	return buffer
}
