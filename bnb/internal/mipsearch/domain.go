package mipsearch

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/rowgen"
	"github.com/takt-solver/takt/model/mip"
)

// A change narrows the bounds of a column.
type change struct {
	column       int32
	lower, upper float64
}

// A domain holds the columns' bounds at the node in hand. Moving to another node
// takes time linear in the columns that the root has left free.
type domain struct {
	problem      *mip.Problem
	lower, upper []float64
	root         []change // the bounds of those columns
	// choice gives each column a row that lets at most one of its binaries be 1, or -1.
	choice []int32
}

func newDomain(p *mip.Problem) *domain {
	d := &domain{problem: p, lower: slices.Clone(p.Lower), upper: slices.Clone(p.Upper), choice: slices.Repeat([]int32{-1}, len(p.Cost))}
	for j := range p.Cost {
		d.root = append(d.root, change{int32(j), p.Lower[j], p.Upper[j]})
	}
	for i, row := range p.Rows() {
		if row.Upper != 1 || !d.addsBinaries(row) {
			continue
		}
		for _, j := range row.Index { // an equation says more
			if known := d.choice[j]; known < 0 || (row.Lower == 1 && p.RowLower[known] < 1) {
				d.choice[j] = int32(i)
			}
		}
	}
	return d
}

func (d *domain) addsBinaries(row mip.Row) bool {
	for k, j := range row.Index {
		if row.Value[k] != 1 || !d.problem.Integer[j] || d.problem.Lower[j] != 0 {
			return false
		}
	}
	return true
}

// node moves to a node, and returns it as engines take it.
func (d *domain) node(n *node) rowgen.Node {
	for _, c := range d.root {
		d.lower[c.column], d.upper[c.column] = c.lower, c.upper
	}
	for step := n.path; step != nil; step = step.before {
		for _, c := range step.changes {
			d.lower[c.column], d.upper[c.column] = max(d.lower[c.column], c.lower), min(d.upper[c.column], c.upper)
		}
	}
	return rowgen.Node{Lower: d.lower, Upper: d.upper, Rows: n.rows, Warm: n.warm}
}

// free returns the present bounds of the columns that are not fixed.
func (d *domain) free() (bounds []change) {
	for _, c := range d.root {
		if j := c.column; d.lower[j] < d.upper[j] {
			bounds = append(bounds, change{j, d.lower[j], d.upper[j]})
		}
	}
	return bounds
}

// since returns the changes that have been made to the given bounds.
func (d *domain) since(bounds []change) (changes []change) {
	for _, c := range bounds {
		if now := (change{c.column, d.lower[c.column], d.upper[c.column]}); now != c {
			changes = append(changes, now)
		}
	}
	return changes
}

// commit makes the present bounds the root's.
func (d *domain) commit() { d.root = d.free() }

// span returns the least and the greatest value of a row within the present bounds.
func (d *domain) span(row mip.Row) (least, most float64) {
	for k, j := range row.Index {
		a, b := row.Value[k]*d.lower[j], row.Value[k]*d.upper[j]
		least, most = least+min(a, b), most+max(a, b)
	}
	return least, most
}

// impose turns a branching row, which has whole coefficients on integer columns
// and one limit within its span, into changes of bounds as far as it can. Those
// suit a pricer and keep the LP small. It reports whether the row is still needed.
func (d *domain) impose(row mip.Row) (changes []change, needed bool) {
	if changes, needed = d.exclude(row); !needed {
		return changes, false
	}
	if least, most := d.span(row); least == row.Upper || most == row.Lower {
		for k, j := range row.Index {
			value := d.lower[j]
			if (row.Value[k] > 0) == (most == row.Lower) {
				value = d.upper[j]
			}
			if d.lower[j] < d.upper[j] {
				changes = append(changes, change{j, value, value})
			}
		}
		return changes, false
	}
	if len(row.Index) == 1 && row.Value[0] == 1 {
		return append(changes, change{row.Index[0], row.Lower, row.Upper}), false
	}
	return changes, true
}

// exclude sets to zero the other binaries of a choice that the row demands from among some.
func (d *domain) exclude(row mip.Row) (changes []change, needed bool) {
	choice := d.choice[row.Index[0]]
	if choice < 0 || row.Lower != 1 || !d.addsBinaries(row) || slices.ContainsFunc(row.Index, func(j int32) bool { return d.choice[j] != choice }) {
		return nil, true
	}
	all := d.problem.RowAt(int(choice))
	for _, j := range all.Index {
		if d.upper[j] == 0 {
			continue
		}
		if _, chosen := slices.BinarySearch(row.Index, j); !chosen {
			if d.lower[j] > 0 { // the row cannot be met, which the relaxation will prove
				return nil, true
			}
			changes = append(changes, change{j, 0, 0})
		}
	}
	return changes, all.Lower < 1
}

// fraction returns how far a value is from the nearest whole number.
func fraction(value float64) float64 { return math.Abs(value - math.Round(value)) }
