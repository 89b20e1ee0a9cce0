// Package duality moves the rows of a linear program into its objective. A bound by weak duality and
// the fixing of columns against that bound are sound together only if they use the same reduced costs.
package duality

import (
	"math"
	"slices"
)

// An Objective is Constant + Reduced·x, which is at most the program's own at every feasible x.
type Objective struct {
	Constant float64
	Reduced  []float64
	// Magnitude and Spread total the absolute values of the terms in Constant and in each
	// reduced cost, and so bound their rounding errors.
	Magnitude float64
	Spread    []float64
}

// NewObjective returns offset + cost·x, with no row priced.
func NewObjective(offset float64, cost []float64) Objective {
	o := Objective{Constant: offset, Reduced: slices.Clone(cost), Magnitude: math.Abs(offset), Spread: make([]float64, len(cost))}
	for j, c := range cost {
		o.Spread[j] = math.Abs(c)
	}
	return o
}

// Price moves the row lower ≤ Σ coefficients[k]·x[columns[k]] ≤ upper into the objective with
// the multiplier y. One that points to an infinite limit counts as zero.
func (o *Objective) Price(y, lower, upper float64, columns []int32, coefficients []float64) {
	term := Least(y, lower, upper)
	if y == 0 || math.IsNaN(term) || math.IsInf(term, 0) {
		return
	}
	o.Constant, o.Magnitude = o.Constant+term, o.Magnitude+math.Abs(term)
	reduced, spread := o.Reduced, o.Spread
	for k, j := range columns {
		reduced[j] -= y * coefficients[k]
		spread[j] += math.Abs(y * coefficients[k])
	}
}

// Least returns the minimum of slope·x between the bounds.
func Least(slope, lower, upper float64) float64 {
	switch {
	case slope > 0:
		return slope * lower
	case slope < 0:
		return slope * upper
	}
	return 0
}
