package mip

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// A Problem is a program as solvers take it:
//
//	minimise Offset + Cost·x  subject to  RowLower ≤ Ax ≤ RowUpper,  Lower ≤ x ≤ Upper.
//
// Bounds may be infinite. Nothing in takt changes a Problem that it is given.
type Problem struct {
	Offset             float64
	Cost, Lower, Upper []float64
	// Integer marks the integer columns; nil means none.
	Integer            []bool
	RowLower, RowUpper []float64
	// Row i of A has the entries RowStart[i] to RowStart[i+1]−1 of Column and
	// Coefficient, with no column twice.
	RowStart    []int32
	Column      []int32
	Coefficient []float64
}

// Relaxed returns the problem without integrality. The two share memory.
func (p *Problem) Relaxed() *Problem {
	relaxed := *p
	relaxed.Integer = nil
	return &relaxed
}

// HasIntegers reports whether the problem is more than a linear program.
func (p *Problem) HasIntegers() bool { return slices.Contains(p.Integer, true) }

// Row returns the entries of row i, not to be changed.
func (p *Problem) Row(i int) (columns []int32, coefficients []float64) {
	from, to := p.RowStart[i], p.RowStart[i+1]
	return p.Column[from:to], p.Coefficient[from:to]
}

// Activity returns the value of row i at x.
func (p *Problem) Activity(i int, x Values) float64 { return p.RowAt(i).Activity(x) }

// Objective returns the cost of x.
func (p *Problem) Objective(x Values) float64 {
	sum := p.Offset
	for column, cost := range p.Cost {
		sum += cost * x[column]
	}
	return sum
}

// Violation returns the most by which x misses a bound, a row or integrality.
func (p *Problem) Violation(x Values) float64 {
	var worst float64
	for column, value := range x {
		worst = max(worst, p.Lower[column]-value, value-p.Upper[column])
		if len(p.Integer) > 0 && p.Integer[column] {
			worst = max(worst, math.Abs(value-math.Round(value)))
		}
	}
	for i := range p.RowLower {
		activity := p.Activity(i, x)
		worst = max(worst, p.RowLower[i]-activity, activity-p.RowUpper[i])
	}
	return worst
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

func isInterval(lower, upper float64) bool {
	return lower <= upper && !math.IsInf(lower, 1) && !math.IsInf(upper, -1)
}

// Validate returns an error unless the slices agree in length, every entry lies
// in the matrix, all bounds are in order and all other numbers are finite.
func (p *Problem) Validate() error {
	columns, rows := len(p.Cost), len(p.RowLower)
	if len(p.Lower) != columns || len(p.Upper) != columns || (len(p.Integer) != 0 && len(p.Integer) != columns) ||
		len(p.RowUpper) != rows || len(p.Coefficient) != len(p.Column) {
		return errors.New("the slices of the problem differ in length")
	}
	if rows+len(p.RowStart)+len(p.Column) > 0 &&
		(len(p.RowStart) != rows+1 || p.RowStart[0] != 0 || int(p.RowStart[rows]) != len(p.Column) || !slices.IsSorted(p.RowStart)) {
		return errors.New("RowStart does not divide the entries among the rows")
	}
	if !isFinite(p.Offset) {
		return fmt.Errorf("the objective has the constant %v", p.Offset)
	}
	for j, cost := range p.Cost {
		if !isFinite(cost) || !isInterval(p.Lower[j], p.Upper[j]) {
			return fmt.Errorf("column %d has the cost %v and the bounds %v and %v", j, cost, p.Lower[j], p.Upper[j])
		}
	}
	for i := range rows {
		if !isInterval(p.RowLower[i], p.RowUpper[i]) {
			return fmt.Errorf("row %d has the limits %v and %v", i, p.RowLower[i], p.RowUpper[i])
		}
	}
	for k, column := range p.Column {
		if column < 0 || int(column) >= columns || !isFinite(p.Coefficient[k]) {
			return fmt.Errorf("entry %d has the coefficient %v in column %d of %d", k, p.Coefficient[k], column, columns)
		}
	}
	return nil
}

// A Size counts the parts of a model. It is in floating point because the
// estimate for a model that is never built may exceed any integer.
type Size struct{ Columns, Rows, Entries float64 }

// Bytes estimates the memory that building and solving such a model takes.
func (s Size) Bytes() float64 { return 1200*s.Columns + 2500*s.Rows + 220*s.Entries }

func (s Size) String() string {
	return fmt.Sprintf("%.0f columns, %.0f rows and %.0f coefficients", s.Columns, s.Rows, s.Entries)
}

// Size returns the size of the problem.
func (p *Problem) Size() Size {
	return Size{Columns: float64(len(p.Cost)), Rows: float64(len(p.RowLower)), Entries: float64(len(p.Column))}
}
