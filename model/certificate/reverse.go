package certificate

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

// fits reports whether the jobs outside a set can fill the time before the vertices of a reversed
// network: they may not need more, nor leave any if no machine ever waits.
func (d *enumeration) fits(set jobSet, vertices []int32) bool {
	p, ready := d.problem, d.problem.inst.Ready(0)
	var room, least, most int64
	for _, v := range vertices {
		room = bounded(room + max(0, -d.network.vertices[v].time-ready))
	}
	for j := range p.none {
		if !set.has(j) {
			if most += p.jobs[j].shortest; d.required.has(j) {
				least += p.jobs[j].shortest
			}
		}
	}
	d.work.spend(len(p.jobs))
	return least <= room && (room <= most || p.settled > ready)
}
