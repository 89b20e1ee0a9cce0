package timeindexed

import (
	"math"

	"github.com/takt-solver/takt/internal/safe"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
)

// intervals relaxes the machines' capacity with one price for each of a few
// intervals of equal width. A job's cost plus the price of the time it takes is
// then linear between O(K) starts, so an evaluation takes O(nK) time whatever
// the horizon. A price is what one machine pays for its whole interval.
type intervals struct {
	*problem
	windows  []starts.Window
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

func newIntervals(p *problem, windows []starts.Window, count int) *intervals {
	span := p.layout.Horizon - p.layout.Origin
	v := &intervals{problem: p, windows: windows, width: max(p.layout.Step, (span+int64(count)-1)/int64(count))}
	count = int(max(1, (span+v.width-1)/v.width))
	v.capacity, v.price, v.paid = make([]float64, count), make([]float64, count+2), make([]float64, count+2)
	v.value, v.leave, v.end = make([]float64, p.n), make([]float64, p.n), make([]int64, p.n)
	for k := range p.inst.MachineCount() {
		v.occupy(v.capacity, min(p.inst.Ready(k), p.layout.Horizon), p.layout.Horizon, 1)
	}
	v.worst = starts.NewDuals(p.inst, windows, 0).Worst
	for j := range v.leave {
		if v.leave[j] = math.Inf(1); starts.LeaveCost(p.inst, j) < model.Infinity {
			v.leave[j] = float64(starts.LeaveCost(p.inst, j))
		}
	}
	return v
}

// occupy adds to each interval the share of it that lies between two times, times weight.
func (v *intervals) occupy(load []float64, from, to int64, weight float64) {
	from, to = from-v.layout.Origin, min(to, v.layout.Horizon)-v.layout.Origin
	for k := from / v.width; k*v.width < to; k++ {
		load[k] += weight * float64(min(to, (k+1)*v.width)-max(from, k*v.width)) / float64(v.width)
	}
}

// pricesOf returns what it would cost the schedule to delay the work in each
// interval, averaged over the machines: close to the optimal prices if it is good.
func (v *intervals) pricesOf(s *model.Schedule) []float64 {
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
		own := float64(v.curves[task.Job].late)
		if task.End <= v.curves[task.Job].due {
			own = -float64(v.curves[task.Job].early)
		}
		if task.End > task.Start {
			v.occupy(prices, task.Start, task.End, max(0, slope+own/2)*float64(v.width)/float64(v.inst.MachineCount()))
			slope += own
		}
	}
	return prices
}

// evaluate returns the dual. The load of an interval lies between none and its
// capacity, so prices need no sign.
func (v *intervals) evaluate(prices, subgradient []float64) float64 {
	v.total, v.magnitude = 0, 0
	for k, price := range prices {
		v.price[k], v.paid[k+1] = price/float64(v.width), v.paid[k]+price
		if subgradient[k] = 0; price >= 0 {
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
			v.occupy(subgradient, v.end[j]-v.inst.Jobs[j].Processing, v.end[j], 1)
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
func (v *intervals) placeJobs() {
	const stepsPerThread = 50_000
	threads := max(1, min(v.threads, v.n*len(v.capacity)/stepsPerThread))
	inParts(threads, threads, func(part int) {
		for j := part * v.n / threads; j < (part+1)*v.n/threads; j++ {
			v.value[j], v.end[j] = v.cheapest(j)
		}
	})
}

// bound returns what the last evaluation proves.
func (v *intervals) bound() int64 {
	bound := safe.Ceil(v.total, v.magnitude*(1+float64(v.n)/5e4))
	if math.IsInf(v.total, 1) || bound > v.worst {
		return model.Infinity
	}
	return bound
}

func (v *intervals) paidBefore(t int64) float64 {
	t -= v.layout.Origin
	return v.paid[t/v.width] + v.price[t/v.width]*float64(t%v.width)
}

// priced returns the cost of job j with the price of its time.
func (v *intervals) priced(j int, end int64) float64 {
	return float64(v.curves[j].at(end)) + v.paidBefore(end) - v.paidBefore(end-v.inst.Jobs[j].Processing)
}

// corners returns the ends, other than those aligned with an interval, at which
// the priced cost of job j may bend.
func (v *intervals) corners(j int) [4]int64 {
	first, last, due := v.windows[j].First, v.windows[j].Last, v.curves[j].due
	return [...]int64{first, max(first, min(last, due)), max(first, min(last, due+1)), last}
}

func (v *intervals) cheapest(j int) (best float64, at int64) {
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
	curve, origin, width, length := v.curves[j], v.layout.Origin, v.width, v.inst.Jobs[j].Processing
	whole, part := int(length/width), float64(length%width)
	for k := int((window.First-length-origin)/width) + 1; origin+int64(k)*width+length < window.Last; k++ { // starts with interval k
		end := origin + int64(k)*width + length
		if value := float64(curve.at(end)) + v.paid[k+whole] - v.paid[k] + part*v.price[k+whole]; value < best {
			best, at = value, end
		}
	}
	for k := int((window.First-origin)/width) + 1; origin+int64(k)*width < window.Last; k++ { // ends as interval k starts
		end := origin + int64(k)*width
		if value := float64(curve.at(end)) + v.paid[k] - v.paid[k-whole] + part*v.price[k-whole-1]; value < best {
			best, at = value, end
		}
	}
	return best, at
}

// narrow drops from each window the ends that, by the last evaluation, no schedule cheaper than cutoff has.
func (v *intervals) narrow(cutoff int64) {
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
			try(edge + v.inst.Jobs[j].Processing%v.width)
		}
		// The next bend, beyond which all is too dear, is at most one width away.
		window.First, window.Last = max(window.First, first-v.width), min(window.Last, last+v.width)
	}
}
