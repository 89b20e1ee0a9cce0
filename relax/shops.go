package relax

import (
	"context"

	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/relax/dual"
)

// relaxable holds the features that [model.Instance.Relaxation] drops.
const relaxable = model.UnlikeMachines | model.Setups | model.Calendars | model.Precedence | model.Resources |
	model.PinnedStarts | model.SetupObjective | model.SideConstraints

// OnShops returns r, under its own name, for instances with features too. One that
// has a feature which r does not declare is bounded by the value of r on its
// [model.Instance.Relaxation], if r fits that. The objectives that are maxima
// have no such relaxation, and are refused unless r declares them.
func OnShops(r Relaxation) Func {
	info := r.Info()
	declared := func(inst *model.Instance) bool { return info.Handles.Admit(inst) == nil }
	wrapped := Func{
		Name: info.Name, Doc: info.Doc, Source: info.Source, Handles: info.Handles | relaxable,
		Fits: func(inst *model.Instance) error {
			if declared(inst) || inst.Objective.MinMax() {
				return Supports(r, inst)
			}
			return r.Supports(inst.Relaxation())
		},
		Compute: func(ctx context.Context, inst *model.Instance, hint Hint) (Bound, error) {
			if declared(inst) {
				return r.Bound(ctx, inst, hint)
			}
			relaxed := inst.Relaxation()
			hint.Incumbent = withSameEnds(relaxed, hint.Incumbent)
			return r.Bound(ctx, relaxed, hint)
		},
	}
	if f, isFunc := r.(Func); isFunc && f.WithOptimiser != nil {
		wrapped.WithOptimiser = func(optimiser dual.Optimiser) Relaxation { return OnShops(f.WithOptimiser(optimiser)) }
	}
	return wrapped
}

// withSameEnds carries a schedule of an instance over to its relaxation. It returns nil if the result is no schedule.
func withSameEnds(relaxed *model.Instance, schedule *model.Schedule) *model.Schedule {
	if schedule == nil {
		return nil
	}
	moved := schedule.Clone()
	for i, task := range moved.Tasks {
		if task.Job >= 0 && task.Job < len(relaxed.Jobs) && relaxed.Objective != model.Makespan {
			moved.Tasks[i].Start = task.End - relaxed.Jobs[task.Job].Processing
		}
	}
	if _, err := model.Check(relaxed, moved); err != nil {
		return nil
	}
	return moved
}
