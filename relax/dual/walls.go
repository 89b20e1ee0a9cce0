package dual

import "gonum.org/v1/gonum/floats"

// A wall is a multiplier's bound in the bundle's subproblem: a step d must keep
// height + sign·d[multiplier] ≥ 0, where height is the centre's distance from the
// bound. In the subproblem's dual that is one more plane, whose slope is the
// bound's inward normal and whose weight takes no part in the convex combination.
type wall struct {
	plane
	multiplier int
	sign       float64
}

// confine adds a wall for each finite bound.
func (m *planeModel) confine(centre, lower, upper []float64) {
	for i, at := range centre {
		if finite(lower[i]) {
			m.walls = append(m.walls, &wall{plane{height: at - lower[i], wall: true}, i, 1})
		}
		if finite(upper[i]) {
			m.walls = append(m.walls, &wall{plane{height: upper[i] - at, wall: true}, i, -1})
		}
	}
}

// wallBatch is how many walls become active between two descents. A larger batch
// saves descents, but risks many dependent slopes in the factor at once.
const wallBatch = 8

// activateCrossed activates some of the walls that the step crosses, and reports whether there were any.
func (m *planeModel) activateCrossed(reach float64) bool {
	rounding, count := 1e-7*reach*floats.Norm(m.direction, 2), 0
	for _, w := range m.walls {
		if w.active || w.height+reach*w.sign*m.direction[w.multiplier] >= -rounding {
			continue
		}
		if w.slope == nil {
			w.slope = make([]float64, len(m.direction))
			w.slope[w.multiplier] = w.sign
		}
		m.activate(&w.plane)
		if count++; count == wallBatch {
			break
		}
	}
	return count > 0
}
