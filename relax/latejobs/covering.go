package latejobs

import "context"

// coveringDual raises the dual variable of one cover after another as far as
// pays, the most valuable cover first. The jobs' weights become the slack of
// their dual constraints.
func coveringDual(ctx context.Context, jobs []job) int64 {
	times := releases(jobs)
	var first cover
	var most int64
	for _, from := range times {
		c := lastCover(jobs, from)
		if gain, _ := lightest(jobs[:c.first], from, c.late); gain > most {
			first, most = c, gain
		}
		if ctx.Err() != nil {
			return most
		}
	}
	bound := raise(jobs, first)
	for _, from := range times {
		seen, spent := 0, 0 // spent counts the cover's jobs known to have no slack
		for c := range covers(jobs, from) {
			for ; seen < c.first; seen++ {
				if jobs[seen].Release >= from && jobs[seen].Jump == 0 {
					spent++
				}
			}
			if spent < c.late && ctx.Err() == nil {
				bound += raise(jobs, c)
				seen, spent = 0, 0
			}
		}
		if ctx.Err() != nil {
			break
		}
	}
	return bound
}

// raise sets the dual variable of a cover with b late jobs to the b-th least
// slack among its jobs. Those with less pay the difference through the duals of
// their upper bounds, which leaves a gain of the b least slacks.
func raise(jobs []job, c cover) (gain int64) {
	gain, level := lightest(jobs[:c.first], c.from, c.late)
	for i := range jobs[:c.first] {
		if job := &jobs[i]; job.Release >= c.from {
			job.Jump = max(0, job.Jump-level)
		}
	}
	return gain
}
