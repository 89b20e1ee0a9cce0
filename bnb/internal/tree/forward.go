package tree

import (
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// forward lists jobs: each starts as early as it can on the machine that is
// free first. These are the nearly active schedules of Jouglet 2011, section 2.
// Jobs that the list leaves out are rejected.
type forward struct {
	sequence
	// free is in rising order, and machines says whose time each is.
	free     []int64
	machines []int
	// newest is, for each machine, the position in tasks of its last job, or -1.
	newest []int
	slots  []slot
	spent  int64
	// weightLeft is the weight of the jobs left.
	weightLeft int64
	// startsTogether says that the machines are ready at one time, so that
	// the first jobs of a list take one each.
	startsTogether bool

	// barred has, for each job, a bit for each machine that it may not use.
	// Machines beyond the 64th stay possible.
	barred []uint64
	bars   []int // the jobs barred so far, in order

	// Of the node being expanded: the earliest end of a job that must run, and
	// the shortest length.
	soonest, shortest int64

	delay   delay
	scratch jobSet
}

// A slot holds what placing a task changed.
type slot struct {
	from     int64 // when its machine fell free
	cost     int64
	previous int // the machine's job before, as a position in tasks, or -1
	rank     int // of its machine in free, afterwards
	bars     int // the length of bars before
}

func newForward(p *shared) *forward {
	f := &forward{
		sequence: newSequence(p),
		free:     slices.Sorted(slices.Values(p.ready)),
		newest:   slices.Repeat([]int{-1}, len(p.ready)),
		barred:   make([]uint64, len(p.jobs)),
		scratch:  jobSet{words: make(container.BitSet, container.Words(len(p.jobs))+1)},
	}
	f.machines = container.OrderBy(len(p.ready), func(k int) int64 { return p.ready[k] })
	for j := range p.jobs {
		f.weightLeft += p.jobs[j].Late
	}
	f.startsTogether = f.free[0] == f.free[len(f.free)-1]
	f.delay = newDelay(f)
	return f
}

func (f *forward) push(m move) {
	j, machine, from := m.job, f.machines[0], f.free[0]
	end := f.jobs[j].EndFrom(from)
	rank := 0
	for ; rank+1 < len(f.free) && f.free[rank+1] <= end; rank++ {
		f.free[rank], f.machines[rank] = f.free[rank+1], f.machines[rank+1]
	}
	f.free[rank], f.machines[rank] = end, machine
	cost := f.cost(j, end)
	f.slots = append(f.slots, slot{from: from, cost: cost, previous: f.newest[machine], rank: rank, bars: len(f.bars)})
	f.newest[machine] = len(f.tasks)
	f.place(j, machine, end)
	f.spent += cost
	f.weightLeft -= f.jobs[j].Late
	if f.uses[PossibleMachines] {
		f.barAfter(j, machine, from)
	}
}

func (f *forward) pop() {
	task := f.unplace()
	s := &f.slots[len(f.tasks)]
	f.slots = f.slots[:len(f.tasks)]
	for rank := s.rank; rank > 0; rank-- {
		f.free[rank], f.machines[rank] = f.free[rank-1], f.machines[rank-1]
	}
	f.free[0], f.machines[0] = s.from, task.Machine
	f.newest[task.Machine] = s.previous
	f.spent -= s.cost
	f.weightLeft += f.jobs[task.Job].Late
	for _, j := range f.bars[s.bars:] {
		f.barred[j] &^= machineBit(task.Machine)
	}
	f.bars = f.bars[:s.bars]
}

func (f *forward) branch(moves []move) ([]move, Rule) {
	if f.bestFirst && len(f.tasks) > 0 {
		if by := f.dominatedBy(better); by != noRule {
			return moves, by
		}
	}
	t := f.free[0]
	f.soonest, f.shortest = model.Infinity, model.Infinity
	for _, j := range f.left {
		job := &f.jobs[j]
		if job.MustRun() {
			f.soonest = min(f.soonest, job.EndFrom(t))
		}
		f.shortest = min(f.shortest, job.Length)
		if job.EndFrom(t) <= job.Deadline && (job.Release <= t || !f.inst.NoIdle) {
			moves = append(moves, move{job: j})
		}
	}
	return moves, noRule
}

func (f *forward) enter(m move) Rule {
	if by := f.forbids(m.job); by != noRule {
		return by
	}
	f.push(m)
	var by Rule
	switch {
	case f.strandsJob():
		by = PossibleMachines
	case f.uses[MachineMemory] && f.machineDominated():
		by = MachineMemory
	default:
		by = f.dominatedBy(asGood)
	}
	if by != noRule {
		f.pop()
	}
	return by
}

// forbids returns a rule by which job i may not come next, the cheaper tests first.
func (f *forward) forbids(i int) Rule {
	start := f.jobs[i].StartFrom(f.free[0])
	switch uses := &f.uses; {
	case uses[Active] && f.soonest <= start:
		return Active
	case uses[StartOrder] && f.outOfOrder(i, start):
		return StartOrder
	case f.barred[i]&machineBit(f.machines[0]) != 0:
		return PossibleMachines
	case uses[Property2] && f.property2(i):
		return Property2
	case uses[Property4] && f.property4(i):
		return Property4
	case uses[Property5] && f.property5(i):
		return Property5
	case uses[Property6] && f.property6(i):
		return Property6
	case uses[Twins] && f.hasEarlierTwin(i):
		return Twins
	}
	return f.swapPays(i)
}

func (f *forward) outOfOrder(i int, start int64) bool {
	after := f.after()
	return start < after[0] || (start == after[0] && int64(i) < after[1])
}

// after returns the start and the job that the next job must come after.
func (f *forward) after() [2]int64 {
	if f.uses[StartOrder] && len(f.tasks) > 0 {
		if task := &f.tasks[len(f.tasks)-1]; task.Start >= f.free[0] {
			return [2]int64{task.Start, int64(task.Job)}
		}
	}
	return [2]int64{f.free[0], -1}
}

// hasEarlierTwin reports whether a job before i is left that differs from it in
// nothing that still matters. A caller's cost functions cannot be compared.
func (f *forward) hasEarlierTwin(i int) bool {
	if !f.problem.Has(problem.CurveCosts) {
		return false
	}
	a, t := &f.jobs[i], f.free[0]
	for _, j := range f.left {
		if j == i {
			break
		}
		b := &f.jobs[j]
		if a.Length == b.Length && a.StartFrom(t) == b.StartFrom(t) && a.Due == b.Due && a.Late == b.Late &&
			a.Jump == b.Jump && a.Deadline == b.Deadline && a.Reject == b.Reject && (f.regular || a.Early == b.Early) {
			return true
		}
	}
	return false
}

func (f *forward) quickBound() int64 {
	least, rejected := f.aloneBound(f.left, f.after()[0], model.Infinity)
	if plus(f.spent, rejected) < f.run.Cutoff() {
		f.run.Offer(&model.Schedule{Tasks: f.tasks, Rejected: f.left})
	}
	return plus(f.spent, least)
}

func (f *forward) view(node *Node) {
	f.describe(node, f.spent)
	earliest := f.after()[0]
	for rank, machine := range f.machines {
		node.Rest.Available[machine] = max(f.free[rank], earliest)
	}
}
