package shoptree

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/portfolio"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A tree is the [search.Space] that appends one task at a time.
type tree struct {
	*bounder
	run   *search.Run
	meter *portfolio.Meter
	// limit is the cost that a schedule must stay below, and for which latest holds.
	limit int64
	table *table // nil if dominance is off
	timer *timer // nil unless the shop is timed
	// nodeWork is what bounding one node takes.
	nodeWork int64
	pruned   map[Rule]int64
}

// Release has nothing to reuse.
func (*tree) Release(*node) {}

// nodeBytes is the size of a node with its place on a stack.
const nodeBytes = 96

// Bytes counts a node without its ancestors.
func (*tree) Bytes(*node) int64 { return nodeBytes }

func (t *tree) setLimit(limit int64) {
	if t.limit = limit; t.minMax {
		t.latestEnds(t.latest, limit)
	}
}

// Expand bounds a partial schedule, tries it with the other jobs rejected, and lists its children.
func (t *tree) Expand(v search.Node[*node], children []search.Node[*node]) []search.Node[*node] {
	t.run.AddNodes(1)
	if cutoff := t.run.Cutoff(); cutoff < t.limit {
		t.setLimit(cutoff)
	}
	t.moveTo(v.State)
	if t.table != nil {
		t.table.compared = 0
		dominated := t.table.dominated(t.partial)
		if t.meter.Spend(t.nodeWork/4 + 2*t.table.compared); dominated {
			t.pruned[Dominance]++
			return children
		}
	}
	t.meter.Spend(t.nodeWork)
	bound := t.bound()
	if bound >= t.limit {
		return children
	}
	t.finish()
	first := len(children)
	children = t.branch(children)
	for i := first; i < len(children); i++ {
		children[i].Bound = bound
	}
	slices.SortStableFunc(children[first:], func(a, b search.Node[*node]) int {
		x, y := a.State, b.State
		return cmp.Or(cmp.Compare(x.Start, y.Start), cmp.Compare(t.latest[x.Job]-x.End, t.latest[y.Job]-y.End))
	})
	return children
}

func (t *tree) bound() int64 {
	rest := t.rest()
	switch {
	case rest == model.Infinity:
		return rest
	case !t.timed && t.combine(t.cost(), rest) >= t.limit:
		return model.Infinity
	case t.overloaded():
		t.pruned[Overload]++
		return model.Infinity
	case t.timed:
		return t.combine(t.timer.bound(), rest)
	}
	return t.combine(t.cost(), rest)
}

// finish offers the schedule that rejects all jobs not placed.
func (t *tree) finish() {
	switch rejecting := t.rejectingRest(); {
	case rejecting == model.Infinity:
	case t.timed:
		t.timer.solve(rejecting)
	case t.cost()+rejecting < t.limit:
		t.run.Offer(t.schedule())
	}
}

// branch lists the tasks that can come next. Each starts as early as it can; if that is
// before the floor, the schedule belongs to another branch.
func (t *tree) branch(children []search.Node[*node]) []search.Node[*node] {
	first, idleUntil := len(children), model.Infinity
	for j := range t.jobs {
		job := &t.jobs[j]
		if t.placed.Has(j) || t.waiting[j] > 0 {
			continue
		}
		ready, end := t.readyAt(j), model.Infinity
		if job.milestone && ready <= t.latest[j] {
			children = t.addMilestone(children, j, ready)
			if job.mustRun() {
				idleUntil = min(idleUntil, ready+1)
			}
		}
		for i := range job.options {
			for _, k := range t.Classes[job.options[i].class] {
				if !t.redundant(k) {
					var soonest int64
					children, soonest = t.addStarts(children, j, k, &job.options[i], ready)
					end = min(end, soonest)
				}
			}
		}
		if job.mustRun() && !t.setups && !t.timed {
			idleUntil = min(idleUntil, end)
		}
	}
	// If a job fits wholly before the next start, it can move there (Giffler and Thompson 1960).
	kept := slices.DeleteFunc(children[first:], func(child search.Node[*node]) bool { return child.State.Start >= idleUntil })
	t.pruned[LeftShift] += int64(len(children) - first - len(kept))
	return children[:first+len(kept)]
}

// redundant reports whether another machine of k's class is as good a place for the next job.
func (t *tree) redundant(k int) bool {
	m := &t.machines[k]
	for _, other := range t.Classes[t.Shop.ClassOf[k]] {
		o := &t.machines[other]
		if o.free < m.free && !t.setups && !t.timed {
			return true
		}
		if other < k && o.free == m.free && o.family == m.family && (!t.timed || o.last == m.last) {
			return true
		}
	}
	return false
}

// addMilestone tries one machine only, unless a side constraint might care.
func (t *tree) addMilestone(children []search.Node[*node], j int, at int64) []search.Node[*node] {
	for k := 0; k == 0 || (t.constrained && k < len(t.machines)); k++ {
		children = t.add(children, model.Task{Job: j, Machine: k, Start: at, End: at}, problem.Setup{})
	}
	return children
}

// addStarts adds job j on machine k, and returns its earliest end there. A job that shares a tool
// may have to wait for the set-up of one that starts later, and so also tries each change of its resources.
func (t *tree) addStarts(children []search.Node[*node], j, k int, o *option, ready int64) (_ []search.Node[*node], soonest int64) {
	m, kind := &t.machines[k], &t.Shop.Kinds[o.class]
	var setup problem.Setup
	if t.setups {
		setup = kind.Setup(m.family, j)
	}
	start, end := t.earliest(j, o, setup.Time, max(ready, kind.Calendar.Finish(m.free, setup.Time)))
	if t.Instance.NoIdle && start > m.free {
		return children, model.Infinity
	}
	for soonest = end; start < model.Infinity; {
		children = t.add(children, model.Task{Job: j, Machine: k, Start: start, End: end}, setup)
		if !t.jobs[j].sharesTool || t.timed {
			break
		}
		start, end = t.earliest(j, o, setup.Time, t.nextChange(j, o, setup.Time, start))
	}
	return children, soonest
}

func (t *tree) add(children []search.Node[*node], task model.Task, setup problem.Setup) []search.Node[*node] {
	if floor, rank := t.floor(); task.Start < floor || (task.Start == floor && t.jobs[task.Job].rank < rank) {
		return children
	}
	cost := t.combine(t.cost(), t.Instance.Cost(task.Job, task.End)+setup.Cost)
	return append(children, search.Node[*node]{State: &node{parent: t.last(), Task: task, setup: setup, depth: len(t.path) + 1, cost: cost}})
}
