package bnb

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/takt-solver/takt/bnb/internal/flowshop"
	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/tree"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// A Branching is a way to split a subproblem.
type Branching string

const (
	// Forward chooses the next job for the machine that is free first. It fits
	// every instance; in a flow shop it sequences the machine with less work.
	Forward Branching = "forward"
	// Backward chooses the last job of one machine whose end is known.
	Backward Branching = "backward"
	// Windows halves the range of times at which a job may end. It fits every
	// sum of costs, and needs a bound that handles releases and deadlines.
	Windows Branching = "windows"
)

// An Order says which open node a search takes next.
type Order string

const (
	// DepthFirst takes the newest node, and among siblings that of least bound.
	DepthFirst Order = "depth"
	// BestFirst takes the node of least bound while the open nodes fit in
	// memory, and goes depth first when they do not.
	BestFirst Order = "best"
)

// A TreeConfig names the parts of a branch-and-bound. The zero TreeConfig
// chooses them to suit each instance, and fits all.
type TreeConfig struct {
	// Branching, if empty, is one that suits the instance and the other parts.
	Branching Branching
	// Bound is computed at every node, from the warm start of its parent. If
	// nil, it is one that suits the instance.
	Bound relax.Relaxation
	// Rules, if nil, are the built-in ones that suit the instance and usually
	// pay. An empty list that is not nil means no rules.
	Rules []Rule
	// Order defaults to [DepthFirst].
	Order Order
	// Start finds the first schedule; it defaults to a brief run of [Heuristic]'s
	// local search.
	Start Method
	// NoStart leaves the first schedule to the search, or to [Settings.Start].
	NoStart bool
}

// Tree returns the method "tree" assembled from the given parts, or an error
// that names the parts that are not sound together. Whether they suit an
// instance is for [Method.Supports] to say.
func Tree(config TreeConfig) (Method, error) {
	if config.Branching != "" && !slices.Contains(branchings, config.Branching) {
		return Method{}, fmt.Errorf("unknown branching %q: choose from forward, backward, windows", config.Branching)
	}
	if config.Order != "" && config.Order != DepthFirst && config.Order != BestFirst {
		return Method{}, fmt.Errorf("unknown order %q: choose from depth, best", config.Order)
	}
	if config.NoStart && config.Start.run != nil {
		return Method{}, fmt.Errorf("NoStart contradicts the start %s", config.Start.Name)
	}
	var err error
	if config.Rules, err = checkRules(config.Rules); err != nil {
		return Method{}, err
	}
	for _, rule := range config.Rules {
		if config.Branching != "" && !rule.holdsUnder(config.Branching) {
			return Method{}, fmt.Errorf("rule %s does not hold under %s branching", rule.Name, config.Branching)
		}
	}
	if !slices.ContainsFunc(branchings, config.allows) {
		return Method{}, errors.New("there is no branching under which all the rules hold")
	}
	return config.method("tree", treeDoc, ""), nil
}

const treeDoc = "branch-and-bound assembled from a branching, a bound, rules and an order"

var branchings = []Branching{Forward, Backward, Windows}

func (c TreeConfig) method(name, doc, source string) Method {
	withBound := func(bound relax.Relaxation) Method {
		other := c
		other.Bound = bound
		return other.method(name, doc, source)
	}
	return Method{Name: name, Doc: doc, Source: source, Exact: true, supports: c.supports, run: c.run, audit: c.audit, withBound: withBound}
}

func (c TreeConfig) supports(inst *model.Instance) error {
	if err := c.Start.Supports(inst); err != nil {
		return fmt.Errorf("heuristic %s %w", c.Start.Name, err)
	}
	_, err := c.assemble(inst)
	return err
}

func (c TreeConfig) run(run *search.Run) error {
	parts, err := c.assemble(run.Instance)
	if err != nil {
		return err
	}
	if err := c.start(run); err != nil || run.Done() {
		return err
	}
	if run.Problem.Has(problem.FlowShop) {
		return searchFlowShop(run, c.Bound, c.Order, slices.Contains(parts.Rules, tree.ShopInterchange))
	}
	tree.Search(run, parts)
	if names := pruningRules(run, parts); names != "" {
		claimant := "tree with " + names
		run.Claimant.Store(&claimant)
	}
	return nil
}

func (c TreeConfig) start(run *search.Run) error {
	switch {
	case c.NoStart:
		return nil
	case c.Start.run != nil:
		return c.Start.run(run)
	}
	searchLocally(run, startStall)
	return nil
}

// searchLocally offers the schedules of a local search on one thread. That ends
// once so many attempts for each job have failed in a row.
func searchLocally(run *search.Run, stall int) {
	if run.Problem.Has(problem.FlowShop) {
		flowshop.Improve(run)
		return
	}
	searcher := local.New(run, 0)
	searcher.Construct()
	work := 1 + int64(startWork*cmp.Or(run.Time, time.Minute).Seconds())
	searcher.Improve(local.Budget{Work: work, Stall: stall * (10 + len(run.Instance.Jobs))})
}

// startStall is the patience of the first local search, at which it seldom misses the optimum of fifty jobs.
const startStall = 20

// startWork is what the first local search may do for each second of the time
// limit, and takes about a fifth of it. On a large instance it would not stall in
// time to leave the search any. Work, unlike the clock, lets a run repeat exactly.
const startWork = 4e7
