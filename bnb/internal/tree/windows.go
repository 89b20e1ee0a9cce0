package tree

import (
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A window holds the ends that a job may have. An empty one rejects the job.
type window struct {
	first, last int64
	// optional says that the job may still be rejected.
	optional bool
}

func (w window) empty() bool   { return w.last < w.first }
func (w window) decided() bool { return w.empty() || (w.first == w.last && !w.optional) }

// windows branches on when a job ends. In its relaxation each job takes the
// cheapest choice that it has left; if those overload the machines, one of the jobs
// involved has its rejection settled or its window halved.
type windows struct {
	*shared
	given []window // as the moves left them
	undo  []givenWindow

	// What propagate derived for the node.
	tight   []window
	choices []choice
	running []int
	total   int64
	wanted  profile
	busy    profile
}

type givenWindow struct {
	job int
	window
}

type choice struct {
	end, cost int64
	rejected  bool
}

// tighteningRounds limits propagation, which can creep on a long horizon.
const tighteningRounds = 4

func newWindows(p *shared) *windows {
	n := len(p.jobs)
	w := &windows{shared: p, given: make([]window, n), tight: make([]window, n), choices: make([]choice, n)}
	ready := slices.Min(p.ready)
	for j := range p.jobs {
		job := &p.jobs[j]
		w.given[j] = window{job.EndFrom(ready), job.Deadline, !job.MustRun()}
	}
	return w
}

func (w *windows) push(m move) {
	w.undo = append(w.undo, givenWindow{m.job, w.given[m.job]})
	w.given[m.job] = window{m.first, m.last, m.last < m.first}
}

func (w *windows) pop() {
	was := w.undo[len(w.undo)-1]
	w.undo = w.undo[:len(w.undo)-1]
	w.given[was.job] = was.window
}

func (w *windows) enter(m move) Rule {
	w.push(m)
	by := w.propagate()
	if by != noRule {
		w.pop()
	}
	return by
}

func (w *windows) record() {}

// propagate tightens the windows, keeping every schedule that beats the incumbent,
// and finds the choices. It returns the rule, if any, that shows there is none.
func (w *windows) propagate() Rule {
	copy(w.tight, w.given)
	w.chooseCheapest()
	for round := 0; round < tighteningRounds && w.total < w.run.Cutoff(); round++ {
		changed := w.trimByCost()
		if w.uses[CompulsoryParts] {
			moved, possible := w.avoidBusyTimes()
			if !possible {
				return CompulsoryParts
			}
			changed = changed || moved
		}
		if !changed {
			break
		}
		w.chooseCheapest()
	}
	return noRule
}

func (w *windows) chooseCheapest() {
	w.total = 0
	for j, window := range w.tight {
		chosen := &w.choices[j]
		chosen.end, chosen.cost = w.inst.CheapestEnd(j, window.first, window.last)
		chosen.rejected = window.optional && w.jobs[j].Reject < chosen.cost
		if chosen.rejected {
			chosen.cost = w.jobs[j].Reject
		}
		w.total = plus(w.total, chosen.cost)
		if w.total == model.Infinity {
			return
		}
	}
}

// trimByCost removes the choices that alone would use up the gap. A caller's
// own cost may rise and fall at will, so its ends are left to the branching.
func (w *windows) trimByCost() (changed bool) {
	cutoff := w.run.Cutoff()
	if cutoff == model.Infinity || cutoff <= w.total {
		return false
	}
	for j := range w.tight {
		window, chosen := &w.tight[j], w.choices[j]
		was, limit := *window, chosen.cost+cutoff-w.total
		window.optional = window.optional && w.jobs[j].Reject < limit
		if !window.empty() && w.problem.Has(problem.CurveCosts) {
			window.first = firstEnd(window.first, chosen.end, func(end int64) bool { return w.cost(j, end) < limit })
			window.last = firstEnd(chosen.end, window.last, func(end int64) bool { return w.cost(j, end) >= limit }) - 1
		}
		changed = changed || *window != was
	}
	return changed
}

// firstEnd returns the first end from low to high that passes a test which all
// later ones pass too, or high+1.
func firstEnd(low, high int64, passes func(int64) bool) int64 {
	for high++; low < high; {
		if middle := low + (high-low)/2; passes(middle) {
			high = middle
		} else {
			low = middle + 1
		}
	}
	return low
}

// avoidBusyTimes moves each window off the times at which the other jobs,
// wherever they end in their own windows, hold every machine.
func (w *windows) avoidBusyTimes() (changed, possible bool) {
	w.busy.reset(w.ready)
	for j, window := range w.tight {
		if !window.optional {
			w.busy.add(window.last-w.jobs[j].Length, window.first)
		}
	}
	if len(w.busy.atLeast(len(w.ready)+1)) > 0 {
		return false, false
	}
	full := w.busy.atLeast(len(w.ready))
	for j := range w.tight {
		window, length := &w.tight[j], w.jobs[j].Length
		was := *window
		own := func(s span) bool { return !was.optional && s.from >= was.last-length && s.to <= was.first }
		for i := firstAfter(full, window.first-length); i < len(full) && full[i].from < window.first; i++ {
			if !own(full[i]) {
				window.first = full[i].to + length
			}
		}
		for i := min(len(full)-1, firstAfter(full, window.last)); i >= 0 && full[i].to > window.last-length; i-- {
			if full[i].from < window.last && !own(full[i]) {
				window.last = full[i].from
			}
		}
		if window.empty() && !window.optional {
			return false, false
		}
		changed = changed || (*window != was && !was.empty())
	}
	return changed, true
}

// overloads returns the times at which the choices want more machines than there
// are, or all time if they leave a machine idle that may not be.
func (w *windows) overloads() []span {
	w.wanted.reset(w.ready)
	packed, last := w.ready[0], w.ready[0]
	for j, chosen := range w.choices {
		if !chosen.rejected {
			w.wanted.add(chosen.end-w.jobs[j].Length, chosen.end)
			packed, last = packed+w.jobs[j].Length, max(last, chosen.end)
		}
	}
	overloads := w.wanted.atLeast(len(w.ready) + 1)
	if len(overloads) == 0 && w.inst.NoIdle && last > packed {
		return allTime
	}
	return overloads
}

var allTime = []span{{0, model.Infinity}}

func (w *windows) quickBound() int64 {
	if len(w.undo) == 0 && w.propagate() != noRule { // the root, which no move entered
		return model.Infinity
	}
	if w.total < w.run.Cutoff() && len(w.overloads()) == 0 {
		w.offerChoices()
	}
	return w.total
}

func (w *windows) offerChoices() {
	var s model.Schedule
	for j, chosen := range w.choices {
		if chosen.rejected {
			s.Rejected = append(s.Rejected, j)
		} else {
			s.Tasks = append(s.Tasks, model.Task{Job: j, Start: chosen.end - w.jobs[j].Length, End: chosen.end})
		}
	}
	s.AssignMachines(w.inst)
	w.run.Offer(&s)
}

func (w *windows) branch(moves []move) ([]move, Rule) {
	if by := w.propagate(); by != noRule || w.total >= w.run.Cutoff() {
		return moves, by
	}
	overloads := w.overloads()
	if len(overloads) == 0 { // a better incumbent has tightened the windows since quickBound
		w.offerChoices()
		return moves, noRule
	}
	j := w.branchingJob(overloads)
	if j < 0 {
		return moves, noRule
	}
	window := w.tight[j]
	if window.optional {
		return append(moves, move{j, window.first, window.last}, move{j, 1, 0}), noRule
	}
	middle := window.first + (window.last-window.first)/2
	return append(moves, move{j, window.first, middle}, move{j, middle + 1, window.last}), noRule
}

// branchingJob returns, among the undecided jobs that could help with an overload, the
// one with the most at stake, or -1.
func (w *windows) branchingJob(overloads []span) int {
	best, most := -1, -1.0
	for j, window := range w.tight {
		chosen, length := w.choices[j], w.jobs[j].Length
		i := firstAfter(overloads, chosen.end-length)
		involved := !chosen.rejected && i < len(overloads) && overloads[i].from < chosen.end
		if window.decided() || (!involved && !w.inst.NoIdle) {
			continue
		}
		spread := max(w.cost(j, window.first), w.cost(j, window.last)) - chosen.cost
		if stake := float64(spread+1) * float64(length) * float64(window.last-window.first+1); stake > most {
			best, most = j, stake
		}
	}
	return best
}

func (w *windows) view(node *Node) {
	rest := node.Rest
	node.Cost, w.running, rest.Jobs = 0, w.running[:0], rest.Jobs[:0]
	for j, window := range w.tight {
		if window.empty() {
			node.Cost += w.jobs[j].Reject
			continue
		}
		job := w.inst.Jobs[j]
		job.Release, job.Deadline = window.first-job.Processing, model.Some(window.last)
		if !window.optional {
			job.RejectCost = model.Optional{}
		}
		w.running, rest.Jobs = append(w.running, j), append(rest.Jobs, job)
	}
	node.Origin = w.running
}
