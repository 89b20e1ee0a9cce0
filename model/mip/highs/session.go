// Package highs solves linear and mixed-integer programs with the HiGHS library,
// which it loads at run time, without cgo. [Solver] solves a problem once, a
// [Session] keeps one warm between changes, and [Install] fetches the library.
//
// HiGHS can overrun a limit by many seconds. A solve here returns on time all
// the same, but HiGHS then holds a core and its memory until it next looks up.
package highs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/takt-solver/takt/model/mip"
)

// Solver is HiGHS, in this process, as a [mip.Solver].
type Solver struct{}

// Solve implements [mip.Solver].
func (Solver) Solve(ctx context.Context, p *mip.Problem, settings mip.Settings) (mip.Solution, error) {
	session, err := Open(p)
	if err != nil {
		return mip.Solution{}, err
	}
	defer session.Close()
	return session.Solve(ctx, settings)
}

// A Session holds a problem in HiGHS, so that after a change the next solve
// starts from the last basis. Changes are checked at once, and reach HiGHS with
// the next solve. One goroutine at a time may use a Session, and must close it;
// different sessions are independent.
type Session struct {
	api           *capi
	columns, rows int
	integers      bool
	offset        float64
	pending       []func(*instance) error
	// work feeds the session's thread. It is nil once the session is closed.
	work chan func(*instance)
	// idle is closed when the latest solve has left HiGHS.
	idle chan struct{}
}

// An instance is a Highs object, known only to the thread that created it.
type instance struct {
	*capi
	handle uintptr
	// broken is the error of a change that HiGHS refused, after which its
	// problem is no longer the caller's.
	broken error
	// threads is fixed by the first run, which starts the thread's scheduler.
	threads int
	// What is needed to answer where HiGHS does not.
	cost, lower, upper []float64
	excludesZero       []bool // by row
}

var errClosed = errors.New("the HiGHS session is closed")

// Open starts a session with a copy of the problem.
func Open(p *mip.Problem) (*Session, error) {
	api, err := load()
	if err != nil {
		return nil, err
	}
	if err := check(p); err != nil {
		return nil, err
	}
	s := &Session{api: api, offset: p.Offset, integers: p.HasIntegers(), work: make(chan func(*instance), 1), idle: make(chan struct{})}
	close(s.idle)
	s.queueColumns(slices.Clone(p.Cost), slices.Clone(p.Lower), slices.Clone(p.Upper), make([]int32, len(p.Cost)), nil, nil)
	s.queueRows(slices.Clone(p.RowLower), slices.Clone(p.RowUpper), slices.Clone(p.RowStart), slices.Clone(p.Column), slices.Clone(p.Coefficient))
	if s.integers {
		kinds := make([]int32, len(p.Integer))
		for j, integer := range p.Integer {
			if integer {
				kinds[j] = 1
			}
		}
		s.queue("the integer columns", func(h *instance) int32 { return h.changeIntegers(h.handle, 0, int32(len(kinds)-1), kinds) })
	}
	go serve(api, s.work)
	return s, nil
}

// serve owns one Highs object. HiGHS keeps its scheduler in thread-local state,
// so the goroutine never unlocks its thread: that ends with it, and frees the state.
func serve(api *capi, work <-chan func(*instance)) {
	runtime.LockOSThread()
	h := &instance{capi: api, handle: api.create()}
	defer api.destroy(h.handle)
	h.broken = h.set("output_flag", "false", "mip_rel_gap", "0")
	for job := range work {
		job(h)
	}
}

// Close frees the problem, at once or when an abandoned solve ends.
func (s *Session) Close() {
	if s.work != nil {
		close(s.work)
	}
	s.work, s.pending = nil, nil
}

// HiGHS takes costs and bounds from 1e20 for infinite, refuses coefficients from
// 1e15, and drops those up to 1e-9, which would make it solve another problem.
const hugeValue, hugeCoefficient, tinyCoefficient = 1e20, 1e15, 1e-9

func check(p *mip.Problem) error {
	if err := p.Validate(); err != nil {
		return err
	}
	if i := slices.IndexFunc(p.Coefficient, func(x float64) bool { return x != 0 && math.Abs(x) <= tinyCoefficient }); i >= 0 {
		return fmt.Errorf("the coefficient %g is so small that HiGHS would take it for 0: scale its row", p.Coefficient[i])
	}
	return errors.Join(below(hugeValue, "cost", p.Cost), below(hugeCoefficient, "coefficient", p.Coefficient),
		belowOrInfinite(p.Lower, p.Upper, p.RowLower, p.RowUpper))
}

func below(limit float64, what string, values []float64) error {
	if i := slices.IndexFunc(values, func(x float64) bool { return !(-limit < x && x < limit) }); i >= 0 {
		return fmt.Errorf("the %s %g is beyond HiGHS, whose limit is %g", what, values[i], limit)
	}
	return nil
}

func belowOrInfinite(lists ...[]float64) error {
	for _, bounds := range lists {
		for i, x := range bounds {
			if infinite := x == 2*x; !infinite && !(-hugeValue < x && x < hugeValue) {
				return below(hugeValue, "bound", bounds[i:])
			}
		}
	}
	return nil
}

func (s *Session) queue(what string, change func(*instance) int32) {
	s.pending = append(s.pending, func(h *instance) error {
		if change(h) == statusError {
			return errors.New("HiGHS refused " + what)
		}
		return nil
	})
}

func (s *Session) queueColumns(cost, lower, upper []float64, start, index []int32, value []float64) {
	s.columns += len(cost)
	s.queue("the columns", func(h *instance) int32 {
		h.cost, h.lower, h.upper = append(h.cost, cost...), append(h.lower, lower...), append(h.upper, upper...)
		return h.addCols(h.handle, int32(len(cost)), cost, lower, upper, int32(len(index)), start, index, value)
	})
}

func (s *Session) queueRows(lower, upper []float64, start, index []int32, value []float64) {
	s.rows += len(lower)
	s.queue("the rows", func(h *instance) int32 {
		for i := range lower {
			h.excludesZero = append(h.excludesZero, lower[i] > 0 || upper[i] < 0)
		}
		return h.addRows(h.handle, int32(len(lower)), lower, upper, int32(len(index)), start, index, value)
	})
}

// Solve solves the problem as it now stands, as [mip.Solver] describes. The
// first solve fixes the session's number of threads.
func (s *Session) Solve(ctx context.Context, settings mip.Settings) (mip.Solution, error) {
	if s.work == nil {
		return mip.Solution{}, errClosed
	}
	if settings.Start != nil && len(settings.Start) != s.columns {
		return mip.Solution{}, fmt.Errorf("the start has %d values for %d columns", len(settings.Start), s.columns)
	}
	select {
	case <-s.idle:
	case <-ctx.Done():
	}
	if ctx.Err() != nil {
		return mip.Unsolved(), nil //nolint:nilerr // an ended context is a status
	}
	settings.Start = slices.Clone(settings.Start)
	r := &run{api: s.api, ctx: ctx, settings: settings, columns: s.columns, rows: s.rows, integers: s.integers, offset: s.offset, known: mip.Unsolved()}
	changes, idle := s.pending, make(chan struct{})
	s.pending, s.idle = nil, idle
	var solution mip.Solution
	var err error
	s.work <- func(h *instance) {
		defer close(idle)
		for i, change := range changes {
			if h.broken == nil {
				h.broken = change(h)
			}
			changes[i] = nil // its copy of the data can go
		}
		if err = h.broken; err == nil {
			solution, err = r.solve(h)
		}
	}
	if !await(ctx, idle) {
		return r.abandon(), nil
	}
	return solution, err
}

// runs holds each solve in progress under the handle of its Highs object.
var runs sync.Map
