package sumcost

import (
	"testing"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

func TestRampsKeepTheOptimum(t *testing.T) {
	count, reached := 200**long, 0
	if testing.Short() {
		count /= 5
	}
	for seed := range uint64(count) {
		tuning := weak(4)
		tuning.Continuous = ContinuousTuning{RampsDual: timeindexed.DualOptions{MaxIterations: 5 + 40*int(seed%2)}}
		if newExample(seed).solve(t, tuning, 1+int(seed%7/6))[RampPrices] {
			reached++
		}
	}
	if reached < count/2 {
		t.Errorf("only %d of %d instances reached the ramps", reached, count)
	}
}

// With times too long for the knots to meet each unit, the ramps' own bound lies between the intervals' and the optimum.
func TestRampsBoundLongTimesMoreClosely(t *testing.T) {
	const factor = 10_000
	count, closer := 20**long, 0
	if testing.Short() {
		count /= 4
	}
	for seed := range uint64(count) {
		shape := modeltest.Shape{MinJobs: 6, MaxJobs: 7, MaxProcessing: 9, Plain: seed%4 > 0}
		optimum := modeltest.Optimum(inFinerUnits(seed, shape, 1, 0))
		if optimum == model.Infinity {
			continue
		}
		intervals := timeindexed.NewIntervals(problem.Compile(inFinerUnits(seed, shape, factor, 0)), timeindexed.Options{Memory: 1 << 30})
		options := timeindexed.DualOptions{MaxIterations: 60}
		intervals.SolveDual(t.Context(), options)
		ramps := timeindexed.NewRamps(intervals)
		for more := true; more; more = ramps.Refine() {
			ramps.SolveDual(t.Context(), options)
		}
		if ramps.Bound() > factor*optimum {
			t.Fatalf("seed %d: the bound is %d, above the optimum %d", seed, ramps.Bound(), factor*optimum)
		}
		if ramps.Bound() > intervals.Bound() {
			closer++
		}
	}
	if closer < count/3 {
		t.Errorf("the ramps were closer on only %d of %d instances", closer, count)
	}
}
