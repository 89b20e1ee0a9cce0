package proofcheck

import (
	"math"
	"slices"
	"sync"
)

// A network is an acyclic graph in which each machine follows a path from its source to
// the sink. Vertices are sorted by their places, and the sink is the last. It never changes.
type network struct {
	vertices []vertex
	edges    []edge  // by tail
	sources  []int32 // by machine
	paired   bool
}

// A place is all that a machine's future depends on.
type place struct {
	time          int64 // from which it is free
	class, family int32
}

type vertex struct {
	place
	// last is, in a paired network, the job that has just ended, none at a source, or none+1 after a wait.
	last int32
	// end is the index after its last edge.
	end int32
}

// An edge sets up for a job and runs it, or with the job none it waits or leads to the sink.
type edge struct {
	cost    int64
	to, job int32
}

const edgeBytes, vertexBytes, labelBytes = 16, 24, 24

func (g *network) sink() int32 { return int32(len(g.vertices) - 1) }

func (g *network) first(v int32) int32 {
	if v == 0 {
		return 0
	}
	return g.vertices[v-1].end
}

func (g *network) out(v int32) []edge { return g.edges[g.first(v):g.vertices[v].end] }

// barred returns the job that may not come straight after edge e from v: its own or, once
// the network is paired and that goes without saying, the one before.
func (g *network) barred(v int32, e edge) int32 {
	if g.paired {
		return g.vertices[v].last
	}
	return e.job
}

// addVertex ends a vertex after the edges that have been appended for it.
func (g *network) addVertex(work *meter, v vertex) {
	const growth = 4 // a slice that grows is held twice, with room to spare
	count := len(g.edges) - int(g.first(int32(len(g.vertices))))
	work.hold(growth * (vertexBytes + edgeBytes*count))
	if len(g.edges) > math.MaxInt32/2 || len(g.vertices) > math.MaxInt32/2 {
		panic(abort{ErrMemory})
	}
	v.end = int32(len(g.edges))
	g.vertices = append(g.vertices, v)
}

// A label holds the length of the shortest of some paths, the job that it is filed under,
// and the length of the shortest that is filed under another.
type label struct {
	best, second int64
	job          int32
}

var noPath = label{never, never, -1}

func (l label) with(length int64, job int32) label {
	switch {
	case length >= l.second:
	case job == l.job:
		l.best = min(l.best, length)
	case length >= l.best:
		l.second = length
	default:
		return label{length, l.best, job}
	}
	return l
}

// finished readies a label for reading. Paths that are filed under no job are never barred.
func (l label) finished(none int32) label {
	if l.job == none {
		l.second = l.best
	}
	if l.best < -largest || (l.best > largest && l.best != never) || (l.second > largest && l.second != never) {
		panic(overflow{})
	}
	return l
}

func (l *label) without(job int32) int64 {
	length, second := l.best, l.second
	if l.job == job {
		length = second
	}
	return length
}

// A pricing holds the shortest paths to the sink under some multipliers, filed under their first jobs.
type pricing struct {
	multipliers []int64 // with a 0 for the job none
	back        []label
	bound       int64 // by the lemma "paths", or never
}

var pricings = sync.Pool{New: func() any { return new(pricing) }}

// shortestPaths returns a pricing that the caller puts back into the pool.
func (c *Case) shortestPaths(work *meter, multipliers []int64) *pricing {
	g, none := c.network, c.problem.none
	if len(multipliers) != int(none) {
		refuse("there are %d multipliers for %d jobs", len(multipliers), none)
	}
	work.hold(labelBytes * len(g.vertices))
	s := pricings.Get().(*pricing)
	s.multipliers = append(append(s.multipliers[:0], multipliers...), 0)
	s.back = slices.Grow(s.back[:0], len(g.vertices))[:len(g.vertices)]
	back, price := s.back, s.multipliers
	back[g.sink()] = label{0, 0, none}
	for v := g.sink() - 1; v >= 0; v-- {
		out := g.out(v)
		back[v] = shortestOf(out, back, price, g.paired, g.vertices[v].last).finished(none)
		work.spend(1 + len(out))
	}
	s.bound = 0
	for j, skip := range c.skip {
		s.bound = bounded(s.bound + min(skip, price[j]))
	}
	for _, source := range g.sources {
		if back[source].best == never {
			s.bound = never
			break
		}
		s.bound = bounded(s.bound + back[source].best)
	}
	return s
}

// shortestOf returns the label of a vertex from those of its edges' heads. Most of a search's time is spent here.
func shortestOf(out []edge, back []label, price []int64, paired bool, barred int32) label {
	l := noPath
	for _, e := range out {
		if !paired {
			barred = e.job
		}
		if rest := back[e.to].without(barred); rest != never {
			l = l.with(e.cost-price[e.job]+rest, e.job)
		}
	}
	return l
}

// fix is the lemma "paths": it deletes each edge whose use would lift the bound above the limit.
func (c *Case) fix(work *meter, multipliers []int64) {
	g, s := c.network, c.shortestPaths(work, multipliers)
	defer pricings.Put(s)
	if c.multipliers, c.refuted = slices.Clone(multipliers), s.bound > c.problem.limit; c.refuted {
		return
	}
	// A forward label counts from minus the length of its source's shortest path, and files a path under the job that it bars.
	work.hold(labelBytes*len(g.vertices) + len(g.edges))
	forward, keep := slices.Repeat([]label{noPath}, len(g.vertices)), make([]bool, len(g.edges))
	for _, source := range g.sources {
		forward[source] = forward[source].with(-s.back[source].best, c.problem.none)
	}
	slack := c.problem.limit - s.bound
	for v := range g.sink() {
		l, first := forward[v].finished(c.problem.none), int(g.first(v))
		if l.best == never {
			continue
		}
		for i, e := range g.out(v) {
			barred := g.barred(v, e)
			before, after := l.without(e.job), s.back[e.to].without(barred)
			if length := before + e.cost - s.multipliers[e.job]; before != never && after != never && length+after <= slack {
				keep[first+i] = true
				forward[e.to] = forward[e.to].with(length, barred)
			}
		}
		work.spend(len(g.out(v)))
	}
	c.network = g.filter(work, keep)
}

// filter returns the network of the edges to keep, without the vertices that no source reaches.
func (g *network) filter(work *meter, keep []bool) *network {
	work.hold(4 * (len(g.vertices) + len(g.sources)))
	number := make([]int32, len(g.vertices)) // at first 1 for a vertex that is reached
	number[g.sink()] = 1
	for _, source := range g.sources {
		number[source] = 1
	}
	var vertices, edges int
	for v := range int32(len(g.vertices)) {
		if number[v] == 0 {
			number[v] = -1
			continue
		}
		number[v] = int32(vertices)
		vertices++
		for i := g.first(v); i < g.vertices[v].end; i++ {
			if keep[i] {
				number[g.edges[i].to] = 1
				edges++
			}
		}
	}
	work.hold(vertexBytes*vertices + edgeBytes*edges)
	kept := &network{vertices: make([]vertex, 0, vertices), edges: make([]edge, 0, edges), paired: g.paired}
	for v, at := range g.vertices {
		if number[v] < 0 {
			continue
		}
		for i := g.first(int32(v)); i < at.end; i++ {
			if e := g.edges[i]; keep[i] {
				kept.edges = append(kept.edges, edge{e.cost, number[e.to], e.job})
			}
		}
		at.end = int32(len(kept.edges))
		kept.vertices = append(kept.vertices, at)
	}
	for _, source := range g.sources {
		kept.sources = append(kept.sources, number[source])
	}
	return kept
}

// split returns the case in which a job runs and meets the step's condition, and then the opposite case.
func (c *Case) split(work *meter, step Step) []*Case {
	p, g, j := c.problem, c.network, c.problem.jobOf(step.Args[0])
	meets := func(at place) bool { return at.time <= step.Args[1] }
	if machine := step.Args[1] - 1; step.Rule == Assign {
		if machine < 0 || machine >= int64(len(p.classOf)) {
			refuse("there is no machine %d", machine+1)
		}
		meets = func(at place) bool { return at.class == p.classOf[machine] }
	}
	yes, no := *c, *c
	yes.skip = slices.Clone(c.skip)
	yes.skip[j] = never
	work.hold(len(g.edges))
	keep := make([]bool, len(g.edges))
	for _, side := range []*Case{&yes, &no} {
		for i, e := range g.edges {
			keep[i] = e.job != j || meets(g.vertices[e.to].place) == (side == &yes)
		}
		side.network = g.filter(work, keep)
	}
	return []*Case{&yes, &no}
}

func (p *problem) jobOf(number int64) int32 {
	if number < 1 || number > int64(p.none) {
		refuse("there is no job %d", number)
	}
	return int32(number - 1)
}
