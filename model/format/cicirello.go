package format

import (
	"context"
	"fmt"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
)

func isCicirello(text string) bool {
	return strings.HasPrefix(strings.TrimSpace(text), "Problem Instance:") && strings.Contains(text, "Begin Problem Specification")
}

// numbersOf returns the words of a line of text as cells.
func numbersOf(line string, row int) (cells []grid.Cell) {
	for word := range strings.FieldsSeq(line) {
		column := int32(len(cells) + 1)
		cells = append(cells, grid.Cell{Text: word, Row: int32(row), Column: column, At: column, Typed: true})
	}
	return cells
}

// loadCicirello reads the weighted tardiness instances of Cicirello 2003, with
// set-ups from job to job. Each job is a family of its own.
func (d *draft) loadCicirello(ctx context.Context, text string) error {
	setups := &column{heading: heading{Cell: grid.Cell{Text: "Setup Times"}}}
	sections := map[string]*column{
		"Process Times:": d.addColumn(processing, 1), "Weights:": d.addColumn(weight, 2), "Duedates:": d.addColumn(due, 3), "Setup Times:": setups,
	}
	var open *column
	row, size, ended := 0, "", false
	for line := range strings.Lines(text) {
		row, line = row+1, strings.TrimSpace(line)
		stated, isSize := strings.CutPrefix(line, "Problem Size:")
		switch {
		case isSize:
			size = strings.TrimSpace(stated)
		case sections[line] != nil:
			open = sections[line]
		case line == "End Problem Specification":
			open, ended = nil, true
		case open != nil:
			cells := numbersOf(line, row)
			if open == setups && len(cells) != 0 && len(cells) != 3 {
				return &Error{Row: row, Cause: "a set-up is three numbers: the job before or -1, the job after, and the time"}
			}
			if open.cells = append(open.cells, cells...); len(open.cells) > grid.MaxCells {
				return fmt.Errorf("has more than the limit of %d numbers", grid.MaxCells)
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	if !ended {
		return &Error{Row: row, Cause: `breaks off before "End Problem Specification"`}
	}
	d.size = len(d.columns[processing].cells)
	for _, c := range d.present(numberFields) {
		if strconv.Itoa(len(c.cells)) != size {
			return fmt.Errorf("has the Problem Size %s, but %d values for %s", quote(size), len(c.cells), c.Field)
		}
	}
	d.objective, d.verbatim = model.WeightedTardiness, true
	d.shop.build = func(inst *model.Instance) error { return d.addJobToJobSetups(inst, setups) }
	d.note("Read one of Cicirello's files; its job 0 is J1.")
	return nil
}

func (d *draft) addJobToJobSetups(inst *model.Instance, triples *column) error {
	for j := range inst.Jobs {
		inst.Jobs[j].Family = inst.JobName(j)
	}
	for i := 0; i < len(triples.cells); i += 3 {
		var families [2]string
		for end := range families {
			j, err := strconv.Atoi(triples.cells[i+end].Text)
			if err != nil || j < end-1 || j >= d.size {
				return triples.fault(i+end, "there is no job %s", quote(triples.cells[i+end].Text))
			}
			if j >= 0 {
				families[end] = inst.Jobs[j].Family
			}
		}
		time, err := d.length(triples, i+2)
		if err != nil {
			return err
		}
		if err := d.shop.addSetup(inst, model.Setup{From: families[0], To: families[1], Time: d.shop.time(time)}, nil, triples.cells[i]); err != nil {
			return err
		}
	}
	return nil
}
