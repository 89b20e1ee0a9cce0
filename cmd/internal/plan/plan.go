// Package plan presents a schedule to the person who asked for it: in words, as
// JSON, and as a Gantt chart in the terminal, a picture or a page. Names, units
// and dates are those of the user's file.
package plan

import (
	"cmp"
	"encoding/json"
	"math"
	"slices"

	"github.com/rs/zerolog"

	"github.com/takt-solver/takt/bnb"
	"github.com/takt-solver/takt/cmd/internal/dispatch"
	"github.com/takt-solver/takt/cmd/internal/replan"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// A Plan is a problem with the outcome of a run.
type Plan struct {
	Problem *format.Problem
	// Method is empty for a schedule that was only checked, and so has no bound.
	Method string
	bnb.Result
	// Interrupted says that the user ended the run, and OutOfTime that its limit did.
	Interrupted, OutOfTime bool
	// Conflict holds jobs that have no plan together.
	Conflict []int
	// Certified is the lower bound of the certificate that was written, if one was.
	Certified model.Optional
	// Revision says what was kept, rushed and changed. It is nil for a schedule that was only checked.
	Revision *replan.Revision

	history []bnb.Progress
	// indexed and byDueDate are made when first needed.
	indexed   *model.Shop
	byDueDate *baseline
}

// Note keeps a state of the run for the chart of its progress, and reports
// whether the schedule or the bound is new.
func (p *Plan) Note(state bnb.Progress) (changed bool) {
	const kept = 1024
	if n := len(p.history); n > 0 && p.history[n-1].Objective == state.Objective && p.history[n-1].LowerBound == state.LowerBound {
		return false
	}
	if len(p.history) == kept {
		for i := range kept / 2 {
			p.history[i] = p.history[2*i]
		}
		p.history = p.history[:kept/2]
	}
	p.history = append(p.history, state)
	return true
}

// Gap returns by how much a cost, as the user sees it, exceeds a bound: as a share
// of whichever is larger in magnitude, since under Lmax both may be negative.
func Gap(units format.Units, cost int64, excess float64) float64 {
	if excess == 0 {
		return 0
	}
	whole := cmp.Or(max(math.Abs(units.CostValue(float64(cost))), math.Abs(units.CostValue(float64(cost)-excess))), 1)
	return (units.CostValue(excess) - units.CostValue(0)) / whole
}

// A State is a [bnb.Progress] in the user's terms. What is not known is nil.
type State struct {
	Objective  *json.Number `json:"objective"`
	LowerBound *json.Number `json:"lower_bound"`
	Gap        *float64     `json:"gap"`
	Seconds    float64      `json:"seconds"`
	Nodes      int64        `json:"nodes"`
}

// Standing returns the state of a run in the user's terms.
func Standing(units format.Units, p bnb.Progress) State {
	state := State{Seconds: p.Elapsed.Seconds(), Nodes: p.Nodes}
	if p.LowerBound < model.Infinity {
		state.LowerBound = new(json.Number(units.Cost(p.LowerBound)))
	}
	if p.Objective < model.Infinity {
		state.Objective = new(json.Number(units.Cost(p.Objective)))
		state.Gap = new(Gap(units, p.Objective, float64(p.Objective-p.LowerBound)))
	}
	return state
}

// MarshalZerologObject logs the fields that JSON has.
func (s State) MarshalZerologObject(event *zerolog.Event) {
	event.Any("objective", s.Objective).Any("lower_bound", s.LowerBound).Any("gap", s.Gap).
		Float64("seconds", s.Seconds).Int64("nodes", s.Nodes)
}

// A Reading says how a file was understood. Every JSON result about a file holds it.
type Reading struct {
	Objective model.Objective `json:"objective_name"`
	Unit      string          `json:"time_unit,omitempty"`
	Notes     []string        `json:"notes,omitempty"`
	Warnings  []string        `json:"warnings,omitempty"`
}

// ReadingOf returns the reading of a problem.
func ReadingOf(p *format.Problem) Reading {
	return Reading{Objective: p.Objective, Unit: p.Units.TimeUnit(), Notes: p.Notes, Warnings: p.Warnings}
}

// A Record is a plan as JSON holds it. It can be read back as a schedule.
type Record struct {
	Status bnb.Status `json:"status"`
	State
	Method string           `json:"method"`
	Pruned map[string]int64 `json:"pruned,omitempty"`
	Reason string           `json:"reason,omitempty"`
	// Conflict names jobs that have no plan together.
	Conflict []string `json:"conflict,omitempty"`
	// ByDueDate is the cost of running the jobs in order of their due dates, if that is feasible.
	ByDueDate json.Number `json:"due_date_objective,omitempty"`
	// CertifiedBound is the lower bound of the certificate, unless there is none or it proves infeasibility.
	CertifiedBound json.Number `json:"certified_bound,omitempty"`
	RevisionRecord
	CheckedRecord
}

// A CheckedRecord is the part of a [Record] that any feasible schedule has.
type CheckedRecord struct {
	Reading
	format.ScheduleRecord
	Resources []ResourceLoad `json:"resources,omitempty"`
}

// CheckedRecord returns the schedule for JSON.
func (p *Plan) CheckedRecord() CheckedRecord {
	return CheckedRecord{ReadingOf(p.Problem), p.Problem.Record(p.Schedule), p.resourceLoads()}
}

// Record returns the plan for JSON.
func (p *Plan) Record() Record {
	record := Record{
		Status: p.Status, State: Standing(p.Problem.Units, p.Progress),
		Method: p.Method, Pruned: p.Pruned, Reason: p.Reason, Conflict: p.names(p.Conflict),
		RevisionRecord: p.revisionRecord(), CheckedRecord: p.CheckedRecord(),
	}
	if bound := p.Certified.Or(model.Infinity); bound < model.Infinity {
		record.CertifiedBound = json.Number(p.Problem.Units.Cost(bound))
	}
	if plain := p.baseline(); plain.schedule != nil {
		record.ByDueDate = json.Number(p.Problem.Units.Cost(plain.cost))
	}
	return record
}

// A baseline is what a plan is compared with. Its schedule is nil if there is none.
type baseline struct {
	schedule *model.Schedule
	cost     int64
}

// baseline runs the jobs by due date, and keeps in place what the plan had to.
func (p *Plan) baseline() baseline {
	if p.byDueDate == nil {
		inst := p.Problem.Instance
		if p.Revision != nil {
			inst = p.Revision.Posed
		}
		if p.byDueDate = (&baseline{}); p.Schedule != nil && len(inst.Jobs) > 1 {
			p.byDueDate.schedule, p.byDueDate.cost = dispatch.ByDueDate(inst)
		}
	}
	return *p.byDueDate
}

func (p *Plan) shop() *model.Shop {
	if p.indexed == nil {
		p.indexed = model.NewShop(p.Problem.Instance)
	}
	return p.indexed
}

// setups returns the set-up before each job that has one.
func (p *Plan) setups() map[int]model.Changeover {
	setups := map[int]model.Changeover{}
	for _, setup := range p.shop().Changeovers(p.Schedule) {
		setups[setup.Job] = setup
	}
	return setups
}

func (p *Plan) anyJob(has func(model.Job) bool) bool {
	return slices.ContainsFunc(p.Problem.Instance.Jobs, has)
}

func (p *Plan) hasFamilies() bool {
	return p.anyJob(func(job model.Job) bool { return job.Family != "" })
}

func (p *Plan) names(jobs []int) (names []string) {
	for _, j := range jobs {
		names = append(names, p.Problem.Instance.JobName(j))
	}
	return names
}

// tasks returns the schedule's tasks by machine and time.
func (p *Plan) tasks() []model.Task {
	sorted := p.Schedule.Clone()
	sorted.Sort()
	return sorted.Tasks
}

// lateness returns by how much a task ends after its job's due date: zero if
// it has none, and negative if it ends before.
func (p *Plan) lateness(task model.Task) int64 {
	if p.Problem.HasDue(task.Job) {
		return task.End - p.Problem.Instance.Jobs[task.Job].Due
	}
	return 0
}

// late returns the tasks that end after their due dates, the latest first.
func (p *Plan) late() []model.Task {
	late := slices.DeleteFunc(p.tasks(), func(task model.Task) bool { return p.lateness(task) <= 0 })
	slices.SortStableFunc(late, func(a, b model.Task) int { return cmp.Compare(p.lateness(b), p.lateness(a)) })
	return late
}

// span returns the first start, be it that of a set-up, and the last end.
func (p *Plan) span() (first, last int64) {
	for i, task := range p.Schedule.Tasks {
		if i == 0 || task.Start < first {
			first = task.Start
		}
		last = max(last, task.End)
	}
	for _, setup := range p.setups() {
		first = min(first, setup.Start)
	}
	return first, last
}

func (p *Plan) flowShop() bool { return p.Problem.Instance.Objective == model.Makespan }
