package chart

import (
	"image/color"
	"strings"
	"unicode/utf8"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/takt-solver/takt/cmd/internal/terminal"
)

// The colours of everything but data.
var (
	Ink   = rgb(0x1f2933)
	Muted = rgb(0x66727f)
	Faint = rgb(0xe4e7eb)
)

// palette is that of Okabe and Ito, which colour-blind readers can tell apart,
// less its yellow, which is lost on white.
var palette = [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x333333}

func rgb(v uint32) color.Color {
	return color.RGBA{R: uint8(v >> 16), G: uint8(v >> 8), B: uint8(v), A: 0xff}
}

// Colour returns the colour of series i.
func Colour(i int) color.Color { return rgb(palette[i%len(palette)]) }

// Fills is how many colours [Fill] has before it repeats them.
const Fills = 12

// Fill returns the colour of areas of kind i. The first are from the palette and
// the rest from Paul Tol's muted scheme. None is vermilion, which marks a fault.
func Fill(i int) color.Color {
	fills := [Fills]uint32{0x0072b2, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9, 0x332288, 0x999933, 0x882255, 0xddcc77, 0x117733, 0xaa4499, 0x44aa99}
	return rgb(fills[i%Fills])
}

// NamedFill returns the colour that an English word names. White is cream, to show on the page.
func NamedFill(word string) (color.Color, bool) {
	value, known := map[string]uint32{
		"white": 0xefe6cf, "yellow": 0xf0d442, "orange": 0xe69f00, "red": 0xb2182b, "pink": 0xcc79a7, "purple": 0x6a3d9a, "blue": 0x0072b2,
		"green": 0x009e73, "brown": 0x8c510a, "silver": 0xb8bec6, "grey": 0x8a939d, "gray": 0x8a939d, "black": 0x111111,
	}[strings.ToLower(word)]
	return rgb(value), known
}

// InkOn returns the colour in which text is legible on a fill.
func InkOn(fill color.Color) color.Color {
	const light = 135
	if grey, _ := color.GrayModel.Convert(fill).(color.Gray); grey.Y > light {
		return color.Black
	}
	return color.White
}

// LineStyle returns the line of series i. Dashes take over where colours run out.
func LineStyle(i int) draw.LineStyle {
	dashes := [...][]vg.Length{nil, {6, 3}, {1.5, 2.5}, {8, 2, 2, 2}}
	return draw.LineStyle{Color: Colour(i), Width: 1.6, Dashes: dashes[i/len(palette)%len(dashes)]}
}

// Text returns a style that sets text to the right of a point, centred in height.
func Text(size vg.Length, ink color.Color) text.Style {
	return text.Style{
		Color:   ink,
		Font:    font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		YAlign:  text.YCenter,
		Handler: plot.DefaultTextHandler,
	}
}

// Rect returns the rectangle with the given corners.
func Rect(left, bottom, right, top vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: vg.Point{X: left, Y: bottom}, Max: vg.Point{X: right, Y: top}}
}

// Box fills a rectangle.
func (c Canvas) Box(area vg.Rectangle, fill color.Color) {
	c.SetColor(fill)
	c.Fill(area.Path())
}

// Fit returns as much of the text as fits the width, marking any cut.
func Fit(style text.Style, label string, width vg.Length) string {
	cells := terminal.Width(label)
	for n := min(cells, int(3*width/style.Font.Size)); n > 0; n-- {
		if part := terminal.Truncate(label, n); Width(style, part) <= width {
			return part
		}
	}
	return ""
}

// Width returns the room that the text needs. It allows for the East Asian
// characters that the font lacks and a browser supplies.
func Width(style text.Style, label string) vg.Length {
	wide := max(0, terminal.Width(label)-utf8.RuneCountInString(label))
	return style.Width(label) + vg.Length(wide)*style.Font.Size/3
}
