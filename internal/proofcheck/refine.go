package proofcheck

import (
	"cmp"
	"slices"
)

// A transition says whether a path that has a tag at vertex v may take an edge, and with which tag it goes on.
type transition func(v int32, tag uint64, e edge) (next uint64, allowed bool)

// A refinement replaces each vertex by a copy for each tag with which a path can reach it. To
// save time and memory it leaves out at once edges that the fixing after it would delete.
type refinement struct {
	*network
	work  *meter
	next  transition
	exits []exit // in the places of the edges, but by rising bound for each vertex
	// copies holds those of each vertex, and index finds them where a vertex has many.
	copies [][]tagged
	index  map[copyOf]int32
}

type exit struct {
	// bound is at most the length of any path to the sink that begins with the edge, or never.
	bound int64
	edge  int32
	// latest is the copy of its head to which it led last.
	latest int32
}

// A tagged is one copy of a vertex, with the length of the shortest path to it as in [Case.fix].
type tagged struct {
	tag    uint64
	length int64
}

type copyOf struct {
	vertex int32
	tag    uint64
}

func (r *refinement) exitsOf(v int32) []exit { return r.exits[r.first(v):r.vertices[v].end] }

// onwards returns at most the length of any path to the sink that has a tag at vertex v, or never.
func (r *refinement) onwards(v int32, tag uint64) int64 {
	if v == r.sink() {
		return 0
	}
	for _, x := range r.exitsOf(v) {
		r.work.spend(4)
		if _, allowed := r.next(v, tag, r.edges[x.edge]); allowed {
			return x.bound
		}
	}
	return never
}

// find returns the number of a copy among those of its vertex.
func (r *refinement) find(v int32, tag uint64) int32 {
	const few, bytesPerCopy = 64, 96 // among few copies a scan is faster than the map
	for i, other := range r.copies[v][:min(few, len(r.copies[v]))] {
		if other.tag == tag {
			return int32(i)
		}
	}
	i := int32(len(r.copies[v]))
	if i >= few {
		if known, found := r.index[copyOf{v, tag}]; found {
			return known
		}
		r.index[copyOf{v, tag}] = i
	}
	r.work.hold(bytesPerCopy)
	r.copies[v] = append(r.copies[v], tagged{tag, never})
	return i
}

// refine gives the case the network in which paths begin with the tag first, and fixes. For pairing, tagAfter
// gives the tag that an edge leaves, whatever came before; otherwise it is nil.
func (c *Case) refine(work *meter, first uint64, tagAfter func(edge) uint64, next transition) {
	g, s := c.network, c.shortestPaths(work, c.multipliers)
	defer pricings.Put(s)
	work.hold(32*len(g.vertices) + 16*len(g.edges))
	r := &refinement{g, work, next, make([]exit, len(g.edges)), make([][]tagged, len(g.vertices)), map[copyOf]int32{}}
	for v := g.sink() - 1; v >= 0; v-- {
		for i := g.first(v); i < g.vertices[v].end; i++ {
			e := g.edges[i]
			bound := s.back[e.to].without(g.barred(v, e))
			if tagAfter != nil {
				bound = r.onwards(e.to, tagAfter(e))
			}
			if bound != never {
				bound = bounded(bound + e.cost - s.multipliers[e.job])
			}
			r.exits[i] = exit{bound: bound, edge: i}
		}
		slices.SortFunc(r.exitsOf(v), func(x, y exit) int { return cmp.Compare(x.bound, y.bound) })
	}
	r.find(g.sink(), 0)
	bound := s.bound
	for _, source := range g.sources { // each is the first copy of its vertex
		shortest := r.onwards(source, first)
		if c.refuted = bound == never || shortest == never; c.refuted {
			return
		}
		i := r.find(source, first)
		r.copies[source][i].length, bound = -shortest, bounded(bound-s.back[source].best+shortest)
	}
	c.network = r.build(s.multipliers, c.problem.limit-bound, tagAfter != nil)
	c.fix(work, c.multipliers)
}

// build makes the copies from the sources on, with the edges by which a path can stay within slack of the shortest.
func (r *refinement) build(multipliers []int64, slack int64, pairs bool) *network {
	fine, offset := &network{paired: r.paired || pairs}, make([]int32, len(r.vertices))
	var heads []int32 // by new edge, the copy of its head
	for v := range int32(len(r.vertices)) {
		exits, at := r.exitsOf(v), r.vertices[v]
		offset[v] = int32(len(fine.vertices))
		for _, from := range r.copies[v] {
			if len(fine.edges)+len(exits) > cap(fine.edges) { // doubling copies less than append would
				fine.edges, heads = slices.Grow(fine.edges, len(fine.edges)+len(exits)), slices.Grow(heads, len(heads)+len(exits))
			}
			for i := 0; i < len(exits) && exits[i].bound != never && bounded(from.length)+exits[i].bound <= slack; i++ {
				x, e := &exits[i], r.edges[exits[i].edge]
				tag, allowed := r.next(v, from.tag, e)
				if !allowed {
					continue
				}
				if len(r.copies[e.to]) == 0 || r.copies[e.to][x.latest].tag != tag {
					x.latest = r.find(e.to, tag)
				}
				head := &r.copies[e.to][x.latest]
				head.length = min(head.length, from.length+e.cost-multipliers[e.job])
				fine.edges, heads = append(fine.edges, e), append(heads, x.latest)
			}
			if pairs {
				at.last = int32(from.tag)
			}
			r.work.spend(1 + 4*len(exits))
			fine.addVertex(r.work, at)
		}
		r.copies[v] = nil
	}
	for i := range fine.edges {
		fine.edges[i].to = offset[fine.edges[i].to] + heads[i]
	}
	for _, source := range r.sources {
		fine.sources = append(fine.sources, offset[source])
	}
	return fine
}
