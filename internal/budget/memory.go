// Package budget shares out what a run may use: its memory limit, in named
// shares, and its threads.
//
// No other package divides the memory limit. To take a part of it, add a [Share]
// with its fraction, and list it in each phase in which it is alive.
package budget

// A Share is the part of the memory limit that one kind of data may take, on all
// threads together.
type Share int

// The shares.
const (
	// StartTable is the time-indexed network.
	StartTable Share = iota
	// ArcLabels is the labels of building an arc-time-indexed network.
	ArcLabels
	// Arcs is the arcs that it keeps.
	Arcs
	// ArcNetwork is the finished one, with the arrays for working on it.
	ArcNetwork
	// BeamStates are those of beam searches on a network.
	BeamStates
	// NetworkWorkers are the arrays of the threads that branch on a network.
	NetworkWorkers
	// NetworkOpenList and NetworkDives are the nodes that wait in that tree: in
	// the open list, and as siblings along the dives once the list is full.
	NetworkOpenList
	NetworkDives
	// PiecewiseLabels are those of the network in continuous time.
	PiecewiseLabels

	// TreeOpenList is the open list of a search over sequences or windows.
	TreeOpenList
	// TreeBounds is what the relaxations at its nodes may take.
	TreeBounds
	// TreeDominance is its dominance tables.
	TreeDominance
	// PrefixDives is the siblings along the dives of the flow shop's search over prefixes.
	PrefixDives

	// FlowShopDives is the nodes on the paths of the flow shop's search from both ends.
	FlowShopDives
	// FlowShopDominance is the dominance table of that search.
	FlowShopDominance
	// FlowShopBeam and FlowShopBeamDominance are the nodes and tables of its beam searches.
	FlowShopBeam
	FlowShopBeamDominance

	// LateJobsKnapsack is the states of the late jobs' knapsack relaxation.
	LateJobsKnapsack
	// LateJobsRecursion and LateJobsLabels are the Lagrangian recursion and the
	// labels of the beam search at a node of the late jobs' tree.
	LateJobsRecursion
	LateJobsLabels
	// LateJobsOpenList and LateJobsDives are the nodes that wait in that tree.
	LateJobsOpenList
	LateJobsDives
	// LateJobsEndgame is the table of Lawler and Moore's recursion.
	LateJobsEndgame

	// SubsetLists is the lists of Lawler's recursion over sets of jobs. They grow
	// by copying, which takes as much again.
	SubsetLists
	// SubsetTable is the one table of Schrage and Baker's recursion.
	SubsetTable

	// ColumnPricing and ColumnMaster are the table or model, and the master LP, of column generation.
	ColumnPricing
	ColumnMaster
	// ProgramOpenList is the open list of a search on a formulation's variables. Its
	// model is admitted by an estimate for a whole MIP solver, which leaves this much.
	ProgramOpenList

	// ShopTreeDives is the siblings along a dive of the complete search for shops, and
	// ShopTreeDominance its dominance table or the open list of its timing.
	ShopTreeDives
	ShopTreeDominance
	// ShopClauses is the variables and clauses of the search that learns from conflicts.
	ShopClauses
	// ShopCover is the tables and columns of the min-max objectives' covering bound.
	ShopCover
	// ShopPrices is the relaxation that prices the capacity of a large shop.
	ShopPrices

	// ProofSearch is the networks of the search for a certificate, which holds some that a checker would not.
	ProofSearch

	shareCount
)

type fraction struct{ numerator, denominator int64 }

var fractions = [shareCount]fraction{
	StartTable:      {1, 3},
	ArcLabels:       {1, 4},
	Arcs:            {1, 4},
	ArcNetwork:      {1, 3},
	BeamStates:      {1, 4},
	NetworkWorkers:  {1, 6},
	NetworkOpenList: {1, 8},
	NetworkDives:    {1, 8},
	PiecewiseLabels: {1, 3},

	TreeOpenList:  {1, 4},
	TreeBounds:    {1, 4},
	TreeDominance: {1, 2},
	PrefixDives:   {1, 2},

	FlowShopDives:         {1, 4},
	FlowShopDominance:     {1, 4},
	FlowShopBeam:          {1, 4},
	FlowShopBeamDominance: {1, 8},

	LateJobsKnapsack:  {1, 2},
	LateJobsRecursion: {1, 4},
	LateJobsLabels:    {1, 4},
	LateJobsOpenList:  {1, 8},
	LateJobsDives:     {1, 8},
	LateJobsEndgame:   {1, 2},

	SubsetLists: {1, 2},
	SubsetTable: {4, 5},

	ColumnPricing:   {1, 2},
	ColumnMaster:    {1, 2},
	ProgramOpenList: {1, 4},

	ShopTreeDives:     {1, 8},
	ShopTreeDominance: {1, 4},
	ShopClauses:       {1, 4},
	ShopCover:         {1, 4},
	ShopPrices:        {1, 2},

	ProofSearch: {1, 2},
}

// phases lists the shares that are alive together. Those of a phase sum to at most 1.
var phases = map[string][]Share{
	"building the arc network":  {StartTable, ArcLabels, Arcs},
	"the arc network's root":    {StartTable, ArcNetwork, BeamStates},
	"branching on the network":  {StartTable, BeamStates, NetworkWorkers, NetworkOpenList, NetworkDives},
	"continuous time":           {PiecewiseLabels, BeamStates, NetworkOpenList, NetworkDives},
	"tree":                      {TreeOpenList, TreeBounds, TreeDominance},
	"flow shop, by prefixes":    {TreeOpenList, TreeBounds, PrefixDives},
	"flow shop, from both ends": {FlowShopDives, FlowShopDominance, FlowShopBeam, FlowShopBeamDominance},
	"late jobs, knapsack":       {LateJobsKnapsack},
	"late jobs, tree":           {LateJobsRecursion, LateJobsLabels, LateJobsOpenList, LateJobsDives},
	"late jobs, forward search": {LateJobsEndgame},
	"column generation":         {ColumnPricing, ColumnMaster},
	"search on a formulation":   {ColumnMaster, ProgramOpenList},
	"shops without a network":   {ShopTreeDives, ShopTreeDominance, ShopClauses, ShopCover},
	"large shops":               {ShopPrices, BeamStates},
	"certificate":               {ProofSearch},
	"Lawler":                    {SubsetLists},
	"Schrage and Baker":         {SubsetTable},
}

// Of returns the share's bytes under a memory limit.
func (s Share) Of(limit int64) int64 {
	return limit / fractions[s].denominator * fractions[s].numerator
}

// PerThread returns the bytes of the share that fall to each of so many threads.
func (s Share) PerThread(limit int64, threads int) int64 { return s.Of(limit) / int64(max(1, threads)) }

// Needs returns the least memory limit under which the share holds so many bytes.
func (s Share) Needs(bytes int64) int64 {
	f := fractions[s]
	return (bytes + f.numerator - 1) / f.numerator * f.denominator
}

// Split returns the memory limit of a run within a run, which has some of its threads.
func Split(limit int64, threads, of int) int64 { return limit / int64(of) * int64(threads) }
