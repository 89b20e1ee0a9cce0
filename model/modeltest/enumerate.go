package modeltest

import (
	"slices"

	"github.com/takt-solver/takt/model"
)

// OptimalSchedule returns a best schedule of a valid instance with any
// features, and its cost; nil and [model.Infinity] if there is none. It tries
// every order of the starts and every machine, so keep to about six jobs, and to
// four under side constraints, where it also tries every start. It shares no
// calendar, set-up table or horizon with the checker or a solver.
func OptimalSchedule(inst *model.Instance) (*model.Schedule, int64) {
	e := newEnumeration(inst)
	switch {
	case inst.Objective == model.Makespan:
		e.placeInFlowShop(0)
	case inst.Objective.MinMax() && len(inst.Jobs) > 0:
		e.extend(0, -model.Infinity)
	default:
		e.extend(0, 0)
	}
	return e.best, e.bestCost
}

type enumeration struct {
	rules
	// span is a time by which some optimal schedule has started every job.
	span int64
	// regularFrom is, by job, an end from which its cost does not fall.
	regularFrom []int64
	least       []int64 // by job, at most what it costs

	placed   []placement
	done     []bool
	best     *model.Schedule
	bestCost int64
}

func newEnumeration(inst *model.Instance) *enumeration {
	e := &enumeration{rules: rules{inst}, done: make([]bool, len(inst.Jobs)), bestCost: model.Infinity}
	e.span = e.settled()
	for j := range inst.Jobs {
		e.span += e.longestStay(j)
	}
	for _, constraint := range inst.Constraints {
		e.span += constraint.Delay
	}
	for j, job := range inst.Jobs {
		from := inst.RegularFrom
		if inst.Objective == model.EarlinessTardiness && job.EarlinessWeight > 0 {
			from = job.Due
		}
		least := job.RejectCost.Or(model.Infinity)
		for t := job.Release; t <= max(from, job.Release); t++ {
			least = min(least, inst.Cost(j, t))
		}
		e.regularFrom, e.least = append(e.regularFrom, from), append(e.least, least)
	}
	return e
}

func (e *enumeration) combine(a, b int64) int64 {
	if e.inst.Objective.MinMax() {
		return max(a, b)
	}
	return add(a, b)
}

// extend tries every way to go on with starts from floor on, and to reject the rest.
func (e *enumeration) extend(floor, cost int64) {
	bound, rejecting := cost, cost
	for j, job := range e.inst.Jobs {
		if !e.done[j] {
			least := e.least[j]
			if floor >= e.regularFrom[j] {
				least = max(least, min(e.inst.Cost(j, max(floor, job.Release)), job.RejectCost.Or(model.Infinity)))
			}
			bound, rejecting = e.combine(bound, least), e.combine(rejecting, job.RejectCost.Or(model.Infinity))
		}
	}
	if bound >= e.bestCost {
		return
	}
	e.finish(rejecting)
	for j := range e.inst.Jobs {
		ready, possible := e.afterPredecessors(j, e.placed)
		for k := 0; possible && !e.done[j] && k < e.inst.MachineCount(); k++ {
			e.tryStarts(j, k, ready, floor, cost)
		}
	}
}

// tryStarts tries the starts of job j on machine k up to the first from which a
// later one cannot help: the job's cost no longer falls, and no job that starts
// later can have been kept from a tool.
func (e *enumeration) tryStarts(j, k int, ready, floor, cost int64) {
	inst, job := e.inst, &e.inst.Jobs[j]
	length, allowed := e.length(j, k)
	free := len(inst.Constraints) > 0
	if !allowed || (length == 0 && k > 0 && !free) {
		return
	}
	setup, first := model.Setup{}, ready
	if length > 0 {
		var idle int64
		idle, setup = e.setupBefore(j, k, e.placed)
		first = max(first, e.finishWork(k, idle, setup.Time))
		if inst.NoIdle && first > idle {
			return
		}
	}
	quiet := e.quietFrom(j, k, setup.Time, e.placed)
	for start := first; start <= min(e.span, job.PinnedStart.Or(e.span)); start++ {
		if inst.NoIdle && length > 0 && start > first {
			return
		}
		place := placement{Task: model.Task{Job: j, Machine: k, Start: start, End: e.finishWork(k, start, length)}}
		place.setupStart = e.startWork(k, start, setup.Time)
		if place.End > job.Deadline.Or(e.span+e.longestStay(j)) {
			return
		}
		if start != job.PinnedStart.Or(start) || !e.keepsCalendar(place.Task, length) || !e.keepsResources(place, e.placed) {
			continue
		}
		if start >= floor {
			e.placed, e.done[j] = append(e.placed, place), true
			e.extend(start, e.combine(cost, inst.Cost(j, place.End)+setup.Cost))
			e.placed, e.done[j] = e.placed[:len(e.placed)-1], false
		}
		// With resources, a start before floor might clash with jobs yet to be placed.
		if !free && place.End >= e.regularFrom[j] && start >= quiet && (start >= floor || len(job.Needs) == 0) {
			return
		}
	}
}

// finish keeps the schedule that rejects the jobs not placed, if it is the best so far.
func (e *enumeration) finish(cost int64) {
	if cost >= e.bestCost {
		return
	}
	s := &model.Schedule{}
	for _, place := range e.placed {
		s.Tasks = append(s.Tasks, place.Task)
	}
	for j, done := range e.done {
		if !done {
			s.Rejected = append(s.Rejected, j)
		}
	}
	s.Sort()
	if !slices.ContainsFunc(e.inst.Constraints, func(c model.Constraint) bool { return c.Check(e.inst, s) != nil }) {
		e.best, e.bestCost = s, cost
	}
}

// placeInFlowShop tries every start for each operation from the given one on.
func (e *enumeration) placeInFlowShop(operation int) {
	if operation == 2*len(e.inst.Jobs) {
		var makespan int64
		for _, place := range e.placed {
			makespan = max(makespan, place.End)
		}
		e.finish(makespan)
		return
	}
	j, k := operation/2, operation%2
	job, first := &e.inst.Jobs[j], int64(0)
	length, tail := job.Processing, job.Transport+job.ProcessingB
	if k == 1 {
		first, length, tail = e.placed[operation-1].End+job.Transport, job.ProcessingB, 0
	}
	e.done[j] = true
	for start := first; start <= e.span && start+length+tail < e.bestCost; start++ {
		if !slices.ContainsFunc(e.placed, func(p placement) bool { return p.Machine == k && max(p.Start, start) < min(p.End, start+length) }) {
			e.placed = append(e.placed, placement{Task: model.Task{Job: j, Machine: k, Start: start, End: start + length}})
			e.placeInFlowShop(operation + 1)
			e.placed = e.placed[:operation]
		}
	}
}
