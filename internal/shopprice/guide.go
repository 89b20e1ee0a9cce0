package shopprice

import (
	"math"
	"slices"
)

// Rounding makes roundingPasses over the components.
const roundingPasses = 6

// Guide returns a start for each job, and its machine or −1, that nearly keep to the capacities. It rounds the
// relaxed solution. The mean starts would not do: they crowd the jobs toward the middle of their windows.
func (r *Relaxation) Guide() (machines []int, starts []float64) {
	machines, starts = slices.Repeat([]int{-1}, len(r.jobs)), slices.Repeat([]float64{float64(r.Horizon)}, len(r.jobs))
	for _, c := range r.master.round(r.prices, r.firstStride) {
		for _, at := range c.placed {
			if at.job == idleMachine {
				continue
			}
			if starts[at.job] = float64(at.start); at.lane == noLane {
				continue
			}
			class := r.jobs[at.job].lanes[at.lane].class
			if starts[at.job] = float64(r.classes[class].calendar.Clock(at.start)); len(r.Classes[class]) == 1 {
				machines[at.job] = r.Classes[class][0]
			}
		}
	}
	return machines, starts
}

// round chooses one column for each component. In turn each takes the one that
// is best for the augmented Lagrangian, given the mixes or choices of the others.
func (m *master) round(centre []float64, stride float64) []*column {
	m.recentre(centre, stride)
	chosen := make([]*column, len(m.columns))
	for range roundingPasses {
		for c, columns := range m.columns {
			if chosen[c] != nil {
				m.shift(chosen[c], -1)
			}
			for i := 0; i < len(columns) && chosen[c] == nil; i++ {
				m.shift(&columns[i], -columns[i].weight)
			}
			least := math.Inf(1)
			for i := range columns {
				if value := m.added(&columns[i]); value < least {
					least, chosen[c] = value, &columns[i]
				}
			}
			if chosen[c] != nil {
				m.shift(chosen[c], 1)
			}
		}
	}
	return slices.DeleteFunc(chosen, func(c *column) bool { return c == nil })
}

// added returns by how much a whole column raises the augmented Lagrangian.
func (m *master) added(c *column) float64 {
	value := c.cost
	for _, l := range c.loads {
		t, trial := m.t[l.index], m.trial[l.index]
		before, after := max(0, trial), max(0, trial+t*float64(l.amount))
		value += (after - before) * (after + before) / (2 * t)
	}
	return value
}
