package dual

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// A plane lies above the dual and touches it where it was evaluated.
type plane struct {
	slope    []float64
	height   float64 // above the dual, at the centre
	solution int
	used     int // the last solve that left it active
	active   bool
	wall     bool // it stands for a multiplier's bound
}

// convexity is the plane's coefficient in "the weights add up to one".
func (p *plane) convexity() float64 {
	if p.wall {
		return 0
	}
	return 1
}

// A planeModel solves the bundle method's subproblem in its dual form: the convex
// combination of planes that minimises reach·|slope|²/2 + height. It is an
// active-set method after Wolfe (1976), warm from one solve to the next.
type planeModel struct {
	planes  []*plane
	walls   []*wall
	active  []*plane
	weights []float64
	// factor is the lower Cholesky factor of the active slopes' Gram matrix plus
	// lift for every two planes, which is constant on convex combinations and makes
	// affinely independent slopes definite.
	factor    [][]float64
	lift      float64
	direction []float64 // the combined slope
	solves    int

	ones, heights []float64
}

func newPlaneModel(n int) *planeModel { return &planeModel{direction: make([]float64, n)} }

// recentre restates the heights after the centre has moved and the dual has risen.
func (m *planeModel) recentre(move []float64, rise float64) {
	for _, p := range m.planes {
		p.height = max(0, p.height+floats.Dot(p.slope, move)-rise)
	}
	for _, w := range m.walls {
		w.height = max(0, w.height+w.sign*move[w.multiplier])
	}
}

// add takes in a plane, in place of the one unused for longest if there are enough.
func (m *planeModel) add(slope []float64, height float64, solution int) {
	var p *plane
	if len(m.planes) >= len(m.active)*2+30 {
		p = slices.MinFunc(m.planes, func(a, b *plane) int { return a.used - b.used })
	}
	if p == nil || p.active {
		p = &plane{}
		m.planes = append(m.planes, p)
	}
	*p = plane{slope: append(p.slope[:0], slope...), height: height, solution: solution, used: m.solves}
	if len(m.active) == 0 {
		m.lift = floats.Dot(slope, slope) / 16
	}
	m.activate(p)
}

// inherit takes in the known planes that are not below the dual's value at the centre.
func (m *planeModel) inherit(known []Plane, value, reach float64) {
	for i, k := range known {
		if height := k.Value - value; height > -1e-9*math.Abs(value) {
			p := &plane{slope: slices.Clone(k.Slope), height: max(0, height), solution: i}
			m.planes = append(m.planes, p)
			if m.activate(p); i%8 == 7 {
				m.descend(reach)
			}
		}
	}
}

func (m *planeModel) activate(p *plane) {
	k := len(m.active)
	if k == len(m.factor) {
		m.factor = append(m.factor, nil)
	}
	row := slices.Grow(m.factor[k][:0], k+2)[:k+1]
	lift := m.lift * p.convexity()
	for i, other := range m.active {
		row[i] = (floats.Dot(p.slope, other.slope) + lift*other.convexity() - floats.Dot(row[:i], m.factor[i][:i])) / m.factor[i][i]
	}
	// The ridge keeps a dependent plane definite until the next descent drops one.
	square := floats.Dot(p.slope, p.slope) + lift
	row[k] = math.Sqrt(max(0, square-floats.Dot(row[:k], row[:k])) + 1e-12*square)
	m.factor[k], p.active = row, true
	m.active, m.weights = append(m.active, p), append(m.weights, 0)
	if k == 0 {
		m.weights[0] = 1
	}
}

// drop removes the k-th active plane and restores the factor by Givens rotations.
func (m *planeModel) drop(k int) {
	m.active[k].active = false
	m.active, m.weights = slices.Delete(m.active, k, k+1), slices.Delete(m.weights, k, k+1)
	size, spare := len(m.active), m.factor[k]
	copy(m.factor[k:size], m.factor[k+1:size+1])
	m.factor[size] = spare
	cos, sin := m.ones[:size], m.heights[:size] // free until the next descent
	for i := k; i < size; i++ {
		row := m.factor[i]
		carry := row[k]
		for c := k; c < i; c++ {
			row[c], carry = cos[c]*carry+sin[c]*row[c+1], cos[c]*row[c+1]-sin[c]*carry
		}
		length := math.Sqrt(carry*carry + row[i+1]*row[i+1])
		cos[i], sin[i], row[i] = carry/length, row[i+1]/length, length
		m.factor[i] = row[:i+1]
	}
}

// descend moves the weights to the minimum over the active planes, dropping those that reach zero.
func (m *planeModel) descend(reach float64) {
	for {
		size := len(m.active)
		m.ones, m.heights = slices.Grow(m.ones[:0], size)[:size], slices.Grow(m.heights[:0], size)[:size]
		ones, goal := m.ones, m.heights
		for i, p := range m.active {
			row := m.factor[i]
			ones[i] = (p.convexity() - floats.Dot(row[:i], ones[:i])) / row[i]
			goal[i] = (-p.height/reach - floats.Dot(row[:i], goal[:i])) / row[i]
		}
		floats.AddScaled(goal, (1-floats.Dot(ones, goal))/floats.Dot(ones, ones), ones)
		share, blocking := 1.0, -1
		for i := size - 1; i >= 0; i-- {
			goal[i] /= m.factor[i][i]
			floats.AddScaled(goal[:i], -goal[i], m.factor[i][:i])
			if weight := m.weights[i]; goal[i] < 0 && weight < share*(weight-goal[i]) {
				share, blocking = weight/(weight-goal[i]), i
			}
		}
		for i := range m.weights {
			m.weights[i] = max(0, m.weights[i]+share*(goal[i]-m.weights[i]))
		}
		if blocking < 0 || size == 1 {
			return
		}
		m.drop(blocking)
	}
}

const maxExchanges = 4

// solve sets direction and returns the rise that the model promises at reach·direction.
// It stops after a few exchanges: the next solve carries on from there.
func (m *planeModel) solve(reach float64) (promised float64) {
	m.solves++
	for exchanges := 0; ; exchanges++ {
		promised = m.combine(reach)
		for range m.walls { // the count only guards against cycling
			if !m.activateCrossed(reach) {
				break
			}
			promised = m.combine(reach)
		}
		if exchanges == maxExchanges {
			return promised
		}
		var lowest *plane
		least := 0.8 * promised
		for _, p := range m.planes {
			if !p.active {
				if rise := p.height + reach*floats.Dot(p.slope, m.direction); rise < least {
					lowest, least = p, rise
				}
			}
		}
		if lowest == nil {
			return promised
		}
		m.activate(lowest)
	}
}

// combine sets direction from the best weights of the active planes, and returns its promise.
func (m *planeModel) combine(reach float64) (promised float64) {
	m.descend(reach)
	clear(m.direction)
	for k, p := range m.active {
		floats.AddScaled(m.direction, m.weights[k], p.slope)
		promised += m.weights[k] * p.height
		p.used = m.solves
	}
	return promised + reach*floats.Dot(m.direction, m.direction)
}
