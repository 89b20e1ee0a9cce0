package bnb

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/tree"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/combinatorial"
	"github.com/takt-solver/takt/relax/lagrangian"
	"github.com/takt-solver/takt/relax/onemachine"
)

// usualRules are sound together wherever they hold.
var usualRules = []tree.Rule{
	tree.Active, tree.StartOrder, tree.Twins, tree.LOWS, tree.PossibleMachines, tree.Memory,
	tree.Property2, tree.Property4, tree.Property5, tree.Property6,
	tree.Interchange, tree.Emmons, tree.Elmaghraby, tree.CompulsoryParts, tree.ShopInterchange,
}

func (c TreeConfig) allows(b Branching) bool {
	return (c.Branching == "" || c.Branching == b) &&
		!slices.ContainsFunc(c.Rules, func(rule Rule) bool { return !rule.holdsUnder(b) })
}

// assemble chooses the parts that were left open. If no branching will do, it
// says what is wrong with the one that it would have preferred.
func (c TreeConfig) assemble(inst *model.Instance) (tree.Config, error) {
	preferred := branchings
	switch {
	case problem.WeightedTardiness.Hold(inst):
		preferred = []Branching{Backward, Forward, Windows}
	case problem.SumOfCosts.Hold(inst) && !problem.SemiActive.Hold(inst) && c.Bound == nil && isShort(inst):
		// Where waiting pays, a sequence says little about when its jobs run. But
		// windows need a strong bound, or their tree grows with the horizon.
		preferred = []Branching{Windows, Forward, Backward}
	}
	var refusal error
	for _, branching := range preferred {
		if c.allows(branching) {
			parts, err := c.assembleUnder(branching, inst)
			if err == nil {
				return parts, nil
			}
			refusal = cmp.Or(refusal, err)
		}
	}
	return tree.Config{}, refusal
}

func (c TreeConfig) assembleUnder(branching Branching, inst *model.Instance) (tree.Config, error) {
	parts := tree.Config{Branching: tree.Branching(branching), Bound: c.Bound, BestFirst: c.Order == BestFirst}
	if err := parts.Branching.Fits(inst); err != nil {
		return parts, fmt.Errorf("%s branching %w", branching, err)
	}
	for _, rule := range c.Rules {
		if err := rule.Supports(inst); err != nil {
			return parts, fmt.Errorf("rule %s %w", rule.Name, err)
		}
		switch {
		case rule.builtin != nil:
			parts.Rules = append(parts.Rules, *rule.builtin)
		case problem.FlowShop.Hold(inst):
			return parts, fmt.Errorf("rule %s is not built in, and the flow shop takes no others", rule.Name)
		default:
			parts.Filters = append(parts.Filters, tree.Filter{Name: rule.Name, Prune: func(n *tree.Node) bool { return rule.Prune((*Node)(n)) }})
		}
	}
	if c.Rules == nil {
		parts.Rules = slices.DeleteFunc(slices.Clone(usualRules), func(rule tree.Rule) bool { return !rule.Holds(parts.Branching, inst) })
	}
	if c.Bound == nil {
		parts.Bound = usualBound(branching, inst)
		return parts, nil
	}
	if err := relax.Supports(c.Bound, inst); err != nil {
		return parts, fmt.Errorf("bound %s %w", c.Bound.Info().Name, err)
	}
	if branching == Windows {
		if err := c.Bound.Supports(withWindow(inst)); err != nil {
			return parts, fmt.Errorf("bound %s %w, as windows branching needs", c.Bound.Info().Name, err)
		}
	}
	return parts, nil
}

// withWindow returns a copy in which a job has a release and a deadline.
func withWindow(inst *model.Instance) *model.Instance {
	probe := *inst
	probe.Jobs = slices.Clone(inst.Jobs)
	if len(probe.Jobs) > 0 {
		job := &probe.Jobs[0]
		job.Release = max(job.Release, inst.FirstReady()+1)
		job.Deadline = model.Some(job.Deadline.Or(inst.Horizon()))
	}
	return &probe
}

// usualBound is the strongest bound that is quick enough for every node. It is
// nil if there is none, or if the flow shop's search should choose.
func usualBound(branching Branching, inst *model.Instance) relax.Relaxation {
	switch {
	case problem.FlowShop.Hold(inst):
		return nil
	case branching == Backward && problem.WeightedTardiness.Hold(inst):
		return onemachine.Linear
	case isShort(inst):
		return lagrangian.NoRepeat(nil)
	case combinatorial.RankCombo.Supports(inst) == nil:
		return combinatorial.RankCombo
	}
	return nil
}

// isShort reports whether a pass over every job and time takes only a millisecond or so.
func isShort(inst *model.Instance) bool {
	return inst.Horizon() <= (1<<20)/int64(max(1, len(inst.Jobs)))
}
