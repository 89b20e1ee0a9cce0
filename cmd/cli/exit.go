package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// An exitCode, as an error, ends the command with nothing more to say.
type exitCode int

const (
	exitDone exitCode = iota
	exitFailure
	exitUsage
	exitInfeasible
	exitNoSchedule
	// exitReaderGone is what a shell reports of a command that SIGPIPE ended.
	exitReaderGone exitCode = 141
)

func (c exitCode) Error() string { return fmt.Sprintf("exit code %d", int(c)) }

// A usageError is a fault in the command line or in a file that it names.
type usageError struct{ error }

func (e usageError) Unwrap() error { return e.error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// conclude reports a command's error, if it had one, and returns its exit code.
func (a *app) conclude(err error) int {
	if flushErr := a.screen.Flush(); err == nil {
		err = flushErr
	}
	defer a.aside.Flush()
	if code, silent := errors.AsType[exitCode](err); silent || err == nil {
		return int(code)
	}
	if errors.Is(err, errReaderGone) {
		return int(exitReaderGone)
	}
	if is[*formulations.TooLargeError](err) {
		err = fmt.Errorf("%w; see --memory-limit and --resolution", err)
	}
	// Messages are not wrapped, so that they can be searched for and their commands copied.
	for line := range strings.SplitSeq("takt: "+err.Error(), "\n") {
		a.aside.Line(terminal.Plain(line))
	}
	switch {
	case errors.Is(err, context.Canceled):
		return int(exitNoSchedule)
	case is[usageError](err), is[*format.Error](err), is[*model.InvalidError](err), is[*bnb.UnsupportedError](err):
		return int(exitUsage)
	}
	return int(exitFailure)
}

func is[E error](err error) bool {
	_, found := errors.AsType[E](err)
	return found
}
