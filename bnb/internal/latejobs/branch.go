package latejobs

import (
	"math"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// A usage is an average of relaxed solutions that comes near the solution of
// the linear programme whose dual was solved. It has an entry for each job.
type usage []moments

// moments are weighted sums over a job's starts: of 1, the start and its square.
type moments struct{ share, sum, squares float64 }

// recentUses is how many of the last solutions are averaged for want of a mix.
const recentUses = 40

func averageUsage(n int, history [][]use, mix []dual.Share) usage {
	if mix == nil {
		recent := min(len(history), recentUses)
		for age := range recent {
			mix = append(mix, dual.Share{Solution: len(history) - 1 - age, Weight: 1 / float64(recent)})
		}
	}
	u := make(usage, n)
	for _, part := range mix {
		for _, use := range history[part.Solution] {
			m, w, t := &u[use.job], part.Weight*use.machines, float64(use.start)
			m.share, m.sum, m.squares = m.share+w, m.sum+w*t, m.squares+w*t*t
		}
	}
	return u
}

// sureWithin is how near to 0 or 1 a share counts as whole.
const sureWithin = 0.02

// decided reports whether each job that may be left out is, or runs, wholly.
func (u usage) decided(d *domain) bool {
	for i, m := range u {
		if d.skip[i] < model.Infinity && min(m.share, 1-m.share) > sureWithin {
			return false
		}
	}
	return true
}

// A span is all that a domain allows one job.
type span struct {
	slots       int
	first, last int64
	position    int // of its first slot
}

// branch divides a domain that a beam search could not finish in two: by whether a job
// runs, or failing that by when it starts, or at last by the slot that it uses.
// The likelier half comes first.
func (u usage) branch(jobs []job, d *domain) [2]domain {
	spans := make([]span, len(jobs))
	for position, s := range d.slots {
		sp := &spans[s.job]
		if sp.slots == 0 {
			*sp = span{first: s.first, position: position}
		}
		sp.slots, sp.first, sp.last = sp.slots+1, min(sp.first, s.first), max(sp.last, s.last)
	}
	i, doubt := best(spans, func(i int) (float64, bool) {
		share := u[i].share
		return min(share, 1-share), d.skip[i] < model.Infinity
	})
	moving, _ := best(spans, func(i int) (float64, bool) {
		// Halving a tight window soon pins its job down, which the paths can feel.
		tightness := float64(jobs[i].Length) / float64(jobs[i].Length+spans[i].last-spans[i].first)
		return (0.01 + u.deviation(i)) * tightness * tightness, spans[i].first < spans[i].last
	})
	halves := [2]domain{d.clone(), d.clone()}
	switch {
	case i >= 0 && (doubt > sureWithin || moving < 0 || u.deviation(moving) == 0):
		likely := 0
		if u[i].share < 0.5 {
			likely = 1
		}
		halves[likely].require(jobs, i)
		halves[1-likely].exclude(jobs, i)
	case moving >= 0:
		at := (spans[moving].first + spans[moving].last) / 2
		if m := u[moving]; u.deviation(moving) > 0 {
			at = max(spans[moving].first, min(int64(m.sum/m.share), spans[moving].last-1))
		}
		halves[0].narrowJob(moving, func(_ int, s *slot) { s.last = min(s.last, at) })
		halves[1].narrowJob(moving, func(_ int, s *slot) { s.first = max(s.first, at+1) })
		halves[1].skip[moving] = model.Infinity // the first half covers leaving it out
	default:
		i, _ = best(spans, func(i int) (float64, bool) { return float64(spans[i].slots), true })
		for half := range halves {
			halves[half].narrowJob(i, func(position int, s *slot) {
				if (position == spans[i].position) == (half == 1) {
					s.close()
				}
			})
		}
	}
	return halves
}

// best returns the eligible job with a slot that scores most, or -1.
func best(spans []span, score func(job int) (value float64, eligible bool)) (job int, most float64) {
	job = -1
	for i := range spans {
		if value, eligible := score(i); eligible && spans[i].slots > 0 && (job < 0 || value > most) {
			job, most = i, value
		}
	}
	return job, most
}

// deviation returns the standard deviation of a job's start, or 0 if it is below a half.
func (u usage) deviation(job int) float64 {
	m := u[job]
	if variance := m.squares/m.share - (m.sum/m.share)*(m.sum/m.share); variance > 0.25 {
		return math.Sqrt(variance)
	}
	return 0
}

func (d *domain) narrowJob(job int, change func(position int, s *slot)) {
	d.narrow(func(position int, s *slot) {
		if s.job == job {
			change(position, s)
		}
	})
}
