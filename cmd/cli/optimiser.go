package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"sync/atomic"

	"github.com/spf13/pflag"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
	"github.com/takt-solver/takt/relax/dual"
)

type namedOptimiser struct {
	name string
	dual.Optimiser
	// own says that it is the program's and not takt's.
	own bool
}

func builtinOptimisers() registry[namedOptimiser] {
	return registry[namedOptimiser]{"optimiser", []namedOptimiser{
		{name: "bundle", Optimiser: dual.Bundle{}}, {name: "shor", Optimiser: dual.Shor{}},
		{name: "volume", Optimiser: dual.Volume{}}, {name: "subgradient", Optimiser: dual.Subgradient{}},
	}, func(o namedOptimiser) string { return o.name }}
}

func ownOptimisers(byName map[string]dual.Optimiser) (own []namedOptimiser) {
	for _, name := range slices.Sorted(maps.Keys(byName)) {
		own = append(own, namedOptimiser{name, byName[name], true})
	}
	return own
}

const optimiserFlag = "optimiser"

func addOptimiserFlag(flags *pflag.FlagSet, name *string) {
	flags.StringVar(name, optimiserFlag, "", "`NAME` of the dual optimiser of the Lagrangian bounds, such as bundle, shor, volume or subgradient (default: each bound's fastest)")
}

// optimise rebuilds, in place, those of the bounds that take an optimiser with
// the named one. No name leaves them as they are.
func (c *catalogue) optimise(bounds []relax.Relaxation, name string) error {
	if name == "" {
		return nil
	}
	chosen, err := c.optimisers.find(name)
	if err != nil {
		return err
	}
	used := false
	for i, bound := range bounds {
		if f, isFunc := bound.(relax.Func); isFunc && f.WithOptimiser != nil {
			bounds[i], used = chosen.drive(f), true
		}
	}
	if !used {
		return usagef("--optimiser is for the lag- bounds and others with a Lagrangian dual, and none is chosen")
	}
	return nil
}

// drive returns the bound under this optimiser. If that is the program's own, a
// panic or a step that is not finite becomes an error that names it.
func (o namedOptimiser) drive(f relax.Func) relax.Relaxation {
	build := f.WithOptimiser
	if !o.own || slices.ContainsFunc(builtinOptimisers().entries, func(b namedOptimiser) bool {
		return reflect.TypeOf(b.Optimiser) == reflect.TypeOf(o.Optimiser) // takt's, with other settings
	}) {
		return build(o.Optimiser)
	}
	f.Compute = func(ctx context.Context, inst *model.Instance, hint relax.Hint) (relax.Bound, error) {
		guard := &guardedOptimiser{optimiser: o.Optimiser}
		bound, err := build(guard).Bound(ctx, inst, hint)
		if fault := guard.fault.Load(); fault != nil {
			return relax.Bound{}, fmt.Errorf("optimiser %s: %w", o.name, *fault)
		}
		return bound, err
	}
	return f
}

// A guardedOptimiser ends a run at the optimiser's first fault, and keeps that.
type guardedOptimiser struct {
	optimiser dual.Optimiser
	fault     atomic.Pointer[error]
}

func (g *guardedOptimiser) NewStepper(p *dual.Problem) dual.Stepper {
	return &guardedStepper{guard: g, problem: p}
}

type guardedStepper struct {
	guard   *guardedOptimiser
	problem *dual.Problem
	stepper dual.Stepper
}

func (s *guardedStepper) Step(x, subgradient []float64, value float64, best dual.Result) bool {
	defer func() {
		if cause := recover(); cause != nil {
			s.guard.fault.Store(new(fmt.Errorf("panic: %v", cause)))
		}
	}()
	if s.stepper == nil {
		s.stepper = s.guard.optimiser.NewStepper(s.problem)
	}
	goOn := s.stepper.Step(x, subgradient, value, best)
	if goOn && slices.ContainsFunc(x, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
		s.guard.fault.Store(new(errors.New("its Step returned a multiplier that is NaN or infinite")))
		return false
	}
	return goOn
}
