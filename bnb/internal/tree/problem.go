package tree

import (
	"math/rand/v2"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/model"
)

// A job holds what the inner loops read, close together.
type job struct {
	length, release int64
	// last is the latest end: the deadline or the horizon.
	last int64
	// weight and due are those of a linear cost; due is 0 for completion times.
	weight, due int64
	reject      int64 // [model.Infinity] if the job must run
	// key is random: the keys of a set of jobs, xored, are its hash.
	key uint64
}

func (j *job) startFrom(t int64) int64 { return max(t, j.release) }
func (j *job) endFrom(t int64) int64   { return max(t, j.release) + j.length }
func (j *job) mustRun() bool           { return j.reject == model.Infinity }

// A problem is what all the workers of one search share.
type problem struct {
	run  *search.Run
	inst *model.Instance
	jobs []job
	// ready is capped at the horizon, beyond which costs may overflow.
	ready           []int64
	uses            [ruleCount]bool
	linear, regular bool
	bestFirst       bool

	memory, machineMemory *memory
	graph                 *tardiness.Graph
}

func newProblem(run *search.Run, rules []Rule) *problem {
	inst := run.Instance
	p := &problem{run: run, inst: inst, linear: linearCosts(inst) == nil, regular: inst.Regular()}
	for _, rule := range rules {
		p.uses[rule] = true
	}
	horizon := inst.Horizon()
	keys := rand.NewPCG(1, 1)
	p.jobs = make([]job, len(inst.Jobs))
	for j := range inst.Jobs {
		given := &inst.Jobs[j]
		p.jobs[j] = job{
			length: given.Processing, release: given.Release, last: min(horizon, given.Deadline.Or(horizon)),
			weight: inst.Weight(j), reject: given.RejectCost.Or(model.Infinity), key: keys.Uint64(),
		}
		if inst.Objective.UsesDue() {
			p.jobs[j].due = given.Due
		}
	}
	for k := range inst.MachineCount() {
		p.ready = append(p.ready, min(inst.Ready(k), max(0, horizon)))
	}
	return p
}

func (p *problem) cost(j int, end int64) int64 {
	if p.linear {
		return p.jobs[j].weight * max(0, end-p.jobs[j].due)
	}
	return p.inst.Cost(j, end)
}

// price is cost, or [model.Infinity] if the job may not end so late.
func (p *problem) price(j int, end int64) int64 {
	if end > p.jobs[j].last {
		return model.Infinity
	}
	return p.cost(j, end)
}

// alone returns the least cost of the jobs if each could end at any time from
// its earliest after t until last, or be rejected, and the cost of rejecting
// them all. Either may be [model.Infinity].
func (p *problem) alone(jobs []int, t, last int64) (least, rejected int64) {
	for _, j := range jobs {
		job := &p.jobs[j]
		var cost int64
		if p.regular {
			cost = p.price(j, job.endFrom(t))
		} else {
			_, cost = p.inst.CheapestEnd(j, job.endFrom(t), min(last, job.last))
		}
		if cost = min(cost, job.reject); cost == model.Infinity {
			return model.Infinity, model.Infinity
		}
		least += cost
		rejected = min(rejected+job.reject, model.Infinity)
	}
	return least, rejected
}

// plus adds two costs, of which the second may be [model.Infinity].
func plus(cost, more int64) int64 {
	if more >= model.Infinity {
		return model.Infinity
	}
	return cost + more
}

// A jobSet is a bit set with its hash.
type jobSet struct {
	words []uint64
	hash  uint64
}

func wordsFor(jobs int) int { return (jobs + 63) / 64 }

func (s *jobSet) flip(j int, key uint64) {
	s.words[j/64] ^= 1 << (j % 64)
	s.hash ^= key
}

// A sequence is the part of a node that sequencing branchings have in common:
// the tasks so far, and the jobs left in order of number.
type sequence struct {
	*problem
	tasks  []model.Task
	left   []int
	placed jobSet
}

func newSequence(p *problem) sequence {
	s := sequence{problem: p, left: make([]int, len(p.jobs)), placed: jobSet{words: make([]uint64, wordsFor(len(p.jobs)))}}
	for j := range s.left {
		s.left[j] = j
	}
	return s
}

func (s *sequence) place(j, machine int, end int64) {
	at, _ := slices.BinarySearch(s.left, j)
	s.left = slices.Delete(s.left, at, at+1)
	s.placed.flip(j, s.jobs[j].key)
	s.tasks = append(s.tasks, model.Task{Job: j, Machine: machine, Start: end - s.jobs[j].length, End: end})
}

func (s *sequence) unplace() model.Task {
	task := s.tasks[len(s.tasks)-1]
	s.tasks = s.tasks[:len(s.tasks)-1]
	s.placed.flip(task.Job, s.jobs[task.Job].key)
	at := len(s.left)
	s.left = s.left[:at+1]
	for ; at > 0 && s.left[at-1] > task.Job; at-- {
		s.left[at] = s.left[at-1]
	}
	s.left[at] = task.Job
	return task
}

// describe fills in all of a node but the times at which its machines are free.
func (s *sequence) describe(node *Node, cost int64) {
	node.Placed, node.Origin, node.Cost = s.tasks, s.left, cost
	rest := node.Rest
	rest.Jobs = rest.Jobs[:len(s.left)]
	for i, j := range s.left {
		rest.Jobs[i] = s.inst.Jobs[j]
	}
}
