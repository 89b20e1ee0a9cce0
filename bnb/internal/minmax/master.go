package minmax

import (
	"slices"

	"github.com/takt-solver/takt/internal/container"
)

// A column is a sequence of jobs that one machine of a group can run.
type column struct {
	group int
	jobs  []int
	// cost is that of its dearest job.
	cost int64
}

// A master is the linear programme that covers the jobs with columns on the least multiple θ of the machines:
//
//	minimise θ + uncoveredCost·Σ u
//	Σ x of the columns with job j + u_j − surplus_j = 1     for each job still to place
//	Σ x of the columns of group g − θ·machines_g + spare_g = 0
//
// It is solved by the primal simplex method with a dense inverse. No proof rests on its
// accuracy: its duals only suggest prices, which are then judged in integers.
type master struct {
	jobs      int
	variables []variable
	basis     []int // by row
	inverse   [][]float64
	values    []float64 // by row
	duals     []float64
	direction []float64
	// next is where the search for an entering variable goes on.
	next int
}

type variable struct {
	rows []int
	// entries is nil if all are 1.
	entries []float64
	cost    float64
	column  *column
}

// uncoveredCost is above the price of any job that some column covers.
const uncoveredCost = 2

// tolerance is what the simplex method takes for zero, and perturbation the scale of the
// differences between right-hand sides, which keep it from cycling.
const tolerance, perturbation = 1e-9, 1e-7

func newMaster(open []bool, machines []int) *master {
	rows := len(open) + len(machines)
	m := &master{jobs: len(open), duals: make([]float64, rows), direction: make([]float64, rows)}
	multiple := variable{cost: 1}
	for i := range rows {
		v, shift := variable{rows: []int{i}}, perturbation*(1+float64(i*7919%257)/257)
		if i >= len(open) {
			multiple.rows, multiple.entries = append(multiple.rows, i), append(multiple.entries, -float64(machines[i-len(open)]))
			m.values = append(m.values, shift)
		} else if m.values = append(m.values, 1-shift); open[i] {
			v.cost = uncoveredCost
		}
		m.variables, m.basis, m.inverse = append(m.variables, v), append(m.basis, i), append(m.inverse, make([]float64, rows))
		m.inverse[i][i], m.duals[i] = 1, v.cost
	}
	for j := range open {
		m.variables = append(m.variables, variable{rows: []int{j}, entries: []float64{-1}})
	}
	m.variables = append(m.variables, multiple)
	return m
}

func (m *master) add(c *column) {
	m.variables = append(m.variables, variable{rows: append(slices.Clip(c.jobs), m.jobs+c.group), column: c})
}

func (v *variable) dot(dense []float64) (sum float64) {
	if v.entries == nil {
		for _, row := range v.rows {
			sum += dense[row]
		}
		return sum
	}
	for i, row := range v.rows {
		sum += v.entries[i] * dense[row]
	}
	return sum
}

func (m *master) reducedCost(v *variable) float64 { return v.cost - v.dot(m.duals) }

// solve pivots until no variable gains, and returns the work done. It gives up after pivotsPerRow, as only rounding needs so many.
func (m *master) solve() (work int64) {
	const pivotsPerRow = 50
	rows := len(m.basis)
	for range pivotsPerRow * rows {
		entering, priced := m.entering()
		if work += int64(3*priced + rows*rows/4); entering < 0 || !m.pivot(entering) {
			break
		}
	}
	return work
}

// entering returns the best variable of the next few rows' worth that hold any gain, or −1.
func (m *master) entering() (best, priced int) {
	best, gain := -1, -tolerance
	for ; priced < len(m.variables) && (best < 0 || priced < 8*len(m.basis)); priced++ {
		if m.next++; m.next >= len(m.variables) {
			m.next = 0
		}
		if reduced := m.reducedCost(&m.variables[m.next]); reduced < gain {
			best, gain = m.next, reduced
		}
	}
	return best, priced
}

func (m *master) pivot(entering int) bool {
	const leastPivot = 1e-7
	v, leaving, step := &m.variables[entering], -1, 0.0
	for i, row := range m.inverse {
		d := v.dot(row)
		if m.direction[i] = d; d > leastPivot && (leaving < 0 || m.values[i]+tolerance < step*d) {
			leaving, step = i, (m.values[i]+tolerance)/d
		}
	}
	if leaving < 0 {
		return false
	}
	pivotRow, reduced := m.inverse[leaving], m.reducedCost(v)
	step = m.values[leaving] / m.direction[leaving]
	for i := range pivotRow {
		pivotRow[i] /= m.direction[leaving]
		m.duals[i] += reduced * pivotRow[i]
	}
	for i, d := range m.direction {
		if i != leaving && (d > tolerance*tolerance || d < -tolerance*tolerance) {
			row := m.inverse[i][:len(pivotRow)]
			for k, entry := range pivotRow {
				row[k] -= d * entry
			}
			m.values[i] = max(0, m.values[i]-step*d)
		}
	}
	m.basis[leaving], m.values[leaving] = entering, step
	return true
}

func (m *master) objective() (sum float64) {
	for i, v := range m.basis {
		sum += m.variables[v].cost * m.values[i]
	}
	return sum
}

// A share is a column with its value.
type share struct {
	*column
	value float64
}

// solution lists the columns in use.
func (m *master) solution() (shares []share) {
	const leastValue = 1e-4
	for i, v := range m.basis {
		if c := m.variables[v].column; c != nil && m.values[i] > leastValue {
			shares = append(shares, share{c, m.values[i]})
		}
	}
	return shares
}

// promising returns at most so many columns, those of least reduced cost.
func (m *master) promising(most int) (columns []*column) {
	order := container.OrderBy(len(m.variables), func(v int) float64 { return m.reducedCost(&m.variables[v]) })
	for _, v := range order {
		if c := m.variables[v].column; c != nil && len(columns) < most {
			columns = append(columns, c)
		}
	}
	return columns
}
