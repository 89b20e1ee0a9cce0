package highs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"sync"
	"time"
	"unsafe"

	"github.com/ebitengine/purego"

	"github.com/takt-solver/takt/model/mip"
)

// grace is how long HiGHS gets to honour an interrupt before it is abandoned.
const grace = 100 * time.Millisecond

// await reports whether done closed, at the latest a moment after ctx ended.
func await(ctx context.Context, done <-chan struct{}) bool {
	select {
	case <-done:
		return true
	case <-ctx.Done():
	}
	select {
	case <-done:
		return true
	case <-time.After(grace):
		return false
	}
}

// A run is one call of Highs_run. The objective's constant stays on our side.
type run struct {
	api           *capi
	ctx           context.Context
	settings      mip.Settings
	columns, rows int
	integers      bool
	offset        float64

	mu        sync.Mutex
	known     mip.Solution
	reported  time.Time
	abandoned bool
}

// set takes the names and values of options in turn.
func (h *instance) set(pairs ...string) error {
	for pair := range slices.Chunk(pairs, 2) {
		if h.setOption(h.handle, pair[0], pair[1]) == statusError {
			return fmt.Errorf("HiGHS %s refused the option %s = %s", h.Version, pair[0], pair[1])
		}
	}
	return nil
}

const (
	// The interior-point method can circle for ever on a badly scaled LP. It needs
	// some dozens of steps, so after many more the simplex method takes over.
	// Within a MIP, where HiGHS has no such limit, it is kept from large costs.
	interiorSteps, interiorCost = "400", 1e7
	// On a MIP with fewer columns, the feasibility jump takes longer than the proof.
	jumpColumns = 500
)

func (r *run) configure(h *instance) error {
	solver, strategy, presolve := "choose", "1", "choose"
	crossover := "on"
	switch r.settings.Algorithm {
	case mip.DualSimplex:
		solver = "simplex"
	case mip.PrimalSimplex:
		solver, strategy = "simplex", "4"
	case mip.InteriorPoint:
		// Presolve gains it little, and would lose the duals of a run cut short.
		solver, presolve = "ipm", "off"
	}
	if r.integers {
		if below(interiorCost, "cost", h.cost) != nil {
			solver = "simplex"
		}
		// Older versions lack these settings, and do without.
		_ = h.set("mip_lp_solver", solver)
		_ = h.set("mip_heuristic_run_feasibility_jump", strconv.FormatBool(r.columns >= jumpColumns))
		solver, strategy, presolve = "choose", "1", "choose"
	}
	if solver == "ipm" && !r.settings.Vertex {
		crossover = "choose" // only if the interior point is imprecise
	}
	// The LPs within a MIP heed the time limit, but not an interrupt.
	limit := 1e30
	if deadline, ok := r.ctx.Deadline(); ok {
		limit = max(0, time.Until(deadline).Seconds())
	}
	steps, weights := math.MaxInt32, "-1"
	if r.limited() { // Devex pricing: the steepest-edge weights of a new basis cost more than a few steps do
		steps, weights = min(steps, r.settings.MaxIterations), "1"
	}
	h.zeroAllClocks(h.handle)
	if h.threads == 0 {
		h.threads = max(1, r.settings.Threads)
	}
	parallel := "choose"
	if h.threads > 1 { // the number of threads only sizes its pool; this lets its solvers use them
		parallel = "on"
	}
	return h.set("solver", solver, "simplex_strategy", strategy, "presolve", presolve, "ipm_iteration_limit", interiorSteps,
		"simplex_iteration_limit", strconv.Itoa(steps), "simplex_dual_edge_weight_strategy", weights,
		"run_crossover", crossover, "threads", strconv.Itoa(h.threads), "parallel", parallel,
		"random_seed", strconv.FormatUint(r.settings.Seed%math.MaxInt32, 10), "time_limit", strconv.FormatFloat(limit, 'f', 6, 64))
}

// limited reports whether the caller has limited the steps of the simplex method.
func (r *run) limited() bool { return r.settings.MaxIterations > 0 && !r.integers }

func (r *run) solve(h *instance) (mip.Solution, error) {
	if r.columns == 0 { // HiGHS calls such a model empty, whatever its rows ask for
		if slices.Contains(h.excludesZero, true) {
			return infeasible(), nil
		}
		return mip.Solution{Status: mip.Optimal, Values: mip.Values{}, Objective: r.offset, Bound: r.offset, Duals: make([]float64, r.rows)}, nil
	}
	if err := r.configure(h); err != nil {
		return mip.Solution{}, err
	}
	if r.integers && r.settings.Start != nil {
		h.setSolution(h.handle, &r.settings.Start[0], nil, nil, nil)
	}
	runs.Store(h.handle, r)
	defer runs.Delete(h.handle)
	h.setCallback(h.handle, callback(), h.handle)
	for _, kind := range []int32{callbackSimplexInterrupt, callbackIPMInterrupt, callbackImprovingSolution, callbackMIPInterrupt} {
		h.startCallback(h.handle, kind)
	}
	failed := h.run(h.handle) == statusError
	status := h.getModelStatus(h.handle)
	if (failed || (status == modelIterationLimit && !r.limited()) || status == modelUnknown) && status != modelMemoryLimit && r.ctx.Err() == nil {
		// Numerical trouble: try the sturdiest way, with no old basis.
		h.clearSolver(h.handle)
		_ = h.set("presolve", "off", "simplex_strategy", "1")
		if !r.integers {
			_ = h.set("solver", "simplex")
		}
		failed = h.run(h.handle) == statusError
		status = h.getModelStatus(h.handle)
	}
	switch {
	case status == modelMemoryLimit:
		return mip.Solution{}, errors.New("HiGHS ran out of memory")
	case failed: // what it found before then still stands
		return r.abandon(), nil
	case status == modelInfeasible, status == modelUnboundedOrInfeasible && h.objectiveIsBounded():
		return infeasible(), nil
	case status == modelUnbounded, status == modelUnboundedOrInfeasible:
		return mip.Solution{Status: mip.Unbounded, Objective: math.Inf(1), Bound: math.Inf(-1)}, nil
	default:
		return r.collect(h, status == modelOptimal), nil
	}
}

func infeasible() mip.Solution {
	return mip.Solution{Status: mip.Infeasible, Objective: math.Inf(1), Bound: math.Inf(1)}
}

func (h *instance) objectiveIsBounded() bool {
	bound, _ := (&mip.Problem{Cost: h.cost, Lower: h.lower, Upper: h.upper}).DualBound(nil)
	return !math.IsInf(bound, -1)
}

func (h *instance) intInfo(name string) int {
	var value int32
	if h.getIntInfo(h.handle, name, &value) != 0 {
		return 0
	}
	return int(max(0, value))
}

func (h *instance) doubleInfo(name string, fallback float64) float64 {
	var value float64
	if h.getDoubleInfo(h.handle, name, &value) != 0 || math.IsNaN(value) {
		return fallback
	}
	return value
}

func (r *run) collect(h *instance, optimal bool) mip.Solution {
	s := mip.Unsolved()
	s.Iterations = h.intInfo("simplex_iteration_count") + h.intInfo("ipm_iteration_count") + h.intInfo("crossover_iteration_count")
	values, reduced := make([]float64, r.columns), make([]float64, r.columns)
	activities, duals := make([]float64, r.rows), make([]float64, r.rows)
	h.getSolution(h.handle, values, reduced, activities, duals)
	if optimal || h.intInfo("primal_solution_status") == solutionFeasible {
		s.Values, s.Objective = values, r.offset+h.doubleInfo("objective_function_value", math.Inf(1))
	}
	if optimal {
		s.Status = mip.Optimal
	}
	if !r.integers {
		if optimal || h.intInfo("dual_solution_status") != solutionNone {
			s.Duals, s.ReducedCosts = duals, reduced
		}
		if optimal {
			s.Bound = s.Objective
		}
		return s
	}
	// Stopped before its search began, HiGHS leaves the bound at 0 and the nodes at −1.
	if h.getInt64Info(h.handle, "mip_node_count", &s.Nodes) == 0 && s.Nodes >= 0 {
		s.Bound = r.offset + h.doubleInfo("mip_dual_bound", math.Inf(-1))
	}
	s.Nodes = max(0, s.Nodes)
	if !optimal {
		if math.IsInf(s.Bound, 1) { // only the status may say that there is no solution
			s.Bound = math.Inf(-1)
		}
		s.Update(r.abandon())
	}
	return s
}

// abandon silences the run and returns what its callbacks brought.
func (r *run) abandon() mip.Solution {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.abandoned = true
	return r.known
}

// callback returns the one HighsCCallbackType of the process, which can make only so many.
var callback = sync.OnceValue(func() uintptr {
	// HighsCallbackDataIn begins with the int user_interrupt.
	return purego.NewCallback(func(kind, _, out uintptr, interrupt *int32, handle uintptr) uintptr {
		if r, found := runs.Load(handle); found {
			r.(*run).hear(int32(kind), out, interrupt)
		}
		return 0
	})
})

func (r *run) hear(kind int32, out uintptr, interrupt *int32) {
	if kind != callbackImprovingSolution && interrupt != nil {
		*interrupt = 0 // HiGHS keeps the flag from one run to the next
		if r.ctx.Err() != nil {
			*interrupt = 1
		}
	}
	if kind == callbackImprovingSolution || kind == callbackMIPInterrupt {
		r.report(kind == callbackImprovingSolution, out)
	}
}

// report passes on each solution at once, and the bound every so often.
func (r *run) report(solved bool, out uintptr) {
	const pace = 20 * time.Millisecond
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.abandoned {
		return
	}
	news := mip.Unsolved()
	news.Nodes = *(*int64)(r.api.getCallbackItem(out, "mip_node_count"))
	if solved {
		values := (*float64)(r.api.getCallbackItem(out, "mip_solution"))
		if values == nil {
			return
		}
		news.Values = slices.Clone(unsafe.Slice(values, r.columns))
		news.Objective = r.offset + *(*float64)(r.api.getCallbackItem(out, "objective_function_value"))
	} else {
		news.Bound = r.offset + *(*float64)(r.api.getCallbackItem(out, "mip_dual_bound"))
		if !(news.Bound < math.Inf(1)) || (news.Bound <= r.known.Bound && time.Since(r.reported) < pace) {
			return
		}
	}
	r.known.Update(news)
	if r.reported = time.Now(); r.settings.Observe != nil {
		r.settings.Observe(news)
	}
}
