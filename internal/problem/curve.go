package problem

import "github.com/takt-solver/takt/model"

// A Curve is a built-in cost as a function of a job's end C:
//
//	Early·max(0, Due − C) + Late·max(0, C − Due) + Jump·[C > Due]
//
// Completion time is tardiness against a due date of 0.
type Curve struct{ Due, Late, Early, Jump int64 }

// At returns the cost of ending then.
func (c *Curve) At(end int64) int64 {
	if end > c.Due {
		return (end-c.Due)*c.Late + c.Jump
	}
	return (c.Due - end) * c.Early
}

// ConvexAt is At without a branch, given [ConvexCosts].
func (c *Curve) ConvexAt(end int64) int64 {
	return max(0, end-c.Due)*c.Late + max(0, c.Due-end)*c.Early
}

// CurveOf returns the curve of job j. It is the job's cost only given [CurveCosts].
func CurveOf(inst *model.Instance, j int) Curve {
	job := &inst.Jobs[j]
	switch inst.Objective {
	case model.WeightedCompletion:
		return Curve{Late: job.Weight}
	case model.Tardiness:
		return Curve{Due: job.Due, Late: 1}
	case model.WeightedTardiness:
		return Curve{Due: job.Due, Late: job.Weight}
	case model.EarlinessTardiness:
		return Curve{Due: job.Due, Late: job.Weight, Early: job.EarlinessWeight}
	case model.LateJobs:
		return Curve{Due: job.Due, Jump: 1}
	case model.WeightedLateJobs:
		return Curve{Due: job.Due, Jump: job.Weight}
	default:
		return Curve{Late: 1}
	}
}

// hasCurves reports whether [CurveOf] gives the jobs' costs under the objective.
func hasCurves(objective model.Objective) bool {
	switch objective {
	case model.Completion, model.WeightedCompletion, model.Tardiness, model.WeightedTardiness,
		model.EarlinessTardiness, model.LateJobs, model.WeightedLateJobs:
		return true
	default:
		return false
	}
}
