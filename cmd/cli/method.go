package cli

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// A methodChoice is a method as flags name it. The zero value of a part means its default.
type methodChoice struct {
	name string

	formulation string

	bound, optimiser, order, branching string
	rules                              []string
	// start names the method that finds the first schedule.
	start string
}

// none leaves out a part of the tree search: its bound, its rules or its first schedule.
const none = "none"

func (a *app) addMethodFlags(cmd *cobra.Command) *methodChoice {
	m := &methodChoice{}
	flags := newFlagGroup("Method")
	flags.StringVar(&m.name, "method", "", "`NAME` of the algorithm; see takt list (default auto)")
	flags.StringVar(&m.formulation, "formulation", "", "for mip, branch-cut and branch-price: `NAME` of the formulation")
	flags.StringVar(&m.bound, "bound", "", "for tree and the papers' searches: `NAME` of the bound at each node, or none")
	addOptimiserFlag(flags.FlagSet, &m.optimiser)
	flags.StringSliceVar(&m.rules, "rules", nil, "for tree: `NAMES` of the dominance rules, or none")
	flags.StringVar(&m.order, "order", "", "for tree: `ORDER` of the nodes, depth or best (default depth)")
	flags.StringVar(&m.branching, "branching", "", "for tree: `KIND` of branching, forward, backward or windows")
	flags.addTo(cmd)
	suggest(cmd, "method", a.catalogue.methods.names()...)
	suggest(cmd, "formulation", a.catalogue.formulations.names()...)
	suggest(cmd, "bound", append(a.catalogue.bounds.names(), none)...)
	suggest(cmd, optimiserFlag, a.catalogue.optimisers.names()...)
	suggest(cmd, "rules", append(a.catalogue.rules.names(), none)...)
	suggest(cmd, "order", string(bnb.DepthFirst), string(bnb.BestFirst))
	suggest(cmd, "branching", string(bnb.Forward), string(bnb.Backward), string(bnb.Windows))
	return m
}

// onFormulation holds the methods that take a formulation.
var onFormulation = map[string]func(formulations.Formulation) bnb.Method{"mip": bnb.MIP, "branch-cut": bnb.BranchCut, "branch-price": bnb.BranchPrice}

// method assembles the chosen method. Naming a part of one is naming the method.
func (c *catalogue) method(m methodChoice) (bnb.Method, error) {
	shapesTree := m.rules != nil || m.order != "" || m.branching != "" || m.start != ""
	hasTreePart := shapesTree || m.bound != "" || m.optimiser != ""
	switch {
	case m.name != "":
	case m.formulation != "":
		m.name = "mip"
	case hasTreePart:
		m.name = "tree"
	default:
		return bnb.Auto, nil
	}
	switch {
	case m.name != "tree" && m.bound != "" && m.formulation == "" && !shapesTree:
		return c.withBound(m)
	case hasTreePart && m.name != "tree":
		return bnb.Method{}, usagef("--bound, --optimiser, --rules, --order, --branching and a method as --start are for --method tree, not %s", m.name)
	case m.formulation != "" && onFormulation[m.name] == nil:
		return bnb.Method{}, usagef("--formulation is for --method mip, branch-cut or branch-price, not %s", m.name)
	case m.formulation != "":
		f, err := c.formulations.find(m.formulation)
		return onFormulation[m.name](f), err
	case hasTreePart:
		return c.tree(m)
	}
	return c.methods.find(m.name)
}

// isStartMethod reports whether the word after --start names a method, or none, and not a file.
func (c *catalogue) isStartMethod(word string) bool {
	return word == none || slices.Contains(c.methods.names(), word)
}

// trivialBound prices each job as if it were alone.
var trivialBound = relax.Func{Name: none, Compute: func(_ context.Context, inst *model.Instance, _ relax.Hint) (relax.Bound, error) {
	return relax.Exact(inst.AloneBound()), nil
}}

// nodeBound returns the chosen bound, or nil for the method's own.
func (c *catalogue) nodeBound(m methodChoice) (bound relax.Relaxation, err error) {
	var bounds []relax.Relaxation
	if m.bound == none {
		bounds = append(bounds, trivialBound)
	} else if m.bound != "" {
		if bounds, err = c.bounds.findAll([]string{m.bound}); err != nil {
			return nil, err
		}
	}
	if err := c.optimise(bounds, m.optimiser); err != nil || len(bounds) == 0 {
		return nil, err
	}
	return bounds[0], nil
}

// withBound returns one of the papers' searches with another bound.
func (c *catalogue) withBound(m methodChoice) (bnb.Method, error) {
	method, err := c.methods.find(m.name)
	if err != nil {
		return method, err
	}
	bound, err := c.nodeBound(m)
	if err != nil {
		return method, err
	}
	if method, err = method.WithBound(bound); err != nil {
		return method, usagef("--bound is for the papers' searches outside the flow shop and for --method tree, not %s", m.name)
	}
	return method, nil
}

func (c *catalogue) tree(m methodChoice) (method bnb.Method, err error) {
	config := bnb.TreeConfig{Branching: bnb.Branching(m.branching), Order: bnb.Order(m.order), NoStart: m.start == none}
	if m.start != "" && !config.NoStart {
		if config.Start, err = c.methods.find(m.start); err != nil {
			return method, err
		}
	}
	if config.Bound, err = c.nodeBound(m); err != nil {
		return method, err
	}
	if slices.Equal(m.rules, []string{none}) {
		config.Rules = []bnb.Rule{}
	} else if m.rules != nil {
		if config.Rules, err = c.rules.findAll(m.rules); err != nil {
			return method, err
		}
	}
	if method, err = bnb.Tree(config); err != nil {
		return method, usageError{err}
	}
	return method, nil
}
