package shoplocal

import "github.com/takt-solver/takt/internal/container"

// A timer holds the buffers for timing a line under earliness and tardiness.
type timer struct {
	trial        line
	kinks        []kink
	starts, work []int64
}

// A kink is a point left of which a convex cost falls more steeply by slope.
type kink struct {
	at    int64
	slope float64
}

// bestStarts returns the cheapest starts of a sequence on machine k (Garey, Tarjan and
// Wilfong 1988). It measures each end by the idle time before it, which cannot shrink
// along the sequence. On a machine with breaks it counts working time, which is
// a good guess and no longer exact.
func (l *lines) bestStarts(k int, jobs []int32) []int64 {
	m, t := &l.machines[k], &l.timer
	t.starts, t.work, t.kinks = container.Resize(t.starts, len(jobs)), container.Resize(t.work, len(jobs)), t.kinks[:0]
	free, row, work := m.ready, m.row, int64(0)
	for i, j := range jobs {
		job, setup, length := &l.jobs[j], l.setup(m, row, int(j)).Time, m.lengths[j]
		_, free = m.run(free, setup, job.release, length, job.whole)
		row, work = job.row, min(work+setup+length, never)
		end, due, last := free, job.due, min(job.lastEnd, job.lastStart+length)
		if c := m.calendar; c != nil {
			end, due, last = c.Worked(end), c.Worked(due), min(c.Worked(job.lastEnd), c.Worked(job.lastStart)+length)
			l.work += 20
		}
		t.starts[i], t.work[i] = t.add(job, end-work, due-work, max(end, last)-work), work-length
	}
	idle := 2 * never
	for i := len(jobs) - 1; i >= 0; i-- {
		idle = min(idle, t.starts[i])
		if t.starts[i] = idle + t.work[i]; m.calendar != nil {
			t.starts[i] = min(m.calendar.Clock(t.starts[i]), never)
		}
		t.starts[i] = max(t.starts[i], l.jobs[jobs[i]].release)
	}
	l.work += 6 * int64(len(jobs))
	return t.starts
}

// add appends a job that has from least to most idle time before it, and is on time with
// due. It returns the idle time from which the cost of the jobs so far stops falling.
func (t *timer) add(job *job, least, due, most int64) int64 {
	if due > least {
		t.insert(kink{due, job.early + job.late})
	}
	for rise := job.late; rise > 0 && len(t.kinks) > 0; {
		last := &t.kinks[len(t.kinks)-1]
		if last.slope > rise {
			last.slope -= rise
			break
		}
		rise, t.kinks = rise-last.slope, t.kinks[:len(t.kinks)-1]
	}
	var steep float64
	for ; len(t.kinks) > 0 && t.kinks[len(t.kinks)-1].at > most; t.kinks = t.kinks[:len(t.kinks)-1] {
		steep += t.kinks[len(t.kinks)-1].slope
	}
	if t.insert(kink{most, steep}); len(t.kinks) == 0 {
		return least
	}
	return max(least, t.kinks[len(t.kinks)-1].at)
}

func (t *timer) insert(k kink) {
	if k.slope == 0 {
		return
	}
	i := len(t.kinks)
	for t.kinks = append(t.kinks, k); i > 0 && t.kinks[i-1].at > k.at; i-- {
		t.kinks[i] = t.kinks[i-1]
	}
	t.kinks[i] = k
}
