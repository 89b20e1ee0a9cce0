package mip

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
)

// WriteOptions adjust an export. The zero WriteOptions write the model as it is.
type WriteOptions struct {
	// Relax drops integrality.
	Relax bool
	// Comment is written, on one line, at the top of the file.
	Comment string
}

// An export is a model made ready for either format.
type export struct {
	*Problem
	out           *bufio.Writer
	columns, rows []string
}

func (m *Model) export(w io.Writer, options WriteOptions, brackets string) (*export, error) {
	p, err := m.Problem()
	if err != nil {
		return nil, err
	}
	if options.Relax {
		p.Integer = make([]bool, len(p.Cost))
	}
	e := &export{Problem: p, out: bufio.NewWriter(w), columns: names(m.vars, len(p.Cost), brackets), rows: names(m.rows, len(p.RowLower), brackets)}
	if p.Offset != 0 || len(p.Cost) == 0 {
		e.columns = append(e.columns, constantName)
		p.Cost, p.Integer = append(slices.Clip(p.Cost), p.Offset), append(slices.Clip(p.Integer), false)
		p.Lower, p.Upper = append(slices.Clip(p.Lower), 1), append(slices.Clip(p.Upper), 1)
	}
	return e, nil
}

// printf leaves any error for Flush to report.
func (e *export) printf(format string, args ...any) { fmt.Fprintf(e.out, format, args...) }

func (e *export) comment(mark, text string) {
	if words := strings.Fields(text); len(words) > 0 {
		e.printf("%s %s\n", mark, strings.Join(words, " "))
	}
}

// number writes the shortest text that reads back as x.
func number(x float64) string {
	switch {
	case x == 0:
		return "0"
	case x == math.Trunc(x) && math.Abs(x) < 1e19:
		return strconv.FormatFloat(x, 'f', 0, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// WriteMPS writes the model in free MPS format, with names such as x[J1,7].
// Labels are reduced to letters, digits, dots and underscores, and kept
// distinct. A constant in the objective becomes a column fixed at 1.
func (m *Model) WriteMPS(w io.Writer, options WriteOptions) error {
	e, err := m.export(w, options, "[]")
	if err != nil {
		return err
	}
	e.comment("*", options.Comment)
	e.printf("NAME %s\nROWS\n N %s\n", plain(m.name), objectiveName)
	for i, name := range e.rows {
		kind, _ := e.sense(i)
		e.printf(" %c %s\n", kind, name)
	}
	e.mpsColumns()
	e.printf("RHS\n")
	for i, name := range e.rows {
		if _, limit := e.sense(i); limit != 0 {
			e.printf(" RHS %s %s\n", name, number(limit))
		}
	}
	header := "RANGES\n"
	for i, name := range e.rows {
		if width := e.RowUpper[i] - e.RowLower[i]; width > 0 && isFinite(width) {
			e.printf("%s RNG %s %s\n", header, name, number(width))
			header = ""
		}
	}
	e.printf("BOUNDS\n")
	for j := range e.columns {
		e.mpsBounds(j)
	}
	e.printf("ENDATA\n")
	return e.out.Flush()
}

// sense returns the MPS type of row i and its right-hand side.
func (e *export) sense(i int) (kind byte, limit float64) {
	switch lower, upper := e.RowLower[i], e.RowUpper[i]; {
	case lower == upper:
		return 'E', lower
	case isFinite(lower):
		return 'G', lower
	case isFinite(upper):
		return 'L', upper
	}
	return 'N', 0
}

func (e *export) mpsColumns() {
	// The entries of each column form a list, linked from the last row up.
	first := slices.Repeat([]int32{-1}, len(e.columns))
	next, row := make([]int32, len(e.Column)), make([]int32, len(e.Column))
	for i := len(e.rows) - 1; i >= 0; i-- {
		for k := e.RowStart[i]; k < e.RowStart[i+1]; k++ {
			row[k], next[k], first[e.Column[k]] = int32(i), first[e.Column[k]], k
		}
	}
	e.printf("COLUMNS\n")
	for j, name := range e.columns {
		if e.Integer[j] && (j == 0 || !e.Integer[j-1]) {
			e.printf(" MARKER 'MARKER' 'INTORG'\n")
		}
		if e.Cost[j] != 0 || first[j] < 0 {
			e.printf(" %s %s %s\n", name, objectiveName, number(e.Cost[j]))
		}
		for k := first[j]; k >= 0; k = next[k] {
			e.printf(" %s %s %s\n", name, e.rows[row[k]], number(e.Coefficient[k]))
		}
		if e.Integer[j] && (j+1 == len(e.columns) || !e.Integer[j+1]) {
			e.printf(" MARKER 'MARKER' 'INTEND'\n")
		}
	}
}

// mpsBounds always states an upper bound, as readers differ on that of an integer column.
func (e *export) mpsBounds(j int) {
	name, lower, upper := e.columns[j], e.Lower[j], e.Upper[j]
	switch {
	case lower == upper:
		e.printf(" FX BND %s %s\n", name, number(lower))
		return
	case !isFinite(lower) && !isFinite(upper):
		e.printf(" FR BND %s\n", name)
		return
	case !isFinite(lower):
		e.printf(" MI BND %s\n", name)
	case lower != 0:
		e.printf(" LO BND %s %s\n", name, number(lower))
	}
	if isFinite(upper) {
		e.printf(" UP BND %s %s\n", name, number(upper))
	} else {
		e.printf(" PL BND %s\n", name)
	}
}

// WriteLP writes the model in CPLEX LP format. Names are as in [Model.WriteMPS]
// but with the round brackets that the format demands: x(J1,7). A row with two
// different limits becomes two rows, and one with none is left out.
func (m *Model) WriteLP(w io.Writer, options WriteOptions) error {
	e, err := m.export(w, options, "()")
	if err != nil {
		return err
	}
	every := make([]int32, len(e.columns))
	for j := range every {
		every[j] = int32(j)
	}
	e.comment("\\", options.Comment)
	e.printf("\\ %s\nMinimize\n", plain(m.name)) //nolint:misspell // a keyword of the format
	e.lpSum(objectiveName, every, e.Cost)
	e.printf("\nSubject To\n")
	e.lpRows()
	e.printf("Bounds\n")
	for j, name := range e.columns {
		switch lower, upper := e.Lower[j], e.Upper[j]; {
		case lower == upper:
			e.printf(" %s = %s\n", name, number(lower))
		case !isFinite(lower) && !isFinite(upper):
			e.printf(" %s free\n", name)
		case !isFinite(upper):
			e.printf(" %s >= %s\n", name, number(lower))
		case !isFinite(lower):
			e.printf(" -inf <= %s <= %s\n", name, number(upper))
		default:
			e.printf(" %s <= %s <= %s\n", number(lower), name, number(upper))
		}
	}
	header := "Generals\n"
	for j, name := range e.columns {
		if e.Integer[j] {
			e.printf("%s %s\n", header, name)
			header = ""
		}
	}
	e.printf("End\n")
	return e.out.Flush()
}

func (e *export) lpRows() {
	written := false
	write := func(name string, columns []int32, coefficients []float64, relation string, limit float64) {
		e.lpSum(name, columns, coefficients)
		e.printf(" %s %s\n", relation, number(limit))
		written = true
	}
	for i, name := range e.rows {
		columns, coefficients := e.Row(i)
		kind, limit := e.sense(i)
		if kind != 'N' {
			write(name, columns, coefficients, map[byte]string{'E': "=", 'G': ">=", 'L': "<="}[kind], limit)
		}
		if kind == 'G' && isFinite(e.RowUpper[i]) {
			write(name+"#upper", columns, coefficients, "<=", e.RowUpper[i])
		}
	}
	if !written { // some readers insist on a row
		write(constantName, nil, nil, ">=", 0)
	}
}

// lpSum writes a labelled sum on lines of modest length. The format has no empty sum.
func (e *export) lpSum(label string, columns []int32, coefficients []float64) {
	e.printf(" %s:", label)
	width, empty := len(label), true
	for k, j := range columns {
		if coefficients[k] == 0 {
			continue
		}
		text := " + "
		if coefficients[k] < 0 {
			text = " - "
		}
		if size := math.Abs(coefficients[k]); size != 1 {
			text += number(size) + " "
		}
		text += e.columns[j]
		if width += len(text); width > 100 && !empty {
			e.printf("\n  ")
			width = len(text)
		}
		e.printf("%s", text)
		empty = false
	}
	if empty {
		e.printf(" 0 %s", e.columns[0])
	}
}
