package latejobs

import (
	"context"
	"iter"
	"slices"

	"github.com/takt-solver/takt/internal/classic"
)

// A cover says that, of the first jobs by due date that are released from some
// time on, a number are late.
type cover struct {
	from  int64
	first int
	late  int
}

// covers runs Moore's algorithm on the jobs released from the given time on, as
// if all were released then. It yields a cover for each job that it drops.
func covers(jobs []job, from int64) iter.Seq[cover] {
	return func(yield func(cover) bool) {
		moore, count := classic.NewMoore(from, len(jobs)), 0
		for i := range jobs {
			if jobs[i].Release < from {
				continue
			}
			if _, late := moore.Add(i, jobs[i].Length, jobs[i].Due); late {
				count++
				if !yield(cover{from, i + 1, count}) {
					return
				}
			}
		}
	}
}

// lastCover returns the cover with the most late jobs, which may be none.
func lastCover(jobs []job, from int64) cover {
	last := cover{from: from}
	for last = range covers(jobs, from) {
		continue
	}
	return last
}

// releases returns the distinct release dates in order.
func releases(jobs []job) []int64 {
	times := make([]int64, len(jobs))
	for i, job := range jobs {
		times[i] = job.Release
	}
	slices.Sort(times)
	return slices.Compact(times)
}

func mooreFrom(jobs []job, from int64) int64 {
	sum, _ := lightest(jobs, from, lastCover(jobs, from).late)
	return sum
}

func moore(_ context.Context, jobs []job) int64 {
	if len(jobs) == 0 {
		return 0
	}
	return mooreFrom(jobs, releases(jobs)[0])
}

func mooreSubsets(ctx context.Context, jobs []job) int64 {
	var best int64
	for _, from := range releases(jobs) {
		best = max(best, mooreFrom(jobs, from))
		if ctx.Err() != nil {
			break
		}
	}
	return best
}
