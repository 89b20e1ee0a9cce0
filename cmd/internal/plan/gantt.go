package plan

import (
	"image/color"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/takt-solver/takt/cmd/internal/chart"
	"github.com/takt-solver/takt/model"
)

// jobsPerPanel rows of the jobs' chart share a stretch of time.
const jobsPerPanel = 40

// ganttCharts are a plan's charts. One that does not apply is nil.
type ganttCharts struct{ byMachine, resources, byJob *chart.Figure }

// ganttCharts has the chart by job up to the given number of jobs. Where each
// chart is a single panel and no break is squeezed, their axes are the same.
func (p *Plan) ganttCharts(mostRows int) (charts ganttCharts) {
	routes, lanes, whole := p.routes(), p.lanes(), newWindow(p.span())
	resources, _ := p.resourceLabels(p.loads())
	l := layout{labelWidth: labelWidth(slices.Concat(p.laneLabels(lanes), resources))}
	if len(routes) <= mostRows {
		var names, notes []string
		for _, route := range routes {
			names, notes = append(names, p.jobName(route[0].Job)), append(notes, p.lateNote(route[0]))
		}
		wide := layout{labelWidth: max(l.labelWidth, labelWidth(names)) + 4, noteWidth: labelWidth(notes) + 6}
		if charts.byJob = new(p.jobChart(wide, routes, names, notes)); len(routes) <= jobsPerPanel && p.squeezed(whole, lanes, gapsPerBand).squeeze == nil {
			l, whole = wide, p.around(routes, p.setups())
		}
	}
	bands := p.bands(whole, lanes)
	if charts.byMachine = new(p.machineChart(l, bands)); len(resources) > 0 {
		charts.resources = new(p.resourceChart(l, bands))
	}
	return charts
}

var (
	releaseSymbol  = polygon(chart.Muted, vg.Point{X: -5, Y: -3.5}, vg.Point{X: -5, Y: 3.5}, vg.Point{})
	dueSymbol      = polygon(chart.Ink, vg.Point{X: -3}, vg.Point{Y: 4}, vg.Point{X: 3}, vg.Point{Y: -4})
	deadlineSymbol = block(chart.Ink, 0.9, 6.5)

	waitLine      = draw.LineStyle{Color: chart.Muted, Width: 0.5, Dashes: []vg.Length{1, 2}}
	lateLine      = draw.LineStyle{Color: lateColour, Width: 1.6}
	transportLine = draw.LineStyle{Color: chart.Ink, Width: 1.2}
)

// jobChart has a row for each job. Each panel of it spans the time of its own
// jobs, so that bars keep their size however long the plan is.
func (p *Plan) jobChart(l layout, routes [][]model.Task, names, notes []string) chart.Figure {
	l.rowHeight = 15
	facts, colours, setups := p.facts(), p.colours(), p.setups()
	parts := []chart.Figure{legend(p.jobKeys(colours))}
	panels := (len(routes) + jobsPerPanel - 1) / jobsPerPanel
	releases := p.Problem.Instance.HasReleases()
	for i := range panels {
		from, to := i*len(routes)/panels, (i+1)*len(routes)/panels
		parts = append(parts, p.panel(l, p.around(routes[from:to], setups), names[from:to], func(on panel, row int, y vg.Length) {
			route := routes[from+row]
			p.drawRoute(on, route, y, colours.of(route[0]), releases)
			if setup := setups[route[0].Job]; setup.Time > 0 {
				on.strip(setup.Start, setup.End, y, 0.14*on.rowHeight, setupColour)
			}
			on.FillText(chart.Text(textSize, lateColour), vg.Point{X: on.right + 6, Y: y}, notes[from+row])
			left := margin
			for k, task := range route {
				right := figureWidth - margin
				if k+1 < len(route) {
					right = on.x(float64(route[k+1].Start))
				}
				on.Tip(chart.Rect(left, y-on.rowHeight/2, right, y+on.rowHeight/2), p.tip(facts, task))
				left = right
			}
		}))
	}
	return chart.Stack("Gantt chart by job", parts...)
}

func (p *Plan) lateNote(task model.Task) string {
	if late := p.lateness(task); late > 0 {
		return "late by " + p.length(late)
	}
	return ""
}

func (p *Plan) jobKeys(colours colouring) []key {
	if p.flowShop() {
		return []key{{block(chart.Muted, 7, 4), "on A, then on B, in a colour for each job"}, {block(chart.Ink, 7, 0.6), "transport"}}
	}
	inst := p.Problem.Instance
	keys := slices.Clone(colours.keys)
	if len(keys) == 0 {
		keys = []key{{block(onTimeColour, 7, 4), "runs"}}
	}
	if inst.Objective.UsesDue() {
		keys = append(keys, key{block(lateColour, 7, 0.8), "overdue"}, key{dueSymbol, "due"})
	}
	if inst.Features().Has(model.Setups) {
		keys = append(keys, key{block(setupColour, 7, 2), "set-up"})
	}
	if inst.HasReleases() {
		keys = append(keys, key{releaseSymbol, "release"})
	}
	if inst.HasDeadlines() {
		keys = append(keys, key{deadlineSymbol, "deadline"})
	}
	return keys
}

// around returns the time in which the jobs run, widened by up to half on each
// side to take in their releases, due dates and deadlines.
func (p *Plan) around(routes [][]model.Task, setups map[int]model.Changeover) window {
	inst := p.Problem.Instance
	var runs, dates []int64
	for _, task := range slices.Concat(routes...) {
		job := &inst.Jobs[task.Job]
		runs = append(runs, task.Start, task.End)
		if setup, needed := setups[task.Job]; needed {
			runs = append(runs, setup.Start)
		}
		dates = append(dates, job.Deadline.Or(task.End), task.End-p.lateness(task))
		if job.Release > 0 {
			dates = append(dates, job.Release)
		}
	}
	first, last := slices.Min(runs), slices.Max(runs)
	reach := (last - first + 1) / 2
	dates = slices.DeleteFunc(dates, func(t int64) bool { return t < max(0, first-reach) || t > last+reach })
	dates = append(dates, first, last)
	return newWindow(slices.Min(dates), slices.Max(dates))
}

func (p *Plan) drawRoute(on panel, route []model.Task, y vg.Length, fill color.Color, releases bool) {
	inst := p.Problem.Instance
	first, job := route[0], &inst.Jobs[route[0].Job]
	if releases {
		on.line(job.Release, first.Start, y, waitLine)
		on.symbol(job.Release, y, releaseSymbol)
	}
	if len(route) > 1 {
		on.line(first.End, route[1].Start, y, waitLine)
		on.line(first.End, first.End+job.Transport, y, transportLine)
	}
	for _, task := range route {
		area := on.bar(task.Start, task.End, y, fill)
		for _, pause := range p.breaks(task.Machine, window{from: float64(task.Start), to: float64(task.End)}) {
			on.Box(chart.Rect(on.x(float64(pause.Start)), area.Min.Y, on.x(float64(pause.End)), area.Max.Y), breakColour)
		}
	}
	if p.Problem.HasDue(first.Job) {
		on.line(first.End, job.Due, y, waitLine)
		on.line(job.Due, first.Start, y, lateLine)
		on.symbol(job.Due, y, dueSymbol)
	}
	if job.Deadline.Set {
		on.symbol(job.Deadline.Value, y, deadlineSymbol)
	}
}
