package plan

import (
	"image/color"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/takt-solver/takt/cmd/internal/chart"
)

// The measures of a Gantt chart, in points.
const (
	figureWidth vg.Length = 840
	margin      vg.Length = 14
	axisHeight  vg.Length = 24
	textSize    vg.Length = 9
	// thinnest keeps very short jobs in sight.
	thinnest vg.Length = 0.8
)

var (
	onTimeColour = chart.Colour(0)
	lateColour   = chart.Colour(1)
)

// A panel is rows that share an axis of time, with their labels to the left.
type panel struct {
	chart.Canvas
	window
	left, right vg.Length // of the axis
	rowHeight   vg.Length
}

// A layout says how to draw panels, so that several line up.
type layout struct {
	labelWidth, noteWidth, rowHeight vg.Length
}

// panel returns a figure with an axis, a grid and a row for each label, which drawRow fills.
func (p *Plan) panel(l layout, w window, labels []string, drawRow func(on panel, row int, y vg.Length)) chart.Figure {
	height := axisHeight + vg.Length(len(labels))*l.rowHeight + margin/2
	return chart.Figure{Width: figureWidth, Height: height, Draw: func(c chart.Canvas) {
		on := panel{Canvas: c, window: w, left: margin + l.labelWidth + 6, right: figureWidth - margin - l.noteWidth, rowHeight: l.rowHeight}
		top := c.Max.Y - axisHeight
		style := chart.Text(textSize, chart.Muted)
		for _, m := range w.marks(p.Problem.Units, int((on.right-on.left)/(0.6*textSize))) {
			x, half := on.x(m.at), style.Width(m.label)/2
			c.StrokeLine2(draw.LineStyle{Color: chart.Faint, Width: 0.8}, x, top+3, x, c.Min.Y+margin/2)
			c.FillText(style, vg.Point{X: max(2, min(x-half, figureWidth-2*half-2)), Y: top + textSize}, m.label)
		}
		style.Color = chart.Ink
		for row, label := range labels {
			y := top - (vg.Length(row)+0.5)*l.rowHeight
			c.FillText(style, vg.Point{X: margin, Y: y}, chart.Fit(style, label, l.labelWidth))
			drawRow(on, row, y)
		}
	}}
}

// labelWidth returns the room for the longest of the labels, within reason.
func labelWidth(labels []string) (width vg.Length) {
	for _, label := range labels {
		width = max(width, chart.Width(chart.Text(textSize, chart.Ink), label))
	}
	return min(width, figureWidth/5)
}

func (on panel) x(t float64) vg.Length { return on.left + vg.Length(on.share(t))*(on.right-on.left) }

// bar draws a stretch of time as a box, with a hair's breadth to the next, and returns its area.
func (on panel) bar(from, to int64, y vg.Length, fill color.Color) vg.Rectangle {
	return on.strip(from, to, y, 0.36*on.rowHeight, fill)
}

// strip is a bar that reaches the given height above and below y.
func (on panel) strip(from, to int64, y, half vg.Length, fill color.Color) vg.Rectangle {
	left, right := on.x(float64(from)), on.x(float64(to))
	area := chart.Rect(left, y-half, max(left+thinnest, right-min(0.8, (right-left)/8)), y+half)
	on.Box(area, fill)
	return area
}

// name writes on a bar as much of a name as is of use.
func (on panel) name(area vg.Rectangle, name, prefix string, fill color.Color) {
	style := chart.Text(textSize-1, chart.InkOn(fill))
	style.XAlign = text.XCenter
	name = barName(name, prefix, func(name string) string { return chart.Fit(style, name, area.Size().X-2) })
	on.FillText(style, area.Min.Add(area.Max).Scale(0.5), name)
}

// line draws what the window holds of a stretch of time as a line.
func (on panel) line(from, to int64, y vg.Length, style draw.LineStyle) {
	if left, right := on.x(float64(from)), on.x(float64(to)); left < right {
		on.StrokeLine2(style, left, y, right, y)
	}
}

// A symbol draws itself about a point, in a chart or its legend.
type symbol func(c chart.Canvas, at vg.Point)

func (on panel) symbol(t int64, y vg.Length, draw symbol) {
	if on.holds(t) {
		draw(on.Canvas, vg.Point{X: on.x(float64(t)), Y: y})
	}
}

func polygon(fill color.Color, corners ...vg.Point) symbol {
	return func(c chart.Canvas, at vg.Point) {
		moved := make([]vg.Point, len(corners))
		for i, corner := range corners {
			moved[i] = at.Add(corner)
		}
		c.FillPolygon(fill, moved)
	}
}

func block(fill color.Color, x, y vg.Length) symbol {
	return polygon(fill, vg.Point{X: -x, Y: -y}, vg.Point{X: x, Y: -y}, vg.Point{X: x, Y: y}, vg.Point{X: -x, Y: y})
}

// A key explains a symbol.
type key struct {
	symbol  symbol
	meaning string
}

// legend returns the keys, on as many lines as they need.
func legend(keys []key) chart.Figure {
	const lineHeight, symbolWidth, space = 16, 18, 18
	style := chart.Text(textSize, chart.Ink)
	places, labels := make([]vg.Point, len(keys)), make([]string, len(keys))
	at, height := vg.Point{X: margin, Y: -margin}, vg.Length(0)
	for i, k := range keys {
		labels[i] = chart.Fit(style, k.meaning, figureWidth/3)
		width := symbolWidth + chart.Width(style, labels[i])
		if at.X+width > figureWidth-margin {
			at = vg.Point{X: margin, Y: at.Y - lineHeight}
		}
		places[i], height = at, 10-at.Y
		at.X += width + space
	}
	return chart.Figure{Width: figureWidth, Height: height, Draw: func(c chart.Canvas) {
		for i, k := range keys {
			at := places[i].Add(vg.Point{Y: c.Max.Y})
			k.symbol(c, at.Add(vg.Point{X: 7}))
			c.FillText(style, at.Add(vg.Point{X: symbolWidth}), labels[i])
		}
	}}
}

// paragraph returns text on as many lines as it needs.
func paragraph(words string, size vg.Length, ink color.Color) chart.Figure {
	const room = figureWidth - 2*margin
	style, lines := chart.Text(size, ink), []string{""}
	for word := range strings.FieldsSeq(words) {
		last := &lines[len(lines)-1]
		if longer := strings.TrimSpace(*last + " " + word); *last == "" || chart.Width(style, longer) <= room {
			*last = longer
		} else {
			lines = append(lines, word)
		}
	}
	leading := 1.3 * size
	return chart.Figure{Width: figureWidth, Height: size/2 + leading*vg.Length(len(lines)), Draw: func(c chart.Canvas) {
		for i, line := range lines {
			c.FillText(style, vg.Point{X: margin, Y: c.Max.Y - leading*vg.Length(i+1)}, chart.Fit(style, line, room))
		}
	}}
}
