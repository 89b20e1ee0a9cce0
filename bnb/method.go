package bnb

import (
	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/model"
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

// infallible adapts an algorithm that reports only through its run.
func infallible(algorithm func(*search.Run)) func(*search.Run) error {
	return func(run *search.Run) error {
		algorithm(run)
		return nil
	}
}
