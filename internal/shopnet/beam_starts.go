package shopnet

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/model"
)

// A startOrder extends a state by the job that starts next, on any machine, so that
// precedence and resources can be checked against the jobs placed so far.
//
// A job whose cost cannot fall and that holds no tool takes the first start that
// those jobs allow. If that lies before the last start, the order is not that of
// a canonical optimum. Any other job tries each of its starts.
type startOrder struct {
	*search
	// after holds, by start, the least priced cost of going on from it.
	after []float64
	// from holds, by class and slot, that of a machine whose next job starts no sooner.
	from [][]float64
	// tools tells the jobs that hold one during a set-up.
	tools    []bool
	anyTools bool
	serial   uint64
	// lastStart holds each job's latest.
	lastStart []int64
	priced    []int // the rows that have a price

	// Of the state in hand:
	trails         []trail
	holds          []hold
	startOf, endOf []int64 // by job, if placed
	childEnds      []int64
}

// A hold is a placed job that needs resources.
type hold struct {
	model.Task
	setupStart int64
}

func newStartOrder(s *search) *startOrder {
	g, inst := s.graph, s.Instance
	o := &startOrder{search: s, startOf: make([]int64, s.n), endOf: make([]int64, s.n), childEnds: make([]int64, s.n), lastStart: make([]int64, s.n), tools: make([]bool, s.n)}
	o.after = slices.Repeat([]float64{math.Inf(1)}, len(s.starts.slot))
	for v, i := range g.start {
		if i != 0 && !math.IsInf(s.w.back[v], 1) {
			o.after[i] = min(o.after[i], s.w.back[v]-s.w.price[i])
		}
	}
	for c := range s.classes {
		o.from = append(o.from, make([]float64, len(s.classes[c].clock)+1))
	}
	for lane, live := range s.live {
		a := &s.lanes[lane]
		for i := live.lo; i < live.hi; i++ {
			slot := s.starts.slot[i]
			o.from[a.class][slot] = min(o.from[a.class][slot], s.w.price[i]+o.after[i])
			o.lastStart[a.job] = max(o.lastStart[a.job], s.classes[a.class].clock[slot])
		}
	}
	for _, from := range o.from {
		for slot := len(from) - 2; slot >= 0; slot-- {
			from[slot] = min(from[slot], from[slot+1])
		}
	}
	s.shape.jobs, s.shape.lags = s.n, make([]int64, s.n)
	for j := range s.n {
		o.tools[j] = s.Shop.Features.Has(model.Setups) &&
			slices.ContainsFunc(inst.Jobs[j].Needs, func(need model.Need) bool { return inst.Resources[need.Resource].Tool })
		o.anyTools = o.anyTools || o.tools[j]
		for _, after := range s.Shop.Successors[j] {
			s.shape.lags[j] = max(s.shape.lags[j], after.Wait)
		}
	}
	for i := range s.rows {
		if s.multipliers[s.n+i] > 0 {
			o.priced = append(o.priced, i)
		}
	}
	return o
}

func (o *startOrder) extend() {
	o.recall()
	// The next start is no later than the last of any job that must still run.
	latest := model.Infinity
	for j := range o.compulsory.All() {
		if !o.set.Has(j) {
			latest = min(latest, o.lastStart[j])
		}
	}
	for j := range o.n {
		if o.set.Has(j) || (o.ancestors != nil && !o.set.Contains(o.ancestors[j])) {
			continue
		}
		ready := int64(0)
		for _, before := range o.Instance.Jobs[j].After {
			ready = max(ready, o.endOf[before.Job]+before.Wait)
		}
		for k, p := range o.at {
			class := o.sources[o.machines[k]].class
			i := slices.IndexFunc(o.lanesOf[j], func(lane int32) bool { return o.lanes[lane].class == class })
			twin := k > int(o.peers[k].lo) && o.at[k-1].family == p.family && o.at[k-1].slot == p.slot
			if i >= 0 && !twin && !o.live[o.lanesOf[j][i]].empty() {
				o.tryLane(k, o.lanesOf[j][i], ready, latest)
			}
		}
	}
}

// recall lists the ends and holds of the state in hand.
func (o *startOrder) recall() {
	o.trails, o.holds = o.path(o.place, o.trails[:0]), o.holds[:0]
	for _, t := range o.trails {
		task := o.task(t.start)
		if o.startOf[task.Job], o.endOf[task.Job] = task.Start, task.End; o.holdsResources(task.Job) {
			o.holds = append(o.holds, hold{task, task.Start})
		}
		if o.tools[task.Job] && task.End > task.Start {
			var family int32
			if t.after < 0 {
				family = o.sources[-1-t.after].family
			} else {
				family = o.lanes[o.starts.lane[t.after]].family
			}
			a := &o.lanes[o.starts.lane[t.start]]
			if slots, _ := o.setup(family, a); o.holdsResources(task.Job) {
				o.holds[len(o.holds)-1].setupStart = o.classes[a.class].clock[o.starts.slot[t.start]-slots]
			}
		}
	}
}

func (o *startOrder) tryLane(machine int, lane int32, ready, latest int64) {
	a, p, live := &o.lanes[lane], o.at[machine], o.live[lane]
	c := &o.classes[a.class]
	setup, setupCost := o.setup(p.family, a)
	anyStart := o.gainsByWaiting[a.job] || o.tools[a.job]
	slot, last := p.slot+setup, o.starts.slot[live.hi-1]
	if ready > 0 {
		slot = max(slot, o.slotFrom(c, ready))
	}
	if anyStart {
		slot = max(slot, o.slotFrom(c, o.parent.floor), o.starts.slot[live.lo])
	}
	for slot = o.fit(a, slot); slot <= last && c.clock[slot] <= latest; slot = o.fit(a, slot) {
		o.work += workPerTry * float64(4+len(o.holds)+len(o.at))
		task := model.Task{Job: int(a.job), Start: c.clock[slot], End: o.end(a, slot)}
		if free := o.clash(hold{task, c.clock[slot-setup]}); free > 0 {
			if slot++; !anyStart {
				slot = max(slot, o.slotFrom(c, free))
			}
			continue
		}
		if i := o.firstFrom(lane, slot); task.Start >= o.parent.floor && o.starts.slot[i] == slot {
			o.run(machine, i, task, o.parent.priced+float64(setupCost)+o.w.price[i])
		}
		if slot++; !anyStart {
			return
		}
	}
}

// clash returns 0 if the resources have room for a hold, and otherwise the first time
// after an overload at which a job ends or the capacity changes.
func (o *startOrder) clash(h hold) int64 {
	inst := o.Instance
	for _, need := range inst.Jobs[h.Job].Needs {
		resource := &inst.Resources[need.Resource]
		begins := func(h *hold) int64 {
			if resource.Tool {
				return h.setupStart
			}
			return h.Start
		}
		for t := begins(&h); t < h.End && h.End > h.Start && need.Amount > 0; {
			left, next := resource.CapacityAt(t), model.Infinity
			if i := slices.IndexFunc(resource.Changes, func(change model.CapacityChange) bool { return change.From > t }); i >= 0 {
				next = resource.Changes[i].From
			}
			for i := range o.holds {
				other := &o.holds[i]
				for k := 0; other.End > t && k < len(inst.Jobs[other.Job].Needs); k++ {
					switch held := inst.Jobs[other.Job].Needs[k]; {
					case held.Resource != need.Resource:
					case begins(other) > t:
						next = min(next, begins(other))
					default:
						left, next = left-held.Amount, min(next, other.End)
					}
				}
			}
			if need.Amount > left {
				return next
			}
			t = next
		}
	}
	return 0
}

func (o *startOrder) run(machine int, start int32, task model.Task, priced float64) {
	bound := priced + o.after[start]
	for k, p := range o.at {
		if k == machine {
			continue
		}
		class := o.sources[o.machines[k]].class
		from := o.from[class]
		rest := from[min(int(o.slotFrom(&o.classes[class], task.Start)), len(from)-1)]
		if p.last > 0 {
			bound += max(rest, o.after[p.last])
		} else {
			bound += max(rest, o.w.sourceValues[-1-p.last])
		}
	}
	if bound > o.threshold {
		return
	}
	if bound += o.unusedRoom(task); bound > o.threshold || !o.next.admits(bound, bound) {
		return
	}
	child := o.child(machine, start, 0, priced)
	child.bound, child.rank, child.floor = bound, bound+o.lookahead.estimate(o.childSet, task.Start), task.Start
	if !o.next.admits(bound, child.rank) {
		return
	}
	copy(o.childEnds, o.ends)
	o.childEnds[task.Job] = task.End
	// An end before the last start stays, as it may lie after that of a rival state.
	for j, end := range o.childEnds {
		if end > 0 && !o.holdsUpOthers(j) {
			o.childEnds[j] = 0
		}
	}
	if o.anyTools { // the table does not compare the holds during set-ups, so no two states may meet in it
		o.serial++
		child.key = hash(o.serial)
	}
	o.next.add(&child, o.childSet, o.childAt, o.childEnds)
}

func (o *startOrder) holdsUpOthers(j int) bool {
	return len(o.Instance.Jobs[j].Needs) > 0 ||
		slices.ContainsFunc(o.Shop.Successors[j], func(after model.Predecessor) bool { return !o.childSet.Has(after.Job) })
}

// unusedRoom returns the priced slack of the rows at the moments before a task, the
// last one placed. No job to come can take it up, so it adds to the bound.
func (o *startOrder) unusedRoom(task model.Task) (room float64) {
	o.work += workPerTry * float64(len(o.priced))
	for _, i := range o.priced {
		r := &o.rows[i]
		if r.from >= task.Start {
			continue
		}
		later := r.share(task.Start)
		slack := r.limit * (1 - later)
		for _, t := range r.terms {
			if o.set.Has(int(t.job)) {
				slack -= t.weight * max(0, r.share(t.time(o.startOf[t.job], o.endOf[t.job]))-later)
			}
		}
		room += o.multipliers[o.n+i] * slack
	}
	return room
}
