// Package search holds what every method shares: the record of one run, with
// its incumbent and bound, and the one branch-and-bound loop.
package search

import (
	"context"
	"fmt"
	"maps"
	"sync"
	"sync/atomic"
	"time"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// Limits are the resources of a run, with every default applied.
type Limits struct {
	Threads int
	Seed    uint64
	Memory  int64 // bytes
	// Time is for sharing out work, and zero if unknown; the context enforces it.
	Time time.Duration
	// Solver takes whole programs; nil still means HiGHS in this process.
	Solver mip.Solver
}

// A Run is the one place where a method reports schedules and bounds. It is
// safe for concurrent use.
type Run struct {
	// Instance is valid and has a job. Given [problem.EmptyJobsAreFree] all its jobs
	// have a positive length, and given [problem.InterchangeableMachines] it has no
	// more machines than jobs.
	Instance *model.Instance
	// Problem is Instance, compiled.
	Problem *problem.Problem
	Limits
	// Claimant names the user's method, if any, that raised the bound by its word alone.
	Claimant atomic.Pointer[string]

	ctx    context.Context
	cancel context.CancelFunc
	watch  func(*Run)
	shop   *model.Shop // checks schedules
	done   atomic.Bool
	cutoff atomic.Int64
	bound  atomic.Int64
	nodes  atomic.Int64
	// narrowedAt is the cutoff below which Instance still has the original's optimum.
	narrowedAt int64

	mu     sync.Mutex
	best   *model.Schedule
	pruned map[string]int64
	reason string
	err    error
}

// NewRun starts a run from the bound that each job alone gives. It calls watch,
// if not nil, after each change of the incumbent or the bound, from the
// goroutine that made it. The caller must call [Run.Stop] in the end.
func NewRun(ctx context.Context, inst *model.Instance, limits Limits, watch func(*Run)) *Run {
	r := &Run{
		Instance: inst, Problem: problem.Compile(inst), Limits: limits,
		watch: watch, shop: model.NewShop(inst), narrowedAt: model.Infinity, pruned: map[string]int64{},
	}
	r.ctx, r.cancel = context.WithCancel(ctx)
	context.AfterFunc(r.ctx, func() { r.done.Store(true) })
	r.cutoff.Store(model.Infinity)
	r.bound.Store(inst.AloneBound())
	r.done.Store(ctx.Err() != nil)
	return r
}

// Narrow replaces the instance by a copy with tighter time windows that has the
// same optimum, unless the incumbent is optimal. The incumbent need not keep to
// them. No other goroutine may be working on the run.
func (r *Run) Narrow(inst *model.Instance) {
	r.Instance, r.Problem, r.shop = inst, problem.Compile(inst), model.NewShop(inst)
	r.narrowedAt = r.Cutoff()
}

// Context ends when the run should.
func (r *Run) Context() context.Context { return r.ctx }

// Done reports, at the cost of one load, whether the method should return:
// time is up, the gap is closed or the run has failed.
func (r *Run) Done() bool { return r.done.Load() }

// Stop ends the run.
func (r *Run) Stop() {
	r.done.Store(true)
	r.cancel()
}

// Cutoff returns the cost of the incumbent, or [model.Infinity].
func (r *Run) Cutoff() int64 { return r.cutoff.Load() }

// Bound returns the best lower bound. It equals the cutoff once the incumbent
// is proven optimal or, at [model.Infinity], the instance infeasible.
func (r *Run) Bound() int64 { return min(r.bound.Load(), r.Cutoff()) }

// Best returns the incumbent, not to be changed, or nil.
func (r *Run) Best() *model.Schedule {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.best
}

// Offer checks a schedule and keeps a copy if it is the best so far. A schedule
// that is infeasible or beats a reported bound is a defect, and fails the run.
func (r *Run) Offer(s *model.Schedule) (improved bool) {
	cost, err := r.shop.Check(s)
	if err != nil {
		r.Fail(fmt.Errorf("internal error: %w", err))
		return false
	}
	r.mu.Lock()
	bound := r.bound.Load()
	improved = cost < r.Cutoff()
	if improved {
		r.best = s.Clone()
		r.cutoff.Store(cost)
	}
	r.mu.Unlock()
	if cost < bound {
		r.Fail(fmt.Errorf("internal error: a schedule costs %d, below the bound %d", cost, bound))
	} else if improved {
		r.changed()
	}
	return improved
}

// Raise records that no schedule of the instance costs less than bound;
// [model.Infinity] says that there is none. A bound above the cost of a checked
// schedule is a defect, and fails the run: it is never clipped into a proof.
func (r *Run) Raise(bound int64) {
	bound = min(bound, r.narrowedAt)
	if bound <= r.bound.Load() {
		return
	}
	r.mu.Lock()
	cost := r.Cutoff()
	if bound <= cost {
		r.bound.Store(max(r.bound.Load(), bound))
	}
	r.mu.Unlock()
	if bound > cost {
		r.Fail(fmt.Errorf("internal error: a schedule costs %d, below the bound %d", cost, bound))
		return
	}
	r.changed()
}

// RaiseBelow records that no schedule cheaper than cutoff costs less than bound.
// That is what a method knows once it has discarded all that cannot beat a cutoff.
// It must pass the least cutoff that it has used, be that an incumbent's or a guess.
func (r *Run) RaiseBelow(cutoff, bound int64) { r.Raise(min(cutoff, bound)) }

// Exhaust records that no schedule cheaper than cutoff is left.
func (r *Run) Exhaust(cutoff int64) { r.RaiseBelow(cutoff, model.Infinity) }

func (r *Run) changed() {
	if r.Bound() == r.Cutoff() {
		r.Stop()
	}
	if r.watch != nil {
		r.watch(r)
	}
}

// Fail ends the run with an error; the first one counts.
func (r *Run) Fail(err error) {
	r.mu.Lock()
	if r.err == nil {
		r.err = err
	}
	r.mu.Unlock()
	r.Stop()
}

// Explain records why the method gave up before its time, such as a lack of memory.
func (r *Run) Explain(reason string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.reason = reason
}

// AddNodes counts search nodes. Hot loops call it in batches.
func (r *Run) AddNodes(n int64) { r.nodes.Add(n) }

// Nodes returns the count of search nodes so far.
func (r *Run) Nodes() int64 { return r.nodes.Load() }

// AddPruned counts nodes that the named rule, or "bound", discarded. It takes a
// lock, so methods count on their own and call it when they end.
func (r *Run) AddPruned(by string, n int64) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.pruned[by] += n
}

// Outcome returns what AddPruned, Explain and Fail recorded.
func (r *Run) Outcome() (pruned map[string]int64, reason string, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return maps.Clone(r.pruned), r.reason, r.err
}
