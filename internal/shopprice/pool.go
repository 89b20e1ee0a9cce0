package shopprice

import (
	"math"
	"slices"

	"github.com/takt-solver/takt/model"
)

// A pool is a shop of like machines whose one resource only limits how many may work at a
// time, as in 1|cap(t)|Σf. It lists the present prices for each unit of time.
type pool struct {
	lengths           []int32
	shortest, longest int32
	// capacity is in jobs, and falls lists the times at which it does.
	capacity, falls []int32
	// paid is the price of one machine before each time, and worth that of all capacity from then on.
	paid, worth []float64
	// own holds, by start and then job, the priced cost, and ahead its least from that start on.
	// Both are above the job's least of all, whose sum is the same for every state.
	own, ahead []float32
}

// maxPoolStarts bounds the entries of a pool's tables.
const maxPoolStarts = 1 << 24

// IsPool reports whether the shop has like machines of which a changing number may work, with costs that never fall and every job ready and compulsory.
func (l *layout) IsPool() bool {
	if l.Shop.Features != model.Resources || !l.Instance.Regular() || len(l.resources) != 1 {
		return false
	}
	for j := range l.jobs {
		if job := &l.jobs[j]; len(job.needs) != 1 || job.needs[0] != l.jobs[0].needs[0] || l.Jobs[j].Release > 0 || !l.Jobs[j].MustRun() {
			return false
		}
	}
	return true
}

// newPool returns nil if the shop is none, or if its tables would take more than so many bytes.
func (r *Relaxation) newPool(options *Beam, bytes int64) *pool {
	g, n := r.pricer.grid, len(r.jobs)
	if !r.IsPool() {
		return nil
	}
	lengths := r.Shop.Kinds[0].Lengths
	end := g.edges[g.count()-1] + 2*slices.Max(lengths)
	if end > min(maxPoolStarts, bytes/8)/int64(n+4) {
		return nil
	}
	p := &pool{
		shortest: int32(slices.Min(lengths)), longest: int32(slices.Max(lengths)),
		capacity: make([]int32, end), paid: make([]float64, end+1), worth: make([]float64, end+1),
	}
	for _, length := range lengths {
		p.lengths = append(p.lengths, int32(length))
	}
	amount, ready := r.jobs[0].needs[0].amount, slices.Sorted(slices.Values(r.Ready))
	for t, k := int64(0), 0; t < end; t++ {
		for g.edges[k+1] <= t {
			k++
		}
		machines, _ := slices.BinarySearch(ready, t+1)
		p.capacity[t] = int32(min(int64(machines), r.resources[0].CapacityAt(t)/int64(amount)))
		p.paid[t+1] = p.paid[t] + g.row(r.prices, 0)[k] + amount*g.row(r.prices, 1)[k]
		if t > 0 && p.capacity[t] < p.capacity[t-1] {
			p.falls = append(p.falls, int32(t))
		}
	}
	for t := end - 1; t >= 0; t-- {
		p.worth[t] = p.worth[t+1] + float64(p.capacity[t])*(p.paid[t+1]-p.paid[t])
	}
	p.listCosts(r.layout, options.Guide, options.Pull*r.firstStride/float64(p.longest))
	return p
}

// starts counts the times at which a job may start.
func (p *pool) starts() int32 { return int32(len(p.capacity)) - p.longest }

// listCosts adds pull for each unit of a job's length and of its distance from the guide.
func (p *pool) listCosts(l *layout, guide []float64, pull float64) {
	n, starts := len(p.lengths), int(p.starts())
	p.own, p.ahead = make([]float32, n*starts), make([]float32, n*starts)
	priced := func(j, t int) float64 {
		end := t + int(p.lengths[j])
		if int64(end) > l.jobs[j].lastEnd {
			return math.Inf(1)
		}
		return float64(l.Cost(j, int64(end))) + p.paid[end] - p.paid[t] + pull*float64(p.lengths[j])*math.Abs(float64(t)-guide[j])
	}
	least := slices.Repeat([]float64{math.MaxFloat32}, n)
	for t := range starts {
		for j := range n {
			least[j] = min(least[j], priced(j, t))
		}
	}
	for t := starts - 1; t >= 0; t-- {
		for j := range n {
			i := t*n + j
			if p.own[i] = float32(priced(j, t) - least[j]); t == starts-1 {
				p.ahead[i] = p.own[i]
			} else {
				p.ahead[i] = min(p.own[i], p.ahead[i+n])
			}
		}
	}
}

// roomFrom returns the first time from t on at which there is room for a job beside
// those with the given ends, which rise. It gives up where the starts end.
func (p *pool) roomFrom(t int32, ends []int32, more int32) int32 {
	for ; t < p.starts(); t++ {
		for len(ends) > 0 && ends[0] <= t {
			ends = ends[1:]
		}
		if int32(len(ends))+more < p.capacity[t] {
			break
		}
	}
	return t
}

// roomFor returns for how long the room at t lasts, up to the longest job.
func (p *pool) roomFor(t int32, ends []int32) int32 {
	next, _ := slices.BinarySearch(p.falls, t+1)
	for _, fall := range p.falls[next:] {
		if fall >= t+p.longest {
			break
		}
		if ended, _ := slices.BinarySearch(ends, fall+1); int32(len(ends)-ended) >= p.capacity[fall] {
			return fall - t
		}
	}
	return p.longest
}
