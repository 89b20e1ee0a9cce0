package polynomial

import (
	"slices"
	"sort"

	"github.com/takt-solver/takt/bnb/internal/local"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A kindTable is the dynamic programme of Psaraftis (1980) for one machine and many
// identical jobs, with time added to the state. A state counts the settled jobs of each
// kind, and its row holds their least cost for each slot in which the machine is free.
// Lagrangian bounds converge slowly here, as they give equal jobs separate multipliers.
type kindTable struct {
	*problem.Problem
	kinds  []kind
	states int // numbered in the mixed radix of the kinds' strides
	// idle is the most slots that the machine waits in all, in some optimal schedule.
	idle, slots int
	memory      int64
	choices     [][]choice // by state
}

// A kind is a set of identical jobs.
type kind struct {
	jobs           []int
	length, stride int // in slots, and in states
}

// A choice says how a row's values came about, from a slot up to that of the next choice.
type choice struct {
	from int32
	move move
}

// A move is to wait a slot, to run a job of kind k (2k + 1), or to reject one (2k + 2).
type move int32

const wait move = 0

const (
	// leastCopies is the mean size of a kind below which the Lagrangian bound does well enough.
	leastCopies = 8
	// passesWorth is the number of passes over the time-indexed network that a proof takes at the least.
	passesWorth = 100
	// maxSteps is some seconds' work, beyond which a bound that rises from the start serves better.
	maxSteps = 1 << 32
	// firstWork is for the local search whose schedule stands if the table is cut short.
	firstWork = 1e6
)

// newKindTable returns nil if the problem is not one for the table, or the table is too large.
func newKindTable(p *problem.Problem, memory int64) *kindTable {
	if !p.Has(basic | problem.OneMachine) {
		return nil
	}
	t, numbers, last := &kindTable{Problem: p, states: 1, memory: budget.StartTable.Of(memory)}, map[problem.Job]int{}, p.Origin
	for j, job := range p.Jobs {
		if _, known := numbers[job]; !known {
			numbers[job], t.kinds = len(t.kinds), append(t.kinds, kind{})
		}
		t.kinds[numbers[job]].jobs = append(t.kinds[numbers[job]].jobs, j)
		if last = max(last, job.Release); job.Early > 0 {
			last = max(last, job.Due)
		}
	}
	if !p.Has(problem.MayIdle) {
		last = p.Origin
	}
	idle := (last - p.Origin + p.Step - 1) / p.Step
	slots := idle + p.Work/p.Step + 1
	steps := float64(len(t.kinds)) * float64(slots)
	for k := range t.kinds {
		kind := &t.kinds[k]
		if steps *= float64(len(kind.jobs) + 1); steps > maxSteps {
			return nil
		}
		kind.length = int(p.Jobs[kind.jobs[0]].Length / p.Step)
	}
	// The most numerous kind counts slowest, so that few rows are needed at a time.
	slices.SortStableFunc(t.kinds, func(a, b kind) int { return len(a.jobs) - len(b.jobs) })
	for k := range t.kinds {
		t.kinds[k].stride = t.states
		t.states *= len(t.kinds[k].jobs) + 1
	}
	t.idle, t.slots = int(idle), int(slots)
	const valueBytes, stateBytes = 8, 24
	if t.memory -= valueBytes*slots*int64(t.rowsKept()+len(t.kinds)+1) + stateBytes*int64(t.states); t.memory < 0 {
		return nil
	}
	return t
}

func (t *kindTable) rowsKept() int { return t.kinds[len(t.kinds)-1].stride + 1 }

// pays reports whether the table is likely to be quicker than the search. Late jobs have a quicker one.
func (t *kindTable) pays() bool {
	return t.Has(problem.ConvexCosts) && leastCopies*len(t.kinds) <= len(t.Jobs) && t.states*len(t.kinds) <= passesWorth*len(t.Jobs)
}

// solve closes the run, unless that ends first or the choices outgrow their memory.
func (t *kindTable) solve(run *search.Run) {
	searcher := local.New(run, 0)
	searcher.Construct()
	searcher.Improve(local.Budget{Work: firstWork})
	switch last := t.fill(run.Done); {
	case last == nil:
	case slices.Min(last) == model.Infinity:
		run.Raise(model.Infinity)
	default:
		prove(run, t.schedule(slices.Index(last, slices.Min(last))))
	}
}

func (k *kind) count(state int) int { return state / k.stride % (len(k.jobs) + 1) }

// span returns the first slot of a state's row, and the one after its last.
func (t *kindTable) span(state int) (from, to int) {
	for k := range t.kinds {
		kind := &t.kinds[k]
		work := kind.count(state) * kind.length
		if to += work; t.Jobs[kind.jobs[0]].MustRun() {
			from += work
		}
	}
	return from, to + t.idle + 1
}

// endCosts returns, for each kind, the cost of ending in each slot.
func (t *kindTable) endCosts() [][]int64 {
	costs := make([][]int64, len(t.kinds))
	for k := range costs {
		job := &t.Jobs[t.kinds[k].jobs[0]]
		costs[k] = slices.Repeat([]int64{model.Infinity}, t.slots)
		for slot := range costs[k] {
			if end := t.Origin + int64(slot)*t.Step; job.Release+job.Length <= end && end <= min(job.Deadline, t.Horizon) {
				costs[k][slot] = job.At(end)
			}
		}
	}
	return costs
}

// fill returns the row of the state with every job, by slot, or nil if it gave up.
func (t *kindTable) fill(done func() bool) []int64 {
	const choiceBytes = 8
	costs, rows, moves := t.endCosts(), make([][]int64, t.rowsKept()), make([]move, t.slots)
	t.choices = make([][]choice, t.states)
	var row []int64
	for state := range t.states {
		if done() || t.memory < 0 {
			return nil
		}
		from, to := t.span(state)
		row = container.Resize(rows[state%len(rows)], t.slots)
		rows[state%len(rows)] = row
		for slot := from; slot < to; slot++ {
			row[slot], moves[slot] = model.Infinity, wait
		}
		if state == 0 {
			row[0] = 0
		}
		for k := range t.kinds {
			if kind := &t.kinds[k]; kind.count(state) > 0 {
				t.extend(k, state-kind.stride, rows[(state-kind.stride)%len(rows)], costs[k], row, moves)
			}
		}
		for slot := from + 1; slot < to && t.idle > 0; slot++ {
			if row[slot-1] <= row[slot] {
				row[slot], moves[slot] = row[slot-1], wait
			}
		}
		t.choices[state] = runsOf(moves, from, to)
		t.memory -= choiceBytes * int64(cap(t.choices[state]))
		if state == t.states-1 {
			copy(row, slices.Repeat([]int64{model.Infinity}, from))
		}
	}
	return row
}

// extend lowers a row by running or rejecting a job of kind k after the state whose row is before.
func (t *kindTable) extend(k, state int, before, costs, row []int64, moves []move) {
	kind := &t.kinds[k]
	from, to := t.span(state)
	for start := from; start < to; start++ {
		if end := start + kind.length; before[start]+costs[end] < row[end] {
			row[end], moves[end] = before[start]+costs[end], move(2*k+1)
		}
	}
	job := &t.Jobs[kind.jobs[0]]
	for slot := from; slot < to && !job.MustRun(); slot++ {
		if before[slot]+job.Reject < row[slot] {
			row[slot], moves[slot] = before[slot]+job.Reject, move(2*k+2)
		}
	}
}

// runsOf compresses a row's moves, which as a rule change seldom.
func runsOf(moves []move, from, to int) (choices []choice) {
	for slot := from; slot < to; slot++ {
		if slot == from || moves[slot] != moves[slot-1] {
			choices = append(choices, choice{int32(slot), moves[slot]})
		}
	}
	return choices
}

// schedule follows the choices back from a slot of the last state.
func (t *kindTable) schedule(slot int) *model.Schedule {
	schedule := &model.Schedule{}
	for state := t.states - 1; state > 0; {
		choices := t.choices[state]
		chosen := choices[sort.Search(len(choices), func(i int) bool { return int(choices[i].from) > slot })-1]
		if chosen.move == wait {
			slot = int(chosen.from) - 1
			continue
		}
		kind := &t.kinds[(chosen.move-1)/2]
		j := kind.jobs[kind.count(state)-1]
		state -= kind.stride
		if chosen.move%2 == 0 {
			schedule.Rejected = append(schedule.Rejected, j)
			continue
		}
		end := t.Origin + int64(slot)*t.Step
		schedule.Tasks = append(schedule.Tasks, model.Task{Job: j, Start: end - t.Jobs[j].Length, End: end})
		slot -= kind.length
	}
	return schedule
}
