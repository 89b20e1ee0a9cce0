package shopnet

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
)

// A row is the mean, over the moments τ from one time up to another, of a linking row of the time-indexed model:
//
//	precedence:  [j has started by τ] − [i has ended by τ − wait] ≤ 0
//	resource:    Σ_j need_j·([j has started by τ] − [j has ended by τ]) ≤ capacity
//
// A mean gives prices that are ramps in time. With single moments they would be
// steps, which a path dodges by waiting one unit. A resource row leaves out the
// time for which a tool is held during a set-up.
type row struct {
	from, to int64
	terms    []term
	limit    float64
}

// rowBytes is the size of a row without its terms, which rows share.
const rowBytes = 48

// A term is weight·[the job has started by τ], or weight·[it has ended by τ − wait].
type term struct {
	job    int32
	atEnd  bool
	wait   int64
	weight float64
}

func (t *term) time(start, end int64) int64 {
	if t.atEnd {
		return end + t.wait
	}
	return start
}

// share returns that of the row's moments which are not before t.
func (r *row) share(t int64) float64 {
	return float64(r.to-max(r.from, min(t, r.to))) / float64(r.to-r.from)
}

func precedenceTerms(j int, before model.Predecessor) []term {
	return []term{{job: int32(j), weight: 1}, {job: int32(before.Job), atEnd: true, wait: before.Wait, weight: -1}}
}

// resourceTerms returns those of a resource, and the greatest need, by which they are divided.
func (l *layout) resourceTerms(resource int) (terms []term, unit float64) {
	for j := range l.n {
		for _, need := range l.Instance.Jobs[j].Needs {
			if amount := float64(need.Amount); need.Resource == resource && amount > 0 && !l.Shop.Milestones[j] {
				terms, unit = append(terms, term{job: int32(j), weight: amount}, term{job: int32(j), atEnd: true, weight: -amount}), max(unit, amount)
			}
		}
	}
	for i := range terms {
		terms[i].weight /= unit
	}
	return terms, unit
}

// addFirstRows gives a pool the rows at which its capacity falls, which are all that it needs.
func (n *Network) addFirstRows() {
	if n.pool == nil {
		return
	}
	terms, _ := n.resourceTerms(n.Instance.Jobs[0].Needs[0].Resource)
	for _, change := range n.pool.Changes {
		if change.Capacity < n.pool.CapacityAt(change.From-1) {
			n.rows, n.multipliers = append(n.rows, row{change.From, change.From + 1, terms, float64(change.Capacity)}), append(n.multipliers, 0)
		}
	}
}

// poolStretch returns the time from the moment of a pool's row to that of the next.
func (n *Network) poolStretch(i int) (from, to int64) {
	if i+1 < len(n.rows) {
		return n.rows[i].from, n.rows[i+1].from
	}
	return n.rows[i].from, model.Infinity
}

// rowMagnitude is the rows' part of [Network.magnitude]. Pricing carries a slope
// along the horizon, so each of a schedule's n prices may be off by the roundings
// of two bends a row times that horizon; the factor 1e-4 turns 1e-11 into 1e-15.
func (n *Network) rowMagnitude(mu []float64) (sum float64) {
	for i := range n.rows {
		r := &n.rows[i]
		sum += math.Abs(mu[i]) * (r.limit + float64(len(r.terms)) + 1e-4*float64(2*len(n.rows)*len(r.terms))*float64(n.horizon)/float64(r.to-r.from))
	}
	return sum
}

// A bend is where the price of a job's start or end changes its slope, by that much for each unit of a row's multiplier.
type bend struct {
	time  int64
	row   int32
	slope float64
}

type rowTerm struct {
	row int32
	term
}

// A rampIndex lists the rows by job.
type rampIndex struct {
	terms [][]rowTerm
	// bends holds those of each job's start and end, the latest first.
	bends [][2][]bend
}

func (x *rampIndex) build(n *Network) {
	x.terms, x.bends = container.Resize(x.terms, n.n), container.Resize(x.bends, n.n)
	for j := range n.n {
		x.terms[j], x.bends[j] = x.terms[j][:0], [2][]bend{x.bends[j][0][:0], x.bends[j][1][:0]}
	}
	for i, r := range n.rows {
		for _, t := range r.terms {
			slope, bends := t.weight/float64(r.to-r.from), &x.bends[t.job][container.Count(t.atEnd)]
			x.terms[t.job] = append(x.terms[t.job], rowTerm{int32(i), t})
			*bends = append(*bends, bend{r.to - t.wait, int32(i), slope}, bend{r.from - t.wait, int32(i), -slope})
		}
	}
	for j := range n.n {
		for _, bends := range x.bends[j] {
			slices.SortFunc(bends, func(a, b bend) int { return cmp.Compare(b.time, a.time) })
		}
	}
}

// beginPricing returns the dual's constant under the multipliers, which priceLanes then uses.
// A pool's μ may be negative, and then prices the row "no fewer than 0 jobs run".
func (n *Network) beginPricing(w *workspace, multipliers []float64) (constant float64) {
	w.point, w.price = append(w.point[:0], multipliers...), container.Resize(w.price, len(n.starts.slot))
	w.price[0], w.sourceValues = 0, container.Resize(w.sourceValues, len(n.sources))
	for j, leave := range n.leave {
		constant += min(multipliers[j], leave)
	}
	for i := range n.rows {
		constant -= max(0, multipliers[n.n+i]) * n.rows[i].limit
	}
	return constant
}

func (n *Network) priceLanes(w *workspace, lanes span) {
	for i := lanes.lo; i < lanes.hi; i++ {
		live, a := n.live[i], &n.lanes[i]
		if live.empty() {
			continue
		}
		price, lambda := w.price[live.lo:live.hi], w.point[a.job]
		for k, cost := range n.starts.cost[live.lo:live.hi] {
			price[k] = cost - lambda
		}
		if len(n.rows) > 0 {
			clock, slots := n.classes[a.class].clock, n.starts.slot[live.lo:live.hi]
			addRamps(price, slots, clock, 0, w.ramps.bends[a.job][0], w.point[n.n:])
			addRamps(price, slots, clock[max(0, a.length-1):], n.step*int64(min(1, a.length)), w.ramps.bends[a.job][1], w.point[n.n:])
		}
	}
}

// addRamps adds a piecewise linear function of clock[slot] + offset, which is zero past its last bend.
func addRamps(price []float64, slots []int32, clock []int64, offset int64, bends []bend, mu []float64) {
	var value, slope float64
	k, at := len(price)-1, int64(0)
	for i := 0; k >= 0; i++ {
		next := int64(math.MinInt64)
		if i < len(bends) {
			if next = bends[i].time - offset; mu[bends[i].row] == 0 {
				continue
			}
		}
		if value == 0 && slope == 0 {
			k = sort.Search(k+1, func(k int) bool { return clock[slots[k]] >= next }) - 1
		}
		for ; k >= 0 && clock[slots[k]] >= next; k-- {
			price[k] += value + slope*float64(at-clock[slots[k]])
		}
		if i < len(bends) {
			value, slope, at = value+slope*float64(at-next), slope+mu[bends[i].row]*bends[i].slope, next
		}
	}
}

// activate adds what a start contributes to each row.
func (n *Network) activate(w *workspace, v visit, weight float64, activity []float64) {
	a := &n.lanes[v.lane]
	start, end := n.classes[a.class].clock[v.slot], n.end(a, v.slot)
	for _, t := range w.ramps.terms[a.job] {
		activity[t.row] += weight * t.weight * n.rows[t.row].share(t.time(start, end))
	}
}
