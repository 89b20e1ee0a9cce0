package shoplocal

import (
	"math"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// A guide is a relaxed solution, with the way to follow it.
type guide struct {
	// machines is nil, or holds each job's preferred machine or −1.
	machines []int
	starts   []float64
	// haste is the weight of a job's true start beside its start in the guide. At zero the guide's order
	// stands. Above, a job that is held up lets others pass, where it would keep a machine or resource idle.
	haste float64
	// holds lets no job start before its start in the guide.
	holds bool
}

// Under haste, candidatesPerMachine jobs compete for each machine, and at least leastWindow in all.
const candidatesPerMachine = 4

// follow writes a draft that takes the jobs by rising priority, as far as the precedence
// allows. It reports false if it was stopped.
func (d *dispatcher) follow(g guide, out *draft) bool {
	waiting, window := make([]int, d.count), 1
	if g.haste > 0 {
		window = max(leastWindow, min(candidatesPerMachine*len(d.machines), dispatchWork/d.count))
	}
	var ready, candidates container.Heap[float64, int]
	for j := range waiting {
		if waiting[j] = len(d.after[j]); waiting[j] == 0 {
			ready.Push(d.guidedStart(g, j), j, j)
		}
	}
	d.reset(d.state)
	out.score = score{}
	for placed := range d.count {
		if placed%pollJobs == pollJobs-1 && d.stopped() {
			return false
		}
		for len(candidates) < window && len(ready) > 0 {
			next := ready.Pop()
			candidates.Push(next.Key, next.Value, next.Value)
		}
		j, b := d.firstCandidate(g, &candidates)
		d.place(j, &b, out)
		for _, next := range d.compiled.Successors[j] {
			if waiting[next.Job]--; waiting[next.Job] == 0 {
				ready.Push(d.guidedStart(g, next.Job), next.Job, next.Job)
			}
		}
	}
	d.finish(out)
	return true
}

func (d *dispatcher) guidedStart(g guide, j int) float64 {
	switch {
	case d.jobs[j].lastStart < never:
		return float64(d.jobs[j].lastStart)
	case math.IsNaN(g.starts[j]):
		return math.Inf(1)
	}
	return g.starts[j]
}

// firstCandidate removes and books the job of least priority. Starts seldom fall, so a key is renewed only at the top.
func (d *dispatcher) firstCandidate(g guide, candidates *container.Heap[float64, int]) (int, booking) {
	for {
		top := (*candidates)[0]
		b := d.bookGuided(g, top.Value)
		key := d.guidedStart(g, top.Value) + g.haste*float64(b.start)
		if len(*candidates) == 1 || key <= top.Key {
			return candidates.Pop().Value, b
		}
		if candidates.ReplaceKey(key); (*candidates)[0].Value == top.Value {
			return candidates.Pop().Value, b
		}
	}
}

// bookGuided books job j on its preferred machine, unless it would miss a deadline or pin there.
func (d *dispatcher) bookGuided(g guide, j int) booking {
	from := d.readyAt(j)
	if start := d.guidedStart(g, j); g.holds && start > 0 && start < float64(d.horizon) {
		from = max(from, int64(start))
	}
	if d.work += 20; g.machines != nil && from < model.Infinity {
		if k := g.machines[j]; k >= 0 && k < len(d.machines) && d.machines[k].lengths[j] >= 0 {
			if b := d.book(d.state, j, int32(k), from); d.scoreOf(j, &b).excess == 0 {
				return b
			}
		}
	}
	return d.bookOrReject(j, from)
}
