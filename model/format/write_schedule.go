package format

import (
	"encoding/json"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/layout"
)

const rejectedStatus = "rejected"

// A scheduleColumn is one column of a written schedule. Its values are cells of a [Sheet].
type scheduleColumn struct {
	header string
	value  func(task model.Task, rejected bool) any
}

// ifRun returns a column that is empty for a rejected job.
func ifRun(header string, value func(model.Task) any) scheduleColumn {
	return scheduleColumn{header, func(task model.Task, rejected bool) any {
		if rejected {
			return nil
		}
		return value(task)
	}}
}

// ofJob returns a column that says the same whether or not the job runs.
func ofJob(header string, value func(j int) any) scheduleColumn {
	return scheduleColumn{header, func(task model.Task, _ bool) any { return value(task.Job) }}
}

// scheduleColumns returns what [Problem.ReadSchedule] needs, and then what a planner wants to see.
func (p *Problem) scheduleColumns(s *model.Schedule) []scheduleColumn {
	inst, units := p.Instance, p.Units
	var columns []scheduleColumn
	add := func(applies bool, more ...scheduleColumn) {
		if applies {
			columns = append(columns, more...)
		}
	}
	add(true, ofJob("job", func(j int) any { return inst.JobName(j) }),
		ifRun("machine", func(task model.Task) any { return json.Number(strconv.Itoa(task.Machine + 1)) }))
	add(namesMachines(inst), ifRun("machine_name", func(task model.Task) any { return inst.MachineName(task.Machine) }))
	add(true, ifRun("start", func(task model.Task) any { return Point(units.Point(task.Start)) }),
		ifRun("end", func(task model.Task) any { return Point(units.Point(task.End)) }))
	add(inst.Objective.UsesDue(), ofJob("due", func(j int) any {
		if !p.HasDue(j) {
			return nil
		}
		return Point(units.Point(inst.Jobs[j].Due))
	}), ifRun("late_by", func(task model.Task) any {
		if !p.HasDue(task.Job) {
			return json.Number("0")
		}
		return json.Number(units.Length(max(0, task.End-inst.Jobs[task.Job].Due)))
	}))
	isSum := model.SumObjective(inst) == nil
	add(isSum, scheduleColumn{"cost", func(task model.Task, rejected bool) any {
		if rejected {
			return json.Number(units.PartCost(inst.Jobs[task.Job].RejectCost.Value))
		}
		return json.Number(units.PartCost(inst.Cost(task.Job, task.End)))
	}})
	add(inst.HasRejection(), scheduleColumn{"status", func(_ model.Task, rejected bool) any {
		if rejected {
			return rejectedStatus
		}
		return "scheduled"
	}})
	add(slices.ContainsFunc(inst.Jobs, func(job model.Job) bool { return job.Family != "" }),
		ofJob("family", func(j int) any { return inst.Jobs[j].Family }))
	setups := setupsByJob(inst, s)
	ofSetup := func(header string, value func(model.Changeover) any) scheduleColumn {
		return ofJob(header, func(j int) any {
			if setup, needed := setups[j]; needed {
				return value(setup)
			}
			return nil
		})
	}
	add(setups != nil, ofSetup("setup_start", func(setup model.Changeover) any { return Point(units.Point(setup.Start)) }),
		ofSetup("setup_time", func(setup model.Changeover) any { return json.Number(units.Length(setup.Time)) }))
	add(setups != nil && isSum, ofSetup("setup_cost", func(setup model.Changeover) any { return json.Number(units.PartCost(setup.Cost)) }))
	return append(columns, p.attributeColumns(columns)...)
}

// attributeColumns returns the user's own columns. A header such as "Start",
// which a reader could take for one of the schedule's, becomes "input Start".
func (p *Problem) attributeColumns(own []scheduleColumn) (columns []scheduleColumn) {
	words := vocabulary{Words: scheduleWords}
	for _, key := range p.AttributeNames {
		header := key
		taken := func(c scheduleColumn) bool { return layout.KeyOf(c.header) == layout.KeyOf(key) }
		if words.Read(flagColumn(key).Cell).Certainty == layout.Surely || slices.ContainsFunc(own, taken) || layout.KeyOf(key) == warningsHeader {
			header = "input " + key
		}
		columns = append(columns, ofJob(header, func(j int) any { return p.Instance.Jobs[j].Attributes[key] }))
	}
	return columns
}

const warningsHeader = "warnings"

// scheduleTable returns the tasks by machine and time, and then the rejected jobs.
// Any warnings stand in the first row, where they disturb no program that reads it.
func (p *Problem) scheduleTable(s *model.Schedule) (Sheet, error) {
	if s == nil {
		return Sheet{}, errors.New("there is no schedule to write")
	}
	s = s.Clone()
	s.Sort()
	columns, run := p.scheduleColumns(s), len(s.Tasks)
	for _, j := range s.Rejected {
		s.Tasks = append(s.Tasks, model.Task{Job: j})
	}
	table := Sheet{Name: scheduleSheet, Rows: make([][]any, len(s.Tasks))}
	for _, c := range columns {
		table.Header = append(table.Header, c.header)
		for i, task := range s.Tasks {
			table.Rows[i] = append(table.Rows[i], c.value(task, i >= run))
		}
	}
	if len(p.Warnings) > 0 && len(table.Rows) > 0 {
		table.Header = append(table.Header, warningsHeader)
		table.Rows[0] = append(table.Rows[0], strings.Join(p.Warnings, " "))
	}
	return table, nil
}

// WriteScheduleCSV writes a schedule of the problem with a row for each task and
// each rejected job. Text that a spreadsheet would take for a formula gets an
// apostrophe in front, which [Problem.ReadSchedule] takes off.
func (p *Problem) WriteScheduleCSV(w io.Writer, s *model.Schedule) error {
	table, err := p.scheduleTable(s)
	if err != nil {
		return err
	}
	records := [][]string{mapped(table.Header, guardFormula)}
	for _, row := range table.Rows {
		record := make([]string, len(table.Header))
		for k, value := range row {
			switch value := value.(type) {
			case string:
				record[k] = guardFormula(value)
			case json.Number:
				record[k] = string(value)
			case Point:
				record[k] = string(value)
			}
		}
		records = append(records, record)
	}
	return writeCSV(w, records)
}
