package proofcheck

import (
	"slices"

	"github.com/takt-solver/takt/model"
)

// An enumeration is the lemma "sets". A partial schedule is a set of jobs and a sorted list of
// vertices, one for each machine. The machine at the first vertex takes the next edge.
type enumeration struct {
	*Case
	*pricing
	work  *meter
	words int // in a set of jobs
	// placeOf numbers the places by vertex, in order, and stages holds the partial schedules by their first place.
	placeOf []int32
	stages  []*stage
	// ahead holds for each vertex the set of the jobs on the paths from it, and required the jobs that may not be skipped.
	ahead, required jobSet
	// prior holds by job those that must be in a set before it, or is nil.
	prior []jobSet
	// longest is the greatest of the jobs' lengths, and needed the sum of the required ones'.
	longest, needed int64
	backward        bool
	cheapest        int64 // of the whole schedules within the limit
}

type stage struct {
	partials []partial
	sets     jobSet
	vertices []int32
	latest   map[uint64]int32 // by a hash of set and places: one more than the index of a partial schedule
}

type partial struct {
	// value is its cost, plus the lesser of multiplier and skip cost for each job outside its set; never once dominated.
	value int64
	// previous is one more than the index of the last before it with its hash.
	previous int32
}

func (c *Case) enumerate(work *meter, backward bool) {
	if backward {
		c.network = c.reversed(work)
	}
	g := c.network
	d := &enumeration{Case: c, backward: backward, pricing: c.shortestPaths(work, c.multipliers), work: work, words: len(c.skip)/64 + 1, cheapest: never}
	defer pricings.Put(d.pricing)
	if s := c.problem.sequencing; s != nil && backward {
		d.prior = s.after
	} else if s != nil {
		d.prior = s.before
	}
	if d.bound <= c.problem.limit {
		d.survey()
		var value int64
		for j := range c.skip {
			value = bounded(value + d.credit(int32(j)))
		}
		d.add(make([]uint64, d.words), slices.Sorted(slices.Values(g.sources)), value)
		for i, s := range d.stages {
			for k := 0; s != nil && k < len(s.partials); k++ {
				d.extend(s, k)
			}
			d.stages[i] = nil
		}
	}
	if d.cheapest != never {
		cost := c.problem.claim - 1 - (c.problem.limit-d.cheapest)/c.problem.scale
		panic(abort{&StepError{Cause: "the case holds a schedule that beats the bound", Cheaper: model.Some(cost)}})
	}
	c.refuted = true
}

// credit is the share of job j in the value of a partial schedule that lacks it.
func (d *enumeration) credit(j int32) int64 {
	if j == d.problem.none {
		return 0
	}
	return min(d.skip[j], d.pricing.multipliers[j])
}

func (d *enumeration) include(set jobSet, j int32) {
	if j != d.problem.none {
		set.add(j)
	}
}

func (d *enumeration) survey() {
	g := d.network
	d.work.hold((12 + 8*d.words) * len(g.vertices))
	d.placeOf, d.ahead, d.required = make([]int32, len(g.vertices)), make([]uint64, d.words*len(g.vertices)), make([]uint64, d.words)
	for v := 1; v < len(g.vertices); v++ {
		if d.placeOf[v] = d.placeOf[v-1]; g.vertices[v].place != g.vertices[v-1].place {
			d.placeOf[v]++
		}
	}
	d.stages = make([]*stage, d.placeOf[g.sink()]+1)
	for v := g.sink() - 1; v >= 0; v-- {
		ahead := d.ahead[int(v)*d.words:][:d.words]
		for _, e := range g.out(v) {
			d.include(ahead, e.job)
			ahead.unite(d.ahead[int(e.to)*d.words:])
		}
		d.work.spend(d.words * len(g.out(v)))
	}
	for j, skip := range d.skip {
		length := d.problem.jobs[j].shortest
		if d.longest = max(d.longest, length); skip == never {
			d.needed += length
			d.include(d.required, int32(j))
		}
	}
}

func (d *enumeration) extend(s *stage, k int) {
	g, machines, value := d.network, len(d.network.sources), s.partials[k].value
	set, vertices := s.sets[k*d.words:][:d.words], s.vertices[k*machines:][:machines]
	if value == never {
		return
	}
	if vertices[0] == g.sink() {
		d.complete(set, value)
		return
	}
	slack := d.problem.limit - value
	for _, v := range vertices[1:] {
		slack = bounded(slack - d.back[v].best)
	}
	var setSpace [4]uint64
	var vertexSpace [8]int32
	for _, e := range g.out(vertices[0]) {
		rise, after := e.cost-d.credit(e.job), d.back[e.to].without(g.barred(vertices[0], e))
		if after == never || rise+after > slack || set.has(e.job) || (d.prior != nil && e.job != d.problem.none && !d.prior[e.job].within(set)) {
			continue
		}
		nextSet, next := append(setSpace[:0], set...), append(vertexSpace[:0], vertices...)
		d.include(nextSet, e.job)
		i := 0
		for ; i+1 < machines && next[i+1] < e.to; i++ {
			next[i] = next[i+1]
		}
		next[i] = e.to
		// Machines at the source of a reversed network are interchangeable, so they leave it in the order of their vertices.
		if !d.backward || vertices[0] > 0 || (e.to == next[machines-1] && d.mayEndSo(next)) {
			d.add(nextSet, next, bounded(value+rise))
		}
	}
	d.work.spend((d.words + machines) * len(g.out(vertices[0])))
}

// complete skips the jobs that a partial schedule at the sink lacks.
func (d *enumeration) complete(set jobSet, value int64) {
	for j := range d.problem.none {
		if !set.has(j) {
			value = bounded(value + d.skip[j] - d.credit(j))
		}
	}
	if value <= d.problem.limit {
		d.cheapest = min(d.cheapest, value)
	}
}

// add files a partial schedule, unless a required job is out of its reach or another dominates it. One
// with the same set and places dominates if it is cheaper, or if it is no dearer and has the same vertices.
func (d *enumeration) add(set jobSet, vertices []int32, value int64) {
	const mixer = 0x9e3779b97f4a7c15
	var hash uint64
	for w, word := range set {
		missing := d.required[w] &^ word
		for _, v := range vertices {
			missing &^= d.ahead[int(v)*d.words+w]
		}
		if missing != 0 {
			return
		}
		hash = (hash ^ hash>>32 ^ word) * mixer
	}
	for _, v := range vertices {
		hash = (hash ^ hash>>32 ^ uint64(d.placeOf[v])) * mixer
	}
	s := d.stages[d.placeOf[vertices[0]]]
	if s == nil {
		s = &stage{latest: map[uint64]int32{}}
		d.stages[d.placeOf[vertices[0]]] = s
	}
	latest := s.latest[hash]
	for k := int(latest) - 1; k >= 0; k = int(s.partials[k].previous) - 1 {
		d.work.spend(len(vertices))
		other, theirs := &s.partials[k], s.vertices[k*len(vertices):][:len(vertices)]
		switch {
		case !slices.Equal(set, s.sets[k*d.words:][:d.words]):
		case !slices.EqualFunc(vertices, theirs, func(u, v int32) bool { return d.placeOf[u] == d.placeOf[v] }):
		case other.value < value || (other.value == value && slices.Equal(vertices, theirs)):
			return
		case other.value > value:
			other.value = never
		}
	}
	// Stages that are done are counted still, so that the memory given to the step bounds its time too.
	const bytesPerPartial = 48
	if d.work.hold(bytesPerPartial + 8*len(set) + 4*len(vertices)); len(s.partials) >= 1<<30 {
		panic(abort{ErrMemory})
	}
	s.partials, s.sets, s.vertices = append(s.partials, partial{value, latest}), append(s.sets, set...), append(s.vertices, vertices...)
	s.latest[hash] = int32(len(s.partials))
}
