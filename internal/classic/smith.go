package classic

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
)

// An Operation is a piece of work for one machine, which [Smith] may reorder.
type Operation struct {
	Job    int
	Length float64
	ratio  float64
}

// Smith sorts operations by falling weight over length, which minimises Σ wC on one
// machine (Smith 1956). Weights are by job, and may be multipliers. It takes O(n log n) time.
func Smith(operations []Operation, weights []float64) {
	for i := range operations {
		op := &operations[i]
		op.ratio = math.Inf(1)
		if op.Length > 0 {
			op.ratio = weights[op.Job] / op.Length
		}
	}
	slices.SortFunc(operations, func(x, y Operation) int { return cmp.Compare(y.ratio, x.ratio) })
}

// weightless stands in for a weight of zero, so that such jobs come last, the shortest first.
const weightless = 1e-9

// SmithKey is Smith's rule as a priority for list scheduling: the least goes first.
func SmithKey(length, weight int64) float64 { return float64(length) / (float64(weight) + weightless) }

// CompareRatios is Smith's rule in integers, for proofs, which cannot rest on rounded ratios.
// It puts first the job whose lateness costs more for its length, which must be positive.
func CompareRatios(a, b *problem.Job) int {
	aHigh, aLow := bits.Mul64(uint64(a.Length), uint64(b.Late))
	bHigh, bLow := bits.Mul64(uint64(b.Length), uint64(a.Late))
	return cmp.Or(cmp.Compare(aHigh, bHigh), cmp.Compare(aLow, bLow))
}
