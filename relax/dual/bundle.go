package dual

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Bundle is the proximal bundle method (Kiwiel 1990). It keeps past subgradients
// as a model of the dual and steps to the model's maximum, less a penalty on
// the distance. It needs the fewest evaluations, each step taking O(n²) time, and
// its [Result.Mix] solves the relaxation's primal. It keeps to the multipliers'
// bounds. Above 1,500 multipliers, or under [Problem.Project], it gives way to [Volume].
type Bundle struct {
	// Tolerance is the relative rise still in prospect at which to stop; zero means 1e-7.
	Tolerance float64
}

// A Share is the weight of one solution in a convex combination.
type Share struct {
	// Solution counts from 0: first the known planes, then the evaluations.
	Solution int
	Weight   float64
}

// NewStepper implements [Optimiser].
func (b Bundle) NewStepper(p *Problem) Stepper {
	if !p.suitsMatrices() {
		return Volume{}.NewStepper(p)
	}
	n := len(p.Start)
	return &bundleStepper{problem: p, tolerance: cmp.Or(b.Tolerance, 1e-7), model: newPlaneModel(n), centre: make([]float64, n), move: make([]float64, n)}
}

type bundleStepper struct {
	problem   *Problem
	tolerance float64
	model     *planeModel
	centre    []float64 // the point from which steps are taken
	value     float64   // at the centre
	move      []float64
	reach     float64 // the inverse of the penalty
	promised  float64 // the rise that the model expects of the last step
	trusted   bool    // whether the reach rests on more than a guess
	retries   int
}

// The centre moves once a step brings this share of its promise. The reach then
// grows, and otherwise shrinks more slowly, so that about one step in six succeeds.
const (
	seriousShare = 0.02
	reachGrowth  = 1.4
	reachDecay   = 1.06
)

func (s *bundleStepper) Step(x, subgradient []float64, value float64, best Result) bool {
	floats.SubTo(s.move, x, s.centre)
	rise, height := value-s.value, 0.0
	switch {
	case best.Iterations == 1:
		copy(s.centre, x)
		s.value, s.reach = value, s.problem.distance(value)/floats.Dot(subgradient, subgradient)
		if s.problem.bounded() {
			s.reach = s.problem.distance(value) / s.problem.freeNorm(x, subgradient)
			s.model.confine(x, s.problem.Lower, s.problem.Upper)
		}
	case rise >= seriousShare*s.promised:
		s.trusted = true
		s.model.recentre(s.move, rise)
		copy(s.centre, x)
		s.value = value
		if s.reach *= reachGrowth; rise >= s.promised/2 {
			s.reach *= 1.5
		}
	default:
		height = max(0, rise-floats.Dot(subgradient, s.move))
		if s.reach /= reachDecay; (!s.trusted && rise < -s.promised) || height > 10*s.promised {
			s.reach /= 2
		}
	}
	s.model.add(subgradient, height, len(s.problem.Known)+best.Iterations-1)
	if best.Iterations == 1 {
		s.model.inherit(s.problem.Known, value, s.reach)
	}
	s.promised = s.model.solve(s.reach)
	if best.Iterations == 1 && len(s.problem.Known) > 0 {
		s.reachOut()
	}
	// A short reach promises little even far from the top, so look further before stopping.
	for enough := s.tolerance * max(1, math.Abs(s.value)); !(s.promised > enough); s.promised = s.model.solve(s.reach) {
		if s.retries++; s.retries > 3 {
			return false
		}
		s.reach *= 8
	}
	floats.AddScaledTo(x, s.centre, s.reach, s.model.direction)
	return true
}

// A warm start lengthens its reach until the model promises firstPromise of the distance to the target, by at most mostDoublings.
const firstPromise, mostDoublings = 0.25, 12

// reachOut sets the first reach from the inherited planes. One subgradient suggests a reach
// about a thousand times too short for them, since they cancel most of it: after a branching, fifty
// iterations would go by before the dual showed any of its rise.
func (s *bundleStepper) reachOut() {
	for i := 0; i < mostDoublings && s.promised < firstPromise*s.problem.distance(s.value); i++ {
		s.reach *= 2
		s.promised = s.model.solve(s.reach)
	}
	s.trusted = true
}

func (s *bundleStepper) mix() []Share {
	shares := make([]Share, 0, len(s.model.active))
	for k, plane := range s.model.active {
		if !plane.wall {
			shares = append(shares, Share{plane.solution, s.model.weights[k]})
		}
	}
	return slices.Clip(shares)
}
