// Package papers reruns the papers' tables and sets our figures beside theirs.
// The printed figures are in the folder figures, a file for each table.
package papers

import (
	"fmt"
	"slices"
	"strings"

	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/generate"
)

// A Size says how much of each table to rerun.
type Size string

// Tiny is for tests. Small is sized for minutes on two cores, and Full has larger samples and longer limits.
const (
	Tiny  Size = "tiny"
	Small Size = "small"
	Full  Size = "full"
)

// A Table is one of a paper's, and the way to rerun it.
type Table struct {
	Name         string
	title, notes string

	family    generate.Family
	objective model.Objective
	// entrant says what to run for a name in the file of figures.
	entrant func(name string) experiment.Entrant
	// witnesses run too, for the best schedule known and as a check, but have no row.
	witnesses []string
	batches   map[Size][]batch

	// instances is how many are behind each of the paper's counts.
	instances int
	// across is the column of figures whose values stand side by side, if any.
	across string
	// views splits the measures over several tables; nil means one for all.
	views [][]string
	// rankedBy is the measure by which the order of the entrants is compared.
	rankedBy string
}

// A batch is a part of a paper's grid.
type batch struct {
	jobs, machines []int
	replicates     int
	// thin keeps one cell in so many, another for each number of jobs and of machines.
	thin    int
	seconds float64
	// without lists the entrants that are too slow at this size.
	without []string
}

// Find returns the tables with the given names, or all for none.
func Find(names []string) ([]Table, error) {
	for _, name := range names {
		if !slices.Contains(Names(), name) {
			return nil, fmt.Errorf("unknown table %q: choose from %s", name, strings.Join(Names(), ", "))
		}
	}
	return slices.DeleteFunc(tables(), func(t Table) bool { return len(names) > 0 && !slices.Contains(names, t.Name) }), nil
}

// Names lists the tables.
func Names() (names []string) {
	for _, table := range tables() {
		names = append(names, table.Name)
	}
	return names
}

// Trials returns the table's campaign. The settings' seed also draws the
// instances, and a time limit of zero means each batch's own.
func (t Table) Trials(size Size, settings experiment.Settings) ([]experiment.Trial, error) {
	var trials []experiment.Trial
	for _, b := range t.batches[size] {
		entrants, limits := t.entrants(b), settings
		if limits.TimeLimit == 0 {
			limits.TimeLimit = b.seconds
		}
		for i, jobs := range b.jobs {
			for k, machines := range b.machines {
				drawn, err := experiment.Draw(t.family, generate.Settings{
					Jobs: jobs, Machines: machines, Objective: t.objective, Replicates: b.replicates, Seed: settings.Seed,
				})
				if err != nil {
					return nil, err
				}
				for position, trial := range drawn {
					if cell := position / b.replicates; (cell+i+k)%max(1, b.thin) == 0 {
						trial.Labels["set"], trial.Entrants, trial.Settings = t.Name, entrants, limits
						trials = append(trials, trial)
					}
				}
			}
		}
	}
	return trials, nil
}

func (t Table) entrants(b batch) (entrants []experiment.Entrant) {
	for _, name := range t.figures().distinct(entrantColumn) {
		if !slices.Contains(b.without, name) {
			entrants = append(entrants, t.entrant(name))
		}
	}
	for _, name := range t.witnesses {
		entrants = append(entrants, method(name))
	}
	return entrants
}

func method(name string) experiment.Entrant { return experiment.Entrant{Name: name} }
func bound(name string) experiment.Entrant  { return experiment.Entrant{Name: name, IsBound: true} }
