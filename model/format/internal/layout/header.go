package layout

import (
	"slices"
	"strings"

	"github.com/takt-solver/takt/model/format/internal/grid"
	"github.com/takt-solver/takt/model/format/internal/notation"
	"github.com/takt-solver/takt/model/format/internal/pattern"
)

// How far down, and how far along, a header is looked for.
const (
	Reach      = 200
	Width      = 1000
	labelReach = 20 // columns, in a transposed table
)

// A Header is a line that could head a table.
type Header[F comparable] struct {
	Index    int
	Headings []Heading[F]
	// Fields counts the different ones that it names; zero if it is no header.
	Fields int
	// Transposed marks one down a column; only [Vocabulary.Entries] sets it.
	Transposed bool
	// quality settles the orientation: a word for the anchor beats a letter,
	// which may be a job's name, and then the share of cells recognised counts.
	quality float64
	worded  bool
	// anchors are the positions of the headings that make it a header.
	anchors []int32
}

const bestQuality = 2

// firstNamed returns the position of the first heading that names a field.
func (h Header[F]) firstNamed() int32 {
	return h.Headings[slices.IndexFunc(h.Headings, func(h Heading[F]) bool { return h.Certainty != Unrecognised })].At
}

// FindHeader returns the first of the lines that name most fields.
func (v *Vocabulary[F]) FindHeader(lines []grid.Line) Header[F] {
	var best Header[F]
	for i, line := range lines[:min(Reach, len(lines))] {
		if h := v.readHeader(line); h.Fields > best.Fields && !isEntry(lines, i) {
			best, best.Index = h, i
		}
	}
	return best
}

// isEntry reports whether the i-th line has a value right under a full line of
// words, or under other such entries. It is then data, whatever its texts spell.
func isEntry(lines []grid.Line, i int) bool {
	return slices.ContainsFunc(lines[i].Cells[:min(Width, len(lines[i].Cells))], func(cell grid.Cell) bool {
		if !notation.IsValue(cell.Text) {
			return false
		}
		top := i - 1
		for top >= 0 && notation.IsValue(lines[top].Cell(cell.At).Text) {
			top--
		}
		return top >= 0 && lines[top].Cell(cell.At).Text != "" && len(lines[top].Cells) >= len(lines[i].Cells) && !HasValue(lines[top].Cells)
	})
}

func (v *Vocabulary[F]) readHeader(line grid.Line) Header[F] {
	var h Header[F]
	named := map[F]int32{}
	values, recognised := 0, 0
	cells := line.Cells[:min(Width, len(line.Cells))]
	for _, cell := range cells {
		if _, mapped := v.Mapped[cell.Text]; !mapped && notation.IsValue(cell.Text) {
			if values++; 2*values >= len(cells) || values > labelReach && recognised < 2 {
				return Header[F]{}
			}
			continue
		}
		heading := v.Read(cell)
		h.Headings = append(h.Headings, heading)
		if heading.Certainty == Unrecognised {
			continue
		}
		recognised++
		named[heading.Field] = cell.At
		// "b" alone may be anything; only with "a" is it a flow shop.
		if slices.Contains(v.Anchors, heading.Field) && (heading.Certainty > Possibly || heading.Field == v.Anchors[0]) {
			h.anchors = append(h.anchors, cell.At)
			if len(cell.Text) > longestSymbol {
				h.quality, h.worded = 1, true
			}
		}
	}
	for _, set := range v.Together {
		if h.anchors == nil && !slices.ContainsFunc(set, func(f F) bool { return named[f] == 0 }) {
			h.anchors = []int32{named[set[0]]}
		}
	}
	if h.anchors == nil {
		return Header[F]{}
	}
	h.Fields = len(named)
	h.quality += float64(recognised) / float64(len(cells))
	return h
}

const longestSymbol = len("p_j")

// Orient finds the header along the rows or, in a transposed table, down a column.
func (v *Vocabulary[F]) Orient(rows []grid.Line) (h Header[F], transposed bool) {
	if len(rows) > 1 && len(rows[0].Cells) >= len(rows[1].Cells) && HasValue(rows[1].Cells) {
		if first := v.readHeader(rows[0]); first.Fields > 1 && first.quality == bestQuality {
			return first, false // a clean file is spared the search
		}
	}
	across, down := v.FindHeader(rows), v.FindHeader(firstColumns(rows))
	if across.Fields > 1 && down.Fields > 0 && down.Headings[0].Column > across.firstNamed() {
		return across, false // labelled figures beside the table
	}
	if down.quality > across.quality && (down.Fields > 1 || across.Fields == 0) && !v.areNames(down, rows) {
		return down, true
	}
	return across, false
}

func firstColumns(rows []grid.Line) []grid.Line {
	return grid.Transpose(rows[:min(Reach, len(rows))], labelReach)
}

var (
	numberedLabel = pattern.New(`^(\pL+) ?\d+$`)
	productCorner = pattern.New(`^(?:product|item|part|article|sku|model|material)s?$`)
)

// areNames reports whether the labels down a column are likelier the names of
// products or jobs, of which a few happen to spell a header, as P1 and P2 do.
func (v *Vocabulary[F]) areNames(down Header[F], rows []grid.Line) bool {
	known, unknown, series := 0, 0, map[string][2]bool{}
	var corner Heading[F]
	var top grid.Line
	for _, h := range down.Headings {
		row := rows[slices.IndexFunc(rows, func(row grid.Line) bool { return row.Number == h.Row })]
		switch {
		case h.Certainty == ByOption:
			return false
		case !HasValue(row.Cells):
			if known+unknown == 0 {
				corner, top = h, row
			}
			continue
		case h.Certainty == Unrecognised:
			unknown++
		default:
			known++
		}
		if parts := numberedLabel.FindStringSubmatch(h.Text); parts != nil {
			seen := series[parts[1]]
			seen[min(1, h.Certainty)] = true
			if series[parts[1]] = seen; seen[0] && seen[1] {
				return true
			}
		}
	}
	// The line above the values should hold the jobs' names, and not headers.
	headers := slices.ContainsFunc(top.Cells[:min(Width, len(top.Cells))], func(cell grid.Cell) bool {
		h := v.Read(cell)
		return cell.At != corner.Column && (len(cell.Text) > longestSymbol || h.Key() == "due") &&
			(h.Certainty > Possibly && h.Field != corner.Field && !numberedLabel.MatchString(cell.Text) || OnlyUnit(WordsOf(cell.Text)).Name != "")
	})
	symbols := down.quality < 1 || !down.worded && len(series) > 0
	return len(top.Cells) > 1 && (headers && (symbols || unknown > 0) || symbols && productCorner.MatchString(corner.Key()) ||
		unknown > known && (symbols || known == 1))
}

// Rate says how well the first rows of a file read as a table.
func (v *Vocabulary[F]) Rate(rows []grid.Line) int {
	h, transposed := v.Orient(rows)
	if h.Fields > 0 && !transposed && rows[h.Index].Width == 1 && slices.ContainsFunc(rows, func(row grid.Line) bool { return row.Width > 1 }) {
		return 1 // the separator is likelier the decimal comma of a single column
	}
	return 2 * h.Fields
}

// Entries returns the header in the first rows of a sheet, and counts the lines
// below it that have a value for an anchor. A glossary of the headers has none.
func (v *Vocabulary[F]) Entries(rows []grid.Line) (h Header[F], entries int) {
	h, transposed := v.Orient(rows)
	if h.Fields == 0 {
		return h, 0
	}
	if h.Transposed = transposed; transposed {
		rows = firstColumns(rows)
	}
	for _, line := range rows[h.Index+1:] {
		if slices.ContainsFunc(h.anchors, func(at int32) bool { return notation.IsValue(line.Cell(at).Text) }) {
			entries++
		}
	}
	return h, entries
}

// IsComment tells "# a remark" and a code fence from a job named "#12".
func IsComment(line grid.Line) bool {
	first := line.Cells[0].Text
	return strings.HasPrefix(first, "```") || first[0] == '#' && (len(line.Cells) == 1 || first == "#" || first[1] == ' ' && !HasValue(line.Cells[1:]))
}

// HasValue reports whether any cell is a number or a date.
func HasValue(cells []grid.Cell) bool {
	return slices.ContainsFunc(cells, func(cell grid.Cell) bool { return notation.IsValue(cell.Text) })
}
