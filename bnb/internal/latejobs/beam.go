package latejobs

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// A beamSearch runs through the master sequence with the true partial schedules: it
// remembers which jobs that have slots still to come were run already. It drops
// a label that the relaxation shows hopeless or that another dominates. If it never
// has to drop one for lack of width it solves the domain; otherwise it bounds
// what it dropped.
type beamSearch struct {
	*paths
	cutoff        int64
	words, stride int // of a label's set, and of its set and times
	now, next     layer
	buckets       []int32
	trail         []step
	lost          float64 // the least bound among labels dropped for width
	scratch       []int64
	steps         int64
}

// A layer holds labels, and for each the set of jobs and the machines' free times, in order.
type layer struct {
	labels []label
	data   []int64
}

type label struct {
	cost      int64
	shares    float64 // of the jobs neither run nor left out
	bound     float64
	trail     int32
	chain     int32 // the next label in its bucket
	dominated bool
}

// A step is a job that a label ran, after those of an earlier step.
type step struct {
	before, job int32
	start       int64
}

// maxComparisons bounds the labels that a new one is compared with.
const maxComparisons = 48

// run returns the tasks of the best schedule below the cutoff that it finds, if
// any, and a bound on all the others of the domain.
func (s *beamSearch) run(multipliers []float64, cutoff int64, width int, done func() bool) (tasks []model.Task, found bool, bound int64) {
	s.solve(multipliers, true)
	s.cutoff, s.lost, s.trail = cutoff, math.Inf(1), append(s.trail[:0], step{})
	bit, lastSlot, earliest := s.prepare()
	root := label{}
	for i := range s.jobs {
		if lastSlot[i] < 0 {
			root.cost = min(root.cost+s.skip[i], model.Infinity)
		} else {
			root.shares += s.share(i)
		}
	}
	s.now.labels = append(s.now.labels[:0], root)
	s.now.data = append(append(s.now.data[:0], make([]int64, s.words)...), s.ready...)
	for position := 0; position < len(s.slots) && len(s.now.labels) > 0; position++ {
		if done() {
			return nil, false, 0
		}
		job := s.slots[position].job
		s.undo(position)
		s.advance(&s.slots[position], bit[job], lastSlot[job] == position, earliest[position+1])
		s.keepBest(width)
	}
	best := label{cost: cutoff}
	for _, l := range s.now.labels {
		if l.cost < best.cost {
			best, found = l, true
		}
	}
	for at := best.trail; at > 0; at = s.trail[at].before {
		job, start := int(s.trail[at].job), s.trail[at].start
		tasks = append(tasks, model.Task{Job: job, Start: start, End: start + s.jobs[job].Length})
	}
	if math.IsInf(s.lost, 1) {
		return tasks, found, best.cost
	}
	return tasks, found, min(best.cost, s.safe(s.lost))
}

// prepare gives each job a bit of the sets from its first slot to its last, and
// returns for each position the first start from there on.
func (s *beamSearch) prepare() (bit, lastSlot []int, earliest []int64) {
	bit, lastSlot = slices.Repeat([]int{-1}, len(s.jobs)), slices.Repeat([]int{-1}, len(s.jobs))
	earliest = make([]int64, len(s.slots)+1)
	earliest[len(s.slots)] = model.Infinity
	for position, slot := range slices.Backward(s.slots) {
		lastSlot[slot.job] = max(lastSlot[slot.job], position)
		earliest[position] = min(earliest[position+1], slot.first)
	}
	var vacant []int
	count := 0
	for position, slot := range s.slots {
		if bit[slot.job] < 0 {
			if len(vacant) == 0 {
				vacant, count = append(vacant, count), count+1
			}
			bit[slot.job], vacant = vacant[len(vacant)-1], vacant[:len(vacant)-1]
		}
		if lastSlot[slot.job] == position {
			vacant = append(vacant, bit[slot.job])
		}
	}
	s.words = count/64 + 1
	s.stride = s.words + len(s.ready)
	return bit, lastSlot, earliest
}

// advance fills the next layer with the labels that pass a slot by or use it.
// No later slot starts before earliest.
func (s *beamSearch) advance(slot *slot, bit int, final bool, earliest int64) {
	s.next.labels, s.next.data = s.next.labels[:0], s.next.data[:0]
	size := 4
	for size < 4*len(s.now.labels) {
		size *= 2
	}
	s.buckets = container.Resize(s.buckets, size)
	clear(s.buckets)
	word, mask, share := bit/64, int64(1)<<(bit%64), s.share(slot.job)
	for at, l := range s.now.labels {
		data := s.now.data[at*s.stride:][:s.stride]
		used, passing := data[word]&mask != 0, l
		s.scratch = append(s.scratch[:0], data...)
		if final {
			s.scratch[word] &^= mask
			if !used {
				passing.cost, passing.shares = l.cost+s.skip[slot.job], l.shares-share
			}
		}
		s.add(passing, earliest)
		free := data[s.words:]
		for machine := 0; machine < len(free) && free[machine] <= slot.last && !used; machine++ {
			start := max(free[machine], slot.first)
			if machine+1 < len(free) && free[machine+1] <= start { // that machine serves as well, and this one stays free
				continue
			}
			s.scratch = append(s.scratch[:0], data...)
			if !final {
				s.scratch[word] |= mask
			}
			s.scratch[s.words+machine] = start + s.jobs[slot.job].Length
			for k := s.words + machine; k+1 < s.stride && s.scratch[k] > s.scratch[k+1]; k++ {
				s.scratch[k], s.scratch[k+1] = s.scratch[k+1], s.scratch[k]
			}
			if s.add(label{cost: l.cost + slot.cost, shares: l.shares - share, trail: int32(len(s.trail))}, earliest) {
				s.trail = append(s.trail, step{l.trail, int32(slot.job), start})
			}
		}
	}
}

// add puts a label whose data is in scratch into the next layer, unless it is hopeless or dominated.
func (s *beamSearch) add(l label, earliest int64) bool {
	if l.cost >= s.cutoff {
		return false
	}
	s.steps += int64(10 + 2*s.stride)
	set, free := s.scratch[:s.words], s.scratch[s.words:]
	l.bound = float64(l.cost) + l.shares
	for machine := range free {
		free[machine] = max(free[machine], earliest)
		l.bound -= s.earnFrom(free[machine])
	}
	if l.bound > float64(s.cutoff-1) && s.safe(l.bound) >= s.cutoff {
		return false
	}
	var hash uint64
	for _, word := range set {
		hash = (hash ^ uint64(word)) * 0x9e3779b97f4a7c15
		hash ^= hash >> 32
	}
	bucket := &s.buckets[hash&uint64(len(s.buckets)-1)]
	for at, count := *bucket, 0; at > 0 && count < maxComparisons; at, count = s.next.labels[at-1].chain, count+1 {
		other, data := &s.next.labels[at-1], s.next.data[int(at-1)*s.stride:][:s.stride]
		s.steps += 4
		if other.dominated || !slices.Equal(set, data[:s.words]) {
			continue
		}
		if other.cost <= l.cost && atLeast(free, data[s.words:]) {
			return false
		}
		other.dominated = l.cost <= other.cost && atLeast(data[s.words:], free)
	}
	l.chain, *bucket = *bucket, int32(len(s.next.labels)+1)
	s.next.labels, s.next.data = append(s.next.labels, l), append(s.next.data, s.scratch...)
	return true
}

// keepBest makes the next layer the current one, cut to about width labels by
// a threshold on the bound that it takes from a sample.
func (s *beamSearch) keepBest(width int) {
	alive := 0
	for _, l := range s.next.labels {
		if !l.dominated {
			alive++
		}
	}
	threshold := math.Inf(1)
	if alive > width {
		sample := make([]float64, 0, 128)
		for at, every := 0, len(s.next.labels)/64+1; at < len(s.next.labels); at += every {
			sample = append(sample, s.next.labels[at].bound)
		}
		slices.Sort(sample)
		threshold = sample[len(sample)*width/alive]
		for _, l := range s.next.labels {
			if !l.dominated && l.bound < threshold {
				width--
			}
		}
	}
	s.now.labels, s.now.data = s.now.labels[:0], s.now.data[:0]
	for at, l := range s.next.labels {
		if l.dominated {
			continue
		}
		if l.bound == threshold { // ties fill the room that is left
			width--
		}
		if l.bound > threshold || (l.bound == threshold && width < 0) {
			s.lost = min(s.lost, l.bound)
			continue
		}
		s.now.labels, s.now.data = append(s.now.labels, l), append(s.now.data, s.next.data[at*s.stride:][:s.stride]...)
	}
}
