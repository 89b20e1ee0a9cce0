package timeindexed

import (
	"math"

	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/safe"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
)

// An intervalPricing evaluates the dual of [Intervals]. A job's cost plus the price of the
// time that it takes is piecewise linear in its end, so only its O(K) breakpoints need a
// look. A price is what one machine pays for its whole interval.
type intervalPricing struct {
	*grid
	jobs     []problem.Job
	windows  []problem.Window // shared with the network
	threads  int
	width    int64
	capacity []float64 // in machines
	worst    int64     // no schedule costs more
	leave    []float64 // the cost of running a job on no machine

	price     []float64 // per time unit, and zeros past the horizon
	paid      []float64 // the price of all time before each interval
	value     []float64 // each job's least cost with prices
	end       []int64   // where it is reached, or −1 if left out
	total     float64
	magnitude float64
}

func newIntervalPricing(g *grid, windows []problem.Window, count int) *intervalPricing {
	span := g.layout.Horizon - g.layout.Origin
	v := &intervalPricing{grid: g, jobs: g.problem.Jobs, windows: windows, width: max(g.layout.Step, (span+int64(count)-1)/int64(count))}
	count = int(max(1, (span+v.width-1)/v.width))
	v.capacity, v.price, v.paid = make([]float64, count), make([]float64, count+2), make([]float64, count+2)
	v.value, v.leave, v.end = make([]float64, g.n), make([]float64, g.n), make([]int64, g.n)
	for _, ready := range g.problem.Ready {
		v.occupy(v.capacity, min(ready, g.layout.Horizon), g.layout.Horizon, 1)
	}
	v.worst = starts.NewDuals(g.problem.Instance, windows, 0).Worst
	for j := range v.leave {
		v.leave[j] = math.Inf(1)
		if cost := g.leaveCost(j); cost < model.Infinity {
			v.leave[j] = float64(cost)
		}
	}
	return v
}

// occupy adds to each interval the share of it that lies between two times, times weight.
func (v *intervalPricing) occupy(load []float64, from, to int64, weight float64) {
	from, to = from-v.layout.Origin, min(to, v.layout.Horizon)-v.layout.Origin
	for k := from / v.width; k*v.width < to; k++ {
		load[k] += weight * float64(min(to, (k+1)*v.width)-max(from, k*v.width)) / float64(v.width)
	}
}

// marginalCosts returns what it would cost the schedule to delay the work in each
// interval, averaged over the machines: close to the optimal prices if it is good.
func (v *intervalPricing) marginalCosts(s *model.Schedule) []float64 {
	prices := make([]float64, len(v.capacity))
	if s == nil {
		return prices
	}
	s = s.Clone()
	s.Sort()
	var slope float64
	for i := len(s.Tasks) - 1; i >= 0; i-- {
		task := s.Tasks[i]
		if i+1 == len(s.Tasks) || s.Tasks[i+1].Machine != task.Machine || s.Tasks[i+1].Start > task.End {
			slope = 0
		}
		own := float64(v.jobs[task.Job].Late)
		if task.End <= v.jobs[task.Job].Due {
			own = -float64(v.jobs[task.Job].Early)
		}
		if task.End > task.Start {
			v.occupy(prices, task.Start, task.End, max(0, slope+own/2)*float64(v.width)/float64(v.machines()))
			slope += own
		}
	}
	return prices
}

// evaluate returns the dual. The load of an interval lies between none and its
// capacity, so prices need no sign.
func (v *intervalPricing) evaluate(prices, subgradient []float64) float64 {
	v.total, v.magnitude = 0, 0
	for k, price := range prices {
		v.price[k], v.paid[k+1] = price/float64(v.width), v.paid[k]+price
		subgradient[k] = 0
		if price >= 0 {
			subgradient[k] = -v.capacity[k]
		}
		v.total += price * subgradient[k]
		v.magnitude += math.Abs(price) * (v.capacity[k] + float64(v.n)/64)
	}
	v.placeJobs()
	for j := range v.n {
		if v.leave[j] < v.value[j] {
			v.value[j], v.end[j] = v.leave[j], -1
		}
		if v.end[j] >= 0 {
			v.occupy(subgradient, v.end[j]-v.jobs[j].Length, v.end[j], 1)
		}
		v.total += v.value[j]
		v.magnitude += math.Abs(v.value[j])
	}
	for k, price := range prices {
		if math.Abs(subgradient[k]) < 1e-9 || (price == 0 && subgradient[k] < 0) {
			subgradient[k] = 0
		}
	}
	return v.total - 1e-14*min(v.magnitude, math.MaxFloat64) // so that rounding noise never looks like a rise
}

// placeJobs finds each job's cheapest end.
func (v *intervalPricing) placeJobs() {
	const stepsPerThread = 50_000
	threads := max(1, min(v.threads, v.n*len(v.capacity)/stepsPerThread))
	budget.OnEach(threads, func(part int) {
		for j := part * v.n / threads; j < (part+1)*v.n/threads; j++ {
			v.value[j], v.end[j] = v.cheapest(j)
		}
	})
}

// bound returns what the last evaluation proves, with a margin for rounding that grows with the number of terms.
func (v *intervalPricing) bound() int64 {
	bound := safe.Ceil(v.total, v.magnitude*(1+float64(v.n)/5e4))
	if math.IsInf(v.total, 1) || bound > v.worst {
		return model.Infinity
	}
	return bound
}

func (v *intervalPricing) paidBefore(t int64) float64 {
	t -= v.layout.Origin
	return v.paid[t/v.width] + v.price[t/v.width]*float64(t%v.width)
}

// priced returns the cost of job j with the price of its time.
func (v *intervalPricing) priced(j int, end int64) float64 {
	return float64(v.jobs[j].At(end)) + v.paidBefore(end) - v.paidBefore(end-v.jobs[j].Length)
}

// corners returns the ends, other than those aligned with an interval, at which
// the priced cost of job j may bend.
func (v *intervalPricing) corners(j int) [4]int64 {
	first, last, due := v.windows[j].First, v.windows[j].Last, v.jobs[j].Due
	return [...]int64{first, max(first, min(last, due)), max(first, min(last, due+1)), last}
}

func (v *intervalPricing) cheapest(j int) (best float64, at int64) {
	best, at = math.Inf(1), -1
	window := v.windows[j]
	if window.Last < window.First {
		return best, at
	}
	for _, end := range v.corners(j) {
		if value := v.priced(j, end); value < best {
			best, at = value, end
		}
	}
	curve, origin, width, length := v.jobs[j].Curve, v.layout.Origin, v.width, v.jobs[j].Length
	whole, part := int(length/width), float64(length%width)
	for k := int((window.First-length-origin)/width) + 1; origin+int64(k)*width+length < window.Last; k++ { // starts with interval k
		end := origin + int64(k)*width + length
		if value := float64(curve.At(end)) + v.paid[k+whole] - v.paid[k] + part*v.price[k+whole]; value < best {
			best, at = value, end
		}
	}
	for k := int((window.First-origin)/width) + 1; origin+int64(k)*width < window.Last; k++ { // ends as interval k starts
		end := origin + int64(k)*width
		if value := float64(curve.At(end)) + v.paid[k] - v.paid[k-whole] + part*v.price[k-whole-1]; value < best {
			best, at = value, end
		}
	}
	return best, at
}

// narrowWindows is reduced-cost fixing at the last evaluation's prices. The reduced cost of an end
// is its priced cost less the job's least. A window's edges go if theirs closes the gap to the cutoff.
func (v *intervalPricing) narrowWindows(cutoff int64) {
	slack := float64(cutoff-1) - v.total + 1e-6 + 1e-10*(v.magnitude+math.Abs(float64(cutoff)))
	for j := range v.windows {
		window := &v.windows[j]
		if window.Last < window.First {
			continue
		}
		first, last := window.Last+v.width+1, window.First-v.width-1
		try := func(end int64) {
			if window.First <= end && end <= window.Last && (end < first || end > last) && v.priced(j, end)-v.value[j] <= slack {
				first, last = min(first, end), max(last, end)
			}
		}
		for _, end := range v.corners(j) {
			try(end)
		}
		for edge := window.First - (window.First-v.layout.Origin)%v.width; edge <= window.Last; edge += v.width {
			try(edge)
			try(edge + v.jobs[j].Length%v.width)
		}
		// The next bend, beyond which all is too dear, is at most one width away.
		window.First, window.Last = max(window.First, first-v.width), min(window.Last, last+v.width)
	}
}
