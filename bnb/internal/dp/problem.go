// Package dp solves one-machine problems by dynamic programming over sets of
// jobs (Abdul-Razaq 1987, sections 5.3.1 and 6.3). For weighted tardiness it
// keeps to the sets that Emmons's graph allows and applies Elmaghraby's lemma.
package dp

import (
	"errors"
	"fmt"

	"github.com/takt-solver/takt/bnb/internal/heuristics"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/timing"
	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/model"
)

// Fits requires that the set of jobs done tells the time.
var Fits = model.Require(model.SumObjective, model.OneMachine, model.WithoutRejection, func(inst *model.Instance) error {
	if !inst.NoIdle && (inst.HasReleases() || !inst.Regular()) {
		return errors.New("needs a machine that never waits: no-idle, or neither release dates nor earliness costs")
	}
	return nil
})

// pollEvery is how many sets are handled between looks at the clock.
const pollEvery = 1024

// A set of jobs is a row of bits. A nil set is empty.
type set []uint64

func words(n int) int        { return (n + 63) / 64 }
func (s set) has(j int) bool { return s[j/64]>>(j%64)&1 != 0 }
func (s set) flip(j int)     { s[j/64] ^= 1 << (j % 64) }

func (s set) meets(other set) bool {
	for w, word := range s {
		if word&other[w] != 0 {
			return true
		}
	}
	return false
}

type problem struct {
	run   *search.Run
	inst  *model.Instance
	graph *tardiness.Graph // nil unless the problem is pure tardiness
}

// newProblem also offers the schedule that stands if memory or time runs out.
func newProblem(run *search.Run) *problem {
	p := &problem{run: run, inst: run.Instance}
	if tardiness.Pure(p.inst) == nil {
		p.graph = tardiness.Emmons(run.Context(), p.inst)
		p.offer(tardiness.InitialSequence(run.Context(), p.inst, p.graph))
	} else {
		heuristics.Greedy(run)
	}
	return p
}

// successors returns those of job j as a set, each under the bit that place gives it.
func (p *problem) successors(j int, place func(int) int) set {
	if p.graph == nil {
		return nil
	}
	var successors set
	for k := range p.graph.Successors(j) {
		if successors == nil {
			successors = make(set, words(len(p.inst.Jobs)))
		}
		successors.flip(place(k))
	}
	return successors
}

// cost is [model.Infinity] if the job may not end then.
func (p *problem) cost(j int, end int64) int64 {
	if job := &p.inst.Jobs[j]; end-job.Processing < job.Release || end > job.Deadline.Or(model.Infinity) {
		return model.Infinity
	}
	return p.inst.Cost(j, end)
}

// mayGoLast is Elmaghraby's lemma: a job with no successor left that costs
// nothing at the end of the jobs left can go there without trying others.
func (p *problem) mayGoLast(cost int64) bool { return p.graph != nil && cost == 0 }

func (p *problem) offer(sequence []int) {
	p.run.Offer(timing.New(p.inst).Schedule([][]int{sequence}))
}

func (p *problem) outOfMemory(what string) {
	p.run.Explain(fmt.Sprintf("%s would exceed the memory limit of %d bytes", what, p.run.Memory))
}
