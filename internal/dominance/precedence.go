package dominance

import (
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
)

// A Precedence holds pairs (i, j) such that, in the canonical schedule, i runs if j
// does and starts no later. On several machines the two have the same length.
type Precedence struct {
	// Before holds each job's predecessors: the transitive closure.
	Before []container.BitSet
	// SurelyAfter holds each job's successors, less those that may be rejected.
	SurelyAfter []container.BitSet
	// Pairs is the transitive reduction.
	Pairs [][2]int32
}

// maxOrderedJobs bounds the cubic search for precedence, and maxEmmonsJobs does so on
// 1‖ΣwT, where it gains far more.
const maxOrderedJobs, maxEmmonsJobs = 600, 1200

// exchangeFacts let two jobs of one length take each other's time and machine.
const exchangeFacts = problem.CurveCosts | problem.InterchangeableMachines | problem.IndependentJobs

// findPrecedence adds one pair at a time and closes the relation at once, so that it
// stays acyclic. Emmons's rules grow stronger as the windows shrink, so they are repeated.
func (c *Canonical) findPrecedence() {
	jobs, order := c.problem.Jobs, &c.Precedence
	if !c.problem.Has(exchangeFacts) || len(jobs) > maxEmmonsJobs || (len(jobs) > maxOrderedJobs && !c.BackToFront) {
		order.Before = slices.Repeat([]container.BitSet{container.NewBitSet(len(jobs))}, len(jobs))
		order.SurelyAfter = order.Before
		return
	}
	order.Before, order.SurelyAfter = emptySets(len(jobs)), emptySets(len(jobs))
	laters, earliers := container.Identity(len(jobs)), container.Identity(len(jobs))
	if len(jobs) > maxOrderedJobs { // close pairs first, as they imply most of the others
		copy(laters, c.byRank)
		copy(earliers, c.byRank)
		slices.Reverse(earliers)
	}
	for again := true; again; {
		again = false
		for _, j := range laters {
			for _, i := range earliers {
				if i == j || order.Before[j].Has(i) || order.Before[i].Has(j) || jobs[i].Length == 0 || jobs[j].Length == 0 {
					continue
				}
				if c.equalLengthRule(i, j) || (c.BackToFront && c.emmonsRules(i, j)) {
					order.addAndClose(i, j)
					again = c.BackToFront
				}
			}
		}
		if c.BackToFront {
			c.narrowByPrecedence()
		}
	}
	order.reduce(jobs)
}

// emptySets returns a set of jobs for each job, side by side in memory.
func emptySets(jobs int) []container.BitSet {
	words := container.Words(jobs)
	sets, bits := make([]container.BitSet, jobs), make([]uint64, jobs*words)
	for j := range sets {
		sets[j] = bits[j*words:][:words:words]
	}
	return sets
}

// equalLengthRule reports whether i has the length of j and, should j start first,
// could take its place at no cost: the two are alike, or fᵢ − fⱼ never falls with
// time and the window of i is nowhere later.
func (c *Canonical) equalLengthRule(i, j int) bool {
	a, b := &c.problem.Jobs[i], &c.problem.Jobs[j]
	if a.Length != b.Length || c.Rank[i] > c.Rank[j] {
		return false
	}
	return *a == *b || (a.MustRun() && b.MustRun() && a.Jump == 0 && b.Jump == 0 &&
		a.Release <= b.Release && a.Deadline <= b.Deadline && a.Due <= b.Due && a.Late >= b.Late && a.Early <= b.Early)
}

// addAndClose puts i and its predecessors before j and its successors.
func (p *Precedence) addAndClose(i, j int) {
	for k, before := range p.Before {
		if k == j || before.Has(j) {
			before.Unite(p.Before[i])
			before.Add(i)
		}
	}
}

// reduce derives Pairs and SurelyAfter from Before.
func (p *Precedence) reduce(jobs []problem.Job) {
	implied := container.NewBitSet(len(jobs))
	for j, before := range p.Before {
		clear(implied)
		for i := range before.All() {
			implied.Unite(p.Before[i])
			if jobs[j].MustRun() {
				p.SurelyAfter[i].Add(j)
			}
		}
		for i := range before.All() {
			if !implied.Has(i) {
				p.Pairs = append(p.Pairs, [2]int32{int32(i), int32(j)})
			}
		}
	}
}
