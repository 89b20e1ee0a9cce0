package papers

import (
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/generate"
)

// thesisGrid is a part of a grid on the number of machines that its family has by default.
func thesisGrid(replicates, thin int, seconds float64, jobs ...int) []batch {
	return []batch{{jobs: jobs, machines: []int{0}, replicates: replicates, thin: thin, seconds: seconds}}
}

const unsolvedNote = "An unsolved instance counts at its time limit, in the thesis 60 s."

func lateJobs() Table {
	return Table{
		Name: "thesis-4.6", title: "Abdul-Razaq 1987, table 4.6: searches for the number of late jobs",
		notes:  "Each row is bb-late-jobs with that bound. " + unsolvedNote,
		family: generate.LateJobs, across: "n", instances: 180, rankedBy: "unsolved %",
		views:   [][]string{{"s to proof", "solved nodes"}, {"over 1000 nodes %", "unsolved %"}},
		entrant: searchWith("bb-late-jobs"),
		batches: map[Size][]batch{Tiny: thesisGrid(1, 35, 0.2, 20), Small: thesisGrid(2, 1, 0.5, 20, 30, 40, 50), Full: thesisGrid(5, 1, 5, 20, 30, 40, 50)},
	}
}

func manyLateJobs() Table {
	return Table{
		Name: "thesis-4.7", title: "Abdul-Razaq 1987, table 4.7: the number of late jobs, by the modified Moore bound", notes: unsolvedNote,
		family: generate.LateJobs, entrant: method, instances: 180,
		batches: map[Size][]batch{
			Tiny: thesisGrid(1, 35, 0.2, 60), Small: thesisGrid(1, 1, 0.5, 60, 100, 150, 200),
			Full: thesisGrid(2, 1, 2, 60, 70, 80, 90, 100, 110, 120, 130, 140, 150, 160, 170, 180, 190, 200),
		},
	}
}

func weightedLateJobs() Table {
	return Table{
		Name: "thesis-4.8", title: "Abdul-Razaq 1987, table 4.8: searches for the weight of late jobs",
		notes:  "Each row is bb-late-jobs with that bound. " + unsolvedNote,
		family: generate.LateJobs, objective: model.WeightedLateJobs, entrant: searchWith("bb-late-jobs"), instances: 180, rankedBy: "unsolved %",
		batches: map[Size][]batch{Tiny: thesisGrid(1, 35, 0.2, 10), Small: thesisGrid(2, 1, 0.25, 10, 20, 30), Full: thesisGrid(5, 1, 2, 10, 20, 30)},
	}
}

func stateSpaceValues() Table {
	return Table{
		Name: "thesis-5.1", title: "Abdul-Razaq 1987, table 5.1: bounds on 20 jobs without idle time, in per cent of the optimum",
		notes: "The thesis prints the values of one instance in each cell, which we divide by its optimum. Its columns are, in this order, " +
			"Fisher, B(-,-), B(lambda,-), B(-,q1), B(-,q2), B(lambda,q1) and B(lambda,q2).",
		family: generate.NoIdle, entrant: bound, witnesses: []string{"auto"}, across: entrantColumn,
		batches: map[Size][]batch{Tiny: thesisGrid(1, 10, 0.2, 8), Small: thesisGrid(2, 1, 2, 20), Full: thesisGrid(10, 1, 5, 20)},
	}
}

func stateSpaceSearches() Table {
	return Table{
		Name: "thesis-5.3", title: "Abdul-Razaq 1987, table 5.3: searches without idle time",
		notes: "Each row is bb-state-space with that bound, in the thesis B(lambda,-), B(lambda,q1) and B(lambda,q2). " +
			"An unsolved instance counts at its time limit, in the thesis 100 s, and with its nodes so far. The thesis has ten of each size.",
		family: generate.NoIdle, entrant: searchWith("bb-state-space"), across: "n", instances: 10, rankedBy: "nodes",
		views:   [][]string{{"s to proof", "nodes"}, {"unsolved %"}},
		batches: map[Size][]batch{Tiny: thesisGrid(1, 10, 0.2, 10), Small: thesisGrid(1, 1, 2, 10, 15, 20, 25), Full: thesisGrid(5, 1, 10, 10, 15, 20, 25)},
	}
}

func stateSpace() Table {
	return Table{
		Name: "thesis-5.2", title: "Abdul-Razaq 1987, table 5.2: bounds on 20 jobs without idle time",
		notes: "Percentages are of the optimum, by iterations. The thesis calls lag-capacity Fisher, lag-no-repeat B(lambda,-), and the last two B(lambda,q1) and B(lambda,q2). " +
			"It ends after 100 subgradient iterations; ours run until they converge.",
		family: generate.NoIdle, entrant: bound, witnesses: []string{"auto"}, rankedBy: "% at end",
		batches: map[Size][]batch{Tiny: thesisGrid(1, 10, 0.2, 8), Small: thesisGrid(3, 1, 2, 20), Full: thesisGrid(10, 1, 5, 20)},
	}
}

func weightedTardiness() Table {
	return Table{
		Name: "thesis-6.1", title: "Abdul-Razaq 1987, tables 6.1 and 6.2: weighted tardiness on one machine",
		notes: "A median exists if half the instances were solved. The nodes of a dynamic programme are its labels or sets. " +
			"The thesis has 75 instances of each size, and allows 60 s and at most 48,000 sets.",
		family: generate.WeightedTardiness, entrant: method, across: "n", instances: 75, rankedBy: "median s",
		views:   [][]string{{"median s"}, {"unsolved %"}, {"median nodes"}},
		batches: map[Size][]batch{Tiny: thesisGrid(1, 24, 0.2, 20), Small: thesisGrid(1, 1, 0.5, 20, 30, 40), Full: thesisGrid(3, 1, 1, 20, 30, 40, 50)},
	}
}

func flowShop() Table {
	return Table{
		Name: "thesis-7.5", title: "Abdul-Razaq 1987, table 7.5: the flow shop with uncorrelated times",
		notes:  unsolvedNote + " The thesis has 40 instances of each size.",
		family: generate.FlowShop, entrant: method, instances: 40, rankedBy: "unsolved %",
		batches: map[Size][]batch{Tiny: thesisGrid(1, 8, 0.2, 10), Small: thesisGrid(2, 1, 0.5, 10, 15, 20, 25, 30), Full: thesisGrid(5, 1, 2, 10, 15, 20, 25, 30)},
	}
}

func correlatedFlowShop() Table {
	t := flowShop()
	t.Name, t.title, t.family = "thesis-7.6", "Abdul-Razaq 1987, table 7.6: the flow shop with correlated times", generate.FlowShopCorrelated
	t.batches[Small], t.batches[Full] = thesisGrid(1, 1, 0.5, 10, 15, 20), thesisGrid(5, 1, 2, 10, 15, 20)
	return t
}
