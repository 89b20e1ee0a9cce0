package cli

import (
	"github.com/spf13/cobra"

	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

type listing struct {
	Methods      []listEntry `json:"methods"`
	Formulations []listEntry `json:"formulations"`
	Bounds       []listEntry `json:"bounds"`
	Rules        []listEntry `json:"rules"`
}

type listEntry struct {
	Name string `json:"name"`
	// Exact is for methods only.
	Exact  *bool  `json:"exact,omitempty"`
	Doc    string `json:"description"`
	Source string `json:"source,omitempty"`
}

func (a *app) listCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "list [FILE]",
		Short: "List the methods, formulations, bounds and rules; with FILE, those that fit it",
		Args:  needs("[FILE]"),
	}
	options := addProblemFlags(cmd)
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		var inst *model.Instance
		if len(args) > 0 {
			problem, err := a.readProblem(cmd.Context(), args[0], options)
			if err != nil {
				return err
			}
			a.showNotes(problem)
			inst = problem.Instance
		}
		list := a.catalogue.list(inst)
		return a.print(list, list.show)
	}
	return cmd
}

// list returns what fits the instance, or everything if that is nil.
func (c *catalogue) list(inst *model.Instance) listing {
	list := listing{[]listEntry{}, []listEntry{}, []listEntry{}, []listEntry{}}
	add := func(to *[]listEntry, supports model.Requirement, entry listEntry) {
		if inst == nil || supports == nil || supports(inst) == nil {
			*to = append(*to, entry)
		}
	}
	for _, m := range c.methods.entries {
		add(&list.Methods, m.Supports, listEntry{Name: m.Name, Exact: &m.Exact, Doc: m.Doc, Source: m.Source})
	}
	for _, f := range c.formulations.entries {
		add(&list.Formulations, f.Solves, listEntry{Name: f.Name, Doc: f.Doc, Source: f.Source})
	}
	for _, r := range c.bounds.entries {
		info := r.Info()
		supports := func(inst *model.Instance) error { return relax.Supports(r, inst) }
		add(&list.Bounds, supports, listEntry{Name: info.Name, Doc: info.Doc, Source: info.Source})
	}
	for _, r := range c.rules.entries {
		add(&list.Rules, r.Supports, listEntry{Name: r.Name, Doc: r.Doc, Source: r.Source})
	}
	return list
}

func (l listing) show(screen *terminal.Screen) {
	var exact, heuristic []listEntry
	for _, method := range l.Methods {
		if *method.Exact {
			exact = append(exact, method)
		} else {
			heuristic = append(heuristic, method)
		}
	}
	for i, part := range []struct {
		heading string
		entries []listEntry
	}{{"Exact method", exact}, {"Heuristic", heuristic}, {"Formulation", l.Formulations}, {"Bound", l.Bounds}, {"Rule", l.Rules}} {
		if len(part.entries) == 0 {
			continue
		}
		if i > 0 {
			screen.Line("")
		}
		table := terminal.Table{Columns: []terminal.Column{{Name: part.heading}, {Name: "What it is"}, {Name: "Source"}}}
		for _, entry := range part.entries {
			table.Add(entry.Name, entry.Doc, entry.Source)
		}
		screen.Table(table)
	}
}
