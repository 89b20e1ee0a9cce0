package shopnet

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
)

// A state is a partial schedule. Its jobs, machines and ends are in its layer's arrays.
type state struct {
	cost, tie int64 // by the two objectives
	// priced is the dual's constant plus the prices of its starts and set-ups, and
	// bound that plus the least priced cost of going on.
	priced, bound float64
	// rank is the bound plus an estimate of what that misses. A beam keeps the lowest.
	rank float64
	// seen holds the bits by which ng-paths remember its jobs.
	seen uint64
	// key hashes its jobs and its machines' families.
	key uint64
	// floor is its last start, before which no further job starts; only for linked jobs.
	floor int64
	trail
	other int32 // the next state of its bucket, plus one
}

// A trail is a state's last job, with the place of the state before among the search's trails.
type trail struct {
	parent int32
	start  int32
	// after tells the machine: the start before on it, or −1 less the number of its source.
	after int32
}

// A position is where a machine stands. One that has run its last job is at the sink, in the family −1.
type position struct {
	family, slot int32
	node         int32
	last         int32 // as trail.after
}

// A layer holds the states with one number of jobs. It is the dominance table too:
// among states with the same jobs and families, one whose machines are free no later and
// that costs no more, with the second objective deciding a tie, replaces another.
type layer struct {
	words, machines, jobs int // the lengths, for each state, of the three arrays below
	states                []state
	sets                  []uint64
	positions             []position
	// ends holds the end of each job that can still hold up another, and otherwise 0.
	ends []int64
	// lags holds, by job, how long after its end it can.
	lags    []int64
	buckets []int32
	// width is the number of states to keep, limit the rank from which one is
	// no longer taken in, and dropped the least bound of those that were not kept.
	width          int
	limit, dropped float64
	ranks          []int64
}

func (l *layer) reset(like *layer) {
	*l = layer{
		words: like.words, machines: like.machines, jobs: like.jobs, lags: like.lags, width: like.width,
		states: l.states[:0], sets: l.sets[:0], positions: l.positions[:0], ends: l.ends[:0], buckets: l.buckets, ranks: l.ranks,
		limit: math.Inf(1), dropped: math.Inf(1),
	}
	l.rehash(256)
}

func (l *layer) set(i int) container.BitSet { return l.sets[i*l.words:][:l.words] }
func (l *layer) at(i int) []position        { return l.positions[i*l.machines:][:l.machines] }
func (l *layer) endsOf(i int) []int64       { return l.ends[i*l.jobs:][:l.jobs] }

func (l *layer) rehash(size int) {
	l.buckets = container.Resize(l.buckets, size)
	clear(l.buckets)
	for i := range l.states {
		if s := &l.states[i]; !s.dead() {
			bucket := &l.buckets[s.key&uint64(size-1)]
			s.other, *bucket = *bucket, int32(i+1)
		}
	}
}

func (s *state) dead() bool { return s.bound > math.MaxFloat64 }

// noDearer reports whether a is at least as good as b by the two objectives.
func noDearer(a, b *state) bool {
	return a.cost < b.cost || (a.cost == b.cost && (a.tie < b.tie || (a.tie == b.tie && a.floor <= b.floor)))
}

// leavesRoom reports whether all that can follow state b could follow a at the same times.
func (l *layer) leavesRoom(a, b []position, endsA, endsB []int64, floorB int64) bool {
	for k := range a {
		if a[k].slot > b[k].slot || a[k].family != b[k].family {
			return false
		}
	}
	for j, end := range endsA {
		if end > endsB[j] && end+l.lags[j] > floorB {
			return false
		}
	}
	return true
}

// admits reports whether a state with that bound and rank could be kept, and notes it as dropped if not.
func (l *layer) admits(bound, rank float64) bool {
	if rank >= l.limit {
		l.dropped = min(l.dropped, bound)
		return false
	}
	return true
}

// maxComparisons ranks the states that a new one is compared with.
const maxComparisons = 48

func (l *layer) add(s *state, set container.BitSet, at []position, ends []int64) {
	link := &l.buckets[s.key&uint64(len(l.buckets)-1)]
	for tried := 0; *link != 0 && tried < maxComparisons; tried++ {
		i := int(*link - 1)
		rival := &l.states[i]
		if rival.key == s.key && slices.Equal(l.set(i), set) {
			if noDearer(rival, s) && l.leavesRoom(l.at(i), at, l.endsOf(i), ends, s.floor) {
				return
			}
			if noDearer(s, rival) && l.leavesRoom(at, l.at(i), ends, l.endsOf(i), rival.floor) {
				rival.bound, *link = math.Inf(1), rival.other
				continue
			}
		}
		link = &rival.other
	}
	bucket := &l.buckets[s.key&uint64(len(l.buckets)-1)]
	s.other, *bucket = *bucket, int32(len(l.states)+1)
	l.states, l.sets, l.positions, l.ends = append(l.states, *s), append(l.sets, set...), append(l.positions, at...), append(l.ends, ends...)
	if len(l.states) > layerSurplus*l.width {
		l.trim()
		l.rehash(len(l.buckets))
	} else if 2*len(l.states) > len(l.buckets) {
		l.rehash(4 * len(l.buckets))
	}
}

// layerSurplus is how many times its width a layer may hold before it is trimmed.
const layerSurplus = 2

// trim keeps the states of least rank, up to the width.
func (l *layer) trim() {
	l.ranks = l.ranks[:0]
	for i := range l.states {
		if !l.states[i].dead() {
			l.ranks = append(l.ranks, ordered(l.states[i].rank))
		}
	}
	last, ties := int64(math.MaxInt64), 0
	if len(l.ranks) > l.width {
		last, ties = container.Select(l.ranks, l.width), l.width
		for _, rank := range l.ranks {
			ties -= container.Count(rank < last)
		}
	}
	kept := 0
	for i := range l.states {
		s := &l.states[i]
		if rank := ordered(s.rank); s.dead() {
			continue
		} else if ties -= container.Count(rank == last); rank > last || (rank == last && ties < 0) {
			l.limit, l.dropped = min(l.limit, s.rank), min(l.dropped, s.bound)
			continue
		}
		l.states[kept] = *s
		copy(l.set(kept), l.set(i))
		copy(l.at(kept), l.at(i))
		copy(l.endsOf(kept), l.endsOf(i))
		kept++
	}
	l.states, l.sets, l.positions, l.ends = l.states[:kept], l.sets[:kept*l.words], l.positions[:kept*l.machines], l.ends[:kept*l.jobs]
}

// ordered maps numbers to integers in the same order.
func ordered(x float64) int64 {
	bits := int64(math.Float64bits(x))
	if bits < 0 {
		return math.MinInt64 - bits
	}
	return bits
}

// hash mixes the bits of a number (Steele, Lea and Flood 2014).
func hash(x uint64) uint64 {
	x = (x + 0x9e3779b97f4a7c15) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
