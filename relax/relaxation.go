// Package relax defines lower bounds and compares them. The bounds themselves
// are in the packages below it, by family, and package catalogue lists them.
package relax

import (
	"context"
	"math"

	"github.com/takt-solver/takt/internal/safe"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/relax/dual"
)

// A Relaxation bounds the cost of an instance from below. It is safe for
// concurrent use. [Func] makes one from a function.
type Relaxation interface {
	Info() Info
	// Supports returns nil, or why the bound is not valid for the instance.
	// Callers ask the function [Supports], which also looks at [Info.Handles].
	Supports(inst *model.Instance) error
	// Bound takes a valid instance that the relaxation supports, which may be
	// what is left at a search node, and neither changes nor keeps it. If ctx
	// ends first, it returns the best bound proved so far and a nil error; an
	// error means that it failed.
	Bound(ctx context.Context, inst *model.Instance, hint Hint) (Bound, error)
}

// Info describes a relaxation in lists and reports.
type Info struct {
	Name   string // as typed after --only and --bound
	Doc    string // one line
	Source string // author, year and section
	// Handles declares the features for which the bound is valid; zero means the basic problem.
	Handles model.Features
}

// Supports returns nil, or why r is not valid for the instance: that has a
// feature which r does not declare, or r refuses it.
func Supports(r Relaxation, inst *model.Instance) error {
	if err := r.Info().Handles.Admit(inst); err != nil {
		return err
	}
	return r.Supports(inst)
}

// Func is a [Relaxation] written as a plain value.
type Func struct {
	Name, Doc, Source string
	// Handles is [Info.Handles].
	Handles model.Features
	// Fits implements Supports for instances with no other features; nil accepts them all.
	Fits func(inst *model.Instance) error
	// Compute implements Bound.
	Compute func(ctx context.Context, inst *model.Instance, hint Hint) (Bound, error)
	// WithOptimiser, if set, returns the same bound with its dual maximised by
	// another optimiser. The flag --optimiser calls it.
	WithOptimiser func(dual.Optimiser) Relaxation
}

// Info implements [Relaxation].
func (f Func) Info() Info {
	return Info{Name: f.Name, Doc: f.Doc, Source: f.Source, Handles: f.Handles}
}

// Supports implements [Relaxation].
func (f Func) Supports(inst *model.Instance) error {
	if err := f.Handles.Admit(inst); err != nil || f.Fits == nil {
		return err
	}
	return f.Fits(inst)
}

// Bound implements [Relaxation].
func (f Func) Bound(ctx context.Context, inst *model.Instance, hint Hint) (Bound, error) {
	return f.Compute(ctx, inst, hint)
}

// A Hint holds what the caller knows that may speed a bound up. The zero Hint
// works, and no hint, however wrong, makes a bound invalid.
type Hint struct {
	// Cutoff is the cost of a known schedule, or at a search node the value
	// that would prune it. Dual methods aim their steps at it.
	Cutoff model.Optional
	// Prune says that the caller only asks whether Safe reaches Cutoff, so an
	// iterative bound may stop as soon as it does or seems unable to.
	Prune bool
	// Incumbent is a schedule of the instance, or nil.
	Incumbent *model.Schedule
	// Warm is [Bound.Warm] of the parent node. Siblings share it: read only.
	Warm any
	// Origin maps each job to its number in the root instance, by which Warm
	// knows it; nil means the identity.
	Origin []int
	// MemoryLimit is in bytes; zero means [DefaultMemoryLimit].
	MemoryLimit int64
	// Solver takes the programs that are solved whole; nil means HiGHS in this process.
	Solver mip.Solver
	// Trace, if set, hears of each rise of an iterative bound.
	Trace func(iteration int, value float64)
}

// Memory returns MemoryLimit with its default applied.
func (h Hint) Memory() int64 {
	if h.MemoryLimit > 0 {
		return h.MemoryLimit
	}
	return DefaultMemoryLimit
}

// Root returns the number of job j in the root instance: Origin[j], or j where
// that is missing or no job's number.
func (h Hint) Root(j int) int {
	if j < len(h.Origin) && h.Origin[j] >= 0 && h.Origin[j] < model.MaxJobs {
		return h.Origin[j]
	}
	return j
}

// RootSize returns the length of a table that holds n jobs by [Hint.Root].
func (h Hint) RootSize(n int) int {
	size := 0
	for j := range n {
		size = max(size, h.Root(j)+1)
	}
	return size
}

// DefaultMemoryLimit applies where a caller sets none.
const DefaultMemoryLimit int64 = 2 << 30

// A Status says how the computation of a bound ended.
type Status string

// The zero Status proves nothing.
const (
	Converged  Status = "converged"  // the relaxation's value, to its tolerance
	Stopped    Status = "stopped"    // valid, but cut short
	Infeasible Status = "infeasible" // the instance has no schedule
	Skipped    Status = "skipped"    // not computed; see Reason
)

// A Bound is what a [Relaxation] proved.
type Bound struct {
	Status Status
	// Value is not rounded, for comparing relaxations.
	Value float64
	// Safe is an integer that no schedule undercuts, whatever the rounding
	// errors: [model.Infinity] if Infeasible, and meaningless if Skipped.
	Safe       int64
	Iterations int
	// Reason says why the bound was Skipped.
	Reason string
	// Warm is the state, such as multipliers, from which to start at a child node.
	Warm any
}

// Multipliers returns those that gave the bound, not to be changed, if its Warm has
// a method of this name; otherwise nil. takt's are one for each job, or one for each
// unit of time from the first in which a job can run.
func (b Bound) Multipliers() []float64 {
	if warm, ok := b.Warm.(interface{ Multipliers() []float64 }); ok {
		return warm.Multipliers()
	}
	return nil
}

// Exact returns the converged bound for a value computed in integers.
func Exact(value int64) Bound {
	if value >= model.Infinity {
		return Bound{Status: Infeasible, Value: math.Inf(1), Safe: model.Infinity}
	}
	return Bound{Status: Converged, Value: float64(value), Safe: value}
}

// Rounded returns the bound for a value computed in floating point from terms
// whose absolute values add up to at most magnitude. Safe allows for a relative
// error of 1e-11 in them, which covers 90,000 roundings in a row, and then
// rounds up, as costs are integers.
func Rounded(status Status, value, magnitude float64) Bound {
	return Bound{Status: status, Value: value, Safe: safe.Ceil(value, magnitude)}
}

// Skip returns a bound that was not computed, for the given reason.
func Skip(reason string) Bound { return Bound{Status: Skipped, Reason: reason} }
