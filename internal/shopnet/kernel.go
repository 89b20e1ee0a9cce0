package shopnet

import "math"

const (
	vectorLength = 4
	// shortestVector is the length from which a call into assembly pays for a single row.
	shortestVector = 8
)

// minOfSums lowers each target[i] to a[i] + b[i]. No value may be NaN or −Inf.
func minOfSums(target, a, b []float64) {
	a, b = a[:len(target)], b[:len(target)]
	if hasVectors && len(target) >= shortestVector {
		minOfSumsVector(target, a, b)
		return
	}
	for i := range target {
		target[i] = min(target[i], a[i]+b[i])
	}
}

// minOfShifted lowers each target[i] to a[i] + shift.
func minOfShifted(target, a []float64, shift float64) {
	a = a[:len(target)]
	if hasVectors && len(target) >= shortestVector {
		minOfShiftedVector(target, a, shift)
		return
	}
	for i := range target {
		target[i] = min(target[i], a[i]+shift)
	}
}

// A shift is a row to read from an offset on, with a cost to add.
type shift struct {
	offset int
	cost   float64
}

// minOfShifts lowers each target[i] to the least rows[offset+i] + cost. The caller keeps those places within rows.
func minOfShifts(target, rows []float64, shifts []shift) {
	if hasVectors && len(target) >= vectorLength && len(shifts) > 0 {
		minOfShiftsVector(target, rows, shifts)
		return
	}
	for _, s := range shifts {
		for i, value := range rows[s.offset:][:len(target)] {
			target[i] = min(target[i], value+s.cost)
		}
	}
}

// labelNodes sets back[v], for each node but the first, to its price plus the least back[next[arc]] of its arcs.
func labelNodes(back, price []float64, start, first, next []int32) {
	if hasVectors {
		// The scheduler cannot interrupt assembly, so it gets a chance between batches.
		const batch = 1 << 14
		for v := 1; v < len(back); v += batch {
			labelNodesVector(back, price, start, first, next, v, min(v+batch, len(back)))
		}
		return
	}
	for v := 1; v < len(back); v++ {
		least := math.Inf(1)
		for _, to := range next[first[v]:first[v+1]] {
			least = min(least, back[to])
		}
		back[v] = least + price[start[v]]
	}
}
