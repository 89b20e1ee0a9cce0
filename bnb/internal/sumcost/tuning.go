package sumcost

import (
	"math"

	"github.com/takt-solver/takt/internal/timeindexed"
)

// Tuning holds every threshold that decides which phase runs, and for how long. No value
// can make a proof wrong, so tests lower them to reach each phase on tiny instances.
// A network's size is its number of starts or arcs.
type Tuning struct {
	// LocalSearch switches on the heuristics. Without them only beam search finds schedules.
	LocalSearch bool

	// How long the dual is solved: on the first and on refined intervals, on the starts,
	// and on the arcs at the root and at a node.
	IntervalsDual, RefinedDual, StartsDual, RootDual, NodeDual timeindexed.DualOptions

	// LargeSize is where a proof becomes unlikely, so that finer intervals and local search come first.
	LargeSize float64
	// MaxSize is where one iteration takes too long to be of use, so that the starts are not listed.
	MaxSize float64
	// TreeSize·2^(TreeGrowth·n) is about the work of searching the sequences of n jobs.
	// If the starts are more than that, the tree is left to do so.
	TreeSize, TreeGrowth float64
	// ChainsSize is the number of starts from which the dual is solved on chains, for ChainsDual, before any arc is built.
	ChainsSize float64
	ChainsDual timeindexed.DualOptions
	// FirstArcs is the most arcs to build before guessing a lower cutoff. It doubles with each guess.
	FirstArcs int
	// SharedBuildSize is the number of starts from which building arcs is worth the heuristics' threads.
	SharedBuildSize float64
	// SharedDualSize is likewise that from which their dual takes one of those threads.
	SharedDualSize float64

	// FirstWidth is that of the root's first beam.
	FirstWidth int
	// Up to TwoWayWidth the root tries both directions, and local search has the other threads.
	TwoWayWidth int
	// Beyond it, the root's beam widens while it has fewer states than one for every RootArcsPerState
	// arcs, or than RootStates times the share of the gap that it closed.
	RootArcsPerState, RootStates float64
	// StatesPerThread is as in [timeindexed.BeamOptions].
	StatesPerThread int

	// A node's beam is NodeWidth wide, and wider by a state for every NodeArcsPerState
	// arcs at each stage. It then takes about as long as the node's dual.
	NodeWidth, NodeArcsPerState int
	// It widens while it closes at least the share NodeGain of the gap above the dual,
	// with fewer states than NodeStates times that share.
	NodeGain, NodeStates float64

	// Strong branching probes at least FewestProbes candidates, for ProbeIterations a side.
	// Half as much of either about doubles the time on 100 jobs. The less of the gap the best
	// closes, the larger the tree below it, so probing goes on until the number of probes
	// times that share reaches EnoughGain, or MostProbes are done.
	FewestProbes, MostProbes, ProbeIterations int
	EnoughGain                                float64

	// A node is on a plateau if its best branching closes less than PlateauShare of the
	// gap, and so only doubles the tree. The first beam there is PlateauWidth wide.
	PlateauShare float64
	PlateauWidth int
	// The tree starts again from its root after more than RestartPlateaus such nodes without a rise of the bound.
	RestartPlateaus int

	// Continuous is for times that are too fine to list.
	Continuous ContinuousTuning
}

// DefaultTuning returns the values that [Solve] uses.
func DefaultTuning() Tuning {
	return Tuning{
		LocalSearch: true,

		IntervalsDual: timeindexed.DualOptions{Patience: 20, Gain: 0.03},
		RefinedDual:   timeindexed.DualOptions{Patience: 50, Gain: 0.03},
		StartsDual:    timeindexed.DualOptions{Patience: 20, Gain: 0.1},
		RootDual:      timeindexed.DualOptions{Patience: 40, Gain: 0.03},
		NodeDual:      timeindexed.DualOptions{Patience: 30, Gain: 0.03},

		LargeSize: 3e6, MaxSize: 30e6, TreeSize: 2000, TreeGrowth: 0.7,
		ChainsSize: 1e6, ChainsDual: timeindexed.DualOptions{Patience: 60, Gain: 0.1},
		FirstArcs: 12_000_000, SharedBuildSize: 2e4, SharedDualSize: 3e5,

		FirstWidth: 32, TwoWayWidth: 512, RootArcsPerState: 40, RootStates: 1e6,
		NodeWidth: 200, NodeArcsPerState: 20, NodeGain: 0.6, NodeStates: 1e5,

		FewestProbes: 4, MostProbes: 32, ProbeIterations: 40, EnoughGain: 0.3,
		PlateauShare: 0.02, PlateauWidth: 1000, RestartPlateaus: 16,

		Continuous: defaultContinuousTuning(),
	}
}

// widening is the factor between one beam's width and the next.
const widening = 4

// maxStarts returns the most starts that are worth listing for n jobs.
func (t *Tuning) maxStarts(n int) float64 {
	return min(t.MaxSize, t.TreeSize*math.Exp2(t.TreeGrowth*float64(n)))
}

// fixOnly is one evaluation, followed by reduced-cost fixing against the newest cutoff.
var fixOnly = timeindexed.DualOptions{MaxIterations: 1}
