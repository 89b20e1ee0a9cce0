// Package shopcost is takt's exact method for shops with a sum objective, whatever
// their features: local search, then the Lagrangian network of package shopnet,
// which it tightens, refines, searches with beams and branches on.
//
// Each step gets effort in proportion to the size of the network, counted in steps
// and not by the clock, so that a run on one thread repeats exactly.
package shopcost

import (
	"errors"
	"math"
	"sync"

	"github.com/takt-solver/takt/bnb/internal/search"
	"github.com/takt-solver/takt/internal/budget"
	"github.com/takt-solver/takt/internal/shopnet"
	"github.com/takt-solver/takt/model"
)

// Handles declares the features that the method knows.
const Handles = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources |
	model.PinnedStarts | model.SetupObjective

// Fits is the [model.Requirement] of the method: a shop with a sum objective.
func Fits(inst *model.Instance) error {
	if inst.Features() == 0 {
		return errors.New("is for shops")
	}
	return model.SumObjective(inst)
}

// A Phase is a step of the method, for tests to see that they reached it.
type Phase string

// The phases that tiny instances do not reach by themselves.
const (
	Separation    Phase = "separation"
	GuessedCutoff Phase = "guessed cutoff"
	Refinement    Phase = "refinement"
	Branching     Phase = "branching"
	LeafBeam      Phase = "beam at a leaf"
)

// Options configure [Solve].
type Options struct {
	Tuning Tuning
	// Enter, if set, hears of each phase. Several threads may call it at once.
	Enter func(Phase)
	// BeforeBranching, if set, is called before the first tree is searched, with every thread free.
	BeforeBranching func()
}

// A solver holds what one goroutine needs.
type solver struct {
	run       *search.Run
	tuning    *Tuning
	enter     func(Phase)
	heuristic *heuristic
	// beforeBranching does nothing after its first call.
	beforeBranching func()
	// threads are its to use, and rivals the solvers that may need memory meanwhile, itself included.
	threads, rivals int
	// beams counts the passes of its beam searches, and workPerWidth is what the last took for each state of its width.
	beams        int
	workPerWidth float64
}

// Solve works until the gap is closed or the run ends. It returns sooner only if
// the network does not fit in time or memory.
func Solve(run *search.Run, options Options) {
	s := &solver{run: run, tuning: &options.Tuning, enter: options.Enter, threads: 1, rivals: 1}
	if s.enter == nil {
		s.enter = func(Phase) {}
	}
	s.beforeBranching = sync.OnceFunc(func() {
		if options.BeforeBranching != nil {
			options.BeforeBranching()
		}
	})
	s.heuristic = newHeuristic(run, 0, s.tuning.LocalSearch)
	s.heuristic.findFirst()
	if run.Done() {
		return
	}
	table, err := shopnet.New(run.Problem, run.Best(), run.Cutoff(), shopnet.Limits{Steps: s.tuning.MaxSize, Bytes: budget.StartTable.Of(run.Memory)})
	if err != nil {
		return
	}
	threads := s.heuristic.startThreads()
	defer threads.stop()
	table.WarmStart(run.Context())
	s.tightenAndSeparate(table, s.tuning.TableDual, s.tuning.RootRounds, true)
	s.heuristic.follow(table, workPerTableStep*table.Size())
	s.pairAndClose(table, threads)
}

// pairAndClose searches graphs until one of them has covered every schedule better
// than the incumbent. While that one would be too large, it guesses a lower
// cutoff; a search that finds nothing below it proves it a bound.
func (s *solver) pairAndClose(table *shopnet.Network, threads *heuristicThreads) {
	run, most := s.run, int(budget.Arcs.Of(s.run.Memory)/bytesPerArc)
	for arcs := min(s.tuning.FirstArcs, most); !run.Done(); arcs = min(2*arcs, most) {
		table.Cut(run.Cutoff())
		table.Fix()
		s.report(table)
		if run.Done() {
			return
		}
		var graph *shopnet.Network
		bound := run.Bound()
		for gap := table.CutoffFor(arcs) - bound; graph == nil && gap > 0 && !run.Done(); gap /= 2 {
			if bound+gap < table.Cutoff() {
				s.enter(GuessedCutoff)
			}
			graph = table.Pair(run.Context(), bound+gap, min(most, arcs+arcs/4))
		}
		if graph != nil {
			s.close(graph, threads)
		}
		if run.Bound() == bound && (graph != nil || arcs == most) {
			return
		}
	}
}

// bytesPerArc counts an arc, its share of the nodes and their labels, and the room that lists leave to grow.
const bytesPerArc = 16

// close searches a graph until it is closed, memory is full or the run ends.
func (s *solver) close(net *shopnet.Network, threads *heuristicThreads) {
	s.tightenAndSeparate(net, s.tuning.RootDual, s.tuning.RootRounds, true)
	s.beamSearch(net, s.tuning.FirstBeams)
	s.heuristic.follow(net, workPerRootArc*net.Size())
	for gain := 1.0; gain >= s.tuning.RefinementGain; {
		if gain = s.refine(net, s.tuning.RootDual, s.tuning.NodeRounds, true); gain > 0 {
			s.beamSearch(net, s.tuning.RootBeams)
		}
	}
	if s.report(net); s.settled(net) {
		return
	}
	threads.stop()
	if s.beforeBranching(); !s.settled(net) {
		s.branch(net)
	}
}

// settled reports whether there is nothing left to do for a network, under the newest cutoff.
func (s *solver) settled(net *shopnet.Network) bool {
	net.Cut(s.run.Cutoff())
	return net.Closed() || s.run.Done()
}

// report passes on the bound of a network that holds all schedules below its cutoff.
func (s *solver) report(net *shopnet.Network) { s.run.RaiseBelow(net.Cutoff(), net.Bound()) }

// tightenAndSeparate solves the dual, and again with the rows that its solution breaks, for up to so many rounds.
func (s *solver) tightenAndSeparate(net *shopnet.Network, effort shopnet.Effort, rounds int, atRoot bool) {
	effort.Threads, effort.Observe = s.threads, func() {
		if net.Cut(s.run.Cutoff()); atRoot {
			s.report(net)
		}
	}
	for round, stalled := 0, 0; !s.settled(net); round++ {
		gap := math.Inf(1)
		if round > 0 {
			gap = net.Gap()
		}
		net.Tighten(s.run.Context(), effort)
		if atRoot {
			s.report(net)
		}
		if stalled++; net.Gap() < (1-s.tuning.RoundGain)*gap {
			stalled = 0
		}
		if round >= rounds || stalled > rounds/20 || s.settled(net) || net.Separate() == 0 {
			return
		}
		s.enter(Separation)
	}
}

// refine tries longer memories, and keeps them if the share of the gap that they close,
// which it returns, repays the growth of the graph. Otherwise it returns 0.
func (s *solver) refine(net *shopnet.Network, effort shopnet.Effort, rounds int, atRoot bool) (gain float64) {
	tuning := s.tuning
	growth := shopnet.Growth{Size: tuning.NeighbourhoodSize, MaxArcs: int(budget.Arcs.PerThread(s.run.Memory, s.rivals) / bytesPerArc)}
	growth.MaxArcs = min(growth.MaxArcs, max(tuning.FreeArcs, int(tuning.MostGrowth*net.Size())))
	var refined *shopnet.Network
	for growth.Members = tuning.Members; refined == nil; growth.Members /= 4 {
		if growth.Members < tuning.Members/4 || s.settled(net) {
			return 0
		}
		refined = net.Refine(s.run.Context(), growth)
	}
	s.enter(Refinement)
	s.tightenAndSeparate(refined, effort, rounds, atRoot)
	gain = 1
	if !s.settled(net) && !refined.Closed() {
		gain = max(0, 1-refined.Gap()/net.Gap())
	}
	if refined.Size()*math.Pow(1-gain, tuning.GrowthPerGain) > max(net.Size(), float64(tuning.FreeArcs)/tuning.MostGrowth) {
		net.ShareBound(refined)
		return 0
	}
	*net = *refined
	return gain
}
