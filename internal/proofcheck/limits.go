package proofcheck

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/bits"
)

const (
	// largest bounds every number that is kept, so that a sum of seven cannot overflow.
	largest int64 = 1 << 60
	// never is the cost of what is impossible. Nothing is ever added to it.
	never int64 = 1 << 62
)

// ErrMemory says that the work needs more memory than it was given. It is no verdict on the proof.
var ErrMemory = errors.New("the memory limit is too low for this certificate")

// An abort carries an error up to the exported function that defers catch. The
// arithmetic stays readable that way, and no check of it can be forgotten by a caller.
type abort struct{ error }

func catch(err *error) {
	switch cause := recover().(type) {
	case nil:
	case overflow:
		*err = &StepError{Cause: "a number grows beyond ±2^60"}
	case abort:
		*err = cause.error
	default:
		panic(cause)
	}
}

// refuse ends the step as one that does not hold.
func refuse(format string, args ...any) {
	panic(abort{&StepError{Cause: fmt.Sprintf(format, args...)}})
}

// overflow is what arithmetic panics with. It has no fields, so that the functions below are inlined.
type overflow struct{}

// bounded returns x, or refuses the step if x is too large to keep.
func bounded(x int64) int64 {
	if x < -largest || x > largest {
		panic(overflow{})
	}
	return x
}

// times returns the bounded product of any a and a b that is not negative.
func times(a, b int64) int64 {
	if high, low := bits.Mul64(uint64(max(a, -a)), uint64(b)); high > 0 || low > uint64(largest) {
		panic(overflow{})
	}
	return a * b
}

// A meter holds one call to its context and its memory.
type meter struct {
	ctx    context.Context
	memory int64 // the bytes that are left
	effort int   // since the context was last asked
}

func newMeter(ctx context.Context, memory int64) *meter {
	const defaultMemory = 2 << 30
	return &meter{ctx: ctx, memory: cmp.Or(memory, defaultMemory)}
}

// spend counts elementary operations, and asks the context about once a millisecond.
func (m *meter) spend(effort int) {
	if m.effort += effort; m.effort > 1<<16 {
		m.poll()
	}
}

func (m *meter) poll() {
	if m.effort = 0; m.ctx.Err() != nil {
		panic(abort{m.ctx.Err()})
	}
}

// hold is called before memory is taken.
func (m *meter) hold(bytes int) {
	if m.memory -= int64(bytes); m.memory < 0 {
		panic(abort{ErrMemory})
	}
}
