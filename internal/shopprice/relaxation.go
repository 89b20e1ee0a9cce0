// Package shopprice bounds shops of any size from below, under a sum objective. It puts
// a price on each class of machines and each resource in each interval of time, and lets
// the jobs choose freely (Hoitomt, Luh and Pattipati 1993):
//
//	L(μ) = Σ_components min (cost + Σ_rk μ_rk·load_rk) − Σ_rk μ_rk·capacity_rk,   μ ≥ 0.
//
// A component is a job, an in-tree of the precedence graph, or a small family whose jobs share
// changeovers. Any other job pays for the least set-up that it can have. Lengths and times stay
// exact and only the prices are coarse, so the bound holds on any grid. The grid is refined
// where the relaxed solution lies (Boland, Hewitt, Marshall and Savelsbergh 2017).
package shopprice

import (
	"context"
	"math"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// Handles declares the features that the relaxation knows.
const Handles = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources |
	model.PinnedStarts | model.SetupObjective

// A Relaxation is used by one goroutine at a time.
type Relaxation struct {
	*layout
	bytes  int64
	pricer *pricer
	master *master
	// width is the most working time in an interval that matters.
	width int64
	// prices are the best on this grid.
	prices []float64
	// history has an entry for each evaluation on this grid, and values one for each grid before.
	history  []reading
	values   []float64
	finished bool
	// firstStride is the mean cost of delaying a job by one unit.
	firstStride float64
	column      column
	bound       int64
	// spent is the work on the grids before.
	spent int64
}

// laneBytes counts a lane with its share of the least set-ups, and jobBytes a job with its columns.
const laneBytes, jobBytes = 112, 2000

// firstIntervals is about how many the first grid has.
const firstIntervals = 16

// New returns the relaxation of a shop with a sum objective and no features but [Handles], or nil if
// it needs more than so many bytes. The schedule, which may be nil, only suggests scales.
func New(p *problem.Problem, incumbent *model.Schedule, bytes int64) *Relaxation {
	bytes -= int64(len(p.Jobs)) * int64(jobBytes+laneBytes*len(p.Classes))
	if bytes < 0 {
		return nil
	}
	r := &Relaxation{layout: newLayout(p), bytes: bytes, bound: -model.Infinity}
	end, slope := int64(r.work)/int64(len(p.Ready)), 1.0
	for j := range r.jobs {
		if first := r.jobs[j].firstEnd; first < model.Infinity {
			end = max(end, first)
		}
		slope += float64(p.Jobs[j].Late) + float64(p.Jobs[j].Jump)*float64(len(r.jobs))/max(1, r.work)
	}
	for i := 0; incumbent != nil && i < len(incumbent.Tasks); i++ {
		end = max(end, incumbent.Tasks[i].End)
	}
	end = max(1, min(end+end/8, p.Horizon))
	cutter := newCutter(r.layout, end)
	r.width = max(1, cutter.width(min(p.Origin, end), end)/firstIntervals)
	edges := append(cutter.cut([]int64{0}, 0, end, r.width), end)
	if !r.fits(len(edges)) {
		return nil
	}
	r.firstStride = slope / float64(len(r.jobs))
	r.setGrid(newGrid(r.layout, edges), r.firstStride)
	return r
}

// maxIntervals bounds the length of a scan, and with it the margin that a bound leaves for rounding.
const maxIntervals = 1 << 13

// fits reports whether memory holds a grid with so many intervals.
func (r *Relaxation) fits(intervals int) bool {
	const perRow, perMachine, perOption, perBatch = 160, 8 * 24, 64, 16
	perInterval := perRow*r.rows() + perMachine*min(len(r.Ready), len(r.jobs))*(1+min(len(r.resources), 3))
	var buffers int
	for _, c := range r.components {
		if c.family {
			buffers = max(buffers, perBatch<<len(c.jobs)+5*perOption*len(c.jobs)*len(r.jobs[c.jobs[0]].lanes))
		} else {
			buffers = max(buffers, 3*optionsPerInterval*perOption*len(c.jobs))
		}
	}
	return intervals <= maxIntervals && int64(intervals)*int64(perInterval+2*buffers) <= r.bytes
}

// leastStride is in first strides.
const leastStride = 0.05

func (r *Relaxation) setGrid(g *grid, stride float64) {
	if r.pricer != nil {
		r.spent = r.Work()
	}
	r.pricer, r.master = newPricer(r.layout, g), newMaster(g, len(r.components), stride, -r.refund)
	r.master.leastStride = leastStride * r.firstStride
	r.prices, r.history = make([]float64, len(g.unit)), nil
}

// Bound returns the best lower bound so far.
func (r *Relaxation) Bound() int64 { return r.bound }

// Work returns the steps, of a few nanoseconds each, that the relaxation has taken.
func (r *Relaxation) Work() int64 { return r.spent + r.pricer.work + r.master.work }

// Tighten maximises the dual on ever finer grids, and reports whether that has stopped paying. After each
// evaluation it calls goOn, which returns the cost of the best known schedule or [model.Infinity], and
// whether to continue. A later call resumes the work.
func (r *Relaxation) Tighten(ctx context.Context, goOn func() (cutoff int64, ok bool)) (finished bool) {
	cutoff, ok := model.Infinity, true
	for !r.finished && ok && ctx.Err() == nil {
		stalled := false
		p := dual.Problem{Start: r.prices, NonNegative: true, Target: math.Inf(1)}
		p.Evaluate = func(prices, subgradient []float64) float64 { return r.evaluate(ctx, prices, subgradient) }
		r.master.predicted = math.NaN()
		result := dual.Maximise(ctx, p, dual.Settings{Optimiser: r.master, Observe: func(_ int, best float64, _ bool) bool {
			cutoff, ok = goOn()
			r.history = append(r.history, reading{best, r.master.stride})
			r.finished, stalled = r.bound >= min(cutoff, model.MaxCost), r.stalled(cutoff)
			return ok && !stalled && !r.finished
		}})
		if r.prices = result.Multipliers; !r.finished && (stalled || result.Converged) {
			r.finished = !r.paid(result.Value, cutoff) || !r.refine()
		}
	}
	return r.finished
}

// A reading holds the best value and the master's stride after an evaluation.
type reading struct{ value, stride float64 }

// The dual on a grid has stalled if it gained little in the last evaluations: in shortWindow
// if the master promises no more and its steps do not grow, and otherwise in longWindow.
const shortWindow, longWindow = 10, 60

// A gain is little if it is below littleGain of the gap. That counts as at most widestGap of the
// value, since the schedule may be poor.
const littleGain, widestGap = 0.02, 0.1

func little(value float64, cutoff int64) float64 {
	const noise = 0.01
	return noise + littleGain*min(float64(cutoff)-value, widestGap*math.Abs(value))
}

func (r *Relaxation) stalled(cutoff int64) bool {
	last := len(r.history) - 1
	now, small := r.history[last], little(r.history[last].value, cutoff)
	if last >= longWindow && now.value-r.history[last-longWindow].value <= small {
		return true
	}
	// At zero a slight overload promises next to nothing until it has lengthened the master's steps a thousandfold.
	if last < shortWindow || (math.Abs(now.value) < 1 && r.master.predicted != now.value) {
		return false
	}
	before := r.history[last-shortWindow]
	return now.value-before.value <= small && r.master.predicted-now.value <= small && (now.stride <= before.stride || r.master.predicted-now.value <= small/100)
}

// paid records the value of a grid, and reports whether the last two refinements gained more than little.
// A gain may still be hidden if none has come yet and the gap is wide, or if the intervals are long beside the jobs.
func (r *Relaxation) paid(value float64, cutoff int64) bool {
	r.values = append(r.values, value)
	last := len(r.values) - 1
	small := little(value, cutoff)
	hidden := value-r.values[0] <= small && value < float64(cutoff)/2
	return last < 2 || value-r.values[last-2] > small || hidden || float64(fineIntervals*r.width) > r.work/float64(len(r.jobs))
}

// fineIntervals to a mean job show most of what finer ones can.
const fineIntervals = 4

// componentsPerPoll is how many are solved between two looks at the context.
const componentsPerPoll = 16

// evaluate returns the dual's value, and hands the solutions to the master.
func (r *Relaxation) evaluate(ctx context.Context, prices, subgradient []float64) float64 {
	p, began := r.pricer, r.pricer.work
	p.setPrices(prices)
	var total compensatedSum
	magnitude := r.refund
	for i, price := range prices {
		subgradient[i] = -p.capacity[i]
		total.add(-price * p.capacity[i])
		magnitude += price * p.capacity[i]
	}
	for c, component := range r.components {
		if c%componentsPerPoll == 0 && ctx.Err() != nil {
			return math.NaN()
		}
		var value float64
		if component.family {
			value = p.solveFamily(component.jobs)
		} else {
			value = p.solveTree(component.jobs)
		}
		if math.IsInf(value, 1) {
			r.bound = model.Infinity
			return value
		}
		total.add(value)
		magnitude += math.Abs(value)
		for _, j := range component.jobs {
			magnitude += p.magnitude(j) + r.jobs[j].gain
		}
		r.column.placed = p.placed
		p.fill(&r.column)
		r.column.addTo(subgradient, 1)
		r.master.offer(c, &r.column, value, prices)
	}
	value := total.sum + total.lost - r.refund
	r.bound, r.master.allowance = max(r.bound, p.provenBy(value, magnitude)), p.work-began
	return value
}

// A compensatedSum adds any number of terms with the error of a few (Neumaier 1974).
type compensatedSum struct{ sum, lost float64 }

func (s *compensatedSum) add(term float64) {
	sum := s.sum + term
	if math.Abs(s.sum) >= math.Abs(term) {
		s.lost += s.sum - sum + term
	} else {
		s.lost += term - sum + s.sum
	}
	s.sum = sum
}

// fill writes the loads of a column's placements, in the intervals that have a price.
func (p *pricer) fill(c *column) {
	c.loads = c.loads[:0]
	occupy := func(row, class int, from, to int64, amount float64) {
		spans := p.spans[class]
		for k := intervalOf(spans, from); from < to && k < p.count()-1; k++ {
			next := min(to, spans[k+1].worked)
			if k > 0 && next > from {
				c.loads = append(c.loads, load{int32(row*p.count() + k), float32(amount * float64(next-from))})
			}
			from = next
		}
	}
	for _, at := range c.placed {
		if at.job == idleMachine {
			occupy(int(at.lane), int(at.lane), at.from, at.start, 1)
		} else if job := &p.jobs[at.job]; at.lane != noLane {
			a := &job.lanes[at.lane]
			occupy(a.class, a.class, at.from, at.start+a.length, 1)
			for _, n := range job.needs {
				occupy(n.row, a.class, at.start, at.start+a.length, n.amount)
			}
		}
	}
	p.work += int64(10*len(c.placed) + 2*len(c.loads))
}
