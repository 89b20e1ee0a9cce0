package shoptree

import (
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A node adds one task to the partial schedule of its parent. The root is nil.
type node struct {
	parent *node
	model.Task
	setup problem.Setup
	// depth counts the tasks up to this one, and cost is theirs.
	depth int
	cost  int64
}

// A machine is what the jobs still to come need to know of one.
type machine struct {
	free   int64
	family int
	last   *node
}

// A partial schedule has its tasks in order of start, then rank. Those still to come follow in that order.
type partial struct {
	*shop
	path []*node
	// displaced holds, for each task of the path, its machine's state before it.
	displaced []machine
	machines  []machine
	placed    container.BitSet
	ends      []int64 // of the placed jobs
	waiting   []int   // by job, the predecessors not yet placed
	// free is what the placed jobs leave of each resource. In a timed shop they take nothing.
	free []profile
	// latest holds each job's last end under the limit in force.
	latest []int64
}

func newPartial(s *shop) *partial {
	n := len(s.jobs)
	p := &partial{shop: s, placed: container.NewBitSet(n), ends: make([]int64, n), waiting: make([]int, n), latest: make([]int64, n)}
	for k, ready := range s.Ready {
		p.machines = append(p.machines, machine{free: ready})
		if s.setups {
			p.machines[k].family = s.Shop.InitialFamily(k)
		}
	}
	for j := range p.waiting {
		p.waiting[j] = len(s.Instance.Jobs[j].After)
	}
	for r := range s.resources {
		p.free = append(p.free, slices.Clone(s.resources[r].capacity))
	}
	return p
}

// moveTo makes the schedule that of a node, in time proportional to their distance in the tree.
func (p *partial) moveTo(to *node) {
	switch {
	case to == nil:
		p.truncate(0)
	case to.depth <= len(p.path) && p.path[to.depth-1] == to:
		p.truncate(to.depth)
	default:
		p.moveTo(to.parent)
		p.push(to)
	}
}

func (p *partial) push(v *node) {
	m := &p.machines[v.Machine]
	p.path, p.displaced, p.ends[v.Job] = append(p.path, v), append(p.displaced, *m), v.End
	if !p.jobs[v.Job].milestone {
		m.free, m.last = v.End, v
		if p.setups {
			m.family = p.Shop.Family(v.Job)
		}
	}
	p.account(v, -1)
}

func (p *partial) truncate(depth int) {
	for i := len(p.path) - 1; i >= depth; i-- {
		p.machines[p.path[i].Machine] = p.displaced[i]
		p.account(p.path[i], +1)
	}
	p.path, p.displaced = p.path[:depth], p.displaced[:depth]
}

// account enters a task, with the sign −1, or takes it back.
func (p *partial) account(v *node, sign int) {
	p.placed.Flip(v.Job)
	for _, next := range p.Shop.Successors[v.Job] {
		p.waiting[next.Job] += sign
	}
	if p.timed {
		return
	}
	for _, need := range p.jobs[v.Job].needs {
		from := p.Shop.Calendar(v.Machine).LatestStart(v.Start, p.heldBefore(need, v.setup.Time))
		p.free[need.Resource].add(from, v.End, int64(sign)*need.Amount)
	}
}

// heldBefore returns the working time before its start for which a job with that set-up holds a resource.
func (s *shop) heldBefore(need model.Need, setup int64) int64 {
	if s.resources[need.Resource].tool {
		return setup
	}
	return 0
}

// last returns the newest task's node.
func (p *partial) last() *node {
	if len(p.path) == 0 {
		return nil
	}
	return p.path[len(p.path)-1]
}

// floor returns the start and rank of the newest task.
func (p *partial) floor() (start int64, rank int) {
	if v := p.last(); v != nil {
		return v.Start, p.jobs[v.Job].rank
	}
	return 0, -1
}

func (p *partial) cost() int64 {
	if v := p.last(); v != nil {
		return v.cost
	}
	return p.emptyCost()
}

// readyAt returns the first start that a job's release and its placed predecessors allow.
func (p *partial) readyAt(j int) int64 {
	t := p.jobs[j].release
	for _, before := range p.Instance.Jobs[j].After {
		if p.placed.Has(before.Job) {
			t = max(t, p.ends[before.Job]+before.Wait)
		}
	}
	return t
}

// earliest returns the first start from t on that the calendar and the resources allow
// job j after that set-up, and its end. Both are Infinity if that is too late.
func (p *partial) earliest(j int, o *option, setup, t int64) (start, end int64) {
	job, calendar := &p.jobs[j], p.calendar(o.class)
	for {
		if start, end = job.place(calendar, o.length, t); start > job.lastStart || end > p.latest[j] {
			return model.Infinity, model.Infinity
		}
		t = start
		for _, need := range job.needs {
			before := p.heldBefore(need, setup)
			from := calendar.LatestStart(start, before)
			if until := p.free[need.Resource].shortUntil(from, end, need.Amount); until == model.Infinity {
				return until, until
			} else if until > from {
				t = max(t, calendar.Finish(until, before))
			}
		}
		if t == start {
			return start, end
		}
	}
}

// nextChange returns the first time after start at which job j would begin to hold
// one of its resources in a later step of that resource's profile.
func (p *partial) nextChange(j int, o *option, setup, start int64) int64 {
	calendar, next := p.calendar(o.class), model.Infinity
	for _, need := range p.jobs[j].needs {
		free, before := p.free[need.Resource], p.heldBefore(need, setup)
		if until := free.until(free.at(calendar.LatestStart(start, before))); until < model.Infinity {
			next = min(next, calendar.Finish(until, before))
		}
	}
	return next
}

// rejectingRest returns the cost of rejecting every job not placed.
func (p *partial) rejectingRest() (cost int64) {
	for j := range p.jobs {
		if !p.placed.Has(j) {
			if cost += p.jobs[j].reject; cost >= model.Infinity {
				return model.Infinity
			}
		}
	}
	return cost
}

// schedule returns the placed tasks, in their order, with the other jobs rejected.
func (p *partial) schedule() *model.Schedule {
	s := &model.Schedule{Tasks: make([]model.Task, len(p.path))}
	for i, v := range p.path {
		s.Tasks[i] = v.Task
	}
	for j := range p.jobs {
		if !p.placed.Has(j) {
			s.Rejected = append(s.Rejected, j)
		}
	}
	return s
}
