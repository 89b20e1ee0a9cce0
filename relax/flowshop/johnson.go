package flowshop

import (
	"cmp"
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/classic"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// Johnson shortens the transport times until no job can overtake another, so
// that Johnson's rule is optimal. Fewer jobs need less shortening, so it is the
// best over three sets: all jobs, the last block of [MachineB], and that block
// with the earlier jobs that add more than they cost. At a search node it takes
// what is left of the root's third set. It takes O(n log n) time.
var Johnson relax.Relaxation = relax.Func{
	Name: "shop-johnson", Doc: "Johnson's rule with transport times cut until no job overtakes", Source: "Abdul-Razaq 1987, 7.3.2",
	Fits: isFlowShop, Compute: johnsonBound,
}

func johnsonRule(x, y job) int {
	return cmp.Or(cmp.Compare(classic.JohnsonKey(x.a, x.transport, x.b), classic.JohnsonKey(y.a, y.transport, y.b)), cmp.Compare(x.number, y.number))
}

// members is the warm start of [Johnson]: the set S′, by job of the root instance.
type members []bool

func johnsonBound(_ context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
	jobs := jobsOf(inst)
	if set, ok := hint.Warm.(members); ok && hint.Prune {
		bound := relax.Exact(withoutOvertaking(slices.DeleteFunc(jobs, func(j job) bool {
			root := hint.Root(j.number)
			return j.a == 0 || root >= len(set) || !set[root]
		})))
		bound.Warm = hint.Warm
		return bound, nil
	}
	_, lastBlock := boundB(jobs)
	grown := jobs[grow(jobs, lastBlock):]
	set := make(members, hint.RootSize(len(jobs)))
	for _, j := range grown {
		set[hint.Root(j.number)] = true
	}
	bound := relax.Exact(max(withoutOvertaking(slices.Clone(jobs[lastBlock:])), withoutOvertaking(slices.Clone(grown)), withoutOvertaking(jobs)))
	bound.Warm = set
	return bound, nil
}

// A transportLimit follows, for a growing set of jobs, the longest transport time
// with which none overtakes another, in the problem or in its inverse.
type transportLimit struct{ forward, inverse, longest int64 }

var noJobs = transportLimit{forward: model.Infinity, inverse: model.Infinity}

func (l transportLimit) with(jobs ...job) transportLimit {
	for _, j := range jobs {
		l = transportLimit{min(l.forward, j.a+j.transport), min(l.inverse, j.b+j.transport), max(l.longest, j.transport)}
	}
	return l
}

func (l transportLimit) value() int64 { return max(l.forward, l.inverse) }

// cut returns the most that any transport time must lose.
func (l transportLimit) cut() int64 { return max(0, l.longest-l.value()) }

// grow extends jobs[from:] downwards while the next job brings more work than it cuts transport.
func grow(jobs []job, from int) int {
	limit := noJobs.with(jobs[from:]...)
	for ; from > 0; from-- {
		j := jobs[from-1]
		next := limit.with(j)
		if next.cut()-limit.cut() > min(j.a, j.b) {
			break
		}
		limit = next
	}
	return from
}

// withoutOvertaking is LB₁ of Abdul-Razaq 1987. It overwrites the jobs.
func withoutOvertaking(jobs []job) int64 {
	limit := noJobs.with(jobs...).value()
	for i := range jobs {
		jobs[i].transport = min(jobs[i].transport, limit)
	}
	slices.SortFunc(jobs, johnsonRule)
	var freeA, freeB int64
	for _, j := range jobs {
		freeA += j.a
		freeB = max(freeB, freeA+j.transport) + j.b
	}
	return freeB
}
