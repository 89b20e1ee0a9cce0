package tree

import (
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// dominatedBy compares the node with the known schedules of the same jobs:
// proposition 5.3 of Jouglet 2011, or property 7 of Yalaoui 2006. A schedule
// that frees some machine later must be strictly cheaper even after the delay.
func (f *forward) dominatedBy(how comparison) Rule {
	if f.table == nil || len(f.left) == 0 {
		return noRule
	}
	by := Property7
	if f.uses[Memory] {
		by = Memory
	}
	if l := f.label(); f.table.dominates(&l, how, f.delay.of(f.machines, f.free, by == Memory)) {
		return by
	}
	return noRule
}

func (f *forward) record() {
	if f.table != nil {
		l := f.label()
		f.table.store(&l)
	}
}

func (f *forward) label() label {
	return label{set: f.placed, cost: f.spent, times: f.free, after: f.after()}
}

// machineDominated reports whether a strictly better order is known for the jobs of
// the machine just used: proposition 5.2 of Jouglet 2011.
func (f *forward) machineDominated() bool {
	newest := len(f.tasks) - 1
	s, set := &f.slots[newest], &f.scratch
	if s.previous < 0 {
		return false
	}
	clear(set.words)
	ready := f.ready[f.tasks[newest].Machine]
	set.words[len(set.words)-1], set.hash = uint64(ready), uint64(ready) // orders compare only from the same time
	l := label{times: f.free[s.rank:][:1]}
	for at := newest; at >= 0; at = f.slots[at].previous {
		j := f.tasks[at].Job
		set.flip(j, f.keys[j])
		l.cost += f.slots[at].cost
	}
	l.set = *set
	if f.machineTable.dominates(&l, cheaper, f.delay.of(f.machines[s.rank:][:1], l.times, true)) {
		return true
	}
	f.machineTable.store(&l)
	return false
}

// A delay says what the jobs left at a forward node may lose if some machines
// are free later than they are there.
type delay struct {
	f *forward
	// priced says that a delay costs at most each job's weight for each unit.
	// Otherwise none is allowed.
	priced bool

	machines []int
	free     []int64
	// refined takes releases and possible machines into account.
	refined bool
	// For each machine: when a job could first start on it, and the weight of
	// the jobs that may use it.
	needed, weights []int64
}

func newDelay(f *forward) delay {
	return delay{f: f, priced: f.problem.Has(problem.TardinessCosts | problem.NoDeadlines)}
}

// of chooses the machines, which are free at the given times.
func (d *delay) of(machines []int, free []int64, refined bool) *delay {
	d.machines, d.free, d.refined = machines, free, refined
	return d
}

// prepare must come before the comparisons. It is put off, as many nodes have
// nothing to be compared with.
func (d *delay) prepare() {
	f := d.f
	d.needed, d.weights = d.needed[:0], d.weights[:0]
	for k, machine := range d.machines {
		release, weight := int64(0), f.weightLeft
		if d.refined && (k == 0 || len(f.bars) > 0) {
			release, weight = f.demandOn(machine)
		} else if k > 0 {
			release = d.needed[0]
		}
		if !d.priced {
			weight = 1
		}
		d.needed, d.weights = append(d.needed, max(d.free[k], release)), append(d.weights, weight)
	}
}

// demandOn returns the first release and the weight of the jobs left that may use a machine.
func (f *forward) demandOn(machine int) (release, weight int64) {
	release = model.MaxTime
	for _, j := range f.left {
		if f.barred[j]&machineBit(machine) == 0 {
			release, weight = min(release, f.jobs[j].Release), weight+f.jobs[j].Late
		}
	}
	return release, weight
}

// mayCostLess reports whether the delay of each machine by itself costs less than saving.
func (d *delay) mayCostLess(times []int64, saving int64) bool {
	var worst int64
	for k, t := range times {
		worst = max(worst, (t-d.needed[k])*d.weights[k])
	}
	return worst == 0 || (d.priced && worst < saving)
}

// costsLess completes mayCostLess: each job suffers the longest delay among its
// possible machines.
func (d *delay) costsLess(times []int64, saving int64) bool {
	f := d.f
	if !d.refined || len(f.bars) == 0 {
		return true
	}
	for _, j := range f.left {
		var longest int64
		for k, machine := range d.machines {
			if f.barred[j]&machineBit(machine) == 0 {
				longest = max(longest, times[k]-d.needed[k])
			}
		}
		saving -= longest * f.jobs[j].Late
		if saving <= 0 {
			return false
		}
	}
	return true
}
