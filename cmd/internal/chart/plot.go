package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// The size of a figure that holds one plot.
const (
	PlotWidth  vg.Length = 760
	PlotHeight vg.Length = 380
)

// A Plot has two axes and, to their right, a legend of its series.
type Plot struct {
	*plot.Plot
	legend plot.Legend
	names  []string
}

// NewPlot returns an empty plot with a grid.
func NewPlot(title, xLabel, yLabel string) *Plot {
	p := &Plot{Plot: plot.New(), legend: plot.NewLegend()}
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	p.Title.Padding = 10
	restyle := func(style *text.Style, size vg.Length) { style.Font, style.Color = Text(size, Ink).Font, Ink }
	restyle(&p.Title.TextStyle, 13)
	restyle(&p.legend.TextStyle, 10)
	for _, axis := range []*plot.Axis{&p.X, &p.Y} {
		restyle(&axis.Tick.Label, 9)
		axis.Color, axis.Tick.Color = Muted, Muted
	}
	p.legend.Top, p.legend.Left, p.legend.Padding = true, true, 3
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = Faint, Faint
	p.Add(grid)
	return p
}

// AddSteps adds a series whose value holds from each point until the next.
// Points that are not finite are left out.
func (p *Plot) AddSteps(name string, points plotter.XYs) {
	p.AddLine(name, points, LineStyle(len(p.names))).StepStyle = plotter.PostStep
}

// AddLine adds a series of straight lines in a style of the caller's choice.
func (p *Plot) AddLine(name string, points plotter.XYs, style draw.LineStyle) *plotter.Line {
	line := &plotter.Line{LineStyle: style}
	for _, point := range points {
		if plotter.CheckFloats(point.X, point.Y) == nil {
			line.XYs = append(line.XYs, point)
		}
	}
	if len(line.XYs) > 0 {
		p.Add(line)
	}
	p.Explain(name, line)
	return line
}

// Explain adds an entry to the legend.
func (p *Plot) Explain(name string, sample plot.Thumbnailer) {
	p.legend.Add(name, sample)
	p.names = append(p.names, name)
}

// Logarithmic scales an axis by powers of ten. Call it after adding the data,
// which must be positive along that axis.
func Logarithmic(axis *plot.Axis) {
	const slack = 1e-12 // Log10 is not exact at powers of ten
	if !(0 < axis.Min && axis.Min <= axis.Max) {
		axis.Min, axis.Max = 1, 10
	}
	axis.Min = math.Pow(10, math.Floor(math.Log10(axis.Min)+slack))
	axis.Max = max(math.Pow(10, math.Ceil(math.Log10(axis.Max)-slack)), 10*axis.Min)
	axis.Scale = plot.LogScale{}
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		factors := []float64{1}
		if high < 200*low {
			factors = []float64{1, 2, 5}
		}
		for power := int(math.Floor(math.Log10(low))); math.Pow10(power) <= (1+slack)*high; power++ {
			for _, factor := range factors {
				if value := factor * math.Pow10(power); (1-slack)*low <= value && value <= (1+slack)*high {
					ticks = append(ticks, plot.Tick{Value: min(max(value, low), high), Label: strconv.FormatFloat(value, 'f', max(0, -power), 64)})
				}
			}
		}
		return ticks
	})
}

// Percentages scales an axis from 0 to 100 so that it is nearly logarithmic
// above 0.1, which tells close gaps apart and still has a place for 0.
func Percentages(axis *plot.Axis) {
	axis.Min, axis.Max, axis.Scale = -0.005, 110, nearlyLogarithmic{}
	var ticks plot.ConstantTicks
	for _, value := range []float64{0, 0.1, 0.3, 1, 3, 10, 30, 100} {
		ticks = append(ticks, plot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', -1, 64)})
	}
	axis.Tick.Marker = ticks
}

type nearlyLogarithmic struct{}

func (nearlyLogarithmic) Normalize(low, high, x float64) float64 { //nolint:misspell // as the plotting library spells it
	stretch := func(v float64) float64 { return math.Asinh(v / 0.1) }
	return (stretch(x) - stretch(low)) / (stretch(high) - stretch(low))
}

// Figure returns the plot at its usual size.
func (p *Plot) Figure() Figure {
	const margin = 16
	var legendWidth vg.Length
	for _, name := range p.names {
		legendWidth = max(legendWidth, p.legend.TextStyle.Width(name)+p.legend.ThumbnailWidth+margin)
	}
	return Figure{Title: p.Title.Text, Width: PlotWidth, Height: PlotHeight, Draw: func(c Canvas) {
		inside := draw.Crop(c.Canvas, margin, -margin, margin, -margin)
		p.drawWithLabels(draw.Crop(inside, 0, -legendWidth, 0, 0))
		p.legend.Draw(draw.Crop(inside, inside.Size().X-legendWidth+margin, 0, 0, -2*margin))
	}}
}

// drawWithLabels sets the axes' labels itself. The library reserves room for a
// label at the mean of its axis, which on a logarithmic one is near the end.
func (p *Plot) drawWithLabels(c draw.Canvas) {
	const room = 20
	bare, area := *p.Plot, draw.Crop(c, room, 0, room, 0)
	bare.X.Label.Text, bare.Y.Label.Text = "", ""
	bare.Draw(area)
	style, middle := Text(10, Ink), area.Center()
	style.XAlign = text.XCenter
	c.FillText(style, vg.Point{X: middle.X + room, Y: c.Min.Y + room/4}, p.X.Label.Text)
	style.Rotation = math.Pi / 2
	c.FillText(style, vg.Point{X: c.Min.X + room/4, Y: middle.Y}, p.Y.Label.Text)
}
