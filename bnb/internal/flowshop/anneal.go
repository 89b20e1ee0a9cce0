package flowshop

import (
	"cmp"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
)

// An annealer moves jobs on one side, while the other takes them as they arrive.
// It minimises the sum of the paths' excess over a target, as the makespan alone
// is flat wherever two paths tie.
type annealer struct {
	*shop
	random   *rand.Rand
	side     int
	target   int64
	arrivals []int64 // by job
	current  arrangement
	trial    arrangement
}

type arrangement struct {
	order  []int
	queue  []arrival // the other side, earliest first
	excess float64
	worst  int // the job with the longest path
}

type arrival struct {
	at  int64
	job int
}

// anneal makes so many moves from the incumbent, each in about O(n) time.
func (s *shop) anneal(random *rand.Rand, moves int) {
	a := &annealer{shop: s, random: random, side: random.IntN(2), arrivals: make([]int64, len(s.jobs))}
	a.current.order = s.incumbent(a.side)
	a.arrive(a.current.order)
	for j, at := range a.arrivals {
		a.current.queue = append(a.current.queue, arrival{at, j})
	}
	slices.SortFunc(a.current.queue, func(x, y arrival) int { return cmp.Compare(x.at, y.at) })
	a.aim()
	heat, cooling := s.meanLength*math.Exp2(-4*random.Float64()), math.Pow(1.0/32, 1/float64(moves))
	for ; moves > 0 && !s.run.Done(); moves-- {
		a.perturb()
		a.evaluate(&a.trial)
		heat *= cooling
		if a.trial.excess > a.current.excess+heat*random.ExpFloat64() {
			continue
		}
		a.current, a.trial = a.trial, a.current
		if a.current.excess == 0 {
			s.alternate(a.side, a.current.order)
			a.aim()
		}
	}
	s.alternate(a.side, a.current.order)
}

func (a *annealer) aim() {
	a.target = a.run.Cutoff() - 1
	a.evaluate(&a.current)
}

// perturb swaps or reinserts a job, often that with the longest path, over a distance of any scale.
func (a *annealer) perturb() {
	a.trial.order, a.trial.queue = append(a.trial.order[:0], a.current.order...), append(a.trial.queue[:0], a.current.queue...)
	order := a.trial.order
	n, choice := len(order), a.random.Uint32()
	from := a.random.IntN(n)
	if choice&3 == 0 {
		from = (slices.Index(order, a.current.worst) + n - a.random.IntN(min(n, 3))) % n
	}
	distance := 1 + a.random.IntN(max(1, n>>a.random.IntN(max(1, bits.Len(uint(n))-2))))
	to := (from + distance) % n
	if choice&4 == 0 {
		to = (from + n - distance) % n
	}
	moved := order[from]
	switch {
	case choice&8 == 0:
		order[from] = order[to]
	case from < to:
		copy(order[from:], order[from+1:to+1])
	default:
		copy(order[to+1:], order[to:from])
	}
	order[to] = moved
}

func (a *annealer) arrive(order []int) {
	var free int64
	for _, j := range order {
		free += a.jobs[j].length[a.side]
		a.arrivals[j] = free + a.jobs[j].transport
	}
}

func (a *annealer) evaluate(x *arrangement) {
	a.arrive(x.order)
	queue := x.queue
	for i, entry := range queue { // an insertion sort, as one move changes little
		entry.at = a.arrivals[entry.job]
		for ; i > 0 && queue[i-1].at > entry.at; i-- {
			queue[i] = queue[i-1]
		}
		queue[i] = entry
	}
	x.excess = 0
	left, greatest := a.work[1-a.side], int64(0)
	for _, entry := range queue {
		if excess := entry.at + left - a.target; excess > 0 {
			x.excess += float64(excess)
			if excess > greatest {
				greatest, x.worst = excess, entry.job
			}
		}
		left -= a.jobs[entry.job].length[1-a.side]
	}
}
