package shopprice

import (
	"math"
	"slices"
	"sort"

	"github.com/takt-solver/takt/model"
)

// A subtree holds the ways to do a job with all that it waits for.
type subtree struct {
	// ready lists the least cost of the predecessors, by the time that they let the job start.
	ready []step
	// frontier lists options by rising end and falling value.
	frontier []option
	// without is the least cost if the job is rejected.
	without float64
}

type treeBuffers struct {
	// position gives each job's subtree.
	position       []int
	subtrees       []subtree
	steps          []step
	found, options []option
}

// running returns the least cost if the job runs.
func (s *subtree) running() float64 {
	if len(s.frontier) == 0 {
		return math.Inf(1)
	}
	return s.frontier[len(s.frontier)-1].value
}

// solveTree returns the least priced cost of an in-tree, by dynamic programming from the
// leaves (Chen, Chu and Proth 1998). An option has the earliest end of its starts and
// the least of their prices, so the loss by coarse intervals does not grow along a chain.
func (p *pricer) solveTree(jobs []int) float64 {
	t := &p.trees
	if t.position == nil {
		t.position, t.subtrees = make([]int, len(p.jobs)), make([]subtree, maxTree)
	}
	for i, j := range jobs {
		s := &t.subtrees[i]
		t.position[j], s.ready, s.without = i, append(s.ready[:0], always...), p.jobs[j].reject
		for _, before := range p.jobs[j].before {
			child := &t.subtrees[t.position[before.Job]]
			s.without += min(child.without, child.running())
			t.steps, s.ready = s.ready, addSteps(t.steps[:0], s.ready, child.frontier, before.Wait)
		}
		switch s.frontier = s.frontier[:0]; {
		case len(s.ready) == 0 || p.jobs[j].firstEnd == model.Infinity:
		case p.Shop.Milestones[j]:
			p.passMilestone(j, s)
		default:
			p.extend(j, s, i == len(jobs)-1)
		}
	}
	root := &t.subtrees[len(jobs)-1]
	value := min(root.without, root.running())
	if p.placed = p.placed[:0]; !math.IsInf(value, 1) {
		p.traceCheapest(jobs[len(jobs)-1])
	}
	return value
}

// addSteps appends the sum of a list of steps and a frontier that is followed by a wait.
func addSteps(sum, steps []step, frontier []option, wait int64) []step {
	if len(steps) == 0 || len(frontier) == 0 {
		return sum
	}
	for a, b, now := 0, 0, max(steps[0].time, frontier[0].end+wait); now < model.Infinity; {
		for a+1 < len(steps) && steps[a+1].time <= now {
			a++
		}
		for b+1 < len(frontier) && frontier[b+1].end+wait <= now {
			b++
		}
		sum, now = append(sum, step{now, steps[a].value + frontier[b].value}), model.Infinity
		if a+1 < len(steps) {
			now = steps[a+1].time
		}
		if b+1 < len(frontier) {
			now = min(now, frontier[b+1].end+wait)
		}
	}
	return sum
}

func (p *pricer) passMilestone(j int, s *subtree) {
	job := &p.jobs[j]
	for i, ready := range s.ready {
		first := max(ready.time, job.firstEnd)
		if first > job.lastEnd {
			break
		}
		end, cost := p.Instance.CheapestEnd(j, first, job.lastEnd)
		if value := ready.value + float64(cost); value < s.running() {
			s.frontier = appendOption(s.frontier, option{value: value, start: end, end: first, lane: noLane, step: int32(i)})
		}
	}
	p.work += 4 * int64(len(s.ready))
}

// optionsPerInterval bounds a frontier, which would otherwise grow with each job of a chain.
const optionsPerInterval = 4

// extend finds the frontier of a job that takes time. Of a root's it finds only the last option.
func (p *pricer) extend(j int, s *subtree, root bool) {
	t := &p.trees
	p.take(j)
	for number, a := range p.jobs[j].lanes {
		out := sieve{limit: math.Inf(1), options: t.found[:0]}
		if root {
			out.limit = min(s.without, s.running())
		}
		p.scan(j, number, a.setup, p.inWorkingTime(s.ready, a.class), &out)
		if t.found = out.options; root && len(t.found) > 0 {
			s.frontier = append(s.frontier[:0], t.found[len(t.found)-1])
		} else if !root {
			t.options, s.frontier = s.frontier, mergeFrontiers(t.options[:0], s.frontier, t.found)
			p.work += 2 * int64(len(t.options)+len(t.found))
		}
	}
	for len(s.frontier) > optionsPerInterval*p.count() {
		s.frontier = halve(s.frontier)
	}
}

// inWorkingTime converts steps to a class's working time, rounding down around a break within an interval.
func (p *pricer) inWorkingTime(steps []step, class int) []step {
	if steps[0].time < 0 {
		return steps
	}
	converted, spans := p.trees.steps[:0], p.spans[class]
	k, _ := slices.BinarySearch(p.edges, steps[0].time)
	k--
	for _, s := range steps {
		for p.edges[k+1] <= s.time {
			k++
		}
		converted = append(converted, step{max(spans[k].worked, min(s.time-spans[k].mostLag, spans[k+1].worked)), s.value})
	}
	p.trees.steps, p.work = converted, p.work+int64(len(steps))
	return converted
}

// appendOption adds an option that is cheaper than all of a frontier, and ends no sooner.
func appendOption(frontier []option, o option) []option {
	if last := len(frontier) - 1; last >= 0 && frontier[last].end == o.end {
		frontier = frontier[:last]
	}
	return append(frontier, o)
}

func mergeFrontiers(merged, a, b []option) []option {
	for least := math.Inf(1); len(a)+len(b) > 0; a = a[1:] {
		if len(a) == 0 || (len(b) > 0 && b[0].end < a[0].end) {
			a, b = b, a
		}
		if a[0].value < least {
			merged, least = appendOption(merged, a[0]), a[0].value
		}
	}
	return merged
}

// halve relaxes a frontier: each pair of options becomes the second with the end of the first.
func halve(frontier []option) []option {
	for i := 0; i < len(frontier); i += 2 {
		o := frontier[min(i+1, len(frontier)-1)]
		o.end = frontier[i].end
		frontier[i/2] = o
	}
	return frontier[:(len(frontier)+1)/2]
}

// traceCheapest places the jobs of the subtree of job j, when nothing waits for it.
func (p *pricer) traceCheapest(j int) {
	if s := &p.trees.subtrees[p.trees.position[j]]; s.running() < s.without {
		p.trace(j, model.Infinity)
		return
	}
	for _, before := range p.jobs[j].before {
		p.traceCheapest(before.Job)
	}
}

// trace places the jobs of the subtree of job j, which has to end by the given time.
func (p *pricer) trace(j int, by int64) {
	s := &p.trees.subtrees[p.trees.position[j]]
	o := &s.frontier[sort.Search(len(s.frontier), func(i int) bool { return s.frontier[i].end > by })-1]
	p.place(j, o)
	for _, before := range p.jobs[j].before {
		p.trace(before.Job, s.ready[o.step].time-before.Wait)
	}
}

// place adds an option, with its lane's set-up, to the solution.
func (p *pricer) place(j int, o *option) {
	from := o.start
	if o.lane != noLane {
		from -= p.jobs[j].lanes[o.lane].setup.Time
	}
	p.placed = append(p.placed, placement{int32(j), o.lane, from, o.start})
}
