package flowshop

import "math"

// A meanBound is the Lagrangian bound at a node. No weighted mean of the open
// jobs' paths exceeds the makespan, and on a timeline Smith's rule minimises that
// mean if each job's end is taken as the mean time of its work plus half its
// length, which is never later. Jobs are known by their place among the open ones.
type meanBound struct {
	operations                      [2][]operation // in Smith's order
	transport, size                 []float64
	weights, best, paths, direction []float64
	// At the best weights: the weighted sum of the limit less transport, and of each side's ends.
	spare float64
	sums  [2]float64
}

type operation struct {
	ratio, inverse float64 // weight, and one, over length
	length         int64
	place          int
}

func newMeanBound(n int) meanBound {
	vector := func() []float64 { return make([]float64, n) }
	return meanBound{
		operations: [2][]operation{make([]operation, n), make([]operation, n)},
		transport:  vector(), size: vector(), weights: vector(), best: vector(), paths: vector(), direction: vector(),
	}
}

func (m *meanBound) load(jobs []job, open []openJob) {
	n := len(open)
	m.weights, m.best, m.paths, m.direction = m.weights[:n], m.best[:n], m.paths[:n], m.direction[:n]
	top := 0
	for place, o := range open {
		job := &jobs[o.job]
		m.transport[place], m.size[place], m.weights[place] = float64(job.transport), float64(job.length[sideA]+job.length[sideB]), float64(o.weight)
		top = max(top, int(o.rank[sideA]), int(o.rank[sideB]))
	}
	for side := range m.operations {
		ranked := m.operations[side][:top+1]
		clear(ranked)
		for place, o := range open {
			length := jobs[o.job].length[side]
			ranked[o.rank[side]] = operation{inverse: 1 / float64(length), length: length, place: place}
		}
		m.operations[side] = ranked[:0]
		for _, op := range ranked { // closing the gaps that settled jobs leave
			if op.length > 0 {
				m.operations[side] = append(m.operations[side], op)
			}
		}
	}
}

// store leaves the weights and orders with the open jobs, for the children to start from.
func (m *meanBound) store(open []openJob) {
	for side, operations := range m.operations {
		for rank, op := range operations {
			open[op.place].rank[side], open[op.place].weight = int16(rank), float32(m.weights[op.place])
		}
	}
}

// sort puts the operations in Smith's order, by insertion as they move little.
func (m *meanBound) sort() {
	for _, operations := range m.operations {
		for i, op := range operations {
			op.ratio = m.weights[op.place] * op.inverse
			for ; i > 0 && operations[i-1].ratio < op.ratio; i-- {
				operations[i] = operations[i-1]
			}
			operations[i] = op
		}
	}
}

// walk runs one side's operations on a timeline, adds each end to its job's path, and returns their weighted sum.
func (m *meanBound) walk(side int, t *timeline) (sum float64) {
	clock := newMeanClock(t)
	for i := range m.operations[side] {
		op := &m.operations[side][i]
		end := clock.run(op)
		m.paths[op.place] += end
		sum += m.weights[op.place] * end
	}
	return sum
}

// without returns the weighted sum of one side's ends on a timeline, with one job gone.
func (m *meanBound) without(side int, t *timeline, place int) (sum float64) {
	clock := newMeanClock(t)
	for i := range m.operations[side] {
		if op := &m.operations[side][i]; op.place != place {
			sum += m.weights[op.place] * clock.run(op)
		}
	}
	return sum
}

// allowance returns the most that both sides' sums may come to with one job gone.
// The margin covers the rounding of what cancels here.
func (m *meanBound) allowance(limit float64, place int) float64 {
	return m.spare - m.weights[place]*(limit-m.transport[place]) + rounding*limit
}

type meanClock struct {
	done, delay int64
	ahead       []step
}

func newMeanClock(t *timeline) meanClock {
	return meanClock{delay: t.steps[0].delay, ahead: t.steps[1:]}
}

// run returns the end of the next operation, less each delay's share of the work before it.
func (c *meanClock) run(op *operation) float64 {
	c.done += op.length
	end := float64(c.done + c.delay)
	for len(c.ahead) > 0 && c.ahead[0].after < c.done {
		end += float64(c.ahead[0].delay-c.delay) * float64(c.done-c.ahead[0].after) * op.inverse
		c.delay, c.ahead = c.ahead[0].delay, c.ahead[1:]
	}
	return end
}

func (m *meanBound) normalise() {
	var total float64
	for _, weight := range m.weights {
		total += weight
	}
	if !(total > 1e-9 && total < 1e30) {
		copy(m.weights, m.size)
		m.normalise()
		return
	}
	scale := 1 / total
	for i := range m.weights {
		m.weights[i] *= scale
	}
}

// evaluate returns the least mean path for the current weights, and each side's part in it.
func (m *meanBound) evaluate(sides *[2]timeline) (mean float64, sums [2]float64) {
	m.normalise()
	m.sort()
	copy(m.paths, m.transport)
	sums = [2]float64{m.walk(sideA, &sides[sideA]), m.walk(sideB, &sides[sideB])}
	for i, weight := range m.weights {
		mean += weight * m.paths[i]
	}
	return mean, sums
}

// maximise improves the weights until the mean passes limit. If it does not, the
// best are left in place. This is a deflected subgradient method of its own
// because five steps do not repay the setting up of a general one: with dual.Volume
// here, the search takes about a quarter longer.
func (m *meanBound) maximise(sides *[2]timeline, limit float64, iterations int) (best float64) {
	best = math.Inf(-1)
	factor, share, sorted := 0.15, 1.0, false
	for left := iterations; left > 0; left-- {
		mean, sums := m.evaluate(sides)
		if mean > limit {
			return mean
		}
		sorted = mean > best
		if sorted {
			best, m.sums = mean, sums
			copy(m.best, m.weights)
		} else {
			factor *= 0.9
		}
		if left == 1 || !m.step(mean, limit, factor*(limit-best), share) {
			break
		}
		share = 0.5
	}
	copy(m.weights, m.best)
	if !sorted {
		m.sort()
	}
	m.spare = 0
	for i, weight := range m.weights {
		m.spare += weight * (limit - m.transport[i])
	}
	return best
}

// step blends a share of the last paths into the direction, and moves the weights
// along it for the given rise. It returns false if the blend is within the limit,
// as then no weights can pass it.
func (m *meanBound) step(mean, limit, rise, share float64) bool {
	var norm, beyond float64
	for i, path := range m.paths {
		m.direction[i] += share * (path - m.direction[i])
		d := m.direction[i] - mean
		if m.weights[i] == 0 {
			d = positivePart(d)
		}
		norm += m.size[i] * d * d
		beyond += positivePart(m.direction[i] - limit)
	}
	if beyond == 0 {
		return false
	}
	length := (rise + m.size[0]/256) / norm
	for i := range m.weights {
		m.weights[i] = positivePart(m.weights[i] + length*m.size[i]*(m.direction[i]-mean))
	}
	return true
}

// positivePart is max(x, 0) without a branch to mispredict.
func positivePart(x float64) float64 {
	bits := math.Float64bits(x)
	return math.Float64frombits(bits &^ uint64(int64(bits)>>63))
}
