package piecewise

import (
	"cmp"
	"slices"
)

// A Job is a node that takes time and costs Early·max(0, Due − C) + Late·max(0, C − Due) if it ends at C.
type Job struct{ Length, Due, Early, Late int64 }

// Cost returns the two lines of the job's cost, less a price, as a function of its start.
func (j Job) Cost(price int64) [2]Piece { return kinked(j.Due-j.Length, -j.Early, j.Late, -price) }

// forever is beyond every time, with room to add a length.
const forever = 1 << 61

func kinked(at, before, after, value int64) [2]Piece {
	return [2]Piece{{-forever, at, value - before*at, before}, {at + 1, forever, value - after*at, after}}
}

// An Arc lets node To begin as node From ends, at any time from First to Last.
type Arc struct {
	From, To    int32
	First, Last int64
}

// Times returns the function that is zero while the arc is open.
func (a Arc) Times() Piece { return constant(a.First, a.Last, 0) }

// A Graph has a node for each job, and then the nodes [Graph.Idle], [Graph.Start] and
// [Graph.Stop]. No arc joins a node to itself. It never changes, so threads may share it.
type Graph struct {
	// Jobs have positive lengths.
	Jobs []Job
	// Arcs are sorted by From and then by First.
	Arcs  []Arc
	first []int32 // by node: its first arc
}

// NewGraph keeps the slices, and sorts the arcs.
func NewGraph(jobs []Job, arcs []Arc) *Graph {
	slices.SortFunc(arcs, func(a, b Arc) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.First, b.First), cmp.Compare(a.To, b.To))
	})
	g := &Graph{Jobs: jobs, Arcs: arcs, first: make([]int32, len(jobs)+otherNodes+1)}
	for _, a := range arcs {
		g.first[a.From+1]++
	}
	for v := range g.nodes() {
		g.first[v+1] += g.first[v]
	}
	return g
}

const otherNodes = 3

func (g *Graph) nodes() int { return len(g.Jobs) + otherNodes }

// Idle is the node at which a machine waits, for one unit of time or more.
func (g *Graph) Idle() int32 { return int32(len(g.Jobs)) }

// Start is the node at which every path begins.
func (g *Graph) Start() int32 { return g.Idle() + 1 }

// Stop is the node at which every path ends.
func (g *Graph) Stop() int32 { return g.Idle() + 2 }

// Leaving returns the arcs from node v, in order of their first times.
func (g *Graph) Leaving(v int32) []Arc { return g.Arcs[g.first[v]:g.first[v+1]] }

// Restricted returns the graph in which each job starts only from its first to its last time.
func (g *Graph) Restricted(first, last []int64) *Graph {
	arcs := make([]Arc, 0, len(g.Arcs))
	for _, a := range g.Arcs {
		if a.To < g.Idle() {
			a.First, a.Last = max(a.First, first[a.To]), min(a.Last, last[a.To])
		}
		if a.From < g.Idle() {
			length := g.Jobs[a.From].Length
			a.First, a.Last = max(a.First, first[a.From]+length), min(a.Last, last[a.From]+length)
		}
		if a.First <= a.Last {
			arcs = append(arcs, a)
		}
	}
	return NewGraph(g.Jobs, arcs)
}

// Starts returns the first and the last time at which an arc enters each job. Without one, the last is before the first.
func (g *Graph) Starts() (first, last []int64) {
	first, last = slices.Repeat([]int64{forever}, len(g.Jobs)), slices.Repeat([]int64{-forever}, len(g.Jobs))
	for _, a := range g.Arcs {
		if a.To < g.Idle() {
			first[a.To], last[a.To] = min(first[a.To], a.First), max(last[a.To], a.Last)
		}
	}
	return first, last
}
