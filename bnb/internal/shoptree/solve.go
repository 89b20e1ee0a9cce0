// Package shoptree is the complete search for shops with any features and any objective
// on parallel machines. It appends tasks in order of start, each as early as it can go,
// with time windows, overload checks and a dominance table. Where waiting can pay it
// decides the sequences so, and then times them. Its effort does not depend on the unit of
// time, except under side constraints and custom costs that fall, which it can only try out.
package shoptree

import (
	"github.com/takt-solver/takt/bnb/internal/portfolio"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/model"
)

// Handles declares the features that the search knows.
const Handles = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources |
	model.PinnedStarts | model.SetupObjective | model.MinMaxObjectives | model.SideConstraints

// A Rule is a reason to discard a node, under the name that the run reports.
type Rule string

// The rules, beside the bound.
const (
	Dominance Rule = "dominance"
	Overload  Rule = "overload"
	LeftShift Rule = "left-shift"
)

// RaiseBound gives the run the bound of the root: that of each job's earliest end or, under a
// min-max objective, the least target at which nothing is overloaded. For each of the
// targets that it bisects it takes O(nm + n log n) time a pool of machines, so it leaves
// out shops with more than maxOptions pairs of a job and a machine, or than memory holds.
func RaiseBound(run *search.Run) {
	const maxOptions, optionBytes = 10_000_000, 80
	p := run.Problem
	if n := int64(len(p.Jobs)); n*int64(len(p.Ready)) > maxOptions || n*int64(len(p.Classes))*optionBytes > budget.ShopTreeDominance.Of(run.Memory) {
		return
	}
	b := newBounder(newShop(p))
	fails := func(limit int64) bool {
		b.latestEnds(b.latest, limit)
		return b.rest() >= limit || b.overloaded()
	}
	if fails(model.Infinity) {
		run.Raise(model.Infinity)
		return
	}
	run.Raise(b.rest())
	if !b.minMax {
		return
	}
	for high := min(run.Cutoff(), Dearest(run)); run.Bound() < high && !run.Done(); {
		if target := run.Bound() + (high-run.Bound())/2; fails(target + 1) {
			run.Raise(target + 1)
		} else {
			high = target
		}
	}
}

// Dearest returns the most that a schedule within the horizon costs under a min-max objective.
func Dearest(run *search.Run) int64 {
	most := -model.Infinity
	for j := range run.Instance.Jobs {
		most = max(most, run.Instance.Cost(j, run.Problem.Horizon))
	}
	return most
}

// workPerOption is what a node takes for each job and machine, in the steps of a [portfolio.Meter].
const workPerOption, workPerJob = 4, 30

// Fits reports whether the siblings along a dive fit in memory.
func Fits(run *search.Run) bool {
	p := run.Problem
	n, width := int64(len(p.Jobs)), int64(len(p.Classes))
	if p.Shop.Features.Has(model.Setups|model.SideConstraints) || !p.Instance.Regular() {
		width = int64(len(p.Ready))
	}
	return n*n/2 <= budget.ShopTreeDives.Of(run.Memory)/nodeBytes/width
}

// Search works on a shop that [Fits] until the run ends or the meter stops it.
func Search(run *search.Run, meter *portfolio.Meter) {
	if run.Bound() == run.Cutoff() {
		return
	}
	s := newShop(run.Problem)
	t := &tree{bounder: newBounder(s), run: run, meter: meter, pruned: map[Rule]int64{}}
	t.nodeWork = int64(len(s.jobs)) * (workPerJob + workPerOption*int64(len(s.Ready)+len(s.pools)))
	t.latestEnds(t.latest, model.Infinity)
	switch {
	case s.timed:
		t.deepen()
	case s.minMax:
		t.descend()
	default:
		t.explore(model.Infinity, func() bool { return false })
	}
	for rule, count := range t.pruned {
		if count > 0 {
			run.AddPruned(string(rule), count)
		}
	}
}

// explore searches all schedules cheaper than limit, unless it is told to give up.
func (t *tree) explore(limit int64, giveUp func() bool) (exhausted bool) {
	t.setLimit(limit)
	if !t.timed && !t.sharedTools {
		t.table = &table{fronts: map[string]*[]int64{}, room: budget.ShopTreeDominance.Of(t.run.Memory)}
	}
	// A timer that is cut short leaves schedules untried, and a table needs its limit to stay.
	options := search.Options{Limit: model.Some(limit), Partial: t.timed || t.minMax, Interrupt: func() bool { return giveUp() || !t.meter.Spend(0) }}
	_, exhausted = search.Explore(t.run, search.Node[*node]{Bound: t.run.Bound()}, options, t)
	return exhausted && !t.run.Done()
}

// descend asks for a schedule below one limit after another: the incumbent's cost, since
// that is mostly optimal, but halfway to the bound after each time that it was not.
func (t *tree) descend() {
	for bisect := false; t.meter.Spend(t.nodeWork); {
		limit := t.run.Cutoff()
		if bisect {
			limit -= (limit - t.run.Bound()) / 2
		}
		settled := func() bool { return t.run.Cutoff() < limit || t.run.Bound() >= limit }
		exhausted := t.explore(limit, settled)
		if exhausted && !settled() {
			t.run.Raise(limit)
		}
		bisect = !bisect && t.run.Cutoff() < limit
	}
}

// A timer may expand firstAllowance nodes for each set of sequences, and
// allowanceGrowth times more in each pass, so that hopeless ones cannot hold up the rest.
const firstAllowance, allowanceGrowth = 16, 16

func (t *tree) deepen() {
	t.timer = newTimer(t)
	for t.timer.allowance = firstAllowance; t.meter.Spend(t.nodeWork); t.timer.allowance *= allowanceGrowth {
		t.timer.untried = model.Infinity
		if t.explore(t.run.Cutoff(), func() bool { return false }) {
			t.run.RaiseBelow(t.run.Cutoff(), t.timer.untried)
		}
	}
}
