package shopprice

import "slices"

// restride shortens the master's steps on a new grid, of which its columns know little.
const restride = 0.5

// An interval that is nearlyFull may be overloaded in one of its halves.
const nearlyFull = 0.9

// maxParts is about the most into which one refinement cuts an interval. One that has not
// mattered so far can be any number of times wider than its neighbours.
const maxParts = 256

// refine halves the intervals that matter, and reports whether there were any and memory allowed it.
func (r *Relaxation) refine() bool {
	old := r.pricer.grid
	count, load := old.count(), r.master.scratch
	r.master.mixedLoad(load)
	defer clear(load)
	priced, used := make([]bool, count), make([]bool, count)
	for i, price := range r.prices {
		priced[i%count], used[i%count] = priced[i%count] || price > 0 || load[i] > nearlyFull*old.capacity[i], used[i%count] || load[i] > 0
	}
	end := old.edges[count-1]
	cutter := newCutter(r.layout, 2*end)
	r.width = (r.width + 1) / 2
	var edges []int64
	for k := 1; k < count-1; k++ {
		from, to := old.edges[k], old.edges[k+1]
		if edges = append(edges, from); priced[k-1] || priced[k] || priced[k+1] || (used[k] && (r.linked || len(cutter.within(from, to)) > 0)) {
			edges = cutter.cut(edges, from, to, max(r.width, cutter.width(from, to)/maxParts))
		}
	}
	// Jobs escape to the time that has no price.
	if edges = append(edges, end); priced[count-2] && end < r.Horizon {
		further := min(2*end, r.Horizon)
		edges = append(cutter.cut(edges, end, further, max(r.width, (further-end)/firstIntervals)), further)
	}
	if len(edges) == count-1 && r.width > 1 && slices.Contains(priced, true) {
		return r.refine()
	}
	if len(edges) == count-1 || !r.fits(len(edges)+2) {
		return false
	}
	prices, fine := r.prices, newGrid(r.layout, edges)
	columns := r.master.columns
	stride := restride * min(r.master.stride, slices.Max(prices))
	if slices.Max(prices) < r.firstStride { // the prices have yet to leave zero, which short steps would delay
		stride = r.firstStride
	}
	r.setGrid(fine, stride)
	r.master.columns = columns
	for _, own := range columns {
		for i := range own {
			r.pricer.fill(&own[i])
		}
	}
	for row := range r.rows() {
		from, to, unit, k := old.row(prices, row), fine.row(r.prices, row), fine.row(fine.unit, row), 0
		for i := range to {
			for old.edges[k+1] <= fine.edges[i] {
				k++
			}
			if unit[i] > 0 {
				to[i] = from[k]
			}
		}
	}
	return true
}
