package shopclause

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/lcg"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// An encoding is a shop as constraints. A job's end is only kept from being too early,
// which is enough where no job gains by waiting.
type encoding struct {
	*problem.Problem
	solver   *lcg.Solver
	setups   bool
	stations []station
	jobs     []job
	orders   []order
	cost     lcg.Var
	// late holds, under an objective that counts late jobs, whether each may be.
	late map[int]lcg.Lit
}

// A station is a class of like machines, which acts as a resource; or with set-ups, one machine.
type station struct {
	kind     *problem.Kind
	machines []int
	modes    []mode
}

// A mode is a job on a station.
type mode struct {
	job, station int
	length       int64
	chosen       lcg.Lit
}

// A job ends at end + offset. If its duration is fixed, end is its start.
type job struct {
	start, end       lcg.Var
	offset, shortest int64
	modes            []mode
	// pooled says that it takes part in a cumulative resource, where no order stands for its place.
	pooled bool
}

// An order is a literal that puts one job before another.
type order struct {
	lcg.Lit
	first, second int
	// shared says that it is needed only if the two share a machine.
	shared bool
	// machine is the one whose set-up it includes, or −1.
	machine int
}

func stationsOf(p *problem.Problem) (stations []station) {
	for c, class := range p.Classes {
		size := len(class)
		if p.Shop.Features.Has(model.Setups) {
			size = 1
		}
		for machines := range slices.Chunk(class, size) {
			stations = append(stations, station{kind: &p.Shop.Kinds[c], machines: machines})
		}
	}
	return stations
}

func encode(p *problem.Problem, solver *lcg.Solver, bound int64) *encoding {
	e := &encoding{Problem: p, solver: solver, setups: p.Shop.Features.Has(model.Setups), stations: stationsOf(p), jobs: make([]job, len(p.Jobs))}
	for _, j := range p.Shop.Order {
		e.addJob(j)
		for _, before := range p.Instance.Jobs[j].After {
			e.addSequence(lcg.Lit{}, before.Job, j, before.Wait)
		}
	}
	either := map[[2]int][2]lcg.Lit{}
	for r := range p.Instance.Resources {
		e.addResource(r, either)
	}
	for i := range e.stations {
		e.addStation(&e.stations[i], either)
	}
	if p.Instance.Objective.MinMax() {
		e.addMaximum(bound)
	} else {
		e.addSum()
	}
	return e
}

func (e *encoding) addJob(j int) {
	s, job, given := e.solver, &e.jobs[j], &e.Instance.Jobs[j]
	last := min(e.Horizon, e.Jobs[j].Deadline)
	job.start = s.NewVar(max(given.Release, given.PinnedStart.Or(0)), min(last, given.PinnedStart.Or(last)))
	if job.end = job.start; e.Shop.Milestones[j] {
		return
	}
	fixed := !e.Shop.Features.Has(model.Calendars)
	for i := range e.stations {
		if length := e.stations[i].kind.Lengths[j]; length != problem.NotAllowed {
			job.modes = append(job.modes, mode{job: j, station: i, length: length})
			if fixed = fixed && length == job.modes[0].length; job.shortest == 0 || length < job.shortest {
				job.shortest = length
			}
		}
	}
	if fixed {
		job.offset = job.shortest
		s.AddClause(job.start.AtMost(last - job.offset))
	} else {
		job.end = s.NewVar(0, last)
		s.AddLag(lcg.Lit{}, job.start, job.end, job.shortest)
	}
	var choices []lcg.Lit
	for i := range job.modes {
		m := &job.modes[i]
		if len(job.modes) > 1 {
			m.chosen = s.NewBool()
		}
		for _, other := range choices {
			s.AddClause(other.Not(), m.chosen.Not())
		}
		choices = append(choices, m.chosen)
		e.addMode(*m)
	}
	s.AddClause(choices...)
}

func (e *encoding) addMode(m mode) {
	s, job, at := e.solver, &e.jobs[m.job], &e.stations[m.station]
	at.modes = append(at.modes, m)
	calendar, ready := at.kind.Calendar, model.Infinity
	for _, k := range at.machines {
		ready = min(ready, calendar.Finish(e.Ready[k], at.kind.Setup(e.Shop.InitialFamily(k), m.job).Time))
	}
	s.AddClause(m.chosen.Not(), job.start.AtLeast(ready))
	if job.end != job.start {
		e.addWork(m.chosen, job.start, job.end, calendar, m.length)
	}
	if e.Shop.Features.Has(model.Calendars) {
		unbroken := int64(1)
		if e.Instance.Jobs[m.job].NoPause {
			unbroken = m.length
		}
		s.AddCurve(m.chosen, job.start, job.start, func(t int64) int64 { return calendar.Fit(t, unbroken) })
	}
}

// addWork requires so much working time between two variables, if the literal holds.
func (e *encoding) addWork(when lcg.Lit, from, to lcg.Var, calendar *model.Calendar, work int64) {
	if !e.Shop.Features.Has(model.Calendars) || work == 0 {
		e.solver.AddLag(when, from, to, work)
		return
	}
	e.solver.AddCurve(when, from, to, func(t int64) int64 { return calendar.Finish(t, work) })
	e.solver.AddCurve(when, to.Neg(), from.Neg(), func(t int64) int64 { return -calendar.LatestStart(-t, work) })
}

// addSequence starts the second job no sooner than a wait after the first has ended, if the literal holds.
func (e *encoding) addSequence(when lcg.Lit, first, second int, wait int64) {
	e.solver.AddLag(when, e.jobs[first].end, e.jobs[second].start, e.jobs[first].offset+wait)
}

// newOrders returns the literals that put a before b, and b before a. If the two always meet, each is the other's opposite.
func (e *encoding) newOrders(a, b, machine int, always bool) [2]lcg.Lit {
	ab := e.solver.NewBool()
	e.orders = append(e.orders, order{ab, a, b, !always, machine})
	if always {
		return [2]lcg.Lit{ab, ab.Not()}
	}
	ba := e.solver.NewBool()
	e.orders = append(e.orders, order{ba, b, a, true, machine})
	e.solver.AddClause(ab.Not(), ba.Not())
	return [2]lcg.Lit{ab, ba}
}

// separate returns the orders of two jobs, which it makes only once.
func (e *encoding) separate(a, b int, always bool, known map[[2]int][2]lcg.Lit) [2]lcg.Lit {
	orders, found := known[[2]int{a, b}]
	if !found {
		orders = e.newOrders(a, b, -1, always)
		e.addSequence(orders[0], a, b, 0)
		e.addSequence(orders[1], b, a, 0)
		known[[2]int{a, b}] = orders
	}
	return orders
}

func (e *encoding) task(j int, amount int64, present lcg.Lit) lcg.Task {
	job := &e.jobs[j]
	return lcg.Task{Start: job.start, End: job.end, Offset: job.offset, Amount: amount, Present: present}
}

func (e *encoding) addCumulative(users []int, tasks []lcg.Task, steps []lcg.Step) {
	for _, j := range users {
		e.jobs[j].pooled = true
	}
	e.solver.AddCumulative(tasks, append(steps, lcg.Step{From: model.Infinity}))
}

// addStation orders each pair of jobs on a single machine, and otherwise counts the machines that are ready.
func (e *encoding) addStation(at *station, known map[[2]int][2]lcg.Lit) {
	if len(at.machines) > 1 {
		var users []int
		var tasks []lcg.Task
		for _, m := range at.modes {
			users, tasks = append(users, m.job), append(tasks, e.task(m.job, 1, m.chosen))
		}
		steps := []lcg.Step{{}}
		for _, k := range at.machines {
			steps = append(steps, lcg.Step{From: e.Ready[k]})
		}
		slices.SortFunc(steps, func(a, b lcg.Step) int { return cmp.Compare(a.From, b.From) })
		for i := range steps {
			steps[i].Capacity = int64(i)
		}
		e.addCumulative(users, tasks, steps)
		return
	}
	for i, b := range at.modes {
		for _, a := range at.modes[:i] {
			always := a.chosen == lcg.Lit{} && b.chosen == lcg.Lit{}
			var orders [2]lcg.Lit
			if e.setups {
				orders = e.newOrders(a.job, b.job, at.machines[0], always)
				e.addSetup(orders[0], at.kind, a.job, b.job)
				e.addSetup(orders[1], at.kind, b.job, a.job)
			} else {
				orders = e.separate(a.job, b.job, always, known)
			}
			if orders[0] != orders[1].Not() {
				e.solver.AddClause(a.chosen.Not(), b.chosen.Not(), orders[0], orders[1])
			}
		}
	}
}

func (e *encoding) addSetup(when lcg.Lit, kind *problem.Kind, first, second int) {
	// A job has an offset only without calendars, where it simply adds to the lag.
	e.addWork(when, e.jobs[first].end, e.jobs[second].start, kind.Calendar, e.jobs[first].offset+kind.Setup(e.Shop.Family(first), second).Time)
}

// addResource orders each pair of jobs that cannot share it, and adds time-tabling unless that is all.
func (e *encoding) addResource(r int, known map[[2]int][2]lcg.Lit) {
	resource := &e.Instance.Resources[r]
	steps, peak := []lcg.Step{{Capacity: resource.Capacity}}, resource.Capacity
	for _, change := range resource.Changes {
		steps, peak = append(steps, lcg.Step(change)), max(peak, change.Capacity)
	}
	var users []int
	var tasks []lcg.Task
	ordered := len(steps) == 1
	for _, j := range e.Shop.Order {
		for _, need := range e.Instance.Jobs[j].Needs {
			if need.Resource != r || need.Amount == 0 || e.Shop.Milestones[j] {
				continue
			}
			for i, other := range users {
				if tasks[i].Amount+need.Amount > peak {
					e.separate(other, j, true, known)
				} else {
					ordered = false
				}
			}
			users, tasks, ordered = append(users, j), append(tasks, e.task(j, need.Amount, lcg.Lit{})), ordered && need.Amount <= peak
		}
	}
	if !ordered {
		e.addCumulative(users, tasks, steps)
	}
}
