package format

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/pattern"
	"github.com/takt-solver/takt/model/format/internal/ratio"
)

var comment = pattern.New(`(?m)(?:^|[ \t])#.*$`)

// withoutComments blanks what follows a # that starts a word.
func withoutComments(text string) string {
	if !strings.Contains(text, "#") {
		return text
	}
	return comment.ReplaceAllString(text, "")
}

// onlyNumbers reports whether the text has no header, nor any other word outside comments.
func onlyNumbers(text string) bool {
	for line := range strings.Lines(text) {
		if strings.TrimLeft(withoutComments(line), "0123456789+-.,; \t\n") != "" {
			return false
		}
	}
	return true
}

const giveLayout = "give the order of its columns, as in --layout p,w,d"

// tardinessInstances is how many each of OR-Library's weighted tardiness files holds.
const tardinessInstances = 125

// loadORLibrary tells the library's two layouts by how their counts add up.
func (d *draft) loadORLibrary(text string) error {
	var cells []grid.Cell
	row := int32(0)
	for line := range strings.Lines(withoutComments(text)) {
		row++
		column := int32(0)
		for word := range strings.FieldsSeq(line) {
			if column++; len(cells) == grid.MaxCells {
				return fmt.Errorf("has more than the limit of %d numbers", grid.MaxCells)
			}
			if strings.ContainsAny(word, ",;") {
				return errors.New("has no header: " + giveLayout)
			}
			cells = append(cells, grid.Cell{Text: word, Row: row, Column: column, At: column, Typed: true})
		}
	}
	if blocks := commonDueDateBlocks(cells); blocks != nil {
		return d.loadCommonDueDate(blocks)
	}
	if len(cells) == 0 || len(cells)%(3*tardinessInstances) != 0 {
		return errors.New("has no header and is no whole OR-Library file: " + giveLayout)
	}
	k, err := d.pick(tardinessInstances)
	if err != nil {
		return fmt.Errorf("%w (or, if it is not OR-Library's, %s)", err, giveLayout)
	}
	d.size = len(cells) / (3 * tardinessInstances)
	for i, f := range []field{processing, weight, due} {
		d.addColumn(f, i).cells = cells[(3*k+i)*d.size:][:d.size]
	}
	d.objective = model.WeightedTardiness
	d.note("Read instance %d of an OR-Library weighted tardiness file.", k+1)
	return nil
}

// commonDueDateBlocks returns each instance's numbers, if the cells are a count
// of instances and then for each a count of jobs and three numbers a job.
func commonDueDateBlocks(cells []grid.Cell) [][]grid.Cell {
	if len(cells) < 2 || cells[0].Row == cells[1].Row {
		return nil
	}
	var blocks [][]grid.Cell
	for rest := cells[1:]; len(rest) > 0; {
		n, err := strconv.Atoi(rest[0].Text)
		if err != nil || n < 1 || n > (len(rest)-1)/3 || rest[0].Row == rest[1].Row {
			return nil
		}
		blocks, rest = append(blocks, rest[1:1+3*n]), rest[1+3*n:]
	}
	if cells[0].Text != strconv.Itoa(len(blocks)) {
		return nil
	}
	return blocks
}

func (d *draft) loadCommonDueDate(blocks [][]grid.Cell) error {
	k, err := d.pick(len(blocks))
	if err != nil {
		return err
	}
	if d.options.DueFactor == "" {
		return errors.New("is an OR-Library common due date file: give the due date as a share of the work, as in --due-factor 0.4")
	}
	flag := flagColumn("--due-factor", d.options.DueFactor)
	factor, err := d.quantity(flag, 0)
	if err != nil {
		return err
	}
	columns := []*column{d.addColumn(processing, 1), d.addColumn(earlinessWeight, 2), d.addColumn(weight, 3)}
	for i, cell := range blocks[k] {
		columns[i%3].cells = append(columns[i%3].cells, cell)
	}
	d.size = len(blocks[k]) / 3
	work := ratio.Int(0)
	for j := range d.size {
		length, err := d.quantity(columns[0], j)
		if err != nil {
			return err
		}
		work = work.Add(length.Value)
	}
	date := work.Mul(factor.Value).Snap(one, false)
	if !date.Valid() || factor.Value.Num < 0 {
		return flag.fault(0, "%s is out of range", quote(d.options.DueFactor))
	}
	dues := d.addColumn(due, 4)
	for _, cell := range columns[0].cells {
		dues.cells = append(dues.cells, grid.Cell{Text: strconv.FormatInt(date.Num, 10), Row: cell.Row})
	}
	d.note("Read instance %d of an OR-Library common due date file; all jobs are due at %d.", k+1, date.Num)
	d.objective, d.options.DueFactor = model.EarlinessTardiness, ""
	return nil
}
