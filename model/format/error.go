package format

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
)

// An Error says where and why a file could not be read.
type Error struct {
	File string
	// Sheet is empty outside workbooks.
	Sheet string
	// Row and Column count from 1, as the user's editor or spreadsheet does;
	// zero means that the fault lies in no single one.
	Row, Column int
	// Header is the column's title in the file, if it has one.
	Header string
	Cause  string
	// Err is what lies beneath, such as a [*model.InvalidError], or nil.
	Err error

	// elsewhere says that File and Sheet are not those of the job table.
	elsewhere bool
}

func (e *Error) Error() string {
	var place []string
	if e.File != "" {
		place = append(place, e.File)
	}
	if e.Sheet != "" {
		place = append(place, "sheet "+quote(e.Sheet))
	}
	if e.Row > 0 {
		place = append(place, fmt.Sprintf("row %d", e.Row))
	}
	switch {
	case e.Column > 0 && e.Header != "":
		place = append(place, fmt.Sprintf("column %d (%s)", e.Column, quote(e.Header)))
	case e.Column > 0:
		place = append(place, fmt.Sprintf("column %d", e.Column))
	case e.Header != "":
		place = append(place, "column "+quote(e.Header))
	}
	if len(place) == 0 {
		return e.Cause
	}
	return strings.Join(place, ", ") + ": " + e.Cause
}

func (e *Error) Unwrap() error { return e.Err }

// asError returns the [*Error] in err, or makes one of it.
func asError(err error) *Error {
	var located *Error
	var inGrid *grid.Error
	var ofPath *fs.PathError
	switch {
	case errors.As(err, &located):
		return located
	case errors.As(err, &inGrid):
		return &Error{Row: inGrid.Row, Column: inGrid.Column, Cause: inGrid.Cause}
	case errors.As(err, &ofPath):
		return &Error{Cause: ofPath.Err.Error(), Err: err}
	}
	return &Error{Cause: err.Error(), Err: err}
}

// errorAt blames one cell under the given header.
func errorAt(cell grid.Cell, header, format string, args ...any) *Error {
	return &Error{Row: int(cell.Row), Column: int(cell.Column), Header: header, Cause: fmt.Sprintf(format, args...)}
}

// place names a cell in a note.
func place(cell grid.Cell) string {
	if cell.At != cell.Column && (cell.At == cell.Row || cell.At < cell.Column) {
		return fmt.Sprintf("column %d", cell.Column)
	}
	return fmt.Sprintf("row %d", cell.Row)
}

// quote makes text from a file short and harmless enough for a message.
func quote(text string) string {
	const longest = 60
	if len(text) > longest {
		text = strings.ToValidUTF8(text[:longest], "") + "…"
	}
	return fmt.Sprintf("%q", text)
}

// some lists the first few items and counts the rest.
func some(items []string) string {
	const shown = 12
	if len(items) > shown {
		return fmt.Sprintf("%s and %d more", strings.Join(items[:shown], ", "), len(items)-shown)
	}
	return strings.Join(items, ", ")
}
