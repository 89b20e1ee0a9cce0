package shopprice

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A pricer solves the components under given prices.
type pricer struct {
	*layout
	*grid
	prices []float64
	// held is the price of the resources that the job in hand needs, by interval, and free all zeros.
	held, heldBuffer, free []float64
	// peaks holds the highest price of each row from each interval on.
	peaks []float64
	// placed is the solution of the last component.
	placed []placement
	// work counts steps of a few nanoseconds.
	work int64
	// mostRuns is the length of the longest scan under these prices.
	mostRuns int

	trees   treeBuffers
	batches batchBuffers
}

// A placement holds a machine of its class from a working time on, and runs a job from start.
// A milestone has no lane, and starts by the clock.
type placement struct {
	job, lane   int32
	from, start int64
}

const noLane = -1

func newPricer(l *layout, g *grid) *pricer {
	return &pricer{layout: l, grid: g, heldBuffer: make([]float64, g.count()), free: make([]float64, g.count()), peaks: make([]float64, len(g.unit))}
}

func (p *pricer) setPrices(prices []float64) {
	p.prices, p.mostRuns = prices, 0
	for r := range p.rows() {
		row, peaks, peak := p.row(prices, r), p.row(p.peaks, r), 0.0
		for k, price := range slices.Backward(row) {
			peak = max(peak, price)
			peaks[k] = peak
		}
	}
	p.work += int64(len(prices))
}

// take makes job j the one in hand.
func (p *pricer) take(j int) {
	needs := p.jobs[j].needs
	switch {
	case len(needs) == 0:
		p.held = p.free
	case len(needs) == 1 && needs[0].amount == 1:
		p.held = p.row(p.prices, needs[0].row)
	default:
		p.held = p.heldBuffer
		clear(p.held)
		for _, n := range needs {
			for k, price := range p.row(p.prices, n.row) {
				p.held[k] += n.amount * price
			}
		}
		p.work += int64(len(needs) * len(p.held) / 4)
	}
}

// magnitude bounds the price of any placement of job j, and so every partial sum in a scan.
func (p *pricer) magnitude(j int) (most float64) {
	var held float64
	for _, n := range p.jobs[j].needs {
		held += n.amount * p.peaks[n.row*p.count()]
	}
	for i := range p.jobs[j].lanes {
		a := &p.jobs[j].lanes[i]
		most = max(most, float64(a.length+a.setup.Time)*(held+p.peaks[a.class*p.count()])+float64(a.setup.Cost))
	}
	return most
}

// A step says what it costs at least to be ready by a time. A list of them rises in time and falls in value.
type step struct {
	time  int64
	value float64
}

// An option stands for a run of starts whose set-ups, starts and ends each share an interval.
type option struct {
	// value is the least cost of these starts, and start has it. None ends before end.
	value      float64
	start, end int64
	// from and to are the intervals of the start and of the last unit of work.
	from, to int32
	lane     int32
	// step is the one of the predecessors that the value includes.
	step int32
}

// A sieve collects the options below a limit, which falls to margin above the best so far.
type sieve struct {
	limit, margin float64
	options       []option
}

// always is the list of steps of a job that waits for nothing.
var always = []step{{time: -model.Infinity}}

// scan passes the options of a lane of the job in hand through a sieve, in order of time.
// The price of a start is linear between the moments at which the set-up's beginning, the
// start or the end enters an interval, so it takes O(intervals + steps) time whatever the horizon.
// The steps' times are working times.
func (p *pricer) scan(j, number int, setup problem.Setup, steps []step, out *sieve) {
	a := &p.jobs[j].lanes[number]
	w, length := max(a.first, steps[0].time), a.length
	cost, leastReady := p.costOn(j, a), steps[len(steps)-1].value+float64(setup.Cost)
	if p.work += 4; w > a.last || cost.floor+leastReady >= out.limit {
		return
	}
	spans := p.spans[a.class]
	rate, held, whole := p.row(p.prices, a.class), p.held, p.Instance.Jobs[j].NoPause
	begin, from, to := intervalOf(spans, w-setup.Time), intervalOf(spans, w), intervalOf(spans, w+length-1)
	price := float64(setup.Cost) + integral(spans, rate, begin, w-setup.Time, w+length) + integral(spans, held, from, w, w+length)
	limit, i, until, runs := out.limit, -1, w, 0
runs:
	for ; w <= a.last; runs++ {
		for w >= until {
			if i, until = i+1, a.last+1; i+1 < len(steps) {
				until = min(until, steps[i+1].time)
			}
		}
		// The run goes from w to w + more.
		more := min(spans[begin+1].worked+setup.Time, spans[from+1].worked, spans[to+1].worked-length+1, until) - w - 1
		leaving := rate[begin] + held[from]
		slope := rate[to] + held[to] - leaving
		if lag := spans[to].leastLag; !whole || lag <= spans[from].mostLag {
			end, value, best := w+length+lag, 0.0, int64(0)
			switch {
			case end > cost.linearFrom:
				if value = cost.atLinear + cost.late*float64(end-cost.linearFrom); value+leastReady >= limit {
					break runs
				}
				value += min(0, (slope+cost.late)*float64(more))
				if slope+cost.late < 0 {
					best = more
				}
			case end+more <= cost.flatUntil:
				if value = cost.floor + min(0, slope*float64(more)); slope < 0 {
					best = more
				}
			default:
				value, best = cost.least(end, more, spans[to].mostLag-lag, slope)
			}
			if value += price + steps[i].value; value < limit {
				limit = min(limit, value+out.margin)
				out.options = append(out.options, option{value, w + best, max(end, a.firstEnd), int32(from), int32(to), int32(number), int32(i)})
			}
		}
		w += more + 1
		for spans[begin+1].worked <= w-setup.Time {
			begin++
		}
		for spans[from+1].worked <= w {
			from++
		}
		for spans[to+1].worked < w+length {
			to++
		}
		price += slope*float64(more) - leaving + rate[to] + held[to]
	}
	out.limit, p.work, p.mostRuns = limit, p.work+int64(12+2*runs), max(p.mostRuns, runs)
}

// integral returns the price of the working time between two times, of which the first is in interval k.
func integral(spans []span, prices []float64, k int, from, to int64) (sum float64) {
	for ; from < to; k++ {
		next := min(to, spans[k+1].worked)
		sum, from = sum+prices[k]*float64(next-from), next
	}
	return sum
}

// A laneCost is a job's cost on a lane, for ends that are known only to within the breaks of an interval.
type laneCost struct {
	inst              *model.Instance
	job               int
	curve             *problem.Curve // nil under a custom cost
	firstEnd, lastEnd int64
	// The cost is never below floor. It is that up to flatUntil, and rises by late from atLinear after linearFrom.
	floor, atLinear, late float64
	flatUntil, linearFrom int64
}

func (p *pricer) costOn(j int, a *lane) laneCost {
	c := laneCost{
		inst: p.Instance, job: j, firstEnd: a.firstEnd, lastEnd: p.jobs[j].lastEnd,
		floor: math.Inf(-1), flatUntil: -model.Infinity, linearFrom: 3 * model.Infinity,
	}
	switch p.Instance.Objective {
	case model.Custom:
		return c
	case model.SetupTime:
		c.floor, c.flatUntil = 0, 3*model.Infinity
		return c
	default:
	}
	c.curve = &p.Jobs[j].Curve
	c.linearFrom, c.late, c.floor = max(c.curve.Due, a.firstEnd), float64(c.curve.Late), 0
	if c.atLinear = float64(c.curve.Jump); a.firstEnd > c.curve.Due {
		c.atLinear = float64(c.curve.At(a.firstEnd))
		c.floor, c.flatUntil = c.atLinear, a.firstEnd
	} else if c.curve.Early == 0 {
		c.flatUntil = c.curve.Due
	}
	return c
}

// least returns the lowest cost plus slope·d over the delays d from 0 to more, and that
// d. The job then ends no sooner than end + d, and at most doubt later.
func (c *laneCost) least(end, more, doubt int64, slope float64) (value float64, best int64) {
	if c.curve == nil {
		first := max(end, c.firstEnd)
		_, cost := c.inst.CheapestEnd(c.job, first, max(first, min(c.lastEnd, end+more+doubt)))
		if slope < 0 {
			best = more
		}
		return float64(cost) + slope*float64(best), best
	}
	value = math.Inf(1)
	for _, d := range [...]int64{0, c.curve.Due - end - doubt, c.linearFrom - end, c.linearFrom - end + 1, more} {
		d = max(0, min(d, more))
		cost := c.floor + float64(c.curve.Early)*float64(max(0, c.curve.Due-max(c.firstEnd, end+d+doubt)))
		if end+d > c.linearFrom {
			cost = c.atLinear + c.late*float64(end+d-c.linearFrom)
		}
		if cost += slope * float64(d); cost < value {
			value, best = cost, d
		}
	}
	return value, best
}
