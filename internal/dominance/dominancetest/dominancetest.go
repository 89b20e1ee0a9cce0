// Package dominancetest finds the canonical schedule of a tiny instance by enumeration,
// so that a test can check that each step of a proof keeps it.
package dominancetest

import (
	"encoding/binary"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/dominance"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// First returns the first schedule in the order of package dominance that costs at most
// limit, or nil. At the optimum that is the canonical schedule. It takes the ranks from
// that package, and none of its rules. Keep to about eight jobs, with no features.
func First(inst *model.Instance, limit int64) *model.Schedule {
	if limit >= model.Infinity {
		return nil
	}
	canonical := dominance.New(problem.Compile(inst))
	e := newEnumeration(inst, canonical.Rank, limit)
	var found bool
	if canonical.BackToFront {
		found = e.backward(inst.FirstReady()+inst.Work(), e.offCost(e.empty), e.empty)
	} else {
		found = e.forward(inst.FirstReady(), 0, e.offCost(e.empty), e.empty)
	}
	if !found {
		return nil
	}
	return e.schedule()
}

type enumeration struct {
	inst   *model.Instance
	limit  int64
	span   int64 // no job needs to start later
	byRank []int
	empty  uint64    // the set of jobs of length zero
	off    []int64   // by job: its least cost on no machine
	least  [][]int64 // by job and time: its least cost if it starts no sooner, or is left off
	free   []int64   // by machine, sorted
	tasks  []model.Task
	failed map[string]int64 // by state: the least cost with which it has led nowhere
}

func newEnumeration(inst *model.Instance, rank []int32, limit int64) *enumeration {
	e := &enumeration{inst: inst, limit: limit, span: inst.RegularFrom, failed: map[string]int64{}}
	e.byRank = container.OrderBy(len(inst.Jobs), func(j int) int32 { return rank[j] })
	for k := range inst.MachineCount() {
		e.free, e.span = append(e.free, inst.Ready(k)), max(e.span, inst.Ready(k))
	}
	slices.Sort(e.free)
	for _, job := range inst.Jobs {
		e.span = max(e.span, job.Release, job.Due)
	}
	e.span += inst.Work()
	for j, job := range inst.Jobs {
		off := job.RejectCost.Or(model.Infinity)
		least := slices.Repeat([]int64{off}, int(e.span)+2)
		for start := e.span; start >= 0; start-- {
			least[start] = min(least[start+1], e.cost(j, start))
		}
		if job.Processing == 0 {
			e.empty, off = e.empty|1<<j, least[0]
		}
		e.off, e.least = append(e.off, off), append(e.least, least)
	}
	return e
}

// cost returns what job j costs if it starts then, or Infinity if it may not.
func (e *enumeration) cost(j int, start int64) int64 {
	job := &e.inst.Jobs[j]
	if end := start + job.Processing; start >= job.Release && end <= job.Deadline.Or(end) {
		return e.inst.Cost(j, end)
	}
	return model.Infinity
}

// sum adds a term for each job in a set, and returns Infinity if any is.
func (e *enumeration) sum(set uint64, term func(j int) int64) (total int64) {
	for j := range e.inst.Jobs {
		if set>>j&1 == 0 {
			continue
		}
		if term(j) == model.Infinity {
			return model.Infinity
		}
		total += term(j)
	}
	return total
}

func (e *enumeration) offCost(set uint64) int64 {
	return e.sum(set, func(j int) int64 { return e.off[j] })
}

// tried reports whether a state has already been reached at no higher cost.
func (e *enumeration) tried(settled uint64, now int64, rank int, cost int64) bool {
	key := binary.AppendUvarint(binary.AppendUvarint(binary.AppendUvarint(nil, settled), uint64(now)), uint64(rank))
	for _, free := range e.free {
		key = binary.AppendUvarint(key, uint64(max(free, now)))
	}
	if before, ok := e.failed[string(key)]; ok && before <= cost {
		return true
	}
	e.failed[string(key)] = cost
	return false
}

// forward extends the list by a job of at least the given rank that starts now, or by any
// later one. Only if no longer list will do does it leave the other jobs off.
func (e *enumeration) forward(now int64, rank int, cost int64, settled uint64) bool {
	if cost >= model.Infinity {
		return false
	}
	off := e.offCost(^settled)
	return e.extend(now, rank, cost, settled) || (off < model.Infinity && cost+off <= e.limit)
}

func (e *enumeration) extend(now int64, rank int, cost int64, settled uint64) bool {
	free := e.free
	if now < free[0] {
		now, rank = free[0], 0
	}
	if now > e.span {
		return false
	}
	rest := e.sum(^settled, func(j int) int64 { return e.least[j][now] })
	if rest == model.Infinity || cost+rest > e.limit || e.tried(settled, now, rank, cost) {
		return false
	}
	for ; rank < len(e.byRank); rank++ {
		j := e.byRank[rank]
		if settled>>j&1 != 0 || e.cost(j, now) == model.Infinity {
			continue
		}
		end := now + e.inst.Jobs[j].Processing
		e.free = append(slices.Clone(free[1:]), end)
		slices.Sort(e.free)
		if e.forward(now, rank+1, cost+e.cost(j, now), settled|1<<j) {
			e.tasks = append(e.tasks, model.Task{Job: j, Start: now, End: end})
			return true
		}
	}
	e.free = free
	return !e.inst.NoIdle && e.extend(now+1, 0, cost, settled)
}

// backward fills one machine from its end, with the highest rank that will do.
func (e *enumeration) backward(end, cost int64, settled uint64) bool {
	if cost > e.limit || e.tried(settled, end, 0, cost) {
		return false
	}
	for _, j := range slices.Backward(e.byRank) {
		start := end - e.inst.Jobs[j].Processing
		if settled>>j&1 == 0 && e.backward(start, cost+e.inst.Cost(j, end), settled|1<<j) {
			e.tasks = append(e.tasks, model.Task{Job: j, Start: start, End: end})
			return true
		}
	}
	return end == e.inst.FirstReady()
}

func (e *enumeration) schedule() *model.Schedule {
	s := &model.Schedule{Tasks: e.tasks}
	for j, job := range e.inst.Jobs {
		switch {
		case slices.ContainsFunc(e.tasks, func(t model.Task) bool { return t.Job == j }):
		case e.off[j] == job.RejectCost.Or(model.Infinity):
			s.Rejected = append(s.Rejected, j)
		default:
			end, _ := e.inst.CheapestEnd(j, job.Release, job.Deadline.Or(model.Infinity))
			s.Tasks = append(s.Tasks, model.Task{Job: j, Start: end, End: end})
		}
	}
	s.AssignMachines(e.inst)
	return s
}
