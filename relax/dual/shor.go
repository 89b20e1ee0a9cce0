package dual

import (
	"cmp"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Shor is Shor's r-algorithm with Stetsyuk's adaptive step. It dilates space
// along the difference of successive subgradients and so learns the dual's
// ridges, much as a quasi-Newton method learns curvature; it converges linearly.
// A turn takes O(n²) time. It meets the multipliers' bounds by reflection.
// Above 1,500 multipliers, or under [Problem.Project], it gives way to [Volume].
type Shor struct {
	// Tolerance is the relative rise still in prospect at which to stop; zero means 1e-7.
	Tolerance float64
}

const shorDilation = 3

// NewStepper implements [Optimiser].
func (s Shor) NewStepper(p *Problem) Stepper {
	if !p.suitsMatrices() {
		return Volume{}.NewStepper(p)
	}
	stepper := &shorStepper{problem: p, n: len(p.Start), tolerance: cmp.Or(s.Tolerance, 1e-7)}
	if p.bounded() {
		return &reflection{problem: p, free: stepper}
	}
	return stepper
}

type shorStepper struct {
	problem   *Problem
	n         int
	tolerance float64
	basis     []float64 // n×n; row i is the i-th axis of the dilated space
	previous  []float64 // the subgradient of the last turn, in the dilated space
	current   []float64
	axis      []float64
	image     []float64
	direction []float64
	length    float64
	straight  int // steps since the last turn
	flat      int // turns in a row with no rise in prospect
}

func (s *shorStepper) Step(x, subgradient []float64, value float64, best Result) bool {
	switch {
	case s.basis == nil:
		s.begin(subgradient, value)
	case floats.Dot(s.direction, subgradient) > 0 && s.straight < 500:
		if s.straight%2 == 0 {
			s.length *= 1.2
		}
	default:
		if s.straight == 1 {
			s.length *= 0.97
		}
		slope := s.turn(subgradient)
		if s.flat++; s.length*slope > s.tolerance*max(1, math.Abs(best.Value)) {
			s.flat = 0
		}
		if s.flat > 10 || !(slope > 0) {
			return false
		}
		s.straight = 0
	}
	s.straight++
	floats.AddScaled(x, s.length, s.direction)
	return true
}

func (s *shorStepper) begin(subgradient []float64, value float64) {
	n := s.n
	s.basis = make([]float64, n*n)
	for i := range n {
		s.basis[i*n+i] = 1
	}
	vectors := make([]float64, 5*n)
	s.previous, s.current, s.axis, s.image, s.direction = vectors[:n], vectors[n:2*n], vectors[2*n:3*n], vectors[3*n:4*n], vectors[4*n:]
	norm := floats.Norm(subgradient, 2)
	copy(s.previous, subgradient)
	floats.ScaleTo(s.direction, 1/norm, subgradient)
	s.length = s.problem.distance(value) / norm
}

// turn dilates the space, sets the new direction and returns the slope along it.
func (s *shorStepper) turn(subgradient []float64) float64 {
	n := s.n
	for i := range n {
		s.current[i] = floats.Dot(s.basis[i*n:][:n], subgradient)
	}
	floats.SubTo(s.axis, s.current, s.previous)
	if norm := math.Sqrt(floats.Dot(s.axis, s.axis)); norm > 0 {
		floats.Scale(1/norm, s.axis)
	}
	const shrink = 1.0/shorDilation - 1
	floats.AddScaledTo(s.previous, s.current, shrink*floats.Dot(s.axis, s.current), s.axis)
	clear(s.image)
	clear(s.direction)
	for i := range n {
		floats.AddScaled(s.image, s.axis[i], s.basis[i*n:][:n])
	}
	slope := math.Sqrt(floats.Dot(s.previous, s.previous))
	for i := range n {
		row := s.basis[i*n:][:n]
		floats.AddScaled(row, shrink*s.axis[i], s.image)
		floats.AddScaled(s.direction, s.previous[i]/slope, row)
	}
	return slope
}
