package latejobs

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/takt-solver/takt/model"
)

// A patch is the piece of a plan that is annealed at a time, which keeps a move
// cheap however large the plan is.
const (
	patchMachines = 5
	patchPlanned  = 60
	patchSkipped  = 40
	movesPerJob   = 1000
)

// anneal improves a plan patch by patch for about the given number of moves.
func (a *attempt) anneal(start plan, moves int64, rng *rand.Rand) {
	current := slices.Clone(start)
	record := price(a.jobs, a.ready, current)
	var costs []int64
	var work int64
	for i := range a.jobs {
		work += a.jobs[i].Length
		if a.jobs[i].MissCost() < model.Infinity {
			costs = append(costs, a.jobs[i].MissCost())
		}
	}
	slices.Sort(costs)
	s := annealer{jobs: a.jobs, rng: rng, typicalCost: 1, typicalLength: float64(work) / float64(len(a.jobs))}
	if len(costs) > 0 {
		s.typicalCost = float64(costs[len(costs)/2])
	}
	for moves > 0 && !a.Done() {
		s.cut(current, a.ready)
		count := min(moves, int64(movesPerJob*len(s.members)))
		moves -= count + int64(len(a.jobs)/10)
		s.run(int(count), rng.IntN(2) == 0)
		for i, lane := range s.lanes {
			current[lane.machine] = slices.Concat(current[lane.machine][:lane.from], s.best[i], current[lane.machine][lane.to:])
		}
		if v := price(a.jobs, a.ready, current); v.below(record) {
			record = v
			a.offer(current)
		}
	}
}

// An annealer searches a patch. Jobs may overrun their windows at a price for
// each unit of time, as if time were turned back (Nagata, Bräysy and Dullaert
// 2010); tight plans lie far apart without that.
type annealer struct {
	jobs                       []job
	rng                        *rand.Rand
	typicalCost, typicalLength float64

	lanes   []lane
	members []int
	best    [][]int
	spare   [2][]int

	value                             value
	overrun, floor                    int64
	temperature, penalty, missingCost float64
}

// A lane is the stretch of one machine's sequence that lies in the patch.
type lane struct {
	machine, from, to int
	free, limit       int64 // the time that the jobs outside leave it
	jobs              []int
	cost, overrun     int64
}

// cut chooses the next patch around a time that a job, if possible one left out, could use.
func (s *annealer) cut(p plan, ready []int64) {
	planned := make([]bool, len(s.jobs))
	for _, sequence := range p {
		for _, i := range sequence {
			planned[i] = true
		}
	}
	target := s.rng.IntN(len(s.jobs))
	for try := 0; try < 20 && (planned[target] || (try < 10 && s.jobs[target].Reject < model.Infinity)); try++ {
		target = s.rng.IntN(len(s.jobs))
	}
	pivot := s.jobs[target].Release + s.rng.Int64N(s.jobs[target].Deadline-s.jobs[target].Release)
	machines := s.rng.Perm(len(p))[:min(len(p), patchMachines)]
	s.lanes, s.members = s.lanes[:0], s.members[:0]
	from, to := model.Infinity, int64(0)
	for i, machine := range machines {
		l := s.laneAt(p[machine], ready[machine], pivot, (patchPlanned-len(s.members))/(len(machines)-i))
		l.machine = machine
		s.lanes, s.members = append(s.lanes, l), append(s.members, l.jobs...)
		from, to = min(from, l.free), max(to, l.limit)
	}
	inside, seen := len(s.members), 0
	for i := range s.jobs {
		if j := &s.jobs[i]; planned[i] || j.EndFrom(from) > min(to, j.Deadline) {
			continue
		}
		seen++
		if seen <= patchSkipped {
			s.members = append(s.members, i)
		} else if slot := s.rng.IntN(seen); slot < patchSkipped || s.jobs[i].Reject == model.Infinity {
			s.members[inside+slot%patchSkipped] = i
		}
	}
}

// laneAt returns the lane of up to size jobs of a sequence around the pivot time.
func (s *annealer) laneAt(sequence []int, ready, pivot int64, size int) lane {
	ends := append(make([]int64, 0, len(sequence)+1), ready)
	for k, i := range sequence {
		ends = append(ends, s.jobs[i].EndFrom(ends[k]))
	}
	middle, _ := slices.BinarySearch(ends, pivot)
	l := lane{from: max(0, min(middle-size/2, len(sequence)-size)), limit: model.Infinity}
	l.to = min(len(sequence), l.from+size)
	l.free, l.jobs = ends[l.from], slices.Clone(sequence[l.from:l.to])
	for k := len(sequence) - 1; k >= l.to; k-- {
		j := &s.jobs[sequence[k]]
		l.limit = min(l.limit, j.Deadline)
		if ends[k+1] <= j.Due {
			l.limit = min(l.limit, j.Due)
		}
		l.limit -= j.Length
	}
	l.cost, l.overrun = s.time(&l, l.jobs)
	return l
}

// time returns the cost of the late jobs, and the overrun, if a lane ran a sequence.
func (s *annealer) time(l *lane, sequence []int) (cost, overrun int64) {
	now := l.free
	for _, i := range sequence {
		j := &s.jobs[i]
		now = max(now, j.Release) + j.Length
		if now > j.Due {
			cost += j.Jump
			if now > j.Deadline {
				overrun, now = overrun+now-j.Deadline, j.Deadline
			}
		}
	}
	return cost, overrun + max(0, now-l.limit)
}

// run anneals, and leaves in best the last of the best states without overrun.
//
// It works in one of two ways. Roaming adapts the price of overrun so that about
// half the states have none. Packing keeps that price low and gives no reward
// for saving more than one unit of cost, so it stays among the choices of jobs
// that would be a record and works their overrun off.
func (s *annealer) run(moves int, packing bool) {
	const stage = 100 // moves between changes of temperature and penalty
	rate := s.typicalCost / s.typicalLength
	s.value, s.overrun, s.floor = value{}, 0, -model.Infinity
	s.penalty, s.temperature = 2*rate, s.typicalCost*0.03*math.Pow(10, s.rng.Float64())
	if packing {
		s.penalty = rate * 0.02 * math.Pow(15, s.rng.Float64())
		s.temperature, s.floor = s.penalty*s.typicalLength*0.04*math.Pow(4, s.rng.Float64()), -1
	}
	s.missingCost = 10 * s.typicalCost
	for _, i := range s.members {
		if cost := s.jobs[i].Reject; cost < model.Infinity {
			s.missingCost = max(s.missingCost, 2*float64(cost))
		}
	}
	cooling := math.Pow(0.2, stage/float64(moves+1))
	record := s.value
	s.remember()
	for move := 1; move <= moves; move++ {
		if s.move() && s.overrun == 0 && !record.below(s.value) {
			record, s.floor = s.value, min(s.floor, s.value.cost-1)
			s.remember()
		}
		if move%stage > 0 {
			continue
		}
		switch s.temperature *= cooling; {
		case packing:
		case s.overrun > 0:
			s.penalty *= 1.03
		default:
			s.penalty = max(s.penalty/1.1, 0.1*rate)
		}
	}
}

func (s *annealer) remember() {
	for len(s.best) < len(s.lanes) {
		s.best = append(s.best, nil)
	}
	for i := range s.lanes {
		s.best[i] = append(s.best[i][:0], s.lanes[i].jobs...)
	}
}

// find returns the lane and position of a job, or a nil lane.
func (s *annealer) find(i int) (*lane, int) {
	for k := range s.lanes {
		if at := slices.Index(s.lanes[k].jobs, i); at >= 0 {
			return &s.lanes[k], at
		}
	}
	return nil, 0
}

// place returns a position in a lane's sequence at a random time in a job's window.
func (s *annealer) place(l *lane, sequence []int, j *job) int {
	if s.rng.IntN(2) == 0 {
		return s.rng.IntN(len(sequence) + 1)
	}
	now, aim := l.free, j.Release+s.rng.Int64N(j.Deadline-j.Length-j.Release+1)
	for at, i := range sequence {
		now = s.jobs[i].EndFrom(now)
		if now-s.jobs[i].Length/2 > aim {
			return at
		}
	}
	return len(sequence)
}

// move tries one random change and reports whether it was taken.
func (s *annealer) move() bool {
	i := s.members[s.rng.IntN(len(s.members))]
	home, at := s.find(i)
	target := &s.lanes[s.rng.IntN(len(s.lanes))]
	there := s.spareCopy(0, target)
	here, next, kind := there, s.value, s.rng.IntN(10)
	to := s.place(target, there, &s.jobs[i])
	if home != nil && home != target {
		here = s.spareCopy(1, home)
	}
	switch {
	case home == nil: // bring the job in, mostly for another
		next.skip(&s.jobs[i], -1)
		there = slices.Insert(there, to, i)
		if out := s.rng.IntN(len(there)); kind >= 3 {
			if kind >= 7 {
				out = min(to+1, len(there)-1)
			}
			next.skip(&s.jobs[there[out]], 1)
			there = slices.Delete(there, out, out+1)
		}
	case kind == 0:
		next.skip(&s.jobs[i], 1)
		target, there = home, slices.Delete(append(there[:0], home.jobs...), at, at+1)
	case kind <= 4 && to < len(there):
		here[at], there[to] = there[to], i
	case home == target:
		there = slices.Insert(slices.Delete(there, at, at+1), min(to, len(there)-1), i)
	case kind >= 8: // exchange the tails
		here, there = append(here[:at], target.jobs[to:]...), append(there[:to], home.jobs[at:]...)
	default:
		here, there = slices.Delete(here, at, at+1), slices.Insert(there, to, i)
	}
	s.spare[0] = there
	if home == nil || home == target {
		return s.consider(next, []*lane{target})
	}
	s.spare[1] = here
	return s.consider(next, []*lane{target, home})
}

func (s *annealer) spareCopy(k int, l *lane) []int { return append(s.spare[k][:0], l.jobs...) }

// consider gives the lanes the spare sequences if the Metropolis rule allows.
// Next is the value after the move but for the lanes' own costs.
func (s *annealer) consider(next value, lanes []*lane) bool {
	var costs, overruns [2]int64
	overrun := s.overrun
	for k, l := range lanes {
		costs[k], overruns[k] = s.time(l, s.spare[k])
		next.cost, overrun = next.cost+costs[k]-l.cost, overrun+overruns[k]-l.overrun
	}
	rise := float64(max(next.cost, s.floor)-max(s.value.cost, s.floor)) + s.missingCost*float64(next.missing-s.value.missing) + s.penalty*float64(overrun-s.overrun)
	if rise > 0 && rise > s.temperature*s.rng.ExpFloat64() {
		return false
	}
	for k, l := range lanes {
		l.jobs, s.spare[k], l.cost, l.overrun = s.spare[k], l.jobs, costs[k], overruns[k]
	}
	s.value, s.overrun = next, overrun
	return true
}
