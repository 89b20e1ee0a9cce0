package problem

import (
	"errors"
	"math/bits"
	"strings"

	"github.com/takt-solver/takt/model"
)

// Facts is a set of statements about an instance. A rule, a bound or a step of
// presolve asks for those that its proof uses, and so stays away from a feature
// that would break it: a fact is false for an instance with any feature that its
// definition does not list as covered.
type Facts uint32

const (
	// SumOfCosts says that a schedule costs the sum of what each job costs by its
	// own end, or by its rejection.
	SumOfCosts Facts = 1 << iota
	// FlowShop says that the instance is the two-machine flow shop.
	FlowShop
	// CurveCosts says that each job's cost is its [Curve].
	CurveCosts
	// ConvexCosts says, beyond that, that no curve jumps.
	ConvexCosts
	// TardinessCosts says, beyond that, that no curve falls: w·max(0, C − d).
	TardinessCosts
	// NoGainByWaiting says that no job's cost falls with its end: costs are regular.
	// Whether one may have to wait for another's sake is for [SemiActive] to say.
	NoGainByWaiting

	// InterchangeableMachines says that machines differ only in when they are first
	// free. Start times then decide a schedule, each job may take the machine that
	// is free first, and n jobs need only the n machines that are free first.
	InterchangeableMachines
	// IndependentJobs says that jobs meet only by wanting a machine at one time.
	// Dropping a job from a schedule leaves the others feasible at the same cost,
	// unless the machine may not idle.
	IndependentJobs
	// EmptyJobsAreFree says that a job of length zero can take its cheapest time
	// whatever the others do.
	EmptyJobsAreFree
	// SwapKeepsEnd says that two neighbours on a machine, if their releases allow,
	// take the same time in either order, so that a swap moves no other job.
	SwapKeepsEnd
	// SemiActive says that some optimal schedule starts each job as early as its
	// machine's sequence allows, so that a list of jobs decides it.
	SemiActive
	// NeverIdles says that in some optimal schedule no machine waits before its last job.
	NeverIdles
	// TimesOnGrid says that some optimal schedule keeps to the greatest common
	// divisor of the times; see [Problem.Step].
	TimesOnGrid

	// OneMachine says that there is a single machine.
	OneMachine
	// NoReleases says that every job can start when the first machine is free.
	NoReleases
	// NoDeadlines says that nothing sets a job a latest end.
	NoDeadlines
	// NoRejection says that every job runs.
	NoRejection
	// MayIdle says that a machine may stand idle.
	MayIdle
)

// WeightedTardiness is 1‖ΣwT, with 1‖ΣwC as a special case: the problem for
// which the rules of Emmons (1969) and Elmaghraby (1968) hold.
const WeightedTardiness = TardinessCosts | SwapKeepsEnd | OneMachine | NoReleases | NoDeadlines | NoRejection

// A definition says when a fact holds.
type definition struct {
	name string
	// covers lists the features under which the fact has been shown to follow from test.
	covers model.Features
	// test returns why the fact is false, for an instance whose features are covered.
	test model.Requirement
}

var (
	curveObjective = model.ObjectiveIn(model.Completion, model.WeightedCompletion, model.Tardiness, model.WeightedTardiness,
		model.EarlinessTardiness, model.LateJobs, model.WeightedLateJobs)
	convexObjective = model.ObjectiveIn(model.Completion, model.WeightedCompletion, model.Tardiness, model.WeightedTardiness,
		model.EarlinessTardiness)
	tardinessObjective = model.ObjectiveIn(model.Completion, model.WeightedCompletion, model.Tardiness, model.WeightedTardiness)
)

// Groups of features. They are spelt out, so that a new feature is in none.
const (
	// timeRules say when and where a job may run, and leave the objective alone.
	timeRules = model.UnlikeMachines | model.Calendars | model.Precedence | model.Resources | model.PinnedStarts | model.SideConstraints
	// objectives change what a schedule costs, and allow the same schedules.
	objectives = model.SetupObjective | model.MinMaxObjectives
	anyShop    = timeRules | objectives | model.Setups
)

// definitions is in the order of the facts.
var definitions = [...]definition{
	{"the cost is a sum over jobs", timeRules, model.SumObjective},
	{"the instance is a flow shop", 0, model.ObjectiveIn(model.Makespan)},
	{"costs are built in", anyShop, curveObjective},
	{"costs are convex", anyShop, convexObjective},
	{"costs are weighted tardiness", anyShop, tardinessObjective},
	{"no job gains by waiting", anyShop, model.RegularCosts},

	{"machines are interchangeable", objectives | model.Precedence | model.Resources | model.PinnedStarts, parallelMachines},
	{"jobs meet only on machines", objectives | model.UnlikeMachines | model.Calendars | model.PinnedStarts, parallelMachines},
	{"a job of length zero hinders no other", 0, parallelMachines},
	{"a swap keeps the pair's end", objectives, parallelMachines},
	{"jobs start as early as their sequence allows", 0, semiActive},
	{"no machine waits", 0, neverIdles},
	{"times keep to their common divisor", 0, curveObjective},

	{"there is one machine", anyShop, model.OneMachine},
	{"there are no release dates", objectives, model.WithoutReleases},
	{"there are no deadlines", objectives | model.UnlikeMachines | model.Setups | model.Precedence, model.WithoutDeadlines},
	{"every job runs", anyShop, model.WithoutRejection},
	{"machines may idle", anyShop, model.IdlingAllowed},
}

var errFlowShop = errors.New("is for parallel machines, not the flow shop")

func parallelMachines(inst *model.Instance) error {
	if inst.Objective == model.Makespan {
		return errFlowShop
	}
	return nil
}

func semiActive(inst *model.Instance) error {
	if err := model.SumObjective(inst); err != nil || inst.NoIdle {
		return err
	}
	return model.RegularCosts(inst)
}

var errWaits = errors.New("needs a machine that never waits: no-idle, or neither release dates nor earliness costs")

func neverIdles(inst *model.Instance) error {
	if err := model.SumObjective(inst); err != nil || inst.NoIdle || (inst.Regular() && !inst.HasReleases()) {
		return err
	}
	return errWaits
}

// FactsOf returns all that hold for a valid instance, in O(n) time.
func FactsOf(inst *model.Instance) Facts {
	var facts Facts
	features := inst.Features()
	for i := range definitions {
		if d := &definitions[i]; features&^d.covers == 0 && d.test(inst) == nil {
			facts |= 1 << i
		}
	}
	return facts
}

// Check returns nil if all the facts hold for a valid instance, and otherwise why
// the first of them does not. As a method value it is a [model.Requirement].
func (f Facts) Check(inst *model.Instance) error {
	features := inst.Features()
	for rest := f; rest != 0; rest &= rest - 1 {
		d := &definitions[bits.TrailingZeros32(uint32(rest))]
		if features&^d.covers != 0 {
			return d.covers.Admit(inst)
		}
		if err := d.test(inst); err != nil {
			return err
		}
	}
	return nil
}

// Hold reports whether all the facts hold for a valid instance.
func (f Facts) Hold(inst *model.Instance) bool { return f.Check(inst) == nil }

// String lists the facts in words.
func (f Facts) String() string {
	var names []string
	for i := range definitions {
		if f>>i&1 != 0 {
			names = append(names, definitions[i].name)
		}
	}
	return strings.Join(names, "; ")
}
