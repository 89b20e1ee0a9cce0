package cli

import (
	"encoding/csv"
	"os/exec"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/relax"
)

// An entrantChoice is what a campaign runs, as flags name it.
type entrantChoice struct{ methods, bounds, peers []string }

func (a *app) addEntrantFlags(cmd *cobra.Command) *entrantChoice {
	c := &entrantChoice{}
	flags := newFlagGroup("Entrant")
	flags.StringSliceVar(&c.methods, "methods", nil, "`NAMES` of methods; see takt list (default auto, if no bounds or peers are named)")
	flags.StringSliceVar(&c.bounds, "bounds", nil, "`NAMES` of bounds")
	flags.StringArrayVar(&c.peers, "peer", nil, "another solver, as `NAME=COMMAND`; may be repeated")
	flags.addTo(cmd)
	suggest(cmd, "methods", a.catalogue.methods.names()...)
	suggest(cmd, "bounds", a.catalogue.bounds.names()...)
	return c
}

// entrants refuses, before any run, a name that none would understand.
func (a *app) entrants(c *entrantChoice) (entrants []experiment.Entrant, err error) {
	if len(c.methods)+len(c.bounds)+len(c.peers) == 0 {
		c.methods = []string{bnb.Auto.Name}
	}
	for _, text := range c.methods {
		name, call, renamed := strings.Cut(strings.TrimSpace(text), "=")
		if !renamed || name == "" || strings.ContainsAny(name, ": ") {
			name, call = strings.TrimSpace(text), strings.TrimSpace(text)
		}
		if _, err := a.methodByName(call); err != nil {
			return nil, err
		}
		entrants = append(entrants, experiment.Entrant{Name: name, Call: call})
	}
	for _, name := range c.bounds {
		if _, err := a.catalogue.boundByName(name); err != nil {
			return nil, err
		}
		entrants = append(entrants, experiment.Entrant{Name: strings.TrimSpace(name), IsBound: true})
	}
	for _, text := range c.peers {
		peer, err := parsePeer(text)
		if err != nil {
			return nil, err
		}
		entrants = append(entrants, peer)
	}
	for i, entrant := range entrants {
		if slices.ContainsFunc(entrants[:i], func(other experiment.Entrant) bool { return other.Name == entrant.Name }) {
			return nil, usagef("there are two entrants named %s", entrant.Name)
		}
	}
	return entrants, nil
}

// parsePeer splits the command at spaces outside double quotes. No shell sees it.
func parsePeer(text string) (experiment.Entrant, error) {
	name, line, _ := strings.Cut(text, "=")
	reader := csv.NewReader(strings.NewReader(strings.TrimSpace(strings.ReplaceAll(line, "\n", " "))))
	reader.Comma = ' '
	words, err := reader.Read()
	words = slices.DeleteFunc(words, func(word string) bool { return word == "" })
	if err != nil || len(words) == 0 || name == "" || strings.Contains(name, " ") {
		return experiment.Entrant{}, usagef(`peer %q: write a name and a command, such as --peer "mine=python3 solver.py"`, text)
	}
	if _, err := exec.LookPath(words[0]); err != nil {
		return experiment.Entrant{}, usagef("peer %s: %w", name, err)
	}
	return experiment.Entrant{Name: name, Command: words}, nil
}

// setFlags sets flags from the words after the colons of a name such as
// tree:order=best:rules=active+lows. A word that names no flag goes to fallback, if any.
func setFlags(text string, flags *pflag.FlagSet, fallback string) (name string, err error) {
	words := strings.Split(text, ":")
	for _, word := range words[1:] {
		word = strings.ReplaceAll(word, "+", ",")
		flag, value, _ := strings.Cut(word, "=")
		if flags.Lookup(flag) == nil && fallback != "" {
			flag, value = fallback, word
		}
		if err := flags.Set(flag, value); err != nil {
			return "", usagef("%s: %w", text, err)
		}
	}
	return strings.TrimSpace(words[0]), nil
}

// methodByName assembles a method from a name that carries the flags of solve.
func (a *app) methodByName(text string) (bnb.Method, error) {
	holder := &cobra.Command{}
	choice := a.addMethodFlags(holder)
	holder.Flags().StringVar(&choice.start, "start", "", "")
	name, err := setFlags(text, holder.Flags(), "")
	if err != nil {
		return bnb.Method{}, err
	}
	if choice.name = name; name == "" {
		return bnb.Method{}, usagef("the method %q has no name", text)
	}
	return a.catalogue.method(*choice)
}

// boundByName finds a bound by a name such as lag-flow:optimiser=subgradient.
func (c *catalogue) boundByName(text string) (relax.Relaxation, error) {
	var optimiser string
	flags := pflag.NewFlagSet("bound", pflag.ContinueOnError)
	addOptimiserFlag(flags, &optimiser)
	name, err := setFlags(text, flags, "")
	if err != nil {
		return nil, err
	}
	bounds, err := c.bounds.findAll([]string{name})
	if err != nil {
		return nil, err
	}
	err = c.optimise(bounds, optimiser)
	return bounds[0], err
}
