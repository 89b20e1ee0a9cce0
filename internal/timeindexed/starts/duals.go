package starts

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/model"
)

// Labels of paths are sums of scaled costs. [NewDuals] keeps every finite sum
// below 2^59, so that a sum with Unreachable stays above Dead and two such sums
// still add up.
const (
	Unreachable int64 = 1 << 61
	Dead        int64 = 1 << 60
)

// Duals are the multipliers of "each job once", in fixed point. Bounds computed
// from them are exact integer sums, so no rounding error can inflate one.
type Duals struct {
	// Price holds the scaled multiplier of each job and then a zero, for steps
	// that run no job.
	Price []int64
	// Leave holds the scaled cost of keeping each job off the machines, by
	// rejection or because its length is zero, or Unreachable.
	Leave []int64
	// Worst is a cost that no schedule within the windows exceeds.
	Worst int64

	shift int     // costs are multiplied by 2^shift, rounding down
	unit  float64 // 2^−shift
	limit float64 // on the size of a multiplier
}

// NewDuals chooses the finest scale at which paths with up to steps jobs in all cannot overflow.
func NewDuals(inst *model.Instance, windows []Window, steps float64) *Duals {
	n := len(inst.Jobs)
	d := &Duals{Price: make([]int64, n+1), Leave: make([]int64, n)}
	total := 1.0
	for j := range inst.Jobs {
		d.Leave[j] = LeaveCost(inst, j)
		greatest := greatestCost(inst, j, windows[j])
		if leave := d.Leave[j]; leave < model.Infinity {
			greatest = max(greatest, leave, -leave)
		}
		d.Worst += greatest
		total += float64(greatest)
	}
	d.limit = 8 * total
	d.shift = min(30, 58-int(math.Ceil(math.Log2((steps+float64(2*n+1))*(d.limit+total)))))
	d.unit = math.Ldexp(1, -d.shift)
	for j, leave := range d.Leave {
		if d.Leave[j] = Unreachable; leave < model.Infinity {
			d.Leave[j] = d.Scale(leave)
		}
	}
	return d
}

// LeaveCost returns the least cost of job j on no machine, or [model.Infinity].
func LeaveCost(inst *model.Instance, j int) int64 {
	job := &inst.Jobs[j]
	cost := model.Infinity
	if job.Processing == 0 {
		_, cost = inst.CheapestEnd(j, job.Release, job.Deadline.Or(model.Infinity))
	}
	return min(cost, job.RejectCost.Or(model.Infinity))
}

// greatestCost bounds the absolute cost of job j within its window.
func greatestCost(inst *model.Instance, j int, window Window) int64 {
	if window.Last < window.First {
		return 0
	}
	greatest := max(inst.Cost(j, window.First), inst.Cost(j, window.Last), 0)
	for t := window.First; inst.Objective == model.Custom && t <= window.Last; t++ {
		cost := inst.Cost(j, t)
		greatest = max(greatest, cost, -cost)
	}
	return greatest
}

// Clone returns a copy that shares nothing with d.
func (d *Duals) Clone() *Duals {
	c := *d
	c.Price, c.Leave = slices.Clone(d.Price), slices.Clone(d.Leave)
	return &c
}

// Scale converts a cost to fixed point, rounding down.
func (d *Duals) Scale(cost int64) int64 {
	if d.shift < 0 {
		return cost >> -d.shift
	}
	return cost << d.shift
}

// Float converts a scaled value back; a dead one becomes +Inf.
func (d *Duals) Float(scaled int64) float64 {
	if scaled >= Dead {
		return math.Inf(1)
	}
	return float64(scaled) * d.unit
}

// Ceil returns the least cost of a schedule whose scaled cost is at least
// scaled: [model.Infinity] if that is more than any schedule costs.
func (d *Duals) Ceil(scaled int64) int64 {
	switch {
	case scaled > d.Scale(d.Worst):
		return model.Infinity
	case scaled < d.Scale(-d.Worst):
		return -d.Worst
	case d.shift < 0:
		return scaled << -d.shift
	}
	return -(-scaled >> d.shift)
}

// Threshold returns the greatest scaled cost of a schedule that beats cutoff.
func (d *Duals) Threshold(cutoff int64) int64 {
	return d.Scale(max(-d.Worst-1, min(cutoff-1, d.Worst)))
}

// Tame moves multipliers, which may come from anywhere, well inside the range
// that Set represents, and returns them.
func (d *Duals) Tame(multipliers []float64) []float64 {
	for j, multiplier := range multipliers {
		if !(math.Abs(multiplier) < d.limit/4) {
			multipliers[j] = math.Copysign(d.limit/4, multiplier)
		}
	}
	return multipliers
}

// Set rounds the multipliers to fixed point and returns the part of the dual
// that does not depend on paths. Unless subgradient is nil, it sets each job's
// entry to 1, or to 0 if the job is better left out.
func (d *Duals) Set(multipliers, subgradient []float64) (constant int64) {
	scale := 1 / d.unit
	for j, multiplier := range multipliers {
		if !(math.Abs(multiplier) < d.limit) {
			multiplier = math.Copysign(d.limit, multiplier)
		}
		d.Price[j] = int64(multiplier * scale)
		constant += min(d.Price[j], d.Leave[j])
		if subgradient != nil {
			if subgradient[j] = 1; d.Leave[j] < d.Price[j] {
				subgradient[j] = 0
			}
		}
	}
	return constant
}

// Settle is Set with no price above the cost of leaving its job out, which never
// lowers the dual. A schedule then costs the constant, plus its paths, plus
// Leave − Price ≥ 0 for each job left out.
func (d *Duals) Settle(multipliers []float64) (constant int64) {
	constant = d.Set(multipliers, nil)
	for j, leave := range d.Leave {
		d.Price[j] = min(d.Price[j], leave)
	}
	return constant
}
