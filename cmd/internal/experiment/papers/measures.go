package papers

import (
	"math"

	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/cmd/internal/experiment/report"
)

// A measure is a column of a paper's table.
type measure struct {
	of       report.Measure
	over     func([]float64) float64
	decimals int
	// counted says that the paper prints a count where we print a percentage.
	counted bool
}

// measures holds them by their headings in the files of figures.
var measures = map[string]measure{
	"distance %":        {of: report.Distance, over: report.Mean, decimals: 1},
	"deviation %":       {of: deviation, over: report.Mean, decimals: 2},
	"worst deviation %": {of: deviation, over: report.Max, decimals: 2},
	"% at start":        {of: reachedAfter(1), over: report.Mean, decimals: 1},
	"% after 20":        {of: reachedAfter(20), over: report.Mean, decimals: 1},
	"% after 50":        {of: reachedAfter(50), over: report.Mean, decimals: 1},
	"% after 100":       {of: reachedAfter(100), over: report.Mean, decimals: 1},
	"% at end":          {of: reachedAfter(math.MaxInt), over: report.Mean, decimals: 1},

	"s":          {of: report.Seconds, over: report.Mean, decimals: 4},
	"s to proof": {of: report.SecondsToProof, over: report.Mean, decimals: 4},
	"median s":   {of: unsolvedLast(report.Seconds), over: report.Median, decimals: 4},
	"solved ms":  {of: report.IfProven(milliseconds), over: report.Mean, decimals: 1},
	"common ms":  {of: ifAllProved(milliseconds), over: report.Mean, decimals: 1},

	"median nodes": {of: unsolvedLast(report.Nodes), over: report.Median},
	"solved nodes": {of: report.IfProven(report.Nodes), over: report.Mean},
	"nodes":        {of: report.Nodes, over: report.Mean},
	"common nodes": {of: ifAllProved(report.Nodes), over: report.Mean},

	"solved %":            {of: percent((*experiment.Record).Proven), over: report.Mean},
	"unsolved %":          {of: percent(func(r *experiment.Record) bool { return !r.Proven() }), over: report.Mean, decimals: 1, counted: true},
	"up to 100 nodes %":   solvedIn(0, 100),
	"101 to 1000 nodes %": solvedIn(101, 1000),
	"up to 250 nodes %":   solvedIn(0, 250),
	"251 to 1000 nodes %": solvedIn(251, 1000),
	"over 1000 nodes %":   solvedIn(1001, math.MaxInt64),

	"group 1 %": prunedBy(0), "group 2 %": prunedBy(1), "group 3 %": prunedBy(2),
}

// ruleGroups are those of Yalaoui 2006, section 2. The rules active and twins
// recover what the repaired properties 4 to 6 lost, and so count with them.
var ruleGroups = [...][]string{
	{"property-2", "start-order"}, {"property-4", "property-5", "property-6", "active", "twins"}, {"property-7"},
}

// prunedBy is a group's share of the nodes that the rules discarded.
func prunedBy(group int) measure {
	share := func(_ report.Case, run *experiment.Record) float64 {
		var counts [len(ruleGroups)]float64
		for g, rules := range ruleGroups {
			for _, rule := range rules {
				counts[g] += float64(run.Pruned[rule])
			}
		}
		return 100 * counts[group] / (counts[0] + counts[1] + counts[2]) // NaN, and so left out, if there was no search
	}
	return measure{of: share, over: report.Mean, decimals: 1}
}

func milliseconds(_ report.Case, run *experiment.Record) float64 { return 1000 * run.Seconds }

// deviation is that of a bound, or of a heuristic's schedule, from the best schedule known.
func deviation(c report.Case, run *experiment.Record) float64 {
	if run.Bound != "" {
		return report.BoundGap(c, run)
	}
	return report.Excess(c, run)
}

// reachedAfter is a bound's value after some iterations, in percent of the best schedule's cost.
func reachedAfter(iterations int) report.Measure {
	return func(c report.Case, run *experiment.Record) float64 {
		if run.Iterations <= iterations || c.Best() == 0 {
			return 100 - report.BoundGap(c, run)
		}
		var value float64
		for _, step := range run.Rise {
			if step.Iteration <= iterations {
				value = max(value, step.Value)
			}
		}
		return 100 * value / c.Best()
	}
}

// unsolvedLast makes a median exist only if half the runs ended with a proof.
func unsolvedLast(of report.Measure) report.Measure {
	return func(c report.Case, run *experiment.Record) float64 {
		if !run.Proven() {
			return math.Inf(1)
		}
		return of(c, run)
	}
}

func ifAllProved(of report.Measure) report.Measure {
	return func(c report.Case, run *experiment.Record) float64 {
		for _, other := range c.Runs {
			if !other.Proven() {
				return math.NaN()
			}
		}
		return of(c, run)
	}
}

func percent(holds func(*experiment.Record) bool) report.Measure {
	return func(_ report.Case, run *experiment.Record) float64 {
		if holds(run) {
			return 100
		}
		return 0
	}
}

func solvedIn(fewest, most int64) measure {
	within := func(r *experiment.Record) bool { return r.Proven() && fewest <= r.Nodes && r.Nodes <= most }
	return measure{of: percent(within), over: report.Mean, decimals: 1, counted: true}
}
