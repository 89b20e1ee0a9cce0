package format

import (
	"slices"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
)

// readJob puts the fields of the basic problem into the job table, and keeps the others.
func (s *jsonShop) readJob() error {
	var job jsonJob
	var cells [basicFields]grid.Cell
	err := s.r.object(func(key string) (err error) {
		if key == processing.String() && s.r.peek() == '{' {
			job.timed = true
			job.times, err = s.amounts(key)
			// The job table needs a time, which the times by machine then replace.
			if cells[processing] = (grid.Cell{Text: "1", Row: s.r.row()}); len(job.times) > 0 {
				first := job.times[0].value
				cells[processing] = first.c.cells[first.i]
			}
		} else if f := slices.Index(fieldNames[:basicFields], key); f >= 0 {
			cells[f], err = s.scalar(key)
		} else {
			err = s.readShopKey(&job, key)
		}
		return err
	})
	row := s.r.row()
	for f, cell := range cells {
		if s.columns[f] == nil && cell.Text != "" {
			s.addColumn(field(f), 0).cells = slices.Repeat([]grid.Cell{{}}, s.size)
			for j := range s.size {
				s.columns[f].cells[j].Row = s.jobRows[j]
			}
		}
		if c := s.columns[f]; c != nil {
			if cell.Row == 0 {
				cell.Row = row
			}
			c.cells = append(c.cells, cell)
		}
	}
	s.jobs, s.jobRows, s.size = append(s.jobs, job), append(s.jobRows, row), s.size+1
	return err
}

func (s *jsonShop) readShopKey(job *jsonJob, key string) (err error) {
	switch key {
	case "machines":
		job.limited = s.r.peek() != 'n'
		err = s.each(key, model.MaxMachines, func() error {
			name, err := s.scalar("a machine's name")
			job.machines = append(job.machines, jsonLink{name: name})
			return err
		})
	case "family":
		job.family, err = s.scalar(key)
	case "setup":
		job.setup, err = s.readNumber(key)
	case "pause":
		var pauses bool
		pauses, err = s.truth(key, true)
		job.noPause = !pauses
	case "after":
		err = s.each("predecessors", model.MaxJobs, func() error { return s.readPredecessor(job) })
	case "needs":
		job.needs, err = s.amounts(key)
	case "pinned_start":
		job.pinnedStart, err = s.readNumber(key)
	case "pinned_machine":
		job.pinnedMachine, err = s.scalar(key)
	case "attributes":
		err = s.readAttributes(job)
	default:
		err = s.unknown(key, "a job", strings.Join(fieldNames[:basicFields], ", ")+
			", machines, family, setup, pause, after, needs, pinned_start, pinned_machine and attributes")
	}
	return err
}

// amounts reads an object with a number for each name.
func (s *jsonShop) amounts(key string) (links []jsonLink, err error) {
	if s.skipsNull() {
		return nil, nil
	}
	err = s.r.object(func(name string) error {
		value, err := s.readNumber(key)
		if value.c != nil {
			links = append(links, jsonLink{grid.Cell{Text: name, Row: s.r.row()}, value})
		}
		return err
	})
	return links, err
}

func (s *jsonShop) readPredecessor(job *jsonJob) (err error) {
	var link jsonLink
	if s.r.peek() != '{' {
		link.name, err = s.scalar("a predecessor's name")
	} else {
		link.name.Row = s.r.row()
		err = s.r.object(func(key string) (err error) {
			switch key {
			case "job":
				link.name, err = s.scalar(key)
			case "wait":
				link.value, err = s.readNumber(key)
			default:
				err = s.unknown(key, "a predecessor", "job and wait")
			}
			return err
		})
	}
	job.after = append(job.after, link)
	return err
}

func (s *jsonShop) readAttributes(job *jsonJob) error {
	if s.skipsNull() {
		return nil
	}
	job.attributes = map[string]string{}
	return s.r.object(func(key string) (err error) {
		if !slices.Contains(s.attributeNames, key) {
			if s.attributeNames = append(s.attributeNames, key); len(s.attributeNames) > layout.Width {
				return s.r.fault("has more than the limit of %d different attributes", layout.Width)
			}
		}
		job.attributes[key], err = s.text(key)
		return err
	})
}
