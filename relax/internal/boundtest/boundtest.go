// Package boundtest holds the instances and helpers that the tests of the
// bounds for parallel machines share.
package boundtest

import (
	"context"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
	"github.com/takt-solver/takt/relax"
)

// Baptiste returns the example of Baptiste, Jouglet and Savourey 2008, table 1.
// Its optimum is 36 under C and 77 under wC.
func Baptiste(objective model.Objective) *model.Instance {
	return &model.Instance{Objective: objective, Machines: 2, Jobs: []model.Job{
		{Release: 0, Processing: 6, Due: 7, Weight: 1},
		{Release: 1, Processing: 4, Due: 5, Weight: 4},
		{Release: 3, Processing: 3, Due: 8, Weight: 1},
		{Release: 4, Processing: 1, Due: 7, Weight: 2},
		{Release: 5, Processing: 4, Due: 12, Weight: 3},
	}}
}

// Random draws n jobs of length 1 to 100 for m machines. Releases are spread
// over the given share of one machine's work, and slacks over a quarter of it.
func Random(seed uint64, objective model.Objective, n, m int, spread float64) *model.Instance {
	random := rand.New(rand.NewPCG(seed, uint64(n)))
	inst := &model.Instance{Objective: objective, Machines: m, Jobs: make([]model.Job, n)}
	work := 50.5 * float64(n) / float64(m)
	for j := range inst.Jobs {
		length, release := 1+random.Int64N(100), random.Int64N(1+int64(spread*work))
		inst.Jobs[j] = model.Job{
			Processing: length, Release: release, Due: release + length + random.Int64N(1+int64(work/4)),
			Weight: 1 + random.Int64N(10), EarlinessWeight: 1 + random.Int64N(5),
		}
	}
	return inst
}

// Compute returns the bound with no hint, and fails the test unless it converged.
func Compute(tb testing.TB, r relax.Relaxation, inst *model.Instance) relax.Bound {
	tb.Helper()
	if err := r.Supports(inst); err != nil {
		tb.Fatalf("%s %v", r.Info().Name, err)
	}
	bound, err := r.Bound(tb.Context(), inst, relax.Hint{})
	if err != nil || bound.Status != relax.Converged {
		tb.Fatalf("%s gives %+v, %v\n%s", r.Info().Name, bound, err, modeltest.Describe(inst))
	}
	return bound
}

// Shifted returns a copy in which everything happens later by the given time.
func Shifted(inst *model.Instance, by int64) *model.Instance {
	later := *inst
	later.Jobs, later.Available = nil, nil
	for k := range inst.MachineCount() {
		later.Available = append(later.Available, inst.Ready(k)+by)
	}
	for _, job := range inst.Jobs {
		job.Release, job.Due, job.Deadline.Value = job.Release+by, job.Due+by, job.Deadline.Value+by
		later.Jobs = append(later.Jobs, job)
	}
	return &later
}

// CheckLargeNumbers tests a bound against enumeration on tiny instances whose
// times and weights are multiplied by the given factors, where a float64 no
// longer holds every cost.
func CheckLargeNumbers(t *testing.T, r relax.Relaxation, stretch, dearer int64) {
	t.Helper()
	shape := modeltest.Shape{MaxJobs: 5, Objectives: []model.Objective{model.WeightedCompletion, model.WeightedTardiness, model.EarlinessTardiness}}
	for seed := range uint64(150) {
		inst := modeltest.Random(seed, shape)
		optimum := modeltest.Optimum(inst)
		for k := range inst.Available {
			inst.Available[k] *= stretch
		}
		for j := range inst.Jobs {
			job := &inst.Jobs[j]
			job.Processing, job.Release, job.Due = stretch*job.Processing, stretch*job.Release, stretch*job.Due
			job.Weight, job.EarlinessWeight = dearer*job.Weight, dearer*job.EarlinessWeight
			job.Deadline.Value, job.RejectCost.Value = stretch*job.Deadline.Value, stretch*dearer*job.RejectCost.Value
		}
		if err := inst.Validate(); err != nil {
			t.Fatal(err)
		}
		if optimum == model.Infinity {
			continue
		}
		if got, want := Compute(t, r, inst).Safe, stretch*dearer*optimum; got > want {
			t.Fatalf("%s = %d, above the optimum %d\n%s", r.Info().Name, got, want, modeltest.Describe(inst))
		}
	}
}

// EndingAfter returns a context that ends once it has been asked so many times,
// which cuts a bound short at the same point in every run. It is not safe for
// concurrent use.
func EndingAfter(asks int) context.Context { return &countdown{left: asks} }

type countdown struct{ left int }

func (*countdown) Deadline() (time.Time, bool) { return time.Time{}, false }
func (*countdown) Done() <-chan struct{}       { return nil }
func (*countdown) Value(any) any               { return nil }

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}
