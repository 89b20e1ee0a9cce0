package model_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/takt-solver/takt/model"
)

// basicFields belong to the basic problem, which every part knows.
var basicFields = []string{
	"Job.Processing", "Job.Release", "Job.Due", "Job.Weight", "Job.EarlinessWeight", "Job.Deadline", "Job.RejectCost",
	"Job.Transport", "Job.ProcessingB", "Job.Cost",
	"Instance.Jobs", "Instance.Objective", "Instance.Machines", "Instance.Available", "Instance.NoIdle", "Instance.RegularFrom",
}

// classedFields sets each other field. One with no feature is harmless by itself.
var classedFields = map[string]struct {
	feature model.Features
	set     func(*model.Instance)
}{
	"Job.Name":                {0, func(i *model.Instance) { i.Jobs[0].Name = "lid" }},
	"Job.Attributes":          {0, func(i *model.Instance) { i.Jobs[0].Attributes = map[string]string{"Colour": "red"} }},
	"Job.Family":              {0, func(i *model.Instance) { i.Jobs[0].Family = "red" }},
	"Job.NoPause":             {0, func(i *model.Instance) { i.Jobs[0].NoPause = true }},
	"Instance.Name":           {0, func(i *model.Instance) { i.Name = "week" }},
	"Instance.MachineDetails": {0, func(*model.Instance) {}},
	"Instance.SetupWeight":    {0, func(i *model.Instance) { i.SetupWeight = model.Some(3) }},
	"Instance.Resources":      {0, func(i *model.Instance) { i.Resources[0].Capacity = 0 }},
	"Machine.Name":            {0, func(i *model.Instance) { i.MachineDetails[0].Name = "press" }},
	"Machine.Family":          {0, func(i *model.Instance) { i.MachineDetails[0].Family = "red" }},
	"Job.ProcessingOn":        {model.UnlikeMachines, func(i *model.Instance) { i.Jobs[0].ProcessingOn = []model.Optional{model.Some(2), {}} }},
	"Job.PinnedMachine":       {model.UnlikeMachines, func(i *model.Instance) { i.Jobs[0].PinnedMachine = model.Some(1) }},
	"Job.Setup":               {model.Setups, func(i *model.Instance) { i.Jobs[0].Setup = 1 }},
	"Instance.Setups":         {model.Setups, func(i *model.Instance) { i.Setups = []model.Setup{{Cost: 1}} }},
	"Machine.Breaks":          {model.Calendars, func(i *model.Instance) { i.MachineDetails[0].Breaks = []model.Interval{{Start: 1, End: 2}} }},
	"Machine.Shifts":          {model.Calendars, func(i *model.Instance) { i.MachineDetails[0].Shifts.Period = 5 }},
	"Job.After":               {model.Precedence, func(i *model.Instance) { i.Jobs[0].After = []model.Predecessor{{Job: 1}} }},
	"Job.Needs":               {model.Resources, func(i *model.Instance) { i.Jobs[0].Needs = []model.Need{{Amount: 1}} }},
	"Job.PinnedStart":         {model.PinnedStarts, func(i *model.Instance) { i.Jobs[0].PinnedStart = model.Some(0) }},
	"Instance.Constraints": {model.SideConstraints, func(i *model.Instance) {
		i.Constraints = []model.Constraint{{Name: "any", Check: func(*model.Instance, *model.Schedule) error { return nil }}}
	}},
}

func twoJobs() *model.Instance {
	return &model.Instance{
		Objective: model.Completion, Machines: 2, Jobs: []model.Job{{Processing: 2}, {Processing: 3}},
		MachineDetails: make([]model.Machine, 2), Resources: []model.Resource{{Capacity: 1}},
	}
}

func TestEveryFieldIsAFeatureOrHarmless(t *testing.T) {
	for _, owner := range []reflect.Type{reflect.TypeFor[model.Job](), reflect.TypeFor[model.Instance](), reflect.TypeFor[model.Machine]()} {
		for field := range owner.Fields() {
			name := owner.Name() + "." + field.Name
			class, classed := classedFields[name]
			if !classed {
				if !slices.Contains(basicFields, name) {
					t.Errorf("%s is classed neither as a feature nor as harmless: teach Instance.Features about it, and list it here", name)
				}
				continue
			}
			inst := twoJobs()
			class.set(inst)
			if err := inst.Validate(); err != nil {
				t.Errorf("%s: %v", name, err)
			}
			if got := inst.Features(); got != class.feature {
				t.Errorf("%s gives %v, want %v", name, got, class.feature)
			}
			if got := inst.Relaxation().Features(); got != 0 {
				t.Errorf("the relaxation keeps %v of %s", got, name)
			}
		}
	}
}

func TestAFeatureWithoutEffectIsAbsent(t *testing.T) {
	inst := twoJobs()
	inst.Jobs[0].ProcessingOn = []model.Optional{model.Some(2), model.Some(2)}
	inst.Jobs[0].Needs = []model.Need{{Amount: 0}}
	inst.Setups = []model.Setup{{From: "red", To: "blue", Time: 5}, {}}
	inst.MachineDetails[0].Breaks = []model.Interval{{Start: 4, End: 4}, {Start: -3, End: 0}}
	inst.MachineDetails[1].Shifts = model.Shifts{Period: 6, Working: []model.Interval{{Start: 2, End: 6}, {End: 2}}}
	if got := inst.Features(); got != 0 {
		t.Errorf("got %v", got)
	}
}

func TestUndeclaredFeaturesAreRefusedByName(t *testing.T) {
	inst := twoJobs()
	inst.Objective, inst.Jobs[0].Setup, inst.Jobs[1].PinnedStart = model.MaxLateness, 1, model.Some(4)
	err := model.PinnedStarts.Admit(inst)
	if err == nil || !strings.Contains(err.Error(), "set-ups or the objectives makespan and Lmax") {
		t.Errorf("got %v", err)
	}
	if err := (model.PinnedStarts | model.Setups | model.MinMaxObjectives).Admit(inst); err != nil {
		t.Error(err)
	}
}
