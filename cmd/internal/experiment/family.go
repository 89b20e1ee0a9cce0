package experiment

import (
	"cmp"
	"strconv"

	"github.com/takt-solver/takt/model/generate"
)

// Draw returns a trial for each instance of a family, cell by cell, labelled
// with the family's name and parameters. Entrants and settings are the caller's to add.
func Draw(family generate.Family, settings generate.Settings) ([]Trial, error) {
	cells, err := family.Grid(settings)
	if err != nil {
		return nil, err
	}
	instances, err := family.Instances(settings)
	if err != nil {
		return nil, err
	}
	trials := make([]Trial, len(instances))
	for i, inst := range instances {
		trials[i] = Trial{Instance: inst, Labels: map[string]string{"set": family.Name}}
		for name, value := range cells[i/cmp.Or(settings.Replicates, family.Replicates, 1)] {
			trials[i].Labels[name] = strconv.FormatFloat(value, 'f', -1, 64)
		}
	}
	return trials, nil
}
