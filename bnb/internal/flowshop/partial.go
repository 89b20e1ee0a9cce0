package flowshop

import (
	"cmp"
	"slices"
	"sync/atomic"
)

// A partial schedule aims at a target makespan. A settled job
// has a deadline on each side, and these keep its path within the target. All
// that the open jobs know of it is in the timelines.
type partial struct {
	open    []openJob // by falling transport time
	sides   [2]timeline
	settled []settledJob
	capped  bool         // see [half]
	users   atomic.Int32 // the moves from here that are still to be made
}

type openJob struct {
	job int32
	// weight is the job's in the last Lagrangian bound, and rank its place in Smith's order on each side.
	weight float32
	rank   [2]int16
}

type settledJob struct {
	job       int32
	deadlineA int64
}

// A move settles an open job. It is the state of a search node, so that a node
// that waits costs no more than this.
type move struct {
	from      *partial
	place     int // of the job among the open ones; -1 stands for from itself
	deadlines [2]int64
	capped    bool
	slack     float64 // the target less the Lagrangian bound, at the parent's weights
}

// begin returns the root, or nil if the jobs with an operation of length zero
// already miss the target. It settles those, as that operation can end at zero.
func (s *shop) begin(target int64) *partial {
	root := &partial{sides: [2]timeline{{s.work[sideA], []step{{}}}, {s.work[sideB], []step{{}}}}}
	root.users.Store(1)
	for j, job := range s.jobs {
		if job.transport > target {
			return nil
		}
		if min(job.length[sideA], job.length[sideB]) > 0 {
			root.open = append(root.open, openJob{job: int32(j), rank: [2]int16{int16(j), int16(j)}})
			continue
		}
		var deadlines [2]int64
		for side, length := range job.length {
			if length == 0 {
				continue
			}
			deadlines[side] = target - job.transport
			var next timeline
			if !next.settle(&root.sides[side], length, deadlines[side]) {
				return nil
			}
			root.sides[side] = next
		}
		root.settled = append(root.settled, settledJob{int32(j), deadlines[sideA]})
	}
	slices.SortStableFunc(root.open, func(x, y openJob) int { return cmp.Compare(s.jobs[y.job].transport, s.jobs[x.job].transport) })
	return root
}

// follow makes o the result of a move, and reports whether the job meets its deadlines.
func (o *partial) follow(jobs []job, m move) bool {
	from := m.from
	o.capped = m.capped
	o.open, o.settled = append(o.open[:0], from.open...), append(o.settled[:0], from.settled...)
	if m.place < 0 {
		for side, t := range from.sides {
			o.sides[side] = timeline{t.work, append(o.sides[side].steps[:0], t.steps...)}
		}
		return true
	}
	j := from.open[m.place].job
	o.open, o.settled = slices.Delete(o.open, m.place, m.place+1), append(o.settled, settledJob{j, m.deadlines[sideA]})
	return o.sides[sideA].settle(&from.sides[sideA], jobs[j].length[sideA], m.deadlines[sideA]) &&
		o.sides[sideB].settle(&from.sides[sideB], jobs[j].length[sideB], m.deadlines[sideB])
}

// orderA returns the settled jobs by their deadlines on A.
func (o *partial) orderA() []int {
	slices.SortFunc(o.settled, func(x, y settledJob) int { return cmp.Compare(x.deadlineA, y.deadlineA) })
	order := make([]int, len(o.settled))
	for i, settled := range o.settled {
		order[i] = int(settled.job)
	}
	return order
}
