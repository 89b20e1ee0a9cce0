package certify

// Tuning holds the thresholds of the search. No value can make a proof wrong, so tests
// change them to reach each rule on tiny instances.
type Tuning struct {
	// DirectShare is the share of the time for an attempt at a proven goal, and RelaxedShare
	// that where the checker relaxes the instance, so that the attempt may well fail.
	DirectShare, RelaxedShare float64
	// The first of the rising claims closes one part in FirstRise of the gap.
	FirstRise int64

	// Intervals is the first number of prices on time. They are refined if jobs times time exceed LargeSize.
	Intervals int
	LargeSize float64
	// How long the dual is solved: on the first prices and on finer ones, on the first network, once that is paired, at a node, and at a probe.
	Prices, FinePrices, Starts, Root, Node, Probe Effort

	// A dynamic programme may take StateBytes, and BytesPerEdge for each edge of the network.
	StateBytes, BytesPerEdge int64
	// On one machine, RememberAtOnce jobs are added to the state while the network has fewer than RememberBelow edges.
	RememberAtOnce, RememberBelow int
	// Strong branching tries at least FewestProbes candidates. The less of the gap the best closes, the larger
	// the tree below it, so it goes on until their number times that share reaches EnoughGain, or MostProbes are done.
	FewestProbes, MostProbes int
	EnoughGain               float64
	// A node is on a plateau if its best branching closes less than this share of the gap.
	PlateauShare float64
}

// An Effort ends the dual once Patience iterations have closed less than the share Gain
// of the gap, or after Iterations.
type Effort struct {
	Patience   int
	Gain       float64
	Iterations int
}

// DefaultTuning returns the values for real instances.
func DefaultTuning() Tuning {
	return Tuning{
		DirectShare: 0.7, RelaxedShare: 0.2, FirstRise: 32,
		Intervals:  48,
		Prices:     Effort{15, 0.05, 400},
		LargeSize:  2e6,
		FinePrices: Effort{40, 0.03, 1000},
		Starts:     Effort{20, 0.15, 2000},
		Root:       Effort{40, 0.03, 4000},
		Node:       Effort{30, 0.03, 1000},
		Probe:      Effort{Iterations: 40},
		StateBytes: 1 << 20, BytesPerEdge: 64,
		RememberAtOnce: 3, RememberBelow: 1 << 21,
		FewestProbes: 4, MostProbes: 32, EnoughGain: 0.3, PlateauShare: 0.05,
	}
}
