package format

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/notation"
)

// loadPlain reads rows with no header in the order of --layout. A line with the
// number of jobs, and perhaps of machines, may come before them; several such
// blocks, perhaps after their count, are several instances.
func (d *draft) loadPlain(ctx context.Context, sheet *grid.Sheet, text string) error {
	width, err := d.readLayout()
	if err != nil {
		return err
	}
	if sheet == nil {
		sheet, err = grid.Split(ctx, withoutComments(text), func(lines []grid.Line) int { return ratePlain(lines, width) })
		if err != nil {
			return err
		}
	}
	d.separator = sheet.Separator
	blocks, err := plainBlocks(sheet.Lines, width)
	if err != nil {
		return err
	}
	k, err := d.pick(len(blocks))
	if err != nil {
		return err
	}
	if len(blocks[k].rows) > model.MaxJobs {
		return errTooManyJobs
	}
	for _, line := range blocks[k].rows {
		if found := max(lastAt(line), min(line.Width, width)); found > width || found < width && d.separator != 0 ||
			d.separator == ' ' && len(line.Cells) != int(width) {
			return &Error{Row: int(line.Number), Cause: fmt.Sprintf("has %d values, but --layout names %d", len(line.Cells), width)}
		}
		d.addEntry(line)
	}
	if blocks[k].counted {
		d.note("Took the number before the rows for the count of jobs.")
	}
	if d.machines = blocks[k].machines; d.machines > 0 && d.options.Machines == 0 {
		d.warn("Took the %d after the count of jobs for the number of machines; --machines says otherwise.", d.machines)
	}
	return nil
}

// ratePlain counts the numbers that a separator sets free, twice in lines of the right width.
func ratePlain(lines []grid.Line, width int32) (rating int) {
	for _, line := range lines {
		for _, cell := range line.Cells {
			if !strings.Contains(cell.Text, " ") && notation.IsValue(cell.Text) {
				if rating++; lastAt(line) == width {
					rating++
				}
			}
		}
	}
	return rating
}

func lastAt(line grid.Line) int32 { return line.Cells[len(line.Cells)-1].At }

func (d *draft) readLayout() (width int32, err error) {
	names := strings.FieldsFunc(d.options.Layout, func(r rune) bool { return r == ',' || r == ' ' })
	for i, name := range names {
		if name == "-" || name == "_" {
			continue
		}
		f, known := jobField(name)
		if !known {
			return 0, unknownField("--layout", name)
		}
		if d.columns[f] != nil {
			return 0, fmt.Errorf("--layout names %s twice", f)
		}
		d.addColumn(f, i+1)
	}
	if len(d.present(d.vocabulary.Anchors)) == 0 {
		return 0, errors.New("--layout names no processing time")
	}
	return int32(len(names)), nil
}

// A plainBlock is one instance of a plain file.
type plainBlock struct {
	rows     []grid.Line
	counted  bool
	machines int
}

// counts returns the whole numbers of a line that has one or two and nothing else.
func counts(line grid.Line) []int {
	var numbers []int
	for _, cell := range line.Cells {
		for word := range strings.FieldsSeq(cell.Text) {
			n, err := strconv.Atoi(word)
			if err != nil || n < 0 || len(numbers) == 2 {
				return nil
			}
			numbers = append(numbers, n)
		}
	}
	return numbers
}

func plainBlocks(lines []grid.Line, width int32) ([]plainBlock, error) {
	if len(lines) == 0 {
		return nil, errors.New("has nothing but comments")
	}
	first := counts(lines[0])
	if len(first) == 0 || len(first) >= int(width) { // it may be a job
		switch {
		case len(first) == 0 || first[0] != len(lines)-1:
			return []plainBlock{{rows: lines}}, nil
		case len(first) == 2 && width == 2:
			return nil, &Error{Row: int(lines[0].Number), Cause: "may be a job, or the counts of jobs and machines: " +
				"leave only the count of jobs on the first line, or put one before it"}
		}
	}
	instances := -1
	if len(first) == 1 && first[0] > 0 && len(lines) > 1 && counts(lines[1]) != nil && len(counts(lines[1])) < int(width) {
		instances, lines = first[0], lines[1:]
	}
	var blocks []plainBlock
	for len(lines) > 0 {
		head, row := counts(lines[0]), int(lines[0].Number)
		switch {
		case len(head) == 0 || len(blocks) > 0 && len(head) >= int(width):
			return nil, &Error{Row: row, Cause: "is one row more than the count before it announces"}
		case head[0] > len(lines)-1:
			return nil, &Error{Row: row, Cause: fmt.Sprintf("announces %d jobs, but %d rows follow", head[0], len(lines)-1)}
		}
		block := plainBlock{rows: lines[1 : 1+head[0]], counted: true}
		if len(head) == 2 {
			block.machines = head[1]
		}
		blocks, lines = append(blocks, block), lines[1+head[0]:]
	}
	if instances >= 0 && instances != len(blocks) {
		return nil, fmt.Errorf("announces %d instances, but holds %d", instances, len(blocks))
	}
	return blocks, nil
}
