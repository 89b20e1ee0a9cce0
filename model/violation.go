package model

import (
	"fmt"
	"strings"
)

// A Rule is one of the conditions that a schedule must meet.
type Rule string

// The comments say what a [Violation] of each rule holds in Actual and Limit.
const (
	UnknownJob     Rule = "unknown-job"
	UnknownMachine Rule = "unknown-machine"
	MissingJob     Rule = "missing-job"
	RepeatedJob    Rule = "repeated-job"
	NotRejectable  Rule = "not-rejectable"
	WrongLength    Rule = "wrong-length"   // the task's length, the processing time
	BeforeRelease  Rule = "before-release" // the start, the release
	AfterDeadline  Rule = "after-deadline" // the end, the deadline
	BeforeReady    Rule = "before-ready"   // the start, the machine's ready time
	Overlap        Rule = "overlap"        // the start, the end of job Other
	IdleTime       Rule = "idle-time"      // the start, the time the machine fell idle
	BeforeArrival  Rule = "before-arrival" // the start on B, the end on A plus transport
	OutOfRange     Rule = "out-of-range"   // the end, the limit on times; or a cost that overflows

	NotEligible         Rule = "not-eligible"
	BeforeSetup         Rule = "before-setup"       // the start, the end of the set-up after job Other
	StartsInBreak       Rule = "starts-in-break"    // the start, the end of the break
	EndsInBreak         Rule = "ends-in-break"      // the end, the time at which the work is done
	Paused              Rule = "paused"             // the start, the start of the break
	OffPin              Rule = "off-pin"            // the start, the pinned start
	BeforePredecessor   Rule = "before-predecessor" // the start, the end of job Other plus the wait
	PredecessorRejected Rule = "predecessor-rejected"
	OverCapacity        Rule = "over-capacity" // the amount held, the capacity
	BreaksConstraint    Rule = "breaks-constraint"
)

// A Violation is one way in which a schedule breaks a rule.
type Violation struct {
	Rule Rule
	// Job, Other and Machine are -1 where they do not apply.
	Job, Other, Machine int
	Actual, Limit       int64
	// Resource and Time say what is [OverCapacity], and from when.
	Resource int
	Time     int64
	// Cause names the side constraint under [BreaksConstraint], and says how it is broken.
	Cause string
}

// Describe states the violation in a sentence. It writes points in time and
// lengths of time with the given functions, so that a caller can use its units.
func (v Violation) Describe(inst *Instance, point, length func(int64) string) string {
	if v.Rule == UnknownJob {
		return fmt.Sprintf("there is no job number %d", v.Job+1)
	}
	if v.Rule == BreaksConstraint {
		return "the schedule breaks the constraint " + v.Cause
	}
	job, machine := fmt.Sprintf("job %q", inst.JobName(v.Job)), fmt.Sprintf("machine %d", v.Machine+1)
	if v.Machine >= 0 && inst.machine(v.Machine).Name != "" {
		machine = fmt.Sprintf("machine %q", inst.MachineName(v.Machine))
	}
	switch v.Rule {
	case UnknownMachine:
		return fmt.Sprintf("%s is on machine %d, but the last machine is %d", job, v.Machine+1, inst.MachineCount())
	case MissingJob:
		if v.Machine >= 0 {
			return fmt.Sprintf("%s is missing on machine %d", job, v.Machine+1)
		}
		return job + " is missing"
	case RepeatedJob:
		return job + " appears more than once"
	case NotRejectable:
		return job + " may not be rejected"
	case WrongLength:
		return fmt.Sprintf("%s runs for %s, but needs %s", job, length(v.Actual), length(v.Limit))
	case BeforeRelease:
		return fmt.Sprintf("%s starts at %s, before its release at %s", job, point(v.Actual), point(v.Limit))
	case AfterDeadline:
		return fmt.Sprintf("%s ends at %s, after its deadline at %s", job, point(v.Actual), point(v.Limit))
	case BeforeReady:
		return fmt.Sprintf("%s starts at %s, before %s is free at %s", job, point(v.Actual), machine, point(v.Limit))
	case Overlap:
		return fmt.Sprintf("%s starts at %s on %s, while job %q runs until %s", job, point(v.Actual), machine, inst.JobName(v.Other), point(v.Limit))
	case IdleTime:
		return fmt.Sprintf("%s starts at %s, leaving the machine idle from %s", job, point(v.Actual), point(v.Limit))
	case BeforeArrival:
		return fmt.Sprintf("%s starts at %s on machine 2, before it arrives at %s", job, point(v.Actual), point(v.Limit))
	case OutOfRange:
		return job + " lies so far off that its times or its cost are out of range"
	default:
		return job + " " + v.describeShop(inst, machine, point)
	}
}

func (v Violation) describeShop(inst *Instance, machine string, point func(int64) string) string {
	switch v.Rule {
	case NotEligible:
		return "may not run on " + machine
	case BeforeSetup:
		if v.Limit >= Infinity {
			return "needs a set-up that " + machine + " never has the working time for"
		}
		return fmt.Sprintf("starts at %s, before %s is set up for it at %s", point(v.Actual), machine, point(v.Limit))
	case StartsInBreak:
		return fmt.Sprintf("starts at %s, when %s is not working", point(v.Actual), machine)
	case EndsInBreak:
		return fmt.Sprintf("ends at %s, but its work is done at %s", point(v.Actual), point(v.Limit))
	case Paused:
		return fmt.Sprintf("may not pause, but starts at %s and meets the break of %s at %s", point(v.Actual), machine, point(v.Limit))
	case OffPin:
		return fmt.Sprintf("starts at %s, but is pinned to %s", point(v.Actual), point(v.Limit))
	case BeforePredecessor:
		return fmt.Sprintf("starts at %s, but must wait for job %q until %s", point(v.Actual), inst.JobName(v.Other), point(v.Limit))
	case PredecessorRejected:
		return fmt.Sprintf("runs, though its predecessor %q is rejected", inst.JobName(v.Other))
	case OverCapacity:
		beside := ""
		if v.Other >= 0 {
			beside = fmt.Sprintf(" beside job %q", inst.JobName(v.Other))
		}
		return fmt.Sprintf("holds %q at %s%s, so that %d is needed where there is %d", inst.ResourceName(v.Resource), point(v.Time), beside, v.Actual, v.Limit)
	default:
		return "breaks the rule " + string(v.Rule)
	}
}

// A CheckError lists all that is wrong with a schedule.
type CheckError struct {
	Violations []Violation

	inst *Instance
}

func (e *CheckError) Error() string {
	const shown = 5
	number := func(t int64) string { return fmt.Sprint(t) }
	var parts []string
	for _, v := range e.Violations[:min(shown, len(e.Violations))] {
		parts = append(parts, v.Describe(e.inst, number, number))
	}
	if rest := len(e.Violations) - shown; rest > 0 {
		parts = append(parts, fmt.Sprintf("and %d more", rest))
	}
	return "infeasible schedule: " + strings.Join(parts, "; ")
}
