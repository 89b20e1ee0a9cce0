package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
)

// A jsonShop is version 2 of the JSON instance as the file spells it. Keys come
// in any order, so names are resolved only when all has been read.
type jsonShop struct {
	*draft
	r *jsonReader

	machineList []jsonMachine
	setups      []jsonSetup
	resources   []jsonResource
	jobs        []jsonJob
	// numbers holds the numbers of all these, by key. They refer to them by position.
	numbers map[string]*column
}

// A jsonNumber is a cell of one of [jsonShop.numbers]. The zero jsonNumber is absent.
type jsonNumber struct {
	c *column
	i int
}

type jsonMachine struct {
	name, family, available grid.Cell
	breaks, working         [][2]jsonNumber
	period                  jsonNumber
}

type jsonSetup struct {
	from, to, machine string
	time, cost        jsonNumber
}

type jsonResource struct {
	name     grid.Cell
	capacity jsonNumber
	changes  [][2]jsonNumber // from, capacity
	tool     bool
}

// A jsonLink names a machine, a predecessor or a resource, with a time or an amount.
type jsonLink struct {
	name  grid.Cell
	value jsonNumber
}

type jsonJob struct {
	times, machines, after, needs []jsonLink
	timed, limited, noPause       bool // timed and limited say that times and machines were given, if only empty
	family, pinnedMachine         grid.Cell
	setup, pinnedStart            jsonNumber
	attributes                    map[string]string
}

var errVersionFound = errors.New("the version is found")

// statedVersion looks ahead for the version, which decides what the other keys mean.
func statedVersion(ctx context.Context, text string) (version int64, err error) {
	if !strings.Contains(text, `"version"`) {
		return 1, nil
	}
	r, version := newJSONReader(ctx, text), 1
	err = r.document("jobs", func(key string) error {
		cell, err := r.value()
		if err == nil && key == "version" {
			version, err = looseValue(cell.Text).Num, errVersionFound
		}
		return err
	})
	if errors.Is(err, errVersionFound) {
		err = nil
	}
	return version, err
}

func (d *draft) loadShopJSON(ctx context.Context, text string) error {
	s := &jsonShop{draft: d, r: newJSONReader(ctx, text), numbers: map[string]*column{}}
	found := false
	err := s.r.object(func(key string) error {
		switch key {
		case "version":
			return s.r.version(instanceVersion)
		case "jobs":
			found = true
			return s.each("jobs", model.MaxJobs, s.readJob)
		case "setups":
			return s.each("set-ups", model.MaxSetups, s.readSetup)
		case "resources":
			return s.each("resources", model.MaxResources, s.readResource)
		case "machines":
			if s.r.peek() == '[' {
				return s.each("machines", model.MaxMachines, s.readMachine)
			}
		case "setup_weight":
			cell, err := s.scalar(key)
			if cell.Text != "" {
				d.setupWeight = &column{heading: heading{Cell: grid.Cell{Text: key}}, cells: []grid.Cell{cell}}
			}
			return err
		case "format", "name", "objective", "available", "no_idle", "unit", "origin":
		default:
			return s.unknown(key, "an instance", "format, version, name, objective, setup_weight, no_idle, unit, origin, machines, available, setups, resources and jobs")
		}
		return d.readSetting(s.r, key)
	})
	switch err = cmp.Or(err, s.r.end()); {
	case err != nil:
		return err
	case !found:
		return errors.New(`is JSON with no list of "jobs"`)
	}
	d.verbatim, d.mark, d.shop.build = true, cmp.Or(d.mark, '.'), s.build
	return s.settleMachines()
}

func (s *jsonShop) unknown(key, owner, keys string) error {
	return s.r.fault("the key %s is unknown: %s has %s", quote(key), owner, keys)
}

// each reads a list, or null, of at most limit items.
func (s *jsonShop) each(what string, limit int, item func() error) error {
	if s.skipsNull() {
		return nil
	}
	count := 0
	return s.r.list(func() error {
		if count++; count > limit {
			return s.r.fault("has more than the limit of %d %s", limit, what)
		}
		return item()
	})
}

func (s *jsonShop) skipsNull() bool {
	if s.r.peek() != 'n' {
		return false
	}
	_, err := s.r.value() // a fault is met again by the next read
	return err == nil
}

func (s *jsonShop) scalar(key string) (grid.Cell, error) {
	nested := s.r.peek() == '[' || s.r.peek() == '{'
	cell, err := s.r.value()
	if err == nil && nested {
		err = s.r.fault("%s must be a single value", quote(key))
	}
	return cell, err
}

func (s *jsonShop) text(key string) (string, error) {
	cell, err := s.scalar(key)
	return cell.Text, err
}

func (s *jsonShop) truth(key string, fallback bool) (bool, error) {
	text, err := s.text(key)
	if err == nil && text != "" && text != "true" && text != "false" {
		err = s.r.fault("%s: %s is neither true nor false", key, quote(text))
	}
	return text == "true" || text == "" && fallback, err
}

// jsonPoints are the keys whose values may be dates.
var jsonPoints = []string{"breaks", "from", "pinned_start"}

func (s *jsonShop) readNumber(key string) (jsonNumber, error) {
	cell, err := s.scalar(key)
	if err != nil || cell.Text == "" {
		return jsonNumber{}, err
	}
	c := s.numbers[key]
	if c == nil {
		c = &column{heading: heading{Cell: grid.Cell{Text: key}}}
		if s.numbers[key] = c; slices.Contains(jsonPoints, key) {
			s.shop.addPoints(c)
		}
	}
	c.cells = append(c.cells, cell)
	return jsonNumber{c, len(c.cells) - 1}, nil
}

// intervals reads a list of pairs.
func (s *jsonShop) intervals(key string) (pairs [][2]jsonNumber, err error) {
	err = s.each(key, model.MaxBreaks, func() error {
		var pair []jsonNumber
		err := s.r.list(func() error {
			number, err := s.readNumber(key)
			pair = append(pair, number)
			return err
		})
		switch {
		case err != nil:
			return err
		case len(pair) != 2 || slices.Contains(pair, jsonNumber{}):
			return s.r.fault("each entry of %s must be a start and an end, such as [480, 510]", quote(key))
		}
		pairs = append(pairs, [2]jsonNumber(pair))
		return nil
	})
	return pairs, err
}

func (s *jsonShop) readMachine() error {
	var m jsonMachine
	err := s.r.object(func(key string) (err error) {
		switch key {
		case "machine":
			m.name, err = s.scalar(key)
		case "family":
			m.family, err = s.scalar(key)
		case "available":
			m.available, err = s.scalar(key)
		case "breaks":
			m.breaks, err = s.intervals(key)
		case "shifts":
			err = s.readShifts(&m)
		default:
			err = s.unknown(key, "a machine", "machine, available, family, breaks and shifts")
		}
		return err
	})
	s.machineList = append(s.machineList, m)
	return err
}

func (s *jsonShop) readShifts(m *jsonMachine) error {
	if s.skipsNull() {
		return nil
	}
	err := s.r.object(func(key string) (err error) {
		switch key {
		case "period":
			m.period, err = s.readNumber(key)
		case "working":
			m.working, err = s.intervals(key)
		default:
			err = s.unknown(key, `"shifts"`, "period and working")
		}
		return err
	})
	if err == nil && m.period.c == nil {
		return s.r.fault(`the shifts have no "period"`)
	}
	return err
}

func (s *jsonShop) readSetup() error {
	var setup jsonSetup
	ends := 0
	err := s.r.object(func(key string) (err error) {
		switch key {
		case "from":
			setup.from, err = s.text(key)
			ends++
		case "to":
			setup.to, err = s.text(key)
			ends++
		case "machine":
			setup.machine, err = s.text(key)
		case "time":
			setup.time, err = s.readNumber(key)
		case "cost":
			setup.cost, err = s.readNumber(key)
		default:
			err = s.unknown(key, "a set-up", "from, to, time, cost and machine")
		}
		return err
	})
	if err == nil && (ends < 2 || setup.time.c == nil && setup.cost.c == nil) {
		return s.r.fault(`a set-up needs "from" and "to", which are null for no family, and a "time" or a "cost"`)
	}
	s.setups = append(s.setups, setup)
	return err
}

func (s *jsonShop) readResource() error {
	var resource jsonResource
	err := s.r.object(func(key string) (err error) {
		switch key {
		case "resource":
			resource.name, err = s.scalar(key)
		case "capacity":
			resource.capacity, err = s.readNumber(key)
		case "tool":
			resource.tool, err = s.truth(key, false)
		case "changes":
			err = s.each(key, model.MaxBreaks, func() error { return s.readChange(&resource) })
		default:
			err = s.unknown(key, "a resource", "resource, capacity, changes and tool")
		}
		return err
	})
	if err == nil && resource.capacity.c == nil {
		return s.r.fault(`the resource %s has no "capacity"`, quote(resource.name.Text))
	}
	s.resources = append(s.resources, resource)
	return err
}

func (s *jsonShop) readChange(resource *jsonResource) error {
	var change [2]jsonNumber
	err := s.r.object(func(key string) (err error) {
		i := slices.Index([]string{"from", "capacity"}, key)
		if i < 0 {
			return s.unknown(key, "a change", "from and capacity")
		}
		change[i], err = s.readNumber(key)
		return err
	})
	if err == nil && slices.Contains(change[:], jsonNumber{}) {
		return s.r.fault(`a change needs "from" and "capacity"`)
	}
	resource.changes = append(resource.changes, change)
	return err
}

// settleMachines counts the listed machines, and gathers the times from which they are free.
func (s *jsonShop) settleMachines() error {
	count := len(s.machineList)
	if count == 0 {
		return nil
	}
	if s.machines = count; s.options.Machines != 0 && s.options.Machines != count {
		return fmt.Errorf("lists %d machines, so --machines cannot be %d", count, s.options.Machines)
	}
	if !slices.ContainsFunc(s.machineList, func(m jsonMachine) bool { return m.available.Text != "" }) {
		return nil
	}
	if s.available != nil {
		return errors.New(`has "available" both for the instance and for its machines`)
	}
	s.available = &column{heading: heading{Cell: grid.Cell{Text: "available"}}}
	for _, m := range s.machineList {
		m.available.Text = cmp.Or(m.available.Text, "0")
		s.available.cells = append(s.available.cells, m.available)
	}
	return nil
}
