// Package certificate reads, writes and verifies proofs of lower bounds. Package bnb finds them.
//
// [Verify] takes nothing in a certificate on trust: it recomputes each step from the
// instance, in exact integers. The checker behind it, internal/proofcheck, imports only
// model and the standard library. docs/reference/certificates.md defines the format, in
// which any other program may write a proof, and proves the lemmas that the steps rest on.
package certificate

import (
	"context"
	"errors"
	"io"

	"github.com/takt-solver/takt/internal/proofcheck"
	"github.com/takt-solver/takt/model"
)

// ErrMemory says that the work needs more memory than it was given. It is no verdict on the proof.
var ErrMemory = proofcheck.ErrMemory

// A Certificate claims a lower bound for an instance and outlines its proof. It may also hold
// a schedule. It never changes, and so is safe for concurrent use.
type Certificate struct {
	proof proofcheck.Certificate
}

// Read parses a certificate within memoryLimit bytes; zero means 2 GB. It checks no step.
// It returns a [*FormatError], [ErrMemory], or the error of ctx or r.
func Read(ctx context.Context, r io.Reader, memoryLimit int64) (*Certificate, error) {
	proof, err := proofcheck.Read(ctx, r, memoryLimit)
	if malformed, is := errors.AsType[*proofcheck.FormatError](err); is {
		return nil, &FormatError{Line: malformed.Line, Cause: malformed.Cause}
	}
	if err != nil {
		return nil, err
	}
	return &Certificate{*proof}, nil
}

// Write writes the certificate in the format that [Read] parses.
func (c *Certificate) Write(w io.Writer) error { return c.proof.Write(w) }

// Bound returns the cost that the certificate claims no schedule undercuts, or
// [model.Infinity] if it claims that there is none. Only [Verify] says whether that holds.
func (c *Certificate) Bound() int64 { return c.proof.Bound }

// Schedule returns a copy of the certificate's schedule, or nil if it has none.
func (c *Certificate) Schedule() *model.Schedule {
	if c.proof.Schedule == nil {
		return nil
	}
	return c.proof.Schedule.Clone()
}

// Steps returns the number of steps in the proof.
func (c *Certificate) Steps() int { return len(c.proof.Steps) }

// A Verdict is what a certificate establishes for an instance.
type Verdict struct {
	// LowerBound is a cost that no schedule undercuts, and [model.Infinity] if there is no schedule.
	LowerBound int64
	// Objective is the cost of the certificate's schedule, if it has one. That is optimal if the two are equal.
	Objective model.Optional
}

// Verify checks a certificate against an instance, within memoryLimit bytes; zero means 2 GB.
// It returns a [*StepError] if the certificate does not hold, a [*model.InvalidError],
// or, with no verdict either way, [ErrMemory] or the error of ctx.
func Verify(ctx context.Context, inst *model.Instance, c *Certificate, memoryLimit int64) (Verdict, error) {
	verdict, err := proofcheck.Verify(ctx, inst, &c.proof, memoryLimit)
	if failed, is := errors.AsType[*proofcheck.StepError](err); is {
		return Verdict{}, &StepError{Step: failed.Step, Rule: string(failed.Rule), Cause: failed.Cause}
	}
	return Verdict{LowerBound: verdict.LowerBound, Objective: verdict.Objective}, err
}

// Relaxes names, for people, what the steps of a proof ignore of a valid instance, such as
// "precedence". A verified bound still holds for it, but perhaps none can reach its optimum.
// The result is empty if the format covers the instance.
func Relaxes(inst *model.Instance) string { return proofcheck.Relaxes(inst) }

// A FormatError says why a file is no certificate.
type FormatError struct {
	Line  int // from 1
	Cause string
}

func (e *FormatError) Error() string {
	return (&proofcheck.FormatError{Line: e.Line, Cause: e.Cause}).Error()
}

// A StepError says which part of a certificate does not hold.
type StepError struct {
	// Step counts from 1. It is 0 for what precedes the steps, such as the schedule.
	Step int
	// Rule is the word that begins the step's line, such as "branch".
	Rule  string
	Cause string
}

func (e *StepError) Error() string {
	return (&proofcheck.StepError{Step: e.Step, Rule: proofcheck.Rule(e.Rule), Cause: e.Cause}).Error()
}
