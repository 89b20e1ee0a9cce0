package ontime

import (
	"slices"

	"github.com/takt-solver/takt/internal/classic"
)

// endgame returns the best jobs to run on time from the given time, by which
// all are released. They come and go in order of due date. It gives up, and
// returns false, if done says so or it would need more than the given bytes.
func endgame(jobs []job, free, bytes int64, done func() bool) (onTime []job, solved bool) {
	if slices.ContainsFunc(jobs, func(j job) bool { return j.Reject != jobs[0].Reject }) {
		return lawlerMoore(jobs, free, bytes, done)
	}
	return moore(jobs, free), true
}

// moore is Moore's algorithm for equal weights, in O(n log n) time.
func moore(jobs []job, free int64) []job {
	rule := classic.NewMoore(free, len(jobs))
	late := make([]bool, len(jobs))
	for i := range jobs {
		if dropped, tooMany := rule.Add(i, jobs[i].Length, jobs[i].Due); tooMany {
			late[dropped] = true
		}
	}
	var onTime []job
	for i := range jobs {
		if !late[i] {
			onTime = append(onTime, jobs[i])
		}
	}
	return onTime
}

// A subset is a state of the Lawler-Moore recursion, linked to the state
// without its last job.
type subset struct {
	end, weight int64
	last        int
	rest        *subset
}

// lawlerMoore keeps only the subsets that no other beats in both end and
// weight, so a job costs no more steps than there are ends, or weights.
func lawlerMoore(jobs []job, free, bytes int64, done func() bool) (onTime []job, solved bool) {
	const subsetBytes = 64 // with its places in the two lists
	front, next := []*subset{{end: free}}, []*subset(nil)
	for i := range jobs {
		next = next[:0]
		improves := func(weight int64) bool { return len(next) == 0 || weight > next[len(next)-1].weight }
		without := front
		keepUpTo := func(end int64) {
			for ; len(without) > 0 && without[0].end <= end; without = without[1:] {
				if improves(without[0].weight) {
					next = append(next, without[0])
				}
			}
		}
		for _, s := range front {
			end, weight := s.end+jobs[i].Length, s.weight+jobs[i].Reject
			if end > jobs[i].Due {
				break
			}
			keepUpTo(end)
			if improves(weight) {
				next = append(next, &subset{end, weight, i, s})
				bytes -= subsetBytes
				if bytes < 0 || done() {
					return nil, false
				}
			}
		}
		keepUpTo(front[len(front)-1].end)
		front, next = next, front
	}
	for s := front[len(front)-1]; s.rest != nil; s = s.rest {
		onTime = append(onTime, jobs[s.last])
	}
	slices.Reverse(onTime)
	return onTime, true
}
