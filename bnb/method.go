package bnb

import (
	"context"
	"fmt"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax"
)

// A Method is an algorithm that [Solve] can run. [Methods] lists the built-in ones.
type Method struct {
	Name   string // as typed after --method
	Doc    string // one line
	Source string // author, year and section
	// Exact says that, given the time, the method ends with a proof.
	Exact bool

	handles  model.Features              // zero means the basic problem
	supports func(*model.Instance) error // nil accepts all that handles does
	run      func(*search.Run) error
	// audit, if set, tests a finished run's proof, and returns an error if it finds a flaw.
	audit func(context.Context, *search.Run) error
	// withBound is nil unless the method is a search whose bound may be replaced.
	withBound func(relax.Relaxation) Method
}

// WithBound returns the same search with another bound at its nodes, as the papers
// compare them. It fails unless the method is a [Tree], or one of the papers'
// branch-and-bound algorithms outside the flow shop.
func (m Method) WithBound(bound relax.Relaxation) (Method, error) {
	if m.withBound == nil || bound == nil {
		return Method{}, fmt.Errorf("method %s takes no bound of your choice", m.Name)
	}
	other := m.withBound(bound)
	other.Name, other.Doc, other.Source = m.Name, m.Doc, m.Source
	return other, nil
}

// Supports returns nil, or why the method does not fit a valid instance.
func (m Method) Supports(inst *model.Instance) error {
	if err := m.handles.Admit(inst); err != nil || m.supports == nil {
		return err
	}
	return m.supports(inst)
}

// An UnsupportedError says that a method does not fit an instance.
type UnsupportedError struct {
	Method string
	Err    error
}

func (e *UnsupportedError) Error() string {
	return "method " + e.Method + " does not fit this instance: " + e.Err.Error()
}

func (e *UnsupportedError) Unwrap() error { return e.Err }

// rerun starts a run on the same instance with no schedule, which ends once it matches the proven one's.
func rerun(ctx context.Context, proven *search.Run) *search.Run {
	return search.NewRun(ctx, proven.Instance, proven.Limits, func(run *search.Run) {
		if run.Cutoff() <= proven.Cutoff() {
			run.Stop()
		}
	})
}

// infallible adapts an algorithm that reports only through its run.
func infallible(algorithm func(*search.Run)) func(*search.Run) error {
	return func(run *search.Run) error {
		algorithm(run)
		return nil
	}
}
