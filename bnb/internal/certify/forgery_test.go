package certify

import (
	"errors"
	"iter"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/takt-solver/takt/internal/proofcheck"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/modeltest"
)

// A forgery is a certificate of an optimum, with one change to it or to its instance.
type forgery struct {
	change string
	inst   *model.Instance
	proof  *proofcheck.Certificate
}

var changes = map[string]func(*rand.Rand, *forgery){
	"none":               func(*rand.Rand, *forgery) {},
	"a higher claim":     func(_ *rand.Rand, f *forgery) { f.raise() },
	"infeasibility":      func(_ *rand.Rand, f *forgery) { f.proof.Bound = model.Infinity },
	"another scale":      func(r *rand.Rand, f *forgery) { f.proof.Scale = 1 + r.Int64N(2*f.proof.Scale) },
	"another order":      func(r *rand.Rand, f *forgery) { f.proof.Order = r.Perm(len(f.inst.Jobs)) },
	"a step left out":    func(r *rand.Rand, f *forgery) { f.cut(r.IntN(len(f.proof.Steps)), 1) },
	"the last case gone": func(r *rand.Rand, f *forgery) { f.cut(r.IntN(len(f.proof.Steps)), len(f.proof.Steps)) },
	"another rule":       citeAnotherRule,
	"other numbers":      changeNumbers,
	"a cheaper instance": cheapen,
	"a schedule that moved": func(r *rand.Rand, f *forgery) {
		if s := f.proof.Schedule; s != nil && len(s.Tasks) > 0 {
			task, shift := &s.Tasks[r.IntN(len(s.Tasks))], r.Int64N(5)-2
			task.Start, task.End = task.Start+shift, task.End+shift
		}
	},
}

func (f *forgery) raise() { f.proof.Bound = min(f.proof.Bound+1, model.Infinity) }

func (f *forgery) cut(from, count int) {
	f.proof.Steps = slices.Delete(f.proof.Steps, from, min(from+count, len(f.proof.Steps)))
}

func citeAnotherRule(r *rand.Rand, f *forgery) {
	job := 1 + r.Int64N(int64(len(f.inst.Jobs)+1))
	steps := []proofcheck.Step{
		{Rule: proofcheck.Emmons}, {Rule: proofcheck.Pair}, {Rule: proofcheck.Enumerate}, {Rule: proofcheck.Enumerate, Args: []int64{1}},
		{Rule: proofcheck.Remember, Args: []int64{job}}, {Rule: proofcheck.Branch, Args: []int64{job, r.Int64N(20)}}, {Rule: proofcheck.Close},
	}
	step, at := steps[r.IntN(len(steps))], r.IntN(len(f.proof.Steps))
	if step.Rule == proofcheck.Emmons {
		at = 0
	}
	f.proof.Steps = slices.Insert(f.proof.Steps, at, step)
}

func changeNumbers(r *rand.Rand, f *forgery) {
	step := f.proof.Steps[r.IntN(len(f.proof.Steps))]
	for i := range step.Args {
		if size := f.proof.Scale; step.Rule == proofcheck.Fix || (step.Rule == proofcheck.Prices && i > 0) {
			step.Args[i] += r.Int64N(size+1) - size/4
		} else {
			step.Args[i] += r.Int64N(3) - 1
		}
	}
}

func cheapen(r *rand.Rand, f *forgery) {
	inst := *f.inst
	inst.Jobs = slices.Clone(inst.Jobs)
	for j := range inst.Jobs {
		if job := &inst.Jobs[j]; r.IntN(2) == 0 {
			job.Processing, job.Release, job.Due = job.Processing-job.Processing/3, job.Release/2, job.Due+r.Int64N(2)
		}
	}
	if inst.Validate() == nil {
		f.inst, f.proof.Schedule = &inst, nil
	}
}

// forgeries makes each change to the proofs of some instances of each shape. Half of the
// forgeries claim too much as well, and lack the schedule that would give them away.
func forgeries(t *testing.T, instances uint64) iter.Seq[forgery] {
	return func(yield func(forgery) bool) {
		r := rand.New(rand.NewPCG(1, 2))
		for _, name := range slices.Sorted(maps.Keys(shapes)) {
			for seed := range instances {
				inst := modeltest.Random(1<<32+seed, shapes[name])
				schedule, optimum := (*model.Schedule)(nil), modeltest.Optimum(inst)
				if len(inst.Jobs) <= 5 && inst.Objective != model.Makespan {
					schedule, _ = modeltest.OptimalSchedule(inst)
				}
				honest := prove(t, inst, Options{Schedule: schedule, Goal: optimum, Proven: true, Tuning: tuningFor(seed)})
				for _, change := range slices.Sorted(maps.Keys(changes)) {
					f := forgery{change, inst, clone(honest)}
					if change != "none" && r.IntN(2) == 0 {
						f.raise()
						f.proof.Schedule = nil
					}
					if changes[change](r, &f); !yield(f) {
						return
					}
				}
			}
		}
	}
}

func clone(c *proofcheck.Certificate) *proofcheck.Certificate {
	other := *c
	if other.Steps = slices.Clone(c.Steps); c.Schedule != nil {
		other.Schedule = c.Schedule.Clone()
	}
	for i := range other.Steps {
		other.Steps[i].Args = slices.Clone(other.Steps[i].Args)
	}
	return &other
}

func TestNoForgeryProvesMoreThanTheOptimum(t *testing.T) {
	refused := map[string]int{}
	for f := range forgeries(t, seeds(40)) {
		verdict, err := proofcheck.Verify(t.Context(), f.inst, f.proof, 0)
		if _, fails := errors.AsType[*proofcheck.StepError](err); fails {
			refused[f.change]++
		} else if err != nil || (f.change != "none" && verdict.LowerBound > modeltest.Optimum(f.inst)) {
			t.Fatalf("%s: verified %d, with error %v\n%s\n%+v", f.change, verdict.LowerBound, err, modeltest.Describe(f.inst), f.proof)
		}
	}
	if len(refused) != len(changes)-1 || refused["none"] > 0 {
		t.Errorf("refused %v", refused)
	}
}
