package dual_test

import (
	"context"
	"fmt"
	"math"

	"github.com/takt-solver/takt/relax/dual"
)

// diminishing takes 1/k of the subgradient as its k-th step. It needs no state,
// and so is its own stepper.
type diminishing struct{}

func (d diminishing) NewStepper(*dual.Problem) dual.Stepper { return d }

func (diminishing) Step(x, subgradient []float64, _ float64, best dual.Result) bool {
	for i, slope := range subgradient {
		x[i] += slope / float64(best.Iterations)
	}
	return best.Iterations < 5000
}

// An optimiser of your own need not know the bounds: the loop keeps to them.
func ExampleOptimiser() {
	result := dual.Maximise(context.Background(), dual.Problem{
		Start: []float64{0}, Upper: []float64{2},
		Evaluate: func(x, subgradient []float64) float64 {
			subgradient[0] = math.Copysign(1, 3-x[0])
			return -math.Abs(x[0] - 3)
		},
	}, dual.Settings{Optimiser: diminishing{}})
	fmt.Println(result.Value, result.Multipliers)
	// Output: -1 [2]
}
