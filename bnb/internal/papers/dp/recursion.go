// Package dp solves one-machine problems by dynamic programming over sets of
// jobs (Abdul-Razaq 1987, sections 5.3.1 and 6.3). For weighted tardiness it
// keeps to the sets that Emmons's graph allows and applies Elmaghraby's lemma.
package dp

import (
	"fmt"

	"github.com/takt-solver/takt/bnb/internal/papers/heuristics"
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/bnb/internal/timing"
	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/dominance/tardiness"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// Fits requires that the set of jobs done tells the time.
var Fits = model.Require(heuristics.Fits, (problem.OneMachine | problem.NoRejection).Check, problem.NeverIdles.Check)

// pollEvery is how many sets are handled between looks at the clock.
const pollEvery = 1024

// A set holds jobs. A nil set is empty, and meets no other.
type set = container.BitSet

type recursion struct {
	run   *search.Run
	inst  *model.Instance
	graph *tardiness.Graph // nil unless the problem is pure tardiness
}

// newRecursion also offers the schedule that stands if memory or time runs out.
func newRecursion(run *search.Run) *recursion {
	p := &recursion{run: run, inst: run.Instance}
	if run.Problem.Has(problem.WeightedTardiness) {
		p.graph = tardiness.Emmons(run.Context(), p.inst)
		p.offer(tardiness.InitialSequence(run.Context(), p.inst, p.graph))
	} else {
		heuristics.Greedy(run)
	}
	return p
}

// successors returns those of job j as a set, each under the bit that place gives it.
func (p *recursion) successors(j int, place func(int) int) set {
	if p.graph == nil {
		return nil
	}
	var successors set
	for k := range p.graph.Successors(j) {
		if successors == nil {
			successors = container.NewBitSet(len(p.inst.Jobs))
		}
		successors.Flip(place(k))
	}
	return successors
}

// cost is [model.Infinity] if the job may not end then.
func (p *recursion) cost(j int, end int64) int64 {
	if job := &p.run.Problem.Jobs[j]; end-job.Length < job.Release || end > job.Deadline {
		return model.Infinity
	}
	return p.run.Problem.Cost(j, end)
}

// mayGoLast is Elmaghraby's lemma: a job with no successor left that costs
// nothing at the end of the jobs left can go there without trying others.
func (p *recursion) mayGoLast(cost int64) bool { return p.graph != nil && cost == 0 }

func (p *recursion) offer(sequence []int) {
	p.run.Offer(timing.New(p.run.Problem).Schedule([][]int{sequence}))
}

func (p *recursion) outOfMemory(what string) {
	p.run.Explain(fmt.Sprintf("%s would exceed the memory limit of %d bytes", what, p.run.Memory))
}
