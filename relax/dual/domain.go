package dual

import (
	"math"
	"slices"
)

// completeBounds leaves Lower and Upper both nil, if no multiplier has a bound,
// or else both complete. A step along a valley could leave the bounds, so it then
// drops the valleys.
func (p *Problem) completeBounds() {
	if !p.NonNegative && !slices.ContainsFunc(p.Lower, finite) && !slices.ContainsFunc(p.Upper, finite) {
		p.Lower, p.Upper = nil, nil
		return
	}
	n := len(p.Start)
	lower, upper := slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)
	copy(lower, p.Lower)
	copy(upper, p.Upper)
	if p.NonNegative {
		for i := range lower {
			lower[i] = max(lower[i], 0)
		}
	}
	p.Lower, p.Upper, p.Valleys = lower, upper, nil
}

func finite(v float64) bool { return !notFinite(v) }

func (p *Problem) bounded() bool { return p.Lower != nil }

// clip moves each multiplier to within its bounds.
func (p *Problem) clip(x []float64) {
	for i, lower := range p.Lower {
		x[i] = min(max(x[i], lower), p.Upper[i])
	}
}

func (p *Problem) project(x []float64) {
	p.clip(x)
	if p.Project != nil {
		p.Project(x)
	}
}

// blocked reports whether multiplier i, now at x, is at the bound towards which d points.
func (p *Problem) blocked(i int, x, d float64) bool {
	return p.bounded() && (d < 0 && x <= p.Lower[i] || d > 0 && x >= p.Upper[i])
}

// stationary reports whether no component of the direction leads anywhere from x.
func (p *Problem) stationary(x, direction []float64) bool {
	return p.freeNorm(x, direction) == 0
}

// freeNorm is the squared length of the direction, less the components that
// would push a multiplier past a bound.
func (p *Problem) freeNorm(x, direction []float64) float64 {
	var sum float64
	for i, d := range direction {
		if !p.blocked(i, x[i], d) {
			sum += d * d
		}
	}
	return sum
}
