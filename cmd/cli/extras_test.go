package cli_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strconv"
	"strings"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/cli"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/generate"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
)

// pluggedExtras has an entry of every kind, for the script extras.txtar.
func pluggedExtras() cli.Extras {
	path := formulations.TimeIndexed
	path.Name, path.Relaxed = "path", []string{"capacity"}
	one := func(name string) relax.Relaxation {
		return relax.Func{Name: name, Doc: "replaced", Compute: func(context.Context, *model.Instance, relax.Hint) (relax.Bound, error) {
			return relax.Exact(1), nil
		}}
	}
	return cli.Extras{
		Formulations: []formulations.Formulation{path},
		Bounds:       []relax.Relaxation{one("path-lp"), one("arc-flow-lp"), one("ti-cuts")},
		Methods:      []bnb.Method{inFileOrder("in-order", false), inFileOrder("boastful", true)},
		Rules:        []bnb.Rule{{Name: "never", Strict: true, Prune: func(*bnb.Node) bool { return false }}},
		Optimisers: map[string]dual.Optimiser{
			"harmonic": stepLength(func(k int) float64 { return 1 / float64(k) }),
			"astray":   stepLength(func(int) float64 { return math.NaN() }),
			"panicky":  stepLength(func(int) float64 { panic("first draft") }),
		},
		Constraints: notBefore,
		Families: []generate.Family{{
			Name: "equal", Doc: "jobs of one length", Objectives: []model.Objective{model.WeightedCompletion},
			Parameters: []generate.Parameter{{Name: "p", Values: []float64{3, 500}, Whole: true}},
			Fill: func(random *rand.Rand, cell generate.Cell, inst *model.Instance) error {
				for j := range inst.Jobs {
					inst.Jobs[j].Processing, inst.Jobs[j].Weight = int64(cell["p"]), 1+random.Int64N(9)
				}
				return nil
			},
		}},
	}
}

func inFileOrder(name string, claims bool) bnb.Method {
	return bnb.NewMethod(bnb.Algorithm{Name: name, Handles: model.SideConstraints, Fits: model.OneMachine, Search: func(_ context.Context, run *bnb.Run) error {
		var s model.Schedule
		var now int64
		for j, job := range run.Instance.Jobs {
			s.Tasks = append(s.Tasks, model.Task{Job: j, Start: now, End: now + job.Processing})
			now += job.Processing
		}
		if run.Offer(&s); claims {
			run.Claim(run.Cutoff())
		}
		return nil
	}})
}

// A stepLength is the subgradient method with a given length for each step.
type stepLength func(iteration int) float64

func (s stepLength) NewStepper(*dual.Problem) dual.Stepper { return s }

func (s stepLength) Step(x, subgradient []float64, _ float64, best dual.Result) bool {
	for i, slope := range subgradient {
		x[i] += s(best.Iterations) * slope
	}
	return best.Iterations < 200
}

// notBefore keeps a job named like A@3 from starting before that time of its file.
func notBefore(inst *model.Instance, step float64) (constraints []model.Constraint, err error) {
	for j, job := range inst.Jobs {
		if _, text, found := strings.Cut(job.Name, "@"); found {
			earliest, err := strconv.ParseFloat(text, 64)
			if err != nil {
				return nil, err
			}
			check := func(_ *model.Instance, s *model.Schedule) error {
				for _, task := range s.Tasks {
					if task.Job == j && float64(task.Start)*step < earliest {
						return errors.New("starts too soon")
					}
				}
				return nil
			}
			constraints = append(constraints, model.Constraint{Name: job.Name, Check: check, Delay: int64(earliest/step) + 1})
		}
	}
	return constraints, nil
}
