// Package certify searches for a certificate of a lower bound, once a solver has said which
// bound to aim at. It takes only steps that package certificate has checked, so a fault here
// can make a proof long or weak, but not wrong.
//
// An attempt proves one claim, depth first. If the solver's bound is out of reach, attempts at
// lower claims rise towards it (the tentative upper bounds of Tanaka and Fujikuma 2012).
package certify

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sort"
	"time"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/proofcheck"
	"github.com/takt-solver/takt/model"
)

// Options say what is known of a valid instance, and what the search may use.
type Options struct {
	// Schedule is the best that is known, or nil.
	Schedule *model.Schedule
	// Goal is the highest bound worth proving: the cost of Schedule at most, or [model.Infinity].
	Goal int64
	// Proven says that a solver has proved the goal.
	Proven bool
	Memory int64
	Tuning Tuning
}

// ErrFalseGoal says that the solver was wrong. The certificate that comes with it holds nonetheless.
var ErrFalseGoal = errors.New("the lower bound is false")

// A prover holds what the attempts at one instance share.
type prover struct {
	Options
	inst *model.Instance
	// lengths is the instance with nothing but each job's shortest length.
	lengths *model.Instance
	// best is the strongest certificate so far, and none can pass ceiling.
	best    *proofcheck.Certificate
	ceiling int64
	// beaten is the least cost of a schedule of the checker's relaxation that the search has met.
	beaten int64
	// prices are those of the last attempt that counted costs, on intervals of that width.
	prices []float64
	width  int64
}

// Prove returns the strongest certificate that it finds until ctx ends. Even if that
// has ended already, it certifies what each job costs alone.
func Prove(ctx context.Context, inst *model.Instance, options Options) (*proofcheck.Certificate, error) {
	p := &prover{Options: options, inst: inst, lengths: shortestLengths(inst), ceiling: options.Goal, beaten: model.Infinity}
	if err := p.proveAlone(context.WithoutCancel(ctx)); err != nil {
		return nil, err
	}
	if inst.Objective == model.Makespan || len(inst.Jobs) == 0 {
		return p.best, nil
	}
	if p.Proven && p.open(ctx) {
		share := p.Tuning.DirectShare
		if proofcheck.Relaxes(inst) != "" {
			share = p.Tuning.RelaxedShare
		}
		p.attemptWithin(ctx, share, p.ceiling, math.MaxInt)
	}
	if p.ceiling >= model.Infinity-1 { // without a schedule, any cost is a guess
		p.ceiling = min(model.MaxCost, 4*max(p.best.Bound, -p.best.Bound)+int64(min(costRange(inst), float64(model.MaxCost))))
	}
	if inst.Objective.MinMax() {
		p.bisect(ctx)
	} else {
		p.rise(ctx)
	}
	if p.beaten < p.Goal && proofcheck.Relaxes(inst) == "" {
		return p.best, fmt.Errorf("%w: the search for a proof met a schedule of cost %d or less", ErrFalseGoal, p.beaten)
	}
	return p.best, nil
}

func (p *prover) open(ctx context.Context) bool { return p.best.Bound < p.ceiling && ctx.Err() == nil }

// proveAlone finds the highest claim that needs no step but the last.
func (p *prover) proveAlone(ctx context.Context) error {
	p.best = &proofcheck.Certificate{Scale: 1, Schedule: p.Schedule, Steps: []proofcheck.Step{{Rule: proofcheck.Close}}}
	var failure error
	holds := func(bound int64) bool {
		p.best.Bound = bound
		root, err := proofcheck.Open(ctx, p.inst, p.best, p.Memory)
		failure = err
		return err == nil && root.Refuted()
	}
	if p.Goal == model.Infinity && holds(model.Infinity) {
		return nil
	}
	low := min(p.inst.AloneBound(), p.Goal)
	if p.inst.Objective == model.Makespan {
		low += int64(sort.Search(int(min(p.Goal, p.inst.Horizon())-low), func(rise int) bool { return !holds(low + int64(rise) + 1) }))
	}
	if holds(low) {
		return nil
	}
	return cmp.Or(failure, errors.New("internal error: no certificate holds for the jobs alone"))
}

// rise first takes the bound of the relaxations, and then proves ever higher claims.
func (p *prover) rise(ctx context.Context) {
	if p.open(ctx) {
		p.attemptWithin(ctx, 1, p.ceiling, 0)
	}
	for step := max(1, (p.ceiling-p.best.Bound)/p.Tuning.FirstRise); p.open(ctx); {
		claim := min(p.ceiling, p.best.Bound+step)
		if p.attemptWithin(ctx, 1, claim, math.MaxInt); p.best.Bound >= claim {
			step += (step + 1) / 2
		} else {
			step = max(1, (claim-p.best.Bound)/4)
		}
	}
}

// bisect is for the min-max objectives, where each claim is a problem of its own, with deadlines.
func (p *prover) bisect(ctx context.Context) {
	for _, branchings := range []int{-1, 0, math.MaxInt} {
		for high := p.ceiling; p.best.Bound < min(high, p.ceiling) && ctx.Err() == nil; {
			claim := high - (high-p.best.Bound)/2
			if p.attemptWithin(ctx, p.Tuning.DirectShare, claim, branchings); p.best.Bound < claim {
				high = claim - 1
			}
		}
	}
}

// attemptWithin gives a claim a share of the time that is left, and lowers the ceiling if the claim
// proves false or too large for the memory. With 0 branchings it stops before the first, and with -1 after the prices.
func (p *prover) attemptWithin(ctx context.Context, share float64, claim int64, branchings int) {
	if deadline, limited := ctx.Deadline(); limited {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, time.Duration(share*float64(time.Until(deadline))))
		defer cancel()
	}
	a := p.newAttempt(ctx, claim, branchings)
	err := a.run()
	failed, refused := errors.AsType[*proofcheck.StepError](err)
	switch {
	case err == nil:
		p.best = a.proof
		return
	case refused && failed.Cheaper.Set:
		p.ceiling, p.beaten = min(p.ceiling, failed.Cheaper.Value), min(p.beaten, failed.Cheaper.Value)
	case ctx.Err() == nil && !errors.Is(err, errUnfinished):
		p.ceiling = min(p.ceiling, claim-1)
		if !a.feasibility { // claims just below would fail likewise
			p.ceiling = min(p.ceiling, max(p.best.Bound, a.reached)+(claim-max(p.best.Bound, a.reached))/2)
		}
	}
	// A proof's steps hold under any lower claim, so those up to the best bound of the root prove that bound.
	if a.reached > p.best.Bound {
		a.proof.Bound, a.proof.Steps = a.reached, append(slices.Clip(a.trunk), proofcheck.Step{Rule: proofcheck.Close})
		p.best = a.proof
	}
}

func shortestLengths(inst *model.Instance) *model.Instance {
	lengths := &model.Instance{Jobs: make([]model.Job, len(inst.Jobs))}
	for j := range inst.Jobs {
		shortest := inst.Jobs[j].Processing
		for _, length := range inst.Jobs[j].ProcessingOn {
			if length.Set && (shortest == 0 || length.Value < shortest) {
				shortest = length.Value
			}
		}
		lengths.Jobs[j].Processing = shortest
	}
	return lengths
}

// costRange estimates from above the size of a schedule's cost.
func costRange(inst *model.Instance) (total float64) {
	horizon, weight := inst.Horizon(), float64(inst.SetupWeight.Or(1))
	var dearestSetup float64
	for _, setup := range inst.Setups {
		dearestSetup = max(dearestSetup, float64(setup.Cost)+weight*float64(setup.Time))
	}
	for j := range inst.Jobs {
		total += dearestSetup + weight*float64(inst.Jobs[j].Setup)
		if first, last := inst.Ends(j, horizon); first <= last {
			total += max(math.Abs(float64(inst.Cost(j, first))), math.Abs(float64(inst.Cost(j, last))))
		}
		total += float64(inst.Jobs[j].RejectCost.Or(0)) + float64(inst.Jobs[j].Weight) + float64(inst.Jobs[j].EarlinessWeight)
	}
	return total
}

// scale returns a denominator that resolves a small price on a unit of time, and leaves the checker room for its sums.
func (p *prover) scale(claim int64, feasibility bool) int64 {
	const resolution, room = 1 << 12, 1 << 52
	size := float64(len(p.inst.Jobs) + 1)
	wanted := resolution * max(size, float64(p.lengths.Work())/size)
	if !feasibility {
		size += costRange(p.inst) + math.Abs(float64(claim))
	}
	return 1 << int(math.Log2(max(1, min(wanted, room/size))))
}

// order breaks ties by due date, so that jobs that are all early run in the order least likely to make one late.
func (p *prover) order() []int {
	due := func(j int) int64 {
		if p.inst.Objective.UsesDue() {
			return p.inst.Jobs[j].Due
		}
		return p.inst.Jobs[j].Deadline.Or(model.Infinity)
	}
	order := container.Identity(len(p.inst.Jobs))
	slices.SortStableFunc(order, func(i, j int) int {
		return cmp.Or(cmp.Compare(due(i), due(j)), cmp.Compare(p.lengths.Jobs[i].Processing, p.lengths.Jobs[j].Processing),
			cmp.Compare(p.inst.Weight(j), p.inst.Weight(i)))
	})
	return order
}
