// Package chart draws figures as SVG, PNG and PDF and puts them on self-contained pages.
package chart

import (
	"bytes"
	"fmt"
	"html"
	"html/template"
	"image/color"
	"io"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// A Figure is a drawing that every picture format shows alike.
type Figure struct {
	// Title says what the figure shows to those who cannot see it.
	Title         string
	Width, Height vg.Length
	Draw          func(Canvas)
}

// A Canvas is where a [Figure] is drawn. Its origin is at the bottom left.
type Canvas struct {
	draw.Canvas
	tips *[]tip
}

type tip struct {
	area vg.Rectangle
	text string
}

// Tip shows the text while the pointer is over the area, in formats that can.
func (c Canvas) Tip(area vg.Rectangle, text string) {
	if c.tips != nil {
		*c.tips = append(*c.tips, tip{area, text})
	}
}

// Stack sets figures one below the other.
func Stack(title string, figures ...Figure) Figure {
	whole := Figure{Title: title}
	for _, figure := range figures {
		whole.Width = max(whole.Width, figure.Width)
		whole.Height += figure.Height
	}
	whole.Draw = func(c Canvas) {
		for _, figure := range figures {
			c.Min.Y = c.Max.Y - figure.Height
			figure.Draw(c)
			c.Max.Y = c.Min.Y
		}
	}
	return whole
}

func (f Figure) paint(on vg.CanvasSizer, tips *[]tip) {
	c := Canvas{Canvas: draw.New(on), tips: tips}
	c.Box(c.Rectangle, color.White)
	f.Draw(c)
}

// WritePNG writes the figure at two pixels a point, or fewer if it is very large.
func (f Figure) WritePNG(w io.Writer) error {
	const mostPixels = 16_000
	dpi := min(144, max(1, int(mostPixels/max(f.Width, f.Height).Dots(1))))
	canvas := vgimg.NewWith(vgimg.UseWH(f.Width, f.Height), vgimg.UseDPI(dpi))
	f.paint(canvas, nil)
	_, err := vgimg.PngCanvas{Canvas: canvas}.WriteTo(w)
	return err
}

// WriteSVG writes the figure with its tips.
func (f Figure) WriteSVG(w io.Writer) error {
	element, err := f.Inline()
	if err == nil {
		_, err = io.WriteString(w, string(element))
	}
	return err
}

// Inline returns the figure as an svg element. All its text is escaped.
func (f Figure) Inline() (template.HTML, error) {
	var tips []tip
	var drawn, out bytes.Buffer
	canvas := vgsvg.New(f.Width, f.Height)
	f.paint(canvas, &tips)
	if _, err := canvas.WriteTo(&drawn); err != nil {
		return "", err
	}
	// The library's own root element has no place for a label or for tips.
	svg := drawn.Bytes()
	body := svg[bytes.Index(svg, []byte("<g ")):bytes.LastIndex(svg, []byte("</svg>"))]
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" width="%[1]gpt" height="%[2]gpt" viewBox="0 0 %[1]g %[2]g" role="img" aria-label="%s">`,
		f.Width, f.Height, html.EscapeString(f.Title))
	out.WriteString(`<style>svg text{font-family:"Liberation Sans",Arial,Helvetica,sans-serif!important}` +
		".tip{fill:transparent}.tip:hover{fill:#0002;stroke:#000}</style>\n")
	out.Write(body)
	for _, t := range tips {
		size := t.area.Size()
		fmt.Fprintf(&out, `<rect class="tip" x="%.2f" y="%.2f" width="%.2f" height="%.2f"><title>%s</title></rect>`+"\n",
			t.area.Min.X, f.Height-t.area.Max.Y, size.X, size.Y, html.EscapeString(t.text))
	}
	out.WriteString("</svg>\n")
	return template.HTML(out.String()), nil
}
