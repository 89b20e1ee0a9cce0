package dual

import (
	"cmp"

	"gonum.org/v1/gonum/floats"
)

// Subgradient is the method of the papers (Abdul-Razaq 1987, section 5.3.4): a
// step along the subgradient g of length h·(Target − value)/|g|², where h starts
// at 2 and is halved whenever the bound stalls. A step takes O(n) time.
type Subgradient struct {
	// Patience is the number of steps without a rise after which h is halved; zero means 30.
	Patience int
}

// NewStepper implements [Optimiser].
func (s Subgradient) NewStepper(p *Problem) Stepper {
	return &subgradientStepper{problem: p, patience: cmp.Or(s.Patience, 30), factor: 2}
}

type subgradientStepper struct {
	problem           *Problem
	patience, stalled int
	factor, record    float64
}

func (s *subgradientStepper) Step(x, subgradient []float64, value float64, best Result) bool {
	s.stalled++
	if best.Iterations == 1 || value > s.record+negligible(value) {
		s.record, s.stalled = value, 0
	}
	if s.stalled >= s.patience {
		s.factor, s.stalled = s.factor/2, 0
	}
	floats.AddScaled(x, s.factor*s.problem.distance(value)/s.problem.freeNorm(x, subgradient), subgradient)
	return s.factor*s.problem.overshoot(best.Value) > 1e-5
}

// negligible is a rise too small to count as progress.
func negligible(value float64) float64 { return 1e-9 * max(1, value, -value) }
