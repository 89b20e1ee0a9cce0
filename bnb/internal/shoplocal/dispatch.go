package shoplocal

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// A rule weighs the terms of the apparent tardiness cost with set-ups (Lee, Bhaskaran and
// Pinedo 1997): a job's index is the logarithm of its weight per time, less these multiples
// of its slack, its set-up and its wait, each in units of a mean job or set-up.
type rule struct {
	ratio, slack, setup, wait float64
	// urgent ranks by deadlines alone, and holds lets jobs wait for their cheapest times.
	urgent, holds bool
}

// dispatchWork bounds the indices that one pass computes, and leastWindow is the fewest for one decision.
const dispatchWork, leastWindow = 1 << 20, 8

// pollJobs are placed between two looks at whether to stop.
const pollJobs = 256

// A dispatcher builds drafts by giving the machine that is free first its most urgent job.
type dispatcher struct {
	decoder
	// due, latest and weight are what a job has or inherits from those that wait for it.
	due, latest []int64
	weight      []float64
	logRatio    []float64
	state       []int64
	stopped     func() bool
}

func newDispatcher(s *shop, stopped func() bool) *dispatcher {
	n := s.count
	d := &dispatcher{
		decoder: newDecoder(s), stopped: stopped,
		due: make([]int64, n), latest: make([]int64, n), weight: make([]float64, n), logRatio: make([]float64, n),
	}
	d.state = make([]int64, d.size)
	left := make([]float64, n) // the work on which the weight depends
	for _, j := range slices.Backward(s.compiled.Order) {
		job := &s.jobs[j]
		d.due[j], d.latest[j], d.weight[j] = job.due, min(job.lastEnd, job.lastStart+job.shortest), job.late+job.jump/s.meanLength
		if s.minMax {
			d.due[j] = job.termFrom
		} else if d.weight[j] == 0 {
			d.due[j] = s.horizon
		}
		for _, next := range s.compiled.Successors[j] {
			lead := next.Wait + s.jobs[next.Job].shortest
			d.due[j], d.latest[j] = max(-never, min(d.due[j], d.due[next.Job]-lead)), max(-never, min(d.latest[j], d.latest[next.Job]-lead))
			d.weight[j] = max(d.weight[j], d.weight[next.Job])
			if job.late == 0 {
				left[j] = max(left[j], left[next.Job])
			}
		}
		left[j] += float64(job.shortest)
		d.due[j] = min(d.due[j], d.latest[j])
		d.logRatio[j] = math.Log((d.weight[j] + 1e-3) / (left[j] + 1e-3))
	}
	return d
}

// rules returns those worth trying on the shop, the likeliest first.
func (d *dispatcher) rules() []rule {
	rules := []rule{{ratio: 1, slack: 0.5, setup: 2, wait: 3}, {ratio: 1, slack: 0.1, setup: 4, wait: 2}, {ratio: 1, slack: 2, setup: 1, wait: 8}}
	if d.minMax {
		rules = []rule{{ratio: -1e-3, slack: 1, setup: 1, wait: 8}, {ratio: -1, slack: 1, setup: 4, wait: 2}}
	}
	if d.waits {
		rules = append(rules, rule{ratio: 1, slack: 2, setup: 1, wait: 2, holds: true})
	}
	if d.inst.HasDeadlines() {
		rules = append(rules, rule{slack: 1, wait: 2, urgent: true}, rule{slack: 1, setup: 2, wait: 4, urgent: true})
	}
	return rules
}

// dispatch writes a draft by one rule. It reports false if it was stopped.
func (d *dispatcher) dispatch(r rule, out *draft) bool {
	n := d.count
	waiting, readyAt := make([]int, n), make([]int64, n)
	var ready, pinned container.Heap[float64, int]
	var clocks container.Heap[int64, int32]
	var coming container.Heap[int64, int]
	release := func(j int) {
		if readyAt[j] = d.readyAt(j); r.holds {
			readyAt[j] = max(readyAt[j], d.idealEnd(j)-d.jobs[j].shortest)
		}
		switch {
		case d.jobs[j].milestone || readyAt[j] >= model.Infinity || len(d.eligible[j]) == 0:
			pinned.Push(math.Inf(-1), j, j)
		case d.jobs[j].lastStart < never:
			pinned.Push(float64(d.jobs[j].lastStart), j, j)
		default:
			coming.Push(readyAt[j], j, j)
		}
	}
	for j := range n {
		if waiting[j] = len(d.after[j]); waiting[j] == 0 {
			release(j)
		}
	}
	d.reset(d.state)
	for k := range d.machines {
		clocks.Push(d.machines[k].ready, k, int32(k))
	}
	out.score = score{}
	var window []int
	for placed := range n {
		if placed%pollJobs == pollJobs-1 && d.stopped() {
			return false
		}
		for clocks[0].Key < d.state[clocks[0].Value] {
			clocks.ReplaceKey(d.state[clocks[0].Value])
		}
		// Jobs that are far from ready would fill the window, and leave the machines idle.
		for len(coming) > 0 && (len(window)+len(ready) < leastWindow || n*n <= dispatchWork || float64(coming[0].Key-clocks[0].Key) <= d.meanLength) {
			j := coming.Pop().Value
			ready.Push(float64(max(d.dueBy(r, j), readyAt[j]))/d.meanLength*r.slack-r.ratio*d.logRatio[j], j, j)
		}
		for len(window) < max(leastWindow, dispatchWork/n) && len(ready) > 0 {
			window = append(window, ready.Pop().Value)
		}
		j, b := -1, booking{}
		if len(window) > 0 {
			j = d.mostUrgent(r, window, readyAt, clocks[0].Value, clocks[0].Key)
			b = d.bookOrReject(j, readyAt[j])
		}
		// A pinned job goes first if the other might be in its way.
		if len(pinned) > 0 && (j < 0 || pinned[0].Key < float64(b.end)+2*(d.meanSetup-1)) {
			j = pinned.Pop().Value
			b = d.bookOrReject(j, readyAt[j])
		} else {
			i := slices.Index(window, j)
			window = slices.Delete(window, i, i+1)
			if b.machine != clocks[0].Value && b.machine != rejected { // that machine has nothing to do for now
				clocks.ReplaceKey(max(clocks[0].Key, b.start) + 1)
			}
		}
		d.place(j, &b, out)
		for _, next := range d.compiled.Successors[j] {
			if waiting[next.Job]--; waiting[next.Job] == 0 {
				release(next.Job)
			}
		}
	}
	d.finish(out)
	return true
}

func (d *dispatcher) dueBy(r rule, j int) int64 {
	if r.urgent {
		return d.latest[j]
	}
	return d.due[j]
}

// mostUrgent returns the job with the highest index on machine k at the given time.
func (d *dispatcher) mostUrgent(r rule, window []int, readyAt []int64, k int32, now int64) int {
	// misfit lowers the index of a job that is faster elsewhere, and barred that of one that cannot run here.
	const misfit, barred = 4, 3
	m, best, highest := &d.machines[k], window[0], math.Inf(-1)
	for _, j := range window {
		job, ready := &d.jobs[j], max(now, readyAt[j])
		for _, n := range d.needs[j] {
			ready = max(ready, d.state[n.offset])
		}
		slack := d.dueBy(r, j) - job.shortest - now
		if !r.urgent && !d.minMax {
			slack = max(0, slack)
		}
		index := r.ratio*d.logRatio[j] - (r.slack*float64(slack)+r.wait*float64(ready-now))/d.meanLength
		if index <= highest {
			continue
		}
		if length := m.lengths[j]; length < 0 {
			index -= barred + r.setup
		} else {
			index -= misfit * float64(length-job.shortest) / float64(length)
			if d.setups {
				index -= r.setup * float64(d.setup(m, int(d.state[len(d.machines)+int(k)]), j).Time) / d.meanSetup
			}
		}
		if index > highest {
			best, highest = j, index
		}
	}
	d.work += 2 * int64(len(window))
	return best
}

// bookOrReject books job j on the best machine, unless rejecting it is needed or cheaper.
func (d *dispatcher) bookOrReject(j int, ready int64) booking {
	if len(d.eligible[j]) == 0 {
		return d.book(d.state, j, rejected, ready)
	}
	b := d.book(d.state, j, anyMachine, ready)
	if own, job := d.scoreOf(j, &b), &d.jobs[j]; job.optional() && (own.excess > 0 || (own.cost > job.reject && b.end > job.due)) {
		return d.book(d.state, j, rejected, ready)
	}
	return b
}

func (d *dispatcher) place(j int, b *booking, out *draft) {
	d.commit(d.state, j, b)
	own := d.scoreOf(j, b)
	out.score = score{out.score.excess + own.excess, out.score.cost + own.cost}
	d.work += 30
}

func (d *dispatcher) finish(out *draft) {
	if out.tasks = append(out.tasks[:0], d.tasks...); d.minMax {
		out.score.cost = d.greatestTerm()
	}
}
