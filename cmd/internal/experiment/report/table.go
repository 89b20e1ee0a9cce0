// Package report turns a campaign's results into tables and plots.
package report

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/cmd/internal/terminal"
)

// A Table has a title above it and paragraphs below it, and may have no rows.
type Table struct {
	Title string
	terminal.Table
	Notes []string
}

// Text adds columns that are aligned to the left.
func (t *Table) Text(names ...string) {
	for _, name := range names {
		t.Columns = append(t.Columns, terminal.Column{Name: name, WholeWords: true})
	}
}

// Numbers adds columns that are aligned to the right.
func (t *Table) Numbers(names ...string) {
	for _, name := range names {
		t.Columns = append(t.Columns, terminal.Column{Name: name, Numeric: true, WholeWords: true})
	}
}

// cells returns the header and the rows, each cell made harmless and then escaped.
func (t *Table) cells(escape func(string) string) [][]string {
	lines := make([][]string, 1+len(t.Rows))
	for _, column := range t.Columns {
		lines[0] = append(lines[0], escape(terminal.Plain(column.Name)))
	}
	for i, row := range t.Rows {
		for _, cell := range row.Cells {
			lines[i+1] = append(lines[i+1], escape(terminal.Plain(cell)))
		}
	}
	return lines
}

// A Format is a way to write tables.
type Format string

// CSV leaves out the notes, and has a row for the title only if there are several tables.
const (
	Text     Format = "text"
	Markdown Format = "markdown"
	CSV      Format = "csv"
	LaTeX    Format = "latex"
)

// Write writes tables one after the other.
func (f Format) Write(w io.Writer, tables []Table) error {
	if f == Text {
		return writeText(terminal.New(w), tables)
	}
	if f == CSV {
		tables = slices.DeleteFunc(slices.Clone(tables), func(t Table) bool { return len(t.Rows) == 0 })
	}
	out := bufio.NewWriter(w) // keeps the first error for Flush
	for i, table := range tables {
		if i > 0 {
			fmt.Fprintln(out)
		}
		switch f {
		case Markdown:
			writeMarkdown(out, table)
		case LaTeX:
			writeLaTeX(out, table)
		case CSV:
			lines := table.cells(guardFormula)
			if len(tables) > 1 {
				lines = slices.Insert(lines, 0, []string{guardFormula(table.Title)})
			}
			if err := csv.NewWriter(out).WriteAll(lines); err != nil {
				return err
			}
		default:
			return fmt.Errorf("unknown format %q", f)
		}
	}
	return out.Flush()
}

func writeText(screen *terminal.Screen, tables []Table) error {
	for i, table := range tables {
		if i > 0 {
			screen.Line("")
		}
		screen.Say(terminal.Bold, "%s", table.Title)
		if len(table.Rows) > 0 {
			screen.Table(table.Table)
		}
		for _, note := range table.Notes {
			screen.Say(terminal.Dim, "%s", note)
		}
	}
	return screen.Flush()
}

var markdownEscapes = strings.NewReplacer(`\`, `\\`, "|", `\|`, "*", `\*`, "_", `\_`, "<", "&lt;", "[", `\[`, "`", "\\`")

func writeMarkdown(out io.Writer, t Table) {
	fmt.Fprintf(out, "## %s\n", markdownEscapes.Replace(terminal.Plain(t.Title)))
	if len(t.Rows) > 0 {
		fmt.Fprintln(out)
		for _, line := range slices.Insert(t.cells(markdownEscapes.Replace), 1, t.alignments("---", "---:")) {
			fmt.Fprintf(out, "| %s |\n", strings.Join(line, " | "))
		}
	}
	for _, note := range t.Notes {
		fmt.Fprintf(out, "\n%s\n", markdownEscapes.Replace(terminal.Plain(note)))
	}
}

func (t *Table) alignments(left, right string) []string {
	marks := make([]string, len(t.Columns))
	for i, column := range t.Columns {
		if marks[i] = left; column.Numeric {
			marks[i] = right
		}
	}
	return marks
}

var latexEscapes = strings.NewReplacer(`\`, `\textbackslash{}`, "&", `\&`, "%", `\%`, "$", `\$`, "#", `\#`, "_", `\_`, "{", `\{`, "}", `\}`,
	"~", `\textasciitilde{}`, "^", `\textasciicircum{}`, "<", `\textless{}`, ">", `\textgreater{}`, "|", `\textbar{}`, "[", "{[}")

// fitToLine shrinks a wide table in box 0 if graphicx is loaded, and needs no package otherwise.
const fitToLine = `\providecommand{\resizebox}[3]{#3}
\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi`

func writeLaTeX(out io.Writer, t Table) {
	fmt.Fprintf(out, "\\begin{table}\n\\centering\n\\caption{%s}\n", latexEscapes.Replace(terminal.Plain(t.Title)))
	if len(t.Rows) > 0 {
		fmt.Fprintf(out, "\\sbox0{\\begin{tabular}{%s}\n", strings.Join(t.alignments("l", "r"), ""))
		for i, line := range t.cells(latexEscapes.Replace) {
			if i < 2 {
				fmt.Fprintln(out, `\hline`)
			}
			fmt.Fprintf(out, "%s \\\\\n", strings.Join(line, " & "))
		}
		fmt.Fprintf(out, "\\hline\n\\end{tabular}}\n%s\n", fitToLine)
	}
	for _, note := range t.Notes {
		fmt.Fprintf(out, "\\par\\smallskip{\\footnotesize %s\\par}\n", latexEscapes.Replace(terminal.Plain(note)))
	}
	fmt.Fprint(out, "\\end{table}\n")
}

// guardFormula keeps a spreadsheet from running a name as a formula.
func guardFormula(cell string) string {
	if _, err := strconv.ParseFloat(cell, 64); err != nil && len(cell) > 1 && strings.ContainsAny(cell[:1], "=+-@") {
		return "'" + cell
	}
	return cell
}

// Number writes three significant digits, or all those before the point, but at
// most the given decimals. NaN, the mean of nothing, is a dash.
func Number(x float64, decimals int) string {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return "-"
	}
	if x == 0 {
		return "0"
	}
	return strconv.FormatFloat(x, 'f', max(0, min(decimals, 2-int(math.Floor(math.Log10(math.Abs(x)))))), 64)
}
