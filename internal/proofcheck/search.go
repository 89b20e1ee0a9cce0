package proofcheck

import (
	"context"
	"slices"

	"github.com/takt-solver/takt/model"
)

// This file serves the search for a proof. [Verify] uses none of it.

// Size returns the number of edges in the case's network, or 0 if it has none.
func (c *Case) Size() int {
	if c.network == nil {
		return 0
	}
	return len(c.network.edges)
}

// Multipliers returns the latest, by job: those of a [Fix], or else each job's least cost under the [Prices].
func (c *Case) Multipliers() []int64 { return slices.Clone(c.multipliers) }

// Try returns the scaled bound that a [Prices] or [Fix] step would give a case that is not refuted, or
// [model.Infinity]. It overwrites relaxed with the solution that attains it, in which jobs may
// overlap, repeat or be missing, and which so gives a subgradient. A task's machine is the first of its class.
func (c *Case) Try(ctx context.Context, step Step, relaxed *model.Schedule) (_ int64, err error) {
	defer catch(&err)
	if c.admit(step); c.refuted || (step.Rule != Prices && step.Rule != Fix) {
		refuse("there is no bound to try")
	}
	work, p := newMeter(ctx, largest), c.problem
	relaxed.Tasks, relaxed.Rejected = relaxed.Tasks[:0], relaxed.Rejected[:0]
	if step.Rule == Prices {
		priced := *c
		for j, end := range priced.price(work, step.Args) {
			if end < 0 {
				relaxed.Rejected = append(relaxed.Rejected, j)
			} else {
				relaxed.Tasks = append(relaxed.Tasks, model.Task{Job: j, Start: end - p.jobs[j].shortest, End: end})
			}
		}
		return min(priced.prices.bound, model.Infinity), nil
	}
	s := c.shortestPaths(work, step.Args)
	defer pricings.Put(s)
	if s.bound == never {
		return model.Infinity, nil
	}
	for j, skip := range c.skip {
		if skip <= step.Args[j] {
			relaxed.Rejected = append(relaxed.Rejected, j)
		}
	}
	for _, source := range c.network.sources {
		relaxed.Tasks = c.appendPath(relaxed.Tasks, s, source)
	}
	return s.bound, nil
}

// appendPath appends the jobs on the shortest path from a source.
func (c *Case) appendPath(tasks []model.Task, s *pricing, v int32) []model.Task {
	g, none := c.network, c.problem.none
	for barred := none; v != g.sink(); {
		length := s.back[v].without(barred)
		e := g.out(v)[slices.IndexFunc(g.out(v), func(e edge) bool {
			after := s.back[e.to].without(g.barred(v, e))
			return (e.job != barred || barred == none) && after != never && e.cost-s.multipliers[e.job]+after == length
		})]
		if at := g.vertices[e.to]; e.job != none {
			class := &c.problem.classes[at.class]
			tasks = append(tasks, model.Task{Job: int(e.job), Machine: class.machine, Start: at.time - class.lengths[e.job], End: at.time})
		}
		v, barred = e.to, g.barred(v, e)
	}
	return tasks
}
