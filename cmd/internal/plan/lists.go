package plan

import (
	"cmp"
	"encoding/json"
	"slices"
	"strconv"

	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// mostMachineSheets keeps a workbook of a large cluster quick to open.
const mostMachineSheets = 200

// A list is a table for a workbook, a page or the screen. Its cells are those of a [format.Sheet].
type list struct {
	name   string
	notes  []string
	header []string
	rows   [][]any
}

func (l list) sheet() format.Sheet {
	return format.Sheet{Name: l.name, Notes: l.notes, Header: l.header, Rows: l.rows}
}

// table sets all columns but the first to the right.
func (l list) table() *terminal.Table {
	table := &terminal.Table{}
	for i, name := range l.header {
		table.Columns = append(table.Columns, terminal.Column{Name: name, Numeric: i > 0})
	}
	for _, row := range l.rows {
		cells := make([]string, len(l.header))
		for i, value := range row {
			switch value := value.(type) {
			case string:
				cells[i] = terminal.Plain(value)
			case json.Number:
				cells[i] = short(string(value))
			case format.Point:
				cells[i] = short(string(value))
			}
		}
		table.Add(cells...)
	}
	return table
}

func (p *Plan) pointCell(t int64) any { return format.Point(p.Problem.Units.Point(t)) }

// lengthCell is a duration in words, or a number if the file names no unit.
func (p *Plan) lengthCell(ticks int64) any {
	if units := p.Problem.Units; units.TimeUnit() == "" {
		return json.Number(units.Length(ticks))
	}
	return p.length(ticks)
}

func count[N int | int64](n N) any { return json.Number(strconv.FormatInt(int64(n), 10)) }

// Sheets returns what a plan's workbook holds beside its schedule, which it must have.
func (p *Plan) Sheets() []format.Sheet {
	verdict, _ := p.verdict()
	summary := slices.Concat([]string{Describe(p.Problem), verdict}, Warnings(p.Problem.Warnings), p.findings(), p.effort(),
		[]string{"To change the plan, edit the sheet Schedule and run takt check. The other sheets are not read back."}, p.Problem.Notes)
	sheets := []format.Sheet{{Name: "Summary", Notes: summary}}
	add := func(applies bool, l list) {
		if applies {
			sheets = append(sheets, l.sheet())
		}
	}
	add(p.changes() != nil, p.changeList())
	add(p.Problem.Instance.Objective.UsesDue(), p.lateList())
	add(true, p.machineLoads())
	add(len(p.Problem.Instance.Resources) > 0, p.resourceList())
	lanes, setups := p.lanes(), p.setups()
	for _, lane := range lanes[:min(len(lanes), mostMachineSheets)] {
		add(true, p.workList(lane, setups))
	}
	return sheets
}

// dueCells returns a task's due date and delay.
func (p *Plan) dueCells(task model.Task) []any {
	cells := make([]any, 2)
	if p.Problem.HasDue(task.Job) {
		cells[0] = p.pointCell(p.Problem.Instance.Jobs[task.Job].Due)
	}
	if late := p.lateness(task); late > 0 {
		cells[1] = p.lengthCell(late)
	}
	return cells
}

func (p *Plan) attributeCells(j int) (cells []any) {
	for _, name := range p.Problem.AttributeNames {
		cells = append(cells, p.Problem.Instance.Jobs[j].Attributes[name])
	}
	return cells
}

// lateList has the late jobs, the latest first, and then the rejected ones.
func (p *Plan) lateList() list {
	l := list{name: "Late", header: slices.Concat([]string{"Job", "Machine", "End", "Due", "Late by"}, p.Problem.AttributeNames)}
	inst := p.Problem.Instance
	for _, task := range p.late() {
		l.rows = append(l.rows, slices.Concat([]any{inst.JobName(task.Job), p.machineName(task.Machine), p.pointCell(task.End)}, p.dueCells(task), p.attributeCells(task.Job)))
	}
	for _, j := range p.Schedule.Rejected {
		due := p.dueCells(model.Task{Job: j})[0]
		l.rows = append(l.rows, slices.Concat([]any{inst.JobName(j), nil, rejected, due, nil}, p.attributeCells(j)))
	}
	if len(l.rows) == 0 {
		l.notes = []string{"No job is late."}
	}
	return l
}

// workList is what one machine does, set-ups included, in order of time.
func (p *Plan) workList(lane []model.Task, setups map[int]model.Changeover) list {
	inst, k := p.Problem.Instance, lane[0].Machine
	l := list{name: p.laneName(k, "Machine "), header: []string{"Start", "End", "Work", "Takes"}}
	l.notes = append([]string{l.name}, Warnings(p.Problem.Unused)...)
	families, due := p.hasFamilies(), inst.Objective.UsesDue()
	if families {
		l.header = append(l.header, "Family")
	}
	if due {
		l.header = append(l.header, "Due", "Late by")
	}
	l.header = append(l.header, p.Problem.AttributeNames...)
	for _, task := range lane {
		if setup, needed := setups[task.Job]; needed {
			l.rows = append(l.rows, []any{p.pointCell(setup.Start), p.pointCell(setup.End), p.setupName(setup), p.lengthCell(setup.Time)})
		}
		row := []any{p.pointCell(task.Start), p.pointCell(task.End), inst.JobName(task.Job), p.lengthCell(p.worked(k, task.Start, task.End))}
		if families {
			row = append(row, inst.Jobs[task.Job].Family)
		}
		if due {
			row = append(row, p.dueCells(task)...)
		}
		l.rows = append(l.rows, append(row, p.attributeCells(task.Job)...))
	}
	return l
}

func (p *Plan) setupName(setup model.Changeover) string {
	inst := p.Problem.Instance
	to := cmp.Or(inst.Jobs[setup.Job].Family, inst.JobName(setup.Job))
	if from := p.shop().Families()[setup.From]; from != "" {
		return "Set-up from " + from + " to " + to
	}
	return "Set-up for " + to
}

// worked returns a machine's working time between two points.
func (p *Plan) worked(k int, from, to int64) int64 {
	calendar := p.shop().Calendar(k)
	return max(0, calendar.Worked(to)-calendar.Worked(from))
}

// machineLoads divides each machine's working time, while the plan lasts, into jobs, set-ups and idle time.
func (p *Plan) machineLoads() list {
	inst := p.Problem.Instance
	l := list{name: "Load", header: []string{"Machine", "Jobs", "Work", "Set-ups", "Idle", "Load (%)"}}
	type load struct{ jobs, work, setups int64 }
	loads := make([]load, inst.MachineCount())
	for _, task := range p.Schedule.Tasks {
		loads[task.Machine].jobs++
		loads[task.Machine].work += p.worked(task.Machine, task.Start, task.End)
	}
	for _, setup := range p.setups() {
		loads[setup.Machine].setups += setup.Time
	}
	first, last := p.span()
	for k, own := range loads {
		if own.jobs == 0 && k >= mostMachineSheets {
			continue
		}
		busy := own.work + own.setups
		all := max(busy, p.worked(k, max(first, inst.Ready(k)), last))
		percent := strconv.FormatFloat(100*float64(busy)/float64(max(1, all)), 'f', 0, 64)
		l.rows = append(l.rows, []any{p.machineName(k), count(own.jobs), p.lengthCell(own.work), p.lengthCell(own.setups), p.lengthCell(all - busy), json.Number(percent)})
	}
	return l
}

// A ResourceLoad is a resource's load over time, as JSON holds it.
type ResourceLoad struct {
	Resource string     `json:"resource"`
	Load     []LoadStep `json:"load"`
}

// A LoadStep lasts until the next one.
type LoadStep struct {
	From     format.Point `json:"from"`
	Amount   int64        `json:"amount"`
	Capacity int64        `json:"capacity"`
}

func (p *Plan) resourceLoads() (records []ResourceLoad) {
	for r, loads := range p.loads() {
		record := ResourceLoad{Resource: p.Problem.Instance.ResourceName(r)}
		for _, load := range loads {
			record.Load = append(record.Load, LoadStep{format.Point(p.Problem.Units.Point(load.From)), load.Amount, load.Capacity})
		}
		records = append(records, record)
	}
	return records
}

func (p *Plan) loads() [][]model.Load {
	if p.Schedule == nil || len(p.Problem.Instance.Resources) == 0 {
		return nil
	}
	return p.shop().Loads(p.Schedule)
}

// resourceList has a row for each stretch in which a resource is in use.
func (p *Plan) resourceList() list {
	l := list{name: "Resources", header: []string{"Resource", "From", "To", "In use", "Capacity"}}
	for r, loads := range p.loads() {
		for i, load := range loads[:len(loads)-1] {
			if load.Amount > 0 {
				name := p.Problem.Instance.ResourceName(r)
				l.rows = append(l.rows, []any{name, p.pointCell(load.From), p.pointCell(loads[i+1].From), count(load.Amount), count(load.Capacity)})
			}
		}
	}
	return l
}
