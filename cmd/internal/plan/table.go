package plan

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
)

// A fact is one thing to say of a task: a column of the job table and a line of its tip.
type fact struct {
	name string
	// of returns nothing if there is nothing to say.
	of func(model.Task) string
	// ofRejected is nil unless a rejected job has the fact too.
	ofRejected func(j int) string
	// own marks a column of the user's, and text any whose cells are words.
	own, text bool
}

// facts returns what there is to say of the tasks of this problem, beside the job's name.
func (p *Plan) facts() (facts []fact) {
	inst, units := p.Problem.Instance, p.Problem.Units
	add := func(applies bool, name string, of func(model.Task) string) {
		if applies {
			facts = append(facts, fact{name: name, of: of})
		}
	}
	addText := func(applies bool, name string, of func(*model.Job) string) {
		if ofJob := func(j int) string { return terminal.Plain(of(&inst.Jobs[j])) }; applies {
			facts = append(facts, fact{name: terminal.Plain(name), of: func(t model.Task) string { return ofJob(t.Job) }, ofRejected: ofJob, text: true})
		}
	}
	ifPositive := func(ticks int64) string {
		if ticks <= 0 {
			return ""
		}
		return p.length(ticks)
	}
	due, setups := inst.Objective.UsesDue(), p.setups()
	add(inst.MachineCount() > 1, "Machine", func(t model.Task) string { return terminal.Plain(p.machineName(t.Machine)) })
	addText(p.hasFamilies(), "Family", func(job *model.Job) string { return job.Family })
	add(len(setups) > 0, "Set-up", func(t model.Task) string { return ifPositive(setups[t.Job].Time) })
	add(inst.HasReleases(), "Release", func(t model.Task) string { return p.point(inst.Jobs[t.Job].Release) })
	facts = append(facts, fact{name: "Start", of: func(t model.Task) string { return p.point(t.Start) }, ofRejected: func(int) string { return rejected }})
	add(true, "End", func(t model.Task) string { return p.point(t.End) })
	add(due, "Due", func(t model.Task) string {
		if !p.Problem.HasDue(t.Job) {
			return ""
		}
		return p.point(inst.Jobs[t.Job].Due)
	})
	add(inst.HasDeadlines(), "Deadline", func(t model.Task) string {
		if deadline := inst.Jobs[t.Job].Deadline; deadline.Set {
			return p.point(deadline.Value)
		}
		return ""
	})
	add(inst.Objective == model.EarlinessTardiness, "Early by", func(t model.Task) string { return ifPositive(-p.lateness(t)) })
	add(due, "Late by", func(t model.Task) string { return ifPositive(p.lateness(t)) })
	add(p.flowShop(), "Transport", func(t model.Task) string {
		if t.Machine > 0 {
			return ""
		}
		return p.length(inst.Jobs[t.Job].Transport)
	})
	if model.SumObjective(inst) == nil && inst.Objective != model.SetupTime {
		facts = append(facts, fact{
			name:       "Cost",
			of:         func(t model.Task) string { return short(units.PartCost(inst.Cost(t.Job, t.End))) },
			ofRejected: func(j int) string { return short(units.PartCost(inst.Jobs[j].RejectCost.Value)) },
		})
	}
	addText(p.anyJob(func(job model.Job) bool { return len(job.After) > 0 }), "After", p.predecessors)
	addText(p.anyJob(func(job model.Job) bool { return len(job.Needs) > 0 }), "Needs", p.needs)
	for _, name := range p.Problem.AttributeNames {
		addText(true, name, func(job *model.Job) string { return job.Attributes[name] })
		facts[len(facts)-1].own = true
	}
	return facts
}

func (p *Plan) predecessors(job *model.Job) string {
	var names []string
	for _, before := range job.After {
		names = append(names, p.Problem.Instance.JobName(before.Job))
	}
	return enumerate(names)
}

func (p *Plan) needs(job *model.Job) string {
	var names []string
	for _, need := range job.Needs {
		if name := p.Problem.Instance.ResourceName(need.Resource); need.Amount == 1 {
			names = append(names, name)
		} else if need.Amount > 1 {
			names = append(names, strconv.FormatInt(need.Amount, 10)+" "+name)
		}
	}
	return enumerate(names)
}

// table lists the tasks by machine and time, and then the rejected jobs.
func (p *Plan) table(facts []fact) terminal.Table {
	table := terminal.Table{Columns: []terminal.Column{{Name: "Job"}}}
	for _, f := range facts {
		table.Columns = append(table.Columns, terminal.Column{Name: f.name, Numeric: !f.text})
	}
	for _, task := range p.tasks() {
		row := terminal.Row{Cells: []string{p.jobName(task.Job)}, Marked: p.lateness(task) > 0}
		for _, f := range facts {
			row.Cells = append(row.Cells, f.of(task))
		}
		table.Rows = append(table.Rows, row)
	}
	for _, j := range p.Schedule.Rejected {
		cells := []string{p.jobName(j)}
		for _, f := range facts {
			text := ""
			if f.ofRejected != nil {
				text = f.ofRejected(j)
			}
			cells = append(cells, text)
		}
		table.Rows = append(table.Rows, terminal.Row{Cells: cells, Marked: true})
	}
	return table
}

// tip returns a task's details, a line each.
func (p *Plan) tip(facts []fact, task model.Task) string {
	lines := []string{p.jobName(task.Job)}
	for _, f := range facts {
		if text := f.of(task); text != "" {
			lines = append(lines, f.name+": "+text)
		}
	}
	return strings.Join(lines, "\n")
}

func (p *Plan) jobName(j int) string { return terminal.Plain(p.Problem.Instance.JobName(j)) }

// sharedPrefix returns the words that all names begin with, such as "Order ",
// which a narrow bar can do without.
func (p *Plan) sharedPrefix() string {
	prefix := p.jobName(0)
	for j := range p.Problem.Instance.Jobs {
		name := p.jobName(j)
		for len(prefix) >= len(name) && prefix != "" || !strings.HasPrefix(name, prefix) {
			prefix = prefix[:len(prefix)-1]
		}
	}
	return prefix[:strings.LastIndexAny(prefix, " -_/#.:")+1]
}

// barName returns what a bar says: the name if fit leaves it whole, else the
// name without the prefix, or as much of that as is of use.
func barName(name, prefix string, fit func(string) string) string {
	const useful = 4
	if fit(name) == name {
		return name
	}
	name = strings.TrimPrefix(name, prefix)
	if part := fit(name); part == name || terminal.Width(part) >= useful {
		return part
	}
	return ""
}

// lanes returns the tasks of each machine that has any, in order of time.
func (p *Plan) lanes() (lanes [][]model.Task) {
	return group(p.tasks(), func(task model.Task) int { return task.Machine })
}

// routes returns the tasks of each job that runs, the jobs in order of their starts.
func (p *Plan) routes() [][]model.Task {
	tasks := p.tasks()
	slices.SortStableFunc(tasks, func(a, b model.Task) int { return cmp.Compare(a.Job, b.Job) })
	routes := group(tasks, func(task model.Task) int { return task.Job })
	slices.SortStableFunc(routes, func(a, b []model.Task) int { return cmp.Compare(a[0].Start, b[0].Start) })
	return routes
}

// group splits tasks wherever the key changes.
func group(tasks []model.Task, key func(model.Task) int) (groups [][]model.Task) {
	for from, to := 0, 1; to <= len(tasks); to++ {
		if to == len(tasks) || key(tasks[to]) != key(tasks[from]) {
			groups, from = append(groups, tasks[from:to]), to
		}
	}
	return groups
}
