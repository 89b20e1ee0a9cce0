package tree

import (
	"math/rand/v2"
	"slices"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// shared is what all the workers of one search read.
type shared struct {
	run     *search.Run
	problem *problem.Problem
	inst    *model.Instance
	// jobs have their deadlines, and ready its times, capped at the horizon, beyond
	// which costs may overflow.
	jobs  []problem.Job
	ready []int64
	// keys are random: those of a set of jobs, xored, are its Zobrist hash.
	keys               []uint64
	uses               [ruleCount]bool
	regular, bestFirst bool

	table, machineTable *dominanceTable
	graph               *tardiness.Graph
}

func newShared(run *search.Run, rules []Rule) *shared {
	compiled := run.Problem
	p := &shared{
		run: run, problem: compiled, inst: run.Instance,
		jobs: slices.Clone(compiled.Jobs), regular: compiled.Has(problem.NoGainByWaiting),
	}
	for _, rule := range rules {
		p.uses[rule] = true
	}
	random := rand.NewPCG(1, 1)
	for j := range p.jobs {
		p.jobs[j].Deadline = min(p.jobs[j].Deadline, compiled.Horizon)
		p.keys = append(p.keys, random.Uint64())
	}
	for _, t := range compiled.Ready {
		p.ready = append(p.ready, min(t, max(0, compiled.Horizon)))
	}
	return p
}

func (p *shared) cost(j int, end int64) int64 { return p.problem.Cost(j, end) }

// price is cost, or [model.Infinity] if the job may not end so late.
func (p *shared) price(j int, end int64) int64 {
	if end > p.jobs[j].Deadline {
		return model.Infinity
	}
	return p.cost(j, end)
}

// aloneBound returns the least cost of the jobs if each could end at any time from
// its earliest after t until last, or be rejected, and the cost of rejecting
// them all. Either may be [model.Infinity].
func (p *shared) aloneBound(jobs []int, t, last int64) (least, rejected int64) {
	for _, j := range jobs {
		job := &p.jobs[j]
		var cost int64
		if p.regular {
			cost = p.price(j, job.EndFrom(t))
		} else {
			_, cost = p.inst.CheapestEnd(j, job.EndFrom(t), min(last, job.Deadline))
		}
		cost = min(cost, job.Reject)
		if cost == model.Infinity {
			return model.Infinity, model.Infinity
		}
		least += cost
		rejected = min(rejected+job.Reject, model.Infinity)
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
	words container.BitSet
	hash  uint64
}

func (s *jobSet) flip(j int, key uint64) {
	s.words.Flip(j)
	s.hash ^= key
}

// A sequence is the part of a node that sequencing branchings have in common:
// the tasks so far, and the jobs left in order of number.
type sequence struct {
	*shared
	tasks  []model.Task
	left   []int
	placed jobSet
}

func newSequence(p *shared) sequence {
	return sequence{shared: p, left: container.Identity(len(p.jobs)), placed: jobSet{words: container.NewBitSet(len(p.jobs))}}
}

func (s *sequence) place(j, machine int, end int64) {
	at, _ := slices.BinarySearch(s.left, j)
	s.left = slices.Delete(s.left, at, at+1)
	s.placed.flip(j, s.keys[j])
	s.tasks = append(s.tasks, model.Task{Job: j, Machine: machine, Start: end - s.jobs[j].Length, End: end})
}

func (s *sequence) unplace() model.Task {
	task := s.tasks[len(s.tasks)-1]
	s.tasks = s.tasks[:len(s.tasks)-1]
	s.placed.flip(task.Job, s.keys[task.Job])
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
