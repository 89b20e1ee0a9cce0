package dual

import (
	"math"
	"slices"
)

// A reflection lets a method that knows no bounds climb a bounded dual f. The
// method moves a free point y, and f is evaluated at y folded into the bounds: at
// |y| for a multiplier that may not be negative. Every local maximum of that
// function is a maximum of f, and a bound that holds there is one more ridge, which
// dilation learns like any other. Projection would instead leave the function
// flat outside the bounds, with no slope to lead back.
type reflection struct {
	problem *Problem
	free    Stepper
	y       []float64
	sign    []float64 // of dx/dy
	slope   []float64
}

func (r *reflection) Step(x, subgradient []float64, value float64, best Result) bool {
	if r.y == nil {
		r.y, r.sign, r.slope = slices.Clone(x), slices.Repeat([]float64{1}, len(x)), make([]float64, len(x))
	}
	for i, g := range subgradient {
		if r.slope[i] = r.sign[i] * g; r.problem.blocked(i, x[i], g) {
			r.slope[i] = 0
		}
	}
	if !r.free.Step(r.y, r.slope, value, best) {
		return false
	}
	for i, y := range r.y {
		x[i], r.sign[i] = fold(y, r.problem.Lower[i], r.problem.Upper[i])
	}
	return true
}

// fold reflects y at the bounds until it lies between them, and returns the
// derivative too: with bounds 0 and 3, the points −1, 1 and 5 all fold to 1.
func fold(y, lower, upper float64) (x, sign float64) {
	if lower >= upper {
		return upper, 0
	}
	if period := 2 * (upper - lower); finite(period) && (y < lower || y > upper) {
		y = lower + math.Remainder(y-lower, period)
	}
	switch {
	case y < lower:
		return 2*lower - y, -1
	case y > upper:
		return 2*upper - y, -1
	}
	return y, 1
}
