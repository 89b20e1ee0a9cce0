package modeltest

import (
	"fmt"
	"slices"
	"strings"

	"github.com/takt-solver/takt/model"
)

func (d *drawer) addFeatures(inst *model.Instance) {
	if d.shape.Features.Has(model.Setups | model.Calendars) {
		inst.MachineDetails = make([]model.Machine, inst.Machines)
	}
	twins := twinsOf(inst)
	for _, part := range [...]struct {
		feature model.Features
		add     func(*model.Instance)
	}{
		{model.UnlikeMachines, d.addLengths}, {model.Setups, d.addSetups}, {model.Calendars, d.addCalendars}, {model.Resources, d.addResources},
	} {
		if d.shape.Features.Has(part.feature) {
			part.add(inst)
		}
	}
	for j, twin := range twins {
		if d.shape.Features != 0 && twin != j && !d.chance(3) {
			inst.Jobs[j] = inst.Jobs[twin]
		}
	}
	if d.shape.Features.Has(model.Precedence) {
		d.addPrecedence(inst)
	}
	if d.shape.Features.Has(model.PinnedStarts) {
		d.addPins(inst)
	}
}

// twinsOf returns, for each job, the first with the same times and weight.
func twinsOf(inst *model.Instance) []int {
	twins := make([]int, len(inst.Jobs))
	for j, a := range inst.Jobs {
		twins[j] = slices.IndexFunc(inst.Jobs, func(b model.Job) bool {
			return a.Processing == b.Processing && a.Release == b.Release && a.Due == b.Due && a.Weight == b.Weight
		})
	}
	return twins
}

func (d *drawer) addLengths(inst *model.Instance) {
	eligibility, speeds := !d.chance(3), !d.chance(3)
	for j := range inst.Jobs {
		job := &inst.Jobs[j]
		if job.Processing == 0 {
			continue
		}
		job.ProcessingOn = make([]model.Optional, inst.Machines)
		surely := d.IntN(inst.Machines)
		if d.feature(60) {
			surely = -1
		}
		for k := range job.ProcessingOn {
			if k == surely || !eligibility || d.chance(2) {
				job.ProcessingOn[k] = model.Some(job.Processing)
				if speeds {
					job.ProcessingOn[k].Value = d.between(1, d.top)
				}
			}
		}
		if surely >= 0 && d.chance(10) {
			job.PinnedMachine = model.Some(int64(surely))
		}
	}
}

// addSetups draws set-ups that need not obey the triangle inequality.
func (d *drawer) addSetups(inst *model.Instance) {
	families := []string{""}
	for f := range []int{2, 3, max(1, len(inst.Jobs))}[d.IntN(3)] {
		families = append(families, string(rune('a'+f)))
	}
	loose, own, priced, mounted := d.chance(4), d.chance(6), d.chance(3), d.chance(3)
	for j := range inst.Jobs {
		if !loose || !d.chance(3) {
			inst.Jobs[j].Family = families[1+d.IntN(len(families)-1)]
		}
		if own {
			inst.Jobs[j].Setup = d.between(0, d.top/2)
		}
	}
	for k := 0; mounted && k < inst.Machines; k++ {
		inst.MachineDetails[k].Family = families[d.IntN(len(families))]
	}
	machines := []model.Optional{{}}
	if d.chance(4) {
		machines = append(machines, model.Some(d.between(0, int64(inst.Machines-1))))
	}
	for _, machine := range machines {
		for _, from := range families {
			for _, to := range families {
				if (from == to || to == "" || machine.Set) && !d.chance(3) {
					continue
				}
				setup := model.Setup{From: from, To: to, Machine: machine, Time: []int64{0, 1, d.between(0, 2*d.top)}[d.IntN(3)]}
				if priced {
					setup.Cost = d.between(0, 5)
				}
				inst.Setups = append(inst.Setups, setup)
			}
		}
	}
	if d.chance(6) {
		inst.SetupWeight = model.Some(d.between(0, 2))
	}
}

func (d *drawer) addCalendars(inst *model.Instance) {
	common, shifts := d.chance(2), d.chance(3)
	for k := range inst.MachineDetails {
		machine := &inst.MachineDetails[k]
		if common && k > 0 {
			machine.Breaks, machine.Shifts = inst.MachineDetails[0].Breaks, inst.MachineDetails[0].Shifts
			continue
		}
		if shifts {
			length, period := d.between(max(1, d.top-1), d.top+2), d.top+d.between(3, 5)
			start := d.between(0, period-1)
			machine.Shifts = model.Shifts{Period: period, Working: []model.Interval{{Start: start, End: min(period, start+length)}}}
			if start+length > period {
				machine.Shifts.Working = append(machine.Shifts.Working, model.Interval{End: start + length - period})
			}
		}
		for t := d.between(0, 2*d.top); t < 4*d.span && (!shifts || d.chance(2)); {
			end := t + d.between(1, d.top)
			machine.Breaks = append(machine.Breaks, model.Interval{Start: t, End: end})
			t = end + d.between(1, 2*d.top)
		}
	}
	for j := range inst.Jobs {
		inst.Jobs[j].NoPause = d.chance(3)
	}
}

func (d *drawer) addResources(inst *model.Instance) {
	for r := range 1 + d.IntN(2) {
		resource := model.Resource{Capacity: max(1, d.between(0, 3)), Tool: d.chance(3)}
		if d.chance(3) {
			dip := d.between(0, d.span)
			resource.Changes = []model.CapacityChange{
				{From: dip, Capacity: d.between(0, resource.Capacity-1)},
				{From: dip + d.between(1, d.top), Capacity: resource.Capacity + d.between(0, 1)},
			}
			if d.feature(10) {
				resource.Changes = resource.Changes[:1]
			}
		}
		inst.Resources = append(inst.Resources, resource)
		for j := range inst.Jobs {
			if !d.chance(3) {
				inst.Jobs[j].Needs = append(inst.Jobs[j].Needs, model.Need{Resource: r, Amount: d.between(1, resource.Capacity)})
			}
		}
	}
}

func (d *drawer) addPrecedence(inst *model.Instance) {
	order := d.Perm(len(inst.Jobs))
	for i, j := range order {
		for _, before := range order[:i] {
			if d.chance(3) {
				inst.Jobs[j].After = append(inst.Jobs[j].After, model.Predecessor{Job: before, Wait: []int64{0, 0, 1, d.top}[d.IntN(4)]})
			}
		}
	}
}

func (d *drawer) addPins(inst *model.Instance) {
	for j := range inst.Jobs {
		if job := &inst.Jobs[j]; d.chance(len(inst.Jobs)) {
			job.PinnedStart = model.Some(job.Release + d.between(0, 2*d.span))
		}
	}
}

func describeLinks(b *strings.Builder, job *model.Job) {
	for _, field := range [...]struct {
		name    string
		value   any
		present bool
	}{
		{"on", job.ProcessingOn, len(job.ProcessingOn) > 0}, {"family", job.Family, job.Family != ""},
		{"setup", job.Setup, job.Setup > 0}, {"pause", false, job.NoPause},
		{"after", job.After, len(job.After) > 0}, {"needs", job.Needs, len(job.Needs) > 0},
		{"start", job.PinnedStart.Value, job.PinnedStart.Set}, {"machine", job.PinnedMachine.Value, job.PinnedMachine.Set},
	} {
		if field.present {
			fmt.Fprintf(b, " %s=%v", field.name, field.value)
		}
	}
}

func describeShop(b *strings.Builder, inst *model.Instance) {
	for k, machine := range inst.MachineDetails {
		fmt.Fprintf(b, "\n  %s: family=%q breaks=%v shifts=%v", inst.MachineName(k), machine.Family, machine.Breaks, machine.Shifts)
	}
	if len(inst.Setups) > 0 {
		fmt.Fprintf(b, "\n  set-ups %v, weight %v", inst.Setups, inst.SetupWeight)
	}
	for r, resource := range inst.Resources {
		fmt.Fprintf(b, "\n  %s: capacity=%d changes=%v tool=%v", inst.ResourceName(r), resource.Capacity, resource.Changes, resource.Tool)
	}
}
