package chart

import (
	_ "embed" // for the page's template
	"html/template"
	"io"

	"github.com/takt-solver/takt/cmd/internal/terminal"
)

// A Page is an HTML document that needs no other file and no network. All its
// strings are text, never markup.
type Page struct {
	Title string
	// Lead is the conclusion, set large. Warnings stand out right below it, and Notes follow.
	Lead     string
	Warnings []string
	Notes    []string
	Sections []Section
}

// A Section holds a figure, a table or both.
type Section struct {
	Heading, Caption string
	Figure           *Figure
	// Table can be sorted by any column, and filtered if it is long.
	Table *terminal.Table
}

//go:embed page.html
var pageTemplate string

// Write writes the page.
func (p Page) Write(w io.Writer) error {
	page, err := template.New("page").Parse(pageTemplate)
	if err != nil {
		return err
	}
	return page.Execute(w, p)
}
