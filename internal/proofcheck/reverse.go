package proofcheck

import (
	"cmp"
	"slices"
)

// Reversible reports whether [Enumerate] can run from the end of the case's network. That takes a
// paired one, no set-ups or calendars, and machines that are alike and ready at the same time.
func (c *Case) Reversible() bool {
	return c.network != nil && c.network.paired && c.problem.plain && slices.Max(c.network.sources) == 0
}

// reversed returns the same paths from the sink to the source. An edge runs the job that led to
// its head, and a place holds minus the time before which the machine's later jobs do not start.
func (c *Case) reversed(work *meter) *network {
	p, g := c.problem, c.network
	work.hold((2*vertexBytes+16)*len(g.vertices) + edgeBytes*len(g.edges))
	begins, order := make([]int64, len(g.vertices)), make([]int32, len(g.vertices))
	for v, at := range g.vertices {
		if order[v], begins[v] = int32(v), at.time; at.last < p.none && int32(v) != g.sink() {
			begins[v] -= p.jobs[at.last].shortest
		}
	}
	begins[0] = -never
	slices.SortFunc(order, func(u, v int32) int { return cmp.Or(cmp.Compare(begins[v], begins[u]), cmp.Compare(v, u)) })
	number, entering := make([]int32, len(order)), make([]int32, len(order))
	for _, e := range g.edges {
		entering[e.to]++
	}
	r := &network{edges: make([]edge, len(g.edges)), sources: make([]int32, len(g.sources)), paired: true}
	var first int32
	for i, v := range order { // a vertex's end counts up as its edges are filled in
		r.vertices = append(r.vertices, vertex{place: place{time: -begins[v]}, last: g.vertices[v].last, end: first})
		number[v], first = int32(i), first+entering[v]
	}
	r.vertices[0].last = p.none
	for v := range g.sink() {
		back := edge{to: number[v], job: min(g.vertices[v].last, p.none)}
		if back.job != p.none {
			back.cost = p.jobs[back.job].cost(g.vertices[v].time)
		}
		for _, e := range g.out(v) {
			tail := &r.vertices[number[e.to]]
			r.edges[tail.end] = back
			tail.end++
		}
	}
	return r
}

// mayEndSo reports whether machines can end with the jobs of these vertices of a reversed network, where
// those at the source have yet to choose one that starts no later. By the lemma "stops" none ends before another's last job starts,
// unless that is early. And the time before the ends must hold the work, with none to spare if no machine waits.
func (d *enumeration) mayEndSo(vertices []int32) bool {
	p, ready := d.problem, d.problem.inst.Ready(0)
	var room, undecided int64
	firstStart, lastStart, firstEnd := never, ready, never
	for _, v := range vertices {
		if v == 0 {
			undecided++
			continue
		}
		at := d.network.vertices[v]
		start, end := max(ready, -at.time), ready
		if at.last < p.none {
			end = start + p.jobs[at.last].shortest
		}
		firstStart = min(firstStart, start)
		room, lastStart, firstEnd = bounded(room+end-ready), max(lastStart, start), min(firstEnd, end)
	}
	if lastStart > max(firstEnd, p.settled) {
		return false
	}
	spare := p.settled == ready && room+times(lastStart-ready, undecided) > p.classes[0].work
	return !spare && room+times(firstStart+d.longest-ready, undecided) >= d.needed
}
