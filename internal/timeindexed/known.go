package timeindexed

import (
	"fmt"
	"slices"

	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/internal/timeindexed/starts"
	"github.com/takt-solver/takt/model"
)

// A KnownOptimum is a debugging solution: each step that raises a bound or deletes
// something checks that it has kept this schedule, as long as the cutoff is above it.
type KnownOptimum struct {
	// Schedule is the canonical one of package dominance, with its tasks in order of start.
	Schedule *model.Schedule
	Cost     int64
	// Lost is called, on any thread, with an error that names the step at fault.
	Lost func(error)
}

// A step is one of the inferences from which a proof is made.
type step string

const (
	dominanceRules  step = "the dominance rules' windows"
	intervalsBound  step = "the bound of the intervals"
	intervalsFixing step = "reduced-cost fixing of the intervals"
	listingStarts   step = "listing the starts"
	startsBound     step = "the bound of the starts"
	startsFixing    step = "reduced-cost fixing of the starts"
	buildingArcs    step = "building the arcs"
	arcsBound       step = "the bound of the arcs"
	arcsFixing      step = "reduced-cost fixing of the arcs"
	propagation     step = "propagating precedence"
	branching       step = "branching"
	beamSearchBound step = "beam search"

	continuousBound  step = "the bound in continuous time"
	continuousFixing step = "reduced-cost fixing in continuous time"
)

func (s *subproblem) mustKeepKnown() bool { return s.known != nil && s.known.Cost < s.cutoff }

func (s *subproblem) checkBound(by step) {
	if s.mustKeepKnown() && s.bound > s.known.Cost {
		s.known.Lost(fmt.Errorf("%s gives %d, above the optimum %d", by, s.bound, s.known.Cost))
	}
}

// checkHeld asks lacks for a job whose place in the schedule has been deleted, or −1.
func (s *subproblem) checkHeld(by step, lacks func(*model.Schedule) int) {
	if !s.mustKeepKnown() {
		return
	}
	if j := lacks(s.known.Schedule); j >= 0 {
		s.known.Lost(fmt.Errorf("%s lost the optimum at job %d", by, j))
	}
}

// knownOn returns the known optimum if it lies on that side of the branching.
func (s *subproblem) knownOn(candidate Candidate, side Side) *KnownOptimum {
	if s.known == nil {
		return nil
	}
	early := slices.ContainsFunc(s.known.Schedule.Tasks, func(t model.Task) bool { return t.Job == candidate.Job && t.End <= candidate.End })
	if early != (side == Early) {
		return nil
	}
	return s.known
}

func outside(windows []problem.Window, s *model.Schedule) int {
	for _, task := range s.Tasks {
		if window := windows[task.Job]; task.End > task.Start && (task.End < window.First || task.End > window.Last) {
			return task.Job
		}
	}
	return -1
}

// forbiddenToLeave returns a job that the schedule keeps off the machines and the duals do not, or −1.
func forbiddenToLeave(duals *starts.Duals, s *model.Schedule) int {
	off := slices.Clone(s.Rejected)
	for _, task := range s.Tasks {
		if task.End == task.Start {
			off = append(off, task.Job)
		}
	}
	for _, j := range off {
		if duals.Leave[j] >= starts.Dead {
			return j
		}
	}
	return -1
}

func (v *Intervals) lacks(s *model.Schedule) int { return outside(v.windows, s) }

func (s *Starts) lacks(schedule *model.Schedule) int {
	for _, task := range schedule.Tasks {
		if task.End == task.Start {
			continue
		}
		slot := s.layout.Slot(task.Start)
		if slot > s.table.Slots() || s.layout.Time(slot) != task.Start ||
			!slices.ContainsFunc(s.table.At(slot), func(arc starts.Arc) bool { return int(arc.Job) == task.Job }) {
			return task.Job
		}
	}
	return forbiddenToLeave(s.table.Duals, schedule)
}

// lacks follows each machine's path, giving every job to the machine that is free first.
func (a *Arcs) lacks(s *model.Schedule) int {
	g, none := &a.graph, int32(a.n)
	var at []int32
	for _, source := range g.sources {
		at = append(at, slices.Repeat([]int32{source.node}, int(source.machines))...)
	}
	for _, task := range s.Tasks {
		if task.End == task.Start {
			continue
		}
		end := int32(a.layout.Slot(task.End))
		slices.SortFunc(at, func(v, w int32) int { return int(g.nodes[v].end - g.nodes[w].end) })
		at[0] = g.findAfter(at[0], int32(task.Job), end, none)
		if at[0] < 0 {
			return task.Job
		}
	}
	for _, v := range at {
		if g.findAfter(v, none, g.nodes[g.sink()].end, none) < 0 {
			return int(g.nodes[v].job)
		}
	}
	return a.windowsLack(s)
}

// windowsLack needs no graph.
func (a *Arcs) windowsLack(s *model.Schedule) int {
	for _, task := range s.Tasks {
		if task.End > task.Start && !a.windows[task.Job].has(int32(a.layout.Slot(task.End))) {
			return task.Job
		}
	}
	return forbiddenToLeave(a.duals, s)
}

// findAfter returns the node of a job and end that v leads to, at once or by idling, or −1.
func (g *graph) findAfter(v, job, end, none int32) int32 {
	for ; v >= 0; v = g.idleSuccessor(v, none) {
		for _, w := range g.successors(v) {
			if g.nodes[w].job == job && g.nodes[w].end == end {
				return w
			}
		}
	}
	return -1
}
