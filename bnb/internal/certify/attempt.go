package certify

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/proofcheck"
	"github.com/takt-solver/takt/model"
)

// errUnfinished ends an attempt that may not branch.
var errUnfinished = errors.New("the claim needs more than the root")

// mostSequenced is the most jobs for which the cubic time of Emmons's rules pays.
const mostSequenced = 600

// An attempt is the search for a proof of one claim.
type attempt struct {
	*prover
	ctx   context.Context
	proof *proofcheck.Certificate
	// feasibility says that the checker counts no costs. A case is refuted by a bound above target - 1.
	feasibility bool
	target      float64
	branchings  int
	// The steps of trunk, which precede any branching, prove the bound reached.
	trunk    []proofcheck.Step
	reached  int64
	branched bool
	// held is the memory of the cases that wait.
	held int64
	// The next dynamic programme on a plateau gets plateauBytes, once the dual has spent as much, in edges.
	plateauBytes, spent int64
	// ends says roughly when each job ends, and is +Inf for one that does not run.
	ends []float64
	// payoff holds, by job, the mean gain of a branching for each unit of its spread.
	payoff []mean
}

// A node is a case with the steps that led to it, since those that are in the proof.
type node struct {
	*proofcheck.Case
	steps []proofcheck.Step
	// value is the dual's best, and mix the convex combination of paths that comes closest to a schedule.
	value float64
	mix   []visit
	// skipped says which jobs a solution in the mix leaves off the machines.
	skipped container.BitSet
	// known holds solutions that are likely to be in the case, from which the optimiser starts.
	known []solution
}

func (p *prover) newAttempt(ctx context.Context, claim int64, branchings int) *attempt {
	a := &attempt{
		prover: p, ctx: ctx, feasibility: claim == model.Infinity || p.inst.Objective.MinMax(), target: float64(claim), branchings: branchings,
		plateauBytes: 4 * p.Tuning.StateBytes, reached: math.MinInt64, ends: slices.Repeat([]float64{math.Inf(1)}, len(p.inst.Jobs)), payoff: make([]mean, len(p.inst.Jobs)),
	}
	if a.feasibility {
		a.target = 1
	}
	a.proof = &proofcheck.Certificate{Bound: claim, Scale: p.scale(claim, a.feasibility), Order: p.order(), Schedule: p.Schedule}
	if p.Schedule != nil {
		for _, task := range p.Schedule.Tasks {
			a.ends[task.Job] = float64(task.End)
		}
	}
	return a
}

// free returns the memory for one step. It leaves room for the sides of a branching that is being probed.
func (a *attempt) free(n *node) int64 { return max(1, a.Memory-a.held-2*n.Bytes()) }

// apply takes a step that leaves one case, unless the case is refuted already.
func (a *attempt) apply(n *node, rule proofcheck.Rule, args ...int64) error {
	return a.applyWithin(n, a.free(n), proofcheck.Step{Rule: rule, Args: args})
}

func (a *attempt) applyWithin(n *node, memory int64, step proofcheck.Step) error {
	if n.Refuted() {
		return nil
	}
	cases, err := n.Apply(a.ctx, step, memory)
	if err == nil {
		n.Case, n.steps = cases[0], append(n.steps, step)
	}
	return err
}

func (a *attempt) run() error {
	root, err := proofcheck.Open(a.ctx, a.inst, a.proof, a.Memory)
	if err != nil {
		return err
	}
	n := &node{Case: root}
	if len(a.inst.Jobs) <= mostSequenced {
		_ = a.apply(n, proofcheck.Emmons) // the checker refuses it unless the problem is 1‖ΣwT, and the proof goes on without
	}
	if err := a.solvePrices(n); err != nil {
		return err
	}
	if a.branchings < 0 && !n.Refuted() {
		return errUnfinished
	}
	if err := a.apply(n, proofcheck.Expand, a.firstRemembered()...); err != nil {
		return err
	}
	if err := a.solveDual(n, a.Tuning.Starts); err != nil {
		return err
	}
	if err := a.apply(n, proofcheck.Pair); err != nil {
		return err
	}
	n.known = nil
	return a.refute(n, a.Tuning.Root)
}

// firstRemembered lists all jobs if there are fewer sets of them than times, as with a few jobs of millions of seconds.
func (a *attempt) firstRemembered() (jobs []int64) {
	n, times := len(a.inst.Jobs), float64(a.inst.Horizon())
	const manyTimes = 1 << 16 // below which a network over time is small anyway
	if times < manyTimes || math.Exp2(float64(n)) > times {
		return nil
	}
	for j := range n {
		jobs = append(jobs, int64(j+1))
	}
	return jobs
}

// refute completes the proof of a node's case.
func (a *attempt) refute(n *node, effort Effort) error {
	for remembering := a.inst.MachineCount() == 1; !n.Refuted(); effort = a.Tuning.Node {
		if err := a.solveDual(n, effort); err != nil {
			return err
		}
		if err := a.enumerate(n, a.Tuning.StateBytes+a.Tuning.BytesPerEdge*int64(n.Size())); !errors.Is(err, proofcheck.ErrMemory) {
			if err != nil {
				return err
			}
			break
		}
		if a.branchings == 0 {
			return errUnfinished
		}
		jobs := a.mostViolated(n)
		if !remembering || len(jobs) == 0 || n.Size() >= a.Tuning.RememberBelow {
			return a.branch(n)
		}
		n.known = nil
		if err := a.apply(n, proofcheck.Remember, jobs...); errors.Is(err, proofcheck.ErrMemory) {
			remembering = false
		} else if err != nil {
			return err
		}
	}
	a.proof.Steps = append(append(a.proof.Steps, n.steps...), proofcheck.Step{Rule: proofcheck.Close})
	return nil
}

func (a *attempt) enumerate(n *node, memory int64) error {
	step := proofcheck.Step{Rule: proofcheck.Enumerate}
	// Costs that grow with time are settled late, so a search from the end prunes sooner. Releases settle the beginning.
	if n.Reversible() && !a.inst.HasReleases() {
		step.Args = []int64{1}
	}
	return a.applyWithin(n, min(memory, a.free(n)), step)
}

// note keeps a bound that a step would give the root, in case the attempt fails.
func (a *attempt) note(n *node, step proofcheck.Step, scaled int64) {
	bound := scaled / a.proof.Scale
	if scaled%a.proof.Scale > 0 {
		bound++
	}
	if bound = min(bound, a.proof.Bound); !a.branched && !a.feasibility && bound > a.reached {
		a.reached, a.trunk = bound, append(slices.Clip(n.steps), proofcheck.Step{Rule: step.Rule, Args: slices.Clone(step.Args)})
	}
}
