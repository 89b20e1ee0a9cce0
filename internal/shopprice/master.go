package shopprice

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/relax/dual"
)

// A master chooses the next prices by a proximal bundle method that keeps the solutions
// of each component apart. It mixes them so as to minimise the augmented Lagrangian
//
//	cost + Σᵢ max(0, centreᵢ + tᵢ·(loadᵢ − capacityᵢ))² / 2tᵢ,
//
// by block-coordinate Frank–Wolfe steps (Swoboda and Kolmogorov 2019). The maxima are the next prices.
// Nothing here can make a bound wrong.
type master struct {
	*grid
	// columns holds those of each component, whose weights add up to 1.
	columns [][]column
	// stride is the change of a price that an overload of one unit brings, and t is that for each row and interval.
	stride float64
	t      []float64
	// leastStride keeps a slight overload from looking like none.
	leastStride float64
	// trial holds the terms under the maxima.
	trial, scratch []float64
	// predicted is the value that the columns promised at the last prices, and centre that at the best ones before.
	predicted, centre float64
	failures          int
	// offset is the constant term of the dual.
	offset float64
	// allowance is the work that the next step may take.
	allowance, work int64
}

// A column is a solution of one component.
type column struct {
	cost, weight float64
	loads        []load
	placed       []placement
	// unused counts the steps since it last had weight.
	unused int
}

type load struct {
	index  int32
	amount float32
}

// overcorrection makes a column that was too cheap dearer than the one that replaces it.
const overcorrection = 1.5

// A component keeps at most maxColumns, and an unused one for maxUnused steps.
const maxColumns, maxUnused = 24, 5

func newMaster(g *grid, components int, stride, offset float64) *master {
	size := len(g.unit)
	return &master{
		grid: g, columns: make([][]column, components), stride: stride, offset: offset, predicted: math.NaN(),
		t: make([]float64, size), trial: make([]float64, size), scratch: make([]float64, size),
	}
}

// priced returns a column's cost with its loads, at prices that count as 0 where they are negative.
func (c *column) priced(prices []float64) float64 {
	var twice float64
	for _, l := range c.loads {
		price := prices[l.index]
		twice += float64(l.amount) * (price + math.Abs(price))
	}
	return c.cost + twice/2
}

func (c *column) addTo(vector []float64, weight float64) {
	for _, l := range c.loads {
		vector[l.index] += weight * float64(l.amount)
	}
}

// offer keeps a copy of a component's solution, with that value at the prices, unless one as cheap is known.
func (m *master) offer(component int, c *column, value float64, prices []float64) {
	columns, known, noise := m.columns[component], false, 1e-6*(1+math.Abs(value))
	for i := range columns {
		// Only a column from a coarser grid can be cheaper than the cheapest, so that it has to give way.
		if saving := value - columns[i].priced(prices); saving > noise {
			columns[i].cost += overcorrection * saving
		} else if saving > -noise {
			known = true
		}
		m.work += int64(len(columns[i].loads))/3 + 2
	}
	if known {
		return
	}
	made := column{loads: slices.Clone(c.loads), placed: slices.Clone(c.placed)}
	made.cost = value - made.priced(prices)
	if len(columns) == 0 {
		made.weight = 1
	}
	if len(columns) == maxColumns {
		lightest := 0
		for i := range columns {
			if columns[i].weight < columns[lightest].weight {
				lightest = i
			}
		}
		made.weight = columns[lightest].weight
		columns = slices.Delete(columns, lightest, lightest+1)
	}
	m.columns[component] = append(columns, made)
}

// NewStepper implements [dual.Optimiser]. The master keeps its state from run to run.
func (m *master) NewStepper(*dual.Problem) dual.Stepper { return m }

// The stride grows by strideUp after a step that kept goodShare of its promise, twice over if it
// kept fullShare, and shrinks by strideDown once patience steps in a row have lost.
const strideUp, strideDown, goodShare, fullShare, patience = 1.5, 0.7, 0.4, 0.9, 3

// A step passes over the components until the mix is within exactness of the promised
// gain or its allowance is spent. It looks at that once in passesPerLook.
const passesPerLook, exactness = 4, 0.2

// Step implements [dual.Stepper].
func (m *master) Step(x, _ []float64, value float64, best dual.Result) bool {
	m.adaptStride(value)
	m.recentre(best.Multipliers, m.stride)
	for pass, until := 0, m.work+m.allowance; pass < passesPerLook || m.work < until; pass++ {
		var gap float64
		for c := range m.columns {
			if pass%2 == 1 {
				c = len(m.columns) - 1 - c
			}
			gap += m.improve(m.columns[c])
		}
		if gap == 0 || ((pass+1)%passesPerLook == 0 && gap <= exactness*(m.model(x)-best.Value)) {
			break
		}
	}
	m.predicted, m.centre = m.model(x), best.Value
	m.dropUnused()
	return true
}

// recentre sets t and the trial prices for the present mix.
func (m *master) recentre(centre []float64, stride float64) {
	m.mixedLoad(m.trial)
	for i, unit := range m.unit {
		if m.t[i] = 0; unit > 0 {
			m.t[i] = stride / unit
		}
		m.trial[i] = centre[i] + m.t[i]*(m.trial[i]-m.capacity[i])
	}
}

// shift follows a change in a column's weight with the trial prices.
func (m *master) shift(c *column, weight float64) {
	for _, l := range c.loads {
		m.trial[l.index] += weight * m.t[l.index] * float64(l.amount)
	}
}

// adaptStride lengthens the stride after a step that kept much of its promise, and shortens it after several that lost.
func (m *master) adaptStride(value float64) {
	switch gain := value - m.centre; {
	case math.IsNaN(m.predicted):
	case gain > 0 && gain >= fullShare*(m.predicted-m.centre):
		m.stride, m.failures = m.stride*strideUp*strideUp, 0
	case gain > 0 && gain >= goodShare*(m.predicted-m.centre):
		m.stride, m.failures = m.stride*strideUp, 0
	case gain > 0:
		m.failures = 0
	default:
		if m.failures++; m.failures >= patience || m.predicted < m.centre {
			m.stride = max(m.stride*strideDown, min(m.stride, m.leastStride))
		}
	}
}

// mixedLoad writes the load of the weighted columns.
func (m *master) mixedLoad(load []float64) {
	clear(load)
	for _, columns := range m.columns {
		for i := range columns {
			if c := &columns[i]; c.weight > 0 {
				c.addTo(load, c.weight)
			}
		}
	}
	m.work += int64(len(load))
}

// model writes the trial prices, and returns the dual's value there if there were no other columns.
func (m *master) model(prices []float64) float64 {
	value := m.offset
	for i, price := range m.trial {
		prices[i] = max(0, price)
		value -= prices[i] * m.capacity[i]
	}
	for _, columns := range m.columns {
		least := math.Inf(1)
		for i := range columns {
			least = min(least, columns[i].priced(prices))
			m.work += int64(len(columns[i].loads))/4 + 2
		}
		value += least
	}
	m.work += int64(len(prices)) / 2
	return value
}

// improve moves weight from the dearest column that has some to the cheapest. It returns what the mix cost above that one.
func (m *master) improve(columns []column) (gap float64) {
	if len(columns) == 1 {
		return 0
	}
	var from, to *column
	highest, lowest := math.Inf(-1), math.Inf(1)
	for i := range columns {
		c := &columns[i]
		value := c.priced(m.trial)
		if value < lowest {
			to, lowest = c, value
		}
		if value > highest && c.weight > 0 {
			from, highest = c, value
		}
		gap += c.weight * value
		m.work += int64(len(c.loads))/4 + 2
	}
	if !(highest-lowest > 1e-12*math.Abs(lowest)) {
		return 0
	}
	to.addTo(m.scratch, 1)
	from.addTo(m.scratch, -1)
	var curvature float64
	for _, c := range [...]*column{from, to} {
		for _, l := range c.loads {
			change := m.scratch[l.index]
			curvature += m.t[l.index] * change * change
			m.scratch[l.index] = 0
		}
	}
	share := min(from.weight, (highest-lowest)/curvature)
	from.weight, to.weight = from.weight-share, to.weight+share
	m.shift(from, -share)
	m.shift(to, share)
	m.work += int64(len(from.loads)+len(to.loads)) + 8
	return gap - lowest
}

func (m *master) dropUnused() {
	for c, columns := range m.columns {
		for i := range columns {
			if columns[i].unused++; columns[i].weight > 0 {
				columns[i].unused = 0
			}
		}
		m.columns[c] = slices.DeleteFunc(columns, func(c column) bool { return c.unused > maxUnused })
	}
}
