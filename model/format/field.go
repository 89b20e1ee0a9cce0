package format

import "github.com/takt-solver/takt/model"

// A field is one thing that a file can say about a job.
type field int

const (
	jobName field = iota
	processing
	release
	due
	weight
	earlinessWeight
	deadline
	rejectCost
	processingA
	transport
	processingB
	// What a schedule says about it.
	machine
	start
	end
	status
	machineLabel
	plannedFamily
	// What makes a job table of one that has no processing time.
	machineTime
	pieces
	pace
	fieldCount
)

// basicFields counts the fields of a job in the basic problem.
const basicFields = processingB + 1

// fieldNames are the headers that takt writes, and those of [model.InvalidError].
var fieldNames = [fieldCount]string{
	"job", "processing", "release", "due", "weight", "earliness_weight", "deadline", "reject_cost",
	"processing_a", "transport", "processing_b", "machine", "start", "end", "status",
	"machine_name", "family", "machine_times", "quantity", "cycle_time",
}

var (
	lengthFields = []field{processing, processingA, transport, processingB}
	pointFields  = []field{release, due, deadline}
	timeFields   = []field{processing, processingA, transport, processingB, release, due, deadline}
	weightFields = []field{weight, earlinessWeight}
	numberFields = []field{processing, release, due, weight, earlinessWeight, deadline, rejectCost, processingA, transport, processingB}
)

func (f field) String() string { return fieldNames[f] }

// usedBy reports whether the field bears on a problem with the given objective.
func (f field) usedBy(objective model.Objective) bool {
	switch f {
	case jobName:
		return true
	case due:
		return objective.UsesDue()
	case weight:
		return objective.UsesWeight()
	case earlinessWeight:
		return objective == model.EarlinessTardiness
	case processingA, transport, processingB:
		return objective == model.Makespan
	case processing:
		return objective != model.Makespan
	default: // constraints, which the flow shop must refuse and not overlook
		return true
	}
}

// in returns where a job keeps the field's number, and for an optional one its mark.
func (f field) in(job *model.Job) (value *int64, set *bool) {
	switch f {
	case release:
		return &job.Release, nil
	case due:
		return &job.Due, nil
	case weight:
		return &job.Weight, nil
	case earlinessWeight:
		return &job.EarlinessWeight, nil
	case deadline:
		return &job.Deadline.Value, &job.Deadline.Set
	case rejectCost:
		return &job.RejectCost.Value, &job.RejectCost.Set
	case transport:
		return &job.Transport, nil
	case processingB:
		return &job.ProcessingB, nil
	default:
		return &job.Processing, nil
	}
}
