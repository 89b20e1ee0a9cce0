package shoptree

import (
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// A timer finds the best starts for the sequences of a tree's partial schedule, by
// branch-and-bound on windows and further precedence. It numbers tasks by their place in the path.
type timer struct {
	tree *tree
	// allowance bounds the nodes of one search, and untried is the least bound that this has left open.
	allowance, untried int64
	// convex says that the relaxation keeps the arcs. Otherwise each job takes its cheapest end alone.
	convex bool

	tasks []timedTask
	root  timing
	// rejecting is the cost of the jobs left out.
	rejecting int64
	ends      []int64 // the relaxation's solution
	ascent    ascent
	placeOf   []int
}

type timedTask struct {
	*node
	job      *job
	calendar *model.Calendar
	length   int64
}

// A timing is a subproblem: the first and last start of each task, and arcs between them.
type timing struct {
	first, last []int64
	arcs        []arc
}

// An arc makes a task start no sooner than a wait, and then a set-up on its machine, after another's end.
type arc struct {
	from, to    int
	wait, setup int64
}

func newTimer(t *tree) *timer {
	return &timer{tree: t, convex: t.Instance.Objective == model.EarlinessTardiness, placeOf: make([]int, len(t.jobs))}
}

func (v *timedTask) place(t int64) (start, end int64) {
	if v.length == 0 {
		return t, t
	}
	return v.job.place(v.calendar, v.length, t)
}

// load makes the root from the tree's path, whose starts are the earliest.
func (t *timer) load() {
	p, root := t.tree.partial, &t.root
	t.tasks, root.first, root.last, root.arcs = t.tasks[:0], root.first[:0], root.last[:0], root.arcs[:0]
	for i, v := range p.path {
		task := timedTask{node: v, job: &p.jobs[v.Job], calendar: p.Shop.Calendar(v.Machine)}
		task.length, _ = p.Instance.Length(v.Job, v.Machine)
		last := min(task.job.lastStart, task.calendar.LatestStart(p.latest[v.Job], task.length))
		if p.Instance.NoIdle && task.length > 0 {
			last = min(last, v.Start)
		}
		t.placeOf[v.Job], t.tasks = i, append(t.tasks, task)
		root.first, root.last = append(root.first, v.Start), append(root.last, last)
		if before := p.displaced[i].last; before != nil && task.length > 0 {
			root.arcs = append(root.arcs, arc{from: before.depth - 1, to: i, setup: v.setup.Time})
		}
		for _, before := range p.Instance.Jobs[v.Job].After {
			root.arcs = append(root.arcs, arc{from: t.placeOf[before.Job], to: i, wait: before.Wait})
		}
	}
}

// bound returns the least that the placed tasks cost.
func (t *timer) bound() int64 {
	t.load()
	return t.relax(&t.root)
}

// solve offers the best schedule with the sequences that bound has just seen.
func (t *timer) solve(rejecting int64) {
	run, left := t.tree.run, t.allowance
	t.rejecting = rejecting
	options := search.Options{
		BestFirst: true, Memory: budget.ShopTreeDominance.Of(run.Memory), Partial: true,
		Interrupt: func() bool { left--; return left <= 0 || !t.tree.meter.Spend(0) },
	}
	if bound, exhausted := search.Explore(run, search.Node[*timing]{State: &t.root, Bound: run.Bound()}, options, t); !exhausted {
		t.untried = min(t.untried, bound)
	}
}

// propagate narrows the windows along the arcs, and reports whether all keep a start.
// Without a cycle, each pass settles one more task.
func (t *timer) propagate(s *timing) bool {
	for range len(t.tasks) + 2 {
		changed := false
		for i := range t.tasks {
			if s.first[i], _ = t.tasks[i].place(s.first[i]); s.first[i] > s.last[i] {
				return false
			}
		}
		for _, a := range s.arcs {
			from, to := &t.tasks[a.from], &t.tasks[a.to]
			first, _ := to.place(to.calendar.Finish(from.calendar.Finish(s.first[a.from], from.length)+a.wait, a.setup))
			if first > s.last[a.to] {
				return false
			}
			last := from.calendar.LatestStart(to.calendar.LatestStart(s.last[a.to], a.setup)-a.wait, from.length)
			changed = changed || first > s.first[a.to] || last < s.last[a.from]
			s.first[a.to], s.last[a.from] = max(s.first[a.to], first), min(s.last[a.from], last)
		}
		if !changed {
			return true
		}
	}
	return false
}

// relax sets ends, and returns their cost with the set-ups'. It ignores resources and side constraints.
func (t *timer) relax(s *timing) int64 {
	p := t.tree
	p.meter.Spend(int64(len(t.tasks)) * workPerJob * 4)
	if !t.propagate(s) {
		return model.Infinity
	}
	t.ends = t.ends[:0]
	t.ascent.reset()
	for i := range t.tasks {
		v := &t.tasks[i]
		first, last := v.calendar.Finish(s.first[i], v.length), v.calendar.Finish(s.last[i], v.length)
		if t.convex {
			t.ascent.addTask(&p.Jobs[v.Job].Curve, last)
		} else {
			first, _ = p.Instance.CheapestEnd(v.Job, first, last)
		}
		t.ends = append(t.ends, first)
	}
	if t.convex {
		for _, a := range s.arcs {
			to := &t.tasks[a.to]
			span := a.setup + to.length
			if s.last[a.to] <= to.rigidUntil(s.first[a.to]) {
				span = t.ends[a.to] - to.calendar.LatestStart(s.first[a.to], a.setup)
			}
			t.ascent.addLag(a.from, a.to, a.wait+span)
		}
		t.ascent.minimise(t.ends)
	}
	cost := p.emptyCost()
	for i, v := range t.tasks {
		cost = p.combine(cost, p.Instance.Cost(v.Job, t.ends[i])+v.setup.Cost)
	}
	return cost
}

// rigidUntil returns the last start up to which the task's set-up, start and end all
// move in step from the given start, with none of them passing a break.
func (v *timedTask) rigidUntil(start int64) int64 {
	if v.length == 0 {
		return model.Infinity
	}
	start = v.calendar.Fit(start, 1)
	room := model.Infinity
	for _, t := range [...]int64{v.calendar.LatestStart(start, v.setup.Time), start, v.calendar.Finish(start, v.length) - 1} {
		room = min(room, v.calendar.NextWorking(t).End-1-t)
	}
	return start + room
}

// Release has nothing to reuse.
func (*timer) Release(*timing) {}

// Bytes counts a timing's windows and arcs.
func (*timer) Bytes(s *timing) int64 { return int64(96 + 16*len(s.first) + 32*len(s.arcs)) }

// Expand offers the relaxation's solution if it is a schedule, and otherwise branches: on a
// break within a window, on a broken arc, on an overloaded resource, or else on the widest window.
func (t *timer) Expand(v search.Node[*timing], children []search.Node[*timing]) []search.Node[*timing] {
	s, run := v.State, t.tree.run
	bound := min(t.relax(s)+t.rejecting, model.Infinity)
	if bound >= run.Cutoff() {
		return children
	}
	schedule := t.tree.schedule()
	for i := range schedule.Tasks {
		task, v := &schedule.Tasks[i], &t.tasks[i]
		task.Start = v.calendar.LatestStart(t.ends[i], v.length)
		task.End = v.calendar.Finish(task.Start, v.length)
	}
	t.tree.meter.Spend(int64(len(t.tasks)) * workPerJob * 8)
	sorted := schedule.Clone()
	sorted.Sort()
	if cost, err := t.tree.Shop.Check(sorted); err == nil {
		if run.Offer(sorted); cost <= bound {
			return children
		}
	}
	parts := t.splitAtBreak(s)
	if parts == nil {
		parts = s.splitWidest(t.misplaced(s, schedule.Tasks))
	}
	if parts == nil {
		parts = t.splitOverload(s, schedule.Tasks)
	}
	if parts == nil {
		parts = s.splitWidest(container.Identity(len(t.tasks)))
	}
	for _, part := range parts {
		children = append(children, search.Node[*timing]{State: part, Bound: bound})
	}
	return children
}

func (s *timing) clone() *timing {
	return &timing{slices.Clone(s.first), slices.Clone(s.last), slices.Clip(s.arcs)}
}

// split parts the starts of task i up to a time from those after it.
func (s *timing) split(i int, at int64) []*timing {
	early, late := s.clone(), s.clone()
	early.last[i], late.first[i] = at, at+1
	return []*timing{early, late}
}

// splitAtBreak makes progress towards windows in which the convex relaxation is exact.
func (t *timer) splitAtBreak(s *timing) []*timing {
	for i := 0; i < len(t.tasks) && t.convex; i++ {
		if until := t.tasks[i].rigidUntil(s.first[i]); until < s.last[i] {
			if later := t.tasks[i].rigidUntil((s.first[i] + s.last[i]) / 2); later < s.last[i] {
				until = later
			}
			return s.split(i, until)
		}
	}
	return nil
}

// misplaced lists the tasks whose relaxed ends break their calendar or an arc.
func (t *timer) misplaced(s *timing, tasks []model.Task) (list []int) {
	for i, task := range tasks {
		if start, end := t.tasks[i].place(task.Start); start != task.Start || end != t.ends[i] {
			list = append(list, i)
		}
	}
	for _, a := range s.arcs {
		if tasks[a.to].Start < t.tasks[a.to].calendar.Finish(tasks[a.from].End+a.wait, a.setup) {
			list = append(list, a.from, a.to)
		}
	}
	return list
}

// splitWidest halves the widest window among those of some tasks. It returns nil if each is a single start.
func (s *timing) splitWidest(among []int) []*timing {
	widest, width := -1, int64(0)
	for _, i := range among {
		if s.last[i]-s.first[i] > width {
			widest, width = i, s.last[i]-s.first[i]
		}
	}
	if widest < 0 {
		return nil
	}
	return s.split(widest, s.first[widest]+width/2)
}

// A holder is a task that holds a resource during an interval, which begins a working time before its start.
type holder struct {
	model.Interval
	task           int
	before, amount int64
}

// splitOverload finds tasks that together exceed one step of a resource's capacity. Intervals
// that meet in pairs share a point, so two of them must part, or one must leave that step.
// It returns nil if nothing is overloaded.
func (t *timer) splitOverload(s *timing, tasks []model.Task) []*timing {
	for r := range t.tree.resources {
		var holders []holder
		for i, v := range t.tasks {
			if amount := v.job.amount(r); amount > 0 {
				before := t.tree.heldBefore(model.Need{Resource: r}, v.setup.Time)
				held := model.Interval{Start: v.calendar.LatestStart(tasks[i].Start, before), End: tasks[i].End}
				holders = append(holders, holder{held, i, before, amount})
			}
		}
		capacity := t.tree.resources[r].capacity
		free := slices.Clone(capacity)
		for _, h := range holders {
			free.add(h.Start, h.End, -h.amount)
		}
		if i := slices.IndexFunc(free, func(s step) bool { return s.free < 0 }); i >= 0 {
			at := free[i].from
			holders = slices.DeleteFunc(holders, func(h holder) bool { return at < h.Start || h.End <= at })
			return t.part(s, holders, model.Interval{Start: capacity[capacity.at(at)].from, End: capacity.until(capacity.at(at))})
		}
	}
	return nil
}

func (t *timer) part(s *timing, holders []holder, step model.Interval) []*timing {
	parts := []*timing{}
	for _, h := range holders {
		v := &t.tasks[h.task]
		if step.Start > 0 {
			early := s.clone()
			early.last[h.task] = min(s.last[h.task], v.calendar.LatestStart(step.Start, v.length))
			parts = append(parts, early)
		}
		if step.End < model.Infinity {
			late := s.clone()
			late.first[h.task] = max(s.first[h.task], v.calendar.Finish(step.End, h.before))
			parts = append(parts, late)
		}
		for _, other := range holders {
			if other.task != h.task {
				after := s.clone()
				after.arcs = append(after.arcs, arc{from: other.task, to: h.task, setup: h.before})
				parts = append(parts, after)
			}
		}
	}
	return parts
}
