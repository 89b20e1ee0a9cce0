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
	// NoDeadlines says that a job may end at any time after its earliest.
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

// definitions is in the order of the facts.
var definitions = [...]definition{
	{name: "the cost is a sum over jobs", test: model.SumObjective},
	{name: "the instance is a flow shop", test: model.ObjectiveIn(model.Makespan)},
	{name: "costs are built in", test: curveObjective},
	{name: "costs are convex", test: convexObjective},
	{name: "costs are weighted tardiness", test: tardinessObjective},
	{name: "no job gains by waiting", test: model.RegularCosts},

	{name: "machines are interchangeable", test: model.SumObjective},
	{name: "jobs meet only on machines", test: model.SumObjective},
	{name: "a job of length zero hinders no other", test: model.SumObjective},
	{name: "a swap keeps the pair's end", test: model.SumObjective},
	{name: "jobs start as early as their sequence allows", test: semiActive},
	{name: "no machine waits", test: neverIdles},
	{name: "times keep to their common divisor", test: curveObjective},

	{name: "there is one machine", test: model.OneMachine},
	{name: "there are no release dates", test: model.WithoutReleases},
	{name: "there are no deadlines", test: model.WithoutDeadlines},
	{name: "every job runs", test: model.WithoutRejection},
	{name: "machines may idle", test: model.IdlingAllowed},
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
	for i := range definitions {
		if fact := Facts(1) << i; fact.Hold(inst) {
			facts |= fact
		}
	}
	return facts
}

// Check returns nil if all the facts hold for a valid instance, and otherwise why
// the first of them does not. As a method value it is a [model.Requirement].
func (f Facts) Check(inst *model.Instance) error {
	for rest := f; rest != 0; rest &= rest - 1 {
		d := &definitions[bits.TrailingZeros32(uint32(rest))]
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
