package plan

import (
	"cmp"
	"image/color"
	"slices"
	"strings"

	"gonum.org/v1/plot/plotter"

	"github.com/takt-solver/takt/cmd/internal/chart"
	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// The most jobs that get a row each. A picture is seen whole; a page can be scrolled.
const (
	pictureRows = 80
	pageRows    = 2000
)

// Title returns a heading for a result about the problem, such as "Plan for orders".
func Title(result string, p *format.Problem) string {
	return terminal.Plain(result + " for " + cmp.Or(p.Instance.Name, terminal.Count(len(p.Instance.Jobs), "job")))
}

// Picture returns the plan's Gantt charts under its verdict. The plan must have a schedule.
func (p *Plan) Picture() chart.Figure {
	title := Title("Plan", p.Problem)
	verdict, _ := p.verdict()
	parts := []chart.Figure{paragraph(title, 16, chart.Ink)}
	say := func(ink color.Color, texts ...string) {
		for _, text := range texts {
			parts = append(parts, paragraph(text, 10, ink))
		}
	}
	say(chart.Ink, Describe(p.Problem)+" "+p.unitNote(), verdict)
	say(lateColour, Warnings(p.Problem.Warnings)...)
	if len(p.Schedule.Rejected) > 0 {
		say(chart.Ink, terminal.Plain(p.rejections()))
	}
	if len(p.Schedule.Tasks) > 0 {
		charts := p.ganttCharts(pictureRows)
		for _, figure := range []*chart.Figure{charts.byMachine, charts.resources, charts.byJob} {
			if figure != nil {
				parts = append(parts, *figure)
			}
		}
	}
	return chart.Stack(title, append(parts, chart.Figure{Height: margin, Draw: func(chart.Canvas) {}})...)
}

// Page returns all there is to say of the plan, which must have a schedule.
func (p *Plan) Page() chart.Page {
	page := chart.Page{Title: Title("Plan", p.Problem), Notes: slices.Concat([]string{Describe(p.Problem)}, p.findings())}
	page.Lead, _ = p.verdict()
	page.Warnings = Warnings(p.Problem.Warnings)
	add := func(section chart.Section) { page.Sections = append(page.Sections, section) }
	if len(p.Schedule.Tasks) > 0 {
		charts := p.ganttCharts(pageRows)
		add(chart.Section{Heading: "By machine", Caption: "Point at a job for its details. " + p.unitNote(), Figure: charts.byMachine})
		if charts.resources != nil {
			add(chart.Section{Heading: "Resources", Figure: charts.resources})
		}
		if charts.byJob != nil {
			add(chart.Section{Heading: "By job", Caption: "In order of their starts. A line that leaves the chart leads to a date outside it.", Figure: charts.byJob})
		}
	}
	add(chart.Section{Heading: "Jobs", Caption: "Click a heading to sort.", Table: new(p.table(p.facts()))})
	if changes := p.changeList(); len(changes.rows) > 0 {
		add(chart.Section{Heading: "Changes", Caption: "Since the earlier plan.", Table: changes.table()})
	}
	add(chart.Section{Heading: "Load", Caption: "Each machine's working time, from the plan's first start to its last end.", Table: p.machineLoads().table()})
	if p.Method != "" {
		add(chart.Section{Heading: "Progress", Caption: strings.Join(p.effort(), " "), Figure: new(p.progressChart())})
	}
	if reading := p.Problem.Notes; len(reading) > 0 {
		add(chart.Section{Heading: "How the file was read", Caption: terminal.Plain(strings.Join(reading, " "))})
	}
	return page
}

// progressChart shows the best schedule and the bound closing in on each other.
func (p *Plan) progressChart() chart.Figure {
	units := p.Problem.Units
	unit, perSecond := "seconds", 1.0
	if p.Elapsed.Seconds() < 1 {
		unit, perSecond = "milliseconds", 1000
	}
	var best, bound plotter.XYs
	for _, state := range append(slices.Clone(p.history), p.Progress) {
		at := state.Elapsed.Seconds() * perSecond
		if state.Objective < model.Infinity {
			best = append(best, plotter.XY{X: at, Y: units.CostValue(float64(state.Objective))})
		}
		bound = append(bound, plotter.XY{X: at, Y: units.CostValue(float64(state.LowerBound))})
	}
	plot := chart.NewPlot("No plan can cost less than the bound", unit, Measure(p.Problem))
	plot.AddSteps("best plan: "+short(units.Cost(p.Objective)), best)
	plot.AddSteps("lower bound: "+short(units.Cost(p.LowerBound)), bound)
	plot.X.Min = 0
	figure := plot.Figure()
	figure.Width, figure.Height = figureWidth, 280
	return figure
}
