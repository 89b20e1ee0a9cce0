package bnb

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/tree"
	"github.com/takt-solver/takt/model"
)

// A Rule discards nodes that the search can do without. [Rules] lists the
// built-in ones; set Name and Prune to make another.
//
// A rule must spare an optimal schedule, so it cannot state a condition such as a
// precedence: that belongs in the instance. [Solve] briefly tests a caller's rules,
// and fails if they turn out to discard every optimum. See also [Result.Claimant].
type Rule struct {
	Name   string // as typed after --rules, and the key in [Result.Pruned]
	Doc    string // one line
	Source string // author, year and section
	// Branchings lists those under which the rule holds; nil means [Forward].
	Branchings []Branching
	// Handles declares the features under which the rule holds; zero means the basic problem.
	Handles model.Features
	// Fits returns nil, or why the rule does not hold for an instance; nil accepts all.
	Fits func(*model.Instance) error
	// Strict promises that the rule never discards a node that leads to an
	// optimal schedule, so that it is sound beside any other. A rule that only
	// spares one optimum of several is refused beside others that break ties.
	Strict bool
	// Prune reports whether to discard the node. It must be safe for concurrent
	// use, and neither change nor keep the node. It is nil in built-in rules.
	Prune func(*Node) bool

	builtin *tree.Rule
}

// A Node is what a [Rule] sees of a subproblem.
type Node struct {
	// Instance is the one being searched: the caller's, less any jobs of length
	// zero and spare machines. Jobs keep their names.
	Instance *model.Instance
	// Placed holds the jobs that the branching has sequenced, the newest last.
	// It is empty under [Windows].
	Placed []model.Task
	// Cost is that of the jobs that are not in Rest.
	Cost int64
	// Rest holds the other jobs, with the times at which the machines are free.
	Rest *model.Instance
	// Origin gives the number in Instance of each job of Rest.
	Origin []int
}

// Rules lists the built-in dominance rules.
func Rules() []Rule {
	rules := make([]Rule, len(tree.Catalogue))
	for i := range rules {
		rules[i] = builtinRule(tree.Rule(i))
	}
	return rules
}

func builtinRule(id tree.Rule) Rule {
	info := &tree.Catalogue[id]
	rule := Rule{Name: info.Name, Doc: info.Doc, Source: info.Source, Fits: info.Fits, Strict: info.Spares == tree.Every, builtin: &id}
	for _, branching := range info.Branchings {
		rule.Branchings = append(rule.Branchings, Branching(branching))
	}
	return rule
}

func builtinRules(ids ...tree.Rule) []Rule {
	rules := make([]Rule, len(ids))
	for i, id := range ids {
		rules[i] = builtinRule(id)
	}
	return rules
}

func (r Rule) holdsUnder(b Branching) bool {
	return slices.Contains(r.Branchings, b) || (r.Branchings == nil && b == Forward)
}

// Supports returns nil, or why the rule does not hold for a valid instance.
func (r Rule) Supports(inst *model.Instance) error {
	if err := r.Handles.Admit(inst); err != nil || r.Fits == nil {
		return err
	}
	return r.Fits(inst)
}

func (r Rule) spares() tree.Optimum {
	switch {
	case r.builtin != nil:
		return tree.Catalogue[*r.builtin].Spares
	case r.Strict:
		return tree.Every
	}
	return 0
}

// checkRules returns a copy of the rules if they are sound together. What a
// caller may have changed in a built-in rule does not count.
func checkRules(given []Rule) ([]Rule, error) {
	rules := slices.Clone(given)
	for i := range rules {
		rule := &rules[i]
		switch {
		case rule.builtin != nil:
			*rule = builtinRule(*rule.builtin)
		case rule.Name == "" || rule.Name == "bound":
			return nil, errors.New(`a rule needs a name other than "bound"`)
		case rule.Prune == nil:
			return nil, fmt.Errorf("rule %s has no Prune function", rule.Name)
		}
		for _, other := range rules[:i] {
			if other.Name == rule.Name {
				return nil, fmt.Errorf("rule %s is named twice", rule.Name)
			}
			if !slices.ContainsFunc(branchings, func(b Branching) bool { return rule.holdsUnder(b) && other.holdsUnder(b) }) {
				return nil, fmt.Errorf("rules %s and %s hold under different branchings", other.Name, rule.Name)
			}
			if !rule.spares().Agrees(other.spares()) {
				return nil, fmt.Errorf("rules %s and %s are not sound together: they break ties differently and may discard every optimum", other.Name, rule.Name)
			}
		}
	}
	return rules, nil
}

// pruningRules names the caller's rules that have discarded nodes in a run, or returns "".
func pruningRules(run *search.Run, parts tree.Config) string {
	pruned, _, _ := run.Outcome()
	var names []string
	for _, filter := range parts.Filters {
		if pruned[filter.Name] > 0 {
			names = append(names, "rule "+filter.Name)
		}
	}
	return strings.Join(names, " and ")
}

// audit searches again, from no schedule, for one as cheap as a run's optimum. The
// optimum may have come from the heuristic, which heeds no rule. If the caller's
// rules leave none, they state something about the problem that the instance does not.
func (c TreeConfig) audit(ctx context.Context, proven *search.Run) error {
	if !slices.ContainsFunc(c.Rules, func(rule Rule) bool { return rule.builtin == nil }) {
		return nil
	}
	parts, err := c.assemble(proven.Instance)
	if err != nil {
		return err
	}
	optimum, run := proven.Cutoff(), rerun(ctx, proven)
	defer run.Stop()
	parts.BestFirst, parts.Limit = false, model.Some(optimum+1)
	tree.Search(run, parts)
	if names := pruningRules(run, parts); names != "" && run.Bound() > optimum {
		return fmt.Errorf("no optimal schedule is left by %s: a rule only speeds up the search, "+
			"and a condition that schedules must meet belongs in the instance, as a precedence or among its Constraints", names)
	}
	return nil
}
