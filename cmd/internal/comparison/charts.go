package comparison

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/takt-solver/takt/cmd/internal/chart"
	"github.com/takt-solver/takt/cmd/internal/plan"
	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/relax"
)

// The axes are logarithmic, so what lies beyond these is drawn at their ends.
const (
	leastPercent = 0.001
	mostPercent  = 100
	leastSeconds = 1e-6
)

// Picture returns the charts, one below the other.
func (c *Comparison) Picture() chart.Figure {
	figures := []chart.Figure{c.qualityChart()}
	return chart.Stack(plan.Title("Lower bounds", c.best.Problem), append(figures, c.convergenceCharts()...)...)
}

// Page returns the tables and the charts.
func (c *Comparison) Page() chart.Page {
	page := chart.Page{Title: plan.Title("Lower bounds", c.best.Problem), Lead: c.reference(), Warnings: plan.Warnings(c.best.Problem.Warnings), Notes: []string{plan.Describe(c.best.Problem)}}
	page.Sections = []chart.Section{
		{Heading: "Bounds", Caption: "A bound that was stopped at its time limit is valid, but could rise further.", Table: new(c.computed())},
		{Heading: "Quality against time", Caption: "The best bounds are at the bottom left.", Figure: new(c.qualityChart())},
	}
	if figures := c.convergenceCharts(); len(figures) > 0 {
		page.Sections = append(page.Sections, chart.Section{Heading: "Convergence", Figure: new(chart.Stack("Convergence", figures...))})
	}
	if skipped := c.skipped(); len(skipped.Rows) > 0 {
		page.Sections = append(page.Sections, chart.Section{Heading: "Skipped", Table: &skipped})
	}
	return page
}

// valued returns the rows that have a value, strongest first.
func (c *Comparison) valued() []relax.Row {
	return slices.DeleteFunc(slices.Clone(c.Rows), func(row relax.Row) bool { return c.entry(row).Value == nil })
}

// percent returns the gap to plot: to the best schedule, or without one to the strongest bound.
func (c *Comparison) percent(value float64) float64 {
	target := c.best.Objective
	if c.best.Schedule == nil {
		target = c.valued()[0].Bound.Safe
	}
	return min(max(100*plan.Gap(c.best.Problem.Units, target, float64(target)-value), leastPercent), mostPercent)
}

func (c *Comparison) newPlot(title, xLabel string) *chart.Plot {
	target := "the strongest bound"
	if c.best.Schedule != nil {
		target = "the best schedule (" + c.best.Problem.Units.Cost(c.best.Objective) + ")"
	}
	return chart.NewPlot(title, xLabel, "gap to "+target)
}

// scale makes both axes logarithmic, with per cent up the side.
func scale(p *chart.Plot) {
	chart.Logarithmic(&p.X)
	chart.Logarithmic(&p.Y)
	powers := p.Y.Tick.Marker
	p.Y.Tick.Marker = plot.TickerFunc(func(low, high float64) []plot.Tick {
		ticks := powers.Ticks(low, high)
		for i := range ticks {
			if ticks[i].Label += "%"; ticks[i].Value < 1.5*leastPercent {
				ticks[i].Label = "≤" + ticks[i].Label
			}
		}
		return ticks
	})
}

func (c *Comparison) qualityChart() chart.Figure {
	p := c.newPlot(plan.Title("Quality against time", c.best.Problem), "seconds")
	glyphs := map[relax.Status]draw.GlyphStyle{
		relax.Converged: {Color: chart.Colour(0), Radius: 3.5, Shape: draw.CircleGlyph{}},
		relax.Stopped:   {Color: chart.Colour(1), Radius: 4, Shape: draw.PyramidGlyph{}},
	}
	var points []chart.Point
	for _, row := range c.valued() {
		points = append(points, chart.Point{
			X: max(row.Elapsed.Seconds(), leastSeconds), Y: c.percent(row.Bound.Value),
			Name: terminal.Plain(row.Info.Name), Glyph: glyphs[row.Bound.Status],
		})
	}
	p.AddPoints(points)
	if slices.ContainsFunc(c.Rows, func(row relax.Row) bool { return row.Bound.Status == relax.Stopped }) {
		for _, status := range []relax.Status{relax.Converged, relax.Stopped} {
			p.Explain(string(status), &plotter.Scatter{GlyphStyle: glyphs[status]})
		}
	}
	scale(p)
	room := math.Pow(p.Y.Max/p.Y.Min, 0.04) // for names about the dots at either end
	p.Y.Min, p.Y.Max = p.Y.Min/room, p.Y.Max*room*room
	return p.Figure()
}

// convergenceCharts show each iterative bound's way to its value, by time and by iteration.
func (c *Comparison) convergenceCharts() (figures []chart.Figure) {
	iterative := slices.DeleteFunc(c.valued(), func(row relax.Row) bool { return len(row.Trace) < 2 })
	if len(iterative) == 0 {
		return nil
	}
	for _, axis := range []struct {
		name string
		of   func(relax.TracePoint) float64
	}{
		{"seconds", func(p relax.TracePoint) float64 { return max(p.Elapsed.Seconds(), leastSeconds) }},
		{"iterations", func(p relax.TracePoint) float64 { return float64(max(p.Iteration, 1)) }},
	} {
		p := c.newPlot("Convergence by "+axis.name, axis.name)
		for _, row := range iterative {
			points := make(plotter.XYs, len(row.Trace))
			for i, point := range row.Trace {
				points[i] = plotter.XY{X: axis.of(point), Y: c.percent(point.Value)}
			}
			p.AddSteps(terminal.Plain(row.Info.Name), points)
		}
		chart.Logarithmic(&p.X)
		if lp, known := c.lpValue(); known {
			value := strconv.FormatFloat(c.best.Problem.Units.CostValue(lp), 'f', 2, 64)
			p.AddLine("LP value "+value, plotter.XYs{{X: p.X.Min, Y: c.percent(lp)}, {X: p.X.Max, Y: c.percent(lp)}},
				draw.LineStyle{Color: chart.Ink, Width: 0.9, Dashes: []vg.Length{3, 3}})
		}
		scale(p)
		p.Y.Min /= 1.3
		figures = append(figures, p.Figure())
	}
	return figures
}

// lpValue returns the value of the time-indexed LP, if a bound that solves it exactly has converged.
func (c *Comparison) lpValue() (value float64, known bool) {
	for _, row := range c.Rows {
		if row.Bound.Status == relax.Converged && slices.Contains([]string{"ti-lp", "ti-colgen", "path-colgen"}, row.Info.Name) {
			return row.Bound.Value, true
		}
	}
	return 0, false
}
