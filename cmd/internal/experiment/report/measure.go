package report

import (
	"math"

	"github.com/takt-solver/takt/cmd/internal/experiment"
	"github.com/takt-solver/takt/model"
)

// Seconds is a run's own time.
func Seconds(_ Case, run *experiment.Record) float64 { return run.Seconds }

// Nodes is the size of a run's search.
func Nodes(_ Case, run *experiment.Record) float64 { return float64(run.Nodes) }

// IfProven restricts a measure to the runs that ended with a proof.
func IfProven(measure Measure) Measure {
	return func(c Case, run *experiment.Record) float64 {
		if !run.Proven() {
			return math.NaN()
		}
		return measure(c, run)
	}
}

// SecondsToProof charges a run that ended without a proof its whole time limit.
func SecondsToProof(_ Case, run *experiment.Record) float64 {
	if run.Proven() {
		return run.Seconds
	}
	return run.Settings.TimeLimit
}

// Distance is how far a bound falls short of the best of all the bounds on its
// instance, in percent of that. Bounds count as rounded up.
func Distance(c Case, run *experiment.Record) float64 {
	_, best := c.boundRange()
	return percentOff(run.LowerBound, best)
}

// Closed is how much of the gap between the weakest bound on its instance and the
// best schedule known a bound closes, in percent; NaN if there is no such gap.
func Closed(c Case, run *experiment.Record) float64 {
	weakest, _ := c.boundRange()
	gap := c.Best() - weakest
	if run.LowerBound == "" || !(gap > 0) || math.IsInf(gap, 1) {
		return math.NaN()
	}
	return min(100, 100*max(0, experiment.Float(run.LowerBound)-weakest)/gap)
}

// boundRange returns the weakest and the best of the bounds. Each counts as at
// least 0, except under the one objective that may be negative.
func (c Case) boundRange() (weakest, best float64) {
	weakest, best = math.Inf(1), math.Inf(-1)
	for _, run := range c.Runs {
		if run.Bound != "" && run.LowerBound != "" {
			value := experiment.Float(run.LowerBound)
			if c.Labels["objective"] != string(model.MaxLateness) {
				value = max(0, value)
			}
			weakest, best = min(weakest, value), max(best, value)
		}
	}
	return weakest, best
}

// BoundGap is how far a lower bound is from the best schedule known, in percent of its cost.
func BoundGap(c Case, run *experiment.Record) float64 { return percentOff(run.LowerBound, c.Best()) }

// Excess is how far a method's schedule is from the best known, in percent of its cost.
func Excess(c Case, run *experiment.Record) float64 { return percentOff(run.Objective, c.Best()) }

// OwnGap is the gap that a method left, in percent of the cost of its schedule.
func OwnGap(_ Case, run *experiment.Record) float64 {
	if run.Objective == "" {
		return math.NaN()
	}
	if run.LowerBound == "" {
		return percentOff("0", math.Abs(experiment.Float(run.Objective)))
	}
	return percentOff(run.LowerBound, experiment.Float(run.Objective))
}

// Best returns the least cost that a run or a reference gives, or +Inf.
func (c Case) Best() float64 {
	best := math.Inf(1)
	for _, run := range c.Runs {
		if run.Objective != "" {
			best = min(best, experiment.Float(run.Objective))
		}
		if run.Reference != nil {
			best = min(best, experiment.Float(run.Reference.Value))
		}
	}
	return best
}

// percentOff counts any miss of a target of 0 as 100%. A target below 0 is a
// lateness, whose gap is a share of the larger magnitude.
func percentOff(cost experiment.Cost, target float64) float64 {
	if cost == "" || math.IsInf(target, 0) {
		return math.NaN()
	}
	if value := experiment.Float(cost); target < 0 {
		return 100 * math.Abs(value-target) / max(math.Abs(value), -target)
	}
	switch value := max(0, experiment.Float(cost)); {
	case value == target:
		return 0
	case target == 0:
		return 100
	default:
		return 100 * math.Abs(value-target) / target
	}
}
