// Package formulations states scheduling instances as mixed-integer programs.
//
// A [Formulation] is a plain value, so a program outside takt can write its own.
// Package formulationtest checks it, bnb.MIP solves it, package lp draws bounds
// from it, and its model can be exported.
package formulations

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/takt-solver/takt/internal/hooks"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
)

// All lists the built-in formulations; [Horn] is for the last position.
func All() []Formulation {
	return []Formulation{TimeIndexed, ArcFlow, Assignment, Horn(0), Disjunctive, LinearOrdering, CompletionTime}
}

// A Formulation turns an instance into a program whose optimum is the
// instance's, and which is infeasible if the instance is. Only Name and Build
// are required. Its functions must be safe for concurrent use.
type Formulation struct {
	Name   string // as typed after --formulation
	Doc    string // one line
	Source string // author, year and section
	// Handles declares the features that the model states; zero means the basic
	// problem. An instance with any other is refused by name. A copy of a built-in
	// formulation that is given another Build handles no shops; use [Formulation.Extend].
	Handles model.Features
	// Fits returns nil, or why a valid instance is not of the kind that the
	// formulation is for; see [model.Require]. Nil accepts all that Handles does.
	Fits func(inst *model.Instance) error
	// Size estimates the model from above without building it, so that one too
	// large for memory is refused. Nil says that it is always small.
	Size func(inst *model.Instance) mip.Size
	// Build takes a valid instance that fits, and does not change it. If ctx
	// ends it may return early, with anything.
	Build func(ctx context.Context, inst *model.Instance) (*Program, error)
	// Algorithm is the one that solves its linear programs fastest.
	Algorithm mip.Algorithm
	// Relaxed names the groups of linking rows, which its Lagrangian bound moves
	// into the objective and column generation keeps in the master. The program's
	// Pricer solves the rest; without one, HiGHS does.
	Relaxed []string
	// HasCuts says that its programs separate cuts, which gives it a bound with them.
	HasCuts bool
	// BoundOnly marks a formulation whose optimum is not the instance's, but a
	// quantity from which a bound is derived. It has no schedules.
	BoundOnly bool

	// extends is the formulation whose Size stands in for this one's.
	extends *Formulation
	// shopBuild is the address of the built-in Build to which Handles owes its shops.
	shopBuild uintptr
}

// A Program is a formulation's model of one instance.
type Program struct {
	Model *mip.Model
	// Decode returns the schedule of an integer solution. It costs no more than
	// the solution does. Decode is nil only if the formulation is BoundOnly.
	Decode func(values mip.Values) *model.Schedule
	// Encode, if set, lets a solver start from a feasible schedule: it sets at
	// least the integer variables among values, which are zero to begin with. A
	// schedule that the model leaves out, say by its horizon, may come out infeasible.
	Encode func(schedule *model.Schedule, values mip.Values)
	// Hooks bring lazy rows, cuts, a pricer and a way to branch.
	mip.Hooks
}

// Supports returns nil, or why the formulation does not fit a valid instance.
func (f Formulation) Supports(inst *model.Instance) error {
	if err := f.declared().Admit(inst); err != nil || f.Fits == nil {
		return err
	}
	var reason error
	failure := hooks.Guard(f.Name, "Fits", func() error {
		reason = f.Fits(inst)
		return nil
	})
	return cmp.Or(failure, reason)
}

// Solves is [Formulation.Supports] for callers that need the instance's optimum:
// it also refuses a formulation that is BoundOnly.
func (f Formulation) Solves(inst *model.Instance) error {
	if f.BoundOnly {
		return errors.New("yields bounds on completion times or the like, not schedules")
	}
	return f.Supports(inst)
}

// A TooLargeError says that a model was not built for lack of memory.
type TooLargeError struct {
	Formulation string
	Size        mip.Size
	Limit       int64 // bytes
}

func (e *TooLargeError) Error() string {
	return fmt.Sprintf("the %s model is too large: %v need about %.0f MB, above the limit of %d MB",
		e.Formulation, e.Size, e.Size.Bytes()/(1<<20), e.Limit>>20)
}

// Admit returns a [*TooLargeError] if the model of a valid instance that fits
// would need more than memoryLimit bytes. A limit of zero leaves only that of
// the matrix's 32-bit indices.
func (f Formulation) Admit(inst *model.Instance, memoryLimit int64) error {
	const addressable = 256 << 30
	if memoryLimit <= 0 || memoryLimit > addressable {
		memoryLimit = addressable
	}
	estimate := f.Size
	for base := f.extends; estimate == nil && base != nil; base = base.extends {
		estimate = base.Size
	}
	if estimate == nil {
		return nil
	}
	var size mip.Size
	err := hooks.Guard(f.Name, "Size", func() error {
		if size = estimate(inst); math.IsNaN(size.Bytes()) {
			return fmt.Errorf("it gives %v", size)
		}
		return nil
	})
	if err == nil && size.Bytes() > float64(memoryLimit) {
		return &TooLargeError{Formulation: f.Name, Size: size, Limit: memoryLimit}
	}
	return err
}

// Compiled is a [Program] that has been checked, with its matrix, which lacks the lazy rows.
type Compiled struct {
	Program
	Problem *mip.Problem
}

// Compile builds the model of an instance. Before that it refuses one that is
// invalid, does not fit, or fails [Formulation.Admit]. If ctx ends first, it
// returns ctx's error.
func (f Formulation) Compile(ctx context.Context, inst *model.Instance, memoryLimit int64) (*Compiled, error) {
	if f.Build == nil {
		return nil, fmt.Errorf("formulation %q has no Build function", f.Name)
	}
	if err := inst.Validate(); err != nil {
		return nil, err
	}
	if err := f.Supports(inst); err != nil {
		return nil, fmt.Errorf("formulation %s %w", f.Name, err)
	}
	if err := f.Admit(inst, memoryLimit); err != nil {
		return nil, err
	}
	var compiled *Compiled
	err := hooks.Guard(f.Name, "Build", func() (err error) {
		compiled, err = f.build(ctx, inst)
		return err
	})
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return compiled, err
}

func (f Formulation) build(ctx context.Context, inst *model.Instance) (*Compiled, error) {
	program, err := f.Build(ctx, inst)
	switch {
	case err != nil || ctx.Err() != nil:
		return nil, err
	case program == nil || program.Model == nil || (program.Decode == nil && !f.BoundOnly):
		return nil, errors.New("it must return a Model and a Decode function")
	case program.Pricer != nil && program.Pricer.Solve == nil:
		return nil, errors.New("its Pricer needs a Solve function")
	}
	for _, separator := range slices.Concat(program.Lazy, program.Cuts) {
		if separator.Name == "" || separator.Separate == nil {
			return nil, errors.New("each Separator needs a Name and a Separate function")
		}
	}
	problem, err := program.Model.Problem()
	if err != nil {
		return nil, err
	}
	return &Compiled{Program: *program, Problem: problem}, nil
}

// Start returns the values that [Program.Encode] gives a feasible schedule, or
// nil if there is no schedule or no Encode.
func (c *Compiled) Start(schedule *model.Schedule) mip.Values {
	if schedule == nil || c.Encode == nil {
		return nil
	}
	values := make(mip.Values, len(c.Problem.Cost))
	c.Encode(schedule, values)
	return values
}

// Jobs returns the axis that labels an index with the names of the jobs.
func Jobs(inst *model.Instance) mip.Axis {
	names := make(mip.Axis, len(inst.Jobs))
	for j := range names {
		names[j] = inst.JobName(j)
	}
	return names
}
