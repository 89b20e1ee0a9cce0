package piecewise

import (
	"cmp"
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/container"
)

// An input is an arc as a sweep sees it: the node whose label it reads, and when.
type input struct {
	first, last int64
	node        int32
	cursor      int32 // the first piece of that label that may still be needed
}

// A sweep labels a graph in one direction. Backwards it negates time, so that it always
// runs from earlier to later. A node is entered at one time and left its length later,
// and its label gives the shortest path by the time at which it is left.
//
// Labels depend on one another in cycles, but only on earlier times. So the sweep always
// extends the label that is known least far, which gains at least that node's length.
type sweep struct {
	graph  *Graph
	inputs [][]input // by node, in order of their first times
	end    int64     // no arc is open later
	labels []Function

	known           []int64 // by node: the time up to which its label is final
	done            []int64 // by node: the time up to which it has been entered
	passed          []int   // by node: how many of its first inputs are closed
	queue           container.Heap[int64, int32]
	envelope, spare Function
	leastIdle       int64
	// steps counts the arcs and pieces that it has looked at.
	steps int64
}

func (s *sweep) load(g *Graph, backward bool) {
	if s.graph == g {
		return
	}
	nodes := g.nodes()
	if s.graph, s.end = g, -forever; len(s.inputs) != nodes {
		s.inputs, s.labels = make([][]input, nodes), make([]Function, nodes)
		s.known, s.done, s.passed = make([]int64, nodes), make([]int64, nodes), make([]int, nodes)
	}
	for v := range s.inputs {
		s.inputs[v] = s.inputs[v][:0]
	}
	for _, a := range g.Arcs {
		if backward {
			a = Arc{a.To, a.From, -a.Last, -a.First}
		}
		s.inputs[a.To], s.end = append(s.inputs[a.To], input{first: a.First, last: a.Last, node: a.From}), max(s.end, a.Last)
	}
	for _, inputs := range s.inputs {
		slices.SortFunc(inputs, func(a, b input) int { return cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(a.node, b.node)) })
	}
}

func (s *sweep) length(v int32) int64 {
	if v == s.graph.Idle() {
		return 1
	}
	return s.graph.Jobs[v].Length
}

// stepsPerPoll are taken between looks at the context.
const stepsPerPoll = 1 << 16

// run labels the jobs and the idle node, from the given label of the origin. It passes to extend
// each next part of a node's function of entry, from first to last, and extend adds to that
// node's label. It returns false if ctx ends first, or the labels outgrow maxPieces.
func (s *sweep) run(ctx context.Context, origin int32, seed Function, maxPieces int, extend func(v int32, entry Function, first, last int64)) bool {
	s.queue, s.leastIdle = s.queue[:0], Never
	for v, inputs := range s.inputs {
		s.labels[v], s.known[v], s.passed[v] = s.labels[v][:0], forever, 0
		for k := range inputs {
			inputs[k].cursor = 0
		}
		if v := int32(v); v <= s.graph.Idle() && len(inputs) > 0 {
			s.done[v] = inputs[0].first - 1
			s.known[v] = s.done[v] + s.length(v)
			s.queue.Push(s.known[v], int(v), v)
		}
	}
	s.labels[origin] = append(s.labels[origin], seed...)
	for pieces, poll := 0, s.steps; len(s.queue) > 0; {
		v := s.queue[0].Value
		first, last := s.done[v]+1, s.reach(v)
		pieces -= len(s.labels[v])
		extend(v, s.enter(v, first, last), first, last)
		pieces += len(s.labels[v])
		if s.done[v], s.known[v] = last, last+s.length(v); last < s.end {
			s.queue.ReplaceKey(s.known[v])
		} else {
			s.queue.Pop()
			s.known[v] = forever
		}
		if s.steps >= poll {
			if poll += stepsPerPoll; pieces > maxPieces || ctx.Err() != nil {
				return false
			}
		}
	}
	return true
}

// reach returns the time up to which all that node v reads is final.
func (s *sweep) reach(v int32) int64 {
	inputs, reach := s.inputs[v], s.end
	for s.passed[v] < len(inputs) && inputs[s.passed[v]].last <= s.done[v] {
		s.passed[v]++
	}
	for k := s.passed[v]; k < len(inputs) && inputs[k].first <= reach; k++ {
		if known := s.known[inputs[k].node]; known < inputs[k].last {
			reach = min(reach, max(known, inputs[k].first-1))
		}
	}
	return reach
}

// enter returns the lower envelope of the inputs of node v from first to last. It is good until the next call.
func (s *sweep) enter(v int32, first, last int64) Function {
	inputs, envelope := s.inputs[v], s.envelope[:0]
	for k := s.passed[v]; k < len(inputs) && inputs[k].first <= last; k++ {
		in := &inputs[k]
		if in.last < first {
			continue
		}
		from, to, label := max(first, in.first), min(last, in.last), s.labels[in.node]
		// The last piece may yet grow, so the cursor stays on it.
		at := int(in.cursor)
		if from == in.first {
			at = len(label) - len(label.From(from))
		}
		for at < len(label) && label[at].Last < from {
			at++
		}
		in.cursor, label = int32(max(0, min(at, len(label)-1))), label[at:]
		if s.steps += int64(1 + len(envelope)); label.undercuts(envelope, from, to) {
			envelope, s.spare = appendMin(s.spare[:0], envelope, label, from, to), envelope
		}
	}
	s.steps++
	s.envelope = envelope
	return envelope
}

// wait returns the function of leaving the idle node, by the time one unit earlier.
func (s *sweep) wait(entry Function, first, last int64) Function {
	s.spare, s.leastIdle = appendRunningMin(s.spare[:0], entry, first, last, s.leastIdle)
	return s.spare
}
