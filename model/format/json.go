package format

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/layout"
	"github.com/takt-solver/takt/model/format/internal/pattern"
)

// jsonStart looks past a comment or a code fence, so that these are refused as faults in JSON.
var jsonStart = pattern.New(`^\s*(?:(?://|\x60).*\s*)*(?:\{\s*["}]|\[\s*[{\]])`)

func isJSON(text string) bool { return jsonStart.MatchString(text) }

// A jsonReader walks a document token by token. Decoding into structs would lose
// the line of each value, and let a repeated key overwrite the first unseen.
type jsonReader struct {
	*json.Decoder
	text   string
	offset int // up to which lines are counted
	line   int32
	cells  int
}

func newJSONReader(ctx context.Context, text string) *jsonReader {
	r := &jsonReader{Decoder: json.NewDecoder(grid.Interruptible(ctx, strings.NewReader(text))), text: text, line: 1}
	r.UseNumber()
	return r
}

func (r *jsonReader) row() int32 {
	offset := int(r.InputOffset())
	r.line += int32(strings.Count(r.text[r.offset:offset], "\n"))
	r.offset = offset
	return r.line
}

func (r *jsonReader) fault(format string, args ...any) error {
	return &Error{Row: int(r.row()), Cause: fmt.Sprintf(format, args...)}
}

func (r *jsonReader) syntax(err error) error {
	var syntax *json.SyntaxError
	switch {
	case errors.As(err, &syntax):
		return r.fault("is not valid JSON: %v", err)
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return r.fault("the JSON breaks off here")
	}
	return err
}

func (r *jsonReader) expect(delimiter json.Delim, what string) error {
	token, err := r.Token()
	if err == nil && token != delimiter {
		return r.fault("expected %s", what)
	}
	return r.syntax(err)
}

// list calls item for each element of the array that comes next.
func (r *jsonReader) list(item func() error) error {
	if err := r.expect('[', "a list in square brackets"); err != nil {
		return err
	}
	for r.More() {
		if err := item(); err != nil {
			return err
		}
	}
	return r.expect(']', "the end of the list")
}

// object calls member for each key of the object that comes next.
func (r *jsonReader) object(member func(key string) error) error {
	if err := r.expect('{', "an object in braces"); err != nil {
		return err
	}
	seen := map[string]bool{}
	for r.More() {
		token, err := r.Token()
		if err != nil {
			return r.syntax(err)
		}
		key, _ := token.(string) // the decoder allows nothing else here
		if seen[key] {
			return r.fault("the key %s appears twice", quote(key))
		}
		if seen[key] = true; len(seen) > model.MaxMachines {
			return r.fault("an object has more than the limit of %d keys", model.MaxMachines)
		}
		if err := member(key); err != nil {
			return err
		}
	}
	return r.expect('}', "the end of the object")
}

// value reads whatever comes next as a cell; null is an empty one.
func (r *jsonReader) value() (grid.Cell, error) {
	var raw json.RawMessage
	if err := r.Decode(&raw); err != nil {
		return grid.Cell{}, r.syntax(err)
	}
	if r.cells++; r.cells > grid.MaxCells {
		return grid.Cell{}, fmt.Errorf("has more than the limit of %d values", grid.MaxCells)
	}
	cell := grid.Cell{Row: r.row()}
	switch raw[0] {
	case '"':
		return cell, json.Unmarshal(raw, &cell.Text)
	case 'n':
	default:
		cell.Text, cell.Typed = string(raw), true
	}
	return cell, nil
}

// texts reads a list of values.
func (r *jsonReader) texts() (cells []grid.Cell, err error) {
	err = r.list(func() error {
		cell, err := r.value()
		cells = append(cells, cell)
		return err
	})
	return cells, err
}

// version refuses a format newer than the given one.
func (r *jsonReader) version(newest int64) error {
	cell, err := r.value()
	if version := looseValue(cell.Text); err == nil && (!version.Whole() || version.Num < 1 || version.Num > newest) {
		return r.fault("has version %s, but this takt reads versions up to %d", quote(cell.Text), newest)
	}
	return err
}

// document reads an object with member, or a bare list as if it stood under the given key.
func (r *jsonReader) document(listKey string, member func(key string) error) error {
	var err error
	if strings.TrimSpace(r.text)[0] == '[' {
		err = member(listKey)
	} else {
		err = r.object(member)
	}
	if err != nil {
		return err
	}
	return r.end()
}

func (r *jsonReader) end() error {
	if strings.TrimSpace(r.text[r.InputOffset():]) != "" {
		return r.fault("more follows the end of the JSON")
	}
	return nil
}

// peek returns the first byte of the value that comes next, or 0.
func (r *jsonReader) peek() byte {
	if rest := strings.TrimLeft(r.text[r.InputOffset():], ":, \t\n"); rest != "" {
		return rest[0]
	}
	return 0
}

// records fills a source's table from a list of objects, whose keys are its headers.
func (r *jsonReader) records(s *source) error {
	positions := map[string]int32{}
	var headings []heading
	var lines []grid.Line
	err := r.list(func() error {
		var line grid.Line
		err := r.object(func(key string) error {
			cell, err := r.value()
			if positions[key] == 0 {
				positions[key] = int32(len(positions) + 1)
				headings = append(headings, s.vocabulary.Read(grid.Cell{Text: key, Row: cell.Row, At: positions[key]}))
			}
			cell.At = positions[key]
			line.Cells = append(line.Cells, cell)
			return err
		})
		line.Number = r.row()
		if lines = append(lines, line); len(lines) > grid.MaxLines || len(positions) > layout.Width {
			return r.fault("has more than the limit of %d entries or %d different keys", grid.MaxLines, layout.Width)
		}
		return err
	})
	if err != nil {
		return err
	}
	s.assign(headings)
	s.size = len(lines)
	for _, c := range s.columns {
		if c == nil {
			continue
		}
		c.cells = make([]grid.Cell, len(lines))
		for i, line := range lines {
			c.cells[i].Row = line.Number
			for _, cell := range line.Cells {
				if cell.At == c.At {
					c.cells[i], c.cells[i].At = cell, 0
				}
			}
		}
	}
	return nil
}
