package minmax

import (
	"cmp"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A group is a set of machines that differ in nothing. It counts time in their own working time,
// in which set-ups and jobs that may pause take their plain lengths.
type group struct {
	*problem.Problem
	kind     *problem.Kind
	machines []int
	ready    int64
	family   int
	setups   bool
	// items are the jobs that fit within the target, by deadline and then release.
	items []item
	// unbroken says that some item must fit between two breaks.
	unbroken bool
	// ordered says that any items that fit together do so in their order: there are no
	// set-ups or unbroken jobs, and the releases rise with the deadlines.
	ordered bool
	memory  memory
}

// An item is a job on a group's machines, with its first start and last end.
type item struct {
	job                       int
	length, release, deadline int64
	family                    int
	unbroken                  bool
}

func groupsOf(p *problem.Problem) (groups []*group) {
	for c, class := range p.Classes {
		first := len(groups)
		for _, k := range class {
			g := &group{Problem: p, kind: &p.Shop.Kinds[c], setups: p.Shop.Features.Has(model.Setups), memory: newMemory(len(p.Jobs))}
			if g.ready = g.kind.Calendar.Worked(p.Ready[k]); g.setups {
				g.family = p.Shop.InitialFamily(k)
			}
			if i := slices.IndexFunc(groups[first:], func(o *group) bool { return o.ready == g.ready && o.family == g.family }); i >= 0 {
				g = groups[first+i]
			} else {
				groups = append(groups, g)
			}
			g.machines = append(g.machines, k)
		}
	}
	return groups
}

// aim lists the items for a target.
func (g *group) aim(target int64) {
	calendar := g.kind.Calendar
	g.items, g.unbroken = g.items[:0], false
	for j, length := range g.kind.Lengths {
		job := &g.Instance.Jobs[j]
		it := item{
			job: j, length: length, family: g.Shop.Family(j), unbroken: job.NoPause && g.Shop.Features.Has(model.Calendars),
			release:  max(g.ready, calendar.Worked(job.Release)),
			deadline: calendar.Worked(min(g.Horizon, g.Jobs[j].Deadline, target-g.Instance.Cost(j, 0))),
		}
		if pin := job.PinnedStart.Value; job.PinnedStart.Set {
			if pin < job.Release || calendar.Fit(pin, 1) != pin {
				continue
			}
			it.release, it.deadline = max(it.release, calendar.Worked(pin)), min(it.deadline, calendar.Worked(pin)+length)
		}
		if length > 0 && g.end(&it, 0) <= it.deadline {
			g.items, g.unbroken = append(g.items, it), g.unbroken || it.unbroken
		}
	}
	slices.SortStableFunc(g.items, func(a, b item) int {
		return cmp.Or(cmp.Compare(a.deadline, b.deadline), cmp.Compare(a.release, b.release))
	})
	g.ordered = !g.setups && !g.unbroken && slices.IsSortedFunc(g.items, func(a, b item) int { return cmp.Compare(a.release, b.release) })
}

// end returns the first end of an item on a machine that is set up for it at t.
func (g *group) end(it *item, t int64) int64 {
	if t = max(t, it.release); it.unbroken && t <= it.deadline {
		return g.unbrokenEnd(it, t)
	}
	return t + it.length
}

func (g *group) unbrokenEnd(it *item, t int64) int64 {
	calendar := g.kind.Calendar
	if t = calendar.Clock(t); t < model.Infinity {
		t = calendar.Fit(t, it.length)
	}
	if t == model.Infinity {
		return t
	}
	return calendar.Worked(t) + it.length
}

// place appends the tasks of a sequence on machine k, each as early as it can go.
func (g *group) place(tasks []model.Task, k int, jobs []int) []model.Task {
	free, family := g.Ready[k], g.family
	for _, j := range jobs {
		job := &g.Instance.Jobs[j]
		free = g.kind.Calendar.Finish(free, g.kind.Setup(family, j).Time)
		start, end := g.Shop.Place(j, k, max(free, job.Release, job.PinnedStart.Or(0)))
		tasks, free, family = append(tasks, model.Task{Job: j, Machine: k, Start: start, End: end}), end, g.Shop.Family(j)
	}
	return tasks
}

// newColumn takes a sequence that meets some target.
func (g *group) newColumn(index int, jobs []int) *column {
	c := &column{group: index, jobs: jobs, cost: -model.Infinity}
	for _, task := range g.place(make([]model.Task, 0, len(jobs)), g.machines[0], jobs) {
		c.cost = max(c.cost, g.Instance.Cost(task.Job, task.End))
	}
	return c
}
