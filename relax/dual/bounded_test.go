package dual_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/takt-solver/takt/relax/dual"
)

// boxed returns a concave function whose maximum within its bounds is 100, by
// construction: a tent plus a slope that points out through the bounds that hold
// at the tent's top. Its evaluation fails the test outside the bounds.
func boxed(t *testing.T, random *rand.Rand, n int) (dual.Problem, *[][]float64) {
	problem, slopes := tent(n)
	lower, upper, push := make([]float64, n), make([]float64, n), make([]float64, n)
	for j := range n {
		top, width := float64(j+1), []float64{0.5, 7, math.Inf(1)}
		lower[j], upper[j] = top-width[random.IntN(3)], top+width[random.IntN(3)]
		switch steep := 3 * float64(n) * random.Float64(); random.IntN(5) {
		case 0, 1:
			lower[j], push[j] = top, -steep
		case 2:
			upper[j], push[j] = top, steep
		case 3:
			if j%4 == 0 {
				lower[j], upper[j], push[j] = top, top, steep
			}
		}
	}
	free := problem.Evaluate
	problem.Lower, problem.Upper = lower, upper
	problem.Evaluate = func(x, subgradient []float64) float64 {
		value := free(x, subgradient)
		for j := range x {
			if !(lower[j] <= x[j] && x[j] <= upper[j]) {
				t.Fatalf("multiplier %d is %v, outside %v to %v", j, x[j], lower[j], upper[j])
			}
			value += push[j] * (x[j] - float64(j+1))
		}
		floats.Add(subgradient, push)
		return value
	}
	return problem, slopes
}

// Volume, to which they could give way, comes nowhere near these tolerances.
func TestBundleAndShorReachTheMaximumWithinBounds(t *testing.T) {
	for seed := range uint64(60) {
		for _, optimiser := range []dual.Optimiser{dual.Shor{}, dual.Bundle{}} {
			random := rand.New(rand.NewPCG(seed, 0))
			n := 1 + random.IntN(30)
			problem, slopes := boxed(t, random, n)
			if seed%2 == 0 {
				problem.Scale = slices.Repeat([]float64{0.3, 1.7}, n)[:n]
			}
			result := dual.Maximise(t.Context(), problem, dual.Settings{Optimiser: optimiser})
			if !result.Converged || math.Abs(result.Value-100) > 1e-3 {
				t.Errorf("%T, seed %d: %v after %d iterations", optimiser, seed, result.Value, result.Iterations)
			}
			var weight float64
			for _, share := range result.Mix {
				if weight += share.Weight; share.Solution >= len(*slopes) {
					t.Errorf("seed %d: the mix has solution %d of %d", seed, share.Solution, len(*slopes))
				}
			}
			if optimiser == (dual.Bundle{}) && math.Abs(weight-1) > 1e-6 {
				t.Errorf("seed %d: the weights add up to %v", seed, weight)
			}
		}
	}
}

func TestTheOtherOptimisersKeepToBounds(t *testing.T) {
	for _, optimiser := range []dual.Optimiser{dual.Volume{}, dual.Subgradient{}, diminishing{}} {
		problem, _ := boxed(t, rand.New(rand.NewPCG(1, 0)), 8)
		if result := dual.Maximise(t.Context(), problem, dual.Settings{Optimiser: optimiser}); result.Value < 99 {
			t.Errorf("%T: %v after %d iterations", optimiser, result.Value, result.Iterations)
		}
	}
}

type astray struct{}

func (a astray) NewStepper(*dual.Problem) dual.Stepper { return a }

func (astray) Step(x, _ []float64, _ float64, _ dual.Result) bool {
	x[0] = math.NaN()
	return true
}

func TestAPointThatIsNotFiniteIsNeverEvaluated(t *testing.T) {
	problem, slopes := tent(3)
	if result := dual.Maximise(t.Context(), problem, dual.Settings{Optimiser: astray{}}); result.Converged || len(*slopes) != 1 {
		t.Errorf("got %+v after %d evaluations", result, len(*slopes))
	}
}
