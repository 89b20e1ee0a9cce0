package proofcheck

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/takt-solver/takt/model"
)

// A Verdict is what a certificate establishes for an instance.
type Verdict struct {
	// LowerBound is [model.Infinity] if the instance has no schedule.
	LowerBound int64
	// Objective is the cost of the certificate's schedule, if it has one. That is optimal if the two are equal.
	Objective model.Optional
}

// A StepError says which part of a certificate does not hold.
type StepError struct {
	// Step counts from 1. It is 0 for what precedes the steps, and from [Case.Apply].
	Step  int
	Rule  Rule
	Cause string
	// Cheaper is set if [Enumerate] met a schedule below the bound, and is at least its cost.
	// That schedule may break the rules that the checker [Relaxes].
	Cheaper model.Optional
}

func (e *StepError) Error() string {
	if e.Step == 0 {
		return e.Cause
	}
	return fmt.Sprintf("step %d (%s): %s", e.Step, e.Rule, e.Cause)
}

// Verify checks a certificate against an instance, within memory bytes; zero means 2 GB.
// It returns a [*StepError] if the certificate does not hold, a [*model.InvalidError],
// or, with no verdict either way, [ErrMemory] or the error of ctx.
func Verify(ctx context.Context, inst *model.Instance, c *Certificate, memory int64) (Verdict, error) {
	root, err := Open(ctx, inst, c, memory)
	if err != nil {
		return Verdict{}, err
	}
	verdict := Verdict{LowerBound: c.Bound}
	if c.Schedule != nil {
		cost, err := model.Check(inst, c.Schedule)
		if err != nil {
			return Verdict{}, &StepError{Cause: "the schedule is not feasible: " + err.Error()}
		}
		if cost < c.Bound {
			return Verdict{}, &StepError{Cause: fmt.Sprintf("the schedule costs %d, which is less than the bound", cost)}
		}
		verdict.Objective = model.Some(cost)
	}
	open, free := []*Case{root}, newMeter(ctx, memory).memory-root.Bytes()
	for _, step := range c.Steps {
		free -= 8 * int64(cap(step.Args)+8)
	}
	for i, step := range c.Steps {
		if len(open) == 0 {
			return Verdict{}, &StepError{Step: i + 1, Rule: step.Rule, Cause: "no case is open"}
		}
		if free <= 0 {
			return Verdict{}, ErrMemory
		}
		current := open[len(open)-1]
		cases, err := current.Apply(ctx, step, free)
		if failed, ok := errors.AsType[*StepError](err); ok {
			failed.Step, failed.Rule = i+1, step.Rule
		}
		if err != nil {
			return Verdict{}, err
		}
		open, free = slices.Delete(open, len(open)-1, len(open)), free+current.Bytes()
		for _, next := range slices.Backward(cases) {
			open, free = append(open, next), free-next.Bytes()
		}
	}
	if len(open) > 0 {
		return Verdict{}, &StepError{Step: len(c.Steps) + 1, Rule: Close, Cause: "the proof ends while a case is open"}
	}
	return verdict, nil
}

// A Case is one node of a proof's tree. [Verify] walks through cases, and so does the
// search for a proof. A Case never changes, and is safe for concurrent use.
//
// The invariant: if the canonical schedule is cheaper than the claimed bound and lies on this
// case's side of each branching, then the case is not refuted, each machine's jobs are a
// path in the network, and each job that is left out has a finite skip cost.
type Case struct {
	problem *problem
	refuted bool
	prices  *prices // the latest, until there is a network
	network *network
	// By job, and scaled: the cost of running on no machine, and the latest multipliers.
	skip, multipliers []int64
}

// Open returns the first case of a proof of c.Bound. It does not look at c's schedule or steps.
// Its memory and its errors are those of [Verify].
func Open(ctx context.Context, inst *model.Instance, c *Certificate, memory int64) (_ *Case, err error) {
	if err := inst.Validate(); err != nil {
		return nil, err
	}
	defer catch(&err)
	work := newMeter(ctx, memory)
	if inst.Objective == model.Makespan {
		return &Case{refuted: c.Bound <= flowShopBound(inst)}, nil
	}
	root := &Case{problem: newProblem(work, inst, c)}
	for j := range root.problem.jobs {
		root.skip = append(root.skip, root.problem.jobs[j].skip)
	}
	root.price(work, []int64{1})
	return root, nil
}

// Refuted reports whether the case may be closed.
func (c *Case) Refuted() bool { return c.refuted }

// Bytes returns the memory that the case holds.
func (c *Case) Bytes() int64 {
	bytes := 128 + 16*len(c.skip)
	if c.problem != nil && c.problem.sequencing != nil {
		bytes += 9 * len(c.skip) * len(c.skip)
	}
	if c.network != nil {
		bytes += edgeBytes*len(c.network.edges) + vertexBytes*len(c.network.vertices) + 4*len(c.network.sources)
	}
	return int64(bytes)
}

// Apply checks a step, within memory further bytes, and returns the cases that take the place
// of c: none after [Close], two after a branching, and otherwise one. Its errors are those of [Verify].
func (c *Case) Apply(ctx context.Context, step Step, memory int64) (_ []*Case, err error) {
	defer catch(&err)
	work, next := newMeter(ctx, memory), *c
	work.poll()
	c.admit(step)
	switch {
	case step.Rule == Close:
		if !c.refuted {
			refuse("the case is not refuted")
		}
		return nil, nil
	case c.refuted && (step.Rule == Branch || step.Rule == Assign):
		return []*Case{c, c}, nil
	case c.refuted:
	case step.Rule == Prices:
		next.price(work, step.Args)
	case step.Rule == Emmons:
		next.emmons(work)
	case step.Rule == Expand:
		next.expand(work, step.Args)
		next.fix(work, next.multipliers)
	case step.Rule == Fix:
		next.fix(work, step.Args)
	case step.Rule == Pair:
		next.pair(work)
	case step.Rule == Remember:
		next.remember(work, step.Args)
	case step.Rule == Enumerate:
		next.enumerate(work, slices.Equal(step.Args, []int64{1}) && c.Reversible())
	default:
		return c.split(work, step), nil
	}
	if next.refuted {
		next = Case{refuted: true}
	}
	return []*Case{&next}, nil
}

// admit refuses a step that is malformed, or that comes at the wrong time. A refuted case takes
// any step, so that a proof of one bound is also a proof of each lower one.
func (c *Case) admit(step Step) {
	if err := step.wellFormed(); err != nil {
		refuse("%v", err)
	}
	early := step.Rule == Prices || step.Rule == Emmons || step.Rule == Expand
	switch {
	case !early && !slices.Contains([]Rule{Fix, Pair, Remember, Branch, Assign, Enumerate, Close}, step.Rule):
		refuse("%s is no rule", step.Rule)
	case c.refuted || step.Rule == Close:
	case c.problem == nil:
		refuse("the flow shop has no rule but close")
	case early && c.network != nil:
		refuse("there is a network already")
	case !early && c.network == nil:
		refuse("there is no network yet")
	}
}

// flowShopBound is the lemma "flow shop".
func flowShopBound(inst *model.Instance) (bound int64) {
	var workA, workB int64
	head, tail := largest, largest
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		workA, workB = workA+job.Processing, workB+job.ProcessingB
		head, tail = min(head, job.Processing+job.Transport), min(tail, job.Transport+job.ProcessingB)
		bound = max(bound, job.Processing+job.Transport+job.ProcessingB)
	}
	if len(inst.Jobs) == 0 {
		return 0
	}
	return max(bound, workA+tail, head+workB)
}
