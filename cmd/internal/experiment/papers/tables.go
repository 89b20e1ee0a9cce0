package papers

import (
	"fmt"
	"slices"

	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/generate"
)

func tables() []Table {
	return []Table{
		baptiste(8, generate.HaririPotts, model.Completion),
		baptiste(9, generate.HaririPotts, model.WeightedCompletion),
		baptiste(10, generate.ChuAkturk, model.Tardiness),
		baptiste(11, generate.ChuAkturk, model.WeightedTardiness),
		jougletRules(), jougletSizes(), yalaouiSplit(), yalaoui(), yalaouiRules(4, "machines"), yalaouiRules(5, "jobs"), kedadSidhoum(),
		lateJobs(), manyLateJobs(), weightedLateJobs(), stateSpaceValues(), stateSpace(), stateSpaceSearches(),
		weightedTardiness(), flowShop(), correlatedFlowShop(),
	}
}

// tiny is one or two instances that every entrant finishes at once.
func tiny(jobs, machines, thin int) []batch {
	return []batch{{jobs: []int{jobs}, machines: []int{machines}, replicates: 1, thin: thin, seconds: 0.2}}
}

// searchWith makes the entrants that are one search under each bound.
func searchWith(name string) func(bound string) experiment.Entrant {
	return func(bound string) experiment.Entrant { return method(name + ":bound=" + bound) }
}

func baptiste(number int, family generate.Family, objective model.Objective) Table {
	machines := []int{2, 3, 4, 5, 10}
	horn, timeIndexed := []string{"horn-mip", "horn-lp"}, []string{"ti-lp", "lag-capacity", "lag-occurrence", "lag-no-repeat"}
	return Table{
		Name: fmt.Sprint("baptiste-", number), title: fmt.Sprintf("Baptiste 2008, table %d: bounds for %s", number, objective),
		notes: "Distance is the mean to the best bound on each instance, on 2, 3, 4, 5 and 10 machines. " +
			"At 100 jobs the time-indexed bounds are left out, as in the paper, so the best is lower and distances are smaller.",
		family: family, objective: objective, entrant: bound, across: "n", rankedBy: "distance %",
		batches: map[Size][]batch{
			Tiny: tiny(20, 10, 12),
			Small: {
				{jobs: []int{20}, machines: machines, replicates: 1, thin: 2, seconds: 4},
				{jobs: []int{50}, machines: machines, replicates: 1, thin: 2, seconds: 1, without: slices.Concat(horn, []string{"ti-lp", "lag-capacity"})},
				{jobs: []int{100}, machines: machines, replicates: 1, thin: 2, seconds: 1, without: slices.Concat(horn, timeIndexed)},
			},
			Full: {
				{jobs: []int{20}, machines: machines, replicates: 2, seconds: 10},
				{jobs: []int{50}, machines: machines, replicates: 1, thin: 5, seconds: 10},
				{jobs: []int{100}, machines: machines, replicates: 1, thin: 5, seconds: 10, without: timeIndexed},
			},
		},
	}
}

func jougletRules() Table {
	rules := map[string]string{
		"LOWS":         "+lows",
		"DR1":          "+machine-memory",
		"DRm":          "+memory",
		"LOWS+DR1+DRm": "+lows+machine-memory+memory+possible-machines",
		"LOWS+DRm":     "+lows+memory+possible-machines",
	}
	sample := func(replicates int, seconds float64) []batch {
		return []batch{{jobs: []int{15}, machines: []int{2, 3, 5}, replicates: replicates, seconds: seconds}}
	}
	return Table{
		Name: "jouglet-1", title: "Jouglet 2011, table 1: dominance rules on 15 jobs",
		notes:  "Each search has the trivial bound and no first schedule. Common means over the instances that all six solved. The paper allows 1800 s.",
		family: generate.ChuAkturk, across: "m", rankedBy: "common nodes",
		entrant: func(name string) experiment.Entrant {
			return method("tree:bound=none:start=none:branching=forward:rules=active+start-order" + rules[name])
		},
		batches: map[Size][]batch{Tiny: tiny(15, 2, 11), Small: sample(2, 0.5), Full: sample(5, 2)},
	}
}

func jougletSizes() Table {
	machines := []int{2, 3, 5}
	return Table{
		Name: "jouglet-2", title: "Jouglet 2011, table 2: the method jouglet",
		notes:  "Nodes and times are means over the solved instances. The paper has ten in each cell and allows 1800 s.",
		family: generate.ChuAkturk, entrant: method, across: "m", instances: 10,
		batches: map[Size][]batch{
			Tiny:  tiny(10, 2, 11),
			Small: {{jobs: []int{10, 15}, machines: machines, replicates: 3, seconds: 1}},
			Full:  {{jobs: []int{10, 15}, machines: machines, replicates: 10, seconds: 3}, {jobs: []int{20}, machines: machines, replicates: 3, seconds: 5}},
		},
	}
}

func yalaoui() Table {
	machines := []int{2, 3, 4, 5}
	return Table{
		Name: "yalaoui-3", title: "Yalaoui 2006, table 3: the method yalaoui",
		notes:  "Nodes and times are means over the solved instances. The paper has 50 in each cell and allows 1800 s.",
		family: generate.HaririPotts, entrant: method, across: "m", instances: 50,
		batches: map[Size][]batch{
			Tiny:  tiny(10, 2, 9),
			Small: {{jobs: []int{10, 20, 30, 40}, machines: machines, replicates: 2, seconds: 1}},
			Full: {
				{jobs: []int{10, 15, 20, 25, 30, 35, 40, 45}, machines: machines, replicates: 2, seconds: 3},
				{jobs: []int{50}, machines: machines[:2], replicates: 2, seconds: 3},
				{jobs: []int{60, 70, 80, 90, 100, 110, 120}, machines: machines[:1], replicates: 2, seconds: 3},
			},
		},
	}
}

func yalaouiSplit() Table {
	t := yalaoui()
	t.Name, t.title = "yalaoui-2", "Yalaoui 2006, table 2: the method yalaoui with the SRPT bound alone"
	largest := &t.batches[Full][2]
	largest.jobs = largest.jobs[:len(largest.jobs)-1] // this table ends at 110 jobs
	return t
}

func yalaouiRules(number int, by string) Table {
	machines := []int{2, 3, 4, 5, 10}
	return Table{
		Name: fmt.Sprint("yalaoui-", number), title: fmt.Sprintf("Yalaoui 2006, table %d: nodes that each group of properties discards, by %s", number, by),
		notes: "Group 1 is properties 2 and 3, group 2 is 4 to 6 with active and twins, and group 3 is property 7. " +
			"We credit a node to the first rule that discards it, and average each instance's shares; the paper does not say how it averages.",
		family: generate.HaririPotts, entrant: method,
		batches: map[Size][]batch{
			Tiny:  tiny(10, 2, 9),
			Small: {{jobs: []int{10, 20, 30, 40}, machines: machines, replicates: 1, thin: 2, seconds: 0.25}},
			Full:  {{jobs: []int{10, 15, 20, 25, 30, 35, 40, 45}, machines: machines, replicates: 1, seconds: 2}},
		},
	}
}

func kedadSidhoum() Table {
	machines := []int{1, 2, 4, 6}
	return Table{
		Name: "kedad-sidhoum-2", title: "Kedad-Sidhoum 2008, table 2",
		notes: "Deviations are from the best schedule known, ours from that of auto. " +
			"The paper has 48 instances of 30, 60 and 90 jobs, and allows its Lagrangian bounds 600 s.",
		family: generate.KedadSidhoum, witnesses: []string{"auto"}, across: entrantColumn, rankedBy: "deviation %",
		views: [][]string{{"deviation %"}, {"worst deviation %"}, {"s"}},
		entrant: func(name string) experiment.Entrant {
			return experiment.Entrant{Name: name, IsBound: name != "descent"}
		},
		batches: map[Size][]batch{
			Tiny:  tiny(30, 6, 4),
			Small: {{jobs: []int{30}, machines: machines, replicates: 1, seconds: 4}},
			Full:  {{jobs: []int{30, 60, 90}, machines: machines, replicates: 1, seconds: 6}},
		},
	}
}
