package plan

import (
	"encoding/json"
	"errors"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// A Verdict says whether a schedule from a file is feasible, as JSON holds it.
type Verdict struct {
	// Status is "feasible" or "infeasible".
	Status     bnb.Status   `json:"status"`
	Objective  *json.Number `json:"objective"`
	Violations []Violation  `json:"violations"`
	Reading
	// Plan is nil unless the schedule is feasible.
	Plan *Plan `json:"-"`

	problem *format.Problem
}

// A Violation is a [model.Violation] in the user's terms.
type Violation struct {
	Rule    model.Rule `json:"rule"`
	Job     string     `json:"job,omitempty"`
	Other   string     `json:"other,omitempty"`
	Machine int        `json:"machine,omitempty"`
	// MachineName is empty unless the machine has a name.
	MachineName string `json:"machine_name,omitempty"`
	// Resource and Time say what is overloaded, and from when.
	Resource string       `json:"resource,omitempty"`
	Time     format.Point `json:"time,omitempty"`
	Message  string       `json:"message"`
}

// Check returns the cost of a schedule, or all that is wrong with it.
func Check(problem *format.Problem, schedule *model.Schedule) Verdict {
	inst, p := problem.Instance, &Plan{Problem: problem}
	verdict := Verdict{Status: bnb.Infeasible, Violations: []Violation{}, Reading: ReadingOf(problem), problem: problem}
	cost, err := model.Check(inst, schedule)
	if broken, found := errors.AsType[*model.CheckError](err); found {
		for _, v := range broken.Violations {
			verdict.Violations = append(verdict.Violations, p.violation(v))
		}
		return verdict
	}
	p.Status, p.Objective, p.Schedule = bnb.Feasible, cost, schedule
	verdict.Status, verdict.Objective, verdict.Plan = bnb.Feasible, new(json.Number(problem.Units.Cost(cost))), p
	return verdict
}

func (p *Plan) violation(v model.Violation) Violation {
	inst := p.Problem.Instance
	name := func(j int) string {
		if j < 0 || j >= len(inst.Jobs) {
			return ""
		}
		return inst.JobName(j)
	}
	told := Violation{Rule: v.Rule, Job: name(v.Job), Other: name(v.Other), Machine: v.Machine + 1, Message: v.Describe(inst, p.point, p.length)}
	if 0 <= v.Machine && v.Machine < len(inst.MachineDetails) {
		told.MachineName = inst.MachineDetails[v.Machine].Name
	}
	if v.Rule == model.OverCapacity {
		told.Resource, told.Time = inst.ResourceName(v.Resource), format.Point(p.Problem.Units.Point(v.Time))
	}
	return told
}

// Show writes the verdict for a person at a terminal.
func (v Verdict) Show(screen *terminal.Screen) {
	if v.Plan != nil {
		v.Plan.Show(screen)
		return
	}
	screen.Say(terminal.Bad, "The plan is not feasible. It has %s:", terminal.Count(len(v.Violations), "violation"))
	for _, violation := range v.Violations {
		screen.Say(terminal.Normal, "- %s", violation.Message)
	}
	if v.problem.BeyondBasic {
		screen.Say(terminal.Normal, "To check it without the shop's rules, give --basic")
	}
	ShowUnused(screen, v.problem)
}
