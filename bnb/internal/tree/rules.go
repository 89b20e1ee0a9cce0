package tree

import (
	"slices"

	"github.com/takt-solver/takt/bnb/internal/flowshop"
	"github.com/takt-solver/takt/internal/problem"
	"github.com/takt-solver/takt/model"
)

// A Branching is a way to split a subproblem.
type Branching string

// The branchings, under the names that users type.
const (
	Forward  Branching = "forward"
	Backward Branching = "backward"
	Windows  Branching = "windows"
)

// A Rule is a built-in dominance rule.
type Rule int

// The rules; [Catalogue] describes them.
const (
	Active Rule = iota
	StartOrder
	Twins
	LOWS
	PossibleMachines
	MachineMemory
	Memory
	Property2
	Property4
	Property5
	Property6
	Property7
	Interchange
	IndexTies
	Emmons
	Elmaghraby
	CompulsoryParts
	ShopInterchange // applied by package flowshop

	ruleCount
	noRule Rule = -1
)

// An Optimum is a set of ways to single out one among the optimal schedules.
// Rules are sound together if there is one that they all spare.
//
// [Memory] and [Property7] also cut exact duplicates: nodes with the same jobs,
// cost and machine times. The duplicate that stays may not begin the earliest
// optimum, but the rest of that optimum still follows it, provided that its last
// start is no later, which the table checks. No other rule can cut that
// continuation. Each looks only at the jobs left and the machine times, or needs a
// strictly lower cost, or brings forward an end later than any in which the
// duplicates differ, which would contradict the choice of the optimum.
type Optimum uint8

const (
	// earliest is the optimum whose ends, sorted downwards, are least in
	// lexicographic order, listed by start and then by job.
	earliest Optimum = 1 << iota
	// leastIndex is the optimal sequence that is least in lexicographic order.
	leastIndex
	// precedence is an optimum that keeps Emmons's arcs and, from the back,
	// takes a job that costs nothing extra whenever there is one.
	precedence
	// leastWorkLeft is a flow shop's optimum that no swap of neighbours betters.
	leastWorkLeft

	// Every is spared by a rule that cuts only strictly worse schedules.
	Every = ^Optimum(0)
)

// Agrees reports whether rules that spare o and other are sound together.
func (o Optimum) Agrees(other Optimum) bool { return o == Every || other == Every || o&other != 0 }

// RuleInfo says what a rule does and where it holds.
type RuleInfo struct {
	Name, Doc, Source string
	Branchings        []Branching
	Fits              model.Requirement
	Spares            Optimum
}

// Catalogue describes each rule.
var Catalogue = [ruleCount]RuleInfo{
	Active: {
		"active", "no job waits while another could run whole before it", "Jouglet 2011, 2",
		[]Branching{Forward}, swaps.Check, earliest,
	},
	StartOrder: {
		"start-order", "jobs are listed by start, then by number", "Jouglet 2011, 2; Yalaoui 2006, property 3",
		[]Branching{Forward}, lists.Check, earliest,
	},
	Twins: {
		"twins", "of two jobs that no longer differ, the first listed goes first", "",
		[]Branching{Forward}, swaps.Check, earliest | leastIndex,
	},
	LOWS: {
		"lows", "no swap with the last job of a machine is cheaper or ends sooner", "Jouglet 2011, 4",
		[]Branching{Forward}, swaps.Check, earliest,
	},
	PossibleMachines: {
		"possible-machines", "a job is barred from a machine where it should have come earlier", "Jouglet 2011, 3",
		[]Branching{Forward}, unhinderedSwaps.Check, Every,
	},
	MachineMemory: {
		"machine-memory", "no better order is known for the jobs of one machine", "Jouglet 2011, proposition 5.2",
		[]Branching{Forward}, swaps.Check, Every,
	},
	Memory: {
		"memory", "no better schedule is known for the jobs placed so far", "Jouglet 2011, proposition 5.3; Abdul-Razaq 1987, 6.7",
		[]Branching{Forward, Backward}, swaps.Check, earliest | precedence,
	},
	Property2: {
		"property-2", "no swap with an earlier job of the same machine pays", "Yalaoui 2006, property 2",
		[]Branching{Forward}, totalCompletion, Every,
	},
	Property4: {
		"property-4", "no waiting job would end so much sooner that it pays", "Yalaoui 2006, property 4",
		[]Branching{Forward}, totalCompletion, earliest,
	},
	Property5: {
		"property-5", "no waiting job nearly fits into the idle time", "Yalaoui 2006, property 5",
		[]Branching{Forward}, totalCompletion, earliest,
	},
	Property6: {
		"property-6", "no longer job would end almost as soon", "Yalaoui 2006, property 6",
		[]Branching{Forward}, totalCompletion, earliest,
	},
	Property7: {
		"property-7", "as memory, but any delay is charged to every waiting job", "Yalaoui 2006, property 7",
		[]Branching{Forward}, totalCompletion, earliest,
	},
	Interchange: {
		"interchange", "swapping the two newest jobs of a machine is not cheaper", "Abdul-Razaq 1987, 5.6, 6.7",
		[]Branching{Forward, Backward}, swaps.Check, Every,
	},
	IndexTies: {
		"index-ties", "neighbours that cost the same in either order keep the order of their numbers", "Abdul-Razaq 1987, 5.6",
		[]Branching{Forward, Backward}, (swaps | problem.OneMachine).Check, leastIndex,
	},
	Emmons: {
		"emmons", "jobs keep the order of Emmons's precedence graph", "Abdul-Razaq 1987, 6.2",
		[]Branching{Backward}, problem.WeightedTardiness.Check, precedence,
	},
	Elmaghraby: {
		"elmaghraby", "a job that costs nothing extra in last place takes it", "Abdul-Razaq 1987, 6.2",
		[]Branching{Backward}, (swaps | problem.NoGainByWaiting | problem.NoReleases).Check, precedence,
	},
	CompulsoryParts: {
		"compulsory-parts", "windows shrink away from times at which every machine must be busy", "",
		[]Branching{Windows}, sequences.Check, Every,
	},
	ShopInterchange: {
		flowshop.InterchangeRule, "swapping the two newest jobs of a flow shop leaves no less work", "Abdul-Razaq 1987, 7.5",
		[]Branching{Forward}, problem.FlowShop.Check, leastWorkLeft,
	},
}

// The facts on which the rules' proofs rest.
const (
	// sequences says that a schedule is a sequence of jobs for each of some like machines.
	sequences = problem.SumOfCosts | problem.InterchangeableMachines | problem.IndependentJobs
	// lists says that a list of jobs, each started as early as it can on the machine
	// that is free first, gives an optimal schedule.
	lists = sequences | problem.SemiActive
	// swaps is for the rules that move jobs within a list, or compare two orders of
	// the same jobs by their costs and ends alone.
	swaps           = lists | problem.SwapKeepsEnd
	unhinderedSwaps = swaps | problem.TardinessCosts | problem.NoDeadlines | problem.MayIdle
)

var totalCompletion = model.Require(model.ObjectiveIn(model.Completion), (unhinderedSwaps | problem.NoRejection).Check)

// Fits returns nil, or why the branching does not suit the instance.
func (b Branching) Fits(inst *model.Instance) error {
	switch {
	case b == Forward && problem.FlowShop.Hold(inst):
		return nil
	case b != Backward:
		return sequences.Check(inst)
	}
	// The last job's end must be known, so the machine may not wait.
	needs := swaps | problem.OneMachine | problem.NoRejection
	if !inst.NoIdle {
		needs |= problem.NoReleases
	}
	return needs.Check(inst)
}

// Holds reports whether the rule holds for the instance under the branching.
func (r Rule) Holds(b Branching, inst *model.Instance) bool {
	return slices.Contains(Catalogue[r].Branchings, b) && Catalogue[r].Fits(inst) == nil
}
