// Package formulationtest is the conformance suite for formulations. It needs HiGHS.
package formulationtest

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/takt-solver/takt/formulations"
	"github.com/takt-solver/takt/internal/featuremix"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/mip"
	"github.com/takt-solver/takt/model/modeltest"
)

// Settings choose the instances. The zero Settings work.
type Settings struct {
	// Count is the number of instances to check; zero means 100.
	Count int
	// Shapes are drawn from in turn. Nil means up to five jobs under every
	// objective, with and without deadlines, rejection and the like. A shape with no
	// Features is given mixes of those that the formulation declares on half its draws.
	Shapes []modeltest.Shape
	// Seed is that of the first instance.
	Seed uint64
	// Prepare, if set, changes each instance once it is drawn, for example to give
	// its jobs attributes and to declare side constraints.
	Prepare func(inst *model.Instance)
}

// A Report says what a check covered.
type Report struct {
	// Checked counts the instances that were solved, of which so many were Infeasible.
	Checked, Infeasible int
	// Cuts counts the cuts, and Pricings the answers of the pricer, that were verified.
	Cuts, Pricings int
	// Skipped counts the instances that the formulation does not fit, by its reason.
	Skipped map[string]int
}

func (r Report) String() string {
	var b strings.Builder
	fmt.Fprintf(&b, "checked %d instances, %d of them infeasible", r.Checked, r.Infeasible)
	if r.Cuts+r.Pricings > 0 {
		fmt.Fprintf(&b, ", with %d cuts and %d pricings", r.Cuts, r.Pricings)
	}
	for _, reason := range slices.Sorted(maps.Keys(r.Skipped)) {
		fmt.Fprintf(&b, "\nskipped %d: %s", r.Skipped[reason], reason)
	}
	return b.String()
}

// Check tests a formulation against enumeration on tiny random instances that it
// fits, and returns the first failure with its instance. On each:
//
//   - the model is no larger than Size says, and has the rows that Relaxed names;
//   - it is infeasible just if the instance is, and otherwise has the same optimum;
//   - each solution that HiGHS meets decodes to a feasible schedule that costs no more;
//   - Encode turns the optimal schedule back into an optimal solution;
//   - no cut found at a few fractional points removes an integer solution, and
//     Branch proposes only whole expressions there;
//   - under random costs the pricer's solution meets its rows, HiGHS finds none
//     cheaper, and none undercuts a penalty.
//
// The model always includes its lazy rows.
func Check(ctx context.Context, f formulations.Formulation, settings Settings) (Report, error) {
	report := Report{Skipped: map[string]int{}}
	count, shapes := settings.Count, settings.Shapes
	if count <= 0 {
		count = 100
	}
	if len(shapes) == 0 {
		shapes = defaultShapes
	}
	for draw := 0; report.Checked < count; draw++ {
		if draw == 1000*count {
			return report, fmt.Errorf("formulation %s fits only %d of %d random instances: pass Shapes that suit it\n%v", f.Name, report.Checked, draw, report)
		}
		seed := settings.Seed + uint64(draw)
		inst := modeltest.Random(seed, featuremix.Widen(shapes[draw%len(shapes)], f.Handles, seed))
		if settings.Prepare != nil {
			settings.Prepare(inst)
		}
		if err := f.Solves(inst); err != nil {
			report.Skipped[err.Error()]++
			continue
		}
		optimum := modeltest.Optimum(inst)
		err := checkInstance(ctx, f, inst, optimum, &report)
		if ctx.Err() != nil {
			return report, ctx.Err()
		}
		if err != nil {
			return report, fmt.Errorf("formulation %s: %w\n%s", f.Name, err, modeltest.Describe(inst))
		}
		if report.Checked++; optimum == model.Infinity {
			report.Infeasible++
		}
	}
	return report, nil
}

var defaultShapes = []modeltest.Shape{
	{MaxJobs: 5, MaxProcessing: 4},
	{MaxJobs: 5, MaxProcessing: 3, MaxMachines: 1},
	{MaxJobs: 4, MaxMachines: 2},
	{MaxJobs: 5, MaxProcessing: 4, MaxMachines: 1, NoReleases: true, Plain: true},
	{MaxJobs: 4, Objectives: []model.Objective{model.Makespan}},
}

// tolerance is far above HiGHS's errors on tiny instances and far below a unit of cost.
const tolerance = 1e-3

func checkInstance(ctx context.Context, f formulations.Formulation, inst *model.Instance, optimum int64, report *Report) error {
	before := modeltest.Describe(inst)
	compiled, err := f.Compile(ctx, inst, 0)
	if err != nil {
		return err
	}
	if modeltest.Describe(inst) != before {
		return errors.New("changed the instance")
	}
	if err := checkDeclarations(f, inst, compiled); err != nil {
		return err
	}
	s := newSubject(f, compiled, uint64(report.Checked))
	solution, met, err := s.solve(ctx, compiled.Problem)
	if err != nil {
		return err
	}
	for _, found := range met {
		if err := s.checkSolution(inst, found); err != nil {
			return err
		}
	}
	switch {
	case solution.Status == mip.Infeasible && optimum == model.Infinity:
		return nil
	case solution.Status != mip.Optimal && optimum == model.Infinity:
		return fmt.Errorf("the model is %s, but the instance is infeasible", solution.Status)
	case solution.Status != mip.Optimal:
		return fmt.Errorf("the model is %s, but the optimum is %d", solution.Status, optimum)
	case math.Abs(solution.Objective-float64(optimum)) > tolerance:
		return fmt.Errorf("the model's optimum is %.6g, not %d: a cost is too high, or a constraint cuts off too much", solution.Objective, optimum)
	}
	if err := s.checkEncode(ctx, solution.Values, optimum); err != nil {
		return err
	}
	if err := s.checkCuts(ctx, report); err != nil {
		return err
	}
	return s.checkPricer(ctx, f.Relaxed, report)
}

func checkDeclarations(f formulations.Formulation, inst *model.Instance, compiled *formulations.Compiled) error {
	if f.Size != nil {
		got, said := compiled.Problem.Size(), f.Size(inst)
		if got.Columns > said.Columns || got.Rows > said.Rows || got.Entries > said.Entries {
			return fmt.Errorf("the model has %v, but Size allows for %v", got, said)
		}
	}
	switch {
	case len(compiled.Cuts) > 0 && !f.HasCuts:
		return errors.New("the program has Cuts, so the formulation should set HasCuts")
	case compiled.Pricer != nil && len(f.Relaxed) == 0:
		return errors.New("the program has a Pricer, so the formulation should name its linking rows in Relaxed")
	}
	for _, group := range f.Relaxed {
		if _, err := compiled.Model.Group(group); err != nil {
			return err
		}
	}
	return nil
}

func (s *subject) checkSolution(inst *model.Instance, found mip.Solution) error {
	var schedule *model.Schedule
	if err := s.guard("Decode", func() { schedule = s.compiled.Decode(found.Values) }); err != nil {
		return err
	}
	if schedule == nil {
		return errors.New("decoding gave no schedule")
	}
	cost, err := model.Check(inst, schedule)
	if err != nil {
		return fmt.Errorf("a constraint is missing, or Decode is wrong: a solution gives an %w", err)
	}
	if float64(cost) > found.Objective+tolerance {
		return fmt.Errorf("a cost is too low: a solution of value %.6g gives a schedule that costs %d", found.Objective, cost)
	}
	return nil
}

// checkEncode fixes the integer variables as Encode sets them, and solves for the rest.
func (s *subject) checkEncode(ctx context.Context, best mip.Values, optimum int64) error {
	compiled := s.compiled
	var start mip.Values
	if err := s.guard("Encode", func() { start = compiled.Start(compiled.Decode(best)) }); start == nil || err != nil {
		return err
	}
	fixed := compiled.Problem.Relaxed()
	fixed.Lower, fixed.Upper = slices.Clone(fixed.Lower), slices.Clone(fixed.Upper)
	for j, value := range start {
		if !compiled.Problem.Integer[j] {
			continue
		}
		if value < fixed.Lower[j] || value > fixed.Upper[j] || value != math.Round(value) {
			return fmt.Errorf("encoding an optimal schedule gives integer column %d the value %v, but its bounds are %v and %v", j, value, fixed.Lower[j], fixed.Upper[j])
		}
		fixed.Lower[j], fixed.Upper[j] = value, value
	}
	solution, _, err := s.solve(ctx, fixed)
	if err == nil && !(math.Abs(solution.Objective-float64(optimum)) <= tolerance) {
		return fmt.Errorf("encoding a schedule that costs %d gives a model that is %s at %.6g", optimum, solution.Status, solution.Objective)
	}
	return err
}
