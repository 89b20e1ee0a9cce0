package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/generate"
	"github.com/takt-solver/takt/relax"
	builtin "github.com/takt-solver/takt/relax/catalogue"
	"github.com/takt-solver/takt/relax/lp"
)

// A catalogue holds all that a flag can name. It feeds list, the flags and completion.
type catalogue struct {
	methods      registry[bnb.Method]
	formulations registry[formulations.Formulation]
	bounds       registry[relax.Relaxation]
	rules        registry[bnb.Rule]
	optimisers   registry[namedOptimiser]
	families     registry[generate.Family]
	constraints  func(inst *model.Instance, step float64) ([]model.Constraint, error)
	// surveyed counts the bounds, from the first, that are compared by default.
	// The others derive from built-in formulations, and equal ti-lp or are both
	// weaker and slower.
	surveyed int
}

func newCatalogue(extras Extras) (*catalogue, error) {
	c := &catalogue{
		methods:      registry[bnb.Method]{"method", bnb.Methods(), func(m bnb.Method) string { return m.Name }},
		formulations: registry[formulations.Formulation]{"formulation", formulations.All(), func(f formulations.Formulation) string { return f.Name }},
		bounds:       registry[relax.Relaxation]{"bound", builtin.All(), func(r relax.Relaxation) string { return r.Info().Name }},
		rules:        registry[bnb.Rule]{"rule", bnb.Rules(), func(r bnb.Rule) string { return r.Name }},
		optimisers:   builtinOptimisers(),
		constraints:  extras.Constraints,
		families:     registry[generate.Family]{"family", generate.Families(), func(f generate.Family) string { return f.Name }},
	}
	if err := extras.check(); err != nil {
		return nil, err
	}
	err := cmp.Or(
		c.methods.add(extras.Methods), c.formulations.add(extras.Formulations), c.bounds.add(c.ownBounds(extras)),
		c.rules.add(extras.Rules), c.optimisers.add(ownOptimisers(extras.Optimisers)), c.families.add(extras.Families),
	)
	c.surveyed = len(c.bounds.entries)
	for _, f := range c.formulations.entries {
		for _, bound := range lp.Bounds(f) {
			if !c.bounds.has(bound.Info().Name) {
				c.bounds.entries = append(c.bounds.entries, bound)
			}
		}
	}
	return c, err
}

// ownBounds returns a program's bounds, and those that derive from its formulations.
// A derived bound gives way to one that the program wrote. It gives way to a
// reserved name too, unless the first release derived it and so refused the clash:
// a formulation "path" keeps working although it now derives "path-colgen".
func (c *catalogue) ownBounds(extras Extras) []relax.Relaxation {
	own, written := slices.Clone(extras.Bounds), registry[relax.Relaxation]{c.bounds.kind, extras.Bounds, c.bounds.name}
	for _, f := range extras.Formulations {
		for _, bound := range lp.Bounds(f) {
			if name := bound.Info().Name; !written.has(name) && (!isReserved(written.kind, name) || name == f.Name+"-lp") {
				own = append(own, bound)
			}
		}
	}
	return own
}

// A registry holds the entries of one kind.
type registry[T any] struct {
	kind    string
	entries []T
	name    func(T) string
}

func (s registry[T]) names() []string {
	names := make([]string, len(s.entries))
	for i, entry := range s.entries {
		names[i] = s.name(entry)
	}
	return names
}

func (s registry[T]) has(name string) bool {
	return slices.ContainsFunc(s.entries, func(entry T) bool { return s.name(entry) == name })
}

// add takes in a program's entries, each in the place of any built-in one of its
// name. It refuses names that are reserved or that a flag could not tell apart.
func (s *registry[T]) add(own []T) error {
	s.entries = slices.Clone(s.entries)
	taken := map[string]bool{}
	for _, entry := range own {
		name := s.name(entry)
		if name == "" || strings.ContainsAny(name, ", ") {
			return fmt.Errorf("the %s %q needs a name without commas and spaces", s.kind, name)
		}
		if taken[name] || isReserved(s.kind, name) {
			return fmt.Errorf("there are two %s named %q", strings.Replace(s.kind+"s", "ys", "ies", 1), name)
		}
		taken[name] = true
		if i := slices.Index(s.names(), name); i >= 0 {
			s.entries[i] = entry
		} else {
			s.entries = append(s.entries, entry)
		}
	}
	return nil
}

// find returns the entry with the given name, or a usage error that lists the names.
func (s registry[T]) find(name string) (entry T, err error) {
	names := s.names()
	if i := slices.Index(names, strings.TrimSpace(name)); i >= 0 {
		return s.entries[i], nil
	}
	return entry, usagef("unknown %s %q: choose from %s", s.kind, name, strings.Join(names, ", "))
}

// findAll returns the named entries in order, each once. The list is never nil.
func (s registry[T]) findAll(names []string) ([]T, error) {
	entries := []T{}
	for i, name := range names {
		entry, err := s.find(name)
		if err != nil {
			return nil, err
		}
		if !slices.Contains(names[:i], name) {
			entries = append(entries, entry)
		}
	}
	return entries, nil
}
