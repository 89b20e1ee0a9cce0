package proofcheck

import (
	"cmp"
	"container/heap"
	"slices"
)

// A state is a vertex while the network is built: a place, and the remembered jobs that have run.
type state struct {
	place
	tag uint64
}

// A builder finds the states that the machines can reach, and gives each its edges in order of time.
type builder struct {
	*problem
	work    *meter
	network network
	states  []state // in the order found, by which edges name their heads until the end; 0 is the sink
	found   map[state]int32
	recent  [1 << 12]int32 // by time, a state that was found lately: this spares most uses of the map
	waiting []int32        // a heap
}

func (b *builder) Len() int      { return len(b.waiting) }
func (b *builder) Swap(i, j int) { b.waiting[i], b.waiting[j] = b.waiting[j], b.waiting[i] }
func (b *builder) Push(x any)    { b.waiting = append(b.waiting, x.(int32)) }

func (b *builder) Less(i, j int) bool {
	x, y := &b.states[b.waiting[i]], &b.states[b.waiting[j]]
	return cmp.Or(cmp.Compare(x.time, y.time), cmp.Compare(x.class, y.class), cmp.Compare(x.family, y.family)) < 0
}

func (b *builder) Pop() any {
	last := b.waiting[len(b.waiting)-1]
	b.waiting = b.waiting[:len(b.waiting)-1]
	return last
}

func (b *builder) find(s state) int32 {
	recent := &b.recent[uint64(s.time)%uint64(len(b.recent))]
	if b.states[*recent] == s {
		return *recent
	}
	if *recent = b.found[s]; *recent == 0 {
		const stateBytes = 160 // in the list, the map and the heap
		b.work.hold(stateBytes)
		*recent = int32(len(b.states))
		b.states, b.found[s] = append(b.states, s), *recent
		heap.Push(b, *recent)
	}
	return *recent
}

func (b *builder) add(to, job int32, cost int64) {
	b.network.edges = append(b.network.edges, edge{cost, to, job})
}

// expand builds the first network, by the lemmas "horizon", "starts" and "stops".
func (c *Case) expand(work *meter, remembered []int64) {
	p, memory := c.problem, c.newMemory(remembered)
	b := &builder{problem: p, work: work, states: []state{{place: place{time: never}}}, found: map[state]int32{}}
	g := &b.network
	for k, class := range p.classOf {
		g.sources = append(g.sources, b.find(state{place: place{p.inst.Ready(k), class, p.family(p.shop.InitialFamily(k))}}))
	}
	lastEnds, nextWaits := make([][]int64, len(p.classes)), make([]func(int64) int64, len(p.classes))
	for i := range p.classes {
		lastEnds[i] = p.lastEnds(work, &p.classes[i])
		nextWaits[i] = p.waitingTimes(work, &p.classes[i], slices.Max(append(lastEnds[i], 0)))
	}
	mayStop, slack := p.stoppingRule(), p.limit-c.prices.bound
	var order []int32
	for b.Len() > 0 {
		order = append(order, heap.Pop(b).(int32))
		from := b.states[order[len(order)-1]]
		class, lastEnd := &p.classes[from.class], lastEnds[from.class]
		if len(g.edges)+len(p.jobs) > cap(g.edges) { // doubling copies less than append would
			g.edges = slices.Grow(g.edges, len(g.edges)+len(p.jobs))
		}
		for j := range p.none {
			if end := from.time + class.lengths[j]; end == from.time || end > lastEnd[j] || (p.sequencing != nil && !p.sequencing.mayEnd(j, end)) {
				continue
			}
			setUp, cost := p.setUp(class, from.family, j, from.time)
			end, ok := p.place(class, j, setUp)
			tag, fresh := memory.after(from.tag, j)
			if !ok || !fresh || end > lastEnd[j] {
				continue
			}
			job := &p.jobs[j]
			if cost += job.cost(end); cost+c.prices.charge(job, end)-c.multipliers[j] <= slack {
				b.add(b.find(state{place{end, from.class, p.family(p.shop.Family(int(j)))}, tag}), j, bounded(cost))
			}
		}
		if next := nextWaits[from.class](from.time); next != never {
			b.add(b.find(state{place{next, from.class, from.family}, from.tag}), p.none, 0)
		}
		if mayStop(from.time) && memory.mayStop(from.tag) {
			b.add(0, p.none, 0)
		}
		work.spend(8 * len(p.jobs))
		g.addVertex(work, vertex{place: from.place, last: p.none})
	}
	g.addVertex(work, vertex{place: b.states[0].place, last: p.none})
	number := make([]int32, len(b.states))
	for v, found := range append(order, 0) {
		number[found] = int32(v)
	}
	for i := range g.edges {
		g.edges[i].to = number[g.edges[i].to]
	}
	for k, source := range g.sources {
		g.sources[k] = number[source]
	}
	c.network, c.prices = g, nil
}

// family returns what a place keeps of a family.
func (p *problem) family(family int) int32 {
	if !p.setups {
		return 0
	}
	return int32(family)
}

// lastEnds is the lemma "horizon": by job, a time by which it ends if it runs in the class.
func (p *problem) lastEnds(work *meter, c *class) []int64 {
	work.hold(16 * len(p.jobs))
	ends := make([]int64, len(p.jobs))
	if p.plain {
		for j := range p.none {
			ends[j] = p.lastEnd(c, j)
		}
		return ends
	}
	if c.calendar.Clock(0) > largest { // it never works
		return ends
	}
	setups, total, unbroken := make([]int64, len(p.jobs)), c.work, false
	for j, length := range c.lengths {
		for family := 0; length > 0 && family < len(p.shop.Families()); family++ {
			time, _ := p.shop.Setup(c.machine, family, j)
			setups[j] = max(setups[j], time)
		}
		work.spend(len(p.shop.Families()))
		total, unbroken = bounded(total+setups[j]), unbroken || (length > 0 && p.calendars && p.inst.Jobs[j].NoPause)
	}
	if !unbroken {
		return slices.Repeat([]int64{bounded(c.calendar.Finish(p.settled, total))}, len(p.jobs))
	}
	horizon := p.settled
	for range p.jobs {
		from := horizon
		for j, length := range c.lengths {
			work.spend(64)
			if length > 0 && c.calendar.Fit(0, p.unbroken(j, length)) <= largest {
				_, end := p.shop.Place(j, c.machine, bounded(c.calendar.Finish(from, setups[j])))
				horizon = max(horizon, bounded(end))
			}
		}
	}
	return slices.Repeat([]int64{horizon}, len(p.jobs))
}

// unbroken returns the working time without a break that job j needs at its start.
func (p *problem) unbroken(j int, length int64) int64 {
	if p.inst.Jobs[j].NoPause {
		return length
	}
	return 1
}

// waitingTimes is the lemma "starts". Its result gives the next time after t until which a machine may wait, or never.
func (p *problem) waitingTimes(work *meter, c *class, horizon int64) func(t int64) int64 {
	if !p.waits {
		return func(int64) int64 { return never }
	}
	if !p.plain || p.jobs[0].custom != nil {
		return func(t int64) int64 {
			if t >= horizon {
				return never
			}
			return t + 1
		}
	}
	var times []int64
	for j, length := range c.lengths {
		if job := &p.jobs[j]; length > 0 {
			times = append(times, job.release, job.due, job.deadline)
		}
	}
	times = slices.DeleteFunc(times, func(t int64) bool { return t <= 0 || t > horizon })
	held := 0
	for _, length := range c.lengths {
		work.hold(48 * max(0, len(times)-held)) // the list may double, and is copied as it grows
		held = max(held, len(times))
		work.spend(16 * len(times))
		for _, t := range times {
			if t > length {
				times = append(times, t-length)
			}
		}
		slices.Sort(times)
		times = slices.Compact(times)
	}
	times = append(times, never)
	return func(t int64) int64 {
		next, _ := slices.BinarySearch(times, t+1)
		return times[next]
	}
}

// stoppingRule is the lemma "stops". Its result says whether a machine may end its last job by time t.
func (p *problem) stoppingRule() func(t int64) bool {
	if !p.plain || len(p.classes) > 1 {
		return func(int64) bool { return true }
	}
	lengths, others := p.classes[0].lengths, len(p.classOf)-1
	var need int64
	for j, length := range lengths {
		if p.jobs[j].skip == never {
			need += length
		}
	}
	for _, length := range slices.Sorted(slices.Values(lengths))[max(0, len(lengths)-others):] {
		need -= length
	}
	for k := range p.classOf {
		need = bounded(need + p.inst.Ready(k))
	}
	return func(t int64) bool { return t+times(max(t, p.settled), int64(others)) >= need }
}
