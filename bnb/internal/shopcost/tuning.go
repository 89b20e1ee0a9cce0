package shopcost

import "github.com/takt-solver/takt/internal/shopnet"

// Tuning holds every threshold that decides which phase runs, and for how long. No value
// can make a proof wrong, so tests lower them to reach each phase on tiny instances.
// A network's size is the steps of one evaluation.
type Tuning struct {
	// LocalSearch switches on the heuristics. Without them only beam search finds schedules.
	LocalSearch bool

	// MaxSize is where one iteration on the table takes too long to be of use.
	MaxSize float64
	// FirstArcs is the most arcs to build before guessing a lower cutoff. It doubles with each guess.
	FirstArcs int

	// How long the dual is solved: on the table, and on the graph at the root and at a node.
	TableDual, RootDual, NodeDual shopnet.Effort
	// Rounds of separation go on while each closes this share of the gap, and up to these numbers.
	RoundGain              float64
	RootRounds, NodeRounds int

	// A refinement adds about Members to the neighbourhoods of the ng-paths, each of at most NeighbourhoodSize.
	Members, NeighbourhoodSize int
	// It is given up at MostGrowth times the arcs, or at FreeArcs if that is more, and is taken
	// back if the graph grows by more than the gap shrinks, to the power GrowthPerGain.
	FreeArcs                  int
	MostGrowth, GrowthPerGain float64
	// Refinement goes on while each closes RefinementGain of the gap, at a node up to NodeRefinements times.
	NodeRefinements int
	RefinementGain  float64

	// A beam is at least LeastWidth wide. A pass may take the work of FirstBeams, RootBeams or NodeBeams evaluations,
	// divided by the share of the gap that the last left open, to the power BeamEagerness.
	LeastWidth                                      int
	FirstBeams, RootBeams, NodeBeams, BeamEagerness float64

	// Strong branching probes at least FewestProbes candidates, for ProbeIterations a side. It goes
	// on until their number times the best share of the gap closed reaches EnoughGain, or MostProbes are done.
	FewestProbes, MostProbes, ProbeIterations int
	EnoughGain                                float64
	// FutileGain is the share below which a branching hands work to the beams and local search.
	FutileGain float64
}

// DefaultTuning returns the values that `auto` uses.
func DefaultTuning() Tuning {
	return Tuning{
		LocalSearch: true, MaxSize: 20e6, FirstArcs: 16_000_000,

		TableDual: shopnet.Effort{Patience: 20, Gain: 0.05},
		RootDual:  shopnet.Effort{Patience: 35, Gain: 0.03},
		NodeDual:  shopnet.Effort{Patience: 35, Gain: 0.03},
		RoundGain: 0.02, RootRounds: 60, NodeRounds: 4,

		Members: 40, NeighbourhoodSize: 16, FreeArcs: 1_000_000, MostGrowth: 3, GrowthPerGain: 6, NodeRefinements: 2, RefinementGain: 0.06,

		LeastWidth: 100, FirstBeams: 60, RootBeams: 120, NodeBeams: 120, BeamEagerness: 3,

		FewestProbes: 4, MostProbes: 8, ProbeIterations: 40, EnoughGain: 0.3, FutileGain: 0.015,
	}
}
