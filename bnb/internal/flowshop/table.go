package flowshop

import (
	"slices"
	"sync"
)

// A dominanceTable holds the timelines with which each set of open jobs has lately been
// met, for up to 64 jobs. It is safe for concurrent use, and forgets when it is full.
type dominanceTable struct {
	shards [1 << shardBits]shard
	limit  int64 // bytes in a shard
}

const (
	shardBits = 6
	// maxRecords is enough for a set: longer lists prune hardly more, and take long to read.
	maxRecords = 32
	// usefulBytes is likewise enough in all, as a depth-first search meets recent sets most.
	usefulBytes = 128 << 20
)

type shard struct {
	mu    sync.Mutex
	seen  map[uint64][]record // the most useful last
	bytes int64
}

type record struct {
	// samples are sums of the two sides' delays at a few amounts of work. None is
	// greater in a record that dominates, which rules most out at a glance.
	samples [4]int64
	steps   []step // of A, then of B
	split   int32
	capped  bool
}

// dominates lets a lead on one side make up for a lag on the other, which keeps
// every path but not every loss. So a capped record needs a lead on both.
func (r *record) dominates(sides *[2]timeline, capped bool) bool {
	lagA, lagB := lag(r.steps[:r.split], sides[sideA].steps), lag(r.steps[r.split:], sides[sideB].steps)
	if r.capped {
		return capped && max(lagA, lagB) <= 0
	}
	return lagA+lagB <= 0
}

// newDominanceTable returns nil for too many jobs. It spends half of what it is given, and
// leaves the rest to the garbage collector.
func newDominanceTable(jobs int, bytes int64) *dominanceTable {
	if jobs > 64 {
		return nil
	}
	return &dominanceTable{limit: min(bytes/2, usefulBytes) >> shardBits}
}

// dominated reports whether the set was met with timelines under which no job's
// path is longer. If not, it records these.
func (m *dominanceTable) dominated(open uint64, sides *[2]timeline, capped bool) bool {
	const stepBytes, recordBytes, keyBytes = 16, 64, 64
	a, b := &sides[sideA], &sides[sideB]
	var samples [4]int64
	for i := range samples {
		samples[i] = a.end(a.work*int64(2*i+1)/8+1) + b.end(b.work*int64(7-2*i)/8+1)
	}
	s := &m.shards[open*0x9e3779b97f4a7c15>>(64-shardBits)]
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.seen == nil || s.bytes > m.limit {
		s.seen, s.bytes = map[uint64][]record{}, 0
	}
	records := s.seen[open]
	for i := len(records) - 1; i >= 0; i-- {
		r := &records[i]
		if (samples[0]-r.samples[0])|(samples[1]-r.samples[1])|(samples[2]-r.samples[2])|(samples[3]-r.samples[3]) >= 0 &&
			r.dominates(sides, capped) {
			last := &records[len(records)-1]
			*r, *last = *last, *r
			return true
		}
	}
	if len(records) >= maxRecords {
		for _, r := range records[:len(records)/4] {
			s.bytes -= stepBytes * int64(len(r.steps))
		}
		records = slices.Delete(records, 0, len(records)/4)
	} else if records == nil {
		s.bytes += keyBytes
	}
	s.bytes -= recordBytes * int64(cap(records))
	records = append(records, record{samples, slices.Concat(a.steps, b.steps), int32(len(a.steps)), capped})
	s.seen[open] = records
	s.bytes += recordBytes*int64(cap(records)) + stepBytes*int64(len(a.steps)+len(b.steps))
	return false
}
