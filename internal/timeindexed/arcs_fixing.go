package timeindexed

import (
	"math"

	"github.com/takt-solver/takt/internal/container"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
)

// fixingRounds bounds how often fixing and propagation take turns.
const fixingRounds = 4

// fixByReducedCost evaluates the dual exactly, and deletes each arc and each rejection
// whose reduced cost closes the gap. That of an arc (v, w) is
//
//	the shortest path to v + the shortest path from w − the machine's shortest path.
//
// It then propagates precedence through the jobs' windows, and starts again if they
// shrink. It reads from, which may be a.graph or a parent's, and writes a.graph.
func (a *Arcs) fixByReducedCost(from *graph, w *workspace) {
	for range fixingRounds {
		constant := a.duals.Settle(a.multipliers)
		w.back = container.Resize(w.back, len(from.nodes))
		from.labelWithin(a.duals.Price, a.windows, w.back)
		total := constant + from.paths(w.back)
		a.raise(arcsBound, a.duals.Ceil(total))
		if a.Closed() {
			return
		}
		slack := a.duals.Threshold(a.cutoff) - total
		a.fixedGap = float64(a.cutoff) - a.duals.Float(total)
		a.duals.ForbidLeaving(slack)
		from.prune(&a.graph, w, a.duals.Price, slack)
		from = &a.graph
		a.measureWindows()
		a.checkHeld(arcsFixing, a.lacks)
		narrowed := a.propagatePrecedence()
		a.checkHeld(propagation, a.windowsLack)
		if a.strandsAJob() {
			a.raise(propagation, a.cutoff)
			return
		}
		if !narrowed {
			return
		}
	}
}

// measureWindows sets each job's window to the ends that the graph still has.
func (a *Arcs) measureWindows() {
	for j := range a.windows {
		a.windows[j] = slotWindow{math.MaxInt32, -1}
	}
	for _, node := range a.graph.nodes {
		window := &a.windows[node.job]
		window.first, window.last = min(window.first, node.end), max(window.last, node.end)
	}
}

// mustRun reports whether job j may no longer be left off the machines.
func (a *Arcs) mustRun(j int) bool { return a.duals.Leave[j] >= starts.Dead }

// strandsAJob reports whether some job must run and has no end left.
func (a *Arcs) strandsAJob() bool {
	for j := range a.n {
		if a.mustRun(j) && a.windows[j].empty() {
			return true
		}
	}
	return false
}

// propagatePrecedence narrows the windows until they agree with each pair (i, j) of the
// precedence, and reports whether it did: Cⱼ ≥ Cᵢ + pⱼ on one machine, and Cⱼ ≥ Cᵢ on
// several, where the two have the same length.
func (a *Arcs) propagatePrecedence() (narrowed bool) {
	oneMachine := a.problem.Has(problem.OneMachine)
	for changed := true; changed; narrowed = narrowed || changed {
		changed = false
		for _, pair := range a.canonical.Precedence.Pairs {
			i, j := pair[0], pair[1]
			early, late := &a.windows[i], &a.windows[j]
			if late.empty() {
				continue
			}
			if early.empty() {
				late.last, changed = -1, true
				continue
			}
			var lag int32
			if oneMachine {
				lag = a.lengths[j]
			}
			if late.first < early.first+lag {
				late.first, changed = early.first+lag, true
			}
			if a.mustRun(int(j)) {
				a.duals.Leave[i] = starts.Unreachable
				if early.last > late.last-lag {
					early.last, changed = late.last-lag, true
				}
			}
		}
	}
	return narrowed
}
