// Package generate draws the random instance families of the scheduling papers,
// and one for each feature of a shop.
//
// An instance depends only on its family, size, parameter values, seed and
// replicate. It is the same on every platform and in every release: all
// arithmetic is in integers, on a generator whose output is specified. The
// objective does not enter the draw, so C and wC see the same jobs.
package generate

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model"
)

// A Family is one paper's way of drawing instances. [Families] lists them.
type Family struct {
	Name   string // as typed after takt generate
	Doc    string // one line
	Source string // author, year and section
	// Objectives are those that the paper uses; the first is the default.
	Objectives []model.Objective
	// Parameters span the paper's grid.
	Parameters []Parameter
	// Replicates is how many instances the paper draws in each cell of the grid; zero means one.
	Replicates int
	// Fill makes a family of your own. It fills in an instance that has its name,
	// objective, number of machines and blank jobs. The random numbers depend only
	// on what that name shows, though a later Go may map them to ranges otherwise.
	Fill func(random *rand.Rand, cell Cell, inst *model.Instance) error

	machines      int // the only number allowed, or 0 for any
	usualMachines int // the default, if that is not one
	draw          func(d *drawer, inst *model.Instance)
}

// A Parameter is one axis of a family's grid.
type Parameter struct {
	Name, Doc string
	// Values are those of the paper.
	Values []float64
	// Whole makes it a count or a length of time, from 1 to 10⁷. Otherwise it is
	// a share, from 0 to 100 with at most three decimals.
	Whole bool
}

// A Cell gives each parameter of a family one value.
type Cell map[string]float64

// Settings choose among a family's instances. Only Jobs is required.
type Settings struct {
	Jobs int
	// Machines defaults to one, two in a flow shop, and three in most shops.
	Machines int
	// Objective defaults to the family's first.
	Objective model.Objective
	Seed      uint64
	// Replicates is the number of instances in each cell; zero means the paper's.
	Replicates int
	// Values replaces the paper's values of the parameters that it names.
	// A value has at most three decimals.
	Values map[string][]float64
}

// Instances draws the whole grid, cell by cell.
func (f Family) Instances(settings Settings) ([]*model.Instance, error) {
	cells, err := f.Grid(settings)
	if err != nil {
		return nil, err
	}
	var instances []*model.Instance
	for _, cell := range cells {
		for replicate := range cmp.Or(settings.Replicates, f.Replicates, 1) {
			inst, err := f.Draw(settings, cell, replicate+1)
			if err != nil {
				return nil, err
			}
			instances = append(instances, inst)
		}
	}
	return instances, nil
}

// Grid returns every combination of parameter values, the last parameter
// changing fastest, or an error if the settings do not suit the family.
func (f Family) Grid(settings Settings) ([]Cell, error) {
	if err := f.admit(settings); err != nil {
		return nil, err
	}
	cells := []Cell{{}}
	for _, parameter := range f.Parameters {
		values := parameter.Values
		if chosen := settings.Values[parameter.Name]; len(chosen) > 0 {
			values = chosen
		}
		var longer []Cell
		for _, cell := range cells {
			for _, value := range values {
				if _, err := f.thousandths(parameter, value); err != nil {
					return nil, err
				}
				next := maps.Clone(cell)
				next[parameter.Name] = value
				longer = append(longer, next)
			}
		}
		cells = longer
	}
	return cells, nil
}

// Draw returns one instance of a cell; replicates count from 1. Its name holds
// all that it depends on, as in chu-akturk-wT-n20-m2-alpha0.5-beta0.25-s0-1.
func (f Family) Draw(settings Settings, cell Cell, replicate int) (*model.Instance, error) {
	if err := f.admit(settings); err != nil {
		return nil, err
	}
	inst := &model.Instance{
		Jobs:      make([]model.Job, settings.Jobs),
		Objective: f.objective(settings),
		Machines:  cmp.Or(settings.Machines, f.machines, f.usualMachines, 1),
	}
	key := fmt.Sprintf("n%d-m%d", settings.Jobs, inst.Machines)
	values := make(map[string]int64, len(f.Parameters))
	for _, parameter := range f.Parameters {
		value, given := cell[parameter.Name]
		if !given {
			return nil, fmt.Errorf("family %s needs a value for %s", f.Name, parameter.Name)
		}
		var err error
		if values[parameter.Name], err = f.thousandths(parameter, value); err != nil {
			return nil, err
		}
		key += "-" + parameter.Name + strconv.FormatFloat(float64(values[parameter.Name])/unit, 'f', -1, 64)
	}
	key += fmt.Sprintf("-s%d-%d", settings.Seed, replicate)
	inst.Name = fmt.Sprintf("%s-%s-%s", f.Name, inst.Objective, key)
	if err := f.fill(newDrawer(f.Name+"-"+key, values), cell, inst); err != nil {
		return nil, fmt.Errorf("family %s: %w", f.Name, err)
	}
	if err := inst.Validate(); err != nil {
		return nil, fmt.Errorf("%s: %w", inst.Name, err)
	}
	return inst, nil
}

// objective takes Cmax for the parallel makespan outside a flow shop, as the readers do.
func (f Family) objective(settings Settings) model.Objective {
	if settings.Objective == model.Makespan && slices.Contains(f.Objectives, model.ParallelMakespan) {
		return model.ParallelMakespan
	}
	return cmp.Or(settings.Objective, f.Objectives[0])
}

func (f Family) fill(d *drawer, cell Cell, inst *model.Instance) (err error) {
	if f.Fill == nil {
		f.draw(d, inst)
		return d.fault
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("its Fill panicked: %v", cause)
		}
	}()
	return f.Fill(rand.New(d.source), maps.Clone(cell), inst)
}

func (f Family) admit(settings Settings) error {
	switch {
	case f.draw == nil && f.Fill == nil:
		return fmt.Errorf("family %q is not one of those that Families lists, and has no Fill function", f.Name)
	case len(f.Objectives) == 0:
		return fmt.Errorf("family %s has no objective", f.Name)
	case settings.Jobs < 1 || settings.Jobs > model.MaxJobs:
		return fmt.Errorf("the number of jobs is %d, outside 1 to %d", settings.Jobs, model.MaxJobs)
	case settings.Machines < 0 || settings.Machines > model.MaxMachines:
		return fmt.Errorf("the number of machines is %d, outside 1 to %d", settings.Machines, model.MaxMachines)
	case settings.Replicates < 0:
		return fmt.Errorf("the number of replicates is %d, below 0", settings.Replicates)
	case f.machines > 0 && settings.Machines > 0 && settings.Machines != f.machines:
		return fmt.Errorf("family %s fixes the number of machines at %d, not %d", f.Name, f.machines, settings.Machines)
	case !slices.Contains(f.Objectives, f.objective(settings)):
		return fmt.Errorf("family %s is for the objectives %v, not %s", f.Name, f.Objectives, settings.Objective)
	}
	var names []string
	for _, parameter := range f.Parameters {
		names = append(names, parameter.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(settings.Values)) {
		if !slices.Contains(names, name) {
			return fmt.Errorf("family %s has no parameter %q: choose from %s", f.Name, name, strings.Join(names, ", "))
		}
	}
	return nil
}

// thousandths returns a value as an integer count of 1/unit. The limits keep a
// share times the work of the largest instance within 63 bits.
func (f Family) thousandths(parameter Parameter, value float64) (int64, error) {
	const greatestShare, greatestTime = 100, 1e7
	scaled := math.Round(value * unit)
	if parameter.Whole {
		if value < 1 || value > greatestTime || value != math.Trunc(value) {
			return 0, fmt.Errorf("family %s: %s is %v, not a whole number from 1 to %d", f.Name, parameter.Name, value, int(greatestTime))
		}
	} else if value < 0 || value > greatestShare || scaled/unit != value {
		return 0, fmt.Errorf("family %s: %s is %v, not a number from 0 to %d with at most three decimals", f.Name, parameter.Name, value, greatestShare)
	}
	return int64(scaled), nil
}
