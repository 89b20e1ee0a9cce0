package bnb

// Auto is the default method and the fastest. It chooses an engine by the
// instance's objective and features.
var Auto = Method{
	Name:     "auto",
	Doc:      "local search, Lagrangian bounds with reduced-cost fixing, then branch-and-bound",
	Exact:    true,
	handles:  engineFeatures(),
	supports: hasEngine,
	run:      solveByEngine,
}

// Heuristic is the local search of [Auto] alone. It stops when it stalls.
var Heuristic = Method{
	Name:     "heuristic",
	Doc:      "iterated local search alone; stops when it stalls",
	handles:  engineFeatures(),
	supports: hasEngine,
	run:      improveByEngine,
}
