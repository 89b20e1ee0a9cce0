package dual

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// scaled returns the problem in other coordinates: each multiplier divided by its
// scale, and then the distance along each valley.
func (p *Problem) scaled() Problem {
	n := len(p.Start)
	q, point, slope := *p, make([]float64, n), make([]float64, n)
	q.Scale, q.Valleys, q.Start = nil, nil, make([]float64, n+len(p.Valleys))
	floats.DivTo(q.Start[:n], p.Start, p.Scale)
	if p.bounded() {
		q.Lower, q.Upper = floats.DivTo(make([]float64, n), p.Lower, p.Scale), floats.DivTo(make([]float64, n), p.Upper, p.Scale)
		for range p.Valleys {
			q.Lower, q.Upper = append(q.Lower, math.Inf(-1)), append(q.Upper, math.Inf(1))
		}
	}
	q.Known = make([]Plane, len(p.Known))
	for i, plane := range p.Known {
		q.Known[i] = Plane{plane.Value, p.scaleSlope(make([]float64, len(q.Start)), plane.Slope)}
	}
	q.Evaluate = func(x, subgradient []float64) float64 {
		value := p.Evaluate(p.unscale(point, x), slope)
		p.scaleSlope(subgradient, slope)
		return value
	}
	if p.Project != nil {
		q.Project = func(x []float64) {
			p.Project(p.unscale(point, x))
			floats.DivTo(x, point, p.Scale)
		}
	}
	return q
}

func (p *Problem) unscale(multipliers, x []float64) []float64 {
	floats.MulTo(multipliers, x[:len(multipliers)], p.Scale)
	for k, valley := range p.Valleys {
		floats.AddScaled(multipliers, x[len(multipliers)+k], valley)
	}
	p.clip(multipliers) // dividing and multiplying may round a bound outwards
	return multipliers
}

func (p *Problem) scaleSlope(scaled, slope []float64) []float64 {
	floats.MulTo(scaled[:len(slope)], slope, p.Scale)
	for k, valley := range p.Valleys {
		scaled[len(slope)+k] = floats.Dot(valley, slope)
	}
	return scaled
}
