package format

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/notation"
)

// loadJSON reads what [WriteInstanceJSON] writes, and the unit and origin that dates need.
func (d *draft) loadJSON(ctx context.Context, text string) error {
	if version, err := statedVersion(ctx, text); err != nil {
		return err
	} else if version > 1 {
		return d.loadShopJSON(ctx, text)
	}
	d.version1 = true
	r := newJSONReader(ctx, text)
	err := r.document("jobs", func(key string) error {
		switch key {
		case "version":
			return r.version(instanceVersion)
		case "jobs":
			d.headed = true
			return r.records(&d.source)
		}
		return d.readSetting(r, key)
	})
	switch d.verbatim = true; {
	case err != nil:
		return err
	case !d.headed:
		return errors.New(`is JSON with no list of "jobs"`)
	case d.size > model.MaxJobs:
		return errTooManyJobs
	}
	return nil
}

// readSetting reads a key that both versions have.
func (d *draft) readSetting(r *jsonReader, key string) error {
	if key == "available" {
		cells, err := r.texts()
		d.available = flagColumn(key)
		for _, cell := range cells {
			cell.Typed = !strings.Contains(cell.Text, ",")
			d.available.cells = append(d.available.cells, cell)
		}
		return err
	}
	cell, err := r.value()
	if err != nil || cell.Text == "" {
		return err
	}
	if err := d.setFromJSON(key, strings.TrimSpace(cell.Text)); err != nil {
		return r.fault("%s: %v", key, err)
	}
	return nil
}

func (d *draft) setFromJSON(key, text string) (err error) {
	switch key {
	case "format":
		if text != instanceFormat {
			return fmt.Errorf("%s is not %q", quote(text), instanceFormat)
		}
	case "name":
		d.name = text
	case "objective":
		d.objective, err = model.ParseObjective(text)
	case "machines":
		count := looseValue(text)
		if !count.Whole() || count.Num < 1 || count.Num > model.MaxMachines {
			return fmt.Errorf("%s is not a whole number from 1 to %d", quote(text), model.MaxMachines)
		}
		d.machines = int(count.Num)
	case "no_idle":
		if text != "true" && text != "false" {
			return fmt.Errorf("%s is neither true nor false", quote(text))
		}
		d.options.NoIdle = d.options.NoIdle || text == "true"
	case "unit":
		if d.options.Unit != "" && notation.ParseUnit(d.options.Unit) != notation.ParseUnit(text) {
			return fmt.Errorf("%s is not what --unit says", quote(text))
		}
		d.options.Unit = text
	case "origin":
		d.options.Origin = cmp.Or(d.options.Origin, text)
	case "setups", "resources", "setup_weight":
		d.unusedConstraint("Ignored the key %s, which needs \"version\": 2.", quote(key))
	default:
		d.warnings = append(d.warnings, "Ignored the key "+quote(key)+", which is no part of the format.")
	}
	return err
}
