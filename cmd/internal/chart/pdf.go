package chart

import (
	"io"

	"golang.org/x/text/encoding/charmap"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// WritePDF writes the figure as one page of its own size, with the font embedded.
// That font has the letters of Western Europe, and any other becomes a question mark.
func (f Figure) WritePDF(w io.Writer) error {
	canvas := westernCanvas{vgpdf.New(f.Width, f.Height)}
	f.paint(canvas, nil)
	_, err := canvas.WriteTo(w)
	return err
}

// A westernCanvas converts text to the code page in which the library embeds its
// fonts. The library itself would print each byte of UTF-8 as a letter.
type westernCanvas struct{ *vgpdf.Canvas }

func (c westernCanvas) FillString(face font.Face, at vg.Point, text string) {
	var encoded []byte
	for _, letter := range text {
		code, known := charmap.Windows1252.EncodeRune(letter)
		if !known {
			code = '?'
		}
		encoded = append(encoded, code)
	}
	c.Canvas.FillString(face, at, string(encoded))
}
