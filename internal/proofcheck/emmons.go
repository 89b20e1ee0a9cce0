package proofcheck

import (
	"cmp"
	"slices"
)

// A jobSet has a bit for each job, and one to spare.
type jobSet []uint64

func (s jobSet) has(j int32) bool { return s[j/64]>>(j%64)&1 == 1 }
func (s jobSet) add(j int32)      { s[j/64] |= 1 << (j % 64) }

func (s jobSet) unite(other jobSet) {
	for w := range s {
		s[w] |= other[w]
	}
}

func (s jobSet) within(other jobSet) bool {
	for w := range s {
		if s[w]&^other[w] != 0 {
			return false
		}
	}
	return true
}

// A sequencing is what the lemma "Emmons" knows of the canonical schedule on one machine, by job.
type sequencing struct {
	before, after []jobSet
	first, last   []int64 // ends
	// dues is sorted. latest[j][i] is the last end of job j if that is after dues[i-1] and at most dues[i].
	dues   []int64
	latest [][]int64
}

func (s *sequencing) mayEnd(j int32, end int64) bool {
	if end < s.first[j] || end <= s.latest[j][0] {
		return end >= s.first[j]
	}
	i, _ := slices.BinarySearch(s.dues, end)
	return end <= s.latest[j][i]
}

// emmons applies the rules of Emmons (1969), with weights (Rinnooy Kan, Lageweg and Lenstra 1975), until they yield no more.
func (c *Case) emmons(work *meter) {
	p, n, ready := c.problem, len(c.skip), c.problem.inst.Ready(0)
	if len(p.classOf) > 1 || !p.plain {
		refuse("the rules are for one machine without set-ups or a calendar")
	}
	work.hold(9*n*n + 128*n)
	s := &sequencing{first: make([]int64, n), last: make([]int64, n), latest: make([][]int64, n)}
	var working []int32
	for j := range p.none {
		s.before, s.after = append(s.before, make(jobSet, n/64+1)), append(s.after, make(jobSet, n/64+1))
		if job := &p.jobs[j]; !p.inst.Milestone(int(j)) {
			if job.release > ready || job.deadline != never || job.skip != never || job.pinned || job.early > 0 || job.jump > 0 || job.custom != nil {
				refuse("job %d has a release, deadline, pin or skip cost, or a cost that is not tardiness", j+1)
			}
			working = append(working, j)
		}
	}
	for again := true; again; {
		again = false
		for _, j := range working {
			s.first[j], s.last[j] = ready+p.jobs[j].shortest, ready+p.classes[0].work
			for _, i := range working {
				if s.before[j].has(i) {
					s.first[j] += p.jobs[i].shortest
				} else if s.after[j].has(i) {
					s.last[j] -= p.jobs[i].shortest
				}
			}
			work.spend(2 * n)
		}
		for _, j := range working {
			for _, i := range working {
				if i != j && !s.before[j].has(i) && precedes(&p.jobs[i], &p.jobs[j], s.last[i], s.first[j]) {
					s.before[j].add(i)
					s.after[i].add(j)
					again = true
				}
			}
		}
		for _, k := range working { // Warshall's closure
			for _, j := range working {
				if s.before[j].has(k) {
					s.before[j].unite(s.before[k])
					s.after[k].add(j)
				}
				if s.after[j].has(k) {
					s.after[j].unite(s.after[k])
				}
			}
			work.spend(n * len(s.before[k]))
		}
	}
	slices.SortFunc(working, func(i, j int32) int { return cmp.Compare(p.jobs[i].due, p.jobs[j].due) })
	for _, j := range working {
		s.dues = append(s.dues, p.jobs[j].due)
		s.latest[j] = slices.Repeat([]int64{s.last[j]}, len(working)+1)
		for i, k := range slices.Backward(working) {
			if s.latest[j][i] = s.latest[j][i+1]; p.jobs[k].rank > p.jobs[j].rank && !s.after[j].has(k) {
				s.latest[j][i] -= p.jobs[k].shortest
			}
		}
	}
	sequenced := *p
	sequenced.sequencing, c.problem = s, &sequenced
}

// precedes reports whether job a, which ends by last, comes before job b, which ends no sooner than first.
func precedes(a, b *job, last, first int64) bool {
	ranked, heavier := a.rank < b.rank, a.late >= b.late
	if a.shortest <= b.shortest && heavier {
		gains := a.due < first && a.late > 0 && (a.late > b.late || a.shortest < b.shortest)
		if gains || (ranked && a.due <= max(b.due, first)) {
			return true
		}
	}
	return ranked && (b.due >= last || (heavier && a.due <= b.due && b.due+b.shortest >= last))
}
