// Package safe turns a bound computed in floating point into an integer that rounding cannot have inflated.
package safe

import (
	"math"

	"github.com/takt-solver/takt/model"
)

// Ceil returns the least cost that a value proves, if it was computed from terms whose absolute
// values add up to at most magnitude. It allows for a relative error of 1e-11 in them, which
// covers 90,000 roundings in a row, and then rounds up, as costs are integers.
func Ceil(value, magnitude float64) int64 {
	bound := math.Ceil(value - 1e-7 - 1e-11*max(magnitude, math.Abs(value)))
	if math.IsNaN(bound) {
		bound = math.Inf(-1)
	}
	limit := float64(model.MaxCost)
	return int64(max(-limit, min(bound, 2*limit)))
}
