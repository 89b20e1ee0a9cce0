package starts

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/model"
)

// JobScale lets the multipliers of long jobs move further in a step than those
// of short ones, which a path can repeat many times.
func JobScale(inst *model.Instance) []float64 {
	scale, mean := make([]float64, len(inst.Jobs)), meanLength(inst)
	for j := range scale {
		scale[j] = math.Sqrt(math.Sqrt(float64(max(1, inst.Jobs[j].Processing)) / mean))
	}
	return scale
}

func meanLength(inst *model.Instance) float64 {
	return max(1, float64(inst.Work())/float64(max(1, len(inst.Jobs))))
}

// Valleys returns the directions that an optimiser would take longest to learn,
// given roughly when each job ends (+Inf for never). To make all time before some
// moment dearer, every job there must have its multiplier raised in proportion to
// its length; since any path fills that time with about as much work, the dual
// barely notices.
func Valleys(inst *model.Instance, ends []float64) (valleys [][]float64) {
	moments, mean := slices.Sorted(slices.Values(ends)), meanLength(inst)
	for k := len(ends) - 1; k >= 0; k -= max(4, len(ends)/40) {
		if math.IsInf(moments[k], 1) {
			continue
		}
		valley := make([]float64, len(ends))
		for j, end := range ends {
			length := float64(inst.Jobs[j].Processing)
			valley[j] = max(0, min(length, moments[k]-end+length)) / mean
		}
		valleys = append(valleys, valley)
	}
	return valleys
}
