package dual

import (
	"cmp"

	"gonum.org/v1/gonum/floats"
)

// Volume is the volume algorithm of Barahona and Anbil (2000): it steps from the
// best point along a running average of the subgradients, which damps their
// zigzag. A step takes O(n) time, so it suits thousands of multipliers, and it
// respects any domain.
type Volume struct {
	// Patience is the number of steps without a rise after which steps shrink; zero means 20.
	Patience int
}

// NewStepper implements [Optimiser].
func (v Volume) NewStepper(p *Problem) Stepper {
	return &volumeStepper{problem: p, patience: cmp.Or(v.Patience, 20), factor: 0.1, share: 0.1}
}

type volumeStepper struct {
	problem           *Problem
	direction         []float64
	patience, stalled int
	factor, record    float64
	share             float64 // the most that a new subgradient may weigh in the direction
}

func (s *volumeStepper) Step(x, subgradient []float64, value float64, best Result) bool {
	if s.direction == nil {
		s.direction, s.record = append(s.direction, subgradient...), value
	}
	v := s.direction
	vv, vg, gg := floats.Dot(v, v), floats.Dot(v, subgradient), floats.Dot(subgradient, subgradient)
	if value > s.record+negligible(value) {
		s.record, s.stalled = value, 0
		if vg >= 0 {
			s.factor = min(2, s.factor*1.2)
		}
	} else if s.stalled++; s.stalled >= s.patience {
		s.factor, s.share, s.stalled = s.factor*0.66, max(0.01, s.share*0.85), 0
	}
	weight := s.share
	if spread := vv - 2*vg + gg; spread > 0 { // the weight that makes the direction shortest
		weight = max(s.share/10, min(s.share, (vv-vg)/spread))
	}
	floats.Scale(1-weight, v)
	floats.AddScaled(v, weight, subgradient)
	norm := s.problem.freeNorm(best.Multipliers, v)
	if norm < 1e-12 {
		copy(v, subgradient)
		norm = s.problem.freeNorm(x, v)
	}
	floats.AddScaledTo(x, best.Multipliers, s.factor*s.problem.distance(best.Value)/norm, v)
	return s.factor*s.problem.overshoot(best.Value) > 1e-6
}
