package combinatorial

import (
	"context"
	"sync"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/internal/capacity"
	"github.com/takt-solver/takt/relax/internal/rank"
)

// A workspace holds the ranked jobs of one instance and the storage that their
// bounds need. It keeps no reference to the instance.
type workspace struct {
	costs    rank.Costs
	machines capacity.Profile

	// By job. No release is before the first machine is free.
	release, length, firstEnd []int64
	// ends[i] bounds the time by which i+1 jobs have ended.
	ends []int64
	// enough is a bound that the caller has no use in raising, or [model.Infinity].
	enough int64

	byRelease, byLength, byFirstEnd []int
	scratch, spare                  []int64
	waiting                         container.Heap[int64, struct{}]
	horn                            hornState
}

var workspaces = sync.Pool{New: func() any { return new(workspace) }}

// pooled returns the Compute of a bound that works on a loaded workspace and
// says whether it ran to its end.
func pooled(bound func(context.Context, *workspace) (value int64, finished bool)) func(context.Context, *model.Instance, relax.Hint) (relax.Bound, error) {
	return func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
		w := workspaces.Get().(*workspace)
		w.enough = model.Infinity
		if hint.Prune {
			w.enough = hint.Cutoff.Or(model.Infinity)
		}
		value, finished := model.Infinity, true
		if w.costs.Load(inst) {
			w.load(inst)
			if len(w.ends) == 0 {
				value = w.costs.Bound(nil)
			} else {
				value, finished = bound(ctx, w)
			}
		}
		workspaces.Put(w)
		result := relax.Exact(value)
		if !finished {
			result.Status = relax.Stopped
		}
		return result, nil
	}
}

func (w *workspace) load(inst *model.Instance) {
	w.machines.Load(inst)
	w.release, w.length, w.firstEnd = w.release[:0], w.length[:0], w.firstEnd[:0]
	for j := range inst.Jobs {
		if job := &inst.Jobs[j]; rank.Ranked(job) {
			release := max(job.Release, w.machines.Ready[0])
			w.release, w.length = append(w.release, release), append(w.length, job.Processing)
			w.firstEnd = append(w.firstEnd, release+job.Processing)
		}
	}
	w.ends = container.Resize(w.ends, len(w.length))
	clear(w.ends)
	w.byRelease = w.byRelease[:0]
}

// releaseOrder lists the jobs by release date. It sorts once for all rules.
func (w *workspace) releaseOrder() []int {
	if len(w.byRelease) == 0 {
		w.byRelease = container.Order(w.byRelease, w.release)
	}
	return w.byRelease
}

// interrupted is for loops of n rounds that each take O(n) time. Small
// instances are done sooner than ctx could be asked.
func (w *workspace) interrupted(ctx context.Context) bool {
	return len(w.ends) > 256 && ctx.Err() != nil
}
