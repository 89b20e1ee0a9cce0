package plan

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/takt-solver/takt/cmd/internal/replan"
	"github.com/takt-solver/takt/cmd/internal/terminal"
	"github.com/takt-solver/takt/model"
	"github.com/takt-solver/takt/model/format"
)

// The kinds of [Change].
const (
	added    = "added"
	moved    = "moved"
	rejected = "rejected"
	accepted = "accepted"
	removed  = "removed"
)

// A Change is what became of one job since the earlier plan, as JSON holds it.
type Change struct {
	Job  string `json:"job"`
	Kind string `json:"change"`
	// EarlierMachine counts from 1. It is zero if the job did not run, or the machine is gone.
	EarlierMachine int          `json:"earlier_machine,omitempty"`
	EarlierStart   format.Point `json:"earlier_start,omitempty"`

	before, after replan.Slot
}

// A Rush is the outcome of --rush, as JSON holds it.
type Rush struct {
	Job string       `json:"job"`
	End format.Point `json:"end"`
	// Proven says that the job cannot end sooner.
	Proven    bool     `json:"proven"`
	MakesLate []string `json:"makes_late"`
}

// A RevisionRecord holds what JSON says of planning again.
type RevisionRecord struct {
	// Changes is nil without an earlier plan.
	Changes []Change `json:"changes,omitzero"`
	// Kept names the jobs that had begun or were frozen. Status and bound are for the plans that keep them.
	Kept []string `json:"kept,omitempty"`
	// Cheapest is the least cost found, if the tolerance chose a plan that costs more.
	Cheapest json.Number `json:"cheapest_objective,omitempty"`
	Rush     *Rush       `json:"rush,omitempty"`
}

func (p *Plan) revisionRecord() (record RevisionRecord) {
	r, units := p.Revision, p.Problem.Units
	if r == nil || p.Schedule == nil {
		return record
	}
	record.Changes, record.Kept = p.changes(), p.names(slices.Concat(r.Begun, r.Frozen))
	if p.tolerated() {
		record.Cheapest = json.Number(units.Cost(r.Cheapest))
	}
	if end, runs := p.rushEnd(); runs {
		record.Rush = &Rush{
			Job: p.Problem.Instance.JobName(r.Rush.Job), End: format.Point(units.Point(end)),
			Proven: end == r.Rush.NoSooner, MakesLate: append([]string{}, p.names(p.madeLate())...),
		}
	}
	return record
}

// tolerated reports whether a cheaper plan was passed over because it moves more jobs.
func (p *Plan) tolerated() bool { return p.Revision != nil && p.Revision.Cheapest < p.Objective }

func (p *Plan) rushEnd() (end int64, runs bool) {
	if p.Revision == nil || p.Revision.Rush == nil || p.Schedule == nil {
		return 0, false
	}
	slot := replan.Slots(p.Problem.Instance, p.Schedule)[p.Revision.Rush.Job]
	return slot.End, slot.Runs
}

func (p *Plan) madeLate() []int {
	return slices.DeleteFunc(p.Revision.Rush.MakesLate(p.Schedule), func(j int) bool { return !p.Problem.HasDue(j) })
}

// changes returns nil without an earlier plan.
func (p *Plan) changes() []Change {
	if p.Revision == nil || p.Revision.Request.Earlier == nil {
		return nil
	}
	earlier, changes := p.Revision.Request.Earlier, []Change{}
	add := func(job, kind string, before, after replan.Slot) {
		change := Change{Job: job, Kind: kind, before: before, after: after}
		if before.Runs {
			change.EarlierMachine, change.EarlierStart = before.Machine+1, format.Point(p.Problem.Units.Point(before.Start))
		}
		changes = append(changes, change)
	}
	for _, c := range replan.Changes(p.Problem.Instance, earlier.Schedule, p.Schedule) {
		kind := moved
		switch {
		case c.Added():
			kind = added
		case c.After.Rejected:
			kind = rejected
		case c.Before.Rejected:
			kind = accepted
		}
		add(p.Problem.Instance.JobName(c.Job), kind, c.Before, c.After)
	}
	listed := map[string]bool{} // a flow shop has two rows a job
	for _, job := range earlier.Former {
		if !listed[job.Name] {
			add(job.Name, removed, replan.Slot{Runs: true, Machine: job.Machine, Start: job.Start}, replan.Slot{})
		}
		listed[job.Name] = true
	}
	return changes
}

// changeList has a row for each change.
func (p *Plan) changeList() list {
	l := list{name: "Changes", header: []string{"Job", "Change", "Was on", "Was at", "Now on", "Now at", "Moved by"}}
	place := func(slot replan.Slot) []any {
		switch {
		case !slot.Runs:
			return []any{nil, nil}
		case slot.Machine < 0:
			return []any{nil, p.pointCell(slot.Start)}
		}
		return []any{p.machineName(slot.Machine), p.pointCell(slot.Start)}
	}
	for _, c := range p.changes() {
		var by any
		if c.Kind == moved && c.after.Start != c.before.Start {
			by = p.lengthCell(c.after.Start - c.before.Start)
		}
		l.rows = append(l.rows, slices.Concat([]any{c.Job, c.Kind}, place(c.before), place(c.after), []any{by}))
	}
	return l
}

// condition returns what a verdict must add so as to claim no more than was posed.
func (p *Plan) condition() string {
	r := p.Revision
	if r == nil {
		return ""
	}
	var terms []string
	if len(r.Begun) > 0 {
		terms = append(terms, "keep the "+terminal.Count(len(r.Begun), "job")+" already begun")
	}
	if r.Request.Freeze.Set {
		terms = append(terms, fmt.Sprintf("stay frozen until %s (%s)", p.point(r.Until), terminal.Count(len(r.Frozen), "job")))
	}
	if r.Rush != nil && r.Rush.Start != nil {
		terms = append(terms, "end "+p.jobName(r.Rush.Job)+" by "+p.point(r.Rush.End))
	} else if r.Rush != nil {
		terms = append(terms, "run "+p.jobName(r.Rush.Job))
	}
	if len(terms) == 0 {
		return ""
	}
	return " This is among the plans that " + strings.Join(terms, " and ") + "."
}

// rushFindings says when the rushed job ends, and who pays for it.
func (p *Plan) rushFindings() []string {
	end, runs := p.rushEnd()
	if !runs {
		return nil
	}
	rush := p.Revision.Rush
	text := fmt.Sprintf("Rush: %s ends at %s", p.jobName(rush.Job), p.point(end))
	if end == rush.NoSooner {
		text += ", and cannot end sooner."
	} else {
		text += ", the earliest found; no plan ends it before " + p.point(rush.NoSooner) + "."
	}
	if rush.Without == nil {
		return []string{text}
	}
	// What is left out is the job's whole order, whose other jobs are never counted as made late.
	spared, lacking := "other job", "it"
	if others := len(p.Problem.Instance.Jobs) - len(rush.Without.Tasks) - len(rush.Without.Rejected) - 1; others > 0 {
		spared, lacking = "job outside its order", "it and the "+terminal.Count(others, "other job")+" of its order"
	}
	if late := p.madeLate(); len(late) > 0 {
		text += " It makes " + terminal.Count(len(late), "job") + " late: " + enumerate(p.names(late)) + "."
	} else if p.Problem.Instance.Objective.UsesDue() {
		text += " It makes no " + spared + " late."
	}
	return []string{text + " The best plan found without " + lacking + " costs " + short(p.Problem.Units.Cost(rush.CostWithout)) + "."}
}

// changeFindings counts the changes of each kind, and names the first of them.
func (p *Plan) changeFindings() []string {
	changes := p.changes()
	if changes == nil {
		return nil
	}
	var parts []string
	jobs := map[string][]string{}
	for _, c := range changes {
		jobs[c.Kind] = append(jobs[c.Kind], c.Job)
	}
	for _, kind := range []string{added, moved, rejected, accepted, removed} {
		if n := len(jobs[kind]); n > 0 {
			parts = append(parts, fmt.Sprintf("%s %s (%s)", terminal.Count(n, "job"), kind, enumerate(jobs[kind])))
		}
	}
	text := "Since the earlier plan: "
	if p.Revision.Repaired {
		text = "The earlier plan no longer fitted. Since then: "
	}
	text += strings.Join(parts, "; ") + "."
	switch moves := len(jobs[moved]) + len(jobs[rejected]) + len(jobs[accepted]); {
	case len(parts) == 0:
		text = "No job has moved since the earlier plan."
	case moves > 0 && p.Revision.Fewest && p.Revision.Request.Tolerance != nil:
		text += " No plan within the tolerance moves fewer."
	case moves > 0 && p.Revision.Fewest:
		text += " No plan as cheap moves fewer."
	}
	if p.tolerated() {
		text += " The cheapest plan found costs " + short(p.Problem.Units.Cost(p.Revision.Cheapest)) + ", but moves more."
	}
	// If the jobs are the same, the plan may be one that was made before takt read the shop's rules.
	if p.Problem.BeyondBasic && p.Revision.Repaired && !p.Problem.Now.Set && len(jobs[added])+len(jobs[removed]) == 0 {
		text += " To plan without the shop's rules, give --basic."
	}
	return []string{text}
}

// moments returns now and the end of the freeze, where there are such.
func (p *Plan) moments() (now, frozenUntil model.Optional) {
	if p.Revision != nil && p.Revision.Request.Freeze.Set {
		frozenUntil = model.Some(p.Revision.Until)
	}
	return p.Problem.Now, frozenUntil
}
