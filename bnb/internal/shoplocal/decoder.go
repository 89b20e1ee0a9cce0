package shoplocal

import (
	"github.com/takt-solver/takt/model"
)

// A decoder places jobs one after another, each as early as it can behind all that
// came before it on its machine and its resources. Any order that keeps the precedence
// gives a schedule that breaks no rule but deadlines and pins.
//
// It works on a state: for each machine the time from which it is free, then for
// each its row of set-ups, if there are any, and then the state of each resource.
type decoder struct {
	*shop
	needs [][]need
	after [][]model.Predecessor
	size  int
	// tasks holds the jobs placed so far. A rejected job ends at infinity.
	tasks []task
}

func newDecoder(s *shop) decoder {
	d := decoder{shop: s, tasks: make([]task, s.count), after: make([][]model.Predecessor, s.count)}
	for j := range d.after {
		d.after[j] = s.inst.Jobs[j].After
	}
	words := len(s.machines)
	if s.setups {
		words *= 2
	}
	d.needs, d.size = s.layOutResources(words)
	return d
}

// reset writes the state before the first job.
func (d *decoder) reset(state []int64) {
	clear(state)
	for k := range d.machines {
		if state[k] = d.machines[k].ready; d.setups {
			state[len(d.machines)+k] = int64(d.machines[k].row)
		}
	}
}

// readyAt returns when job j is released and its predecessors allow it to start:
// [model.Infinity] or more if one of them is rejected.
func (d *decoder) readyAt(j int) int64 {
	ready := d.jobs[j].release
	for _, before := range d.after[j] {
		ready = max(ready, d.tasks[before.Job].end+before.Wait)
	}
	return ready
}

// A booking is a task that is not yet part of the state.
type booking struct {
	task
	setupStart, setupCost int64
}

// book finds job j its time, no sooner than ready, on machine k or on the best one.
func (d *decoder) book(state []int64, j int, k int32, ready int64) (b booking) {
	if ready >= model.Infinity || k == rejected {
		b.end, b.machine = model.Infinity, rejected
		return b
	}
	job := &d.jobs[j]
	if job.milestone {
		b.start, b.end = min(ready, never), min(ready, never)
		return b
	}
	var toolsFree int64
	recheck := false
	for _, n := range d.needs[j] {
		if n.Tool {
			toolsFree = max(toolsFree, n.roomAt(state, toolsFree))
		} else {
			ready = n.roomAt(state, ready)
		}
		recheck = recheck || n.Tool || len(n.Changes) > 0
		d.work += 2 + int64(n.size)/2
	}
	if k == anyMachine {
		k = d.bestMachine(state, j, toolsFree, ready)
	}
	m := &d.machines[k]
	var setup int64
	if d.setups {
		entry := d.setup(m, int(state[len(d.machines)+int(k)]), j)
		setup, b.setupCost = entry.Time, entry.Cost
	}
	b.machine = k
	for free := max(state[k], toolsFree); ; {
		b.start, b.end = m.run(free, setup, ready, m.lengths[j], job.whole)
		if !recheck || b.start >= never {
			return b
		}
		b.setupStart = m.setupStart(b.start, setup)
		fits := true
		for _, n := range d.needs[j] {
			if from := b.holdsFrom(n); n.Tool {
				if room := n.roomFor(state, from, b.end); room > from {
					free, fits = max(free, room), false
				}
			} else if room := n.roomFor(state, from, b.end); room > from {
				ready, fits = max(ready, room), false
			}
			d.work += 4 + int64(n.size)/2
		}
		if fits {
			return b
		}
	}
}

func (b *booking) holdsFrom(n need) int64 {
	if n.Tool {
		return b.setupStart
	}
	return b.start
}

// maxCompared bounds the machines among which a job chooses.
const maxCompared = 64

// bestMachine returns the machine on which job j ends first, with its set-up and its time
// there counted once more. Of equals it takes the one that would stand idle least.
func (d *decoder) bestMachine(state []int64, j int, toolsFree, ready int64) int32 {
	machines := d.eligible[j]
	if len(machines) > maxCompared {
		machines = machines[j*maxCompared%(len(machines)-maxCompared+1):][:maxCompared]
	}
	best, least := machines[0], int64(1<<63-1)
	if d.alike {
		ready = max(ready, toolsFree)
		for _, k := range machines {
			// Waiting for a machine ranks behind any idle time.
			key := ready - state[k]
			if key < 0 {
				key = never - key
			}
			if key < least {
				best, least = k, key
			}
		}
		d.work += int64(len(machines)) / 2
		return best
	}
	for _, k := range machines {
		m := &d.machines[k]
		var setup int64
		if d.setups {
			setup = d.setup(m, int(state[len(d.machines)+int(k)]), j).Time
		}
		free, length := max(state[k], toolsFree), m.lengths[j]
		waste := setup + length/2
		if d.work++; max(free+setup, ready)+length+waste > least {
			continue
		}
		_, end := m.run(free, setup, ready, length, d.jobs[j].whole)
		if d.work += 3; end+waste < least || (end+waste == least && state[k] > state[best]) {
			best, least = k, end+waste
		}
	}
	return best
}

// commit makes a booking part of the state.
func (d *decoder) commit(state []int64, j int, b *booking) {
	if d.tasks[j] = b.task; b.machine == rejected || b.start == b.end || b.start >= never {
		return
	}
	if state[b.machine] = b.end; d.setups {
		state[len(d.machines)+int(b.machine)] = int64(d.jobs[j].row)
	}
	for _, n := range d.needs[j] {
		n.take(state, b.holdsFrom(n), b.end)
	}
}

// scoreOf returns what a booking of job j adds to the sums of excess and cost.
func (d *decoder) scoreOf(j int, b *booking) score {
	job := &d.jobs[j]
	switch {
	case b.end <= job.plainUntil:
		return score{0, job.plainCost(b.end) + float64(b.setupCost)}
	case b.machine == rejected:
		return score{0, job.reject}
	}
	cost, excess := d.price(j, b.start, b.end)
	return score{excess, cost + float64(b.setupCost)}
}

// greatestTerm returns a min-max objective once all jobs are placed.
func (d *decoder) greatestTerm() float64 {
	term := -model.Infinity
	for j := range d.tasks {
		term = max(term, d.tasks[j].end-d.jobs[j].termFrom)
	}
	d.work += int64(len(d.tasks)) / 2
	return float64(term)
}
