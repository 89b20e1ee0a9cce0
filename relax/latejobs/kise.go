package latejobs

import (
	"context"
	"slices"
)

func kise(ctx context.Context, jobs []job) int64 {
	for i := len(jobs) - 2; i >= 0; i-- {
		jobs[i].Release = min(jobs[i].Release, jobs[i+1].Release)
	}
	kept := make([]job, 0, len(jobs))
	ends := make([]int64, 1, len(jobs)+1) // ends[i] is when the first i kept jobs are done
	late := 0
	for _, next := range jobs {
		kept = append(kept, next)
		ends = appendEnds(ends, kept)
		if ends[len(kept)] <= next.Due {
			continue
		}
		late++
		if ctx.Err() != nil {
			break
		}
		drop := mostRelieving(kept, ends)
		kept = slices.Delete(kept, drop, drop+1)
		ends = appendEnds(ends[:drop+1], kept)
	}
	sum, _ := lightest(jobs, 0, late)
	return sum
}

// appendEnds extends the ends of a sequence's first jobs to all of it.
func appendEnds(ends []int64, sequence []job) []int64 {
	for _, job := range sequence[len(ends)-1:] {
		ends = append(ends, max(ends[len(ends)-1], job.Release)+job.Length)
	}
	return ends
}

// mostRelieving returns the position of the job without which the sequence ends soonest.
func mostRelieving(sequence []job, ends []int64) int {
	best, soonest := 0, ends[len(sequence)]+1
	var work, alone int64 // of the jobs after position i: their length, and their end by themselves
	for i, job := range slices.Backward(sequence) {
		if end := max(ends[i]+work, alone); end < soonest {
			best, soonest = i, end
		}
		work += job.Length
		alone = max(alone, job.Release+work)
	}
	return best
}
