// Package flowshop bounds the makespan of the two-machine flow shop with
// transport times, after Abdul-Razaq 1987, chapter 7.
//
// At a search node, a job that machine A has finished stays in the instance with
// no time on A, and with what is left of its transport and of its time on B.
package flowshop

import (
	"cmp"
	"context"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

var isFlowShop = problem.FlowShop.Check

// MachineA lets B run any number of jobs at once. It takes O(n log n) time.
var MachineA relax.Relaxation = relax.Func{
	Name: "shop-a", Doc: "machine A alone, longest tail first", Source: "Abdul-Razaq 1987, 7.3.1", Fits: isFlowShop,
	Compute: func(_ context.Context, inst *model.Instance, _ relax.Hint) (relax.Bound, error) {
		return relax.Exact(boundA(jobsOf(inst))), nil
	},
}

// MachineB lets A run any number of jobs at once. It takes O(n log n) time.
var MachineB relax.Relaxation = relax.Func{
	Name: "shop-b", Doc: "machine B alone, in order of earliest arrival", Source: "Abdul-Razaq 1987, 7.3.1", Fits: isFlowShop,
	Compute: func(_ context.Context, inst *model.Instance, _ relax.Hint) (relax.Bound, error) {
		makespan, _ := boundB(jobsOf(inst))
		return relax.Exact(makespan), nil
	},
}

// A job has an operation on each machine, where a [problem.Job] has only one.
type job struct {
	a, transport, b int64
	number          int
}

func jobsOf(inst *model.Instance) []job {
	jobs := make([]job, len(inst.Jobs))
	for j := range jobs {
		from := &inst.Jobs[j]
		jobs[j] = job{from.Processing, from.Transport, from.ProcessingB, j}
	}
	return jobs
}

// boundA reorders the jobs.
func boundA(jobs []job) int64 {
	slices.SortFunc(jobs, func(x, y job) int { return cmp.Compare(y.transport+y.b, x.transport+x.b) })
	var free, makespan int64
	for _, j := range jobs {
		free += j.a
		makespan = max(makespan, free+j.transport+j.b)
	}
	return makespan
}

// boundB sorts the jobs by arrival. From lastBlock on, they run without a gap.
func boundB(jobs []job) (makespan int64, lastBlock int) {
	slices.SortFunc(jobs, func(x, y job) int { return cmp.Compare(x.a+x.transport, y.a+y.transport) })
	for i, j := range jobs {
		if arrival := j.a + j.transport; arrival > makespan {
			makespan, lastBlock = arrival, i
		}
		makespan += j.b
	}
	return makespan, lastBlock
}
