package shoplocal

import (
	"math"

	"github.com/takt-solver/takt/internal/container"
)

// An exchange lets two runs of jobs change places. The second may be empty, which makes it
// an insertion, and both may reach to the ends of their lines.
type exchange struct {
	a, b          int // the lines; if they are one, first lies before second
	first, second piece
	onA, onB      []piece
	bufferA       [4]piece
	bufferB       [2]piece
}

// A run of jobs has one of these shapes.
const (
	oneJob uint8 = iota
	fewJobs
	manyJobs
	wholeBatch // the neighbours of one family
	partBatch
	untilKin // up to a job that suits the one which will follow it
	noJobs
	equallyLong // as near as may be to the other run's time
	tails
)

// The second run lies at one of these places.
const (
	nearOnOwn uint8 = iota
	farOnOwn
	nearOnOther
	farOnOther
	besideKin
	whenDue
	amongRejected
)

// Reaches and lengths of runs, in jobs.
const nearReach, fewLimit, manyLimit = 3, 3, 16

func (l *lines) newWheels() [3]wheel {
	first, where, second := []uint8{oneJob, fewJobs}, []uint8{nearOnOwn, farOnOwn, whenDue}, []uint8{noJobs, oneJob, fewJobs, equallyLong}
	if l.pool > 1 {
		where, second = append(where, nearOnOther, farOnOther), append(second, tails)
	}
	if l.setups {
		first, where = append(first, manyJobs), append(where, besideKin)
	}
	if l.setups && !l.batches {
		first = append(first, untilKin)
	}
	if l.batches {
		first, second = append(first, wholeBatch, partBatch), append(second, wholeBatch)
	}
	if l.rejection {
		where = append(where, amongRejected)
	}
	return [3]wheel{newWheel(first...), newWheel(where...), newWheel(second...)}
}

func (l *lines) propose(limit float64) float64 {
	if l.work += 16; !l.draw() {
		return math.Inf(1)
	}
	mv := &l.move
	a, b := mv.first.line, mv.second.line
	if mv.a == mv.b {
		mv.bufferA = [4]piece{mv.second, {a, mv.first.to, mv.second.from}, mv.first, {a, mv.second.to, len(a.jobs)}}
		mv.onA, limit = mv.bufferA[:], limit+a.energy()
		if l.bounded && l.splice(mv.a, mv.first.from, mv.onA, limit, true) > limit {
			return math.Inf(1)
		}
		energy := l.splice(mv.a, mv.first.from, mv.onA, limit, false)
		if l.timetable != nil && energy <= limit && !math.IsInf(energy, 1) {
			energy = l.proposeAround(0, limit)
		}
		return energy - a.energy()
	}
	mv.bufferA[0], mv.bufferA[1] = mv.second, piece{a, mv.first.to, len(a.jobs)}
	mv.bufferB = [2]piece{mv.first, {b, mv.second.to, len(b.jobs)}}
	mv.onA, mv.onB = mv.bufferA[:2], mv.bufferB[:]
	before := a.energy() + b.energy()
	limit += before
	var onB float64
	if !l.waits {
		onB = b.marks[mv.second.from].energy
	}
	if l.bounded {
		onA := l.splice(mv.a, mv.first.from, mv.onA, limit-onB, true)
		if onB = l.splice(mv.b, mv.second.from, mv.onB, limit-onA, true); onA+onB > limit {
			return math.Inf(1)
		}
	}
	onA := l.splice(mv.a, mv.first.from, mv.onA, limit-onB, false)
	if onA+onB > limit {
		return math.Inf(1)
	}
	onB = l.splice(mv.b, mv.second.from, mv.onB, limit-onA, false)
	if energy := onA + onB; l.timetable == nil || energy > limit || math.IsInf(energy, 1) {
		return energy - before
	}
	return l.proposeAround(onB, limit) - before
}

func (l *lines) accept() {
	mv := &l.move
	a, b := mv.first.line, mv.second.line
	l.spare[0] = join(l.spare[0], a.jobs[:mv.first.from], mv.onA)
	if mv.a != mv.b {
		l.spare[1] = join(l.spare[1], b.jobs[:mv.second.from], mv.onB)
		b.jobs, l.spare[1] = l.spare[1], b.jobs
		l.refresh(mv.b, mv.second.from)
	}
	a.jobs, l.spare[0] = l.spare[0], a.jobs
	l.refresh(mv.a, mv.first.from)
	if l.sum(); l.timetable != nil {
		l.timetable.undo = l.timetable.undo[:0]
	}
}

// draw chooses the two runs of a move, and reports whether they make one.
func (l *lines) draw() bool {
	mv, r := &l.move, &l.random
	at := l.places[l.movable[r.below(len(l.movable))]]
	shape, where, other := l.choices[0].spin(r), l.choices[1].spin(r), l.choices[2].spin(r)
	mv.a = int(at.line)
	a := &l.lines[mv.a]
	mv.first = l.runAt(a, int(at.index), shape)
	if shape == untilKin {
		where, other = besideKin, noJobs
		l.choices[1].forget()
		l.choices[2].forget()
	}
	index := l.drawPlace(where)
	if mv.b < 0 || (mv.a == l.pool && mv.b == l.pool) {
		return false
	}
	b := &l.lines[mv.b]
	index = max(0, min(index, len(b.jobs)))
	if shape == untilKin && index < len(b.jobs) {
		last := l.places[l.drawKin(b.jobs[index])]
		if last.line != at.line || last.index < at.index {
			return false
		}
		mv.first.to = int(last.index) + 1
	}
	switch {
	case other == tails && mv.a != mv.b:
		mv.first.to, mv.second = len(a.jobs), piece{b, index, len(b.jobs)}
	case other == noJobs || other == tails || index == len(b.jobs):
		if l.batches && where != besideKin && !r.oneIn(4) {
			index = l.batchEnd(b, index)
		}
		mv.second = piece{b, index, index}
	case other == equallyLong:
		span := a.marks[mv.first.to].end - a.marks[mv.first.from].end
		mv.second = piece{b, index, min(len(b.jobs), max(index+1, b.indexAt(b.marks[index].end+span)+r.below(2)))}
	default:
		mv.second = l.runAt(b, index, other)
	}
	if mv.a != mv.b {
		return true
	}
	if mv.second.from < mv.first.from || mv.second.to <= mv.first.from {
		mv.first, mv.second = mv.second, mv.first
	}
	empty := mv.first.from == mv.first.to || mv.second.from == mv.second.to
	return mv.first.to+container.Count(empty) <= mv.second.from
}

// drawPlace sets the move's second line, to −1 if there is none, and returns a position on it.
func (l *lines) drawPlace(where uint8) int {
	mv, r := &l.move, &l.random
	a := mv.first.line
	j := a.jobs[mv.first.from]
	job, time := &l.jobs[j], a.marks[mv.first.from].end
	switch {
	case len(l.eligible[j]) == 0:
		mv.b = -1
		return 0
	case where == amongRejected && mv.a != l.pool:
		mv.b = l.pool
		return r.below(len(l.lines[l.pool].jobs) + 1)
	case where == besideKin:
		at := l.places[l.drawKin(j)]
		mv.b = int(at.line)
		return int(at.index) + container.Count(!l.batches || r.oneIn(2))
	case where == whenDue || mv.a == l.pool:
		time = job.release
		if !r.oneIn(3) {
			time = max(time, min(job.due, job.lastEnd, job.lastStart+job.shortest)-job.shortest)
		}
	case where == nearOnOwn || where == farOnOwn:
		reach := nearReach
		if mv.b = mv.a; where == farOnOwn {
			reach = nearReach + r.anyScale(len(a.jobs))
		}
		if r.oneIn(2) {
			return mv.first.to + r.below(reach+1)
		}
		return mv.first.from - 1 - r.below(reach)
	}
	machines := l.eligible[j]
	choice := r.below(len(machines))
	if len(l.compiled.Kinds) > 1 && l.machines[machines[choice]].lengths[j] > job.shortest && r.oneIn(2) {
		choice = r.below(choice)
	}
	mv.b = int(machines[choice])
	b := &l.lines[mv.b]
	if where == farOnOther || where == farOnOwn {
		return b.indexAt(time) + r.within(1+r.anyScale(len(b.jobs)+1))
	}
	return b.indexAt(time) + r.below(4) - 1
}

// indexAt counts the jobs that end by the time.
func (ln *line) indexAt(time int64) int {
	low := 0
	for size := len(ln.marks); size > 1; {
		half := size / 2
		low, size = low+half*container.Count(ln.marks[low+half].end <= time), size-half
	}
	return low
}

// runAt returns a run of the given shape that holds the i-th job of a line.
func (l *lines) runAt(ln *line, i int, shape uint8) piece {
	from, to := i, i+1
	switch shape {
	case fewJobs:
		to += 1 + l.random.below(fewLimit-1)
	case manyJobs:
		to += fewLimit + l.random.below(manyLimit-fewLimit)
	case wholeBatch, partBatch:
		forwards := l.random.oneIn(2)
		for (shape == wholeBatch || !forwards) && from > 0 && ln.marks[from].row == ln.marks[i+1].row {
			from--
		}
		if shape == wholeBatch || forwards {
			to = l.batchEnd(ln, to)
		}
	}
	return piece{ln, from, min(to, len(ln.jobs))}
}

// batchEnd returns the first position from i on that splits no batch.
func (l *lines) batchEnd(ln *line, i int) int {
	for i > 0 && i < len(ln.jobs) && ln.marks[i].row == ln.marks[i+1].row {
		i++
	}
	return i
}
