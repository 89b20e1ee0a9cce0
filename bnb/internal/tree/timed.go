package tree

import (
	"github.com/takt-solver/takt/bnb/internal/timing"
	"github.com/takt-solver/takt/model"
)

// timed is forward branching where waiting may pay. It fixes only the order on
// each machine, so its tree does not grow with the horizon. The open machine
// that could be free first takes a job or is closed, and each order costs what
// its best timing does.
type timed struct {
	sequence
	timer  *timing.Timer
	orders [][]int
	// free is the earliest that each machine can be free; closed, [model.Infinity].
	free, costs []int64
	open        int
	undo        []machineState
	ends        []int64
}

type machineState struct {
	machine    int
	free, cost int64
}

// closeMachine is the job of the move that gives a machine no more jobs.
const closeMachine = -1

func newTimed(p *shared) *timed {
	m := len(p.ready)
	return &timed{
		sequence: newSequence(p), timer: timing.NewWithinHorizon(p.problem), orders: make([][]int, m),
		free: append([]int64(nil), p.ready...), costs: make([]int64, m), open: m, ends: make([]int64, len(p.jobs)),
	}
}

func (t *timed) next() (machine int) {
	for k, free := range t.free {
		if free < t.free[machine] {
			machine = k
		}
	}
	return machine
}

func (t *timed) push(m move) {
	k := t.next()
	t.undo = append(t.undo, machineState{k, t.free[k], t.costs[k]})
	if m.job == closeMachine {
		t.free[k] = model.Infinity
		t.open--
		return
	}
	t.free[k] = t.jobs[m.job].EndFrom(t.free[k])
	t.place(m.job, k, t.free[k])
	t.orders[k] = append(t.orders[k], m.job)
	t.costs[k] = t.timer.Time(t.ready[k], t.orders[k], t.ends[:len(t.orders[k])]).Cost
}

func (t *timed) pop() {
	was := t.undo[len(t.undo)-1]
	t.undo = t.undo[:len(t.undo)-1]
	k := was.machine
	if t.free[k] == model.Infinity {
		t.open++
	} else {
		t.unplace()
		t.orders[k] = t.orders[k][:len(t.orders[k])-1]
	}
	t.free[k], t.costs[k] = was.free, was.cost
}

func (t *timed) branch(moves []move) ([]move, Rule) {
	k := t.next()
	// Machines that are alike take their first jobs in order of number.
	from := 0
	if k > 0 && len(t.orders[k]) == 0 && t.ready[k] == t.ready[k-1] {
		from = len(t.jobs)
		if len(t.orders[k-1]) > 0 {
			from = t.orders[k-1][0]
		}
	}
	for _, j := range t.left {
		if job := &t.jobs[j]; j >= from && job.EndFrom(t.free[k]) <= job.Deadline {
			moves = append(moves, move{job: j})
		}
	}
	if t.open > 1 {
		moves = append(moves, move{job: closeMachine})
	}
	return moves, noRule
}

func (t *timed) enter(m move) Rule {
	t.push(m)
	return noRule
}

func (t *timed) record() {}

func (t *timed) spent() (cost int64) {
	for _, c := range t.costs {
		cost += c
	}
	return cost
}

func (t *timed) quickBound() int64 {
	least, rejected := t.aloneBound(t.left, t.free[t.next()], model.Infinity)
	if plus(t.spent(), rejected) < t.run.Cutoff() {
		t.run.Offer(t.timer.Schedule(t.orders))
	}
	return plus(t.spent(), least)
}

func (t *timed) view(node *Node) {
	t.describe(node, t.spent())
	rest := node.Rest
	rest.Machines, rest.Available = t.open, rest.Available[:0]
	for _, free := range t.free {
		if free < model.Infinity {
			rest.Available = append(rest.Available, free)
		}
	}
}
