package dp

import (
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// SchrageBaker runs the forward recursion over the feasible sets in
// lexicographic order (Schrage and Baker 1978). Each job has a label, and a
// set's cost is stored at the sum of its labels, so the memory is known before
// the start. Each set counts as a node.
func SchrageBaker(run *search.Run) {
	t := &labelledTable{recursion: newRecursion(run)}
	size, fits := t.label(budget.SubsetTable.Of(run.Memory) / 8) // eight bytes an address
	if run.Done() {
		return
	}
	if !fits {
		t.outOfMemory("the table of labelled sets")
		return
	}
	t.least = make([]int64, size+1)
	if !t.fill() {
		return
	}
	optimum := t.least[size]
	if optimum < model.Infinity {
		t.offer(t.backtrace())
	}
	run.Raise(optimum)
}

type labelledJob struct {
	number        int
	label, length int64
	successors    set
}

type labelledTable struct {
	*recursion
	jobs  []labelledJob // predecessors first; sets hold places in this list
	least []int64       // by address
	// The current set, with its address and the time at which it is done.
	members      set
	address, end int64
}

// label gives each job one more than the sum of the earlier labels, its
// predecessors' aside. It returns the sum of all, unless that passes the limit.
func (t *labelledTable) label(limit int64) (total int64, fits bool) {
	n := len(t.inst.Jobs)
	blockers, inherited, places := make([]int, n), make([]int64, n), make([]int, n)
	for j := 0; j < n && t.graph != nil; j++ {
		for k := range t.graph.Successors(j) {
			blockers[k]++
		}
	}
	for place := range n {
		next := -1
		for j := range n { // the smallest label next, which follows chains and keeps the sum low
			if blockers[j] == 0 && (next < 0 || inherited[j] > inherited[next]) {
				next = j
			}
		}
		label := total - inherited[next] + 1
		total += label
		if total > limit {
			return 0, false
		}
		t.jobs = append(t.jobs, labelledJob{number: next, label: label, length: t.inst.Jobs[next].Processing})
		blockers[next], places[next] = -1, place
		if t.graph != nil {
			for k := range t.graph.Successors(next) {
				blockers[k]--
				inherited[k] += label
			}
		}
	}
	for i := range t.jobs {
		t.jobs[i].successors = t.successors(t.jobs[i].number, func(k int) int { return places[k] })
	}
	return total, true
}

// toggle adds the job at a place to the current set if sign is 1, and removes it if -1.
func (t *labelledTable) toggle(place int, sign int64) {
	t.members.Flip(place)
	t.address += sign * t.jobs[place].label
	t.end += sign * t.jobs[place].length
}

// fill ends at the set of all jobs, or returns false if the run ends first.
func (t *labelledTable) fill() bool {
	t.members, t.end = make(set, container.Words(len(t.jobs))), t.inst.FirstReady()
	for count := int64(1); ; count++ {
		absent := 0
		for absent < len(t.jobs) && t.members.Has(absent) {
			absent++
		}
		if absent == len(t.jobs) {
			t.run.AddNodes(count % pollEvery)
			return true
		}
		t.toggle(absent, 1)
		for place := absent - 1; place >= 0; place-- {
			if !t.jobs[place].successors.Meets(t.members) {
				t.toggle(place, -1)
			}
		}
		_, t.least[t.address] = t.bestLast()
		if count%pollEvery == 0 {
			t.run.AddNodes(pollEvery)
			if t.run.Done() {
				return false
			}
		}
	}
}

// bestLast is recursion 6.2 for the current set.
func (t *labelledTable) bestLast() (last int, least int64) {
	least = model.Infinity
	for place := range t.jobs {
		job := &t.jobs[place]
		if !t.members.Has(place) || job.successors.Meets(t.members) {
			continue
		}
		cost, before := t.cost(job.number, t.end), t.least[t.address-job.label]
		if t.mayGoLast(cost) {
			return place, before
		}
		if max(cost, before) < model.Infinity && before+cost < least {
			last, least = place, before+cost
		}
	}
	return last, least
}

func (t *labelledTable) backtrace() []int {
	var sequence []int
	for range t.jobs {
		last, _ := t.bestLast()
		sequence = append(sequence, t.jobs[last].number)
		t.toggle(last, -1)
	}
	slices.Reverse(sequence)
	return sequence
}
